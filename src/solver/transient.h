/* A transient whose error is known. Two runs go side by side: a scout, and the run itself on steps that are
 * at most half as long. Their difference gives the error that has built up in each probe. The rows are held
 * back for as long as memory allows, so that a run whose error is too large can start again with a tighter
 * tolerance. */
#pragma once

#include "solver/relay.h"

typedef struct {
    RunSpan span;
    double tolerance;     /* 0 for the default */
    bool streams_at_once; /* for a sink that ends the run itself: nothing is held back, or run again */
    WaveSink
        watcher; /* if it has a `write`: sees the rows of every attempt as they are made, and may stop it */
    CircuitSource source;
    size_t threads; /* that it may use; 0 for one */
} TransientSettings;

/* Runs from time zero to the stop time, and writes the probes at each step to the sink. It does not call the
 * sinks' finish(). It warns of a probe whose error is above what the tolerance promises. */
bool transient_run(Circuit *circuit, const TransientSettings *settings, WaveSink sink,
                   SolverStatistics *statistics);
