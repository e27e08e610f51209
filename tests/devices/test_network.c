/* The S element beside the lumped parts and ideal lines that its data was made from. */
#include "base/source.h"
#include "devices/network/long_convolution.h"
#include "models/network/network_model.h"
#include "support/networks.h"

#define MODEL ".model m S TSTONEFILE='n.s2p'\n"
#define EDGES "Vin in 0 PWL(0 0.5 1n 0.5 1.3n 1.5 3n 1.5 3.3n 0.5)\nR1 in a 20\nR2 b 0 200\n"
#define COIL "R3 a c 10\nL1 c b 5n\n"
#define LINE "T1 a 0 b 0 Z0=70 TD=2n\n"

static double difference_from(const char *network, const char *equivalent, const char *analysis)
{
    Waves fitted = simulate(text_of(EDGES "%s%s", network, analysis)),
          exact = simulate(text_of(EDGES "%s%s", equivalent, analysis));
    return larger(wave_difference(&fitted, "v(a)", &exact, "v(a)"),
                  wave_difference(&fitted, "v(b)", &exact, "v(b)"));
}

static double line_difference(void)
{
    return difference_from("S1 a b MNAME=m\n" MODEL, LINE, ".tran 10p 40n\n");
}

static const char *const NODE_FORMS[] = {
    "S1 a b MNAME=m\n" MODEL,
    "S a b 0 MNAME=m\n" MODEL,
    "S1 a 0 b 0 MNAME=m\n.model m S N=2 TSTONEFILE='D:\\models\\N.S2P'\n",
    "X1 a b part name=str('n.s2p')\n.subckt part p q name=str('none.s2p')\nS1 p q MNAME=m\n.model m S "
    "TSTONEFILE=str(name)\n.ends\n",
};

START_TEST(node_forms_and_file_names)
{
    write_two_port("", series_coil, 0.0, 1e8, 101);
    ck_assert_double_le(difference_from(NODE_FORMS[_i], COIL, ".tran 10p 6n\n"), 1e-3);
    assert_contains(messages(), _i == 2 ? "; using 'n.s2p'" : "fitted with 1 pole");
}
END_TEST

START_TEST(references_float_and_copies_add)
{
    write_two_port("", series_coil, 0.0, 1e8, 101);
    Waves waves = simulate("V1 a r 1\nVr r 0 3\nS1 a r b q MNAME=m\nR1 b q 30\nS2 a open r MNAME=m\n"
                           "X1 a c r two M=2\nR2 c r 5\n.subckt two p q z\nS1 p q z MNAME=m\n.ends\n" MODEL
                           ".tran 1n 10n\n.probe v(b,q) v(open) v(c)\n");
    ck_assert_double_eq_tol(wave_at(&waves, "v(b,q)", 5e-9), 0.75, 1e-6);
    ck_assert_double_eq_tol(wave_at(&waves, "v(open)", 5e-9), 4.0, 1e-6);
    ck_assert_double_eq_tol(wave_at(&waves, "v(c)", 5e-9), 3.5, 1e-6);
}
END_TEST

START_TEST(mistakes_are_named)
{
    write_two_port("", series_coil, 0.0, 1e8, 3);
    assert_contains(refuse(EDGES "S1 a MNAME=m\n" MODEL ".op\n"), "has 1 nodes, but its model has 2 ports");
    assert_contains(refuse(EDGES "S1 a b\n.op\n"), "needs its model's name");
    assert_contains(refuse(EDGES "S1 a b MNAME=m\n.model m S N=3 TSTONEFILE='n.s2p'\n.op\n"), "has N=3");
    assert_contains(refuse(EDGES "S1 a b MNAME=m\n.model m S TSTONEFILE='absent.s2p'\n.op\n"),
                    "cannot find the file 'absent.s2p'");
}
END_TEST

/* The taps' period follows the print step, from far below it to far above. */
START_TEST(taps_at_any_print_step)
{
    static const char *const analyses[] = {".tran 0.1p 12n\n", ".tran 7p 40n\n", ".tran 1n 400n\n"};
    write_two_port("", echoing_line, 0.0, 25e6, 801);
    /* The band of 20 GHz would round a sharp corner by 1%, and hide the taps' own error. */
    const char *source = "Vin p 0 PWL(0 0.5 1n 0.5 1.3n 1.5 3n 1.5 3.3n 0.5)\nRp p q 50\nCq q 0 1p\n"
                         "E1 in 0 q 0 1\nR1 in a 20\nR2 b 0 200\n";
    Waves fitted = simulate(text_of("%sS1 a b MNAME=m\n" MODEL "%s", source, analyses[_i]));
    Waves exact = simulate(text_of("%s" LINE "%s", source, analyses[_i]));
    ck_assert_double_le(wave_difference(&fitted, "v(a)", &exact, "v(a)"), 0.002);
    ck_assert_double_le(wave_difference(&fitted, "v(b)", &exact, "v(b)"), 0.002);
    assert_contains(messages(), "taps of");
    ck_assert_uint_eq(test_context()->diagnostics.warnings, 0);
}
END_TEST

START_TEST(uneven_and_missing_frequencies)
{
    static const struct {
        double first, step;
        int count;
    } sweeps[] = {{75e6, 25e6, 798}, {10e6, 24.9e6, 801}, {1e6, 1.004, 2480}};
    write_two_port("", echoing_line, sweeps[_i].first, sweeps[_i].step, sweeps[_i].count);
    ck_assert_double_le(line_difference(), 0.01);
    assert_contains(messages(), "to DC");
}
END_TEST

START_TEST(long_delay_is_extracted)
{
    write_two_port("", matched_line, 0.0, 20e6, 1001);
    Waves waves = simulate(
        "V1 in 0 PWL(0 1 1n 1 1.2n 2 1.4n 1)\nR1 in a 50\nR2 b 0 50\nS1 a b MNAME=m\n" MODEL
        "T1 d 0 e 0 Z0=50 TD=20n\nR3 in d 50\nR4 e 0 50\nE1 f 0 e 0 1\nR5 f g 30\nC1 g 0 1p\n.tran 1n 2u\n");
    ck_assert_double_le(wave_difference(&waves, "v(b)", &waves, "v(g)"), 0.005);
    ck_assert_double_ge(wave_max(&waves, "v(b)", 0.0, 2e-6), 0.9);
    assert_contains(messages(), "delays up to 1.99e-08 s");
}
END_TEST

START_TEST(quiet_circuits_stay_flat)
{
    write_two_port("", (TwoPortAt[]){series_coil, echoing_line, matched_line}[_i], 0.0, 20e6, 501);
    Waves waves = simulate("V1 in 0 3\nR1 in a 50\nR2 b 0 50\nS1 a b MNAME=m\n" MODEL ".tran 10p 200n\n");
    ck_assert_double_le(wave_max(&waves, "v(b)", 0.0, 2e-7) - wave_min(&waves, "v(b)", 0.0, 2e-7), 1e-10);
    ck_assert_double_eq_tol(wave_at(&waves, "v(b)", 0.0), _i == 0 ? 150.0 / 110.0 : 1.5, 1e-3);
}
END_TEST

START_TEST(bad_dc_sample_is_replaced)
{
    write_two_port("0 .3 0 .4 0 .4 0 .3 0\n", echoing_line, 25e6, 25e6, 800);
    ck_assert_double_le(line_difference(), 0.01);
    assert_contains(messages(), "warning: the DC sample is unlike its neighbours");
}
END_TEST

START_TEST(blocked_dc_is_kept)
{
    write_two_port("0 1 0 0 0 0 0 1 0\n", echoing_line, 25e6, 25e6, 800);
    ck_assert_double_le(
        difference_from("S1 a b MNAME=m\n" MODEL, "T1 a 0 c 0 Z0=70 TD=2n\nC1 c b 640n\n", ".tran 10p 40n\n"),
        0.01);
    assert_contains(messages(), "as if capacitors blocked DC");
}
END_TEST

static TwoPort series_capacitor(double complex s)
{
    return series_impedance(0.01 + s * 0.4e-9 + 1.0 / (s * 100e-9));
}

/* Its corner is at 16 kHz, and the data starts from below that to far above. */
START_TEST(a_capacitor_blocks_dc_wherever_its_data_starts)
{
    double first = (double[]){3e3, 1e4, 3e4, 1e5, 3e7}[_i];
    write_two_port("", series_capacitor, first, pow(6e9 / first, 1.0 / 400), 401);
    ck_assert_double_le(difference_from("S1 a b MNAME=m\n" MODEL, "R3 a c 0.01\nL1 c d 0.4n\nC1 d b 100n\n",
                                        ".tran 10p 40n\n"),
                        0.005);
}
END_TEST

/* 5 m of cable: 20 ohms at DC, and skin effect. */
static TwoPort long_cable(double complex s)
{
    double complex series = 20.0 + 5.0 * (s * 320e-9 + 1.5e-3 * csqrt(s / M_PI)),
                   shunt = 5.0 * (s + 1e-3) * 128e-12;
    double complex ohms = csqrt(series / shunt), passed = cexp(-ohms * shunt),
                   step = (ohms - 50.0) / (ohms + 50.0);
    double complex echoes = 1.0 / (1.0 - step * step * passed * passed);
    return (TwoPort){step * (1.0 - passed * passed) * echoes, passed * (1.0 - step * step) * echoes};
}

START_TEST(a_long_cables_dc_sample_is_kept)
{
    write_two_port("", long_cable, 0.0, 10e6, 501);
    Waves waves = simulate(EDGES "S1 a b MNAME=m\n" MODEL ".tran 10p 1n\n");
    ck_assert_double_eq_tol(wave_at(&waves, "v(b)", 0.0), 0.5 * 200.0 / 240.0, 1e-3);
}
END_TEST

static TwoPort spiked_line(double complex s)
{
    double away = (cimag(s) / (2.0 * M_PI) - 3e9) / 30e6;
    TwoPort line = echoing_line(s);
    return (TwoPort){line.reflected, line.passed * (1.0 + 0.1 * exp(-away * away))};
}

static TwoPort spiked_coil(double complex s)
{
    double complex resonance = 2.0 * M_PI * 1e9;
    return series_impedance(10.0 + s * 5e-9 - 20.0 / (1.0 + 50.0 * (s / resonance + resonance / (s + 1e-3))));
}

START_TEST(narrow_violations_are_repaired)
{
    const size_t POINTS = (size_t)(20000 * LOAD_SHARE);
    write_two_port("", _i ? spiked_line : spiked_coil, 0.0, 10e6, 1001);
    const NetworkSpec *spec =
        network_from_touchstone(test_context(), source_read(test_context(), "n.s2p", NOWHERE));
    const NetworkFit *fit = network_model(test_context(), spec, 0.0);
    ck_assert_ptr_eq(fit, network_model(test_context(), spec, 0.0));
    ck_assert((fit->model.tap_count > 0) == (_i == 1));
    double *frequency = NEW_ARRAY(test_arena(), double, POINTS);
    for (size_t k = 0; k < POINTS; k++)
        frequency[k] = 1.5e6 / LOAD_SHARE * (double)k;
    const double complex *s = model_response(test_arena(), &fit->model, frequency, POINTS);
    double largest = 0.0;
    for (size_t k = 0; k < POINTS; k++, s += 4) { /* the larger singular value of a 2 x 2 matrix, squared */
        double sum = creal(s[0] * conj(s[0]) + s[1] * conj(s[1]) + s[2] * conj(s[2]) + s[3] * conj(s[3]));
        largest = larger(largest,
                         0.5 * sum +
                             sqrt(larger(0.0, 0.25 * sum * sum - pow(cabs(s[0] * s[3] - s[1] * s[2]), 2.0))));
    }
    ck_assert_double_le(largest, 1.0 + 1e-7);
    ck_assert_double_le(fit->error.weighted, 0.01);
    assert_contains(messages(), "warning: the data is not passive");
    assert_contains(messages(), "passivity is enforced");
}
END_TEST

static TwoPort early_line(double complex s)
{
    return (TwoPort){0.0, 0.8 * cexp(s * 0.3e-9)};
}

START_TEST(doubtful_data_is_warned_of)
{
    static const struct {
        TwoPortAt network;
        double first, step;
        int count;
        const char *message;
    } cases[] = {
        {early_line, 0.0, 1e8, 101, "warning: the data is not causal"},
        {echoing_line, 0.0, 25e6, 41, "too narrow a band for the edges"},
        {echoing_line, 5e8, 25e6, 400, "there is no data from DC to 5e+08 Hz"},
    };
    write_two_port("", cases[_i].network, cases[_i].first, cases[_i].step, cases[_i].count);
    line_difference();
    assert_contains(messages(), cases[_i].message);
}
END_TEST

START_TEST(amplifier_keeps_its_gain)
{
    write_file("n.s2p", "# RI\n0 0 0 4 0 0 0 0 0\n10 0 0 4 0 0 0 0 0\n");
    Waves waves = simulate("V1 a 0 1\nS1 a b MNAME=m\nR1 b 0 50\n" MODEL ".tran 1n 10n\n");
    ck_assert_double_eq_tol(wave_at(&waves, "v(b)", 5e-9), 4.0, 1e-6);
    assert_contains(messages(), "taken for an amplifier");
}
END_TEST

/* Two milliohms and 20 pH, beside 100 uF with one milliohm, across the ports. */
static TwoPort supply_network(double complex s)
{
    double complex siemens = 1.0 / (2e-3 + s * 20e-12) + 1.0 / (1e-3 + 1.0 / (s * 1e-4));
    return (TwoPort){-25.0 * siemens / (1.0 + 25.0 * siemens), 1.0 / (1.0 + 25.0 * siemens)};
}

START_TEST(milliohms_survive_a_reference_of_50)
{
    write_two_port("", supply_network, 1e3, 1.1, 146);
    Waves waves = simulate(
        "I1 0 a PWL(0 0 10n 0 30n 10)\nS1 a b MNAME=m\n" MODEL
        "I2 0 c PWL(0 0 10n 0 30n 10)\nR1 c d 2m\nL1 d 0 20p\nR2 c e 1m\nC1 e 0 100u\n.tran 1n 2u\n");
    ck_assert_double_le(wave_difference(&waves, "v(b)", &waves, "v(c)"), 0.01 * 0.02);
}
END_TEST

static const struct {
    size_t channels, taps, lanes;
} CONVOLUTIONS[] = {{3, 5000, 1},         {2, 700, 1},           {5, 300, 1},
                    {1, 100, LANE_COUNT}, {2, 5000, LANE_COUNT}, {5, 300, LANE_COUNT}};

START_TEST(partitions_add_up_to_the_convolution)
{
    size_t n = CONVOLUTIONS[_i].channels, count = CONVOLUTIONS[_i].taps, lanes = CONVOLUTIONS[_i].lanes;
    size_t samples = 2 * count + 2000, width = n * lanes;
    double *taps = NEW_ARRAY(test_arena(), double, n * n * count),
           *input = NEW_ARRAY(test_arena(), double, width *samples);
    for (size_t k = 0; k < n * n * count; k++)
        taps[k] = sin((double)(k * k));
    for (size_t k = 0; k < width * samples; k++)
        input[k] = cos(0.1 * (double)(k * k));
    for (size_t set = 0; kernels_available(set); set++) {
        LongConvolution *convolution = long_convolution_create(
            test_arena(), long_filter_create(test_arena(), kernels_available(set), n, taps, count), lanes);
        for (size_t end = CONVOLUTION_BLOCK; end < samples; end += CONVOLUTION_BLOCK) {
            long_convolution_push(convolution, input + (end - CONVOLUTION_BLOCK) * width);
            size_t block = end / CONVOLUTION_BLOCK, ahead = block % CONVOLUTION_BLOCK, row = block % n,
                   lane = block / n % lanes;
            double sum = 0.0;
            for (size_t k = CONVOLUTION_BLOCK; k < count && k <= end + ahead; k++)
                for (size_t j = 0; j < n; j++)
                    sum +=
                        taps[(row * n + j) * count + k] * input[(end + ahead - k) * width + j * lanes + lane];
            ck_assert_double_eq_tol(long_convolution_output(convolution)[ahead * width + row * lanes + lane],
                                    sum, 1e-10);
        }
    }
}
END_TEST

/* Probing a matched port makes it part of the equations, and must change nothing else. */
START_TEST(a_matched_port_that_nothing_reads_is_left_out)
{
    write_two_port("", _i ? echoing_line : series_coil, 0.0, 25e6, 401);
    const char *deck =
        "Vin in 0 PWL(0 0.5 1n 0.5 1.3n 1.5)\nR1 in b 20\nR2 a 0 100 m=2\nS1 a b MNAME=m\n" MODEL
        ".tran 10p 12n\n.probe v(b)\n";
    Waves reduced = simulate(deck), whole = simulate(text_of("%s.probe v(a)\n", deck));
    ck_assert_uint_eq(reduced.statistics.unknowns + 1, whole.statistics.unknowns);
    ck_assert_double_lt(wave_difference(&reduced, "v(b)", &whole, "v(b)"), 5e-4);
    ck_assert_double_gt(wave_max(&whole, "v(a)", 0.0, 1.0), 0.9);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, node_forms_and_file_names, 0, COUNT_OF(NODE_FORMS));
    tcase_add_test(tests, references_float_and_copies_add);
    tcase_add_test(tests, mistakes_are_named);
    tcase_add_loop_test(tests, taps_at_any_print_step, 0, 3);
    tcase_add_loop_test(tests, uneven_and_missing_frequencies, 0, 3);
    tcase_add_test(tests, long_delay_is_extracted);
    tcase_add_loop_test(tests, quiet_circuits_stay_flat, 0, 3);
    tcase_add_test(tests, bad_dc_sample_is_replaced);
    tcase_add_test(tests, blocked_dc_is_kept);
    tcase_add_loop_test(tests, a_capacitor_blocks_dc_wherever_its_data_starts, 0, 5);
    tcase_add_test(tests, a_long_cables_dc_sample_is_kept);
    tcase_add_loop_test(tests, narrow_violations_are_repaired, 0, 2);
    tcase_add_loop_test(tests, doubtful_data_is_warned_of, 0, 3);
    tcase_add_test(tests, amplifier_keeps_its_gain);
    tcase_add_test(tests, milliohms_survive_a_reference_of_50);
    tcase_add_loop_test(tests, partitions_add_up_to_the_convolution, 0, (int)COUNT_OF(CONVOLUTIONS));
    tcase_add_loop_test(tests, a_matched_port_that_nothing_reads_is_left_out, 0, 2);
}
