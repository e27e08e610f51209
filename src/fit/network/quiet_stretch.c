/* Samples a step apart give the impulse response only folded onto a period of 1 / step, and what they lack
 * is how much of it comes from later periods. Once the echoes are over, only the tails of the skin effect and
 * the dielectric are left, which are powers of 1 / t. So with x = j f / step, each entry is fitted as
 *     free taps over the early part of the period  +  sqrt(x) times a polynomial  +  x log(x) times another,
 * and the rest of the period settles the two polynomials, however many echoes there were. */
#include "fit/network/quiet_stretch.h"

#include "base/array.h"
#include "base/maths.h"
#include "base/parallel.h"
#include "fit/complex_matrix.h"
#include "fit/least_squares.h"

#include <assert.h>
#include <cblas.h>
#include <stdlib.h>
#include <string.h>

/* In steps. With fewer, the taps leave too few equations. More only cost time. */
enum { LEAST_WINDOW = 30, MOST_WINDOW = 48 };

/* The first sample may be this many steps above DC. */
constexpr double WIDEST_GAP = 3.0;

/* Shares of the period by which the echoes may be over. Each fit is judged by the next. */
static const double EARLY_PARTS[] = {0.3, 0.42, 0.54, 0.66};

/* Taps this much closer than the window needs, and so many more at each end, form any delay among them to
 * about seven digits. */
constexpr double OVERSAMPLING = 1.3;
enum { MARGIN_TAPS = 6 };

/* The ridge is for rounding alone, and a DC that is given is met a thousand times better than a sample. */
constexpr double RIDGE = 1e-9;
constexpr double DC_WEIGHT = 1e3;

/* The tail of a larger network is chosen on as many of its entries as this many ports have. */
enum { TRIAL_PORTS = 16 };

/* How many terms the polynomials have. */
typedef struct {
    size_t roots, logarithms;
} Tail;

static const Tail TAILS[] = {{0, 0}, {0, 1}, {0, 2}, {0, 3}, {1, 0}, {2, 0}, {3, 0},
                             {4, 0}, {1, 1}, {2, 1}, {2, 2}, {3, 2}, {3, 3}};

typedef struct {
    NetworkSamples window; /* from DC, if that is given */
    double step;
    const double *below;
    size_t below_count;
} Problem;

typedef struct {
    Tail tail;
    size_t taps;
    double spacing; /* of the taps, in periods */
    double middle;  /* when the tails are taken to start */
} Form;

static size_t term_count(Form form)
{
    return form.taps + form.tail.roots + form.tail.logarithms;
}

/* Returns [term][frequency]. */
static double complex *basis_at(Arena *arena, const Problem *problem, Form form, const double *frequency,
                                size_t count)
{
    double complex *basis = NEW_ARRAY(arena, double complex, term_count(form) * count);
    for (size_t k = 0; k < count; k++) {
        double complex x = I * frequency[k] / problem->step, *term = basis + k;
        double complex turn = cexp(-2.0 * M_PI * x * form.spacing),
                       late = cexp(-2.0 * M_PI * x * form.middle);
        double complex value = cexp(2.0 * M_PI * x * form.spacing * MARGIN_TAPS);
        for (size_t j = 0; j < form.taps; j++, term += count, value *= turn)
            *term = value;
        value = late * csqrt(x);
        for (size_t j = 0; j < form.tail.roots; j++, term += count, value *= x)
            *term = value;
        value = x == 0.0 ? 0.0 : late * x * clog(x);
        for (size_t j = 0; j < form.tail.logarithms; j++, term += count, value *= x)
            *term = value;
    }
    return basis;
}

/* basis: [term][count]; coefficients: [entry][term]; sums: [entry][count], out. */
static void combine(const double complex *basis, size_t count, size_t terms, const double *coefficients,
                    size_t entries, double complex *sums)
{
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)entries, 2 * (int)count, (int)terms, 1.0,
                coefficients, (int)terms, (const double *)basis, 2 * (int)count, 0.0, (double *)sums,
                2 * (int)count);
}

/* Its uncertainty is as yet only the largest miss. found: [frequency below][entry], out. */
static LowBand fit_form(const Problem *problem, Form form, double complex *found)
{
    enum { BLOCK = 128 }; /* entries whose sums stay in the cache */
    Arena scratch = {};
    const NetworkSamples *window = &problem->window;
    size_t entries = window->ports * window->ports, count = window->count, terms = term_count(form);
    const double complex *basis = basis_at(&scratch, problem, form, window->frequency, count),
                         *lower = basis_at(&scratch, problem, form, problem->below, problem->below_count);
    double *weight = NEW_ARRAY(&scratch, double, count);
    for (size_t k = 0; k < count; k++)
        weight[k] = window->frequency[k] == 0.0 ? DC_WEIGHT : 1.0;
    Sampling sampling = {.count = count, .weight = weight};
    LeastSquares system = least_squares_create(&scratch, &sampling, basis, terms, RIDGE);
    const double *coefficients = least_squares_solve_all(&scratch, &system, window->values, entries);
    size_t below = problem->below_count;
    double complex *sums =
        NEW_ARRAY(&scratch, double complex, (entries < BLOCK ? entries : BLOCK) * (count + below));
    LowBand band = {.below = {window->ports, below, problem->below, found}};
    for (size_t first = 0; first < entries; first += BLOCK) {
        size_t width = entries - first < BLOCK ? entries - first : BLOCK;
        combine(basis, count, terms, coefficients + first * terms, width, sums);
        for (size_t k = 0; k < count; k++)
            for (size_t j = 0; j < width; j++) {
                double miss = complex_size(sums[j * count + k] - samples_matrix(window, k)[first + j]);
                band.noise += miss * miss;
                band.uncertainty = larger(band.uncertainty, miss);
            }
        combine(lower, below, terms, coefficients + first * terms, width, sums);
        for (size_t k = 0; k < below; k++)
            for (size_t j = 0; j < width; j++)
                found[k * entries + first + j] = sums[j * below + k];
    }
    if (window->frequency[0] == 0.0)
        memcpy(found, window->values, entries * sizeof *found);
    /* The taps take up their share of the noise. */
    band.noise = sqrt(band.noise / (double)entries / ((double)count - 0.5 * (double)terms));
    arena_free(&scratch);
    return band;
}

static LowBand best_with_tail(Arena *arena, const Problem *problem, Tail tail)
{
    Arena scratch = {};
    size_t size = problem->below_count * problem->window.ports * problem->window.ports;
    double complex *found = NEW_ARRAY(&scratch, double complex, 2 * size),
                   *kept = NEW_ARRAY(arena, double complex, size);
    LowBand best = {.uncertainty = INFINITY, .noise = INFINITY}, earlier = best;
    double spacing = problem->step / (2.0 * OVERSAMPLING * samples_top(&problem->window));
    for (size_t k = 0; k < COUNT_OF(EARLY_PARTS); k++) {
        Form form = {.tail = tail,
                     .taps = (size_t)(EARLY_PARTS[k] / spacing) + 2 * (size_t)MARGIN_TAPS,
                     .spacing = spacing,
                     .middle = 0.25 * EARLY_PARTS[k]};
        if (term_count(form) + 2 > 2 * problem->window.count)
            break;
        LowBand later = fit_form(problem, form, found + k % 2 * size);
        for (size_t at = 0; at < earlier.below.count * earlier.below.ports * earlier.below.ports; at++)
            earlier.uncertainty =
                larger(earlier.uncertainty, complex_size(later.below.values[at] - earlier.below.values[at]));
        if (k > 0 && earlier.uncertainty < best.uncertainty) {
            best = earlier;
            best.below.values = memcpy(kept, earlier.below.values, size * sizeof *kept);
        }
        earlier = later;
    }
    arena_free(&scratch);
    return best;
}

typedef struct {
    const Problem *problem;
    double uncertainty[COUNT_OF(TAILS)];
} Trials;

static void try_tails(void *self, size_t first, size_t end)
{
    Trials *trials = self;
    for (size_t k = first; k < end; k++) {
        Arena scratch = {};
        trials->uncertainty[k] = best_with_tail(&scratch, trials->problem, TAILS[k]).uncertainty;
        arena_free(&scratch);
    }
}

typedef struct {
    size_t entry;
    double change;
} Mover;

static int most_moving_first(const void *left, const void *right)
{
    const Mover *a = left, *b = right;
    return a->change != b->change ? (a->change < b->change ? 1 : -1)
                                  : (a->entry > b->entry) - (a->entry < b->entry);
}

/* Those that change most across the window, and so set the uncertainty, as if they were a smaller network. */
static NetworkSamples trial_entries(Arena *arena, const NetworkSamples *window)
{
    size_t entries = window->ports * window->ports, kept = (size_t)TRIAL_PORTS * TRIAL_PORTS;
    if (entries <= kept)
        return *window;
    Mover *movers = NEW_ARRAY(arena, Mover, entries);
    for (size_t k = 1; k < window->count; k++)
        for (size_t entry = 0; entry < entries; entry++) {
            double change = complex_size(samples_matrix(window, k)[entry] - window->values[entry]);
            movers[entry] = (Mover){entry, larger(movers[entry].change, change)};
        }
    qsort(movers, entries, sizeof *movers, most_moving_first);
    double complex *values = NEW_ARRAY(arena, double complex, window->count *kept);
    for (size_t k = 0; k < window->count; k++)
        for (size_t j = 0; j < kept; j++)
            values[k * kept + j] = samples_matrix(window, k)[movers[j].entry];
    return (NetworkSamples){TRIAL_PORTS, window->count, window->frequency, values};
}

static Tail choose_tail(Problem problem)
{
    Arena scratch = {};
    problem.window = trial_entries(&scratch, &problem.window);
    Trials trials = {&problem};
    parallel_for(COUNT_OF(TAILS), 1, try_tails, &trials);
    size_t best = 0;
    for (size_t k = 1; k < COUNT_OF(TAILS); k++)
        best = trials.uncertainty[k] < trials.uncertainty[best] ? k : best;
    arena_free(&scratch);
    return TAILS[best];
}

LowBand quiet_stretch_extend(Arena *arena, const NetworkSamples *samples, const double complex *dc,
                             const double *below, size_t count)
{
    assert(count > 0 && below[0] == 0.0);
    Problem problem = {.window = *samples, .below = below, .below_count = count};
    problem.window.count = samples->count < MOST_WINDOW ? samples->count : MOST_WINDOW;
    for (size_t k = 1; k < problem.window.count; k++)
        problem.step = larger(problem.step, samples->frequency[k] - samples->frequency[k - 1]);
    if (problem.window.count < LEAST_WINDOW || samples_top(&problem.window) < LEAST_WINDOW * problem.step ||
        samples->frequency[0] > WIDEST_GAP * problem.step)
        return (LowBand){.uncertainty = INFINITY, .noise = INFINITY};
    if (dc)
        problem.window =
            samples_joined(arena, &(NetworkSamples){samples->ports, 1, below, dc}, &problem.window);
    return best_with_tail(arena, &problem, choose_tail(problem));
}
