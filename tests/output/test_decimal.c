#include "support/support.h"

#include "output/decimal.h"
#include "support/seeded.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

static const char *written(char *(*write)(char *, double), double value)
{
    static char text[DECIMAL_ROOM + 1];
    *write(text, value) = '\0';
    return text;
}

START_TEST(numbers_are_written_briefly)
{
    const double values[] = {0.0, 1.0,   -0.5,           5e-12,      1.25e-9,
                             3.3, 120.0, 0.099999999999, 9.99999999, 1.2345678912e-120};
    const char *texts[] = {"0",   "1",       "-0.5", "5e-12", "1.25e-09",
                           "3.3", "1.2e+02", "0.1",  "1e+01", "1.2345679e-120"};
    for (size_t k = 0; k < COUNT_OF(values); k++)
        ck_assert_str_eq(written(decimal_8, values[k]), texts[k]);
    ck_assert_str_eq(written(decimal_14, 1.0 / 3.0), "0.33333333333333");
    ck_assert_str_eq(written(decimal_14, 1.0000000001e-6), "1.0000000001e-06");
}
END_TEST

START_TEST(numbers_read_back_to_their_last_digit)
{
    uint64_t state = 1;
    double worst_short = 0.0, worst_long = 0.0;
    for (int k = 0; k < 100000; k++) {
        double value =
            uniform(&state, -1.0, 1.0) * pow(10.0, uniform(&state, -1.0, 1.0) * (k % 10 ? 15.0 : 300.0));
        worst_short = larger(worst_short, fabs(strtod(written(decimal_8, value), nullptr) / value - 1.0));
        worst_long = larger(worst_long, fabs(strtod(written(decimal_14, value), nullptr) / value - 1.0));
    }
    ck_assert_double_le(worst_short, 5.0001e-8);
    ck_assert_double_le(worst_long, 5.1e-14);
}
END_TEST

/* What printf makes of the value, without the zeros at its end and in the short forms near 1. */
static char *printed(char *out, double value)
{
    char text[DECIMAL_ROOM];
    snprintf(text, sizeof text, "%.7e", value);
    char *exponent = strchr(text, 'e'), *end = exponent;
    if (!exponent || same(exponent, "e+00") || same(exponent, "e-01"))
        return out + sprintf(out, "%.8g", value + 0.0);
    while (end[-1] == '0')
        end--;
    return out + sprintf(out, "%.*s%s", (int)(end - text) - (end[-1] == '.'), text, exponent);
}

static void check_list(const double *values, size_t count)
{
    static char list[DECIMAL_BATCH * DECIMAL_ROOM], expected[DECIMAL_BATCH * DECIMAL_ROOM];
    char separators[DECIMAL_BATCH + DECIMAL_ROOM] = {}, *end = expected;
    for (size_t k = 0; k < count; k++) {
        end = printed(end, values[k]);
        *end++ = separators[k] = k % 3 ? ',' : '\n';
    }
    *end = '\0';
    static DecimalWriter writers[3];
    for (size_t set = 0; kernels_available(set); set++) {
        if (!writers[set].kernels)
            writers[set] = decimal_writer(test_arena(), kernels_available(set));
        *decimal_list(writers[set], list, values, separators, count, NONE_FINE) = '\0';
        size_t at = 0;
        while (list[at] && list[at] == expected[at])
            at++;
        at -= at < 20 ? at : 20;
        ck_assert_msg(same(list, expected), "%s:\n%.60s\n%.60s", kernels_available(set)->name, list + at,
                      expected + at);
    }
}

START_TEST(each_kernel_agrees_with_printf)
{
    check_list((double[]){0.0, -0.0, INFINITY, -INFINITY, NAN, DBL_MAX, -DBL_MIN, DBL_TRUE_MIN, 1e-300}, 9);
    uint64_t state = 2;
    double values[DECIMAL_BATCH];
    for (int exponent = -36; exponent <= 36; exponent++) {
        static const double edges[] = {1.0,         1.2,          1.23,         1.004,          1.0005,
                                       9.00006,     1.000007,     1.0000008,    9.9999999,      9.999999949,
                                       9.999999951, 1.0000000499, 1.0000000501, 9.9999999999999};
        for (size_t k = 0; k < 2 * COUNT_OF(edges); k++)
            values[k] = (k % 2 ? -1.0 : 1.0) * edges[k / 2] * pow(10.0, exponent);
        check_list(values, 2 * COUNT_OF(edges));
    }
    for (size_t count = 1; count <= DECIMAL_BATCH; count++) {
        for (size_t k = 0; k < count; k++)
            values[k] =
                uniform(&state, -1.0, 1.0) * pow(10.0, uniform(&state, -1.0, 1.0) * (k % 2 ? 2.0 : 35.0));
        check_list(values, count);
    }
}
END_TEST

START_TEST(fine_values_of_a_list_have_14_digits)
{
    const double values[] = {1.0 / 3.0, 1e-6 / 3.0, 1e-40 / 3.0, 2.0 / 3.0, 2.0 / 3.0, 0.0};
    char list[COUNT_OF(values) * DECIMAL_ROOM], separators[COUNT_OF(values) + DECIMAL_ROOM] = ";,,;,,";
    *decimal_list(decimal_writer(test_arena(), kernels_best()), list, values, separators, COUNT_OF(values),
                  (FineValues){1, 3}) = '\0';
    ck_assert_str_eq(list, "0.33333333;3.3333333333333e-07,3.3333333e-41,0.66666667;0.66666666666667,0,");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, numbers_are_written_briefly);
    tcase_add_test(tests, each_kernel_agrees_with_printf);
    tcase_add_test(tests, fine_values_of_a_list_have_14_digits);
    tcase_add_test(tests, numbers_read_back_to_their_last_digit);
}
