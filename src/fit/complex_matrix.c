#include "fit/complex_matrix.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

/* A call of BLAS costs about as much as the 64 complex products of this size. */
enum { LARGEST_BY_HAND = 4 };

/* Up to this size, LAPACK's calls cost more than its vector instructions save. */
enum { LARGEST_SOLVED_BY_HAND = 10 };

void complex_product(size_t n, const double complex *a, const double complex *b, double complex *product)
{
    if (n > LARGEST_BY_HAND) {
        const double complex one = 1.0, zero = 0.0;
        int size = (int)n;
        cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, size, size, size, &one, a, size, b, size,
                    &zero, product, size);
        return;
    }
    memset(product, 0, n * n * sizeof *product);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++)
            for (size_t j = 0; j < n; j++)
                product[i * n + j] += a[i * n + k] * b[k * n + j];
}

static double complex *widened(Arena *arena, size_t n, const double *matrix, double factor)
{
    double complex *wide = NEW_ARRAY(arena, double complex, n *n);
    for (size_t k = 0; k < n * n; k++)
        wide[k] = factor * matrix[k];
    return wide;
}

double complex *complex_transform(Arena *arena, size_t n, const double *left, const double complex *middle,
                                  const double *right, double factor)
{
    double complex *half = NEW_ARRAY(arena, double complex, n *n),
                   *whole = NEW_ARRAY(arena, double complex, n *n);
    complex_product(n, middle, widened(arena, n, right, 1.0), half);
    complex_product(n, widened(arena, n, left, factor), half, whole);
    return whole;
}

static void transpose(size_t n, double complex *matrix)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++) {
            double complex kept = matrix[i * n + j];
            matrix[i * n + j] = matrix[j * n + i];
            matrix[j * n + i] = kept;
        }
}

static void subtract_multiple(size_t count, double complex factor, const double complex *restrict row,
                              double complex *restrict from)
{
    for (size_t k = 0; k < count; k++)
        from[k] -= factor * row[k];
}

static void scale_and_swap(size_t count, double complex factor, double complex *scaled, double complex *other)
{
    for (size_t k = 0; k < count; k++) {
        double complex kept = factor * scaled[k];
        scaled[k] = other[k];
        other[k] = kept;
    }
}

/* Gaussian elimination with partial pivoting. */
static bool eliminate(size_t n, double complex *a, double complex *b)
{
    for (size_t k = 0; k < n; k++) {
        size_t best = k;
        for (size_t i = k + 1; i < n; i++)
            best = complex_rough_size(a[i * n + k]) > complex_rough_size(a[best * n + k]) ? i : best;
        if (a[best * n + k] == 0.0)
            return false;
        double complex reciprocal = 1.0 / a[best * n + k];
        scale_and_swap(n - k, reciprocal, a + best * n + k, a + k * n + k);
        scale_and_swap(n, reciprocal, b + best * n, b + k * n);
        for (size_t i = k + 1; i < n; i++) {
            subtract_multiple(n - k - 1, a[i * n + k], a + k * n + k + 1, a + i * n + k + 1);
            subtract_multiple(n, a[i * n + k], b + k * n, b + i * n);
        }
    }
    for (size_t k = n; k-- > 0;)
        for (size_t i = 0; i < k; i++)
            subtract_multiple(n, a[i * n + k], b + k * n, b + i * n);
    return true;
}

/* By rows, LAPACK sees the transposes, and solves with the transpose of its factors; b is turned for it and
 * back. */
bool complex_solve(size_t n, double complex *a, double complex *b)
{
    if (n <= LARGEST_SOLVED_BY_HAND)
        return eliminate(n, a, b);
    Arena scratch = {};
    int size = (int)n, *pivots = NEW_ARRAY(&scratch, int, n);
    bool ok = LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, size, size, a, size, pivots) == 0;
    transpose(n, b);
    ok = ok && LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'T', size, size, a, size, pivots, b, size) == 0;
    transpose(n, b);
    arena_free(&scratch);
    return ok;
}
