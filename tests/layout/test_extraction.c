/* From copper to constants, against closed forms and the field solver on the exact cross-section. */
#include "base/source.h"
#include "field/field.h"
#include "layout/coupling.h"
#include "layout/pieces.h"
#include "support/board_text.h"

static const SourceFile *source_of(const char *text)
{
    return text ? source_from_text(test_context(), "b.kicad_pcb", text, strlen(text)) : nullptr;
}

static Layout *layout_with(const char *items, const char *stackup)
{
    Layout *layout = layout_open(test_context(), source_of(board_text(items)), source_of(stackup));
    ck_assert_msg(layout, "%s", messages());
    return layout;
}

static const NetModel *net_a(const char *items)
{
    const NetModel *model = layout_net(layout_with(items, nullptr), NET_A);
    net_model_warn(&test_context()->diagnostics, model);
    return model;
}

static const char *straight(const char *layer, double width, double length)
{
    return JOINED(pin_text("U1", NET_A, layer, 0, 0), pin_text("U2", NET_A, layer, length, 0),
                  track_text(NET_A, layer, width, 0, 0, length, 0));
}

static double mean_of(double a, double b)
{
    for (int k = 0; k < 20; k++) {
        double next = 0.5 * (a + b);
        b = sqrt(a * b);
        a = next;
    }
    return a;
}

/* Cohn's, in a dielectric of 4: K(k') / K(k) by arithmetic-geometric means. */
static double stripline_ohms(double modulus)
{
    return 0.125 * VACUUM_PERMEABILITY * LIGHT_SPEED * mean_of(1.0, sqrt(1.0 - modulus * modulus)) /
           mean_of(1.0, modulus);
}

START_TEST(a_stripline_and_its_neighbour_are_cohns)
{
    static const double gaps[] = {0.123, 0.28};
    double gap = gaps[_i], own = tanh(M_PI * 0.2 / 0.8), both = tanh(M_PI * (0.2 + gap) / 0.8);
    Layout *layout = layout_with(JOINED(planes_text(), straight("In2.Cu", 0.2, 10),
                                        track_text(NET_B, "In2.Cu", 0.2, 0, 0.2 + gap, 10, 0.2 + gap)),
                                 stackup_text(0.0002, 0.0));
    NetFigures figures = net_model_figures(layout_net(layout, NET_A));
    ck_assert_double_eq_tol(figures.impedance / stripline_ohms(own), 1.0, 0.004);
    ck_assert_double_eq_tol(figures.delay * LIGHT_SPEED / 0.02, 1.0, 0.001);
    double even = stripline_ohms(own * both), odd = stripline_ohms(own / both);
    const Neighbour *neighbour = layout_coupling(layout, NET_A)->neighbours.items;
    ck_assert_uint_eq(neighbour->net, NET_B);
    ck_assert_double_eq_tol(neighbour->length, 0.01, 1e-9);
    ck_assert_double_eq_tol(neighbour->exposure / figures.delay / (0.5 * (even - odd) / (even + odd)), 1.0,
                            0.02);
}

START_TEST(pours_beside_a_track_are_within_one_percent)
{
    const char *pours = JOINED(zone_text(NET_GND, "B.Cu", -5, 0.15 + 0.12, 20, 9),
                               zone_text(NET_GND, "B.Cu", -5, -9, 20, -0.15 - 0.2));
    double impedance =
        net_model_figures(net_a(JOINED(planes_text(), pours, straight("B.Cu", 0.3, 10)))).impedance;
    const FieldConductor conductors[] = {{0.0, 0.2e-3, 0.3e-3, 35e-6},
                                         {2.27e-3, 0.2e-3, 4e-3, 35e-6, .is_reference = true},
                                         {-2.35e-3, 0.2e-3, 4e-3, 35e-6, .is_reference = true}};
    const FieldSolution *exact = field_solve_once(
        test_context(), NOWHERE,
        &(CrossSection){&(FieldLayer){0.2e-3, {4.0}}, 1, conductors, 3, .has_bottom_plane = true});
    ck_assert_double_eq_tol(impedance / sqrt(*exact->inductance / *exact->capacitance), 1.0, 0.01);
}

START_TEST(a_guard_track_or_a_plane_stops_coupling)
{
    const char *items = JOINED(
        planes_text(), straight("F.Cu", 0.2, 10), track_text(NET_GND, "F.Cu", 0.2, 0, 0.4, 10, 0.4),
        track_text(NET_B, "F.Cu", 0.2, 0, 0.8, 10, 0.8), track_text(NET_C, "In2.Cu", 0.2, 0, 0, 10, 0));
    ck_assert_uint_eq(layout_coupling(layout_with(items, nullptr), NET_A)->neighbours.count, 0);
}

/* A second track, to U2 at (5, 5), and how many chains the net then has; 0 if it is broken. */
static const struct {
    double x, y;
    size_t chains;
} BRANCHES[] = {{5, 0, 3}, {5, 0.25, 3}, {5, -2, 4}, {10.1, 0.25, 1}, {5, 0.35, 0}};

START_TEST(copper_that_touches_is_joined)
{
    const NetModel *model =
        net_a(JOINED(planes_text(), pin_text("U1", NET_A, "F.Cu", 0, 0), pin_text("U2", NET_A, "F.Cu", 5, 5),
                     track_text(NET_A, "F.Cu", 0.3, 0, 0, 10, 0),
                     track_text(NET_A, "F.Cu", 0.3, BRANCHES[_i].x, BRANCHES[_i].y, 5, 5)));
    if (BRANCHES[_i].chains == 0) {
        assert_contains(messages(),
                        "not fully routed: no copper joins U2.1, at (5.00, 5.00) mm on F.Cu, to U1.1");
        return;
    }
    ck_assert_str_eq(messages(), "");
    ck_assert_uint_eq(model->chains.count, BRANCHES[_i].chains);
}

START_TEST(a_meander_of_tiny_segments_is_one_piece)
{
    const char *items =
        JOINED(planes_text(), pin_text("U1", NET_A, "F.Cu", 0, 0), pin_text("U2", NET_A, "F.Cu", 4, 0));
    for (int k = 0; k < 200; k++)
        items = JOINED(items, track_text(NET_A, "F.Cu", 0.3, 0.02 * k, 0.02 * (k % 2), 0.02 * (k + 1),
                                         0.02 * (1 - k % 2)));
    const NetModel *model = net_a(items);
    ck_assert_uint_eq(model->chains.count, 1);
    Pieces pieces = pieces_of(test_arena(), model, model->chains.items, 1e-12);
    ck_assert_uint_eq(pieces.count, 1);
    ck_assert_double_eq_tol(pieces.items->length, 4e-3 * M_SQRT2, 1e-9);
}

START_TEST(a_missing_plane_is_named_with_its_place)
{
    net_a(JOINED(zone_text(NET_GND, "In1.Cu", -5, -5, 6, 5), straight("F.Cu", 0.3, 10)));
    assert_contains(messages(),
                    ":5: warning: net /bus/A has no return plane for 4 mm, from (6.05, 0.00) mm on F.Cu");
}

/* A slot, and a split between two nets. Another plane lies further down. */
START_TEST(a_gap_in_the_plane_is_named_with_its_place)
{
    net_a(JOINED(zone_text(NET_GND, "In1.Cu", -5, -5, 4, 5),
                 zone_text(_i ? NET_VTT : NET_GND, "In1.Cu", _i ? 4.01 : 4.2, -5, 20, 5),
                 zone_text(NET_GND, "In3.Cu", -5, -5, 20, 5), straight("F.Cu", 0.3, 10)));
    assert_contains(messages(),
                    "crosses a gap or an edge of its return plane In1.Cu, at (4.05, 0.00) mm on F.Cu");
}

START_TEST(the_clearance_of_a_via_is_no_gap)
{
    net_a(JOINED(zone_text(NET_GND, "In1.Cu", -5, -5, 9.5, 5), straight("F.Cu", 0.3, 10),
                 via_text(NET_A, 10, 0)));
    ck_assert_str_eq(messages(), "");
}

START_TEST(info_lists_the_nets)
{
    write_file("b.kicad_pcb", board_text(JOINED(planes_text(), straight("In2.Cu", 0.2, 15))));
    Outcome outcome = run_shell("$ibisim info b.kicad_pcb --json");
    const char *net = strstr(outcome.out, "/bus/A");
    ck_assert_ptr_nonnull(net);
    ck_assert_double_eq_tol(number_after(net, "\"length\":"), 0.015, 1e-12);
    ck_assert_double_eq_tol(number_after(net, "\"delay\":"), 0.03 / LIGHT_SPEED, 1e-13);
    assert_contains(outcome.out, "u2_1");
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_stripline_and_its_neighbour_are_cohns, 0, 2);
    tcase_add_test(tests, pours_beside_a_track_are_within_one_percent);
    tcase_add_test(tests, a_guard_track_or_a_plane_stops_coupling);
    tcase_add_loop_test(tests, copper_that_touches_is_joined, 0, (int)COUNT_OF(BRANCHES));
    tcase_add_test(tests, a_meander_of_tiny_segments_is_one_piece);
    tcase_add_test(tests, a_missing_plane_is_named_with_its_place);
    tcase_add_loop_test(tests, a_gap_in_the_plane_is_named_with_its_place, 0, 2);
    tcase_add_test(tests, the_clearance_of_a_via_is_no_gap);
    tcase_add_test(tests, info_lists_the_nets);
}
