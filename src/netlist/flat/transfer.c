#include "netlist/flat/transfer.h"

#include "netlist/flat/line.h"
#include "netlist/flat/stimulus.h"

Node netlist_add_stage_node(Netlist *netlist, Origin origin)
{
    Node node = netlist_inner_node(netlist, origin.name, "stage", origin.where);
    netlist_add_branch(netlist, PRIMITIVE_RESISTOR, origin_single(origin), node, GROUND, 1.0);
    return node;
}

static Primitive *add_stage(Netlist *netlist, PrimitiveKind kind, Origin origin, Control control)
{
    Node nodes[] = {netlist_add_stage_node(netlist, origin), control.plus, control.minus};
    return netlist_add(netlist, kind, origin_single(origin), nodes, COUNT_OF(nodes));
}

static void feed(Netlist *netlist, Origin origin, Node node, double siemens, Control control)
{
    Node nodes[] = {GROUND, node, control.plus, control.minus};
    netlist_add(netlist, PRIMITIVE_VCCS, origin_single(origin), nodes, COUNT_OF(nodes))->value = siemens;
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
    Node node = netlist_inner_node(netlist, origin.name, "sense", origin.where);
    netlist_add_branch(netlist, PRIMITIVE_CCVS, origin_single(origin), node, GROUND, ohms)->controls[0] =
        source;
    return (Control){node, GROUND};
}

/* A line of 1 ohm that is matched at both ends. */
Control netlist_add_delay(Netlist *netlist, Origin origin, double seconds, Control control)
{
    Node near = netlist_add_stage_node(netlist, origin), far = netlist_add_stage_node(netlist, origin);
    feed(netlist, origin, near, 2.0, control);
    netlist_add_line(netlist, origin_single(origin), line_spec_ideal(&netlist->arena, 1.0, 1e-9),
                     seconds / 1e-9, (Node[]){near, GROUND, far, GROUND});
    return (Control){far, GROUND};
}

Control netlist_add_sum(Netlist *netlist, Origin origin, double gain, const Signal *sum)
{
    Node node = netlist_add_stage_node(netlist, origin);
    FOR_EACH (const SignalTerm, term, sum->terms)
        feed(netlist, origin, node, gain * term->weight, (Control){term->node, GROUND});
    const Stimulus *offset = stimulus_constant(&netlist->arena, gain * sum->offset);
    netlist_add_branch(netlist, PRIMITIVE_CURRENT_SOURCE, origin_single(origin), GROUND, node, 0.0)->model =
        offset;
    return (Control){node, GROUND};
}
