/* plot, eye and report */
#include "cli/printed_json.h"

#define ODD_NAME "=<script>alert(\"x\")</script>&'"

/* One pole with a time constant of half a bit. */
static void write_deck(void)
{
    write_file("rc.sp", "A slow <b>pole</b>\n.param c=10p\nV1 in 0 LFSR(0 1 0 1p 1p 1g 1 [7,6])\nR1 in out "
                        "50\nC1 out 0 c\nV2 rail 0 1\n"
                        ".tran 5p 260n\n.probe v(out) v(rail) i(v1)\n.measure tran top MAX v(out)\n.end\n");
}

static void write_odd_file(void)
{
    write_file("odd.csv", "time,\"=<script>alert(\"\"x\"\")</"
                          "script>&'\"\n0,0\n0.9,0\n1.1,1\n1.9,1\n2.1,0\n2.9,0\n3.1,1\n4,1\n");
}

/* With a = exp(-bit / tau), the latest edge follows a long run and the earliest a lone bit: the jitter is
 * -tau ln(1 - a). The opening at time t into the bit is 1 - 2 exp(-t / tau). */
START_TEST(the_eye_of_one_pole_has_its_closed_form)
{
    static const char *const commands[] = {
        "$ibisim eye rc.sp --signal out --json",
        "$ibisim report rc.sp --rate 1000M --json",
        "$ibisim run rc.sp -o rc.raw >/dev/null && $ibisim eye rc.raw --rate 1g --json",
    };
    write_deck();
    const json_t *eye = item_of(printed_json(commands[_i], 0), "eyes", 0);
    double tau = 0.5e-9, jitter = -tau * log(1.0 - exp(-2.0)),
           centre = tau * log(2.0) + 0.5 * (1e-9 - jitter);
    ck_assert_str_eq(string_of(eye, "signal"), "v(out)");
    ck_assert_double_eq_tol(number_of(eye, "threshold"), 0.5, 1e-3);
    ck_assert_double_eq_tol(number_of(eye, "jitter_pp"), jitter, 1e-12);
    ck_assert_double_eq_tol(number_of(eye, "width"), 1e-9 - jitter, 1e-12);
    ck_assert_double_eq_tol(number_of(eye, "height"), 1.0 - 2.0 * exp(-centre / tau), 2e-3);
}

START_TEST(check_follows_the_mask_and_the_opening)
{
    write_deck();
    assert_ends("$ibisim eye rc.sp -s out --check --mask 0.2UI,300m", 0, "");
    assert_ends("$ibisim eye rc.sp -s out --check --mask 200p,700m,0", 1, "");
    assert_ends("$ibisim eye rc.sp -s out --mask 200p,700m,0", 0, "");
    assert_ends("$ibisim eye rc.sp -s out --check --mask 0.2UI,300m --param c=20p", 1, "");
    assert_ends("$ibisim eye rc.sp --check", 1, "v(rail) has no eye");
    assert_ends("$ibisim report rc.sp -s out --check --mask 0.2UI,300m", 0, "");
    assert_contains(read_file("rc.html"), "<strong>PASS</strong>");
    assert_ends("$ibisim report rc.sp -s out --check --mask 0.2UI,700m", 1, "");
    assert_contains(read_file("rc.html"), "<strong>FAIL</strong><span>1 of 2 checks did not hold");
    assert_ends("$ibisim report rc.sp -s rail --check --rate 1G", 1, "v(rail) has no eye");
}

static const char *const MISUSES[][2] = {
    {"eye odd.csv", "an eye needs --rate"},
    {"eye odd.csv --rate fast", "--rate needs a rate"},
    {"eye odd.csv --rate 1G", "far too few points"},
    {"eye odd.csv --rate 1 --mask 2UI,1", "--mask needs"},
    {"eye odd.csv --rate 1 --mask 0.5UI", "--mask needs"},
    {"eye odd.csv --rate 1 --corner max", "need a deck"},
    {"eye rc.sp --signal 'v(oot)'", "the nearest name is 'out'"},
    {"eye rc.sp --json -o -", "cannot both go"},
    {"plot odd.csv -o odd.jpg", "must end in .png or .svg"},
    {"plot odd.csv --from 5", "leave nothing of the time from 0 s to 4 s"},
    {"plot odd.csv -s nothing", "unknown signal 'nothing'"},
    {"plot absent.csv", "cannot read 'absent.csv'"},
    {"plot demo.ibs", "choose one with --model"},
    {"plot demo.ibs --model demo_oot", "the nearest name is 'demo_out'"},
    {"report odd.csv -o odd.csv", "will not be overwritten"},
};

START_TEST(misuse_is_named)
{
    write_deck();
    write_odd_file();
    write_file("demo.ibs", read_file(project_path("examples/models/demo.ibs")));
    assert_ends(text_of("$ibisim %s", MISUSES[_i][0]), 2, MISUSES[_i][1]);
}

START_TEST(a_plot_has_a_chart_for_each_unit)
{
    write_deck();
    assert_ends("$ibisim plot rc.sp --from 10n --to 20n -o rc.svg && $ibisim plot rc.sp", 0, "");
    const char *text = xml_text("rc.svg");
    const char *const parts[] = {"Time (ns)\n", "Voltage (V)\n", "Current (mA)\n",
                                 "v(rail)\n",   "i(v1)\n",       "middle 15\n"};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        assert_contains(text, parts[k]);
    ck_assert_mem_eq(read_file("rc.png"), "\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x05\xA0", 20);
    assert_ends("$ibisim plot rc.sp -o absent/rc.png", 3, "absent/rc.png");
}

START_TEST(a_model_shows_the_curves_that_it_has)
{
    const char *file = project_path("examples/models/demo.ibs");
    Outcome driver = run_shell(text_of("$ibisim plot '%s' --model demo_out --corner max -o -", file));
    const char *const parts[] = {"demo_out: Output, max corner", ">pull-up<", ">ground clamp<",
                                 "rising, 50 \u03A9 to 1.9 V", "Kd, falling"};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        assert_contains(driver.out, parts[k]);
    Outcome input = run_shell(text_of("$ibisim plot '%s' --model demo_in -o -", file));
    assert_contains(input.out, ">power clamp<");
    ck_assert(!strstr(input.out, "pull-up") && !strstr(input.out, "Ku,"));
}

/* The last of them is stuck. */
START_TEST(check_does_not_pass_on_the_first_of_too_many_signals)
{
    const char *text = "time";
    for (int column = 0; column < 33; column++)
        text = text_of("%s,s%d", text, column);
    for (int row = 0; row < 16; row++) {
        text = text_of("%s\n%d", text, row);
        for (int column = 0; column < 33; column++)
            text = text_of("%s,%d", text, column < 32 && row % 2);
    }
    write_file("wide.csv", text);
    assert_ends("$ibisim eye wide.csv --rate 1 --check", 2, "at most 32 signals");
    assert_ends("$ibisim eye wide.csv --rate 1 --check -s s0", 0, "");
}

START_TEST(odd_names_stay_text)
{
    write_odd_file();
    ck_assert_str_eq(
        string_of(item_of(printed_json("$ibisim eye odd.csv --rate 1 -o eye.svg --json", 0), "eyes", 0),
                  "signal"),
        ODD_NAME);
    assert_contains(xml_text("eye.svg"), "Eye of " ODD_NAME ": 4 bits");
    assert_ends("$ibisim plot odd.csv -o plot.svg && $ibisim report odd.csv --rate 1", 0, "");
    assert_contains(xml_text("plot.svg"), ODD_NAME "\n");
    assert_contains(read_file("odd.html"), "<span>=&lt;script&gt;alert(&quot;x&quot;)");
    ck_assert_ptr_null(strstr(read_file("odd.html"), "<script>alert"));
}

START_TEST(a_report_holds_the_answers_and_the_warnings)
{
    write_deck();
    assert_ends(
        "sed -i 's/^.end/.option odd\\n.measure tran never WHEN v(out)=5/' rc.sp && $ibisim report rc.sp", 0,
        "");
    const char *const parts[] = {"A slow &lt;b&gt;pole", "1 measure found nothing", "<td>top</td>",
                                 "warning: options that", "<span>v(out)</span>"};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        assert_contains(read_file("rc.html"), parts[k]);
    assert_ends(text_of("$ibisim report '%s' --check --max-flight 10p", project_path("examples/link.sp")), 1,
                "");
    assert_contains(read_file("link.html"), "<tr class=\"fail\"><td>flight_max_rising");
    assert_contains(read_file("link.html"), "Eye of 96 bits at 800 Mb/s");
    ck_assert_ptr_null(strstr(read_file("link.html"), "Eye of v(victim)"));
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_eye_of_one_pole_has_its_closed_form, 0, 3);
    tcase_add_test(tests, check_follows_the_mask_and_the_opening);
    tcase_add_loop_test(tests, misuse_is_named, 0, COUNT_OF(MISUSES));
    tcase_add_test(tests, a_plot_has_a_chart_for_each_unit);
    tcase_add_test(tests, a_model_shows_the_curves_that_it_has);
    tcase_add_test(tests, check_does_not_pass_on_the_first_of_too_many_signals);
    tcase_add_test(tests, odd_names_stay_text);
    tcase_add_test(tests, a_report_holds_the_answers_and_the_warnings);
}
