#include "solver/sparse.h"

#include <klu.h>

/* Pivots that are kept may lose this much against those chosen afresh. */
static const double PIVOT_DECAY = 1e-3;

struct SparsePattern {
    int size, *column_starts, *rows;
    klu_common common;
    klu_symbolic *symbolic;
};

struct SparseFactors {
    SparsePattern *pattern;
    klu_common common;
    klu_numeric *numeric;
    double fresh_condition;
};

static void release_pattern(void *object)
{
    SparsePattern *pattern = object;
    klu_free_symbolic(&pattern->symbolic, &pattern->common);
}

static void release_factors(void *object)
{
    SparseFactors *factors = object;
    klu_free_numeric(&factors->numeric, &factors->common);
}

/* The entries' numbers, column by column. starts[j] is where column j begins. */
static uint32_t *order_by_column(Arena *scratch, size_t size, const Entry *entries, size_t count,
                                 size_t *starts)
{
    uint32_t *order = NEW_ARRAY(scratch, uint32_t, count);
    for (size_t k = 0; k < count; k++)
        starts[entries[k].column]++;
    for (size_t j = 0; j < size; j++)
        starts[j + 1] += starts[j];
    for (size_t k = count; k-- > 0;)
        order[--starts[entries[k].column]] = (uint32_t)k;
    return order;
}

SparsePattern *sparse_pattern(Arena *arena, size_t size, const Entry *entries, size_t count, uint32_t *slots)
{
    Arena scratch = {0};
    size_t *starts = NEW_ARRAY(&scratch, size_t, size + 1);
    const uint32_t *order = order_by_column(&scratch, size, entries, count, starts);
    int *past_slot = NEW_ARRAY(&scratch, int, size); /* of each row's latest entry */
    SparsePattern *pattern = NEW(arena, SparsePattern);
    *pattern =
        (SparsePattern){(int)size, NEW_ARRAY(arena, int, size + 1), .rows = NEW_ARRAY(arena, int, count)};
    int filled = 0;
    for (size_t j = 0; j < size; j++) {
        for (size_t k = starts[j]; k < starts[j + 1]; k++) {
            Variable row = entries[order[k]].row;
            if (past_slot[row] <= pattern->column_starts[j]) {
                pattern->rows[filled] = (int)row;
                past_slot[row] = ++filled;
            }
            slots[order[k]] = (uint32_t)past_slot[row] - 1;
        }
        pattern->column_starts[j + 1] = filled;
    }
    arena_free(&scratch);
    klu_defaults(&pattern->common);
    pattern->common.btf = 0; /* one block, so that L and U are all there is */
    pattern->symbolic = klu_analyze(pattern->size, pattern->column_starts, pattern->rows, &pattern->common);
    if (!pattern->symbolic)
        memory_exhausted();
    arena_defer(arena, release_pattern, pattern);
    return pattern;
}

size_t sparse_value_count(const SparsePattern *pattern)
{
    return (size_t)pattern->column_starts[pattern->size];
}

SparseFactors *sparse_factors(Arena *arena, SparsePattern *pattern)
{
    SparseFactors *factors = NEW(arena, SparseFactors);
    factors->pattern = pattern;
    klu_defaults(&factors->common);
    arena_defer(arena, release_factors, factors);
    return factors;
}

static bool refactor(SparseFactors *factors, double *values)
{
    SparsePattern *pattern = factors->pattern;
    klu_common *common = &factors->common;
    return klu_refactor(pattern->column_starts, pattern->rows, values, pattern->symbolic, factors->numeric,
                        common) &&
           klu_rcond(pattern->symbolic, factors->numeric, common) &&
           common->rcond > PIVOT_DECAY * factors->fresh_condition;
}

bool sparse_factor(SparseFactors *factors, const double *values, size_t *singular_column)
{
    SparsePattern *pattern = factors->pattern;
    klu_common *common = &factors->common;
    if (factors->numeric && refactor(factors, (double *)values))
        return true;
    release_factors(factors);
    factors->numeric =
        klu_factor(pattern->column_starts, pattern->rows, (double *)values, pattern->symbolic, common);
    if (!factors->numeric && common->status != KLU_SINGULAR)
        memory_exhausted();
    if (!factors->numeric) {
        *singular_column = common->singular_col >= 0 && common->singular_col < pattern->size
                               ? (size_t)common->singular_col
                               : 0;
        return false;
    }
    klu_rcond(pattern->symbolic, factors->numeric, common);
    factors->fresh_condition = common->rcond;
    return true;
}

void sparse_solve(SparseFactors *factors, double *vector)
{
    SparsePattern *pattern = factors->pattern;
    klu_solve(pattern->symbolic, factors->numeric, pattern->size, 1, vector, &factors->common);
}

static Triangle new_triangle(Arena *arena, size_t size, int count)
{
    return (Triangle){NEW_ARRAY(arena, int, size + 1), NEW_ARRAY(arena, int, (size_t)count),
                      NEW_ARRAY(arena, double, (size_t)count)};
}

Substitution *sparse_compile(SparseFactors *factors, Arena *arena, const Kernels *kernels)
{
    Arena scratch = {0};
    size_t size = (size_t)factors->pattern->size;
    Triangle l = new_triangle(&scratch, size, factors->numeric->lnz),
             u = new_triangle(&scratch, size, factors->numeric->unz);
    Factors parts = {size,
                     l,
                     u,
                     NEW_ARRAY(&scratch, double, size),
                     NEW_ARRAY(&scratch, double, size),
                     NEW_ARRAY(&scratch, int, size),
                     NEW_ARRAY(&scratch, int, size)};
    klu_extract(factors->numeric, factors->pattern->symbolic, l.starts, l.rows, l.values, u.starts, u.rows,
                u.values, NULL, NULL, NULL, parts.row_order, parts.column_order, parts.row_scales, NULL,
                &factors->common);
    for (size_t j = 0; j < size; j++) {
        parts.row_scales[j] = 1.0 / parts.row_scales[j];
        for (int k = u.starts[j]; k < u.starts[j + 1]; k++)
            if ((size_t)u.rows[k] == j)
                parts.inverse_pivots[j] = 1.0 / u.values[k];
    }
    for (int k = 0; k < u.starts[size]; k++)
        u.values[k] *= parts.inverse_pivots[u.rows[k]];
    Substitution *substitution = substitution_compile(arena, kernels, &parts);
    arena_free(&scratch);
    return substitution;
}
