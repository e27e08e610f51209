/* This process elaborates each point and fits its models, so that what points share is done once. A child,
 * which inherits all that, then runs the point. So a crash costs one point, and the results do not depend on
 * how many run at once. */
#include "jobs/sweep/points.h"

#include "base/path.h"
#include "sweep/point.h"
#include "sweep/ranking.h"
#include "sweep/record.h"
#include "sweep/workspace.h"

/* A job is the point's record, as it is before the run. */
typedef struct {
    const PointSettings *settings;
    Journal *journal;
    Workspace workspace;
    Pool *pool;
    Study *study; /* of the point that is being started */
    size_t done, wanted;
    bool cannot_record;
} Runner;

/* Journals hold this text, so a change to it would make them all start again. */
const char *points_describe(Arena *arena, const PointSettings *settings)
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

const char *points_waveform_path(Arena *arena, const char *folder, size_t point)
{
    return arena_format(arena, "%s/point-%zu.csv", folder, point);
}

static bool run_into_file(Runner *runner, size_t index, Results *results)
{
    const PointSettings *settings = runner->settings;
    Study *study = runner->study;
    const char *path = points_waveform_path(&study->arena, settings->waveform_folder, index + 1);
    OutputFile *file = output_open(&runner->workspace.context, path);
    if (!file)
        return false;
    WaveSink sink = settings->waveform_sink(&study->arena, study->netlist, file, path);
    if (study_run(study, &sink, 1, results))
        return output_commit(file);
    output_abandon(file, true);
    return false;
}

static bool run_point(void *self, void *record, FILE *reply)
{
    Runner *runner = self;
    journal_disown(runner->journal);
    Results results = {};
    if (runner->settings->waveform_folder ? run_into_file(runner, record_index(record), &results)
                                          : study_run(runner->study, nullptr, 0, &results)) {
        record_add_results(record, &results);
        ranking_note_eye(record, runner->study->netlist, &results);
    }
    record_add_messages(record, &runner->workspace.context.diagnostics);
    return json_dumpf(record, reply, JSON_COMPACT) == 0;
}

/* Releases the record. */
static bool keep_record(Runner *runner, json_t *record)
{
    const PointSettings *settings = runner->settings;
    record_pass_messages(record, &settings->plan->context->diagnostics);
    runner->cannot_record = runner->cannot_record || !journal_add(runner->journal, record);
    json_decref(record);
    settings->show(settings->viewer, (double)++runner->done / (double)runner->wanted);
    return !runner->cannot_record;
}

json_t *points_collect(const Pool *pool, json_t *begun, const JobEnd *end)
{
    json_t *record = end->succeeded ? json_loadb(end->reply, end->length, 0, nullptr) : nullptr;
    if (record || pool_is_stopped(pool)) {
        json_decref(begun);
        return record;
    }
    json_object_set_new(
        begun, "error",
        json_sprintf("its process ended: %s", end->signal ? strsignal(end->signal) : "it ran out of memory"));
    return begun;
}

static bool finish_point(void *self, void *job, const JobEnd *end)
{
    Runner *runner = self;
    json_t *record = points_collect(runner->pool, job, end);
    return !record || keep_record(runner, record);
}

static bool start_point(Runner *runner, size_t index)
{
    const SweepPlan *plan = workspace_enter(&runner->workspace);
    if (!plan)
        return false;
    PreparedPoint point = point_prepare(plan, index, &runner->settings->study);
    workspace_leave(&runner->workspace);
    json_t *record = point.record;
    runner->study = point.study;
    bool ok = runner->study ? pool_start(runner->pool, record) : keep_record(runner, record);
    if (runner->study && !ok)
        json_decref(record);
    point_free(&point);
    return ok;
}

bool points_run(const PointSettings *settings, Journal *journal)
{
    const JournalHeader *header = &journal->header;
    Runner runner = {.settings = settings,
                     .journal = journal,
                     .workspace = {.original = settings->plan},
                     .done = journal->count - journal->failed,
                     .wanted = (header->points + header->shards - header->shard) / header->shards};
    PoolOptions options = {
        .size = settings->jobs, .self = &runner, .work = run_point, .finish = finish_point};
    runner.pool = pool_open(&journal->context->diagnostics, &options);
    for (size_t index = header->shard - 1; index < header->points; index += header->shards) {
        if (journal_has_finished(journal, index))
            continue;
        if (!pool_make_room(runner.pool) || !start_point(&runner, index)) {
            pool_stop(runner.pool);
            break;
        }
    }
    bool ok = pool_close(runner.pool);
    workspace_free(&runner.workspace);
    return ok;
}
