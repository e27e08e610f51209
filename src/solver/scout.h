/* The run on longer steps, against which a transient's error is found. It keeps one batch ahead, so that it
 * can have a thread of its own. What it gives does not depend on whether it has. */
#pragma once

#include "base/crew.h"
#include "solver/stepper.h"

/* Twice the step has four times the error. */
constexpr double SCOUT_LOOSENESS = 4.0;

typedef struct {
    Stepper *stepper;
    SolverStatistics counts;
    Diagnostics messages;
    Batch guide;
    double time; /* at the guide's end */
    Crew *crew;  /* may be set */

    Circuit *circuit;
    Extent *shared, *own; /* [probe]: the swings, which it exchanges with the run between batches */
    Batch ahead;
    Job job;
    bool is_handed_out, succeeded;
} Scout;

/* It lives in the circuit's arena, apart from its messages. It takes the run's tolerance. */
Scout *scout_create(Circuit *circuit, const RunSpan *span, const double *x, Tolerance tolerance);

/* Replaces the guide with the next batch. False if the scout could not go on. */
bool scout_advance(Scout *scout);

/* Ends its work for the crew. */
void scout_stop(Scout *scout);
