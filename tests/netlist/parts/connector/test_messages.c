/* What is said of a connector's file, and of the way a deck uses it. */
#include "icm_text.h"

#define AB PINS("P", "A\nB\n")
#define WIRES SECTION("S", "Lumped", DIAGONAL("Resistance", "0.1\n0.1\n"))
#define PLAIN TREE("MLM", THROUGH("P", "1 S"))

static const char *const REFUSED[][3] = {
    {PLAIN "[Comment Char] #_char\n# a comment\nCn_Fork\n", AB WIRES, "c.icm:15: error: unbalanced forks"},
    {TREE("MLM", THROUGH("P", "1 T")), AB WIRES, "c.icm:11: error: unknown section 'T'"},
    {TREE("MLM", THROUGH("Q", "1 S")), AB WIRES, "c.icm:10: error: unknown pin map 'Q'"},
    {TREE("MLN", THROUGH("P", "1 S")), AB WIRES, "c.icm:8: error: unknown Cn_Model_Type 'MLN'"},
    {"[Path Description]\n" THROUGH("P", "1 S"), AB WIRES, "c.icm:7: error: model 'M' has no Cn_Model_Type"},
    {"Cn_Model_Type MLM\n", AB WIRES, "c.icm:7: error: model 'M' has no [Path Description]"},
    {TREE("MLM", THROUGH("P", "0 S")), AB WIRES, "c.icm:11: error: a section's multiplier"},
    {TREE("MLM", THROUGH("P", "S")), AB WIRES, "c.icm:11: error: Cn_Section is followed by"},
    {TREE("MLM", THROUGH("P", "1e12 S")), AB WIRES, "c.icm:11: error: with this section, j has more than"},
    {TREE("MLM", "Cn_Section 1 S\nModel_PinMap P\n"), AB WIRES, "c.icm:10: error: a path starts with"},
    {TREE("MLM", "Model_PinMap P\nCn_Section 1 S\n"), AB WIRES, "c.icm:11: error: the path of a mated model"},
    {TREE("MLM", "Model_PinMap P\nModel_PinMap P\n"), AB WIRES, "c.icm:9: error: the path has no section"},
    {TREE("MLM", THROUGH("P", "1 S\nCn_Fork\nCn_Fork\nCn_EndFork")), AB WIRES,
     "c.icm:12: error: unbalanced forks"},
    {TREE("MLM", THROUGH("P", "1 S\nCn_EndFork")), AB WIRES, "c.icm:12: error: unbalanced forks"},
    {TREE("MLM", THROUGH("P", "1 S\nCn_Frok")), AB WIRES, "c.icm:12: error: unknown path entry 'Cn_Frok'"},
    {TREE("MLM", THROUGH("P", "1 S\nSection (A B) M=1 S")), AB WIRES,
     "c.icm:12: error: Section does not belong"},
    {PLAIN, PINS("P", "A\nB\nC\n") WIRES, "c.icm:11: error: section 'S' is of the wrong size"},
    {PLAIN "Model_PinMap Q\n", AB PINS("Q", "A\n") WIRES, "c.icm:13: error: pin map 'Q' has 1 pins"},
    {PLAIN "[Cn Number of Conductors] 3\n", AB WIRES, "c.icm:13: error: the model has 3 conductors"},
    {PLAIN "[Cn Swath Parameter]\n", AB WIRES, "c.icm:13: error: unknown keyword"},
    {PLAIN, PINS("P", "A\nA\n") WIRES, "c.icm:17: error: pin 'A' is already listed"},
    {PLAIN, PINS("P", "A\na\n") WIRES, "c.icm:17: error: 'a' would get the same node"},
    {PLAIN, GRID("P", "Row_ordered", 2, 2, "A\nB\n") WIRES, "c.icm:14: error: pin map 'P' has 2 rows of 2"},
    {PLAIN, AB WIRES WIRES, "c.icm:24: error: [Begin Cn Section] S is already defined"},
    {PLAIN, AB "[Begin Cn Section] S\n", "c.icm:18: error: [Begin Cn Section] S has no [End Cn Section]"},
    {PLAIN, AB SECTION("S", "Lumped", ""), "c.icm:18: error: section 'S' has neither"},
    {PLAIN,
     AB SECTION("S", "Lumped", DIAGONAL("Resistance", "1\n1\n") DIAGONAL("Inductance", "1n\n1n\n1n\n")),
     "c.icm:23: error: [Inductance Matrix] has 3 rows, but needs 2"},
    {PLAIN, AB SECTION("S", "Lumped", FULL("Inductance", "[Row] 1\n1n\n[Row] 2\n1n\n")),
     "c.icm:21: error: this row"},
    {PLAIN, AB SECTION("S", "Lumped", FULL("Inductance", "[Row] 1\n1n 2n\n[Row] 2\n1n\n")),
     "c.icm:20: error: [Inductance Matrix] is not physical"},
    {PLAIN, AB SECTION("S", "Distributed", DIAGONAL("Inductance", "1n\n1n\n")),
     "c.icm:18: error: distributed section"},
    {PLAIN, AB SECTION("S", "Lumped", "[Cn Sparameter]\nfile_name none.s4p\n"), "c.icm:21: error: "},
    {NODAL("MLM", "Section (A B C) M=1 S\n"), WIRES, "c.icm:10: error: a section has two nodes for each"},
    {NODAL("MLM", "Section (A B) M=1 S\n"), WIRES, "c.icm:10: error: section 'S' is of the wrong size"},
    {NODAL("MLM", "Section (A B C D M=1 S\n"), WIRES, "c.icm:10: error: expected Section (NODES)"},
    {NODAL("MLM", "Section (A B C D) M=1 S\nModel_NodeMap N\n1 1 1 E\n"), WIRES,
     "c.icm:12: error: unknown node"},
};

START_TEST(bad_files_are_refused_with_file_and_line)
{
    write_model(REFUSED[_i][0], REFUSED[_i][1]);
    assert_contains(refuse(STEP ICM), REFUSED[_i][2]);
}
END_TEST

START_TEST(bad_statements_are_refused)
{
    write_model(PLAIN, AB WIRES);
    assert_contains(refuse(STEP ".icm j file='c.icm' model='N'\n"),
                    "deck.sp:4: error: unknown connector model 'N'");
    assert_contains(refuse(STEP ".icm file='c.icm' model='M'\n"), "deck.sp:4: error: expected .icm NAME");
    assert_contains(refuse(STEP ICM ICM), "deck.sp:5: error: element 'j' is already defined");
}
END_TEST

START_TEST(a_file_cut_short_is_refused)
{
    write_model(PLAIN, AB WIRES);
    const char *whole = read_file("c.icm");
    for (size_t length = 0; length + 2 < strlen(whole); length += 7) {
        const char *name = text_of("cut%zu.icm", length);
        write_file(name, arena_text(test_arena(), whole, length));
        refuse(text_of(STEP ".icm j file='%s' model='M'\n", name));
    }
}
END_TEST

START_TEST(a_misspelt_pin_is_pointed_out)
{
    write_model(PLAIN, AB WIRES);
    simulate(STEP ICM "Rs in j_1_aa 50\nR1 in j_own 1\nR2 j_own 0 1\n");
    assert_contains(messages(), "deck.sp:5: warning: node 'j_1_aa' is not one of connector j's");
    ck_assert_uint_eq(test_context()->diagnostics.warnings, 1);
}
END_TEST

/* The limit is 60 ps from 20% to 80%: a ramp of 100 ps, or a time constant of 43.3 ps. */
static const struct {
    const char *drive, *warning;
} EDGE_CASES[] = {
    {"V1 in 0 PWL(0 0 1n 0 1.05n 1)", "takes 30 ps from 20% to 80%, at 1.01 ns"},
    {"V1 in 0 PWL(0 1 1n 1 1.09n 0.7)", "takes 54 ps"},
    {"V1 in 0 PWL(0 0 1n 0 1.1n 1)", nullptr},
    {"V1 in 0 PULSE(0 1 0 300p 50p 500p 1.5n)", "takes 30 ps"},
    {"V1 in 0 PWL(0 0 2.9n 0 3.9n 1)", nullptr},
    {"V1 in 0 PWL(0 0 1n 0 1.3n 1 2.97n 1 3.09n -2)", nullptr}, /* cut short by the end of the run */
    {"V1 in 0 PWL(0 0 1n 0 1.03n 0.5 1.5n 0.5 1.8n 1)", "takes 18 ps"},
    {"V1 in 0 EXP(0 1 0.5n 35p 9n 1n)", "Min_Slew_Time of model 'M', 60 ps"},
    {"V1 in 0 EXP(0 1 0.5n 46p 9n 1n)", nullptr},
    /* what counts is the edge at the connector, not at the source */
    {"V1 x 0 PWL(0 0 1n 0 1.01n 1)\nR1 x in 100\nC1 in 0 3p", nullptr},
    /* crosstalk has fast edges, but is no signal */
    {"V1 in 0 PWL(0 0 1n 0 1.2n 1)\nCx in j_1_b 0.3p\nRx j_2_b 0 50", nullptr},
    /* a small fast signal beside a large slow one */
    {"V1 in 0 PWL(0 0 1n 0 2n 3)\nV2 y 0 PWL(0 0 1n 0 1.05n 0.4)\nRy y j_1_b 50", "'j_1_b' takes 30 ps"},
};

START_TEST(edges_faster_than_the_model_allows_get_a_warning)
{
    write_listed("Mated 60ps", PLAIN, AB WIRES);
    simulate(text_of(ICM "%s\nRs in j_1_a 50\nRl j_2_a 0 50\n.tran 10p 3n\n", EDGE_CASES[_i].drive));
    if (!EDGE_CASES[_i].warning) {
        ck_assert_str_eq(messages(), "");
        return;
    }
    assert_contains(messages(), "deck.sp:2: warning: an edge at node 'j_");
    assert_contains(messages(), EDGE_CASES[_i].warning);
}
END_TEST

#define SIGNAL(pin) "Rs" pin " in j_1_" pin " 50\nRl" pin " j_2_" pin " 0 50\n"

static const char *const RATIO_CASES[][2] = {
    {SIGNAL("1") SIGNAL("2") "Rg j_1_3 0 0\n", nullptr},
    {SIGNAL("1") SIGNAL("2") SIGNAL("3") "Rg j_1_4 0 0\n", "Cn_SGR is 2:1, but the deck has 3:1"},
    {SIGNAL("1") SIGNAL("2") SIGNAL("3") "Rg j_1_4 0 1m\nVdd vdd 0 5\n.connect vdd j_2_5\n", nullptr},
    {SIGNAL("1") SIGNAL("2") "Rg j_1_3 0 50\nRh j_2_4 0 0\n", "the deck has 3:1"},
    {SIGNAL("1"), "the deck has 1:0"},
};

START_TEST(too_few_grounds_get_a_warning)
{
    write_model(TREE("SLM_General\nCn_GSR 2 : 1", THROUGH("P", "1 S")),
                PINS("P", "1\n2\n3\n4\n5\n6\n") SECTION("S", "Lumped", DIAGONAL("Inductance", "1n\n")));
    simulate(text_of(ICM STEP "%s", RATIO_CASES[_i][0]));
    if (!RATIO_CASES[_i][1]) {
        ck_assert_str_eq(messages(), "");
        return;
    }
    assert_contains(messages(), "deck.sp:2: warning: j violates the signal-to-ground ratio");
    assert_contains(messages(), RATIO_CASES[_i][1]);
}
END_TEST

static const char *const DOUBTFUL[][4] = {
    {"Mated NA", NODAL("MLM", "Model_NodeMap N\nSection (1_A 1_B 2_A 2_B) M=1 S\n"), WIRES,
     "lists no pins, and is ignored"},
    {"Mated NA", PLAIN "[Comment Char] #_char\n# a comment\n[End Path Description]\nCn_Fork\n", AB WIRES,
     "c.icm:16: warning: the text under"},
    {"Mated NA", TREE("MLM\nCn_SGR 3:1", THROUGH("P", "1 S")), AB WIRES,
     "c.icm:9: warning: Cn_SGR is valid only"},
    {"Mated NA", TREE("SLM_General", THROUGH("P", "1 S")), AB WIRES, "has no Cn_SGR"},
    {"Unmated_Side_B NA", PLAIN, AB WIRES, "is of an unmated half"},
    {"Mated NA", TREE("SLM_EvenMode", THROUGH("P", "1 S")),
     AB SECTION("S", "Lumped", DIAGONAL("Inductance", "GND\n1n\n")), "pin A of j carries a signal"},
    {"Mated NA", TREE("SLM_Even", THROUGH("P", "1 S")),
     AB SECTION("S", "Lumped", FULL("Inductance", "[Row] 1\n2n 1n\n[Row] 2\n2n\n")),
     "should have only diagonal"},
    {"Mated NA", PLAIN, AB SECTION("S", "Lumped", FULL("Inductance", "[Row] B\n2n 1n\n[Row] A\n3n\n")),
     "taken in the order written"},
    {"Mated NA", PLAIN, AB "[Begin Cn Section] S\n" DIAGONAL("Resistance", "1\n1\n") "[End Cn Section]\n",
     "has no [Derivation Method]"},
};

START_TEST(doubtful_models_run_with_a_warning)
{
    write_listed(DOUBTFUL[_i][0], DOUBTFUL[_i][1], DOUBTFUL[_i][2]);
    simulate(ICM STEP SIGNAL("a"));
    assert_contains(messages(), DOUBTFUL[_i][3]);
}
END_TEST

START_TEST(check_and_info_know_the_format)
{
    write_model(PLAIN "[Begin Cn Model Description]\nTwo wires | and a comment\n", AB WIRES);
    write_file("renamed.txt", text_of("<html> [not a keyword\n[End]\n%s", read_file("c.icm")));
    ck_assert_int_eq(run_shell("$ibisim check renamed.txt").status, 0);
    Outcome strict = run_shell("$ibisim check --strict c.icm");
    ck_assert_int_eq(strict.status, 1);
    assert_contains(strict.err, "the required [Manufacturer] is missing");
    Outcome info = run_shell("$ibisim info --json renamed.txt");
    assert_contains(info.out, "\"NAME_2_b\"");
    assert_contains(info.out, "\"Two wires\"");

    write_listed("Mated 1p\nGhost Mated 1p", PLAIN,
                 AB WIRES SECTION("Spare", "Lumped", DIAGONAL("Resistance", "1\n")));
    Outcome faulty = run_shell("$ibisim check c.icm");
    ck_assert_int_eq(faulty.status, 2);
    assert_contains(faulty.err, "c.icm:7: error: model 'Ghost' is listed");
    assert_contains(faulty.err, "no model uses section 'Spare'");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bad_files_are_refused_with_file_and_line, 0, COUNT_OF(REFUSED));
    tcase_add_test(tests, bad_statements_are_refused);
    tcase_add_test(tests, a_file_cut_short_is_refused);
    tcase_add_test(tests, a_misspelt_pin_is_pointed_out);
    tcase_add_loop_test(tests, edges_faster_than_the_model_allows_get_a_warning, 0, COUNT_OF(EDGE_CASES));
    tcase_add_loop_test(tests, too_few_grounds_get_a_warning, 0, COUNT_OF(RATIO_CASES));
    tcase_add_loop_test(tests, doubtful_models_run_with_a_warning, 0, COUNT_OF(DOUBTFUL));
    tcase_add_test(tests, check_and_info_know_the_format);
}
