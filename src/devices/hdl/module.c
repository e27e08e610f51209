/* An instance of a module in Verilog-AMS or VHDL-AMS. */
#include "devices/hdl/machine.h"

#include "base/maths.h"
#include "base/strings.h"
#include "devices/behaviour/chatter.h"
#include "devices/behaviour/wariness.h"
#include "devices/common/builder.h"
#include "devices/hdl/operators.h"

/* A move is never cut if no flow grows by so many amperes, or if it is of fewer volts than this. */
constexpr double FREE_GROWTH = 0.1;
constexpr double FREE_MOVE = 0.02;

/* Two solutions at rest differ by less. */
constexpr double SAME_SHARE = 1e-7;

/* The solver gives each unknown a least conductance. A free quantity, which may be a rate of 1e9, keeps only
 * this much of it. */
constexpr double FREE_SHUNT = 1e-18;

/* A run has stalled after MOST_SHORT_STEPS in a row, each on the lowest rungs or below this share of the
 * whole. */
constexpr double SHORT_SHARE = 1e-9;

enum { MOST_DELTAS = 1000, MOST_SHORT_STEPS = 100'000, HIGHEST_SHORT_RUNG = 3 };

typedef struct {
    Machine machine;
    const Primitive *primitive;
    Variable *terminals;             /* [width] */
    double *charged_at;              /* [width]: where the next two were found */
    double *charges, *capacitances;  /* [width], [width][width] */
    double *flows, *slopes, *before; /* work space, of the same sizes */
    double *settled;                 /* [discrete register] */
    Step step;                       /* the last that was tried */
    Location invalid;                /* why the last evaluation had no value */
    Chatter chatter;
    size_t short_steps;
    bool is_moving, has_charges, has_settled, has_rested;
} Module;

static void gather(Module *self, const double *x)
{
    for (size_t k = 0; k < self->machine.width; k++)
        self->machine.x[k] = x[self->terminals[k]];
}

static void run(Module *self, bool has_slopes, bool is_between)
{
    Machine *machine = &self->machine;
    machine->step = self->is_moving ? &self->step : nullptr;
    machine->has_slopes = has_slopes || machine->program->has_partials;
    machine->is_between = is_between;
    machine_run(machine);
}

/* Returns whether all the values are finite. values: [width], slopes: [width][width], out. */
static bool read_rows(const Module *self, bool of_charge, double *values, double *slopes)
{
    const Machine *machine = &self->machine;
    size_t width = machine->width, own = machine->program->unknowns.count;
    bool is_finite = !machine->fault;
    for (size_t row = 0; row < width; row++) {
        const Unknown *unknown = row < own ? &machine->program->unknowns.items[row] : nullptr;
        Register source = !unknown ? REGISTER_ZERO : of_charge ? unknown->charge : unknown->flow;
        bool is_operator = !unknown && !of_charge;
        double scale = unknown && unknown->kind <= UNKNOWN_NODE ? self->primitive->multiplier : 1.0;
        const double *from = is_operator               ? machine->own_slopes + row * width
                             : machine->varies[source] ? machine_slopes(machine, source)
                                                       : nullptr;
        values[row] = scale * (is_operator ? machine->own_flows[row] : machine->values[source]);
        is_finite &= isfinite(values[row]) != 0;
        for (size_t k = 0; k < width; k++)
            slopes[row * width + k] = from ? scale * from[k] : 0.0;
        if (unknown && unknown->kind == UNKNOWN_FREE && !of_charge) {
            values[row] += (FREE_SHUNT - LEAST_CONDUCTANCE) * machine->x[row];
            slopes[row * width + row] += FREE_SHUNT - LEAST_CONDUCTANCE;
        }
    }
    return is_finite;
}

static Location origin_of_failure(const Module *self)
{
    const Machine *machine = &self->machine;
    FOR_EACH (const Unknown, unknown, machine->program->unknowns) {
        Register source = isfinite(machine->values[unknown->flow]) ? unknown->charge : unknown->flow;
        if (!isfinite(machine->values[source]) && machine->origins[source])
            return *machine->origins[source];
    }
    return machine->undecided ? *machine->undecided : self->primitive->where;
}

static void solve_at(Module *self, const double *x, double *flows, double *slopes)
{
    Machine *machine = &self->machine;
    gather(self, x);
    memcpy(self->charged_at, machine->x, machine->width * sizeof(double));
    self->has_charges = true;
    for (int attempt = 0; attempt < 2; attempt++) {
        run(self, true, false);
        if ((attempt > 0 || !machine->undecided) && read_rows(self, false, flows, slopes) &&
            (!machine->program->has_charge || read_rows(self, true, self->charges, self->capacitances))) {
            self->invalid = NOWHERE;
            return;
        }
        for (size_t k = 1; k < machine->width; k++)
            machine->x[k] += NUDGE_VOLTS * (double)(machine->width - k);
    }
    bool was_finite = true;
    for (size_t k = 0; k < machine->width; k++) {
        was_finite &= isfinite(machine->x[k]) != 0;
        flows[k] = NAN;
    }
    self->invalid = was_finite ? origin_of_failure(self) : self->invalid;
}

static double evaluate(void *pointer, const Step *step, double *current, double *slope)
{
    Module *self = pointer;
    self->step = *step;
    self->is_moving = step->alpha != 0.0;
    /* The search for the operating point has no solution apart from its trial. */
    self->machine.is_small_signal = self->machine.analysis->kind == ANALYSIS_AC && step->previous != step->x;
    solve_at(self, step->x, current, slope);
    /* The last resort of that search is to raise the sources from zero, where many a model has no value. */
    if (self->invalid.file && step->previous == step->x &&
        largest_magnitude(self->charged_at, self->machine.width) == 0.0) {
        self->machine.is_lenient = true;
        solve_at(self, step->x, current, slope);
    }
    return INFINITY;
}

static double charge(void *pointer, const double *x, double *charges, double *capacitances)
{
    Module *self = pointer;
    size_t width = self->machine.width;
    for (size_t k = 0; k < width; k++)
        self->has_charges &= self->charged_at[k] == x[self->terminals[k]];
    if (!self->has_charges)
        solve_at(self, x, self->flows, self->slopes);
    memcpy(charges, self->charges, width * sizeof(double));
    memcpy(capacitances, self->capacitances, width * width * sizeof(double));
    return INFINITY;
}

static bool grows_gently(const Module *self, const double *move, double share)
{
    size_t width = self->machine.width;
    for (size_t row = 1; row < width; row++) {
        double end_slope = 0.0;
        for (size_t k = 0; k < width; k++)
            end_slope += self->slopes[row * width + k] * share * move[k];
        if (fabs(self->flows[row]) > 2.0 * fabs(self->before[row]) + FREE_GROWTH &&
            fabs(end_slope) > STEEPEST_END * fabs(self->flows[row] - self->before[row]))
            return false;
    }
    return true;
}

/* Holds back an exponential, from which Newton would return only slowly, and a move to where there is no
 * value. */
static double limit(void *pointer, const double *x, const double *move)
{
    Module *self = pointer;
    Machine *machine = &self->machine;
    if (largest_magnitude(move, machine->width) < FREE_MOVE)
        return 1.0;
    gather(self, x);
    run(self, false, false);
    double share = 1.0;
    for (int halvings = read_rows(self, false, self->before, self->slopes) ? 0 : MOST_HALVINGS;
         halvings < MOST_HALVINGS; halvings++, share *= 0.5) {
        for (size_t k = 0; k < machine->width; k++)
            machine->x[k] = x[self->terminals[k]] + share * move[k];
        run(self, true, false);
        if (read_rows(self, false, self->flows, self->slopes) && grows_gently(self, move, share))
            return share;
    }
    return 1.0;
}

/* Runs until nothing more happens at this time. Returns whether anything did. */
static bool carry_out_events(Module *self, const double *x)
{
    Machine *machine = &self->machine;
    gather(self, x);
    memcpy(machine->accepted, machine->x, machine->width * sizeof(double));
    bool any = signals_update(machine);
    for (int delta = 0; delta < MOST_DELTAS; delta++) {
        run(self, false, true);
        FOR_EACH (const Register, kept, machine->program->kept)
            machine->committed[*kept] = machine->values[*kept];
        if ((!signals_update(machine) && !machine->has_acted) || machine->fault)
            return any;
        any = true;
    }
    machine_fail(machine, self->primitive->where, "its logic keeps changing with no delay");
    return true;
}

static void reset(Machine *machine)
{
    const HdlProgram *program = machine->program;
    AnalysisKind kind = machine->analysis->kind;
    memcpy(machine->committed, program->initial.items, program->initial.count * sizeof(double));
    machine->committed[kind == ANALYSIS_TRANSIENT ? REGISTER_IN_TRANSIENT
                       : kind == ANALYSIS_AC      ? REGISTER_IN_AC
                                                  : REGISTER_IN_DC] = 1.0;
    for (size_t k = 0; k < program->signals.count; k++)
        machine->queues[k].first = machine->queues[k].points.count = 0;
    for (Memory *memory = machine->memories; memory < machine->memories + program->operators.count;
         memory++) {
        memory->has_begun = false;
        memory->previous = 0.0;
        memory->due = HDL_NEVER;
    }
}

/* After the program has been tried at a solution. */
static void refuse_undecided(Machine *machine)
{
    if (machine->undecided)
        machine_fail(machine, *machine->undecided, NO_VALUE);
}

/* Whether only the least conductance keeps an integrator's equation from running away. */
static bool lacks_rest(const Module *self, size_t row)
{
    const Machine *machine = &self->machine;
    size_t width = machine->width;
    const Unknown *unknown = &machine->program->unknowns.items[row];
    double size = 0.0;
    for (size_t k = 0; k < width; k++)
        size += k == row ? 0.0 : fabs(self->slopes[row * width + k] * machine->x[k]);
    return unknown->kind != UNKNOWN_PORT && fabs(machine->x[row]) > LARGEST_INTEGRAL &&
           largest_magnitude(self->capacitances + row * width, width) > 0.0 &&
           fabs(machine->values[unknown->flow]) > 0.5 * size;
}

static void check_rest(Module *self, const double *x)
{
    Machine *machine = &self->machine;
    machine->is_lenient = false;
    solve_at(self, x, self->flows, self->slopes);
    if (self->invalid.file)
        machine_fail(machine, self->invalid, NO_VALUE);
    refuse_undecided(machine);
    for (size_t row = 1; row < machine->program->unknowns.count; row++)
        if (lacks_rest(self, row))
            machine_fail(machine, self->primitive->where,
                         arena_format(machine->circuit->arena,
                                      "'%s' has no state of rest: give it an initial condition",
                                      machine->program->unknowns.items[row].name));
}

/* A trial leaves no trace, so each starts from the beginning. Only a sweep goes on from its last point. The
 * first call comes before anything is solved. */
static bool settle(void *pointer, double *x)
{
    Module *self = pointer;
    Machine *machine = &self->machine;
    const Registers *discrete = &machine->program->discrete;
    if (!self->has_rested || machine->analysis->kind != ANALYSIS_DC)
        reset(machine);
    self->is_moving = self->has_charges = false;
    machine->is_silent = !self->has_settled;
    carry_out_events(self, x);
    bool changed = machine->fault != nullptr;
    for (size_t k = 0; k < discrete->count; k++) {
        double value = machine->committed[discrete->items[k]];
        changed |= fabs(value - self->settled[k]) > SAME_SHARE * fabs(value);
        self->settled[k] = value;
    }
    if (self->has_settled && !changed) {
        check_rest(self, x);
        changed = machine->fault != nullptr;
        self->has_rested = true;
    }
    self->has_settled = true;
    return changed;
}

static void start(void *pointer, const double *x, bool)
{
    Module *self = pointer;
    reset(&self->machine);
    self->is_moving = self->has_charges = self->machine.is_silent = false;
    carry_out_events(self, x);
}

/* Nothing tells what a model that reads the time may do inside a step, so none is longer than the print step.
 */
static double look_ahead(void *pointer, const Step *step)
{
    const Machine *machine = &((Module *)pointer)->machine;
    double error =
        machine->program->reads_time ? print_step_error(step->length / machine->analysis->step) : 0.0;
    for (size_t k = 0; k < machine->program->operators.count; k++)
        error = larger(error, operator_look_ahead(machine, k, step));
    return error;
}

static double review(void *pointer, const Step *step)
{
    Module *self = pointer;
    evaluate(self, step, self->flows, self->slopes);
    if (step->length <= step->resolution)
        refuse_undecided(&self->machine);
    double error = self->machine.undecided ? 2.0 : 0.0;
    for (size_t k = 0; k < self->machine.program->operators.count; k++)
        error = larger(error, operator_review(&self->machine, k, step));
    return error;
}

/* The derivative of a derivative of a source can be all ringing and rounding, which keep the steps short. */
static void watch_for_stall(Module *self, const Step *step)
{
    Machine *machine = &self->machine;
    bool is_short = step->rung <= HIGHEST_SHORT_RUNG || step->length < SHORT_SHARE * machine->analysis->stop;
    self->short_steps = is_short && machine->program->differentiates ? self->short_steps + 1 : 0;
    if (self->short_steps > MOST_SHORT_STEPS)
        machine_fail(machine, self->primitive->where,
                     "the steps stay too short to go on; if it differentiates an input twice, use a filter "
                     "with two poles");
}

static void accept(void *pointer, const Step *step)
{
    Module *self = pointer;
    if (carry_out_events(self, step->x))
        chatter_note(&self->chatter, step, 0.0);
    watch_for_stall(self, step);
    if (chatter_is_endless(&self->chatter))
        machine_fail(&self->machine, self->primitive->where, "its events follow each other without end");
}

static void respond(void *pointer, double complex s, ComplexStamps *stamps)
{
    const Module *self = pointer;
    for (size_t k = 0; k < self->machine.program->operators.count; k++)
        if (self->machine.memories[k].slot)
            dynamic_respond(&self->machine, k, self->terminals, s, stamps);
}

static bool confess(void *pointer, Variable, const char *)
{
    const Module *self = pointer;
    const Machine *machine = &self->machine;
    Diagnostics *diagnostics = machine->circuit->diagnostics;
    const char *cause = machine->fault ? machine->fault : NO_VALUE;
    Location where = machine->fault ? machine->fault_place : self->invalid;
    return (machine->fault || where.file) &&
           !report_error(diagnostics, where, "%s %s at time %.6g s: %s", machine->name,
                         same(cause, NO_VALUE) ? "has no value" : "stops", machine_time(machine), cause);
}

/* A fault shows only in the equation of an unknown, so there is always one. */
static Variable *make_terminals(Builder *builder, const Primitive *primitive, Machine *machine)
{
    const HdlProgram *program = machine->program;
    Circuit *circuit = builder->circuit;
    ARRAY(Variable) terminals = {};
    size_t node = 0;
    bool has_unknown = false;
    FOR_EACH (const Unknown, unknown, program->unknowns) {
        Variable variable =
            unknown->kind <= UNKNOWN_NODE
                ? builder_terminal(builder, primitive, node++)
                : circuit_add_variable(circuit, VARIABLE_CURRENT, primitive->name, primitive->where);
        circuit_variable(circuit, variable)->watched |=
            unknown->kind == UNKNOWN_FREE || (variable && circuit_is_known(circuit, variable));
        has_unknown |= !circuit_is_known(circuit, variable);
        PUSH(builder->arena, &terminals, variable);
    }
    for (size_t k = 0; k <= program->operators.count; k++) {
        if (k < program->operators.count
                ? !dynamic_needs_unknown(&program->operators.items[k], builder->analysis->kind)
                : has_unknown)
            continue;
        machine->memories[k].slot = terminals.count;
        PUSH(builder->arena, &terminals,
             circuit_add_variable(circuit, VARIABLE_CURRENT, primitive->name, primitive->where));
    }
    machine->width = terminals.count;
    return terminals.items;
}

static void allocate(Arena *arena, Module *self)
{
    Machine *machine = &self->machine;
    const HdlProgram *program = machine->program;
    size_t width = machine->width, registers = program->initial.count;
    double **vectors[] = {&machine->x,    &machine->own_flows, &machine->sum, &self->charged_at,
                          &self->charges, &self->flows,        &self->before, &machine->accepted};
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = arena_vector(arena, width);
    machine->own_slopes = arena_vector(arena, width * width);
    self->capacitances = arena_vector(arena, width * width);
    self->slopes = arena_vector(arena, width * width);
    self->settled = arena_vector(arena, program->discrete.count + 1);
    machine->values = arena_vector(arena, registers);
    machine->committed = arena_vector(arena, registers);
    machine->slopes = arena_vector(arena, registers * width);
    machine->varies = NEW_ARRAY(arena, bool, registers);
    machine->origins = NEW_ARRAY(arena, const Location *, registers);
    machine->queues = NEW_ARRAY(arena, Track, program->signals.count + 1);
    machine->inputs = arena_vector(arena, program->most_inputs + 1);
    machine->gradient = arena_vector(arena, program->most_inputs + 1);
    for (size_t k = 0; k < program->operators.count; k++) {
        Memory *memory = &machine->memories[k];
        memory->states = NEW_ARRAY(arena, double, program->operators.items[k].order + 1);
        memory->trial = NEW_ARRAY(arena, double, program->operators.items[k].order + 1);
        memory->rest_slopes = memory->slot ? arena_vector(arena, width) : nullptr;
    }
}

static bool build(Builder *builder, const Primitive *primitive)
{
    const HdlProgram *program = primitive->model;
    Arena *arena = builder->arena;
    Circuit *circuit = builder->circuit;
    Module *self = NEW(arena, Module);
    self->primitive = primitive;
    self->machine = (Machine){program,
                              builder->analysis,
                              circuit,
                              primitive->name,
                              .memories = NEW_ARRAY(arena, Memory, program->operators.count + 1),
                              .tape = {arena}};
    self->terminals = make_terminals(builder, primitive, &self->machine);
    if (self->machine.width > 2 * HDL_MOST_UNKNOWNS)
        return report_error(circuit->diagnostics, primitive->where, "%s has more than %d filters and delays",
                            primitive->name, HDL_MOST_UNKNOWNS);
    allocate(arena, self);
    reset(&self->machine);
    if (program->reads_time || program->has_timers)
        circuit->repeats_after = larger(circuit->repeats_after, builder->analysis->stop);
    circuit->starts_displaced |= program->knows_rest;
    DeviceHooks *hooks = NEW(arena, DeviceHooks);
    *hooks = (DeviceHooks){.settle = settle,
                           .start = start,
                           .look_ahead = look_ahead,
                           .evaluate = evaluate,
                           .charge = program->has_charge ? charge : nullptr,
                           .limit = limit,
                           .respond = builder->analysis->kind == ANALYSIS_AC ? respond : nullptr,
                           .review = review,
                           .accept = accept,
                           .confess = confess};
    circuit_add_device(circuit, (Device){hooks, self, self->terminals, self->machine.width});
    return true;
}

const DeviceKind module_device = {.build = build};
