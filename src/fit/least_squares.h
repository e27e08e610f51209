/* Weighted least squares with real coefficients on complex samples. */
#pragma once

#include "fit/rational.h"

/* Where functions are sampled, and 1 / the error allowed at each sample. */
typedef struct {
    size_t count;
    const double complex *s;
    const double *weight;
} Sampling;

/* The poles' basis functions and then the constant 1, at each sample: [function][sample]. */
double complex *sample_basis(Arena *arena, const Sampling *sampling, const Poles *poles);

/* Writes the weighted real parts of `values`, then their imaginary parts, as 2 * count reals. */
void weighted_column(const Sampling *sampling, const double complex *values, double *column);

/* Householder's QR, in place, of a matrix whose columns are `stride` apart. reflectors: [columns], out. */
void factor_qr(size_t rows, size_t columns, double *matrix, size_t stride, double *reflectors);

/* A basis, factored once for any number of functions to fit. */
typedef struct {
    const Sampling *sampling;
    const double complex *basis;
    size_t rows, columns;
    double *factors, *reflectors, *work;
} LeastSquares;

/* A coefficient of size 1 costs as much as an error of `ridge` times the allowance at one sample. */
LeastSquares least_squares_create(Arena *arena, const Sampling *sampling, const double complex *basis,
                                  size_t columns, double ridge);

/* Finds the coefficients of each function, and its largest weighted error, which is infinite on failure.
 * coefficients: [function][coefficient], out. errors: [function], out. */
void least_squares_fit(const LeastSquares *system, const double complex *const *functions,
                       size_t function_count, double *coefficients, double *errors);

/* Finds the coefficients alone, of one function. */
void least_squares_solve(const LeastSquares *system, const double complex *values, double *coefficients);

/* The same for many functions. values: [sample][function]. Returns [function][coefficient]. */
double *least_squares_solve_all(Arena *arena, const LeastSquares *system, const double complex *values,
                                size_t functions);

/* The sum of the squared weighted errors that the best coefficients leave. */
double least_squares_residual(const LeastSquares *system, const double complex *values);

/* Multiplies `count` columns, of system->rows each, by the transposed orthogonal factor. */
void least_squares_project(const LeastSquares *system, double *columns, size_t count);
