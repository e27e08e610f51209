/* With x = j f / (the top of a window of low samples), each entry is fitted as
 *     (a polynomial in x  +  sqrt(x) times another  +  x log(x) times a third) / (1 + a fourth),
 * which is exact for a small lumped network, and follows a delay, the skin effect and a dielectric closely.
 * The fit is Levy's (IRE Trans. Automatic Control 4(1), 1959), reweighted once as by Sanathanan and Koerner
 * (1963). Too many terms follow the noise and too few miss the signal, so of several shapes the one is taken
 * that depends least on its lowest samples. */
#include "fit/network/low_band.h"

#include "base/array.h"
#include "base/maths.h"
#include "base/parallel.h"
#include "fit/complex_matrix.h"
#include "fit/gain.h"
#include "fit/least_squares.h"

/* The window spans three octaves, or ten evenly spaced samples, and is thinned to this many. */
constexpr double WINDOW_SPAN = 8.0;
enum { LEAST_SAMPLES = 5, LEAST_WINDOW = 10, MOST_WINDOW = 32 };

/* Four to a decade, which is two to each pole that will follow them, over six decades; and DC. */
enum { PER_DECADE = 4, BELOW = 6 * PER_DECADE + 1 };

/* The shape is chosen on about this many entries. */
enum { TRIAL_ENTRIES = 24, MOST_TERMS = 16 };

/* Only enough to make the solution unique where a shape has more terms than exact data needs. */
constexpr double RIDGE = 1e-10;

/* A delay is taken out of an entry that stays this large, and turns further than a polynomial easily follows.
 */
constexpr double LEAST_THROUGH = 0.2;
constexpr double LEAST_RADIANS = 1.0;

/* A thousandth of the least signal that is judged, on a swing of a volt. No second method is tried below it.
 */
constexpr double NEAR_ENOUGH = 1e-6;

/* How many terms each of the polynomials has, apart from the constants. */
typedef struct {
    size_t powers, roots, poles, logarithms;
} Shape;

static const Shape SHAPES[] = {{1, 0, 0},    {2, 0, 0},    {2, 1, 0},    {3, 1, 0},    {1, 0, 1},
                               {2, 0, 2},    {2, 1, 2},    {3, 0, 3},    {3, 2, 2},    {4, 0, 4},
                               {3, 3, 3},    {4, 3, 4},    {5, 0, 5},    {5, 4, 4},    {2, 1, 0, 1},
                               {2, 2, 2, 1}, {3, 2, 3, 2}, {4, 3, 3, 2}, {4, 3, 4, 2}, {2, 0, 2, 1},
                               {3, 0, 3, 2}, {4, 0, 4, 3}};

typedef struct {
    const NetworkSamples *samples;
    const double complex *dc; /* or nullptr */
    size_t index[MOST_WINDOW + 1], count;
    size_t lowest_octave; /* how many of them lie in it */
    double top;
    double below[BELOW];
} Window;

/* One entry's model, less its given DC value. */
typedef struct {
    Shape shape;
    bool has_constant;
    double coefficients[MOST_TERMS];
} Ratio;

static size_t numerator_terms(const Ratio *ratio)
{
    return ratio->has_constant + ratio->shape.powers + ratio->shape.roots + ratio->shape.logarithms;
}

/* terms: [numerator's, then denominator's], out. */
static void find_terms(const Ratio *ratio, double complex x, double complex *terms)
{
    const double complex firsts[] = {x, csqrt(x), x == 0.0 ? 0.0 : x * clog(x), x};
    const size_t counts[] = {ratio->shape.powers, ratio->shape.roots, ratio->shape.logarithms,
                             ratio->shape.poles};
    if (ratio->has_constant)
        *terms++ = 1.0;
    for (size_t part = 0; part < COUNT_OF(counts); part++)
        for (size_t k = 0; k < counts[part]; k++, terms++)
            *terms = k == 0 ? firsts[part] : terms[-1] * x;
}

static double complex ratio_at(const Ratio *ratio, double complex x, double complex *denominator)
{
    double complex terms[MOST_TERMS], numerator = 0.0;
    size_t above = numerator_terms(ratio);
    find_terms(ratio, x, terms);
    *denominator = 1.0;
    for (size_t k = 0; k < above + ratio->shape.poles; k++)
        *(k < above ? &numerator : denominator) += ratio->coefficients[k] * terms[k];
    return numerator / *denominator;
}

static double complex window_x(const Window *window, size_t k)
{
    return I * window->samples->frequency[window->index[k]] / window->top;
}

/* What passes from port to port is fitted without its delay, here in radians at the window's top. */
static double delay_of(const Window *window, size_t entry)
{
    const NetworkSamples *samples = window->samples;
    double turned = 0.0;
    for (size_t k = 0; k <= window->index[window->count - 1]; k++) {
        double complex value = samples_matrix(samples, k)[entry];
        if (entry % (samples->ports + 1) == 0 || complex_size(value) < LEAST_THROUGH)
            return 0.0;
        turned -= k == 0 ? 0.0 : carg(value * conj(samples_matrix(samples, k - 1)[entry]));
    }
    return turned > LEAST_RADIANS ? turned * window->top / (window->top - samples->frequency[0]) : 0.0;
}

static double complex window_value(const Window *window, size_t k, size_t entry, double delay)
{
    return samples_matrix(window->samples, window->index[k])[entry] * cexp(window_x(window, k) * delay) -
           (window->dc ? window->dc[entry] : 0.0);
}

/* To the window's samples from `first` on. */
static Ratio fit_entry(const Window *window, Shape shape, size_t entry, double delay, size_t first)
{
    Ratio ratio = {.shape = shape, .has_constant = !window->dc};
    size_t count = window->count - first, above = numerator_terms(&ratio), width = above + shape.poles;
    double complex basis[MOST_TERMS * (MOST_WINDOW + 1)], values[MOST_WINDOW + 1], terms[MOST_TERMS],
        denominator = 1.0;
    double weight[MOST_WINDOW + 1];
    for (size_t i = 0; i < count; i++) {
        values[i] = window_value(window, first + i, entry, delay);
        find_terms(&ratio, window_x(window, first + i), terms);
        for (size_t k = 0; k < width; k++)
            basis[k * count + i] = k < above ? terms[k] : -terms[k] * values[i];
    }
    Arena scratch = {};
    for (int round = 0; round < (shape.poles > 0 ? 2 : 1); round++) {
        for (size_t i = 0; i < count; i++) {
            ratio_at(&ratio, window_x(window, first + i), &denominator);
            weight[i] = 1.0 / larger(complex_size(denominator), 1e-6);
        }
        Sampling sampling = {.count = count, .weight = weight};
        LeastSquares system =
            least_squares_create(&scratch, &sampling, basis, width, RIDGE * largest_magnitude(weight, count));
        least_squares_solve(&system, values, ratio.coefficients);
    }
    arena_free(&scratch);
    return ratio;
}

typedef struct {
    const Window *window;
    Shape shape;
    size_t stride;
    double complex *values;      /* [BELOW][entry], out */
    double *uncertainty, *noise; /* [entry / stride], out; the noise is a sum of squares */
} Trial;

static void try_entries(void *self, size_t first, size_t end)
{
    const Trial *trial = self;
    const Window *window = trial->window;
    size_t entries = window->samples->ports * window->samples->ports;
    double complex unused = 0.0;
    for (size_t turn = first; turn < end; turn++) {
        size_t entry = turn * trial->stride;
        double delay = delay_of(window, entry), uncertainty = 0.0;
        Ratio whole = fit_entry(window, trial->shape, entry, delay, 0),
              upper = fit_entry(window, trial->shape, entry, delay, window->lowest_octave);
        for (size_t k = 0; k < BELOW; k++) {
            double complex x = I * window->below[k] / window->top, value = ratio_at(&whole, x, &unused);
            trial->values[k * entries + entry] =
                (value + (window->dc ? window->dc[entry] : 0.0)) * cexp(-x * delay);
            uncertainty = larger(uncertainty, complex_size(value - ratio_at(&upper, x, &unused)));
        }
        for (size_t k = 0; k < window->count; k++) {
            double miss = complex_size(ratio_at(&whole, window_x(window, k), &unused) -
                                       window_value(window, k, entry, delay));
            trial->noise[turn] += miss * miss;
            uncertainty = larger(uncertainty, miss);
        }
        trial->uncertainty[turn] = isnan(uncertainty) ? INFINITY : uncertainty;
    }
}

/* Sets the uncertainty and noise from every `stride`-th entry. values: [BELOW][entry], out. */
static LowBand try_shape(const Window *window, Shape shape, size_t stride, double complex *values)
{
    enum { PIECE = 64 }; /* entries, of about 30 microseconds each */
    Arena scratch = {};
    size_t ports = window->samples->ports, count = (ports * ports - 1) / stride + 1;
    Trial trial = {.window = window,
                   .shape = shape,
                   .stride = stride,
                   .values = values,
                   .uncertainty = NEW_ARRAY(&scratch, double, count),
                   .noise = NEW_ARRAY(&scratch, double, count)};
    parallel_for(count, PIECE, try_entries, &trial);
    LowBand band = {.below = {ports, BELOW, window->below, values},
                    .uncertainty = largest_magnitude(trial.uncertainty, count)};
    for (size_t k = 0; k < count; k++)
        band.noise += trial.noise[k];
    band.noise = sqrt(band.noise / (double)(count * window->count));
    arena_free(&scratch);
    return band;
}

static Window choose_window(const NetworkSamples *samples, const double complex *dc)
{
    const double *frequency = samples->frequency;
    size_t end = samples->count < LEAST_WINDOW ? samples->count : LEAST_WINDOW;
    while (end < samples->count && frequency[end] < WINDOW_SPAN * frequency[0])
        end++;
    Window window = {.samples = samples, .dc = dc};
    for (size_t k = 0; k < end; k += 1 + end / MOST_WINDOW) {
        window.lowest_octave += frequency[k] < 1.9 * frequency[0];
        window.index[window.count++] = k;
        window.top = frequency[k];
    }
    window.lowest_octave = window.lowest_octave < window.count / 2 ? window.lowest_octave : window.count / 2;
    for (size_t k = 1; k < BELOW; k++)
        window.below[k] = frequency[0] * pow(10.0, ((double)k - BELOW) / PER_DECADE);
    return window;
}

/* A model with gain is wrong by at least that much. */
static double excess_gain(Arena *arena, const NetworkSamples *below, const double complex *first_sample)
{
    Gains gains = gains_create(arena, below->ports);
    size_t bytes = below->ports * below->ports * sizeof *below->values;
    memcpy(gains.matrix, first_sample, bytes);
    double allowed = gains_largest(&gains, 1.0), gain = allowed;
    for (size_t k = 0; k < below->count; k++) {
        memcpy(gains.matrix, samples_matrix(below, k), bytes);
        gain = gains_largest(&gains, gain);
    }
    return gain - allowed;
}

LowBand low_band_extend(Arena *arena, const NetworkSamples *samples, const double complex *dc)
{
    LowBand best = {.uncertainty = INFINITY, .noise = INFINITY};
    if (samples->count < LEAST_SAMPLES)
        return best;
    Window *window = NEW(arena, Window);
    *window = choose_window(samples, dc);
    size_t entries = samples->ports * samples->ports,
           stride = entries > TRIAL_ENTRIES ? (entries / TRIAL_ENTRIES) | 1 : 1;
    double complex *values = NEW_ARRAY(arena, double complex, BELOW *entries);
    Shape chosen = SHAPES[0];
    for (const Shape *shape = SHAPES; shape < SHAPES + COUNT_OF(SHAPES); shape++) {
        /* A quarter of the equations are left over, so that the residual shows the noise. */
        if (2 * (1 + shape->powers + shape->roots + shape->poles + shape->logarithms) >
            3 * (window->count - window->lowest_octave) + 1)
            continue;
        LowBand band = try_shape(window, *shape, stride, values);
        band.uncertainty += stride == 1 && isfinite(band.uncertainty)
                                ? excess_gain(arena, &band.below, samples->values)
                                : 0.0;
        if (band.uncertainty < best.uncertainty) {
            best = band;
            chosen = *shape;
        }
    }
    best = try_shape(window, chosen, 1, values);
    best.uncertainty += isfinite(best.uncertainty) ? excess_gain(arena, &best.below, samples->values) : 0.0;
    if (best.uncertainty < NEAR_ENOUGH)
        return best;
    LowBand quiet = quiet_stretch_extend(arena, samples, dc, window->below, BELOW);
    quiet.uncertainty +=
        isfinite(quiet.uncertainty) ? excess_gain(arena, &quiet.below, samples->values) : 0.0;
    return quiet.uncertainty < best.uncertainty ? quiet : best;
}
