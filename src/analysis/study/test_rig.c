#include "analysis/study/test_rig.h"

#include "analysis/run/simulation.h"
#include "netlist/deck/foreign.h"
#include "netlist/flat/line.h"
#include "netlist/flat/stimulus.h"
#include "netlist/parts/buffer.h"

enum { PRINT_STEPS = 1024, SWEEP_STEPS = 64 };
constexpr double QUIET_SHARE = 1.0 / 64.0; /* of the duration, before the stimulus */

typedef struct {
    const RigRun *run;
    Netlist *netlist;
    Origin origin;
    Corner corner;
    double start;
    Curve result;
} Rig;

static Rig rig_create(const RigRun *run)
{
    Rig rig = {.run = run,
               .netlist = netlist_create(run->context, run->where, netlist_add_foreign),
               .origin = {"fixture", run->where, 1.0},
               .corner = speed_corner(run->speed),
               .start = QUIET_SHARE * run->duration};
    rig.netlist->transient = (Analysis){.kind = ANALYSIS_TRANSIENT,
                                        .step = run->duration / PRINT_STEPS,
                                        .stop = rig.start + run->duration,
                                        .where = run->where};
    return rig;
}

static Node new_node(const Rig *rig, const char *role)
{
    return netlist_inner_node(rig->netlist, rig->origin.name, role, rig->origin.where);
}

/* Returns the far node of an element in series, or `from` if the element is absent. */
static Node add_series(const Rig *rig, PrimitiveKind kind, Node from, double value)
{
    if (value == 0.0)
        return from;
    Node to = new_node(rig, "series");
    netlist_add_branch(rig->netlist, kind, rig->origin, from, to, value);
    return to;
}

static void add_shunt(const Rig *rig, PrimitiveKind kind, Node from, Node to, double value)
{
    if (value != 0.0)
        netlist_add_branch(rig->netlist, kind, rig->origin, from, to, value);
}

static void add_termination(const Rig *rig, Node from, double ohms, Range volts)
{
    if (ohms > 0.0)
        netlist_add_supply(rig->netlist, rig->origin, add_series(rig, PRIMITIVE_RESISTOR, from, ohms),
                           volts.at[rig->corner]);
}

/* A logic input that makes the model's output take the run's edge, or the opposite one. */
static Node add_stimulus(const Rig *rig, const IbisModel *model, bool is_opposite)
{
    bool rises = ((rig->run->edge == EDGE_RISING) != is_opposite) != model->inverting;
    const Stimulus *stimulus = stimulus_logic_step(&rig->netlist->arena, rig->start, rises);
    Node node = new_node(rig, "in");
    netlist_add_branch(rig->netlist, PRIMITIVE_VOLTAGE_SOURCE, rig->origin, node, GROUND, 0.0)->model =
        stimulus;
    return node;
}

/* A driver is held enabled, and a receiver disabled. Only a true differential model uses the second pad. */
static bool add_buffer(const Rig *rig, BufferSpec spec, Node input, const Node *pads)
{
    spec.traits &= ~(unsigned)(input == GROUND ? MODEL_HAS_ENABLE | MODEL_DRIVES : MODEL_HAS_ENABLE);
    Node nodes[BUFFER_TERMINALS] = {[BUFFER_PAD] = pads[0], [BUFFER_IN] = input};
    for (Rail rail = 0; rail < RAILS; rail++)
        nodes[rail] = buffer_supplied_rail(rig->netlist, rig->origin, &spec, rail, nullptr);
    Origin origin = rig->origin;
    origin.name = arena_format(&rig->netlist->arena, "buffer%zu", rig->netlist->sites.count + 1);
    return spec.traits & MODEL_DIFFERENTIAL
               ? netlist_add_differential(rig->netlist, origin, &spec, nodes, pads[1], GROUND)
               : netlist_add_buffer(rig->netlist, origin, &spec, nodes, GROUND);
}

static bool record(void *self, const double *rows, size_t row_count)
{
    Rig *rig = self;
    for (size_t k = 0; k < row_count; k++)
        PUSH(rig->run->arena, &rig->result, (Point){rows[2 * k] - rig->start, rows[2 * k + 1]});
    return true;
}

static Curve rig_measure(Rig *rig, bool is_built, const Analysis *analysis, Signal signal)
{
    netlist_add_signal(rig->netlist, signal);
    Simulation *simulation =
        is_built && netlist_finish(rig->netlist) ? simulation_create(rig->netlist, analysis) : nullptr;
    bool ok = simulation && simulation_run(simulation, &(WaveSink){rig, record, nullptr}, 1);
    simulation_free(simulation);
    netlist_free(rig->netlist);
    return ok ? rig->result : (Curve){};
}

static Curve rig_finish(Rig *rig, bool is_built, Node plus, Node minus)
{
    Signal signal = {.name = "measured"};
    PUSH(&rig->netlist->arena, &signal.terms, (SignalTerm){1.0, plus});
    PUSH(&rig->netlist->arena, &signal.terms, (SignalTerm){-1.0, minus});
    return rig_measure(rig, is_built, &rig->netlist->transient, signal);
}

Curve rig_run_sweep(const RigRun *run, const BufferSpec *spec, bool drives, Thresholds volts)
{
    Rig rig = rig_create(run);
    Netlist *netlist = rig.netlist;
    Node pads[2] = {new_node(&rig, "pad")};
    bool is_built = add_buffer(&rig, *spec, drives ? add_stimulus(&rig, spec->model, false) : GROUND, pads);
    Primitive *source =
        netlist_add_branch(netlist, PRIMITIVE_VOLTAGE_SOURCE, rig.origin, pads[0], GROUND, 0.0);
    source->model = stimulus_constant(&netlist->arena, 0.0);
    Progression values = {SWEEP_STEPS + 1, .first = volts.low,
                          .step = (volts.high - volts.low) / SWEEP_STEPS};
    netlist->dc = (Analysis){ANALYSIS_DC, run->where, .start = volts.low, .stop = volts.high,
                             .axes = {{values, "the pad", source->index}}};
    rig.start = 0.0;
    Signal signal = {.name = "measured"};
    PUSH(&netlist->arena, &signal.terms, (SignalTerm){-1.0, .element = source});
    return rig_measure(&rig, is_built, &netlist->dc, signal);
}

Curve rig_run_fixture(const RigRun *run, const BufferSpec *driver, const Fixture *fixture)
{
    Rig rig = rig_create(run);
    Node pads[2] = {new_node(&rig, "pad"), new_node(&rig, "inverting")};
    Node measured = GROUND;
    for (int side = (driver->traits & MODEL_DIFFERENTIAL) != 0; side >= 0; side--) {
        measured =
            add_series(&rig, PRIMITIVE_RESISTOR,
                       add_series(&rig, PRIMITIVE_INDUCTOR, pads[side], fixture->l_dut), fixture->r_dut);
        add_shunt(&rig, PRIMITIVE_CAPACITOR, measured, GROUND, fixture->c_dut);
        Node outer = add_series(&rig, PRIMITIVE_INDUCTOR, measured, fixture->l_fixture);
        add_shunt(&rig, PRIMITIVE_CAPACITOR, outer, GROUND, fixture->c_fixture);
        add_termination(&rig, outer, fixture->r_fixture, fixture->v_fixture);
    }
    return rig_finish(&rig, add_buffer(&rig, *driver, add_stimulus(&rig, driver->model, false), pads),
                      measured, GROUND);
}

/* Each end is built outwards from the line. Returns the pad. */
static Node add_load_end(const Rig *rig, const TestLoad *load, LoadEnd end, Node inner)
{
    const LoadNetwork *network = &load->ends[end];
    add_shunt(rig, PRIMITIVE_CAPACITOR, inner, GROUND, network->c2);
    for (size_t k = 0; k < COUNT_OF(network->rp); k++)
        add_termination(rig, inner, network->rp[k], load->termination[k]);
    Node pad = add_series(rig, PRIMITIVE_RESISTOR, add_series(rig, PRIMITIVE_INDUCTOR, inner, network->ls),
                          network->rs);
    add_shunt(rig, PRIMITIVE_CAPACITOR, pad, GROUND, network->c1);
    return pad;
}

/* One buffer on each of the pads, or one true differential buffer on both. */
static bool add_buffers(const Rig *rig, const IbisModel *const *models, const Node *pads, bool drives)
{
    for (size_t side = 0; side < 2 && models[side] && pads[side] != GROUND; side++) {
        BufferSpec spec = buffer_spec_default(models[side], rig->run->speed);
        bool is_pair = spec.traits & MODEL_DIFFERENTIAL;
        if (is_pair && (side == 1 || pads[1] == GROUND))
            return report_error(&rig->run->context->diagnostics, rig->run->where,
                                "true differential model '%s' needs both sides of a differential load",
                                models[side]->name);
        if (!add_buffer(rig, spec, drives ? add_stimulus(rig, models[side], side == 1) : GROUND, pads + side))
            return false;
        if (is_pair)
            break;
    }
    return true;
}

Curve rig_run_load(const RigRun *run, const TestData *data, const GoldenWaveform *golden)
{
    Rig rig = rig_create(run);
    const TestLoad *load = &data->load;
    Node pads[ENDS][2] = {{GROUND}};
    for (size_t side = 0; side < (load->is_differential ? 2u : 1u); side++) {
        Node near = new_node(&rig, "near"), far = load->delay > 0.0 ? new_node(&rig, "far") : near;
        if (load->delay > 0.0)
            netlist_add_line(rig.netlist, rig.origin,
                             line_spec_ideal(&rig.netlist->arena, load->impedance, load->delay), 1.0,
                             (Node[]){near, GROUND, far, GROUND});
        pads[END_NEAR][side] = add_load_end(&rig, load, END_NEAR, near);
        pads[END_FAR][side] = add_load_end(&rig, load, END_FAR, far);
    }
    for (LoadEnd end = 0; end < ENDS && load->is_differential; end++)
        add_shunt(&rig, PRIMITIVE_RESISTOR, pads[end][0], pads[end][1], load->ends[end].r_diff);
    bool ok = add_buffers(&rig, data->drivers, pads[END_NEAR], true) &&
              add_buffers(&rig, load->receivers, pads[END_FAR], false);
    return rig_finish(&rig, ok, pads[golden->end][0],
                      golden->is_differential ? pads[golden->end][1] : GROUND);
}
