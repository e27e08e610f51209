/* Ports, their outputs and .lin, against closed forms. */
#include "base/source.h"
#include "netlist/flat/network.h"
#include "support/decks.h"
#include "support/networks.h"

#define TWO_PORTS "P1 a 0 port=1 z0=50\nPout b 0 z0=75 port=2\nR1 a b 25\n"

START_TEST(outputs_are_those_of_a_series_resistor)
{
    Waves waves = simulate(TWO_PORTS ".ac lin 1 1g 1g\n.probe ac S21(DB) s(1,1)(r) s12 zin(1)(m) yin(2)(r)");
    double through = 2.0 * sqrt(50.0 * 75.0) / 150.0;
    ck_assert_double_eq_tol(wave_value(&waves, "s21(db)", 0), 20.0 * log10(through), 1e-8);
    ck_assert_double_eq_tol(wave_value(&waves, "s12(r)", 0), through, 1e-9);
    ck_assert_double_eq_tol(wave_value(&waves, "s(1,1)(r)", 0), 50.0 / 150.0, 1e-9);
    ck_assert_double_eq_tol(wave_value(&waves, "zin(1)(m)", 0), 100.0, 1e-6);
    ck_assert_double_eq_tol(wave_value(&waves, "yin(2)(r)", 0), 1.0 / 75.0, 1e-9);
    ck_assert_str_eq(messages(), "");
}

START_TEST(in_time_a_port_is_a_source_behind_its_resistor)
{
    Waves waves = simulate("P1 a 0 port=1 pwl(0 0 1n 3) z0=100\nP2 a 0 dc=0\n.tran 0.1n 2n");
    ck_assert_double_eq_tol(wave_at(&waves, "v(a)", 2e-9), 1.0, 1e-9);
}

static const char *const FORMS[] = {"dataformat=ri", "format=touchstone2", "dataformat=db"};

/* An amplifier from the first port to the last shows rows from columns. */
START_TEST(the_file_is_read_back)
{
    size_t ports = _i < 3 ? 2 : 5;
    double ohms = _i % 2 ? 50.0 : 8.0;
    write_file("deck.sp", text_of("t\nP1 a 0\n%sP9 b 0 z0=%g\nG1 0 b a 0 0.1\n.tran 1n 2n\n.ac lin 2 0 1g\n"
                                  ".lin filename=Net %s\n.measure ac gain max par('2*s%zu1(m)')\n.end\n",
                                  ports > 2 ? "P2 x 0\nP3 y 0\nP4 z 0\n" : "", ohms, FORMS[_i % 3], ports));
    Outcome outcome = run_shell("$ibisim run deck.sp");
    ck_assert_msg(outcome.status == 0, "%s", outcome.err);
    const NetworkSpec *spec = network_from_touchstone(
        test_context(), source_read(test_context(), text_of("Net.s%zup", ports), NOWHERE));
    double gain = 0.2 * sqrt(50.0 * ohms);
    ck_assert_uint_eq(spec->count, 2);
    ck_assert_double_eq(spec->reference[ports - 1], ohms);
    ck_assert_double_lt(cabs(spec->scattering[(ports - 1) * ports] - gain), 1e-6);
    ck_assert_double_lt(cabs(spec->scattering[ports - 1]), 1e-9);
    ck_assert_double_eq_tol(number_after(outcome.out, "gain ="), 2.0 * gain, 1e-2);
}

START_TEST(a_sweep_says_that_it_writes_no_file)
{
    write_file("deck.sp", "t\n.param r=1\n" TWO_PORTS "R2 a b r\n.ac lin 2 0 1g sweep r 1 2 1\n.lin\n"
                          ".measure ac loss min s21(db)\n.end\n");
    assert_contains(run_shell("$ibisim run deck.sp").err, ".lin writes no file in a sweep");
    write_file("both.sp", "t\n.param r=1\n" TWO_PORTS
                          "R2 a b r\n.ac lin 2 0 1g\n.lin\n.tran 1n 2n sweep r 1 2 1\n.end\n");
    assert_contains(run_shell("$ibisim report both.sp").err, ".lin writes no file in a sweep");
}

/* In time this one is a convolution, whose limit on the length of a run has no bearing here. */
START_TEST(a_network_comes_back_as_it_was)
{
    write_two_port("", echoing_line, 0.0, 4e7, 251);
    Waves waves =
        simulate("P1 a 0\nP2 b 0\nS1 a b MNAME=m\n.model m S TSTONEFILE='n.s2p'\n.ac lin 251 0 10g");
    const NetworkSpec *spec =
        network_from_touchstone(test_context(), source_read(test_context(), "n.s2p", NOWHERE));
    for (size_t row = 1; row < spec->count; row++)
        ck_assert_double_lt(cabs(wave_value(&waves, "s21(r)", row) + I * wave_value(&waves, "s21(i)", row) -
                                 spec->scattering[4 * row + 2]),
                            1e-6);
}

/* Half way between samples a straight line would miss its echoes. */
START_TEST(between_samples_a_network_follows_its_fit)
{
    write_two_port("", echoing_line, 0.0, 4e7, 251);
    Waves waves =
        simulate("P1 a 0\nP2 b 0\nS1 a b MNAME=m\n.model m S TSTONEFILE='n.s2p'\n.ac lin 50 20meg 1.98g");
    for (size_t row = 0; row < waves.rows; row++)
        ck_assert_double_lt(cabs(wave_value(&waves, "s21(r)", row) + I * wave_value(&waves, "s21(i)", row) -
                                 echoing_line(2.0 * M_PI * I * wave_time(&waves, row)).passed),
                            5e-4);
}

static const BadCase BAD[] = {
    {"P1 a 0 port=1\nP2 a 0 port=1", "p2 is port 1, and so is p1"},
    {"P1 a 0 z0=0", "must be positive"},
    {"P1 a b 0 port=1", "would be a third"},
    {"P1 a 0\n.lin", ".lin needs an .ac"},
    {"R1 a 0 1\n.ac lin 1 1 1\n.lin", ".lin needs ports"},
    {"P1 a 0 port=2\n.ac lin 1 1 1\n.lin", "none is port 1"},
    {"P1 a 0\n.ac lin 1 1 1\n.lin ports=p1 p3", "'p3'"},
    {"P1 a 0\n.ac lin 1 1 1\n.probe ac s21(db)", "port=2"},
    {"P1 a 0\n.tran 1n 2n\n.probe s11(db)", "belongs to .ac"},
};

START_TEST(mistakes_are_refused)
{
    assert_refused(BAD[_i]);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, outputs_are_those_of_a_series_resistor);
    tcase_add_test(tests, in_time_a_port_is_a_source_behind_its_resistor);
    tcase_add_loop_test(tests, the_file_is_read_back, 0, 6);
    tcase_add_test(tests, a_sweep_says_that_it_writes_no_file);
    tcase_add_test(tests, a_network_comes_back_as_it_was);
    tcase_add_test(tests, between_samples_a_network_follows_its_fit);
    add_table_test(tests, mistakes_are_refused, BAD);
}
