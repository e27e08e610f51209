#include "models/buffer/switch_curve.h"

#include <assert.h>

/* The share of an edge, at each end, that is taken for ripple and not for progress: ten times the
 * tolerance to which K is thinned. */
constexpr double RIPPLE = 0.003;

/* K may leave a straight line by this much within a step. The pad's voltage is under its own, finer control;
 * this only keeps a step from leaping over an edge. */
constexpr double COURSE_CHANGE = 0.02;

/* How far the edge has come, from 0 to 1: midway between the most it has reached and the least it will return
 * to. */
static double *find_progress(Arena *arena, const Curve *curve)
{
    size_t count = curve->count;
    double first = curve->items[0].y, span = LAST(*curve).y - first, most = 0.0, least = 1.0;
    double *share = NEW_ARRAY(arena, double, count), *progress = NEW_ARRAY(arena, double, count);
    for (size_t k = 0; k < count; k++) {
        share[k] = span == 0.0 ? k > 0
                               : clamp(((curve->items[k].y - first) / span - RIPPLE) / (1.0 - 2.0 * RIPPLE),
                                       0.0, 1.0);
        most = larger(most, share[k]);
        progress[k] = 0.5 * most;
    }
    for (size_t k = count; k-- > 0;) {
        least = smaller(least, share[k]);
        progress[k] += 0.5 * least;
    }
    return progress;
}

/* When K leaves the line of the segment at `index` by COURSE_CHANGE. knots, shape: [count], in. */
static double find_horizon(const SwitchKnot *knots, const double *shape, size_t index, size_t count)
{
    double slope = (shape[index + 1] - shape[index]) / (knots[index + 1].time - knots[index].time),
           before = 0.0;
    for (size_t k = index + 2; k < count; k++) {
        double off = shape[k] - shape[index + 1] - slope * (knots[k].time - knots[index + 1].time);
        if (fabs(off) > COURSE_CHANGE)
            return interpolate(before, knots[k - 1].time, off, knots[k].time, copysign(COURSE_CHANGE, off));
        before = off;
    }
    return FOR_EVER;
}

/* The first cell also serves all earlier times. */
static void add_cells(SwitchCurve *curve, Arena *arena, size_t knots)
{
    enum { CELLS_PER_KNOT = 16 };
    size_t count = CELLS_PER_KNOT * knots;
    uint32_t *cells = NEW_ARRAY(arena, uint32_t, count + 1);
    curve->cell_rate = curve->duration > 0.0 ? (double)count / curve->duration : 0.0;
    for (size_t k = 1; k <= count && curve->duration > 0.0; k++)
        for (cells[k] = cells[k - 1]; curve->knots[cells[k] + 1].time * curve->cell_rate < (double)k;)
            cells[k]++;
    curve->cells = cells;
    curve->last_cell = (double)count;
}

SwitchCurve switch_curve_create(Arena *arena, const Curve *coefficient, double final)
{
    assert(coefficient->count >= 2);
    Arena scratch = {};
    size_t count = coefficient->count + 2;
    const double *progress = find_progress(&scratch, coefficient);
    double *shape = NEW_ARRAY(&scratch, double, count), first = coefficient->items[0].y;
    SwitchKnot *knots = NEW_ARRAY(arena, SwitchKnot, count);
    SwitchCurve curve = {
        .knots = knots, .carried_until = FOR_EVER, .duration = LAST(*coefficient).x, .final = final};
    for (size_t k = 0; k < count; k++) {
        size_t row = k == 0 ? 0 : k == count - 1 ? k - 2 : k - 1;
        double time = k == 0 ? -FOR_EVER : k == count - 1 ? FOR_EVER : coefficient->items[row].x;
        shape[k] = coefficient->items[row].y + progress[row] * (final - LAST(*coefficient).y);
        knots[k] = (SwitchKnot){
            .time = time, .base = shape[k] - (1.0 - progress[row]) * first, .carry = 1.0 - progress[row]};
        if (knots[k].carry == 0.0)
            curve.carried_until = smaller(curve.carried_until, time);
    }
    for (size_t k = 0; k + 1 < count; k++) {
        double span = knots[k + 1].time - knots[k].time;
        knots[k].base_slope = (knots[k + 1].base - knots[k].base) / span;
        knots[k].carry_slope = (knots[k + 1].carry - knots[k].carry) / span;
        knots[k].horizon = find_horizon(knots, shape, k, count);
    }
    add_cells(&curve, arena, count);
    arena_free(&scratch);
    return curve;
}

SwitchCurve switch_curve_straight(Arena *arena, double from, double to, double final)
{
    Point ends[] = {{from, 1.0 - final}, {larger(to, from + 1e-15), final}};
    return switch_curve_create(arena, &(Curve){ends, COUNT_OF(ends)}, final);
}

double switch_curve_time(const SwitchCurve *curve, double share)
{
    const SwitchKnot *knot = curve->knots + 1;
    while (knot[1].time < FOR_EVER && 1.0 - knot[1].carry < share)
        knot++;
    return knot->carry_slope < 0.0 ? knot->time + (1.0 - share - knot->carry) / knot->carry_slope
                                   : knot->time;
}
