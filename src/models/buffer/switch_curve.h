/* One transistor's switching coefficient K over time, for edges that may overlap.
 *
 * Each edge is K = base(t) + carry(t) * (K as it would have been without this edge). Through the lead-in the
 * carry is 1, so the old edge goes on; it falls to 0 as the new edge makes its own way. From rest this is
 * exactly the extracted curve, and from anywhere else it joins that curve without a jump. */
#pragma once

#include "base/curve.h"
#include "base/maths.h"

#include <stdint.h>

/* Later than any run, in seconds, and yet safe to subtract from. */
constexpr double FOR_EVER = 1e100;

typedef struct {
    double time;
    double base, base_slope, carry, carry_slope;
    double horizon; /* how far a step that starts in this segment may go before K has changed course */
} SwitchKnot;

/* The first knot is before all time, and the last after it. */
typedef struct {
    const SwitchKnot *knots;
    double carried_until, duration;
    double final;
    const uint32_t *cells; /* [last_cell + 1]: the knot at the start of each of even spans, from time zero */
    double cell_rate, last_cell;
} SwitchCurve;

/* From the knot of the cell of `time`, nearly always to the one whose segment holds it. It takes no branch.
 */
static inline const SwitchKnot *switch_knot_guess(const SwitchKnot *knot, double time)
{
    return knot + (signbit(knot[1].time - time) != 0);
}

static inline const SwitchKnot *switch_knot_seek(const SwitchKnot *knot, double time)
{
    while (time > knot[1].time)
        knot++;
    return knot;
}

/* A walk from the last step's knot would mispredict a branch on most steps. */
static inline const SwitchKnot *switch_curve_knot(const SwitchCurve *curve, double time)
{
    uint32_t first = curve->cells[(int)clamp(time * curve->cell_rate, 0.0, curve->last_cell)];
    return switch_knot_seek(switch_knot_guess(curve->knots + first, time), time);
}

/* From K against the time since the edge began. A mismatch between its last value and `final` is spread over
 * the edge, so that K is at rest when the curve ends. */
SwitchCurve switch_curve_create(Arena *arena, const Curve *coefficient, double final);

/* Straight from 1 - `final` to `final`, between two times. */
SwitchCurve switch_curve_straight(Arena *arena, double from, double to, double final);

/* When the edge has come that share of its way. */
double switch_curve_time(const SwitchCurve *curve, double share);
