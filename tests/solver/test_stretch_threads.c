/* Long runs, which are cut into stretches: they must be right at the seams, and the same on any threads. */
#include "support/support.h"

enum { BITS = 1500 };
constexpr double BIT = 1e-9;
constexpr double EDGE = 0.3e-9;

static const char *pattern(void)
{
    return text_of("vin in 0 lfsr(0 1 0 %g %g %g 93 [9,5])\n.tran 20p %g\n", EDGE, EDGE, 1.0 / BIT,
                   BITS * BIT);
}

/* That source, worked out again from its definition. */
static double source_at(double time)
{
    static bool bits[BITS + 2], is_known;
    for (unsigned k = 0, state = 93; k < COUNT_OF(bits) && !is_known; k++) {
        bits[k] = (state >> 8 ^ state >> 4) & 1;
        state = (state << 1 | bits[k]) & 0x1FF;
    }
    is_known = true;
    size_t after = (size_t)larger(round(time / BIT), 1.0);
    double along = clamp((time - (double)after * BIT) / EDGE + 0.5, 0.0, 1.0);
    return bits[after - 1] + along * (bits[after] - bits[after - 1]);
}

/* 25 ohms into 50, and 150 at the far end: each round trip multiplies a wave by -1/6. */
static double far_end(double time)
{
    double sum = 0.0;
    for (int trip = 0; trip < 12; trip++)
        sum += pow(-1.0 / 6.0, trip) * source_at(time - (2 * trip + 1) * 0.77e-9);
    return sum;
}

static const char LINE[] = "r1 in a 25\nt1 a 0 b 0 zo=50 td=0.77n\nr2 b 0 150\n.probe v(b)\n";

START_TEST(a_line_follows_its_reflections_across_the_seams)
{
    test_context()->threads = 3;
    Waves waves = simulate(text_of("%s%s", pattern(), LINE));
    ck_assert_uint_ge(waves.statistics.seams, 2);
    ck_assert_double_lt(wave_error(&waves, "v(b)", far_end), 1e-3);
    for (size_t row = 1; row < waves.rows; row++)
        if (wave_time(&waves, row) <= wave_time(&waves, row - 1))
            ck_abort_msg("time goes back at row %zu", row);
    ck_assert_double_eq_tol(wave_time(&waves, waves.rows - 1), BITS * BIT, 1e-15);
}

/* The probe does not see it, but a capacitor remembers the last hundreds of bits. */
START_TEST(a_circuit_that_remembers_goes_on_in_order)
{
    test_context()->threads = 2;
    Waves waves = simulate(
        text_of("%s%sr3 in slow 100\nc3 slow 0 0.4n\nr4 slow slower 1k\nc4 slower 0 1n\n", pattern(), LINE));
    ck_assert_uint_eq(waves.statistics.seams, 0);
    ck_assert_double_lt(wave_error(&waves, "v(b)", far_end), 1e-3);
}

/* Each stretch is too short to show this drift, which is 0.3% of the swing over the run. The ends are
 * matched, so the capacitor charges towards the pattern's mean with a time constant of 100 ohms times its
 * size. */
START_TEST(a_slow_drift_is_not_dropped_seam_by_seam)
{
    constexpr double STOP = 4e-6;
    constexpr double FARADS = 6.5e-6;
    test_context()->threads = 2;
    Waves waves =
        simulate(text_of("vin in 0 pulse(0 1 0 0.3n 0.3n 0.7n 2n)\nr1 in a 50\nt1 a 0 b 0 zo=50 td=0.77n\n"
                         "c1 b out %g\nr2 out 0 50\n.probe v(out)\n.tran 20p %g\n",
                         FARADS, STOP));
    double charged = -0.5 * expm1(-STOP / (100.0 * FARADS));
    ck_assert_double_eq_tol(wave_min(&waves, "v(out)", STOP - 2e-9, STOP), -0.5 * charged, 2e-4);
}

#define CLOCK(low, high) "v1 a 0 pulse(" #low " " #high " 0 0.2n 0.2n 0.8n 2n)\n"

/* The same at other sizes and in other stores. Each drifts at a steady pace, which is its mean source over
 * its inductance or over its time constant. */
static const struct {
    const char *deck, *signal;
    double drift, swing;
} DRIFTS[] = {
    {CLOCK(0, 1) "r1 a 0 0.1\nl1 a 0 50u\n.tran 1n 10u uic\n", "i(v1)", -0.5 * 10e-6 / 50e-6, 10.0},
    {CLOCK(0, 400) "c1 a b 50n\nr1 b 0 10k\n.tran 1n 10u\n", "v(b)", -198.0 * 10e-6 / 500e-6, 400.0},
    {CLOCK(1, 3) "d1 b a big\n.model big d cjo=0.5u m=1u\nr1 b 0 1k\n.tran 1n 10u\n", "v(b)",
     -0.99 * 10e-6 / 500e-6, 2.0},
};

START_TEST(nor_is_any_other_drift)
{
    const char *signal = DRIFTS[_i].signal;
    Waves waves = simulate(text_of("%s.probe %s\n", DRIFTS[_i].deck, signal));
    double drift = wave_max(&waves, signal, 9.996e-6, 10e-6) - wave_max(&waves, signal, 2e-9, 6e-9);
    ck_assert_double_eq_tol(drift, DRIFTS[_i].drift, 5e-4 * DRIFTS[_i].swing);
}
END_TEST

static const char *lossy_link(void)
{
    const char *model = project_path("examples/models/demo.ibs");
    return text_of(
        "vin in 0 lfsr(0 1 0 20p 20p 1g 93 [9,5])\n.tran 20p 1.2u\n"
        "btx pu pd tx in file='%s' model='demo_out'\nrs tx a 22\nw1 a 0 rx 0 n=1 l=0.1 rlgcmodel=trace\n"
        ".model trace w modeltype=rlgc n=1 lo=320n co=120p ro=4 rs=1.1m gd=12p\n"
        "brx pc gc rx out file='%s' model='demo_in'\n.probe v(rx)\n",
        model, model);
}

/* A switch may hold a state that no node shows, so its presence keeps a run in order. */
START_TEST(buffers_on_a_lossy_line_agree_with_a_run_in_order)
{
    test_context()->threads = 2;
    Waves cut = simulate(lossy_link());
    Waves whole = simulate(text_of(
        "%sv9 on 0 1\ns9 on off on 0 latch\nr9 off 0 1k\n.model latch sw vt=0.5 vh=0.1\n", lossy_link()));
    ck_assert_uint_ge(cut.statistics.seams, 2);
    ck_assert_uint_eq(whole.statistics.seams, 0);
    double swing = wave_max(&whole, "v(rx)", 0.0, 1.0) - wave_min(&whole, "v(rx)", 0.0, 1.0);
    ck_assert_double_lt(wave_difference(&cut, "v(rx)", &whole, "v(rx)"), 1e-3 * swing);
}

/* The far end of this pair is where a step that is too long for the driver's onset shows. */
START_TEST(the_error_stays_as_small_after_the_scout_stops)
{
    const char *deck = text_of(
        "vin in 0 pulse(0 1 0 20p 20p 3.5n 7n)\nbtx pu pd tx in file='%s' model='demo_out'\nrs tx a 7.4\n"
        "w1 a near 0 b far 0 n=2 l=0.1411 rlgcmodel=w\nrn near 0 50\nrf far 0 45\nrb b 0 200\n"
        ".model w w modeltype=rlgc n=2 lo=320n 40n 320n co=120p -8p 120p\n.probe v(far)\n.tran 0.35n 0.7u\n",
        project_path("examples/models/demo.ibs"));
    Waves run = simulate(deck), fine = simulate(text_of("%s.option tolerance=4e-5\n", deck));
    double checked = run.statistics.error.checked_until, errors[2] = {};
    ck_assert_double_lt(checked, 0.35e-6);
    for (int k = 1; k < 2000; k++) {
        double time = k * 0.35e-9, *error = &errors[time > checked];
        *error = larger(*error, fabs(wave_at(&run, "v(far)", time) - wave_at(&fine, "v(far)", time)));
    }
    ck_assert_double_lt(errors[1], 1.3 * errors[0]);
}

START_TEST(the_number_of_threads_changes_no_bit)
{
    write_file("deck.sp", text_of("title\n%s.measure tran top max v(rx)\n.end\n", lossy_link()));
    Outcome outcome =
        run_shell("for j in 1 2 9; do $ibisim run deck.sp -j $j -o $j.raw --stats >$j.txt || exit; done; "
                  "cmp 1.raw 2.raw && cmp 1.raw 9.raw && cmp 1.txt 2.txt && cmp 1.txt 9.txt");
    ck_assert_int_eq(outcome.status, 0);
    assert_contains(outcome.err, "seams");
}

static bool stop_midway(void *calls, const double *rows, [[maybe_unused]] size_t count)
{
    *(size_t *)calls += rows[0] > 0.6 * BITS * BIT;
    return *(size_t *)calls == 0;
}

START_TEST(a_sink_stops_all_the_stretches)
{
    test_context()->threads = 3;
    const Netlist *netlist = netlist_of(text_of("%s%s", pattern(), LINE));
    size_t late_calls = 0;
    Waves waves = {};
    ck_assert(!try_analysis(netlist, &netlist->transient, (WaveSink){&late_calls, stop_midway}, &waves));
    ck_assert_uint_eq(late_calls, 1);
    ck_assert_double_lt(wave_error(&waves, "v(b)", far_end), 1e-3);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_line_follows_its_reflections_across_the_seams);
    tcase_add_test(tests, a_circuit_that_remembers_goes_on_in_order);
    tcase_add_test(tests, a_slow_drift_is_not_dropped_seam_by_seam);
    add_sampled_table_test(tests, nor_is_any_other_drift, DRIFTS);
    tcase_add_test(tests, buffers_on_a_lossy_line_agree_with_a_run_in_order);
    tcase_add_test(tests, the_error_stays_as_small_after_the_scout_stops);
    tcase_add_test(tests, the_number_of_threads_changes_no_bit);
    tcase_add_test(tests, a_sink_stops_all_the_stretches);
}
