/* Vendors' IBIS buffers, in their own fixtures and on lines. */
#include "support/support.h"

#include "support/receiver_json.h"
#include "support/verification.h"

#include <glob.h>

START_TEST(the_corpus_replays_within_its_goals)
{
    const char *corpus = shared_path("corpus/ibis");
    glob_t found;
    ck_assert_int_eq(glob(text_of("%s/{vendor,vendor/*,samples,generated}/*.{ibs,IBS}", corpus), GLOB_BRACE,
                          nullptr, &found),
                     0);
    size_t used = 0, within = 0, close = 0;
    for (size_t k = 0; k < found.gl_pathc; k++) {
        Verification job = verify(found.gl_pathv[k]);
        FOR_EACH (const Replay, replay, job.replays) {
            used += replay->used_for_extraction;
            within += replay->used_for_extraction && replay->max_error <= 0.02;
            close += replay->used_for_extraction && replay->max_error < 0.005;
            ck_assert(replay->max_error <= 0.02 || replay->cause);
            ck_assert(replay->max_error <= 0.05 || replay->is_golden || strstr(replay->cause, "contradict"));
        }
    }
    globfree(&found);
    ck_assert_uint_gt(used, 1000);
    ck_assert_uint_ge(100 * within, 98 * used);
    ck_assert_uint_gt(2 * close, used);
}
END_TEST

/* Hard ones among the drivers that bench/vendor_models.py runs: jumps in a table, large coefficients and
 * steep clamps. */
static const char *const STRESSED[][3] = {
    {"vendor/stm32g031_041_ufqfpn32.ibs", "io6_ft_3v3_lowspeed_pu", "typ"},
    {"samples/device_clamp_ref.ibs", "OUT", "max"},
    {"vendor/sn74lvc1g14.ibs", "LVC1G14_OUT_50", "max"},
    {"vendor/DDR_6th_HY5DU643222AQ_WEAK(rev2.1).ibs", "I/O", "typ"},
};

START_TEST(vendors_drivers_run_prbs_into_an_open_line)
{
    const char *path = shared_path(text_of("corpus/ibis/%s", STRESSED[_i][0]));
    const double stop = 800e-9 * LOAD_SHARE, late = stop - 100e-9;
    Waves waves = simulate(text_of("Vin in 0 LFSR(0 1 0 10p 10p 250meg 1 [7,6])\nB1 pu pd pad in file='%s' "
                                   "model='%s' typ=%s buffer=output\n"
                                   "T1 pad 0 far 0 Z0=50 TD=0.77n\n.probe v(far)\n.tran 100p %g",
                                   path, STRESSED[_i][1], STRESSED[_i][2], stop));
    ck_assert_double_gt(wave_max(&waves, "v(far)", late, stop) - wave_min(&waves, "v(far)", late, stop), 0.5);
}
END_TEST

START_TEST(two_vendors_files_give_a_verdict)
{
    const char *folder = shared_path("corpus/ibis/vendor");
    Outcome outcome = run_shell(text_of("$ibisim link --json --check --tx '%s/u26a.ibs:DQ0' "
                                        "--rx '%s/zynq_ddr3_diffpin.ibs:LVCMOS18_F_12_HP' --rate 200M "
                                        "--channel delay=1n --series 25 --bits 40",
                                        folder, folder));
    ck_assert_msg(outcome.status == 0, "%.700s\n%.2000s", outcome.err, outcome.out);
    ck_assert_double_eq_tol(receiver_check_value(outcome.out, "flight_max_rising"), 1.3e-9, 0.3e-9);
}
END_TEST

void add_tests(TCase *tests)
{
    skip_without_shared("corpus/ibis");
    tcase_add_test(tests, the_corpus_replays_within_its_goals);
    tcase_add_loop_test(tests, vendors_drivers_run_prbs_into_an_open_line, 0, COUNT_OF(STRESSED));
    tcase_add_test(tests, two_vendors_files_give_a_verdict);
}
