#include "jobs/sweep/slurm.h"

#include "base/path.h"
#include "base/texts.h"
#include "jobs/pool.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

/* Slurm's default MaxArraySize. A task's number must be below it, and ours count from 1. */
enum { USUAL_ARRAY_SIZE = 1001 };

typedef struct {
    Arena *arena;
    const char *text;
} Answer;

static bool become_program([[maybe_unused]] void *self, void *words, FILE *reply)
{
    char *const *arguments = words;
    dup2(fileno(reply), STDOUT_FILENO);
    execvp(arguments[0], arguments);
    fprintf(stderr, "%s: %s\n", arguments[0], strerror(errno));
    return false;
}

static bool keep_answer(void *self, [[maybe_unused]] void *words, const JobEnd *end)
{
    Answer *answer = self;
    if (end->succeeded)
        answer->text = arena_text(answer->arena, end->reply, end->length);
    return true;
}

/* What the program prints, or "" if it fails, in which case it says why for itself. `words` ends in nullptr.
 */
static const char *ask(Context *context, const char **words)
{
    Answer answer = {&context->arena, ""};
    PoolOptions options = {.size = 1, .self = &answer, .work = become_program, .finish = keep_answer};
    Pool *pool = pool_open(&context->diagnostics, &options);
    pool_start(pool, words);
    pool_close(pool);
    return answer.text;
}

static size_t array_size_limit(Context *context)
{
    const char *line =
        strstr(ask(context, (const char *[]){"scontrol", "show", "config", nullptr}), "MaxArraySize");
    size_t limit = line ? strtoul(line + strcspn(line, "0123456789\n"), nullptr, 10) : 0;
    return limit > 1 ? limit : USUAL_ARRAY_SIZE;
}

static size_t count_tasks(Context *context, const JournalHeader *header)
{
    size_t tasks = header->shards < header->points ? header->shards : header->points;
    size_t limit = tasks < USUAL_ARRAY_SIZE ? USUAL_ARRAY_SIZE : array_size_limit(context);
    if (tasks < limit)
        return tasks;
    report_warning(&context->diagnostics, NOWHERE,
                   "Slurm's MaxArraySize of %zu allows %zu tasks, not %zu, so each runs more points", limit,
                   limit - 1, tasks);
    return limit - 1;
}

/* A task that never starts leaves its shard as it was, so one of another deck must go now: the merge would
 * take it for this deck's. Opening a journal empties it if it is stale. */
static bool empty_stale_shards(const SlurmSweep *sweep, size_t tasks)
{
    Context *context = sweep->plan->context;
    const char *folder = path_folder(&context->arena, sweep->plan->where.file->path);
    JournalHeader header = sweep->header;
    header.shards = tasks;
    bool ok = true;
    for (header.shard = 1; ok && header.shard <= tasks; header.shard++) {
        const char *path = journal_shard_path(&context->arena, sweep->output, header.shard, tasks);
        Journal journal = {};
        ok = access(path, F_OK) != 0 || journal_open(context, path, header, folder, &journal);
        if (journal.changed)
            report_warning(&context->diagnostics, NOWHERE,
                           "'%s' has changed since the shards of '%s' were run, so they start again",
                           journal.changed, sweep->output);
        journal_close(&journal);
    }
    return ok;
}

/* This program, with `start` as the shell should see it and then the arguments. */
static const char *own_command(Arena *arena, const char *start, const Texts *arguments)
{
    char *real = realpath("/proc/self/exe", nullptr);
    const char *words[] = {"exec", real ? real : "ibisim"};
    const char *command =
        arena_format(arena, "%s %s %s", texts_for_shell(arena, (Texts){words, COUNT_OF(words)}), start,
                     texts_for_shell(arena, *arguments));
    free(real);
    return command;
}

/* Returns the job's number, or 0. */
static unsigned long submit(Context *context, const char *name, const char *option, const char *command)
{
    const char *words[] = {"sbatch", "--parsable", name, option, "--wrap", command, nullptr};
    unsigned long job = strtoul(ask(context, words), nullptr, 10);
    if (job == 0) {
        report_error(&context->diagnostics, NOWHERE, "sbatch did not take the job");
        report_remedy(
            &context->diagnostics,
            "if the site limits arrays, lower --tasks; under another scheduler, run --shard I/N for "
            "each I, and then `ibisim merge`");
    }
    return job;
}

SlurmJobs slurm_submit(const SlurmSweep *sweep)
{
    Context *context = sweep->plan->context;
    Arena *arena = &context->arena;
    SlurmJobs jobs = {.tasks = count_tasks(context, &sweep->header)};
    if (!empty_stale_shards(sweep, jobs.tasks))
        return jobs;
    const char *run =
        arena_format(arena, "%s --shard \"$SLURM_ARRAY_TASK_ID/%zu\"", sweep->command, jobs.tasks);
    jobs.array = submit(context, "--job-name=ibisim", arena_format(arena, "--array=1-%zu", jobs.tasks),
                        own_command(arena, run, &sweep->run_arguments));
    if (!jobs.array)
        return jobs;
    const char *merge = own_command(arena, "merge", &sweep->merge_arguments);
    const char *output = texts_for_shell(arena, (Texts){(const char *[]){sweep->output}, 1});
    jobs.merge = submit(context, "--job-name=ibisim-merge",
                        arena_format(arena, "--dependency=afterany:%lu", jobs.array),
                        arena_format(arena, "%s -- %s.shard-*-of-%zu", merge, output, jobs.tasks));
    return jobs;
}
