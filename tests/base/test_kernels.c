/* Every vector kernel that this processor runs must agree with the scalar one. */
#include "support/support.h"

#include "support/seeded.h"

static uint64_t state;

static double *random_vector(size_t count)
{
    double *vector = arena_vector(test_arena(), count);
    for (size_t k = 0; k < count; k++)
        vector[k] = uniform(&state, -1.0, 1.0);
    return vector;
}

static void assert_close(const double *a, const double *b, size_t count)
{
    for (size_t k = 0; k < count; k++)
        ck_assert_double_eq_tol(a[k], b[k], 1e-12);
}

START_TEST(multiply_is_the_matrix_product)
{
    size_t rows = 1 + (size_t)_i * 3, columns = 1 + (size_t)_i * 5 % 13;
    const double *by_rows = random_vector(rows * columns), *in = random_vector(columns),
                 *base = random_vector(rows);
    double *expected = arena_copy(test_arena(), base, rows, sizeof *base), *out = random_vector(rows);
    double *transposed = arena_vector(test_arena(), columns), *across = random_vector(columns);
    for (size_t k = 0; k < rows * columns; k++) {
        expected[k / columns] += by_rows[k] * in[k % columns];
        transposed[k % columns] += by_rows[k] * base[k / columns];
    }
    Operator matrix = operator_from_rows(test_arena(), rows, columns, by_rows);
    for (size_t set = 0; kernels_available(set); set++) {
        kernels_available(set)->multiply(&matrix, in, base, out);
        assert_close(out, expected, rows);
        kernels_available(set)->multiply_transposed(&matrix, base, across);
        assert_close(across, transposed, columns);
    }
}
END_TEST

START_TEST(poles_advance_alike)
{
    size_t ports = 1 + (size_t)_i % 5 * 2, order = POLE_GROUP * (1 + (size_t)_i * 7 % 6),
           copies = 1 + (size_t)_i % 2;
    size_t states = copies * ports * padded(order), ends = copies * padded(ports);
    PoleWeights weights = {random_vector(order), random_vector(order), random_vector(order),
                           random_vector(order)};
    PoleBank bank = {copies,  ports,  ports,
                     order,   order,  random_vector(padded(ports) * ports * padded(order)),
                     nullptr, nullptr};
    double *past = random_vector(states);
    for (size_t k = 0; k < states; k++)
        past[k] *= k % padded(order) < order;
    bank.state = past;
    const double *input = random_vector(ends), *first_state = nullptr, *first_output = nullptr;
    for (size_t set = 0; kernels_available(set); set++) {
        double *output = arena_vector(test_arena(), ends);
        bank.next_state = arena_vector(test_arena(), states);
        kernels_available(set)->advance_poles(&bank, weights.from_new, &weights, input, output);
        first_state = set ? first_state : bank.next_state;
        first_output = set ? first_output : output;
        assert_close(bank.next_state, first_state, states);
        for (size_t copy = 0; copy < copies; copy++)
            assert_close(output + copy * padded(ports), first_output + copy * padded(ports), ports);
        ck_assert_double_gt(fabs(output[0]), 0.0);
    }
}
END_TEST

START_TEST(the_integrator_kernels_follow_their_formulas)
{
    enum { COUNT = 21 };
    const double *x = random_vector(COUNT), *last = random_vector(COUNT), *before = random_vector(COUNT),
                 *weight = random_vector(COUNT);
    for (size_t set = 0; kernels_available(set); set++) {
        const Kernels *kernels = kernels_available(set);
        Charges c = {0,
                     COUNT,
                     random_vector(COUNT),
                     random_vector(COUNT),
                     random_vector(COUNT),
                     random_vector(COUNT),
                     random_vector(COUNT),
                     random_vector(COUNT)};
        double *rhs = random_vector(COUNT), history = 3.0 * c.charge[20] + c.flow[20], worst = 0.0;
        kernels->load_history(&c, 3.0, 1.0, rhs);
        kernels->store_charge(&c, 3.0, x);
        ck_assert_double_eq_tol(rhs[20], history + c.bias[20], 1e-14);
        ck_assert_double_eq_tol(c.flow[20], 3.0 * (c.diagonal[20] * x[20] + c.coupled[20]) - history, 1e-14);
        for (size_t k = 0; k < COUNT; k++)
            worst = larger(worst, weight[k] * fabs(x[k] - 1.5 * last[k] + 0.5 * before[k]));
        ck_assert_double_eq_tol(kernels->largest_miss(COUNT, x, last, before, 0.5, weight), worst, 1e-14);
        rhs[17] = NAN;
        ck_assert(isnan(kernels->largest_miss(COUNT, rhs, last, before, 0.5, weight)));
    }
}
END_TEST

START_TEST(a_whole_run_is_the_same_with_each_set)
{
    for (size_t set = 0; kernels_available(set); set++) {
        const char *name = kernels_available(set)->name;
        Outcome outcome = run_shell(
            text_of("IBISIM_KERNELS=%s $ibisim run '%s' -o %s.csv --stats && paste -d, scalar.csv %s.csv | "
                    "awk -F, 'NR > 1 && ($3 - $7) ^ 2 > 1e-10 { exit 1 }'",
                    name, project_path("examples/link.sp"), name, name));
        assert_contains(outcome.err, name);
        ck_assert_int_eq(outcome.status, 0);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, multiply_is_the_matrix_product, 0, 10);
    tcase_add_loop_test(tests, poles_advance_alike, 0, 15);
    tcase_add_test(tests, the_integrator_kernels_follow_their_formulas);
    tcase_add_test(tests, a_whole_run_is_the_same_with_each_set);
}
