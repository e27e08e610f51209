/* As in a sweep, this process prepares each point and a child runs it. The child also draws it: having
 * inherited the review, it knows which pictures are still of use. */
#include "cli/report/runs.h"

#include "cli/progress.h"
#include "cli/report/observer.h"
#include "jobs/cores.h"
#include "jobs/pool.h"
#include "sweep/ranking.h"
#include "sweep/record.h"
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
    SinkList sinks = {};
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
    if (cli->printed < cli->context.diagnostics.list.count)
        progress_clear(&runner->progress);
    cli_print_diagnostics(cli);
    progress_show(&runner->progress, (double)runner->journal->count / (double)review->points);
    return !runner->cannot_record;
}

static bool finish_point(void *self, void *job, const JobEnd *end)
{
    Runner *runner = self;
    json_t *answer = end->succeeded ? json_loadb(end->reply, end->length, 0, nullptr) : nullptr;
    if (!answer && !pool_is_stopped(runner->pool)) {
        answer = json_incref(job);
        json_object_set_new(answer, "error",
                            json_sprintf("its process ended: %s",
                                         end->signal ? strsignal(end->signal) : "it ran out of memory"));
    }
    json_decref(job);
    return !answer || take_record(runner, answer);
}

static json_t *prepare(Runner *runner, const ReviewDeck *deck, const SweepPlan *plan, size_t index,
                       Arena *arena, Netlist **netlist)
{
    SweepPoint point = sweep_point(arena, plan, index);
    json_t *record = record_create(plan, &point, deck->before + index);
    if (runner->review->decks.count > 1) {
        json_t *parameters = json_pack("{so}", ".deck", json_text(deck->name));
        json_object_update(parameters, json_object_get(record, "parameters"));
        json_object_set_new(record, "parameters", parameters);
    }
    *netlist = sweep_elaborate(plan, &point);
    if (*netlist && point.options.trial > 0)
        record_add_parameters(record, &(*netlist)->drawn);
    review_begin_point(runner->review, deck->before + index + 1, *netlist);
    runner->study =
        *netlist && check_has_waveforms(*netlist) ? study_create(*netlist, &runner->options->study) : nullptr;
    record_add_messages(record, &plan->context->diagnostics);
    diagnostics_free(&plan->context->diagnostics);
    return record;
}

static bool start_point(Runner *runner, const ReviewDeck *deck, Workspace *workspace, size_t index)
{
    const SweepPlan *plan = workspace_enter(workspace);
    if (!plan)
        return false;
    Arena scratch = {};
    Netlist *netlist = nullptr;
    json_t *record = prepare(runner, deck, plan, index, &scratch, &netlist);
    workspace_leave(workspace);
    bool is_started = runner->study && pool_start(runner->pool, record);
    bool ok = is_started || (!runner->study && take_record(runner, json_incref(record)));
    if (!is_started)
        json_decref(record);
    study_free(runner->study);
    netlist_free(netlist);
    arena_free(&scratch);
    return ok;
}

bool runs_make(Review *review, const ReportOptions *options, Journal *journal)
{
    Runner runner = {review, options, journal, .progress = progress_start()};
    PoolOptions pool = {.size = options->jobs ? options->jobs : cores_available(),
                        .self = &runner,
                        .work = run_point,
                        .finish = finish_point};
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
