/* Errors that the early part of a run does not show, and rounding that looks like error. */
#include "support/decks.h"

#define CLOCK "Vc x 0 PULSE(0 1 0 100p 100p 400p 1n)\nRc x y 50\nCc y 0 2p\n"

/* Of 10 nH, 1 pF and that resistance in series, `time` after their source began to rise by 1 V in 0.1 ns. */
static double ringing(double ohms, double time)
{
    double decay = 0.5 * ohms / 10e-9, volts = 0.0;
    double complex pole = -decay + I * sqrt(1e20 - decay * decay);
    for (int corner = 0; corner < 2; corner++) {
        double since = time - corner * 1e-10;
        double ramp =
            since - ohms * 1e-12 + creal(1e20 / (pole * pole * I * cimag(pole)) * cexp(pole * since));
        volts += since > 0.0 ? (corner ? -ramp : ramp) / 1e-10 : 0.0;
    }
    return volts;
}

static double late_ringing(double time)
{
    return ringing(1.0, time - 1.9e-6);
}

/* The probes of the clock fill what can be held back long before the event. */
START_TEST(a_late_event_beside_a_clock_is_held)
{
    Waves waves = simulate(CLOCK "V1 a 0 PWL(0 0 1.9u 0 1.9001u 1)\nR1 a b 1\nL1 b c 10n\nC1 c 0 1p\n"
                                 ".tran 50p 2u\n.probe v(c) v(x) v(y) v(a) v(x,y) v(x,a) v(y,a) i(rc)");
    ck_assert_uint_gt(waves.values.count, 1 << 20);
    ck_assert_double_lt(wave_error(&waves, "v(c)", late_ringing), 2e-3);
    ck_assert_str_eq(messages(), "");
}
END_TEST

START_TEST(the_swing_is_that_after_the_start_time)
{
    Waves waves =
        simulate("V1 a 0 PWL(0 0 0.1n 1)\nR1 a b 5\nL1 b c 10n\nC1 c 0 1p\n.tran 10p 35n 20n\n.probe v(c)");
    double swing = wave_max(&waves, "v(c)", 20e-9, 35e-9) - wave_min(&waves, "v(c)", 20e-9, 35e-9);
    ck_assert_double_lt(swing, 0.02);
    for (size_t row = 0; row < waves.rows; row++)
        if (wave_time(&waves, row) >= 20e-9)
            ck_assert_double_eq_tol(wave_value(&waves, "v(c)", row), ringing(5.0, wave_time(&waves, row)),
                                    1e-3 * swing);
}
END_TEST

/* The limiter's output is flat until its threshold has come down, long after the sources repeat. */
START_TEST(the_check_goes_on_while_an_unprobed_node_moves)
{
    const char *deck =
        CLOCK "Vb p 0 PWL(0 2 1n 0)\nRb p q 1k\nCb q 0 %s\nE1 o 0 y q 2 MIN=0 MAX=1\nRo o 0 1k\n"
              ".tran 10p 2u\n.probe v(o)";
    Waves moving = simulate(text_of(deck, "10n")), settled = simulate(text_of(deck, "1p"));
    ck_assert_double_eq_tol(moving.statistics.error.checked_until, 2e-6, 1e-9);
    ck_assert_double_lt(settled.statistics.error.checked_until, 1e-6);
}
END_TEST

static double supply_current(double time)
{
    return time > 10e-9 ? -1e-3 * (1.0 - 1e4 * expm1(1e-4) * exp(-(time - 10e-9) / 1e-6)) : 0.0;
}

/* Over a femtosecond, the rounding of 10 uF at 3.3 V is microamperes. */
START_TEST(rounding_in_a_supplys_current_does_not_shorten_the_steps)
{
    Waves waves = simulate("V1 a 0 3.3\nC0 a 0 10u\nR2 a c 1k\nC2 c 0 1n\nI1 c 0 PWL(0 0 10n 0 10.1n 1m)\n"
                           ".tran 10n 5u\n.probe v(c) i(v1)");
    ck_assert_uint_lt(waves.statistics.steps, 5000);
    ck_assert_double_lt(wave_error(&waves, "i(v1)", supply_current), 1e-6);
    ck_assert_str_eq(messages(), "");
}
END_TEST

START_TEST(a_picosecond_of_decay_is_a_signal_and_no_jump)
{
    Waves waves = simulate("V1 a 0 3.3\nR1 a b 1\nC1 b 0 1p\n.tran 10p 20n UIC\n.probe i(v1)");
    ck_assert_double_eq_tol(wave_at(&waves, "i(v1)", 2e-12), -3.3 * exp(-2.0), 3.3e-3);
    ck_assert_str_eq(messages(), "");
}
END_TEST

/* A tank that rings for longer than the run could still be building up an error. */
START_TEST(the_scout_stops_early_only_if_the_circuit_forgets)
{
    constexpr double STOP = 16e-6;
    Waves waves = simulate(
        text_of("v1 a 0 pulse(0 1 0 0.2n 0.2n 0.8n 2n)\nr1 a b 50\nc1 b 0 4p\n%s.probe v(b)\n.tran 1n %g\n",
                _i ? "l2 tank 0 1u\nc2 tank 0 1n\n" : "", STOP));
    ck_assert_int_eq(waves.statistics.error.checked_until >= STOP / 16.0, _i);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_scout_stops_early_only_if_the_circuit_forgets, 0,
                        LOAD_SHARE < 1.0 ? 1 : 2);
    tcase_add_test(tests, a_late_event_beside_a_clock_is_held);
    tcase_add_test(tests, the_swing_is_that_after_the_start_time);
    tcase_add_test(tests, the_check_goes_on_while_an_unprobed_node_moves);
    tcase_add_test(tests, rounding_in_a_supplys_current_does_not_shorten_the_steps);
    tcase_add_test(tests, a_picosecond_of_decay_is_a_signal_and_no_jump);
}
