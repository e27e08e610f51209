#include "library/answers.h"

void answers_add_column(Answers *answers, const char *table, ibisim_column column)
{
    Arena *arena = &answers->results.arena;
    if (!table_get(&answers->tables, table))
        table_put(arena, &answers->tables, table, NEW(arena, Columns));
    Columns *columns = table_get(&answers->tables, table);
    column.name = arena_join(arena, column.name, "");
    PUSH(arena, columns, column);
}

double *answers_add_numbers(Answers *answers, const char *table, const char *name, size_t rows)
{
    double *numbers = NEW_ARRAY(&answers->results.arena, double, rows);
    answers_add_column(answers, table, (ibisim_column){name, rows, .numbers = numbers});
    return numbers;
}

const char **answers_add_texts(Answers *answers, const char *table, const char *name, size_t rows)
{
    const char **texts = NEW_ARRAY(&answers->results.arena, const char *, rows);
    answers_add_column(answers, table, (ibisim_column){name, rows, .texts = texts});
    return texts;
}

static const char *copy_text(Answers *answers, const char *text)
{
    return text ? arena_join(&answers->results.arena, text, "") : nullptr;
}

void answers_take_verdict(Answers *answers, const Verdict *verdict)
{
    static const ibisim_outcome outcomes[] = {
        [VERDICT_NONE] = IBISIM_UNTESTED, [VERDICT_PASS] = IBISIM_PASS, [VERDICT_FAIL] = IBISIM_FAIL};
    Arena *arena = &answers->results.arena;
    const char **not_judged = NEW_ARRAY(arena, const char *, verdict->unjudged.count + 1);
    for (size_t k = 0; k < verdict->unjudged.count; k++)
        not_judged[k] = copy_text(answers, verdict->unjudged.items[k]);
    const ibisim_verdict own = {.outcome = outcomes[verdict->outcome],
                                .summary = copy_text(answers, verdict->summary),
                                .judged = verdict->judged,
                                .failed = verdict->failed,
                                .worst = copy_text(answers, verdict->worst),
                                .not_judged = not_judged};
    answers->verdict = arena_copy(arena, &own, 1, sizeof own);
}

static void add_checks(Answers *answers, const char *receiver, const CheckResults *checks)
{
    static const ibisim_outcome outcomes[] = {[CHECK_UNTESTED] = IBISIM_UNTESTED,
                                              [CHECK_MEASURED] = IBISIM_MEASURED,
                                              [CHECK_PASSED] = IBISIM_PASS,
                                              [CHECK_FAILED] = IBISIM_FAIL};
    FOR_EACH (const CheckResult, check, *checks)
        PUSH(&answers->results.arena, &answers->checks,
             (ibisim_check){.subject = check_subject(receiver, check),
                            .name = check->name,
                            .unit = check->unit,
                            .outcome = outcomes[check->status],
                            .value = check->value,
                            .limit = check->limit,
                            .margin = check->margin,
                            .time = check->time,
                            .is_assumed = check->is_assumed,
                            .note = check->note});
}

static void add_eye(Answers *answers, const ReceiverResult *receiver, const EyeFigures *figures)
{
    Arena *arena = &answers->results.arena;
    PUSH(arena, &answers->eyes,
         (ibisim_eye){.receiver = receiver->name,
                      .signal = receiver->signal_name,
                      .is_open = figures->is_open,
                      .height = figures->height,
                      .width = figures->width,
                      .jitter_pp = figures->jitter_pp,
                      .jitter_rms = figures->jitter_rms,
                      .bit_time = figures->settings.bit_time,
                      .threshold = figures->settings.threshold,
                      .mask_margin = figures->mask_margin,
                      .density = arena_copy(arena, figures->density, EYE_ROWS, EYE_COLUMNS * sizeof(double)),
                      .rows = EYE_ROWS,
                      .columns = EYE_COLUMNS,
                      .bottom = figures->bottom,
                      .top = figures->top});
}

static void add_measures(Answers *answers)
{
    size_t count = answers->results.measures.count;
    const char **names = answers_add_texts(answers, "measures", "name", count);
    double *values = answers_add_numbers(answers, "measures", "value", count);
    const char **failures = answers_add_texts(answers, "measures", "failure", count);
    for (size_t k = 0; k < count; k++) {
        const MeasureResult *measure = &answers->results.measures.items[k];
        names[k] = measure->name;
        values[k] = measure->value;
        failures[k] = measure->failure ? measure->failure : "";
    }
}

void answers_take_study(Answers *answers, const Study *study)
{
    const Results *results = &answers->results;
    for (size_t k = 0; k < results->receivers.count; k++) {
        const ReceiverResult *receiver = &results->receivers.items[k];
        add_checks(answers, receiver->name, &receiver->checks);
        if (study_eye(study, k))
            add_eye(answers, receiver, study_eye(study, k));
    }
    add_checks(answers, nullptr, &results->checks);
    add_measures(answers);
    answers_take_verdict(answers, &results->verdict);
}

void answers_free(Answers *answers)
{
    results_free(&answers->results);
    *answers = (Answers){};
}
