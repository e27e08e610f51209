/* compare and regress against an instrument's captures, and against their own earlier results */
#include "cli/printed_json.h"
#include "parse/waveforms/waveforms.h"
#include "support/seeded.h"

#include "base/curve.h"
#include "base/source.h"

#include <stdio.h>

/* Edges of 1 ns between 0.5 V and 2.5 V, which overshoot by 0.3 V and undershoot by 0.1 V. */
static void write_pulse(const char *path, const char *name, double start)
{
    static const Point points[] = {{0, 0.5},  {2, 0.5},  {3, 2.5},    {3.15, 2.8}, {3.3, 2.5},
                                   {10, 2.5}, {12, 0.5}, {12.1, 0.4}, {12.2, 0.5}, {20, 0.5}};
    const char *text = text_of("time,%s\n", name);
    for (size_t k = 0; k < COUNT_OF(points); k++)
        text = text_of("%s%gns,%g\n", text, points[k].x + start, points[k].y);
    write_file(path, text);
}

START_TEST(the_figures_of_both_stand_side_by_side)
{
    write_pulse("a.csv", "v(a)", 0.0);
    write_file("b.csv", "time,v(a)\n0,0\n2.4e-9,0\n2.9e-9,3\n10e-9,3\n11e-9,0\n20e-9,0\n");
    const json_t *signal = item_of(printed_json("$ibisim compare a.csv b.csv --json", 0), "signals", 0);
    static const struct {
        const char *key;
        double result, reference;
    } expected[] = {{"delay", 2.5e-9, 2.65e-9}, {"rise_time", 0.6e-9, 0.3e-9}, {"fall_time", 1.2e-9, 0.6e-9},
                    {"overshoot", 0.15, 0.0},   {"undershoot", 0.05, 0.0},     {"low", 0.5, 0.0},
                    {"high", 2.5, 3.0}};
    for (size_t k = 0; k < COUNT_OF(expected); k++) {
        double tolerance = 1e-6 * expected[k].result;
        ck_assert_double_eq_tol(number_of(json_object_get(signal, "result"), expected[k].key),
                                expected[k].result, tolerance);
        ck_assert_double_eq_tol(number_of(json_object_get(signal, "reference"), expected[k].key),
                                expected[k].reference, tolerance);
    }
    assert_contains(run_shell("$ibisim compare a.csv b.csv | tr -s ' '").out,
                    "difference -150 ps 300 ps 600 ps 15.0% 5.0% 500 mV -500 mV");
}

START_TEST(a_triangle_has_no_levels_but_its_peaks)
{
    write_file("a.csv", "time,a\n0,0\n1,2\n2,0\n");
    const json_t *signal = item_of(printed_json("$ibisim compare a.csv a.csv --json", 0), "signals", 0);
    ck_assert_double_eq(number_of(json_object_get(signal, "result"), "overshoot"), 0.0);
    ck_assert_double_eq_tol(number_of(json_object_get(signal, "result"), "rise_time"), 0.6, 1e-9);
}

static double shift_of(const char *arguments, int status)
{
    return number_of(printed_json(text_of("$ibisim compare %s --json", arguments), status), "shift");
}

START_TEST(a_shift_is_found_given_or_limited)
{
    write_pulse("a.csv", "v(a)", 0.0);
    write_pulse("b.csv", "a", -2.5);
    assert_ends("$ibisim compare a.csv b.csv", 2, "count from a trigger, use align");
    ck_assert_double_eq_tol(shift_of("a.csv b.csv --align --max-error 1e-4", 0), 2.5e-9, 1e-14);
    ck_assert_double_eq_tol(shift_of("b.csv a.csv --align --max-slide 2.6n", 0), -2.5e-9, 1e-14);
    ck_assert_double_eq_tol(shift_of("a.csv b.csv --align --max-slide 2.49n --max-error 5%", 1), 2.49e-9,
                            1e-14);
    shift_of("a.csv b.csv --shift 2.5n --max-error 1e-4", 0);
    shift_of("a.csv b.csv --shift 2.4n --max-error 5%", 1);
    shift_of("a.csv b.csv --shift 2.4n --max-slide 0.2n --max-error 1e-4", 0);
    assert_ends("$ibisim compare a.csv b.csv --shift 1u", 2, "misses what 'a' does");
    assert_ends("$ibisim compare a.csv b.csv --align --from 30n", 2, "runs from -2.5 ns to 17.5 ns");
    assert_ends("$ibisim compare a.csv b.csv --align --bandwidth 2k", 2, "too low to show anything");
    assert_ends("$ibisim compare a.csv b.csv --align --bandwidth 0", 2, "--bandwidth must be positive");
    assert_ends("$ibisim compare a.csv b.csv --align --bandwidth 2GHz -o both.svg", 0, "");
    assert_contains(xml_text("both.svg"), "; bandwidth 2 GHz");
}

START_TEST(what_the_run_does_not_cover_cannot_pass_unseen)
{
    write_file("a.csv", "time,a\n0,0\n1ns,0\n2ns,1\n9ns,1\n");
    write_file("b.csv", "time,a\n-9ns,0\n-6ns,0\n-5ns,0\n-4ns,0\n0,0\n1ns,1\n5ns,1\n");
    assert_ends("$ibisim compare a.csv b.csv --align --max-error 1%", 0, "its first value stands in");
    assert_ends("sed s/-5ns,0/-5ns,0.2/ b.csv >c.csv; $ibisim compare a.csv c.csv --align --max-error 10%", 1,
                "");
    assert_ends("(cat b.csv; echo 20ns,1; echo 21ns,0) >c.csv; $ibisim compare a.csv c.csv --align", 2,
                "misses what 'a' does from 8");
    write_file("c.csv", "time,a\n0,1\n1ns,1\n2ns,0\n9ns,0\n");
    assert_ends("$ibisim compare a.csv c.csv --max-shift 1n", 1, "");
}

START_TEST(a_capture_with_no_edge_is_refused_with_the_channel_that_has_one)
{
    write_pulse("a.csv", "v(a)", 0.0);
    uint64_t state = 1;
    const char *text = "TIME,CH1,CH2,CH3,CH4\n";
    for (int k = -200; k < 200; k++) {
        double noise = gaussian(&state);
        text =
            text_of("%s%ge-11,%.3f,%d,%.3f,1\n", text, 1.0 * k, 0.02 * noise, 2 * (k > 0), 0.5 + 0.2 * noise);
    }
    write_file("b.csv", text);
    assert_ends("$ibisim compare a.csv b.csv --align -s a=CH1", 2,
                "b.csv: error: 'CH1' has no edge to align on");
    assert_ends("$ibisim compare a.csv b.csv --align -s a=CH4", 2, "the nearest in size: 'CH2'");
    assert_ends("$ibisim compare a.csv b.csv --align -s a=CH3", 2, "'CH3' has no edge to align on");
    assert_ends("$ibisim compare b.csv a.csv --align -s CH4=a", 2, "b.csv: error: 'CH4' has no edge");
    assert_ends("$ibisim compare b.csv b.csv --align -s CH4", 2, "'CH4' has no edge");
    assert_ends("$ibisim compare a.csv b.csv --align -s a=CHAN2", 2, "the nearest name is 'CH2'");
}

START_TEST(a_clock_is_aligned_on_a_period_that_the_run_covers)
{
    write_file("clock.sp", "clock\n.param top=2\nV1 a 0 PULSE(0 top 0 1n 1n 4n 10n)\nR1 a b 1\nR2 b 0 1\n"
                           ".probe v(a)\n.tran 0.1n 100n\n.end\n");
    write_file("b.csv", "time,CH1\n-13ns,0\n-10.5ns,0\n-9.5ns,1\n-5.5ns,1\n-4.5ns,0\n-0.5ns,0\n0.5ns,1\n4."
                        "5ns,1\n5.5ns,0\n8ns,0\n");
    const json_t *json =
        printed_json("$ibisim compare clock.sp b.csv -s b=CH1 --align --max-error 0.1% --json", 0);
    ck_assert_double_eq_tol(number_of(json, "shift"), 20.5e-9, 1e-13);
    ck_assert_double_eq_tol(number_of(json, "rival_shift"), 30.5e-9, 1e-13);
    ck_assert_double_eq_tol(shift_of("clock.sp b.csv -s b=CH1 --align --shift 68n", 0), 70.5e-9, 1e-13);
    shift_of("clock.sp b.csv -s a=CH1 --align --max-error 0.1%", 1);
    shift_of("clock.sp b.csv -s a=CH1 --align --max-error 0.1% --param top=1", 0);
    shift_of("clock.sp clock.sp --max-error 10% --param top=1", 1);
    assert_ends("$ibisim compare clock.sp b.csv -s 'v(bb)=CH1'", 2, "the nearest name is 'b'");
    assert_ends("$ibisim compare b.csv b.csv --corner min", 2, "need a deck");
}

START_TEST(an_edge_that_the_capture_cuts_is_not_counted)
{
    write_file("a.csv", "time,a\n-5,0\n-0.4,0\n0.6,1\n4,1\n5,0\n9,0\n");
    write_file("b.csv", "time,a\n0,0.55\n0.45,1\n4,1\n5,0\n9,0\n");
    assert_ends("$ibisim compare a.csv b.csv --max-shift 10ms", 0, "");
    write_file("a.csv", "time,a\n-5,0\n2,0\n3,1\n4,1\n5,0\n9,0\n");
    assert_ends("$ibisim compare a.csv b.csv --max-shift 10ms", 1, "");
}

/* The near end of a line: a step to the shelf at 1 s, and the rest when the reflection returns. */
static void write_shelved_pulse(const char *path, double shelf, double returns)
{
    write_file(path, text_of("time,a\n0,0\n1,0\n1.1,%g\n%g,%g\n%g,2\n6,2\n6.1,%g\n%g,%g\n%g,0\n12,0\n", shelf,
                             returns, shelf, returns + 0.1, 2.0 - shelf, returns + 5.0, 2.0 - shelf,
                             returns + 5.1));
}

START_TEST(a_shelf_at_the_middle_does_not_decide_the_timing)
{
    write_shelved_pulse("a.csv", 0.99, 3.0);
    write_shelved_pulse("b.csv", 1.01, 3.0);
    assert_contains(run_shell("$ibisim compare a.csv b.csv").out, "timed at 25% of its range");
    const json_t *signal =
        item_of(printed_json("$ibisim compare a.csv b.csv --max-shift 2ms --json", 0), "signals", 0);
    ck_assert_double_eq_tol(number_of(json_object_get(signal, "result"), "delay"), 1.0 + 0.1 * 0.5 / 0.99,
                            1e-6);
    ck_assert_double_eq_tol(number_of(json_object_get(signal, "result"), "high"), 2.0, 1e-9);
    write_shelved_pulse("a.csv", 0.99, 3.3);
    signal = item_of(printed_json("$ibisim compare a.csv b.csv --max-shift 200ms --json", 1), "signals", 0);
    ck_assert_double_eq_tol(number_of(json_object_get(signal, "edges"), "worst_shift"), 0.3, 2e-3);
}

/* ngspice's run of the transistors behind the demo model, as a 2 GHz oscilloscope would save it: triggered at
 * 1.234 ns, with 15 mV of noise, in steps of 20 mV. */
static void write_capture(const char *path)
{
    const char *source = project_path("bench/accuracy/buffer/open-line/reference.csv");
    const Waveforms *exact = waveforms_parse(test_context(), source_read(test_context(), source, NOWHERE));
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs("Model,MSO64\r\nHorizontal Units,s\r\nSample Interval,4e-11\r\n\r\nTIME,CH1,CH2\r\n", file);
    uint64_t state = 7;
    for (int k = -100; k < 110; k++) {
        fprintf(file, "%.4e", k * 40e-12);
        for (size_t column = 0; column < 2; column++) {
            double sum = 0.0, weights = 0.0, time = larger(k * 40e-12 + 1.234e-9, 0.0);
            for (size_t row = 0; row < exact->rows; row++) {
                double weight = exp(-0.5 * pow((waveforms_time(exact, row) - time) / 66.25e-12, 2.0));
                sum += weight * waveforms_value(exact, row, column);
                weights += weight;
            }
            fprintf(file, ",%.2f", 0.02 * round((sum / weights + 0.015 * gaussian(&state)) / 0.02));
        }
        fputs("\r\n", file);
    }
    fclose(file);
}

START_TEST(a_noisy_triggered_capture_becomes_a_regression_case)
{
    run_shell(text_of("mkdir -p bench/clock; cp '%s' bench/clock", project_path("examples/models/demo.ibs")));
    write_capture("bench/clock/tek0001.csv");
    write_file("bench/clock/deck.sp", "The board on the bench\n.param rs=22\n"
                                      "Vin in 0 PWL(0 0 0.2n 0 0.202n 1 3.2n 1 3.202n 0)\n"
                                      "B1 pu pd pad in file='demo.ibs' model='demo_out'\nR1 pad near rs\n"
                                      "T1 near 0 far 0 Z0=50 TD=0.4n\nC1 far 0 1p\n.tran 5p 6n\n.end\n");
    write_file("bench/clock/case.json",
               "{\"reference_file\": \"tek0001.csv\", \"signals\": [\"v(pad)=CH1\", \"v(far)=CH2\"],\n"
               " \"align\": true, \"max_shift\": \"2 ns\", \"bandwidth\": \"2 GHz\", \"from\": \"-2 ns\",\n"
               " \"max_error\": \"3%\", \"rms_error\": \"1%\", \"max_edge_shift\": \"20 ps\"}\n");

    const char *files =
        "bench/clock/deck.sp bench/clock/tek0001.csv -s pad=CH1 -s far=CH2 --align --max-error 3%";
    ck_assert_double_eq_tol(shift_of(text_of("%s --bandwidth 2G", files), 0), 1.234e-9, 5e-12);
    shift_of(files, 1);
    const json_t *json = printed_json("$ibisim regress bench --json | tee before.json", 0);
    ck_assert(json_is_true(json_object_get(json, "passed")));
    ck_assert_double_eq_tol(number_of(item_of(json, "cases", 0), "shift"), 1.234e-9, 5e-12);
    assert_ends("$ibisim regress bench --baseline before.json", 0, "");

    /* Aligning must not hide a longer line, since both of its ends are probed. */
    Outcome longer =
        run_shell("sed -i s/0.4n/0.45n/ bench/clock/deck.sp; $ibisim regress bench --baseline before.json");
    ck_assert_int_eq(longer.status, 1);
    assert_contains(longer.out, "worse   bench/clock: it no longer passes; largest error from");
}

/* Two ramps of 1 V in 1 ns, from 1 ns. */
static void write_case(const char *folder, const char *reference, const char *settings)
{
    run_shell(text_of("mkdir -p '%s'", folder));
    write_file(text_of("%s/deck.sp", folder),
               "ramps\nV1 a 0 PWL(0 0 1n 0 2n 1)\nV2 b 0 PWL(0 0 1n 0 2n 1)\n.tran 10p 4n\n.end\n");
    write_file(text_of("%s/reference.csv", folder), reference);
    write_file(text_of("%s/case.json", folder), settings);
}

/* One ramp is 0.1 ns early, and the other as late. */
static const char SKEWED[] = "time,a,b\n0,0,0\n0.9ns,0,0\n1.1ns,0.2,0\n1.9ns,1,0.8\n2.1ns,1,1\n4ns,1,1\n";

START_TEST(a_case_limits_its_shifts)
{
    static const struct {
        const char *settings;
        int status;
    } trials[] = {{"\"max_error\": 0.01", 1},
                  {"\"max_error\": 0.01, \"max_shift\": 1.1e-10", 0},
                  {"\"max_error\": 0.01, \"max_shift\": 0.8e-10", 1},
                  {"\"max_error\": 0.01, \"align\": true", 1},
                  {"\"max_error\": 0.01, \"align\": true, \"signals\": \"a\"", 0},
                  {"\"max_error\": 0.5, \"align\": true, \"signals\": \"a\", \"max_shift\": \"90p\"", 1},
                  {"\"max_error\": 0.01, \"shift\": \"-0.1n\", \"signals\": [\"b\"]", 0},
                  {"\"max_error\": 0.01, \"from\": \"2.1n\"", 0},
                  {"\"max_edge_shift\": \"110 ps\"", 0},
                  {"\"max_edge_shift\": \"90 ps\"", 1},
                  {"\"max_edge_shift\": \"1 ns\", \"from\": \"2.1n\"", 1}};
    for (size_t k = 0; k < COUNT_OF(trials); k++) {
        write_case("case", SKEWED, text_of("{%s}", trials[k].settings));
        const json_t *json = printed_json("$ibisim regress case --json", trials[k].status);
        ck_assert_msg(!*string_of(item_of(json, "cases", 0), "problem"), "%s", trials[k].settings);
    }
}

START_TEST(a_setting_that_cannot_be_read_fails_the_case)
{
    static const char *const faults[][2] = {
        {"\"max_edge_shft\": 1e-12", "case.json:2: error: unknown setting 'max_edge_shft'"},
        {"\"max-shift\": 1e-12", "the nearest name is 'max_shift'"},
        {"\"bandwidth\": \"2 ns\"", "case.json:2: error: bandwidth"},
        {"\"align\": \"yes\"", "true or false"},
        {"\"align\": true, \"max_shift\": 0", "above zero"},
        {"\"rms_error\": null", "rms_error must be a number"},
        {"\"signals\": []", "a list of names"},
        {"\"signals\": [\"a\", 1]", "a list of names"},
        {"\"signals\": [\"a=bb\"]", "the nearest name is 'b'"},
        {"\"reference_file\": \"absent.csv\"", "absent.csv"}};
    for (size_t k = 0; k < COUNT_OF(faults); k++) {
        write_case("case", SKEWED, text_of("{\"max_error\": 0.5, \"about\": \"free\",\n%s}", faults[k][0]));
        assert_ends("$ibisim regress case", 1, faults[k][1]);
    }
    write_case("case", SKEWED, "{\"max_error\": 2}");
    assert_ends("$ibisim regress case", 0, "max_error has no unit");
}

START_TEST(a_reference_may_be_a_raw_file)
{
    write_case("case", SKEWED, "{\"max_error\": 0.01, \"align\": true, \"signals\": [\"b=v(x)\"]}");
    write_file("case/reference.raw", "Title: t\nPlotname: Transient Analysis\nFlags: real\nNo. Variables: 2\n"
                                     "No. Points: 4\nVariables:\n 0 time time\n 1 v(x) voltage\nValues:\n"
                                     "0 0\n 0\n1 5e-10\n 0\n2 1.5e-9\n 1\n3 3e-9\n 1\n");
    const json_t *json = printed_json("rm case/reference.csv; $ibisim regress case --json", 0);
    ck_assert_double_eq_tol(number_of(item_of(json, "cases", 0), "shift"), 0.5e-9, 1e-13);
    assert_ends("rm case/reference.raw; $ibisim regress case", 1, "the case has no reference");
}

static void write_case_off_by(const char *folder, double error, const char *more)
{
    write_case(folder, text_of("time,a\n0,%g\n4ns,%g\n", error, 1.0 + error),
               text_of("{\"max_error\": 0.05%s}", more));
}

START_TEST(a_baseline_names_what_got_worse)
{
    static const char *const names[] = {"better", "broken", "gone", "near", "same", "worse <&"};
    for (size_t k = 0; k < COUNT_OF(names); k++)
        write_case_off_by(text_of("old/g/%s", names[k]), 0.02, "");
    write_case_off_by("old/g/stretch", 0.1, ", \"stretch\": true");
    assert_ends("$ibisim regress old --json >before.json && mv old new && rm -r new/g/gone", 0, "");
    write_case_off_by("new/g/added", 0.04, "");
    write_case_off_by("new/g/better", 0.01, "");
    write_case_off_by("new/g/near", 0.021, "");
    write_case_off_by("new/g/stretch", 0.2, ", \"stretch\": true");
    Outcome outcome = run_shell("$ibisim regress new --baseline before.json");
    ck_assert_int_eq(outcome.status, 0);
    assert_contains(outcome.out, "worse   g/stretch: largest error from 10.000% to 20.000%");
    assert_contains(outcome.out,
                    "new     g/added\nnot run g/gone\nagainst the baseline: 1 worse, 1 new, 1 not run");
    assert_ends("$ibisim regress new --baseline before.json --tolerance 2%", 1, "");

    write_case_off_by("new/g/worse <&", 0.03, "");
    const json_t *json = printed_json("$ibisim regress new --baseline before.json --json --junit out.xml", 1);
    ck_assert(json_is_false(json_object_get(json, "passed")));
    assert_contains(string_of(item_of(json, "cases", 6), "worse"), "rms error from 2.000% to 3.000%");
    assert_contains(xml_text("out.xml"), "testsuite ibisim regress 7 1 0 1 ");
    assert_contains(run_shell("rm new/g/broken/deck.sp; $ibisim regress new --baseline before.json").out,
                    "worse   g/broken: it can no longer be compared");
}

START_TEST(a_baseline_that_says_nothing_is_refused)
{
    write_case_off_by("a/one", 0.0, "");
    write_case_off_by("b/two", 0.0, "");
    assert_ends("$ibisim regress a --json >a.json; $ibisim regress b --baseline a.json", 2,
                "none of these cases");
    assert_ends("$ibisim regress a --baseline a/one/case.json", 2, "not what regress --json prints");
    assert_ends("head -3 a.json >cut.json; $ibisim regress a --baseline cut.json", 2, "cut.json:4: error");
    assert_ends("$ibisim regress a --tolerance 1%", 2, "needs --baseline");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_figures_of_both_stand_side_by_side);
    tcase_add_test(tests, a_triangle_has_no_levels_but_its_peaks);
    tcase_add_test(tests, a_shift_is_found_given_or_limited);
    tcase_add_test(tests, what_the_run_does_not_cover_cannot_pass_unseen);
    tcase_add_test(tests, a_capture_with_no_edge_is_refused_with_the_channel_that_has_one);
    tcase_add_test(tests, a_clock_is_aligned_on_a_period_that_the_run_covers);
    tcase_add_test(tests, an_edge_that_the_capture_cuts_is_not_counted);
    tcase_add_test(tests, a_shelf_at_the_middle_does_not_decide_the_timing);
    tcase_add_test(tests, a_noisy_triggered_capture_becomes_a_regression_case);
    tcase_add_test(tests, a_case_limits_its_shifts);
    tcase_add_test(tests, a_setting_that_cannot_be_read_fails_the_case);
    tcase_add_test(tests, a_reference_may_be_a_raw_file);
    tcase_add_test(tests, a_baseline_names_what_got_worse);
    tcase_add_test(tests, a_baseline_that_says_nothing_is_refused);
}
