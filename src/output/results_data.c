/* Results for programs. */
#include "output/results.h"

#include "output/csv.h"
#include "output/json.h"

#include <math.h>

static json_t *checks_json(const CheckResults *checks)
{
    json_t *list = json_array();
    FOR_EACH (const CheckResult, check, *checks) {
        json_t *row = json_pack("{so ss so so so ss so sb so}", "name", json_text(check->name), "status",
                                check_status_name(check->status), "value", json_finite(check->value), "limit",
                                json_finite(check->limit), "margin", json_finite(check->margin), "unit",
                                check->unit, "time", json_finite(check->time), "assumed", check->is_assumed,
                                "note", json_text(check->note));
        if (check->subject)
            json_object_set_new(row, "subject", json_text(check->subject));
        json_array_append_new(list, row);
    }
    return list;
}

static json_t *receiver_json(const ReceiverResult *receiver)
{
    return json_pack("{so so so so so sb so so sI so}", "name", json_text(receiver->name), "pin_signal",
                     json_text(receiver->pin_signal), "model", json_text(receiver->model), "signal",
                     json_text(receiver->signal_name), "driver", json_text(receiver->driver), "passed",
                     checks_count(&receiver->checks, CHECK_FAILED) == 0, "low_threshold",
                     json_finite(receiver->low_threshold), "high_threshold",
                     json_finite(receiver->high_threshold), "edges", (json_int_t)receiver->edges, "checks",
                     checks_json(&receiver->checks));
}

json_t *verdict_json(const Verdict *verdict)
{
    return json_pack("{ss so sI sI sI so so so}", "outcome", verdict_name(verdict->outcome), "summary",
                     json_text(verdict->summary), "judged", (json_int_t)verdict->judged, "failed",
                     (json_int_t)verdict->failed, "assumed", (json_int_t)verdict->assumed, "worst",
                     json_text(verdict->worst), "headroom", json_finite(verdict->headroom), "not_judged",
                     json_texts(&verdict->unjudged));
}

static json_t *estimate_json(const ErrorEstimate *error)
{
    if (!error->signal)
        return json_null();
    return json_pack("{so so so so so}", "signal", json_text(error->signal), "share",
                     json_finite(error->share), "size", json_finite(error->size), "time",
                     json_finite(error->time), "checked_until", json_finite(error->checked_until));
}

json_t *results_json(const Results *results)
{
    json_t *measures = json_array(), *receivers = json_array();
    FOR_EACH (const MeasureResult, measure, results->measures)
        json_array_append_new(measures,
                              json_pack("{so so so so}", "name", json_text(measure->name), "value",
                                        json_finite(measure->value), "time", json_finite(measure->time),
                                        "failure", json_text(measure->failure)));
    FOR_EACH (const ReceiverResult, receiver, results->receivers)
        json_array_append_new(receivers, receiver_json(receiver));
    return json_pack("{sb so so so so so}", "passed", results_hold(results), "verdict",
                     verdict_json(&results->verdict), "measures", measures, "receivers", receivers, "checks",
                     checks_json(&results->checks), "estimated_error", estimate_json(&results->error));
}

static bool write_row(OutputFile *file, const char *receiver, const CheckResult *row, const char *note)
{
    const double numbers[] = {row->value, row->limit, row->margin, row->time};
    csv_write_text(file, row->name);
    for (size_t k = 0; k < COUNT_OF(numbers); k++)
        if (isfinite(numbers[k]))
            output_printf(file, ",%.10g", numbers[k]);
        else
            output_write(file, ",", 1);
    output_printf(file, ",%s,%s,", row->unit, check_status_name(row->status));
    csv_write_text(file, receiver);
    output_write(file, ",", 1);
    csv_write_text(file, note);
    return output_write(file, "\n", 1);
}

static bool write_checks(OutputFile *file, const char *receiver, const CheckResults *checks)
{
    bool ok = true;
    FOR_EACH (const CheckResult, check, *checks)
        ok &= write_row(file, check->subject ? check->subject : receiver, check,
                        check->note         ? check->note
                        : check->is_assumed ? "assumed limit"
                                            : "");
    return ok;
}

static bool write_verdict(OutputFile *file, const Verdict *verdict)
{
    static const CheckStatus statuses[] = {CHECK_UNTESTED, CHECK_PASSED, CHECK_FAILED};
    bool ok = true;
    FOR_EACH (const char *, text, verdict->unjudged)
        ok &=
            write_row(file, "", &(CheckResult){"not_judged", "", CHECK_UNTESTED, NAN, NAN, NAN, NAN}, *text);
    CheckResult row = {"verdict", "", statuses[verdict->outcome], NAN, NAN, NAN, NAN};
    return write_row(file, "", &row, verdict->summary) && ok;
}

bool results_write_csv(const Results *results, OutputFile *file)
{
    bool ok = output_printf(file, "name,value,limit,margin,time,unit,status,receiver,note\n");
    FOR_EACH (const MeasureResult, measure, results->measures) {
        CheckResult row = {measure->name,
                           measure->is_time ? "s" : "",
                           measure->failure ? CHECK_FAILED : CHECK_MEASURED,
                           measure->value,
                           NAN,
                           NAN,
                           measure->time};
        ok &= write_row(file, "", &row, measure->failure ? measure->failure : "");
    }
    FOR_EACH (const ReceiverResult, receiver, results->receivers)
        ok &= write_checks(file, receiver->name, &receiver->checks);
    ok &= write_checks(file, "", &results->checks);
    bool has_checks = results->receivers.count + results->checks.count > 0;
    return (!has_checks || write_verdict(file, &results->verdict)) && ok;
}
