/* The time loop. Time is counted in ticks, and a step of 2^rung ticks starts only at a multiple of its
 * length. So steps land on the print times, and few lengths occur, each factored once. There are no
 * breakpoints: a corner in a source or an arriving wave shortens the step until it is passed accurately. */
#include "solver/stepper.h"

#include "solver/operating_point.h"
#include "solver/stepper_state.h"

#include <assert.h>

/* Doubling the step makes the error four times as large, and a tenth is kept in hand against rejections. */
constexpr double ROOM_TO_DOUBLE = 0.22;

/* Light goes 0.3 um in this time. */
constexpr double SHORTEST_STEP = 1e-15;

/* Ticks in a run, as a power of two. A double then holds each time with twelve bits to spare for
 * interpolation. */
enum { TICK_BITS = 40 };

enum {
    REVIEW_INTERVAL = 32,      /* steps between updates of the swings, and looks for ringing */
    MOST_FORCED_STEPS = 20000, /* in a row: 20 ps, after which the run would never end */
};

/* A batch of a large circuit ends after about 2 ms, so that a run and its scout can overlap. */
constexpr double BATCH_WORK = 2e5;
constexpr double LEAST_BATCH_STEPS = 8.0;

/* A jump is passed in steps of the lowest rungs. An impulse in it is over within ten of them, and what
 * lasts longer there than LONGEST_JUMP is a signal. */
enum { JUMP_RUNG = 3, LONGEST_IMPULSE = 64 };

static void build_ladder(Stepper *stepper, bool is_scout)
{
    const RunSpan *span = stepper->span;
    double shortest = larger(SHORTEST_STEP, ldexp(span->stop, -TICK_BITS));
    double longest = span->longest_step > 0.0 ? smaller(span->longest_step, span->stop) : span->stop;
    size_t print_rung = 8;
    while (ldexp(span->step, -(int)print_rung) > shortest)
        print_rung++;
    stepper->tick = ldexp(span->step, -(int)print_rung);
    for (size_t rung = 0; rung < RUNGS; rung++) {
        stepper->lengths[rung] = ldexp(stepper->tick, (int)rung);
        stepper->rates[rung] = 1.0 / stepper->lengths[rung];
        if (stepper->lengths[rung] <= smaller(longest * (1.0 + 1e-9), span->stop / 32.0))
            stepper->top_rung = rung;
    }
    stepper->top_rung += is_scout;
    assert(stepper->top_rung < RUNGS);
    stepper->rung = print_rung - 2 < stepper->top_rung ? print_rung - 2 : stepper->top_rung;
    stepper->step.resolution = larger(EVENT_RESOLUTION, 16.0 * stepper->tick);
}

static void sort_devices(Stepper *stepper)
{
    const Circuit *circuit = stepper->circuit;
    Call **lists[] = {&stepper->look_ahead, &stepper->load, &stepper->review, &stepper->accept};
    for (size_t k = 0; k < COUNT_OF(lists); k++) {
        Call *next = *lists[k] = NEW_ARRAY(circuit->arena, Call, circuit->devices.count + 1);
        FOR_EACH (const Device, device, circuit->devices) {
            const DeviceHooks *hooks = device->hooks;
            Call calls[] = {{.judge = hooks->look_ahead},
                            {.act = hooks->load},
                            {.judge = hooks->review},
                            {.act = hooks->accept}};
            if (calls[k].judge || calls[k].act)
                *next++ = (Call){device->self, calls[k].judge, calls[k].act};
        }
    }
}

static bool has_transistor(const Circuit *circuit)
{
    FOR_EACH (const Device, device, circuit->devices)
        if (device->hooks->limit && device->terminal_count > 2)
            return true;
    return false;
}

static void sort_probes(Stepper *stepper)
{
    const Circuit *circuit = stepper->circuit;
    stepper->probed = NEW_ARRAY(circuit->arena, Variable, circuit->probes.count);
    for (size_t k = 0; k < circuit->probes.count; k++) {
        const Probe *probe = &circuit->probes.items[k];
        if (!probe->compute && probe->offset == 0.0 && probe->terms.count == 1 &&
            probe->terms.items->value == 1.0)
            stepper->probed[k] = probe->terms.items->column;
        else
            PUSH(circuit->arena, &stepper->other_probes, k);
    }
}

static inline bool is_in_jump(const Stepper *stepper, size_t longest)
{
    return stepper->short_steps > 0 && stepper->short_steps <= longest;
}

static inline void record(const Stepper *stepper, double time, size_t rung, const double *x, Batch *batch)
{
    size_t probes = stepper->circuit->probes.count;
    batch->jumps[batch->count] = is_in_jump(stepper, LONGEST_JUMP);
    batch->rungs[batch->count] = (uint8_t)rung;
    double *row = batch->rows + batch->count++ * (probes + 1);
    row[0] = time;
    for (size_t k = 0; k < probes; k++)
        row[k + 1] = x[stepper->probed[k]];
    FOR_EACH (const size_t, k, stepper->other_probes)
        row[*k + 1] = probe_value(&stepper->circuit->probes.items[*k], x);
}

static inline void set_step(Stepper *stepper)
{
    Step *step = &stepper->step;
    step->rung = stepper->rung;
    step->damped = stepper->damped_steps > 0;
    step->variant = 2 * step->rung + step->damped;
    step->length = stepper->solutions.length[0] = stepper->lengths[step->rung];
    step->rate = stepper->rates[step->rung];
    step->alpha = (step->damped ? 1.0 : 2.0) * step->rate;
    step->start = (double)(int64_t)stepper->ticks * stepper->tick;
    step->time = (double)(int64_t)(stepper->ticks + (UINT64_C(1) << step->rung)) * stepper->tick;
    step->x = stepper->solutions.x[0];
    step->previous = stepper->solutions.x[1];
}

/* Answers an error above 1: with a shorter step, or at the shortest with a damped one, which passes a jump
 * without ringing. Returns false if neither is left to try. */
static bool retreat(Stepper *stepper, double error)
{
    if (stepper->rung == 0) {
        bool was_damped = stepper->damped_steps > 0;
        stepper->damped_steps = was_damped ? stepper->damped_steps : DAMPED_AFTER_JUMP;
        return !was_damped;
    }
    stepper->rung = rung_after_error(stepper->rung, error);
    return true;
}

[[gnu::cold]] static bool give_up(const Stepper *stepper, const char *cause, Variable variable)
{
    return report_stuck(stepper->circuit, stepper->span->where, cause, stepper->step.time, variable);
}

static inline double look_ahead(const Stepper *stepper)
{
    double error = 0.0;
    for (const Call *call = stepper->look_ahead; call->judge; call++)
        error = larger(error, call->judge(call->self, &stepper->step));
    return error;
}

/* Newton starts on the line from this through the last solution. Transistors bend, and are costly to work
 * out, so for them that line is the one that ends on the parabola through the last three solutions. */
static inline const double *guess_origin(const Stepper *stepper)
{
    const Solutions *solutions = &stepper->solutions;
    if (!stepper->bent_origin || stepper->short_steps > 0)
        return solutions->x[2];
    const double *length = solutions->length, *last = solutions->x[1], *middle = solutions->x[2],
                 *first = solutions->x[3];
    double weight = (length[0] + length[1]) / (length[1] + length[2]), ratio = length[1] / length[2];
    for (size_t k = 0; k < stepper->circuit->variables.count; k++)
        stepper->bent_origin[k] = middle[k] - weight * (last[k] - middle[k] - ratio * (middle[k] - first[k]));
    return stepper->bent_origin;
}

/* Returns the step's error, or NaN with the variable at fault. */
static inline double solve(Stepper *stepper, Variable *trouble)
{
    const Step *step = &stepper->step;
    integrator_load(&stepper->integrator, step);
    for (const Call *call = stepper->load; call->act; call++)
        call->act(call->self, step);
    const Solutions *solutions = &stepper->solutions;
    double ratio = step->damped ? 0.0 : step->length / solutions->length[1]; /* a jump does not go on */
    if (!stepper->equations.solve(stepper->equations.self, step, guess_origin(stepper), ratio, trouble))
        return NAN;
    if (stepper->accuracy.currents.count > 0)
        accuracy_allow_for_rounding(&stepper->accuracy, smaller(step->length, solutions->length[1]));
    double error = accuracy_error(&stepper->accuracy, solutions);
    if (isnan(error))
        *trouble = accuracy_worst(&stepper->accuracy, solutions);
    for (const Call *call = stepper->review; call->judge; call++)
        error = larger(call->judge(call->self, step), error);
    return error;
}

/* Tries ever shorter steps until one holds. Returns its error, or NaN after reporting a failure. */
static inline double find_step(Stepper *stepper)
{
    for (;;) {
        set_step(stepper);
        double foreseen = look_ahead(stepper);
        if (foreseen > 1.0 && retreat(stepper, foreseen))
            continue;
        Variable trouble = 0;
        if (!stepper_prepare(stepper, &stepper->step, &trouble)) {
            report_singular(stepper->circuit, trouble);
            return NAN;
        }
        double error = solve(stepper, &trouble);
        if (error <= 1.0)
            return larger(error, foreseen);
        if (retreat(stepper, error)) {
            stepper->statistics->rejections++;
            continue;
        }
        if (isnan(error))
            give_up(stepper, "no convergence", trouble);
        return error;
    }
}

static void note_forced_step(Stepper *stepper, double error)
{
    const Circuit *circuit = stepper->circuit;
    const Step *step = &stepper->step;
    ForcedSteps *forced = &stepper->forced;
    stepper->forced_error =
        larger(stepper->forced_steps++ > 0 ? stepper->forced_error : 0.0, error * step->tolerance);
    if (stepper->forced_steps > forced->longest_run) {
        forced->longest_run = stepper->forced_steps;
        forced->run_time = step->time;
        forced->run_error = smaller(stepper->forced_error, 1.0);
        forced->run_variable = accuracy_worst(&stepper->accuracy, &stepper->solutions);
    }
    for (size_t k = 0; k < circuit->probes.count && step->start > 0.0; k++) {
        const Probe *probe = &circuit->probes.items[k];
        double change = fabs(probe_value(probe, step->x) - probe_value(probe, step->previous));
        double jump =
            change / extent_scale(stepper->accuracy.tolerance.probes[k], larger(change, probe->floor));
        if (jump > forced->jump && probe_has_unknown(circuit, probe)) {
            forced->jump = jump;
            forced->jump_time = step->time;
            forced->jump_probe = k;
        }
    }
}

/* What need not be done on every step. The trial solution is about to be accepted. */
[[gnu::noinline]] static bool review_progress(Stepper *stepper, double error)
{
    Accuracy *accuracy = &stepper->accuracy;
    if (error > 1.0)
        note_forced_step(stepper, error);
    if (stepper->forced_steps > MOST_FORCED_STEPS)
        return give_up(stepper, "no convergence with the shortest step",
                       accuracy_worst(accuracy, &stepper->solutions));
    if (error > ROOM_TO_DOUBLE && stepper->damped_steps == 0 &&
        accuracy_is_ringing(accuracy, &stepper->solutions))
        stepper->damped_steps = 1;
    stepper_review_swings(stepper, stepper->step.x, is_in_jump(stepper, LONGEST_IMPULSE));
    if (accuracy->largest_swing > UNBOUNDED_VOLTS)
        return give_up(stepper, GROWS_WITHOUT_BOUND, accuracy_worst(accuracy, &stepper->solutions));
    return true;
}

/* After a step with this error. A scout's step is two of these, and doubles only at a multiple of four. */
static inline bool has_room_to_double(const Stepper *stepper, double error)
{
    uint64_t steps = stepper->ticks >> stepper->step.rung;
    return stepper->step.is_wary ? steps % 4 == 0 && larger(error, stepper->last_error) < ROOM_TO_DOUBLE
                                 : steps % 2 == 0 && error < ROOM_TO_DOUBLE;
}

static inline bool accept(Stepper *stepper, double error)
{
    const Step *step = &stepper->step;
    stepper->damped_steps -= step->damped;
    stepper->short_steps = step->rung <= JUMP_RUNG ? stepper->short_steps + 1 : 0;
    stepper->forced_steps = error > 1.0 ? stepper->forced_steps : 0;
    stepper->statistics->steps++;
    stepper->steps_at[step->rung]++;
    if ((++stepper->steps % REVIEW_INTERVAL == 0 || error > 1.0) && !review_progress(stepper, error))
        return false;
    integrator_accept(&stepper->integrator, step->alpha, step->x);
    for (const Call *call = stepper->accept; call->act; call++)
        call->act(call->self, step);
    stepper->ticks += UINT64_C(1) << step->rung;
    stepper->rung +=
        has_room_to_double(stepper, error) && stepper->rung < stepper->top_rung && stepper->damped_steps == 0;
    stepper->last_error = error;

    Solutions *solutions = &stepper->solutions;
    double *oldest = solutions->x[SOLUTIONS_KEPT - 1];
#pragma GCC unroll 4
    for (size_t k = SOLUTIONS_KEPT - 1; k > 0; k--) {
        solutions->x[k] = solutions->x[k - 1];
        solutions->length[k] = solutions->length[k - 1];
    }
    solutions->x[0] = oldest;
    return true;
}

/* The last step may pass the stop time, and is cut back to it.  */
static void record_last(Stepper *stepper, Batch *batch)
{
    const Step *step = &stepper->step;
    double *x = stepper->solutions.x[0], stop = stepper->span->stop;
    for (size_t k = 0; k < stepper->circuit->variables.count; k++)
        x[k] = interpolate(step->start, step->previous[k], step->time, step->x[k], stop);
    record(stepper, stop, step->rung, x, batch);
    batch->ends_cut = step->time > stop + 0.01 * stepper->tick;
    stepper->is_done = true;
}

/* Shortens the next step to half of the guide's. `at` is the first of the guide's rows that has not been
 * reached. Returns false if there is none. */
static inline bool follow(Stepper *stepper, const Batch *guide, size_t *at)
{
    size_t width = stepper->circuit->probes.count + 1;
    double now = stepper_time(stepper);
    while (*at < guide->count && guide->rows[*at * width] <= now)
        ++*at;
    if (*at == guide->count)
        return false;
    size_t ceiling = guide->rungs[*at] > 0 ? guide->rungs[*at] - 1U : 0;
    stepper->rung = stepper->rung < ceiling ? stepper->rung : ceiling;
    return true;
}

/* Shortens the next step so that it does not pass `last`. Returns false once that is reached. */
static inline bool approach(Stepper *stepper, uint64_t last)
{
    if (stepper->ticks >= last)
        return false;
    while (stepper->ticks + (UINT64_C(1) << stepper->rung) > last)
        stepper->rung--;
    return true;
}

static bool advance(Stepper *stepper, const Batch *guide, uint64_t last, Batch *batch)
{
    double end = stepper_end(stepper);
    batch->count = 0;
    batch->ends_cut = false;
    if (!stepper->has_start && !stepper->span->skip_operating_point) {
        record(stepper, 0.0, RUNGS, stepper->solutions.x[1], batch);
        stepper->has_start = true;
    }
    size_t most = (size_t)smaller(
        (double)batch->capacity, larger(BATCH_WORK / circuit_step_work(stepper->circuit), LEAST_BATCH_STEPS));
    for (size_t at = 0;
         batch->count < most && (guide ? follow(stepper, guide, &at) : approach(stepper, last));) {
        double error = find_step(stepper);
        if (isnan(error) || !accept(stepper, error))
            return false;
        if (stepper->step.time >= end) {
            record_last(stepper, batch);
            break;
        }
        /* Without an operating point, only a first, very short step shows what the initial conditions imply.
         */
        record(stepper, stepper->has_start ? stepper->step.time : 0.0, stepper->step.rung, stepper->step.x,
               batch);
        stepper->has_start = true;
    }
    return true;
}

bool stepper_advance(Stepper *stepper, const Batch *guide, Batch *batch)
{
    if (!stepper->strider)
        return advance(stepper, guide, UINT64_MAX, batch);
    bool ok = strider_advance(stepper->strider, guide, batch);
    stepper->is_done = strider_time(stepper->strider) == stepper->span->stop;
    return ok;
}

bool stepper_advance_until(Stepper *stepper, uint64_t ticks, Batch *batch)
{
    return advance(stepper, nullptr, ticks, batch);
}

static bool prepare_alone(void *solver, const Step *step, Variable *trouble)
{
    return step_solver_prepare(solver, step, trouble);
}

static bool solve_alone(void *solver, const Step *step, const double *before, double ratio, Variable *trouble)
{
    return step_solver_solve(solver, step, before, ratio, trouble);
}

/* All but its equations. */
static void start_at(Stepper *stepper, const double *x, Tolerance tolerance)
{
    Circuit *circuit = stepper->circuit;
    const RunSpan *span = stepper->span;
    size_t count = circuit->variables.count;
    bool from_operating_point = !span->skip_operating_point;
    sort_devices(stepper);
    sort_probes(stepper);
    stepper->bent_origin = has_transistor(circuit) ? arena_vector(circuit->arena, count) : nullptr;
    if (!from_operating_point || circuit->starts_displaced) {
        stepper->rung = 0;
        stepper->damped_steps = DAMPED_AFTER_JUMP;
    }
    for (size_t k = 0; k < SOLUTIONS_KEPT; k++) {
        stepper->solutions.x[k] = memcpy(arena_vector(circuit->arena, count), x, count * sizeof *x);
        stepper->solutions.length[k] = span->step;
    }
    FOR_EACH (const Device, device, circuit->devices)
        if (device->hooks->start)
            device->hooks->start(device->self, x, from_operating_point);
    stepper->forced.shortest_step = stepper->tick;
    stepper->step.rhs = arena_vector(circuit->arena, count);
    stepper->integrator = integrator_create(circuit, x, from_operating_point);
    stepper->accuracy = accuracy_create(circuit, tolerance, x);
    stepper_review_swings(stepper, x, !from_operating_point);
}

Stepper *stepper_create(Circuit *circuit, const RunSpan *span, const double *x, Tolerance tolerance,
                        bool is_scout, SolverStatistics *statistics)
{
    Stepper *stepper = NEW(circuit->arena, Stepper);
    *stepper = (Stepper){.circuit = circuit, .span = span, .statistics = statistics, .lanes = 1};
    build_ladder(stepper, is_scout);
    statistics->unknowns += circuit_unknown_count(circuit);
    stepper->strider = strider_create(circuit, span, stepper->tick, x, tolerance, statistics);
    if (stepper->strider)
        return stepper;
    start_at(stepper, x, tolerance);
    stepper->solver = step_solver_create(circuit, statistics);
    stepper->equations = (Equations){stepper->solver, prepare_alone, solve_alone};
    return stepper;
}

Stepper *stepper_create_wide(Circuit *wide, const RunSpan *span, const double *x, Tolerance tolerance,
                             Equations equations, SolverStatistics *statistics)
{
    Stepper *stepper = NEW(wide->arena, Stepper);
    *stepper = (Stepper){.circuit = wide,
                         .span = span,
                         .statistics = statistics,
                         .equations = equations,
                         .lanes = LANE_COUNT,
                         .has_start = true};
    build_ladder(stepper, false);
    start_at(stepper, x, tolerance);
    return stepper;
}

void stepper_be_wary(Stepper *stepper)
{
    stepper->step.is_wary = true;
}

double stepper_time(const Stepper *stepper)
{
    return stepper->strider ? strider_time(stepper->strider)
                            : (double)(int64_t)stepper->ticks * stepper->tick;
}

bool stepper_shares_circuit(const Stepper *stepper)
{
    return stepper->strider && strider_is_vast(stepper->strider);
}

bool stepper_is_done(const Stepper *stepper)
{
    return stepper->is_done;
}

const Extent *stepper_extents(const Stepper *stepper)
{
    return stepper->strider ? strider_extents(stepper->strider) : stepper->accuracy.extents;
}

const ForcedSteps *stepper_forced_steps(const Stepper *stepper)
{
    return &stepper->forced;
}
