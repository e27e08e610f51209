/* Nets that nothing joins run apart, and their rows are merged. */
#include "netlist/flat/split.h"
#include "support/decks.h"

/* So many ohms from one node to another, in enough pieces that the net is worth its own steps. */
static const char *chain(const char *from, const char *to, double ohms)
{
    enum { PIECES = 18 };
    const char *deck = "", *last = from;
    for (int k = 1; k <= PIECES; k++) {
        const char *next = k < PIECES ? text_of("%s_%d", to, k) : to;
        deck = text_of("%sr%s_%d %s %s %.17g\n", deck, to, k, last, next, ohms / PIECES);
        last = next;
    }
    return deck;
}

constexpr double RAMP = 0.2e-9;
static const char STEP[] = "vin in 0 pwl(0 0 0.2n 1)\n.tran 10p 40n\n";

/* The integral of a step response gives that to the ramp. */
static double ramped(double (*integral)(double), double time)
{
    return (integral(time) - integral(larger(time - RAMP, 0.0))) / RAMP;
}

static double lag_integral(double time)
{
    return time + 5e-9 * expm1(-time / 5e-9);
}

static double lag(double time)
{
    return ramped(lag_integral, time);
}

/* 0.9 ohms, 10 nH and 1 pF in series. */
static double ring_integral(double time)
{
    double complex pole = -4.5e7 + I * sqrt(1e20 - 4.5e7 * 4.5e7);
    return time - creal((1.0 + I * creal(pole) / cimag(pole)) * (cexp(pole * time) - 1.0) / pole);
}

static double ring(double time)
{
    return ramped(ring_integral, time);
}

static const char *lag_net(void)
{
    return text_of("%sc1 slow 0 5p\n.probe v(slow)\n", chain("in", "slow", 1e3));
}

static const char *ring_net(void)
{
    return text_of("%sl2 mid fast 10n\nc2 fast 0 1p\n.probe v(fast)\n", chain("in", "mid", 0.9));
}

START_TEST(merged_rows_follow_both_closed_forms)
{
    test_context()->threads = 3;
    Waves waves = simulate(text_of("%s%s%s.probe v(in)\n", STEP, lag_net(), ring_net()));
    ck_assert_double_lt(wave_error(&waves, "v(slow)", lag), 3e-4);
    ck_assert_double_lt(wave_error(&waves, "v(fast)", ring), 1e-3);
    ck_assert_double_eq_tol(wave_at(&waves, "v(in)", 0.1e-9), 0.5, 1e-9);
    for (size_t row = 1; row < waves.rows; row++)
        if (wave_time(&waves, row) <= wave_time(&waves, row - 1))
            ck_abort_msg("time goes back at row %zu", row);
    ck_assert_double_eq(wave_time(&waves, waves.rows - 1), 40e-9);
}

/* The ringing net needs hundreds of times the steps, and further attempts. */
START_TEST(a_net_takes_the_steps_that_it_takes_alone)
{
    Waves slow = simulate(text_of("%s%s", STEP, lag_net())),
          fast = simulate(text_of("%s%s", STEP, ring_net()));
    Waves both = simulate(text_of("%s%s%s", STEP, lag_net(), ring_net()));
    ck_assert_uint_gt(fast.statistics.steps, 20 * slow.statistics.steps);
    ck_assert_uint_eq(both.statistics.steps, slow.statistics.steps + fast.statistics.steps);
    ck_assert_uint_eq(both.statistics.unknowns, slow.statistics.unknowns + fast.statistics.unknowns);
    for (size_t row = 0; row < slow.rows; row++)
        ck_assert_double_eq_tol(wave_at(&both, "v(slow)", wave_time(&slow, row)),
                                wave_value(&slow, "v(slow)", row), 1e-12);
}

START_TEST(a_net_with_no_probe_adds_no_rows)
{
    Waves slow = simulate(text_of("%s%s", STEP, lag_net()));
    Waves both =
        simulate(text_of("%s%s%sl2 mid fast 10n\nc2 fast 0 1p\n", STEP, lag_net(), chain("in", "mid", 9.0)));
    ck_assert_uint_eq(both.rows, slow.rows);
    ck_assert_uint_gt(both.statistics.steps, 2 * slow.statistics.steps);
}

/* Two dividers from one supply, at 0.5 V and 0.25 V, and what may join them. */
static const struct {
    const char *rest, *signal;
    size_t parts;
    double at_end;
} JOINS[] = {
    {"", "v(b)", 2, 0.25},
    {"", "v(a,b)", 0, 0.25},
    {"", "i(vin)", 0, -1.25e-3},
    {".probe v(a) v(b) half=par('v(b)/2')\n", "half", 2, 0.125},
    {".probe both=par('v(a)*v(b)')\n", "both", 0, 0.125},
    {"g1 0 b a 0 1m\n", "v(b)", 0, 0.375},
    {"vs a a2 0\nra2 a2 0 500\nf1 0 b vs 1\n", "v(b)", 0, 0.375},
    {"vs b b2 0\nrb2 b2 0 250\nf1 0 b vs 1\n", "i(vs)", 2, 1e-3},
    {"l1 a a2 1n\nra2 a2 0 1g\nl2 b b2 1n\nrb2 b2 0 1g\nk1 l1 l2 0.5\n", "v(b)", 0, 0.25},
    {"cb b 0 1\n.ic v(b)=0.7\n", "v(b)", 2, 0.7},
};

START_TEST(only_what_nothing_joins_is_cut)
{
    const char *signal = JOINS[_i].signal;
    const char *deck =
        text_of("%s%s%sra a 0 1k\nrb b 0 %.17g\n%s%s\n", STEP, chain("in", "a", 1e3), chain("in", "b", 1e3),
                1e3 / 3.0, JOINS[_i].rest, strchr(signal, '(') ? text_of(".probe %s", signal) : "");
    ck_assert_uint_eq(netlist_split(test_arena(), netlist_of(deck)).count, JOINS[_i].parts);
    Waves waves = simulate(deck);
    ck_assert_double_eq_tol(wave_at(&waves, signal, 40e-9), JOINS[_i].at_end, 1e-6);
}
END_TEST

START_TEST(one_net_that_fails_stops_the_run)
{
    test_context()->threads = 2;
    const Netlist *netlist = netlist_of(text_of("%s%s%sc2 wild 0 1p\nr2 wild 0 -100\n.probe v(wild)\n", STEP,
                                                lag_net(), chain("in", "wild", 1e3)));
    Waves waves = {};
    ck_assert(!try_analysis(netlist, &netlist->transient, (WaveSink){}, &waves));
    assert_contains(messages(), "grows without bound");
    ck_assert_double_gt(wave_time(&waves, waves.rows - 1), 1e-9);
    ck_assert_double_lt(wave_time(&waves, waves.rows - 1), 10e-9);
    ck_assert_double_lt(wave_error(&waves, "v(slow)", lag), 3e-4);
}

/* Each is long enough for stretches of its own. */
START_TEST(the_number_of_threads_changes_no_bit)
{
    const char *deck = "title\n.tran 20p 1.2u\n";
    for (int k = 1; k <= 2; k++)
        deck = text_of(
            "%sv%d in%d 0 lfsr(0 1 0 0.3n 0.3n 1g %d [9,5])\n%st%d a%d 0 b%d 0 zo=50 td=%gn\nrt%d b%d 0 150\n"
            ".probe v(b%d)\n",
            deck, k, k, 31 * k, chain(text_of("in%d", k), text_of("a%d", k), 25.0), k, k, k, 0.37 * k, k, k,
            k);
    write_file("deck.sp", text_of("%s.end\n", deck));
    Outcome outcome =
        run_shell("for j in 1 2 5; do $ibisim run deck.sp -j $j -o $j.raw --stats || exit; done; "
                  "cmp 1.raw 2.raw && cmp 1.raw 5.raw");
    ck_assert_int_eq(outcome.status, 0);
    assert_contains(outcome.err, "seams");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, merged_rows_follow_both_closed_forms);
    tcase_add_test(tests, a_net_takes_the_steps_that_it_takes_alone);
    tcase_add_test(tests, a_net_with_no_probe_adds_no_rows);
    add_table_test(tests, only_what_nothing_joins_is_cut, JOINS);
    tcase_add_test(tests, one_net_that_fails_stops_the_run);
    tcase_add_test(tests, the_number_of_threads_changes_no_bit);
}
