/* The page for a design review: the verdict, the set-up, and each receiver at its worst. */
#pragma once

#include "cli/answers.h"
#include "cli/report/options.h"
#include "jobs/sweep/journal.h"
#include "netlist/deck/sweep.h"

/* Runs every point of the plans, several at a time, and writes the page. Unless `answers` is nullptr, it
 * gives those too. The points' records are left in `journal`, which the caller must close whatever the
 * status; they are all there, and the page is written, unless journal->count < journal->header.points or all
 * have failed. */
ExitStatus report_sweeps(Cli *cli, const SweepPlan *plans, size_t count, const ReportOptions *options,
                         const AnswerArguments *answers, Journal *journal);

/* For one run that the caller makes itself, or a waveform file. */
typedef struct ReportWatch ReportWatch;

/* Adds the sinks that the run must feed. `plan` may be nullptr. The watch lives in the context, and the
 * source must last until it is finished. Returns nullptr after an error in the options. */
ReportWatch *report_watch(Cli *cli, const SweepPlan *plan, const SignalSource *source,
                          const ReportOptions *options, WaveSinks *sinks);

/* After the run: adds the eyes of signals to the results, and writes the page. Unless `answers` is nullptr,
 * it gives those too. */
ExitStatus report_finish(ReportWatch *watch, Results *results, const AnswerArguments *answers);
