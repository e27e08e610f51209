/* compare, plot and fit on frequency responses, source sweeps and networks. */
#include "base/source.h"
#include "fit/network/reflectometry.h"
#include "models/network/network_entries.h"
#include "parse/waveforms/waveforms.h"
#include "support/support.h"

#define LOW_PASS "t\n.param r=1k\nv1 in 0 ac 1\nr1 in out r\nc1 out 0 1n\n"

static Outcome run_for(int status, const char *command)
{
    Outcome outcome = run_shell(command);
    ck_assert_msg(outcome.status == status, "%s: %d\n%s%s", command, outcome.status, outcome.out,
                  outcome.err);
    return outcome;
}

START_TEST(a_response_is_held_to_that_of_ngspice)
{
    write_file("a.sp", LOW_PASS ".ac dec 10 1k 100meg\n.end\n");
    write_file("b.sp", LOW_PASS ".tran 1n 2n\n.ac dec 10 1k 100meg\n.end\n");
    run_for(0, "ngspice -b -r peer.raw a.sp && $ibisim run b.sp");
    run_for(0, "$ibisim compare b.sp peer.raw -s 'vr(out)' -s 'vi(out)' --max-error 1e-6 --to 1MHz");
    assert_contains(run_for(1, "$ibisim compare b.sp b.ac.csv --param r=1.1k --max-error 1%").out, "kHz");
    assert_contains(run_for(2, "$ibisim compare b.csv b.ac.csv -s in='vr(in)'").err, "against time");
    assert_contains(run_for(2, "$ibisim compare b.sp b.ac.csv --align").err, "waveforms in time");
    assert_contains(run_for(2, "$ibisim eye b.ac.csv --rate 1G").err, "against frequency");
    assert_contains(run_for(2, "$ibisim report a.sp").err, "ibisim plot");
    write_file("c.sp", LOW_PASS ".ac dec 10 10k 100meg\n.end\n");
    assert_contains(run_for(2, "$ibisim compare c.sp b.ac.csv").err, "short of the reference's 1 kHz");
}

START_TEST(a_second_source_makes_a_family)
{
    write_file("a.sp",
               "t\nv1 a 0 0\nv2 b 0 0\nr1 a c 1\nr2 b c 1\n.dc v1 2 0 -1 v2 1 3 2\n.probe v(c)\n.end\n");
    write_file("known.csv", "v1,v2,v(c)\n0,1,0.5\n2,1,1.5\n0,3,1.5\n2,3,2.5\n");
    Outcome outcome = run_for(0, "$ibisim run a.sp && $ibisim compare a.csv known.csv --max-error 1e-6 && "
                                 "$ibisim compare a.sp known.csv --max-error 1e-6 && $ibisim plot a.sp -o -");
    assert_contains(outcome.out, ">v(c) at v2=3<");
    ck_assert_str_eq(outcome.err, "");
}

/* A node's value is a pair of numbers, and a probe's is one. */
START_TEST(an_ac0_file_is_read)
{
    write_file("a.ac0", "00020001000000009601 title\n 2 1 1 HERTZ v(a vdb(a $&%#\n"
                        "0.10000E+040.10000E+010.20000E+010.30000E+01"
                        "0.20000E+040.40000E+010.50000E+010.60000E+010.10000E+31\n");
    const Waveforms *read = waveforms_parse(test_context(), source_read(test_context(), "a.ac0", NOWHERE));
    ck_assert_msg(read, "%s", messages());
    ck_assert_str_eq(read->axis, "frequency");
    ck_assert_str_eq(read->columns.items[1].name, "vi(a)");
    ck_assert_str_eq(read->columns.items[2].unit, "dB");
    ck_assert_double_eq(waveforms_time(read, 1), 2e3);
    ck_assert_double_eq(waveforms_value(read, 1, 1), 5.0);
}

/* It falls, and does not name its source. */
START_TEST(a_deck_is_compared_with_a_sw0_file)
{
    write_file("a.sw0", "00020000000000009601 title\n 3 1 VOLTS v(c $&%#\n"
                        "0.20000E+010.10000E+010.00000E+000.00000E+000.10000E+31\n");
    write_file("a.sp", "t\n.param r=1\nv1 a 0 0\nr1 a c r\nr2 c 0 1\n.dc v1 0 2 1\n.probe v(c)\n.end\n");
    run_for(0, "$ibisim compare a.sp a.sw0 --max-error 1e-6");
    run_for(1, "$ibisim compare a.sp a.sw0 --max-error 1% --param r=1.1");
}

static double complex entry_at_dc(NetworkView *view, const char *name)
{
    NetworkEntry entry;
    ck_assert_msg(network_view_entry(view, name, &entry), "%s", messages());
    return entry.values[0];
}

/* Two wires with 100 ohms between them, and 1 kilohm from each to ground. */
START_TEST(modes_and_impedances_are_those_of_the_circuit)
{
    write_file("a.sp", "t\nP1 a 0\nP2 a 0\nP3 b 0\nP4 b 0\nR1 a b 100\nR2 a 0 1k\nR3 b 0 1k\n"
                       ".ac lin 2 0 1g\n.lin\n.end\n");
    run_for(0, "$ibisim run a.sp");
    NetworkView view = {test_context(), network_from_touchstone(
                                            test_context(), source_read(test_context(), "a.s4p", NOWHERE))};
    double between = 1.0 / (1.0 / 100.0 + 1.0 / 2e3);
    ck_assert_double_lt(cabs(entry_at_dc(&view, "Sdd21") - between / (between + 50.0)), 1e-7);
    assert_contains(messages(), "--pairs 1,3:2,4");
    ck_assert_double_lt(cabs(entry_at_dc(&view, "scc21") - 500.0 / 512.5), 1e-7);
    ck_assert_double_lt(cabs(entry_at_dc(&view, "scd21")), 1e-7);
    ck_assert_double_lt(cabs(entry_at_dc(&view, "zdd11") - between), 1e-3);
    ck_assert_double_lt(cabs(entry_at_dc(&view, "zcc11") - 500.0), 1e-3);
    ck_assert_double_lt(cabs(entry_at_dc(&view, "z(1,1)") - 1e3 * 1100.0 / 2100.0), 1e-3);
    assert_contains(run_for(2, "$ibisim plot a.s4p -s s51").err, "from 1 to 4");
    assert_contains(run_for(2, "$ibisim plot a.s4p --pairs 1,1").err, "different ports");
    assert_contains(run_for(2, "$ibisim plot a.s4p --tdr 1n").err, "too few");
    assert_contains(run_for(2, "$ibisim plot a.s4p --limit s12=-3").err, "'s12'");
    assert_contains(run_for(0, "$ibisim plot a.s4p --limit s21=0:-1,1GHz:-3dB -o -").out, ">limit<");
    assert_contains(run_for(0, "$ibisim fit a.s4p -o f.svg && cat f.svg").out, ">s21, fit<");
}

/* A 50 ohm line of 1 ns, ended in 75 ohms. The edge of its echo is an error function. */
START_TEST(the_tdr_of_a_step_in_impedance_is_exact)
{
    enum { COUNT = 400 };
    constexpr double RISE = 100e-12;
    double hertz[COUNT];
    double complex reflection[COUNT];
    for (int k = 0; k < COUNT; k++) {
        hertz[k] = 50e6 * (k + _i); /* with a sample at DC, and without */
        reflection[k] = 0.2 * cexp(-2.0 * M_PI * I * hertz[k] * 2e-9);
    }
    Curve trace =
        reflectometer_trace(test_arena(), &(NetworkSamples){1, COUNT, hertz, reflection}, 50.0, RISE);
    ck_assert_uint_gt(trace.count, COUNT);
    FOR_EACH (const Point, point, trace) {
        double echo = 0.1 * erfc(-(point->x - 2e-9) / RISE * 2.0 * 0.9061938); /* erf(0.906) is 0.8 */
        ck_assert_double_eq_tol(point->y, 50.0 * (1.0 + echo) / (1.0 - echo), 0.05);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_response_is_held_to_that_of_ngspice);
    tcase_add_test(tests, a_second_source_makes_a_family);
    tcase_add_test(tests, an_ac0_file_is_read);
    tcase_add_test(tests, a_deck_is_compared_with_a_sw0_file);
    tcase_add_test(tests, modes_and_impedances_are_those_of_the_circuit);
    tcase_add_loop_test(tests, the_tdr_of_a_step_in_impedance_is_exact, 0, 2);
}
