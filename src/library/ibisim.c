/* The functions of ibisim.h. Each does its work under a guard, in the plain locale. */
#include "base/strings.h"
#include "library/runs.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The message of a call that was abandoned. It needs no allocation. */
typedef struct {
    bool is_set;
    Failure failure;
    char text[sizeof(Failure) + sizeof "ibisim: error: \n"];
    ibisim_diagnostic diagnostic;
} LastFailure;

struct ibisim {
    Loaded deck;
    Ledger ledger;
    LastFailure last;
    atomic_bool is_cancelled;
    locale_t plain_locale; /* messages are written with a decimal point whatever the caller's is */
};

/* The arguments and results of a call of the interface. Each function uses those that it has. */
typedef struct {
    Loaded *deck;
    const char *name, *text;
    const char *const *list;
    double value;
    size_t index;
    Checking checking;
    SettingKind kind;
    bool is_sweep;
    Host host;
    ibisim_status status;
    const ibisim_diagnostic *diagnostic;
} Call;

const char *ibisim_version(void)
{
    return IBISIM_VERSION;
}

ibisim *ibisim_create(void)
{
    locale_t plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    ibisim *handle = plain_locale ? memory_try_alloc(sizeof *handle) : nullptr;
    if (handle)
        *handle = (ibisim){.ledger = EMPTY_LEDGER, .plain_locale = plain_locale};
    else if (plain_locale)
        freelocale(plain_locale);
    return handle;
}

static void unload(ibisim *handle)
{
    ledger_release(&handle->ledger);
    handle->deck = (Loaded){};
}

void ibisim_destroy(ibisim *handle)
{
    if (!handle)
        return;
    unload(handle);
    freelocale(handle->plain_locale);
    free(handle);
}

/* Every call that allocates goes through here. Returns false if the work was abandoned. */
static bool attempt(ibisim *handle, void (*work)(void *), Call *call)
{
    LastFailure *last = &handle->last;
    call->deck = &handle->deck;
    call->host.locale = uselocale(handle->plain_locale);
    bool finished = guard_run(&handle->ledger, work, call, &last->failure);
    uselocale(call->host.locale);
    if (finished)
        return true;
    snprintf(last->text, sizeof last->text, "ibisim: error: %s\n", last->failure.cause);
    last->diagnostic =
        (ibisim_diagnostic){.severity = IBISIM_ERROR, .cause = last->failure.cause, .text = last->text};
    last->is_set = true;
    return false;
}

/* For a load or a run. One that is abandoned leaves files and models half made, so they all go. */
static ibisim_status attempt_or_unload(ibisim *handle, void (*work)(void *), Call call)
{
    handle->last.is_set = false;
    handle->ledger.is_cancelled = &handle->is_cancelled;
    bool finished = attempt(handle, work, &call);
    handle->ledger.is_cancelled = nullptr;
    bool is_cancelled = atomic_exchange(&handle->is_cancelled, false);
    if (finished && !is_cancelled)
        return call.status;
    unload(handle);
    handle->last.is_set = !is_cancelled;
    return is_cancelled ? IBISIM_STOPPED : IBISIM_RUN_FAILED;
}

void ibisim_cancel(ibisim *handle)
{
    handle->is_cancelled = true;
}

/* For a setting. It only adds to arrays and tables, which stay sound, so the deck is kept. */
static ibisim_status attempt_setting(ibisim *handle, void (*work)(void *), Call call)
{
    return attempt(handle, work, &call) ? call.status : IBISIM_RUN_FAILED;
}

static void load(void *self)
{
    Call *call = self;
    if (call->name)
        loaded_from_deck(call->deck, call->name, call->text, call->checking);
    else
        loaded_from_link(call->deck, call->list);
    call->status = call->deck->is_loaded ? IBISIM_OK : IBISIM_BAD_INPUT;
}

static ibisim_status attempt_load(ibisim *handle, Call call)
{
    unload(handle);
    return attempt_or_unload(handle, load, call);
}

ibisim_status ibisim_load(ibisim *handle, const char *path)
{
    return attempt_load(handle, (Call){.name = path});
}

ibisim_status ibisim_load_text(ibisim *handle, const char *path, const char *text)
{
    return attempt_load(handle, (Call){.name = path, .text = text ? text : ""});
}

ibisim_status ibisim_load_unchecked(ibisim *handle, const char *path, const char *text)
{
    return attempt_load(handle, (Call){.name = path, .text = text, .checking = LOAD_UNCHECKED});
}

ibisim_status ibisim_load_link(ibisim *handle, const char *const *options)
{
    return attempt_load(handle, (Call){.list = options});
}

const char *ibisim_deck_text(const ibisim *handle)
{
    return handle->deck.is_loaded ? handle->deck.plan.where.file->text : nullptr;
}

static void set_texts(void *self)
{
    Call *call = self;
    size_t count = 0;
    while (call->list && call->list[count])
        count++;
    call->status = check_loaded(call->deck) ? IBISIM_OK : IBISIM_BAD_INPUT;
    if (call->status == IBISIM_OK)
        settings_put(call->deck, call->kind, call->name, call->list, count);
}

ibisim_status ibisim_set_text(ibisim *handle, const char *name, const char *text)
{
    const char *const list[] = {text, nullptr};
    return attempt_setting(handle, set_texts, (Call){.name = name, .list = list, .kind = SETTING_VALUE});
}

ibisim_status ibisim_set_sweep(ibisim *handle, const char *name, const char *const *values)
{
    return attempt_setting(handle, set_texts, (Call){.name = name, .list = values, .kind = SETTING_SWEEP});
}

ibisim_status ibisim_set_option(ibisim *handle, const char *name, const char *value)
{
    const char *const list[] = {value, nullptr};
    return attempt_setting(handle, set_texts, (Call){.name = name, .list = list, .kind = SETTING_OPTION});
}

static void set_parameter(void *self)
{
    Call *call = self;
    Loaded *deck = call->deck;
    call->status = IBISIM_BAD_INPUT;
    if (!check_loaded(deck) || !settings_find_parameter(deck, call->name))
        return;
    if (!isfinite(call->value)) {
        report_error(&deck->context.diagnostics, NOWHERE, "the value for '%s' is not finite", call->name);
        return;
    }
    char text[32];
    snprintf(text, sizeof text, "%.17g", call->value);
    settings_put(deck, SETTING_VALUE, call->name, &(const char *){text}, 1);
    call->status = IBISIM_OK;
}

ibisim_status ibisim_set_parameter(ibisim *handle, const char *name, double value)
{
    return attempt_setting(handle, set_parameter, (Call){.name = name, .value = value});
}

static void set_corner(void *self)
{
    Call *call = self;
    call->status = IBISIM_BAD_INPUT;
    if (*call->list && word_index(*call->list, SPEED_NAMES) < 0)
        report_error(&call->deck->context.diagnostics, NOWHERE,
                     "a corner is typ, min, max, fast or slow, not '%s'", *call->list);
    else
        set_texts(call);
}

ibisim_status ibisim_set_corner(ibisim *handle, const char *corner)
{
    const char *const list[] = {corner, nullptr};
    return attempt_setting(handle, set_corner,
                           (Call){.name = "corner", .list = list, .kind = SETTING_OPTION});
}

/* A run may go on for long with no allocation, so each batch of its rows looks for a cancelling too. */
static bool heed_cancelling([[maybe_unused]] void *self, [[maybe_unused]] const double *rows,
                            [[maybe_unused]] size_t row_count)
{
    guard_heed_cancelling();
    return true;
}

static void run(void *self)
{
    Call *call = self;
    Loaded *deck = call->deck;
    call->status = IBISIM_BAD_INPUT;
    if (!check_loaded(deck))
        return;
    diagnostics_free(&deck->context.diagnostics);
    answers_free(&deck->answers);
    Request request;
    if (settings_read(deck, call->is_sweep, &request)) {
        request.study.watcher.write = heed_cancelling;
        call->status = call->is_sweep ? run_sweep(deck, &request) : run_once(deck, &request, &call->host);
    }
    arena_free(&request.arena);
    if (call->status != IBISIM_OK)
        answers_free(&deck->answers);
}

ibisim_status ibisim_run(ibisim *handle, ibisim_callback callback, void *user)
{
    return attempt_or_unload(handle, run, (Call){.host = {callback, user}});
}

ibisim_status ibisim_run_sweep(ibisim *handle)
{
    return attempt_or_unload(handle, run, (Call){.is_sweep = true});
}

const char *ibisim_signal_name(const ibisim *handle, size_t index)
{
    const Texts *names = &handle->deck.signal_names;
    return index < names->count ? names->items[index] : nullptr;
}

const ibisim_verdict *ibisim_last_verdict(const ibisim *handle)
{
    return handle->deck.answers.verdict;
}

const ibisim_check *ibisim_check_at(const ibisim *handle, size_t index)
{
    const Answers *answers = &handle->deck.answers;
    return index < answers->checks.count ? &answers->checks.items[index] : nullptr;
}

const ibisim_eye *ibisim_eye_at(const ibisim *handle, size_t index)
{
    const Answers *answers = &handle->deck.answers;
    return index < answers->eyes.count ? &answers->eyes.items[index] : nullptr;
}

const ibisim_column *ibisim_column_at(const ibisim *handle, const char *table, size_t index)
{
    const Columns *columns = table_get(&handle->deck.answers.tables, table);
    return columns && index < columns->count ? &columns->items[index] : nullptr;
}

double ibisim_measure(const ibisim *handle, const char *name)
{
    FOR_EACH (const MeasureResult, measure, handle->deck.answers.results.measures)
        if (same_any_case(measure->name, name))
            return measure->value;
    return NAN;
}

static void copy_diagnostic(void *self)
{
    Call *call = self;
    Diagnostics *diagnostics = &call->deck->context.diagnostics;
    const Diagnostic *own = &diagnostics->list.items[call->index];
    ibisim_diagnostic *copy = NEW(&diagnostics->arena, ibisim_diagnostic);
    *copy = (ibisim_diagnostic){(ibisim_severity)own->severity, own->path, own->line, own->cause,
                                diagnostic_text(&diagnostics->arena, own)};
    call->diagnostic = copy;
}

const ibisim_diagnostic *ibisim_diagnostic_at(ibisim *handle, size_t index)
{
    size_t count = handle->deck.context.diagnostics.list.count;
    if (index >= count)
        return index == count && handle->last.is_set ? &handle->last.diagnostic : nullptr;
    Call call = {.index = index};
    return attempt(handle, copy_diagnostic, &call) ? call.diagnostic : &handle->last.diagnostic;
}
