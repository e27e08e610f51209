#include "cli/sweep/sweep.h"

#include "base/limits.h"
#include "base/path.h"
#include "base/source.h"
#include "cli/sweep/points.h"
#include "cli/sweep/record.h"
#include "cli/sweep/slurm.h"
#include "cli/sweep/table.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DEFAULT_TASKS = 32 };

static bool read_shard(Cli *cli, const char *text, JournalHeader *header)
{
    const char *slash = text ? strchr(text, '/') : NULL;
    if (text && !slash)
        return report_error(&cli->context.diagnostics, NOWHERE, "--shard needs I/N, such as 2/8");
    return !text || (cli_count(cli, "shard", slash + 1, LIMIT_SWEEP_POINTS, &header->shards) &&
                     cli_count(cli, "shard", arena_text(&cli->context.arena, text, (size_t)(slash - text)),
                               header->shards, &header->shard));
}

static bool check_arguments(Cli *cli, const SweepArguments *arguments, const char *output)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    if (ends_any_case(output, ".raw"))
        return report_error(diagnostics, NOWHERE,
                            "the result of a sweep is a CSV table; --waveforms keeps the waveforms");
    if (source_was_read(&cli->context, output))
        return report_error(diagnostics, NOWHERE, "'%s' is an input, and will not be overwritten", output);
    if (arguments->slurm ? arguments->shard != NULL : arguments->tasks != NULL)
        return report_error(diagnostics, NOWHERE,
                            "--slurm makes the shards itself, and --tasks says how many");
    if ((arguments->slurm || arguments->shard) && same(output, "-"))
        return report_error(diagnostics, NOWHERE,
                            "shards are named after the output, so that must be a file");
    if (arguments->waveforms && mkdir(arguments->waveforms, 0777) != 0 && errno != EEXIST)
        return report_error(diagnostics, NOWHERE, "cannot make the folder '%s': %s", arguments->waveforms,
                            strerror(errno));
    return true;
}

/* What the results depend on, apart from the files. */
static const char *describe_settings(Arena *arena, const PointSettings *settings)
{
    const DeckOptions *options = &settings->plan->options;
    const char *text = arena_format(arena, "ibisim %s; deck %s; corner %s; flights %d %g; waveforms %s",
                                    IBISIM_VERSION, path_last_part(settings->plan->where.file->path),
                                    options->sweeps_corners ? "all"
                                    : options->sets_speed   ? SPEED_NAMES[options->speed]
                                                            : "own",
                                    settings->study.times_flights, settings->study.longest_flight,
                                    settings->waveform_folder ? settings->waveform_folder : "none");
    FOR_EACH (const Override, override, options->overrides)
        text = arena_format(arena, "%s; %s=%s", text, override->name, override->value);
    return text;
}

/* A table that goes to a pipe or a device has nowhere to keep a journal. */
static const char *journal_path(Arena *arena, const SweepArguments *arguments, JournalHeader header,
                                const char *output)
{
    struct stat status;
    if (arguments->shard)
        return arena_format(arena, "%s.shard-%zu-of-%zu", output, header.shard, header.shards);
    return same(output, "-") || (stat(output, &status) == 0 && !S_ISREG(status.st_mode))
               ? NULL
               : arena_join(arena, output, ".journal");
}

static ExitStatus run_points(Cli *cli, const PointSettings *settings, Journal *journal)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    if (json_array_size(journal->records) > 0)
        report_note(diagnostics, NOWHERE, "resuming: %zu points are already in '%s'",
                    json_array_size(journal->records), journal->path);
    if (points_run(cli, settings, journal))
        return EXIT_DONE;
    report_error(diagnostics, NOWHERE, "the sweep was %s after %zu points",
                 cli_interrupted() ? "interrupted" : "stopped", json_array_size(journal->records));
    if (journal->path)
        report_remedy(diagnostics, "they are in '%s'; the same command resumes it", journal->path);
    return EXIT_RUN_FAILED;
}

static ExitStatus finish_shard(Cli *cli, const Journal *journal)
{
    size_t count = json_array_size(journal->records), failed = 0;
    for (size_t k = 0; k < count; k++)
        failed += record_error(json_array_get(journal->records, k)) != NULL;
    report_note(&cli->context.diagnostics, NOWHERE,
                "%zu points, of which %zu could not be run, are in '%s' for `ibisim merge`", count, failed,
                journal->path);
    return failed ? EXIT_RUN_FAILED : EXIT_DONE;
}

ExitStatus sweep_run(Cli *cli, const SweepPlan *plan, const SweepArguments *arguments,
                     const AnswerArguments *answers, StudyOptions study, const char *output)
{
    Arena *arena = &cli->context.arena;
    study.watcher = cli_interrupt_sink(cli);
    PointSettings settings = {plan, study, arguments->waveforms, 0};
    JournalHeader header = {plan->count, 1, 1, describe_settings(arena, &settings)};
    size_t tasks = DEFAULT_TASKS;
    if (!cli_jobs(cli, arguments->jobs, &settings.jobs) ||
        !cli_count(cli, "tasks", arguments->tasks, LIMIT_SWEEP_POINTS, &tasks) ||
        !read_shard(cli, arguments->shard, &header) || !check_arguments(cli, arguments, output))
        return EXIT_BAD_INPUT;
    if (arguments->slurm)
        return slurm_submit(cli, plan, tasks < plan->count ? tasks : plan->count, answers, output);

    Journal journal;
    const char *path = journal_path(arena, arguments, header, output);
    bool opened =
        journal_open(&cli->context, path, header, path_folder(arena, plan->where.file->path), &journal);
    ExitStatus status = opened ? run_points(cli, &settings, &journal) : EXIT_RUN_FAILED;
    if (status == EXIT_DONE && arguments->shard) {
        status = finish_shard(cli, &journal);
    } else if (status == EXIT_DONE) {
        bool was_written = false;
        status = sweep_table_give(cli, journal.records, output, answers, &was_written);
        if (path && (was_written || status == EXIT_BAD_INPUT))
            unlink(path);
    }
    journal_close(&journal);
    return status;
}
