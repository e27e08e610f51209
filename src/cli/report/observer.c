#include "cli/report/observer.h"

#include "cli/report/check_table.h"
#include "cli/report/net_tree.h"
#include "cli/report/signal_eyes.h"
#include "output/results.h"

#include <math.h>

/* Beside the receivers' own charts. */
enum { MOST_PROBES = 8 };

static bool has_probes(const Review *review, size_t point)
{
    const ReviewDeck *deck = review_deck_of(review, point);
    if (!deck->plan)
        return true;
    Arena scratch = {};
    size_t version = sweep_point(&scratch, deck->plan, point - deck->before - 1).version;
    arena_free(&scratch);
    FOR_EACH (const Statement, statement, deck->plan->versions.items[version].deck->statements)
        if (token_is(statement->items, ".probe") || token_is(statement->items, ".print"))
            return true;
    return false;
}

static void watch_receivers(Observer *observer, WaveSinks *sinks)
{
    Arena *arena = observer->review->arena;
    const SignalSource *source = &observer->source;
    observer->traces = (Traces){arena, source->study, source->from, source->to};
    FOR_EACH (const ReceiverResult, receiver, source->study->preview.receivers)
        PUSH(arena, &observer->receivers, receiver_traces_add(&observer->traces, receiver));
    if (observer->receivers.count > 0)
        PUSH(arena, sinks, traces_sink(&observer->traces));
}

bool observer_start(Observer *observer, const Review *review, size_t point, const SignalSource *given,
                    const ReportOptions *options, WaveSinks *sinks)
{
    *observer = (Observer){review, point, options, *given};
    SignalSource *source = &observer->source;
    if (source->study)
        watch_receivers(observer, sinks);
    if (observer->receivers.count == 0 || options->signals.signals.count > 0) {
        EyeSettings settings;
        if (!eye_options_read(review->cli, &options->eye, source, &settings))
            return false;
        if (settings.bit_time > 0.0) {
            observer->eyes = eyes_create(review->cli, source, source->signals, &settings, sinks);
            for (size_t k = 0; k < source->signals.count; k++)
                PUSH(review->arena, &observer->folded,
                     k < observer->eyes.count ? observer->eyes.items[k].signal : source->signals.items[k]);
        }
    } else if (!has_probes(review, point)) {
        source->signals.count = 0;
    } else if (source->signals.count > MOST_PROBES) {
        observer->undrawn = source->signals.count - MOST_PROBES;
        source->signals.count = MOST_PROBES;
    }
    if (source->signals.count > 0) {
        observer->waveforms = wave_charts_create(review->arena, source);
        PUSH(review->arena, sinks, wave_charts_sink(observer->waveforms));
    }
    return true;
}

static Mark mark_of_checks(Arena *arena, size_t point, const CheckResults *checks)
{
    const CheckResult *worst = nullptr;
    FOR_EACH (const CheckResult, check, *checks)
        worst = check_is_judged(check) && (!worst || check_is_worse(check, worst)) ? check : worst;
    if (!worst)
        return (Mark){point, GRADE_NONE, .headroom = INFINITY};
    Mark mark = {point, worst->status == CHECK_FAILED ? GRADE_FAIL : GRADE_PASS,
                 .headroom = isfinite(worst->headroom) ? worst->headroom : INFINITY,
                 .amount = isfinite(worst->headroom) && isfinite(worst->margin) ? worst->margin : 0.0,
                 .check = arena_join(arena, worst->subject ? check_label(arena, nullptr, worst) : worst->name,
                                     worst->is_assumed ? ", assumed" : "")};
    snprintf(mark.margin, sizeof mark.margin, "%s", check_quantity(arena, worst->margin, worst->unit));
    return mark;
}

/* The markup of one topic, which is made in a context of its own. */
typedef struct {
    Context context;
    HtmlReport *page;
} Fragment;

typedef struct {
    Observer *observer;
    const Results *results;
    Arena arena;
    json_t *digest;
    Mark *marks; /* of the receivers */
    Fragment fragment;
    bool ok;
} Digester;

static HtmlReport *open_fragment(Digester *digester)
{
    return digester->fragment.page = html_create(&digester->fragment.context, "", nullptr);
}

static json_t *close_fragment(Digester *digester)
{
    Context *context = &digester->fragment.context;
    const char *markup = html_fragment(digester->fragment.page);
    json_t *text = json_text(markup);
    digester->ok &= markup != nullptr;
    diagnostics_adopt_all(&digester->observer->review->cli->context.diagnostics, &context->diagnostics,
                          SEVERITY_NOTE);
    context_free(context);
    return text;
}

/* Only valid UTF-8 passes through JSON, so only that may be a topic's title. */
static bool is_wanted(Digester *digester, TopicKind kind, const char *title, const Mark *mark)
{
    return review_wants(digester->observer->review, kind, printable_text(&digester->arena, title), mark);
}

static void add_topic(Digester *digester, TopicKind kind, const char *title, const Mark *mark,
                      json_t *content)
{
    digest_add(digester->digest, kind, printable_text(&digester->arena, title), mark, content);
}

static json_t *receiver_content(Digester *digester, size_t k)
{
    Observer *observer = digester->observer;
    const ReceiverResult *receiver = &digester->results->receivers.items[k];
    HtmlReport *page = open_fragment(digester);
    receiver_view_add(&digester->fragment.context.arena, page, &observer->traces,
                      &observer->receivers.items[k], receiver, study_eye(observer->source.study, k));
    const char *about =
        arena_format(&digester->arena, "Judged at %s against model %s: %zu edge%s%s%s.",
                     receiver->signal_name, receiver->model, receiver->edges, receiver->edges == 1 ? "" : "s",
                     receiver->driver ? " from " : "", receiver->driver ? receiver->driver : "");
    return json_pack("{so so}", "about", json_text(about), "markup", close_fragment(digester));
}

static void add_receivers(Digester *digester)
{
    Observer *observer = digester->observer;
    Arena *arena = &digester->arena;
    size_t count = digester->results->receivers.count;
    const ReceiverResult *receivers = digester->results->receivers.items;
    bool *is_drawn = NEW_ARRAY(arena, bool, count);
    digester->marks = NEW_ARRAY(arena, Mark, count);
    for (size_t k = 0; k < count; k++) {
        digester->marks[k] = mark_of_checks(arena, observer->point, &receivers[k].checks);
        is_drawn[k] =
            is_wanted(digester, TOPIC_RECEIVER, receiver_title(arena, &receivers[k]), &digester->marks[k]);
        if (is_drawn[k])
            receiver_traces_aim(&observer->traces, &observer->receivers.items[k], &receivers[k]);
    }
    digester->ok &= count == 0 || traces_fill_windows(&observer->traces);
    for (size_t k = 0; digester->ok && k < count; k++)
        add_topic(digester, TOPIC_RECEIVER, receiver_title(arena, &receivers[k]), &digester->marks[k],
                  is_drawn[k] ? receiver_content(digester, k) : nullptr);
}

/* Each is drawn with the values of the point at which its receivers do worst. */
static void add_nets(Digester *digester)
{
    const Results *results = digester->results;
    NetTrees trees = net_trees(&digester->arena, digester->observer->source.study, results);
    FOR_EACH (const NetTree, tree, trees) {
        Mark mark = {};
        FOR_EACH (const ReceiverResult *const, receiver, tree->receivers) {
            const Mark *own = &digester->marks[*receiver - results->receivers.items];
            mark = mark_is_worse(own, &mark) ? *own : mark;
        }
        const char *title = tree->receivers.items[0]->name;
        json_t *content = nullptr;
        if (is_wanted(digester, TOPIC_NET, title, &mark)) {
            html_schematic(open_fragment(digester), &tree->roots);
            content = json_pack("{so}", "markup", close_fragment(digester));
        }
        add_topic(digester, TOPIC_NET, title, &mark, content);
    }
}

/* `checks` are all of one signal. */
static void add_signal_eye(Digester *digester, const SourceSignal *signal, const CheckResults *checks)
{
    const Column *column = &signal->column;
    Mark mark = mark_of_checks(&digester->arena, digester->observer->point, checks);
    mark.check = mark.check ? mark.check + strlen(column->name) + 1 : nullptr; /* its title has the subject */
    json_t *content = nullptr;
    if (is_wanted(digester, TOPIC_EYE, column->name, &mark)) {
        HtmlReport *page = open_fragment(digester);
        Arena *arena = &digester->fragment.context.arena;
        FOR_EACH (const SignalEye, eye, digester->observer->eyes)
            if (eye->signal.place == signal->place) {
                Chart chart = eye_chart(arena, &eye->figures, column->name, column->unit);
                html_chart(page, &chart);
                break;
            }
        check_table_add(arena, page, checks);
        content = json_pack("{so}", "markup", close_fragment(digester));
    }
    add_topic(digester, TOPIC_EYE, column->name, &mark, content);
}

static void add_check(Digester *digester, CheckResult check)
{
    Arena *arena = &digester->arena;
    Mark mark = mark_of_checks(arena, digester->observer->point, &(CheckResults){&check, 1});
    const char *cells[CHECK_CELLS];
    check_cells(arena, &check, cells);
    json_t *content = json_array();
    for (size_t k = 0; k < CHECK_CELLS; k++)
        json_array_append_new(content, json_text(cells[k]));
    mark.check = nullptr; /* its title says which */
    add_topic(digester, TOPIC_CHECK,
              check.subject ? arena_format(arena, "%s: %s", check.subject, check.name) : check.name, &mark,
              content);
}

static void add_measure(Digester *digester, const MeasureResult *measure)
{
    Mark mark = {digester->observer->point, measure->failure ? GRADE_FAIL : GRADE_NONE, .headroom = INFINITY,
                 .check = measure->failure ? "found nothing" : nullptr};
    add_topic(digester, TOPIC_MEASURE, measure->name, &mark,
              json_pack("{so sb so so}", "value", json_finite(measure->value), "is_time", measure->is_time,
                        "at", json_text(check_quantity(&digester->arena, measure->time, "s")), "failure",
                        json_text(measure->failure)));
}

static Mark mark_of_run(Arena *arena, size_t point, const Results *results)
{
    static const Grade grades[] = {
        [VERDICT_NONE] = GRADE_NONE, [VERDICT_PASS] = GRADE_PASS, [VERDICT_FAIL] = GRADE_FAIL};
    const Verdict *verdict = &results->verdict;
    Mark mark = {point, grades[verdict->outcome], verdict->failed,
                 isfinite(verdict->headroom) ? verdict->headroom : INFINITY};
    Mark worst = mark_of_checks(arena, point, &results->checks);
    FOR_EACH (const ReceiverResult, receiver, results->receivers) {
        Mark own = mark_of_checks(arena, point, &receiver->checks);
        if (!mark_is_worse(&own, &worst))
            continue;
        worst = own;
        worst.check = arena_format(arena, "%s:%s", receiver->name, own.check);
    }
    if (worst.grade != mark.grade) {
        mark.check = "a measure found nothing";
        return mark;
    }
    mark.check = worst.check;
    memcpy(mark.margin, worst.margin, sizeof mark.margin);
    return mark;
}

static void add_run(Digester *digester)
{
    Observer *observer = digester->observer;
    Mark mark = mark_of_run(&digester->arena, observer->point, digester->results);
    json_t *content = json_pack("{so}", "verdict", verdict_json(&digester->results->verdict));
    if (is_wanted(digester, TOPIC_RUN, "", &mark)) {
        json_t *answers = results_json(digester->results);
        json_object_set_new(answers, "eyes", eyes_json(&observer->eyes));
        json_object_set_new(content, "answers", answers);
    }
    if (is_wanted(digester, TOPIC_RUN, "", &mark) && observer->waveforms) {
        HtmlReport *page = open_fragment(digester);
        Charts charts = wave_charts_finish(observer->waveforms);
        FOR_EACH (const Chart, chart, charts)
            html_chart(page, chart);
        if (observer->undrawn > 0)
            html_paragraph(page, arena_format(&digester->arena,
                                              "%zu more probes are not drawn; --signal chooses among them.",
                                              observer->undrawn));
        json_object_set_new(content, "markup", close_fragment(digester));
    }
    add_topic(digester, TOPIC_RUN, "", &mark, content);
}

static void add_own_checks(Digester *digester, size_t first_eye)
{
    const CheckResults *checks = &digester->results->checks;
    size_t next = first_eye;
    for (size_t k = 0; k < first_eye; k++)
        add_check(digester, checks->items[k]);
    FOR_EACH (const SourceSignal, signal, digester->observer->folded) {
        CheckResults own = {};
        while (next < checks->count && same(checks->items[next].subject, signal->column.name))
            PUSH(&digester->arena, &own, checks->items[next++]);
        if (own.count > 0)
            add_signal_eye(digester, signal, &own);
    }
}

json_t *observer_finish(Observer *observer, Results *results)
{
    const Review *review = observer->review;
    const ReportOptions *options = observer->options;
    size_t first_eye = results->checks.count;
    eyes_finish(review->cli, &observer->eyes, true);
    signal_eyes_judge(&observer->folded, &observer->eyes, &options->eye, options->signals.signals.count > 0,
                      results);
    for (size_t k = 0; k < results->receivers.count; k++) {
        const ReceiverResult *receiver = &results->receivers.items[k];
        const EyeFigures *eye = study_eye(observer->source.study, k);
        if (eye)
            PUSH(review->arena, &observer->eyes,
                 (SignalEye){.signal = {{receiver->signal_name, "V"}, receiver->signal}, .figures = *eye});
    }
    Digester digester = {observer, results, .digest = json_array(), .ok = true};
    add_receivers(&digester);
    if (!review->overview.add)
        add_nets(&digester);
    add_own_checks(&digester, first_eye);
    FOR_EACH (const MeasureResult, measure, results->measures)
        add_measure(&digester, measure);
    add_run(&digester);
    arena_free(&digester.arena);
    if (digester.ok)
        return digester.digest;
    json_decref(digester.digest);
    return nullptr;
}
