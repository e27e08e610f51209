#include "fit/network/samples.h"

#include "base/maths.h"
#include "fit/network/gain.h"

#include <string.h>

static const double LEAST_WEIGHT = 0.1, DC_WEIGHT = 3.0;

/* A supply network of milliohms, measured against 50 ohms, differs from S = -1 only in the fifth digit. Its
 * errors are weighed against that difference, if most samples are this near a short. */
static const double NEAR_SHORT = 0.1, NEAREST_SHORT = 1e-4;

static double distance_from_short(const NetworkSamples *samples, size_t index)
{
    double distance = 0.0;
    for (size_t entry = 0; entry < samples->ports * samples->ports && distance < 1.0; entry++)
        distance = larger(distance,
                          cabs(samples_matrix(samples, index)[entry] + (entry % (samples->ports + 1) == 0)));
    return clamp(distance, NEAREST_SHORT, 1.0);
}

static double *octave_weights(Arena *arena, const NetworkSamples *samples)
{
    const double *frequency = samples->frequency;
    double *weight = NEW_ARRAY(arena, double, samples->count);
    for (size_t k = 0; k < samples->count; k++)
        if (frequency[k] > 0.0)
            weight[k] = k + 1 < samples->count ? sqrt(1.0 - frequency[k] / frequency[k + 1])
                        : k > 0                ? sqrt(1.0 - frequency[k - 1] / frequency[k])
                                               : 1.0;
    double largest = largest_magnitude(weight, samples->count);
    for (size_t k = 0; k < samples->count; k++)
        weight[k] = frequency[k] == 0.0 ? DC_WEIGHT : larger(LEAST_WEIGHT, weight[k] / largest);
    return weight;
}

SampleWeights samples_weights(Arena *arena, const NetworkSamples *samples)
{
    SampleWeights weights = {octave_weights(arena, samples)};
    double *distance = NEW_ARRAY(arena, double, samples->count), nearest = 1.0, plain_total = 0.0;
    size_t shorted = 0;
    for (size_t k = 0; k < samples->count; k++) {
        distance[k] = distance_from_short(samples, k);
        nearest = smaller(nearest, distance[k]);
        shorted += distance[k] < NEAR_SHORT;
    }
    bool is_short = 2 * shorted > samples->count;
    for (size_t k = 0; k < samples->count; k++) {
        plain_total += weights.weight[k] * weights.weight[k];
        weights.weight[k] *= is_short ? nearest / distance[k] : 1.0;
        weights.total += weights.weight[k] * weights.weight[k];
    }
    weights.precision = is_short ? nearest * sqrt(plain_total / weights.total) : 1.0;
    return weights;
}

NetworkSurvey samples_survey(const NetworkSamples *samples)
{
    Arena scratch = {0};
    size_t n = samples->ports;
    Gains gains = gains_create(&scratch, n);
    SampleWeights weights = samples_weights(&scratch, samples);
    NetworkSurvey survey = {0};
    for (size_t k = 0; k < samples->count; k++) {
        memcpy(gains.matrix, samples_matrix(samples, k), n * n * sizeof *gains.matrix);
        double gain = gains_largest(&gains, smaller(1.0, survey.largest_gain));
        if (gain > survey.largest_gain) {
            survey.largest_gain = gain;
            survey.largest_gain_at = samples->frequency[k];
        }
        survey.excess += pow(weights.weight[k] * larger(0.0, gain - 1.0), 2.0);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < i; j++)
                survey.asymmetry =
                    larger(survey.asymmetry, cabs(gains.matrix[i * n + j] - gains.matrix[j * n + i]));
    }
    survey.excess = sqrt(survey.excess / weights.total) / weights.precision;
    arena_free(&scratch);
    return survey;
}
