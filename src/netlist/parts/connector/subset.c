#include "netlist/parts/connector/subset.h"

#include "base/union_find.h"

bool *rlgc_find_lines(Arena *arena, const Rlgc *rlgc)
{
    bool *is_line = NEW_ARRAY(arena, bool, rlgc->size);
    for (MatrixKind kind = 0; kind < MATRIX_KINDS; kind++)
        FOR_EACH (const MatrixEntry, entry, rlgc->matrix[kind].entries)
            if (kind == MATRIX_L || kind == MATRIX_C || entry->row != entry->column)
                is_line[entry->row] = is_line[entry->column] = true;
    return is_line;
}

size_t rlgc_largest_group(Arena *arena, const Rlgc *rlgc)
{
    uint32_t *sets = sets_create(arena, rlgc->size);
    for (MatrixKind kind = 0; kind < MATRIX_KINDS; kind++)
        FOR_EACH (const MatrixEntry, entry, rlgc->matrix[kind].entries)
            sets_join(sets, entry->row, entry->column);
    size_t *members = NEW_ARRAY(arena, size_t, rlgc->size), largest = 0;
    for (uint32_t k = 0; k < rlgc->size; k++) {
        size_t count = ++members[sets_find(sets, k)];
        largest = count > largest ? count : largest;
    }
    return largest;
}
