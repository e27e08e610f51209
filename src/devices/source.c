/* Independent sources. Each one's value is a known variable, which the matrices couple to the circuit. */
#include "devices/common/builder.h"

#include "base/maths.h"
#include "solver/strides.h"

typedef struct {
    Variable level;
    StimulusCursor cursor; /* at the start of the step */
    double per_swing;
    const Circuit *circuit;
    double jump, leap_time; /* what the last leap would have added to its value at once */
} Source;

static double look_ahead(void *self, const Step *step)
{
    Source *source = self;
    Point start = {step->start, stimulus_value(&source->cursor, step->start)};
    StimulusCursor ahead = source->cursor;
    Point end = {step->time, stimulus_value(&ahead, step->time)};
    step->x[source->level] = end.y;
    if (step->time < source->leap_time + source->circuit->memory) {
        double along = (step->time - source->leap_time) / source->circuit->memory;
        step->x[source->level] -= source->jump * (1.0 - along * along * (3.0 - 2.0 * along));
    }
    return stimulus_stray(&source->cursor, start, end) * source->per_swing / step->tolerance;
}

/* A run in strides and its scout may take turns with one circuit. */
static double look_from_anywhere(void *self, const Step *step)
{
    Source *source = self;
    if (step->start < source->cursor.from.x)
        source->cursor = stimulus_start(source->cursor.stimulus);
    return look_ahead(self, step);
}

/* It joins its new course smoothly, since a jump would ring for longer than any signal does. */
static void leap(void *self, Leap leap)
{
    Source *source = self;
    double before = stimulus_value(&source->cursor, leap.from);
    stimulus_skip(&source->cursor, leap.to);
    source->jump = stimulus_value(&source->cursor, leap.to) - before;
    source->leap_time = leap.to;
}

/* Which axis of a sweep at rest sets it, or nullptr. */
static const AnalysisAxis *sweeping_axis(const Analysis *analysis, const Primitive *source)
{
    for (const AnalysisAxis *axis = analysis->axes;
         analysis->kind == ANALYSIS_DC && axis < analysis->axes + 2; axis++)
        if (axis->values.count > 0 && axis->source == source->index)
            return axis;
    return nullptr;
}

/* Constants of one value share a variable, so whatever an analysis moves needs its own. */
static Variable add_level(Builder *builder, const Primitive *source, const Stimulus *stimulus,
                          const AnalysisAxis *axis)
{
    Circuit *circuit = builder->circuit;
    const Stimulus *own = source->model;
    bool is_excited = builder->analysis->kind == ANALYSIS_AC && (own->ac_magnitude != 0.0 || own->port > 0);
    if (stimulus->kind == STIMULUS_CONSTANT && !is_excited && !axis)
        return builder_constant(builder, stimulus->dc);
    Variable level = circuit_add_variable(circuit, VARIABLE_DRIVEN, source->name, source->where);
    if (axis)
        circuit->swept[axis - builder->analysis->axes] = level;
    if (is_excited)
        PUSH(builder->arena, &circuit->excitations,
             (Excitation){level, own->ac_magnitude * cexp(I * own->ac_degrees * M_PI / 180.0), own->port});
    return level;
}

/* A source from a node to ground makes that node known, unless its current is wanted. */
static Node assign_source(Builder *builder, const Primitive *source)
{
    const Stimulus *stimulus = source->model;
    const AnalysisAxis *axis = sweeping_axis(builder->analysis, source);
    if (builder->analysis->kind != ANALYSIS_TRANSIENT)
        stimulus =
            stimulus_constant(builder->arena, axis ? progression_value(&axis->values, 0) : stimulus->dc);
    StimulusCursor cursor = stimulus_start(stimulus);
    Variable level = add_level(builder, source, stimulus, axis);
    circuit_variable(builder->circuit, level)->value = stimulus_value(&cursor, 0.0);
    builder->level_of[source->index] = level;
    if (source->kind == PRIMITIVE_CURRENT_SOURCE)
        return GROUND;
    Node node = source->nodes[0];
    bool is_grounded = source->nodes[1] == GROUND;
    if (is_grounded && !axis)
        builder->stimulus_of[node] = stimulus;
    if (is_grounded && !source->current_is_read) {
        builder->variable_of[node] = level;
        return node;
    }
    builder->branch_of[source->index] =
        circuit_add_variable(builder->circuit, VARIABLE_CURRENT, source->name, source->where);
    return GROUND;
}

static bool build_source(Builder *builder, const Primitive *source)
{
    Stamps *conductance = &builder->circuit->conductance;
    Variable level = builder->level_of[source->index], branch = builder->branch_of[source->index];
    if (source->kind == PRIMITIVE_CURRENT_SOURCE) {
        stamp_transfer(conductance, builder_terminal(builder, source, 0),
                       builder_terminal(builder, source, 1), level, 0, source->multiplier);
    } else if (branch) {
        stamp_voltage_branch(builder, source);
        stamp(conductance, branch, level, -1.0);
    }
    return true;
}

/* Strides need them all beforehand, and gain nothing where they are many or an edge is all but a jump. */
static bool list_corners(Builder *builder, const Stimulus *stimulus)
{
    enum { MOST_CORNERS = 1 << 18 };
    constexpr double SHORTEST_EDGE = 1e-2; /* in print steps */
    Circuit *circuit = builder->circuit;
    if (stimulus->kind > STIMULUS_BITS || circuit->variables.count < LEAST_STRIDING_VARIABLES)
        return false;
    StimulusCursor cursor = stimulus_start(stimulus);
    while (stimulus_next_edge(&cursor, builder->analysis->stop)) {
        if (circuit->corners.count >= MOST_CORNERS ||
            cursor.to.x - cursor.from.x < SHORTEST_EDGE * builder->analysis->step)
            return false;
        PUSH(builder->arena, &circuit->corners, cursor.from.x);
        PUSH(builder->arena, &circuit->corners, cursor.to.x);
    }
    return true;
}

/* A source that feeds only logic inputs is not watched. Those find its crossings for themselves, so its edges
 * cost no steps. */
static void add_driver(Builder *builder, const Primitive *source)
{
    static const DeviceHooks hooks = {.look_ahead = look_ahead, .leap = leap, .is_blind = true},
                             straight = {.look_ahead = look_from_anywhere,
                                         .leap = leap,
                                         .is_blind = true,
                                         .runs_straight = true};
    Circuit *circuit = builder->circuit;
    Variable level = builder->level_of[source->index];
    const VariableInfo *info = circuit_variable(circuit, level);
    circuit->repeats_after = larger(circuit->repeats_after, stimulus_repeats_after(source->model));
    double swing = stimulus_swing(source->model), period = stimulus_period(source->model);
    if (isfinite(period))
        PUSH(builder->arena, &circuit->beats,
             (Beat){period, ((const Stimulus *)source->model)->kind == STIMULUS_BITS});
    if (info->kind != VARIABLE_DRIVEN || !info->watched || swing == 0.0)
        return;
    Source *device = NEW(builder->arena, Source);
    *device = (Source){level, stimulus_start(source->model), 1.0 / swing, circuit, .leap_time = -INFINITY};
    circuit_add_device(circuit, (Device){.hooks = list_corners(builder, source->model) ? &straight : &hooks,
                                         .self = device});
    if (source->kind == PRIMITIVE_VOLTAGE_SOURCE)
        circuit->stimulus_swing = larger(circuit->stimulus_swing, swing);
}

static void add_current(Builder *builder, const Primitive *source, double weight, Probe *probe)
{
    probe_add_term(builder, probe, builder->level_of[source->index], weight);
}

const DeviceKind source_device = {
    .assign = assign_source, .build = build_source, .add_current = add_current, .complete = add_driver};
