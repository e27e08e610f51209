/* ibisim link */
#include "cli/answers.h"
#include "cli/link_options.h"
#include "cli/progress.h"
#include "cli/report/report.h"
#include "cli/sweep/results.h"
#include "cli/sweep/sweep.h"
#include "cli/waveform_file.h"

typedef struct {
    LinkArguments link;
    AnswerArguments answers;
    SweepArguments sweep;
    EyeArguments eye;
    Texts limits;
    const char *output, *report;
} Arguments;

static ExitStatus simulate(Cli *cli, const SweepPlan *plan, Study *study, const Arguments *arguments,
                           const LinkSpec *spec, Results *results)
{
    const ReportOptions page = {arguments->report, study->options};
    SignalSource source;
    WaveSinks sinks = {};
    ReportWatch *watch = page.path && signal_source_of_study(cli, study, &page.signals, &source)
                             ? report_watch(cli, plan, &source, &page, &sinks)
                             : nullptr;
    if (page.path && !watch)
        return EXIT_BAD_INPUT;
    ExitStatus status = waveform_file_run(cli, study, arguments->output, sinks.items, sinks.count, results);
    if (status != EXIT_DONE)
        return status;
    link_warn_of_no_arrival(&cli->context.diagnostics, spec, results);
    status = watch ? report_finish(watch, results, nullptr) : EXIT_DONE;
    return status == EXIT_DONE ? answers_give(cli, &arguments->answers, arguments->output, results, nullptr)
                               : status;
}

static bool check_outputs(Cli *cli, const Arguments *arguments)
{
    const char *const paths[] = {arguments->output, arguments->answers.results_path,
                                 arguments->link.deck_path, arguments->report};
    return cli_check_apart(cli, paths, COUNT_OF(paths));
}

static bool read_arguments(Cli *cli, Arguments *arguments)
{
    LinkArguments *link = &arguments->link;
    const Option options[] = {
        LINK_OPTIONS(*link),
        {"pattern", 0, "PATTERN",
         "prbs7 (default), prbs9, 11, 15, 23 or 31, clock, step, or bits such as 00111",
         .value = &link->pattern},
        {"bits", 0, "COUNT", "how many to send (default: 256, or 50 ns of them)", .value = &link->bits},
        {"corner", 0, "CORNER", "typ, min, max, fast or slow; all sweeps the first three",
         .value = &link->corner},
        {"vdiff", 0, "VOLTS", "the threshold of a receiver that is two of a model (default: 0.2)",
         .value = &link->vdiff},
        {"mask", 0, "WIDTH,HEIGHT[,TOP]", "that the eye must clear, such as 0.4UI,200m",
         .value = &arguments->eye.mask},
        {"limit", 0, "CHECK=VALUE", "a limit for the receiver, such as eye_height=400mV, or off; may repeat",
         .list = &arguments->limits},
        {"output", 'o', "FILE",
         "the waveforms, or a sweep's table: NAME.csv, NAME.raw, or - for standard output",
         .value = &arguments->output, .is_output = true},
        {"report", 0, "FILE", "write the verdict, waveforms and eye as an HTML page",
         .value = &arguments->report, .is_output = true},
        ANSWER_OPTIONS(arguments->answers),
        POINT_OPTIONS(arguments->sweep),
    };
    return cli_parse(cli, options, COUNT_OF(options), 0, 0) && check_outputs(cli, arguments);
}

static ExitStatus run_once(Cli *cli, const SweepPlan *plan, const Netlist *netlist,
                           const Arguments *arguments, const LinkSpec *spec, StudyOptions options)
{
    if (!cli_jobs(cli, arguments->sweep.jobs, &cli->context.threads))
        return EXIT_BAD_INPUT;
    options.watcher = progress_sink(cli, netlist);
    Study *study = study_create(netlist, &options);
    Results results = {};
    ExitStatus status = study ? simulate(cli, plan, study, arguments, spec, &results) : EXIT_BAD_INPUT;
    results_free(&results);
    study_free(study);
    return status;
}

static ExitStatus run_choices(Cli *cli, const SweepPlan *plan, const Arguments *arguments,
                              StudyOptions options)
{
    if (!arguments->report)
        return sweep_run(cli, plan, &arguments->sweep, &arguments->answers, options, arguments->output);
    ReportOptions page = {arguments->report, options};
    if (arguments->sweep.waveforms) {
        report_error(&cli->context.diagnostics, NOWHERE, "a sweep takes --report or --waveforms, not both");
        return EXIT_BAD_INPUT;
    }
    if (!cli_jobs(cli, arguments->sweep.jobs, &page.jobs) || !sweep_check_table_path(cli, arguments->output))
        return EXIT_BAD_INPUT;
    Journal journal;
    ExitStatus status = report_sweeps(cli, plan, 1, &page, nullptr, &journal);
    if (journal.count == plan->count && journal.failed < journal.count) {
        bool was_written = false;
        ExitStatus given =
            sweep_results_give(cli, &journal, arguments->output, &arguments->answers, &was_written);
        status = status == EXIT_DONE ? given : status;
    }
    journal_close(&journal);
    return status;
}

static ExitStatus run_link(Cli *cli)
{
    Arguments arguments = {.answers.in_full = true, .sweep.is_fleeting = true};
    Diagnostics *diagnostics = &cli->context.diagnostics;
    LinkSpec spec;
    StudyOptions options;
    if (!read_arguments(cli, &arguments) ||
        !link_spec_read(&cli->context, &arguments.link, cli->command->example, &spec) ||
        !link_limits_read(&cli->context, &arguments.limits, &spec) ||
        !answers_read(cli, &arguments.answers, arguments.output, &options) ||
        !link_eye_read(&cli->context, &spec, &arguments.eye, &options))
        return EXIT_BAD_INPUT;
    if (arguments.eye.mask && arguments.link.deck_path)
        report_note(diagnostics, NOWHERE,
                    "the deck does not hold the mask; `eye` and `report` take --mask too");
    ExitStatus status = EXIT_BAD_INPUT;
    SweepPlan plan;
    Netlist *netlist =
        link_plan(&cli->context, &spec, link_deck_keeper(cli, arguments.link.deck_path, &status), &plan);
    if (netlist)
        status = plan.is_sweep || sweep_is_asked_for(&arguments.sweep)
                     ? run_choices(cli, &plan, &arguments, options)
                     : run_once(cli, &plan, netlist, &arguments, &spec, options);
    netlist_free(netlist);
    return status;
}

const Command link_command = {
    "link", "--tx FILE:NAME --rx FILE:NAME --rate RATE",
    "Simulate and judge a driver, a channel and a receiver, or rank choices of them, with no deck.",
    "ibisim link --tx examples/models/demo.ibs:demo_out --rx examples/models/demo.ibs:demo_in "
    "--channel z0=50,length=15cm,loss=1dB --series 22 --rate 800M -o link.csv",
    run_link};
