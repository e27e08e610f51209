#include "netlist/parts/package.h"

#include "netlist/parts/neighbours.h"
#include "netlist/parts/route.h"
#include "netlist/parts/section.h"
#include "parse/ibis/realism/realism.h"

static bool add_matrices(Parts *parts, Origin origin, const Rlgc *whole, const PackageEnds *ends)
{
    Arena *arena = &parts->arena;
    bool *keep = NEW_ARRAY(arena, bool, whole->size);
    Node *dies = NEW_ARRAY(arena, Node, whole->size), *pins = NEW_ARRAY(arena, Node, whole->size);
    for (size_t k = 0, place = 0; k < whole->size; k++)
        if (ends[k].is_kept) {
            keep[k] = true;
            dies[place] = ends[k].die;
            pins[place++] = ends[k].pin;
        }
    Rlgc kept = rlgc_subset(arena, whole, keep);
    return section_check(&parts->netlist->context->diagnostics, &kept, SECTION_SERIES_THEN_SHUNT,
                         SEVERITY_ERROR) &&
           netlist_add_section(parts->netlist, origin, &kept, SECTION_SERIES_THEN_SHUNT, 1.0, dies, pins);
}

bool package_add(Parts *parts, Origin origin, const IbisPackage *package, const PackageEnds *ends)
{
    realism_check_package(parts->netlist->context, package);
    if (package->has_matrices)
        return add_matrices(parts, origin, &package->matrices, ends);
    for (size_t k = 0; k < package->pins.count; k++)
        if (ends[k].is_kept)
            route_add_stub(parts, origin, &package->pins.items[k], ends[k].die, ends[k].pin);
    return true;
}

typedef struct {
    Parts *parts;
    Origin origin;
    const IbisPackage *package;
    PackageEnds *ends;
    ARRAY(NodePair) merged; /* a pin, and the one that stands for it */
} BarePackage;

static bool expand_bare_package(void *self)
{
    const BarePackage *bare = self;
    Parts *parts = bare->parts;
    const IbisPackage *package = bare->package;
    double *reach = NEW_ARRAY(&parts->arena, double, package->pins.count);
    for (size_t k = 0; k < package->pins.count; k++)
        reach[k] = parts_reach(parts, bare->ends[k].pin);
    neighbours_reach(&parts->arena, package, false, reach);
    for (size_t k = 0; k < package->pins.count; k++)
        bare->ends[k].is_kept = reach[k] > 0.0;
    FOR_EACH (const NodePair, pair, bare->merged)
        if (parts_use(parts, pair->a) != USE_NONE)
            parts_join_supplies(parts, bare->origin, pair->a, pair->b);
    return package_add(parts, bare->origin, package, bare->ends);
}

bool parts_add_package(Parts *parts, Origin origin, const IbisPackage *package)
{
    const Route *pins = package->pins.items;
    PackageEnds *ends = NEW_ARRAY(&parts->arena, PackageEnds, package->pins.count);
    BarePackage *bare = NEW(&parts->arena, BarePackage);
    *bare = (BarePackage){parts, origin, package, ends, .merged = {}};
    if (!parts_add(parts, (Part){origin, bare, .expand = expand_bare_package}))
        return false;
    for (size_t k = 0; k < package->pins.count; k++)
        ends[k].pin = parts_name_node(parts, origin, pins[k].name, "");
    FOR_EACH (const TableEntry, entry, package->merged.entries) {
        NodePair pair = {parts_name_node(parts, origin, entry->key, ""),
                         ends[(const Route *)entry->value - pins].pin};
        PUSH(&parts->arena, &bare->merged, pair);
        parts_tie(parts, pair.a, pair.b);
        parts_wire(parts, pair.a, pair.b);
    }
    for (size_t k = 0; k < package->pins.count; k++) {
        ends[k].die = parts_name_node(parts, origin, pins[k].name, "_dia");
        parts_tie(parts, ends[k].die, ends[k].pin);
        parts_wire(parts, ends[k].die, ends[k].pin);
    }
    return true;
}
