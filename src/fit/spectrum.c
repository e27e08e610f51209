/* The Schur form by plane rotations and the implicit QR iteration with Wilkinson's shift, and the vectors
 * from that by back substitution (Golub and Van Loan, Matrix Computations, chapter 7). */
#include "fit/spectrum.h"

#include "base/maths.h"
#include "fit/complex_matrix.h"

#include <float.h>

/* Of the entries beside it, what a few roundings leave in an entry that should be zero. */
constexpr double ROUNDING = 2.0 * DBL_EPSILON;

/* Of the largest entry: nothing, though its square does not yet underflow. */
constexpr double VANISHING = 1e-100;

/* Two or three sweeps find a value. Every tenth takes another shift, which breaks a cycle. */
enum { MOST_SWEEPS = 100, SWEEPS_TO_A_JOLT = 10 };

/* The matrix is unitary * form * unitary^H throughout. */
typedef struct {
    size_t n;
    double complex *form, *unitary;
} Schur;

static void rotate(double complex *x, double complex *y, size_t count, size_t stride, double cosine,
                   double complex sine)
{
    for (size_t k = 0; k < count * stride; k += stride) {
        double complex a = x[k], b = y[k];
        x[k] = cosine * a + sine * b;
        y[k] = cosine * b - conj(sine) * a;
    }
}

/* Applies to rows and columns k and k + 1 the rotation that takes (a, b) to (r, 0). Those rows are zero
 * before the column `from`, and those columns from the row `end` on. */
static void turn(const Schur *schur, size_t k, double complex a, double complex b, size_t from, size_t end)
{
    if (complex_rough_size(b) < VANISHING)
        return;
    size_t n = schur->n;
    double first = complex_size(a), both = sqrt(first * first + creal(b * conj(b)));
    bool has_first = first > DBL_EPSILON * both;
    double cosine = has_first ? first / both : 0.0;
    double complex sine = conj(b) * (has_first ? a * (1.0 / (first * both)) : 1.0 / both),
                   *form = schur->form;
    rotate(form + k * n + from, form + (k + 1) * n + from, n - from, 1, cosine, sine);
    rotate(form + k, form + k + 1, end, n, cosine, conj(sine));
    rotate(schur->unitary + k, schur->unitary + k + 1, n, n, cosine, conj(sine));
}

/* Makes zero the entry of `column` in the row k + 1. */
static void clear_below(const Schur *schur, size_t k, size_t column, size_t end)
{
    double complex *entry = schur->form + k * schur->n + column;
    turn(schur, k, entry[0], entry[schur->n], column, end);
    entry[schur->n] = 0.0;
}

/* The eigenvalue of the block of two that ends at `corner` which is nearer to that entry. */
static double complex wilkinson_shift(const double complex *corner, size_t n)
{
    double complex half = 0.5 * (*(corner - n - 1) - *corner), cross = corner[-1] * *(corner - n);
    double complex root = csqrt(half * half + cross),
                   divisor = creal(half * conj(root)) < 0.0 ? half - root : half + root;
    return divisor == 0.0 ? *corner : *corner - cross / divisor;
}

/* Where the block that ends at `last` begins: below an entry under the diagonal that is as good as zero. */
static size_t block_start(const Schur *schur, size_t last)
{
    size_t n = schur->n;
    for (size_t k = last; k > 0; k--) {
        double complex *corner = schur->form + k * (n + 1);
        if (complex_rough_size(corner[-1]) <=
            ROUNDING * (complex_rough_size(*corner) + complex_rough_size(*(corner - n - 1))) + VANISHING) {
            corner[-1] = 0.0;
            return k;
        }
    }
    return 0;
}

static bool make_triangular(const Schur *schur)
{
    size_t n = schur->n;
    for (size_t column = 0; column + 2 < n; column++)
        for (size_t k = n - 2; k > column; k--)
            clear_below(schur, k, column, n);
    for (size_t last = n - 1; last > 0; last--)
        for (size_t sweep = 1, first = 0; (first = block_start(schur, last)) < last; sweep++) {
            if (sweep > MOST_SWEEPS)
                return false;
            const double complex *top = schur->form + first * (n + 1), *corner = schur->form + last * (n + 1);
            double complex shift = sweep % SWEEPS_TO_A_JOLT == 0
                                       ? *corner + 0.75 * complex_rough_size(corner[-1])
                                       : wilkinson_shift(corner, n);
            turn(schur, first, *top - shift, top[n], first, last + 1);
            for (size_t k = first + 1; k < last; k++)
                clear_below(schur, k, k - 1, k + 2 < last ? k + 3 : last + 1);
        }
    return true;
}

/* The vectors of a triangle, and their inverse, are triangles with 1 on the diagonal. Where values are equal,
 * mere rounding must not mix their vectors. Both are [n][n], and zero on entry. */
static void find_vectors(const Schur *schur, double complex *vectors, double complex *inverse)
{
    size_t n = schur->n;
    const double complex *form = schur->form;
    for (size_t j = 0; j < n; j++) {
        double complex value = form[j * n + j];
        double noise = ROUNDING * complex_rough_size(value) + VANISHING;
        vectors[j * n + j] = inverse[j * n + j] = 1.0;
        for (size_t i = j; i-- > 0;) {
            double complex sum = 0.0, gap = value - form[i * n + i];
            for (size_t k = i + 1; k <= j; k++)
                sum += form[i * n + k] * vectors[k * n + j];
            if (complex_rough_size(sum) > 4.0 * noise)
                vectors[i * n + j] = sum / (complex_rough_size(gap) < noise ? noise : gap);
        }
        for (size_t i = 0; i < j; i++)
            for (size_t k = i; k < j; k++)
                inverse[i * n + j] -= inverse[i * n + k] * vectors[k * n + j];
    }
}

bool spectrum_find(Arena *arena, size_t n, double complex *matrix, Spectrum *spectrum)
{
    double complex *work = NEW_ARRAY(arena, double complex, 5 * n * n + n);
    double complex *vectors = work + n * n, *inverse = work + 2 * n * n;
    *spectrum =
        (Spectrum){.values = work + 5 * n * n, .vectors = work + 3 * n * n, .inverse = work + 4 * n * n};
    Schur schur = {.n = n, .form = matrix, .unitary = work};
    /* 1. Scale, so that no square overflows. */
    double scale = DBL_MIN;
    for (size_t k = 0; k < n * n; k++)
        scale += complex_rough_size(matrix[k]);
    for (size_t k = 0; k < n * n; k++)
        matrix[k] *= 1.0 / scale;
    for (size_t k = 0; k < n; k++)
        schur.unitary[k * n + k] = 1.0;
    /* 2. The values are the diagonal of the Schur form. */
    if (!isfinite(scale) || !make_triangular(&schur))
        return false;
    for (size_t k = 0; k < n; k++)
        spectrum->values[k] = scale * matrix[k * n + k];
    /* 3. Turn that form's vectors back. */
    find_vectors(&schur, vectors, inverse);
    complex_product(n, schur.unitary, vectors, spectrum->vectors);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            matrix[i * n + j] = conj(schur.unitary[j * n + i]);
    complex_product(n, inverse, matrix, spectrum->inverse);
    return true;
}
