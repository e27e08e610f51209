#include "netlist/parts/parts.h"

#include "base/limits.h"
#include "base/strings.h"
#include "base/suggest.h"
#include "base/union_find.h"

/* Not zero, so that two ideal sources that agree may stand at its ends. It drops 1 uV for each ampere. */
constexpr double SUPPLY_JOINT_OHMS = 1e-6;

/* A reach is an estimate, so planning need not go round again for less than this factor. */
constexpr double LEAST_GROWTH = 1.05;

enum { MOST_STRAYS_NAMED = 20 };

void parts_free(Parts *parts)
{
    arena_free(&parts->arena);
}

bool parts_add(Parts *parts, Part part)
{
    if (table_get(&parts->by_name, part.origin.name))
        return report_error(&parts->netlist->context->diagnostics, part.origin.where,
                            "there is already a part called '%s'", part.origin.name);
    if (parts->netlist->nodes.count > LIMIT_ELEMENTS)
        return report_error(&parts->netlist->context->diagnostics, part.origin.where,
                            "the parts of the circuit have more than %d nodes", LIMIT_ELEMENTS);
    table_put(&parts->arena, &parts->by_name, part.origin.name,
              arena_copy(&parts->arena, &part, 1, sizeof part));
    return true;
}

const char *parts_node_name(Arena *arena, const char *part, const char *name, const char *suffix)
{
    char *full = arena_alloc(arena, strlen(part) + strlen(name) + strlen(suffix) + 2, 1);
    char *end = stpcpy(stpcpy(full, part), "_");
    while (*name)
        *end++ = to_lower(*name++);
    stpcpy(end, suffix);
    return full;
}

Node parts_name_node(Parts *parts, Origin origin, const char *name, const char *suffix)
{
    Netlist *netlist = parts->netlist;
    const char *full = parts_node_name(&netlist->arena, origin.name, name, suffix);
    Node node = netlist_node(netlist, full, origin.where);
    if (node < parts->claimed.count && parts->claimed.items[node]) {
        report_warning(&netlist->context->diagnostics, origin.where,
                       "node '%s' already belongs to another pin or part, so it does not reach '%s' of %s",
                       full, name, origin.name);
        node = netlist_inner_node(netlist, full, "again", origin.where);
    }
    while (parts->claimed.count <= node)
        PUSH(&parts->arena, &parts->claimed, false);
    parts->claimed.items[node] = netlist->nodes.items[node].may_float = true;
    return node;
}

void parts_tie(Parts *parts, Node a, Node b)
{
    if (a != GROUND && b != GROUND)
        PUSH(&parts->arena, &parts->ties, (NodePair){a, b});
}

void parts_wire(Parts *parts, Node a, Node b)
{
    PUSH(&parts->arena, &parts->wires, (NodePair){a, b});
}

void parts_join(Parts *parts, Origin origin, Node a, Node b)
{
    if (a != b)
        netlist_add_branch(parts->netlist, PRIMITIVE_RESISTOR, origin, a, b, 0.0);
}

void parts_join_supplies(Parts *parts, Origin origin, Node a, Node b)
{
    if (a != b)
        netlist_add_branch(parts->netlist, PRIMITIVE_RESISTOR, origin, a, b, SUPPLY_JOINT_OHMS);
}

static void raise_use(Parts *parts, Node node, NodeUse use)
{
    if (parts->use[node] < use)
        parts->use[node] = use;
}

static void name_probed(Parts *parts, const Signals *signals)
{
    FOR_EACH (const Signal, signal, *signals)
        FOR_EACH (const SignalTerm, term, signal->terms)
            raise_use(parts, term->node, USE_NAMED);
}

/* Also counts the terminals on each node. */
static void survey_uses(Parts *parts, uint32_t *terminals)
{
    const Netlist *netlist = parts->netlist;
    for (Node node = 0; node < netlist->nodes.count; node++)
        parts->use[node] = netlist->nodes.items[node].top_level ? USE_NAMED : USE_NONE;
    FOR_EACH (Primitive *, entry, netlist->primitives)
        for (size_t k = 0; k < (*entry)->node_count; k++) {
            raise_use(parts, (*entry)->nodes[k], USE_CONNECTED);
            terminals[(*entry)->nodes[k]]++;
        }
    for (AnalysisKind kind = 0; kind < ANALYSIS_KINDS; kind++)
        name_probed(parts,
                    kind == netlist->recorded ? &netlist->signals : &netlist->recordings[kind].signals);
    FOR_EACH (const NodeVoltage, initial, netlist->initial_voltages)
        raise_use(parts, initial->node, USE_NAMED);
}

static TiedSet *tied_set(const Parts *parts, Node node)
{
    return &parts->tied_sets[sets_find(parts->tied, node)];
}

NodeUse parts_tied_use(const Parts *parts, Node node)
{
    return tied_set(parts, node)->use;
}

size_t parts_tied_count(const Parts *parts, Node node)
{
    return tied_set(parts, node)->count;
}

double parts_reach(const Parts *parts, Node node)
{
    return tied_set(parts, node)->reach;
}

void parts_raise_reach(Parts *parts, Node node, double reach)
{
    TiedSet *set = tied_set(parts, node);
    if (reach > set->reach * LEAST_GROWTH) {
        set->reach = reach;
        parts->has_changed = true;
    }
}

void parts_raise_feed(Parts *parts, Node node, Feed feed)
{
    parts->has_changed |= feeds_raise(&parts->feeds, node, feed);
}

static void survey_ties(Parts *parts)
{
    size_t count = parts->netlist->nodes.count;
    parts->tied = sets_create(&parts->arena, count);
    parts->tied_sets = NEW_ARRAY(&parts->arena, TiedSet, count);
    FOR_EACH (const NodePair, tie, parts->ties)
        sets_join(parts->tied, tie->a, tie->b);
    for (Node node = 0; node < count; node++) {
        TiedSet *set = tied_set(parts, node);
        set->count++;
        set->use = parts->use[node] > set->use ? parts->use[node] : set->use;
        set->reach = set->use != USE_NONE;
    }
}

/* Feeds and reaches only grow, and are bounded, so this ends. */
static bool plan(Parts *parts)
{
    parts->feeds = feeds_find(&parts->arena, parts->netlist);
    FOR_EACH (const NodePair, wire, parts->wires)
        feeds_join(&parts->feeds, wire->a, wire->b);
    do {
        parts->has_changed = false;
        FOR_EACH (const TableEntry, entry, parts->by_name.entries) {
            const Part *part = entry->value;
            if (part->plan && !part->plan(part->self))
                return false;
        }
    } while (parts->has_changed);
    return true;
}

static void review(Parts *parts)
{
    Feeds built = feeds_find(&parts->arena, parts->netlist);
    FOR_EACH (const TableEntry, entry, parts->by_name.entries) {
        const Part *part = entry->value;
        if (part->review)
            part->review(part->self, &built);
    }
}

static const Part *namesake_part(const Parts *parts, const char *name)
{
    const Part *part = nullptr;
    for (const char *gap = strchr(name, '_'); gap && !part; gap = strchr(gap + 1, '_'))
        part = table_get_bytes(&parts->by_name, name, (size_t)(gap - name));
    return part;
}

/* A misspelt pin is a legal node of the deck's, and the pin that was meant would stay idle without a word.
 * A node that joins two elements and is unlike any pin is taken to be meant. */
static void warn_of_strays(Parts *parts, const uint32_t *terminals)
{
    const Netlist *netlist = parts->netlist;
    size_t named = 0;
    for (Node node = 1; node < netlist->nodes.count && named < MOST_STRAYS_NAMED; node++) {
        const NodeInfo *info = &netlist->nodes.items[node];
        const Part *part = info->may_float ? nullptr : namesake_part(parts, info->name);
        if (!part)
            continue;
        Suggestion suggestion = {.wanted = info->name};
        for (Node other = 1; other < parts->claimed.count; other++)
            if (parts->claimed.items[other])
                suggestion_offer(&suggestion, netlist->nodes.items[other].name);
        named++;
        if (terminals[node] > 1 && suggestion.distance > 1)
            continue;
        report_warning(&netlist->context->diagnostics, info->where,
                       "%s has no node '%s', so this does not connect to it", part->origin.name, info->name);
        suggestion_add_remedy(&netlist->context->diagnostics, &suggestion);
    }
}

bool parts_expand(Parts *parts)
{
    if (parts->by_name.entries.count == 0)
        return true;
    size_t count = parts->netlist->nodes.count;
    uint32_t *terminals = NEW_ARRAY(&parts->arena, uint32_t, count);
    parts->use = NEW_ARRAY(&parts->arena, NodeUse, count);
    survey_uses(parts, terminals);
    warn_of_strays(parts, terminals);
    survey_ties(parts);
    if (!plan(parts))
        return false;
    FOR_EACH (const TableEntry, entry, parts->by_name.entries) {
        const Part *part = entry->value;
        if (!part->expand(part->self))
            return false;
    }
    review(parts);
    return true;
}
