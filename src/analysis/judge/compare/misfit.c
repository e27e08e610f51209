#include "analysis/judge/compare/misfit.h"

#include "fit/fourier.h"

/* A 50 ohm input halves a signal. With no bound, any ripple in the result could stand for an edge. */
constexpr double MOST_GAIN = 2.0;

/* The scan's cells: in the reference at least, and in both signals at most, which takes some 150 MB. */
constexpr double FEWEST_CELLS = 2048.0;
constexpr double MOST_CELLS = 0x1p21;

/* Means over time, of a result and its reference in units of the swing, and of their products. */
typedef struct {
    double result, reference, result_square, reference_square, product;
} Moments;

static Misfit misfit_from_moments(const Moments *moments)
{
    double of_result = moments->result_square - moments->result * moments->result;
    double of_reference = moments->reference_square - moments->reference * moments->reference;
    double of_both = moments->product - moments->result * moments->reference;
    double gain = of_result > 0.0 ? clamp(of_both / of_result, 1.0 / MOST_GAIN, MOST_GAIN) : 1.0;
    return (Misfit){.plain = moments->result_square - 2.0 * moments->product + moments->reference_square,
                    .shape = gain * gain * of_result - 2.0 * gain * of_both + of_reference};
}

/* From the reference's lowest, so that the squares of a ripple on a supply keep their digits. */
static double scaled(const SignalPair *pair, double value)
{
    return (value - pair->range.lowest) / pair->swing;
}

static Moments moments_at(const SignalPair *pair, TimeSpan span, double shift)
{
    Curve part = signal_part(&pair->reference, span);
    Cursor cursor = cursor_at(&pair->result, span.from + shift);
    Moments sums = {};
    double per_time = 0.5 / (LAST(part).x - part.items->x);
    FOR_EACH (const Point, point, part) {
        double weight = per_time * (point[point < &LAST(part)].x - point[-(point > part.items)].x);
        double a = scaled(pair, cursor_value(&cursor, point->x + shift)), b = scaled(pair, point->y);
        sums.result += weight * a;
        sums.reference += weight * b;
        sums.result_square += weight * a * a;
        sums.reference_square += weight * b * b;
        sums.product += weight * a * b;
    }
    return sums;
}

Misfit misfit_at(const SignalPairs *pairs, TimeSpan span, double shift)
{
    Misfit sum = {};
    FOR_EACH (const SignalPair, pair, *pairs) {
        Moments moments = moments_at(pair, span, shift);
        Misfit own = misfit_from_moments(&moments);
        sum = (Misfit){sum.plain + own.plain, sum.shape + own.shape};
    }
    return sum;
}

typedef struct {
    double start, step;
    size_t count;
} Cells;

/* Means, not samples, so that no pulse falls between two cells. */
static void fill_cells(const SignalPair *pair, const Curve *signal, Cells cells, double *means)
{
    Cursor cursor = cursor_at(signal, cells.start);
    Point last = {cells.start, cursor_value(&cursor, cells.start)};
    Curve rest = signal_part(signal, (TimeSpan){cells.start, INFINITY});
    for (size_t k = 0, next = 0; k < cells.count; k++) {
        double end = cells.start + (double)(k + 1) * cells.step, area = 0.0;
        for (bool is_inside = true; is_inside;) {
            is_inside = next < rest.count && rest.items[next].x < end;
            Point point = is_inside ? rest.items[next++] : (Point){end, cursor_value(&cursor, end)};
            area += 0.5 * (point.y + last.y) * (point.x - last.x);
            last = point;
        }
        means[k] = scaled(pair, area / cells.step);
    }
}

/* The products at every lag are one cross-correlation, and the result's own moments are running sums. */
static void add_ranks(Arena *arena, const SignalPair *pair, Cells of_result, Cells of_reference,
                      const Fourier *fourier, Curve *ranks)
{
    double *a = fourier->time, *b = fourier->time + fourier->size, share = 1.0 / (double)of_reference.count;
    memset(fourier->time, 0, 2 * fourier->size * sizeof *fourier->time);
    fill_cells(pair, &pair->result, of_result, a);
    fill_cells(pair, &pair->reference, of_reference, b);
    const double *result = arena_copy(arena, a, of_result.count, sizeof *a);
    Moments moments = {};
    for (size_t k = 0; k < of_reference.count; k++) {
        moments.result += share * a[k];
        moments.result_square += share * a[k] * a[k];
        moments.reference += share * b[k];
        moments.reference_square += share * b[k] * b[k];
    }
    fourier_forward(fourier);
    for (size_t k = 0; k < fourier->bins; k++)
        fourier->spectrum[k] *= conj(fourier->spectrum[fourier->bins + k]);
    fourier_backward(fourier);
    for (size_t lag = 0; lag < ranks->count; lag++) {
        moments.product = share * a[lag] / (double)fourier->size;
        ranks->items[lag].y += misfit_rank(misfit_from_moments(&moments));
        double leaving = result[lag], entering = result[lag + of_reference.count];
        moments.result += share * (entering - leaving);
        moments.result_square += share * (entering * entering - leaving * leaving);
    }
}

MisfitScan misfit_scan(Arena *arena, const SignalPairs *pairs, TimeSpan span)
{
    TimeSpan result = signal_span(&pairs->items->result);
    double length = span.to - span.from, whole = result.to - result.from + 2.0 * length;
    double points = (double)signal_part(&pairs->items->reference, span).count;
    double count = ceil(smaller(larger(points, FEWEST_CELLS), MOST_CELLS * length / whole));
    double step = larger(length / count, 0.5 * whole / MOST_CELLS);
    Cells of_reference = {span.from, step, (size_t)count};
    Cells of_result = {result.from - length, step, (size_t)ceil(whole / step) + 2};
    size_t lags = of_result.count - of_reference.count;
    MisfitScan scan = {{NEW_ARRAY(arena, Point, lags), lags}, step};
    for (size_t lag = 0; lag < lags; lag++)
        scan.ranks.items[lag].x = of_result.start - span.from + (double)lag * step;
    const Fourier *fourier = fourier_create(arena, fourier_size(of_result.count), 2);
    FOR_EACH (const SignalPair, pair, *pairs) {
        Arena scratch = {};
        add_ranks(&scratch, pair, of_result, of_reference, fourier, &scan.ranks);
        arena_free(&scratch);
    }
    return scan;
}
