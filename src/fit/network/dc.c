#include "fit/network/dc.h"

#include "base/maths.h"
#include "fit/network/gain.h"
#include "fit/network/grid.h"

#include <string.h>

/* A DC sample may be this far from real, and this far from where the other samples lead. */
static const double MOST_IMAGINARY = 0.03, MOST_MISMATCH = 0.05;

/* The estimate judges a sample only if the data starts within this many of its own steps of DC. */
static const double JUDGED_GAP = 4.0;

/* As shares of the lowest frequency. */
static const double SLOWEST_POLE = 0.3, SLOWEST_UNSETTLED_POLE = 1e-4, BLOCKING_CORNER = 1e-3;

/* Above a pole, and nowhere else, an imaginary part falls as 1 / f. */
static bool is_unsettled(const NetworkSamples *samples)
{
    enum { COMPARED = 4 };
    const double *frequency = samples->frequency;
    for (size_t entry = 0; samples->count >= COMPARED && entry < samples->ports * samples->ports; entry++) {
        bool falls = fabs(cimag(samples->values[entry])) > 1e-3;
        for (size_t k = 1; k < COMPARED && falls; k++) {
            double ratio =
                cimag(samples_matrix(samples, k)[entry]) / cimag(samples_matrix(samples, k - 1)[entry]);
            double slope = ratio > 0.0 ? log(ratio) / log(frequency[k] / frequency[k - 1]) : 0.0;
            falls = slope > -1.1 && slope < -0.7;
        }
        if (falls)
            return true;
    }
    return false;
}

static double complex *estimate_dc(Arena *arena, const NetworkSamples *samples)
{
    Arena scratch = {0};
    Gains gains = gains_create(arena, samples->ports);
    Grid grid = samples->count >= GRID_LEAST_SAMPLES ? grid_from_samples(&scratch, samples, 0.0) : (Grid){0};
    for (size_t entry = 0; entry < samples->ports * samples->ports; entry++)
        gains.matrix[entry] = creal(grid.values ? grid.values[entry * grid.bins] : samples->values[entry]);
    arena_free(&scratch);
    return gains.matrix;
}

/* Whether the sample is passive, and differs from the estimate only in that some ports are open. */
static bool looks_blocked(Arena *arena, const NetworkSamples *samples, const double complex *estimate)
{
    size_t n = samples->ports;
    Gains gains = gains_create(arena, n);
    memcpy(gains.matrix, samples->values, n * n * sizeof *gains.matrix);
    for (size_t k = 0; k < n * n; k++)
        if (cabs(gains.matrix[k] - estimate[k]) > MOST_MISMATCH &&
            larger(creal(gains.matrix[k / n * (n + 1)]), creal(gains.matrix[k % n * (n + 1)])) < 0.9)
            return false;
    return gains_largest(&gains, 1.0) < 1.0 + MOST_MISMATCH;
}

static DcKind judge_sample(Arena *arena, const NetworkSamples *samples, bool can_compare, DcVerdict *verdict)
{
    double imaginary = 0.0;
    for (size_t entry = 0; entry < samples->ports * samples->ports; entry++) {
        imaginary = larger(imaginary, fabs(cimag(samples->values[entry])));
        verdict->mismatch =
            larger(verdict->mismatch, cabs(samples->values[entry] - verdict->estimate[entry]));
    }
    if (imaginary > MOST_IMAGINARY)
        return DC_REPLACED;
    if (!can_compare || verdict->mismatch <= MOST_MISMATCH)
        return DC_GIVEN;
    return looks_blocked(arena, samples, verdict->estimate) ? DC_BLOCKED : DC_REPLACED;
}

static NetworkSamples with_real_dc(Arena *arena, const NetworkSamples *samples)
{
    size_t entries = samples->ports * samples->ports;
    double complex *values = arena_copy(arena, samples->values, samples->count * entries, sizeof *values);
    for (size_t entry = 0; entry < entries; entry++)
        values[entry] = creal(values[entry]);
    return (NetworkSamples){samples->ports, samples->count, samples->frequency, values};
}

/* Adds samples around the corner, which pass from the DC sample to the estimate as one pole would. */
static NetworkSamples with_blocking(Arena *arena, const NetworkSamples *samples,
                                    const double complex *estimate, double corner)
{
    enum { ADDED = 12, BELOW_CORNER = 6 };
    size_t entries = samples->ports * samples->ports, count = samples->count + ADDED;
    double *frequency = NEW_ARRAY(arena, double, count);
    double complex *values = NEW_ARRAY(arena, double complex, count *entries);
    memcpy(frequency + ADDED, samples->frequency, samples->count * sizeof *frequency);
    memcpy(values + ADDED * entries, samples->values, samples->count * entries * sizeof *values);
    for (size_t k = 0; k <= ADDED; k++) {
        frequency[k] = k == 0 ? 0.0 : corner * pow(1.5, (double)k - BELOW_CORNER);
        for (size_t entry = 0; entry < entries; entry++) {
            double complex passed = estimate[entry] + I * cimag(samples_matrix(samples, 1)[entry]) *
                                                          frequency[k] / samples->frequency[1];
            values[k * entries + entry] =
                passed + (creal(samples->values[entry]) - passed) / (1.0 + I * frequency[k] / corner);
        }
    }
    return (NetworkSamples){samples->ports, count, frequency, values};
}

DcVerdict dc_judge(Arena *arena, const NetworkSamples *samples)
{
    NetworkSamples rest = samples_without_dc(samples);
    if (rest.count == 0)
        return (DcVerdict){DC_GIVEN, with_real_dc(arena, samples)};
    double lowest = rest.frequency[0];
    bool unsettled = is_unsettled(&rest);
    DcVerdict verdict = {unsettled ? DC_UNSETTLED : DC_EXTRAPOLATED, rest, estimate_dc(arena, &rest),
                         .slowest = lowest * (unsettled ? SLOWEST_UNSETTLED_POLE : SLOWEST_POLE),
                         .blocking_corner = lowest * BLOCKING_CORNER};
    if (rest.count == samples->count)
        return verdict;
    bool can_compare =
        !unsettled && rest.count >= GRID_LEAST_SAMPLES &&
        (lowest <= JUDGED_GAP * (rest.frequency[1] - lowest) || lowest < 1e-4 * samples_top(&rest));
    verdict.kind = judge_sample(arena, samples, can_compare, &verdict);
    if (verdict.kind == DC_GIVEN)
        verdict.trusted = with_real_dc(arena, samples);
    if (verdict.kind == DC_BLOCKED) {
        verdict.trusted = with_blocking(arena, samples, verdict.estimate, verdict.blocking_corner);
        verdict.slowest = SLOWEST_POLE * verdict.blocking_corner;
    }
    return verdict;
}
