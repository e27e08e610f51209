/* A fitted pair of conductors at its terminals. The exact answer uses no modes: the scattering matrix of a
 * tiny section is doubled up to the full length. */
#include "support/decks.h"

#include "fit/line/line_fit.h"

typedef struct {
    double complex at[2][2];
} Matrix;

static const Matrix ONE = {{{1.0, 0.0}, {0.0, 1.0}}};

static Matrix plus(Matrix a, double complex factor, Matrix b)
{
    for (int k = 0; k < 4; k++)
        a.at[k / 2][k % 2] += factor * b.at[k / 2][k % 2];
    return a;
}

static Matrix times(Matrix a, Matrix b)
{
    Matrix product;
    for (int k = 0; k < 4; k++)
        product.at[k / 2][k % 2] = a.at[k / 2][0] * b.at[0][k % 2] + a.at[k / 2][1] * b.at[1][k % 2];
    return product;
}

/* a^-1 b */
static Matrix under(Matrix a, Matrix b)
{
    Matrix adjugate = {{{a.at[1][1], -a.at[0][1]}, {-a.at[1][0], a.at[0][0]}}};
    return plus((Matrix){}, 1.0 / (a.at[0][0] * a.at[1][1] - a.at[0][1] * a.at[1][0]), times(adjugate, b));
}

static double largest_gain(Matrix a)
{
    double squares = 0.0, area = cabs(a.at[0][0] * a.at[1][1] - a.at[0][1] * a.at[1][0]);
    for (int k = 0; k < 4; k++)
        squares += pow(cabs(a.at[k / 2][k % 2]), 2.0);
    return 0.5 * (sqrt(squares + 2.0 * area) + sqrt(larger(squares - 2.0 * area, 0.0)));
}

static Matrix real_matrix(const double *entries)
{
    return (Matrix){{{entries[0], entries[1]}, {entries[2], entries[3]}}};
}

/* Per metre, as lower triangles. */
typedef struct {
    double length, inductance[3], capacitance[3], resistance[3], skin[3], leakage[3];
} Pair;

static void evaluate(const void *self, double complex s, double complex *impedance,
                     double complex *admittance)
{
    const Pair *pair = self;
    for (int k = 0; k < 4; k++) {
        int at = k / 2 + k % 2;
        impedance[k] = pair->resistance[at] + s * pair->inductance[at] + csqrt(s / M_PI) * pair->skin[at];
        admittance[k] = pair->leakage[at] + s * pair->capacitance[at];
    }
}

constexpr double OHMS = 50.0;

/* A line is the same from both ends. */
typedef struct {
    Matrix reflected, passed;
} Scattering;

static Scattering doubled(Scattering half)
{
    Matrix crossing = under(plus(ONE, -1.0, times(half.reflected, half.reflected)), half.passed);
    return (Scattering){plus(half.reflected, 1.0, times(half.passed, times(half.reflected, crossing))),
                        times(half.passed, crossing)};
}

static Scattering exact(const Pair *pair, double complex s)
{
    enum { DOUBLINGS = 32 };
    double complex z[4], y[4];
    evaluate(pair, s, z, y);
    Scattering line = {.passed = ONE};
    double half = ldexp(pair->length, -DOUBLINGS - 1);
    for (int k = 0; k < 4; k++) {
        line.reflected.at[k / 2][k % 2] = half * (z[k] / OHMS - y[k] * OHMS);
        line.passed.at[k / 2][k % 2] -= half * (z[k] / OHMS + y[k] * OHMS);
    }
    for (int k = 0; k < DOUBLINGS; k++)
        line = doubled(line);
    return line;
}

static Matrix rational_at(const Rational *rational, double complex s)
{
    Matrix matrix = {};
    double complex *basis = NEW_ARRAY(test_arena(), double complex, rational->poles.order + 1);
    poles_basis(&rational->poles, s, basis);
    for (size_t k = 0; k < 4 && rational->outputs > 0; k++)
        matrix.at[k / 2][k % 2] = rational_entry(rational, k, basis);
    return matrix;
}

/* From the equations in fitted_line.h, with the two ends driven alike and then oppositely. */
static Scattering fitted(const LineFit *fit, double complex s)
{
    Matrix delays = {{{cexp(-s * fit->delay[0]), 0.0}, {0.0, cexp(-s * fit->delay[1])}}}, halves[2];
    Matrix h =
        plus(times(delays, rational_at(&fit->before, s)), 1.0, times(rational_at(&fit->after, s), delays));
    for (int k = 0; k < 2; k++) {
        double sign = k ? -1.0 : 1.0;
        Matrix modal =
            under(plus(ONE, sign, h), times(plus(ONE, -sign, h), rational_at(&fit->admittance, s)));
        Matrix y = plus(times(real_matrix(fit->to_current), modal), 1.0, real_matrix(fit->end_conductance));
        halves[k] = plus((Matrix){}, 0.5, under(plus(ONE, OHMS, y), plus(ONE, -OHMS, y)));
    }
    Scattering line = {plus(halves[0], 1.0, halves[1]), plus(halves[0], -1.0, halves[1])};
    for (size_t pieces = 1; pieces < fit->pieces; pieces *= 2)
        line = doubled(line);
    return line;
}

static const Pair PAIRS[] = {
    /* Resistive and asymmetric, so that its losses mix its modes. */
    {0.02, {350e-9, 120e-9, 420e-9}, {110e-12, -25e-12, 90e-12}, {300.0, 0.0, 2500.0}},
    /* On a chip: 0.2 and 1 kilohms a millimetre. */
    {1e-3, {800e-9, 500e-9, 850e-9}, {200e-12, -70e-12, 180e-12}, {2e5, 0.0, 1e6}},
    /* A cable. */
    {10.0, {330e-9, 80e-9, 335e-9}, {75e-12, -17e-12, 74e-12}, {0.2, 0.02, 0.21}, {1e-4, 1e-5, 1.1e-4}},
    /* A board's, which leaks. */
    {0.3,
     {330e-9, 60e-9, 300e-9},
     {110e-12, -10e-12, 120e-12},
     {5.0, 0.0, 7.0},
     {1.2e-3, 2e-4, 1.5e-3},
     {2e-3, -5e-4, 1e-3}},
};

static const LineFit *fit_of(const Pair *pair)
{
    const LineFit *fit = line_fit(test_arena(), &(LineConstants){2, pair, evaluate}, pair->length, 1.0);
    ck_assert_ptr_nonnull(fit);
    return fit;
}

static double miss_at(const Pair *pair, const LineFit *fit, double hertz)
{
    Scattering a = exact(pair, 2.0 * M_PI * I * hertz), b = fitted(fit, 2.0 * M_PI * I * hertz);
    return larger(largest_gain(plus(a.reflected, -1.0, b.reflected)),
                  largest_gain(plus(a.passed, -1.0, b.passed)));
}

START_TEST(the_fit_matches_the_exact_response)
{
    const LineFit *fit = fit_of(&PAIRS[_i]);
    ck_assert_double_lt(miss_at(&PAIRS[_i], fit, 0.0), 1e-5);
    for (int k = 0; k <= 200; k++) {
        double hertz = pow(10.0, 0.05 * k), miss = miss_at(&PAIRS[_i], fit, hertz);
        ck_assert_msg(miss < 1e-3, "off by %g at %g Hz", miss, hertz);
    }
}
END_TEST

START_TEST(the_fit_is_passive_far_beyond_its_band)
{
    const LineFit *fit = fit_of(&PAIRS[_i]);
    for (int k = 0; k <= 1500; k++) {
        double hertz = pow(10.0, 0.01 * k);
        Scattering line = fitted(fit, 2.0 * M_PI * I * hertz);
        double gain = larger(largest_gain(plus(line.reflected, 1.0, line.passed)),
                             largest_gain(plus(line.reflected, -1.0, line.passed)));
        ck_assert_msg(gain < 1.0 + 1e-4, "a gain of 1 + %g at %g Hz", gain - 1.0, hertz);
    }
}
END_TEST

/* Each step of a run passes over entries that are exactly zero. */
START_TEST(the_even_and_odd_modes_of_a_symmetric_pair_do_not_mix_at_all)
{
    const Pair pair = {
        0.3, {330e-9, 60e-9, 330e-9}, {110e-12, -10e-12, 110e-12}, {5.0, 0.0, 5.0}, {1.2e-3, 2e-4, 1.2e-3}};
    const LineFit *fit = fit_of(&pair);
    Matrix passed = rational_at(&fit->before, 1e9 * I);
    ck_assert(passed.at[0][1] == 0.0 && passed.at[1][0] == 0.0);
    ck_assert_double_lt(miss_at(&pair, fit, 1e9), 1e-3);
}
END_TEST

START_TEST(constants_that_are_not_passive_have_no_fit)
{
    Pair pair = PAIRS[0];
    pair.inductance[1] = 500e-9;
    ck_assert_ptr_null(line_fit(test_arena(), &(LineConstants){2, &pair, evaluate}, pair.length, 1.0));
}
END_TEST

/* Tightly coupled wires of 3 kilohms a millimetre, whose dielectric has loss, in a deck. */
START_TEST(a_fit_that_misses_is_warned_of)
{
    simulate("V1 in 0 PWL(0 0 2n 1)\nR1 in a 5\nR2 b 0 5\nW1 a b 0 c d 0 N=2 L=4.2m RLGCMODEL=m\n"
             ".model m W MODELTYPE=RLGC N=2 Lo=375n 232n 372n Co=176p -106p 177p Ro=3.16meg 0 3.1meg\n"
             "+ Gd=2.29p -1.38p 2.31p\n.tran 50p 20n");
    assert_contains(messages(), "deck.sp:5: warning: the fit of this line misses its exact response");
    ck_assert_double_gt(number_after(messages(), "expect errors of up to "), 0.1);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table_test(tests, the_fit_matches_the_exact_response, PAIRS);
    add_table_test(tests, the_fit_is_passive_far_beyond_its_band, PAIRS);
    tcase_add_test(tests, the_even_and_odd_modes_of_a_symmetric_pair_do_not_mix_at_all);
    tcase_add_test(tests, constants_that_are_not_passive_have_no_fit);
    tcase_add_test(tests, a_fit_that_misses_is_warned_of);
}
