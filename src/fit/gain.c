/* The squares of the gains are the eigenvalues of S^H S. */
#include "fit/gain.h"

#include "base/maths.h"
#include "fit/complex_matrix.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

/* Below this many ports, plain loops are quicker than calls of BLAS. */
enum { BLAS_PORTS = 8 };

static const double complex ONE = 1.0, ZERO = 0.0;

/* What zheevd asks for, of each type, with room for blocking. */
static size_t work_size(size_t n)
{
    return 2 * n * n + 40 * n;
}

Gains gains_create(Arena *arena, size_t n)
{
    /* Some BLAS kernels read a little past the end of a matrix. */
    return (Gains){.n = n,
                   .matrix = NEW_ARRAY(arena, double complex, n *(n + 2)),
                   .gains = NEW_ARRAY(arena, double, n),
                   .inputs = NEW_ARRAY(arena, double complex, n *(n + 2)),
                   .outputs = NEW_ARRAY(arena, double complex, n *(n + 2)),
                   .work = NEW_ARRAY(arena, double complex, work_size(n)),
                   .real_work = NEW_ARRAY(arena, double, work_size(n)),
                   .index_work = NEW_ARRAY(arena, int, 5 * n + 3)};
}

/* Schur's bound: no gain's square is above the largest sum of sizes in a row times that in a column. */
static bool is_plainly_below(const Gains *gains, double limit)
{
    size_t n = gains->n;
    double *columns = memset(gains->real_work, 0, n * sizeof *columns), widest = 0.0;
    for (size_t i = 0; i < n; i++) {
        double row = 0.0;
        for (size_t j = 0; j < n; j++) {
            double size = complex_size(gains->matrix[i * n + j]);
            row += size;
            columns[j] += size;
        }
        if (!(row < limit)) /* then the bound is unlikely to hold */
            return false;
        widest = larger(widest, row);
    }
    return widest * largest_magnitude(columns, n) < limit * limit;
}

/* The upper triangle of S^H S, by columns, in `inputs`. */
static void form_square(const Gains *gains)
{
    size_t n = gains->n;
    if (n >= BLAS_PORTS) {
        for (size_t k = 0; k < n * n; k++) /* read by columns, this is S^H */
            gains->outputs[k] = conj(gains->matrix[k]);
        cblas_zherk(CblasColMajor, CblasUpper, CblasNoTrans, (int)n, (int)n, 1.0, gains->outputs, (int)n, 0.0,
                    gains->inputs, (int)n);
        return;
    }
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i <= j; i++) {
            double complex sum = 0.0;
            for (size_t k = 0; k < n; k++)
                sum += conj(gains->matrix[k * n + i]) * gains->matrix[k * n + j];
            gains->inputs[j * n + i] = sum;
        }
}

/* Whether limit^2 - S^H S has a Cholesky factor, which is built in `outputs`. */
static bool is_below(const Gains *gains, double limit)
{
    size_t n = gains->n;
    double complex *factor = gains->outputs;
    if (n >= BLAS_PORTS) {
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i <= j; i++)
                factor[j * n + i] = (i == j ? limit * limit : 0.0) - gains->inputs[j * n + i];
        /* LAPACK may let a NaN through, which then reaches the last pivot. */
        return LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'U', (int)n, factor, (int)n) == 0 &&
               creal(factor[n * n - 1]) > 0.0;
    }
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i <= j; i++) {
            double complex rest = (i == j ? limit * limit : 0.0) - gains->inputs[j * n + i];
            for (size_t k = 0; k < i; k++)
                rest -= conj(factor[i * n + k]) * factor[j * n + k];
            if (i == j && !(creal(rest) > 0.0))
                return false;
            factor[j * n + i] = i == j ? sqrt(creal(rest)) : rest / creal(factor[i * n + i]);
        }
    return true;
}

static void solve_square(const Gains *gains, bool with_vectors)
{
    int n = (int)gains->n, size = (int)work_size(gains->n);
    bool ok = LAPACKE_zheevd_work(LAPACK_COL_MAJOR, with_vectors ? 'V' : 'N', 'U', n, gains->inputs, n,
                                  gains->gains, gains->work, size, gains->real_work, size, gains->index_work,
                                  5 * n + 3) == 0;
    for (int k = 0; k < n; k++)
        gains->gains[k] = ok ? sqrt(larger(0.0, gains->gains[k])) : INFINITY;
}

/* If not, the square has been formed. */
bool gains_stay_below(const Gains *gains, double limit)
{
    if (is_plainly_below(gains, limit))
        return true;
    form_square(gains);
    return is_below(gains, limit);
}

double gains_largest(const Gains *gains, double floor)
{
    if (gains_stay_below(gains, floor))
        return floor;
    solve_square(gains, false);
    return gains->gains[gains->n - 1];
}

static void decompose_square(const Gains *gains)
{
    int n = (int)gains->n;
    solve_square(gains, true);
    cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, n, &ONE, gains->inputs, n, gains->matrix, n,
                &ZERO, gains->outputs, n);
}

void gains_decompose(const Gains *gains)
{
    form_square(gains);
    decompose_square(gains);
}

double gains_clip(const Gains *gains, double limit)
{
    size_t n = gains->n;
    if (gains_stay_below(gains, limit))
        return limit;
    decompose_square(gains);
    for (size_t k = 0; k < n; k++)
        if (gains->gains[k] > limit) {
            double complex share = limit / gains->gains[k] - 1.0;
            cblas_zgerc(CblasRowMajor, (int)n, (int)n, &share, gains->outputs + k * n, 1,
                        gains->inputs + k * n, 1, gains->matrix, (int)n);
        }
    return gains->gains[n - 1];
}

double gains_operations(size_t n)
{
    return (double)(n * n * (n + 20) + 200);
}
