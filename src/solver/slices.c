#include "solver/slices.h"

#include <string.h>

/* Longer rows are few, and are not told apart. */
enum { LONGEST_SORTED = 255 };

/* A stable counting sort of rows by keys[row], which are below `key_count`. */
static uint32_t *sorted(Arena *scratch, const uint32_t *rows, size_t count, const uint32_t *keys,
                        size_t key_count)
{
    uint32_t *starts = NEW_ARRAY(scratch, uint32_t, key_count + 1),
             *result = NEW_ARRAY(scratch, uint32_t, count);
    for (size_t k = 0; k < count; k++)
        starts[keys[rows[k]] + 1]++;
    for (size_t key = 0; key < key_count; key++)
        starts[key + 1] += starts[key];
    for (size_t k = 0; k < count; k++)
        result[starts[keys[rows[k]]]++] = rows[k];
    return result;
}

typedef struct {
    uint32_t *items;
    size_t count;
} Rows;

/* Those that have entries, by stage and then by length. */
static Rows order_rows(Arena *scratch, size_t size, const uint32_t *lengths, const uint32_t *stage_of,
                       size_t stage_count)
{
    Rows rows = {NEW_ARRAY(scratch, uint32_t, size), 0};
    uint32_t *classes = NEW_ARRAY(scratch, uint32_t, size);
    for (uint32_t row = 0; row < size; row++) {
        classes[row] = lengths[row] < LONGEST_SORTED ? lengths[row] : LONGEST_SORTED;
        if (lengths[row] > 0)
            rows.items[rows.count++] = row;
    }
    rows.items = sorted(scratch, sorted(scratch, rows.items, rows.count, classes, LONGEST_SORTED + 1),
                        rows.count, stage_of, stage_count);
    return rows;
}

Slices slices_create(Arena *arena, size_t size, const Entry *entries, size_t count, const uint32_t *stage_of,
                     size_t stage_count)
{
    Arena scratch = {};
    uint32_t *lengths = NEW_ARRAY(&scratch, uint32_t, size);
    for (size_t k = 0; k < count; k++)
        lengths[entries[k].row]++;
    Rows rows = order_rows(&scratch, size, lengths, stage_of, stage_count);

    /* 1. Fill the slices, and note where each row's next entry goes, as column * SLICE_ROWS + lane. */
    Slices slices = {.items = NEW_ARRAY(arena, Slice, rows.count / SLICE_ROWS + stage_count),
                     .stage_ends = NEW_ARRAY(arena, uint32_t, stage_count)};
    size_t *next = NEW_ARRAY(&scratch, size_t, size), columns = 0, at = 0;
    uint32_t made = 0;
    for (size_t stage = 0; stage < stage_count; slices.stage_ends[stage++] = made)
        while (at < rows.count && stage_of[rows.items[at]] == stage) {
            Slice *slice = &slices.items[made++];
            uint32_t first = rows.items[at];
            *slice = (Slice){.to = {first, first, first, first}};
            for (size_t lane = 0; lane < SLICE_ROWS && at < rows.count && stage_of[rows.items[at]] == stage;
                 lane++) {
                uint32_t row = slice->to[lane] = rows.items[at++];
                next[row] = columns * SLICE_ROWS + lane;
                slice->length = lengths[row] > slice->length ? lengths[row] : slice->length;
            }
            columns += slice->length;
        }

    /* 2. Place the entries. What is left over takes nothing, from its own row. */
    slices.columns = NEW_ARRAY(arena, SliceColumn, columns);
    SliceColumn *blank = slices.columns;
    for (const Slice *slice = slices.items; slice < slices.items + made; slice++)
        for (size_t k = 0; k < slice->length; k++)
            memcpy(blank++->from, slice->to, sizeof slice->to);
    slices.count = made;
    for (const Entry *entry = entries; entry < entries + count; next[entry++->row] += SLICE_ROWS) {
        SliceColumn *column = &slices.columns[next[entry->row] / SLICE_ROWS];
        column->values[next[entry->row] % SLICE_ROWS] = entry->value;
        column->from[next[entry->row] % SLICE_ROWS] = entry->column;
    }
    arena_free(&scratch);
    return slices;
}

void slices_move(const Slices *slices, const Variable *places)
{
    SliceColumn *column = slices->columns;
    FOR_EACH (Slice, slice, *slices) {
        for (size_t lane = 0; lane < SLICE_ROWS; lane++)
            slice->to[lane] = places[slice->to[lane]];
        for (const SliceColumn *end = column + slice->length; column < end; column++)
            for (size_t lane = 0; lane < SLICE_ROWS; lane++)
                column->from[lane] = places[column->from[lane]];
    }
}
