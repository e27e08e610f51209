/* Fits a line's tabulated impedance or admittance with a form that is passive and causal by construction:
 *   F(s) = dc + s * sum over k of X[k] / (1 + s * time_constant[k]),
 * with every X[k] positive semidefinite. That is a network of R and L, or of G and C. */
#pragma once

#include "base/arena.h"

#include <complex.h>

/* Symmetric n x n matrices by rows, of F(j w) = loss + j w storage. */
typedef struct {
    double rate;
    double *loss, *storage;
    double loss_trust, storage_trust; /* weights, up to 1 */
} ImmittanceSample;

typedef struct {
    size_t size, terms;
    double *dc;
    double *time_constant; /* the first is zero */
    double *matrices;      /* [term][row][column] */
} PassiveFit;

/* The samples rise in rate. `dc` is kept exactly, and `usual_storage` gives each conductor's scale. */
PassiveFit passive_fit(Arena *arena, size_t n, const double *dc, const double *usual_storage,
                       const ImmittanceSample *samples, size_t count);

void passive_fit_evaluate(const PassiveFit *fit, double complex s, double complex *matrix);

/* The largest errors of a sample's entries, as shares of the loss and of the whole that it has. */
typedef struct {
    double loss, storage;
} PassiveMiss;

PassiveMiss passive_fit_miss(const PassiveFit *fit, const ImmittanceSample *sample);
