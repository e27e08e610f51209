/* ibisim run */
#include "analysis/simulation.h"
#include "base/clock.h"
#include "base/path.h"
#include "base/source.h"
#include "cli/deck_options.h"
#include "output/csv.h"
#include "output/resample.h"

static WaveSink waveform_sink(Arena *arena, const Netlist *netlist, OutputFile *file)
{
    const Analysis *analysis = &netlist->analysis;
    PrintGrid grid = {analysis->step, analysis->start, analysis->stop};
    size_t count = netlist->columns.count;
    const char **names = NEW_ARRAY(arena, const char *, count);
    for (size_t k = 0; k < count; k++)
        names[k] = netlist->signals.items[netlist->columns.items[k]].name;
    WaveSink writer = csv_sink(arena, file, names, count, print_grid_is_fine(grid));
    return resample_sink(arena, grid, netlist->signals.count, netlist->columns.items, count, writer);
}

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

static ExitStatus simulate(Cli *cli, Netlist *netlist, Simulation *simulation, const char *path)
{
    if (netlist->analysis.has_operating_point &&
        !print_operating_point(netlist, same(path, "-") ? stderr : stdout))
        return EXIT_RUN_FAILED;
    cli_print_diagnostics(cli);
    cli_catch_interrupts();
    OutputFile *file = output_open(&cli->context, path);
    if (!file)
        return source_was_read(&cli->context, path) ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
    WaveSink sinks[] = {waveform_sink(&simulation->arena, netlist, file), cli_interrupt_sink(cli)};
    if (simulation_run(simulation, sinks, COUNT_OF(sinks)))
        return output_commit(file) ? EXIT_DONE : EXIT_RUN_FAILED;
    output_abandon(file, true);
    return EXIT_RUN_FAILED;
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
    const char *output = NULL;
    bool wants_statistics = false;
    const Option options[] = {
        {"output", 'o', "FILE",
         "the waveforms: NAME.csv, or - for standard output (default: the deck's name)", .value = &output},
        DECK_OPTIONS(arguments),
        {"stats", 0, NULL, "print counts and times to standard error", .flag = &wants_statistics},
    };
    DeckOptions deck_options;
    if (!cli_parse(cli, options, COUNT_OF(options), 1, 1) ||
        !deck_options_read(cli, &arguments, &deck_options))
        return EXIT_BAD_INPUT;
    Context *context = &cli->context;
    const char *deck = cli->operands.items[0];
    output = output ? output : path_with_extension(&context->arena, path_last_part(deck), ".csv");

    double started = clock_seconds();
    Netlist *netlist = netlist_from_source(context, source_read(context, deck, NOWHERE), &deck_options);
    double read_seconds = clock_seconds() - started;
    Simulation *simulation = netlist && check_analysis(netlist) ? simulation_create(netlist) : NULL;
    ExitStatus status = simulation ? simulate(cli, netlist, simulation, output) : EXIT_BAD_INPUT;
    if (simulation && wants_statistics)
        print_statistics(simulation, read_seconds);
    simulation_free(simulation);
    netlist_free(netlist);
    return status;
}

const Command run_command = {"run", "DECK", "Simulate a deck.", "ibisim run examples/link.sp -o link.csv",
                             run};
