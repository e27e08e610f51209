#include "support/decks.h"

#include "fit/network/tap_design.h"

enum { POINTS = 300, PORTS = 3, ENTRIES = PORTS * PORTS };
constexpr double PERIOD = 1e-11;

static const size_t TAP_COUNTS[] = {1, 2, 17, 320, 1001};

/* From DC to beyond the taps' rate, and so across both ends of the transform. */
START_TEST(many_frequencies_give_the_sum_over_the_taps)
{
    NetworkModel model = model_create(test_arena(), PORTS, &(Poles){0, &(double complex){}});
    size_t count = model.tap_count = TAP_COUNTS[_i];
    model.period = PERIOD;
    model.taps = NEW_ARRAY(test_arena(), double, count *ENTRIES);
    for (size_t k = 0; k < count * ENTRIES; k++)
        model.taps[k] = sin((double)(k * k + 1)) / (double)count;
    double frequency[POINTS];
    for (size_t k = 0; k < POINTS; k++)
        frequency[k] = (double)k / (230.0 * PERIOD);
    const double complex *response = model_response(test_arena(), &model, frequency, POINTS);
    for (size_t k = 0; k < POINTS; k++) {
        size_t entry = k % ENTRIES;
        double complex sum = 0.0;
        for (size_t tap = 0; tap < count; tap++)
            sum += model.taps[entry * count + tap] * cexp(-2.0 * M_PI * I * (double)(k * tap % 230) / 230.0);
        ck_assert_double_lt(cabs(response[k * ENTRIES + entry] - sum), 1e-12);
    }
}
END_TEST

/* A tone that lasts as long as the taps has one narrow peak. */
START_TEST(a_gain_between_bins_is_found)
{
    enum { BINS = 101 };
    NetworkModel model = model_create(test_arena(), 1, &(Poles){0, &(double complex){}});
    model.period = PERIOD;
    Grid grid = {1, BINS, 1e8, true, NEW_ARRAY(test_arena(), double complex, BINS)};
    TapDesign design = tap_design_start(test_arena(), &model, &grid, 4e-9);
    double peak = tap_design_frequency(&design, 60.25 + 0.25 * _i);
    model.taps = NEW_ARRAY(test_arena(), double, model.tap_count);
    for (size_t k = 0; k < model.tap_count; k++)
        model.taps[k] = cos(2.0 * M_PI * peak * PERIOD * (double)k);
    double gain = cabs(*model_response(test_arena(), &model, &peak, 1));
    model_scale(&model, 0.99 / gain);
    ck_assert_uint_eq(tap_design_violations(test_arena(), &design).count, 0);
    model_scale(&model, 1.001 / 0.99);
    Violations violations = tap_design_violations(test_arena(), &design);
    ck_assert_uint_eq(violations.count, 1);
    ck_assert_double_eq(violations.items[0].frequency, tap_design_frequency(&design, 60.0));
    ck_assert_double_ge(violations.items[0].gain, 1.001 - 1e-9);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table_test(tests, many_frequencies_give_the_sum_over_the_taps, TAP_COUNTS);
    tcase_add_loop_test(tests, a_gain_between_bins_is_found, 0, 3);
}
