#include "solver/substitution.h"

#include "solver/slices.h"

#include <assert.h>

/* A panel's inputs and results stay in the first-level cache. Below the other two sizes, a kernel's call
 * costs more than it saves. */
enum { WIDEST_PANEL = 32, NARROWEST_PANEL = 3, FEWEST_PANEL_ENTRIES = 40 };

/* The factors of a mesh with more unknowns than this do not stay in the caches. They are cut in halves, for
 * two threads. */
enum { CACHED_SIZE = 50000 };

/* The unknowns from `first` on, solved together by the inverse of their diagonal block. Forwards, the
 * operator takes them to their results and then to what the `others` lose. Backwards, its transpose takes
 * them and the others to their results. */
typedef struct {
    uint32_t first, width;
    const uint32_t *others;
    Operator matrix;
} Panel;

/* A stage is work that depends only on earlier ones: slices of the entries that are in no panel, then panels.
 */
typedef struct {
    Slices slices;
    Panel *panels;
    uint32_t *panel_ends; /* [stage] */
    size_t stage_count;
    struct {
        size_t stage, end;
        const SliceColumn *column;
    } parts[PARTS]; /* the stages of each, and their first column. All are AFTER_HALVES unless it is cut */
} Sweep;

struct Substitution {
    const Kernels *kernels;
    size_t size;
    const Variable *row_order, *column_order;
    const double *row_scales, *inverse_pivots;
    Sweep forward, backward;
    double *x, *work[2];
    double *spill;           /* [size]: what the second half's panels add to the top, until both are done */
    ARRAY(uint32_t) spilled; /* the unknowns of the top */
    const uint8_t *parts;    /* [size], of the forward sweep; or nullptr */
};

/* A lower triangle being cut into loose entries and panels. The backward sweep is the forward sweep of U's
 * transpose, transposed and run in reverse. */
typedef struct {
    Arena *arena, *scratch;
    const Triangle *triangle;
    size_t size;
    uint32_t *ready;  /* the stage by which each unknown has had all its updates */
    uint32_t *marked; /* the number of the run in which a row was last seen */
    uint32_t *place;
    ARRAY(uint32_t) rows;
    const uint8_t *parts; /* [column], or nullptr */
    bool *is_loose;       /* [column]: in no panel */
    ARRAY(Panel) panels;
    ARRAY(uint32_t) panel_stages;
    uint32_t last_stage, tallest;
} Compiler;

static uint32_t part_of(const Compiler *compiler, size_t column)
{
    return compiler->parts ? compiler->parts[column] : 0;
}

static uint32_t stage_count(const Compiler *compiler)
{
    return compiler->last_stage * (compiler->parts ? PARTS : 1);
}

/* Takes columns while each mostly shares the rows of those before. Collects the rows, and returns the width.
 */
static uint32_t find_run(Compiler *compiler, uint32_t first, size_t *entries)
{
    const Triangle *triangle = compiler->triangle;
    uint32_t column = first;
    compiler->rows.count = *entries = 0;
    for (; column < compiler->size && column - first < WIDEST_PANEL; column++) {
        if (part_of(compiler, column) != part_of(compiler, first))
            break;
        size_t before = compiler->rows.count, own = 0;
        for (int k = triangle->starts[column]; k < triangle->starts[column + 1]; k++) {
            uint32_t row = (uint32_t)triangle->rows[k];
            own += row != column;
            if (row != column && compiler->marked[row] != first + 1)
                PUSH(compiler->scratch, &compiler->rows, row);
        }
        size_t width = column - first + 1;
        if (column > first && (compiler->marked[column] != first + 1 ||
                               10 * (*entries + own) < 5 * width * compiler->rows.count)) {
            compiler->rows.count = before;
            break;
        }
        for (size_t k = before; k < compiler->rows.count; k++)
            compiler->marked[compiler->rows.items[k]] = first + 1;
        *entries += own;
    }
    return column - first;
}

/* [I; 0] after the panel's own eliminations: the inverse of its diagonal block, above minus the rest times
 * that. */
static Operator panel_matrix(const Compiler *compiler, const Panel *panel, size_t height)
{
    Arena scratch = {};
    const Triangle *triangle = compiler->triangle;
    size_t width = panel->width;
    double *by_rows = NEW_ARRAY(&scratch, double, height *width);
    for (size_t j = 0; j < width; j++) {
        size_t column = panel->first + j;
        by_rows[j * width + j] = 1.0;
        for (int k = triangle->starts[column]; k < triangle->starts[column + 1]; k++) {
            size_t row = (size_t)triangle->rows[k];
            double *target =
                by_rows + (row < panel->first + width ? row - panel->first : compiler->place[row]) * width;
            for (size_t i = 0; row != column && i <= j; i++)
                target[i] -= triangle->values[k] * by_rows[j * width + i];
        }
    }
    Operator matrix = operator_from_rows(compiler->arena, height, width, by_rows);
    arena_free(&scratch);
    return matrix;
}

static void raise_to(uint32_t *stage, uint32_t least)
{
    *stage = *stage > least ? *stage : least;
}

static void add_panel(Compiler *compiler, uint32_t first, uint32_t width)
{
    uint32_t *others = NEW_ARRAY(compiler->arena, uint32_t, compiler->rows.count), count = 0, stage = 0;
    for (uint32_t column = first; column < first + width; column++)
        raise_to(&stage, compiler->ready[column] + 1);
    FOR_EACH (const uint32_t, row, compiler->rows)
        if (*row >= first + width) {
            compiler->place[*row] = width + count;
            others[count++] = *row;
            raise_to(&compiler->ready[*row], stage);
        }
    Panel panel = {first, width, others, {0}};
    panel.matrix = panel_matrix(compiler, &panel, width + count);
    raise_to(&compiler->tallest, width + count);
    PUSH(compiler->scratch, &compiler->panels, panel);
    PUSH(compiler->scratch, &compiler->panel_stages, stage);
    raise_to(&compiler->last_stage, stage);
}

static void add_column(Compiler *compiler, uint32_t column)
{
    const Triangle *triangle = compiler->triangle;
    uint32_t stage = compiler->ready[column] + 1;
    compiler->is_loose[column] = true;
    for (int k = triangle->starts[column]; k < triangle->starts[column + 1]; k++)
        if ((uint32_t)triangle->rows[k] != column)
            raise_to(&compiler->ready[triangle->rows[k]], stage);
    raise_to(&compiler->last_stage, stage);
}

/* Stages count from 1 as they are found, and from 0 in the order in which they run, one part after another.
 */
static uint32_t turn_of(const Compiler *compiler, bool backward, size_t column, uint32_t stage)
{
    stage += part_of(compiler, column) * compiler->last_stage;
    return backward ? stage_count(compiler) - stage : stage - 1;
}

/* Each unknown takes all its loose entries at once, when the last that it needs is known. */
static Slices slice_loose_entries(const Compiler *compiler, bool backward)
{
    const Triangle *triangle = compiler->triangle;
    Arena scratch = {};
    uint32_t *turns = NEW_ARRAY(&scratch, uint32_t, compiler->size);
    size_t count = 0;
    for (size_t column = 0; column < compiler->size; column++) {
        turns[column] = turn_of(compiler, backward, column, compiler->ready[column] + 1);
        count += compiler->is_loose[column]
                     ? (size_t)(triangle->starts[column + 1] - triangle->starts[column])
                     : 0;
    }
    Entry *entries = NEW_ARRAY(&scratch, Entry, count);
    count = 0;
    for (uint32_t column = 0; column < compiler->size; column++)
        for (int k = triangle->starts[column]; compiler->is_loose[column] && k < triangle->starts[column + 1];
             k++) {
            uint32_t row = (uint32_t)triangle->rows[k];
            if (row != column && triangle->values[k] != 0.0)
                entries[count++] = backward ? (Entry){column, row, triangle->values[k]}
                                            : (Entry){row, column, triangle->values[k]};
        }
    Slices slices =
        slices_create(compiler->arena, compiler->size, entries, count, turns, stage_count(compiler));
    arena_free(&scratch);
    return slices;
}

static void order_panels(const Compiler *compiler, bool backward, Sweep *sweep)
{
    uint32_t *ends = sweep->panel_ends = NEW_ARRAY(compiler->arena, uint32_t, sweep->stage_count + 1);
    sweep->panels = NEW_ARRAY(compiler->arena, Panel, compiler->panels.count + 1); /* the last is empty */
    uint32_t *turns = NEW_ARRAY(compiler->scratch, uint32_t, compiler->panels.count);
    for (size_t k = 0; k < compiler->panels.count; k++) {
        turns[k] =
            turn_of(compiler, backward, compiler->panels.items[k].first, compiler->panel_stages.items[k]);
        ends[turns[k] + 1]++;
    }
    for (size_t turn = 0; turn < sweep->stage_count; turn++)
        ends[turn + 1] += ends[turn];
    for (size_t k = 0; k < compiler->panels.count; k++)
        sweep->panels[ends[turns[k]]++] = compiler->panels.items[k];
}

static Compiler cut_up(Arena *arena, Arena *scratch, const Triangle *triangle, size_t size)
{
    Compiler compiler = {.arena = arena,
                         .scratch = scratch,
                         .triangle = triangle,
                         .size = size,
                         .ready = NEW_ARRAY(scratch, uint32_t, size),
                         .marked = NEW_ARRAY(scratch, uint32_t, size),
                         .place = NEW_ARRAY(scratch, uint32_t, size),
                         .parts = size > CACHED_SIZE ? cut_in_halves(arena, triangle, size) : nullptr,
                         .is_loose = NEW_ARRAY(scratch, bool, size)};
    for (uint32_t column = 0; column < size;) {
        size_t entries = 0;
        uint32_t width = find_run(&compiler, column, &entries);
        bool is_panel = width >= NARROWEST_PANEL && entries >= FEWEST_PANEL_ENTRIES;
        if (is_panel)
            add_panel(&compiler, column, width);
        else
            add_column(&compiler, column);
        column += is_panel ? width : 1;
    }
    return compiler;
}

static Sweep sweep_of(const Compiler *compiler, bool backward)
{
    Sweep sweep = {.slices = slice_loose_entries(compiler, backward), .stage_count = stage_count(compiler)};
    order_panels(compiler, backward, &sweep);
    const SliceColumn *column = sweep.slices.columns;
    for (size_t stage = 0, slice = 0; stage < sweep.stage_count; stage += compiler->last_stage) {
        size_t turn = stage / compiler->last_stage, part = !compiler->parts ? AFTER_HALVES
                                                           : backward       ? PARTS - 1 - turn
                                                                            : turn;
        sweep.parts[part] = (typeof(*sweep.parts)){stage, stage + compiler->last_stage, column};
        for (; slice < sweep.slices.stage_ends[stage + compiler->last_stage - 1]; slice++)
            column += sweep.slices.items[slice].length;
    }
    return sweep;
}

static const Variable *places_in_order(Arena *arena, const Variable *places, const int *order, size_t size)
{
    Variable *ordered = NEW_ARRAY(arena, Variable, size);
    for (size_t k = 0; k < size; k++)
        ordered[k] = places[order[k]];
    return ordered;
}

Substitution *substitution_compile(Arena *arena, const Kernels *kernels, const Factors *factors,
                                   const Variable *places)
{
    Arena scratch = {};
    size_t size = factors->size;
    Compiler lower = cut_up(arena, &scratch, &factors->lower, size);
    Compiler upper = factors->upper.values == factors->lower.values
                         ? lower
                         : cut_up(arena, &scratch, &factors->upper, size);
    Substitution *self = NEW(arena, Substitution);
    *self = (Substitution){
        .kernels = kernels,
        .size = size,
        .row_order = places_in_order(arena, places, factors->row_order, size),
        .row_scales = factors->row_scales
                          ? memcpy(arena_vector(arena, size), factors->row_scales, size * sizeof(double))
                          : nullptr,
        .inverse_pivots = memcpy(arena_vector(arena, size), factors->inverse_pivots, size * sizeof(double)),
        .forward = sweep_of(&lower, false),
        .backward = sweep_of(&upper, true),
        .x = arena_vector(arena, size + 1)};
    self->column_order = factors->column_order == factors->row_order
                             ? self->row_order
                             : places_in_order(arena, places, factors->column_order, size);
    for (size_t k = 0; k < COUNT_OF(self->work); k++)
        self->work[k] = arena_vector(arena, (lower.tallest > upper.tallest ? lower.tallest : upper.tallest) +
                                                KERNEL_WIDTH);
    self->parts = lower.parts;
    self->spill = lower.parts ? arena_vector(arena, size) : nullptr;
    for (uint32_t k = 0; lower.parts && k < size; k++)
        if (lower.parts[k] == AFTER_HALVES)
            PUSH(arena, &self->spilled, k);
    arena_free(&scratch);
    return self;
}

static inline void solve_panel_forward(const Substitution *self, const Panel *panel, size_t part)
{
    double *restrict x = self->x, *restrict work = self->work[part == SECOND_HALF];
    self->kernels->multiply(&panel->matrix, x + panel->first, nullptr, work);
    for (size_t k = 0; k < panel->width; k++)
        x[panel->first + k] = work[k];
    for (size_t k = panel->width; k < panel->matrix.rows; k++) {
        uint32_t other = panel->others[k - panel->width];
        (part == SECOND_HALF && self->parts[other] == AFTER_HALVES ? self->spill : x)[other] += work[k];
    }
}

static inline void solve_panel_backward(const Substitution *self, const Panel *panel, size_t part)
{
    double *restrict x = self->x, *restrict work = self->work[part == SECOND_HALF];
    for (size_t k = 0; k < panel->width; k++)
        work[k] = x[panel->first + k];
    for (size_t k = panel->width; k < panel->matrix.rows; k++)
        work[k] = x[panel->others[k - panel->width]];
    memset(work + panel->matrix.rows, 0, KERNEL_WIDTH * sizeof *work);
    self->kernels->multiply_transposed(&panel->matrix, work, x + panel->first);
}

/* Panels lie in the order of their columns and are used in that of the stages, which the processor cannot
 * foresee. */
static inline void fetch_panel(const Panel *panel)
{
    enum { LINE = 64, MOST_BYTES = 4096 };
    const char *values = (const char *)panel->matrix.values;
    size_t bytes = padded(panel->matrix.rows) * panel->width * sizeof(double);
    for (size_t at = 0; at < bytes && at < MOST_BYTES; at += LINE)
        __builtin_prefetch(values + at);
    __builtin_prefetch(panel->others);
}

SPECIALISED void run_part(const Substitution *self, bool backward, size_t part)
{
    const Sweep *sweep = backward ? &self->backward : &self->forward;
    size_t stage = sweep->parts[part].stage;
    double *x = self->x;
    const Slice *slice = sweep->slices.items + (stage > 0 ? sweep->slices.stage_ends[stage - 1] : 0);
    const SliceColumn *column = sweep->parts[part].column;
    const Panel *panel = sweep->panels + (stage > 0 ? sweep->panel_ends[stage - 1] : 0);
    for (; stage < sweep->parts[part].end; stage++) {
        for (const Slice *end = sweep->slices.items + sweep->slices.stage_ends[stage]; slice < end; slice++)
            column = slice_apply(slice, column, part != AFTER_HALVES, x);
        for (; panel < sweep->panels + sweep->panel_ends[stage]; panel++) {
            if (self->parts)
                fetch_panel(panel + 1);
            (backward ? solve_panel_backward : solve_panel_forward)(self, panel, part);
        }
    }
}

static void scale(size_t size, double *restrict x, const double *restrict factors)
{
    for (size_t k = 0; k < size; k += 2)
        pair_store(x + k, 2, pair_load(x + k, 2) * pair_load(factors + k, 2));
}

/* One thread's share of a solution. */
typedef struct {
    const Substitution *self;
    const double *rhs;
    double *solution;
    size_t half;       /* for the sweeps */
    size_t first, end; /* for the loops over all the unknowns */
} Share;

static inline void take_rhs(void *pointer)
{
    Share share = *(const Share *)pointer;
    const Variable *order = share.self->row_order;
    double *restrict x = share.self->x;
#pragma GCC unroll 4
    for (size_t k = share.first; k < share.end; k++)
        x[k] = share.rhs[order[k]];
}

static inline void give_solution(void *pointer)
{
    Share share = *(const Share *)pointer;
    const Variable *order = share.self->column_order;
    const double *restrict x = share.self->x;
#pragma GCC unroll 4
    for (size_t k = share.first; k < share.end; k++)
        share.solution[order[k]] = x[k];
}

static void run_forward_half(void *share)
{
    run_part(((const Share *)share)->self, false, ((const Share *)share)->half);
}

static void run_backward_half(void *share)
{
    run_part(((const Share *)share)->self, true, ((const Share *)share)->half);
}

/* For factors that are not cut, it is done once, on the whole. */
SPECIALISED void do_halves(Crew *crew, Share whole, void (*work)(void *share))
{
    Share second = whole;
    if (whole.self->parts) {
        second.half = SECOND_HALF;
        second.first = whole.end = whole.end / 2;
    }
    Job job = {.work = work, .self = &second};
    if (whole.self->parts && crew)
        crew_hand_out(crew, &job);
    work(&whole);
    if (whole.self->parts && crew)
        crew_wait(crew, &job);
    else if (whole.self->parts)
        work(&second);
}

void substitution_solve(const Substitution *self, Crew *crew, const double *rhs, double *solution)
{
    Share whole = {.self = self, .rhs = rhs, .half = FIRST_HALF, .end = self->size};
    whole.solution = solution;
    do_halves(crew, whole, take_rhs);
    if (self->row_scales)
        scale(self->size, self->x, self->row_scales);
    if (self->parts)
        do_halves(crew, whole, run_forward_half);
    FOR_EACH (const uint32_t, k, self->spilled) {
        self->x[*k] += self->spill[*k];
        self->spill[*k] = 0.0;
    }
    run_part(self, false, AFTER_HALVES);
    scale(self->size, self->x, self->inverse_pivots);
    run_part(self, true, AFTER_HALVES);
    if (self->parts)
        do_halves(crew, whole, run_backward_half);
    do_halves(crew, whole, give_solution);
}

void factors_solve(const Factors *factors, double *vector, double *work)
{
    const Triangle *lower = &factors->lower, *upper = &factors->upper;
    assert(!factors->row_scales);
    for (size_t j = 0; j < factors->size; j++)
        work[j] = vector[factors->row_order[j]];
    for (size_t j = 0; j < factors->size; j++)
        for (int k = lower->starts[j]; k < lower->starts[j + 1]; k++)
            work[lower->rows[k]] -= lower->values[k] * work[j];
    for (size_t j = factors->size; j-- > 0;) {
        double value = work[j] * factors->inverse_pivots[j];
        for (int k = upper->starts[j]; k < upper->starts[j + 1]; k++)
            value -= upper->values[k] * work[upper->rows[k]];
        vector[factors->column_order[j]] = work[j] = value;
    }
}
