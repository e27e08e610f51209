#include "fit/line/matrix_fit.h"

#include "base/array.h"
#include "base/maths.h"
#include "base/parallel.h"
#include "fit/vector_fit.h"

/* A line's functions are smooth, so the poles settle within four relocations, and a few entries show them
 * all. */
enum { RELOCATIONS = 4, MOST_GUIDES = 8 };

/* Above 8 the convolution works on whole vectors of 8 poles, so 12 is there only for its quicker fit. */
static const size_t ORDERS[] = {2, 4, 8, 12, 16, 24, 32, 48};

/* What a coefficient of 1 costs, in allowances. A passive function needs none larger. Huge ones that cancel
 * could follow data that comes before its delay, at the price of gain where there are no samples. Two terms
 * with nearly equal delays could cancel likewise, and magnify the errors of interpolation. */
constexpr double RIDGE = 0.1;
constexpr double TWO_DELAY_RIDGE = 0.3;

typedef struct {
    Arena *arena;
    const MatrixSamples *samples;
    ARRAY(const double complex *) guides; /* the entries that steer the poles */
} Target;

static const double complex *entry_values(const Target *target, size_t entry)
{
    return target->samples->values + entry * target->samples->sampling->count;
}

static void store(Rational *rational, size_t entry, const double *coefficients)
{
    size_t order = rational->poles.order;
    memcpy(rational->residues + entry * order, coefficients, order * sizeof(double));
    rational->direct[entry] = coefficients[order];
}

static double fit_with_two_delays(const Target *target, const double complex *basis, size_t entry,
                                  MatrixFit *attempt)
{
    Arena scratch = {};
    const Sampling *sampling = target->samples->sampling;
    size_t count = sampling->count, width = attempt->before.poles.order + 1;
    double lag = target->samples->delay[entry % target->samples->n] -
                 target->samples->delay[entry / target->samples->n];
    double complex *both = NEW_ARRAY(&scratch, double complex, 2 * width * count);
    for (size_t i = 0; i < count; i++) {
        double complex shift = cexp(-sampling->s[i] * lag);
        for (size_t k = 0; k < width; k++) {
            both[k * count + i] = basis[k * count + i];
            both[(width + k) * count + i] = basis[k * count + i] * shift;
        }
    }
    LeastSquares system = least_squares_create(&scratch, sampling, both, 2 * width, TWO_DELAY_RIDGE);
    double *coefficients = NEW_ARRAY(&scratch, double, 2 * width);
    double error = INFINITY;
    least_squares_fit(&system, (const double complex *[]){entry_values(target, entry)}, 1, coefficients,
                      &error);
    store(&attempt->before, entry, coefficients);
    store(&attempt->after, entry, coefficients + width);
    arena_free(&scratch);
    return error;
}

static bool has_two_delays(const Target *target, size_t entry)
{
    return target->samples->delay && target->samples->delay[entry / target->samples->n] !=
                                         target->samples->delay[entry % target->samples->n];
}

typedef struct {
    const Target *target;
    const double complex *basis;
    MatrixFit *attempt;
    const size_t *entries;
    double *errors;
} Refit;

static void refit_some(void *self, size_t first, size_t end)
{
    const Refit *job = self;
    for (size_t k = first; k < end; k++)
        job->errors[k] = fit_with_two_delays(job->target, job->basis, job->entries[k], job->attempt);
}

/* Each has a basis of its own to factor. errors: [count], out. */
static void refit(const Target *target, const LeastSquares *system, const size_t *entries, size_t count,
                  double *errors, MatrixFit *attempt)
{
    double operations = (double)(16 * system->rows * system->columns * system->columns);
    parallel_for(count, parallel_piece_size(operations), refit_some,
                 &(Refit){target, system->basis, attempt, entries, errors});
    attempt->uses_after |= count > 0;
    for (size_t k = 0; k < count; k++)
        attempt->error = larger(attempt->error, errors[k]);
}

/* Fits the entries that have two delays, or else those that have one. */
static void fit_entries(const Target *target, const LeastSquares *system, bool twice, MatrixFit *attempt)
{
    Arena scratch = {};
    size_t all = target->samples->n * target->samples->n, count = 0,
           *entries = NEW_ARRAY(&scratch, size_t, all);
    const double complex **functions = NEW_ARRAY(&scratch, const double complex *, all);
    for (size_t entry = 0; entry < all; entry++)
        if (has_two_delays(target, entry) == twice) {
            entries[count] = entry;
            functions[count++] = entry_values(target, entry);
        }
    double *coefficients = NEW_ARRAY(&scratch, double, count * system->columns),
           *errors = NEW_ARRAY(&scratch, double, count);
    least_squares_fit(system, functions, count, coefficients, errors);
    size_t missed = 0; /* which gather at the start of `entries` */
    for (size_t k = 0; k < count; k++) {
        store(&attempt->before, entries[k], coefficients + k * system->columns);
        if (!twice && errors[k] > attempt->single_error) {
            attempt->single_error = errors[k];
            attempt->worst_single = entries[k];
        }
        if (twice && errors[k] > 1.0)
            entries[missed++] = entries[k];
        else
            attempt->error = larger(attempt->error, errors[k]);
    }
    refit(target, system, entries, missed, errors, attempt);
    arena_free(&scratch);
}

static bool has_any_two_delays(const Target *target)
{
    for (size_t entry = 1; entry < target->samples->n; entry++)
        if (has_two_delays(target, entry))
            return true;
    return false;
}

/* The costly entries, with two delays, are left until the others fit. */
static MatrixFit fit_residues(const Target *target, const Poles *poles, bool is_last)
{
    size_t n = target->samples->n;
    MatrixFit attempt = {.before = rational_create(target->arena, n, n, poles),
                         .after = rational_create(target->arena, n, n, poles)};
    Arena scratch = {};
    const Sampling *sampling = target->samples->sampling;
    LeastSquares system = least_squares_create(&scratch, sampling, sample_basis(&scratch, sampling, poles),
                                               poles->order + 1, RIDGE);
    fit_entries(target, &system, false, &attempt);
    if (has_any_two_delays(target)) {
        if (attempt.single_error > 1.0 && !is_last)
            attempt.error = INFINITY;
        else
            fit_entries(target, &system, true, &attempt);
    }
    arena_free(&scratch);
    return attempt;
}

static void add_guide(Target *target, size_t entry)
{
    FOR_EACH (const double complex *, guide, target->guides)
        if (*guide == entry_values(target, entry))
            return;
    if (target->guides.count < MOST_GUIDES)
        PUSH(target->arena, &target->guides, entry_values(target, entry));
}

/* The fit is already very close at DC. This makes it exact there. */
static void pin_dc(const Target *target, MatrixFit *attempt)
{
    const double *before = rational_at_dc(target->arena, &attempt->before),
                 *after = rational_at_dc(target->arena, &attempt->after);
    for (size_t entry = 0; entry < target->samples->n * target->samples->n; entry++)
        attempt->before.direct[entry] += creal(entry_values(target, entry)[0]) - before[entry] - after[entry];
}

MatrixFit matrix_fit(Arena *arena, const MatrixSamples *samples)
{
    Target *target = &(Target){.arena = arena, .samples = samples};
    add_guide(target, 0);
    add_guide(target, target->samples->n * target->samples->n - 1);
    MatrixFit best = fit_residues(target, &(Poles){}, false);
    for (size_t k = 0, stalls = 0; best.error > 1.0 && k < COUNT_OF(ORDERS) && stalls < 2; k++) {
        Poles poles =
            poles_spread(target->arena, ORDERS[k], target->samples->lowest, target->samples->highest);
        for (int round = 0; round < RELOCATIONS; round++)
            vector_fit_relocate(target->samples->sampling, target->guides.items, target->guides.count,
                                0.1 * target->samples->lowest, 10.0 * target->samples->highest, &poles);
        MatrixFit attempt = fit_residues(target, &poles, k + 1 == COUNT_OF(ORDERS));
        add_guide(target, attempt.worst_single);
        stalls += attempt.single_error <= 1.0 && attempt.error > 0.7 * best.error;
        best = attempt.error <= best.error ? attempt : best;
    }
    pin_dc(target, &best);
    return best;
}
