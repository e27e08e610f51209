#include "sweep/ranking.h"

#include "base/strings.h"
#include "netlist/flat/measure.h"
#include "output/json.h"
#include "sweep/record.h"

#include <math.h>
#include <stdlib.h>

/* As the checks are named. */
static const char *const FIGURE_NAMES[] = {"eye_height", "eye_width", "eye_jitter", nullptr};

/* A greater value is better, once it is multiplied by this. */
static const double SENSES[EYE_FIGURES] = {1.0, 1.0, -1.0};

/* In seconds. Less jitter than this is rounding, which must not decide between choices. */
constexpr double JITTER_GRAIN = 1e-14;

/* An eye that was not found is worse than a closed one. */
static void keep_worse(double *worst, EyeFigure figure, double value)
{
    double sense = SENSES[figure];
    worst[figure] = sense * fmin(sense * worst[figure], isnan(value) ? -INFINITY : sense * value);
}

void ranking_note_eye(json_t *record, const Netlist *netlist, const Results *results)
{
    double worst[EYE_FIGURES] = {NAN, NAN, NAN};
    bool has_measures = false;
    for (size_t k = 0; k < results->measures.count; k++) {
        const Measure *measure = netlist->measures.entries.items[k].value;
        if (measure_is_of_eye(measure->kind))
            keep_worse(worst, (EyeFigure)(measure->kind - MEASURE_EYE_HEIGHT),
                       results->measures.items[k].value);
        has_measures |= measure_is_of_eye(measure->kind);
    }
    FOR_EACH (const ReceiverResult, receiver, results->receivers)
        FOR_EACH (const CheckResult, check, receiver->checks) {
            int figure = word_index(check->name, FIGURE_NAMES);
            if (!has_measures && figure >= 0 && check->status != CHECK_UNTESTED)
                keep_worse(worst, (EyeFigure)figure, check->value);
        }
    worst[EYE_JITTER] = JITTER_GRAIN * round(worst[EYE_JITTER] / JITTER_GRAIN);
    json_t *eye = json_object();
    for (EyeFigure figure = 0; figure < EYE_FIGURES; figure++)
        if (!isnan(worst[figure]))
            json_object_set_new(eye, FIGURE_NAMES[figure], json_finite(worst[figure]));
    if (json_object_size(eye) > 0)
        json_object_set(record, "eye", eye);
    json_decref(eye);
}

static void add_point(Choice *choice, const json_t *record)
{
    Standing standing = record_standing(record);
    ChoiceOutcome outcome = record_error(record) ? CHOICE_NOT_RUN
                            : standing.failed    ? CHOICE_FAILS
                            : standing.judged    ? CHOICE_PASSES
                                                 : CHOICE_UNJUDGED;
    Standing so_far = {.failed = choice->failed, .headroom = choice->headroom};
    if (!choice->worst_point || outcome > choice->outcome ||
        (outcome == choice->outcome && standing_is_worse(standing, so_far))) {
        choice->worst_point = record_index(record) + 1;
        choice->outcome = outcome;
        choice->failed = standing.failed;
        choice->headroom = standing.headroom;
    }
    for (EyeFigure figure = 0; figure < EYE_FIGURES; figure++) {
        const json_t *value = json_object_get(json_object_get(record, "eye"), FIGURE_NAMES[figure]);
        if (value)
            keep_worse(choice->eye, figure, json_is_number(value) ? json_number_value(value) : NAN);
    }
}

static json_t *parameters_but_corner(const json_t *record)
{
    json_t *parameters = json_copy(json_object_get(record, "parameters"));
    json_object_del(parameters, "corner");
    return parameters;
}

/* Releases the value. */
static const char *key_of(Arena *arena, json_t *value)
{
    size_t length = json_dumpb(value, nullptr, 0, JSON_COMPACT);
    char *key = NEW_ARRAY(arena, char, length + 1);
    json_dumpb(value, key, length, JSON_COMPACT);
    json_decref(value);
    return key;
}

/* A new key is added, with `first_value`. */
static size_t *counter_of(Arena *arena, Table *table, const char *key, size_t first_value)
{
    size_t *counter = table_get(table, key);
    if (!counter) {
        counter = arena_copy(arena, &first_value, 1, sizeof first_value);
        table_put(arena, table, key, counter);
    }
    return counter;
}

typedef struct {
    Arena arena;
    Table repeats, choices;
} Grouper;

/* Two .alter blocks may have one title. So points that look the same, corner and all, belong to two choices.
 */
static size_t choice_number(Grouper *grouper, const json_t *record)
{
    Arena *arena = &grouper->arena;
    const char *whole = key_of(arena, json_incref(json_object_get(record, "parameters")));
    size_t repeat = (*counter_of(arena, &grouper->repeats, whole, 0))++;
    const char *key = arena_format(arena, "%zu%s", repeat, key_of(arena, parameters_but_corner(record)));
    return *counter_of(arena, &grouper->choices, key, grouper->choices.entries.count);
}

/* To three digits, so that a difference that no one could measure leaves the decision to the next figure. */
static double merit(const Choice *choice, EyeFigure figure)
{
    double value = SENSES[figure] * choice->eye[figure];
    if (!isfinite(value) || value == 0.0)
        return isnan(value) ? -INFINITY : value;
    char text[32];
    snprintf(text, sizeof text, "%.2e", value);
    return strtod(text, nullptr);
}

static int compare_choices(const void *first, const void *second)
{
    const Choice *a = first, *b = second;
    if (a->outcome != b->outcome)
        return a->outcome < b->outcome ? -1 : 1;
    for (EyeFigure figure = 0; figure < EYE_FIGURES; figure++)
        if (merit(a, figure) != merit(b, figure))
            return merit(a, figure) > merit(b, figure) ? -1 : 1;
    if (a->headroom != b->headroom)
        return a->headroom > b->headroom ? -1 : 1;
    return (a->first_point > b->first_point) - (a->first_point < b->first_point);
}

bool ranking_gather(const Records *records, Ranking *ranking)
{
    *ranking = (Ranking){};
    Grouper grouper = {};
    bool ok = true, is_random = false, has_choices = false, has_grounds = false;
    for (size_t k = 0; records->count <= MOST_RANKED_POINTS && k < records->count && !is_random; k++) {
        json_t *record = records_brief(records, k);
        ok = record;
        if (!ok)
            break;
        const json_t *parameters = json_object_get(record, "parameters");
        size_t number = choice_number(&grouper, record);
        if (number == ranking->count)
            PUSH(&records->context->arena, ranking, (Choice){k + 1, .eye = {NAN, NAN, NAN}});
        add_point(&ranking->items[number], record);
        is_random = json_object_get(parameters, "trial");
        has_choices |= json_object_size(parameters) > (json_object_get(parameters, "corner") ? 1 : 0);
        has_grounds |= json_object_get(record, "eye") || record_standing(record).judged > 0;
        json_decref(record);
    }
    arena_free(&grouper.arena);
    if (is_random || !has_choices || !has_grounds)
        ranking->count = 0;
    else
        qsort(ranking->items, ranking->count, sizeof *ranking->items, compare_choices);
    return ok;
}

static json_t *member_or_null(const json_t *object, const char *key)
{
    json_t *member = json_object_get(object, key);
    return member ? json_incref(member) : json_null();
}

json_t *ranking_json(const Records *records, const Ranking *ranking)
{
    static const char *const statuses[] = {"pass", "done", "fail", "error"};
    json_t *list = json_array();
    FOR_EACH (const Choice, choice, *ranking) {
        json_t *record = records_brief(records, choice->worst_point - 1);
        if (!record) {
            json_decref(list);
            return nullptr;
        }
        json_t *row = json_pack("{so ss}", "parameters", parameters_but_corner(record), "status",
                                statuses[choice->outcome]);
        for (EyeFigure figure = 0; figure < EYE_FIGURES; figure++)
            json_object_set_new(row, FIGURE_NAMES[figure], json_finite(choice->eye[figure]));
        json_object_set_new(row, "worst_point", json_integer((json_int_t)choice->worst_point));
        json_object_set_new(row, "worst_corner",
                            member_or_null(json_object_get(record, "parameters"), "corner"));
        json_object_set_new(row, "worst_check", member_or_null(json_object_get(record, "verdict"), "worst"));
        json_array_append_new(list, row);
        json_decref(record);
    }
    return list;
}
