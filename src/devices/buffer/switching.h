/* Follows one switching coefficient through a run, over edges that may overlap: see switch_curve.h. */
#pragma once

#include "models/buffer/prepared.h"
#include "solver/circuit.h"

/* Of a curve that began at `start`: an error above 1 if the step would pass more than one of its corners. */
double pulse_step_error(const Curve *pulse, double start, const Step *step);

/* Lengthens the circuit's memory to that of a model's edges, which begin `delay` after their cause. */
void remember_edges(Circuit *circuit, const BufferModel *model, double delay);

typedef struct {
    const SwitchCurve *curve;
    const SwitchKnot *knot, *ahead; /* at the start of the last step that was tried, and at its end */
    double start;
} SwitchEdge;

/* Start with an arena and the value at rest. */
typedef struct {
    Arena *arena;
    double rest; /* before the oldest edge */
    ARRAY(SwitchEdge) edges;
    double next_drop; /* no edge is over before this */
} Switch;

/* Begins an edge, no earlier than the last one. */
void switch_begin(Switch *self, const SwitchCurve *curve, double time);

/* Moves its edges along with the clock. */
void switch_leap(Switch *self, Leap leap);
void switch_imitate(Switch *self, const Switch *model);

/* Drops the edges that no longer show at `time`. */
void switch_forget_edges(Switch *self, double time);

double switch_look_ahead_busy(Switch *self, const Step *step, double *error);

/* K at the step's end. Raises `error` if the step is too long to follow K. */
static inline double switch_look_ahead(Switch *self, const Step *step, double *error)
{
    return self->edges.count == 0 ? self->rest : switch_look_ahead_busy(self, step, error);
}
