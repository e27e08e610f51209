/* Eigenvalues and eigenvectors of small complex matrices, for which LAPACK's calls cost several times its
 * arithmetic. */
#pragma once

#include "base/arena.h"

#include <complex.h>

/* A matrix as vectors * diag(values) * inverse. Matrices are by rows. */
typedef struct {
    double complex *values, *vectors, *inverse;
} Spectrum;

/* matrix: [n][n], destroyed. Returns false if it is not finite, or the iteration does not converge. */
bool spectrum_find(Arena *arena, size_t n, double complex *matrix, Spectrum *spectrum);
