/* A random amount of jitter or noise: a sum of independent terms. It can be drawn from, for a run in the time
 * domain, or laid out as a distribution, for a statistical one. */
#pragma once

#include "base/curve.h"

#include <stdint.h>

typedef enum {
    TERM_UNIFORM,     /* within the amplitude either way */
    TERM_SINE,        /* at a random phase, unless it has a frequency */
    TERM_ALTERNATING, /* plus and minus the amplitude by turns */
    TERM_TABLE,       /* each x with probability y */
} TermKind;

typedef struct {
    TermKind kind;
    double amplitude;
    double cycles_per_bit;
    Curve table; /* in any order */
} Term;

/* A zeroed Spread is always zero. */
typedef struct {
    double offset;
    double variance; /* of the Gaussian terms together */
    ARRAY(Term) terms;
} Spread;

/* Adds `sign` times another spread. */
void spread_add(Arena *arena, Spread *sum, const Spread *other, double sign);

double spread_mean(const Spread *spread);

/* The magnitude that it exceeds with a probability below 1e-18. */
double spread_reach(const Spread *spread);

/* Its value at that bit. `random` is the state of a generator, and may start as anything. */
double spread_draw(const Spread *spread, uint64_t bit, uint64_t *random);

/* Probabilities on a grid: mass[k] is that of k steps, for k from -reach to reach. */
typedef struct {
    double *mass;
    long reach;
} Distribution;

Distribution distribution_create(Arena *arena, long reach);
Distribution distribution_of_spread(Arena *arena, const Spread *spread, double step);

/* Of the sum of two independent amounts. The sum is direct, since an FFT would bury the tails in rounding. */
Distribution distribution_of_sum(Arena *arena, Distribution a, Distribution b);
