#include "netlist/flat/stimulus.h"

#include "base/maths.h"
#include "base/strings.h"

constexpr double FOR_EVER = 1e200;

const Prbs *prbs_named(const char *name)
{
    static const Prbs sequences[] = {{"prbs7", 7, 6},    {"prbs9", 9, 5},    {"prbs11", 11, 9},
                                     {"prbs15", 15, 14}, {"prbs23", 23, 18}, {"prbs31", 31, 28}};
    for (size_t k = 0; k < COUNT_OF(sequences); k++)
        if (same_any_case(name, sequences[k].name))
            return &sequences[k];
    return nullptr;
}

const Stimulus *stimulus_constant(Arena *arena, double value)
{
    Stimulus *stimulus = NEW(arena, Stimulus);
    stimulus->dc = value;
    return stimulus;
}

double stimulus_swing(const Stimulus *stimulus)
{
    double low = INFINITY, high = -INFINITY;
    switch (stimulus->kind) {
    case STIMULUS_PWL:
        FOR_EACH (const Point, corner, stimulus->pwl.corners) {
            low = smaller(low, corner->y);
            high = larger(high, corner->y);
        }
        return high - low;
    case STIMULUS_BITS:
        return fabs(stimulus->bits.high - stimulus->bits.low);
    case STIMULUS_SINE:
        return 2.0 * fabs(stimulus->sine.amplitude);
    case STIMULUS_EXPONENTIAL:
        return fabs(stimulus->exponential.pulsed - stimulus->exponential.initial);
    default:
        return 0.0;
    }
}

double stimulus_period(const Stimulus *stimulus)
{
    if (stimulus->kind == STIMULUS_PWL && stimulus->pwl.period > 0.0)
        return stimulus->pwl.period;
    if (stimulus->kind == STIMULUS_BITS &&
        (!stimulus->bits.pattern || stimulus->bits.repeat_from < stimulus->bits.length))
        return stimulus->bits.bit_time;
    return stimulus->kind == STIMULUS_SINE ? 1.0 / fabs(stimulus->sine.frequency) : INFINITY;
}

/* Of a repeating shape: how often it passes the middle of its range in a period, and for what share of the
 * period it is above that. */
static size_t count_passes(const PwlShape *shape, double *high_share)
{
    const Point *first = shape->corners.items + shape->repeat_from, *last = &LAST(shape->corners);
    double lowest = first->y, highest = first->y, high_time = 0.0;
    for (const Point *corner = first; corner <= last; corner++) {
        lowest = smaller(lowest, corner->y);
        highest = larger(highest, corner->y);
    }
    double middle = 0.5 * (lowest + highest);
    size_t passes = 0;
    for (const Point *from = first; from <= last; from++) {
        Point to = from < last ? from[1] : (Point){first->x + shape->period, first->y};
        bool passes_here = (from->y > middle) != (to.y > middle);
        double turn = passes_here ? interpolate(from->y, from->x, to.y, to.x, middle) : to.x;
        high_time += from->y > middle ? turn - from->x : to.x - turn;
        passes += passes_here;
    }
    *high_share = high_time / shape->period;
    return passes;
}

bool stimulus_is_clock(const Stimulus *stimulus)
{
    const BitShape *bits = &stimulus->bits;
    if (stimulus->kind == STIMULUS_PWL)
        return stimulus->pwl.period > 0.0 && count_passes(&stimulus->pwl, &(double){}) == 2;
    if (stimulus->kind != STIMULUS_BITS || !bits->pattern || bits->repeat_from >= bits->length)
        return stimulus->kind == STIMULUS_SINE;
    for (size_t k = bits->repeat_from; k < bits->length; k++)
        if (bits->pattern[k] == bits->pattern[k + 1 < bits->length ? k + 1 : bits->repeat_from])
            return false;
    return true;
}

double stimulus_bit_time(const Stimulus *stimulus)
{
    constexpr double MOST_IMBALANCE = 0.15; /* past that, the halves of a cycle do not fold onto one eye */
    double high_share = 0.5;
    if (stimulus->kind == STIMULUS_BITS)
        return stimulus->bits.bit_time;
    if (!stimulus_is_clock(stimulus))
        return 0.0;
    if (stimulus->kind == STIMULUS_PWL)
        count_passes(&stimulus->pwl, &high_share);
    return fabs(high_share - 0.5) <= MOST_IMBALANCE ? 0.5 * stimulus_period(stimulus) : 0.0;
}

const Stimulus *stimulus_logic_step(Arena *arena, double time, bool rises)
{
    Stimulus *step = NEW(arena, Stimulus);
    *step = (Stimulus){STIMULUS_PWL, .dc = !rises};
    PUSH(arena, &step->pwl.corners, (Point){0.0, !rises});
    PUSH(arena, &step->pwl.corners, (Point){time, !rises});
    PUSH(arena, &step->pwl.corners, (Point){time, rises});
    return step;
}

double common_bit_time(double so_far, double next)
{
    return isnan(so_far) || fabs(next - so_far) <= 1e-9 * so_far ? next : 0.0;
}

/* So many random bits hold nearly every sequence of seven, which is as many as a working link remembers. */
enum { TYPICAL_BITS = 256 };

double stimulus_repeats_after(const Stimulus *stimulus)
{
    const BitShape *bits = &stimulus->bits;
    switch (stimulus->kind) {
    case STIMULUS_PWL:
        return LAST(stimulus->pwl.corners).x + stimulus->pwl.period;
    case STIMULUS_BITS:
        return bits->delay + bits->bit_time * (double)(bits->pattern ? bits->length + 1 : TYPICAL_BITS);
    case STIMULUS_SINE:
        return stimulus->sine.damping < 0.0 ? INFINITY
                                            : stimulus->sine.delay + 1.0 / fabs(stimulus->sine.frequency);
    case STIMULUS_EXPONENTIAL:
        return larger(stimulus->exponential.rise_delay, stimulus->exponential.fall_delay) +
               stimulus->exponential.fall_constant;
    case STIMULUS_CONSTANT:
        break;
    }
    return 0.0;
}

double stimulus_early_corners(const Stimulus *stimulus)
{
    const PwlShape *pwl = &stimulus->pwl;
    double period = stimulus_period(stimulus);
    if (stimulus->kind == STIMULUS_PWL)
        return larger(-LAST(pwl->corners).x, 0.0) / period * (double)(pwl->corners.count - pwl->repeat_from);
    return stimulus->kind == STIMULUS_BITS ? 2.0 * larger(-stimulus->bits.delay, 0.0) / period : 0.0;
}

static Point next_pwl_corner(const StimulusCursor *cursor)
{
    const PwlShape *shape = &cursor->stimulus->pwl;
    uint64_t index = cursor->corners_passed, count = shape->corners.count;
    if (index < count)
        return shape->corners.items[index];
    if (shape->period == 0.0)
        return (Point){FOR_EVER, cursor->from.y};
    uint64_t cycle_length = count - shape->repeat_from, cycles = (index - shape->repeat_from) / cycle_length;
    Point corner = shape->corners.items[index - cycles * cycle_length];
    return (Point){corner.x + (double)cycles * shape->period, corner.y};
}

/* The level of bit `index`; they are asked for in order. The register is a Fibonacci one: the sum of its taps
 * shifts in at the bottom, and is the bit sent. */
static double bit_level(StimulusCursor *cursor, uint64_t index)
{
    const BitShape *shape = &cursor->stimulus->bits;
    if (!shape->pattern) {
        uint64_t bit = (uint64_t)__builtin_parityll(cursor->shift_register & shape->taps);
        cursor->shift_register = (cursor->shift_register << 1 | bit) & (UINT64_MAX >> (64 - shape->width));
        return bit ? shape->high : shape->low;
    }
    if (index >= shape->length)
        index = shape->repeat_from + (index - shape->length) % (shape->length - shape->repeat_from);
    char bit = shape->pattern[index];
    return bit == '1' ? shape->high : bit == '0' ? shape->low : 0.5 * (shape->low + shape->high);
}

/* Each bit boundary has two corners, also where the level does not change. */
static Point next_bit_corner(StimulusCursor *cursor)
{
    const BitShape *shape = &cursor->stimulus->bits;
    uint64_t bit = cursor->corners_passed / 2 + 1;
    if (shape->pattern && bit >= shape->length && shape->repeat_from == shape->length)
        return (Point){FOR_EVER, cursor->from.y};
    bool starts_edge = cursor->corners_passed % 2 == 0;
    if (starts_edge)
        cursor->next_level = bit_level(cursor, bit);
    double boundary = shape->delay + (double)bit * shape->bit_time, level = cursor->from.y;
    double half =
        cursor->next_level == level ? 0.0 : 0.5 * (cursor->next_level > level ? shape->rise : shape->fall);
    return starts_edge ? (Point){boundary - half, level} : (Point){boundary + half, cursor->next_level};
}

static void pass_corner(StimulusCursor *cursor)
{
    cursor->from = cursor->to;
    cursor->to = cursor->stimulus->kind == STIMULUS_PWL ? next_pwl_corner(cursor) : next_bit_corner(cursor);
    cursor->to.x = larger(cursor->to.x, cursor->from.x);
    cursor->corners_passed++;
}

StimulusCursor stimulus_start(const Stimulus *stimulus)
{
    StimulusCursor cursor = {
        .stimulus = stimulus, .from = {-FOR_EVER, stimulus->dc}, .to = {FOR_EVER, stimulus->dc}};
    if (stimulus->kind == STIMULUS_BITS)
        cursor.shift_register = stimulus->bits.seed;
    if (stimulus->kind == STIMULUS_PWL || stimulus->kind == STIMULUS_BITS) {
        cursor.to.x = -FOR_EVER;
        cursor.to.y =
            stimulus->kind == STIMULUS_PWL ? stimulus->pwl.corners.items[0].y : bit_level(&cursor, 0);
        pass_corner(&cursor);
    }
    return cursor;
}

void stimulus_skip(StimulusCursor *cursor, double time)
{
    const BitShape *shape = &cursor->stimulus->bits;
    if (cursor->stimulus->kind != STIMULUS_BITS || shape->pattern)
        return;
    double last = floor((time - shape->delay - larger(shape->rise, shape->fall)) / shape->bit_time) - 2.0;
    uint64_t drawn = (cursor->corners_passed + 1) / 2;
    if (last <= (double)drawn)
        return;
    for (; drawn < (uint64_t)last; drawn++)
        cursor->next_level = bit_level(cursor, drawn + 1);
    cursor->corners_passed = 2 * drawn;
    cursor->from = cursor->to = (Point){shape->delay + last * shape->bit_time, cursor->next_level};
}

static double sine_value(const SineShape *sine, double time)
{
    double since = larger(time - sine->delay, 0.0);
    return sine->offset + sine->amplitude * exp(-sine->damping * since) *
                              sin(2.0 * M_PI * sine->frequency * since + sine->phase);
}

static double exponential_value(const ExponentialShape *shape, double time)
{
    double rise = -expm1(-larger(time - shape->rise_delay, 0.0) / shape->rise_constant);
    double fall = -expm1(-larger(time - shape->fall_delay, 0.0) / shape->fall_constant);
    return shape->initial + (shape->pulsed - shape->initial) * (rise - fall);
}

double stimulus_value(StimulusCursor *cursor, double time)
{
    if (cursor->stimulus->kind == STIMULUS_SINE)
        return sine_value(&cursor->stimulus->sine, time);
    if (cursor->stimulus->kind == STIMULUS_EXPONENTIAL)
        return exponential_value(&cursor->stimulus->exponential, time);
    while (time > cursor->to.x)
        pass_corner(cursor);
    const Point *from = &cursor->from, *to = &cursor->to;
    return from->y == to->y ? to->y : interpolate(from->x, from->y, to->x, to->y, time);
}

static double gap_to_chord(Point start, Point end, Point point)
{
    bool inside = point.x >= start.x && point.x < end.x;
    return inside ? fabs(point.y - interpolate(start.x, start.y, end.x, end.y, point.x)) : 0.0;
}

/* A curve strays from its chord by at most h^2 max|v''| / 8, plus what a corner at its start adds. */
static double sine_stray(const SineShape *sine, Point start, Point end)
{
    if (end.x <= sine->delay)
        return 0.0;
    double rate = hypot(2.0 * M_PI * sine->frequency, sine->damping), from = larger(start.x, sine->delay);
    double envelope = fabs(sine->amplitude) * exp(-sine->damping * (from - sine->delay)),
           angle = rate * (end.x - from);
    return envelope * angle * angle / 8.0 + gap_to_chord(start, end, (Point){sine->delay, start.y});
}

/* Sampled at the corners, and a little after each, where a short time constant bends the curve most. */
static double exponential_stray(const ExponentialShape *shape, Point start, Point end)
{
    double rise = larger(shape->rise_delay, start.x), fall = larger(shape->fall_delay, start.x), stray = 0.0;
    double times[] = {rise, rise + 2.0 * shape->rise_constant, fall, fall + 2.0 * shape->fall_constant,
                      0.5 * (start.x + end.x)};
    for (size_t k = 0; k < COUNT_OF(times); k++)
        stray =
            larger(stray, gap_to_chord(start, end, (Point){times[k], exponential_value(shape, times[k])}));
    return stray;
}

double stimulus_stray(const StimulusCursor *cursor, Point start, Point end)
{
    if (cursor->stimulus->kind == STIMULUS_SINE)
        return sine_stray(&cursor->stimulus->sine, start, end);
    if (cursor->stimulus->kind == STIMULUS_EXPONENTIAL)
        return exponential_stray(&cursor->stimulus->exponential, start, end);
    double stray = 0.0;
    for (StimulusCursor ahead = *cursor; ahead.to.x < end.x; pass_corner(&ahead))
        stray = larger(stray, gap_to_chord(start, end, ahead.to));
    return stray;
}

double stimulus_next_crossing(StimulusCursor *cursor, double after, double horizon, double level, bool rising)
{
    for (; cursor->from.x < horizon; pass_corner(cursor)) {
        const Point *from = &cursor->from, *to = &cursor->to;
        if (to->x >= after && (rising ? to->y > level : to->y < level))
            return from->y == to->y ? after
                                    : larger(after, interpolate(from->y, from->x, to->y, to->x, level));
        if (cursor->stimulus->kind == STIMULUS_CONSTANT) /* it has no corner to pass */
            break;
    }
    return INFINITY;
}

bool stimulus_next_edge(StimulusCursor *cursor, double horizon)
{
    do
        pass_corner(cursor);
    while (cursor->from.y == cursor->to.y && cursor->from.x < horizon);
    return cursor->from.x < horizon;
}
