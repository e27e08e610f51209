/* ibisim ami */
#include "analysis/study/ami/search.h"
#include "base/path.h"
#include "base/source.h"
#include "base/strings.h"
#include "base/texts.h"
#include "cli/ami/options.h"
#include "cli/ami/results.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "output/csv.h"
#include "output/raw.h"

enum { ROW_WIDTH = 1 + TIME_DOMAIN_SIGNALS, EXCERPT_BITS = 200 };

typedef struct {
    Cli *cli;
    AmiOptions options;
    Arena arena;
    SerialLink link;
    AmiResults results;
    Progress progress;
    size_t rows_done, row_count;
    Numbers excerpt; /* the last rows, for the report */
} Job;

static bool watch_rows(void *self, const double *rows, size_t row_count)
{
    Job *job = self;
    job->rows_done += row_count;
    progress_show(&job->progress, (double)job->rows_done / (double)job->row_count);
    if (job->row_count - job->rows_done < EXCERPT_BITS * job->link.options.timebase.samples_per_bit)
        for (size_t k = 0; k < row_count * ROW_WIDTH; k++)
            PUSH(&job->arena, &job->excerpt, rows[k]);
    return true;
}

static ExitStatus run_time_domain(Job *job)
{
    const char *path = job->options.waveforms;
    job->row_count = serial_link_row_count(&job->link, job->options.bits);
    if (!cli_begin_run(job->cli))
        return job->cli->refusal;
    OutputFile *file = path ? output_open(&job->cli->context, path) : nullptr;
    if (path && !file)
        return output_failure(job->cli, path);
    WaveSink sinks[3] = {{job, watch_rows}, interrupt_sink(&job->cli->context.diagnostics)};
    if (file)
        sinks[2] = ends_any_case(path, ".raw")
                       ? raw_sink(&job->arena, file, job->results.title, "time", TIME_DOMAIN_NAMES,
                                  TIME_DOMAIN_SIGNALS, job->row_count)
                       : csv_sink(&job->arena, file, "time", TIME_DOMAIN_NAMES, TIME_DOMAIN_SIGNALS, true);
    TimeDomainOptions options = {job->options.pattern, job->options.bits, sinks, file ? 3 : 2};
    job->progress = progress_start();
    bool ok = findings_add_time_domain(&job->results.findings, &job->link, &options);
    progress_clear(&job->progress);
    if (ok)
        return !file || output_commit(file) ? EXIT_DONE : EXIT_RUN_FAILED;
    output_abandon(file, true);
    return EXIT_RUN_FAILED;
}

static ExitStatus exit_status(AmiStatus status)
{
    return status == AMI_DONE ? EXIT_DONE : status == AMI_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
}

static bool assign_all(SerialLink *link, Texts assignments)
{
    bool ok = true;
    FOR_EACH (const char *, assignment, assignments)
        ok &= serial_link_assign(link, *assignment);
    return ok;
}

/* Leaves the link set to the best point. One at which a model fails is ranked last, and the sweep goes on. */
static AmiStatus run_sweep(Job *job)
{
    ParameterPoints *points = &job->results.sweep;
    if (!parameter_sweep_plan(&job->link, job->options.sweeps, points))
        return AMI_BAD_INPUT;
    TimeDomainOptions options = {.pattern = job->options.pattern, .symbols = job->options.bits};
    Progress progress = progress_start();
    FOR_EACH (ParameterPoint, point, *points) {
        AmiStatus status = parameter_sweep_try(&job->link, job->options.error_rate, &options, point);
        if (status != AMI_DONE) {
            progress_clear(&progress);
            report_note(&job->cli->context.diagnostics, NOWHERE, "the sweep failed at %s",
                        texts_joined(&job->arena, point->assignments, " "));
            cli_print_diagnostics(job->cli);
        }
        if (status == AMI_BAD_INPUT)
            return status;
        progress_show(&progress, (double)(point->index + 1) / (double)points->count);
    }
    progress_clear(&progress);
    parameter_sweep_rank(*points);
    return !points->items[0].has_failed && assign_all(&job->link, points->items[0].assignments)
               ? AMI_DONE
               : AMI_RUN_FAILED;
}

static void warn_of_rate_in_bits(const Job *job)
{
    const char *rate = job->options.rate;
    Diagnostics *diagnostics = &job->cli->context.diagnostics;
    if (job->link.modulation.levels == 2 ||
        !(ends_any_case(rate, "bps") || ends_any_case(rate, "b/s") || strstr(rate, "bit")))
        return;
    report_warning(diagnostics, NOWHERE, "--rate %s is taken as symbols a second: %s", rate,
                   ami_signal_text(&job->results));
    diagnostics_add_remedy(diagnostics, "for PAM4, give half the bit rate, as in 26.5625GBd");
}

static ExitStatus analyse(Job *job, Netlist *netlist)
{
    SerialLink *link = &job->link;
    const AmiOptions *options = &job->options;
    if (!serial_link_open(link, &job->arena, netlist, &options->serial) ||
        !assign_all(link, options->assignments) || !cli_check_outputs(job->cli))
        return EXIT_BAD_INPUT;
    AmiStatus status = options->sweeps.count > 0 ? run_sweep(job) : AMI_DONE;
    status = status == AMI_DONE ? search_equaliser(link, options->error_rate) : status;
    if (status != AMI_DONE)
        return exit_status(status);
    if (!serial_link_load(link) || (options->bits > 0 && !serial_link_check_pattern(link, options->pattern)))
        return EXIT_BAD_INPUT;
    warn_of_rate_in_bits(job);
    cli_print_diagnostics(job->cli);
    status = serial_link_init(link);
    if (status != AMI_DONE)
        return exit_status(status);
    /* A Ts4file is known to be an input only now. */
    if (!cli_check_outputs(job->cli) || !findings_add_statistics(&job->results.findings, link, true))
        return EXIT_BAD_INPUT;
    cli_print_diagnostics(job->cli);
    return options->bits > 0 ? run_time_domain(job) : EXIT_DONE;
}

static ExitStatus write_results(const Job *job)
{
    const AmiOptions *options = &job->options;
    const AmiResults *results = &job->results;
    if (options->json && !ami_write_json(results))
        return EXIT_RUN_FAILED;
    bool is_taken = is_standard_output(options->waveforms) || is_standard_output(options->impulses) ||
                    is_standard_output(options->picture) || is_standard_output(options->report);
    if (!options->json)
        ami_print_summary(results, is_taken ? stderr : stdout);
    if (options->impulses && !ami_write_impulses(results, options->impulses))
        return output_failure(job->cli, options->impulses);
    if (options->picture && !ami_write_picture(results, options->picture))
        return output_failure(job->cli, options->picture);
    if (options->report && !ami_write_report(results, job->excerpt, options->report))
        return output_failure(job->cli, options->report);
    if (results->sweep.count > 0 && LAST(results->sweep).has_failed)
        return EXIT_RUN_FAILED;
    return options->check && !findings_score(&results->findings).passes ? EXIT_CHECK_FAILED : EXIT_DONE;
}

/* The deck of a link has its ends at known nodes. */
static Netlist *build_netlist(Cli *cli, AmiOptions *options, ExitStatus *status)
{
    Context *context = &cli->context;
    if (options->deck)
        return netlist_from_source(context, source_read(context, options->deck, NOWHERE),
                                   &options->deck_options);
    Netlist *netlist = link_netlist(cli, &options->link, options->written_deck, status);
    bool is_differential = netlist && netlist_find_node(netlist, "txp", &(Node){});
    options->serial.names = (LaneNames){is_differential ? "txp" : "tx", is_differential ? "rxp" : "rx"};
    return netlist;
}

static ExitStatus run_ami(Cli *cli)
{
    Job job = {cli};
    if (!ami_options_read(cli, &job.options))
        return EXIT_BAD_INPUT;
    ExitStatus status = EXIT_BAD_INPUT;
    Netlist *netlist = build_netlist(cli, &job.options, &status);
    if (!netlist)
        return status;
    job.results = (AmiResults){&cli->context,
                               job.options.deck ? path_last_part(job.options.deck) : "Serial link",
                               &job.link,
                               {job.options.error_rate}};
    status = analyse(&job, netlist);
    if (!serial_link_close(&job.link) && status == EXIT_DONE)
        status = EXIT_RUN_FAILED;
    if (status == EXIT_DONE)
        status = write_results(&job);
    arena_free(&job.arena);
    netlist_free(netlist);
    return status;
}

const Command ami_command = {
    "ami", "--rate RATE [DECK]",
    "Run IBIS-AMI models on a link, or on a deck (where --tx and --rx name buffers).",
    "ibisim ami build/examples/ami/backplane.sp --rate 10G --report backplane.html", run_ami};
