#include "solver/strides.h"

#include "solver/integrator.h"
#include "solver/operating_point.h"
#include "solver/sheet.h"
#include "solver/step_solver.h"
#include "solver/unwarp.h"

#include <stdlib.h>

/* A corner costs some twenty steps, so there must be at least this many print steps to each. */
constexpr double PRINT_STEPS_PER_CORNER = 8.0;

/* What a stride drops is found at every node, and is mostly several times what the probes then lack. It may
 * be this many times what a step may stray. */
constexpr double DROPPED_SHARE = 3.0;

/* What is dropped falls about as the square of the frequency. */
constexpr double ROOM_TO_DOUBLE = 0.15;

/* A scout that drops less than this share of what it may is above the network's highest resonance. The run
 * may then take the same steps, and only its wider filter sets it apart. */
constexpr double NOTHING_DROPPED = 0.01;

/* The first stride that moves has about this u. Below the other, longer steps would save none. */
constexpr double FIRST_SPAN = 16.0;
constexpr double LEAST_SPAN = 4.0;

/* What a corner sets off may be over in a moment, so rows begin again this many times closer. */
enum { AFTER_CORNER = 32 };

/* One set of factors then takes some 50 MB. */
enum { VAST_VARIABLES = 150000 };

/* Rows this few ticks apart are part of a jump. */
enum { JUMP_TICKS = 16 };

typedef ARRAY(uint64_t) Ticks;

/* The probes over one stride. */
typedef struct {
    uint64_t begin, end;
    size_t rung;
    bool drops_nothing;
    Unwarp unwarp;
    Operator middles; /* [probe] by [term] */
} Stride;

struct Strider {
    const Circuit *whole;
    const Sheet *sheet; /* or nullptr */
    Circuit *circuit;   /* the sheet's, or else the whole */
    const RunSpan *span;
    SolverStatistics *statistics;
    double tick;
    Ticks corners; /* the last is the stop */
    size_t next_corner;
    ARRAY(Variable) driven;
    ARRAY(Entry) biases; /* the constant part of the right-hand side, and the constants themselves */
    size_t watched;      /* no variable from here on is judged */

    StepSolver *solver;
    Integrator integrator;
    Accuracy accuracy;
    double *x, *trial;                 /* [variable]: at the stride's beginning, and at its end */
    double *walker, *middle, *dropped; /* [variable]: a step's end and middle; see Unwarp */
    double *levels, *is_charged;       /* [variable]: the sources at the stride's end; 1 or 0 */
    size_t rung, rejections, waiting;  /* the last in strides, before the rung may rise */
    bool has_moved, has_start, is_sharing;

    Stride stride;
    uint64_t now, row_ticks; /* of the last row; and to the next but one */
    double *weights, *last_row, *middle_row, *next_row;
};

static double seconds(const Strider *strider, uint64_t ticks)
{
    return (double)(int64_t)ticks * strider->tick;
}

/* Half of a step's length: each is a damped step to its middle, and then as far again. */
static double half_step(const Strider *strider, size_t rung)
{
    return ldexp(strider->tick, (int)rung);
}

static int by_time(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

static Ticks distinct_corners(const Circuit *circuit, const RunSpan *span, double tick)
{
    Ticks corners = {};
    uint64_t stop = (uint64_t)llround(span->stop / tick);
    FOR_EACH (const double, time, circuit->corners)
        if (*time >= tick && *time < span->stop - tick)
            PUSH(circuit->arena, &corners, (uint64_t)llround(*time / tick));
    PUSH(circuit->arena, &corners, stop);
    qsort(corners.items, corners.count, sizeof(uint64_t), by_time);
    size_t kept = 1;
    for (size_t k = 1; k < corners.count; k++)
        if (corners.items[k] != corners.items[kept - 1])
            corners.items[kept++] = corners.items[k];
    corners.count = kept;
    return corners;
}

static bool is_linear_and_lumped(const Circuit *circuit)
{
    FOR_EACH (const Device, device, circuit->devices)
        if (!device->hooks->runs_straight)
            return false;
    return true;
}

static void sort_variables(Strider *self)
{
    const Circuit *circuit = self->circuit;
    const Charges *charges = &self->integrator.charges;
    for (Variable v = 0; v < circuit->variables.count; v++) {
        const VariableInfo *info = circuit_variable(circuit, v);
        double bias = info->kind == VARIABLE_CONSTANT ? self->x[v] : charges->bias[v];
        self->is_charged[v] = charges->diagonal[v] != 0.0;
        if (info->kind == VARIABLE_DRIVEN)
            PUSH(circuit->arena, &self->driven, v);
        else if (bias != 0.0)
            PUSH(circuit->arena, &self->biases, (Entry){.row = v, .value = bias});
        if (info->kind == VARIABLE_VOLTAGE || info->watched)
            self->watched = v + (size_t)1;
    }
}

Strider *strider_create(Circuit *whole, const RunSpan *span, double tick, const double *x,
                        Tolerance tolerance, SolverStatistics *statistics)
{
    if (whole->variables.count < LEAST_STRIDING_VARIABLES || !is_linear_and_lumped(whole) ||
        span->skip_operating_point || whole->starts_displaced)
        return nullptr;
    Ticks corners = distinct_corners(whole, span, tick);
    if ((double)corners.count * PRINT_STEPS_PER_CORNER * span->step > span->stop)
        return nullptr;
    const Strider *first = whole->strider;
    const Sheet *sheet = first ? first->sheet : sheet_create(whole, span->stop);
    Circuit *circuit = sheet ? sheet_circuit(sheet) : whole;
    x = sheet ? sheet_reduce(sheet, x) : x;
    size_t count = circuit->variables.count, probes = circuit->probes.count;
    Arena *arena = circuit->arena;
    Strider *self = NEW(arena, Strider);
    *self = (Strider){.whole = whole,
                      .sheet = sheet,
                      .circuit = circuit,
                      .span = span,
                      .statistics = statistics,
                      .tick = tick,
                      .corners = corners,
                      .is_sharing = first,
                      .solver = first ? first->solver : step_solver_create(circuit, statistics),
                      .integrator = integrator_create(circuit, x, true),
                      .accuracy = accuracy_create(circuit, tolerance, x),
                      .stride.middles = {probes, 0, arena_vector(arena, padded(probes) * MOST_UNWARP_TERMS)},
                      .row_ticks = UINT64_C(1) << ilogb(span->step / tick),
                      .weights = arena_vector(arena, MOST_UNWARP_TERMS),
                      .last_row = arena_vector(arena, probes),
                      .middle_row = arena_vector(arena, probes),
                      .next_row = arena_vector(arena, probes)};
    whole->strider = first ? first : self;
    step_solver_expect_many(self->solver);
    double **vectors[] = {&self->x,       &self->trial,  &self->walker,    &self->middle,
                          &self->dropped, &self->levels, &self->is_charged};
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = memcpy(arena_vector(arena, count), x, count * sizeof *x);
    sort_variables(self);
    return self;
}

/* Sets `levels` for the stride's end. Returns whether any source moves. */
static bool read_sources(Strider *self, uint64_t end)
{
    Step step = {.start = seconds(self, self->stride.begin),
                 .time = seconds(self, end),
                 .x = self->levels,
                 .tolerance = 1.0};
    FOR_EACH (const Device, device, self->whole->devices)
        device->hooks->look_ahead(device->self, &step);
    bool moves = false;
    FOR_EACH (const Variable, v, self->driven)
        moves |= self->levels[*v] != self->x[*v];
    return moves;
}

static void keep_probes(Strider *self, size_t term, const double *x)
{
    const Circuit *circuit = self->circuit;
    double *column = self->stride.middles.values + term * padded(circuit->probes.count);
    for (size_t k = 0; k < circuit->probes.count; k++)
        column[k] = probe_value(&circuit->probes.items[k], x);
}

static bool prepare(Strider *self, const Step *step)
{
    Variable trouble = 0;
    step_solver_count_in(self->solver, self->statistics);
    if (step_solver_is_prepared(self->solver, step->variant))
        return true;
    if (strider_is_vast(self)) /* the scout's rung is next above the run's */
        step_solver_keep_only(self->solver, self->is_sharing ? step->variant - 2 : step->variant + 2);
    return step_solver_prepare(self->solver, step, &trouble) || report_singular(self->circuit, trouble);
}

/* Takes the steps of the stride, for `trial` and `dropped`. */
static bool walk(Strider *self, double span)
{
    const Stride *stride = &self->stride;
    size_t count = self->circuit->variables.count, bytes = count * sizeof(double);
    double length = half_step(self, stride->rung);
    Step step = {.length = length,
                 .rate = 1.0 / length,
                 .rung = stride->rung,
                 .variant = 2 * stride->rung + 1,
                 .damped = true,
                 .alpha = 1.0 / length,
                 .x = self->middle,
                 .previous = self->x,
                 .rhs = self->middle};
    Variable trouble = 0;
    if (!prepare(self, &step))
        return false;
    unwarp_weights(&stride->unwarp, span, self->weights);
    Walk sums = {.count = count,
                 .watched = self->watched,
                 .alpha = step.alpha,
                 .x = memcpy(self->walker, self->x, bytes),
                 .middle = memcpy(self->middle, self->x, bytes),
                 .diagonal = self->integrator.charges.diagonal,
                 .is_charged = self->is_charged,
                 .sum = memset(self->trial, 0, bytes),
                 .dropped = memset(self->dropped, 0, bytes)};
    const Kernels *kernels = self->circuit->kernels;
    kernels->walk_on(&sums, 0.0, 0.0); /* which goes nowhere, but begins the right-hand side */
    for (size_t k = 0; k < stride->unwarp.terms; k++) {
        FOR_EACH (const Variable, v, self->driven)
            self->middle[*v] = self->x[*v] + (self->levels[*v] - self->x[*v]) * (double)(2 * k + 1) / span;
        FOR_EACH (const Entry, bias, self->biases)
            self->middle[bias->row] += bias->value;
        integrator_add_coupled(&self->integrator, step.alpha, self->walker, self->middle);
        if (self->sheet)
            sheet_load(self->sheet, step.alpha, self->walker, self->middle);
        step_solver_solve(self->solver, &step, self->x, 0.0, &trouble);
        if (self->sheet)
            sheet_complete(self->sheet, step.alpha, self->walker, self->middle);
        keep_probes(self, k, self->middle);
        kernels->walk_on(&sums, self->weights[k], stride->unwarp.dropped[k]);
    }
    for (Variable v = 0; v < count; v++)
        self->trial[v] = circuit_is_known(self->circuit, v) ? self->levels[v] : self->trial[v];
    return true;
}

/* Of what the stride drops, where 1 is the most allowed. NaN if that is not finite. */
static double dropped_error(Strider *self)
{
    Accuracy *accuracy = &self->accuracy;
    accuracy_update(accuracy, self->trial, false);
    double error = 0.0;
    for (Variable v = 0; v < self->circuit->variables.count; v++) {
        if (!isfinite(self->dropped[v] + self->trial[v]))
            return NAN;
        error = larger(error, fabs(self->dropped[v]) * accuracy->weight[v]);
    }
    FOR_EACH (const SumProbe, sum, accuracy->sums)
        error =
            larger(error, fabs(probe_value(sum->probe, self->dropped) - sum->probe->offset) * sum->weight);
    return error / DROPPED_SHARE;
}

static bool report_unbounded(const Strider *self)
{
    Variable worst = 0;
    for (Variable v = 0; v < self->circuit->variables.count && isfinite(self->trial[worst]); v++)
        worst = fabs(self->trial[v]) <= fabs(self->trial[worst]) ? worst : v;
    return report_stuck(self->circuit, self->span->where, GROWS_WITHOUT_BOUND,
                        seconds(self, self->stride.end), worst);
}

/* A circuit that is still at rest needs no steps. */
static void stand_still(Strider *self, uint64_t end)
{
    self->stride.end = end;
    self->stride.rung = RUNGS;
    self->stride.middles.columns = 0;
}

/* The way to the next corner is cut into equal strides. */
static double plan_stride(Strider *self, uint64_t corner, bool is_wide)
{
    Stride *stride = &self->stride;
    double left = (double)(corner - stride->begin), longest = ldexp(LONGEST_UNWARP, (int)self->rung);
    stride->rung = self->rung;
    stride->end = left <= longest
                      ? corner
                      : stride->begin + ((uint64_t)(left / ceil(left / longest)) >> self->rung << self->rung);
    double span = ldexp((double)(stride->end - stride->begin), -(int)self->rung);
    unwarp_design(&stride->unwarp, span, self->accuracy.tolerance.share, is_wide);
    stride->middles.columns = stride->unwarp.terms;
    return span;
}

/* After a stride that held, with this error. */
static void choose_next_rung(Strider *self, double error, double span)
{
    self->waiting -= self->waiting > 0;
    self->rung += error < ROOM_TO_DOUBLE && span > LEAST_SPAN && self->waiting == 0;
}

/* A network's resonances end sharply, so one rung is mostly enough, and longer steps are tried ever more
 * seldom. */
static void shorten_steps(Strider *self, double error)
{
    self->statistics->rejections += self->stride.unwarp.terms;
    self->rung = rung_after_error(self->rung, error / 16.0);
    self->waiting = 2 * ++self->rejections;
}

/* The run's steps are half of its scout's, unless those are short enough for all that is there. */
static size_t highest_rung(const Batch *guide)
{
    size_t rung = guide ? guide->rungs[guide->count - 1] : RUNGS;
    return rung - (rung > 0 && !(guide && guide->is_complete));
}

static bool take_stride(Strider *self, const Batch *guide)
{
    Stride *stride = &self->stride;
    stride->begin = stride->end;
    if (self->corners.items[self->next_corner] == stride->begin) {
        self->next_corner++;
        self->row_ticks = self->row_ticks > 2 * (uint64_t)AFTER_CORNER ? self->row_ticks / AFTER_CORNER : 2;
    }
    uint64_t corner = self->corners.items[self->next_corner];
    if (!self->has_moved && !read_sources(self, corner)) {
        stand_still(self, corner);
        return true;
    }
    if (!self->has_moved)
        self->rung = (size_t)ilogb(
            larger((double)(corner - stride->begin) / FIRST_SPAN, self->span->step / self->tick));
    self->has_moved = true;
    for (self->rung = self->rung < highest_rung(guide) ? self->rung : highest_rung(guide);;) {
        double span = plan_stride(self, corner, guide && guide->is_complete);
        read_sources(self, stride->end);
        if (!walk(self, span))
            return false;
        double error = dropped_error(self);
        if (isnan(error) || self->accuracy.largest_swing > UNBOUNDED_VOLTS)
            return report_unbounded(self);
        if (error <= 1.0 || self->rung == 0) {
            stride->drops_nothing = error < NOTHING_DROPPED;
            choose_next_rung(self, error, span);
            break;
        }
        shorten_steps(self, error);
    }
    self->statistics->steps += stride->unwarp.terms;
    double *spare = self->x;
    self->x = self->trial;
    self->trial = spare;
    return true;
}

static void evaluate(const Strider *self, uint64_t ticks, double *probes)
{
    const Stride *stride = &self->stride;
    if (stride->middles.columns == 0) {
        memcpy(probes, self->last_row, stride->middles.rows * sizeof *probes);
        return;
    }
    unwarp_weights(&stride->unwarp, ldexp((double)(ticks - stride->begin), -(int)stride->rung),
                   self->weights);
    self->circuit->kernels->multiply(&stride->middles, self->weights, nullptr, probes);
}

static void add_row(Strider *self, uint64_t ticks, const double *probes, Batch *batch)
{
    size_t count = self->circuit->probes.count;
    double *row = batch->rows + batch->count * (count + 1);
    bool is_jump = ticks > 0 && ticks - self->now <= JUMP_TICKS;
    row[0] = ticks == LAST(self->corners) ? self->span->stop : seconds(self, ticks);
    memcpy(row + 1, probes, count * sizeof *probes);
    for (size_t k = 0; k < count && !is_jump; k++)
        extent_widen(&self->accuracy.tolerance.probes[k], probes[k]);
    batch->rungs[batch->count] = (uint8_t)self->stride.rung;
    batch->is_complete = self->stride.drops_nothing;
    batch->jumps[batch->count++] = is_jump;
    self->now = ticks;
}

/* Rows lie at the multiples of a power of two, so that a scout's are among the run's, but never close beside
 * the ends of a stride. */
static uint64_t next_row_time(const Strider *self)
{
    uint64_t length = self->row_ticks, next = (self->now + length + length / 4) / length * length;
    return next + length / 4 >= self->stride.end ? self->stride.end : next;
}

/* How far the probes stray from a straight line between rows, where 1 is the most allowed. Over half of the
 * way that is a quarter of what it is over all. */
static double row_error(const Strider *self)
{
    const Tolerance *tolerance = &self->accuracy.tolerance;
    double error = 0.0;
    for (size_t k = 0; k < self->circuit->probes.count; k++) {
        double stray = fabs(self->middle_row[k] - 0.5 * (self->last_row[k] + self->next_row[k]));
        error =
            larger(error, stray / extent_scale(tolerance->probes[k], self->circuit->probes.items[k].floor));
    }
    return 0.25 * error / tolerance->share;
}

/* Adds the next two rows, or brings them closer. They are never so far apart that they could miss a period of
 * what the stride holds. */
static void try_rows(Strider *self, Batch *batch)
{
    const RunSpan *span = self->span;
    double longest =
        span->longest_step > 0.0 ? smaller(span->longest_step, span->stop / 32.0) : span->stop / 32.0;
    while (self->row_ticks > 2 &&
           (seconds(self, self->row_ticks / 2) > longest || self->row_ticks >> self->stride.rung > 2))
        self->row_ticks /= 2;
    uint64_t next = next_row_time(self), middle = self->now + (next - self->now) / 2;
    evaluate(self, next, self->next_row);
    evaluate(self, middle, self->middle_row);
    double error = row_error(self);
    if (error > 1.0 && self->row_ticks > 2) {
        self->row_ticks /= 2;
        return;
    }
    if (middle > self->now)
        add_row(self, middle, self->middle_row, batch);
    add_row(self, next, self->next_row, batch);
    memcpy(self->last_row, self->next_row, self->circuit->probes.count * sizeof(double));
    self->row_ticks <<= error < ROOM_TO_DOUBLE;
}

/* A batch holds one stride at most, so that a scout on another thread is never far ahead. */
bool strider_advance(Strider *strider, const Batch *guide, Batch *batch)
{
    Circuit *circuit = strider->circuit;
    circuit->diagnostics = strider->whole->diagnostics;
    circuit->crew = strider->whole->crew;
    double until = guide ? guide->rows[(guide->count - 1) * (circuit->probes.count + 1)] : INFINITY;
    batch->count = 0;
    batch->ends_cut = false;
    if (!strider->has_start) {
        for (size_t k = 0; k < circuit->probes.count; k++)
            strider->last_row[k] = probe_value(&circuit->probes.items[k], strider->x);
        add_row(strider, 0, strider->last_row, batch);
        strider->has_start = true;
    }
    if (strider->now == strider->stride.end && !take_stride(strider, guide))
        return false;
    while (strider->now < strider->stride.end && batch->count + 2 <= batch->capacity &&
           strider_time(strider) < until)
        try_rows(strider, batch);
    return true;
}

bool strider_is_vast(const Strider *strider)
{
    return strider->whole->variables.count > VAST_VARIABLES;
}

double strider_time(const Strider *strider)
{
    return strider->now == LAST(strider->corners) ? strider->span->stop : seconds(strider, strider->now);
}

const Extent *strider_extents(const Strider *strider)
{
    return strider->accuracy.extents;
}
