#include "support/decks.h"

START_TEST(the_forward_voltage_follows_shockley)
{
    double thermal = 1.380649e-23 * 298.15 / 1.602176634e-19;
    assert_dc((DcCase){"I1 0 out 6m\nD1 out 0 clamp 2 M=3\n.model clamp D (IS=1p N=1.5 RS=10)",
                       1.5 * thermal * log1p(1e-3 / 1e-12) + 10.0 * 1e-3},
              nullptr);
}
END_TEST

/* Between its peaks the load hangs on four reversed junctions with no capacitance. Two conduct at a time and
 * share the drop, which leaves one equation to integrate. */
START_TEST(a_bridge_rectifies)
{
    Waves waves =
        simulate("V1 in 0 SIN(0 5 1g)\nD1 in p d\nD2 0 p d\nD3 n in d\nD4 n 0 d\nR1 p n 100\nC1 p n 10p\n"
                 ".model d D\n.probe v(p,n)\n.tran 1p 2n");
    double volts = 0.0, step = 1e-14, worst = 0.0;
    for (int k = 0; k < 200000; k++) {
        double drop = 0.5 * (fabs(5.0 * sin(2.0 * M_PI * 1e9 * k * step)) - volts);
        worst = larger(worst, fabs(wave_at(&waves, "v(p,n)", k * step) - volts));
        volts += step * (1e-14 * exp(drop / 0.025693) - volts / 100.0) / 10e-12;
    }
    ck_assert_double_lt(worst, 0.005 * wave_max(&waves, "v(p,n)", 0.0, 2e-9));
}
END_TEST

START_TEST(a_node_between_junctions_lets_the_steps_lengthen)
{
    Waves waves = simulate("V1 in 0 PWL(0 0 1n 0 2n 4)\nD1 in out d\nD2 out 0 e\n.model d D N=0.1 RS=1m\n"
                           ".model e D IS=5e-16 N=8.5 RS=2\n.option tolerance=1e-6\n.tran 20p 2n");
    ck_assert_uint_lt(waves.statistics.steps, 10000);
}
END_TEST

START_TEST(its_current_can_be_probed)
{
    Waves waves = simulate("V1 a 0 50\nR1 a b 1k\nD1 b 0 plain\n.model plain D\n.probe i(d1) v(b)\n.op");
    ck_assert_double_eq_tol(wave_value(&waves, "i(d1)", 0), (50.0 - wave_value(&waves, "v(b)", 0)) / 1e3,
                            1e-8);
}
END_TEST

#define EDGES "V1 in 0 PULSE(-2 3 0.5n 0.2n 0.2n 2n 5n)\n"

static const char *const CIRCUITS[] = {
    EDGES "R1 in out 50\nD1 out 0 d\n.model d D IS=1e-14 TNOM=25\n.temp 25",
    EDGES "R1 in out 200\nD1 out 0 d AREA=2\n.model d D IS=1p N=1.3 RS=4 CJO=1p TT=0.3n VJ=0.7 M=0.33 "
          "TNOM=25\n.temp 25",
    EDGES "R1 in out 200\nD1 out 0 d\n.model d D IS=1p N=1.3 RS=4 CJO=2p TT=0.1n VJ=0.8 TNOM=25\n.temp 110",
    EDGES "D1 in out d\nR1 out 0 1k\nC1 out 0 2p\n.model d D IS=10f RS=2 CJO=0.5p TNOM=27\n.temp -40",
    EDGES "R1 in out 100\nD1 0 out d\n.model d D IS=10f RS=1 CJO=1p TT=50p BV=1.8 IBV=1m TNOM=25\n.temp 25",
    EDGES "R1 in out 20\nD1 out 0 d AREA=2\n.model d D IS=1n N=1.6 IKF=2m RS=0.5 CJO=1p\n.option tnom=27",
    EDGES
    "R1 in out 2k\nD1 out 0 d\n.model d D IS=1f ISR=0.1u NR=2.5 VJ=0.9 M=0.4 CJO=0.1p TNOM=25\n.temp 25",
    EDGES
    "R1 in out 100\nD1 0 out d\n.model d D RS=9 CJO=1p BV=1.8 IBV=1m NBV=4 TCV=2m TRS=0.01 TNOM=25\n.temp 85",
    "V1 in 0 PULSE(0 -4 1n 0.2n 0.2n 4n)\n"
    "R1 in out 200\nD1 out 0 d PJ=3\n.model d D JSW=1p CJO=1p CJSW=1p PHP=0.8 MJSW=0.2 TNOM=25\n.temp 25",
    "V1 in 0 PULSE(0 3.3 0.5n 0.3n 0.3n 4n 9n)\nV2 vdd 0 3.3\nR1 in a 12\nT1 a 0 out 0 Z0=60 TD=0.7n\nC1 out "
    "0 2p\n"
    "D1 out vdd d\nD2 0 out d\n.model d D IS=1n N=1.1 RS=1.5 CJO=0.8p TT=20p TNOM=25\n.temp 25",
};

START_TEST(waveforms_match_ngspice)
{
    Waves waves = simulate(text_of("%s\n.tran 5p 10n", CIRCUITS[_i]));
    ck_assert_double_lt(miss_from_ngspice(&waves, CIRCUITS[_i], "out"), 0.005);
}
END_TEST

START_TEST(breakdown_has_two_slopes_and_drifts)
{
    double thermal = 1.380649e-23 * 348.15 / 1.602176634e-19, beyond = 0.2;
    double amperes = 1e-3 * exp(beyond / (3.0 * thermal)) + 2e-3 * exp(beyond / (40.0 * thermal));
    assert_dc((DcCase){text_of("I1 0 out %.12g\nD1 0 out z\n.model z D IS=1e-30 BV=5 IBV=1m NBV=3 IBVL=2m "
                               "NBVL=40 TBV1=1m T_ABS=75",
                               amperes),
                       5.0 * 1.05 + beyond},
              nullptr);
}
END_TEST

#define IDEAL "\nD1 out 0 d\n.model d D(Ron=2 Vfwd=0.5 Vrev=6 "

static const DcCase IDEAL_POINTS[] = {
    {"I1 0 out 0.1" IDEAL ")", 0.7},
    {"I1 out 0 0.1" IDEAL "Rrev=5)", -6.5},
    {"I1 0 out 1m" IDEAL "Roff=100)", 0.1},
    {"I1 0 out 0.1" IDEAL "Epsilon=0.1)", 0.75},
    {"I1 0 out 6.25m" IDEAL "Epsilon=0.1)", 0.55},
    {"V1 a 0 100\nR1 a out 50" IDEAL "Ilimit=0.2 Revilimit=0.1)", 90.0},
    {"V1 a 0 -100\nR1 a out 50" IDEAL "Ilimit=0.2 Revilimit=0.1)", -95.0},
};

START_TEST(an_ideal_diode_follows_its_knees)
{
    assert_dc(IDEAL_POINTS[_i], nullptr);
}
END_TEST

START_TEST(an_ideal_diode_clamps_an_edge)
{
    Waves waves = simulate("V1 in 0 PWL(0 -10 2n 10)\nR1 in out 48" IDEAL ")\n.tran 10p 2n");
    for (size_t row = 0; row < waves.rows; row++) {
        double in = wave_value(&waves, "v(in)", row), knee = clamp(in, -6.0, 0.5);
        ck_assert_double_eq_tol(wave_value(&waves, "v(out)", row), knee + (in - knee) / 25.0, 0.01);
    }
}
END_TEST

static const BadCase REFUSED[] = {
    {"D1 a 0", "needs an anode"},
    {"D1 a 0 clmap\n.model clamp D", "'clamp'"},
    {"D1 a 0 d\n.model d W N=1", "one of type D is needed"},
    {"D1 a 0 d\n.model d D IS=-1", "IS=-1 is not physical"},
    {"D1 a 0 d\n.model d D LEVEL=3", "only LEVEL=1"},
    {"D1 a 0 d\n.model d D IKR=1m", "IKR= is not simulated"},
    {"D1 a 0 d AREA=0\n.model d D", "area must be positive"},
};

START_TEST(bad_diodes_are_refused)
{
    assert_refused(REFUSED[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_forward_voltage_follows_shockley);
    tcase_add_test(tests, a_bridge_rectifies);
    tcase_add_test(tests, a_node_between_junctions_lets_the_steps_lengthen);
    tcase_add_test(tests, its_current_can_be_probed);
    add_table_test(tests, waveforms_match_ngspice, CIRCUITS);
    tcase_add_test(tests, breakdown_has_two_slopes_and_drifts);
    add_table_test(tests, an_ideal_diode_follows_its_knees, IDEAL_POINTS);
    tcase_add_test(tests, an_ideal_diode_clamps_an_edge);
    add_table_test(tests, bad_diodes_are_refused, REFUSED);
}
