/* The analog channel: how long its responses run, and the buffers of Ts4file. */
#include "fixture.h"

#include <complex.h>

/* An open branch of 50 ohms takes a third of the wave at once, and gives back 4/9 of it after 100 quiet bits.
 */
START_TEST(an_echo_after_a_long_quiet_is_kept)
{
    use_probes(
        TRANSMITTER("tx", "rx", "0") "T1 rx 0 far 0 Z0=50 TD=50n\nRfar far 0 1g\n" RECEIVER("rx", "rx"), DUAL,
        DUAL);
    ami_json(COARSE "--bits 0 --impulse impulse.csv");
    Numbers impulse = read_column("impulse.csv", 1);
    double echo = 0.0;
    for (size_t k = 8 * 90; k < 8 * 110 && k < impulse.count; k++)
        echo += impulse.items[k] * 0.125e-9;
    assert_near(echo, 0.5 * 4.0 / 9.0, 0.002);
}
END_TEST

/* Two uncoupled paths, 1 to 2 and 3 to 4, each with these parameters, from 0 Hz up in 200 steps. */
static void write_network(const char *path, double top, void (*scatter)(double hertz, double complex s[2][2]))
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs("# Hz S RI R 50\n", file);
    for (int k = 0; k <= 200; k++) {
        double complex s[2][2];
        scatter(top * k / 200, s);
        fprintf(file, "%g", top * k / 200);
        for (int entry = 0; entry < 16; entry++) {
            int row = entry / 4, column = entry % 4;
            double complex value = row / 2 == column / 2 ? s[row % 2][column % 2] : 0.0;
            fprintf(file, " %.12g %.12g%s", creal(value), cimag(value), column == 3 ? "\n" : "");
        }
    }
    fclose(file);
}

/* 10 ohms in series from port 1, then 4 pF across port 2. */
static void rc_section(double hertz, double complex s[2][2])
{
    double complex z = 10.0 / 50.0, y = 2.0 * M_PI * I * hertz * 4e-12 * 50.0, sum = 2.0 + z * y + z + y;
    s[0][0] = (z * y + z - y) / sum;
    s[1][1] = (z - y - z * y) / sum;
    s[0][1] = s[1][0] = 2.0 / sum;
}

#define PAIR_OF_LINES "T1 txp 0 rxp 0 Z0=60 TD=0.7n\nT2 txn 0 rxn 0 Z0=60 TD=0.7n\n"
#define PAIR                                                     \
    TRANSMITTER("txp", "txp", "0")                               \
    TRANSMITTER("txn", "txn", "0")                               \
    ".diffpair Btxp Btxn\n" PAIR_OF_LINES RECEIVER("rxp", "rxp") \
        RECEIVER("rxn", "rxn") ".diffpair Brxp Brxn\n"
#define RC_FILE INFO("Ts4file", "String", "\"rc.s4p\"")
#define RC_LEG(sign, from, to)                                                                           \
    "V" sign " s" sign " 0 PWL(0 " from " 7.8125p " to ")\nRs" sign " s" sign " tx" sign " 45\nCt" sign  \
    " tx" sign " 0 4p\nRi" sign " rx" sign " o" sign " 10\nCr" sign " o" sign " 0 4p\nRr" sign " o" sign \
    " 0 55\n"

/* The step takes a quarter of a sample. */
START_TEST(a_ts4file_equals_the_same_buffer_as_a_circuit)
{
    use_probes(PAIR, DUAL RC_FILE INFO("Tx_V", "Float", "0.8") INFO("Tx_R", "Float", "35"),
               DUAL RC_FILE INFO("Rx_R", "Float", "55"));
    write_network("rc.s4p", 40e9, rc_section);
    Outcome outcome = run_ami("--bits 0 --impulse impulse.csv");
    ck_assert_msg(!strstr(outcome.err, "warning"), "%s", outcome.err);
    Waves direct = simulate(RC_LEG("p", "-0.4", "0.4") RC_LEG("n", "0.4", "-0.4") PAIR_OF_LINES
                            ".tran 31.25p 10n\n.probe v(op,on)\n");
    Numbers impulse = read_column("impulse.csv", 1);
    double swing = 1.6 * 55.0 / 110.0, step = -0.5 * swing;
    for (size_t row = 0; row < 300; row++) {
        step += impulse.items[row] * 31.25e-12;
        ck_assert_double_eq_tol(step, wave_at(&direct, "v(op,on)", (double)row * 31.25e-12), 0.002 * swing);
    }
}
END_TEST

static void late_echo(double hertz, double complex s[2][2])
{
    s[0][0] = s[1][1] = 0.0;
    s[0][1] = s[1][0] = 0.7 + 0.25 * cexp(-2.0 * M_PI * I * hertz * 70e-9);
}

START_TEST(an_echo_inside_a_network_is_waited_for)
{
    use_probes(PAIR, DUAL RC_FILE INFO("Tx_V", "Float", "1") INFO("Tx_R", "Float", "50"), DUAL);
    write_network("rc.s4p", 2e9, late_echo);
    assert_near(number(ami_json(COARSE "--bits 0"), "receiver/parameters_out/area"), 0.95, 0.01);
}
END_TEST

/* 50 ohms of source, with the file's 10, drive the example's receiver. */
START_TEST(ami_resolve_sets_the_analog_buffer_before_the_channel_is_found)
{
    use_probes(
        PAIR,
        DUAL RC_FILE INFO("Resolve_Exists", "Boolean",
                          "True") "(Tx_V (Usage Dep) (Type Float) (Value 1))" INFO("Tx_R", "Float", "40"),
        DUAL);
    write_network("rc.s4p", 40e9, rc_section);
    assert_near(number(ami_json(COARSE "--bits 0"), "receiver/parameters_out/area"), 0.25, 0.002);
}
END_TEST

START_TEST(a_ts4file_that_cannot_be_used_is_refused)
{
    static const char *const messages[] = {"needs Tx_V", "needs 4 ports", "cannot find the file 'rc.s4p'"};
    use_probes(PAIR, DUAL RC_FILE, DUAL);
    if (_i == 0)
        write_network("rc.s4p", 40e9, rc_section);
    if (_i == 1)
        write_file("rc.s4p", "[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] 1\n[Number of Frequencies] "
                             "1\n[Network Data]\n0 0 0\n[End]\n");
    Outcome outcome = run_ami("");
    assert_contains(outcome.err, messages[_i]);
    ck_assert_int_eq(outcome.status, 2);
}
END_TEST

/* The aggressor's half volt arrives after 90 bits, and a tenth of it gets through 200 ohms. */
START_TEST(an_aggressor_runs_until_its_own_response_has_settled)
{
    use_probes(TRANSMITTER("tx", "rx", "0") RECEIVER("rx", "rx") TRANSMITTER(
                   "other", "near", "0") "T1 near 0 far 0 Z0=50 TD=90n\nRfar far 0 50\nRcouple rx far 200\n",
               DUAL, DUAL);
    assert_near(number(ami_json(COARSE "--bits 0 --aggressor bother"), "statistical/height"), 0.45 - 0.05,
                0.005);
    assert_contains(run_ami(COARSE "--bits 0 --aggressor bother --impulse-length 80n").err,
                    "from bother to brx has not died away");
}
END_TEST

/* Each bit of this tail is under 1e-4 of the peak, but together they are a twentieth of the swing. */
START_TEST(a_slow_tail_is_followed_beyond_the_point_where_each_bit_is_small)
{
    use_probes(TRANSMITTER("tx", "rx", "0") RECEIVER("rx", "rx") "Rs rx s 100\nCs s 0 20n\n", DUAL, DUAL);
    ck_assert_double_gt(number(ami_json("--samples-per-bit 4 --bits 0"), "channel/length"), 200e-9);
}
END_TEST

/* Behind a blocking capacitor both steady levels are the bias, whatever the step has done by its end. */
START_TEST(dc_offset_is_the_mean_of_the_steady_levels)
{
    use_probes(_i ? TRANSMITTER("tx", "tx", "0") "C1 tx rx 10u\nVb b 0 1\nRb b rx 450\n" RECEIVER("rx", "rx")
                  : MATCHED_LINK,
               DUAL, DUAL "(DC_Offset (Usage In) (Type Float) (Value 0))");
    const char *given = json_string_value(member(ami_json(COARSE "--bits 0"), "receiver/parameters_in"));
    assert_near(strtod(strstr(given, "(DC_Offset ") + strlen("(DC_Offset "), nullptr), _i ? 0.1 : 0.25, 1e-3);
}
END_TEST

/* The two paths of the file are not coupled. */
START_TEST(a_ts4file_on_a_lone_buffer_is_half_of_the_pair)
{
    const char *transmitter = DUAL RC_FILE INFO("Tx_V", "Float", "0.8") INFO("Tx_R", "Float", "35");
    use_probes(PAIR, transmitter, DUAL RC_FILE INFO("Rx_R", "Float", "55"));
    write_network("rc.s4p", 40e9, rc_section);
    double height = number(ami_json(COARSE "--bits 0"), "statistical/height");
    write_file("deck.sp", "lone\n" TRANSMITTER("tx", "tx", "0") "T1 tx 0 rx 0 Z0=60 TD=0.7n\n" RECEIVER(
                              "rx", "rx") ".end\n");
    Outcome outcome = run_ami(COARSE "--bits 0 --json");
    assert_contains(outcome.err, "brx is not part of a pair");
    assert_near(number(parsed(outcome), "statistical/height"), 0.5 * height, 0.002);
}
END_TEST

START_TEST(an_echo_through_a_delay_element_is_waited_for)
{
    use_probes(
        TRANSMITTER("tx", "tx",
                    "0") "Rt tx 0 50\nE1 late 0 DELAY tx 0 TD=200n\nE2 rx late tx 0 2\n" RECEIVER("rx", "rx"),
        DUAL, DUAL);
    assert_near(number(ami_json(COARSE "--bits 0"), "statistical/height"), 1.0 - 0.5, 0.01);
}
END_TEST

START_TEST(an_echo_through_a_module_is_waited_for)
{
    use_probes(
        TRANSMITTER("tx", "tx", "0") "Rt tx 0 50\n.hdl 'echo.va'\nX1 tx rx echo\n" RECEIVER("rx", "rx"), DUAL,
        DUAL);
    write_file(
        "echo.va",
        "module echo(inout electrical a, b); analog V(b) <+ 2 * V(a) + absdelay(V(a), 200n); endmodule\n");
    assert_near(number(ami_json(COARSE "--bits 0"), "statistical/height"), 1.0 - 0.5, 0.01);
}
END_TEST

START_TEST(a_buffer_that_keeps_its_model_in_place_of_its_ts4file_is_named)
{
    use_probes(PAIR RECEIVER("other", "rxp"), DUAL, DUAL RC_FILE);
    write_network("rc.s4p", 40e9, rc_section);
    assert_contains(run_ami(COARSE "--bits 0 --rx brxp").err, "as their [Model] does: bother\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_buffer_that_keeps_its_model_in_place_of_its_ts4file_is_named);
    tcase_add_test(tests, an_echo_after_a_long_quiet_is_kept);
    tcase_add_test(tests, an_echo_through_a_module_is_waited_for);
    tcase_add_test(tests, a_ts4file_equals_the_same_buffer_as_a_circuit);
    tcase_add_test(tests, an_echo_inside_a_network_is_waited_for);
    tcase_add_test(tests, ami_resolve_sets_the_analog_buffer_before_the_channel_is_found);
    tcase_add_loop_test(tests, a_ts4file_that_cannot_be_used_is_refused, 0, 3);
    tcase_add_test(tests, an_aggressor_runs_until_its_own_response_has_settled);
    tcase_add_test(tests, a_slow_tail_is_followed_beyond_the_point_where_each_bit_is_small);
    tcase_add_loop_test(tests, dc_offset_is_the_mean_of_the_steady_levels, 0, 2);
    tcase_add_test(tests, a_ts4file_on_a_lone_buffer_is_half_of_the_pair);
    tcase_add_test(tests, an_echo_through_a_delay_element_is_waited_for);
}
