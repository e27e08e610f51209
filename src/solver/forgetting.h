/* A seam shows that two runs agree, but not that the circuit forgets. If it does not, as behind a very large
 * capacitor, each seam drops a little of a slow drift, and many of them drop much. This is the trial of that.
 */
#pragma once

#include "solver/seam.h"

/* Takes two further builds on from the run's state, with one put out in everything that stores energy, by
 * many times the gauge's allowance. Returns the seconds until they agree again, or INFINITY if that is not
 * within so many checks. `spacing` is in ticks. */
double time_to_forget(const Stepper *run, CircuitSource source, const Gauge *gauge, uint64_t spacing,
                      size_t checks, SolverStatistics *statistics);
