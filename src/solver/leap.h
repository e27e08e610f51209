/* What a stepper must do to take a stretch of another's run: imitate it, and leap ahead. */
#pragma once

#include "solver/stepper.h"

/* Times are in ticks, the shortest steps. */
typedef struct {
    double tick;
    double stop_time, end; /* in seconds: a step that reaches `end` is the last */
    uint64_t now, stop;
    size_t steps; /* so far */
} Pace;

bool stepper_can_leap(const Stepper *stepper);
Pace stepper_pace(const Stepper *stepper);
const Circuit *stepper_circuit(const Stepper *stepper);

/* Also true at the end of the run. */
bool stepper_has_reached(const Stepper *stepper, uint64_t ticks);

/* Steps to that time, and drops the rows. Returns false if it fails, or the run ends. */
bool stepper_go_to(Stepper *stepper, uint64_t ticks, Batch *batch);

void stepper_report_to(Stepper *stepper, Diagnostics *diagnostics, SolverStatistics *statistics);

/* A stepper for another build of the circuit, in the model's state. It is fit only to leap. */
Stepper *stepper_imitate(const Stepper *model, Circuit *circuit);

/* Moves on to a later time with the state as it is, apart from the sources and the logic that they drive.
 * Both times are multiples of a power of two that is no shorter than the circuit's grain. */
void stepper_leap(Stepper *stepper, uint64_t ticks);

/* What errors are measured against. */
typedef struct {
    const Extent *variables, *probes;
} Swings;

Swings stepper_swings(Arena *arena, const Stepper *stepper);

/* Goes back to these swings, and forgets its forced steps. */
void stepper_forget(Stepper *stepper, const Swings *swings);

/* [variable], at the present time. */
const double *stepper_solution(const Stepper *stepper);
