/* A uniform line is symmetric, so its 2n-port splits into the n-ports seen when its ends are driven alike and
 * oppositely (Bartlett's bisection). With H taken as + for the first and - for the second, each has the
 * admittance (1 + H)^-1 (1 - H) Yc + G, where G is the end conductance. Its S parameters are taken against
 * each mode's own impedance. */
#include "fit/line/line_check.h"

#include "base/array.h"
#include "base/dense.h"
#include "base/maths.h"
#include "base/parallel.h"
#include "fit/complex_matrix.h"
#include "fit/gain.h"

#include <string.h>

/* Poles lie up to a decade above the samples, and past three only the direct terms are left. */
constexpr double DECADES_BEYOND = 3.0;
constexpr double POINTS_PER_DECADE = 8.0;

/* Of the samples that are checked: real poles change little over a third of a decade. */
enum { STRIDE = 3 };

typedef struct {
    const LineFit *fit;
    const Rational *admittance;
    size_t n;
    double *scale;                   /* [mode]: turns its voltage into the root of its power */
    double complex *end_conductance; /* modal */
    double complex *characteristic, *propagation, *basis, *passed, *sum, *exact; /* work space */
    Gains gains;
} Checker;

static void load_fit(const Checker *checker, double complex s)
{
    const LineFit *fit = checker->fit;
    size_t n = checker->n;
    double complex *turns = checker->sum;
    poles_basis(&checker->admittance->poles, s, checker->basis);
    for (size_t k = 0; k < n * n; k++)
        checker->characteristic[k] = rational_entry(checker->admittance, k, checker->basis);
    for (size_t m = 0; m < n; m++)
        turns[m] = cexp(-s * fit->delay[m]);
    poles_basis(&fit->before.poles, s, checker->basis);
    for (size_t k = 0; k < n * n; k++)
        checker->propagation[k] =
            turns[k / n] * rational_entry(&fit->before, k, checker->basis) +
            (fit->after.outputs ? rational_entry(&fit->after, k, checker->basis) * turns[k % n] : 0.0);
}

static void load_sample(const Checker *checker, const LineSamples *samples, size_t index)
{
    size_t count = samples->admittance_sampling.count;
    for (size_t k = 0; k < checker->n * checker->n; k++) {
        checker->characteristic[k] = samples->admittance[k * count + index];
        checker->propagation[k] = samples->propagation[k * count + index];
    }
}

/* With A = 1 + H and B = (1 - H) Yc + A G, S = (A + B)^-1 (A - B). scattering: [n][n], out. */
static void find_scattering(const Checker *checker, double sign, double complex *scattering)
{
    size_t n = checker->n;
    for (size_t k = 0; k < n * n; k++)
        checker->sum[k] = checker->end_conductance[k] - checker->characteristic[k];
    complex_product(n, checker->propagation, checker->sum, checker->passed);
    for (size_t k = 0; k < n * n; k++) {
        double complex a = (k % (n + 1) == 0) + sign * checker->propagation[k];
        double complex b =
            checker->characteristic[k] + checker->end_conductance[k] + sign * checker->passed[k];
        checker->sum[k] = a + b;
        scattering[k] = a - b;
    }
    bool ok = complex_solve(n, checker->sum, scattering);
    for (size_t k = 0; k < n * n; k++)
        scattering[k] = ok ? scattering[k] * (checker->scale[k / n] / checker->scale[k % n]) : INFINITY;
}

static Checker checker_create(Arena *arena, const LineFit *fit, const Rational *admittance,
                              const Modes *modes)
{
    size_t n = fit->modes;
    Checker checker = {
        .fit = fit,
        .admittance = admittance,
        .n = n,
        .scale = NEW_ARRAY(arena, double, n),
        .basis = NEW_ARRAY(arena, double complex, admittance->poles.order + fit->before.poles.order),
        .gains = gains_create(arena, n)};
    double complex **matrices[] = {&checker.end_conductance, &checker.characteristic, &checker.propagation,
                                   &checker.passed, &checker.sum};
    for (size_t k = 0; k < COUNT_OF(matrices); k++)
        *matrices[k] = NEW_ARRAY(arena, double complex, n *n);
    checker.exact = NEW_ARRAY(arena, double complex, 2 * n * n);
    const double *modal = dense_product(arena, n, modes->from_current,
                                        dense_product(arena, n, fit->end_conductance, modes->to_voltage));
    for (size_t k = 0; k < n * n; k++) {
        checker.end_conductance[k] = modal[k];
        checker.scale[k % n] += modes->to_voltage[k] * modes->to_current[k];
    }
    for (size_t m = 0; m < n; m++)
        checker.scale[m] = sqrt(checker.scale[m]);
    return checker;
}

/* Takes in the gain at s, and returns the largest difference from checker->exact. */
static double check_at(const Checker *checker, double complex s, LineCheck *check)
{
    double error = 0.0;
    size_t entries = checker->n * checker->n;
    load_fit(checker, s);
    for (size_t half = 0; half < 2; half++) {
        find_scattering(checker, half ? -1.0 : 1.0, checker->gains.matrix);
        for (size_t k = 0; k < entries; k++)
            error =
                larger(error, complex_size(checker->gains.matrix[k] - checker->exact[half * entries + k]));
        check->gain = gains_largest(&checker->gains, check->gain);
    }
    return error;
}

/* Above the samples the delays turn too fast to follow. There Yc is 1, and H may not gain at any phase. */
static void check_beyond(const Checker *checker, double rate, LineCheck *check)
{
    size_t n = checker->n;
    check_at(checker, I * rate, check);
    for (size_t k = 0; k < n * n; k++)
        checker->gains.matrix[k] = checker->propagation[k] * (checker->scale[k / n] / checker->scale[k % n]);
    check->gain = gains_largest(&checker->gains, check->gain);
}

typedef struct {
    const LineFit *fit;
    const Rational *admittance;
    const Modes *modes;
    const LineSamples *samples;
    LineCheck *found; /* at each sample that is checked, with the square of its share of the error */
} Comparison;

/* A step response is the integral of S / (pi f) over f, in which errors of changing sign add as squares. */
static void compare_some(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const Comparison *job = self;
    Checker checker = checker_create(&scratch, job->fit, job->admittance, job->modes);
    const double complex *s = job->samples->admittance_sampling.s;
    LineCheck check = {.gain = 1.0};
    for (size_t i = first * STRIDE; i < end * STRIDE; i += STRIDE) {
        load_sample(&checker, job->samples, i);
        find_scattering(&checker, 1.0, checker.exact);
        find_scattering(&checker, -1.0, checker.exact + checker.n * checker.n);
        double error = check_at(&checker, s[i], &check) / line_relaxation(cimag(s[i]));
        check.error = error * error * (i > STRIDE ? log(cimag(s[i]) / cimag(s[i - STRIDE])) : 1.0);
        job->found[i / STRIDE] = check;
    }
    arena_free(&scratch);
}

LineCheck line_check(const LineFit *fit, const Rational *admittance, const Modes *modes,
                     const LineSamples *samples)
{
    Arena scratch = {};
    Checker checker = checker_create(&scratch, fit, admittance, modes);
    const Sampling *sampling = &samples->admittance_sampling;
    LineCheck check = {.gain = 1.0};
    /* 1. For the error. */
    size_t n = fit->modes, count = 0;
    while (count * STRIDE < sampling->count && cimag(sampling->s[count * STRIDE]) <= samples->highest)
        count++;
    Comparison job = {fit, admittance, modes, samples, NEW_ARRAY(&scratch, LineCheck, count)};
    parallel_for(count, parallel_piece_size((double)(500 * n * n * n)), compare_some, &job);
    for (size_t k = 0; k < count; k++)
        check = (LineCheck){larger(check.gain, job.found[k].gain), check.error + job.found[k].error};
    check.error = sqrt(check.error) / M_PI;
    /* 2. Where the fit was free: at each resonance, and above the samples. */
    const Poles *poles[] = {&admittance->poles, &fit->before.poles};
    for (size_t which = 0; which < 2; which++)
        for (size_t k = 0; k < poles[which]->order; k++)
            for (int side = -1; side <= 1 && cimag(poles[which]->at[k]) > 0.0; side++) {
                double rate = fabs(cimag(poles[which]->at[k]) + side * creal(poles[which]->at[k]));
                if (rate > samples->highest)
                    check_beyond(&checker, rate, &check);
                else
                    check_at(&checker, I * rate, &check);
            }
    for (int k = 0; k <= (int)(DECADES_BEYOND * POINTS_PER_DECADE); k++)
        check_beyond(&checker, samples->highest * pow(10.0, k / POINTS_PER_DECADE), &check);
    arena_free(&scratch);
    return check;
}
