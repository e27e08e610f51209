#include "library/loaded.h"

#include "analysis/study/link/arguments.h"
#include "analysis/study/link/plan.h"
#include "base/option_value.h"
#include "base/source.h"
#include "base/strings.h"
#include "base/suggest.h"

bool check_loaded(Loaded *deck)
{
    return deck->is_loaded || report_error(&deck->context.diagnostics, NOWHERE, "no deck is loaded");
}

/* Names that stay the same are not copied again, or memory would grow with the runs. */
void loaded_name_signals(Loaded *deck, const Netlist *netlist)
{
    Arena *arena = &deck->context.arena;
    Texts *names = &deck->signal_names;
    size_t known = names->count;
    names->count = 0;
    FOR_EACH (const size_t, column, netlist->columns) {
        const char *name = netlist->signals.items[*column].name;
        if (names->count < known && same(names->items[names->count], name))
            names->count++;
        else
            PUSH(arena, names, arena_join(arena, name, ""));
    }
}

/* Frees the netlist, which may be nullptr. */
static void take_first_point(Loaded *deck, Netlist *netlist)
{
    deck->is_loaded = netlist && check_has_analysis(netlist);
    if (deck->is_loaded)
        loaded_name_signals(deck, netlist);
    netlist_free(netlist);
}

void loaded_from_deck(Loaded *deck, const char *path, const char *text, Checking checking)
{
    Context *context = &deck->context;
    const SourceFile *file =
        text ? source_from_text(context, path, text, strlen(text)) : source_read(context, path, NOWHERE);
    deck->is_loaded = sweep_plan_read(context, file, nullptr, &deck->plan);
    if (!deck->is_loaded || checking == LOAD_UNCHECKED)
        return;
    SweepPoint first = sweep_point(&context->arena, &deck->plan, 0);
    take_first_point(deck, sweep_elaborate(&deck->plan, &first));
    if (deck->is_loaded)
        sweep_warn_of_other_points(&deck->plan);
}

typedef struct {
    LinkArguments link;
    Texts limits;
    const char *differential;
} LinkOptions;

static bool take_link_option(Context *context, const char *name, const char *value, LinkOptions *options)
{
    LinkArguments *link = &options->link;
    const struct {
        const char *name;
        const char **value;
        Texts *list;
    } rows[] = {
        {"tx", &link->transmitter},
        {"rx", &link->receiver},
        {"rate", &link->rate},
        {"channel", .list = &link->channels},
        {"series", &link->series},
        {"termination", &link->termination},
        {"differential", &options->differential},
        {"pattern", &link->pattern},
        {"bits", &link->bits},
        {"corner", &link->corner},
        {"vdiff", &link->vdiff},
        {"limit", .list = &options->limits},
    };
    if (!value)
        return report_error(&context->diagnostics, NOWHERE, "the option '%s' has no value", name);
    const char *copy = arena_join(&context->arena, value, "");
    Suggestion suggestion = {.wanted = name};
    for (size_t k = 0; k < COUNT_OF(rows); k++) {
        suggestion_offer(&suggestion, rows[k].name);
        if (!same_any_case(rows[k].name, name))
            continue;
        if (rows[k].list)
            PUSH(&context->arena, rows[k].list, copy);
        else
            *rows[k].value = copy;
        return true;
    }
    return report_unknown(&context->diagnostics, NOWHERE, "option of a link", &suggestion);
}

void loaded_from_link(Loaded *deck, const char *const *options)
{
    static const char example[] = "tx demo.ibs:demo_out, rx demo.ibs:demo_in and rate 800M";
    Context *context = &deck->context;
    LinkOptions given = {};
    for (; options && *options; options += 2)
        if (!take_link_option(context, options[0], options[1], &given))
            return;
    LinkSpec *spec = NEW(&context->arena, LinkSpec);
    deck->link = spec;
    if (option_flag(context, "differential", given.differential, &given.link.is_differential) &&
        link_spec_read(context, &given.link, example, spec) && link_limits_read(context, &given.limits, spec))
        take_first_point(deck, link_plan(context, spec, (DeckKeeper){}, &deck->plan));
}
