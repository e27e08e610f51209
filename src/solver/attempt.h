/* One attempt at a transient whose error is known. Two runs go side by side: a scout, and the run itself on
 * steps that are at most half as long. Their difference gives the error that has built up in each probe. The
 * rows are held back for as long as memory allows, so that a run whose error is too large can start again
 * with a tighter tolerance. */
#pragma once

#include "solver/estimate.h"
#include "solver/relay.h"
#include "solver/scout.h"

typedef struct {
    RunSpan span;
    double tolerance;     /* 0 for the default */
    bool streams_at_once; /* for a sink that ends the run itself: nothing is held back, or run again */
    WaveSink watcher; /* if it has a `write`: is shown how far every attempt has come, by the time of a first
                         row, and may stop it */
    size_t threads;   /* that it may use; 0 for one */
} TransientSettings;

/* What one island may take, of the memory for held rows and of the threads. */
typedef struct {
    double rows, threads;
} Shares;

/* What the attempts at one circuit share. */
typedef struct {
    const TransientSettings *settings;
    CircuitSource source;
    Crew *crew;
    Shares shares;
    SolverStatistics *statistics;
    Diagnostics *diagnostics;
    const double *x; /* at time zero */
    Tolerance tolerance;
    double promise;
    size_t attempts;
    double first_work, last_error;  /* of earlier attempts */
    bool was_rehearsed, is_settled; /* a rehearsal chose the tolerance; and another bore it out */
} Transient;

/* Sets the tolerance and the promise, for the first attempt. */
void transient_set_goal(Transient *transient, const Circuit *circuit);

typedef struct {
    Transient *transient;
    Arena arena, scout_arena;
    Circuit *circuit;
    Stepper *run;
    Scout *scout; /* or nullptr */
    SolverStatistics counts;
    Diagnostics messages;
    Batch batch;
    Estimate estimate;
    size_t held_values;
    size_t trial_steps;    /* after which the next trial of forgetting is due */
    double projected;      /* the error expected by the end, when it was last worked out */
    double forgets_within; /* seconds, as a trial has shown; or INFINITY */
    bool is_the_run, is_scouted, lost_scout;
    bool is_steady;    /* at the last review, so that the scout was no longer needed */
    bool is_rehearsal; /* its further rows are dropped */
    bool was_relayed;  /* so its stepper may since have served for guesses */
    ForcedSteps forced;
    double tightening; /* of the next attempt, or 0 if there is to be none */
} Attempt;

/* It stays where it is. `circuit` is nullptr to have one built. */
void attempt_begin(Attempt *attempt, Transient *transient, Circuit *circuit);

/* Its rows until it is the run, or has a `tightening`. */
Spring attempt_until_decided(Attempt *attempt);

/* Of the run: its rows until there is something to settle, which is the scout's end, a trial or its own end.
 */
Spring attempt_until_review(Attempt *attempt);

/* One batch, with no regard to any of that. */
Flow attempt_advance(Attempt *attempt);

/* After such a spring: makes any trial that is due. Then returns a relay for the rest of the run, or nullptr
 * if it is to go on as it is. */
Relay *attempt_review(Attempt *attempt, Outlet *outlet);

/* Passes on its counts, and its messages if it is the last, and frees it. Then it also warns of a probe whose
 * error is above the promise, if the run is complete. */
void attempt_end(Attempt *attempt, bool is_complete);
