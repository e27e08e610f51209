#include "support/decks.h"

#include <stdlib.h>

#define SQUARE_LAW ".model n NMOS VTO=0.5 KP=100u LAMBDA=0.1 GAMMA=0.4 PHI=0.64\n"

/* `out` is the drain's current, in milliamperes. */
#define DRAIN(vd, vg, vb) "Vd d 0 " #vd "\nVg g 0 " #vg "\nVb b 0 " #vb "\nH1 out 0 Vd -1k\n"

#define BINS                                                       \
    ".model n.1 NMOS KP=1m LMIN=0.1u LMAX=1u WMIN=0.1u WMAX=10u\n" \
    ".model n.2 NMOS KP=2m LMIN=1u LMAX=2u WMIN=0.1u WMAX=10u\n"

static const DcCase CLOSED_FORMS[] = {
    {DRAIN(2, 1.5, 0) "M1 d g 0 b n W=10u L=1u\n" SQUARE_LAW, 0.5 * 1.2},
    {DRAIN(0.4, 1.5, 0) "M1 d g 0 b n 1u 10u M=3\n" SQUARE_LAW, 3 * 0.4 * 0.8 * 1.04},
    {DRAIN(2, 1.5, 0) "M1 0 g d b n W=10u L=1u\n" SQUARE_LAW, 0.5 * 1.2},
    {DRAIN(2, 1.5, -0.36) "M1 d g 0 b n W=10 L=1\n.option scale=1u\n" SQUARE_LAW, 0.5 * 0.92 * 0.92 * 1.2},
    {DRAIN(-2, -1.5, 0) "M1 d g 0 b p W=10u L=1u DELVTO=0.1\n.model p PMOS VTO=-0.6 KP=100u", -0.5},
    {DRAIN(2, 1, 0) "M1 d g 0 b n W=0.5u L=0.5u\n" BINS, 0.5},
    {DRAIN(2, 1, 0) "M1 d g 0 b n W=1u L=1u\n" BINS, 1.0},
    {DRAIN(2, 1, 0) "M1 d g 0 b n W=2u L=2u\n" BINS, 1.0},
    {"Vc c 0 2\nIb 0 b 1m\nH1 out 0 Vc -1\nQ1 c b 0 q 3\n.model q NPN BF=80", 0.08},
    {"Vc c 0 -2\nIb b 0 1m\nH1 out 0 Vc -1\nQ1 c b 0 0 q\n.model q PNP BF=40 RB=10", -0.04},
};

START_TEST(currents_follow_closed_forms)
{
    assert_dc(CLOSED_FORMS[_i], nullptr);
}
END_TEST

START_TEST(the_drain_current_can_be_probed)
{
    Waves waves = simulate(DRAIN(2, 1.5, 0) "M1 d g 0 b n W=10u L=1u M=2\n" SQUARE_LAW ".probe i(m1)\n.op");
    ck_assert_double_eq_tol(wave_value(&waves, "i(m1)", 0), 1.2e-3, 1e-9);
}
END_TEST

#define INVERTER                                                               \
    "V1 s 0 PULSE(0 2.5 0.2n 0.1n 0.1n 0.8n 2n)\nRs s in 500\nVdd vdd 0 2.5\n" \
    "Mp out in vdd vdd p W=40u L=0.3u AD=20p AS=20p PD=81u PS=81u\n"           \
    "Mn out in 0 0 n W=20u L=0.3u AD=10p AS=10p PD=41u PS=41u\nC1 out 0 0.3p\n"

#define CARDS(common) ".model n NMOS VTHO=0.5 " common "\n.model p PMOS VTHO=-0.6 " common "\n"
#define PROCESS \
    " TOX=6n K1=0.5 K2=0.01 RDSW=300 CGDL=0.1n CGSL=0.1n CJ=1m CJSWG=0.3n NGATE=5e20 LINT=20n LU0=1m"

static const char *const CIRCUITS[] = {
    INVERTER ".model n NMOS VTO=0.5 KP=100u GAMMA=0.4 TOX=6n CJ=1m CJSW=0.2n CGDO=0.2n RD=5\n"
             ".model p PMOS VTO=-0.6 KP=40u GAMMA=0.4 TOX=6n CJ=1m CJSW=0.2n CGDO=0.2n\n.temp 100",
    INVERTER CARDS("LEVEL=49 VERSION=3.1 XPART=0.5" PROCESS) ".temp 27",
    INVERTER CARDS("LEVEL=49 VERSION=3.2.4 CAPMOD=2 XPART=1 MOBMOD=2" PROCESS) ".temp -40",
    INVERTER CARDS("LEVEL=49 CAPMOD=0 TOX=6n K1=0.5 K2=0") ".temp 27",
    INVERTER CARDS("LEVEL=49 CAPMOD=1" PROCESS) ".temp 27",
    INVERTER CARDS("LEVEL=8 VERSION=3.3.0 MOBMOD=3 RSH=5" PROCESS) ".temp 125",
    "V1 s 0 PULSE(0 2 0.1n 0.1n 0.1n 0.6n)\nRs s in 500\nVcc c 0 3\nRc c out 300\nQ1 out in 0 q\n"
    ".model q NPN IS=1e-16 VAF=30 IKF=10m ISE=1f RB=80 RBM=10 IRB=1m RE=2 RC=8 CJE=0.1p CJC=0.05p XCJC=0.5 "
    "TF=10p XTF=2 VTF=3 ITF=20m TR=0.1n CJS=0.1p XTB=1.5\n.temp 85",
};

START_TEST(waveforms_match_ngspice)
{
    setenv("OMP_THREAD_LIMIT", "1", 1); /* its threads spin on a busy machine */
    const char *circuit = text_of("%s\n.option tnom=27", CIRCUITS[_i]);
    Waves waves = simulate(text_of("%s\n.probe v(in) v(out)\n.tran 2p 2n", circuit));
    ck_assert_double_lt(miss_from_ngspice(&waves, circuit, "in out"), 0.002);
}
END_TEST

/* Only capacitance holds the gate, so any charge that a cycle made or lost would stay there. */
START_TEST(a_floating_gate_keeps_its_charge)
{
    Waves waves =
        simulate("V1 s 0 PULSE(0 2 0.2n 0.1n 0.1n 0.2n 1n)\nVd d 0 PULSE(0 2 0.35n 0.1n 0.1n 0.3n 1n)\n"
                 "C1 s g 20f\nR1 g 0 1e12\nM1 d g 0 0 n W=10u L=1u\n.model n NMOS LEVEL=49\n.tran 10p 10n");
    ck_assert_double_gt(wave_max(&waves, "v(g)", 0.0, 1e-8), 0.9);
    ck_assert_double_eq_tol(wave_at(&waves, "v(g)", 1e-8), 0.0, 1e-4);
}
END_TEST

/* Meyer's capacitance in saturation is two thirds of the oxide's. */
START_TEST(small_signals_have_the_gain_and_the_gate_capacitance)
{
    write_file("deck.sp", "title\nVg g 0 1.5 AC 1\nVdd vdd 0 5\nR1 vdd d 2k\nM1 d g 0 0 n W=10u L=1u\n"
                          ".model n NMOS VTO=0.5 KP=100u TOX=10n\n.ac lin 2 1meg 2meg\n"
                          ".measure ac gain MAX vr(d)\n.measure ac drawn MAX ii(vg)\n.end\n");
    const char *out = run_shell("$ibisim run deck.sp").out;
    double farads = 2.0 / 3.0 * 3.9 * 8.854e-12 / 10e-9 * 1e-11;
    ck_assert_double_eq_tol(number_after(out, "gain ="), -2.0, 1e-5);
    ck_assert_double_eq_tol(number_after(out, "drawn =") / (2e6 * M_PI * farads), -1.0, 1e-3);
}
END_TEST

START_TEST(a_long_chain_of_gates_finds_its_rest)
{
    const char *deck = "Vdd vdd 0 2.5\nV1 n0 0 1.1\n" CARDS("LEVEL=49" PROCESS);
    for (int k = 0; k < 60; k++)
        deck = text_of("%sMp%d n%d n%d vdd vdd p W=2u L=0.3u\nMn%d n%d n%d 0 0 n W=2u L=0.3u\n", deck, k,
                       k + 1, k, k, k + 1, k);
    Waves waves = simulate(text_of("%s.op", deck));
    ck_assert_double_eq_tol(fabs(wave_value(&waves, "v(n60)", 0) - wave_value(&waves, "v(n59)", 0)), 2.5,
                            1e-3);
    ck_assert_str_eq(messages(), "");
}
END_TEST

START_TEST(the_example_agrees_with_its_ibis_model)
{
    Outcome outcome = run_shell(text_of("$ibisim regress '%s'", project_path("examples/transistors")));
    assert_contains(outcome.out, "1 passed, 0 failed");
}
END_TEST

#define MOS "V1 a 0 1\nM1 a a 0 0 n "
#define BJT "V1 a 0 1\nQ1 a a 0 q "

static const BadCase REFUSED[] = {
    {MOS "\n.model n NMOS LEVEL=54", "deck.sp:4: error: MOSFET LEVEL=54 is not simulated"},
    {MOS "\n.model n NMOS LEVEL=49 VERSION=3.0", "VERSION=3 is not simulated"},
    {MOS "\n.model n NMOS LEVEL=49 NQSMOD=1", "NQSMOD= is simulated only with a value of 0"},
    {MOS "\n.model n NMOS LEVEL=49 ACM=3", "ACM=3 is not simulated"},
    {MOS "\n.model n NMOS LEVEL=49 CAPMOD=7", "CAPMOD=7 is not simulated"},
    {MOS "\n.model n NMOS LEVEL=49 RGATEMOD=1", "RGATEMOD= is not simulated here"},
    {MOS "L=0.1u\n.model n NMOS LEVEL=49 LINT=0.1u", "deck.sp:3: error: the model of m1 is not physical"},
    {MOS "\n.model n NMOS THETA=0.1", "THETA= is not simulated here"},
    {MOS "L=5u W=1u\n" BINS, "no bin of model 'n' holds L=5e-06"},
    {MOS "L=-1u\n.model n NMOS", "L and W must be positive"},
    {MOS "\n.model n NMOS\n.option defl=1u", ".option defl is not simulated"},
    {MOS "\n.model n D", "where NMOS or PMOS is needed"},
    {"M1 a b 0 n", "needs a drain, a gate, a source, a bulk and a model"},
    {BJT "\n.model q NPN LEVEL=4", "bipolar LEVEL=4 is not simulated"},
    {BJT "\n.model q NPN PTF=20", "excess phase"},
    {BJT "\n.model q NPN RCO=5", "RCO= is not simulated here"},
    {BJT "0\n.model q NPN", "the area must be positive"},
};

START_TEST(what_is_not_simulated_is_refused)
{
    assert_refused(REFUSED[_i]);
}
END_TEST

/* A long run is cut into stretches, each too short to show how this gate charges towards the clock's mean. */
START_TEST(a_large_gate_keeps_its_drift_across_the_seams)
{
    constexpr double SECONDS = 1e3 * 3.9 * 8.854e-12 / 10e-9 * 0.1 * 0.01;
    Waves waves = simulate("V1 a 0 PULSE(2 3 0 0.2n 0.2n 0.8n 2n)\nM1 b a b b n W=0.1 L=0.01\nR1 b 0 1k\n"
                           ".model n NMOS TOX=10n VTO=0.3\n.probe v(b)\n.tran 1n 12u");
    ck_assert_double_eq_tol(wave_min(&waves, "v(b)", 11.99e-6, 12e-6), 0.5 * expm1(-12e-6 / SECONDS), 3e-4);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table_test(tests, currents_follow_closed_forms, CLOSED_FORMS);
    tcase_add_test(tests, the_drain_current_can_be_probed);
    add_table_test(tests, waveforms_match_ngspice, CIRCUITS);
    tcase_add_test(tests, a_floating_gate_keeps_its_charge);
    tcase_add_test(tests, a_large_gate_keeps_its_drift_across_the_seams);
    tcase_add_test(tests, small_signals_have_the_gain_and_the_gate_capacitance);
    tcase_add_test(tests, a_long_chain_of_gates_finds_its_rest);
    tcase_add_test(tests, the_example_agrees_with_its_ibis_model);
    add_table_test(tests, what_is_not_simulated_is_refused, REFUSED);
}
