#include "fit/network/samples.h"

#include "base/maths.h"
#include "fit/network/gain.h"

#include <string.h>

static const double LEAST_WEIGHT = 0.1, DC_WEIGHT = 3.0;

double *samples_weights(Arena *arena, const NetworkSamples *samples)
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

NetworkSurvey samples_survey(const NetworkSamples *samples)
{
    Arena scratch = {0};
    size_t n = samples->ports;
    Gains gains = gains_create(&scratch, n);
    const double *weight = samples_weights(&scratch, samples);
    NetworkSurvey survey = {0};
    double total_weight = 0.0;
    for (size_t k = 0; k < samples->count; k++) {
        memcpy(gains.matrix, samples_matrix(samples, k), n * n * sizeof *gains.matrix);
        double gain = gains_largest(&gains, smaller(1.0, survey.largest_gain));
        if (gain > survey.largest_gain) {
            survey.largest_gain = gain;
            survey.largest_gain_at = samples->frequency[k];
        }
        survey.excess += pow(weight[k] * larger(0.0, gain - 1.0), 2.0);
        total_weight += weight[k] * weight[k];
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < i; j++)
                survey.asymmetry =
                    larger(survey.asymmetry, cabs(gains.matrix[i * n + j] - gains.matrix[j * n + i]));
    }
    survey.excess = sqrt(survey.excess / total_weight);
    arena_free(&scratch);
    return survey;
}
