#include "fit/least_squares.h"

#include "base/maths.h"
#include "base/parallel.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

double complex *sample_basis(Arena *arena, const Sampling *sampling, const Poles *poles)
{
    size_t count = sampling->count, order = poles->order;
    double complex *basis = NEW_ARRAY(arena, double complex, (order + 1) * count);
    double complex *row = NEW_ARRAY(arena, double complex, order + 1);
    row[order] = 1.0;
    for (size_t i = 0; i < count; i++) {
        poles_basis(poles, sampling->s[i], row);
        for (size_t k = 0; k <= order; k++)
            basis[k * count + i] = row[k];
    }
    return basis;
}

void weighted_column(const Sampling *sampling, const double complex *values, double *restrict column)
{
    for (size_t i = 0; i < sampling->count; i++) {
        column[i] = sampling->weight[i] * creal(values[i]);
        column[sampling->count + i] = sampling->weight[i] * cimag(values[i]);
    }
}

/* LAPACK works in blocks of 32 columns, and keeps a triangle of 65 by 64 numbers for them. LAPACKE would ask
 * it that in each call, and search the matrices for NaN, which reaches the result anyway. */
static int work_size(size_t columns)
{
    return 32 * (int)columns + 65 * 64;
}

void factor_qr(size_t rows, size_t columns, double *matrix, size_t stride, double *reflectors)
{
    int size = work_size(columns);
    double *work = malloc((size_t)size * sizeof *work);
    LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, (int)rows, (int)columns, matrix, (int)stride, reflectors, work,
                        size);
    free(work);
}

LeastSquares least_squares_create(Arena *arena, const Sampling *sampling, const double complex *basis,
                                  size_t columns, double ridge)
{
    size_t rows = 2 * sampling->count + columns;
    LeastSquares system = {.sampling = sampling,
                           .basis = basis,
                           .rows = rows,
                           .columns = columns,
                           .factors = NEW_ARRAY(arena, double, rows *columns),
                           .reflectors = NEW_ARRAY(arena, double, columns),
                           .work = NEW_ARRAY(arena, double, rows)};
    for (size_t k = 0; k < columns; k++) {
        weighted_column(sampling, basis + k * sampling->count, system.factors + k * rows);
        system.factors[k * rows + 2 * sampling->count + k] = ridge;
    }
    factor_qr(rows, columns, system.factors, rows, system.reflectors);
    return system;
}

void least_squares_project(const LeastSquares *system, double *columns, size_t count)
{
    /* With so little room LAPACK does not block, which for one column only costs time. */
    int rows = (int)system->rows, size = count == 1 ? 1 : work_size(count);
    double *work = malloc((size_t)size * sizeof *work);
    LAPACKE_dormqr_work(LAPACK_COL_MAJOR, 'L', 'T', rows, (int)count, (int)system->columns, system->factors,
                        rows, system->reflectors, columns, rows, work, size);
    free(work);
}

static void project_values(const LeastSquares *system, const double complex *values)
{
    memset(system->work, 0, system->rows * sizeof(double));
    weighted_column(system->sampling, values, system->work);
    least_squares_project(system, system->work, 1);
}

double least_squares_residual(const LeastSquares *system, const double complex *values)
{
    project_values(system, values);
    const double *rest = system->work + system->columns;
    return cblas_ddot((int)(system->rows - system->columns), rest, 1, rest, 1);
}

void least_squares_solve(const LeastSquares *system, const double complex *values, double *coefficients)
{
    project_values(system, values);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, (int)system->columns, system->factors,
                (int)system->rows, system->work, 1);
    memcpy(coefficients, system->work, system->columns * sizeof(double));
}

/* The leading columns of Q. They repay their forming if the functions are a third as many. */
static const double *orthogonal_factor(Arena *arena, const LeastSquares *system)
{
    int rows = (int)system->rows, columns = (int)system->columns;
    double *orthogonal = arena_copy(arena, system->factors, system->rows * system->columns, sizeof(double)),
           *work = NEW_ARRAY(arena, double, 32 * system->columns);
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, rows, columns, columns, orthogonal, rows, system->reflectors, work,
                        32 * columns);
    return orthogonal;
}

/* sides: the weighted samples, as [width][sample] or its transpose, in. found: [width][columns], out. */
static void solve_sides(const LeastSquares *system, const double *orthogonal, const double *sides,
                        bool is_transposed, size_t width, double *found)
{
    int rows = (int)system->rows, columns = (int)system->columns, length = 2 * (int)system->sampling->count;
    cblas_dgemm(CblasColMajor, CblasTrans, is_transposed ? CblasTrans : CblasNoTrans, columns, (int)width,
                length, 1.0, orthogonal, rows, sides, is_transposed ? (int)width : length, 0.0, found,
                columns);
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, columns, (int)width, 1.0,
                system->factors, rows, found, columns);
}

typedef struct {
    const LeastSquares *system;
    const double *orthogonal;
    const double complex *values;
    size_t functions;
    double *coefficients;
} Batch;

static void solve_some(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const Batch *batch = self;
    const LeastSquares *system = batch->system;
    size_t count = system->sampling->count, width = end - first;
    double *sides = NEW_ARRAY(&scratch, double, 2 * count * width),
           *found = batch->coefficients + first * system->columns;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < width; k++) {
            double complex value =
                system->sampling->weight[i] * batch->values[i * batch->functions + first + k];
            sides[i * width + k] = creal(value);
            sides[(count + i) * width + k] = cimag(value);
        }
    solve_sides(system, batch->orthogonal, sides, true, width, found);
    arena_free(&scratch);
}

double *least_squares_solve_all(Arena *arena, const LeastSquares *system, const double complex *values,
                                size_t functions)
{
    enum { BATCH_WIDTH = 256 };
    Arena scratch = {};
    size_t count = system->sampling->count, columns = system->columns;
    double *coefficients = NEW_ARRAY(arena, double, functions *columns);
    if (3 * functions > columns && columns > 0) {
        parallel_for(functions, BATCH_WIDTH, solve_some,
                     &(Batch){system, orthogonal_factor(&scratch, system), values, functions, coefficients});
    } else {
        double complex *one = NEW_ARRAY(&scratch, double complex, count);
        for (size_t k = 0; k < functions; k++) {
            for (size_t i = 0; i < count; i++)
                one[i] = values[i * functions + k];
            least_squares_solve(system, one, coefficients + k * columns);
        }
    }
    arena_free(&scratch);
    return coefficients;
}

/* Of weighted samples: the real parts, and then the imaginary ones. */
static double largest_size(const double *column, size_t count)
{
    double worst = 0.0, sum = 0.0;
    for (size_t i = 0; i < count; i++) {
        double square = column[i] * column[i] + column[count + i] * column[count + i];
        worst = larger(worst, square);
        sum += square;
    }
    return isfinite(sum) ? sqrt(worst) : INFINITY;
}

void least_squares_fit(const LeastSquares *system, const double complex *const *functions,
                       size_t function_count, double *coefficients, double *errors)
{
    enum { BATCH_WIDTH = 32 }; /* whose samples stay in the cache */
    Arena scratch = {};
    const Sampling *sampling = system->sampling;
    size_t columns = system->columns, length = 2 * sampling->count;
    const double *orthogonal = 3 * function_count > columns ? orthogonal_factor(&scratch, system) : nullptr;
    double *basis = NEW_ARRAY(&scratch, double, columns *length),
           *sides = NEW_ARRAY(&scratch, double,
                              (function_count < BATCH_WIDTH ? function_count : BATCH_WIDTH) * length);
    for (size_t k = 0; k < columns; k++)
        weighted_column(sampling, system->basis + k * sampling->count, basis + k * length);
    for (size_t first = 0; first < function_count; first += BATCH_WIDTH) {
        size_t width = function_count - first < BATCH_WIDTH ? function_count - first : BATCH_WIDTH;
        double *found = coefficients + first * columns;
        for (size_t k = 0; k < width; k++) {
            weighted_column(sampling, functions[first + k], sides + k * length);
            if (!orthogonal)
                least_squares_solve(system, functions[first + k], found + k * columns);
        }
        if (orthogonal)
            solve_sides(system, orthogonal, sides, false, width, found);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)length, (int)width, (int)columns, -1.0,
                    basis, (int)length, found, (int)columns, 1.0, sides, (int)length);
        for (size_t k = 0; k < width; k++)
            errors[first + k] = largest_size(sides + k * length, sampling->count);
    }
    arena_free(&scratch);
}
