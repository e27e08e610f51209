/* The examples of buses, run as a user runs them. */
#include "cli/printed_json.h"

/* While the noise is small the lines add up. The quiet pin is held low by a driver of about 20 ohms against
 * a line of 50, so it follows most of the die's ground, but not all. */
START_TEST(switching_noise_grows_with_the_lines_that_switch)
{
    assert_ends(text_of("$ibisim run '%s'", project_path("examples/switching_noise.sp")), 0, "");
    const char *row = read_file("switching_noise.csv");
    assert_contains(row, "point,lines,bounce,glitch");
    double first = NAN, previous = 0.0;
    for (int lines = 1; lines <= 8; lines++) {
        row = strchr(row, '\n') + 1;
        double bounce = number_after(row, text_of("%d,%d,", lines, lines));
        double glitch = number_after(strchr(row + strlen("1,1,"), ','), ",");
        first = lines == 1 ? bounce : first;
        ck_assert_double_gt(bounce, previous);
        ck_assert_double_eq_tol(bounce / (first * lines), 1.0, 0.15);
        ck_assert_double_eq_tol(glitch / bounce, 50.0 / (50.0 + 20.0), 0.1);
        previous = bounce;
    }
}

START_TEST(a_misspelt_rail_is_named)
{
    assert_ends(text_of("cp -r '%s' .; sed s/VSSQ=/VSQ=/ '%s' >noise.sp; $ibisim run noise.sp",
                        project_path("examples/models"), project_path("examples/switching_noise.sp")),
                2, "'VSSQ'");
}

/* DQ3 has the longest trace and so the least setup; DQ5 has the shortest, and so the least hold. */
START_TEST(the_corners_of_a_bus_print_only_the_worst_of_each_check)
{
    Outcome outcome = run_shell(
        text_of("$ibisim run '%s' --corner all -o table.csv", project_path("examples/byte_lane.sp")));
    assert_contains(outcome.out, "(DQ3):write_setup: least margin");
    assert_contains(outcome.out, "(DQ5):write_hold: least margin");
    ck_assert_ptr_null(strstr(outcome.out, "(DQ0):write_setup"));
    ck_assert_ptr_null(strstr(outcome.out, "slew_rising"));
    assert_contains(read_file("table.csv"), "(DQ0):write_setup");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, switching_noise_grows_with_the_lines_that_switch);
    tcase_add_test(tests, a_misspelt_rail_is_named);
    tcase_add_test(tests, the_corners_of_a_bus_print_only_the_worst_of_each_check);
}
