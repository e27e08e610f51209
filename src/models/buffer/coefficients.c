/* In each fixture, at each time, Ku Ipu(v) + Kd Ipd(v) must be the current that the clamps, C_comp and the
 * fixture leave unexplained. Solved as they stand, these equations blow up where a transistor has no current
 * or two fixtures are at one voltage. So each time is a small least-squares problem instead:
 *
 * - What is minimised is the pad's error e in volts, a short horizon ahead, and not the equations' residual,
 *   which a K that makes the pad unstable can shrink. With R and C the fixture's and the die's,
 *       C de/dt + e / R + I(K, v + e) = the unexplained current.
 *   The error is carried from time to time, so that a pad that has been left behind catches up. The problem
 *   is not linear in K, and is solved by the Gauss-Newton method.
 * - Tikhonov regularisation decides what the tables do not. Its weight grows with the error that remains,
 *   which measures how far the tables can be trusted.
 * - K stays within a box, and where it would make a fixture unstable, errors may grow only so far.
 *
 * Where the equations have a sound solution e is zero, and this is that solution. */
#include "models/buffer/coefficients.h"

#include "base/maths.h"
#include "models/buffer/fixture.h"
#include "models/buffer/pad_current.h"

#include <assert.h>

/* A table of the usual 100 rows is solved at 8 times to a row, and one of 1,000 at 2. */
enum { WANTED_TIMES = 1200, LEAST_PIECES = 2, MOST_PIECES = 8 };

/* A time starts from the last one's answer, so one iteration is usual. The last is for an error of this share
 * of the swing, a two-hundredth of what draws a warning. */
enum { MOST_ITERATIONS = 4 };
constexpr double SETTLED_ERROR = 1e-4;

/* After the tables' end an error shrinks by half or more in each horizon, so this many leave none. */
enum { MOST_SETTLING_STEPS = 12 };
constexpr double AT_REST = 1e-3; /* of K */

/* The next four values come from replaying the vendors' files of docs/accuracy.md. Half or twice any of them
 * changes the count of tables within 2% by a few in five thousand. */

/* Of the fastest table's time from 20% to 80%: soon enough to catch up within the edge, yet a row or more. */
constexpr double HORIZON_SHARE = 0.1;

/* Ku + Kd off 1 by 1 costs as much as an error of this share of the swing, and of this share of the error
 * that remains. */
constexpr double LEAST_DOUBT = 0.001;
constexpr double DOUBT_SHARE = 0.5;

/* While a fixture's conductance is negative, an error may grow by e to this power in all. */
constexpr double MOST_GROWTH = 2.0;

/* Weights of squares. With one table the prior is the second equation, and counts as a whole swing does. The
 * pull towards the last K is weaker than the prior, so that K soon obeys that. */
constexpr double RULE_WEIGHT = 1.0;
constexpr double CONTINUITY_SHARE = 0.1;

/* The buffer may cancel this share of R_fixture's conductance at no cost: a lasting error is then ten times
 * what it would be with the buffer off. */
constexpr double CANCELLED_SHARE = 0.9;

/* The pad in one fixture. */
typedef struct {
    DieWaveform die;
    PadCursor cursor;
    double farads, siemens; /* of the die and the fixture together */
    double swing;
    double error; /* the pad less the table, at the last time */
    double
        foreseen;  /* the error about which the equation is linearised: the last, then that a horizon ahead */
    double growth; /* the logarithm of the most that any earlier error has grown */
    PadCurrents at; /* at the table's voltage plus `foreseen` */
    double surplus; /* there: the current of all but the transistors and the error's capacitance */
} Track;

typedef struct {
    const EdgeData *data;
    Track tracks[2];
    size_t track_count;
    double horizon;
    double turn_off_start, turn_off_time; /* the latter is 0 unless the user gives that rule */
    Pair k;
} Solver;

/* One time of the solution. */
typedef struct {
    size_t index; /* in the dies' arrays */
    double time, step, horizon;
} Instant;

static double total_siemens(const Track *track, Pair k)
{
    return track->siemens + track->at.clamp_siemens + pair_dot(track->at.siemens, k);
}

/* Of the error's equation over `duration`. The floor matters only where the I-V tables themselves fall. */
static double admittance(const Track *track, Pair k, double duration)
{
    double passive = track->farads / duration;
    return larger(passive + total_siemens(track, k), (1.0 - CANCELLED_SHARE) * (passive + track->siemens));
}

/* By one step of the backward Euler rule, linearised about `foreseen`. */
static double error_after(const Track *track, Pair k, double duration)
{
    double residual = track->surplus + pair_dot(track->at.amperes, k) +
                      track->farads * (track->foreseen - track->error) / duration;
    return track->foreseen - residual / admittance(track, k, duration);
}

static void linearise(Track *track, Pair k, size_t index)
{
    track->at = pad_currents(&track->cursor, k, track->die.voltage[index] + track->foreseen);
    track->surplus = track->at.clamp_amperes + track->siemens * track->foreseen - track->die.current[index];
}

/* The equation error_after(K, horizon) = 0, in shares of the swing. */
static void add_fixture(PairProblem *problem, const Track *track, Pair k, double horizon)
{
    double scale = 1.0 / (admittance(track, k, horizon) * track->swing);
    Pair row = {scale * track->at.amperes.up, scale * track->at.amperes.down};
    pair_problem_add(problem, 1.0, row, pair_dot(row, k) + error_after(track, k, horizon) / track->swing);
}

/* The conductance may fall below zero only as far as would use up, within a horizon, the growth that is left.
 * To turn both transistors off is always allowed. */
static HalfPlane stability_bound(const Track *track, double horizon)
{
    double least = -track->farads * larger(MOST_GROWTH - track->growth, 0.0) / horizon -
                   CANCELLED_SHARE * track->siemens - track->at.clamp_siemens;
    return (HalfPlane){track->at.siemens, smaller(least, 0.0)};
}

/* The weight of the priors, in swings squared. It falls off as Ku + Kd leaves 1, as in a Cauchy loss, so that
 * a driver that really boosts is not held back by the error that the prior itself causes. */
static double find_doubt(const Solver *solver)
{
    double squares = 0.0, off = solver->k.up + solver->k.down - 1.0;
    for (const Track *track = solver->tracks; track < solver->tracks + solver->track_count; track++)
        squares += track->error * track->error / (track->swing * track->swing);
    return LEAST_DOUBT * LEAST_DOUBT + DOUBT_SHARE * DOUBT_SHARE * squares / (1.0 + off * off);
}

/* Ku + Kd = 1, or if the user asks, a straight turn-off of the transistor that was on. Then each K near its
 * last value, or if that was outside 0 to 1, near the nearer of those. */
static void add_priors(PairProblem *problem, const Solver *solver, double time)
{
    double doubt = find_doubt(solver);
    const IvTable *tables = solver->data->statics.tables;
    bool has_both = tables[RAIL_PULLUP].segments && tables[RAIL_PULLDOWN].segments;
    bool rising = solver->data->edge == EDGE_RISING;
    if (has_both && solver->turn_off_time > 0.0)
        pair_problem_add(problem, RULE_WEIGHT, (Pair){!rising, rising},
                         clamp(1.0 - (time - solver->turn_off_start) / solver->turn_off_time, 0.0, 1.0));
    else if (has_both)
        pair_problem_add(problem, solver->track_count == 2 ? doubt : RULE_WEIGHT, (Pair){1.0, 1.0}, 1.0);
    pair_problem_add(problem, CONTINUITY_SHARE * doubt, (Pair){1.0, 0.0}, clamp(solver->k.up, 0.0, 1.0));
    pair_problem_add(problem, CONTINUITY_SHARE * doubt, (Pair){0.0, 1.0}, clamp(solver->k.down, 0.0, 1.0));
}

/* One Gauss-Newton iteration from `k`. */
static Pair improve(Solver *solver, const Instant *now, Pair k)
{
    enum { BOX_SIDES = 4 };
    HalfPlane bounds[BOX_SIDES + COUNT_OF(solver->tracks)] = {{{1.0, 0.0}, LEAST_COEFFICIENT},
                                                              {{0.0, 1.0}, LEAST_COEFFICIENT},
                                                              {{-1.0, 0.0}, -MOST_COEFFICIENT},
                                                              {{0.0, -1.0}, -MOST_COEFFICIENT}};
    PairProblem problem = {};
    for (size_t w = 0; w < solver->track_count; w++) {
        Track *track = &solver->tracks[w];
        linearise(track, k, now->index);
        add_fixture(&problem, track, k, now->horizon);
        bounds[BOX_SIDES + w] = stability_bound(track, now->horizon);
    }
    add_priors(&problem, solver, now->time);
    return pair_problem_solve(&problem, bounds, BOX_SIDES + solver->track_count);
}

/* Takes the error one step on, by the backward Euler rule on the I-V tables themselves: where those fall, the
 * pad may be held on a branch that no linearisation about the table's voltage would show. */
static void carry_error(Track *track, Pair k, const Instant *now)
{
    double table = track->die.voltage[now->index], stored = track->farads / now->step;
    double ohms = 1.0 / (stored + track->siemens);
    Thevenin load = {table + ohms * (stored * track->error + track->die.current[now->index]), ohms};
    track->foreseen = track->error = pad_solve(&track->cursor, k, load, table + track->error) - table;
    if (track->farads > 0.0)
        track->growth = larger(track->growth - total_siemens(track, k) / stored, 0.0);
}

static void advance(Solver *solver, const Instant *now)
{
    Pair k = solver->k;
    double moved = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS && moved > SETTLED_ERROR; iteration++) {
        k = improve(solver, now, k);
        moved = 0.0;
        for (size_t w = 0; w < solver->track_count; w++) {
            Track *track = &solver->tracks[w];
            double foreseen = error_after(track, k, now->horizon);
            moved = larger(moved, fabs(foreseen - track->foreseen) / track->swing);
            track->foreseen = foreseen;
        }
    }
    solver->k = k;
    for (size_t w = 0; w < solver->track_count; w++)
        carry_error(&solver->tracks[w], k, now);
}

/* Every row's time, and more between them where the tables are coarse. */
static Numbers solving_times(Arena *arena, TableChoice choice)
{
    const Curve *tables[] = {&choice.items[0]->conditioned, &choice.items[choice.count - 1]->conditioned};
    double pieces = 2.0 * WANTED_TIMES / (double)(tables[0]->count + tables[1]->count);
    return common_times(arena, tables, choice.count, (size_t)clamp(pieces, LEAST_PIECES, MOST_PIECES));
}

static Track create_track(Arena *arena, const EdgeData *data, const EdgeTable *table, const Numbers *times)
{
    const Fixture *fixture = &table->waveform->fixture;
    double c_comp = data->statics.capacitance;
    return (Track){.die = fixture_remove(arena, fixture, data->corner, c_comp, &table->conditioned, times),
                   .cursor = pad_cursor(&data->statics),
                   .farads = c_comp + fixture->c_dut + fixture->c_fixture,
                   .siemens = 1.0 / (fixture->r_fixture + fixture->r_dut),
                   .swing = larger(curve_swing(&table->conditioned), table->swing)};
}

static Solver create_solver(Arena *arena, const EdgeData *data, TableChoice choice, const Numbers *times)
{
    Solver solver = {.data = data,
                     .track_count = choice.count,
                     .horizon = INFINITY,
                     .k = {data->edge == EDGE_FALLING, data->edge == EDGE_RISING}};
    for (size_t w = 0; w < choice.count; w++) {
        solver.tracks[w] = create_track(arena, data, choice.items[w], times);
        solver.horizon =
            smaller(solver.horizon, HORIZON_SHARE * curve_edge_time(&choice.items[w]->conditioned));
    }
    double share = data->spec->edges[data->edge].turn_off_time;
    if (choice.count == 1 && share > 0.0) {
        const Curve *table = &choice.items[0]->conditioned;
        solver.turn_off_start = curve_time_of_share(table, 0.02);
        solver.turn_off_time =
            larger(share * (curve_time_of_share(table, 0.98) - solver.turn_off_start), 1e-15);
    }
    return solver;
}

static void record(Arena *arena, Curve coefficients[TRANSISTORS], double time, Pair k)
{
    PUSH(arena, &coefficients[RAIL_PULLUP], (Point){time, k.up});
    PUSH(arena, &coefficients[RAIL_PULLDOWN], (Point){time, k.down});
}

/* Of the transistors that there are. */
static double distance(const BufferStatics *statics, Pair a, Pair b)
{
    return larger(statics->tables[RAIL_PULLUP].segments ? fabs(a.up - b.up) : 0.0,
                  statics->tables[RAIL_PULLDOWN].segments ? fabs(a.down - b.down) : 0.0);
}

void coefficients_solve(Arena *arena, const EdgeData *data, TableChoice choice,
                        Curve coefficients[TRANSISTORS])
{
    assert(choice.count == 1 || choice.count == 2);
    Numbers times = solving_times(arena, choice);
    assert(times.count >= 2);
    Solver solver = create_solver(arena, data, choice, &times);
    coefficients[RAIL_PULLUP] = coefficients[RAIL_PULLDOWN] = (Curve){};

    /* 1. From rest, follow the tables. */
    record(arena, coefficients, 0.0, solver.k);
    Instant now = {};
    while (now.index + 1 < times.count) {
        now.time = times.items[++now.index];
        now.step = now.time - times.items[now.index - 1];
        now.horizon = larger(solver.horizon, now.step);
        advance(&solver, &now);
        record(arena, coefficients, now.time, solver.k);
    }

    /* 2. Hold their last row until the pad has caught up, and end at rest. */
    Pair rest = {final_coefficient(data->edge, RAIL_PULLUP), final_coefficient(data->edge, RAIL_PULLDOWN)};
    now.step = now.horizon;
    for (int k = 0; k < MOST_SETTLING_STEPS && distance(&data->statics, solver.k, rest) > AT_REST; k++) {
        now.time += now.step;
        advance(&solver, &now);
        record(arena, coefficients, now.time, solver.k);
    }
    LAST(coefficients[RAIL_PULLUP]).y = rest.up;
    LAST(coefficients[RAIL_PULLDOWN]).y = rest.down;
}
