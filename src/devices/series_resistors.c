#include "devices/series_resistors.h"

#include "devices/common/meetings.h"

const Netlist *absorb_series_resistors(Arena *arena, const Netlist *netlist)
{
    Arena scratch = {};
    const Meeting *meetings = survey_nodes(netlist, &scratch);
    Netlist *view = arena_copy(arena, netlist, 1, sizeof *view);
    Primitive **primitives = view->primitives.items =
        arena_copy(arena, netlist->primitives.items, netlist->primitives.count, sizeof(Primitive *));
    for (Node node = 0; node < netlist->nodes.count; node++) {
        const Primitive *resistor = meetings[node].resistor;
        if (meetings[node].uses != 2 || !resistor || !meetings[node].inductor || !primitives[resistor->index])
            continue;
        uint32_t index = meetings[node].inductor->index;
        Primitive *inductor = primitives[index] = primitive_copy(arena, primitives[index]);
        inductor->resistance += resistor->value * inductor->multiplier / resistor->multiplier;
        inductor->nodes[inductor->nodes[1] == node] = resistor->nodes[resistor->nodes[0] == node];
        primitives[resistor->index] = nullptr;
    }
    size_t kept = 0;
    for (size_t k = 0; k < netlist->primitives.count; k++)
        if (primitives[k])
            primitives[kept++] = primitives[k];
    view->primitives.count = kept;
    arena_free(&scratch);
    return view;
}
