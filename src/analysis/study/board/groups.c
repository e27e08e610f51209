/* Which nets are signals, which of those belong together, and which leg of a pair each is. */
#include "analysis/study/board/plan.h"
#include "base/union_find.h"

/* A resistor, an inductor or a link passes a supply on to the next rail. */
static void spread_supplies(Plan *plan)
{
    for (bool grew = true; grew;) {
        grew = false;
        FOR_EACH (const PcbElement, element, plan->pcb->elements) {
            PlannedNet *a = &plan->nets[plan_element_net(plan, element, 0)],
                       *b = &plan->nets[plan_element_net(plan, element, 1)];
            if (a->kind == PCB_RAIL && b->kind == PCB_RAIL && a->is_supplied != b->is_supplied &&
                plan->pcb->parts.items[element->part].kind != PCB_CAPACITOR)
                grew = a->is_supplied = b->is_supplied = true;
        }
    }
}

static bool find_kinds(Plan *plan)
{
    for (size_t k = 0; k < plan->pcb->nets.count; k++)
        plan->nets[k].kind = plan->pcb->nets.items[k].kind;
    FOR_EACH (const NetSupply, supply, plan->spec->supplies) {
        size_t net = pcb_find_net(plan->diagnostics, plan->pcb, supply->net, NOWHERE);
        if (net == PCB_NO_NET)
            return false;
        if (plan->nets[net].is_supplied)
            return report_error(plan->diagnostics, NOWHERE, "the supply '%s' is given twice", supply->net);
        plan->nets[net] = (PlannedNet){supply->volts == 0.0 ? PCB_GROUND : PCB_RAIL, .is_supplied = true};
    }
    spread_supplies(plan);
    return true;
}

static bool is_signal(const Plan *plan, size_t net)
{
    return net != PCB_NO_NET && plan->nets[net].kind == PCB_SIGNAL;
}

static void join(const Plan *plan, uint32_t *sets, size_t a, size_t b)
{
    if (is_signal(plan, a) && is_signal(plan, b))
        sets_join(sets, (uint32_t)a, (uint32_t)b);
}

static void join_legs(Plan *plan, uint32_t *groups, size_t plus, size_t minus)
{
    if (!is_signal(plan, plus) || !is_signal(plan, minus) || plus == minus)
        return;
    join(plan, groups, plus, minus);
    if (plan->nets[plus].leg == 0 && plan->nets[minus].leg == 0) {
        plan->nets[plus].leg = 1;
        plan->nets[minus].leg = -1;
    }
}

/* A [Diff Pin] pair is one signal. So is what passes through a series model. */
static void join_through_chip(Plan *plan, size_t index, uint32_t *groups, uint32_t *paths)
{
    const PcbPart *part = &plan->pcb->parts.items[index];
    const IbisComponent *component = plan->chips[index]->component;
    size_t *nets = NEW_ARRAY(plan->arena, size_t, component->pins.count);
    for (size_t pad = part->first_pad; pad < part->first_pad + part->pad_count; pad++) {
        const IbisPin *pin = plan_pin(plan, pad);
        if (pin)
            nets[pin->index] = plan->pcb->pads.items[pad].net;
    }
    FOR_EACH (const DiffPair *const, pair, component->pairs)
        join_legs(plan, groups, nets[(*pair)->pins[0]->index], nets[(*pair)->pins[1]->index]);
    FOR_EACH (const SeriesLink, link, component->series) {
        join(plan, groups, nets[link->pins[0]->index], nets[link->pins[1]->index]);
        join(plan, paths, nets[link->pins[0]->index], nets[link->pins[1]->index]);
    }
}

/* As in KiCad, names that differ only in a last P and N, or + and -, are a pair. */
static void join_by_names(Plan *plan, uint32_t *groups)
{
    const Pcb *pcb = plan->pcb;
    Table by_name = {};
    for (size_t k = 1; k < pcb->nets.count; k++)
        table_put(plan->arena, &by_name, pcb->nets.items[k].name, &pcb->nets.items[k]);
    for (size_t k = 1; k < pcb->nets.count; k++) {
        char *name = arena_join(plan->arena, pcb->nets.items[k].name, "");
        char *last = name + strlen(name) - (*name != '\0');
        if (*last != 'P' && *last != '+')
            continue;
        *last = *last == 'P' ? 'N' : '-';
        const PcbNet *other = table_get(&by_name, name);
        if (other)
            join_legs(plan, groups, k, (size_t)(other - pcb->nets.items));
    }
}

/* A net is of the leg that is fewest parts away, so a terminator across the pair misleads nothing. */
static void spread_legs(Plan *plan)
{
    int *before = NEW_ARRAY(plan->arena, int, plan->pcb->nets.count);
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t k = 0; k < plan->pcb->nets.count; k++)
            before[k] = plan->nets[k].leg;
        FOR_EACH (const PcbElement, element, plan->pcb->elements)
            for (size_t end = 0; end < 2 && plan_is_in_series(plan, element); end++) {
                int *leg = &plan->nets[plan_element_net(plan, element, end)].leg,
                    other = before[plan_element_net(plan, element, 1 - end)];
                grew |= *leg == 0 && other != 0;
                *leg = *leg ? *leg : other;
            }
    }
}

static void make_groups(Plan *plan, uint32_t *groups, uint32_t *paths)
{
    for (uint32_t k = 1; k < plan->pcb->nets.count; k++) {
        if (!is_signal(plan, k))
            continue;
        uint32_t first = sets_find(groups, k);
        if (first == k)
            PUSH(plan->arena, &plan->groups, NEW(plan->arena, Group));
        plan->nets[k].group = first == k ? LAST(plan->groups) : plan->nets[first].group;
        plan->nets[k].path = sets_find(paths, k);
        PUSH(plan->arena, &plan->nets[k].group->nets, k);
    }
    FOR_EACH (const PcbElement, element, plan->pcb->elements)
        if (plan_is_in_series(plan, element) && plan->pcb->parts.items[element->part].kind == PCB_CAPACITOR)
            plan->nets[plan_element_net(plan, element, 0)].group->has_blocking_capacitor = true;
}

bool plan_group_nets(Plan *plan)
{
    const Pcb *pcb = plan->pcb;
    plan->nets = NEW_ARRAY(plan->arena, PlannedNet, pcb->nets.count);
    if (!find_kinds(plan))
        return false;
    uint32_t *groups = sets_create(plan->arena, pcb->nets.count),
             *paths = sets_create(plan->arena, pcb->nets.count);
    FOR_EACH (const PcbElement, element, pcb->elements)
        if (plan_is_in_series(plan, element)) {
            join(plan, groups, plan_element_net(plan, element, 0), plan_element_net(plan, element, 1));
            join(plan, paths, plan_element_net(plan, element, 0), plan_element_net(plan, element, 1));
        }
    for (size_t k = 0; k < pcb->parts.count; k++)
        if (plan->chips[k])
            join_through_chip(plan, k, groups, paths);
    join_by_names(plan, groups);
    spread_legs(plan);
    make_groups(plan, groups, paths);
    return true;
}
