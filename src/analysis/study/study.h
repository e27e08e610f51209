/* A run with its answers: the one way to simulate a netlist and get its measures and receiver checks.
 *
 *     Study *study = study_create(netlist, &options);
 *     ... make any sinks, for rows of study->netlist->signals.count signals ...
 *     Results results = {};
 *     if (study && study_run(study, sinks, sink_count, &results))
 *         ...
 *     study_free(study);
 *     results_free(&results);
 */
#pragma once

#include "analysis/judge/checks/options.h"
#include "analysis/judge/eye/figures.h"
#include "analysis/run/simulation.h"
#include "base/verdict.h"

/* A zeroed StudyOptions asks for all that costs no further simulation. */
typedef struct {
    bool times_flights;    /* each driver is then also simulated into its test load */
    double longest_flight; /* a limit for those; 0 for none */
    bool judges_eyes;      /* each receiver's eye is folded, and is among its checks */
    EyeRequest eye;
    /* If it has a `write`, this sink sees every pass: a measure whose level or window is another measure's
     * result takes a further pass, which the other sinks do not see. */
    WaveSink watcher;
} StudyOptions;

typedef ARRAY(WaveSink) WaveSinks;

/* An analysis beside the main one. It is run if it has sinks, which the caller may add, or measures. */
typedef struct {
    const Netlist *netlist; /* whose main analysis it is */
    WaveSinks sinks;
} SideAnalysis;

typedef struct {
    Arena arena;
    const Netlist *netlist; /* the given one, with the signals that the checks need after its own */
    StudyOptions options;
    Simulation *simulation; /* the first pass, with its statistics */
    ARRAY(SideAnalysis) others;
    struct Checker *checker;
    Results preview; /* the receivers as they will be reported, with every check untested */
    ARRAY(struct Timer *) timers;
} Study;

/* Fits the models and sets up the equations.
 * `options` may be nullptr. Returns nullptr after an error in the input. */
Study *study_create(const Netlist *given, const StudyOptions *options);
void study_free(Study *study);

/* Runs it, once, streaming to `sinks` as simulation_run() does. Returns false if the run failed. */
bool study_run(Study *study, const WaveSink *sinks, size_t sink_count, Results *results);

/* After the run: the eye of results->receivers.items[receiver], or nullptr if it has none. */
const EyeFigures *study_eye(const Study *study, size_t receiver);
