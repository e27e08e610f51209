/* What an engine is given, and the engines of .ac and .dc. */
#pragma once

#include "base/wave_sink.h"
#include "netlist/flat/netlist.h"
#include "solver/circuit.h"

typedef struct {
    Arena arena;
    const Netlist *netlist;
    Analysis analysis;
    Circuit *circuit; /* of the first island, if there are several */
    ARRAY(Island) islands;
    WaveSink watcher; /* may be set: is shown how far the run has come, by the time of a first row */
    SolverStatistics statistics;
    double build_seconds; /* fitting the models and setting up the equations */
} Simulation;

/* Each streams a row for every point of its axes, and returns false after an error or if the sink does. */
bool frequency_response_run(Simulation *simulation, WaveSink sink);
bool source_sweep_run(Simulation *simulation, WaveSink sink);
bool parameter_sweep_run(Simulation *simulation, WaveSink sink);
