/* Judges single steps. The error of a step is how far the solution strays from a straight line across it,
 * h^2 |x''| / 8. That bounds the error of interpolating between steps, and is of the order of the trapezoidal
 * rule's error per radian of signal. What builds up over many steps is the business of estimate.h. */
#pragma once

#include "base/maths.h"
#include "solver/circuit.h"

enum { SOLUTIONS_KEPT = 5 };

/* The trial solution, then the accepted ones from the latest back. length[k] is the step that led to x[k]. */
typedef struct {
    double *x[SOLUTIONS_KEPT];
    double length[SOLUTIONS_KEPT];
} Solutions;

/* The values that something has taken. */
typedef struct {
    double lowest, highest;
} Extent;

static inline void extent_widen(Extent *extent, double value)
{
    extent->lowest = smaller(extent->lowest, value);
    extent->highest = larger(extent->highest, value);
}

/* What errors are measured against: the swing, or `floor` if that is more. */
double extent_scale(Extent extent, double floor);

typedef struct {
    double share; /* of its swing, that a probe may stray in a step */
    Extent
        *probes; /* [probe]: shared by all the runs of a transient, so that each knows what the others saw */
} Tolerance;

/* A probe that is not just one unknown. */
typedef struct {
    const Probe *probe;
    double weight;
} SumProbe;

typedef struct {
    const Circuit *circuit;
    size_t first, count; /* the variables that steps solve for are among so many from the first */
    Tolerance tolerance;
    double voltage_tolerance;           /* that share of the circuit's swing */
    double finest_volts;                /* the least error that any voltage is allowed */
    ARRAY(Variable) voltages, currents; /* those under control */
    Extent *extents;                    /* [variable] */
    double *weight;                     /* [variable]: 1 / the error allowed, or 0 */
    ARRAY(SumProbe) sums;
    double largest_swing;
    double *allowed_amperes;                /* [currents]: before rounding is allowed for */
    double rounding_charge, weighed_length; /* see accuracy_allow_for_rounding() */
} Accuracy;

Accuracy accuracy_create(const Circuit *circuit, Tolerance tolerance, const double *x);

/* Widens the swings to take in x, and sets the errors allowed from them. The probes' swings are left alone
 * for a solution that is part of a jump, which may hold an impulse. */
void accuracy_update(Accuracy *accuracy, const double *x, bool is_jump);

/* A capacitor's current is a difference of charges over the step's length, so its rounding grows as the step
 * shrinks. Unless that is allowed for, it shrinks the step further. */
void accuracy_allow_for_rounding(Accuracy *accuracy, double length);

double accuracy_miss_of_sums(const Accuracy *accuracy, const Solutions *solutions);

/* The error of the trial solution, where 1 is the most allowed. NaN if it is not finite. */
static inline double accuracy_error(const Accuracy *accuracy, const Solutions *solutions)
{
    double length = solutions->length[0], before = solutions->length[1];
    size_t first = accuracy->first;
    double miss = accuracy->circuit->kernels->largest_miss(accuracy->count, solutions->x[0] + first,
                                                           solutions->x[1] + first, solutions->x[2] + first,
                                                           length / before, accuracy->weight + first);
    if (accuracy->sums.count > 0)
        miss = larger(accuracy_miss_of_sums(accuracy, solutions), miss);
    /* The exact factor falls with the step, but x'' may have jumped where the step begins. */
    return miss * (length > before ? 0.25 * length / (length + before) : 0.125);
}

/* The variable with the largest error in the trial solution. */
Variable accuracy_worst(const Accuracy *accuracy, const Solutions *solutions);

/* Whether what has the largest error bends one way and the other on successive steps: the trapezoidal rule's
 * ringing. */
bool accuracy_is_ringing(const Accuracy *accuracy, const Solutions *solutions);
