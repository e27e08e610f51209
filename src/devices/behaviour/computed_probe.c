#include "devices/behaviour/computed_probe.h"

#include "base/maths.h"
#include "devices/behaviour/wariness.h"
#include "parse/expr/course.h"

typedef struct {
    const Formula *formula;
    const char *name;
    Circuit *circuit;
    Variable time;
    double *inputs, *earlier; /* by slot: work space */
    double print_step;
    bool has_warned;
} Computed;

static void gather(const Computed *self, const double *x, double *inputs)
{
    for (size_t k = 0; k < self->formula->inputs.count; k++) {
        const FormulaInput *input = &self->formula->inputs.items[k];
        inputs[k] =
            input->is_time ? x[self->time] : probe_value(&self->circuit->probes.items[input->index], x);
    }
}

static double compute(void *pointer, const double *x)
{
    Computed *self = pointer;
    const Expression *expression = &self->formula->expression;
    double value = 0.0;
    gather(self, x, self->inputs);
    const char *failure = expression_value(expression, self->inputs, &value);
    if (failure && !self->has_warned)
        report_warning(self->circuit->diagnostics, expression->where,
                       "%s is written as 0 where it has no value, first at time %.6g s: %s", self->name,
                       x[self->time], failure);
    self->has_warned |= failure != nullptr;
    return failure ? 0.0 : value;
}

static double look_ahead(void *self, const Step *step)
{
    step->x[((Computed *)self)->time] = step->time;
    return 0.0;
}

/* A step longer than the print step must be nearly straight. Shorter ones land on every printed row, so a
 * pole in the expression cannot hold the run up. */
static double review(void *pointer, const Step *step)
{
    Computed *self = pointer;
    double most = print_step_error(step->length / self->print_step), value = 0.0;
    if (most == 0.0)
        return 0.0;
    gather(self, step->previous, self->earlier);
    gather(self, step->x, self->inputs);
    const Expression *expression = &self->formula->expression;
    double size = expression_value(expression, self->inputs, &value) ? 0.0 : fabs(value);
    double stray = expression_stray(expression, self->earlier, self->inputs);
    double error = stray == 0.0 ? 0.0 : stray / (step->tolerance * size);
    return smaller(error, most);
}

void compute_probe(Builder *builder, const Formula *formula, Probe *probe)
{
    static const DeviceHooks hooks = {.look_ahead = look_ahead, .review = review, .leap = leap_freely};
    Computed *self = NEW(builder->arena, Computed);
    *self = (Computed){
        .formula = formula,
        .name = probe->name,
        .circuit = builder->circuit,
        .time = circuit_add_variable(builder->circuit, VARIABLE_DRIVEN, "time", formula->expression.where),
        .inputs = NEW_ARRAY(builder->arena, double, formula->inputs.count),
        .earlier = NEW_ARRAY(builder->arena, double, formula->inputs.count),
        .print_step = builder->analysis->step};
    probe->compute = compute;
    probe->self = self;
    circuit_add_device(builder->circuit, (Device){.hooks = &hooks, .self = self});
}
