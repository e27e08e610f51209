#include "library/runs.h"

#include "analysis/run/printing.h"
#include "analysis/study/link/plan.h"
#include "library/waveforms.h"

typedef struct {
    const Host *host;
    size_t count;
    bool stopped;
} Delivery;

static bool deliver(void *self, const double *rows, size_t row_count)
{
    Delivery *delivery = self;
    const Host *host = delivery->host;
    locale_t plain_locale = uselocale(host->locale);
    for (size_t k = 0; k < row_count && !delivery->stopped; k++, rows += delivery->count + 1)
        delivery->stopped = host->callback(host->user, rows[0], rows + 1, delivery->count) != 0;
    uselocale(plain_locale);
    return !delivery->stopped;
}

static bool leaves_points_out(const Request *request)
{
    return request->plan.count > 1 && request->point == 0;
}

/* That its first point holds is no pass for a deck. */
static void withhold_pass(Results *results, size_t points)
{
    Verdict *verdict = &results->verdict;
    verdict_omit(results, "the sweep",
                 arena_format(&results->arena, "only the first of its %zu points was run", points));
    verdict->summary =
        arena_format(&results->arena, "at the first of %zu points, %s", points, verdict->summary);
    verdict->outcome = verdict->outcome == VERDICT_PASS ? VERDICT_NONE : verdict->outcome;
}

static ibisim_status run_study(Loaded *deck, const Request *request, const Host *host, Study *study)
{
    Answers *answers = &deck->answers;
    Delivery delivery = {host, study->netlist->columns.count, false};
    WaveSinks sinks = {};
    if (host->callback)
        PUSH(&study->arena, &sinks,
             printing_sink(&study->arena, study->netlist, (WaveSink){&delivery, deliver}));
    if ((request->keeps_waveforms && !waveforms_keep(answers, study, &sinks)) ||
        !study_run(study, sinks.items, sinks.count, &answers->results))
        return delivery.stopped ? IBISIM_STOPPED : IBISIM_RUN_FAILED;
    if (deck->link)
        link_warn_of_no_arrival(&deck->context.diagnostics, deck->link, &answers->results);
    if (leaves_points_out(request))
        withhold_pass(&answers->results, request->plan.count);
    answers_take_study(answers, study);
    return IBISIM_OK;
}

static bool check_points(Loaded *deck, const Request *request)
{
    Diagnostics *diagnostics = &deck->context.diagnostics;
    if (!leaves_points_out(request))
        return true;
    if (deck->link)
        report_error(diagnostics, NOWHERE, "the link has %zu points, and a run takes one",
                     request->plan.count);
    else
        report_warning(diagnostics, request->plan.where, "only the first of the sweep's %zu points is run",
                       request->plan.count);
    diagnostics_add_remedy(diagnostics, "run it as a sweep, or choose a point");
    return !deck->link;
}

/* What is set counts for more than what is swept. */
static Netlist *elaborate(const Request *request)
{
    Arena scratch = {};
    SweepPoint point = sweep_point(&scratch, &request->plan, request->point > 0 ? request->point - 1 : 0);
    FOR_EACH (const Override, override, request->plan.options.overrides)
        PUSH(&scratch, &point.options.overrides, *override);
    Netlist *netlist = sweep_elaborate(&request->plan, &point);
    arena_free(&scratch);
    return netlist;
}

ibisim_status run_once(Loaded *deck, const Request *request, const Host *host)
{
    deck->context.threads = request->jobs;
    Netlist *netlist = check_points(deck, request) ? elaborate(request) : nullptr;
    Study *study = nullptr;
    if (netlist && check_has_analysis(netlist)) {
        loaded_name_signals(deck, netlist);
        FOR_EACH (const DeckFile, file, netlist->files)
            report_warning(&deck->context.diagnostics, file->where,
                           "RLGCFILE= writes no file here; `ibisim run` does");
        study = study_create(netlist, &request->study);
    }
    ibisim_status status = study ? run_study(deck, request, host, study) : IBISIM_BAD_INPUT;
    study_free(study);
    netlist_free(netlist);
    return status;
}
