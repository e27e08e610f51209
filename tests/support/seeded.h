/* Repeatable random numbers for property tests. */
#pragma once

#include <math.h>
#include <stdint.h>

/* splitmix64 */
static inline double uniform(uint64_t *state, double low, double high)
{
    uint64_t z = (*state += 0x9E3779B97F4A7C15U);
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return low + (high - low) * ldexp((double)((z ^ z >> 31) >> 11), -53);
}

static inline double log_uniform(uint64_t *state, double low, double high)
{
    return exp(uniform(state, log(low), log(high)));
}
