#include "netlist/flat/netlist.h"

#include <math.h>
#include <stdlib.h>

static Node add_node(Netlist *netlist, const char *name, Location where)
{
    PUSH(&netlist->arena, &netlist->nodes, (NodeInfo){.name = name, .where = where});
    return (Node)(netlist->nodes.count - 1);
}

Netlist *netlist_create(Context *context, Location where, ForeignBuilder add_foreign)
{
    static const char *const ground_names[] = {"0", "gnd", "gnd!", "!gnd", "ground"};
    Netlist *netlist = calloc(1, sizeof *netlist);
    if (!netlist)
        memory_exhausted();
    netlist->context = context;
    netlist->where = where;
    netlist->temperature = DEFAULT_CELSIUS;
    netlist->add_foreign = add_foreign;
    add_node(netlist, ground_names[0], where);
    for (size_t k = 0; k < COUNT_OF(ground_names); k++)
        netlist_name_node(netlist, ground_names[k], GROUND);
    return netlist;
}

/* An array that is full is moved before it is added to. */
#define BORROW(array) ((array).capacity = (array).count)

Netlist *netlist_derive(Arena *owner, const Netlist *base)
{
    Netlist *netlist = arena_copy(owner, base, 1, sizeof *base);
    Arena *arena = &netlist->arena;
    *arena = (Arena){};
    arena_defer(owner, arena_release, arena);
    BORROW(netlist->nodes), BORROW(netlist->primitives), BORROW(netlist->supplies), BORROW(netlist->sites);
    BORROW(netlist->initial_voltages), BORROW(netlist->signals), BORROW(netlist->columns);
    netlist->primitives.items =
        arena_copy(arena, base->primitives.items, base->primitives.count, sizeof(Primitive *));
    netlist->signal_names = (Table){};
    FOR_EACH (const TableEntry, entry, base->signal_names.entries)
        table_put(arena, &netlist->signal_names, entry->key, entry->value);
    return netlist;
}

AnalysisKind netlist_record(Netlist *netlist, AnalysisKind kind)
{
    AnalysisKind before = netlist->recorded;
    netlist->recordings[before] = (Recording){netlist->signals, netlist->signal_names, netlist->columns};
    netlist->recorded = kind == ANALYSIS_AC || kind == ANALYSIS_DC ? kind : ANALYSIS_NONE;
    const Recording *next = &netlist->recordings[netlist->recorded];
    netlist->signals = next->signals;
    netlist->signal_names = next->signal_names;
    netlist->columns = next->columns;
    return before;
}

Primitive *primitive_copy(Arena *arena, const Primitive *primitive)
{
    Primitive *copy = arena_copy(arena, primitive, 1, sizeof *copy);
    copy->nodes = arena_copy(arena, primitive->nodes, primitive->node_count, sizeof(Node));
    return copy;
}

Primitive *netlist_edit(Netlist *netlist, const Primitive *primitive)
{
    Primitive **place = &netlist->primitives.items[primitive->index];
    return *place = primitive_copy(&netlist->arena, *place);
}

void netlist_free(Netlist *netlist)
{
    if (netlist)
        arena_free(&netlist->arena);
    free(netlist);
}

bool netlist_find_node(const Netlist *netlist, const char *name, Node *node)
{
    const Node *found = table_get(&netlist->node_names, name);
    *node = found ? *found : GROUND;
    return found;
}

void netlist_name_node(Netlist *netlist, const char *other_name, Node node)
{
    table_put(&netlist->arena, &netlist->node_names, other_name,
              arena_copy(&netlist->arena, &node, 1, sizeof node));
}

Node netlist_node(Netlist *netlist, const char *name, Location where)
{
    Node node = GROUND;
    if (!netlist_find_node(netlist, name, &node)) {
        node = add_node(netlist, name, where);
        netlist_name_node(netlist, name, node);
    }
    return node;
}

Node netlist_inner_node(Netlist *netlist, const char *owner, const char *role, Location where)
{
    Node node = add_node(netlist, arena_format(&netlist->arena, "%s#%s", owner, role), where);
    netlist->nodes.items[node].may_float = true;
    return node;
}

Primitive *netlist_add(Netlist *netlist, PrimitiveKind kind, Origin origin, const Node *nodes,
                       size_t node_count)
{
    Primitive *primitive = NEW(&netlist->arena, Primitive);
    *primitive = (Primitive){.kind = kind,
                             .index = (uint32_t)netlist->primitives.count,
                             .name = origin.name,
                             .where = origin.where,
                             .nodes = arena_copy(&netlist->arena, nodes, node_count, sizeof *nodes),
                             .node_count = node_count,
                             .multiplier = origin.multiplier,
                             .initial = NAN};
    PUSH(&netlist->arena, &netlist->primitives, primitive);
    return primitive;
}

Primitive *netlist_add_branch(Netlist *netlist, PrimitiveKind kind, Origin origin, Node a, Node b,
                              double value)
{
    Primitive *primitive = netlist_add(netlist, kind, origin, (Node[]){a, b}, 2);
    primitive->value = value;
    return primitive;
}

void netlist_add_supply(Netlist *netlist, Origin origin, Node node, double volts)
{
    PUSH(&netlist->arena, &netlist->supplies, (NodeVoltage){node, volts, origin.where, origin.name});
}

size_t netlist_add_signal(Netlist *netlist, Signal signal)
{
    const size_t *existing = table_get(&netlist->signal_names, signal.name);
    if (existing)
        return *existing;
    size_t index = netlist->signals.count;
    table_put(&netlist->arena, &netlist->signal_names, signal.name,
              arena_copy(&netlist->arena, &index, 1, sizeof index));
    PUSH(&netlist->arena, &netlist->signals, signal);
    FOR_EACH (const SignalTerm, term, signal.terms)
        if (term->element)
            netlist->primitives.items[term->element->index]->current_is_read = true;
    return index;
}

void netlist_clear_signals(Netlist *netlist)
{
    memset(&netlist->signals, 0, sizeof netlist->signals);
    memset(&netlist->columns, 0, sizeof netlist->columns);
    netlist->signal_names = netlist->measures = (Table){};
    netlist->rules = (DeckRules){};
}

size_t netlist_add_voltage_signal(Netlist *netlist, Node node)
{
    Signal signal = {.name = arena_format(&netlist->arena, "v(%s)", netlist->nodes.items[node].name)};
    PUSH(&netlist->arena, &signal.terms, (SignalTerm){.weight = 1.0, .node = node});
    return netlist_add_signal(netlist, signal);
}

void netlist_add_column(Netlist *netlist, size_t signal)
{
    bool is_new =
        signal + 1 == netlist->signals.count && (!netlist->columns.count || LAST(netlist->columns) < signal);
    for (size_t k = 0; !is_new && k < netlist->columns.count; k++)
        if (netlist->columns.items[k] == signal)
            return;
    PUSH(&netlist->arena, &netlist->columns, signal);
}
