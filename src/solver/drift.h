/* An estimate of the error that has built up over many steps. The trapezoidal rule makes a resonance ring a
 * little too slowly, and a circuit with little loss remembers that for many cycles, however good each step
 * is. */
#pragma once

#include "solver/accuracy.h"

typedef struct {
    const Circuit *circuit;
    double *slope, *bend; /* the solution's first and second derivatives */
    double *current, *jacobian;
    double time;
    double error; /* as a share of the swing */
} Drift;

Drift drift_create(const Circuit *circuit);

/* Takes in the steps since the last call, of which the one just accepted stands for all. `step_error` is its
 * error as a share of the swing, and `varying` the conductances that depend on its length. */
void drift_update(Drift *drift, const Solutions *solutions, const Step *step, const Stamps *varying,
                  double step_error);

/* By how much to divide the tolerance so that the drift stays within a few times it. */
double drift_strictness(const Drift *drift, double tolerance);
