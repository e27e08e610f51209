/* Repeatable random numbers, by SplitMix64. */
#pragma once

#include <stdint.h>

#define RANDOM_STRIDE UINT64_C(0x9E3779B97F4A7C15)

/* The number that follows a state. The next state is RANDOM_STRIDE further on. */
static inline uint64_t random_mix(uint64_t state)
{
    uint64_t z = state + RANDOM_STRIDE;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

/* Strictly between 0 and 1. */
static inline double random_share(uint64_t bits)
{
    return ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

static inline double random_next(uint64_t *state)
{
    double share = random_share(random_mix(*state));
    *state += RANDOM_STRIDE;
    return share;
}
