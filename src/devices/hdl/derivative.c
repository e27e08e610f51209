/* Derivatives in time that are no plain charge: those under a condition or inside an expression, and second
 * ones. */
#include "devices/hdl/operators.h"

#include "base/maths.h"

#include <float.h>

/* Of the input, as a share of its value: the roundings of a short calculation, and of the time in it. */
constexpr double INPUT_ROUNDING = 16.0 * DBL_EPSILON;
constexpr double NEAR_NOISE = 32.0;

/* What the input would have been at the start of the step, had it been worked out there: by its tangent. */
static double input_before(const Machine *machine, Register input)
{
    double value = machine->values[input];
    for (size_t k = 1; machine->varies[input] && k < machine->width; k++)
        value -= machine_slopes(machine, input)[k] * (machine->x[k] - machine->accepted[k]);
    return value;
}

void derivative_rest(Memory *memory, Point input)
{
    for (size_t k = 0; k < COUNT_OF(memory->past); k++)
        memory->past[k] = input;
    memory->output = 0.0;
}

/* In the very short steps after a corner, rounding would pass for a signal and keep them short. So a change
 * within the noise is not made, and one that longer steps are just bringing out of it is made gently. */
static double without_noise(double value, double before, double noise)
{
    double change = fabs(value - before), most = 0.5 * DEFAULT_TOLERANCE * larger(fabs(value), fabs(before));
    if (change < NEAR_NOISE * noise && value != 0.0)
        return change < noise ? before : clamp(value, before - most, before + most);
    return fabs(value) < noise ? 0.0 : value;
}

/* That of the cubic through the last four points (Houbolt, J. Aeronaut. Sci. 17(9), 1950). The trapezoidal
 * rule, taken twice, would ring ever more loudly as the step shrank. */
static double second_derivative(const Memory *memory, const Step *step, double input, double *gain)
{
    double ages[COUNT_OF(memory->past)], total = 0.0, sum = 0.0;
    for (size_t k = 0; k < COUNT_OF(ages); k++) {
        bool is_before_start = k > 0 && memory->past[k].x == memory->past[k - 1].x;
        ages[k] = is_before_start ? ages[k - 1] + ages[0] : step->time - memory->past[k].x;
        total += ages[k];
    }
    *gain = 0.0;
    for (size_t k = 0; k < COUNT_OF(ages); k++) {
        double weight = 2.0 * (total - ages[k]) / ages[k];
        for (size_t j = 0; j < COUNT_OF(ages); j++)
            weight /= j == k ? 1.0 : ages[j] - ages[k];
        sum += weight * (input - memory->past[k].y);
        *gain += weight;
    }
    return without_noise(sum, memory->output, INPUT_ROUNDING * fabs(input * *gain));
}

static void move_on(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    double now = machine->step->time;
    if (memory->tried == machine->last_trial && memory->past[0].x != now) {
        memmove(memory->past + 1, memory->past, sizeof memory->past - sizeof *memory->past);
        memory->past[0] = (Point){now, memory->trial[0]};
        memory->output = memory->trial_output;
        memory->has_begun = true;
    }
    machine_set(machine, operator->target, memory->output, REGISTER_ZERO, 0.0);
}

/* One that a condition has kept from running takes up from where its input then was, and not from where it
 * left off. */
void derivative_step(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    if (machine->is_between) {
        move_on(machine, operator, memory);
        return;
    }
    const Step *step = machine->step;
    double input = machine->values[operator->first], gain = step->alpha;
    memory->has_begun &= memory->past[0].x >= step->start;
    if (!memory->has_begun) {
        derivative_rest(memory, (Point){step->start, input_before(machine, operator->first)});
        gain = step->rate;
    }
    memory->trial_output = operator->order == 2
                               ? second_derivative(memory, step, input, &gain)
                               : gain * (input - memory->past[0].y) - (step->damped ? 0.0 : memory->output);
    memory->trial[0] = input;
    memory->tried = machine->runs;
    machine_set(machine, operator->target, memory->trial_output, operator->first, gain);
}
