/* As in a sweep, this process prepares each point and a child runs it. The child also draws it: having
 * inherited the review, it knows which pictures are still of use. */
#include "cli/report/runs.h"

#include "cli/progress.h"
#include "cli/report/observer.h"
#include "jobs/sweep/points.h"
#include "sweep/point.h"
#include "sweep/ranking.h"
#include "sweep/workspace.h"

typedef struct {
    Review *review;
    const ReportOptions *options;
    Journal *journal;
    Pool *pool;
    Progress progress;
    Study *study; /* of the point that is being started */
    bool cannot_record;
} Runner;

static json_t *observe(Runner *runner, size_t point, Results *results)
{
    SignalSource source;
    Observer observer;
    WaveSinks sinks = {};
    if (signal_source_of_study(runner->review->cli, runner->study, &runner->options->signals, &source) &&
        observer_start(&observer, runner->review, point, &source, runner->options, &sinks) &&
        study_run(runner->study, sinks.items, sinks.count, results))
        return observer_finish(&observer, results);
    return nullptr;
}

static bool run_point(void *self, void *record, FILE *reply)
{
    Runner *runner = self;
    Diagnostics *own = &runner->review->cli->context.diagnostics;
    journal_disown(runner->journal);
    diagnostics_free(own);
    Results results = {};
    json_t *digest = observe(runner, record_index(record) + 1, &results);
    if (digest) {
        record_add_results(record, &results);
        ranking_note_eye(record, runner->study->netlist, &results);
        json_object_set_new(record, "digest", digest);
    }
    record_add_messages(record, &runner->study->netlist->context->diagnostics);
    record_add_messages(record, own);
    return json_dumpf(record, reply, JSON_COMPACT) == 0;
}

/* Releases the record. */
static bool take_record(Runner *runner, json_t *record)
{
    Review *review = runner->review;
    Cli *cli = review->cli;
    size_t point = record_index(record) + 1;
    const json_t *digest = json_object_get(record, "digest");
    if (!digest && !record_error(record))
        json_object_set_new(record, "error", json_string("the run did not finish"));
    if (record_error(record))
        review_take_error(review, point, record_error(record));
    else
        review_take(review, point, digest);
    json_object_del(record, "digest");
    record_pass_messages(record, &cli->context.diagnostics);
    runner->cannot_record = runner->cannot_record || !journal_add(runner->journal, record);
    json_decref(record);
    progress_show_with_messages(&runner->progress, cli,
                                (double)runner->journal->count / (double)review->points);
    return !runner->cannot_record;
}

static bool finish_point(void *self, void *job, const JobEnd *end)
{
    Runner *runner = self;
    json_t *record = points_collect(runner->pool, job, end);
    return !record || take_record(runner, record);
}

/* A report's points are numbered through all its decks. */
static void place_among_decks(json_t *record, const Review *review, const ReviewDeck *deck, size_t point)
{
    json_object_set_new(record, "point", json_integer((json_int_t)point));
    if (review->decks.count == 1)
        return;
    json_t *parameters = json_pack("{so}", ".deck", json_text(deck->name));
    json_object_update(parameters, json_object_get(record, "parameters"));
    json_object_set_new(record, "parameters", parameters);
}

static bool start_point(Runner *runner, const ReviewDeck *deck, Workspace *workspace, size_t index)
{
    const SweepPlan *plan = workspace_enter(workspace);
    if (!plan)
        return false;
    PreparedPoint point = point_prepare(plan, index, &runner->options->study);
    workspace_leave(workspace);
    place_among_decks(point.record, runner->review, deck, deck->before + index + 1);
    review_begin_point(runner->review, deck->before + index + 1, point.netlist);
    runner->study = point.study && check_has_waveforms(point.netlist) ? point.study : nullptr;
    record_add_messages(point.record, &plan->context->diagnostics);
    diagnostics_free(&plan->context->diagnostics);

    bool ok = runner->study ? pool_start(runner->pool, point.record) : take_record(runner, point.record);
    if (runner->study && !ok)
        json_decref(point.record);
    point_free(&point);
    return ok;
}

bool runs_make(Review *review, const ReportOptions *options, Journal *journal)
{
    Runner runner = {review, options, journal, .progress = progress_start()};
    PoolOptions pool = {.size = options->jobs, .self = &runner, .work = run_point, .finish = finish_point};
    runner.pool = pool_open(&review->cli->context.diagnostics, &pool);
    FOR_EACH (ReviewDeck *, deck, review->decks) {
        Workspace workspace = {.original = (*deck)->plan};
        for (size_t index = 0; index < (*deck)->points && pool_make_room(runner.pool); index++)
            if (!start_point(&runner, *deck, &workspace, index))
                pool_stop(runner.pool);
        workspace_free(&workspace);
    }
    bool ok = pool_close(runner.pool);
    progress_clear(&runner.progress);
    return ok;
}
