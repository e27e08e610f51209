#include "base/dense.h"

#include "base/maths.h"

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

size_t dense_solve(size_t n, double *a, size_t columns, double *b)
{
    for (size_t i = 0; i < n; i++) {
        double factor = 1.0 / largest_magnitude(a + i * n, n);
        if (!isfinite(factor))
            return i;
        scale(a + i * n, factor, n);
        scale(b + i * columns, factor, columns);
    }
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
    for (size_t k = n; k-- > 0;)
        for (size_t i = 0; i < k; i++)
            add_multiple(b + i * columns, b + k * columns, -a[i * n + k], columns);
    return n;
}

double *dense_inverse(Arena *arena, size_t n, const double *a)
{
    double *inverse = dense_identity(arena, n);
    return dense_solve(n, arena_copy(arena, a, n * n, sizeof *a), n, inverse) == n ? inverse : NULL;
}

/* It is, exactly when elimination without pivoting meets only positive pivots. */
bool dense_is_positive(size_t n, const double *a, double slack)
{
    Arena scratch = {0};
    double *work = arena_copy(&scratch, a, n * n, sizeof *a), shift = slack * largest_magnitude(a, n * n);
    size_t k = 0;
    for (; k < n && work[k * n + k] + shift > 0.0; k++)
        for (size_t i = k + 1; i < n; i++)
            add_multiple(work + i * n + k, work + k * n + k, -work[i * n + k] / (work[k * n + k] + shift),
                         n - k);
    arena_free(&scratch);
    return k == n;
}
