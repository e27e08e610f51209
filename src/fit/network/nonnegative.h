/* The quadratic programme behind a least-distance problem with linear constraints. */
#pragma once

#include <stddef.h>

/* Minimises x' G x / 2 - b' x over x >= 0. G is n x n with rows `stride` apart, positive semidefinite, and
 * has ones on its diagonal. x holds a starting point that is not negative. */
void nonnegative_minimise(size_t n, const double *gram, size_t stride, const double *b, double *x);
