#include "devices/buffer/logic_input.h"

#include "base/maths.h"

static double awaited_level(const LogicInput *input)
{
    return input->state ? input->thresholds.low : input->thresholds.high;
}

static void foresee(LogicInput *input, double after)
{
    input->next_event = INFINITY;
    if (input->foreseen)
        input->next_event = stimulus_next_crossing(&input->cursor, after, input->horizon,
                                                   awaited_level(input), !input->state);
}

static bool is_high_at_rest(const LogicInput *input, double volts)
{
    return volts > 0.5 * (input->thresholds.low + input->thresholds.high);
}

LogicInput logic_input_fixed(bool state)
{
    return (LogicInput){.state = state, .next_event = INFINITY, .foreseen = true};
}

LogicInput logic_input_create(Builder *builder, Node plus, Node minus, Thresholds thresholds)
{
    const Stimulus *stimulus =
        plus == GROUND ? stimulus_constant(builder->arena, 0.0) : builder->stimulus_of[plus];
    LogicInput input = {
        .next_event = INFINITY,
        .thresholds = {smaller(thresholds.low, thresholds.high), larger(thresholds.low, thresholds.high)},
        .plus = builder->variable_of[plus],
        .minus = builder->variable_of[minus],
        .foreseen = minus == GROUND && stimulus && stimulus->kind <= STIMULUS_BITS,
        .horizon = 1.1 * builder->analysis->stop};
    if (input.foreseen) {
        input.cursor = stimulus_start(stimulus);
        input.state = is_high_at_rest(&input, stimulus_value(&input.cursor, 0.0));
        foresee(&input, 0.0);
    } else {
        circuit_variable(builder->circuit, input.plus)->watched = true;
        circuit_variable(builder->circuit, input.minus)->watched = true;
    }
    return input;
}

bool logic_input_settle(LogicInput *input, const double *x)
{
    bool before = input->state;
    if (!input->foreseen)
        input->state = is_high_at_rest(input, x[input->plus] - x[input->minus]);
    return input->state != before;
}

void logic_input_flip(LogicInput *input)
{
    input->state = !input->state;
    foresee(input, input->next_event);
}

void logic_input_leap(LogicInput *input, Leap leap)
{
    if (input->foreseen && input->next_event < leap.to) { /* the bits that are left set its state again */
        stimulus_skip(&input->cursor, leap.to);
        foresee(input, larger(input->next_event, input->cursor.from.x));
    }
    while (input->next_event < leap.to)
        logic_input_flip(input);
}

double logic_input_duty(LogicInput input, double stop)
{
    double high = 0.0;
    for (double time = 0.0; time < stop; logic_input_flip(&input)) {
        double next = smaller(input.next_event, stop);
        high += input.state ? next - time : 0.0;
        time = next;
    }
    return high / stop;
}

/* When the awaited level is crossed in this step, or infinity. */
static double find_crossing(const LogicInput *input, const Step *step)
{
    double level = awaited_level(input), sign = input->state ? -1.0 : 1.0;
    double now = sign * (step->x[input->plus] - step->x[input->minus] - level);
    if (input->foreseen || !(now > 0.0))
        return INFINITY;
    double before = sign * (step->previous[input->plus] - step->previous[input->minus] - level);
    return before >= 0.0 ? step->start : interpolate(before, step->start, now, step->time, 0.0);
}

double logic_input_review(const LogicInput *input, const Step *step)
{
    return step->time - find_crossing(input, step) > step->resolution ? 2.0 : 0.0;
}

void logic_input_accept(LogicInput *input, const Step *step)
{
    if (!input->foreseen)
        input->next_event = find_crossing(input, step);
}
