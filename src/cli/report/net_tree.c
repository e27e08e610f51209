/* A net may have loops, such as that through a pair's terminator. The tree is its minimum spanning one, by
 * impedance (Kruskal's method); a wire outside it is drawn as a stub that names its other node. */
#include "cli/report/net_tree.h"

#include "analysis/judge/checks/checker.h"
#include "base/strings.h"
#include "base/union_find.h"
#include "cli/report/net_parts.h"

#include <math.h>
#include <stdlib.h>

constexpr double SIGNAL_RADIANS = 6e9; /* per second: about 1 GHz */
constexpr double LINE_OHMS = 50.0;

/* Beyond this, and three for each buffer, parts are merged into blocks. */
enum { MOST_PARTS = 20 };

typedef struct {
    Join join;
    double ohms;
    size_t order;
    bool is_in_tree;
} Wire;

typedef ARRAY(Wire *) Wires;

/* What there is at one node. */
typedef struct {
    Wires wires, inner_wires; /* the latter of the whole net that has this node's number */
    ARRAY(const BufferSite *) sites;
    const Primitive *source; /* a changing one that holds it */
    const Wire *way_in;
    SchematicParts parts; /* beyond it */
    size_t tree;          /* of the net that has this node's number, from 1 */
} Spot;

typedef struct {
    Arena *arena;
    const Netlist *netlist;
    const uint32_t *nets;
    uint32_t *sets;
    Spot *spots;
    size_t wire_count;
    Table sites, drivers, receivers; /* the name of a buffer -> BufferSite, or for the last ReceiverResult */
} Tracer;

/* NaN for a join that is no part of a drawing. */
static double ohms_of(const Join *join)
{
    switch (join->kind) {
    case JOIN_RESISTANCE:
    case JOIN_INDUCTANCE:
        return fabs(join->size);
    case JOIN_CAPACITANCE:
        return join->size == 0.0 ? NAN : 1.0 / fabs(SIGNAL_RADIANS * join->size) + 1e-3 * LINE_OHMS;
    case JOIN_THROUGH:
        return join->size > 0.0 ? LINE_OHMS * fmax(0.0, 1.0 / join->size - 1.0) : NAN;
    case JOIN_CONDUCTOR:
    case JOIN_VOLTAGE:
        return 0.0;
    case JOIN_CONDUCTANCE:
    case JOIN_CURRENT:
        return INFINITY;
    case JOIN_LOGIC:
    case JOIN_PAD:
    case JOIN_LINE_END:
    case JOIN_PORT:
        break;
    }
    return NAN;
}

static void add_wire(void *self, const Join *join)
{
    Tracer *tracer = self;
    Wire wire = {*join, ohms_of(join), tracer->wire_count++};
    if (isnan(wire.ohms) || join->a == join->b)
        return;
    if (join->kind == JOIN_VOLTAGE && join->is_changing && join->a != GROUND)
        tracer->spots[join->a].source = join->primitive;
    Wire *kept = arena_copy(tracer->arena, &wire, 1, sizeof wire);
    PUSH(tracer->arena, &tracer->spots[join->a].wires, kept);
    PUSH(tracer->arena, &tracer->spots[join->b].wires, kept);
    if (tracer->nets[join->a] == tracer->nets[join->b] && tracer->nets[join->a] != GROUND)
        PUSH(tracer->arena, &tracer->spots[tracer->nets[join->a]].inner_wires, kept);
}

static int by_impedance(const void *first, const void *second)
{
    const Wire *a = *(const Wire *const *)first, *b = *(const Wire *const *)second;
    if (a->ohms != b->ohms)
        return a->ohms < b->ohms ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void span_net(Tracer *tracer, uint32_t net)
{
    Wires *wires = &tracer->spots[net].inner_wires;
    if (wires->count > 1)
        qsort((void *)wires->items, wires->count, sizeof *wires->items, by_impedance);
    FOR_EACH (Wire *, wire, *wires)
        (*wire)->is_in_tree |= sets_join(tracer->sets, (*wire)->join.a, (*wire)->join.b);
}

static Node other_end(const Wire *wire, Node node)
{
    return wire->join.a == node ? wire->join.b : wire->join.a;
}

static SchematicPart *buffer_part(Tracer *tracer, const BufferSite *site)
{
    const char *name = site->buffer->name;
    const ReceiverResult *receiver = table_get(&tracer->receivers, name);
    Symbol symbol = receiver                            ? SYMBOL_RECEIVER
                    : table_get(&tracer->drivers, name) ? SYMBOL_DRIVER
                                                        : SYMBOL_LOAD;
    bool is_own = receiver && same(receiver->name, name);
    return net_part_of_buffer(tracer->arena, site, symbol,
                              is_own ? receiver_title(tracer->arena, receiver) : name);
}

/* A wire between two nodes of one drawing is drawn at only one of them. */
static bool is_stub_at(const Tracer *tracer, const Wire *wire, Node node)
{
    bool is_inner =
        tracer->spots[tracer->nets[wire->join.a]].tree == tracer->spots[tracer->nets[wire->join.b]].tree;
    return !wire->is_in_tree && wire->join.kind != JOIN_THROUGH && (!is_inner || wire->join.a == node);
}

/* A pin's package has the name of its buffer. */
static SchematicPart *wire_part(Tracer *tracer, const Wire *wire, Node from)
{
    const char *name = wire->join.primitive->name;
    return net_part_of_join(tracer->arena, &wire->join, from,
                            table_get(&tracer->sites, name) ? "package" : name);
}

/* Where a stub goes. A node inside its own element, as a diode has, gives way to the one beyond. */
static const char *end_name(const Tracer *tracer, const Wire *stub, Node end)
{
    const NodeInfo *nodes = tracer->netlist->nodes.items;
    for (size_t k = 0; strchr(nodes[end].name, '#') && k < tracer->spots[end].wires.count; k++) {
        const Wire *wire = tracer->spots[end].wires.items[k];
        if (wire != stub && wire->join.kind == JOIN_RESISTANCE &&
            same(wire->join.primitive->name, stub->join.primitive->name)) {
            end = other_end(wire, end);
            break;
        }
    }
    return end == GROUND ? "" : nodes[end].name;
}

/* Those beyond it are known already. */
static void gather_parts(Tracer *tracer, Node node, const BufferSite *root, Merging merging)
{
    Arena *arena = tracer->arena;
    Spot *spot = &tracer->spots[node];
    spot->parts = (SchematicParts){};
    FOR_EACH (const BufferSite *, site, spot->sites)
        if (*site != root)
            PUSH(arena, &spot->parts, buffer_part(tracer, *site));
    FOR_EACH (Wire *, entry, spot->wires) {
        const Wire *wire = *entry;
        Node other = other_end(wire, node);
        if (wire == spot->way_in || (!wire->is_in_tree && !is_stub_at(tracer, wire, node)))
            continue;
        SchematicPart *part = wire_part(tracer, wire, node);
        if (wire->is_in_tree)
            net_part_lead_to(arena, part, &tracer->spots[other].parts, merging);
        else
            part->end = end_name(tracer, wire, other);
        bool is_inside_buffer = false;
        FOR_EACH (const BufferSite *, site, spot->sites)
            is_inside_buffer |= net_part_claim(part, *site);
        if (!is_inside_buffer)
            PUSH(arena, &spot->parts, part);
    }
    net_parts_tidy(arena, &spot->parts, merging);
}

/* Without recursion, since a ladder may be any length. `root` may be nullptr, and so may `way_in`. */
static SchematicParts grow(Tracer *tracer, Node start, const BufferSite *root, const Wire *way_in)
{
    ARRAY(Node) order = {};
    size_t buffers = 0;
    PUSH(tracer->arena, &order, start);
    tracer->spots[start].way_in = way_in;
    for (size_t k = 0; k < order.count; k++) {
        Node node = order.items[k];
        buffers += tracer->spots[node].sites.count;
        FOR_EACH (Wire *, wire, tracer->spots[node].wires)
            if ((*wire)->is_in_tree && *wire != tracer->spots[node].way_in) {
                PUSH(tracer->arena, &order, other_end(*wire, node));
                tracer->spots[LAST(order)].way_in = *wire;
            }
    }
    for (Merging merging = 0; merging < MERGINGS; merging++) {
        for (size_t k = order.count; k-- > 0;)
            gather_parts(tracer, order.items[k], root, merging);
        if (net_parts_count(&tracer->spots[start].parts) <= MOST_PARTS + 3 * buffers)
            break;
    }
    return tracer->spots[start].parts;
}

static SchematicPart *tree_from_buffer(Tracer *tracer, const BufferSite *site)
{
    SchematicPart *root = buffer_part(tracer, site);
    if (tracer->nets[site->pad] != GROUND)
        root->next = grow(tracer, site->pad, site, nullptr);
    return root;
}

static SchematicPart *source_part(Tracer *tracer, const Primitive *source, SchematicPart *next)
{
    SchematicPart *root = NEW(tracer->arena, SchematicPart);
    *root = (SchematicPart){SYMBOL_SOURCE, .name = source->name};
    PUSH(tracer->arena, &root->next, next);
    return root;
}

/* A net that no buffer drives is drawn from the source that feeds it, or else from its receiver. */
static SchematicPart *tree_without_driver(Tracer *tracer, const BufferSite *site)
{
    uint32_t net = tracer->nets[site->pad];
    const Primitive *holder = tracer->spots[site->pin].source;
    if (net == GROUND && holder)
        return source_part(tracer, holder, buffer_part(tracer, site));
    for (Node node = 0; net != GROUND && node < tracer->netlist->nodes.count; node++) {
        const Spot *spot = &tracer->spots[node];
        for (size_t k = 0; spot->source && tracer->nets[node] == GROUND && k < spot->wires.count; k++) {
            const Wire *wire = spot->wires.items[k];
            if (tracer->nets[other_end(wire, node)] != net || wire->ohms > 100.0 * LINE_OHMS)
                continue;
            SchematicPart *feed = wire_part(tracer, wire, node);
            SchematicParts beyond = grow(tracer, other_end(wire, node), nullptr, wire);
            net_part_lead_to(tracer->arena, feed, &beyond, MERGE_STATEMENTS);
            return source_part(tracer, spot->source, feed);
        }
    }
    return tree_from_buffer(tracer, site);
}

/* The first of the receiver's drivers, or nullptr. Notes them all. */
static const BufferSite *note_drivers(Tracer *tracer, const ReceiverResult *receiver)
{
    const BufferSite *first = nullptr;
    for (const char *at = receiver->driver; at && *at; at += strspn(at, ", ")) {
        size_t length = strcspn(at, ", ");
        const BufferSite *site = table_get_bytes(&tracer->sites, at, length);
        at += length;
        first = first ? first : site;
        for (; site; site = site->inverting)
            table_put(tracer->arena, &tracer->drivers, site->buffer->name, site);
    }
    return first;
}

/* Returns whether the net of that site was yet to be drawn. */
static bool take_net(Tracer *tracer, const BufferSite *site, size_t tree)
{
    uint32_t net = tracer->nets[site->pad];
    if (tracer->spots[net].tree > 0)
        return false;
    tracer->spots[net].tree = net == GROUND ? 0 : tree;
    span_net(tracer, net);
    return true;
}

static NetTree trace(Tracer *tracer, const BufferSite *receiver, const BufferSite *driver, size_t number)
{
    NetTree tree = {};
    if (driver && driver->inverting)
        sets_join(tracer->sets, driver->pad, driver->inverting->pad); /* so each side keeps its own tree */
    for (const BufferSite *side = driver; side; side = side->inverting)
        take_net(tracer, side, number);
    for (const BufferSite *side = driver; side; side = side->inverting) {
        SchematicPart *root = tree_from_buffer(tracer, side);
        root->symbol = SYMBOL_DRIVER;
        PUSH(tracer->arena, &tree.roots, root);
    }
    for (const BufferSite *side = receiver; side; side = side->inverting)
        if (take_net(tracer, side, number))
            PUSH(tracer->arena, &tree.roots, tree_without_driver(tracer, side));
    return tree;
}

static void place_receiver(Tracer *tracer, NetTrees *trees, const ReceiverResult *receiver)
{
    const BufferSite *site = tracer->netlist->sites.items[receiver->site];
    size_t number = tracer->spots[tracer->nets[site->pad]].tree;
    if (number == 0 || number > trees->count) {
        number = trees->count + 1;
        PUSH(tracer->arena, trees, trace(tracer, site, note_drivers(tracer, receiver), number));
    }
    PUSH(tracer->arena, &trees->items[number - 1].receivers, receiver);
}

NetTrees net_trees(Arena *arena, const Study *study, const Results *results)
{
    NetTrees trees = {};
    if (results->receivers.count == 0)
        return trees;
    const Netlist *netlist = study->netlist;
    Tracer tracer = {arena, netlist, checker_nets(study->checker), sets_create(arena, netlist->nodes.count),
                     NEW_ARRAY(arena, Spot, netlist->nodes.count)};
    netlist_visit_joins(netlist, add_wire, &tracer);

    FOR_EACH (BufferSite *const, site, netlist->sites) {
        PUSH(arena, &tracer.spots[(*site)->pad].sites, *site);
        table_put(arena, &tracer.sites, (*site)->buffer->name, *site);
    }
    FOR_EACH (const ReceiverResult, receiver, results->receivers) {
        note_drivers(&tracer, receiver);
        for (const BufferSite *side = netlist->sites.items[receiver->site]; side; side = side->inverting)
            table_put(arena, &tracer.receivers, side->buffer->name, receiver);
    }
    FOR_EACH (const ReceiverResult, receiver, results->receivers)
        if (receiver->driver)
            place_receiver(&tracer, &trees, receiver);
    FOR_EACH (const ReceiverResult, receiver, results->receivers)
        if (!receiver->driver)
            place_receiver(&tracer, &trees, receiver);
    return trees;
}
