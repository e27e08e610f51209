#include "analysis/judge/eye/strobe.h"

#include "base/maths.h"
#include "base/sort.h"

#include <stdlib.h>

/* Of the way from the threshold to the nearer level: past ringing at rest, and short of a weak pulse. */
constexpr double BAND_SHARE = 0.4;

/* In bits. A longer time between two edges is a gap between bursts. */
constexpr double LONGEST_BIT = 1.5;

/* More than a strobe's swing can grow by reflections. */
constexpr double WAKING_GROWTH = 3.0;

double strobe_step(Strobe *strobe, const LaneRows *rows, size_t row)
{
    const double *to = rows->values + row * rows->width, *from = to - rows->width;
    double before = from[1] - strobe->threshold, now = to[1] - strobe->threshold, band = strobe->band;
    if (strobe->side == 0 && fabs(before) > band)
        strobe->side = before > 0.0 ? 1 : -1;
    double side = strobe->side;
    if (side * before > band && side * now <= band)
        strobe->left_at = interpolate(before, from[0], now, to[0], side * band);
    if ((before >= 0.0) != (now >= 0.0))
        strobe->crossed_at = interpolate(before, from[0], now, to[0], 0.0);
    if (!(side * now < -band))
        return NAN;
    strobe->side = -strobe->side;
    double arrival = interpolate(before, from[0], now, to[0], -side * band);
    return arrival - strobe->left_at <= strobe->bit_time ? strobe->crossed_at : NAN;
}

static Numbers find_edges(Arena *arena, const LaneRows *rows, Strobe strobe)
{
    Numbers edges = {};
    for (size_t row = 1; row < rows->count; row++) {
        double time = strobe_step(&strobe, rows, row);
        if (!isnan(time))
            PUSH(arena, &edges, time);
    }
    return edges;
}

typedef struct {
    double low, high;
} Levels;

static Levels range_of(const LaneRows *rows, size_t column)
{
    Levels range = {INFINITY, -INFINITY};
    for (size_t row = 0; row < rows->count; row++) {
        double value = rows->values[row * rows->width + column];
        range = (Levels){smaller(range.low, value), larger(range.high, value)};
    }
    return range;
}

static double threshold_of(const EyeSettings *settings, Levels levels)
{
    return settings->has_threshold ? settings->threshold : 0.5 * (levels.low + levels.high);
}

static Strobe strobe_between(Levels levels, const EyeSettings *settings, double bit_time)
{
    double threshold = threshold_of(settings, levels);
    double reach = smaller(levels.high - threshold, threshold - levels.low);
    return (Strobe){threshold, BAND_SHARE * larger(reach, 0.0), bit_time};
}

static double median_span(Arena *arena, Numbers edges, size_t apart)
{
    size_t count = edges.count - apart;
    double *spans = NEW_ARRAY(arena, double, count);
    for (size_t k = 0; k < count; k++)
        spans[k] = edges.items[k + apart] - edges.items[k];
    qsort(spans, count, sizeof *spans, compare_numbers);
    return spans[(count - 1) / 2];
}

/* The mean within bursts. Whole cycles tell those from the gaps whatever the duty cycle, unless a burst is a
 * single pulse. */
static double mean_bit_time(Arena *arena, Numbers edges)
{
    double usual = smaller(0.5 * median_span(arena, edges, 2), LONGEST_BIT * median_span(arena, edges, 1));
    double sum = 0.0, count = 0.0;
    for (size_t k = 1; k < edges.count; k++) {
        double span = edges.items[k] - edges.items[k - 1];
        sum += span <= LONGEST_BIT * usual ? span : 0.0;
        count += span <= LONGEST_BIT * usual;
    }
    return sum / count;
}

/* The means half a bit after the edges, which overshoot moves less than it does the extremes. */
static Levels settled_levels(const LaneRows *rows, Numbers edges, const Strobe *strobe, Levels otherwise)
{
    double sums[2] = {}, counts[2] = {};
    for (size_t k = 1, row = 1; k < edges.count; k++) {
        double time =
            0.5 * (edges.items[k - 1] + smaller(edges.items[k], edges.items[k - 1] + strobe->bit_time));
        while (row + 1 < rows->count && rows->values[row * rows->width] < time)
            row++;
        double value = lane_value(rows, row, 1, time);
        sums[value >= strobe->threshold] += value;
        counts[value >= strobe->threshold]++;
    }
    return counts[0] > 0.0 && counts[1] > 0.0 ? (Levels){sums[0] / counts[0], sums[1] / counts[1]}
                                              : otherwise;
}

/* Adds a unit vector for each of the column's crossings, at its phase from the nearest edge. */
static void add_phases(const LaneRows *rows, size_t column, double threshold, Numbers edges, double bit_time,
                       Point *sum)
{
    const double *edge = edges.items;
    for (size_t row = 1; row < rows->count; row++) {
        const double *to = rows->values + row * rows->width, *from = to - rows->width;
        if ((from[column] >= threshold) == (to[column] >= threshold))
            continue;
        double time = interpolate(from[column], from[0], to[column], to[0], threshold);
        while (edge < &LAST(edges) && edge[1] - time < time - edge[0])
            edge++;
        double phase = (time - *edge) / bit_time;
        if (fabs(phase) < 1.0)
            *sum = (Point){sum->x + cos(2.0 * M_PI * phase), sum->y + sin(2.0 * M_PI * phase)};
    }
}

/* Half a bit from the circular mean of the crossings. A bit is centred on its edge, as in a write, or follows
 * it, as in a read; so the centre is taken from a quarter of a bit before the edge to three quarters after.
 */
static double data_centre(const LaneRows *rows, const EyeSettings *settings, Numbers edges, double bit_time)
{
    Point sum = {};
    for (size_t column = 2; column < rows->width; column++)
        add_phases(rows, column, threshold_of(&settings[column - 1], range_of(rows, column)), edges, bit_time,
                   &sum);
    double phase = atan2(sum.y, sum.x) / (2.0 * M_PI) + 0.5;
    return (phase - floor(phase + 0.25)) * bit_time;
}

size_t strobe_survey(const LaneRows *rows, const EyeSettings *settings, Strobe *strobe)
{
    Arena scratch = {};
    Levels range = range_of(rows, 1);
    *strobe = strobe_between(range, settings, INFINITY);
    Numbers edges = find_edges(&scratch, rows, *strobe);
    if (edges.count >= STROBE_FEWEST_EDGES) {
        strobe->bit_time = mean_bit_time(&scratch, edges);
        *strobe = strobe_between(settled_levels(rows, edges, strobe, range), settings, strobe->bit_time);
        edges = find_edges(&scratch, rows, *strobe);
    }
    if (edges.count >= STROBE_FEWEST_EDGES) {
        strobe->bit_time = mean_bit_time(&scratch, edges);
        strobe->centre = data_centre(rows, settings, edges, strobe->bit_time);
    }
    strobe->swing = range.high - range.low;
    arena_free(&scratch);
    return strobe->bit_time > 0.0 ? edges.count : 0;
}

bool strobe_has_woken(const Strobe *strobe, const LaneRows *rows)
{
    Levels range = range_of(rows, 1);
    return range.high - range.low > WAKING_GROWTH * strobe->swing;
}
