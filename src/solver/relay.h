/* The rest of a long run, cut into stretches that run side by side. A passive link forgets its past, so a
 * stretch can begin from a guess: the state that another build of the circuit was left in. The run before it
 * goes on into the stretch until the two agree, at every node and for longer than anything in the circuit can
 * stay hidden, and only then hands over. If they never agree, it has simply gone on in order.
 *
 * Where the cuts fall, and what each stretch begins from, depend on the circuit alone and not on the threads.
 */
#pragma once

#include "solver/relay_plan.h"
#include "solver/stream.h"

typedef struct {
    Stepper *run; /* past the part of the run in which its error was found */
    RelayPlan plan;
    CircuitSource source;
    double allowance; /* the share of its swing by which a signal may differ at a seam */
    double scatter;   /* in lanes: the same at single times, since the two runs then take different steps */
    double forgets_within; /* seconds, if a trial has shown that; else INFINITY */
    Crew *crew;
    size_t threads;        /* of those, that it is to keep busy */
    Diagnostics *messages; /* the run's */
    SolverStatistics *counts;
    ForcedSteps *forced; /* out: the worst of the run */
} RelaySettings;

typedef struct Relay Relay;

/* Hands out the first legs. It lives in `owner`, apart from what relay_end() frees. */
Relay *relay_begin(Arena *owner, const RelaySettings *settings, Outlet *outlet);

/* Gives the outlet the rows of the next leg. FLOW_ENDS once no more are to be cut. */
Flow relay_advance(Relay *relay);

/* After that: what makes the rest of the rows, in order. It has no advance() if there are none. */
Spring relay_rest(Relay *relay);

/* Settles the run's counts, messages and forced steps. */
void relay_end(Relay *relay);
