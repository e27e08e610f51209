/* The nets that are asked for, with their names and rates. */
#include "analysis/study/board/plan.h"
#include "base/suggest.h"
#include "base/texts.h"
#include "base/wildcard.h"

enum { MOST_LISTED = 5 };

static bool is_named(const PcbNet *net, const char *pattern)
{
    return wildcard_matches(pattern, net->name) || wildcard_matches(pattern, net->short_name);
}

static bool leads_somewhere(const Plan *plan, const Group *group)
{
    size_t pads = 0;
    FOR_EACH (const size_t, net, group->nets)
        pads += plan->pcb->nets.items[*net].pads.count;
    return pads > group->nets.count;
}

static void note_left_out(const Plan *plan, const char *pattern, const Texts *names, const char *what)
{
    if (names->count > 0)
        report_note(plan->diagnostics, NOWHERE, "'%s' also fits %s, which are not judged: %s", pattern, what,
                    texts_listed(plan->arena, *names, MOST_LISTED));
}

static bool choose_by_pattern(Plan *plan, const char *pattern)
{
    Suggestion suggestion = {.wanted = pattern};
    Texts supplies = {}, lone = {};
    bool is_found = false;
    for (size_t k = 1; k < plan->pcb->nets.count; k++) {
        const PcbNet *net = &plan->pcb->nets.items[k];
        Group *group = plan->nets[k].group;
        bool is_usable = group && leads_somewhere(plan, group);
        if (is_usable && is_named(net, pattern))
            is_found = group->is_chosen = plan->nets[k].is_asked_for = true;
        else if (is_named(net, pattern))
            PUSH(plan->arena, group ? &lone : &supplies, net->short_name);
        else if (is_usable && !is_found)
            suggestion_offer(&suggestion, net->short_name);
    }
    if (is_found) {
        note_left_out(plan, pattern, &supplies, "rails or ground");
        note_left_out(plan, pattern, &lone, "nets of one pad");
        return true;
    }
    report_error(plan->diagnostics, NOWHERE, "'%s' fits %s", pattern,
                 supplies.count ? "only rails or ground, by their names or zones; --signal overrules that"
                 : lone.count   ? "only nets of one pad"
                                : "no net of the board");
    suggestion_add_several(plan->diagnostics, &suggestion);
    return false;
}

/* A net between the signal pins of two parts, that feeds neither, may be a signal with a misleading name. */
static void warn_if_signal(const Plan *plan, const PcbNet *net)
{
    size_t part = NO_ITEM;
    bool joins_parts = false;
    FOR_EACH (const size_t, pad, net->pads) {
        const IbisPin *pin = plan_pin(plan, *pad);
        if (pin && pin_is_supply(pin))
            return;
        if (!pin || pin->kind != PIN_SIGNAL)
            continue;
        joins_parts |= part != NO_ITEM && part != plan->pcb->pads.items[*pad].part;
        part = plan->pcb->pads.items[*pad].part;
    }
    if (!joins_parts)
        return;
    report_warning(plan->diagnostics, NOWHERE,
                   "net %s joins signal pins, but is not judged: its name or zones are a rail's", net->name);
    diagnostics_add_remedy(plan->diagnostics, "name it with --signal, or give it a voltage with --supply");
}

static bool choose_all(Plan *plan)
{
    for (size_t k = 1; k < plan->pcb->nets.count; k++)
        if (!plan->nets[k].group && !plan->nets[k].is_supplied)
            warn_if_signal(plan, &plan->pcb->nets.items[k]);
    bool is_found = false;
    FOR_EACH (Group *const, group, plan->groups) {
        (*group)->is_chosen = (*group)->terminals.count > 0 && leads_somewhere(plan, *group);
        is_found |= (*group)->is_chosen;
    }
    return is_found || report_error(plan->diagnostics, NOWHERE,
                                    "no net of the board leads from a signal pin of the parts' models");
}

/* Of one leg: a name that was asked for, or else that the designer gave; and of those the longest net's. */
static const PcbNet *namesake(const Plan *plan, const Group *group, int leg)
{
    const PcbNet *best = nullptr;
    int best_rank = -1;
    FOR_EACH (const size_t, index, group->nets) {
        const PcbNet *net = &plan->pcb->nets.items[*index];
        int rank = 2 * plan->nets[*index].is_asked_for + !starts_any_case(net->short_name, "Net-(");
        if ((plan->nets[*index].leg < 0) == (leg < 0) &&
            (!best || (rank == best_rank ? net->length > best->length : rank > best_rank))) {
            best = net;
            best_rank = rank;
        }
    }
    return best;
}

static const char *group_name(const Plan *plan, const Group *group, bool is_in_full)
{
    const char *name = "";
    for (int leg = 1; leg >= -1; leg -= 2) {
        const PcbNet *net = namesake(plan, group, leg);
        if (net)
            name = arena_format(plan->arena, "%s%s%s", name, *name ? "/" : "",
                                is_in_full ? net->name : net->short_name);
    }
    return name;
}

/* Sheets may use the same names, and their paths then tell them apart. */
static void name_groups(Plan *plan)
{
    Table taken = {};
    FOR_EACH (Group *const, group, plan->groups) {
        (*group)->name = group_name(plan, *group, false);
        Group *other = table_get(&taken, (*group)->name);
        if (other) {
            other->name = group_name(plan, other, true);
            (*group)->name = group_name(plan, *group, true);
        } else {
            table_put(plan->arena, &taken, (*group)->name, *group);
        }
    }
}

static bool set_rates(Plan *plan)
{
    FOR_EACH (const NetRate, rate, plan->spec->rates) {
        bool is_used = !rate->pattern;
        for (size_t k = 1; k < plan->pcb->nets.count; k++) {
            Group *group = plan->nets[k].group;
            if (!group ||
                (rate->pattern ? !is_named(&plan->pcb->nets.items[k], rate->pattern) : group->rate > 0.0))
                continue;
            group->rate = rate->rate;
            is_used = true;
        }
        if (!is_used)
            return report_error(plan->diagnostics, NOWHERE, "'%s' of --rate fits no signal net",
                                rate->pattern);
    }
    FOR_EACH (Group *const, group, plan->groups)
        if ((*group)->is_chosen && (*group)->rate == 0.0) {
            report_error(plan->diagnostics, NOWHERE, "net %s has no rate", (*group)->name);
            return report_remedy(plan->diagnostics, "a --rate with no pattern is for all the other nets");
        }
    return true;
}

bool plan_choose_groups(Plan *plan)
{
    FOR_EACH (const char *const, list, plan->spec->nets) {
        Texts patterns = texts_split(plan->arena, *list, ',');
        if (patterns.count == 0)
            return report_error(plan->diagnostics, NOWHERE, "--nets needs a name or a pattern");
        FOR_EACH (const char *, pattern, patterns)
            if (!choose_by_pattern(plan, *pattern))
                return false;
    }
    name_groups(plan);
    return (plan->spec->nets.count > 0 || choose_all(plan)) && set_rates(plan);
}
