/* How badly a result fits its reference at a given shift in time. */
#pragma once

#include "analysis/judge/compare/pairs.h"

/* Mean squares of the difference. */
typedef struct {
    double plain; /* of the signals as they are */
    double shape; /* once the result has been given the offset, and within reason the gain, that fit best */
} Misfit;

/* Levels must not pull an edge out of place, but between edges of one shape they decide. They count
 * up to an error of 10%: a larger offset, as from AC coupling, would draw the fit to wherever it is least. */
static inline double misfit_rank(Misfit misfit)
{
    return misfit.shape + 0.1 * smaller(misfit.plain - misfit.shape, 0.01);
}

/* Summed over the pairs, at the reference's points in the span, with the result `shift` earlier. */
Misfit misfit_at(const SignalPairs *pairs, TimeSpan span, double shift);

typedef struct {
    Curve ranks; /* misfit_rank() against the shift, roughly */
    double step; /* between its shifts */
} MisfitScan;

/* For every shift at which the result and the span overlap. */
MisfitScan misfit_scan(Arena *arena, const SignalPairs *pairs, TimeSpan span);
