/* libibisim's own threads, and cancelling from another. */
#include "library/host.h"

#include <pthread.h>
#include <unistd.h>

/* At its default it would take hours. */
static const char RECTIFIER[] =
    "rectifier\n.param stop=0.1 r=1k\nV1 a 0 SIN(0 1 1g)\nD1 a b d\n.model d D\n"
    "R1 b 0 r\nC1 b 0 1p\n.tran 'stop/100' stop\n.measure tran top MAX v(b)\n.end\n";
static const char *const OHMS[] = {"100", "200", "500", "1k", "2k", nullptr};

START_TEST(a_sweep_on_threads_equals_single_runs)
{
    ibisim *handle = ibisim_create();
    ck_assert_int_eq(ibisim_load_text(handle, "rectifier.sp", RECTIFIER), IBISIM_OK);
    ibisim_set_parameter(handle, "stop", 2e-9);
    double expected[5];
    for (size_t k = 0; OHMS[k]; k++) {
        ibisim_set_text(handle, "r", OHMS[k]);
        ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
        expected[k] = ibisim_measure(handle, "top");
    }
    ibisim_set_sweep(handle, "r", OHMS);
    ibisim_set_option(handle, "jobs", "3");
    ck_assert_int_eq(ibisim_run_sweep(handle), IBISIM_OK);
    const ibisim_column *tops = ibisim_column_at(handle, "points", 2);
    ck_assert(same(tops->name, "top") && tops->rows == 5 && expected[0] < expected[4]);
    ck_assert_mem_eq(tops->numbers, expected, sizeof expected);
    ibisim_destroy(handle);
}
END_TEST

typedef struct {
    ibisim *handle;
    useconds_t delay;
} Canceller;

static void *cancel_later(void *self)
{
    const Canceller *canceller = self;
    usleep(canceller->delay);
    ibisim_cancel(canceller->handle);
    return nullptr;
}

/* The delays reach from the reading of the deck into its steps. The sanitizer finds what is left behind. */
START_TEST(a_run_or_a_sweep_is_cancelled_at_any_time)
{
    ibisim *handle = ibisim_create();
    for (useconds_t delay = 1; delay < 40'000; delay *= 3) {
        ck_assert_int_eq(ibisim_load_unchecked(handle, "rectifier.sp", RECTIFIER), IBISIM_OK);
        ibisim_set_sweep(handle, "r", OHMS);
        ibisim_set_option(handle, "jobs", _i % 2 ? "2" : "1");
        pthread_t thread;
        Canceller canceller = {handle, delay};
        pthread_create(&thread, nullptr, cancel_later, &canceller);
        ck_assert_int_eq(_i < 2 ? ibisim_run(handle, nullptr, nullptr) : ibisim_run_sweep(handle),
                         IBISIM_STOPPED);
        pthread_join(thread, nullptr);
        ck_assert(!ibisim_last_verdict(handle) && !ibisim_deck_text(handle) &&
                  !ibisim_diagnostic_at(handle, 0));
    }
    ibisim_cancel(handle);
    ck_assert_int_eq(ibisim_load_text(handle, "rectifier.sp", RECTIFIER), IBISIM_STOPPED);
    ck_assert_int_eq(ibisim_load_text(handle, "rectifier.sp", RECTIFIER), IBISIM_OK);
    ibisim_destroy(handle);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_sweep_on_threads_equals_single_runs);
    tcase_add_loop_test(tests, a_run_or_a_sweep_is_cancelled_at_any_time, 0, 4);
}
