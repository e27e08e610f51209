/* Threads take the points in turn, each thread with a context of its own. The records are those of the
 * command's sweeps, kept as text in memory.
 *
 * Jansson is a shared object here, so what it allocates is in no ledger, and it may leave out what it has no
 * memory for. Hence a record is held while it is open, and checked as it is kept and read. */
#include "library/runs.h"

#include "base/threads.h"
#include "library/sweep_tables.h"
#include "sweep/point.h"
#include "sweep/ranking.h"
#include "sweep/table.h"
#include "sweep/workspace.h"

typedef struct {
    const Request *request;
    locale_t locale;
    const atomic_bool *is_cancelled;
    const char **records; /* [points], each in the arena of a worker's context */
    struct Worker *workers;
    atomic_size_t next, failed;
    atomic_bool is_given_up;
} Sweeper;

typedef struct Worker {
    Sweeper *sweeper;
    Context context; /* the files that it has read */
    SweepPlan plan;  /* the request's, but with that context */
} Worker;

static void release_record(void *record)
{
    json_decref(record);
}

static void keep_record(Worker *worker, size_t index, const json_t *record, const Results *results,
                        bool has_run)
{
    size_t length = json_dumpb(record, nullptr, 0, JSON_COMPACT);
    char *text = NEW_ARRAY(&worker->context.arena, char, length + 1);
    if (length == 0 || json_dumpb(record, text, length, JSON_COMPACT) != length ||
        record_standing(record).failed != results->verdict.failed || !(has_run || record_error(record)))
        memory_exhausted();
    worker->sweeper->records[index] = text;
    worker->sweeper->failed += record_error(record) != nullptr;
}

static void run_point(Worker *worker, Workspace *workspace, const SweepPlan *plan, size_t index)
{
    PreparedPoint point = point_prepare(plan, index, &worker->sweeper->request->study);
    guard_hold(release_record, point.record);
    workspace_leave(workspace);
    Results results = {};
    bool has_run = point.study && study_run(point.study, nullptr, 0, &results);
    if (has_run) {
        record_add_results(point.record, &results);
        ranking_note_eye(point.record, point.study->netlist, &results);
    }
    record_add_messages(point.record, &plan->context->diagnostics);
    keep_record(worker, index, point.record, &results, has_run);
    guard_drop(release_record, point.record);
    json_decref(point.record);
    results_free(&results);
    point_free(&point);
}

static void run_points(void *self)
{
    Worker *worker = self;
    Sweeper *sweeper = worker->sweeper;
    Workspace workspace = {.original = &worker->plan};
    for (size_t index = 0; !sweeper->is_given_up && (index = sweeper->next++) < worker->plan.count;) {
        const SweepPlan *plan = workspace_enter(&workspace);
        if (!plan)
            guard_fail("the deck can no longer be read");
        run_point(worker, &workspace, plan, index);
    }
    workspace_free(&workspace);
}

/* Once one is abandoned, the others need not go on. */
static void work(void *self, size_t number)
{
    Sweeper *sweeper = self;
    Failure failure;
    uselocale(sweeper->locale);
    if (guard_run(guard_ledger(), run_points, &sweeper->workers[number], &failure))
        return;
    sweeper->is_given_up = true;
    guard_fail(failure.cause);
}

static json_t *read_record(const void *store, size_t index, [[maybe_unused]] bool is_brief)
{
    const Sweeper *sweeper = store;
    if (*sweeper->is_cancelled)
        return nullptr;
    json_t *record = json_loads(sweeper->records[index], 0, nullptr);
    if (json_dumpb(record, nullptr, 0, JSON_COMPACT) == strlen(sweeper->records[index]))
        return record;
    json_decref(record);
    memory_exhausted();
}

static bool pass_messages(const Records *records)
{
    for (size_t k = 0; k < records->count; k++) {
        json_t *record = records_whole(records, k);
        if (!record)
            return false;
        record_pass_messages(record, &records->context->diagnostics);
        json_decref(record);
    }
    return true;
}

/* Only read_record() heeds cancelling here, which so leaves no record open. */
static ibisim_status conclude(Loaded *deck, const Sweeper *sweeper)
{
    Context surveying = {};
    const Records records = {&surveying, sweeper->request->plan.count, sweeper->failed, sweeper, read_record};
    guard_ledger()->is_cancelled = nullptr;
    bool ok = pass_messages(&records) && sweep_check_any_ran(&records);
    if (ok && !answers_take_sweep(&deck->answers, &records))
        guard_fail(*sweeper->is_cancelled ? "cancelled" : "out of memory");
    diagnostics_adopt_all(&deck->context.diagnostics, &surveying.diagnostics, SEVERITY_NOTE);
    context_free(&surveying);
    return ok ? IBISIM_OK : IBISIM_BAD_INPUT;
}

ibisim_status run_sweep(Loaded *deck, const Request *request)
{
    Arena scratch = {};
    size_t points = request->plan.count, threads = request->jobs < points ? request->jobs : points;
    Sweeper sweeper = {.request = request,
                       .locale = uselocale((locale_t)0),
                       .is_cancelled = guard_ledger()->is_cancelled,
                       .records = NEW_ARRAY(&scratch, const char *, points),
                       .workers = NEW_ARRAY(&scratch, Worker, threads)};
    for (Worker *worker = sweeper.workers; worker < sweeper.workers + threads; worker++) {
        *worker = (Worker){&sweeper, .plan = request->plan};
        worker->plan.context = &worker->context;
        context_share_files(&worker->context, &deck->context);
    }
    threads_run(threads, work, &sweeper);
    ibisim_status status = conclude(deck, &sweeper);
    for (size_t k = 0; k < threads; k++)
        context_free(&sweeper.workers[k].context);
    arena_free(&scratch);
    return status;
}
