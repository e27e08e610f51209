#include "support/support.h"

static const char *bank(int count, const char *supply)
{
    const char *deck = text_of("Vin in 0 PULSE(0 1 0.1n 10p 10p 1n 2n)\nVdd vdd 0 1.8\n.option "
                               "delmax=1p\n.tran 10p 2n\n.probe v(p0) v(pu)\n%s",
                               supply);
    for (int k = 0; k < count; k++)
        deck = text_of("%s\nB%d pu 0 p%d in file='%s' model='demo_out' power=off\nR%d p%d 0 50", deck, k, k,
                       project_path("examples/models/demo.ibs"), k, k);
    return deck;
}

/* N buffers on one supply equal one on a supply N times as weak. The three sizes take the dense, sparse and
 * refactored paths. */
START_TEST(every_size_of_block_gives_the_same_answer)
{
    const int counts[] = {6, 80, 120};
    int count = counts[_i];
    Waves one = simulate(bank(1, "Ls vdd pu 2n R=3\nCs pu 0 4p"));
    Waves many =
        simulate(bank(count, text_of("Ls vdd pu '2n/%d' R='3/%d'\nCs pu 0 '4p*%d'", count, count, count)));
    ck_assert_double_lt(wave_min(&one, "v(pu)", 0.0, 2e-9), 1.7);
    ck_assert_double_lt(wave_difference(&many, "v(p0)", &one, "v(p0)"), 1e-4);
    ck_assert_double_lt(wave_difference(&many, "v(pu)", &one, "v(pu)"), 1e-4);
}
END_TEST

START_TEST(an_unstable_circuit_is_reported_with_time_and_node)
{
    const char *text =
        refuse("V1 in 0 PWL(0 0 1n 1)\nR1 in hot 100\nC1 hot 0 1p\nG1 0 hot hot 0 0.1\n.tran 10p 1u");
    assert_contains(text, "deck.sp:3: error: no convergence");
    assert_contains(text, "at time ");
    assert_contains(text, "node 'hot'");
}
END_TEST

START_TEST(singular_equations_are_reported_by_name)
{
    assert_contains(refuse("I1 0 stuck 1m\nR1 stuck 0 100\nG1 0 stuck stuck 0 0.01\n.tran 10p 1n"),
                    "no single solution at node 'stuck'");
}
END_TEST

START_TEST(a_jump_in_a_source_is_passed_exactly)
{
    Waves waves = simulate(
        "V1 in 0 PWL(0 0 1.00037n 0 1.00037n 1)\nR1 in a 1k\nC1 a 0 1p\nR2 in b 1\nR3 b 0 1\n.tran 100p 4n");
    ck_assert_double_eq_tol(wave_crossing(&waves, "v(b)", 0.25, 0.0), 1.00037e-9, 2e-15);
    ck_assert_double_eq_tol(wave_at(&waves, "v(a)", 2.00037e-9), 1.0 - exp(-1.0), 5e-4);
}
END_TEST

static double slow_lag(double time)
{
    return time < 1.0 ? time - 2.0 * -expm1(-time / 2.0)
                      : 1.0 - 2.0 * -expm1(-0.5) * exp(-(time - 1.0) / 2.0);
}

START_TEST(seconds_and_microvolts_are_as_accurate_as_picoseconds_and_volts)
{
    Waves waves =
        simulate("V1 in 0 PWL(0 0 1 1u)\nR1 in a 2\nC1 a 0 1\n.tran 0.1 10\n.probe big=par('1e6*v(a)')");
    ck_assert_double_lt(wave_error(&waves, "big", slow_lag), 1e-3);
}
END_TEST

START_TEST(a_small_circuit_is_as_accurate_beside_a_large_one)
{
    static const char small[] =
        "V1 in 0 PWL(0 0 5n 0 5.1n 10m)\nR1 in a 10\nL1 a b 5n\nC1 b 0 2p\n.tran 100p 12n\n.probe v(b)\n";
    Waves beside = simulate(text_of("%sV2 p 0 PWL(0 0 2n 0 3n 3.3)\nR2 p q 1\nR3 q 0 100", small));
    Waves alone = simulate(text_of("%s.option tolerance=1e-5", small));
    ck_assert_double_lt(wave_difference(&beside, "v(b)", &alone, "v(b)"), 0.005 * 10e-3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_small_circuit_is_as_accurate_beside_a_large_one);
    tcase_add_loop_test(tests, every_size_of_block_gives_the_same_answer, 0, 3);
    tcase_add_test(tests, an_unstable_circuit_is_reported_with_time_and_node);
    tcase_add_test(tests, singular_equations_are_reported_by_name);
    tcase_add_test(tests, a_jump_in_a_source_is_passed_exactly);
    tcase_add_test(tests, seconds_and_microvolts_are_as_accurate_as_picoseconds_and_volts);
}
