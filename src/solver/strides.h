/* Takes a large, linear, lumped circuit through time, such as a plane with current loads. Those ring for
 * hundreds of periods, so that plain steps would have to be very short to keep the phase. Between two corners
 * of the sources it takes one stride instead, or a few: a run of long steps, from which unwarp.h finds the
 * exact solution at any time. The steps are as long as they can be without dropping frequencies that any node
 * shows. */
#pragma once

#include "solver/batch.h"

/* Below this many variables a plain run takes little time, however much it rings. */
enum { LEAST_STRIDING_VARIABLES = 400 };

typedef struct Strider Strider;

/* It lives in the circuit's arena. nullptr unless the circuit is of that kind, and its corners are few enough
 * for strides to pay. */
Strider *strider_create(Circuit *whole, const RunSpan *span, double tick, const double *x,
                        Tolerance tolerance, SolverStatistics *statistics);

/* As stepper_advance(), but the batch's rungs are those of the strides' steps, and it may pass the guide's
 * end. */
bool strider_advance(Strider *strider, const Batch *guide, Batch *batch);

/* Whether memory matters more than a second thread. Its scout then takes the same circuit, and they share its
 * factors, of which few are kept. */
bool strider_is_vast(const Strider *strider);

double strider_time(const Strider *strider);
const Extent *strider_extents(const Strider *strider);
