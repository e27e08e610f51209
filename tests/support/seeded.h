/* Repeatable random numbers for property tests. */
#pragma once

#include "base/random.h"

#include <math.h>

static inline double uniform(uint64_t *state, double low, double high)
{
    return low + (high - low) * random_next(state);
}

static inline double log_uniform(uint64_t *state, double low, double high)
{
    return exp(uniform(state, log(low), log(high)));
}
