/* Planes: their nodal factors, and their strides, against the sum of a mesh's modes. */
#include "base/curve.h"
#include "solver/nodal.h"
#include "solver/sparse.h"
#include "solver/unwarp.h"
#include "support/support.h"

enum { SIDE = 14, LOAD_ROW = 9, LOAD_COLUMN = 4 };
constexpr double HENRIES = 100e-12;
constexpr double FARADS = 2e-12;
constexpr double OHMS = 5e-4;
constexpr double SIEMENS = 1e-3;

/* Off the grid of any step. */
static const Point CORNERS[] = {{0.1234e-9, 0.0}, {0.4177e-9, 0.05}, {1.2e-9, 0.05}, {1.2631e-9, -0.02}};

static const char *mesh(const char *rest)
{
    const char *deck = text_of("i1 0 n%d_%d pwl(0 0", LOAD_ROW, LOAD_COLUMN);
    for (size_t k = 0; k < COUNT_OF(CORNERS); k++)
        deck = text_of("%s %g %g", deck, CORNERS[k].x, CORNERS[k].y);
    deck = text_of("%s)\n.tran 5p 3n\n.probe v(n%d_%d) v(n1_12)\n%s", deck, LOAD_ROW, LOAD_COLUMN, rest);
    for (int i = 0; i < SIDE; i++) {
        const char *row = "";
        for (int j = 0; j < SIDE; j++) {
            const char *at = text_of("%d_%d", i, j);
            row = text_of("%sc%s n%s 0 %g\nr%s n%s 0 %g\n", row, at, at, FARADS, at, at, 1.0 / SIEMENS);
            for (int down = 0; down < 2; down++)
                if ((down ? i : j) + 1 < SIDE)
                    row = text_of("%sl%d_%s n%s n%d_%d %g rser=%g\n", row, down, at, at, i + down, j + !down,
                                  HENRIES, OHMS);
        }
        deck = text_of("%s%s", deck, row);
    }
    return deck;
}

/* The response to a ramp of 1 A/s, of a mode whose impedance is (R + sL) / ((G + sC) (R + sL) + stiffness).
 */
static double ramp_response(double stiffness, double time)
{
    double a = HENRIES * FARADS, b = OHMS * FARADS + SIEMENS * HENRIES, c = OHMS * SIEMENS + stiffness;
    double complex root = csqrt(b * b - 4.0 * a * c), sum = 0.0;
    for (int sign = -1; sign <= 1; sign += 2) {
        double complex pole = (-b + sign * root) / (2.0 * a), z = pole * time;
        sum += (OHMS + pole * HENRIES) / (sign * root) * (cexp(z) - 1.0 - z) / (pole * pole);
    }
    return creal(sum);
}

static double shape(int mode, int place)
{
    return sqrt((mode ? 2.0 : 1.0) / SIDE) * cos(M_PI * mode * (place + 0.5) / SIDE);
}

static double mesh_voltage(int row, int column, double time)
{
    double volts = 0.0, slope = 0.0;
    for (const Point *corner = CORNERS; corner < CORNERS + COUNT_OF(CORNERS) && corner->x < time; corner++) {
        double next = corner + 1 < CORNERS + COUNT_OF(CORNERS)
                          ? (corner[1].y - corner->y) / (corner[1].x - corner->x)
                          : 0.0;
        for (int m = 0; m < SIDE; m++)
            for (int n = 0; n < SIDE; n++)
                volts += (next - slope) * shape(m, LOAD_ROW) * shape(n, LOAD_COLUMN) * shape(m, row) *
                         shape(n, column) *
                         ramp_response(4.0 - 2.0 * cos(M_PI * m / SIDE) - 2.0 * cos(M_PI * n / SIDE),
                                       time - corner->x);
        slope = next;
    }
    return volts;
}

/* Between the rows too, as a share of the swing. */
static double mesh_error(const Waves *waves, int row, int column)
{
    const char *name = text_of("v(n%d_%d)", row, column);
    double error = 0.0;
    for (int k = 0; k < (int)(300 * LOAD_SHARE); k++) {
        double time = (k + 0.37) * 1e-11 / LOAD_SHARE;
        error = larger(error, fabs(wave_at(waves, name, time) - mesh_voltage(row, column, time)));
    }
    return error / (wave_max(waves, name, 0.0, 1.0) - wave_min(waves, name, 0.0, 1.0));
}

/* A diode, though it does nothing, leaves the mesh to plain steps. */
START_TEST(a_mesh_rings_as_its_modes_do)
{
    test_context()->threads = 2;
    Waves waves = simulate(mesh(_i ? "d1 0 off plain\nr1 off 0 1\nr2 off n0_0 1e12\n.model plain d\n" : ""));
    ck_assert_double_lt(mesh_error(&waves, LOAD_ROW, LOAD_COLUMN), 1e-3);
    ck_assert_double_lt(mesh_error(&waves, 1, 12), 1e-3);
    if (_i == 0)
        ck_assert_uint_lt(waves.statistics.steps, 2500);
}

START_TEST(strides_are_the_same_on_any_threads)
{
    write_file("deck.sp", text_of("title\n%s.end\n", mesh("")));
    ck_assert_int_eq(
        run_shell("$ibisim run deck.sp -j 1 -o 1.raw && $ibisim run deck.sp -j 2 -o 2.raw && cmp 1.raw 2.raw")
            .status,
        0);
}

/* All of the load's current passes through the inductor, whose voltage therefore jumps at each corner. */
START_TEST(a_bare_inductor_at_the_load_costs_no_short_steps)
{
    Waves waves = simulate(mesh("i2 0 die pwl(0 0 2n 0 2.5n 0.1)\nlbond die n3_3 1n\n.probe v(die,n3_3)\n"));
    ck_assert_double_eq_tol(wave_at(&waves, "v(die,n3_3)", 1.999e-9), 0.0, 2e-4);
    ck_assert_double_eq_tol(wave_min(&waves, "v(die,n3_3)", 2.001e-9, 2.499e-9), 0.2, 2e-4);
    ck_assert_double_eq_tol(wave_max(&waves, "v(die,n3_3)", 0.0, 3e-9), 0.2, 2e-4);
    ck_assert_double_eq_tol(wave_at(&waves, "v(die,n3_3)", 2.501e-9), 0.0, 2e-4);
    ck_assert_uint_lt(waves.statistics.steps, 2500);
}

START_TEST(a_mesh_with_gain_is_reported_as_unstable)
{
    assert_contains(refuse(mesh("g1 n5_5 0 n5_5 0 -0.5\n")), "grows without bound");
}

/* A current flows through it at rest, and it has parts of every kind that J is found from. With a `scatter`,
 * no two inductors have quite the same ratio, and so each keeps its own current. */
static Waves fed_mesh(double scatter)
{
    const char *deck =
        "vdd vdd 0 pwl(0 1 1n 1 1.2n 1.1)\nvss vss 0 0.1\nlfeed vdd n0_0 1n rser=20m\nlback n13_13 back 1n "
        "rser=20m\n"
        "rback back vss 2\nr1 n3_3 n9_9 5\nc1 n4_4 n8_2 3p\nc2 n5_5 vdd 4p\nl1 n6_6 decap 0.3n rser=0.1\nc3 "
        "decap 0 20u\n"
        "i1 n7_3 0 pulse(0.2 0.5 0.1n 0.2n 0.2n 0.3n 9n)\n.tran 5p 2n\n.probe v(n7_3) i(l0_2_2) i(l1)\n";
    for (int k = 0; k < SIDE * SIDE; k++) {
        int i = k / SIDE, j = k % SIDE;
        deck = text_of("%sc%d_%d n%d_%d 0 2p\n", deck, i, j, i, j);
        for (int down = 0; down < 2; down++)
            if ((down ? i : j) + 1 < SIDE)
                deck =
                    text_of("%sl%d_%d_%d n%d_%d n%d_%d %dp rser=%.17g\n", deck, down, i, j, i, j, i + down,
                            j + !down, 50 + 10 * j, 2e-5 * (50 + 10 * j) * (1.0 + scatter * (2 * k + down)));
    }
    return simulate(deck);
}

START_TEST(summed_currents_give_what_separate_ones_do)
{
    Waves summed = fed_mesh(0.0), separate = fed_mesh(1e-11);
    ck_assert_uint_eq(summed.statistics.steps, separate.statistics.steps);
    ck_assert_double_gt(wave_at(&summed, "i(l0_2_2)", 0.0), 0.01);
    FOR_EACH (const char *const, name, summed.names)
        ck_assert_double_lt(wave_difference(&summed, *name, &separate, *name), 1e-7);
}

/* Over a second this lossless mesh is one node, between two megohms. */
START_TEST(rounding_does_not_drain_a_plane)
{
    const char *deck =
        "v1 in 0 pwl(0 12 0.2 12 0.3 11)\nr1 in n0 1meg\nr2 n50 0 1meg\n.tran 1m 1\n.probe v(n99)\n";
    for (int k = 0; k < SIDE * SIDE; k++) {
        deck = text_of("%sc%d n%d 0 10p\n", deck, k, k);
        if ((k + 1) % SIDE != 0)
            deck = text_of("%slx%d n%d n%d 1n\n", deck, k, k, k + 1);
        if (k + SIDE < SIDE * SIDE)
            deck = text_of("%sly%d n%d n%d 1n\n", deck, k, k, k + SIDE);
    }
    Waves waves = simulate(deck);
    ck_assert_double_eq_tol(wave_at(&waves, "v(n99)", 0.19), 6.0, 5e-4);
    ck_assert_double_eq_tol(wave_at(&waves, "v(n99)", 1.0), 5.5, 5e-4);
}

/* Large enough to be cut in halves: a grid whose far neighbours are dropped from the factors. */
enum { WIDE = 228, CELLS = WIDE * WIDE };

typedef struct {
    const Substitution *factors;
    double *x;
} Solving;

static void solve_with_crew(void *solving, Crew *crew)
{
    substitution_solve(((Solving *)solving)->factors, crew, ((Solving *)solving)->x, ((Solving *)solving)->x);
}

START_TEST(halves_solve_a_large_grid_alike_on_two_threads)
{
    Arena *arena = test_arena();
    ARRAY(Entry) entries = {};
    Variable *places = NEW_ARRAY(arena, Variable, CELLS);
    for (Variable k = 0; k < CELLS; k++) {
        places[k] = k;
        PUSH(arena, &entries, (Entry){k, k, 40.0});
        for (Variable next = k + 1; next <= k + WIDE && next < CELLS; next += WIDE - 1) {
            PUSH(arena, &entries, (Entry){k, next, -1.0});
            PUSH(arena, &entries, (Entry){next, k, -1.0});
        }
    }
    uint32_t *slots = NEW_ARRAY(arena, uint32_t, entries.count);
    SparsePattern *pattern = sparse_pattern(arena, CELLS, entries.items, entries.count, slots);
    double *values = NEW_ARRAY(arena, double, sparse_value_count(pattern)), *x = arena_vector(arena, CELLS);
    for (size_t k = 0; k < entries.count; k++) {
        values[slots[k]] += entries.items[k].value;
        x[entries.items[k].row] += entries.items[k].value * sin(entries.items[k].column);
    }
    SparseFactors *factors = sparse_factors(arena, pattern);
    size_t singular = 0;
    ck_assert(sparse_factor(factors, values, &singular));
    Solving solving = {sparse_compile(factors, arena, kernels_best(), places),
                       arena_copy(arena, x, CELLS, sizeof *x)};
    substitution_solve(solving.factors, nullptr, x, x);
    crew_run(2, solve_with_crew, &solving);
    for (size_t k = 0; k < CELLS; k++)
        if (!(fabs(x[k] - sin((double)k)) < 1e-12) || solving.x[k] != x[k])
            ck_abort_msg("unknown %zu is %g and %g", k, x[k], solving.x[k]);
}

/* Of a weighted sum of steps, at s h / 2. */
static double complex response(const double *weights, size_t count, double complex s)
{
    double complex sum = 0.0;
    while (count-- > 0)
        sum = sum * (1.0 + s) / (1.0 - s) + weights[count];
    return sum;
}

START_TEST(unwarping_keeps_the_phase_of_its_band)
{
    constexpr double TOLERANCE = 4e-4;
    Unwarp unwarp;
    double span = LONGEST_UNWARP / pow(3.0, _i), weights[MOST_UNWARP_TERMS];
    unwarp_design(&unwarp, span, TOLERANCE, false);
    for (int part = 1; part <= 4; part++) {
        double u = span * part / 4.0;
        unwarp_weights(&unwarp, u, weights);
        for (int step = 0; step < 400; step++) {
            double complex s = I * 0.01 * step, gain = response(weights, unwarp.terms, s) / (1.0 - s);
            bool is_seen = cabs(response(unwarp.dropped, unwarp.terms, s)) > 0.25;
            if ((cabs(gain) > 1.1 && !is_seen) || (step >= 200 && !is_seen) ||
                (step <= 45 && cabs(gain - cexp(s * u)) > 0.25 * TOLERANCE))
                ck_abort_msg("at u = %g and w h / 2 = %g the gain is %g, and off by %g", u, cimag(s),
                             cabs(gain), cabs(gain - cexp(s * u)));
        }
    }
}

/* A ring of nodes and inductors, with a voltage source, a mutual inductance and a large floating capacitor;
 * and if `gain` is not zero, a controlled source. */
static const Factors *factor_ring(double gain)
{
    enum { NODES = 12, SOURCE = 2 * NODES, CAPACITOR, SIZE };
    Stamps matrix = {test_arena()};
    for (Variable k = 0; k < NODES; k++) {
        Variable next = (k + 1) % NODES, branch = NODES + k;
        const Entry entries[] = {{k, k, 0.1},        {k, branch, 1},     {branch, k, 1},
                                 {next, branch, -1}, {branch, next, -1}, {branch, branch, -3.0 - k}};
        for (size_t e = 0; e < COUNT_OF(entries); e++)
            PUSH(matrix.arena, &matrix.entries, entries[e]);
    }
    const Entry others[] = {{2, SOURCE, 1},
                            {SOURCE, 2, 1},
                            {NODES, NODES + 5, -1},
                            {NODES + 5, NODES, -1},
                            {3, CAPACITOR, 1},
                            {8, CAPACITOR, -1},
                            {CAPACITOR, 3, 40},
                            {CAPACITOR, 8, -40},
                            {CAPACITOR, CAPACITOR, -1},
                            {4, 9, gain}};
    for (size_t e = 0; e < COUNT_OF(others); e++)
        PUSH(matrix.arena, &matrix.entries, others[e]);
    uint32_t *slots = NEW_ARRAY(test_arena(), uint32_t, matrix.entries.count);
    SparsePattern *pattern =
        sparse_pattern(test_arena(), SIZE, matrix.entries.items, matrix.entries.count, slots);
    double *values = NEW_ARRAY(test_arena(), double, matrix.entries.count), x[SIZE] = {}, work[SIZE];
    for (size_t k = 0; k < matrix.entries.count; k++) {
        const Entry *entry = &matrix.entries.items[k];
        values[slots[k]] += entry->value;
        x[entry->row] += entry->value * sin(entry->column);
    }
    const Factors *factors = nodal_factor(nodal_create(test_arena(), pattern, values), values);
    if (factors)
        factors_solve(factors, x, work);
    for (int k = 0; factors && k < SIZE; k++)
        ck_assert_double_eq_tol(x[k], sin(k), 1e-11);
    return factors;
}

START_TEST(nodal_factors_take_passive_parts_and_refuse_gain)
{
    ck_assert_ptr_nonnull(factor_ring(0.0));
    ck_assert_ptr_null(factor_ring(1e-6));
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_mesh_rings_as_its_modes_do, 0, LOAD_SHARE < 1.0 ? 1 : 2);
    tcase_add_test(tests, summed_currents_give_what_separate_ones_do);
    tcase_add_test(tests, rounding_does_not_drain_a_plane);
    tcase_add_test(tests, halves_solve_a_large_grid_alike_on_two_threads);
    tcase_add_test(tests, strides_are_the_same_on_any_threads);
    tcase_add_test(tests, a_bare_inductor_at_the_load_costs_no_short_steps);
    tcase_add_test(tests, a_mesh_with_gain_is_reported_as_unstable);
    tcase_add_loop_test(tests, unwarping_keeps_the_phase_of_its_band, 0, 5);
    tcase_add_test(tests, nodal_factors_take_passive_parts_and_refuse_gain);
}
