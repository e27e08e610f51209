/* ibisim run */
#include "base/clock.h"
#include "base/source.h"
#include "cli/answers.h"
#include "cli/deck_options.h"
#include "cli/progress.h"
#include "cli/sweep/sweep.h"
#include "cli/waveform_file.h"

static void print_statistics(const Simulation *simulation, double read_seconds)
{
    const SolverStatistics *counts = &simulation->statistics;
    fprintf(stderr,
            "unknowns         %zu\nsteps            %zu\nrejections       %zu\niterations       "
            "%zu\nfactorisations   %zu\nkernels          %s\n",
            counts->unknowns, counts->steps, counts->rejections, counts->iterations, counts->factorisations,
            simulation->circuit->kernels->name);
    const ErrorEstimate *error = &counts->error;
    fprintf(stderr, "checking steps   %zu\n", counts->checking_steps);
    if (error->signal)
        fprintf(stderr, "error            %.2g%% of the swing of %s, at %.6g s; checked up to %.6g s\n",
                100.0 * error->share, error->signal, error->time, error->checked_until);
    if (counts->seams > 0)
        fprintf(stderr, "seams            %zu, within %.2g%% of each swing%s\n", counts->seams,
                100.0 * counts->seam_error, counts->lanes > 1 ? "; in vector lanes" : "");
    const NamedValue phases[] = {
        {"reading", read_seconds},
        {"models", simulation->build_seconds},
        {"operating point", counts->operating_point_seconds},
        {"factoring", counts->factor_seconds},
        {"stepping", counts->transient_seconds - counts->factor_seconds - counts->sink_seconds},
        {"output", counts->sink_seconds},
    };
    for (size_t k = 0; k < COUNT_OF(phases); k++)
        fprintf(stderr, "%-16s %.4f s\n", phases[k].name, phases[k].value);
}

/* Of .ac or .dc, which take no steps in time. */
static void print_response_statistics(const Simulation *simulation, double read_seconds)
{
    const SolverStatistics *counts = &simulation->statistics;
    fprintf(stderr,
            "%-16s %zu\niterations       %zu\nreading          %.4f s\n"
            "models           %.4f s\noperating point  %.4f s\nsolving          %.4f s\n",
            simulation->analysis.kind == ANALYSIS_AC ? "frequencies" : "points",
            analysis_rows(&simulation->analysis), counts->iterations, read_seconds, simulation->build_seconds,
            counts->operating_point_seconds, counts->transient_seconds);
}

static bool print_operating_point(Study *study, FILE *to)
{
    NamedValues values = {};
    bool ok = operating_point_report(&study->arena, study->netlist, &values);
    FOR_EACH (const NamedValue, value, values)
        fprintf(to, "%s = %.8g\n", value->name, value->value);
    return ok;
}

static ExitStatus simulate(Cli *cli, Study *study, const AnswerArguments *answers, const char *path)
{
    if (study->netlist->operating_point.kind != ANALYSIS_NONE &&
        !print_operating_point(study, answers_stream(answers, path)))
        return EXIT_RUN_FAILED;
    Results results = {};
    ExitStatus status = waveform_file_run(cli, study, path, nullptr, 0, &results);
    if (status == EXIT_DONE)
        status = answers_give(cli, answers, path, &results, nullptr);
    results_free(&results);
    return status;
}

/* With `started`, the time at which reading began, it also prints the statistics. */
static ExitStatus run_once(Cli *cli, const SweepPlan *plan, StudyOptions options,
                           const AnswerArguments *answers, const char *output, const double *started)
{
    SweepPoint point = sweep_point(&cli->context.arena, plan, 0);
    Netlist *netlist = sweep_elaborate(plan, &point);
    double read_seconds = started ? clock_seconds() - *started : 0.0;
    Study *study = nullptr;
    if (netlist && check_has_analysis(netlist)) {
        options.watcher = progress_sink(cli, netlist);
        study = study_create(netlist, &options);
    }
    ExitStatus status = study ? simulate(cli, study, answers, output) : EXIT_BAD_INPUT;
    if (study && started)
        (netlist->recorded ? print_response_statistics : print_statistics)(study->simulation, read_seconds);
    study_free(study);
    netlist_free(netlist);
    return status;
}

static ExitStatus run(Cli *cli)
{
    DeckArguments arguments = {};
    AnswerArguments answers = {};
    SweepArguments sweep = {};
    const char *output = nullptr;
    bool wants_statistics = false;
    const Option options[] = {
        {"output", 'o', "FILE",
         "the waveforms, or a sweep's table: NAME.csv, NAME.raw or - (default: the deck's name)",
         .value = &output, .is_output = true},
        DECK_OPTIONS(arguments),
        ANSWER_OPTIONS(answers),
        SWEEP_OPTIONS(sweep),
        {"stats", 0, nullptr, "print counts and times to standard error", .flag = &wants_statistics},
    };
    DeckOptions deck_options;
    if (!cli_parse(cli, options, COUNT_OF(options), 1, 1) ||
        !deck_options_read(&cli->context, &arguments, &deck_options))
        return EXIT_BAD_INPUT;
    Context *context = &cli->context;
    const char *deck = cli->operands.items[0];
    StudyOptions study_options;
    if (!cli_default_output(cli, ".csv", &output) || !answers_read(cli, &answers, output, &study_options))
        return EXIT_BAD_INPUT;

    double started = clock_seconds();
    SweepPlan plan;
    if (!sweep_plan_read(context, source_read(context, deck, NOWHERE), &deck_options, &plan))
        return EXIT_BAD_INPUT;
    if (!plan.is_sweep && !sweep_is_asked_for(&sweep))
        return cli_jobs(cli, sweep.jobs, &context->threads)
                   ? run_once(cli, &plan, study_options, &answers, output,
                              wants_statistics ? &started : nullptr)
                   : EXIT_BAD_INPUT;
    ExitStatus status = sweep_run(cli, &plan, &sweep, &answers, study_options, output);
    if (wants_statistics)
        fprintf(stderr, "points           %zu\nin all           %.4f s\n", plan.count,
                clock_seconds() - started);
    return status;
}

const Command run_command = {"run", "DECK", "Simulate a deck, or every point of its sweep.",
                             "ibisim run examples/link.sp -o link.csv", run};
