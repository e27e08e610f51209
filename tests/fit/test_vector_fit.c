#include "support/decks.h"

#include "fit/vector_fit.h"

enum { SAMPLES = 200, ORDER = 6 };
constexpr double LOWEST = 1e7;
constexpr double HIGHEST = 1e11;

/* Two functions, neither of which has all of the poles. */
static const double complex POLES[ORDER] = {-2e7 + 3e9 * I,  -2e7 - 3e9 * I, -4e9 + 2e10 * I,
                                            -4e9 - 2e10 * I, -5e7,           -8e8};
static const double complex RESIDUES[2][ORDER] = {{1e7 + 3e6 * I, 1e7 - 3e6 * I, 0.0, 0.0, 2e7, -3e8},
                                                  {0.0, 0.0, 1e9 - 2e9 * I, 1e9 + 2e9 * I, 0.0, 5e8}};

static double complex s[SAMPLES], values[2][SAMPLES];
static double weight[SAMPLES];
static const Sampling SAMPLING = {SAMPLES, s, weight};

static double complex function_at(size_t which, const double complex *poles, double complex at)
{
    double complex sum = 0.25;
    for (size_t k = 0; k < ORDER; k++)
        sum += RESIDUES[which][k] / (at - poles[k]);
    return sum;
}

static Poles fit_poles(const double complex *poles, double highest)
{
    for (size_t k = 0; k < SAMPLES; k++) {
        s[k] = I * LOWEST * pow(HIGHEST / LOWEST, (double)k / (SAMPLES - 1));
        weight[k] = 1e6;
        values[0][k] = function_at(0, poles, s[k]);
        values[1][k] = function_at(1, poles, s[k]);
    }
    Poles found = poles_spread(test_arena(), ORDER, LOWEST, highest);
    for (int round = 0; round < 5; round++)
        ck_assert(vector_fit_relocate(&SAMPLING, (const double complex *[]){values[0], values[1]}, 2, LOWEST,
                                      highest, &found));
    return found;
}

static void assert_has_the_poles(const Poles *found)
{
    ck_assert_uint_eq(found->order, ORDER);
    for (size_t k = 0; k < ORDER; k++) {
        double nearest = INFINITY;
        for (size_t j = 0; j < ORDER; j++)
            nearest = smaller(nearest, cabs(found->at[j] / POLES[k] - 1.0));
        ck_assert_double_lt(nearest, 1e-6);
    }
    for (size_t k = 0; k < 4; k += 2)
        ck_assert(cimag(found->at[k]) != 0.0 && found->at[k + 1] == conj(found->at[k]));
}

START_TEST(known_poles_are_recovered_and_fit_between_the_samples)
{
    Poles found = fit_poles(POLES, HIGHEST);
    assert_has_the_poles(&found);
    LeastSquares system = least_squares_create(test_arena(), &SAMPLING,
                                               sample_basis(test_arena(), &SAMPLING, &found), ORDER + 1, 0.0);
    double coefficients[ORDER + 1];
    double error = INFINITY;
    least_squares_fit(&system, (const double complex *[]){values[0]}, 1, coefficients, &error);
    ck_assert_double_lt(error, 1.0);
    ck_assert_double_eq_tol(coefficients[ORDER], 0.25, 1e-6);
    Rational fitted = {1, 1, found, &coefficients[ORDER], coefficients};
    double complex basis[ORDER], peak = I * cimag(POLES[0]);
    poles_basis(&found, peak, basis);
    ck_assert_double_lt(cabs(rational_entry(&fitted, 0, basis) - function_at(0, POLES, peak)), 1e-5);
}
END_TEST

START_TEST(unstable_poles_are_mirrored)
{
    double complex unstable[ORDER];
    for (size_t k = 0; k < ORDER; k++)
        unstable[k] = -conj(POLES[k]);
    Poles found = fit_poles(unstable, HIGHEST);
    assert_has_the_poles(&found);
}
END_TEST

START_TEST(poles_stay_within_their_range)
{
    Poles found = fit_poles(POLES, 5e9);
    for (size_t k = 0; k < ORDER; k++) {
        ck_assert_double_lt(creal(found.at[k]), 0.0);
        ck_assert(cabs(found.at[k]) >= 0.999 * LOWEST && cabs(found.at[k]) <= 1.001 * 5e9);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, known_poles_are_recovered_and_fit_between_the_samples);
    tcase_add_test(tests, unstable_poles_are_mirrored);
    tcase_add_test(tests, poles_stay_within_their_range);
}
