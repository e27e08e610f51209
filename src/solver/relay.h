/* The rest of a long run, cut into stretches that run side by side. A passive link forgets its past, so a
 * stretch can begin from a guess: the state that another build of the circuit was left in. The run before it
 * goes on into the stretch until the two agree, at every node and for longer than anything in the circuit can
 * stay hidden, and only then hands over. If they never agree, it has simply gone on in order.
 *
 * Where the cuts fall, and what each stretch begins from, depend on the circuit alone and not on the threads.
 */
#pragma once

#include "solver/outlet.h"
#include "solver/relay_plan.h"

typedef struct {
    Stepper *run; /* past the part of the run in which its error was found */
    RelayPlan plan;
    CircuitSource source;
    double allowance; /* the share of its swing by which a signal may differ at a seam */
    double scatter;   /* in lanes: the same at single times, since the two runs then take different steps */
    size_t threads;
    Diagnostics *messages; /* the run's */
    SolverStatistics *counts;
    ForcedSteps *forced; /* out: the worst of the run */
} RelaySettings;

/* Takes the run to its end. Returns false if it failed or was stopped. */
bool relay_run(const RelaySettings *settings, Outlet *outlet);
