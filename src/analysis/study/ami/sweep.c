#include "analysis/study/ami/sweep.h"

#include "analysis/study/ami/search.h"
#include "base/number.h"
#include "base/texts.h"

#include <math.h>

enum { MOST_POINTS = 10000 };

/* None after an error. */
static Texts list_steps(const SerialLink *link, const char *axis, Texts limits)
{
    double from = 0.0, to = 0.0, step = 0.0;
    bool ok = limits.count == 3 && number_parse(limits.items[0], NUMBER_IBIS, &from) &&
              number_parse(limits.items[1], NUMBER_IBIS, &to) &&
              number_parse(limits.items[2], NUMBER_IBIS, &step);
    double steps = fabs((to - from) / step) + 1e-9;
    Texts values = {};
    if (!ok || !(steps < MOST_POINTS))
        report(&link->context->diagnostics, SEVERITY_ERROR, NOWHERE,
               "'%s' needs FROM:TO:STEP, with fewer than %d steps", axis, MOST_POINTS);
    for (int k = 0; ok && steps < MOST_POINTS && k <= (int)steps; k++) {
        double value = from + k * copysign(step, to - from);
        PUSH(link->arena, &values,
             arena_format(link->arena, "%.12g", fabs(value) < 1e-9 * fabs(step) ? 0.0 : value));
    }
    return values;
}

/* The assignments along one axis, each of which the model's file allows. None after an error. */
static Texts read_axis(const SerialLink *link, const char *axis)
{
    const AmiModel *model = serial_link_find_model(link, axis);
    if (!model)
        return (Texts){};
    const char *name = arena_text(link->arena, axis, strcspn(axis, "=")), *given = strchr(axis, '=');
    Texts values = !given               ? ami_settings_choices(&model->settings, strchr(name, ':') + 1)
                   : strchr(given, ':') ? list_steps(link, axis, texts_split(link->arena, given + 1, ':'))
                                        : texts_split(link->arena, given + 1, ',');
    if (given && !given[1])
        report_error(&link->context->diagnostics, NOWHERE, "'%s' has no values to sweep", axis);
    Context scratch = {};
    SerialLink copy = serial_link_copy(link, &scratch);
    Texts assignments = {};
    bool ok = true;
    FOR_EACH (const char *, value, values) {
        PUSH(link->arena, &assignments, arena_format(link->arena, "%s=%s", name, *value));
        ok = ok && serial_link_assign(&copy, LAST(assignments));
    }
    diagnostics_adopt_all(&link->context->diagnostics, &scratch.diagnostics, SEVERITY_ERROR);
    context_free(&scratch);
    return ok ? assignments : (Texts){};
}

bool parameter_sweep_plan(const SerialLink *link, Texts axes, ParameterPoints *points)
{
    Diagnostics *diagnostics = &link->context->diagnostics;
    Texts *choices = NEW_ARRAY(link->arena, Texts, axes.count);
    size_t count = 1;
    for (size_t k = 0; k < axes.count; k++) {
        size_t length = strcspn(axes.items[k], "=");
        for (size_t earlier = 0; earlier < k; earlier++)
            if (strcspn(axes.items[earlier], "=") == length &&
                strncmp(axes.items[earlier], axes.items[k], length) == 0)
                return report_error(diagnostics, NOWHERE, "%.*s is swept twice", (int)length, axes.items[k]);
        choices[k] = read_axis(link, axes.items[k]);
        count *= choices[k].count;
        if (count == 0)
            return false;
        if (count > MOST_POINTS)
            return report_error(diagnostics, NOWHERE, "the sweep has more than %d points", MOST_POINTS);
    }
    for (size_t index = 0; axes.count > 0 && index < count; index++) {
        ParameterPoint point = {.index = index};
        for (size_t k = 0, stride = count; k < axes.count; k++) {
            stride /= choices[k].count;
            PUSH(link->arena, &point.assignments, choices[k].items[index / stride % choices[k].count]);
        }
        PUSH(link->arena, points, point);
    }
    return true;
}

static AmiStatus analyse(SerialLink *link, const TimeDomainOptions *options, Findings *findings)
{
    AmiStatus status = search_equaliser(link, findings->error_rate);
    if (status == AMI_DONE)
        status = serial_link_load(link) ? serial_link_init(link) : AMI_BAD_INPUT;
    if (status != AMI_DONE)
        return status;
    if (!findings_add_statistics(findings, link, false) ||
        (options->symbols > 0 && !serial_link_check_pattern(link, options->pattern)))
        return AMI_BAD_INPUT;
    return options->symbols == 0 || findings_add_time_domain(findings, link, options) ? AMI_DONE
                                                                                      : AMI_RUN_FAILED;
}

AmiStatus parameter_sweep_try(const SerialLink *link, double error_rate, const TimeDomainOptions *options,
                              ParameterPoint *point)
{
    Context scratch = {};
    SerialLink copy = serial_link_copy(link, &scratch);
    FOR_EACH (const char *, assignment, point->assignments)
        serial_link_assign(&copy, *assignment);
    Findings findings = {.error_rate = error_rate};
    AmiStatus status = analyse(&copy, options, &findings);
    if (!serial_link_close(&copy) && status == AMI_DONE)
        status = AMI_RUN_FAILED;
    point->has_failed = status != AMI_DONE;
    if (!point->has_failed)
        point->score = findings_score(&findings);
    diagnostics_adopt_all(&link->context->diagnostics, &scratch.diagnostics, SEVERITY_ERROR);
    context_free(&scratch);
    return status;
}

/* In steps of 0.1%, since the eye's grid of thresholds is no finer. */
static double height_rank(const ParameterPoint *point)
{
    return round(1e3 * log(point->score.height + 1e-12));
}

static int compare_points(const void *a, const void *b)
{
    const ParameterPoint *first = a, *second = b;
    const double leads[] = {
        second->has_failed - first->has_failed, first->score.passes - second->score.passes,
        height_rank(first) - height_rank(second), first->score.width - second->score.width,
        second->score.error_rate - first->score.error_rate};
    for (size_t k = 0; k < COUNT_OF(leads); k++)
        if (leads[k] != 0.0)
            return leads[k] > 0.0 ? -1 : 1;
    return (first->index > second->index) - (first->index < second->index);
}

void parameter_sweep_rank(ParameterPoints points)
{
    if (points.count > 0)
        qsort(points.items, points.count, sizeof *points.items, compare_points);
}
