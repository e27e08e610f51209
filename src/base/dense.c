/* Methods are as in Golub and Van Loan, Matrix Computations. Small matrices take plain loops, and large ones
 * BLAS and LAPACK. */
#include "base/dense.h"

#include "base/maths.h"

#include <assert.h>
#include <cblas.h>
#include <lapacke.h>
#include <limits.h>

/* The sizes from which OpenBLAS 0.3.21 is quicker than the loops, on an AMD EPYC with AVX2. At 256 it is
 * three to six times as quick. */
enum { BLAS_PRODUCT_FROM = 8, LAPACK_INVERSE_FROM = 24, LAPACK_CHOLESKY_FROM = 20 };

static int blas_size(size_t n)
{
    assert(n <= INT_MAX);
    return (int)n;
}

double *dense_identity(Arena *arena, size_t n)
{
    double *identity = NEW_ARRAY(arena, double, n *n);
    for (size_t k = 0; k < n; k++)
        identity[k * n + k] = 1.0;
    return identity;
}

static void add_multiple(double *restrict to, const double *restrict from, double factor, size_t count)
{
    for (size_t k = 0; k < count; k++)
        to[k] += factor * from[k];
}

double *dense_product(Arena *arena, size_t n, const double *a, const double *b)
{
    double *product = NEW_ARRAY(arena, double, n *n);
    if (n >= BLAS_PRODUCT_FROM) {
        int size = blas_size(n);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, size, size, size, 1.0, a, size, b, size, 0.0,
                    product, size);
        return product;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++)
            add_multiple(product + i * n, b + k * n, a[i * n + k], n);
    return product;
}

static void scale(double *row, double factor, size_t count)
{
    for (size_t k = 0; k < count; k++)
        row[k] *= factor;
}

static void swap(double *a, double *b, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

/* Gaussian elimination with partial pivoting, after row equilibration. */
size_t dense_solve(size_t n, double *a, size_t columns, double *b)
{
    assert(n == 0 || a != b);
    /* 1. Scale each row to a largest entry of one, so that an equation's units do not choose the pivots. */
    for (size_t i = 0; i < n; i++) {
        double factor = 1.0 / largest_magnitude(a + i * n, n);
        if (!isfinite(factor))
            return i;
        scale(a + i * n, factor, n);
        scale(b + i * columns, factor, columns);
    }
    /* 2. Make A upper triangular, with a unit diagonal. */
    for (size_t k = 0; k < n; k++) {
        size_t pivot = k;
        for (size_t i = k + 1; i < n; i++)
            pivot = fabs(a[i * n + k]) > fabs(a[pivot * n + k]) ? i : pivot;
        double factor = 1.0 / a[pivot * n + k];
        if (!isfinite(factor))
            return k;
        swap(a + k * n + k, a + pivot * n + k, n - k);
        swap(b + k * columns, b + pivot * columns, columns);
        scale(a + k * n + k, factor, n - k);
        scale(b + k * columns, factor, columns);
        for (size_t i = k + 1; i < n; i++) {
            double below = a[i * n + k];
            if (below == 0.0)
                continue;
            add_multiple(a + i * n + k, a + k * n + k, -below, n - k);
            add_multiple(b + i * columns, b + k * columns, -below, columns);
        }
    }
    /* 3. Substitute back. */
    for (size_t k = n; k-- > 0;)
        for (size_t i = 0; i < k; i++)
            add_multiple(b + i * columns, b + k * columns, -a[i * n + k], columns);
    return n;
}

/* The LU factors of D A, where D scales the rows as dense_solve() does, so that the pivots are the same.
 * factors: [n][n] by columns, out. row_scales (D), pivots: [n], out. False if A is singular. */
static bool factor_scaled(size_t n, const double *a, double *factors, double *row_scales, lapack_int *pivots)
{
    for (size_t i = 0; i < n; i++) {
        row_scales[i] = 1.0 / largest_magnitude(a + i * n, n);
        if (!isfinite(row_scales[i]))
            return false;
        for (size_t j = 0; j < n; j++)
            factors[j * n + i] = row_scales[i] * a[i * n + j];
    }
    int size = blas_size(n);
    LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, size, size, factors, size, pivots);
    for (size_t k = 0; k < n; k++)
        if (!isfinite(1.0 / factors[k * n + k]))
            return false;
    return true;
}

/* inverse: [n][n], the identity in and the result out. */
static bool invert_by_lapack(Arena *scratch, size_t n, const double *a, double *inverse)
{
    double *factors = NEW_ARRAY(scratch, double, n *n), *row_scales = NEW_ARRAY(scratch, double, n);
    lapack_int *pivots = NEW_ARRAY(scratch, lapack_int, n);
    if (!factor_scaled(n, a, factors, row_scales, pivots))
        return false;
    int size = blas_size(n);
    for (size_t k = 0; k < n; k++)
        inverse[k * n + k] = row_scales[k];
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', size, size, factors, size, pivots, inverse, size);
    for (size_t i = 0; i < n; i++) /* from columns to rows */
        for (size_t j = 0; j < i; j++)
            swap(&inverse[i * n + j], &inverse[j * n + i], 1);
    return true;
}

double *dense_inverse(Arena *arena, size_t n, const double *a)
{
    double *inverse = dense_identity(arena, n);
    if (n < LAPACK_INVERSE_FROM)
        return dense_solve(n, arena_copy(arena, a, n * n, sizeof *a), n, inverse) == n ? inverse : nullptr;
    Arena scratch = {};
    bool is_regular = invert_by_lapack(&scratch, n, a, inverse);
    arena_free(&scratch);
    return is_regular ? inverse : nullptr;
}

/* Elimination without pivoting. work: [n][n], destroyed. */
static bool has_positive_pivots(size_t n, double *work)
{
    for (size_t k = 0; k < n; k++) {
        if (!(work[k * n + k] > 0.0))
            return false;
        for (size_t i = k + 1; i < n; i++)
            add_multiple(work + i * n + k, work + k * n + k, -work[i * n + k] / work[k * n + k], n - k);
    }
    return true;
}

/* work: [n][n], destroyed. OpenBLAS lets a NaN pass, but it spreads to the last pivot. */
static bool has_cholesky_factor(size_t n, double *work)
{
    int size = blas_size(n);
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', size, work, size) == 0 && work[n * n - 1] > 0.0;
}

/* It is, exactly when its pivots are all positive, which is when its Cholesky factor exists. */
bool dense_is_positive(size_t n, const double *a, double slack)
{
    Arena scratch = {};
    double *work = arena_copy(&scratch, a, n * n, sizeof *a), shift = slack * largest_magnitude(a, n * n);
    for (size_t k = 0; k < n; k++)
        work[k * n + k] += shift;
    bool is_positive = n < LAPACK_CHOLESKY_FROM ? has_positive_pivots(n, work) : has_cholesky_factor(n, work);
    arena_free(&scratch);
    return is_positive;
}
