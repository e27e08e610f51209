/* Filters, transitions, delays and slew limits. In time each keeps its own state, by the solver's rule of
 * integration. For small signals its output is an unknown, whose equation has its response. */
#include "devices/hdl/operators.h"

#include "base/maths.h"

/* A delayed signal that is smaller is taken for rounding. */
constexpr double LEAST_SPAN = 1e-6;

/* An input of a transition that never stops changing is sampled this many tolerances apart. */
constexpr double SAMPLING_TOLERANCES = 4.0;

void track_add(Arena *arena, Track *track, Point point)
{
    if (track->points.count == track->points.capacity && track->first > track->points.count / 2) {
        track->points.count -= track->first;
        memmove(track->points.items, track->points.items + track->first, track->points.count * sizeof(Point));
        track->first = 0;
    }
    PUSH(arena, &track->points, point);
}

/* The last point at or before the time, or else the first. */
static size_t track_place(const Track *track, double time)
{
    size_t low = track->first, high = track->points.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(track->points.items[middle].x <= time ? &low : &high) = middle;
    }
    return low;
}

static double track_value(const Track *track, double time)
{
    size_t place = track_place(track, time);
    const Point *point = &track->points.items[place];
    return place + 1 == track->points.count || time <= point->x
               ? point->y
               : interpolate(point[0].x, point[0].y, point[1].x, point[1].y, time);
}

static bool integrates_freely(const HdlOperator *operator)
{
    return operator->kind == OPERATOR_FILTER && operator->denominator[0] == 0.0 && !operator->has_start;
}

bool dynamic_needs_unknown(const HdlOperator *operator, AnalysisKind analysis)
{
    return integrates_freely(operator) || (analysis == ANALYSIS_AC && (operator->kind == OPERATOR_FILTER ||
                                                                       operator->kind == OPERATOR_DELAY));
}

static double gain_at_rest(const HdlOperator *operator)
{
    return operator->kind != OPERATOR_FILTER ? 1.0
           : operator->denominator[0] == 0.0 ? 0.0
                                             : operator->numerator[0] / operator->denominator[0];
}

/* An integrator with no value to start from takes whichever makes its input zero. */
static void write_rest_equation(Machine *machine, const HdlOperator *operator, Memory *memory, double output)
{
    size_t slot = memory->slot, width = machine->width;
    bool is_free = integrates_freely(operator);
    machine_set_unknown(machine, operator->target, slot);
    machine->own_flows[slot] = is_free ? -machine->values[operator->first] : machine->x[slot] - output;
    for (size_t k = 0; machine->has_slopes && k < width; k++) {
        memory->rest_slopes[k] =
            machine->varies[operator->first] ? machine_slopes(machine, operator->first)[k] : 0.0;
        machine->own_slopes[slot * width + k] =
            is_free ? -memory->rest_slopes[k] : (k == slot) - gain_at_rest(operator) * memory->rest_slopes[k];
    }
    if (is_free && machine->is_between && !machine->is_silent && fabs(machine->x[slot]) > LARGEST_INTEGRAL)
        machine_fail(machine, operator->where,
                     "this integral has no state of rest: give it an initial value");
}

static void set_filter_at_rest(const HdlOperator *operator, double *states, double input, double output)
{
    const double *bottom = operator->denominator;
    memset(states, 0, (operator->order + 1) * sizeof *states);
    states[0] = bottom[0] != 0.0 ? input / bottom[0] : output / operator->numerator[0];
    if (bottom[0] == 0.0 && bottom[operator->order] != 0.0)
        states[operator->order] = input / bottom[operator->order];
}

static void rest(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    const double *arguments = machine->values + operator->first;
    double gain = gain_at_rest(operator), output = operator->has_start ? arguments[1] : gain * arguments[0];
    machine_set(machine, operator->target, output, operator->first, gain);
    if (memory->slot && !machine->step)
        write_rest_equation(machine, operator, memory, output);
    if (!machine->is_between)
        return;
    memory->has_begun = true;
    memory->output = memory->trial_output = machine->values[operator->target];
    memory->previous = memory->origin = memory->lowest = memory->highest = arguments[0];
    memory->track.first = memory->track.points.count = 0;
    track_add(machine->circuit->arena, &memory->track, (Point){machine_time(machine), arguments[0]});
    if (operator->is_derivative) {
        derivative_rest(memory, (Point){0.0, arguments[0]});
    } else if (operator->kind == OPERATOR_FILTER) {
        set_filter_at_rest(operator, memory->states, arguments[0], memory->output);
        set_filter_at_rest(operator, memory->trial, arguments[0], memory->output);
    }
    memory->span = operator->kind == OPERATOR_DELAY ? arguments[1] : 0.0;
    if (memory->span < 0.0)
        machine_fail(machine, operator->where, "this delay is negative");
}

/* The states are w and its derivatives, where denominator(d/dt) w is the input. Each is written as a known
 * part and a share of the highest, which stays well conditioned however short the step. */
static void step_filter(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    const double *arguments = machine->values + operator->first, *before = memory->states;
    size_t order = operator->order;
    if (arguments[2] != 0.0) {
        set_filter_at_rest(operator, memory->trial, arguments[0], arguments[1]);
        machine_set(machine, operator->target, arguments[1], operator->first + 1, 1.0);
        return;
    }
    double known[HDL_MOST_ORDER + 1] = {}, share[HDL_MOST_ORDER + 1] = {}, left = arguments[0], weight = 0.0;
    for (size_t k = order + 1; k-- > 0;) {
        known[k] = k == order ? 0.0
                              : before[k] + (known[k + 1] + (machine->step->damped ? 0.0 : before[k + 1])) /
                                                machine->step->alpha;
        share[k] = k == order ? 1.0 : share[k + 1] / machine->step->alpha;
        left -= operator->denominator[k] * known[k];
        weight += operator->denominator[k] * share[k];
    }
    double output = 0.0, gain = 0.0;
    for (size_t k = 0; k <= order; k++) {
        memory->trial[k] = known[k] + share[k] * left / weight;
        output += operator->numerator[k] * memory->trial[k];
        gain += operator->numerator[k] * share[k] / weight;
    }
    machine_set(machine, operator->target, output, operator->first, gain);
}

static void step_slew(Machine *machine, const HdlOperator *operator, const Memory *memory)
{
    const double *arguments = machine->values + operator->first;
    double length = machine->step->length;
    double output = clamp(arguments[0], memory->output - fabs(arguments[2]) * length,
                          memory->output + fabs(arguments[1]) * length);
    machine_set(machine, operator->target, output, operator->first, output == arguments[0]);
}

/* The delay is the first one, unless a longest is given. */
static void step_delay(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    const double *arguments = machine->values + operator->first;
    Track *track = &memory->track;
    double now = machine->step->time,
           delay = arguments[2] > 0.0 ? clamp(arguments[1], 0.0, arguments[2]) : memory->span;
    if (machine->is_between) {
        if (LAST(track->points).x < now || LAST(track->points).y != arguments[0])
            track_add(machine->circuit->arena, track, (Point){now, arguments[0]});
        track->first = track_place(track, now - larger(delay, arguments[2]));
        memory->span = delay;
    }
    Point last = LAST(track->points);
    double share = now - delay > last.x ? (now - delay - last.x) / (now - last.x) : 0.0;
    machine_set(machine, operator->target, track_value(track, now - delay) + share * (arguments[0] - last.y),
                operator->first, share);
}

/* An edge that interrupts another has the slope that it would have had from that one's far end. */
static void begin_edge(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    const double *arguments = machine->values + operator->first;
    Track *track = &memory->track;
    double start = machine->step->time + larger(arguments[1], 0.0), from = track_value(track, start),
           to = arguments[0];
    double length = arguments[to > from ? 2 : 3], origin = from;
    if (operator->kind == OPERATOR_TRANSITION && LAST(track->points).x > start && !memory->was_changing)
        origin = (to > from) == (memory->previous > memory->origin) ? memory->origin : memory->previous;
    length = length > 0.0 ? length : EDGE_RESOLUTIONS * machine->step->resolution;
    length *= to != origin ? clamp((to - from) / (to - origin), 0.0, 1.0) : 1.0;
    track->points.count = track_place(track, start) + 1;
    track_add(machine->circuit->arena, track, (Point){start, from});
    track_add(machine->circuit->arena, track, (Point){start + length, to});
    memory->origin = origin;
    memory->previous = to;
    memory->due = machine->step->time;
}

static void step_transition(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    double now = machine->step->time;
    if (machine->is_between) {
        bool has_changed = machine->values[operator->first] != memory->previous;
        memory->was_changing = has_changed && memory->due == machine->step->start;
        if (has_changed)
            begin_edge(machine, operator, memory);
        memory->track.first = track_place(&memory->track, now);
    }
    machine_set(machine, operator->target, track_value(&memory->track, now), REGISTER_ZERO, 0.0);
}

void dynamic_run(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    if (machine->step && operator->is_derivative) {
        derivative_step(machine, operator, memory);
        return;
    }
    if (!machine->step || !memory->has_begun) {
        rest(machine, operator, memory);
        return;
    }
    if (machine->is_between) {
        memory->lowest = smaller(memory->lowest, machine->values[operator->first]);
        memory->highest = larger(memory->highest, machine->values[operator->first]);
    }
    if (operator->kind == OPERATOR_DELAY) {
        step_delay(machine, operator, memory);
    } else if (operator->kind == OPERATOR_TRANSITION || operator->kind == OPERATOR_RAMP) {
        step_transition(machine, operator, memory);
    } else if (machine->is_between) {
        memory->output = memory->trial_output;
        memcpy(memory->states, memory->trial, (operator->order + 1) * sizeof(double));
        machine_set(machine, operator->target, memory->output, REGISTER_ZERO, 0.0);
    } else {
        if (operator->kind == OPERATOR_FILTER)
            step_filter(machine, operator, memory);
        else
            step_slew(machine, operator, memory);
        memory->trial_output = machine->values[operator->target];
    }
}

/* How far what is known of the output strays from a straight line over the step. */
double dynamic_look_ahead(const HdlOperator *operator, const Memory *memory, const Step *step)
{
    const Track *track = &memory->track;
    double start = step->start - memory->span, end = step->time - memory->span;
    if (!memory->has_begun || step->length <= step->resolution ||
        end > LAST(track->points).x + (operator->kind == OPERATOR_DELAY ? 0.0 : HDL_NEVER))
        return 0.0;
    double first = track_value(track, start), last = track_value(track, end), stray = 0.0;
    for (size_t k = track_place(track, start); k < track->points.count && track->points.items[k].x < end; k++)
        if (track->points.items[k].x > start)
            stray = larger(stray, fabs(track->points.items[k].y -
                                       interpolate(start, first, end, last, track->points.items[k].x)));
    double size = larger(memory->highest - memory->lowest, 1e-6 * fabs(memory->highest));
    return stray == 0.0 ? 0.0
                        : stray / (step->tolerance *
                                   larger(size, operator->kind == OPERATOR_DELAY ? LEAST_SPAN : 0.0));
}

/* The steps close in on the time at which a transition's input changes. */
double dynamic_review(const Machine *machine, const HdlOperator *operator, const Memory *memory,
                      const Step *step)
{
    double input = machine->values[operator->first];
    if ((operator->kind != OPERATOR_TRANSITION && operator->kind != OPERATOR_RAMP) || !memory->has_begun ||
        input == memory->previous || step->length <= event_slack(step))
        return 0.0;
    double size = larger(larger(fabs(memory->lowest), fabs(memory->highest)), fabs(input));
    double change = fabs(input - memory->previous) / (SAMPLING_TOLERANCES * step->tolerance * size);
    return smaller(change * change, 2.0);
}

static double complex polynomial_at(const double *coefficients, size_t order, double complex s)
{
    double complex sum = 0.0;
    for (size_t k = order + 1; k-- > 0;)
        sum = sum * s + coefficients[k];
    return sum;
}

void dynamic_respond(const Machine *machine, size_t place, const Variable *terminals, double complex s,
                     ComplexStamps *stamps)
{
    const HdlOperator *operator = &machine->program->operators.items[place];
    const Memory *memory = &machine->memories[place];
    double complex gain = operator->kind == OPERATOR_DELAY
                              ? cexp(-s * memory->span)
                              : polynomial_at(operator->numerator, operator->order, s) /
                                    polynomial_at(operator->denominator, operator->order, s);
    Variable row = terminals[memory->slot];
    if (integrates_freely(operator))
        stamp_complex(stamps, row, 0, row, 0, 1.0 / gain);
    else
        for (size_t k = 1; k < machine->width; k++)
            stamp_complex(stamps, row, 0, terminals[k], 0,
                          (gain_at_rest(operator) - gain) * memory->rest_slopes[k]);
}
