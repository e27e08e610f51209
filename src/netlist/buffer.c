#include "netlist/buffer.h"

#include "base/maths.h"

const char *const SPEED_NAMES[] = {"typ", "min", "max", "fast", "slow", NULL};

static const Thresholds DEFAULT_THRESHOLDS = {0.8, 2.0};

BufferSpec buffer_spec_default(const IbisModel *model, Speed speed)
{
    return (BufferSpec){.model = model,
                        .traits = model->type->traits,
                        .speed = speed,
                        .edges = {{.most_waveforms = 2}, {.most_waveforms = 2}},
                        .current_scale = {1.0, 1.0, 1.0, 1.0}};
}

Corner speed_corner(Speed speed)
{
    return speed == SPEED_TYP                          ? CORNER_TYP
           : speed == SPEED_MIN || speed == SPEED_SLOW ? CORNER_MIN
                                                       : CORNER_MAX;
}

/* C_comp's columns are ordered by size, not by process, so fast and slow choose among them. */
static double capacitance_at(Range range, Speed speed)
{
    const double *at = range.at;
    if (range.given && speed == SPEED_FAST)
        return smaller(at[0], smaller(at[1], at[2]));
    if (range.given && speed == SPEED_SLOW)
        return larger(at[0], larger(at[1], at[2]));
    return range_or(range, speed_corner(speed), 0.0);
}

static double split_capacitance(const IbisModel *model, Speed speed)
{
    double total = 0.0;
    for (size_t rail = 0; rail < RAILS; rail++)
        total += capacitance_at(model->c_comp_split[rail], speed);
    return total;
}

double buffer_capacitance(const IbisModel *model, Speed speed)
{
    double split = split_capacitance(model, speed);
    return split > 0.0 ? split : capacitance_at(model->c_comp, speed);
}

Node buffer_supplied_rail(Netlist *netlist, Origin origin, const BufferSpec *spec, Rail rail,
                          const Node *node)
{
    static const char *const roles[] = {"pu", "pd", "pc", "gc"};
    double volts = ibis_rail_voltage(spec->model, rail, speed_corner(spec->speed));
    if (!node && volts == 0.0)
        return GROUND;
    Node supplied = node ? *node : netlist_inner_node(netlist, origin.name, roles[rail], origin.where);
    netlist_add_supply(netlist, origin, supplied, volts);
    return supplied;
}

static void add_capacitance(Netlist *netlist, Origin origin, const BufferSpec *spec, const Node *nodes)
{
    double total = buffer_capacitance(spec->model, spec->speed);
    bool shared_out = largest_magnitude(spec->capacitance_share, RAILS) > 0.0;
    if (!shared_out && split_capacitance(spec->model, spec->speed) == 0.0) {
        netlist_add_branch(netlist, PRIMITIVE_CAPACITOR, origin, nodes[BUFFER_PAD], GROUND, total);
        return;
    }
    for (size_t rail = 0; rail < RAILS; rail++) {
        double farads = shared_out ? total * spec->capacitance_share[rail]
                                   : capacitance_at(spec->model->c_comp_split[rail], spec->speed);
        netlist_add_branch(netlist, PRIMITIVE_CAPACITOR, origin, nodes[BUFFER_PAD], nodes[rail], farads);
    }
}

static void add_terminators(Netlist *netlist, Origin origin, const BufferSpec *spec, const Node *nodes)
{
    const IbisModel *model = spec->model;
    Corner corner = speed_corner(spec->speed);
    Node pad = nodes[BUFFER_PAD], ground = nodes[BUFFER_GROUND_CLAMP];
    if (model->r_ground.given)
        netlist_add_branch(netlist, PRIMITIVE_RESISTOR, origin, pad, ground, model->r_ground.at[corner]);
    if (model->r_power.given)
        netlist_add_branch(netlist, PRIMITIVE_RESISTOR, origin, pad, nodes[BUFFER_POWER_CLAMP],
                           model->r_power.at[corner]);
    if (model->r_ac.given && model->c_ac.given) {
        Node middle = netlist_inner_node(netlist, origin.name, "ac", origin.where);
        netlist_add_branch(netlist, PRIMITIVE_RESISTOR, origin, pad, middle, model->r_ac.at[corner]);
        netlist_add_branch(netlist, PRIMITIVE_CAPACITOR, origin, middle, ground, model->c_ac.at[corner]);
    } else if (model->r_ac.given || model->c_ac.given) {
        report_warning(&netlist->context->diagnostics, model->where,
                       "model '%s' has only one of [Rac] and [Cac], so it has no AC terminator", model->name);
    }
}

static void add_receiver(Netlist *netlist, Origin origin, const BufferSpec *spec, Node pad, Node out)
{
    const IbisModel *model = spec->model;
    Corner corner = speed_corner(spec->speed);
    if ((!model->vinl.given || !model->vinh.given) && !spec->quiet)
        report_warning(&netlist->context->diagnostics, model->where,
                       "model '%s' lacks Vinl or Vinh; the defaults are 0.8 V and 2 V", model->name);
    Thresholds *thresholds = NEW(&netlist->arena, Thresholds);
    thresholds->low = range_or(model->vinl, corner, DEFAULT_THRESHOLDS.low);
    thresholds->high = range_or(model->vinh, corner, DEFAULT_THRESHOLDS.high);
    netlist_add(netlist, PRIMITIVE_COMPARATOR, origin, (Node[]){out, pad, GROUND}, 3)->model = thresholds;
}

bool netlist_add_buffer(Netlist *netlist, Origin origin, const BufferSpec *spec,
                        const Node nodes[BUFFER_TERMINALS], Node out_of_in)
{
    const IbisModel *model = spec->model;
    if (spec->traits & (MODEL_ECL | MODEL_SERIES | MODEL_DIFFERENTIAL))
        return report_error(&netlist->context->diagnostics, origin.where,
                            "model '%s' is of type %s, which is not simulated", model->name,
                            model->type->name);
    Primitive *buffer = netlist_add(netlist, PRIMITIVE_BUFFER, origin, nodes, BUFFER_TERMINALS);
    buffer->model = arena_copy(&netlist->arena, spec, 1, sizeof *spec);
    BufferSite site = {.buffer = buffer, .pad = nodes[BUFFER_PAD], .pin = nodes[BUFFER_PAD]};
    PUSH(&netlist->arena, &netlist->sites, arena_copy(&netlist->arena, &site, 1, sizeof site));
    add_capacitance(netlist, origin, spec, nodes);
    add_terminators(netlist, origin, spec, nodes);
    if (out_of_in != GROUND)
        add_receiver(netlist, origin, spec, nodes[BUFFER_PAD], out_of_in);
    return true;
}
