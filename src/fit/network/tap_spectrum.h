/* The response of a model's taps at many frequencies, for little more than one transform of each entry. */
#pragma once

#include "fit/network/model.h"

/* response: [frequency][entry], added to. It is within 1e-12 of the sum of the taps' sizes. */
void tap_spectrum_add(const NetworkModel *model, const double *frequency, size_t count,
                      double complex *response);
