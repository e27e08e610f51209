#include "solver/substitution.h"

#include "solver/slices.h"

#include <assert.h>

/* A panel's inputs and results stay in the first-level cache. Below the other two sizes, a kernel's call
 * costs more than it saves. */
enum { WIDEST_PANEL = 32, NARROWEST_PANEL = 3, FEWEST_PANEL_ENTRIES = 40 };

/* The factors of a mesh with more unknowns than this do not stay in the caches. They are cut in halves, for
 * two threads. */
enum { CACHED_SIZE = 50000 };

/* A run of unknowns, solved together by the inverse of their diagonal block. Forwards, the operator takes
 * them to their results and then to what the others lose. Backwards, its transpose takes them and the others
 * to their results. */
typedef struct {
    const Variable *places; /* [matrix.rows]: its own, then the others' */
    Operator matrix;
    uint32_t first; /* of its columns in the triangle */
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

/* Unknowns that lie side by side. */
typedef struct {
    Variable first, count;
} Range;

/* It works in the caller's vector, with each unknown in its place there. "By unknown" is in the order of
 * those places. */
struct Substitution {
    const Kernels *kernels;
    size_t size;
    ARRAY(Range) ranges;
    const double *inverse_pivots; /* by unknown */
    const Variable *equations; /* by unknown: the place of its pivot's row; or nullptr if that is its own */
    const double *row_scales;  /* of those rows */
    double *scaled;            /* work space for them */
    Sweep forward, backward;
    double *work[2];
    double *spill;           /* [place]: what the second half's panels add to the top, until both are done */
    ARRAY(Variable) spilled; /* the top */
    bool *is_spilled;        /* [place]; or nullptr unless it is cut */
};

/* A lower triangle being cut into loose entries and panels. The backward sweep is the forward sweep of U's
 * transpose, transposed and run in reverse. */
typedef struct {
    Arena *arena, *scratch;
    const Triangle *triangle;
    size_t size;
    const int *unknowns;    /* [column] */
    const Variable *places; /* [unknown] */
    uint32_t *ready;        /* the stage by which each unknown has had all its updates */
    uint32_t *marked;       /* the number of the run in which a row was last seen */
    uint32_t *panel_row;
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
static Operator panel_matrix(const Compiler *compiler, uint32_t first, size_t width, size_t height)
{
    Arena scratch = {};
    const Triangle *triangle = compiler->triangle;
    double *by_rows = NEW_ARRAY(&scratch, double, height *width);
    for (size_t j = 0; j < width; j++) {
        size_t column = first + j;
        by_rows[j * width + j] = 1.0;
        for (int k = triangle->starts[column]; k < triangle->starts[column + 1]; k++) {
            size_t row = (size_t)triangle->rows[k];
            double *target = by_rows + (row < first + width ? row - first : compiler->panel_row[row]) * width;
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
    Variable *places = NEW_ARRAY(compiler->arena, Variable, width + compiler->rows.count);
    uint32_t height = 0, stage = 0;
    for (uint32_t column = first; column < first + width; column++) {
        raise_to(&stage, compiler->ready[column] + 1);
        places[height++] = compiler->places[compiler->unknowns[column]];
    }
    FOR_EACH (const uint32_t, row, compiler->rows)
        if (*row >= first + width) {
            compiler->panel_row[*row] = height;
            places[height++] = compiler->places[compiler->unknowns[*row]];
            raise_to(&compiler->ready[*row], stage);
        }
    Panel panel = {places, panel_matrix(compiler, first, width, height), first};
    raise_to(&compiler->tallest, height);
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
        turns[compiler->unknowns[column]] = turn_of(compiler, backward, column, compiler->ready[column] + 1);
        count += compiler->is_loose[column]
                     ? (size_t)(triangle->starts[column + 1] - triangle->starts[column])
                     : 0;
    }
    Entry *entries = NEW_ARRAY(&scratch, Entry, count);
    count = 0;
    for (uint32_t column = 0; column < compiler->size; column++)
        for (int k = triangle->starts[column]; compiler->is_loose[column] && k < triangle->starts[column + 1];
             k++) {
            Variable row = (Variable)compiler->unknowns[triangle->rows[k]],
                     own = (Variable)compiler->unknowns[column];
            if (row != own && triangle->values[k] != 0.0)
                entries[count++] = backward ? (Entry){own, row, triangle->values[k]}
                                            : (Entry){row, own, triangle->values[k]};
        }
    Slices slices =
        slices_create(compiler->arena, compiler->size, entries, count, turns, stage_count(compiler));
    slices_move(&slices, compiler->places);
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

static Compiler cut_up(Arena *arena, Arena *scratch, const Factors *factors, const Triangle *triangle,
                       const Variable *places)
{
    size_t size = factors->size;
    Compiler compiler = {.arena = arena,
                         .scratch = scratch,
                         .triangle = triangle,
                         .size = size,
                         .unknowns = factors->column_order,
                         .places = places,
                         .ready = NEW_ARRAY(scratch, uint32_t, size),
                         .marked = NEW_ARRAY(scratch, uint32_t, size),
                         .panel_row = NEW_ARRAY(scratch, uint32_t, size),
                         .parts = size > CACHED_SIZE ? cut_in_halves(scratch, triangle, size) : nullptr,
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

/* values: [pivot], or nullptr for ones. */
static double *by_unknown(Arena *arena, const Factors *factors, const double *values)
{
    double *result = arena_vector(arena, factors->size);
    for (size_t k = 0; k < factors->size; k++)
        result[factors->column_order[k]] = values ? values[k] : 1.0;
    return result;
}

static void note_places(Substitution *self, Arena *arena, const Factors *factors, const Variable *places)
{
    for (size_t k = 0; k < self->size; k++) {
        if (k == 0 || places[k] != places[k - 1] + 1)
            PUSH(arena, &self->ranges, (Range){places[k]});
        LAST(self->ranges).count++;
    }
    if (factors->row_order == factors->column_order && !factors->row_scales)
        return;
    Variable *equations = NEW_ARRAY(arena, Variable, self->size);
    for (size_t k = 0; k < self->size; k++)
        equations[factors->column_order[k]] = places[factors->row_order[k]];
    self->equations = equations;
    self->row_scales = by_unknown(arena, factors, factors->row_scales);
    self->scaled = arena_vector(arena, self->size);
}

static void note_top(Substitution *self, Arena *arena, const Compiler *lower)
{
    size_t extent = lower->places[self->size - 1] + (size_t)1;
    self->spill = arena_vector(arena, extent);
    self->is_spilled = NEW_ARRAY(arena, bool, extent);
    for (size_t k = 0; k < self->size; k++)
        if (lower->parts[k] == AFTER_HALVES) {
            PUSH(arena, &self->spilled, lower->places[lower->unknowns[k]]);
            self->is_spilled[LAST(self->spilled)] = true;
        }
}

Substitution *substitution_compile(Arena *arena, const Kernels *kernels, const Factors *factors,
                                   const Variable *places)
{
    Arena scratch = {};
    Compiler lower = cut_up(arena, &scratch, factors, &factors->lower, places);
    Compiler upper = factors->upper.values == factors->lower.values
                         ? lower
                         : cut_up(arena, &scratch, factors, &factors->upper, places);
    Substitution *self = NEW(arena, Substitution);
    *self = (Substitution){.kernels = kernels,
                           .size = factors->size,
                           .inverse_pivots = by_unknown(arena, factors, factors->inverse_pivots),
                           .forward = sweep_of(&lower, false),
                           .backward = sweep_of(&upper, true)};
    note_places(self, arena, factors, places);
    for (size_t k = 0; k < COUNT_OF(self->work); k++)
        self->work[k] =
            arena_vector(arena, WIDEST_PANEL + KERNEL_WIDTH +
                                    (lower.tallest > upper.tallest ? lower.tallest : upper.tallest));
    if (lower.parts)
        note_top(self, arena, &lower);
    arena_free(&scratch);
    return self;
}

SPECIALISED void solve_panel_forward(const Substitution *self, const Panel *panel, size_t part,
                                     double *restrict x)
{
    double *restrict own = self->work[part == SECOND_HALF], *restrict all = own + WIDEST_PANEL;
    const Variable *places = panel->places;
    size_t width = panel->matrix.columns, height = panel->matrix.rows;
    for (size_t k = 0; k < width; k++) {
        own[k] = x[places[k]];
        x[places[k]] = 0.0;
    }
    self->kernels->multiply(&panel->matrix, own, nullptr, all);
    for (size_t k = 0; k < height; k++)
        (part == SECOND_HALF && self->is_spilled[places[k]] ? self->spill : x)[places[k]] += all[k];
}

SPECIALISED void solve_panel_backward(const Substitution *self, const Panel *panel, size_t part,
                                      double *restrict x)
{
    double *restrict own = self->work[part == SECOND_HALF], *restrict all = own + WIDEST_PANEL;
    const Variable *places = panel->places;
    size_t width = panel->matrix.columns, height = panel->matrix.rows;
    for (size_t k = 0; k < height; k++)
        all[k] = x[places[k]];
    memset(all + height, 0, KERNEL_WIDTH * sizeof *all);
    self->kernels->multiply_transposed(&panel->matrix, all, own);
    for (size_t k = 0; k < width; k++)
        x[places[k]] = own[k];
}

/* Panels lie in the order of their columns and are used in that of the stages, which the processor cannot
 * foresee. */
static inline void fetch_panel(const Panel *panel)
{
    enum { LINE = 64, MOST_BYTES = 4096 };
    const char *values = (const char *)panel->matrix.values;
    size_t bytes = padded(panel->matrix.rows) * panel->matrix.columns * sizeof(double);
    for (size_t at = 0; at < bytes && at < MOST_BYTES; at += LINE)
        __builtin_prefetch(values + at);
    __builtin_prefetch(panel->places);
}

SPECIALISED void run_part(const Substitution *self, bool backward, size_t part, double *x)
{
    const Sweep *sweep = backward ? &self->backward : &self->forward;
    size_t stage = sweep->parts[part].stage;
    const Slice *slice = sweep->slices.items + (stage > 0 ? sweep->slices.stage_ends[stage - 1] : 0);
    const SliceColumn *column = sweep->parts[part].column;
    const Panel *panel = sweep->panels + (stage > 0 ? sweep->panel_ends[stage - 1] : 0);
    for (; stage < sweep->parts[part].end; stage++) {
        for (const Slice *end = sweep->slices.items + sweep->slices.stage_ends[stage]; slice < end; slice++)
            column = slice_apply(slice, column, part != AFTER_HALVES, x);
        for (; panel < sweep->panels + sweep->panel_ends[stage]; panel++) {
            if (self->spill)
                fetch_panel(panel + 1);
            (backward ? solve_panel_backward : solve_panel_forward)(self, panel, part, x);
        }
    }
}

typedef struct {
    const Substitution *self;
    bool backward;
    double *x;
} Half;

static void run_second_half(void *pointer)
{
    const Half *half = pointer;
    if (half->backward)
        run_part(half->self, true, SECOND_HALF, half->x);
    else
        run_part(half->self, false, SECOND_HALF, half->x);
}

SPECIALISED void run_halves(Crew *crew, Half half)
{
    Job job = {.work = run_second_half, .self = &half};
    if (crew)
        crew_hand_out(crew, &job);
    run_part(half.self, half.backward, FIRST_HALF, half.x);
    if (crew)
        crew_wait(crew, &job);
    else
        run_second_half(&half);
}

/* Puts each equation's right-hand side in the place of the unknown that it is to give. */
static void take_rhs(const Substitution *self, const double *rhs, double *x)
{
    for (size_t k = 0; self->equations && k < self->size; k++)
        self->scaled[k] = rhs[self->equations[k]] * self->row_scales[k];
    const double *scaled = self->scaled;
    FOR_EACH (const Range, range, self->ranges) {
        if (scaled || rhs != x)
            memcpy(x + range->first, scaled ? scaled : rhs + range->first, range->count * sizeof *x);
        scaled = scaled ? scaled + range->count : nullptr;
    }
}

void substitution_solve(const Substitution *self, Crew *crew, const double *rhs, double *x)
{
    take_rhs(self, rhs, x);
    if (self->spill)
        run_halves(crew, (Half){self, false, x});
    FOR_EACH (const Variable, place, self->spilled) {
        x[*place] += self->spill[*place];
        self->spill[*place] = 0.0;
    }
    run_part(self, false, AFTER_HALVES, x);
    const double *inverse_pivots = self->inverse_pivots;
    FOR_EACH (const Range, range, self->ranges) {
        self->kernels->scale(range->count, inverse_pivots, x + range->first);
        inverse_pivots += range->count;
    }
    run_part(self, true, AFTER_HALVES, x);
    if (self->spill)
        run_halves(crew, (Half){self, true, x});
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
