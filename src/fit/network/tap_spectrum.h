/* The response of a model's taps at many frequencies, for little more than one transform of each entry. */
#pragma once

#include <complex.h>
#include <stddef.h>

typedef struct {
    size_t entries, count;
    double period;
    const double *weights; /* [entry][count] */
} Taps;

/* response: [frequency][entry], added to. It is within 1e-12 of the sum of the taps' sizes. */
void tap_spectrum_add(const Taps *taps, const double *frequency, size_t count, double complex *response);
