/* ibisim board */
#include "cli/board/board_options.h"
#include "cli/board/board_page.h"
#include "cli/report/report.h"
#include "cli/sweep/net_results.h"
#include "cli/sweep/sweep.h"

typedef struct {
    BoardArguments board;
    AnswerArguments answers;
    SweepArguments sweep;
    const char *output, *report, *deck_path;
} Arguments;

static bool check_outputs(Cli *cli, Arguments *arguments)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    bool is_shared_out = arguments->sweep.slurm || arguments->sweep.shard;
    if (arguments->report && sweep_is_asked_for(&arguments->sweep))
        return report_error(diagnostics, NOWHERE,
                            "--report does not go with --waveforms, --shard or --slurm");
    if (is_shared_out && !cli_default_output(cli, ".csv", &arguments->output))
        return false;
    arguments->sweep.is_fleeting = !arguments->output;
    const char *const paths[] = {arguments->output, arguments->answers.results_path, arguments->deck_path,
                                 arguments->report};
    return cli_check_apart(cli, paths, COUNT_OF(paths)) && sweep_check_table_path(cli, arguments->output);
}

static bool read_arguments(Cli *cli, Arguments *arguments, BoardSpec *spec)
{
    BoardArguments *board = &arguments->board;
    const Option options[] = {
        {"part", 0, "REF=FILE[:NAME]",
         "the IBIS component of a part, or of several: U2,U3=FILE; or J1=open; may repeat",
         .list = &spec->parts},
        {"nets", 0, "PATTERN[,...]", "those to judge, with * (default: all that reach the parts); may repeat",
         .list = &spec->nets},
        {"rate", 0, "[PATTERN=]RATE",
         "bits a second, such as 800M; with a pattern, for those nets; may repeat", .list = &board->rates},
        {"supply", 0, "NET=VOLTS", "the voltage of a rail; may repeat", .list = &board->supplies},
        {"signal", 0, "NET", "a net that only looks like a rail or ground; may repeat",
         .list = &spec->signals},
        {"drive", 0, "[REF:]MODEL", "the choice from selectors for a pin that drives, with *; may repeat",
         .list = &spec->drive},
        {"receive", 0, "[REF:]MODEL", "likewise for a pin that receives", .list = &spec->receive},
        {"stackup", 0, "FILE", "in place of the board's own", .value = &spec->stackup},
        {"aggressors", 0, "N", "how many of a net's neighbours switch (default: 3)",
         .value = &board->aggressors},
        {"coupled-packages", 0, nullptr, "add the crosstalk within packages, which takes far longer",
         .flag = &spec->has_coupled_packages},
        {"bits", 0, "COUNT", "how many each driver sends (default: 64)", .value = &board->bits},
        {"corner", 0, "CORNER", "typ, min, max, fast or slow; all sweeps the first three",
         .value = &board->corner},
        {"limit", 0, "CHECK=VALUE", "a limit for the receivers, such as eye_height=400mV, or off; may repeat",
         .list = &board->limits},
        {"output", 'o', "FILE", "the table of nets, as CSV", .value = &arguments->output, .is_output = true},
        {"report", 0, "FILE", "write the verdict, the nets on the board and their waveforms as an HTML page",
         .value = &arguments->report, .is_output = true},
        {"write-deck", 0, "FILE", "save the equivalent deck", .value = &arguments->deck_path,
         .is_output = true},
        ANSWER_OPTIONS(arguments->answers),
        SWEEP_OPTIONS(arguments->sweep),
    };
    if (!cli_parse(cli, options, COUNT_OF(options), 1, 1))
        return false;
    spec->file = cli->operands.items[0];
    return check_outputs(cli, arguments) && board_options_read(cli, board, spec);
}

static ExitStatus run_with_report(Cli *cli, const SweepPlan *plan, const BoardDeck *deck,
                                  const Arguments *arguments, StudyOptions study)
{
    Journal journal;
    BoardPage board = {deck, &journal};
    ReportOptions page = {arguments->report, study, .overview = board_overview(&board)};
    if (!cli_jobs(cli, arguments->sweep.jobs, &page.jobs))
        return EXIT_BAD_INPUT;
    ExitStatus status = report_sweeps(cli, plan, 1, &page, nullptr, &journal);
    if (journal.count == plan->count && journal.failed < journal.count) {
        ExitStatus given =
            net_results_give(cli, &journal, arguments->output, &arguments->answers, &(bool){false});
        status = status == EXIT_DONE ? given : status;
    }
    journal_close(&journal);
    return status;
}

static ExitStatus run_board(Cli *cli)
{
    Context *context = &cli->context;
    Arguments arguments = {.sweep.is_of_nets = true};
    BoardSpec spec = {};
    StudyOptions study;
    BoardDeck deck;
    if (!read_arguments(cli, &arguments, &spec) ||
        !answers_read(cli, &arguments.answers, arguments.output, &study) ||
        !board_deck(context, &spec, arguments.deck_path ? arguments.deck_path : "(board)", &deck))
        return EXIT_BAD_INPUT;
    study.times_flights = true;
    /* The tasks of an array would all write it at once. */
    if (arguments.deck_path && !arguments.sweep.shard &&
        !output_whole(context, arguments.deck_path, deck.source->text, deck.source->length))
        return output_failure(cli, arguments.deck_path);
    SweepPlan plan;
    if (!sweep_plan_read(context, deck.source, nullptr, &plan))
        return EXIT_BAD_INPUT;
    return arguments.report
               ? run_with_report(cli, &plan, &deck, &arguments, study)
               : sweep_run(cli, &plan, &arguments.sweep, &arguments.answers, study, arguments.output);
}

const Command board_command = {
    "board", "FILE.kicad_pcb --part REF=FILE.ibs --rate RATE",
    "Simulate and judge the nets of a KiCad layout, with crosstalk and with no deck.",
    "ibisim board examples/board/card.kicad_pcb --part U1,U2=examples/models/lane.ibs --nets 'DQS*' --rate "
    "400M",
    run_board};
