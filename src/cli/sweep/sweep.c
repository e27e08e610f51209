#include "cli/sweep/sweep.h"

#include "base/limits.h"
#include "base/path.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "cli/sweep/results.h"
#include "cli/sweep/submit.h"
#include "cli/waveform_file.h"
#include "jobs/sweep/net_ranking.h"
#include "jobs/sweep/points.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DEFAULT_TASKS = 32 };

static bool read_shard(Cli *cli, const char *text, JournalHeader *header)
{
    const char *slash = text ? strchr(text, '/') : nullptr;
    if (text && !slash)
        return report_error(&cli->context.diagnostics, NOWHERE, "--shard needs I/N, such as 2/8");
    return !text || (option_count(&cli->context, "shard", slash + 1, LIMIT_SWEEP_POINTS, &header->shards) &&
                     option_count(&cli->context, "shard",
                                  arena_text(&cli->context.arena, text, (size_t)(slash - text)),
                                  header->shards, &header->shard));
}

bool sweep_check_table_path(Cli *cli, const char *output)
{
    return !output || !ends_any_case(output, ".raw") ||
           report_error(&cli->context.diagnostics, NOWHERE,
                        "the result of a sweep is a CSV table; --waveforms keeps the waveforms");
}

static bool check_arguments(Cli *cli, const SweepArguments *arguments, const char *output)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    if (!sweep_check_table_path(cli, output))
        return false;
    if (arguments->slurm ? arguments->shard != nullptr : arguments->tasks != nullptr)
        return report_error(diagnostics, NOWHERE,
                            "--slurm makes the shards itself, and --tasks says how many");
    if ((arguments->slurm || arguments->shard) && destination_is_stream(output))
        return report_error(diagnostics, NOWHERE,
                            "shards are named after the output, so that must be a file");
    return true;
}

/* No point is numbered 0, so trying that name asks about the folder alone. */
static bool make_waveform_folder(Context *context, const char *folder)
{
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return report_error(&context->diagnostics, NOWHERE, "cannot make the folder '%s': %s", folder,
                            strerror(errno));
    return output_check(context, points_waveform_path(&context->arena, folder, 0));
}

/* A table that goes to a stream has nowhere to keep a journal. */
static const char *journal_path(Arena *arena, const SweepArguments *arguments, JournalHeader header,
                                const char *output)
{
    if (arguments->shard)
        return journal_shard_path(arena, output, header.shard, header.shards);
    return arguments->is_fleeting || destination_is_stream(output) ? nullptr
                                                                   : arena_join(arena, output, ".journal");
}

typedef struct {
    Cli *cli;
    Progress progress;
} Viewer;

static void show_point(void *self, double done)
{
    Viewer *viewer = self;
    progress_show_with_messages(&viewer->progress, viewer->cli, done);
}

static void report_resumption(Diagnostics *diagnostics, const Journal *journal)
{
    if (journal->changed)
        report_warning(diagnostics, NOWHERE,
                       "'%s' has changed since the points in '%s' were run, so the sweep starts again",
                       journal->changed, journal->path);
    if (journal->count > journal->failed)
        report_note(diagnostics, NOWHERE, "resuming: %zu points are already in '%s'",
                    journal->count - journal->failed, journal->path);
    if (journal->failed > 0)
        report_note(diagnostics, NOWHERE, "%zu points that could not be run are tried once more",
                    journal->failed);
}

static bool run_points(Cli *cli, PointSettings settings, Journal *journal)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    report_resumption(diagnostics, journal);
    cli_print_diagnostics(cli);
    interrupts_allow_grace();
    Viewer viewer = {cli, progress_start()};
    settings.show = show_point;
    settings.viewer = &viewer;
    bool ok = points_run(&settings, journal);
    progress_clear(&viewer.progress);
    if (ok)
        return true;
    report_error(diagnostics, NOWHERE, "the sweep was %s after %zu points",
                 was_interrupted() ? "interrupted" : "stopped", journal->count);
    return journal->path &&
           report_remedy(diagnostics, "they are in '%s'; the same command resumes it", journal->path);
}

static ExitStatus finish_shard(Cli *cli, const Journal *journal)
{
    report_note(&cli->context.diagnostics, NOWHERE,
                "%zu points, of which %zu could not be run, are in '%s' for `ibisim merge`", journal->count,
                journal->failed, journal->path);
    return journal->failed ? EXIT_RUN_FAILED : EXIT_DONE;
}

static ExitStatus finish_sweep(Cli *cli, const Journal *journal, const AnswerArguments *answers,
                               const char *output)
{
    bool was_written = false;
    ExitStatus status = sweep_results_give(cli, journal, output, answers, &was_written);
    if (journal->path && (was_written || status == EXIT_BAD_INPUT))
        unlink(journal->path);
    return status;
}

ExitStatus sweep_run(Cli *cli, const SweepPlan *plan, const SweepArguments *arguments,
                     const AnswerArguments *answers, StudyOptions study, const char *output)
{
    Context *context = &cli->context;
    Arena *arena = &context->arena;
    PointSettings settings = {.plan = plan,
                              .study = study,
                              .waveform_folder = arguments->waveforms,
                              .waveform_sink = waveform_file_sink};
    JournalHeader header = {.points = plan->count,
                            .shard = 1,
                            .shards = arguments->slurm ? DEFAULT_TASKS : 1,
                            .settings = points_describe(arena, &settings)};
    if (arguments->is_of_nets)
        header.settings = net_ranking_settings(arena, header.settings, plan->where.file);
    if (!cli_jobs(cli, arguments->jobs, &settings.jobs) ||
        !option_count(&cli->context, "tasks", arguments->tasks, LIMIT_SWEEP_POINTS, &header.shards) ||
        !read_shard(cli, arguments->shard, &header) || !check_arguments(cli, arguments, output) ||
        (arguments->waveforms && !make_waveform_folder(context, arguments->waveforms)) ||
        !cli_check_outputs(cli))
        return EXIT_BAD_INPUT;
    if (arguments->slurm)
        return sweep_submit(cli, plan, header, answers, output);

    Journal journal;
    ExitStatus status = EXIT_RUN_FAILED;
    if (journal_open(context, journal_path(arena, arguments, header, output), header,
                     path_folder(arena, plan->where.file->path), &journal) &&
        run_points(cli, settings, &journal))
        status =
            arguments->shard ? finish_shard(cli, &journal) : finish_sweep(cli, &journal, answers, output);
    journal_close(&journal);
    return status;
}
