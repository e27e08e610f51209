#include "analysis/judge/checks/demands.h"

#include "base/suggest.h"
#include "base/wildcard.h"
#include "netlist/flat/rules.h"

static bool names_leg(const char *target, const BufferSite *site)
{
    return wildcard_matches(target, site->buffer->name) ||
           (site->part && (wildcard_matches(target, site->part) || wildcard_matches(target, site->alias)));
}

static bool names_site(const char *target, const BufferSite *site)
{
    return names_leg(target, site) || (site->inverting && names_leg(target, site->inverting));
}

static bool read_kind(Diagnostics *diagnostics, const LimitRule *rule, size_t *kind)
{
    Suggestion suggestion = {.wanted = rule->check};
    *kind = check_kind_find(&suggestion);
    if (*kind < LIMIT_KINDS)
        return true;
    report_error(diagnostics, rule->where, "unknown check '%s'", rule->check);
    suggestion_add_several(diagnostics, &suggestion);
    return false;
}

static bool check_target(const Netlist *netlist, const LimitRule *rule)
{
    FOR_EACH (BufferSite *const, site, netlist->sites)
        if (!(*site)->is_idle && names_site(rule->target, *site))
            return true;
    Suggestion suggestion = {.wanted = rule->target};
    FOR_EACH (BufferSite *const, site, netlist->sites)
        if (!(*site)->is_idle)
            suggestion_offer(&suggestion, (*site)->buffer->name);
    report_error(&netlist->context->diagnostics, rule->where, "'%s' is no buffer, part or pin in use",
                 rule->target);
    suggestion_add_several(&netlist->context->diagnostics, &suggestion);
    return false;
}

bool demands_gather(Arena *arena, const Netlist *netlist, const CheckOptions *options, Demands *demands)
{
    bool *was_tried = NEW(arena, bool);
    for (Edge edge = 0; edge < EDGES && options->longest_flight > 0.0; edge++)
        PUSH(arena, demands, (Demand){"*", LONGEST_FLIGHT + edge, options->longest_flight, was_tried});
    if (options->judges_eyes && options->eye.mask.width > 0.0)
        PUSH(arena, demands, (Demand){"*", EYE_MASK, 0.0, NEW(arena, bool)});
    FOR_EACH (const LimitRule, rule, netlist->rules.limits) {
        size_t kind = 0;
        if ((rule->check && !read_kind(&netlist->context->diagnostics, rule, &kind)) ||
            !check_target(netlist, rule))
            return false;
        if (!rule->check)
            continue;
        if (kind >= CHECK_KINDS && isnan(rule->limit))
            return report_error(&netlist->context->diagnostics, rule->where, "a threshold cannot be off");
        PUSH(arena, demands, (Demand){rule->target, kind, rule->limit, NEW(arena, bool), rule->where});
    }
    return true;
}

bool demands_pass_over(const Netlist *netlist, const BufferSite *site)
{
    bool has_choice = false;
    FOR_EACH (const LimitRule, rule, netlist->rules.limits) {
        if (!rule->check && site && names_site(rule->target, site))
            return false;
        has_choice |= !rule->check;
    }
    return has_choice;
}

const Demand *demands_find(const Demands *demands, const BufferSite *site, size_t kind)
{
    for (size_t k = demands->count; k-- > 0;)
        if (demands->items[k].kind == kind && names_site(demands->items[k].target, site))
            return &demands->items[k];
    return nullptr;
}

bool demands_any(const Demands *demands, const BufferSite *site, size_t first, size_t last)
{
    for (size_t kind = first; kind <= last; kind++) {
        const Demand *demand = demands_find(demands, site, kind);
        if (demand && !isnan(demand->limit))
            return true;
    }
    return false;
}

Location demands_threshold_place(const Demands *demands, const BufferSite *site)
{
    Location where = site->buffer->where;
    FOR_EACH (const Demand, demand, *demands)
        if ((demand->kind >= THRESHOLD || (demand->kind & ~(size_t)1) == RINGBACK) &&
            names_site(demand->target, site))
            where = demand->where;
    return where;
}
