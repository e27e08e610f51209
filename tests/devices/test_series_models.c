#include "support/ibis_text.h"

#define BETWEEN "B1 a b" FILE_AND_MODEL

START_TEST(the_passive_branches_are_in_parallel)
{
    static const char *const cases[][2] = {
        {"[R Series] 40 30 NA\n", "Rx c d 30"},
        {"[L Series] 20n\n[Rl Series] 4\n", "Lx c m 20n\nRx m d 4"},
        {"[C Series] 10p\n[Rc Series] 20\n", "Cx c m 10p\nRx m d 20"},
        {"[R Series] 200\n[L Series] 90n\n[C Series] 5p\n[Lc Series] 3n\n[Rc Series] 2\n",
         "Rx c d 200\nLx c d 90n\nCx c m 5p\nLy m n 3n\nRy n d 2"},
    };
    Waves waves = simulate_ibis(text_of(MODEL("Series") "C_comp 9p\n%s", cases[_i][0]),
                                text_of("V1 s 0 PWL(0 0 1n 0 1.2n 1)\n.tran 10p 5n\nRa s a 50\nRb b 0 50\nRc "
                                        "s c 50\nRd d 0 50\n%s\n" BETWEEN "typ=min",
                                        cases[_i][1]));
    ck_assert_double_gt(wave_max(&waves, "v(b)", 0.0, 5e-9), 0.2);
    ck_assert_double_lt(wave_difference(&waves, "v(b)", &waves, "v(d)"), 1e-6);
    assert_quiet();
}
END_TEST

START_TEST(a_switch_takes_the_path_of_its_state)
{
    const char *options[] = {"", "ss_state=on", "ss_state=off buffer=series_switch"};
    Waves waves = simulate_ibis(MODEL("Series_switch") "[Off]\n[R Series] 950\n[On]\n[R Series] 50\n",
                                text_of("V1 a 0 1\nR1 b 0 50\n.tran 1n 2n\n" BETWEEN "%s", options[_i]));
    assert_volts(&waves, "v(b)", 1e-9, _i == 2 ? 0.05 : 0.5);
}
END_TEST

START_TEST(a_current_table_flows_from_the_first_pin)
{
    Waves waves = simulate_ibis(MODEL("Series") "[Series Current]\n-5 0\n0.6 0\n1.6 20m\n",
                                "V1 a 0 PWL(0 -2 4n 2)\nR1 b 0 50\n.tran 10p 4n\n" BETWEEN);
    assert_volts(&waves, "v(b)", 0.0, 0.0);
    assert_volts(&waves, "v(b)", 2.5e-9, 0.0);
    assert_volts(&waves, "v(b)", 4e-9, 0.7);
}
END_TEST

/* At Vds = 1 V the current is 50 mA for each volt by which the gate, at 5 V, is more than 1 V above the
 * source. */
#define MOSFET MODEL("Series_switch") "[Voltage Range] 5\n[On]\n[Series MOSFET]\nVds = 1\n5 0.2\n1 0\n0 0\n"

START_TEST(a_mosfet_conducts_alike_both_ways)
{
    Waves waves =
        simulate_ibis(MOSFET, text_of("V1 a 0 PWL(0 0 5n 5)\nR1 b 0 50\n.tran 10p 5n\nB1 %s" FILE_AND_MODEL,
                                      _i ? "b a" : "a b"));
    for (int volts = 1; volts <= 5; volts++) {
        double half = 0.5 * (4.4 + volts); /* v / 50 = 0.05 (4 - v) (volts - v) */
        assert_volts(&waves, "v(b)", volts * 1e-9, half - sqrt(half * half - 4.0 * volts));
    }
}
END_TEST

START_TEST(several_mosfet_tables_are_interpolated)
{
    Waves waves = simulate_ibis(MOSFET "[Series MOSFET]\nVds = 0.5\n5 0.16\n1 0\n",
                                "V1 a 0 PWL(0 2 2n 4)\nV2 b 0 2\n.probe i(v2)\n.tran 10p 2n\n" BETWEEN);
    ck_assert_double_eq_tol(wave_at(&waves, "i(v2)", 0.25e-9), 0.04, 2e-4);
    ck_assert_double_eq_tol(wave_at(&waves, "i(v2)", 0.75e-9), 0.09, 2e-4);
    ck_assert_double_eq_tol(wave_at(&waves, "i(v2)", 2e-9), 0.14, 2e-4);
}
END_TEST

static const char *const MISTAKES[][3] = {
    {"[R Series] 5\n", "B1 a b c", "has 3 nodes, but needs 2"},
    {"[R Series] -5\n", "B1 a b", "cannot be negative"},
    {"[Rl Series] 5\n", "B1 a b", "[Rl Series] needs [L Series]"},
    {"[Voltage Range] 5\n[Series MOSFET]\n5 1\n0 0\n", "B1 a b", "needs a positive Vds"},
    {"[Series MOSFET]\nVds 1\n5 1\n0 0\n", "B1 a b", "has no [Voltage Range]"},
};

START_TEST(mistakes_are_refused)
{
    write_ibis(text_of(MODEL("Series") "%s", MISTAKES[_i][0]));
    assert_contains(refuse(text_of("%s" FILE_AND_MODEL "\n.tran 1n 2n", MISTAKES[_i][1])), MISTAKES[_i][2]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_passive_branches_are_in_parallel, 0, 4);
    tcase_add_loop_test(tests, a_switch_takes_the_path_of_its_state, 0, 3);
    tcase_add_test(tests, a_current_table_flows_from_the_first_pin);
    tcase_add_loop_test(tests, a_mosfet_conducts_alike_both_ways, 0, 2);
    tcase_add_test(tests, several_mosfet_tables_are_interpolated);
    tcase_add_loop_test(tests, mistakes_are_refused, 0, COUNT_OF(MISTAKES));
}
