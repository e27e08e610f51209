#include "support/support.h"

#include "base/parallel.h"

#include <stdatomic.h>
#include <unistd.h>

enum { OUTER = 7, INNER = 10, THREADS = 3 };

static atomic_int visits[OUTER][INNER], busy, most_busy;

static void visit(void *self, size_t first, size_t end)
{
    atomic_int *row = self;
    int now = ++busy;
    for (int most = most_busy; now > most && !atomic_compare_exchange_weak(&most_busy, &most, now);)
        ;
    for (size_t k = first; k < end; k++)
        row[k] += first % 3 == 0 && end - first <= 3 ? 1 : 100;
    usleep(2000);
    busy--;
}

static void visit_rows([[maybe_unused]] void *self, size_t first, size_t end)
{
    for (size_t k = first; k < end; k++)
        parallel_for(INNER, 3, visit, visits[k]);
}

static void visit_all([[maybe_unused]] void *self)
{
    parallel_for(OUTER, 1, visit_rows, nullptr);
}

START_TEST(nested_loops_run_each_turn_once_within_the_allowance)
{
    parallel_allow((size_t)_i, visit_all, nullptr);
    for (size_t row = 0; row < OUTER; row++)
        for (size_t k = 0; k < INNER; k++)
            ck_assert_int_eq(visits[row][k], 1);
    ck_assert_int_le(most_busy, _i);
}
END_TEST

static atomic_bool has_begun;

/* Lingers until two threads are at work, for ten seconds at most. */
static void wait_for_company([[maybe_unused]] void *self, [[maybe_unused]] size_t first,
                             [[maybe_unused]] size_t end)
{
    has_begun = true;
    if (++busy == 2)
        most_busy = 2;
    if (most_busy < 2)
        usleep(1000);
    busy--;
}

static void loop_or_leave([[maybe_unused]] void *self, size_t first, [[maybe_unused]] size_t end)
{
    if (first == 1)
        parallel_for(10000, 1, wait_for_company, nullptr);
    while (!has_begun)
        usleep(100);
}

static void loop_beside_a_short_job([[maybe_unused]] void *self)
{
    parallel_for(2, 1, loop_or_leave, nullptr);
}

START_TEST(a_thread_that_becomes_free_joins_a_loop_that_began_alone)
{
    parallel_allow(2, loop_beside_a_short_job, nullptr);
    ck_assert_int_eq(most_busy, 2);
}
END_TEST

static void fail_in_turn_five([[maybe_unused]] void *self, size_t first, [[maybe_unused]] size_t end)
{
    if (first == 5)
        guard_fail("the fifth");
}

static void run_failing_loop([[maybe_unused]] void *self)
{
    parallel_for(OUTER, 1, fail_in_turn_five, nullptr);
}

static void allow_failing_loop([[maybe_unused]] void *self)
{
    parallel_allow(THREADS, run_failing_loop, nullptr);
}

START_TEST(a_failure_reaches_the_caller_and_ends_the_allowance)
{
    Failure failure = {};
    ck_assert(!guard_run(nullptr, allow_failing_loop, nullptr, &failure));
    ck_assert_str_eq(failure.cause, "the fifth");
    visit_all(nullptr);
    ck_assert_int_eq(most_busy, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, nested_loops_run_each_turn_once_within_the_allowance, 1, THREADS + 1);
    tcase_add_test(tests, a_thread_that_becomes_free_joins_a_loop_that_began_alone);
    tcase_add_test(tests, a_failure_reaches_the_caller_and_ends_the_allowance);
}
