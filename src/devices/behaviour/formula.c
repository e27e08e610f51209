/* A current or a charge that is an expression of voltages and time. */
#include "devices/behaviour/path.h"

#include "base/maths.h"
#include "devices/behaviour/chatter.h"
#include "devices/behaviour/wariness.h"
#include "netlist/flat/behaviour.h"
#include "parse/expr/course.h"

/* As NUDGE_VOLTS. */
constexpr double NUDGE_SECONDS = 1e-21;

/* The solver judges what shows at the ends of a step. The bound on what lies between is wider than the truth,
 * and is allowed this many tolerances. */
constexpr double STRAY_ALLOWANCE = 4.0;
constexpr double LARGEST_ERROR = 1e3;

/* In least swings: a move that adds no more to the value is never cut. */
constexpr double FREE_GROWTH = 100.0;

typedef struct {
    Path path;
    const BehaviourSpec *spec;
    Tape tape;
    double *inputs, *earlier, *gradient; /* by slot: work space */
    double time;                         /* of the last evaluation */
    double lowest, highest;              /* of the values so far */
    const char *failure;                 /* why the last evaluation had no value, even to the side */
    double error;                        /* of the last step that was reviewed */
    Chatter chatter;
    bool has_settled, has_warned;
    bool warns_at_rest; /* a transient does so in start(), once for each attempt */
} Behaviour;

static void gather(const Behaviour *self, const double *x, double time, double *inputs)
{
    for (size_t k = 0; k < self->spec->inputs.count; k++) {
        const BehaviourInput *input = &self->spec->inputs.items[k];
        inputs[k] = input->is_time ? time : input->weight * path_input(&self->path, x, k);
    }
}

/* At self->inputs. The gradient is by the voltage of each input. */
static const char *differentiate(Behaviour *self, double *value)
{
    const BehaviourSpec *spec = self->spec;
    const char *failure = expression_gradient(&spec->expression, &self->tape, self->inputs,
                                              spec->inputs.count, value, self->gradient);
    *value = failure ? NAN : *value;
    for (size_t k = 0; k < spec->inputs.count; k++) {
        const BehaviourInput *input = &spec->inputs.items[k];
        self->gradient[k] = input->is_time ? 0.0 : input->weight * self->gradient[k];
        failure = failure || isfinite(self->gradient[k]) ? failure : "the slope is not a finite number";
    }
    return failure;
}

/* NaN if there is none. */
static double value_and_gradient(Behaviour *self)
{
    double value = 0.0, beside = 0.0;
    self->failure = differentiate(self, &value);
    if (!self->failure)
        return value;
    for (size_t k = 0; k < self->spec->inputs.count; k++)
        self->inputs[k] += self->spec->inputs.items[k].is_time ? NUDGE_SECONDS + 1e-15 * self->inputs[k]
                                                               : NUDGE_VOLTS * (double)(k + 1);
    self->failure = differentiate(self, &beside);
    return self->failure ? NAN : isnan(value) ? beside : value;
}

static double charge(void *pointer, const double *x, double *values, double *slopes)
{
    Behaviour *self = pointer;
    gather(self, x, self->time, self->inputs);
    double value = value_and_gradient(self);
    path_write(&self->path, chatter_is_endless(&self->chatter) ? NAN : value, self->gradient, values, slopes);
    return path_rounding(&self->path, x);
}

static double evaluate(void *self, const Step *step, double *current, double *slope)
{
    ((Behaviour *)self)->time = step->time;
    return charge(self, step->x, current, slope);
}

/* Holds back an exponential, from which Newton would return only slowly. A jump is not held back. */
static double limit(void *pointer, const double *x, const double *move)
{
    Behaviour *self = pointer;
    const BehaviourSpec *spec = self->spec;
    double value = 0.0, moved = 0.0, share = 1.0;
    gather(self, x, self->time, self->earlier);
    if (expression_value(&spec->expression, self->earlier, &value))
        return share;
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, share *= 0.5) {
        double end_slope = 0.0;
        for (size_t k = 0; k < spec->inputs.count; k++)
            self->inputs[k] =
                self->earlier[k] + share * spec->inputs.items[k].weight * path_input_move(move, k);
        differentiate(self, &moved);
        for (size_t k = 0; k < spec->inputs.count; k++)
            end_slope += self->gradient[k] * share * path_input_move(move, k);
        if (isfinite(moved) && !(fabs(moved) > fabs(value) + FREE_GROWTH * spec->least_swing &&
                                 fabs(end_slope) > STEEPEST_END * fabs(moved - value)))
            return share;
    }
    return 1.0;
}

/* Widens the range of values by that at self->inputs. */
static void note_solution(Behaviour *self, double time)
{
    double value = 0.0;
    const char *failure = expression_value(&self->spec->expression, self->inputs, &value);
    if (!failure) {
        self->lowest = smaller(self->lowest, value);
        self->highest = larger(self->highest, value);
    } else if (!self->has_warned) {
        self->has_warned = true;
        report_warning(
            self->path.circuit->diagnostics, self->path.primitive->where,
            "the expression of %s has no value at time %.6g s (%s), so one from just beside is used",
            self->path.primitive->name, time, failure);
    }
}

/* The first call comes before anything is solved. */
static bool settle(void *pointer, double *x)
{
    Behaviour *self = pointer;
    gather(self, x, 0.0, self->inputs);
    if (self->has_settled && self->warns_at_rest)
        note_solution(self, 0.0);
    self->has_settled = true;
    return false;
}

static void start(void *pointer, const double *x, bool from_operating_point)
{
    Behaviour *self = pointer;
    gather(self, x, 0.0, self->inputs);
    if (from_operating_point)
        note_solution(self, 0.0);
}

static double review(void *pointer, const Step *step)
{
    Behaviour *self = pointer;
    gather(self, step->previous, step->start, self->earlier);
    gather(self, step->x, step->time, self->inputs);
    double swing = larger(self->highest - self->lowest, self->spec->least_swing);
    double stray = expression_stray(&self->spec->expression, self->earlier, self->inputs);
    self->error = smaller(stray / (STRAY_ALLOWANCE * step->tolerance * swing), LARGEST_ERROR);
    return self->error;
}

/* A step that is taken in spite of its error has passed a jump. */
static void accept(void *pointer, const Step *step)
{
    Behaviour *self = pointer;
    gather(self, step->x, step->time, self->inputs);
    note_solution(self, step->time);
    if (self->error > 1.0)
        chatter_note(&self->chatter, step, 0.0);
}

static bool confess(void *pointer, Variable trouble, const char *message)
{
    const Behaviour *self = pointer;
    const Primitive *element = self->path.primitive;
    Diagnostics *diagnostics = self->path.circuit->diagnostics;
    if (chatter_is_endless(&self->chatter)) {
        report_error(diagnostics, element->where,
                     "%s chatters at time %.6g s: its expression jumps back and forth without end",
                     element->name, self->chatter.last);
    } else if (self->failure) {
        report_error(diagnostics, element->where, "%s has no value at time %.6g s: %s", element->name,
                     self->time, self->failure);
        return !report_remedy(diagnostics, "keep its inputs within range, with limit() or max()");
    } else if (path_touches(&self->path, trouble) || (trouble && self->error > 1.0)) {
        report_error(diagnostics, element->where, "%s, with the expression of %s", message, element->name);
    } else {
        return false;
    }
    return !report_remedy(diagnostics,
                          "see that the circuit has a solution, and round off any jump with tanh()");
}

static bool build(Builder *builder, const Primitive *primitive)
{
    static const DeviceHooks flowing = {.settle = settle,
                                        .start = start,
                                        .evaluate = evaluate,
                                        .limit = limit,
                                        .review = review,
                                        .accept = accept,
                                        .confess = confess},
                             storing = {.settle = settle,
                                        .start = start,
                                        .charge = charge,
                                        .limit = limit,
                                        .accept = accept,
                                        .confess = confess};
    const BehaviourSpec *spec = primitive->model;
    Arena *arena = builder->arena;
    Behaviour *self = NEW(arena, Behaviour);
    *self =
        (Behaviour){.path = path_create(builder, primitive, primitive->nodes + 2, primitive->node_count - 2),
                    .spec = spec,
                    .tape = {.arena = arena},
                    .inputs = NEW_ARRAY(arena, double, spec->inputs.count),
                    .earlier = NEW_ARRAY(arena, double, spec->inputs.count),
                    .gradient = NEW_ARRAY(arena, double, spec->inputs.count),
                    .lowest = INFINITY,
                    .highest = -INFINITY,
                    .warns_at_rest = builder->analysis->kind != ANALYSIS_TRANSIENT};
    Circuit *circuit = builder->circuit;
    FOR_EACH (const BehaviourInput, input, spec->inputs)
        if (input->is_time)
            circuit->repeats_after = larger(circuit->repeats_after, builder->analysis->stop);
    circuit_add_device(circuit, (Device){primitive->kind == PRIMITIVE_CHARGE ? &storing : &flowing, self,
                                         self->path.terminals, self->path.count});
    return true;
}

const DeviceKind flow_device = {.needs_branch = path_needs_branch, .build = build};
const DeviceKind charge_device = {.needs_branch = path_needs_branch, .build = build};
