/* Finds a rational sigma(s) on the present poles such that sigma * f is too, for each function f.
 * The zeros of sigma are then the better poles. */
#include "fit/vector_fit.h"

#include "base/maths.h"
#include "base/parallel.h"

#include <assert.h>
#include <lapacke.h>
#include <string.h>

/* Sigma's constant divides, and is kept off zero by the bound in Gustavsen's paper. No pole has a Q above
 * 500,000, a good crystal's. The ridge keeps poles that coincide from making the basis singular. */
constexpr double LEAST_CONSTANT = 1e-8;
constexpr double LEAST_DAMPING = 1e-6;
constexpr double RIDGE = 1e-6;

Poles poles_spread(Arena *arena, size_t order, double lowest, double highest)
{
    Poles poles = {order, NEW_ARRAY(arena, double complex, order)};
    for (size_t k = 0; k < order; k++)
        poles.at[k] = -lowest * pow(highest / lowest, ((double)k + 0.5) / (double)order);
    return poles;
}

/* The equations that one function puts on sigma, once its own coefficients are eliminated by QR (Deschrijver
 * and others, IEEE Microwave and Wireless Components Letters 18(6), 2008): a triangle, written to the first
 * rows of `target`. */
static void reduce_function(const LeastSquares *system, const double complex *values, double *target,
                            size_t target_rows)
{
    Arena scratch = {};
    size_t count = system->sampling->count, rows = system->rows, width = system->columns;
    double complex *product = NEW_ARRAY(&scratch, double complex, count);
    double *block = NEW_ARRAY(&scratch, double, rows *width),
           *reflectors = NEW_ARRAY(&scratch, double, width);
    for (size_t k = 0; k < width; k++) {
        for (size_t i = 0; i < count; i++)
            product[i] = values[i] * system->basis[k * count + i];
        weighted_column(system->sampling, product, block + k * rows);
    }
    least_squares_project(system, block, width);
    factor_qr(rows - width, width, block + width, rows, reflectors);
    for (size_t k = 0; k < width; k++)
        memcpy(target + k * target_rows, block + width + k * rows,
               (k < rows - width ? k + 1 : rows - width) * sizeof(double));
    arena_free(&scratch);
}

typedef struct {
    const LeastSquares *system;
    const double complex *const *functions;
    double *matrix;
    size_t rows;
} Reduction;

static void reduce_functions(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const Reduction *job = self;
    LeastSquares own = *job->system; /* LAPACK writes to the factors while it applies them */
    own.factors = arena_copy(&scratch, own.factors, own.rows * own.columns, sizeof(double));
    for (size_t f = first; f < end; f++)
        reduce_function(&own, job->functions[f], job->matrix + f * own.columns, job->rows);
    arena_free(&scratch);
}

/* Sigma's coefficients, the constant last. The final equation sets the mean of its real part to 1. */
static double *solve_sigma(Arena *scratch, const LeastSquares *system, const double complex *const *functions,
                           size_t function_count)
{
    size_t count = system->sampling->count, width = system->columns, rows = function_count * width + 1;
    double *matrix = NEW_ARRAY(scratch, double, rows *width), *rhs = NEW_ARRAY(scratch, double, rows);
    parallel_for(function_count, parallel_piece_size((double)(4 * system->rows * width * width)),
                 reduce_functions, &(Reduction){system, functions, matrix, rows});
    double scale = largest_magnitude(matrix, rows * width);
    for (size_t k = 0; k < width; k++)
        for (size_t i = 0; i < count; i++)
            matrix[k * rows + rows - 1] += scale * creal(system->basis[k * count + i]) / (double)count;
    rhs[rows - 1] = scale;
    return LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', (int)rows, (int)width, 1, matrix, (int)rows, rhs,
                         (int)rows) == 0
               ? rhs
               : nullptr;
}

/* The basis as a state space is x' = A x + b u, so sigma's zeros are the eigenvalues of A - b c / d. */
static bool find_zeros(Arena *scratch, const Poles *poles, const double *sigma, double *real,
                       double *imaginary)
{
    size_t n = poles->order;
    double constant = copysign(larger(fabs(sigma[n]), LEAST_CONSTANT), sigma[n]);
    double *matrix = NEW_ARRAY(scratch, double, n *n), *input = NEW_ARRAY(scratch, double, n);
    for (size_t k = 0; k < n; k++) {
        double a = creal(poles->at[k]), b = cimag(poles->at[k]);
        matrix[k * n + k] = a;
        input[k] = -a;
        if (b == 0.0)
            continue;
        matrix[(k + 1) * n + k] = -b;
        matrix[k * n + k + 1] = b;
        matrix[(k + 1) * n + k + 1] = a;
        input[++k] = -b;
    }
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            matrix[j * n + i] -= input[i] * sigma[j] / constant;
    return LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', (int)n, matrix, (int)n, real, imaginary, nullptr, 1,
                         nullptr, 1) == 0;
}

static double complex stable_pole(double real, double imaginary, double lowest, double highest)
{
    double size = hypot(real, imaginary);
    if (!(size > 0.0 && isfinite(size)))
        return size == 0.0 ? -lowest : -highest;
    return (-larger(fabs(real), LEAST_DAMPING * size) + I * imaginary) *
           (clamp(size, lowest, highest) / size);
}

bool vector_fit_relocate(const Sampling *sampling, const double complex *const *functions,
                         size_t function_count, double lowest, double highest, Poles *poles)
{
    assert(poles->order > 0 && function_count > 0);
    Arena scratch = {};
    size_t n = poles->order, placed = 0;
    /* 1. Fit sigma on the present poles. */
    LeastSquares system =
        least_squares_create(&scratch, sampling, sample_basis(&scratch, sampling, poles), n + 1, RIDGE);
    const double *sigma = solve_sigma(&scratch, &system, functions, function_count);
    /* 2. Its zeros, reflected into the left half plane, are the new ones: pairs first, with conjugates
     * adjacent. */
    double *real = NEW_ARRAY(&scratch, double, n), *imaginary = NEW_ARRAY(&scratch, double, n);
    bool ok = sigma && find_zeros(&scratch, poles, sigma, real, imaginary);
    for (size_t k = 0; ok && k < n; k++)
        if (imaginary[k] > 0.0) {
            poles->at[placed] = stable_pole(real[k], imaginary[k], lowest, highest);
            poles->at[placed + 1] = conj(poles->at[placed]);
            placed += 2;
        }
    for (size_t k = 0; ok && k < n; k++)
        if (imaginary[k] == 0.0)
            poles->at[placed++] = stable_pole(real[k], 0.0, lowest, highest);
    assert(!ok || placed <= n);
    arena_free(&scratch);
    return ok;
}
