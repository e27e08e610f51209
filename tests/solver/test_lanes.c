/* Stretches that go in vector lanes, beside the same circuits run in order. */
#include "base/kernels/kernels.h"
#include "support/networks.h"

/* A switch may hold a state that no node shows, so its presence keeps a run in order. */
#define IN_ORDER "v9 on 0 1\ns9 on off on 0 latch\nr9 off 0 1k\n.model latch sw vt=0.5 vh=0.1\n"

#define BITS "vin in 0 lfsr(0 1 0 20p 20p 1.6g 93 [9,5])\n.tran 19.53125p 1.2033u\n"
#define CLOCK "vin in 0 pulse(0 1 0 20p 20p 1.48n 3n)\n.tran 20p 2.0011u\n"
#define S_ELEMENT "s1 a b mname=m\n.model m s tstonefile='n.s2p'\n"
#define LOSSY \
    "w1 a 0 b 0 n=1 l=0.1 rlgcmodel=w\n.model w w modeltype=rlgc n=1 lo=320n co=120p ro=4 rs=0.3m gd=12p\n"

static const struct {
    const char *data, *channel;
    TwoPortAt network;
} LINKS[] = {
    {BITS, LOSSY "r1 b 0 80\n"},
    {CLOCK, LOSSY "r1 b 0 80\nv2 noise 0 sin(0 0.2 333.333333333333meg)\nc2 noise b 1p\n"},
    /* Unlike conductors turn one mode into the other, and a stub is shorter than a step. */
    {CLOCK, "w1 a near 0 b far 0 n=2 l=0.1 rlgcmodel=w\nr1 b 0 60\nr2 near 0 50\nr3 far 0 70\n"
            ".model w w modeltype=rlgc n=2 lo=320n 50n 400n co=120p -9p 90p ro=20 0 60\n"
            "t2 b 0 stub 0 zo=60 td=3p\nc1 stub 0 0.5p\n"},
    /* Nothing keeps the two pads apart. */
    {CLOCK, "r1 a b 1\nr2 b 0 80\n"},
    {CLOCK, S_ELEMENT "r1 b 0 60\n", series_coil},
    {CLOCK, S_ELEMENT "r1 b 0 60\n", echoing_line},
    {CLOCK, S_ELEMENT "r1 b 0 60\n", matched_line},
};

START_TEST(lanes_agree_with_a_run_in_order)
{
    if (LINKS[_i].network)
        write_two_port("", LINKS[_i].network, 0.0, 20e6, 251);
    const char *model = project_path("examples/models/demo.ibs");
    const char *deck = text_of("%s%sbtx pu pd tx in file='%s' model='demo_out' xv_pu=ku\nrs tx a 22\n"
                               "brx pc gc b out file='%s' model='demo_in'\n.probe v(b) v(tx,a) v(ku)\n",
                               LINKS[_i].data, LINKS[_i].channel, model, model);
    if (LINKS[_i].network == matched_line)
        deck = text_of("%s.tran 20p 6u\n", deck);
    Waves cut = simulate(deck), whole = simulate(text_of("%s" IN_ORDER, deck));
    ck_assert_uint_ge(cut.statistics.seams, 4);
    ck_assert_uint_eq(cut.statistics.lanes, kernels_have_lanes(kernels_best()) ? LANE_COUNT : 1);
    ck_assert_uint_eq(whole.statistics.seams, 0);
    ck_assert_double_eq(wave_time(&cut, cut.rows - 1), wave_time(&whole, whole.rows - 1));
    for (size_t row = 1; row < cut.rows; row++)
        if (wave_time(&cut, row) <= wave_time(&cut, row - 1))
            ck_abort_msg("time goes back at row %zu", row);
    static const char *const signals[] = {"v(b)", "v(tx,a)"};
    for (size_t k = 0; k < COUNT_OF(signals); k++) {
        double swing = wave_max(&whole, signals[k], 0.0, 1.0) - wave_min(&whole, signals[k], 0.0, 1.0);
        ck_assert_double_lt(wave_difference(&cut, signals[k], &whole, signals[k]), 1.5e-3 * swing);
    }
    ck_assert_double_lt(wave_difference(&cut, "v(ku)", &whole, "v(ku)"), 0.03);
}
END_TEST

/* Drivers in parallel have steps that are left to each lane's own solver. */
START_TEST(a_hard_step_keeps_what_the_buffers_show)
{
    const char *deck = "vin in 0 pulse(0 1 0 20p 20p 3.98n 8n)\nc1 rx 0 10p\n.probe v(ku1)\n.tran 0.5n 4u\n";
    for (int k = 1; k <= 3; k++)
        deck = text_of("%sb%d pu%d pd%d tx%d in file='%s' model='demo_out' xv_pu=ku%d\nr%d tx%d rx 0.5\n",
                       deck, k, k, k, k, project_path("examples/models/demo.ibs"), k, k, k);
    Waves waves = simulate(deck);
    ck_assert_uint_ge(waves.statistics.seams, 4);
    for (int period = 1; period < 500; period++)
        ck_assert_double_gt(wave_min(&waves, "v(ku1)", period * 8e-9 + 2.5e-9, period * 8e-9 + 4e-9), 0.9);
    for (size_t row = 1; row < waves.rows; row++) {
        double time = wave_time(&waves, row);
        if (time > 3.99e-6 || time < 3.98e-6)
            continue;
        ck_assert_double_eq_tol(wave_at(&waves, "v(ku1)", time), wave_at(&waves, "v(ku1)", time - 3.96e-6),
                                0.03);
    }
}

/* Its wide circuit is large and linear, like a plane. */
START_TEST(a_ladder_with_no_device_comes_to_rest)
{
    const char *deck = ".ic v(n0)=1\n.probe v(n20)\n.tran 1n 2u 0 20p\n";
    for (int k = 0; k < 90; k++)
        deck = text_of("%sc%d n%d 0 1p\nr%d n%d n%d 50\n", deck, k, k, k, k, k + 1);
    for (int k = 0; k < 12; k++)
        deck = text_of("%svs%d s%d 0 %dp\nrs%d s%d n%d 1k\n", deck, k, k, k + 1, k, k, 5 * k);
    Waves waves = simulate(deck);
    ck_assert_uint_ge(waves.statistics.seams, 4);
    ck_assert_double_eq_tol(wave_at(&waves, "v(n20)", 2e-6), 0.0, 1e-6);
}

void add_tests(TCase *tests)
{
    add_sampled_table_test(tests, lanes_agree_with_a_run_in_order, LINKS);
    tcase_add_test(tests, a_hard_step_keeps_what_the_buffers_show);
    tcase_add_test(tests, a_ladder_with_no_device_comes_to_rest);
}
