/* Judges steps. The error of a step is how far the solution strays from a straight line across it, h^2 |x''|
 * / 8. That bounds the error of interpolating between steps, and is of the order of the trapezoidal rule's
 * error per radian of signal. It is measured against each variable's swing so far. */
#pragma once

#include "solver/circuit.h"

enum { SOLUTIONS_KEPT = 5 };

/* The trial solution, then the accepted ones from the latest back. length[k] is the step that led to x[k]. */
typedef struct {
    double *x[SOLUTIONS_KEPT];
    double length[SOLUTIONS_KEPT];
} Solutions;

typedef struct {
    const Circuit *circuit;
    double tolerance, voltage_tolerance;
    double strictness;                  /* divides the tolerance of the unknowns */
    ARRAY(Variable) voltages, currents; /* those under control */
    double *lowest, *highest;
    uint32_t *part;     /* of each variable: one of those that the equations join it to */
    double *part_swing; /* by that variable */
    double *weight;     /* 1 / the error allowed, or 0 */
    double largest_swing;
} Accuracy;

Accuracy accuracy_create(const Circuit *circuit, double tolerance, const double *x);

/* Widens the swings to take in x, and sets the errors allowed from them. */
void accuracy_update(Accuracy *accuracy, const double *x);

/* The error of the trial solution, where 1 is the most allowed. NaN if it is not finite. */
static inline double accuracy_error(const Accuracy *accuracy, const Solutions *solutions)
{
    double length = solutions->length[0], before = solutions->length[1];
    double miss = accuracy->circuit->kernels->largest_miss(accuracy->circuit->variables.count,
                                                           solutions->x[0], solutions->x[1], solutions->x[2],
                                                           length / before, accuracy->weight);
    /* The exact factor falls with the step, but x'' may have jumped where the step begins. */
    return miss * (length > before ? 0.25 * length / (length + before) : 0.125);
}

/* The variable with the largest error in the trial solution. */
Variable accuracy_worst(const Accuracy *accuracy, const Solutions *solutions);

/* Whether that variable bends one way and the other on successive steps: the trapezoidal rule's ringing. */
bool accuracy_is_ringing(const Accuracy *accuracy, const Solutions *solutions);
