/* The shapes of independent sources. */
#pragma once

#include "base/curve.h"

#include <stdint.h>

typedef enum {
    STIMULUS_CONSTANT,
    STIMULUS_PWL,
    STIMULUS_BITS,
    STIMULUS_SINE,
    STIMULUS_EXPONENTIAL
} StimulusKind;

/* Corners joined by straight lines. Two at one time make a jump. PULSE is a repeating one of these. */
typedef struct {
    Curve corners;
    size_t repeat_from; /* the corner that follows the last, one period on */
    double period;      /* 0 if it does not repeat */
} PwlShape;

/* Edges are centred on the bit boundaries. The bits come from `pattern`, or if that is nullptr from a shift
 * register. */
typedef struct {
    double low, high, delay, rise, fall, bit_time;
    const char *pattern;        /* of '0', '1' and 'm' for midway */
    size_t length, repeat_from; /* repeat_from == length holds the last bit */
    uint64_t seed, taps;        /* tap k is bit k - 1 */
    unsigned width;
} BitShape;

typedef struct {
    double offset, amplitude, frequency, delay, damping, phase;
} SineShape;

typedef struct {
    double initial, pulsed, rise_delay, rise_constant, fall_delay, fall_constant;
} ExponentialShape;

typedef struct {
    StimulusKind kind;
    double dc; /* for .op; a transient starts from the shape's own value at time zero */
    union {
        PwlShape pwl;
        BitShape bits;
        SineShape sine;
        ExponentialShape exponential;
    };
    double ac_magnitude, ac_degrees;
    size_t port; /* its number, if it is the source behind one */
} Stimulus;

/* A standard pseudo-random sequence: its shift register is tapped at `width` and at `tap`. */
typedef struct {
    const char *name;
    unsigned width, tap;
} Prbs;

/* prbs7, 9, 11, 15, 23 or 31; else nullptr. */
const Prbs *prbs_named(const char *name);

const Stimulus *stimulus_constant(Arena *arena, double value);
/* A logic level that jumps at that time, from 0 to 1 or back. */
const Stimulus *stimulus_logic_step(Arena *arena, double time, bool rises);

/* From the lowest value to the highest. */
double stimulus_swing(const Stimulus *stimulus);

/* The least time in which a shape that goes on for ever repeats or changes bit; else infinity. */
double stimulus_period(const Stimulus *stimulus);

/* Whether it changes level twice in each period, for ever. */
bool stimulus_is_clock(const Stimulus *stimulus);

/* That of a pattern, or half the period of a clock that is high for about half of it; else 0. */
double stimulus_bit_time(const Stimulus *stimulus);

/* Of several signals: 0 unless they agree. `so_far` is NaN for the first. */
double common_bit_time(double so_far, double next);

/* The time by which it has shown all that it does: from then on it repeats, rests, or draws bits as before.
 */
double stimulus_repeats_after(const Stimulus *stimulus);

/* How many corners an endless shape's repeats put before time zero. A cursor has to pass each of them. */
double stimulus_early_corners(const Stimulus *stimulus);

/* A place in a stimulus. It moves forwards only; copy it to look ahead. */
typedef struct {
    const Stimulus *stimulus;
    Point from, to; /* the present straight piece, of PWL and bit shapes */
    uint64_t corners_passed, shift_register;
    double next_level;
} StimulusCursor;

StimulusCursor stimulus_start(const Stimulus *stimulus);

/* Moves quickly over pseudo-random bits, to two or more before `time`. Other shapes stay where they are. */
void stimulus_skip(StimulusCursor *cursor, double time);

/* The value at `time`. At a jump it is the value before. */
double stimulus_value(StimulusCursor *cursor, double time);

/* How far the stimulus strays from the straight line between two points on it. `cursor` is at the first. */
double stimulus_stray(const StimulusCursor *cursor, Point start, Point end);

/* Of PWL and bit shapes: the first time from `after` on at which the value is beyond `level`, above it if
 * `rising`; or infinity if that is not before `horizon`. Moves the cursor there. */
double stimulus_next_crossing(StimulusCursor *cursor, double after, double horizon, double level,
                              bool rising);

/* Of PWL and bit shapes: moves the cursor on to the next stretch between corners over which the value
 * changes. False if none begins before `horizon`. */
bool stimulus_next_edge(StimulusCursor *cursor, double horizon);
