/* The S-parameter network. Each port's current is an unknown, with the equation b = S * a between its waves,
 * which are in volts: a = (v + R i) / 2 and b = (v - R i) / 2. Over a step, b = known + direct * a. */
#include "devices/common/builder.h"

#include "devices/network/network_state.h"
#include "models/network/network_model.h"

#include <assert.h>

/* A run of more periods than this would take days, and its shortest step would near a period. */
constexpr double MOST_PERIODS = 1e11;

/* Adds matrix * (v + R i) to the right of the ports' equations, v - R i = 2 b. */
static void stamp_scattering(const Network *network, Stamps *stamps, const double *matrix, double factor)
{
    for (size_t i = 0; i < network->n; i++)
        for (size_t j = 0; j < network->n; j++) {
            Variable row = network->currents + (Variable)i;
            double value = -factor * matrix[i * network->n + j];
            stamp_transfer(stamps, row, 0, network->terminals[2 * j], network->terminals[2 * j + 1], value);
            stamp(stamps, row, network->currents + (Variable)j, value * network->ohms[j]);
        }
}

/* For a nullptr step, at DC. */
static void stamp_response(const Network *network, const Step *step, Stamps *stamps)
{
    const double *direct = step ? convolver_rung(network->poles, step)->direct_rows
                                : rational_at_dc(stamps->arena, network->poles->rational);
    stamp_scattering(network, stamps, direct, 1.0);
    for (size_t group = 0; network->delay && group < network->delay->groups; group++) {
        double share = step ? delay_share(network->delay->delay[group], step) : 1.0;
        if (share > 0.0)
            stamp_scattering(network, stamps, direct + (group + 1) * network->n * network->n, share);
    }
    if (network->taps)
        stamp_scattering(network, stamps, tap_filter_direct(network->taps, step), 1.0);
}

static void stamp_step(void *self, const Step *step, Stamps *stamps)
{
    stamp_response(self, step, stamps);
}

/* Data is known on the imaginary axis alone. */
static void respond(void *self, double complex s, ComplexStamps *stamps)
{
    assert(creal(s) == 0.0 && cimag(s) > 0.0);
    const Network *network = self;
    const double complex *matrix = network_response(stamps->arena, network->fit, cimag(s) / (2.0 * M_PI));
    for (Variable i = 0; i < network->n; i++)
        for (Variable j = 0; j < network->n; j++) {
            double complex value = -matrix[i * network->n + j] * sqrt(network->ohms[i] / network->ohms[j]);
            stamp_complex(stamps, network->currents + i, 0, network->terminals[2 * j],
                          network->terminals[2 * j + 1], value);
            stamp_complex(stamps, network->currents + i, 0, network->currents + j, 0,
                          value * network->ohms[j]);
        }
}

static inline void read_waves(const Network *network, const double *x, double *waves)
{
    for (size_t k = 0; k < network->n; k++)
        waves[k] = 0.5 * (x[network->terminals[2 * k]] - x[network->terminals[2 * k + 1]] +
                          network->ohms[k] * x[network->currents + k]);
}

/* With no operating point the network starts empty. */
static void start(void *self, const double *x, bool from_operating_point)
{
    Network *network = self;
    size_t n = network->n;
    double *waves = network->poles->input;
    if (from_operating_point)
        read_waves(network, x, waves);
    convolver_start(network->poles);
    edge_watch_start(&network->watch, waves);
    if (network->taps)
        tap_filter_start(network->taps, waves);
    if (!network->delay)
        return;
    const double *at_dc = rational_at_dc(network->poles->arena, network->poles->rational) + n * n;
    for (size_t k = 0; k < network->delay->channels * n; k++)
        network->delay->input[k / n] += at_dc[k] * waves[k % n];
    delay_start(network->delay);
}

static double look_ahead(void *self, const Step *step)
{
    Network *network = self;
    if (network->taps)
        return tap_filter_look_ahead(network->taps, step);
    return larger(transit_look_ahead(&network->transit, step),
                  network->delay ? delay_look_ahead(network->delay, step) * step->per_volt : 0.0);
}

static void load(void *self, const Step *step)
{
    Network *network = self;
    size_t n = network->n;
    const Delay *delay = network->delay;
    const double *history = network->poles->history;
    convolver_advance(network->poles, step);
    for (size_t k = 0; k < n; k++)
        network->known[k] = history[k];
    for (size_t group = 0; delay && group < delay->groups; group++)
        for (size_t k = 0; k < n; k++)
            network->known[k] +=
                delay->known[group * n + k] + delay->share[group] * history[(group + 1) * n + k];
    if (network->taps)
        tap_filter_add_known(network->taps, step, network->known);
    for (size_t k = 0; k < n; k++)
        step->rhs[network->currents + k] += 2.0 * network->known[k];
}

static double review(void *self, const Step *step)
{
    Network *network = self;
    read_waves(network, step->x, network->poles->next_input);
    network->error = edge_watch_error(&network->watch, step, network->poles->next_input);
    if (!network->delay)
        return network->error;
    convolver_output(network->poles, 0, network->poles->next_input, network->outputs);
    memcpy(network->delay->input, network->outputs + network->n, network->delay->channels * sizeof(double));
    return larger(network->error, delay_input_stray(network->delay, step) * step->per_volt);
}

static void accept(void *self, const Step *step)
{
    Network *network = self;
    transit_accept(&network->transit, step, network->error);
    edge_watch_accept(&network->watch, step, network->poles->next_input);
    if (network->taps)
        tap_filter_accept(network->taps, step, network->poles->next_input);
    if (network->delay)
        delay_accept(network->delay, step);
    convolver_accept(network->poles);
}

static void leap(void *self, Leap leap)
{
    Network *network = self;
    network->transit.until += leap.to - leap.from;
    edge_watch_leap(&network->watch, leap);
    convolver_leap(network->poles, leap);
    if (network->delay)
        delay_leap(network->delay, leap);
}

static void imitate(void *self, const void *other)
{
    Network *network = self;
    const Network *model = other;
    network->transit = model->transit;
    edge_watch_copy(&network->watch, 0, &model->watch, 0, 0.0);
    convolver_imitate(network->poles, model->poles);
    if (network->taps)
        tap_filter_copy(network->taps, 0, model->taps, 0);
    if (network->delay)
        delay_imitate(network->delay, model->delay);
}

static void reveal(const void *self, Arena *arena, Numbers *terms)
{
    convolver_reveal(((const Network *)self)->poles, arena, terms);
}

static void disturb(void *self, double volts)
{
    convolver_disturb(((const Network *)self)->poles, volts);
}

static void respond_without_taps(void *self, const Step *step)
{
    Network plain = *(const Network *)self;
    plain.taps = nullptr;
    load(&plain, step);
    review(&plain, step);
}

static FilterParts parts_of(void *self)
{
    Network *network = self;
    return (FilterParts){.convolvers = {network->poles},
                         .delay = network->delay,
                         .variables = network->terminals,
                         .variable_count = 3 * network->n,
                         .checks_delay_input = true,
                         .respond = respond_without_taps};
}

static LaneDevice widen(void *self, Circuit *wide)
{
    return lane_network_create(wide, self, parts_of);
}

/* The longest that a wave can be inside. */
static double memory_of(const Network *network, const NetworkModel *model)
{
    double delay = network->delay ? network->delay->delay[network->delay->slowest] : 0.0;
    return network->taps ? tap_filter_memory(model->tap_count, model->period)
                         : delay + network->transit.duration;
}

/* Each pole turns the phase by at most half a turn across the band. */
static Transit transit_of(const Poles *poles, double top)
{
    double fastest = 0.0, ringing = 0.0;
    for (size_t k = 0; k < poles->order; k++) {
        fastest = larger(fastest, smaller(cimag(poles->at[k]), 2.0 * M_PI * top));
        ringing += cimag(poles->at[k]) != 0.0;
    }
    return fastest > 0.0 ? (Transit){M_PI / fastest, 2.0 * ringing * M_PI / fastest} : (Transit){};
}

/* A port with nothing but a resistor of its own impedance sends no wave in. If nothing reads its voltage
 * either, it has no effect, and most of a large file's ports are like that. */
static bool is_idle(Builder *builder, const Primitive *primitive, size_t port, double ohms)
{
    if (builder->analysis->kind != ANALYSIS_TRANSIENT)
        return false;
    if (!builder->meetings)
        builder->meetings = survey_nodes(builder->netlist, builder->arena);
    Node plus = primitive->nodes[2 * port], minus = primitive->nodes[2 * port + 1];
    const Primitive *resistor = builder->meetings[plus].resistor;
    return builder->meetings[plus].uses == 2 && resistor &&
           resistor->nodes[resistor->nodes[0] == plus] == minus &&
           resistor->value * primitive->multiplier == ohms * resistor->multiplier;
}

static void choose_ports(Network *network, Builder *builder, const Primitive *primitive)
{
    size_t count = network->fit->model.ports, *ports = NEW_ARRAY(builder->arena, size_t, count);
    double *ohms = NEW_ARRAY(builder->arena, double, count);
    for (size_t k = 0; k < count; k++)
        if (!is_idle(builder, primitive, k, network->fit->ohms[k]) || (network->n == 0 && k + 1 == count)) {
            ohms[network->n] = network->fit->ohms[k];
            ports[network->n++] = k;
        }
    network->ports = ports;
    network->ohms = ohms;
}

/* Where one of the network's entries is in the model. */
static size_t model_entry(const Network *network, size_t entry)
{
    return network->ports[entry / network->n] * network->fit->model.ports +
           network->ports[entry % network->n];
}

static double to_volts(const Network *network, size_t entry)
{
    return sqrt(network->ohms[entry / network->n] / network->ohms[entry % network->n]);
}

/* The distinct delays, rising, after a first of 0. */
static Numbers distinct_delays(Arena *arena, const Network *network)
{
    Numbers delays = {};
    for (double next = 0.0; isfinite(next);) {
        PUSH(arena, &delays, next);
        next = INFINITY;
        for (size_t entry = 0; entry < network->n * network->n; entry++) {
            double delay = network->fit->model.delay[model_entry(network, entry)];
            next = delay > LAST(delays) ? smaller(next, delay) : next;
        }
    }
    return delays;
}

static void add_poles(Network *network, const Circuit *circuit)
{
    Arena *arena = circuit->arena;
    const NetworkModel *model = &network->fit->model;
    size_t n = network->n, order = model->rational.poles.order;
    Numbers delays = distinct_delays(arena, network);
    Rational *rational = NEW(arena, Rational);
    *rational = rational_create(arena, delays.count * n, n, &model->rational.poles);
    for (size_t entry = 0; entry < n * n; entry++) {
        size_t place = entry, from = model_entry(network, entry);
        double scale = to_volts(network, entry);
        for (size_t group = 0; delays.items[group] < model->delay[from]; group++)
            place += n * n;
        rational->direct[place] = scale * model->rational.direct[from];
        for (size_t k = 0; k < order; k++)
            rational->residues[place * order + k] = scale * model->rational.residues[from * order + k];
    }
    network->poles = convolver_create(circuit, rational, 1);
    network->poles->damps = true; /* driven by a current, a network can ring as an inductor does */
    network->delay =
        delays.count > 1 ? delay_create(arena, delays.count - 1, n, n, delays.items + 1) : nullptr;
    network->outputs = arena_vector(arena, delays.count * n);
}

/* The context keeps them, under the fit and the ports. */
static const Taps *shared_taps(const Network *network, const Builder *builder)
{
    Arena scratch = {};
    const NetworkModel *model = &network->fit->model;
    size_t n = network->n, count = model->tap_count, *key = NEW_ARRAY(&scratch, size_t, n + 1);
    memcpy(key, network->ports, n * sizeof *key);
    key[n] = (uintptr_t)model->taps;
    const Taps *shared = context_recall(builder->context, "taps", key, (n + 1) * sizeof *key);
    if (!shared) {
        double *taps = NEW_ARRAY(&scratch, double, n * n * count);
        for (size_t entry = 0; entry < n * n; entry++) {
            const double *from = model->taps + model_entry(network, entry) * count;
            double scale = to_volts(network, entry);
            for (size_t k = 0; k < count; k++)
                taps[entry * count + k] = scale * from[k];
        }
        shared =
            taps_create(&builder->context->arena, builder->circuit->kernels, n, taps, count, model->period);
        context_remember(builder->context, "taps", key, (n + 1) * sizeof *key, shared);
    }
    arena_free(&scratch);
    return shared;
}

static void add_ports(Network *network, Builder *builder, const Primitive *primitive)
{
    Circuit *circuit = builder->circuit;
    size_t n = network->n;
    network->terminals = NEW_ARRAY(builder->arena, Variable, 3 * n);
    network->currents = (Variable)circuit->variables.count;
    for (size_t k = 0; k < 2 * n; k++) {
        network->terminals[k] = builder_terminal(builder, primitive, 2 * network->ports[k / 2] + k % 2);
        circuit_variable(circuit, network->terminals[k])->watched = true;
    }
    for (size_t k = 0; k < n; k++) {
        Variable current = network->terminals[2 * n + k] =
            circuit_add_variable(circuit, VARIABLE_CURRENT, primitive->name, primitive->where);
        Variable plus = network->terminals[2 * k], minus = network->terminals[2 * k + 1];
        stamp_transfer(&circuit->conductance, plus, minus, current, 0, primitive->multiplier);
        stamp_transfer(&circuit->conductance, current, 0, plus, minus, 1.0);
        stamp(&circuit->conductance, current, current, -network->ohms[k]);
    }
}

static bool build_network(Builder *builder, const Primitive *primitive)
{
    static const DeviceHooks hooks = {.start = start,
                                      .stamp_step = stamp_step,
                                      .look_ahead = look_ahead,
                                      .load = load,
                                      .respond = respond,
                                      .review = review,
                                      .accept = accept,
                                      .leap = leap,
                                      .imitate = imitate,
                                      .reveal = reveal,
                                      .disturb = disturb,
                                      .widen = widen};
    Circuit *circuit = builder->circuit;
    const NetworkSpec *spec = primitive->model;
    const Analysis *analysis = builder->analysis;
    const NetworkFit *fit = network_model(builder->context, spec, analysis->step);
    if (!fit)
        return false;
    const NetworkModel *model = &fit->model;
    if (analysis->kind == ANALYSIS_TRANSIENT && model->tap_count > 0 &&
        analysis->stop > MOST_PERIODS * model->period)
        return report_error(circuit->diagnostics, primitive->where,
                            "%s is sampled every %.3g s, which is too fine for a run of %g s",
                            primitive->name, model->period, analysis->stop);
    double top = spec->frequency[spec->count - 1];
    if (analysis->kind == ANALYSIS_AC && analysis->stop > top * (1.0 + 1e-9))
        report_warning(circuit->diagnostics, primitive->where,
                       "the data of %s ends at %g Hz, so above that its response is a guess", primitive->name,
                       top);
    Network *network = NEW(builder->arena, Network);
    *network = (Network){.fit = fit, .transit = transit_of(&model->rational.poles, top)};
    choose_ports(network, builder, primitive);
    network->known = arena_vector(builder->arena, network->n);
    network->watch = edge_watch_create(circuit, network->n, 1, top, primitive->name, primitive->where);
    network->watch.has_warned |=
        builder->analysis->sufficient_band > 0.0 && top >= builder->analysis->sufficient_band;
    add_ports(network, builder, primitive);
    add_poles(network, circuit);
    if (model->tap_count > 0)
        network->taps = tap_filter_create(builder->arena, shared_taps(network, builder), 1);
    circuit->memory = larger(circuit->memory, memory_of(network, model));
    if (network->taps) /* whose blocks must keep their places */
        circuit->grain = larger(circuit->grain, memory_of(network, model));
    stamp_response(network, nullptr, &circuit->static_conductance);
    circuit_add_device(circuit, (Device){.hooks = &hooks, .self = network});
    return true;
}

static void order_model(Builder *builder, const Primitive *primitive, Orders *orders)
{
    network_model_order(orders, primitive->model, builder->analysis->step);
}

const DeviceKind network_device = {.order = order_model, .build = build_network};
