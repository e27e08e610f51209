/* What a signal handler can save of a file, at any moment of its writing. */
#include "base/source.h"
#include "output/csv.h"
#include "output/raw.h"
#include "parse/waveforms/waveforms.h"
#include "support/support.h"

#include <sys/stat.h>

static const char *const NAMES[] = {"v(a)"};
static const double ROWS[] = {0.0, 1.0, 1.0, 2.0, 2.0, 4.0};

START_TEST(rows_still_in_the_buffer_are_saved_and_a_broken_one_is_dropped)
{
    OutputFile *file = output_open(test_context(), "out");
    WaveSink sink = _i ? raw_sink(test_arena(), file, "title", "time", NAMES, 1, 1000)
                       : csv_sink(test_arena(), file, "time", NAMES, 1, false);
    sink.write(sink.self, ROWS, 3);
    output_write(file, "3,8.", 4);
    ck_assert_str_eq(drafts_give_up(true), "out.partial");
    output_abandon(file, false);
    const Waveforms *saved =
        waveforms_parse(test_context(), source_read(test_context(), "out.partial", NOWHERE));
    ck_assert_msg(saved && saved->rows == 3, "%s", messages());
    ck_assert_mem_eq(saved->values, ROWS, sizeof ROWS);
    ck_assert_str_eq(run_shell("ls").out, "out.partial\n");
}
END_TEST

START_TEST(half_a_report_and_a_raw_file_without_rows_are_not_kept)
{
    OutputFile *page = output_open(test_context(), "page.html"),
               *raw = output_open(test_context(), "out.raw");
    output_printf(page, "<html>\n");
    raw_sink(test_arena(), raw, "title", "time", NAMES, 1, 1000);
    ck_assert_ptr_null(drafts_give_up(true));
    ck_assert_str_eq(run_shell("ls").out, "");
    output_abandon(page, false);
    output_abandon(raw, false);
}
END_TEST

/* It is finished, abandoned, or given up by a signal handler. */
START_TEST(a_file_of_many_blocks_has_every_row_and_no_spare_room)
{
    constexpr size_t count = 70000;
    OutputFile *file = output_open(test_context(), "out");
    WaveSink sink = csv_sink(test_arena(), file, "time", NAMES, 1, _i == 0);
    double *rows = NEW_ARRAY(test_arena(), double, 2 * count);
    for (size_t k = 0; k < 2 * count; k++)
        rows[k] = 1e7 + (double)k;
    ck_assert(sink.write(sink.self, rows, count));
    if (_i == 2)
        drafts_give_up(true);
    if (_i == 0)
        ck_assert(output_commit(file));
    else
        output_abandon(file, _i == 1);
    const char *path = _i == 0 ? "out" : "out.partial";
    const Waveforms *saved = waveforms_parse(test_context(), source_read(test_context(), path, NOWHERE));
    ck_assert_msg(saved && saved->rows == count, "%s", messages());
    ck_assert_mem_eq(saved->values, rows, 2 * count * sizeof *rows);
    struct stat status;
    ck_assert(stat(path, &status) == 0 && status.st_size > 3 << 19);
    ck_assert_int_lt(status.st_blocks * 512, status.st_size + (1 << 19));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_file_of_many_blocks_has_every_row_and_no_spare_room, 0, 3);
    tcase_add_loop_test(tests, rows_still_in_the_buffer_are_saved_and_a_broken_one_is_dropped, 0, 2);
    tcase_add_test(tests, half_a_report_and_a_raw_file_without_rows_are_not_kept);
}
