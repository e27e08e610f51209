/* ibisim run */
#include "base/clock.h"
#include "base/path.h"
#include "base/source.h"
#include "cli/answers.h"
#include "cli/deck_options.h"
#include "cli/progress.h"
#include "cli/waveform_file.h"

static void print_statistics(const Simulation *simulation, double read_seconds)
{
    const SolverStatistics *counts = &simulation->statistics;
    fprintf(stderr,
            "unknowns         %zu\nsteps            %zu\nrejections       %zu\niterations       "
            "%zu\nfactorisations   %zu\nkernels          %s\n",
            counts->unknowns, counts->steps, counts->rejections, counts->iterations, counts->factorisations,
            simulation->circuit->kernels->name);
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

static bool print_operating_point(Netlist *netlist, FILE *to)
{
    NamedValues values = {0};
    bool ok = operating_point_report(netlist, &values);
    FOR_EACH (const NamedValue, value, values)
        fprintf(to, "%s = %.8g\n", value->name, value->value);
    return ok;
}

static ExitStatus simulate(Cli *cli, Study *study, const AnswerArguments *answers, const char *path)
{
    if (study->netlist->analysis.has_operating_point &&
        !print_operating_point(study->netlist, answers_stream(answers, path)))
        return EXIT_RUN_FAILED;
    Results results = {0};
    ExitStatus status = waveform_file_run(cli, study, path, NULL, 0, &results);
    if (status == EXIT_DONE)
        status = answers_give(cli, answers, path, &results, NULL);
    results_free(&results);
    return status;
}

static bool check_analysis(const Netlist *netlist)
{
    Diagnostics *diagnostics = &netlist->context->diagnostics;
    if (netlist->analysis.has_transient || netlist->analysis.has_operating_point)
        return true;
    report_error(diagnostics, netlist->where, "the deck has no analysis");
    return report_remedy(diagnostics, "add a line such as .tran 10p 20n");
}

static ExitStatus run(Cli *cli)
{
    DeckArguments arguments = {0};
    AnswerArguments answers = {0};
    const char *output = NULL;
    bool wants_statistics = false;
    const Option options[] = {
        {"output", 'o', "FILE",
         "the waveforms: NAME.csv, NAME.raw, or - for standard output (default: the deck's name)",
         .value = &output},
        DECK_OPTIONS(arguments),
        ANSWER_OPTIONS(answers),
        {"stats", 0, NULL, "print counts and times to standard error", .flag = &wants_statistics},
    };
    DeckOptions deck_options;
    if (!cli_parse(cli, options, COUNT_OF(options), 1, 1) ||
        !deck_options_read(cli, &arguments, &deck_options))
        return EXIT_BAD_INPUT;
    Context *context = &cli->context;
    const char *deck = cli->operands.items[0];
    output = output ? output : path_with_extension(&context->arena, path_last_part(deck), ".csv");
    StudyOptions study_options;
    if (!answers_read(cli, &answers, output, &study_options))
        return EXIT_BAD_INPUT;

    double started = clock_seconds();
    Netlist *netlist = netlist_from_source(context, source_read(context, deck, NOWHERE), &deck_options);
    double read_seconds = clock_seconds() - started;
    Study *study = NULL;
    if (netlist && check_analysis(netlist)) {
        study_options.watcher = progress_sink(cli, netlist);
        study = study_create(netlist, &study_options);
    }
    ExitStatus status = study ? simulate(cli, study, &answers, output) : EXIT_BAD_INPUT;
    if (study && wants_statistics)
        print_statistics(study->simulation, read_seconds);
    study_free(study);
    netlist_free(netlist);
    return status;
}

const Command run_command = {"run", "DECK", "Simulate a deck.", "ibisim run examples/link.sp -o link.csv",
                             run};
