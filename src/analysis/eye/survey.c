#include "analysis/eye/survey.h"

#include "base/maths.h"

enum { REFINEMENTS = 3 };

/* Moves the threshold to midway between the mean high and low at the centres of the bits. The centres lie
 * half a bit from the circular mean of the crossings; the idle time before and after those is left out. */
static double refined_threshold(const Point *points, size_t count, double threshold)
{
    double along = 0.0, across = 0.0, first = NAN, last = NAN;
    for (const Point *to = points + 1, *from = points; to < points + count; from = to++)
        if ((from->y >= threshold) != (to->y >= threshold)) {
            last = interpolate(from->y, from->x, to->y, to->x, threshold);
            first = isnan(first) ? last : first;
            along += cos(2.0 * M_PI * last);
            across += sin(2.0 * M_PI * last);
        }
    double phase = atan2(across, along) / (2.0 * M_PI) + 0.5, centre = ceil(first - phase) + phase;
    double sums[2] = {0}, counts[2] = {0};
    for (const Point *to = points + 1, *from = points; to < points + count; from = to++) {
        double centres = ceil(smaller(to->x, last) - centre); /* in this segment, and taken at their mean */
        if (!(centres > 0.0))
            continue;
        double value = interpolate(from->x, from->y, to->x, to->y, centre + 0.5 * (centres - 1.0));
        sums[value >= threshold] += centres * value;
        counts[value >= threshold] += centres;
        centre += centres;
    }
    return counts[0] > 0.0 && counts[1] > 0.0 ? 0.5 * (sums[0] / counts[0] + sums[1] / counts[1]) : threshold;
}

Survey eye_survey(const Point *points, size_t count, const EyeSettings *settings)
{
    Survey survey = {settings->threshold, points[0].y, points[0].y};
    for (size_t k = 1; k < count; k++) {
        survey.lowest = smaller(survey.lowest, points[k].y);
        survey.highest = larger(survey.highest, points[k].y);
    }
    if (!settings->has_threshold) {
        survey.threshold = 0.5 * (survey.lowest + survey.highest);
        for (int k = 0; k < REFINEMENTS; k++)
            survey.threshold = refined_threshold(points, count, survey.threshold);
    }
    /* A line that idles at the threshold until its driver starts is not yet carrying bits. */
    double clear = 0.5 * smaller(survey.highest - survey.threshold, survey.threshold - survey.lowest);
    while (!settings->has_from && survey.first + 1 < count &&
           fabs(points[survey.first].y - survey.threshold) < clear)
        survey.first++;
    return survey;
}
