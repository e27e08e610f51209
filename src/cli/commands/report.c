/* ibisim report */
#include "cli/report/report.h"

#include "base/source.h"
#include "cli/datasheet/command.h"
#include "cli/progress.h"

typedef struct {
    ReportOptions report;
    AnswerArguments answers;
} Arguments;

/* `plan` is nullptr for a waveform file. */
static ExitStatus report_source(Cli *cli, const Arguments *arguments, const SweepPlan *plan,
                                SignalSource *source)
{
    WaveSinks sinks = {};
    ReportWatch *watch = report_watch(cli, plan, source, &arguments->report, &sinks);
    if (!watch)
        return EXIT_BAD_INPUT;
    Results results = {};
    if (!plan && arguments->answers.longest_flight)
        PUSH(
            &results.arena, &results.checks,
            check_not_tried(&results.arena,
                            (CheckResult){"flight_max", "s", .limit = arguments->report.study.longest_flight},
                            "a waveform file has no driver to time from"));
    ExitStatus status = signal_source_run(cli, source, sinks.items, sinks.count, &results)
                            ? report_finish(watch, &results, &arguments->answers)
                            : EXIT_RUN_FAILED;
    results_free(&results);
    return status;
}

static ExitStatus report_waveforms(Cli *cli, const Arguments *arguments)
{

    SignalSource source;
    ExitStatus status =
        signal_source_open(cli, cli->operands.items[0], &arguments->report.signals, nullptr, &source)
            ? report_source(cli, arguments, nullptr, &source)
            : EXIT_BAD_INPUT;
    signal_source_close(&source);
    return status;
}

static ExitStatus report_one_run(Cli *cli, const Arguments *arguments, const SweepPlan *plan)
{
    SweepPoint point = sweep_point(&cli->context.arena, plan, 0);
    Netlist *netlist = sweep_elaborate(plan, &point);
    Study *study = nullptr;
    cli->context.threads = arguments->report.jobs;
    if (netlist && check_has_waveforms(netlist)) {
        StudyOptions options = arguments->report.study;
        options.watcher = progress_sink(cli, netlist);
        study = study_create(netlist, &options);
    }
    SignalSource source;
    ExitStatus status = study && signal_source_of_study(cli, study, &arguments->report.signals, &source)
                            ? report_source(cli, arguments, plan, &source)
                            : EXIT_BAD_INPUT;
    study_free(study);
    netlist_free(netlist);
    return status;
}

static bool read_plans(Cli *cli, const SignalArguments *arguments, SweepPlan *plans)
{
    Context *context = &cli->context;
    DeckOptions options;
    if (!deck_options_read(&cli->context, &arguments->deck, &options))
        return false;
    options.probes = arguments->signals;
    bool ok = true;
    FOR_EACH (const char *, path, cli->operands) {
        const SourceFile *file = source_read(context, *path, NOWHERE);
        if (file && !is_deck(file))
            ok = report_error(&context->diagnostics, ((Location){file, 0}),
                              "only decks can share a report, and this is not one");
        else
            ok &= sweep_plan_read(context, file, &options, plans++);
    }
    return ok;
}

/* With --signal, the eyes are those of the signals and not of the receivers. */
static bool read_eye_request(Cli *cli, ReportOptions *options)
{
    const SignalArguments *signals = &options->signals;
    EyeRequest *request = &options->study.eye;
    if (!eye_request_read(&cli->context, &options->eye, 0.0, request))
        return false;
    options->study.judges_eyes = signals->signals.count == 0;
    request->has_from = signals->from != nullptr;
    request->has_to = signals->to != nullptr;
    return cli_number(cli, "from", signals->from, &request->from) &&
           cli_number(cli, "to", signals->to, &request->to);
}

static ExitStatus report_decks(Cli *cli, Arguments *arguments)
{
    size_t count = cli->operands.count;
    SweepPlan *plans = NEW_ARRAY(&cli->context.arena, SweepPlan, count);
    if (!read_eye_request(cli, &arguments->report) || !read_plans(cli, &arguments->report.signals, plans))
        return EXIT_BAD_INPUT;
    if (count == 1 && plans->count == 1)
        return report_one_run(cli, arguments, plans);
    Journal journal;
    ExitStatus status = report_sweeps(cli, plans, count, &arguments->report, &arguments->answers, &journal);
    journal_close(&journal);
    return status;
}

static ExitStatus write_report(Cli *cli)
{
    if (datasheet_is_asked_for(cli))
        return datasheet_run(cli);
    Arguments arguments = {};
    ReportOptions *report = &arguments.report;
    const Option options[] = {
        {"output", 'o', "FILE", "the report (default: the first file's name, with .html)",
         .value = &report->path, .is_output = true},
        SIGNAL_OPTIONS(report->signals),
        EYE_OPTIONS(report->eye),
        ANSWER_OPTIONS(arguments.answers),
    };
    if (!cli_parse(cli, options, COUNT_OF(options), 1, SIZE_MAX))
        return EXIT_BAD_INPUT;
    if (!cli_default_output(cli, ".html", &report->path))
        return cli->refusal;
    const SourceFile *first = source_read(&cli->context, cli->operands.items[0], NOWHERE);
    if (!first || !cli_jobs(cli, report->signals.jobs, &report->jobs) ||
        !answers_read(cli, &arguments.answers, report->path, &report->study))
        return EXIT_BAD_INPUT;
    report->study.times_flights = true;
    return cli->operands.count == 1 && !is_deck(first) ? report_waveforms(cli, &arguments)
                                                       : report_decks(cli, &arguments);
}

const Command report_command = {
    "report", "FILE...",
    "Write one HTML page on decks or a waveform file; or a datasheet: see report FILE.ibs --help.",
    "ibisim report examples/link.sp --corner all -o link.html", write_report};
