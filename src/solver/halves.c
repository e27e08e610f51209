#include "solver/halves.h"

#include "base/array.h"
#include "base/union_find.h"

/* A subtree with more than this part of the work has its root in the top. Smaller ones would even out the
 * halves, but leave more to one thread. A column costs as much as so many entries. */
enum { FEWEST_SUBTREES = 5, COLUMN_WORK = 8 };

/* The same pattern by rows, without values. */
static Triangle by_rows(Arena *arena, const Triangle *triangle, size_t size)
{
    int *ends = NEW_ARRAY(arena, int, size + 2),
        *columns = NEW_ARRAY(arena, int, (size_t)triangle->starts[size]);
    for (int k = 0; k < triangle->starts[size]; k++)
        ends[triangle->rows[k] + 2]++;
    for (size_t row = 0; row < size; row++)
        ends[row + 2] += ends[row + 1];
    for (size_t column = 0; column < size; column++)
        for (int k = triangle->starts[column]; k < triangle->starts[column + 1]; k++)
            columns[ends[triangle->rows[k] + 1]++] = (int)column;
    return (Triangle){ends, columns};
}

/* Entries that were too small to keep are missing, so a column's first row need not be its parent. parents:
 * [size], out; a root's is itself. work: [size], out, of each subtree. */
static void find_tree(const Triangle *triangle, size_t size, uint32_t *parents, size_t *work)
{
    Arena scratch = {};
    Triangle rows = by_rows(&scratch, triangle, size);
    uint32_t *roots = sets_create(&scratch, size);
    for (uint32_t row = 0; row < size; row++) {
        parents[row] = row;
        work[row] = COLUMN_WORK + (size_t)(triangle->starts[row + 1] - triangle->starts[row]);
        for (int k = rows.starts[row]; k < rows.starts[row + 1]; k++) {
            uint32_t root = sets_find(roots, (uint32_t)rows.rows[k]);
            work[row] += root != row ? work[root] : 0;
            parents[root] = roots[root] = row;
        }
    }
    arena_free(&scratch);
}

uint8_t *cut_in_halves(Arena *arena, const Triangle *triangle, size_t size)
{
    Arena scratch = {};
    uint8_t *parts = memset(NEW_ARRAY(arena, uint8_t, size), AFTER_HALVES, size);
    uint32_t *parents = NEW_ARRAY(&scratch, uint32_t, size);
    size_t *work = NEW_ARRAY(&scratch, size_t, size), loads[2] = {};
    size_t most = (COLUMN_WORK * size + (size_t)triangle->starts[size]) / FEWEST_SUBTREES;
    find_tree(triangle, size, parents, work);

    /* 1. Give each subtree below the top to the lighter half, the large ones first. */
    for (size_t limit = most; limit > 0; limit /= 2)
        for (size_t k = 0; k < size; k++)
            if (work[k] <= limit && work[k] > limit / 2 && (parents[k] == k || work[parents[k]] > most)) {
                parts[k] = loads[SECOND_HALF] < loads[FIRST_HALF] ? SECOND_HALF : FIRST_HALF;
                loads[parts[k]] += work[k];
            }

    /* 2. The rest of a subtree follows its root. */
    for (size_t k = size; k-- > 0;)
        parts[k] = work[parents[k]] <= most ? parts[parents[k]] : parts[k];
    arena_free(&scratch);
    return parts;
}
