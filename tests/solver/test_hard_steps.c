/* Runs that meet the shortest step, that must not, and that do not reach their end. */
#include "support/decks.h"
#include "support/ibis_text.h"

/* A trillionth of 100 s is longer than both the edge and the lag. */
START_TEST(an_edge_late_in_a_long_run_is_warned_of)
{
    Waves waves =
        simulate("V1 in 0 PWL(0 0 90 0 '90+10p' 1)\nR1 in a 20\nC1 a 0 1p\n.tran 1 100\n.probe v(a)");
    assert_contains(messages(), "deck.sp:5: warning: v(a) moves by ");
    ck_assert_double_eq_tol(number_after(messages(), "within one step at time "), 90.0, 1e-9);
    double resolution = number_after(messages(), "resolves times only to ");
    ck_assert(resolution > 3e-11 && resolution <= 1e-10);
    ck_assert_double_eq_tol(wave_at(&waves, "v(a)", 91.0), 1.0, 1e-3);
}
END_TEST

START_TEST(the_same_edge_in_a_short_run_is_resolved)
{
    Waves waves =
        simulate("V1 in 0 PWL(0 0 90n 0 90.01n 1)\nR1 in a 20\nC1 a 0 1p\n.tran 1n 100n\n.probe v(a)");
    ck_assert_str_eq(messages(), "");
    ck_assert_double_eq_tol(wave_at(&waves, "v(a)", 90.03e-9), 1.0 - 2.0 * (exp(-1.0) - exp(-1.5)), 1e-3);
}
END_TEST

/* A period is about ten of the shortest steps, and one of the two nodes is always bending. */
static const char TOO_FAST[] = "V1 in 0 SIN(0 1 100T)\nR1 in a 1\nC1 a 0 1f\nR2 in b 1\nC2 b 0 0.1f\n"
                               ".probe v(a) v(b)\n.tran 1p %s";

START_TEST(many_steps_at_the_shortest_are_warned_of)
{
    simulate(text_of(TOO_FAST, "5p"));
    assert_contains(messages(), "changes too fast for the shortest step, 9.8e-16 s");
}
END_TEST

START_TEST(a_run_that_is_stuck_at_the_shortest_step_ends)
{
    assert_contains(refuse(text_of(TOO_FAST, "1n")), "error: no convergence with the shortest step at time ");
}
END_TEST

/* The diode less the negative resistor draws at least -0.7 mA, at any voltage. */
START_TEST(an_operating_point_that_does_not_exist_is_an_error)
{
    const char *said =
        refuse(text_of("I1 a 0 10m\nD1 a 0 d\n.model d D\nG1 0 a a 0 1m\n%s", _i ? ".op" : ".tran 10p 1n"));
    assert_contains(said, "error: no convergence at time 0, in the operating point, at node '");
}
END_TEST

static double lag(double time)
{
    return time < 1e-9 ? time / 1e-9 + expm1(-time / 1e-9) : 1.0 - (M_E - 1.0) * exp(-time / 1e-9);
}

#define LAG "V1 in 0 PWL(0 0 1n 1)\nR1 in a 1k\nC1 a 0 1p\n.probe v(a)\n.tran 10p 100n\n"

/* From 50 ns, node b grows e times in every 11 ps. */
START_TEST(the_rows_before_a_failure_are_delivered)
{
    const Netlist *netlist =
        netlist_of(LAG "I2 0 b PWL(0 0 50n 0 51n 1m)\nR2 b 0 100\nC2 b 0 1p\nG2 0 b b 0 0.1");
    Waves waves = {};
    ck_assert(!try_analysis(netlist, &netlist->transient, (WaveSink){}, &waves));
    ck_assert_uint_eq(test_context()->diagnostics.errors, 1);
    ck_assert_uint_gt(waves.rows, 0);
    ck_assert_double_eq(wave_time(&waves, 0), 0.0);
    ck_assert_double_eq_tol(wave_time(&waves, waves.rows - 1), number_after(messages(), "at time "), 0.02e-9);
    ck_assert_double_gt(wave_time(&waves, waves.rows - 1), 50e-9);
    ck_assert_double_lt(wave_error(&waves, "v(a)", lag), 1e-3);
}
END_TEST

static bool stop_after_3000_rows(void *seen, [[maybe_unused]] const double *rows, size_t row_count)
{
    return (*(size_t *)seen += row_count) < 3000;
}

START_TEST(the_rows_before_a_stop_are_delivered)
{
    const Netlist *netlist = netlist_of(LAG ".option delmax=1p");
    Waves waves = {};
    size_t seen = 0;
    ck_assert(!try_analysis(netlist, &netlist->transient, (WaveSink){&seen, stop_after_3000_rows}, &waves));
    ck_assert_uint_ge(seen, 3000);
    ck_assert_uint_eq(waves.rows, seen);
    ck_assert_double_lt(wave_time(&waves, waves.rows - 1), 50e-9);
    ck_assert_double_lt(wave_error(&waves, "v(a)", lag), 1e-3);
}
END_TEST

/* One rises to 2 V behind 50 ohms, and the other stays at 0 V behind 50 ohms. */
START_TEST(linear_drivers_without_capacitance_take_few_steps)
{
    double ohms = (double[]){1.0, 100.0, 1e4}[_i];
    Waves waves = simulate_ibis(MODEL("Output") DRIVER,
                                text_of(ONE_PULSE "B1 pu1 pd1 a in" FILE_AND_MODEL
                                                  "\nB2 pu2 pd2 b 0" FILE_AND_MODEL "\nR1 a b %g",
                                        ohms));
    assert_volts(&waves, "v(a)", 1.5e-9, (50.0 + ohms) / (100.0 + ohms));
    assert_volts(&waves, "v(b)", 4e-9, 100.0 / (100.0 + ohms));
    ck_assert_uint_lt(waves.statistics.steps + waves.statistics.checking_steps, 2000);
    assert_quiet();
}
END_TEST

/* ngspice's default is 27. */
static const char *at_25_celsius(const char *circuit)
{
    return text_of("%s\n.option temp=25 tnom=25", circuit);
}

/* The inductor's current has nowhere to go when both diodes are off. */
START_TEST(diodes_without_capacitance_behind_an_inductor_take_few_steps)
{
    const char *circuit =
        "V1 in 0 PWL(0 0 10n 0 11n 12 60n 12 61n -9 120n -9 121n 1)\nR1 in m 20\nL1 m a 300n\n"
        "D1 0 a d\nD2 a top d\nV2 top 0 3.3\n.model d D (IS=1e-14)";
    Waves waves = simulate(text_of("%s\n.tran 0.2n 200n", circuit));
    ck_assert_uint_lt(waves.statistics.steps, 20000);
    ck_assert_double_lt(miss_from_ngspice(&waves, at_25_celsius(circuit), "m"), 1e-3);
    ck_assert_double_eq_tol(wave_at(&waves, "v(a)", 190e-9), 1.0, 5e-3);
    assert_quiet();
}
END_TEST

/* The diode stays on after its current has reversed, until its charge is gone. */
START_TEST(a_diode_with_only_transit_time_recovers_behind_an_inductor)
{
    const char *circuit = "V1 in 0 PWL(0 0 10n 0 11n 12 60n 12 61n -9)\nR1 in m 20\nL1 m a 300n\nD1 a 0 d\n"
                          "R2 a 0 2k\n.model d D (IS=1e-14 TT=5n)";
    Waves waves = simulate(text_of("%s\n.tran 0.2n 120n", circuit));
    ck_assert_uint_lt(waves.statistics.steps, 20000);
    ck_assert_double_lt(miss_from_ngspice(&waves, at_25_celsius(circuit), "m"), 1e-3);
    assert_quiet();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_edge_late_in_a_long_run_is_warned_of);
    tcase_add_test(tests, the_same_edge_in_a_short_run_is_resolved);
    tcase_add_test(tests, many_steps_at_the_shortest_are_warned_of);
    tcase_add_test(tests, a_run_that_is_stuck_at_the_shortest_step_ends);
    tcase_add_loop_test(tests, an_operating_point_that_does_not_exist_is_an_error, 0, 2);
    tcase_add_test(tests, the_rows_before_a_failure_are_delivered);
    tcase_add_test(tests, the_rows_before_a_stop_are_delivered);
    tcase_add_loop_test(tests, linear_drivers_without_capacitance_take_few_steps, 0, 3);
    tcase_add_test(tests, diodes_without_capacitance_behind_an_inductor_take_few_steps);
    tcase_add_test(tests, a_diode_with_only_transit_time_recovers_behind_an_inductor);
}
