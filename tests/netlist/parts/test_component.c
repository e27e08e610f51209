#include "support/part_text.h"

#define REORDERED_PINS                                                               \
    "[Component] part\n[Package]\nR_pkg 10 5 20\nL_pkg 2n 3n 1n\nC_pkg 1p 0.5p 2p\n" \
    "[Pin] signal_name model_name C_pin R_pin L_pin\nA1 a out 3p NA 4n\n"

static const struct {
    const char *options, *speed, *r, *l, *c;
} LEVELS[] = {
    {"", "typ", "10", "4n", "3p"},
    {"package=2", "typ", "10", "4n", "3p"},
    {"package=1", "typ", "10", "2n", "1p"},
    {"package=0", "typ", "0", "0", "0"},
    {"package=1", "min", "5", "3n", "0.5p"},
    {"package=1", "max", "20", "1n", "2p"},
    {"package=1", "fast", "5", "1n", "0.5p"},
    {"package=1", "slow", "20", "3n", "2p"},
};

START_TEST(a_pin_is_a_buffer_behind_its_package)
{
    Waves waves =
        simulate_part(REORDERED_PINS,
                      text_of(STIMULUS("u1_a1_i") "R1 u1_a1 0 75\n" U1 "component=part %s typ=%s\n"
                                                  "B1 pu pd die u1_a1_i file='m.ibs' model='out' typ=%s\nRp "
                                                  "die x %s\nLp x pin %s\nCp pin 0 %s\nR2 pin 0 75\n" TRAN
                                                  ".probe v(u1_A1) v(u1_a1_dia) v(u1_a1_o) v(die) v(pin)",
                              LEVELS[_i].options, LEVELS[_i].speed, LEVELS[_i].speed, LEVELS[_i].r,
                              LEVELS[_i].l, LEVELS[_i].c));
    assert_alike(&waves, "v(u1_a1)", "v(pin)");
    assert_alike(&waves, "v(u1_a1_dia)", "v(die)");
    assert_alike(&waves, "v(u1_a1_o)", "v(die)");
    if (same(LEVELS[_i].speed, "typ"))
        assert_quiet();
    else
        assert_contains(messages(), "the corners of L_pkg seem exchanged");
}

START_TEST(the_runs_corner_overrides_the_statements)
{
    write_part(PACKAGED_PART "1 a out\n");
    write_file("deck.sp",
               "corner\nV1 u1_1_i 0 1\nR1 u1_1 0 55\n" U1 "typ=min\n.tran 1n 1n\n.probe v(u1_1)\n.end\n");
    assert_contains(run_shell("$ibisim run deck.sp --corner max -o -").out,
                    "\n0,1.21"); /* 2.2 V over 25 + 20 + 55 */
}

START_TEST(logic_nodes_drive_enable_and_receive)
{
    Waves waves = simulate_part(
        BARE_PART "1 a io\n2 b in\n3 c io\n4 d out\n",
        STIMULUS("u1_1_i") "Ve u1_1_en 0 1\nR1 u1_1 u1_2 1\nVx x 0 1.5\nR3 x u1_3 50\nR4 x u1_4 50\n" U1
                           "\n" TRAN ".probe v(u1_2_i) v(u1_2_outofin) v(u1_1_outofin) v(u1_3) v(u1_4)");
    assert_volts(&waves, "v(u1_2_i)", 2.9e-9, 2.0);
    assert_volts(&waves, "v(u1_2_outofin)", 0.9e-9, 0.0);
    assert_volts(&waves, "v(u1_2_outofin)", 2.9e-9, 1.0);
    assert_volts(&waves, "v(u1_1_outofin)", 2.9e-9, 1.0);
    assert_volts(&waves, "v(u1_3)", 2e-9, 1.5);  /* disabled */
    assert_volts(&waves, "v(u1_4)", 2e-9, 0.75); /* low */
    assert_quiet();
}

START_TEST(each_instance_of_a_subcircuit_has_its_own_part)
{
    Waves waves =
        simulate_part(BARE_PART "1 a out\n",
                      ".subckt driver in pad\n" U1 "\n.connect in u1_1_i\nR1 u1_1 pad 25\n.ends\n"
                      "V1 high 0 1\nX1 high a driver\nX2 0 a driver\n" TRAN ".probe v(a) v(x1.u1_1)");
    assert_volts(&waves, "v(a)", 1e-9, 1.0);
    assert_volts(&waves, "v(x1.u1_1)", 1e-9, 4.0 / 3.0);
}

#define SELECTORS                                                                                  \
    BARE_PART "1 a odt\n2 b other\n[Model Selector] odt\nr50 strong\nr150 weak\n[Model Selector] " \
              "other\nr150 weak\nr50 strong\n"
#define FEED_BOTH "I1 0 u1_1 10m\nI2 0 u1_2 1m\nE1 out 0 u1_1 u1_2 1\n" U1

static const DcCase SELECTIONS[] = {
    {FEED_BOTH, 0.5 - 0.15},
    {FEED_BOTH "mod_sel='odt=r150'", 1.5 - 0.15},
    {FEED_BOTH "mod_sel='odt = r150, other=r50'", 1.5 - 0.05},
};

START_TEST(selectors_choose_models)
{
    write_part(SELECTORS);
    assert_dc(SELECTIONS[_i], nullptr);
}

START_TEST(a_b_element_gets_a_selectors_default)
{
    write_part(SELECTORS);
    assert_dc((DcCase){"I1 0 out 10m\nB1 pc gc out file='m.ibs' model='other'", 1.5},
              "its default model, 'r150'");
}

#define PAIR(row) \
    BARE_PART "P a io\nN b io\n[Diff Pin] inv_pin vdiff tdelay_typ tdelay_min tdelay_max\nP N " row "\n"

static const struct {
    const char *text, *options;
    double lag;
} LAUNCHES[] = {
    {PAIR("NA NA"), "", 0.0},
    {PAIR("0.1 300p"), "", 300e-12},
    {PAIR("0.1 -0.2nS NA NA"), "", -200e-12},
    {PAIR("0.1 300p NA NA"), "typ=min", 0.0},
    {PAIR("0.1 300p NA NA"), "typ=max", 300e-12},
    {PAIR("0.1 -300p -100p -400p"), "typ=slow", -400e-12},
};

START_TEST(one_stimulus_drives_a_pair_with_its_launch_delay)
{
    Waves waves =
        simulate_part(LAUNCHES[_i].text,
                      text_of(STIMULUS("u1_p_i") "Ve u1_p_en 0 1\n" U1 "%s\n" TRAN ".probe v(u1_p) v(u1_n)",
                              LAUNCHES[_i].options));
    double middle = 0.5 * wave_at(&waves, "v(u1_n)", 0.0);
    ck_assert_double_gt(middle, 0.85);
    assert_volts(&waves, "v(u1_p)", 0.0, 0.0);
    for (int edge = 0; edge < 2; edge++) {
        double plus = wave_crossing(&waves, "v(u1_p)", middle, edge * 2.9e-9),
               minus = wave_crossing(&waves, "v(u1_n)", middle, edge * 2.9e-9);
        ck_assert_double_eq_tol(plus - minus, LAUNCHES[_i].lag, 2e-12);
        ck_assert_double_lt(smaller(plus, minus), 1.15e-9 + edge * 2e-9);
    }
    assert_quiet();
}

START_TEST(diff_pin_overrides_polarity_and_each_pin_may_have_its_own_stimulus)
{
    write_part(BARE_PART "P a flip\nN b flip\n[Diff Pin]\nP N NA NA\n[Model] flip\nModel_type "
                         "Output\nPolarity Inverting\n" SWITCHING);
    assert_dc((DcCase){"V1 u1_p_i 0 1\nE1 out 0 u1_p u1_n 1\n" U1, 2.0}, nullptr);
    assert_dc((DcCase){"E1 out 0 u1_p u1_n 1\n" U1, -2.0}, nullptr);
    assert_dc((DcCase){"V1 u1_n_i 0 0\nE1 out 0 u1_p u1_n 1\n" U1, 2.0}, nullptr);
    assert_dc((DcCase){"V1 u1_p_i 0 1\nV2 u1_n_i 0 1\nE1 out 0 u1_n 0 1\n" U1, 2.0}, nullptr);
}

START_TEST(a_pair_receives_at_vdiff)
{
    double vdiff = _i ? 0.2 : 0.05;
    Waves waves = simulate_part(_i ? PAIR("NA NA NA NA") : PAIR("-50mV 0"),
                                "Vp u1_p u1_n PWL(0 -1 2n 1 4n -1)\nVn u1_n 0 5\n" U1 "\n" TRAN
                                ".probe v(u1_p_outofin) v(u1_n_outofin)");
    ck_assert_double_eq_tol(wave_crossing(&waves, "v(u1_p_outofin)", 0.5, 0.0), (1.0 + vdiff) * 1e-9, 2e-12);
    ck_assert_double_eq_tol(wave_crossing(&waves, "v(u1_p_outofin)", 0.5, 2e-9), (3.0 + vdiff) * 1e-9, 2e-12);
    assert_volts(&waves, "v(u1_n_outofin)", 2e-9, 0.0);
    assert_volts(&waves, "v(u1_n_outofin)", 4e-9, 1.0);
}

START_TEST(sites_tell_where_to_judge)
{
    write_part("[Component] part\nSi_location Die\nTiming_location Pin\n[Package]\nR_pkg 1\nL_pkg 1n\nC_pkg "
               "1p\n" PINS "P a in\nN b in\n3 c in\n[Diff Pin]\nP N 0.15 NA\n");
    const Netlist *netlist = netlist_of("R1 u1_p 0 50\n" U1 "\n" TRAN);
    ck_assert_uint_eq(netlist->sites.count, 2);
    const BufferSite *site = netlist->sites.items[0];
    ck_assert_str_eq(netlist->nodes.items[site->pin].name, "u1_p");
    ck_assert_str_eq(netlist->nodes.items[site->inverting->pad].name, "u1_n_dia");
    ck_assert(site->judged_at_die && !site->timed_at_die && site->inverting->is_inverting);
    ck_assert_double_eq(site->vdiff, 0.15);
}

#define MAPPED                                                                \
    PACKAGED_PART "1 a out\n2 b out\nV1 vdd POWER\nV2 vdd POWER\nG vss GND\n" \
                  "[Pin Mapping] pulldown_ref pullup_ref\n1 gb vb\n2 gb vb\nV1 NC vb\nV2 NC vb\nG gb NC\n"

/* Each pin has 10 ohms, and each transistor 50. */
static const DcCase SUPPLIES[] = {
    {"V1 u1_1_i 0 1\nR1 u1_1 out 0\nR2 out 0 40\n" U1, 2.0 * 40 / 100},
    {"V1 u1_1_i 0 1\nR1 u1_1 out 0\nR2 out 0 40\nV2 u1_v1 0 3\n" U1, 3.0 * 40 / 110},
    {"V1 u1_1_i 0 1\nR1 u1_1 out 0\nR2 out 0 40\nV2 u1_v1 0 3\nV3 u1_v2 0 3\n" U1, 3.0 * 40 / 105},
    {"V1 u1_1_i 0 1\nR1 u1_1 out 0\nR2 out 0 50\nV2 u1_v1 0 3\nV3 u1_v2 0 3\n" U1 "package=0", 1.5},
    {"V1 u1_1_i 0 1\nR1 u1_1 out 0\nR2 out 0 40\nV2 u1_v2_dia 0 3\n" U1, 3.0 * 40 / 100},
    {"I1 0 u1_1 10m\nV2 u1_g 0 0\nE1 out 0 u1_2 0 1\n" U1, 0.1},
};

START_TEST(buffers_draw_their_current_through_the_supply_pins)
{
    write_part(MAPPED);
    assert_dc(SUPPLIES[_i], _i == 1 ? "1 of the 2 pins of bus 'vb' of u1 is open" : nullptr);
}

START_TEST(ground_bounce_is_that_of_the_same_circuit_made_by_hand)
{
    Waves waves = simulate_part(
        MAPPED, STIMULUS("u1_1_i") "Vdd u1_v1 0 2\nVss u1_g 0 0\nC1 u1_1 0 5p\n" U1 "\n"
                                   "B1 vd gd d1 u1_1_i file='m.ibs' model='out' power=off\nB2 vd gd d2 0 "
                                   "file='m.ibs' model='out' power=off\n"
                                   ".subckt lead die pin\nR1 die x 10\nL1 x pin 2n\nC1 pin 0 1p\n.ends\n"
                                   "X1 d1 p1 lead\nX2 d2 p2 lead\nX3 vd u1_v1 lead\nX4 vd open lead\nX5 gd 0 "
                                   "lead\nC2 p1 0 5p\n" TRAN
                                   ".probe v(u1_g_dia) v(u1_v2_dia) v(u1_2) v(gd) v(vd) v(p2)");
    assert_alike(&waves, "v(u1_g_dia)", "v(gd)");
    assert_alike(&waves, "v(u1_v2_dia)", "v(vd)");
    assert_alike(&waves, "v(u1_2)", "v(p2)");
}

/* Its transistors saturate, and its C_comp is unsplit. */
#define SATURATING                                                                                        \
    "[Model] cmos\nModel_type Output\nC_comp 2p\n[Voltage Range] 2\n[Pullup]\n-2 0.1 NA NA\n0.6 -30m NA " \
    "NA\n4 -30m NA NA\n"                                                                                  \
    "[Pulldown]\n-2 -0.1 NA NA\n0.6 30m NA NA\n4 30m NA NA\n" FAST_RAMP

START_TEST(rails_with_no_capacitance_take_c_comp)
{
    Waves waves = simulate_part(
        PACKAGED_PART "1 a cmos\nV v POWER\nG g GND\n[Pin Mapping]\n1 g v\n" SATURATING,
        text_of(STIMULUS("u1_1_i") "Vdd u1_v 0 2\nVss u1_g 0 0\nR1 u1_1 0 50\n" U1
                                   "\nB1 vd gd d u1_1_i file='m.ibs' model='cmos' power=off %s\n"
                                   ".subckt lead die pin\nR1 die x 10\nL1 x pin 2n\nC1 pin 0 1p\n.ends\nX1 d "
                                   "p lead\nX2 vd u1_v lead\nX3 gd 0 lead\nR2 p 0 50\n" TRAN
                                   ".probe v(u1_g_dia) v(gd)",
                _i ? "c_com_pu=0.5 c_com_pd=0.5" : ""));
    assert_alike(&waves, "v(u1_g_dia)", "v(gd)");
    assert_contains(messages(), "C_comp is shared between its rails");
}

/* Decoupling leaves the rails free to move together. The load's current of 30 mA is all that can flow in
 * them. */
START_TEST(decoupled_rails_take_c_comp_too_and_pass_the_shortest_steps)
{
    Waves waves = simulate_part(
        BARE_PART "1 a cmos\n" SATURATING,
        STIMULUS("in") "Vdd s 0 2\nL1 s p 3n R=1\nL2 g 0 3n R=1\nC1 p g 100p\n"
                       "B1 p g pad in file='m.ibs' model='cmos' power=off\nL3 pad out 2n\nR1 out 0 50\n"
                       ".option tolerance=1e-6\n.probe v(g)\n" TRAN);
    assert_contains(messages(), "note: a supply of model 'cmos' has inductance but no capacitance to ground");
    ck_assert_double_lt(wave_max(&waves, "v(g)", 0.0, 1.0) - wave_min(&waves, "v(g)", 0.0, 1.0), 2.0);
    ck_assert_uint_lt(waves.statistics.steps, 100000);
}
END_TEST

#define SWITCHES                                                                                             \
    BARE_PART "1 a NC\n2 b r50\n3 c r150\n4 g GND\n5 t NC\n"                                                 \
              "[Series Pin Mapping] pin_2 model_name function_table_group\n1 2 switch A\n1 3 switch B\n5 4 " \
              "fixed\n"                                                                                      \
              "[Series Switch Groups]\nOn A /\nOff\nA/\nOn A B /\n"                                          \
              "[Model] switch\nModel_type Series_switch\n" SUPPLY                                            \
              "[On]\n[R Series] 50\n[Off]\n[R Series] 1e9\n"                                                 \
              "[Model] fixed\nModel_type Series\n" SUPPLY "[R Series] 33\n"
#define INTO(pin) "I1 0 out 3m\nR1 out " pin " 0\n" U1

static const DcCase SERIES[] = {
    {INTO("u1_1"), 0.3},
    {INTO("u1_1") "ss_state='on B'", 0.6},
    {INTO("u1_1") "ss_state='off B'", 0.3},
    {INTO("u1_1") "ss_state=on", 0.2},
    {INTO("u1_5"), 0.099},
};

START_TEST(series_models_join_pins_in_the_chosen_state)
{
    write_part(SWITCHES);
    Waves waves = simulate(text_of("%s\n" TRAN, SERIES[_i].deck));
    assert_volts(&waves, "v(out)", 0.0, SERIES[_i].volts);
    assert_quiet();
}

START_TEST(only_pins_in_use_are_built)
{
    char *text = arena_alloc(test_arena(), 20000, 1), *end = stpcpy(text, PACKAGED_PART);
    for (int pin = 1; pin <= 1000; pin++)
        end += sprintf(end, "%d s %s\n", pin, pin == 500 ? "absent" : "io");
    write_part(text);
    const Netlist *netlist = netlist_of("R1 u1_1 0 50\n" U1 "\n" TRAN
                                        ".probe v(u1_2_dia)\n.measure tran top MAX v(u1_3)\n.ic v(u1_4)=0");
    ck_assert_uint_eq(count_primitives(netlist, PRIMITIVE_BUFFER), 4);
    ck_assert_uint_lt(netlist->primitives.count, 30);
}

START_TEST(a_pin_that_only_a_second_analysis_probes_is_built)
{
    write_part(PACKAGED_PART "1 a r50\n2 b r50\n3 c r50\n4 d r50\n");
    const Netlist *netlist = netlist_of("V1 u1_1 0 1 AC 1\n" U1 "\n" TRAN ".dc V1 0 1 1\n.ac lin 2 1 2\n"
                                        ".probe dc v(u1_2)\n.measure ac top MAX vm(u1_3)");
    ck_assert_uint_eq(count_primitives(netlist, PRIMITIVE_BUFFER), 3);
}

static const BadPart DOUBTS[] = {
    {BARE_PART "1 a io\n", "V1 u1_1_i 0 1\n" U1, "nothing drives its enable"},
    {BARE_PART "1 a out\n", "V1 u1_1_en 0 1\n" U1, "u1 has no node 'u1_1_en'"},
    {BARE_PART "A1 a out\n", "V1 u1_a2_i 0 1\n" U1, "the nearest name is 'u1_a1_i'"},
    {BARE_PART "1 a out\n2 v POWER\n", "V1 u1_2 0 3\n" U1, "has no [Pin Mapping]"},
    {MAPPED, "R1 u1_1 0 50\n" U1 "\n.probe v(u1_g_dia)", "nothing supplies bus 'gb'"},
    {MAPPED, "R1 u1_1 0 50\nC1 u1_v1 0 1n\n" U1, "nothing supplies bus 'vb'"},
    {MAPPED, "R1 u1_1 0 50\nR2 u1_v1 nowhere 1\n" U1, "nothing supplies bus 'vb'"},
    {MAPPED, "V1 other 0 2\nR1 u1_1 0 50\nR2 u1_v1_dia 0 1k\n" U1, "so it is unpowered"},
    {BARE_PART "1 a out\n[Package Model] lost\n", "R1 u1_1 0 50\n" U1, "package model 'lost' is neither"},
    {BARE_PART "1 a out\n1 b in\n", "R1 u1_1 0 50\n" U1, "pin '1' is listed again"},
    {BARE_PART "D a io\nD_EN b in\n", "R1 u1_d_en 0 50\n" U1, "already belongs to another pin"},
    {SWITCHES, INTO("u1_2") "ss_state=off", "does not list this state"},
};

START_TEST(what_may_mislead_gets_a_warning)
{
    simulate_part(DOUBTS[_i].text, text_of("%s\n" TRAN, DOUBTS[_i].deck));
    assert_contains(messages(), DOUBTS[_i].message);
}

static const BadPart FLAWS[] = {
    {SELECTORS, U1 "component=prat", "the nearest name is 'part'"},
    {SELECTORS, U1 "mod_sel='odd=r50'", "the nearest name is 'odt'"},
    {SELECTORS, U1 "mod_sel='odt=out'", "[Model Selector] odt has no model 'out'"},
    {SELECTORS, U1 "mod_sel=odt", "expected mod_sel="},
    {SELECTORS, U1 "package=4", "package is 0, 1, 2 or 3"},
    {SELECTORS, U1 "\n" U1, "already a part called 'u1'"},
    {SELECTORS, ".ibis file='m.ibs'", "expected .ibis NAME"},
    {SELECTORS, U1 "\n.probe v(u1_3)", "unknown node 'u1_3'"},
    {SELECTORS "[Component] second\n", U1, "more than one component"},
    {SWITCHES, U1 "ss_state='on C'", "unknown switch group 'C'"},
    {BARE_PART "1 a absent\n", "R1 u1_1 0 50\n" U1, "m.ibs:8: error: unknown IBIS model 'absent'"},
    {BARE_PART "1 a\n", U1, "m.ibs:8: error: a row of [Pin] needs"},
    {BARE_PART "1 a in -1 1n 1p\n", U1, "cannot be negative"},
    {BARE_PART "1 a in\n[Diff Pin]\n1 2 NA NA\n", U1, "m.ibs:10: error: unknown pin '2'"},
    {BARE_PART "1 a in\n2 b in\n[Series Pin Mapping]\n1 2 r50\n", "R1 u1_1 0 1\n" U1,
     "not Series or Series_switch"},
    {BARE_PART "1 a in\n[Series Switch Groups]\nOn 1\n", U1, "no closing slash"},

};

START_TEST(flaws_are_named)
{
    write_part(FLAWS[_i].text);
    assert_contains(refuse(text_of("%s\n" TRAN, FLAWS[_i].deck)), FLAWS[_i].message);
}

void add_tests(TCase *tests)
{
    add_table_test(tests, a_pin_is_a_buffer_behind_its_package, LEVELS);
    tcase_add_test(tests, the_runs_corner_overrides_the_statements);
    tcase_add_test(tests, logic_nodes_drive_enable_and_receive);
    tcase_add_test(tests, each_instance_of_a_subcircuit_has_its_own_part);
    add_table_test(tests, selectors_choose_models, SELECTIONS);
    tcase_add_test(tests, a_b_element_gets_a_selectors_default);
    add_table_test(tests, one_stimulus_drives_a_pair_with_its_launch_delay, LAUNCHES);
    tcase_add_test(tests, diff_pin_overrides_polarity_and_each_pin_may_have_its_own_stimulus);
    tcase_add_loop_test(tests, a_pair_receives_at_vdiff, 0, 2);
    tcase_add_test(tests, sites_tell_where_to_judge);
    add_table_test(tests, buffers_draw_their_current_through_the_supply_pins, SUPPLIES);
    tcase_add_test(tests, ground_bounce_is_that_of_the_same_circuit_made_by_hand);
    tcase_add_test(tests, decoupled_rails_take_c_comp_too_and_pass_the_shortest_steps);
    tcase_add_loop_test(tests, rails_with_no_capacitance_take_c_comp, 0, 2);
    add_table_test(tests, series_models_join_pins_in_the_chosen_state, SERIES);
    tcase_add_test(tests, only_pins_in_use_are_built);
    tcase_add_test(tests, a_pin_that_only_a_second_analysis_probes_is_built);
    add_table_test(tests, what_may_mislead_gets_a_warning, DOUBTS);
    add_table_test(tests, flaws_are_named, FLAWS);
}
