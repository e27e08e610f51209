/* Square complex matrices, stored by rows. */
#pragma once

#include "base/arena.h"

#include <complex.h>
#include <math.h>

/* product = a b. All are [n][n], and `product` is neither of the others. */
void complex_product(size_t n, const double complex *a, const double complex *b, double complex *product);

/* factor * left * middle * right, where `left` and `right` are real. */
double complex *complex_transform(Arena *arena, size_t n, const double *left, const double complex *middle,
                                  const double *right, double factor);

/* Replaces b with a^-1 b, and destroys a. Both are [n][n]. Returns false if a is singular. */
bool complex_solve(size_t n, double complex *a, double complex *b);

/* As cabs(), but many times faster, for numbers that cannot overflow when squared. */
static inline double complex_size(double complex z)
{
    return sqrt(creal(z) * creal(z) + cimag(z) * cimag(z));
}

/* From 1 to 1.5 times that, and faster still. */
static inline double complex_rough_size(double complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}
