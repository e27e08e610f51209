/* .ac and .dc, from the deck to its rows and measures, against closed forms. */
#include "analysis/answers.h"
#include "support/ibis_text.h"

#include <complex.h>

static double value_of(const Results *results, size_t measure)
{
    ck_assert_msg(!results->measures.items[measure].failure, "%s", results->measures.items[measure].failure);
    return results->measures.items[measure].value;
}

/* Its corner is at 1 MHz. */
#define LOW_PASS "v1 in 0 dc 1 ac 2 30\nr1 in out 1k\nc1 out 0 159.154943092p\n"

START_TEST(each_part_of_a_response_has_its_column)
{
    Waves waves = simulate(
        LOW_PASS ".ac poi 3 0 1meg 3meg\n.probe ac v(out) vm(out) vp(out) vdb(out) ir(v1) vi(in,out)");
    ck_assert_uint_eq(waves.rows, 3);
    for (size_t row = 0; row < waves.rows; row++) {
        double complex in = 2.0 * cexp(I * M_PI / 6.0), out = in / (1.0 + I * wave_time(&waves, row) / 1e6);
        ck_assert_double_eq_tol(wave_value(&waves, "vr(out)", row), creal(out), 1e-9);
        ck_assert_double_eq_tol(wave_value(&waves, "vi(out)", row), cimag(out), 1e-9);
        ck_assert_double_eq_tol(wave_value(&waves, "vm(out)", row), cabs(out), 1e-9);
        ck_assert_double_eq_tol(wave_value(&waves, "vp(out)", row), carg(out) * 180.0 / M_PI, 1e-7);
        ck_assert_double_eq_tol(wave_value(&waves, "vdb(out)", row), 20.0 * log10(cabs(out)), 1e-8);
        ck_assert_double_eq_tol(wave_value(&waves, "ir(v1)", row), creal(out - in) / 1e3, 1e-12);
        ck_assert_double_eq_tol(wave_value(&waves, "vi(in,out)", row), cimag(in - out), 1e-9);
    }
    ck_assert_str_eq(messages(), "");
}

/* The other source has the same DC value, and must not move with it. */
START_TEST(only_a_source_with_an_ac_value_excites)
{
    Waves waves = simulate(LOW_PASS "v2 still 0 1\nr2 still b 1\nr3 b 0 1\n.ac lin 1 1k 1k");
    ck_assert_double_eq(wave_value(&waves, "vr(b)", 0), 0.0);
    simulate("v1 a 0 1\nr1 a 0 1\n.ac dec 1 1 10");
    assert_contains(messages(), "no source has an AC value");
}

/* An open quarter wave is a short, and at 0 Hz a line is a wire. */
START_TEST(a_line_is_exact_from_zero_up)
{
    Waves waves = simulate("v1 in 0 ac 1\nr1 in a 50\nt1 a 0 b 0 zo=75 td=1n\n.ac lin 9 0 1g");
    for (size_t row = 0; row < waves.rows; row++) {
        double angle = 2.0 * M_PI * wave_time(&waves, row) * 1e-9;
        double complex far = 1.0 / (cos(angle) + I * 50.0 / 75.0 * sin(angle));
        ck_assert_double_lt(
            cabs(wave_value(&waves, "vr(b)", row) + I * wave_value(&waves, "vi(b)", row) - far), 1e-6);
    }
}

/* At 1 mA a junction is 25.7 ohms; and a driver at rest is its 50 ohms. */
START_TEST(nonlinear_parts_are_taken_about_the_operating_point)
{
    Waves waves = simulate("i1 0 a dc 1m ac 1\nd1 a 0 d\n.model d d is=1e-14\n.ac lin 1 1k 1k");
    ck_assert_double_eq_tol(wave_value(&waves, "vr(a)", 0), 1.380649e-23 * 298.15 / 1.602176634e-19 / 1e-3,
                            1e-3);
    waves = simulate_ibis(MODEL("Output") DRIVER,
                          "b1 pu pd a in" FILE_AND_MODEL "\nvin in 0 1\ni1 0 a ac 1\n.ac lin 1 1meg 1meg");
    ck_assert_double_eq_tol(wave_value(&waves, "vr(a)", 0), 50.0, 1e-3);
}

START_TEST(measures_of_several_analyses_may_use_each_other)
{
    const Results *results =
        answers(LOW_PASS
                "v2 step 0 pwl(0 0 1n 1)\nr2 step 0 1\n.tran 1n 2u\n.ac dec 200 10k 100meg\n.dc v1 -2 2 0.5\n"
                ".measure ac top MAX v(out)\n.measure ac corner WHEN vdb(out)='20*log10(top/sqrt(2))'\n"
                ".measure dc level FIND v(out) AT=-1.25\n.measure tran late FIND v(step) AT='1/corner'\n"
                ".measure ac turn FIND vp(out) AT=corner\n.check wide corner MIN=2meg");
    ck_assert_double_eq_tol(value_of(results, 1), 1e6, 200.0);
    ck_assert_double_eq_tol(value_of(results, 2), -1.25, 1e-9);
    ck_assert_double_eq_tol(value_of(results, 3), 1.0, 1e-9);
    ck_assert_double_eq_tol(value_of(results, 4), -15.0, 0.01);
    ck_assert_int_eq(results->verdict.outcome, VERDICT_FAIL);
}

START_TEST(a_sweep_of_one_point_is_measured)
{
    const Results *results = answers(
        "v1 a 0 ac 2\nr1 a 0 1\n.ac poi 1 1meg\n.measure ac top MAX vm(a)\n.measure ac mean AVG vm(a)\n"
        ".measure ac swing PP vm(a)\n.measure ac late MIN vm(a) FROM=2meg");
    ck_assert_double_eq(value_of(results, 0), 2.0);
    ck_assert_double_eq(value_of(results, 1), 2.0);
    ck_assert_double_eq(value_of(results, 2), 0.0);
    assert_contains(results->measures.items[3].failure, "no part of the run");
}

START_TEST(a_source_is_swept_at_rest)
{
    Waves waves = simulate("i1 0 a 1\nd1 a 0 d\n.model d d is=1e-14\nv2 b 0 1\nr2 b c 1\nr3 c 0 1\n.dc i1 "
                           "dec 1 1u 1 v2 4 2 -2\n.probe v(a) v(c)");
    ck_assert_uint_eq(waves.rows, 14);
    for (size_t row = 0; row < waves.rows; row++) {
        ck_assert_double_eq_tol(wave_value(&waves, "v(a)", row),
                                0.0256926 * log(wave_time(&waves, row) / 1e-14), 1e-5);
        ck_assert_double_eq_tol(wave_value(&waves, "v(c)", row), row < 7 ? 2.0 : 1.0, 1e-9);
        ck_assert_double_eq(wave_value(&waves, "v2", row), row < 7 ? 4.0 : 2.0);
    }
}

START_TEST(a_parameter_is_swept_at_rest)
{
    const char *divider = ".param r=7 twice='2*r'\nv1 a 0 9\nr1 a b twice\nr2 b 0 1\n.probe v(b)\n.dc ";
    Waves waves = simulate(arena_join(test_arena(), divider, _i ? "v1 1 3 1 r 1 3 1" : "r 1 3 1 v1 1 3 1"));
    ck_assert_uint_eq(waves.rows, 9);
    for (size_t row = 0; row < waves.rows; row++) {
        size_t round = row / 3;
        double inner = 1.0 + (double)(row % 3), outer = 1.0 + (double)round;
        ck_assert_double_eq(wave_time(&waves, row), inner);
        ck_assert_double_eq_tol(wave_value(&waves, _i ? "r" : "v1", row), outer, 1e-9);
        ck_assert_double_eq_tol(wave_value(&waves, "v(b)", row),
                                _i ? inner / (1.0 + 2.0 * outer) : outer / (1.0 + 2.0 * inner), 1e-9);
    }
}

START_TEST(the_temperature_is_swept_and_measured)
{
    const Results *results = answers(
        arena_join(test_arena(), _i ? ".temp 50" : ".option tnom=25",
                   "\ni1 0 a 1\nr1 a 0 1 tc1=0.01\n.dc temp -25 125 25\n.measure dc warm WHEN v(a)=1.6"));
    ck_assert_double_eq_tol(value_of(results, 0), 85.0, 1e-6);
    write_file("deck.sp",
               "t\n.param r=1\ni1 0 a 1\nr1 a 0 r\n.dc r 1 2 1\n.measure dc top MAX 'v(a)/r'\n.end\n");
    assert_contains(run_shell("$ibisim run deck.sp").err, "measure 'top' depends on what .dc sweeps");
}

START_TEST(a_swept_input_switches_a_buffer)
{
    Waves waves = simulate_ibis(MODEL("Output") DRIVER,
                                "b1 pu pd a in" FILE_AND_MODEL "\nvin in 0 0\nr1 a 0 50\n.dc vin 0 1 0.2");
    ck_assert_double_eq_tol(wave_value(&waves, "v(a)", 1), 0.0, 1e-6);
    ck_assert_double_eq_tol(wave_value(&waves, "v(a)", 5), 1.0, 1e-6);
}

START_TEST(further_analyses_go_beside_the_transient_and_sweeps_cover_them)
{
    write_file("deck.sp", "title\n.param r=1k\nv1 in 0 ac 1\nr1 in out r\nc1 out 0 159.154943092p\n.tran 1n "
                          "2n\n.ac poi 1 1meg\n.dc v1 0 1 1\n"
                          ".probe ac vm(out)\n.measure ac gain FIND vm(out) AT=1meg\n.end\n");
    ck_assert_int_eq(run_shell("$ibisim run deck.sp -o out.csv").status, 0);
    assert_contains(read_file("out.csv"), "time,v(in),v(out)\n");
    assert_contains(read_file("out.dc.csv"), "v1,v(in),v(out)\n");
    ck_assert_double_eq_tol(number_after(strchr(read_file("out.ac.csv"), '\n'), ","), M_SQRT1_2, 1e-7);
    ck_assert_int_eq(
        run_shell("sed -i 's/^.ac.*/& SWEEP r POI 2 1k 3k/' deck.sp; $ibisim run deck.sp -o table.csv")
            .status,
        0);
    ck_assert_double_eq_tol(number_after(read_file("table.csv"), "\n2,3000,"), sqrt(0.1), 1e-7);
}

static const char *const MISTAKES[][2] = {
    {".ac 1 10 1", "expected .ac LIN|DEC|OCT"},
    {".ac dec 10 0 1g", "does not lead from 0"},
    {".ac poi 2 5 1", "must rise"},
    {".ac lin 3 -1 1", "must rise, from zero"},
    {".ac poi 5 1 2", "wrong number of values"},
    {".dc r1 0 1 0.1", "'r1' is none"},
    {".dc temp -300 0 100", "below absolute zero"},
    {".param p=1\n.dc p 0 1 1 p 0 1 1", "one other"},
    {".dc v9 0 1 0.1", "v9"},
    {".dc v1 0 1 -0.1", "does not lead"},
    {".tran 1n 2n\n.probe tran vr(out)", "vr() belongs to .ac"},
    {"i2 0 tank ac 1\nl2 tank 0 1\nc2 tank 0 1\n.ac poi 1 '1/6.283185307179586'",
     "Hz the circuit has no single solution at"},
};

START_TEST(a_mistake_is_refused)
{
    assert_contains(refuse(text_of(LOW_PASS "%s", MISTAKES[_i][0])), MISTAKES[_i][1]);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_part_of_a_response_has_its_column);
    tcase_add_test(tests, only_a_source_with_an_ac_value_excites);
    tcase_add_test(tests, a_line_is_exact_from_zero_up);
    tcase_add_test(tests, nonlinear_parts_are_taken_about_the_operating_point);
    tcase_add_test(tests, measures_of_several_analyses_may_use_each_other);
    tcase_add_test(tests, a_sweep_of_one_point_is_measured);
    tcase_add_test(tests, a_source_is_swept_at_rest);
    tcase_add_loop_test(tests, a_parameter_is_swept_at_rest, 0, 2);
    tcase_add_loop_test(tests, the_temperature_is_swept_and_measured, 0, 2);
    tcase_add_test(tests, a_swept_input_switches_a_buffer);
    tcase_add_test(tests, further_analyses_go_beside_the_transient_and_sweeps_cover_them);
    tcase_add_loop_test(tests, a_mistake_is_refused, 0, COUNT_OF(MISTAKES));
}
