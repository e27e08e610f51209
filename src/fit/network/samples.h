/* S parameters at a list of frequencies: what is fitted. */
#pragma once

#include "base/arena.h"

#include <complex.h>
#include <stdbool.h>

typedef struct {
    size_t ports, count;
    const double *frequency;      /* hertz, rising */
    const double complex *values; /* [frequency][entry], where entry = row * ports + column */
} NetworkSamples;

static inline double samples_top(const NetworkSamples *samples)
{
    return samples->frequency[samples->count - 1];
}

static inline const double complex *samples_matrix(const NetworkSamples *samples, size_t index)
{
    return samples->values + index * samples->ports * samples->ports;
}

static inline NetworkSamples samples_without_dc(const NetworkSamples *samples)
{
    size_t first = samples->frequency[0] == 0.0;
    return (NetworkSamples){samples->ports, samples->count - first, samples->frequency + first,
                            samples_matrix(samples, first)};
}

/* How much each sample matters to a step response, which weighs all octaves alike. The largest above DC is 1.
 */
double *samples_weights(Arena *arena, const NetworkSamples *samples);

/* What the data itself is like. */
typedef struct {
    double largest_gain, largest_gain_at;
    double excess;    /* the weighted RMS of the gain above 1 */
    double asymmetry; /* the largest |Sij - Sji| */
} NetworkSurvey;

NetworkSurvey samples_survey(const NetworkSamples *samples);
