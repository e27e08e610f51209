#include "sweep/record.h"

#include "base/strings.h"
#include "output/json.h"
#include "output/results.h"

#include <math.h>

json_t *record_create(const SweepPlan *plan, const SweepPoint *point, size_t index)
{
    const DeckOptions *options = &point->options;
    json_t *parameters = json_object();
    if (plan->versions.count > 1) {
        const char *title = plan->versions.items[point->version].title;
        json_object_set_new(parameters, ".alter",
                            *title ? json_text(title) : json_integer((json_int_t)point->version));
    }
    if (plan->corners > 1)
        json_object_set_new(parameters, "corner", json_string(SPEED_NAMES[options->speed]));
    if (options->trial > 0)
        json_object_set_new(parameters, "trial", json_integer((json_int_t)options->trial));
    FOR_EACH (const Override, override, options->overrides)
        if (!override->value)
            json_object_set_new(parameters, override->name,
                                override->text ? json_text(override->text->raw)
                                               : json_finite(override->number));
    return json_pack("{s:I, s:o, s:n, s:{}, s:{}, s:[]}", "point", (json_int_t)index + 1, "parameters",
                     parameters, "error", "measures", "checks", "messages");
}

void record_add_parameters(json_t *record, const NamedValues *values)
{
    FOR_EACH (const NamedValue, value, *values)
        json_object_set_new(json_object_get(record, "parameters"), value->name, json_finite(value->value));
}

static void add_checks(json_t *record, const char *subject, const CheckResults *checks)
{
    Arena scratch = {};
    FOR_EACH (const CheckResult, check, *checks) {
        const char *label = check_label(&scratch, subject, check);
        json_t *row =
            json_pack("{s:s, s:o, s:o, s:s}", "status", check_status_name(check->status), "value",
                      json_finite(check->value), "margin", json_finite(check->margin), "unit", check->unit);
        if (check->is_assumed)
            json_object_set_new(row, "assumed", json_true());
        if (check->note)
            json_object_set_new(row, "note", json_text(check->note));
        json_object_set_new(json_object_get(record, "checks"), label, row);
    }
    arena_free(&scratch);
}

void record_add_results(json_t *record, const Results *results)
{
    FOR_EACH (const MeasureResult, measure, results->measures)
        json_object_set_new(json_object_get(record, "measures"), measure->name, json_finite(measure->value));
    FOR_EACH (const ReceiverResult, receiver, results->receivers)
        add_checks(record, receiver->name, &receiver->checks);
    add_checks(record, nullptr, &results->checks);
    json_object_set_new(record, "verdict", verdict_json(&results->verdict));
}

/* Release 0.1.0 stored no verdict, and its margins have no scale but the volt. */
static Standing standing_from_checks(const json_t *record)
{
    Standing standing = {.headroom = INFINITY};
    const char *name = nullptr;
    const json_t *member = nullptr;
    json_object_foreach (json_object_get(record, "checks"), name, member) {
        standing.failed += same(json_member_text(member, "status", ""), "fail");
        standing.judged += same(json_member_text(member, "status", ""), "fail") ||
                           same(json_member_text(member, "status", ""), "pass");
        if (same(json_member_text(member, "unit", ""), "V") &&
            json_is_real(json_object_get(member, "margin")))
            standing.headroom = fmin(standing.headroom, json_real_value(json_object_get(member, "margin")));
    }
    json_object_foreach (json_object_get(record, "measures"), name, member) {
        standing.failed += json_is_null(member);
        standing.judged += json_is_null(member);
    }
    return standing;
}

Standing record_standing(const json_t *record)
{
    const json_t *verdict = json_object_get(record, "verdict");
    if (!verdict)
        return standing_from_checks(record);
    return (Standing){(size_t)json_integer_value(json_object_get(verdict, "judged")),
                      (size_t)json_integer_value(json_object_get(verdict, "failed")),
                      json_member_number(verdict, "headroom", INFINITY)};
}

bool standing_is_worse(Standing a, Standing b)
{
    return a.failed > b.failed || (a.failed == b.failed && a.headroom < b.headroom);
}

bool record_is_judged_as_before(const json_t *record)
{
    return !json_object_get(record, "verdict") && json_object_size(json_object_get(record, "checks")) > 0;
}

void record_add_messages(json_t *record, const Diagnostics *diagnostics)
{
    FOR_EACH (const Diagnostic, message, diagnostics->list) {
        json_array_append_new(json_object_get(record, "messages"),
                              json_pack("[i, o, i, o, o, o]", message->severity, json_text(message->path),
                                        message->line, json_text(message->cause), json_text(message->excerpt),
                                        json_text(message->remedy)));
        if (message->severity == SEVERITY_ERROR && !record_error(record))
            json_object_set_new(record, "error", json_text(message->cause));
    }
}

void record_pass_messages(json_t *record, Diagnostics *diagnostics)
{
    size_t index = 0;
    const json_t *parts = nullptr;
    json_array_foreach (json_object_get(record, "messages"), index, parts) {
        Diagnostic message = {(Severity)json_integer_value(json_array_get(parts, 0)),
                              json_string_value(json_array_get(parts, 1)),
                              (int)json_integer_value(json_array_get(parts, 2)),
                              json_string_value(json_array_get(parts, 3)),
                              json_string_value(json_array_get(parts, 4)),
                              json_string_value(json_array_get(parts, 5))};
        if (message.cause && message.severity <= SEVERITY_ERROR)
            diagnostics_adopt(diagnostics, &message);
    }
    json_object_del(record, "messages");
}

size_t record_index(const json_t *record)
{
    return (size_t)json_integer_value(json_object_get(record, "point")) - 1;
}

const char *record_error(const json_t *record)
{
    return json_string_value(json_object_get(record, "error"));
}
