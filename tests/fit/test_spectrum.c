#include "support/decks.h"

#include "fit/complex_matrix.h"
#include "fit/spectrum.h"

#include <string.h>

static double complex *new_matrix(size_t n)
{
    return NEW_ARRAY(test_arena(), double complex, n *n);
}

/* Checks that it gives the matrix back, and has each of the values. */
static void assert_spectrum(size_t n, const double complex *matrix, const double complex *values, double size)
{
    Spectrum found;
    ck_assert(
        spectrum_find(test_arena(), n, arena_copy(test_arena(), matrix, n * n, sizeof *matrix), &found));
    for (size_t i = 0; i < n; i++) {
        double nearest = INFINITY;
        for (size_t j = 0; j < n; j++) {
            double complex sum = 0.0;
            for (size_t m = 0; m < n; m++)
                sum += found.vectors[i * n + m] * found.values[m] * found.inverse[m * n + j];
            ck_assert_double_le(cabs(sum - matrix[i * n + j]), 1e-12 * size);
            nearest = smaller(nearest, cabs(found.values[j] - values[i]));
        }
        ck_assert_double_le(nearest, 1e-12 * size);
    }
}

static const size_t SIZES[] = {1, 2, 3, 8, 17};

/* With a, b and c on its three diagonals, a matrix has the values b + 2 sqrt(a c) cos(k pi / (n + 1)). */
START_TEST(a_tridiagonal_matrix_has_its_closed_form_at_any_scale)
{
    size_t n = SIZES[_i];
    for (int power = -200; power <= 200; power += 200) {
        double size = pow(10.0, power);
        double complex a = 0.3 - 0.2 * I, b = 1.0 + 0.5 * I, c = 0.4 * I, *matrix = new_matrix(n),
                       *values = new_matrix(n);
        for (size_t k = 0; k < n; k++) {
            matrix[k * n + k] = size * b;
            if (k > 0) {
                matrix[k * n + k - 1] = size * a;
                matrix[(k - 1) * n + k] = size * c;
            }
            values[k] = size * (b + 2.0 * csqrt(a * c) * cos((double)(k + 1) * M_PI / (double)(n + 1)));
        }
        assert_spectrum(n, matrix, values, size);
    }
}
END_TEST

/* Wilkinson's shift alone leaves this matrix as it is. */
START_TEST(a_cycle_has_the_roots_of_one)
{
    size_t n = SIZES[_i];
    double complex *matrix = new_matrix(n), *values = new_matrix(n);
    for (size_t k = 0; k < n; k++) {
        matrix[(k + 1) % n * n + k] = 1.0;
        values[k] = cexp(2.0 * M_PI * I * (double)k / (double)n);
    }
    assert_spectrum(n, matrix, values, 1.0);
}
END_TEST

/* As are the modes of a line in one dielectric. b I + c (all ones) has b, n - 1 times, and b + n c. */
START_TEST(equal_values_keep_independent_vectors)
{
    size_t n = SIZES[_i];
    for (int power = 0; power >= -20; power--) {
        double complex b = -0.7 + 0.1 * I, c = pow(10.0, power) * (0.3 + I), *matrix = new_matrix(n),
                       *values = new_matrix(n);
        for (size_t k = 0; k < n * n; k++)
            matrix[k] = c + (k % (n + 1) == 0 ? b : 0.0);
        for (size_t k = 0; k < n; k++)
            values[k] = b + (k == 0 ? (double)n * c : 0.0);
        assert_spectrum(n, matrix, values, 1.0);
    }
}
END_TEST

START_TEST(a_matrix_that_is_not_finite_is_refused)
{
    ck_assert(!spectrum_find(test_arena(), 2, (double complex[]){1.0, NAN, 2.0, 3.0}, &(Spectrum){}));
    ck_assert(!spectrum_find(test_arena(), 2, (double complex[]){1.0, 0.0, INFINITY, 3.0}, &(Spectrum){}));
}
END_TEST

/* The first pivot is zero. The sizes lie on both sides of the change to LAPACK. */
START_TEST(solving_undoes_a_product_and_finds_a_singular_matrix)
{
    size_t n = SIZES[_i] + 1;
    double complex *a = new_matrix(n), *x = new_matrix(n), *b = new_matrix(n);
    for (size_t k = 0; k < n * n; k++) {
        a[k] = sin((double)(k * k)) * cexp(I * (double)k) + (k % n + k / n == n - 1 ? 3.0 : 0.0);
        x[k] = (double)(k % 7) - I * (double)(k % 3);
    }
    complex_product(n, a, x, b);
    ck_assert(complex_solve(n, a, b));
    for (size_t k = 0; k < n * n; k++)
        ck_assert_double_lt(cabs(b[k] - x[k]), 1e-10);
    memset(x, 0, n * sizeof *x);
    ck_assert(!complex_solve(n, x, b));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_tridiagonal_matrix_has_its_closed_form_at_any_scale, 0, COUNT_OF(SIZES));
    tcase_add_loop_test(tests, a_cycle_has_the_roots_of_one, 0, COUNT_OF(SIZES));
    tcase_add_loop_test(tests, equal_values_keep_independent_vectors, 0, COUNT_OF(SIZES));
    tcase_add_test(tests, a_matrix_that_is_not_finite_is_refused);
    tcase_add_loop_test(tests, solving_undoes_a_product_and_finds_a_singular_matrix, 0, COUNT_OF(SIZES));
}
