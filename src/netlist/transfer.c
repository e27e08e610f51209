#include "netlist/transfer.h"

/* A stage draws nothing from the circuit, so one serves any number of parallel copies. */
static Primitive *add_stage(Netlist *netlist, PrimitiveKind kind, Origin origin, Control control)
{
    origin.multiplier = 1.0;
    Node nodes[] = {netlist_inner_node(netlist, origin.name, "stage", origin.where), control.plus,
                    control.minus};
    netlist_add_branch(netlist, PRIMITIVE_RESISTOR, origin, nodes[0], GROUND, 1.0);
    return netlist_add(netlist, kind, origin, nodes, COUNT_OF(nodes));
}

Control netlist_add_transfer(Netlist *netlist, Origin origin, const TransferSpec *spec, Control control)
{
    Primitive *stage = add_stage(netlist, PRIMITIVE_TRANSFER, origin, control);
    stage->model = spec;
    return (Control){stage->nodes[0], GROUND};
}

Control netlist_add_limiter(Netlist *netlist, Origin origin, double gain, Thresholds limits, Control control)
{
    Primitive *stage = add_stage(netlist, PRIMITIVE_LIMITER, origin, control);
    stage->value = gain;
    stage->model = arena_copy(&netlist->arena, &limits, 1, sizeof limits);
    return (Control){stage->nodes[0], GROUND};
}

Control netlist_add_sensor(Netlist *netlist, Origin origin, double ohms, Primitive *source)
{
    origin.multiplier = 1.0;
    Node node = netlist_inner_node(netlist, origin.name, "sense", origin.where);
    netlist_add_branch(netlist, PRIMITIVE_CCVS, origin, node, GROUND, ohms)->controls[0] = source;
    return (Control){node, GROUND};
}
