/* A voltage-controlled switch. It changes smoothly, or else keeps one state through each step, and the steps
 * close in on the time at which its control passes a threshold. */
#include "devices/behaviour/path.h"

#include "base/maths.h"
#include "devices/behaviour/chatter.h"
#include "netlist/flat/behaviour.h"

enum { ACROSS, CONTROL, INPUTS };

/* The state is kept among the variables too, where a circuit that is built again finds it. */
enum { STATE_UNSET, STATE_OFF, STATE_ON };

/* Fewer than the operating point's rounds. */
enum { MOST_FLIPS_AT_REST = 20 };

/* Beside a smaller resistance, one Newton move leaves too much rounding. */
constexpr double EXACT_OHMS = 1e-2;

/* A control that moves by no more tolerances than this, in a cycle of this share of the run, is being held at
 * the threshold by the switch itself. */
constexpr double HELD_TOLERANCES = 4.0;
constexpr double HELD_SHARE = 1e-4;

typedef struct {
    Path path;
    SwitchSpec spec;
    Variable state;
    bool is_on;
    size_t flips_at_rest;
    bool must_rest, has_no_rest;
    double lowest, highest; /* of the control, since it last turned on */
    double stop;
    Chatter chatter;
} Switch;

/* The logarithm of the resistance follows a cubic, which is level at both ends. */
static double evaluate_smooth(void *pointer, const Step *step, double *current, double *slope)
{
    const Switch *self = pointer;
    const SwitchSpec *spec = &self->spec;
    double span = spec->on_volts - spec->off_volts, ratio = log(spec->off_ohms / spec->on_ohms);
    double share = clamp((path_input(&self->path, step->x, CONTROL) - spec->off_volts) / span, 0.0, 1.0);
    double siemens = exp(ratio * share * share * (3.0 - 2.0 * share)) / spec->off_ohms;
    double amperes = siemens * path_input(&self->path, step->x, ACROSS);
    double gradient[INPUTS] = {siemens, amperes * ratio * 6.0 * share * (1.0 - share) / span};
    path_write(&self->path, amperes, gradient, current, slope);
    return path_rounding(&self->path, step->x);
}

/* The resistance changes by a tenth of its decades in each move, or thereabouts. */
static double limit(void *pointer, const double *x, const double *move)
{
    constexpr double LARGEST_SHARE = 0.1;
    const Switch *self = pointer;
    double span = self->spec.on_volts - self->spec.off_volts;
    double from = (path_input(&self->path, x, CONTROL) - self->spec.off_volts) / span;
    double change = path_input_move(move, CONTROL) / span, entry = clamp(from, 0.0, 1.0);
    if (fabs(clamp(from + change, 0.0, 1.0) - entry) <= LARGEST_SHARE)
        return 1.0;
    return (entry + copysign(LARGEST_SHARE, change) - from) / change;
}

static bool has_failed(const Switch *self)
{
    return chatter_is_endless(&self->chatter) || (self->has_no_rest && self->must_rest);
}

static double evaluate(void *pointer, const Step *step, double *current, double *slope)
{
    const Switch *self = pointer;
    double ohms = self->is_on ? self->spec.on_ohms : self->spec.off_ohms;
    double amperes = has_failed(self) ? NAN : path_input(&self->path, step->x, ACROSS) / ohms;
    path_write(&self->path, amperes, (double[INPUTS]){1.0 / ohms}, current, slope);
    return ohms >= EXACT_OHMS ? INFINITY : path_rounding(&self->path, step->x);
}

/* How far the control is past the threshold that changes the state. */
static double overshoot(const Switch *self, const double *x)
{
    double control = path_input(&self->path, x, CONTROL);
    return self->is_on ? self->spec.off_volts - control : control - self->spec.on_volts;
}

/* Without hysteresis, a control that stands at the threshold leaves it off. */
static bool is_due(const Switch *self, const double *x)
{
    double past = overshoot(self, x);
    return past > 0.0 || (past == 0.0 && self->is_on && self->spec.on_volts == self->spec.off_volts);
}

/* The first call comes before anything is solved. */
static bool settle(void *pointer, double *x)
{
    Switch *self = pointer;
    const Variable *control = self->path.terminals + 2 + 2 * CONTROL;
    Circuit *circuit = self->path.circuit;
    bool is_first = x[self->state] == STATE_UNSET;
    bool is_guess =
        is_first && !(circuit_is_known(circuit, control[0]) && circuit_is_known(circuit, control[1]));
    self->is_on = is_first ? self->spec.starts_on : x[self->state] == STATE_ON;
    bool flips = !is_guess && !self->has_no_rest && is_due(self, x);
    self->flips_at_rest = flips ? self->flips_at_rest + 1 : self->must_rest ? 0 : self->flips_at_rest;
    if (self->flips_at_rest > MOST_FLIPS_AT_REST && flips) {
        self->has_no_rest = true;
        if (!self->must_rest)
            report_warning(circuit->diagnostics, self->path.primitive->where,
                           "%s has no state of rest, so the run starts from one of its states",
                           self->path.primitive->name);
    }
    self->is_on ^= flips;
    x[self->state] = self->is_on ? STATE_ON : STATE_OFF;
    return flips;
}

static double review(void *pointer, const Step *step)
{
    const Switch *self = pointer;
    if (!is_due(self, step->x) || step->rung == 0)
        return 0.0;
    double past = overshoot(self, step->x), rise = past - overshoot(self, step->previous);
    double late = rise > past ? step->length * past / rise : step->length;
    return late > step->resolution || past * step->per_volt > 1.0 ? 2.0 : 0.0;
}

static void accept(void *pointer, const Step *step)
{
    Switch *self = pointer;
    double control = path_input(&self->path, step->x, CONTROL);
    self->lowest = smaller(self->lowest, control);
    self->highest = larger(self->highest, control);
    if (!is_due(self, step->x))
        return;
    self->is_on = !self->is_on;
    bool is_held = (self->highest - self->lowest) * step->per_volt < HELD_TOLERANCES;
    chatter_note(&self->chatter, step, is_held ? HELD_SHARE * self->stop : 0.0);
    if (self->is_on)
        self->lowest = self->highest = control;
}

static bool confess(void *pointer, Variable trouble, const char *message)
{
    const Switch *self = pointer;
    const Primitive *element = self->path.primitive;
    Diagnostics *diagnostics = self->path.circuit->diagnostics;
    if (self->spec.is_smooth && path_touches(&self->path, trouble)) {
        report_error(diagnostics, element->where, "%s, with switch %s", message, element->name);
        return !report_remedy(diagnostics, "widen its transition, or give its control some capacitance");
    }
    if (!has_failed(self))
        return false;
    report_error(diagnostics, element->where,
                 "switch %s chatters at time %.6g s: each change of state undoes itself", element->name,
                 self->chatter.last);
    return !report_remedy(diagnostics,
                          "give it hysteresis with VH= and its control some capacitance, or make it "
                          "smooth with a negative VH");
}

static bool build(Builder *builder, const Primitive *primitive)
{
    static const DeviceHooks smooth = {.evaluate = evaluate_smooth, .limit = limit, .confess = confess},
                             abrupt = {.settle = settle,
                                       .evaluate = evaluate,
                                       .review = review,
                                       .accept = accept,
                                       .confess = confess};
    Switch *self = NEW(builder->arena, Switch);
    *self = (Switch){.path = path_create(builder, primitive, primitive->nodes, primitive->node_count),
                     .spec = *(const SwitchSpec *)primitive->model,
                     .must_rest = builder->analysis->kind != ANALYSIS_TRANSIENT,
                     .stop = builder->analysis->stop};
    if (!self->spec.is_smooth)
        self->state =
            circuit_add_variable(builder->circuit, VARIABLE_DRIVEN, primitive->name, primitive->where);
    circuit_add_device(builder->circuit, (Device){self->spec.is_smooth ? &smooth : &abrupt, self,
                                                  self->path.terminals, self->path.count});
    return true;
}

const DeviceKind switch_device = {.needs_branch = path_needs_branch, .build = build};
