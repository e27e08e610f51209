/* libibisim's verdicts, tables, links and sweeps. tests/python compares them with the command's. */
#include "library/host.h"

static const char LAG[] =
    "lag\n.param r=1k\nV1 in 0 PWL(0 0 1f 1) AC 1\nR1 in out r\nC1 out 0 1p\n.tran 0.5n 4n\n"
    ".probe v(out)\n.measure tran half WHEN v(out)=0.5\n.check quick half MAX=1n\n"
    ".ac POI 1 159.154943meg\n.probe ac vm(out)\n.end\n";

static ibisim *load_lag(void)
{
    ibisim *handle = ibisim_create();
    ck_assert_int_eq(ibisim_load_unchecked(handle, "lag.sp", LAG), IBISIM_OK);
    return handle;
}

static const ibisim_column *column_named(const ibisim *handle, const char *table, const char *name)
{
    const ibisim_column *column = nullptr;
    for (size_t k = 0; (column = ibisim_column_at(handle, table, k)) && !same(column->name, name);)
        k++;
    ck_assert_msg(column, "%s has no %s", table, name);
    return column;
}

START_TEST(a_run_has_a_verdict_checks_and_tables)
{
    ibisim *handle = load_lag();
    ck_assert_ptr_null(ibisim_last_verdict(handle));
    ibisim_set_option(handle, "waveforms", "yes");
    ibisim_set_text(handle, "r", "2k");
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
    ck_assert_int_eq(ibisim_last_verdict(handle)->outcome, IBISIM_FAIL);
    const ibisim_check *check = ibisim_check_at(handle, 0);
    ck_assert(same(check->name, "quick") && check->outcome == IBISIM_FAIL && !ibisim_check_at(handle, 1));
    ck_assert_double_eq_tol(check->margin, 1e-9 - 2e-9 * M_LN2, 2e-12);
    ck_assert_uint_eq(column_named(handle, "tran", "time")->rows, 9);
    ck_assert_double_eq_tol(column_named(handle, "tran", "v(out)")->numbers[8], -expm1(-2.0), 5e-4);
    ck_assert_double_eq_tol(column_named(handle, "ac", "vm(out)")->numbers[0], 1.0 / sqrt(5.0), 1e-6);

    ibisim_set_text(handle, "r", nullptr);
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
    ck_assert_int_eq(ibisim_last_verdict(handle)->outcome, IBISIM_PASS);
    ibisim_destroy(handle);
}
END_TEST

static int stop_at_once([[maybe_unused]] void *user, [[maybe_unused]] double time,
                        [[maybe_unused]] const double *values, [[maybe_unused]] size_t count)
{
    return 1;
}

START_TEST(a_run_that_does_not_finish_leaves_no_verdict)
{
    ibisim *handle = load_lag();
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
    ck_assert_int_eq(ibisim_run(handle, stop_at_once, nullptr), IBISIM_STOPPED);
    ck_assert(!ibisim_last_verdict(handle) && !ibisim_check_at(handle, 0));
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
    ibisim_set_option(handle, "wavforms", "yes");
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_BAD_INPUT);
    assert_contains(ibisim_diagnostic_at(handle, 0)->text, "the nearest name is 'waveforms'");
    ck_assert_ptr_null(ibisim_last_verdict(handle));
    ibisim_destroy(handle);
}
END_TEST

START_TEST(a_link_has_an_eye_and_its_choices_are_ranked)
{
    const char *models = project_path("examples/models/demo.ibs");
    const char *const options[] = {"tx",     text_of("%s:demo_out", models),
                                   "rx",     text_of("%s:demo_in", models),
                                   "rate",   "200M",
                                   "bits",   "24",
                                   "series", "1k,10",
                                   nullptr};
    ibisim *handle = ibisim_create();
    ck_assert_int_eq(ibisim_load_link(handle, options), IBISIM_OK);
    assert_contains(ibisim_deck_text(handle), "rate=200000000");
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_BAD_INPUT);
    ck_assert_int_eq(ibisim_run_sweep(handle), IBISIM_OK);
    ck_assert_double_eq(column_named(handle, "choices", "series")->numbers[0], 10.0);
    double height = column_named(handle, "choices", "eye_height")->numbers[0];
    ibisim_set_option(handle, "point", "2");
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
    const ibisim_eye *eye = ibisim_eye_at(handle, 0);
    ck_assert(eye->is_open && eye->height == height && !ibisim_eye_at(handle, 1));
    ck_assert_double_eq_tol(eye->height, 1.8, 0.05); /* with no load, it swings from rail to rail */
    ibisim_destroy(handle);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_run_has_a_verdict_checks_and_tables);
    tcase_add_test(tests, a_run_that_does_not_finish_leaves_no_verdict);
    tcase_add_test(tests, a_link_has_an_eye_and_its_choices_are_ranked);
}
