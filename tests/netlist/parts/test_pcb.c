/* .board against decks built by hand, whose W elements have the field solver's matrices for the exact
 * cross-section. */
#include "field/field.h"
#include "support/board_text.h"
#include "support/decks.h"

/* A raised cosine of 1 V, with the default edge of 100 ps from 20% to 80%. */
#define DRIVE                                                                                             \
    "E1 in 0 VOL='0.5 - 0.5*cos(3.14159265*min(max((time - 50p)/244p, 0), 1))'\nRs in u1_1 50\n.tran 5p " \
    "1.5n\n"
#define BOARD ".board b file='b.kicad_pcb' "

static void write_board(const char *items)
{
    write_file("b.kicad_pcb", board_text(JOINED(planes_text(), items)));
}

static const char *triangle(const char *name, const double *matrix, size_t n)
{
    const char *text = text_of(" %s=", name);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            text = text_of("%s %.9g", text, matrix[i * n + j]);
    return text;
}

static const char *model_of(const char *name, const CrossSection *section)
{
    const FieldSolution *field = field_solve_once(test_context(), NOWHERE, section);
    size_t n = field->signals;
    return JOINED(text_of(".model %s W MODELTYPE=RLGC N=%zu FREF=1g", name, n),
                  triangle("Lo", field->inductance, n), triangle("Co", field->capacitance, n),
                  triangle("Ro", field->resistance, n), triangle("Rs", field->skin, n),
                  triangle("Gd", field->dielectric, n), "\n");
}

/* Tracks side by side, on F.Cu or In2.Cu. */
static const char *line_model(const char *name, bool is_buried, size_t count, double width, double pitch)
{
    FieldMetal copper = {COPPER_CONDUCTIVITY};
    FieldConductor tracks[3];
    for (size_t k = 0; k < count; k++)
        tracks[k] = (FieldConductor){1e-3 * pitch * (double)k, 0.2e-3, 1e-3 * width, 35e-6, .metal = copper};
    return model_of(name, &(CrossSection){&(FieldLayer){is_buried ? 0.435e-3 : 0.2e-3, {4.0, 0.02}}, 1,
                                          tracks, count, true, is_buried, copper, copper, .tolerance = 2e-3});
}

/* The largest difference at a node, as a share of the driver's swing of 0.5 V or of the node's own peak. */
static double miss(const Waves *a, const Waves *b, const char *name, bool of_own_peak)
{
    double peak = larger(wave_max(b, name, 0.0, 1.0), -wave_min(b, name, 0.0, 1.0));
    return wave_difference(a, name, b, name) / (of_own_peak ? peak : 0.5);
}

/* A neck, a tee with an open branch, a via, and the stub of that via. */
START_TEST(a_branched_net_is_its_lines)
{
    write_board(JOINED(pin_text("U1", NET_A, "F.Cu", 0, 0), pin_text("U2", NET_A, "In2.Cu", 60, 0),
                       track_text(NET_A, "F.Cu", 0.1, 0, 0, 1.5, 0),
                       track_text(NET_A, "F.Cu", 0.35, 1.5, 0, 30, 0),
                       track_text(NET_A, "F.Cu", 0.35, 20, 0, 20, 8), via_text(NET_A, 30, 0),
                       track_text(NET_A, "In2.Cu", 0.15, 30, 0, 60, 0)));
    const char *ends = DRIVE "Rl u2_1 0 50\n.probe v(u1_1) v(u2_1)\n";
    Waves board = simulate(JOINED(BOARD "\n", ends));
    ck_assert_str_eq(messages(), "");
    double ohms = 60.0 / 2.0 * log((0.6 + 2.0 * 0.2 + 0.235) / 0.3), delay = 2.0 * 0.47e-3 / LIGHT_SPEED;
    Waves deck = simulate(
        JOINED(ends, line_model("neck", false, 1, 0.1, 0), line_model("top", false, 1, 0.35, 0),
               line_model("inner", true, 1, 0.15, 0),
               "W1 u1_1 0 a 0 RLGCMODEL=neck N=1 L=1.5m\nW2 a 0 tee 0 RLGCMODEL=top N=1 L=18.5m\n",
               "W3 tee 0 open 0 RLGCMODEL=top N=1 L=8m\nW4 tee 0 b 0 RLGCMODEL=top N=1 L=10m\n",
               "W5 c 0 u2_1 0 RLGCMODEL=inner N=1 L=30m\n",
               text_of("T1 b 0 c 0 Z0=%g TD=%g\nT2 c 0 stub 0 Z0=%g TD=%g\n", ohms, delay, ohms, delay)));
    ck_assert_double_lt(miss(&board, &deck, "v(u1_1)", false), 0.003);
    ck_assert_double_lt(miss(&board, &deck, "v(u2_1)", false), 0.003);
}

/* Forty changes of width, of which the edge can tell none apart. */
START_TEST(small_changes_of_width_are_merged)
{
    const char *items = JOINED(pin_text("U1", NET_A, "F.Cu", 0, 0), pin_text("U2", NET_A, "F.Cu", 40, 0));
    const char *lines = JOINED(line_model("w0", false, 1, 0.35, 0), line_model("w1", false, 1, 0.33, 0),
                               "Ra u1_1 n0 0\nRb n40 u2_1 0\n");
    for (int k = 0; k < 40; k++) {
        items = JOINED(items, track_text(NET_A, "F.Cu", k % 2 ? 0.33 : 0.35, k, 0, k + 1, 0));
        lines = text_of("%sW%d n%d 0 n%d 0 RLGCMODEL=w%d N=1 L=1m\n", lines, k, k, k + 1, k % 2);
    }
    write_board(items);
    const char *ends = DRIVE "Rl u2_1 0 50\n.probe v(u1_1) v(u2_1)\n";
    size_t count = 0;
    const Netlist *netlist = netlist_of(JOINED(BOARD "\n", ends));
    FOR_EACH (Primitive *const, primitive, netlist->primitives)
        count += (*primitive)->kind == PRIMITIVE_LINE || (*primitive)->kind == PRIMITIVE_INDUCTOR;
    ck_assert_uint_eq(count, 1);
    Waves board = simulate(JOINED(BOARD "\n", ends)), deck = simulate(JOINED(ends, lines));
    ck_assert_double_lt(miss(&board, &deck, "v(u1_1)", false), 0.003);
    ck_assert_double_lt(miss(&board, &deck, "v(u2_1)", false), 0.003);
}

static const struct {
    bool is_buried, is_reversed;
    double width, pitch;
    size_t count;
} BUSES[] = {{false, false, 0.3, 0.48, 2}, {true, true, 0.15, 0.27, 2}, {false, true, 0.3, 0.6, 3}};

/* The second net is drawn either way round. Both ends of the neighbour are within 6% of its larger crosstalk.
 */
START_TEST(crosstalk_is_that_of_a_coupled_line)
{
    const char *layer = BUSES[_i].is_buried ? "In2.Cu" : "F.Cu", *items = "", *ends = DRIVE, *near = "",
               *far = "";
    for (int k = 0; k < (int)BUSES[_i].count; k++) {
        double y = k * BUSES[_i].pitch;
        const char *a = pin_text(text_of("U%d", 2 * k + 1), NET_A + k, layer, 0, y),
                   *b = pin_text(text_of("U%d", 2 * k + 2), NET_A + k, layer, 40, y);
        bool swaps = k == 1 && BUSES[_i].is_reversed;
        items = JOINED(items, a, b,
                       track_text(NET_A + k, layer, BUSES[_i].width, swaps ? 40 : 0, y, swaps ? 0 : 40, y));
        ends = text_of("%sRf%d u%d_1 0 50\n%s", ends, k, 2 * k + 2,
                       k ? text_of("Rn%d u%d_1 0 50\n", k, 2 * k + 1) : "");
        near = text_of("%s u%d_1", near, 2 * k + 1);
        far = text_of("%s u%d_1", far, 2 * k + 2);
    }
    write_board(items);
    Waves board = simulate(JOINED(BOARD "\n", ends));
    ck_assert_str_eq(messages(), "");
    Waves deck = simulate(JOINED(
        ends, line_model("bus", BUSES[_i].is_buried, BUSES[_i].count, BUSES[_i].width, BUSES[_i].pitch),
        text_of("W1%s 0%s 0 RLGCMODEL=bus N=%zu L=40m\n", near, far, BUSES[_i].count)));
    double crosstalk =
        larger(wave_max(&deck, "v(u3_1)", 0.0, 1.0), -wave_min(&deck, "v(u4_1)", 0.0, 1.0)) / 0.5;
    ck_assert_double_gt(crosstalk, 0.02);
    ck_assert_double_lt(miss(&board, &deck, "v(u2_1)", false), 0.006);
    ck_assert_double_lt(miss(&board, &deck, "v(u3_1)", false), 0.06 * crosstalk);
    ck_assert_double_lt(miss(&board, &deck, "v(u4_1)", false), 0.06 * crosstalk);
    Waves alone = simulate(JOINED(BOARD "coupling=off\n", ends));
    ck_assert_double_lt(wave_max(&alone, "v(u3_1)", 0.0, 1.0), 1e-9);
}

/* In2.Cu has no plane under it here, and In3.Cu is a signal layer. */
START_TEST(tracks_on_adjacent_layers_couple)
{
    write_file("b.kicad_pcb",
               board_text(JOINED(
                   zone_text(NET_GND, "In1.Cu", -9, -9, 50, 9), zone_text(NET_GND, "B.Cu", -9, -9, 50, 9),
                   pin_text("U1", NET_A, "In2.Cu", 0, 0), pin_text("U2", NET_A, "In2.Cu", 30, 0),
                   pin_text("U3", NET_B, "In3.Cu", 0, 0.18), pin_text("U4", NET_B, "In3.Cu", 30, 0.18),
                   track_text(NET_A, "In2.Cu", 0.2, 0, 0, 30, 0),
                   track_text(NET_B, "In3.Cu", 0.2, 30, 0.18, 0, 0.18))));
    const char *ends = DRIVE "R2 u2_1 0 50\nR3 u3_1 0 50\nR4 u4_1 0 50\n";
    FieldMetal copper = {COPPER_CONDUCTIVITY};
    const FieldConductor tracks[] = {{0.0, 0.435e-3, 0.2e-3, 35e-6, .metal = copper},
                                     {0.18e-3, 0.2e-3, 0.2e-3, 35e-6, .metal = copper}};
    const char *model = model_of("pair", &(CrossSection){&(FieldLayer){0.67e-3, {4.0, 0.02}}, 1, tracks, 2,
                                                         true, true, copper, copper});
    Waves board = simulate(JOINED(BOARD "\n", ends)),
          deck = simulate(JOINED(ends, model, "W1 u1_1 u3_1 0 u2_1 u4_1 0 RLGCMODEL=pair N=2 L=30m\n"));
    ck_assert_double_lt(miss(&board, &deck, "v(u3_1)", true), 0.06);
    ck_assert_double_lt(miss(&board, &deck, "v(u2_1)", false), 0.006);
}

static size_t count_lines(const char *deck)
{
    const Netlist *netlist = netlist_of(deck);
    size_t count = 0;
    FOR_EACH (Primitive *const, primitive, netlist->primitives)
        count += (*primitive)->kind == PRIMITIVE_LINE;
    return count;
}

/* At the first pitch the idle net is coupled enough to be built, and at the second it just is not. */
START_TEST(probing_an_idle_neighbour_changes_nothing)
{
    double y = _i ? 0.75 : 0.45;
    write_board(JOINED(pin_text("U1", NET_A, "F.Cu", 0, 0), pin_text("U2", NET_A, "F.Cu", 20, 0),
                       pin_text("U3", NET_B, "F.Cu", 0, y), pin_text("U4", NET_B, "F.Cu", 10, y),
                       track_text(NET_A, "F.Cu", 0.3, 0, 0, 20, 0),
                       track_text(NET_B, "F.Cu", 0.3, 0, y, 10, y)));
    const char *idle = BOARD "\n" DRIVE "Rl u2_1 0 50\n.probe v(u2_1)\n",
               *probed = JOINED(idle, ".probe v(u4_1)\n");
    ck_assert_uint_eq(count_lines(idle), _i ? 1 : count_lines(probed));
    Waves a = simulate(idle), b = simulate(probed);
    ck_assert_double_lt(miss(&a, &b, "v(u2_1)", false), 0.002);
}

/* U1 -A- R1 -B- U2, with R2 from B to VTT, and net C on its own. */
static void write_terminated_board(const char *series)
{
    write_board(
        JOINED(pin_text("U1", NET_A, "F.Cu", 0, 0), track_text(NET_A, "F.Cu", 0.3, 0, 0, 5, 0),
               part_text("R1", series,
                         JOINED(pad_text("1", NET_A, "F.Cu", 5, 0), pad_text("2", NET_B, "F.Cu", 6, 0))),
               track_text(NET_B, "F.Cu", 0.3, 6, 0, 20, 0),
               part_text("U2", "chip",
                         JOINED(pad_text("1", NET_B, "F.Cu", 20, 0), pad_text("2", NET_GND, "F.Cu", 20, 2))),
               part_text("R2", "75R",
                         JOINED(pad_text("1", NET_B, "F.Cu", 20, 0), pad_text("2", NET_VTT, "F.Cu", 21, 0))),
               pin_text("U3", NET_C, "F.Cu", 0, 9), pin_text("U4", NET_C, "F.Cu", 20, 9),
               track_text(NET_C, "F.Cu", 0.3, 0, 9, 20, 9)));
}

START_TEST(parts_have_their_marked_values)
{
    static const char *const supplies[] = {BOARD "supplies='vtt = half'\n.param half=0.6\n",
                                           BOARD "\nVtt r2_2 0 0.6\n"};
    write_terminated_board("25");
    const char *deck = JOINED(supplies[_i], "V1 u1_1 0 1\nE1 out 0 u2_1 u2_2 1\n.op\n");
    Waves waves = simulate(deck);
    ck_assert_str_eq(messages(), "");
    ck_assert_double_eq_tol(wave_value(&waves, "v(out)", 0), 0.9, 2e-4);
    const Netlist *netlist = netlist_of(deck);
    Node unused = GROUND;
    ck_assert(netlist_find_node(netlist, "u3_1", &unused));
    FOR_EACH (Primitive *const, primitive, netlist->primitives)
        ck_assert_uint_ne((*primitive)->nodes[0], unused);
}

static const char *const WARNINGS[][3] = {
    {"25", "V1 u1_1 0 1\n.op\n", "nothing supplies the rail VTT"},
    {"25", "V1 u1_1 0 1\n.op\n", "U2 (chip) has no model, so U2.1 on net B is open"},
    {"RC0402", "V1 u1_1 0 1\n.op\n", "cannot tell what R1 is from its value 'RC0402'"},
    {"25", "V1 u1_1 0 PWL(0 0 20p 1)\n.tran 1p 100p\n", "faster than half of the board's edge, 50 ps"},
};

START_TEST(what_is_left_out_is_said)
{
    write_terminated_board(WARNINGS[_i][0]);
    simulate(JOINED(BOARD "\n", WARNINGS[_i][1]));
    assert_contains(messages(), WARNINGS[_i][2]);
}

START_TEST(a_part_that_is_said_to_be_open_gets_no_warning)
{
    write_terminated_board("25");
    simulate(BOARD "supplies='VTT=0' open='u2'\nV1 u1_1 0 1\n.op\n");
    ck_assert_ptr_null(strstr(messages(), "U2"));
    refuse(BOARD "open='U22'\nV1 u1_1 0 1\n.op\n");
    assert_contains(messages(), "the board has no part 'U22'");
    refuse(BOARD "open='R1'\nV1 u1_1 0 1\n.op\n");
    assert_contains(messages(), "R1 has a value, so it cannot be open");
}

static const char *component_with(const char *pins)
{
    return text_of(
        "[IBIS Ver] 5.0\n[File Name] c.ibs\n[File Rev] 1\n[Component] chip\n[Manufacturer] m\n[Package]\n"
        "R_pkg 0 NA NA\nL_pkg 0 NA NA\nC_pkg 0 NA NA\n[Pin] signal_name model_name\n%s[Model] in\nModel_type "
        "Terminator\n"
        "C_comp 1p NA NA\n[Voltage Range] 1 NA NA\n[Rgnd] 75 NA NA\n[End]\n",
        pins);
}

START_TEST(a_component_attaches_by_its_name)
{
    write_terminated_board("25");
    write_file("c.ibs", component_with("1 D in\n2 VSS GND\n3 E in\n"));
    Waves waves =
        simulate(".ibis u2 file='c.ibs'\n" BOARD "supplies='VTT=0'\nV1 u1_1 0 1\n.op\n.probe v(u2_1)\n");
    ck_assert_str_eq(messages(), "");
    ck_assert_double_eq_tol(wave_value(&waves, "v(u2_1)", 0), 0.6, 1e-3);
}

START_TEST(a_component_of_another_package_is_refused)
{
    static const char *const cases[][2] = {
        {"A1 D in\n", "pad U2.1 is on net B, but is not a pin"},
        {"1 VSS GND\n2 D in\n", "pad U2.1 is on net B, but is a ground pin"}};
    write_terminated_board("25");
    write_file("c.ibs", component_with(cases[_i][0]));
    const char *errors = refuse(BOARD "\n.ibis u2 file='c.ibs'\nV1 u1_1 0 1\n.op\n");
    assert_contains(errors, "deck.sp:3: error: the pins of component 'chip' do not match the board");
    assert_contains(errors, cases[_i][1]);
}

START_TEST(each_board_in_a_subcircuit_has_its_own_nodes)
{
    write_terminated_board("25");
    Waves waves = simulate(".subckt card u1_1 u2_1\n" BOARD "supplies='VTT=0'\n.ends\n"
                           "X1 in mid card\nX2 mid out card\nV1 in 0 1\nR1 out 0 1g\n.op\n");
    ck_assert_double_eq_tol(wave_value(&waves, "v(out)", 0), 0.75 * 12.0 / 19.0, 1e-3);
}

static const BadCase BAD[] = {
    {BOARD "supplies='VT=1'\n", "the nearest name is 'VTT'"},
    {BOARD "supplies='VTT'\n", "expected supplies='NET=VOLTS"},
    {BOARD "edge=100\n", "edge= is a time from 1p to 1u"},
    {BOARD "stackup='one.txt'\n", "one.txt:1: error: the stack-up has 1 copper layers"},
    {BOARD "\n.board c file='b.kicad_pcb'\n", "boards b and c both have a pad for node 'u1_1'"},
    {".board b file='one.txt'\n", "this is not a KiCad board"},
};

START_TEST(a_bad_statement_is_refused)
{
    write_terminated_board("25");
    write_file("one.txt", "(stackup (layer F.Cu (thickness 0.035)))");
    assert_contains(refuse(JOINED(BAD[_i].deck, "V1 u1_1 0 1\n.op\n")), BAD[_i].message);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_branched_net_is_its_lines);
    tcase_add_test(tests, small_changes_of_width_are_merged);
    add_table_test(tests, crosstalk_is_that_of_a_coupled_line, BUSES);
    tcase_add_test(tests, tracks_on_adjacent_layers_couple);
    tcase_add_loop_test(tests, probing_an_idle_neighbour_changes_nothing, 0, 2);
    tcase_add_loop_test(tests, parts_have_their_marked_values, 0, 2);
    add_table_test(tests, what_is_left_out_is_said, WARNINGS);
    tcase_add_test(tests, a_part_that_is_said_to_be_open_gets_no_warning);
    tcase_add_test(tests, a_component_attaches_by_its_name);
    tcase_add_loop_test(tests, a_component_of_another_package_is_refused, 0, 2);
    tcase_add_test(tests, each_board_in_a_subcircuit_has_its_own_nodes);
    add_table_test(tests, a_bad_statement_is_refused, BAD);
}
