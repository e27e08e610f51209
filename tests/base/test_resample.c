/* The resampler, against the closed forms of the signals that it is given. */
#include "support/support.h"

#include "base/resample.h"
#include "support/seeded.h"

typedef double Shape(double time);

/* What reaches the next sink. */
typedef struct {
    size_t width; /* of a row, with its time */
    Numbers values;
    size_t rows, batches, finishes;
    size_t failing_batch; /* counting from 1; 0 for none */
    bool fails_to_finish;
} Record;

static bool record_rows(void *self, const double *rows, size_t row_count)
{
    Record *record = self;
    ck_assert(row_count > 0 && record->finishes == 0);
    for (size_t k = 0; k < row_count * record->width; k++)
        PUSH(test_arena(), &record->values, rows[k]);
    record->rows += row_count;
    return ++record->batches != record->failing_batch;
}

static bool record_finish(void *self)
{
    Record *record = self;
    record->finishes++;
    return !record->fails_to_finish;
}

static double cell(const Record *record, size_t row, size_t column)
{
    ck_assert_uint_lt(row, record->rows);
    return record->values.items[row * record->width + column];
}

static WaveSink one_signal_sink(PrintGrid grid, Record *record)
{
    record->width = 2;
    return resample_sink(test_arena(), grid, 1, (size_t[]){0}, 1,
                         (WaveSink){record, record_rows, record_finish});
}

/* Gives the shape's values at those times, `batch` rows in each call. */
static Record resample(PrintGrid grid, Shape *shape, const double *times, size_t count, size_t batch)
{
    double *rows = NEW_ARRAY(test_arena(), double, 2 * count);
    for (size_t k = 0; k < count; k++) {
        rows[2 * k] = times[k];
        rows[2 * k + 1] = shape(times[k]);
    }
    Record record = {};
    WaveSink sink = one_signal_sink(grid, &record);
    for (size_t k = 0; k < count; k += batch)
        ck_assert(sink.write(sink.self, rows + 2 * k, k + batch < count ? batch : count - k));
    ck_assert(sink.finish(sink.self));
    ck_assert_uint_eq(record.finishes, 1);
    ck_assert_uint_eq(record.rows, print_grid_rows(grid));
    return record;
}

static double largest_error(const Record *record, Shape *shape, double from, double to)
{
    double worst = 0.0;
    size_t compared = 0;
    for (size_t row = 0; row < record->rows; row++) {
        double time = cell(record, row, 0), value = cell(record, row, 1);
        ck_assert(isfinite(value));
        if (time >= from && time <= to) {
            worst = larger(worst, fabs(value - shape(time)));
            compared++;
        }
    }
    ck_assert_uint_gt(compared, 0);
    return worst;
}

constexpr double ROUNDING = 1e-12;
static const double UNEVEN[] = {0.0, 0.3, 0.31, 1.0, 1.001, 2.5, 2.75, 3.0, 4.0};
enum { UNEVEN_COUNT = COUNT_OF(UNEVEN) };

static double line(double t)
{
    return 1.0 - 2.0 * t;
}

static double parabola(double t)
{
    return 2.0 + t * (3.0 - t);
}

static double parabola_from_rest(double t)
{
    return 2.0 + 0.5 * t * t;
}

static double ramp(double t)
{
    return clamp(t - 1.0, 0.0, 1.5);
}

static double peak(double t)
{
    return -fabs(t - 2.5);
}

/* An interval is bent as its two neighbours agree, so the first and the last are special. */
START_TEST(a_parabola_is_exact_between_uneven_points)
{
    Record record = resample((PrintGrid){0.01, 0.0, 4.0}, parabola, UNEVEN, UNEVEN_COUNT, UNEVEN_COUNT);
    ck_assert_double_lt(largest_error(&record, parabola, 0.3, 3.0), ROUNDING);
}
END_TEST

/* A chord of length h misses a t^2 by a h^2 / 4. */
START_TEST(the_first_interval_starts_from_rest_and_the_last_is_straight)
{
    Record record =
        resample((PrintGrid){0.01, 0.0, 4.0}, parabola_from_rest, UNEVEN, UNEVEN_COUNT, UNEVEN_COUNT);
    ck_assert_double_lt(largest_error(&record, parabola_from_rest, 0.0, 3.0), ROUNDING);
    ck_assert_double_eq_tol(largest_error(&record, parabola_from_rest, 3.0, 4.0), 0.5 / 4.0, ROUNDING);
}
END_TEST

START_TEST(straight_pieces_stay_straight_and_corners_do_not_ring)
{
    Shape *const shapes[] = {line, ramp, peak};
    Record record = resample((PrintGrid){0.01, 0.0, 4.0}, shapes[_i], UNEVEN, UNEVEN_COUNT, UNEVEN_COUNT);
    ck_assert_double_lt(largest_error(&record, shapes[_i], 0.0, 4.0), ROUNDING);
}
END_TEST

START_TEST(a_step_within_one_interval_does_not_overshoot)
{
    const double times[] = {0.0, 1.0, 2.5, 4.0};
    Record record = resample((PrintGrid){0.01, 0.0, 4.0}, ramp, times, COUNT_OF(times), 1);
    ck_assert_double_lt(largest_error(&record, ramp, 0.0, 4.0), ROUNDING);
}
END_TEST

/* Straight lines would miss exp(t) by h^2 / 8 of its value, and a parabola by h^3 / (9 sqrt 3) of it. */
START_TEST(a_smooth_signal_is_of_third_order)
{
    double times[41], h = 1.0 / (10 << _i);
    size_t count = (size_t)(10 << _i) + 1;
    for (size_t k = 0; k < count; k++)
        times[k] = h * (double)k;
    Record record = resample((PrintGrid){0.001, 0.0, 1.0}, exp, times, count, count);
    ck_assert_double_lt(largest_error(&record, exp, h, 1.0 - h), M_E * h * h * h / (9.0 * sqrt(3.0)));
}
END_TEST

static const struct {
    PrintGrid grid;
    size_t first, rows; /* the first is in steps */
} GRIDS[] = {
    {{0.1, 0.0, 0.3}, 0, 4},       /* 0.3 / 0.1 rounds to below 3, and 3 * 0.1 to past the last point */
    {{0.01, 0.07, 0.1}, 7, 4},     /* 0.07 / 0.01 rounds to above 7 */
    {{0.1, 0.25, 0.58}, 3, 3},     /* neither end is on the grid */
    {{0.1, 0.1001, 0.2999}, 2, 1}, /* a thousandth of a step is not rounding */
    {{1.0, 0.0, 0.5}, 0, 1},       {{1e-12, 0.0, 7e-9}, 0, 7001},
};

START_TEST(times_are_the_multiples_of_the_step_from_start_to_stop)
{
    PrintGrid grid = GRIDS[_i].grid;
    Record record = resample(grid, line, (double[]){0.0, 0.4 * grid.stop, grid.stop}, 3, 3);
    ck_assert_uint_eq(record.rows, GRIDS[_i].rows);
    for (size_t row = 0; row < record.rows; row++)
        ck_assert_double_eq(cell(&record, row, 0), (double)(GRIDS[_i].first + row) * grid.step);
    ck_assert_double_lt(largest_error(&record, line, 0.0, INFINITY), ROUNDING);
}
END_TEST

START_TEST(a_zero_step_prints_the_one_point)
{
    Record record = resample((PrintGrid){}, parabola, (double[]){0.0}, 1, 1);
    ck_assert_uint_eq(record.rows, 1);
    ck_assert_double_eq(cell(&record, 0, 0), 0.0);
    ck_assert_double_eq(cell(&record, 0, 1), 2.0);
}
END_TEST

START_TEST(a_run_that_ends_early_is_not_extrapolated)
{
    Record record = {};
    WaveSink sink = one_signal_sink((PrintGrid){0.1, 0.0, 1.0}, &record);
    ck_assert(sink.write(sink.self, (double[]){0.0, 1.0, 0.25, 2.0}, _i ? 2 : 0) && sink.finish(sink.self));
    ck_assert_uint_eq(record.rows, _i ? 3 : 0);
    ck_assert_uint_eq(record.finishes, 1);
}
END_TEST

START_TEST(batches_in_and_out_change_nothing)
{
    PrintGrid grid = {0.001, 0.0, 4.0};
    Record whole = resample(grid, parabola, UNEVEN, UNEVEN_COUNT, UNEVEN_COUNT);
    Record pieces = resample(grid, parabola, UNEVEN, UNEVEN_COUNT, (size_t)_i);
    ck_assert_uint_gt(pieces.batches, 2);
    ck_assert_double_lt(largest_error(&pieces, parabola, 0.3, 3.0), ROUNDING);
    ck_assert_mem_eq(pieces.values.items, whole.values.items, whole.values.count * sizeof(double));
}
END_TEST

/* Points are now far closer than rows, and now far wider apart than a batch of them. */
START_TEST(blocks_of_points_leave_no_seam)
{
    uint64_t state = 3;
    double times[2000] = {};
    for (size_t k = 1; k < COUNT_OF(times); k++)
        times[k] =
            times[k - 1] + (k % 500 == 250 ? 0.5 : log_uniform(&state, 1e-5, k % 600 < 300 ? 2e-5 : 2e-3));
    double stop = times[COUNT_OF(times) - 1];
    PrintGrid grid = {2e-4, 0.1, stop, .keeps_peaks = _i};
    Record whole = resample(grid, parabola_from_rest, times, COUNT_OF(times), COUNT_OF(times));
    Record single = resample(grid, parabola_from_rest, times, COUNT_OF(times), 1);
    double worst = 0.0;
    for (const double *row = whole.values.items; row[0] < stop - 0.01; row += 2)
        worst = larger(worst, fabs(row[1] - parabola_from_rest(row[0])));
    ck_assert_double_lt(worst, 1e-9);
    ck_assert_mem_eq(single.values.items, whole.values.items, whole.values.count * sizeof(double));
}
END_TEST

/* Signal k is k t. The second case has rows that are wider than a batch. */
START_TEST(columns_are_chosen_in_any_order_and_may_repeat)
{
    size_t count = _i ? 5000 : 4, *columns = NEW_ARRAY(test_arena(), size_t, count);
    for (size_t k = 0; k < count; k++)
        columns[k] = 2 - k % 3;
    Record record = {.width = count + 1};
    WaveSink sink = resample_sink(test_arena(), (PrintGrid){0.5, 0.0, 2.0}, 4, columns, count,
                                  (WaveSink){&record, record_rows, nullptr});
    const double rows[] = {0, 0, 0, 0, 0, 1, 0, 1, 2, 3, 2, 0, 2, 4, 6};
    ck_assert(sink.write(sink.self, rows, 3) && sink.finish(sink.self));
    ck_assert_uint_eq(record.rows, 5);
    for (size_t row = 0; row < record.rows; row++)
        for (size_t k = 0; k < count; k++)
            ck_assert_double_eq_tol(cell(&record, row, k + 1), 0.5 * (double)(row * columns[k]), ROUNDING);
}
END_TEST

static const double THREE_ROWS[] = {0.0, 0.0, 1.0, 1.0, 2.0, 2.0};

START_TEST(a_sink_that_fails_stops_the_writing_at_once)
{
    Record record = {.failing_batch = 2};
    WaveSink sink = one_signal_sink((PrintGrid){1e-4, 0.0, 2.0}, &record);
    ck_assert(!sink.write(sink.self, THREE_ROWS, 3));
    ck_assert_uint_eq(record.batches, 2);
    sink.finish(sink.self);
    ck_assert_uint_eq(record.finishes, 1);
}
END_TEST

START_TEST(a_failure_in_the_last_batch_or_in_finishing_is_passed_on)
{
    Record record = {.failing_batch = _i == 0, .fails_to_finish = _i == 1};
    WaveSink sink = one_signal_sink((PrintGrid){0.5, 0.0, 2.0}, &record);
    ck_assert(sink.write(sink.self, THREE_ROWS, 3));
    ck_assert(!sink.finish(sink.self));
    ck_assert_uint_eq(record.finishes, 1);
}
END_TEST

START_TEST(a_grid_is_fine_if_its_times_need_more_than_eight_digits)
{
    ck_assert(!print_grid_is_fine((PrintGrid){}));
    ck_assert(!print_grid_is_fine((PrintGrid){1e-12, 0.0, 9e-5}));
    ck_assert(print_grid_is_fine((PrintGrid){1e-12, 0.0, 2e-4}));
    ck_assert(print_grid_is_fine((PrintGrid){1e-9 / 3.0, 0.0, 2e-8}));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, blocks_of_points_leave_no_seam, 0, 2);
    tcase_add_test(tests, a_parabola_is_exact_between_uneven_points);
    tcase_add_test(tests, the_first_interval_starts_from_rest_and_the_last_is_straight);
    tcase_add_loop_test(tests, straight_pieces_stay_straight_and_corners_do_not_ring, 0, 3);
    tcase_add_test(tests, a_step_within_one_interval_does_not_overshoot);
    tcase_add_loop_test(tests, a_smooth_signal_is_of_third_order, 0, 3);
    tcase_add_loop_test(tests, times_are_the_multiples_of_the_step_from_start_to_stop, 0, COUNT_OF(GRIDS));
    tcase_add_test(tests, a_zero_step_prints_the_one_point);
    tcase_add_loop_test(tests, a_run_that_ends_early_is_not_extrapolated, 0, 2);
    tcase_add_loop_test(tests, batches_in_and_out_change_nothing, 1, 5);
    tcase_add_loop_test(tests, columns_are_chosen_in_any_order_and_may_repeat, 0, 2);
    tcase_add_test(tests, a_sink_that_fails_stops_the_writing_at_once);
    tcase_add_loop_test(tests, a_failure_in_the_last_batch_or_in_finishing_is_passed_on, 0, 2);
    tcase_add_test(tests, a_grid_is_fine_if_its_times_need_more_than_eight_digits);
}
