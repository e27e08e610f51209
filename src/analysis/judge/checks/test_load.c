#include "analysis/judge/checks/test_load.h"

#include "analysis/judge/checks/findings.h"
#include "analysis/judge/checks/pin_package.h"
#include "analysis/run/simulation.h"
#include "base/maths.h"
#include "netlist/flat/stimulus.h"
#include "netlist/parts/buffer.h"
#include "parse/ibis/model_spec.h"

constexpr double SWITCH_TIME = 1e-9;
constexpr double SHORTEST_RUN = 2e-7;
constexpr double LEAST_SWING = 0.01;

typedef struct {
    const Netlist *netlist;
    Netlist *bench;
    Origin origin;
    const ModelSpec *spec;
    Corner corner;
    Curve output;
} Test;

static Node new_node(Test *test, const char *role)
{
    return netlist_inner_node(test->bench, test->origin.name, role, test->origin.where);
}

static Node held_node(Test *test, double volts)
{
    Node node = new_node(test, "held");
    netlist_add_supply(test->bench, test->origin, node, volts);
    return node;
}

static Node stepped_node(Test *test, bool rises)
{
    const Stimulus *step = stimulus_logic_step(&test->bench->arena, SWITCH_TIME, rises);
    Node node = new_node(test, "in");
    netlist_add_branch(test->bench, PRIMITIVE_VOLTAGE_SOURCE, test->origin, node, GROUND, 0.0)->model = step;
    return node;
}

static void add_load(Test *test, Node plus, Node minus, Range ohms, Range farads)
{
    if (range_or(ohms, test->corner, 0.0) > 0.0)
        netlist_add_branch(test->bench, PRIMITIVE_RESISTOR, test->origin, plus, minus, ohms.at[test->corner]);
    if (range_or(farads, test->corner, 0.0) > 0.0)
        netlist_add_branch(test->bench, PRIMITIVE_CAPACITOR, test->origin, plus, minus,
                           farads.at[test->corner]);
}

/* Adds the buffer, set to make `edge`. A true differential one needs `other_pad` too. */
static bool add_driver(Test *test, const BufferSite *site, Edge edge, Node pad, Node other_pad)
{
    BufferSpec buffer = *(const BufferSpec *)site->buffer->model;
    buffer.input_is_open = buffer.enable_is_open = false;
    Node nodes[BUFFER_TERMINALS] = {[BUFFER_PAD] = pad};
    for (Rail rail = 0; rail < RAILS; rail++)
        nodes[rail] = buffer_supplied_rail(test->bench, test->origin, &buffer, rail, nullptr);
    nodes[BUFFER_IN] =
        stepped_node(test, (edge == EDGE_RISING) != (buffer.model->inverting != buffer.input_is_inverted));
    nodes[BUFFER_ENABLE] = held_node(test, !buffer.model->enable_active_low);
    return buffer.traits & MODEL_DIFFERENTIAL
               ? netlist_add_differential(test->bench, test->origin, &buffer, nodes, other_pad, GROUND)
               : netlist_add_buffer(test->bench, test->origin, &buffer, nodes, GROUND);
}

/* Loads a pad, through its package if it is timed at the pin. Returns the loaded node. */
static Node load_pad(Test *test, const BufferSite *site, Edge edge, Node pad)
{
    Node output = site->timed_at_die ? pad : pin_package_copy(test->netlist, site, test->bench, pad);
    if (output == GROUND) {
        report_note(&test->bench->context->diagnostics, test->origin.where,
                    "the package of %s cannot be taken on its own, so its test load is at the die",
                    test->origin.name);
        output = pad;
    }
    const ModelSpec *spec = test->spec;
    add_load(test, output, held_node(test, range_or(spec->vref[edge], test->corner, 0.0)), spec->rref[edge],
             spec->cref[edge]);
    return output;
}

static double run_length(const IbisModel *model, Corner corner, Edge edge)
{
    double length = larger(SHORTEST_RUN, 50.0 * range_or(model->ramp.duration[edge], corner, 0.0));
    FOR_EACH (const IbisWaveform, waveform, model->waveforms[edge])
        length = larger(length, 4.0 * LAST(*table_column(&waveform->voltage, corner)).x);
    return length;
}

static bool keep_rows(void *self, const double *rows, size_t row_count)
{
    Test *test = self;
    for (size_t k = 0; k < row_count; k++)
        PUSH(&test->bench->arena, &test->output, (Point){rows[2 * k], rows[2 * k + 1]});
    return true;
}

static bool simulate(Test *test, const BufferSite *driver, bool as_pair, Edge edge)
{
    Netlist *bench = test->bench;
    bool is_one_buffer = ((const BufferSpec *)driver->buffer->model)->traits & MODEL_DIFFERENTIAL;
    Node pad = new_node(test, "pad"), other_pad = as_pair ? new_node(test, "pad") : GROUND;
    if ((is_one_buffer && !as_pair) || !add_driver(test, driver, edge, pad, other_pad) ||
        (as_pair && !is_one_buffer &&
         !add_driver(test, driver->inverting, other_side(edge), other_pad, GROUND)))
        return false;
    Node plus = load_pad(test, driver, edge, pad);
    Node minus = as_pair ? load_pad(test, driver->inverting, other_side(edge), other_pad) : GROUND;
    if (as_pair)
        add_load(test, plus, minus, test->spec->rref_diff, test->spec->cref_diff);
    Signal output = {.name = "output"};
    PUSH(&bench->arena, &output.terms, (SignalTerm){side_sign(edge), plus});
    PUSH(&bench->arena, &output.terms, (SignalTerm){-side_sign(edge), minus});
    netlist_add_signal(bench, output);
    Simulation *simulation = netlist_finish(bench) ? simulation_create(bench, &bench->transient) : nullptr;
    bool ok = simulation && simulation_run(simulation, &(WaveSink){test, keep_rows, nullptr}, 1);
    simulation_free(simulation);
    return ok;
}

/* The output is recorded with the sign that makes it rise. Without Vmeas, the middle of its swing serves. */
static double crossing_time(const Curve *output, double level)
{
    double first = output->items[0].y, last = LAST(*output).y;
    level = isnan(level) ? 0.5 * (first + last) : level;
    if (first >= level || last - first < LEAST_SWING)
        return NAN;
    FOR_EACH (const Point, point, *output)
        if (point->y >= level)
            return interpolate(point[-1].y, point[-1].x, point->y, point->x, level);
    return NAN;
}

double test_load_delay(const Netlist *netlist, const BufferSite *driver, bool as_pair, Edge edge)
{
    Context *context = netlist->context;
    const BufferSpec *buffer = driver->buffer->model;
    const IbisModel *model = buffer->model;
    Test test = {netlist,
                 netlist_create(context, netlist->where, netlist->add_foreign),
                 {driver->buffer->name, driver->buffer->where, 1.0},
                 ibis_model_spec(context, model),
                 speed_corner(buffer->speed)};
    test.bench->transient = (Analysis){.kind = ANALYSIS_TRANSIENT,
                                       .step = 1e-12,
                                       .stop = run_length(model, test.corner, edge),

                                       .where = model->where};
    test.bench->temperature = netlist->temperature;
    double level = as_pair ? 0.0 : side_sign(edge) * range_or(test.spec->vmeas[edge], test.corner, NAN);
    double delay =
        simulate(&test, driver, as_pair, edge) ? crossing_time(&test.output, level) - SWITCH_TIME : NAN;
    netlist_free(test.bench);
    if (isnan(delay))
        report_warning(
            &context->diagnostics, model->where,
            "model '%s' does not %s through its timing level in its test load, so those flights are "
            "not timed",
            model->name, edge == EDGE_RISING ? "rise" : "fall");
    else if (isnan(level))
        report_note(&context->diagnostics, model->where,
                    "model '%s' has no Vmeas, so flights are timed from the middle of its swing",
                    model->name);
    return delay;
}
