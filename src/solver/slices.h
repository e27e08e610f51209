/* Sparse rows that do not depend on each other, in slices of four of like length (the sliced ELLPACK of
 * Monakov, Lokhmotov and Avetisyan, HiPEAC 2010). Each sum then stays in a register, and the loops' ends are
 * easy to foresee. */
#pragma once

#include "base/pair.h"
#include "solver/device.h"

enum { SLICE_ROWS = 4 };

/* In bytes. The gathers keep the processor from looking far enough ahead by itself. */
enum { SLICE_FETCH_AHEAD = 2048 };

typedef struct {
    double values[SLICE_ROWS];
    uint32_t from[SLICE_ROWS];
} SliceColumn;

typedef struct {
    uint32_t to[SLICE_ROWS]; /* any that are left over repeat the first, which is stored last */
    uint32_t length;
} Slice;

typedef struct {
    Slice *items;
    size_t count;
    SliceColumn *columns; /* of one slice after another */
    uint32_t *stage_ends; /* [stage]: among the slices */
} Slices;

/* Each entry stands for x[row] -= value * x[column]. stage_of: [size], for each row. */
Slices slices_create(Arena *arena, size_t size, const Entry *entries, size_t count, const uint32_t *stage_of,
                     size_t stage_count);

/* Has them work on x[places[k]] in place of x[k]. */
void slices_move(const Slices *slices, const Variable *places);

/* Returns the columns of the next slice. */
SPECIALISED const SliceColumn *slice_apply(const Slice *slice, const SliceColumn *column, bool fetches,
                                           double *x)
{
    Pair first = {x[slice->to[0]], x[slice->to[1]]}, second = {x[slice->to[2]], x[slice->to[3]]};
    const SliceColumn *end = column + slice->length;
    do {
        if (fetches)
            __builtin_prefetch((const char *)column + SLICE_FETCH_AHEAD);
        first -= *(const Pair *)column->values * (Pair){x[column->from[0]], x[column->from[1]]};
        second -= *(const Pair *)(column->values + 2) * (Pair){x[column->from[2]], x[column->from[3]]};
    } while (++column < end);
    x[slice->to[3]] = second[1], x[slice->to[2]] = second[0];
    x[slice->to[1]] = first[1], x[slice->to[0]] = first[0];
    return end;
}
