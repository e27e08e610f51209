#include "analysis/study/study.h"

#include "analysis/judge/checks/checker.h"
#include "analysis/judge/measures/bounds.h"
#include "analysis/judge/measures/meters.h"
#include "analysis/judge/timing/timer.h"

#include <stdlib.h>

static bool create_timers(Study *study)
{
    FOR_EACH (const TimingRule, rule, study->netlist->rules.timings) {
        Timer *timer = timer_begin(&study->arena, study->netlist, rule, study->checker);
        if (!timer)
            return false;
        PUSH(&study->arena, &study->timers, timer);
    }
    return true;
}

static void find_other_analyses(Study *study, const Netlist *given)
{
    for (AnalysisKind kind = ANALYSIS_AC; kind < ANALYSIS_KINDS; kind++)
        if (netlist_analysis(given, kind)->kind == kind && given->recorded != kind) {
            Netlist *view = netlist_derive(&study->arena, given);
            netlist_record(view, kind);
            PUSH(&study->arena, &study->others, (SideAnalysis){view});
        }
}

Study *study_create(const Netlist *given, const StudyOptions *options)
{
    Study *study = calloc(1, sizeof *study);
    Netlist *netlist = netlist_derive(&study->arena, given);
    study->netlist = netlist;
    if (options)
        study->options = *options;
    study->options.judges_eyes |= netlist->transient.judges_eyes;
    study->options.eye.is_needed |= netlist->transient.judges_eyes;
    options = &study->options;
    study->checker = checker_create(
        &study->arena, netlist,
        &(CheckOptions){options->times_flights, options->longest_flight, options->judges_eyes, options->eye});
    if (study->checker && create_timers(study))
        study->simulation = simulation_create(netlist, netlist_main_analysis(netlist));
    if (!study->simulation) {
        study_free(study);
        return nullptr;
    }
    find_other_analyses(study, given);
    checker_time_flights(study->checker);
    checker_report(study->checker, &study->preview);
    return study;
}

void study_free(Study *study)
{
    if (study) {
        simulation_free(study->simulation);
        results_free(&study->preview);
        arena_free(&study->arena);
    }
    free(study);
}

static bool run_pass(Study *study, Simulation *simulation, WaveSinks sinks, Meters *meters)
{
    PUSH(&study->arena, &sinks, meters_sink(meters));
    simulation->watcher = study->options.watcher;
    return simulation_run(simulation, sinks.items, sinks.count);
}

/* If there is a sink or a measure for it. Sets `has_run` if so. */
static bool run_if_wanted(Study *study, const Netlist *netlist, WaveSinks sinks, Meters *meters,
                          bool *has_run)
{
    if (!meters_plan_pass(meters, netlist) && sinks.count == 0)
        return true;
    Simulation *simulation = simulation_create(netlist, netlist_main_analysis(netlist));
    bool ok = simulation && run_pass(study, simulation, sinks, meters);
    simulation_free(simulation);
    *has_run = true;
    return ok;
}

/* A measure may wait for one of any analysis, so they take turns until none is left. */
static bool run_further_passes(Study *study, Meters *meters)
{
    bool ok = true;
    for (bool has_run = true; ok && has_run;) {
        has_run = false;
        FOR_EACH (SideAnalysis, other, study->others) {
            ok = ok && run_if_wanted(study, other->netlist, other->sinks, meters, &has_run);
            other->sinks = (WaveSinks){};
        }
        ok = ok && run_if_wanted(study, study->netlist, (WaveSinks){}, meters, &has_run);
    }
    return ok;
}

static void supply_timing(const Study *study, Meters *meters)
{
    for (size_t k = 0; k < study->timers.count; k++)
        for (TimingSide side = 0; side < TIMING_SIDES; side++)
            meters_supply(meters, study->netlist->rules.timings.items[k].measures[side],
                          timer_measure(study->timers.items[k], side));
}

static void conclude(const Study *study, const Meters *meters, Results *results)
{
    meters_report(meters, results);
    checker_report(study->checker, results);
    FOR_EACH (Timer *const, timer, study->timers)
        timer_report(*timer, results);
    bounds_judge(study->netlist, results);
    verdict_conclude(results);
    results->error = study->simulation->statistics.error;
    if (results->error.signal)
        results->error.signal = arena_join(&results->arena, results->error.signal, "");
}

bool study_run(Study *study, const WaveSink *sinks, size_t sink_count, Results *results)
{
    WaveSinks first = {};
    for (size_t k = 0; k < sink_count; k++)
        PUSH(&study->arena, &first, sinks[k]);
    PUSH(&study->arena, &first, checker_sink(study->checker));
    FOR_EACH (Timer *const, timer, study->timers)
        PUSH(&study->arena, &first, timer_sink(*timer));
    Meters *meters = meters_create(&study->arena, study->netlist, &study->preview);
    meters_plan_pass(meters, study->netlist);
    bool ok = run_pass(study, study->simulation, first, meters);
    supply_timing(study, meters);
    ok = ok && run_further_passes(study, meters);
    if (ok)
        conclude(study, meters, results);
    return ok;
}

const EyeFigures *study_eye(const Study *study, size_t receiver)
{
    return checker_eye(study->checker, receiver);
}
