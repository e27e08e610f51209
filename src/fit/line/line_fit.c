#include "fit/line/line_fit.h"

#include "base/array.h"
#include "base/dense.h"
#include "base/maths.h"
#include "fit/line/line_samples.h"
#include "fit/vector_fit.h"

enum { RELOCATIONS = 4, MOST_GUIDES = 8, MOST_PIECES = 16 };
static const size_t ORDERS[] = {2, 4, 8, 12, 16, 24, 32, 48};

static const double SLIGHT_RIDGE = 1e-4;

/* Two terms with nearly equal delays could cancel with huge residues, and magnify the errors of
 * interpolation. */
static const double TWO_DELAY_RIDGE = 0.3;

/* Cutting a line doubles its cost, so a fit may miss its allowance by this factor first. */
static const double WORTH_CUTTING = 3.0;

/* One matrix to fit. Without delays, `after` stays zero. */
typedef struct {
    Arena *arena;
    const Sampling *sampling;
    const double complex *values; /* with each row's own delay taken out */
    const double *delay;
    size_t n;
    double lowest, highest;
    ARRAY(const double complex *) guides; /* the entries that steer the poles */
} Target;

typedef struct {
    Rational before, after;
    bool uses_after;
    double error, single_error; /* of all entries, and of those that have one delay */
    size_t worst_single;
} Attempt;

static const double complex *entry_values(const Target *target, size_t entry)
{
    return target->values + entry * target->sampling->count;
}

static void store(Rational *rational, size_t entry, const double *coefficients)
{
    size_t order = rational->poles.order;
    memcpy(rational->residues + entry * order, coefficients, order * sizeof(double));
    rational->direct[entry] = coefficients[order];
}

static double fit_with_two_delays(const Target *target, const double complex *basis, size_t entry,
                                  Attempt *attempt)
{
    Arena scratch = {0};
    const Sampling *sampling = target->sampling;
    size_t count = sampling->count, width = attempt->before.poles.order + 1;
    double lag = target->delay[entry % target->n] - target->delay[entry / target->n];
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
    double error = least_squares_fit(&system, entry_values(target, entry), coefficients);
    store(&attempt->before, entry, coefficients);
    store(&attempt->after, entry, coefficients + width);
    attempt->uses_after = true;
    arena_free(&scratch);
    return error;
}

static bool has_two_delays(const Target *target, size_t entry)
{
    return target->delay && target->delay[entry / target->n] != target->delay[entry % target->n];
}

/* The costly entries, with two delays, are left until the others fit. */
static Attempt fit_residues(const Target *target, const Poles *poles, bool is_last)
{
    size_t n = target->n;
    Attempt attempt = {.before = rational_create(target->arena, n, n, poles),
                       .after = rational_create(target->arena, n, n, poles)};
    const double complex *basis = sample_basis(target->arena, target->sampling, poles);
    LeastSquares system =
        least_squares_create(target->arena, target->sampling, basis, poles->order + 1, SLIGHT_RIDGE);
    double *coefficients = NEW_ARRAY(target->arena, double, poles->order + 1);
    for (int twice = 0; twice <= 1; twice++)
        for (size_t entry = 0; entry < n * n; entry++) {
            if (has_two_delays(target, entry) != twice)
                continue;
            if (twice && attempt.single_error > 1.0 && !is_last) {
                attempt.error = INFINITY;
                return attempt;
            }
            double error = least_squares_fit(&system, entry_values(target, entry), coefficients);
            store(&attempt.before, entry, coefficients);
            if (twice && error > 1.0)
                error = fit_with_two_delays(target, basis, entry, &attempt);
            if (!twice && error > attempt.single_error) {
                attempt.single_error = error;
                attempt.worst_single = entry;
            }
            attempt.error = larger(attempt.error, error);
        }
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
static void pin_dc(const Target *target, Attempt *attempt)
{
    const double *before = rational_at_dc(target->arena, &attempt->before),
                 *after = rational_at_dc(target->arena, &attempt->after);
    for (size_t entry = 0; entry < target->n * target->n; entry++)
        attempt->before.direct[entry] += creal(entry_values(target, entry)[0]) - before[entry] - after[entry];
}

/* Raises the order until the fit is within its allowance, or stops gaining. */
static Attempt fit_matrix(Target *target)
{
    add_guide(target, 0);
    add_guide(target, target->n * target->n - 1);
    Attempt best = fit_residues(target, &(Poles){0}, false);
    for (size_t k = 0, stalls = 0; best.error > 1.0 && k < COUNT_OF(ORDERS) && stalls < 2; k++) {
        Poles poles = poles_spread(target->arena, ORDERS[k], target->lowest, target->highest);
        for (int round = 0; round < RELOCATIONS; round++)
            vector_fit_relocate(target->sampling, target->guides.items, target->guides.count,
                                0.1 * target->lowest, 10.0 * target->highest, &poles);
        Attempt attempt = fit_residues(target, &poles, k + 1 == COUNT_OF(ORDERS));
        add_guide(target, attempt.worst_single);
        stalls += attempt.single_error <= 1.0 && attempt.error > 0.7 * best.error;
        best = attempt.error <= best.error ? attempt : best;
    }
    pin_dc(target, &best);
    return best;
}

/* A copy of `rational` whose inputs first pass through the matrix `right`, if there is one. */
static Rational keep(Arena *arena, const Rational *rational, const double *right)
{
    size_t n = rational->inputs, order = rational->poles.order;
    Rational kept = rational_create(arena, n, n, &rational->poles);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++)
            for (size_t j = right ? 0 : k; j < (right ? n : k + 1); j++) {
                double factor = right ? right[k * n + j] : 1.0;
                kept.direct[i * n + j] += rational->direct[i * n + k] * factor;
                for (size_t p = 0; p < order; p++)
                    kept.residues[(i * n + j) * order + p] +=
                        rational->residues[(i * n + k) * order + p] * factor;
            }
    return kept;
}

static bool fit_losses(Arena *arena, Arena *scratch, const LineConstants *constants, double length,
                       const Modes *modes, LineFit *fit)
{
    LineSamples samples;
    if (!line_sample(scratch, constants, length, modes, &samples))
        return false;
    size_t n = modes->count, count = samples.propagation_sampling.count;
    for (size_t m = 0; m < n; m++)
        for (size_t i = 0; i < count; i++) {
            double complex advance = cexp(samples.propagation_sampling.s[i] * modes->delay[m]);
            for (size_t j = 0; j < n; j++)
                samples.propagation[(m * n + j) * count + i] *= advance;
        }
    Attempt admittance = fit_matrix(&(Target){scratch, &samples.admittance_sampling, samples.admittance, NULL,
                                              n, samples.lowest, .highest = samples.highest});
    Attempt propagation = fit_matrix(&(Target){scratch, &samples.propagation_sampling, samples.propagation,
                                               modes->delay, n, samples.lowest, .highest = samples.highest});
    fit->admittance = keep(arena, &admittance.before, modes->from_voltage);
    fit->before = keep(arena, &propagation.before, NULL);
    fit->after = propagation.uses_after ? keep(arena, &propagation.after, NULL) : (Rational){0};
    fit->end_conductance = arena_copy(arena, samples.end_conductance, n * n, sizeof(double));
    fit->error = larger(admittance.error, propagation.error);
    return isfinite(fit->error);
}

static LineFit *fit_piece(Arena *arena, const LineConstants *constants, double length, size_t pieces)
{
    Arena scratch = {0};
    Modes modes;
    size_t n = constants->conductors;
    LineFit *fit = NEW(arena, LineFit);
    length /= (double)pieces;
    bool ok = line_find_modes(&scratch, constants, length, &modes);
    if (ok)
        *fit = (LineFit){n, pieces, arena_copy(arena, modes.delay, n, sizeof(double)),
                         .to_current = arena_copy(arena, modes.to_current, n * n, sizeof(double))};
    if (ok && constants->lossless) {
        fit->admittance =
            (Rational){n, n, .direct = arena_copy(arena, modes.from_voltage, n * n, sizeof(double))};
        fit->before = (Rational){n, n, .direct = dense_identity(arena, n)};
    } else if (ok) {
        ok = fit_losses(arena, &scratch, constants, length, &modes, fit);
    }
    arena_free(&scratch);
    return ok ? fit : NULL;
}

const LineFit *line_fit(Arena *arena, const LineConstants *constants, double length)
{
    const LineFit *best = fit_piece(arena, constants, length, 1);
    for (size_t pieces = 2; best && best->error > WORTH_CUTTING && pieces <= MOST_PIECES; pieces *= 2) {
        const LineFit *cut = fit_piece(arena, constants, length, pieces);
        if (cut && cut->error < 0.7 * best->error)
            best = cut;
    }
    return best;
}
