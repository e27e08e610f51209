/* ibisim board, on the example and on spoiled copies of it. */
#include "cli/printed_json.h"

#define BOARD "$ibisim board card.kicad_pcb --rate 400M --bits 32 "
#define LANE BOARD "--part U1,U2=lane.ibs --supply VTT=0.9 "

/* `script` is for sed. */
static void copy_example(const char *script)
{
    write_file("spoil.sed", script);
    Outcome copied =
        run_shell(text_of("sed -f spoil.sed %s >card.kicad_pcb && cp %s/*.ibs .",
                          project_path("examples/board/card.kicad_pcb"), project_path("examples/models")));
    ck_assert_int_eq(copied.status, 0);
}

static json_t *only_net(const char *command, int status)
{
    json_t *answer = printed_json(text_of("%s --json --check", command), status);
    ck_assert_uint_eq(json_array_size(json_object_get(answer, "nets")), 1);
    ck_assert(json_is_true(json_object_get(answer, "passed")) == (status == 0));
    return item_of(answer, "nets", 0);
}

static const char *parameter_of(const json_t *net, size_t run, const char *name)
{
    return string_of(json_object_get(item_of(net, "runs", run), "parameters"), name);
}

static double value_of(const json_t *net, size_t run, const char *check)
{
    return number_of(json_object_get(json_object_get(item_of(net, "runs", run), "checks"), check), "value");
}

/* The reference is a deck that is written by hand, for the way back through the series resistor. */
START_TEST(a_net_is_driven_from_each_end_as_a_deck_would)
{
    copy_example("");
    json_t *net = only_net(LANE "--nets DM --write-deck saved.sp", 0);
    ck_assert_str_eq(parameter_of(net, 0, "driver"), "U1.11");
    ck_assert_str_eq(parameter_of(net, 1, "driver"), "U2.11");
    write_file("own.sp", "own\n.board b file='card.kicad_pcb' supplies='VTT=0.9'\n.ibis u1 file='lane.ibs'\n"
                         ".ibis u2 file='lane.ibs'\nV1 u2_11_i 0 PAT(1 0 0 25p 25p 2.5n b01110100 R=-1)\n"
                         "V2 u2_11_en 0 1\n.tran 50p 80n\n.measure tran top MAX v(u1_11)\n");
    ck_assert_double_eq_tol(value_of(net, 1, "u1_11:static_overshoot_high"),
                            number_after(run_shell("$ibisim run own.sp").out, "top = "), 0.01);
    json_t *again = item_of(printed_json("$ibisim run saved.sp --json", 0), "points", 1);
    ck_assert(
        json_equal(json_object_get(again, "checks"), json_object_get(item_of(net, "runs", 1), "checks")));
}

static const struct {
    const char *script, *options, *reason;
    const char *check; /* that accepts it, or nullptr */
} SPOILED[] = {
    {"", "--nets DQ0 --aggressors 0", "J1.1 (DEBUG) has no model", "model"},
    {"s/value \"220\"/value \"TBD\"/", "--nets DM", "cannot tell what R2 is", "value"},
    {"s/\"VTT\"/\"VDDX\"/; s/^  (net 1 /(net 12 \"VTT\") &/", "--nets DM", "R2 leads to the rail VDDX",
     "supply"},
    {"/(start 18 20) (end 62 20)/d", "--nets DM", "is not fully routed", nullptr},
    {"/(start 64 20) (end 64 22)/d", "--nets DM", "no copper joins R2.1", "routing"},
    {"/filled_polygon/s/(filled.*/)/", "--nets DM", "has no return plane", nullptr},
    {"/filled_polygon (layer \"In2/s/.*/(filled_polygon (layer \"In2.Cu\") (pts (xy 3 2) (xy 39 2) (xy 39 "
     "26) "
     "(xy 3 26))) (filled_polygon (layer \"In2.Cu\") (pts (xy 41 2) (xy 77 2) (xy 77 26) (xy 41 26))))/",
     "--nets DM", "crosses a gap", "return_path"},
    {"s/value \"10\"/value \"DNP\"/", "--nets DM", "no pin with a model can receive", nullptr},
    {"s/value \"10\"/value \"10k\"/", "--nets DM", "", nullptr},
    {"s/\"R2\"/\"C2\"/; s/value \"220\"/value \"1nF\"/", "--nets DM", "", nullptr},
    {"", "--nets DM --limit eye_height=1.5V", "", nullptr},
};

START_TEST(a_spoiled_net_does_not_pass)
{
    copy_example(SPOILED[_i].script);
    Outcome outcome = run_shell(text_of(LANE "--check %s", SPOILED[_i].options));
    ck_assert_msg(outcome.status == 1, "status %d: %s%s", outcome.status, outcome.out, outcome.err);
    assert_contains(outcome.out, SPOILED[_i].reason);
    assert_contains(outcome.out, "verdict: FAIL, 1 of 1 nets");
    if (SPOILED[_i].check)
        assert_ends(text_of(LANE "--check %s --limit %s=off", SPOILED[_i].options, SPOILED[_i].check), 0,
                    "warning: ");
}

START_TEST(a_part_with_no_model_leaves_nothing_that_passes)
{
    copy_example("");
    json_t *net = only_net(BOARD "--part U1=lane.ibs --nets DQ2 --limit model=off", 1);
    assert_contains(json_string_value(item_of(net, "reasons", 0)), "no pin with a model can receive");
    Outcome outcome = run_shell(LANE "--nets DQ0 --aggressors 0 --part 'J*=open' --check");
    assert_contains(outcome.out, "verdict: PASS, 1 of 1 nets");
    ck_assert_int_eq(outcome.status, 0);
    ck_assert_ptr_null(strstr(outcome.err, "has no model"));
}

START_TEST(neighbours_close_the_eye_and_keep_their_faults_to_themselves)
{
    copy_example("");
    json_t *alone = only_net(LANE "--nets DQ1 --aggressors 0", 0), *beside = only_net(LANE "--nets DQ1", 0);
    ck_assert_double_lt(number_of(beside, "eye_width"), number_of(alone, "eye_width") - 10e-12);
    ck_assert_double_lt(number_of(beside, "margin"), number_of(alone, "margin") - 0.02);
    ck_assert(isnan(value_of(beside, 0, "u2_1:static_overshoot_high")));
    assert_ends(LANE "--nets DQ1 --aggressors 1 --shard 3/3", 0, "stay quiet");
}

START_TEST(a_pair_is_one_net_even_if_its_driver_has_no_diff_pin)
{
    copy_example("");
    json_t *paired = only_net(LANE "--nets DQS_N", 0);
    ck_assert_str_eq(string_of(paired, "net"), "DQS_P/DQS_N");
    run_shell("sed '/^\\[Diff Pin/,+1d' lane.ibs >single.ibs");
    json_t *mixed = only_net(BOARD "--part U1=single.ibs --part U2=lane.ibs --nets DQS_P", 0);
    ck_assert_uint_eq(json_array_size(json_object_get(mixed, "runs")), 2);
    ck_assert_double_eq_tol(value_of(mixed, 0, "u2_9:eye_height"), value_of(paired, 0, "u2_9:eye_height"),
                            0.01);
    ck_assert_double_gt(value_of(mixed, 1, "u1_10:eye_height"), 0.5);
}

/* The capacitor takes microseconds to charge, so only a balanced start centres the eye on VTT. */
START_TEST(a_net_is_followed_through_a_blocking_capacitor)
{
    copy_example("s/\"R1\"/\"C1\"/; s/value \"10\"/value \"100n\"/");
    run_shell("sed '/^\\[Add Submodel/,+1d' lane.ibs >bare.ibs");
    json_t *net =
        item_of(printed_json(BOARD "--part U1,U2=bare.ibs --supply VTT=0.9 --nets DM --json", 0), "nets", 0);
    ck_assert_double_eq_tol(value_of(net, 0, "u2_11:ringback_high") + value_of(net, 0, "u2_11:ringback_low"),
                            1.8, 0.15);
}

START_TEST(a_signal_with_the_name_of_a_rail_is_pointed_out_and_can_be_judged)
{
    copy_example("");
    double margin = number_of(only_net(LANE "--nets DQ3", 0), "margin");
    copy_example("s/\"DQ3\"/\"VCC_3V3\"/");
    ck_assert_double_eq(number_of(only_net(LANE "--nets VCC_3V3 --signal VCC_3V3", 0), "margin"), margin);
    assert_ends(BOARD "--part U1,U2=lane.ibs --rate 'none=1G'", 2, "net VCC_3V3 joins signal pins");
}

START_TEST(selectors_are_set_for_each_direction)
{
    copy_example("");
    run_shell("sed -E 's/^( *4 +DQ3 +)demo_io/\\1either/; /^\\[Model\\] demo_io/i [Model Selector] either\\n"
              "demo_in in\\ndemo_out out\\ndemo_io both' demo.ibs >a.ibs");
    write_file("pins.sed", "/pad \"\\(9\\|10\\|11\\|12\\|13\\|14\\|15\\)\"/s/(pad \"[0-9]*\"/(pad \"\"/");
    run_shell("sed -i -f pins.sed card.kicad_pcb");
    const char *command = BOARD "--part U1,U2=a.ibs --nets DQ3 --aggressors 0 --json";
    json_t *net = item_of(printed_json(text_of("%s --drive 'u2:*io'", command), 0), "nets", 0);
    static const char *const expected[2][2] = {{"demo_out", "demo_in"}, {"demo_in", "demo_io"}};
    for (size_t run = 0; run < 2; run++)
        for (size_t part = 0; part < 2; part++)
            ck_assert_str_eq(parameter_of(net, run, text_of("model%zu", part + 1)), expected[run][part]);
    assert_ends(text_of("%s --drive demo_in", command), 2, "such a model that can drive");
}

START_TEST(nets_are_ranked_alike_by_shards_on_slurm)
{
    copy_example("");
    write_file("sbatch", "#!/bin/sh\ncase $3 in --array*) job=array ;; *) job=merge ;; esac\n"
                         "printf %s \"$5\" >$job.sh\necho 7\n");
    const char *command = LANE "--nets 'DM,DQS*' --rate DM=200M";
    Outcome outcome =
        run_shell(text_of("chmod +x sbatch; PATH=$PWD:$PATH; %s -j 1 -o own.csv && %s --slurm --tasks 2 && "
                          "for k in 1 2; do SLURM_ARRAY_TASK_ID=$k sh array.sh; done && sh merge.sh",
                          command, command));
    ck_assert_msg(outcome.status == 0, "%s", outcome.err);
    ck_assert_str_eq(read_file("card.csv"), read_file("own.csv"));
    assert_contains(read_file("card.csv"), "reasons\nDM,pass,");
    assert_contains(strstr(outcome.out, "  DM "), " 4.9");
}

START_TEST(the_report_draws_each_net_and_keeps_names_as_text)
{
    copy_example("s/\"DM\"/\"<b>D'M $x\"/");
    Outcome outcome = run_shell(BOARD "--part U1,U2=lane.ibs --nets '<b>*' --report page.html");
    ck_assert_msg(outcome.status == 0, "%s", outcome.err);
    const char *page = read_file("page.html");
    assert_contains(page, "<strong>FAIL</strong>");
    assert_contains(page, "R2 leads to the rail VTT");
    assert_contains(strstr(page, "<a class=\"fail\" href=\"#net-1\">"), "M18.00 20.00L62.00 20.00");
    ck_assert(strstr(page, "&lt;b&gt;D") && !strstr(page, "<b>D"));
}

static const char *const REFUSED[][2] = {
    {BOARD "--part U3=lane.ibs", "the board has no part 'U3'"},
    {BOARD "--part lane.ibs", "--part needs REF=FILE"},
    {BOARD "--part U1=lane.ibs:LAME", "'LANE'"},
    {"sed -i 's/pad \"3\"/pad \"33\"/' card.kicad_pcb; " LANE "--nets DQ2", "do not match the board"},
    {LANE "--part u1=lane.ibs", "a model twice"},
    {LANE "--part R1=open", "cannot be open"},
    {LANE "--nets DQ7", "fits no net"},
    {LANE "--nets VTT", "only rails"},
    {LANE "--rate 'CLK*=1G'", "fits no signal net"},
    {LANE "--supply VT=1", "VTT"},
    {LANE "--limit driver=off", "cannot be judged"},
    {LANE "--report a.html --slurm", "does not go with"},
    {"$ibisim board card.kicad_pcb --part U1=lane.ibs --rate DM=1G", "has no rate"},
    {"$ibisim board lane.ibs --part U1=lane.ibs --rate 1G", "not a KiCad board"},
};

START_TEST(bad_input_is_refused)
{
    copy_example("");
    assert_ends(REFUSED[_i][0], 2, REFUSED[_i][1]);
}

START_TEST(a_deck_can_choose_its_receivers_and_state_a_failure)
{
    copy_example("");
    const char *deck = "two\n.ibis u1 file='demo.ibs'\nV1 u1_10 0 PULSE(0 1.8 1n 1n 1n 4n 10n)\nV2 u1_1 0 5\n"
                       ".tran 0.1n 20n\n";
    static const struct {
        const char *lines, *says;
        int status;
    } cases[] = {{"", "at 2 receivers", 1},
                 {".judge u1_CLKIN\n", "at 1 receiver", 0},
                 {".judge u1_10\n.fail pending 'No Model yet'\n", "No Model yet", 1},
                 {".judge u1_77\n", "", 2},
                 {".fail pending\n", "", 2}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        write_file("d.sp", text_of("%s%s", deck, cases[k].lines));
        Outcome outcome = run_shell("$ibisim run d.sp --check");
        ck_assert_int_eq(outcome.status, cases[k].status);
        assert_contains(outcome.out, cases[k].says);
    }
}

/* A quiet pin beside one whose current rises at 1 mA/ns sees M di/dt, and that one L di/dt. */
START_TEST(an_uncoupled_package_keeps_each_pins_own_inductance)
{
    write_file("p.ibs",
               "[IBIS Ver] 5.0\n[File Name] p.ibs\n[File Rev] 1\n[Component] P\n[Manufacturer] m\n"
               "[Package]\nR_pkg 0 NA NA\nL_pkg 0 NA NA\nC_pkg 0 NA NA\n[Pin] signal_name model_name\n"
               "1 A in\n2 B in\n[Package Model] two\n[Model] in\nModel_type Input\nVinl=0.8\nVinh=2\n"
               "C_comp 0 NA NA\n[Voltage Range] 3.3 NA NA\n[Define Package Model] two\n[Manufacturer] m\n"
               "[OEM] m\n[Description] d\n[Number Of Pins] 2\n[Pin Numbers]\n1\n2\n[Model Data]\n"
               "[Inductance Matrix] Full_matrix\n[Row] 1\n5n 2n\n[Row] 2\n5n\n[Capacitance Matrix] "
               "Full_matrix\n[Row] 1\n1f 0\n[Row] 2\n1f\n[End Model Data]\n[End Package Model]\n[End]\n");
    Waves waves =
        simulate(text_of(".ibis u file='p.ibs' coupling=%s\nI1 0 u_1 PWL(0 0 10n 10m)\nR1 u_1 0 1k\n"
                         "V1 u_1_dia 0 0\nV2 u_2_dia 0 0\nR2 u_2 0 1k\n.tran 0.1n 8n\n.probe v(u_1) v(u_2)",
                         _i ? "on" : "off"));
    ck_assert_double_eq_tol(wave_at(&waves, "v(u_1)", 6e-9), 5e-3, 5e-5);
    ck_assert_double_eq_tol(wave_at(&waves, "v(u_2)", 6e-9), _i ? 2e-3 : 0.0, 5e-5);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_net_is_driven_from_each_end_as_a_deck_would);
    add_sampled_table_test(tests, a_spoiled_net_does_not_pass, SPOILED);
    tcase_add_test(tests, a_part_with_no_model_leaves_nothing_that_passes);
    tcase_add_test(tests, neighbours_close_the_eye_and_keep_their_faults_to_themselves);
    tcase_add_test(tests, a_pair_is_one_net_even_if_its_driver_has_no_diff_pin);
    tcase_add_test(tests, a_net_is_followed_through_a_blocking_capacitor);
    tcase_add_test(tests, a_signal_with_the_name_of_a_rail_is_pointed_out_and_can_be_judged);
    tcase_add_test(tests, selectors_are_set_for_each_direction);
    tcase_add_test(tests, nets_are_ranked_alike_by_shards_on_slurm);
    tcase_add_test(tests, the_report_draws_each_net_and_keeps_names_as_text);
    tcase_add_loop_test(tests, bad_input_is_refused, 0, COUNT_OF(REFUSED));
    tcase_add_test(tests, a_deck_can_choose_its_receivers_and_state_a_failure);
    tcase_add_loop_test(tests, an_uncoupled_package_keeps_each_pins_own_inductance, 0, 2);
}
