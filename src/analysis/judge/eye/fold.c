#include "analysis/judge/eye/fold.h"

#include "base/maths.h"

#include <float.h>

Fold *fold_create(Arena *arena, Point first, double bottom, double top)
{
    Fold *fold = NEW(arena, Fold);
    static_assert(COUNT_OF(*fold->steps) == TRACE_COLUMNS);
    fold->bottom = bottom;
    fold->rows_per_unit = EYE_ROWS / (top - bottom);
    fold->kernels = kernels_best();
    fold->trace = (EyeTrace){.samples = fold->samples,
                             .above = fold->above,
                             .below = fold->below,
                             .bottom = (float)bottom,
                             .rows_per_unit = (float)fold->rows_per_unit,
                             .rows = EYE_ROWS,
                             .steps = (int32_t *)fold->steps};
    for (size_t k = 0; k < EYE_COLUMNS; k++) {
        fold->above[k] = fold->below[k] = FLT_MAX;
        fold->crossings[k] = (Crossings){.earliest = 1.0};
    }
    fold->last_crossing = -INFINITY;
    fold->shortest_run = INFINITY;
    fold->lowest = fold->highest = first.y;
    fold->bit = (int64_t)floor(first.x);
    fold->first_column = fold->next_column = (size_t)ceil((first.x - floor(first.x)) * EYE_COLUMNS);
    fold->samples[fold->first_column] = (float)first.y;
    fold->last = first;
    return fold;
}

[[gnu::noinline]] static void end_bit(Fold *fold)
{
    fold->kernels->draw_trace(&fold->trace, fold->first_column, EYE_COLUMNS);
    fold->samples[0] = fold->samples[EYE_COLUMNS];
    fold->first_column = fold->next_column = 0;
    fold->bit++;
}

[[gnu::noinline]] static void add_crossing(Fold *fold, double time)
{
    double phase = time - floor(time);
    Crossings *column = &fold->crossings[(size_t)smaller(phase * EYE_COLUMNS, EYE_COLUMNS - 1)];
    *column =
        (Crossings){column->count + 1.0, smaller(column->earliest, phase), larger(column->latest, phase),
                    column->sum + phase, column->sum_of_squares + phase * phase};
    fold->shortest_run = smaller(fold->shortest_run, time - fold->last_crossing);
    fold->last_crossing = time;
}

/* A peak between two columns counts for the nearer, so that no glitch is too short to be seen. */
[[gnu::noinline]] static void add_peak(Fold *fold, Point peak)
{
    size_t column = (size_t)((peak.x - floor(peak.x)) * EYE_COLUMNS + 0.5) % EYE_COLUMNS;
    float value = (float)peak.y, *nearest = value >= 0.0F ? &fold->above[column] : &fold->below[column];
    *nearest = fabsf(value) < *nearest ? fabsf(value) : *nearest;
}

/* Samples are written in whole blocks, which is quicker than stopping at the right one. The next segment
 * overwrites the surplus. */
SPECIALISED void sample_segment(Fold *fold, Point from, Point to)
{
    double slope = (to.y - from.y) / ((to.x - from.x) * EYE_COLUMNS);
    for (;;) {
        double reach = (to.x - (double)fold->bit) * EYE_COLUMNS;
        int end = (int)smaller(reach + 1.0, EYE_COLUMNS), column = (int)fold->next_column;
        do {
            float value = (float)(to.y + slope * (column - reach)), *block = fold->samples + column + 1;
            for (int k = 0; k < SAMPLE_BLOCK; k++)
                block[k] = value + (float)slope * (float)k;
            column += SAMPLE_BLOCK;
        } while (column < end);
        fold->next_column = (size_t)end;
        if (end < EYE_COLUMNS)
            return;
        end_bit(fold);
    }
}

/* Ends the trace, and starts another at the same phase. */
static void lift_pen(Fold *fold, double value)
{
    fold_finish(fold);
    fold->first_column = fold->next_column;
    fold->samples[fold->first_column] = (float)value;
}

void fold_add_all(Fold *fold, const double *times, const double *values, size_t count, size_t stride,
                  double rate, double threshold)
{
    Point last = fold->last;
    double last_change = fold->last_change, lowest = fold->lowest, highest = fold->highest;
    for (size_t k = 0; k < count * stride; k += stride) {
        Point point = {times[k] * rate, values[k] - threshold};
        if (point.x == last.x && fold->is_spliced) {
            lift_pen(fold, point.y);
            last.y = point.y;
        }
        double change = point.y - last.y;
        if ((last.y >= 0.0) != (point.y >= 0.0))
            add_crossing(fold, interpolate(last.y, last.x, point.y, point.x, 0.0));
        if (change * last_change < 0.0)
            add_peak(fold, last);
        if (point.x > last.x)
            sample_segment(fold, last, point);
        lowest = smaller(lowest, point.y);
        highest = larger(highest, point.y);
        last = point;
        last_change = change;
    }
    fold->last = last;
    fold->last_change = last_change;
    fold->lowest = lowest;
    fold->highest = highest;
}

void fold_add(Fold *fold, double time, double value)
{
    fold_add_all(fold, &time, &value, 1, 1, 1.0, 0.0);
}

void fold_finish(Fold *fold)
{
    fold->kernels->draw_trace(&fold->trace, fold->first_column, fold->next_column);
}
