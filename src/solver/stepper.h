/* Takes one circuit through time, a batch of steps at a call, each step held to a tolerance. */
#pragma once

#include "solver/batch.h"
#include "solver/forced_steps.h"

typedef struct Stepper Stepper;

/* It lives in the circuit's arena. x: [variables], the state at time zero. A scout's longest step is doubled.
 */
Stepper *stepper_create(Circuit *circuit, const RunSpan *span, const double *x, Tolerance tolerance,
                        bool is_scout, SolverStatistics *statistics);

/* Empties `batch`, and steps until that is full or the run is over. With a guide, which is a scout's latest
 * batch, each step is at most half of the guide's there, so that it meets all of the guide's times, and it
 * stops at the last of them. Returns false after reporting a failure. */
bool stepper_advance(Stepper *stepper, const Batch *guide, Batch *batch);

/* The same with no guide, but it also stops at a time, which is in ticks: see leap.h. */
bool stepper_advance_until(Stepper *stepper, uint64_t ticks, Batch *batch);

/* A run takes shorter steps behind a guide than it would alone, and its error is known only for those. From
 * here on it takes much the same steps without one. */
void stepper_be_wary(Stepper *stepper);

/* Whether its scout is to take the same circuit, on the same thread. */
bool stepper_shares_circuit(const Stepper *stepper);

double stepper_time(const Stepper *stepper);
bool stepper_is_done(const Stepper *stepper);
const ForcedSteps *stepper_forced_steps(const Stepper *stepper);

/* [variable]: the values that each unknown voltage has taken. */
const Extent *stepper_extents(const Stepper *stepper);
