#include "analysis/judge/eye/eye.h"

#include "analysis/judge/eye/fold.h"
#include "analysis/judge/eye/survey.h"
#include "base/maths.h"

enum { DEFAULT_SURVEY_POINTS = 1 << 17, FEWEST_CROSSINGS = 2, CROSSINGS_TO_JUDGE_RATE = 8 };
constexpr double PICTURE_MARGIN = 0.1;

/* The time to fold is that of the bits, however few the points, so a wrong rate could take hours. */
constexpr double MOST_BITS_PER_POINT = 10.0;
constexpr double MOST_IDLE_BITS = 1e6;
constexpr double MOST_BITS = 1e12;

/* Times here are in bits. Points are held until there are enough for the survey; then there is a fold. */
struct Eye {
    Arena *arena;
    EyeSettings settings;
    double from, to;
    size_t row_width, column; /* as a sink */
    Point *held;
    size_t held_count, seen;
    Fold *fold;
    Point last;
    double start, end; /* of what has been taken */
    bool is_too_sparse;
};

Eye *eye_create(Arena *arena, const EyeSettings *settings)
{
    Eye *eye = NEW(arena, Eye);
    *eye = (Eye){arena, *settings, settings->has_from ? settings->from / settings->bit_time : -INFINITY,
                 settings->has_to ? settings->to / settings->bit_time : INFINITY};
    eye->settings.survey_points = settings->survey_points ? settings->survey_points : DEFAULT_SURVEY_POINTS;
    EyeMask *mask = &eye->settings.mask;
    mask->width *= settings->mask_width_in_bits ? settings->bit_time : 1.0;
    mask->flat = smaller(mask->width, mask->flat * (settings->mask_flat_in_bits ? settings->bit_time : 1.0));
    eye->settings.mask_width_in_bits = eye->settings.mask_flat_in_bits = false;
    eye->held = NEW_ARRAY(arena, Point, eye->settings.survey_points);
    return eye;
}

static void start_folding(Eye *eye)
{
    const Point *points = eye->held, *last = points + eye->held_count - 1;
    eye->is_too_sparse = !(last->x - points->x < MOST_IDLE_BITS + MOST_BITS_PER_POINT * (double)eye->seen) ||
                         fabs(points->x) > MOST_BITS;
    if (eye->is_too_sparse)
        return;
    Survey survey = eye_survey(points, eye->held_count, &eye->settings);
    eye->settings.threshold = survey.threshold;
    double reach = 0.5 * eye->settings.mask.height;
    double bottom = smaller(survey.lowest - survey.threshold, -reach),
           top = larger(survey.highest - survey.threshold, reach);
    double margin = top > bottom ? PICTURE_MARGIN * (top - bottom) : 1.0;
    points += survey.first;
    eye->start = points->x;
    eye->fold = fold_create(eye->arena, (Point){points->x, points->y - survey.threshold}, bottom - margin,
                            top + margin);
    eye->fold->is_spliced = eye->settings.is_spliced;
    while (points++ < last)
        fold_add(eye->fold, points->x, points->y - survey.threshold);
}

/* A flat stretch is held as its two ends, so that a long idle start does not fill the survey. */
static void hold(Eye *eye, Point point)
{
    const Point *end = eye->held + eye->held_count;
    double slack = 1e-9 * (fabs(point.y) + 1e-3);
    eye->held_count -=
        eye->held_count >= 2 && fabs(end[-1].y - point.y) < slack && fabs(end[-2].y - point.y) < slack;
    eye->held[eye->held_count++] = point;
    if (eye->held_count == eye->settings.survey_points)
        start_folding(eye);
}

static inline void take(Eye *eye, Point point)
{
    eye->end = point.x;
    if (eye->fold)
        fold_add(eye->fold, point.x, point.y - eye->settings.threshold);
    else if (!eye->is_too_sparse)
        hold(eye, point);
}

static void take_at(Eye *eye, Point next, double time)
{
    if (eye->seen > 1 && eye->last.x < time && time < next.x)
        take(eye, (Point){time, interpolate(eye->last.x, eye->last.y, next.x, next.y, time)});
}

void eye_add(Eye *eye, const double *times, const double *values, size_t count, size_t stride)
{
    double rate = 1.0 / eye->settings.bit_time;
    if (eye->fold && count > 0 && times[(count - 1) * stride] * rate <= eye->to) {
        fold_add_all(eye->fold, times, values, count, stride, rate, eye->settings.threshold);
        eye->seen += count;
        eye->last = (Point){times[(count - 1) * stride] * rate, values[(count - 1) * stride]};
        eye->end = eye->last.x;
        return;
    }
    for (size_t k = 0; k < count; k++) {
        Point point = {times[k * stride] * rate, values[k * stride]};
        eye->seen++;
        if (eye->last.x < eye->from)
            take_at(eye, point, eye->from);
        if (point.x > eye->to)
            take_at(eye, point, eye->to);
        else if (point.x >= eye->from)
            take(eye, point);
        eye->last = point;
    }
}

static bool write_rows(void *self, const double *rows, size_t row_count)
{
    Eye *eye = self;
    eye_add(eye, rows, rows + eye->column, row_count, eye->row_width);
    return true;
}

WaveSink eye_sink(Eye *eye, size_t signal_count, size_t signal)
{
    eye->row_width = signal_count + 1;
    eye->column = signal + 1;
    return (WaveSink){eye, write_rows, nullptr};
}

static void warn_of_doubts(const Eye *eye, Diagnostics *diagnostics, const char *name,
                           const EyeFigures *figures)
{
    bool is_long = figures->crossings >= CROSSINGS_TO_JUDGE_RATE;
    if (is_long && fold_coherence(eye->fold) < 0.3)
        report_warning(diagnostics, NOWHERE,
                       "the edges of %s do not line up at %g bits a second: is that its rate?", name,
                       1.0 / eye->settings.bit_time);
    else if (is_long && eye->fold->shortest_run > 1.5)
        report_warning(
            diagnostics, NOWHERE,
            "no pulse of %s is shorter than %.2f bits: the rate is too high, or single bits are lost", name,
            eye->fold->shortest_run);
    if (figures->lowest < figures->bottom || figures->highest > figures->top) {
        report_warning(
            diagnostics, NOWHERE, "%s later leaves the range of its first %zu points, which set the %s", name,
            eye->held_count, eye->settings.has_threshold ? "picture" : "threshold and the picture");
        diagnostics_add_remedy(diagnostics, "start the eye later, once the signal has settled");
    }
}

bool eye_finish(Eye *eye, Diagnostics *diagnostics, const char *name, EyeFigures *figures)
{
    if (eye->held_count < 2)
        return report_error(diagnostics, NOWHERE, "%s has no points in the time range of the eye", name);
    if (!eye->fold)
        start_folding(eye);
    if (eye->is_too_sparse)
        return report_error(
            diagnostics, NOWHERE,
            "%s has far too few points for %g bits a second: check the rate and the unit of time", name,
            1.0 / eye->settings.bit_time);
    fold_finish(eye->fold);
    *figures = (EyeFigures){eye->settings, (size_t)(eye->end - eye->start + 1e-6)};
    figures->settings.from = eye->start * eye->settings.bit_time;
    figures->settings.to = eye->end * eye->settings.bit_time;
    fold_measure(eye->arena, eye->fold, figures);
    if (figures->crossings < FEWEST_CROSSINGS)
        return report_error(diagnostics, NOWHERE,
                            "%s has no eye: it crosses the threshold of %g fewer than twice", name,
                            eye->settings.threshold);
    if (figures->bits < 2)
        return report_error(diagnostics, NOWHERE,
                            "%s has no eye: it lasts less than two bits at %g bits a second", name,
                            1.0 / eye->settings.bit_time);
    warn_of_doubts(eye, diagnostics, name, figures);
    return true;
}
