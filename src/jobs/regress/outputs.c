#include "base/quantity.h"
#include "jobs/regress/suite.h"
#include "output/json.h"
#include "output/markup.h"
#include "output/output_file.h"

#include <math.h>

const char *const CASE_VERDICT_WORDS[] = {"pass", "fail", "stretch", nullptr};

const CaseFigureName CASE_FIGURE_NAMES[CASE_FIGURES] = {
    [CASE_MAX_ERROR] = {"max_error", "largest error"},
    [CASE_RMS_ERROR] = {"rms_error", "rms error"},
    [CASE_EDGE_SHIFT] = {"edge_shift", "worst edge's shift", .is_time = true},
    [CASE_SLIDE] = {"slide", "largest slide", .is_time = true},
};

CaseVerdict case_verdict(const Case *self)
{
    const CaseOutcome *outcome = &self->outcome;
    if (outcome->is_compared && outcome->holds)
        return CASE_PASSED;
    return outcome->is_stretch ? CASE_STRETCH : CASE_FAILED;
}

size_t cases_count(const Cases *cases, CaseVerdict verdict)
{
    size_t count = 0;
    FOR_EACH (const Case, self, *cases)
        count += case_verdict(self) == verdict;
    return count;
}

/* It may still be within its limits. */
static bool fails_by_worsening(const Case *self)
{
    return self->worsening && !self->outcome.is_stretch;
}

bool cases_pass(const Cases *cases)
{
    FOR_EACH (const Case, self, *cases)
        if (case_verdict(self) == CASE_FAILED || fails_by_worsening(self))
            return false;
    return true;
}

const char *case_title(Arena *arena, const Case *self)
{
    return arena_format(arena, "%s/%s", self->group, self->name);
}

const char *case_percentage(Arena *arena, double share)
{
    return isnan(share) ? "none" : arena_format(arena, "%.3f%%", 100.0 * share);
}

const char *case_figure_text(Arena *arena, CaseFigure figure, double value)
{
    return CASE_FIGURE_NAMES[figure].is_time ? si_text(arena, value, "s") : case_percentage(arena, value);
}

static const char *add_remark(Arena *arena, const char *text, const char *words, const char *value)
{
    return arena_format(arena, "%s%s%s%s", text, *text ? "; " : "", words, value);
}

const char *case_remarks(Arena *arena, const CaseOutcome *outcome)
{
    const double *figures = outcome->figures;
    const char *text = "";
    if (!isnan(outcome->max_time))
        text = arena_format(arena, "%s at %s", outcome->signal,
                            si_text(arena, outcome->max_time, outcome->axis_unit));
    if (!isnan(outcome->shift))
        text = add_remark(arena, text, "shift ", si_text(arena, outcome->shift, "s"));
    if (!isnan(figures[CASE_SLIDE]))
        text = add_remark(arena, text, "slid by up to ", si_text(arena, figures[CASE_SLIDE], "s"));
    bool is_plain = figures[CASE_MAX_ERROR] > outcome->limits.max_error ||
                    figures[CASE_RMS_ERROR] > outcome->limits.rms_error;
    return outcome->holds || (is_plain && isnan(outcome->shift))
               ? text
               : add_remark(arena, text, "", outcome->problem);
}

static json_t *case_json(const Case *self)
{
    const CaseOutcome *outcome = &self->outcome;
    bool is_compared = outcome->is_compared;
    json_t *json =
        json_pack("{so so so ss}", "folder", json_text(self->folder), "group", json_text(self->group), "name",
                  json_text(self->name), "verdict", CASE_VERDICT_WORDS[case_verdict(self)]);
    for (CaseFigure k = 0; k < CASE_FIGURES; k++)
        json_object_set_new(json, CASE_FIGURE_NAMES[k].key,
                            json_finite(is_compared ? outcome->figures[k] : NAN));
    json_object_update_new(
        json,
        json_pack("{so so so so so so so so so so sf}", "shift",
                  json_finite(is_compared ? outcome->shift : NAN), "max_limit",
                  json_finite(outcome->limits.max_error), "rms_limit", json_finite(outcome->limits.rms_error),
                  "edge_shift_limit", json_finite(outcome->limits.edge_shift), "signal",
                  json_text(is_compared ? outcome->signal : nullptr), "time",
                  json_finite(is_compared ? outcome->max_time : NAN), "failure",
                  json_text(is_compared && !outcome->holds ? outcome->problem : nullptr), "problem",
                  json_text(is_compared ? nullptr : outcome->problem), "worse", json_text(self->worsening),
                  "messages", json_text(outcome->messages), "seconds", self->seconds));
    return json;
}

bool cases_write_json(Context *context, const char *path, const Cases *cases, const CaseChanges *changes)
{
    json_t *list = json_array();
    FOR_EACH (const Case, self, *cases)
        json_array_append_new(list, case_json(self));
    json_t *baseline = changes
                           ? json_pack("{sI so so}", "worse", (json_int_t)changes->worse, "new",
                                       json_texts(&changes->added), "not_run", json_texts(&changes->missing))
                           : json_null();
    return json_output(
        context, path,
        json_pack("{sb so so}", "passed", cases_pass(cases), "baseline", baseline, "cases", list));
}

static const char *junit_detail(Arena *arena, const Case *self)
{
    const CaseOutcome *outcome = &self->outcome;
    if (!outcome->is_compared)
        return outcome->problem;
    const char *detail =
        arena_format(arena, "max %s (limit %s), rms %s (limit %s) %s",
                     case_percentage(arena, outcome->figures[CASE_MAX_ERROR]),
                     case_percentage(arena, outcome->limits.max_error),
                     case_percentage(arena, outcome->figures[CASE_RMS_ERROR]),
                     case_percentage(arena, outcome->limits.rms_error), case_remarks(arena, outcome));
    return self->worsening ? add_remark(arena, detail, "worse than the baseline: ", self->worsening) : detail;
}

static CaseVerdict junit_verdict(const Case *self)
{
    return fails_by_worsening(self) ? CASE_FAILED : case_verdict(self);
}

static void add_junit_case(Markup *out, const Case *self)
{
    const CaseOutcome *outcome = &self->outcome;
    const char *detail = junit_detail(out->arena, self);
    markup_printf(out, "<testcase classname=\"");
    markup_text(out, self->group);
    markup_printf(out, "\" name=\"");
    markup_text(out, self->name);
    markup_printf(out, "\" time=\"%.3f\">", self->seconds);
    if (junit_verdict(self) != CASE_PASSED) {
        markup_printf(out, "<%s message=\"", junit_verdict(self) == CASE_FAILED ? "failure" : "skipped");
        markup_text(out, detail);
        markup_printf(out, "\"/>");
    }
    markup_element(out, "system-out", detail);
    if (*outcome->messages)
        markup_element(out, "system-err", outcome->messages);
    markup_printf(out, "</testcase>\n");
}

bool cases_write_junit(Context *context, const char *path, const Cases *cases)
{
    Markup out = {.arena = &context->arena};
    double seconds = 0.0;
    size_t counts[CASE_VERDICTS] = {};
    FOR_EACH (const Case, self, *cases) {
        seconds += self->seconds;
        counts[junit_verdict(self)]++;
    }
    markup_printf(&out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
                  "<testsuite name=\"ibisim regress\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" "
                  "skipped=\"%zu\" time=\"%.3f\">\n",
                  cases->count, counts[CASE_FAILED], counts[CASE_STRETCH], seconds);
    FOR_EACH (const Case, self, *cases)
        add_junit_case(&out, self);
    markup_printf(&out, "</testsuite>\n</testsuites>\n");
    return output_whole(context, path, out.text.items, out.text.count);
}
