/* What the ways of taking a circuit through time share: the span, and the rows that they give. */
#pragma once

#include "solver/accuracy.h"

typedef struct {
    double step, stop;   /* step lengths are `step` times powers of two */
    double start;        /* of the rows that the user sees */
    double longest_step; /* 0 for no limit */
    bool skip_operating_point;
    Location where;
} RunSpan;

/* Accepted steps. */
typedef struct {
    double *rows;   /* [capacity][1 + probes]: the time at a step's end, then the probes */
    uint8_t *rungs; /* [capacity]: of the step that led to each row */
    bool *jumps;    /* [capacity]: whether the row is part of a jump, and so of no particular time */
    size_t count, capacity;
    bool ends_cut;    /* the last row is interpolated, to the stop time */
    bool is_complete; /* of a stride: its steps were short enough for every frequency that is there */
} Batch;

size_t batch_capacity(const Circuit *circuit);
Batch batch_create(Arena *arena, const Circuit *circuit);

/* Far above any macromodel's inner nodes, and far below overflow. */
constexpr double UNBOUNDED_VOLTS = 1e15;
#define GROWS_WITHOUT_BOUND "no convergence: the circuit is unstable, and grows without bound"

/* Reports that a run cannot go on, at `where` unless the variable has a place. Returns false. */
bool report_stuck(const Circuit *circuit, Location where, const char *cause, double time, Variable variable);

/* The rung to try after an error above 1, which grows with the square of the step. */
static inline size_t rung_after_error(size_t rung, double error)
{
    size_t down = error < 4.0 ? 1 : error < 16.0 ? 2 : error < 256.0 ? 3 : 4;
    return down < rung ? rung - down : 0;
}
