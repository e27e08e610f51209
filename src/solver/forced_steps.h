/* The worst of what was accepted at the shortest step, although it was over the tolerance. */
#pragma once

#include "solver/device.h"

/* A jump in a source forces a few steps, and a diode that snaps off about a hundred. These take a picosecond.
 */
enum { LONGEST_JUMP = 1000 };

typedef struct {
    double shortest_step;
    size_t longest_run;         /* of such steps in a row */
    double run_time, run_error; /* where that ended; its largest error, as a share of the swing */
    Variable run_variable;
    double jump, jump_time; /* the largest change of a probe in one of them, as a share of its swing */
    size_t jump_probe;
} ForcedSteps;

void forced_steps_merge(ForcedSteps *worst, const ForcedSteps *other);
