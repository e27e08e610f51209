/* .board: a KiCad board. */
#include "netlist/deck/readers.h"

#include "base/strings.h"
#include "base/suggest.h"
#include "netlist/parts/pcb/pcb_part.h"

/* Below this a board is no longer a set of lines; above it, the value is likely to lack its "p". */
constexpr double LEAST_EDGE = 1e-12;
constexpr double MOST_EDGE = 1e-6;

static char *trimmed(Arena *arena, const char *start, const char *end)
{
    start = skip_blanks(start);
    return arena_text(arena, start, start < end ? (size_t)(trimmed_end(start, end) - start) : 0);
}

/* A net's name may hold blanks and '='. The voltage may be a parameter. */
static bool read_supply(Fields *fields, const Pcb *pcb, const char *text, PcbOptions *options)
{
    Arena *arena = &fields->scope->job->parts->arena;
    const char *sign = strrchr(text, '=');
    if (!sign || sign == text || !sign[1])
        return fields_error(fields, "expected supplies='NET=VOLTS,NET=VOLTS', but found '%s'", text);
    const char *name = trimmed(arena, text, sign), *value = skip_blanks(sign + 1);
    PcbSupply supply = {
        pcb_find_net(fields->diagnostics, pcb, name, fields->origin.where),
        fields_number(fields, &(Token){arena_lower(arena, value), value, fields->origin.where, TOKEN_WORD})};
    FOR_EACH (const PcbSupply, earlier, options->supplies)
        if (earlier->net == supply.net)
            return fields_error(fields, "the supply '%s' is given twice", name);
    PUSH(arena, &options->supplies, supply);
    return supply.net != PCB_NO_NET && !fields->failed;
}

static Texts named_list(Fields *fields, const char *name)
{
    Arena *arena = &fields->scope->job->parts->arena;
    Texts items = {};
    for (const char *text = fields_named_text(fields, name); text && *(text += strspn(text, " \t,"));) {
        const char *end = text + strcspn(text, ",");
        PUSH(arena, &items, trimmed(arena, text, end));
        text = end;
    }
    return items;
}

static bool read_supplies(Fields *fields, const Pcb *pcb, PcbOptions *options)
{
    Texts supplies = named_list(fields, "supplies");
    FOR_EACH (const char *, text, supplies)
        if (!read_supply(fields, pcb, *text, options))
            return false;
    return true;
}

/* Several parts may share a reference. */
static bool mark_open(Fields *fields, const Pcb *pcb, const char *reference, bool *is_open)
{
    Suggestion suggestion = {.wanted = reference};
    bool is_found = false;
    for (size_t k = 0; k < pcb->parts.count; k++) {
        const PcbPart *part = &pcb->parts.items[k];
        suggestion_offer(&suggestion, part->reference);
        if (!same_any_case(part->reference, reference))
            continue;
        if (!part_can_be_open(part))
            return fields_error(fields, "%s has a value, so it cannot be open", part->reference);
        is_open[k] = is_found = true;
    }
    if (!is_found) {
        fields_error(fields, "the board has no part '%s'", reference);
        suggestion_add_several(fields->diagnostics, &suggestion);
    }
    return is_found;
}

static bool read_open_parts(Fields *fields, const Pcb *pcb, PcbOptions *options)
{
    Texts references = named_list(fields, "open");
    options->is_open = NEW_ARRAY(&fields->scope->job->parts->arena, bool, pcb->parts.count);
    FOR_EACH (const char *, reference, references)
        if (!mark_open(fields, pcb, *reference, options->is_open))
            return false;
    return true;
}

bool read_layout(Fields *fields)
{
    static const char *const settings[] = {"off", "on", nullptr};
    const SourceFile *file = fields_named_file(fields, "file"),
                     *stackup = fields_named_file(fields, "stackup");
    PcbOptions options = {.prefix = fields->scope->prefix,
                          .has_coupling = fields_named_choice(fields, "coupling", settings, 1) == 1,
                          .edge = fields_named_number(fields, "edge", PCB_DEFAULT_EDGE)};
    if (fields->failed)
        return false;
    if (!fields->scope->job->parts)
        return fields_error(fields, ".board cannot be used in a subcircuit that a model file names");
    if (!file || fields->plain.count != 1)
        return fields_error(fields,
                            "expected .board NAME file='FILE.kicad_pcb', and then only name=value pairs");
    if (!(options.edge >= LEAST_EDGE && options.edge <= MOST_EDGE))
        return fields_error(fields, "edge= is a time from 1p to 1u, but is %g", options.edge);
    fields->origin.name =
        arena_join(&fields->netlist->arena, fields->scope->prefix, fields->plain.items[0]->text);
    Layout *layout = layout_open(fields->netlist->context, file, stackup);
    Texts signals = named_list(fields, "signals");
    layout = layout ? layout_with_signals(layout, &signals, fields->origin.where) : nullptr;
    if (!layout || !read_supplies(fields, layout->pcb, &options) ||
        !read_open_parts(fields, layout->pcb, &options) || !fields_finish(fields))
        return false;
    stackup_warn_if_assumed(fields->diagnostics, layout->stackup,
                            "set one in KiCad's Board Setup, or give stackup=FILE");
    return parts_add_pcb(fields->scope->job->parts, fields->origin, layout, options);
}
