/* One transistor's switching coefficient K over time, for edges that may overlap.
 *
 * Each edge is K = base(t) + carry(t) * (K as it would have been without this edge). Through the lead-in the
 * carry is 1, so the old edge goes on; it falls to 0 as the new edge makes its own way. From rest this is
 * exactly the extracted curve, and from anywhere else it joins that curve without a jump. */
#pragma once

#include "base/curve.h"
#include "solver/circuit.h"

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
} SwitchCurve;

/* From K against the time since the edge began. A mismatch between its last value and `final` is spread over
 * the edge, so that K is at rest when the curve ends. */
SwitchCurve switch_curve_create(Arena *arena, const Curve *coefficient, double final);

/* Straight from 1 - `final` to `final`, between two times. */
SwitchCurve switch_curve_straight(Arena *arena, double from, double to, double final);

/* When the edge has come that share of its way. */
double switch_curve_time(const SwitchCurve *curve, double share);

/* Of a curve that began at `start`: an error above 1 if the step would pass more than one of its corners. */
double pulse_step_error(const Curve *pulse, double start, const Step *step);

typedef struct {
    const SwitchCurve *curve;
    const SwitchKnot *knot;
    double start;
} SwitchEdge;

/* Start with an arena and the value at rest. */
typedef struct {
    Arena *arena;
    double rest; /* before the oldest edge */
    ARRAY(SwitchEdge) edges;
} Switch;

/* Begins an edge, no earlier than the last one. */
void switch_begin(Switch *self, const SwitchCurve *curve, double time);

double switch_look_ahead_busy(Switch *self, const Step *step, double *error);

/* K at the step's end. Raises `error` if the step is too long to follow K. */
static inline double switch_look_ahead(Switch *self, const Step *step, double *error)
{
    return self->edges.count == 0 ? self->rest : switch_look_ahead_busy(self, step, error);
}
