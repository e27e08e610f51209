/* Running out of memory, in the library and in the program. */
#include "library/failing_heap.h"
#include "library/host.h"

#include <locale.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#else
#define __lsan_disable() ((void)0)
#define __lsan_enable() ((void)0)
#endif

enum { MOST_TRIALS = 300 };

/* It is read in Windows-1252, and finds a file by searching its folder. */
static const char *write_untidy_deck(void)
{
    write_file("Load.inc", "C1 out 0 1p\n");
    write_file("untidy.sp",
               "caf\xE9\nV1 in 0 PWL(0 0 1n 1)\nR1 in out 1k\n.include 'LOAD.INC'\n.tran 0.5n 4n\n"
               ".probe v(out)\n.measure tran half WHEN v(out)=0.5\n.end\n");
    return "untidy.sp";
}

enum { DECK_COUNT = 4 };

/* The link stays at the default tolerance, at which it takes a second attempt. The connector takes one. */
static const char *deck_number(int number)
{
    return number == 0   ? write_cable_deck()
           : number == 1 ? write_untidy_deck()
           : number == 2 ? write_short_example("link.sp", ".tran 10p 20n")
                         : write_short_example("connector.sp", ".option tolerance=0.01\\n.tran 10p 8n");
}

static bool says_out_of_memory(ibisim *handle)
{
    const ibisim_diagnostic *first = ibisim_diagnostic_at(handle, 0);
    return first && first->severity == IBISIM_ERROR && same(first->text, "ibisim: error: out of memory\n") &&
           !ibisim_diagnostic_at(handle, 1);
}

static bool keeps_denormals(void)
{
    volatile double tiny = 1e-310;
    return tiny * 0.5 != 0.0;
}

static int lowest_free_descriptor(void)
{
    int descriptor = dup(STDERR_FILENO);
    close(descriptor);
    return descriptor;
}

/* The sanitizer allocates behind the count, and looks for leaks itself when a test ends. */
static void assert_live_blocks([[maybe_unused]] long expected)
{
#ifdef __SANITIZE_ADDRESS__
#else
    long live_blocks = heap.live_blocks;
    ck_assert_int_eq(live_blocks, expected);
#endif
}

/* Some refusals are survived, such as those of qsort and of FFTW's planner. The answer must then be right. */
static bool fails_cleanly(ibisim *handle, const char *deck, size_t first, size_t last, double *answer)
{
    int descriptor = lowest_free_descriptor();
    heap_refuse(first, last);
    Answer outcome = load_and_run(handle, deck);
    bool failed = outcome.status != IBISIM_OK, said_why = failed && says_out_of_memory(handle);
    heap_refuse_none();
    ck_assert_msg(!failed || (outcome.status == IBISIM_RUN_FAILED && said_why),
                  "allocation %zu: status %d, %s", first, outcome.status,
                  ibisim_diagnostic_at(handle, 0)->text);
    ck_assert(keeps_denormals() && uselocale((locale_t)0) == LC_GLOBAL_LOCALE);
    ck_assert_int_eq(lowest_free_descriptor(), descriptor);
    *answer = outcome.sum;
    return failed;
}

START_TEST(any_one_allocation_may_fail)
{
    const char *deck = deck_number(_i);
    double expected = answer_of(deck),
           answer = 0.0; /* this also fills the caches of FFTW and the C library */
    heap_refuse(0, 0);
    ck_assert_double_eq(answer_of(deck), expected);
    size_t count = heap.asked, failures = 0;
    ibisim *handle = ibisim_create();
    long live_blocks = heap.live_blocks;
    for (size_t n = 1; n <= count; n += 1 + n / (size_t)(MOST_TRIALS * LOAD_SHARE / 3)) {
        if (fails_cleanly(handle, deck, n, n, &answer)) {
            failures++;
            assert_live_blocks(live_blocks);
        } else
            ck_assert_double_eq(answer, expected);
    }
    ck_assert_uint_gt(failures, 10);
    ck_assert_double_eq(load_and_run(handle, deck).sum, expected);
    ibisim_destroy(handle);
    assert_live_blocks(live_blocks - 1);
}
END_TEST

/* Here even the planner's reserve does not help, from its very first use on. It then loses its blocks. */
START_TEST(every_allocation_from_some_point_on_may_fail)
{
    const char *deck = write_cable_deck();
    ibisim *handle = ibisim_create();
    double answer = 0.0;
    size_t n = 1;
    __lsan_disable();
    while (fails_cleanly(handle, deck, n, SIZE_MAX, &answer))
        n += 1 + n / 30;
    __lsan_enable();
    ibisim_destroy(handle);
    ck_assert_uint_gt(n, 100);
    ck_assert_double_eq(answer, answer_of(deck));
}
END_TEST

START_TEST(runs_do_not_pile_up_memory)
{
    ibisim *handle = ibisim_create();
    ck_assert_int_eq(load_and_run(handle, deck_number(_i)).status, IBISIM_OK);
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
    long live_blocks = heap.live_blocks;
    for (int k = 0; k < 3; k++)
        ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
    assert_live_blocks(live_blocks);
    ibisim_destroy(handle);
}
END_TEST

START_TEST(a_setting_that_fails_keeps_the_deck)
{
    heap_refuse(1, SIZE_MAX);
    ibisim *handle = ibisim_create();
    heap_refuse_none();
    ck_assert_ptr_null(handle);
    handle = ibisim_create();
    const char *deck = "t\n.param v=1\nV1 a 0 v\nR1 a 0 1\n.tran 1n 2n\n.measure tran top MAX v(a)\n.end\n";
    ck_assert_int_eq(ibisim_load_text(handle, "t.sp", deck), IBISIM_OK);
    heap_refuse(1, SIZE_MAX);
    bool refused = ibisim_set_parameter(handle, "v", 2.0) == IBISIM_RUN_FAILED &&
                   ibisim_set_corner(handle, "hot") == IBISIM_RUN_FAILED && says_out_of_memory(handle);
    heap_refuse_none();
    ck_assert(refused);
    ck_assert_int_eq(ibisim_set_parameter(handle, "v", 3.0), IBISIM_OK);
    ck_assert_int_eq(ibisim_run(handle, nullptr, nullptr), IBISIM_OK);
    ck_assert_double_eq_tol(ibisim_measure(handle, "top"), 3.0, 1e-12);
    ck_assert_ptr_null(ibisim_diagnostic_at(handle, 0));
    ibisim_destroy(handle);
}
END_TEST

/* The sanitizer needs terabytes of address space, and ends the process when it is refused any. */
#ifndef __SANITIZE_ADDRESS__
typedef enum { RAN, REFUSED, WRONG } Ending;

static size_t address_space_in_use(void)
{
    char pages[32] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    ck_assert(file && fgets(pages, sizeof pages, file) && fclose(file) == 0);
    return strtoul(pages, nullptr, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

static Ending run_with_headroom(const char *deck, size_t bytes)
{
    ibisim *handle = ibisim_create();
    struct rlimit wide;
    getrlimit(RLIMIT_AS, &wide);
    setrlimit(RLIMIT_AS, &(struct rlimit){address_space_in_use() + bytes, wide.rlim_max});
    Answer limited = load_and_run(handle, deck);
    bool refused = limited.status == IBISIM_RUN_FAILED && says_out_of_memory(handle);
    setrlimit(RLIMIT_AS, &wide);
    Answer later = load_and_run(handle, deck);
    ibisim_destroy(handle);
    if (later.status != IBISIM_OK)
        return WRONG;
    return refused ? REFUSED : limited.status == IBISIM_OK && limited.sum == later.sum ? RAN : WRONG;
}

/* In a new process, which has no freed memory to live on. */
static Ending ending_with_headroom(const char *deck, size_t bytes)
{
    pid_t child = fork();
    if (child == 0)
        _exit((int)run_with_headroom(deck, bytes));
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_msg(WIFEXITED(status) && WEXITSTATUS(status) < WRONG, "%zu bytes: status %#x", bytes, status);
    return (Ending)WEXITSTATUS(status);
}

/* The limit bites in the first few megabytes, at OpenBLAS's buffer, and in the few that follow it. */
START_TEST(a_limit_on_address_space_is_a_status)
{
    const char *deck = deck_number(_i);
    size_t too_little = 0, enough = 1 << 30, step = 1 << 17;
    ck_assert_int_eq(ending_with_headroom(deck, enough), RAN);
    while (enough - too_little > step) {
        size_t middle = (too_little + enough) / 2;
        *(ending_with_headroom(deck, middle) == RAN ? &enough : &too_little) = middle;
    }
    size_t refusals = 0;
    for (size_t bytes = 0; bytes < enough && bytes < 48 * step; bytes += step)
        refusals += (ending_with_headroom(deck, bytes) == REFUSED) +
                    (ending_with_headroom(deck, enough - bytes) == REFUSED);
    ck_assert_uint_gt(refusals, 0);
}
END_TEST

START_TEST(the_program_ends_with_status_3_under_a_limit)
{
    size_t refusals = 0;
    Outcome outcome = {};
    for (int megabytes = 60; megabytes <= 400; megabytes += 10) {
        outcome = run_shell(text_of("ulimit -v %d; timeout -s KILL 60 $ibisim run '%s' -o out.csv",
                                    megabytes << 10, project_path("examples/link.sp")));
        if (outcome.status == 0)
            break;
        ck_assert_int_eq(outcome.status, 3);
        assert_contains(outcome.err, "ibisim: error: out of memory\n");
        refusals++;
    }
    ck_assert_uint_gt(refusals, 0);
    ck_assert_int_eq(outcome.status, 0);
}
END_TEST
#endif

/* Jansson is not under the guard. So it may leak, and a refusal may cost a cell; but never the failure. */
START_TEST(a_sweep_that_lacks_memory_does_not_pass)
{
    static const char deck[] =
        "ohm\nI1 0 a 1\nR1 a 0 r\n.tran 1n 2n SWEEP r 1 2 1\n.measure tran top MAX v(a)\n"
        ".check low top MAX=1.5\n.end\n";
    ibisim *handle = ibisim_create();
    size_t failures = 0, count = SIZE_MAX;
    __lsan_disable();
    for (size_t n = 0; n <= count; n += (size_t)(1.0 / LOAD_SHARE)) {
        ck_assert_int_eq(ibisim_load_unchecked(handle, "ohm.sp", deck), IBISIM_OK);
        heap_refuse(n, n);
        ibisim_status status = ibisim_run_sweep(handle);
        count = n == 0 ? heap.asked : count;
        heap_refuse_none();
        failures += status != IBISIM_OK;
        ck_assert_msg(status == IBISIM_OK ? ibisim_last_verdict(handle)->outcome == IBISIM_FAIL
                                          : status == IBISIM_RUN_FAILED,
                      "allocation %zu: status %d", n, status);
    }
    __lsan_enable();
    ck_assert_uint_gt(failures, 10);
    ibisim_destroy(handle);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_sweep_that_lacks_memory_does_not_pass);
    tcase_add_loop_test(tests, any_one_allocation_may_fail, 0, DECK_COUNT);
    tcase_add_test(tests, every_allocation_from_some_point_on_may_fail);
    tcase_add_loop_test(tests, runs_do_not_pile_up_memory, 0, DECK_COUNT);
    tcase_add_test(tests, a_setting_that_fails_keeps_the_deck);
#ifndef __SANITIZE_ADDRESS__
    tcase_add_test(tests, the_program_ends_with_status_3_under_a_limit);
    tcase_add_loop_test(tests, a_limit_on_address_space_is_a_status, 0, 1);
    tcase_add_loop_test(tests, a_limit_on_address_space_is_a_status, 2, DECK_COUNT);
#endif
}
