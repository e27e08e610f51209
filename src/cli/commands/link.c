/* ibisim link */
#include "analysis/eye.h"
#include "base/maths.h"
#include "base/strings.h"
#include "cli/answers.h"
#include "cli/link_options.h"
#include "cli/progress.h"
#include "cli/waveform_file.h"

/* The eye leaves out the start, while the first bits are on their way: a quarter of the run, but no more than
 * this. */
static const double LONGEST_START = 50e-9;

typedef struct {
    LinkArguments link;
    AnswerArguments answers;
    const char *output;
} Arguments;

static Eye *receiver_eye(Study *study, const ReceiverResult *receiver, double rate)
{
    EyeSettings settings = {1.0 / rate, .has_from = true, .has_threshold = true,
                            .from = smaller(LONGEST_START, 0.25 * study->netlist->analysis.stop),
                            .threshold = 0.5 * (receiver->low_threshold + receiver->high_threshold)};
    return eye_create(&study->arena, &settings);
}

/* A signal with too few edges has no eye, which the checks explain better than a message would. */
static void add_eye_figures(Eye *eye, Results *results)
{
    ReceiverResult *receiver = results->receivers.items;
    Diagnostics unheard = {0};
    EyeFigures figures = {0};
    bool exists = eye_finish(eye, &unheard, receiver->signal_name, &figures);
    diagnostics_free(&unheard);
    const CheckResult rows[] = {{"eye_height", "V", .value = figures.height},
                                {"eye_width", "s", .value = figures.width},
                                {"eye_jitter", "s", .value = figures.jitter_pp}};
    for (const CheckResult *row = rows; row < rows + COUNT_OF(rows); row++)
        PUSH(&results->arena, &receiver->checks,
             (CheckResult){row->name, row->unit, exists ? CHECK_MEASURED : CHECK_UNTESTED,
                           exists ? row->value : NAN, NAN, NAN, NAN});
}

static ExitStatus simulate(Cli *cli, Study *study, const Arguments *arguments, double rate)
{
    Results plan = {0}, results = {0};
    study_preview(study, &plan);
    Eye *eye = plan.receivers.count > 0 ? receiver_eye(study, plan.receivers.items, rate) : NULL;
    WaveSink sink =
        eye ? eye_sink(eye, study->netlist->signals.count, plan.receivers.items->signal) : (WaveSink){0};
    ExitStatus status = waveform_file_run(cli, study, arguments->output, &sink, eye != NULL, &results);
    if (status == EXIT_DONE && eye)
        add_eye_figures(eye, &results);
    if (status == EXIT_DONE)
        status = answers_give(cli, &arguments->answers, arguments->output, &results, NULL);
    results_free(&plan);
    results_free(&results);
    return status;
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
        {"corner", 0, "CORNER", "typ, min, max, fast or slow", .value = &link->corner},
        {"vdiff", 0, "VOLTS", "the threshold of a receiver that is two of a model (default: 0.2)",
         .value = &link->vdiff},
        {"output", 'o', "FILE", "the waveforms: NAME.csv, NAME.raw, or - for standard output",
         .value = &arguments->output},
        ANSWER_OPTIONS(arguments->answers),
    };
    if (!cli_parse(cli, options, COUNT_OF(options), 0, 0))
        return false;
    const char *deck = link->deck_path;
    if (deck && ((arguments->output && same(deck, arguments->output)) || same(deck, "-")))
        return report_error(&cli->context.diagnostics, NOWHERE, "--write-deck needs a file of its own");
    return true;
}

static ExitStatus run_link(Cli *cli)
{
    Arguments arguments = {.answers.in_full = true};
    LinkSpec spec;
    StudyOptions options;
    if (!read_arguments(cli, &arguments) || !link_options_read(cli, &arguments.link, &spec) ||
        !answers_read(cli, &arguments.answers, arguments.output, &options))
        return EXIT_BAD_INPUT;
    ExitStatus status = EXIT_BAD_INPUT;
    Netlist *netlist = link_netlist(cli, &spec, arguments.link.deck_path, &status);
    if (!netlist)
        return status;
    options.watcher = progress_sink(cli, netlist);
    Study *study = study_create(netlist, &options);
    status = study ? simulate(cli, study, &arguments, spec.rate) : EXIT_BAD_INPUT;
    study_free(study);
    netlist_free(netlist);
    return status;
}

const Command link_command = {
    "link", "--tx FILE:NAME --rx FILE:NAME --rate RATE",
    "Simulate and judge a driver, a channel and a receiver, with no deck.",
    "ibisim link --tx examples/models/demo.ibs:demo_out --rx examples/models/demo.ibs:demo_in "
    "--channel z0=50,length=15cm,loss=1dB --series 22 --rate 800M -o link.csv",
    run_link};
