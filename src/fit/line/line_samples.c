/* With Go = 0 the characteristic admittance falls to zero at DC as the root of s, and the line's resistance
 * is a ratio of two vanishing quantities, which no fit gets right. So the line is given a slight leak, which
 * ends that fall, and the leak is taken away again by a negative conductance at each end. At DC the two
 * cancel exactly; elsewhere they differ by less than LEAK of the signal. */
#include "fit/line/line_samples.h"

#include "base/array.h"
#include "base/dense.h"
#include "base/maths.h"
#include "base/parallel.h"
#include "fit/complex_matrix.h"

#include <stdatomic.h>

/* Times the line's own admittance. Each decade less costs two poles in both fits. */
constexpr double LEAK = 2.5e-5;

/* Times its own impedance: what a line with no resistance at DC is given, 5 microohms in 50 ohms. */
constexpr double LEAST_RESISTANCE = 1e-7;

/* The errors allowed. With these, 99% of the random lines in bench/ keep their crosstalk within 0.1% of
 * itself. That of the propagation is also relative to what the line does to a wave, so that a cascade of
 * short lines is as accurate as one long one, and stays passive. */
constexpr double ADMITTANCE_ERROR = 1.5e-4;
constexpr double PROPAGATION_ERROR = 7.5e-5;
constexpr double SHARE_OF_LOSS = 4e-3;
constexpr double LEAST_ERROR = 5e-7;

/* Enough that making DC exact afterwards moves nothing else. */
constexpr double DC_EMPHASIS = 1e3;

/* A 10 ps edge has little above the knee, so the allowance grows from there. */
constexpr double KNEE_RATE = 2.0 * M_PI * 40e9;
constexpr double MOST_RELAXED = 50.0;

/* The dielectric's model ends at 1 THz, and no run is longer than 1 / BOTTOM_RATE. */
constexpr double TOP_RATE = 2.0 * M_PI * 5e12;
constexpr double BOTTOM_RATE = 1e-3;

/* Three or more to each pole of the highest order. */
constexpr double SAMPLES_PER_DECADE = 9.0;

/* Four turns take about twenty poles, and a dozen samples to each. */
constexpr double SPREAD_RADIANS = 8.0 * M_PI;
constexpr double RADIANS_PER_SAMPLE = 0.5;

/* For two decades above those, H is drawn to zero, so that a gain of 1 there costs one allowance. */
enum { SAMPLES_BEYOND = 36 };
constexpr double PULL = 1.0;

/* Of a mode's own constant: what rounding leaves of a coupling that the change to modes has cancelled. */
constexpr double ROUNDING = 1e-12;

typedef struct {
    Arena *arena;
    const LinePiece *piece;
    const Modes *modes;
    double *added_resistance, *added_conductance; /* modal, for the whole line */
} Sampler;

/* The even and odd modes of a symmetric line never mix. Exact zeros spare the fit, and each step, half their
 * work. */
static void drop_rounding(size_t n, double complex *matrix)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            double own =
                smaller(complex_rough_size(matrix[i * n + i]), complex_rough_size(matrix[j * n + j]));
            if (complex_rough_size(matrix[i * n + j]) < ROUNDING * own)
                matrix[i * n + j] = 0.0;
        }
}

static void modal_constants(const Sampler *sampler, Arena *arena, double complex s,
                            double complex **impedance, double complex **admittance)
{
    const Modes *modes = sampler->modes;
    size_t n = modes->count;
    double complex *z = NEW_ARRAY(arena, double complex, n *n), *y = NEW_ARRAY(arena, double complex, n *n);
    sampler->piece->constants->evaluate(sampler->piece->constants->self, s, z, y);
    *impedance =
        complex_transform(arena, n, modes->from_voltage, z, modes->to_current, sampler->piece->length);
    *admittance =
        complex_transform(arena, n, modes->from_current, y, modes->to_voltage, sampler->piece->length);
    drop_rounding(n, *impedance);
    drop_rounding(n, *admittance);
    for (size_t k = 0; sampler->piece->is_uncoupled && k < n * n; k++)
        if (k % (n + 1) != 0)
            (*impedance)[k] = (*admittance)[k] = 0.0;
    for (size_t k = 0; sampler->added_conductance && k < n * n; k++) {
        (*impedance)[k] += sampler->added_resistance[k];
        (*admittance)[k] += sampler->added_conductance[k];
    }
}

static void dc_constants(const Sampler *sampler, double **resistance, double **conductance)
{
    size_t n = sampler->modes->count;
    double complex *z = nullptr, *y = nullptr;
    modal_constants(sampler, sampler->arena, 0.0, &z, &y);
    *resistance = NEW_ARRAY(sampler->arena, double, n *n);
    *conductance = NEW_ARRAY(sampler->arena, double, n *n);
    for (size_t k = 0; k < n * n; k++) {
        (*resistance)[k] = creal(z[k]);
        (*conductance)[k] = creal(y[k]);
    }
}

/* Chooses the leak, and returns the end conductance that undoes it. The leak stays below the resistive loss,
 * which keeps the whole passive. A leak G also raises the resistance between the ends by R G R / 6, which is
 * taken off. */
static double *add_leak(Sampler *sampler)
{
    Arena *arena = sampler->arena;
    size_t n = sampler->modes->count;
    double *r = nullptr, *g = nullptr, least = INFINITY, most = 0.0;
    dc_constants(sampler, &r, &g);
    const double *wanted = line_dc_shunt(arena, n, r, g);
    for (size_t m = 0; m < n; m++) {
        least = smaller(least, larger(r[m * n + m], LEAST_RESISTANCE));
        most = larger(most, r[m * n + m]);
    }
    double leak = smaller(LEAK / (sampler->piece->fineness * (1.0 + most)), 0.25 * least);
    const double *inverse = dense_inverse(arena, n, r);
    bool lacks_resistance = !inverse || largest_magnitude(inverse, n * n) * LEAST_RESISTANCE > 1.0;
    sampler->added_resistance = dense_product(arena, n, r, r);
    sampler->added_conductance = NEW_ARRAY(arena, double, n *n);
    for (size_t k = 0; k < n * n; k++) {
        bool on_diagonal = k % (n + 1) == 0;
        sampler->added_resistance[k] *= -leak / 6.0;
        sampler->added_resistance[k] += on_diagonal && lacks_resistance ? LEAST_RESISTANCE : 0.0;
        sampler->added_conductance[k] = on_diagonal ? leak : 0.0;
    }
    dc_constants(sampler, &r, &g);
    double *undone = line_dc_shunt(arena, n, r, g);
    if (!wanted || !undone)
        return nullptr;
    for (size_t k = 0; k < n * n; k++)
        undone[k] = wanted[k] - undone[k];
    return dense_product(arena, n, sampler->modes->to_current,
                         dense_product(arena, n, undone, sampler->modes->from_voltage));
}

/* The rate below which Z and Y have their DC values, to a few per cent. Further down the fit only has to
 * settle. */
static double find_lowest_rate(const Sampler *sampler)
{
    Arena *arena = sampler->arena;
    size_t n = sampler->modes->count;
    double complex *r = nullptr, *g = nullptr, *z = nullptr, *y = nullptr;
    modal_constants(sampler, arena, 0.0, &r, &g);
    double rate = 1e10;
    for (bool settled = false; !settled && rate > BOTTOM_RATE;) {
        rate /= 4.0;
        modal_constants(sampler, arena, rate, &z, &y);
        settled = true;
        for (size_t k = 0; k < n * n; k += n + 1)
            settled &= cabs(z[k] - r[k]) < 0.02 * cabs(r[k]) && cabs(y[k] - g[k]) < 0.02 * cabs(g[k]);
    }
    return rate;
}

double line_relaxation(double rate)
{
    return smaller(1.0 + rate / KNEE_RATE, MOST_RELAXED);
}

static void set_weights(const Sampler *sampler, double complex s, const double complex *admittance,
                        const double complex *propagation, double *admittance_weight,
                        double *propagation_weight)
{
    const Modes *modes = sampler->modes;
    size_t n = modes->count;
    double least_admittance = INFINITY, loss = 0.0;
    for (size_t m = 0; m < n; m++) {
        least_admittance = smaller(least_admittance, cabs(admittance[m * n + m]));
        loss += cabs(cexp(-s * modes->delay[m]) - propagation[m * n + m]) / (double)n;
    }
    double emphasis = sampler->piece->fineness * (s == 0.0 ? DC_EMPHASIS : 1.0 / line_relaxation(cabs(s)));
    *admittance_weight = emphasis / (ADMITTANCE_ERROR * least_admittance);
    *propagation_weight = emphasis * (1.0 / (LEAST_ERROR + SHARE_OF_LOSS * loss) + 1.0 / PROPAGATION_ERROR);
}

/* DC, then even steps in the logarithm. Where the poles are to follow a spread of delays, the steps stay
 * short enough to follow its phase, and end after a few turns of it. */
static Numbers sample_rates(Arena *arena, double lowest, double spread, double *highest)
{
    Numbers rates = {};
    double ratio = pow(10.0, 1.0 / SAMPLES_PER_DECADE),
           top = spread > 0.0 ? smaller(TOP_RATE, SPREAD_RADIANS / spread) : TOP_RATE;
    PUSH(arena, &rates, 0.0);
    for (double rate = lowest; rate <= top;) {
        PUSH(arena, &rates, rate);
        rate = spread > 0.0 ? smaller(rate * ratio, rate + RADIANS_PER_SAMPLE / spread) : rate * ratio;
    }
    *highest = spread > 0.0 ? LAST(rates) : TOP_RATE;
    for (int k = 1; spread > 0.0 && k <= SAMPLES_BEYOND; k++)
        PUSH(arena, &rates, *highest * pow(ratio, 0.5 * k));
    return rates;
}

typedef struct {
    const Sampler *sampler;
    const LineSamples *samples;
    double *admittance_weight, *propagation_weight;
    atomic_bool has_failed;
} Survey;

static void take_samples(void *self, size_t first, size_t end)
{
    Survey *survey = self;
    const LineSamples *samples = survey->samples;
    size_t n = survey->sampler->modes->count, count = samples->admittance_sampling.count;
    for (size_t i = first; i < end && !survey->has_failed; i++) {
        Arena scratch = {};
        double complex s = samples->admittance_sampling.s[i], *z = nullptr, *y = nullptr;
        double complex *admittance = NEW_ARRAY(&scratch, double complex, n *n),
                       *propagation = NEW_ARRAY(&scratch, double complex, n *n);
        modal_constants(survey->sampler, &scratch, s, &z, &y);
        if (!line_respond(n, s, z, y, admittance, propagation))
            survey->has_failed = true;
        set_weights(survey->sampler, s, admittance, propagation, &survey->admittance_weight[i],
                    &survey->propagation_weight[i]);
        if (cimag(s) > samples->highest) {
            survey->propagation_weight[i] = PULL;
            memset(propagation, 0, n * n * sizeof *propagation);
        }
        for (size_t k = 0; k < n * n; k++) {
            samples->admittance[k * count + i] = admittance[k];
            samples->propagation[k * count + i] = propagation[k];
        }
        arena_free(&scratch);
    }
}

bool line_sample(Arena *arena, const LinePiece *piece, const Modes *modes, LineSamples *samples)
{
    Sampler sampler = {.arena = arena, .piece = piece, .modes = modes};
    double *end_conductance = add_leak(&sampler);
    double lowest = find_lowest_rate(&sampler);
    double highest = 0.0;
    Numbers rates = sample_rates(arena, lowest, piece->spread, &highest);
    size_t n = modes->count, count = rates.count;
    double complex *s = NEW_ARRAY(arena, double complex, count);
    double *admittance_weight = NEW_ARRAY(arena, double, count),
           *propagation_weight = NEW_ARRAY(arena, double, count);
    *samples = (LineSamples){.admittance_sampling = {count, s, admittance_weight},
                             .propagation_sampling = {count, s, propagation_weight},
                             .admittance = NEW_ARRAY(arena, double complex, n * n * count),
                             .propagation = NEW_ARRAY(arena, double complex, n * n * count),
                             .lowest = lowest,
                             .highest = highest,
                             .end_conductance = end_conductance};
    for (size_t i = 0; i < count; i++)
        s[i] = I * rates.items[i];
    Survey survey = {&sampler, samples, admittance_weight, propagation_weight, !end_conductance};
    parallel_for(count, parallel_piece_size((double)(500 * n * n * n)), take_samples, &survey);
    return !survey.has_failed;
}
