/* A transient of one or more islands, each on its own steps and to its own tolerance. */
#pragma once

#include "solver/march.h"

/* Runs from time zero to the stop time, and writes the probes at each step to the sink. It does not call the
 * sinks' finish(). It warns of a probe whose error is above what the tolerance promises. Of several islands,
 * one must have a probe. */
bool transient_run(const Island *islands, size_t count, const TransientSettings *settings, WaveSink sink,
                   SolverStatistics *statistics);
