#include "fit/network/dc.h"

#include "base/maths.h"
#include "fit/gain.h"
#include "fit/network/grid.h"
#include "fit/network/leakage.h"
#include "fit/network/low_band.h"
#include "fit/network/regrid.h"
#include "fit/network/slow_pole.h"

#include <string.h>

/* A DC sample may be this far from real, and this far from where the other samples lead. */
constexpr double MOST_IMAGINARY = 0.03;
constexpr double MOST_MISMATCH = 0.05;

/* The others judge a sample only if they start within this many of their own steps of DC. */
constexpr double JUDGED_GAP = 4.0;

/* A first sample below this share of the second is alone in showing what happens near DC. */
constexpr double LONE_SAMPLE = 0.05;

/* As shares of the lowest frequency. */
constexpr double SLOWEST_POLE = 0.3;
constexpr double SLOWEST_UNSETTLED_POLE = 1e-4;
constexpr double GUESSED_CORNER = 1e-4;
constexpr double HIGHEST_CORNER = 0.02;

/* A low band this certain is believed before the trend of the whole band. */
constexpr double FAIRLY_CERTAIN = 0.01;

/* Its samples are fitted too if it is this certain, or follows data that has next to no noise: its
 * uncertainty is then that of the fit without the lowest octave, and several times its own. */
constexpr double CERTAIN = 2e-3;
constexpr double CLEAN = 1e-4;

/* Samples that are made up stop where they are this near to DC: a twentieth of the error that is aimed at. */
constexpr double SETTLED = 2e-5;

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

static bool can_judge(const NetworkSamples *samples)
{
    const double *frequency = samples->frequency;
    return samples->count >= GRID_LEAST_SAMPLES && !is_unsettled(samples) &&
           (frequency[0] <= JUDGED_GAP * (frequency[1] - frequency[0]) ||
            frequency[0] < 1e-4 * samples_top(samples));
}

/* Where samples lead below their band: in a straight line from DC to the next bin of their grid. */
typedef struct {
    size_t entries;
    double step;
    double complex *at_dc, *at_step;
} Trend;

static Trend find_trend(Arena *arena, const NetworkSamples *samples)
{
    Arena scratch = {};
    size_t entries = samples->ports * samples->ports;
    Grid grid = samples->count >= GRID_LEAST_SAMPLES ? grid_from_samples(&scratch, samples, 0.0) : (Grid){};
    Trend trend = {entries, grid.values ? grid.step : samples->frequency[0],
                   NEW_ARRAY(arena, double complex, entries), NEW_ARRAY(arena, double complex, entries)};
    for (size_t entry = 0; entry < entries; entry++) {
        trend.at_step[entry] = grid.values ? grid.values[entry * grid.bins + 1] : samples->values[entry];
        trend.at_dc[entry] = grid.values ? grid.values[entry * grid.bins] : creal(samples->values[entry]);
    }
    arena_free(&scratch);
    return trend;
}

/* What passes at DC is delayed, so it turns clockwise. */
static double complex trend_at(const Trend *trend, size_t entry, double frequency)
{
    double complex at_dc = trend->at_dc[entry], at_step = trend->at_step[entry];
    double along = frequency / trend->step, turn = carg(at_step * at_dc);
    if (cabs(at_dc) < 0.3)
        return at_dc + along * (at_step - at_dc);
    return at_dc * pow(cabs(at_step / at_dc), along) *
           cexp(I * along * (turn > 0.5 ? turn - 2.0 * M_PI : turn));
}

static double first_mismatch(const NetworkSamples *samples, const Trend *trend)
{
    double mismatch = 0.0;
    for (size_t entry = 0; entry < trend->entries; entry++)
        mismatch =
            larger(mismatch, cabs(samples->values[entry] - trend_at(trend, entry, samples->frequency[0])));
    return mismatch;
}

/* A capacitor divides what passes by 1 - j corner / f. Returns the corner if the first sample shows one; else
 * 0. */
static double measure_corner(const NetworkSamples *samples, const Trend *trend)
{
    double frequency = samples->frequency[0], corner = 0.0;
    for (size_t entry = 0; entry < trend->entries; entry++) {
        double complex divisor = trend_at(trend, entry, frequency) / samples->values[entry];
        if (cabs(trend->at_dc[entry]) > 0.3 && fabs(creal(divisor) - 1.0) < 0.2 * -cimag(divisor))
            corner = larger(corner, -cimag(divisor) * frequency);
    }
    return corner < HIGHEST_CORNER * samples->frequency[1] ? corner : 0.0;
}

/* The DC matrix from which one pole at `corner` leads to the first sample, or that sample itself if the
 * corner is 0. nullptr unless it is passive, and differs from the trend only in that some ports are open. */
static const double complex *blocked_dc(Arena *arena, const NetworkSamples *samples, const Trend *trend,
                                        double corner)
{
    size_t n = samples->ports;
    double frequency = samples->frequency[0];
    Gains gains = gains_create(arena, n);
    for (size_t k = 0; k < n * n; k++) {
        double complex change = samples->values[k] - trend_at(trend, k, frequency);
        gains.matrix[k] = creal(corner > 0.0 ? trend->at_dc[k] + change * (1.0 + I * frequency / corner)
                                             : samples->values[k]);
    }
    for (size_t k = 0; k < n * n; k++)
        if (cabs(gains.matrix[k] - trend->at_dc[k]) > MOST_MISMATCH &&
            larger(creal(gains.matrix[k / n * (n + 1)]), creal(gains.matrix[k % n * (n + 1)])) < 0.9)
            return nullptr;
    return gains_clip(&gains, 1.0) < 1.0 + MOST_MISMATCH ? gains.matrix : nullptr;
}

/* Puts samples before `rest` that pass from `dc` to the trend as one pole at `corner` would. */
static NetworkSamples with_blocking(Arena *arena, const NetworkSamples *rest, const Trend *trend,
                                    const double complex *dc, double corner)
{
    enum { ADDED = 14, BELOW_CORNER = 7 };
    size_t entries = trend->entries;
    double *frequency = NEW_ARRAY(arena, double, ADDED);
    double complex *values = NEW_ARRAY(arena, double complex, ADDED *entries);
    Gains gains = gains_create(arena, rest->ports);
    for (size_t k = 0; k < ADDED; k++) {
        frequency[k] = k == 0 ? 0.0 : corner * pow(1.5, (double)k - BELOW_CORNER);
        double complex blocked = 1.0 / (1.0 + I * frequency[k] / corner);
        for (size_t entry = 0; entry < entries; entry++)
            gains.matrix[entry] =
                (1.0 - blocked) * trend_at(trend, entry, frequency[k]) + blocked * dc[entry];
        gains_clip(&gains, 1.0);
        memcpy(values + k * entries, gains.matrix, entries * sizeof *values);
    }
    return samples_joined(arena, &(NetworkSamples){rest->ports, ADDED, frequency, values}, rest);
}

static bool is_certain(const LowBand *band)
{
    return band->uncertainty < (band->noise < CLEAN ? FAIRLY_CERTAIN : CERTAIN);
}

/* The last band that was extended to a given DC. One that bears out a DC sample is wanted again for the fit.
 */
typedef struct {
    const double complex *above, *dc;
    LowBand band;
} KnownBand;

typedef struct {
    Arena *arena;
    const double *ohms;
    double most_gain;
    KnownBand *known;
} Judge;

static double complex *real_and_passive(const Judge *judge, size_t ports, const double complex *matrix)
{
    Gains gains = gains_create(judge->arena, ports);
    for (size_t k = 0; k < ports * ports; k++)
        gains.matrix[k] = creal(matrix[k]);
    gains_clip(&gains, judge->most_gain);
    for (size_t k = 0; k < ports * ports; k++)
        gains.matrix[k] = creal(gains.matrix[k]);
    return gains.matrix;
}

/* DC and the low band's samples that differ from it, made passive. */
static NetworkSamples samples_that_move(const Judge *judge, const NetworkSamples *below)
{
    size_t entries = below->ports * below->ports, count = 0;
    double *frequency = NEW_ARRAY(judge->arena, double, below->count);
    double complex *values = NEW_ARRAY(judge->arena, double complex, below->count *entries);
    Gains gains = gains_create(judge->arena, below->ports);
    for (size_t k = 0; k < below->count; k++) {
        bool is_kept = k == 0 || count > 1;
        for (size_t entry = 0; entry < entries; entry++) {
            gains.matrix[entry] = samples_matrix(below, k)[entry];
            is_kept |= cabs(gains.matrix[entry] - below->values[entry]) > SETTLED;
        }
        gains_clip(&gains, k == 0 ? INFINITY : larger(judge->most_gain, 1.0));
        memcpy(values + count * entries, gains.matrix, entries * sizeof *values);
        frequency[count] = below->frequency[k];
        count += is_kept;
    }
    return (NetworkSamples){below->ports, count, frequency, values};
}

static LowBand band_ending_in(const Judge *judge, const NetworkSamples *above, const double complex *dc)
{
    KnownBand *known = judge->known;
    bool is_known = known->above == above->values;
    for (size_t entry = 0; is_known && entry < above->ports * above->ports; entry++)
        is_known = known->dc[entry] == dc[entry];
    if (!is_known)
        *known = (KnownBand){above->values, dc, low_band_extend(judge->arena, above, dc)};
    return known->band;
}

/* Puts DC before the samples above it, and fills the gap between where they show it. A slow pole in the gap
 * is part of what any model must have, and is trusted too. */
static DcVerdict ending_in(const Judge *judge, DcKind kind, const NetworkSamples *above,
                           const double complex *estimate)
{
    static const double zero = 0.0;
    const double complex *dc = real_and_passive(judge, above->ports, estimate);
    DcVerdict verdict = {.kind = kind, .doubtful_ohms = INFINITY};
    verdict.refined = verdict.trusted =
        samples_joined(judge->arena, &(NetworkSamples){above->ports, 1, &zero, dc}, above);
    if (above->count == 0)
        return verdict;
    LowBand band = band_ending_in(judge, above, dc);
    verdict.noise = band.noise;
    verdict.slowest = above->frequency[0] * (is_unsettled(above) ? SLOWEST_UNSETTLED_POLE : SLOWEST_POLE);
    if (is_certain(&band)) {
        NetworkSamples below = samples_that_move(judge, &band.below);
        verdict.refined = samples_joined(judge->arena, &below, above);
        verdict.trusted = is_unsettled(above) ? verdict.refined : verdict.trusted;
    }
    return verdict;
}

/* For samples that were made up around a pole at `corner`. */
static DcVerdict through_corner(const Judge *judge, DcKind kind, const NetworkSamples *samples, double corner,
                                double lowest)
{
    NetworkSamples above = samples_without_dc(samples);
    DcVerdict verdict = ending_in(judge, kind, &above, samples->values);
    verdict.refined = verdict.trusted;
    verdict.noise = INFINITY;
    verdict.slowest = SLOWEST_POLE * smaller(corner, lowest);
    verdict.blocking_corner = corner;
    return verdict;
}

static double largest_difference(const double complex *a, const double complex *b, size_t count)
{
    double largest = 0.0;
    for (size_t k = 0; k < count; k++)
        largest = larger(largest, cabs(a[k] - b[k]));
    return largest;
}

/* For samples with no DC. A capacitor's corner may lie so far down that only its being one places it. */
static DcVerdict extrapolate(const Judge *judge, const NetworkSamples *samples, const LowBand *band)
{
    size_t entries = samples->ports * samples->ports;
    double lowest = samples->frequency[0], uncertainty = band->uncertainty;
    SlowPole pole = slow_pole_find(judge->arena, samples);
    double complex *dc = nullptr;
    if (uncertainty < FAIRLY_CERTAIN)
        dc = real_and_passive(judge, samples->ports, band->below.values);
    bool sees_the_pole =
        dc && pole.corner > 0.0 && largest_difference(dc, pole.completed.values, entries) < MOST_MISMATCH;
    if (pole.corner > 0.0 && !(sees_the_pole && uncertainty < CERTAIN) && (pole.corner < lowest || !dc)) {
        double complex *own = (double complex *)pole.completed.values;
        double doubtful_ohms = leakage_settle(samples, judge->ohms, FAIRLY_CERTAIN, own);
        DcVerdict verdict = through_corner(judge, DC_COMPLETED, &pole.completed, pole.corner, lowest);
        /* A pole below the data accounts for what would pass for a leak. */
        verdict.doubtful_ohms = pole.corner > lowest ? doubtful_ohms : INFINITY;
        return verdict;
    }
    if (!dc || (!is_certain(band) && can_judge(samples))) {
        Trend trend = find_trend(judge->arena, samples);
        dc = real_and_passive(judge, samples->ports, trend.at_dc);
        uncertainty = can_judge(samples) ? smaller(uncertainty, FAIRLY_CERTAIN) : uncertainty;
    }
    double doubtful_ohms = leakage_settle(samples, judge->ohms, uncertainty, dc);
    DcVerdict verdict = ending_in(judge, DC_EXTRAPOLATED, samples, dc);
    verdict.uncertainty = uncertainty;
    verdict.doubtful_ohms = doubtful_ohms;
    return verdict;
}

/* A made-up DC sample is often a copy of the next, and that one no better. */
static DcVerdict replace_first(const Judge *judge, const NetworkSamples *samples)
{
    NetworkSamples rest = samples_without_first(samples), later = samples_without_first(&rest);
    if (can_judge(&later) &&
        memcmp(samples->values, rest.values, rest.ports * rest.ports * sizeof *rest.values) == 0) {
        Trend later_trend = find_trend(judge->arena, &later);
        rest = first_mismatch(&rest, &later_trend) > MOST_MISMATCH ? later : rest;
    }
    LowBand band = low_band_extend(judge->arena, &rest, nullptr);
    DcVerdict verdict = extrapolate(judge, &rest, &band);
    verdict.kind = DC_REPLACED;
    return verdict;
}

/* For a first sample that is unlike the trend of the rest. */
static DcVerdict explain_first(const Judge *judge, const NetworkSamples *samples, const Trend *trend)
{
    NetworkSamples rest = samples_without_first(samples);
    double corner = measure_corner(samples, trend);
    const double complex *dc = blocked_dc(judge->arena, samples, trend, corner);
    if (!dc)
        return replace_first(judge, samples);
    corner = corner > 0.0 ? corner : GUESSED_CORNER * rest.frequency[0];
    NetworkSamples blocked = with_blocking(judge->arena, &rest, trend, dc, corner);
    return through_corner(judge, DC_BLOCKED, &blocked, corner, corner);
}

/* The skin effect of a long line sets in between DC and the next sample, and can make up all the loss there.
 */
static bool is_within_loss(Arena *arena, const NetworkSamples *samples, double mismatch)
{
    size_t bytes = samples->ports * samples->ports * sizeof *samples->values;
    Gains gains = gains_create(arena, samples->ports);
    memcpy(gains.matrix, samples_matrix(samples, 1), bytes);
    double next_gain = gains_largest(&gains, 0.0);
    memcpy(gains.matrix, samples->values, bytes);
    double gain = gains_largest(&gains, 0.0);
    return gain > next_gain && gain < 1.0 + MOST_IMAGINARY && mismatch < MOST_MISMATCH + gain - next_gain;
}

/* Whether the samples just above DC lead to it, as the trend of the whole band may be too coarse to show. */
static bool is_borne_out(const Judge *judge, const NetworkSamples *samples)
{
    NetworkSamples rest = samples_without_first(samples);
    return samples->frequency[0] == 0.0 &&
           band_ending_in(judge, &rest, samples->values).uncertainty < FAIRLY_CERTAIN;
}

/* A first sample at or near DC is doubted only where the others can judge it. */
static bool doubt_first(const Judge *judge, const NetworkSamples *samples, DcVerdict *verdict)
{
    const double *frequency = samples->frequency;
    NetworkSamples rest = samples_without_first(samples);
    double imaginary = 0.0;
    for (size_t entry = 0; frequency[0] == 0.0 && entry < samples->ports * samples->ports; entry++)
        imaginary = larger(imaginary, fabs(cimag(samples->values[entry])));
    bool is_judged = rest.count > 0 && frequency[0] < LONE_SAMPLE * frequency[1] && can_judge(&rest);
    if (rest.count == 0 || (imaginary <= MOST_IMAGINARY && (!is_judged || is_borne_out(judge, samples))))
        return false;
    Trend trend = find_trend(judge->arena, &rest);
    double mismatch = first_mismatch(samples, &trend);
    if (imaginary > MOST_IMAGINARY)
        *verdict = replace_first(judge, samples);
    else if (mismatch > MOST_MISMATCH && !is_within_loss(judge->arena, samples, mismatch))
        *verdict = explain_first(judge, samples, &trend);
    else
        return false;
    verdict->mismatch = mismatch;
    return true;
}

DcVerdict dc_judge(Arena *arena, const NetworkSamples *samples, const double *ohms, bool keeps_gain)
{
    Judge judge = {arena, ohms, keeps_gain ? INFINITY : PASSIVE_GAIN, &(KnownBand){}};
    DcVerdict verdict;
    if (doubt_first(&judge, samples, &verdict))
        return verdict;
    NetworkSamples above = samples_without_dc(samples);
    if (above.count < samples->count)
        return ending_in(&judge, DC_GIVEN, &above, samples->values);
    LowBand band = low_band_extend(arena, samples, nullptr);
    return extrapolate(&judge, samples, &band);
}
