#include "base/resample.h"

#include "base/pair.h"

#include <stdint.h>
#include <string.h>

enum { BATCH_VALUES = 2048, BLOCK_PIECES = 128 };
constexpr double SLACK = 1e-6; /* of a step, for rounding in stop / step */

/* Two signals over the interval that ends at one of the engine's points. An odd column is paired with the
 * time. */
typedef struct {
    Pair right, slope, left_bend, bend;
} Piece;

/* The engine's points are taken a block at a time. Interval k ends at point k, and is printed once point k +
 * 1 has given the bend there. So points 0 and 1 are the last two of the block before. */
typedef struct {
    Pair *times;     /* each twice */
    int64_t *ends;   /* the index of the first print time after each point */
    Piece *pieces;   /* [point][pair] */
    size_t capacity; /* in new points */
} Block;

typedef struct {
    WaveSink next;
    double step, per_step;
    int64_t index, last_index; /* of the next print time, and the final one */
    size_t width, count, pairs;
    size_t *places; /* of the columns, in an incoming row */
    bool has_begun, keeps_peaks;
    Block block;
    double *lowest, *highest; /* [column]: of the engine's points since the last row */
    double *rows;             /* with room for one more value */
    uint32_t *openings;       /* [row]: the interval that has its first row there, or 0 */
    size_t row_count, row_capacity;
} Resampler;

static int64_t first_index(PrintGrid grid)
{
    return grid.step > 0.0 ? (int64_t)ceil(grid.start / grid.step - SLACK) : 0;
}

static int64_t last_index(PrintGrid grid)
{
    return grid.step > 0.0 ? (int64_t)floor(grid.stop / grid.step + SLACK) : 0;
}

size_t print_grid_rows(PrintGrid grid)
{
    return (size_t)(last_index(grid) - first_index(grid) + 1);
}

bool print_grid_is_fine(PrintGrid grid)
{
    if (grid.step <= 0.0)
        return false;
    double units = grid.step / pow(10.0, floor(log10(grid.stop)) - 7.0);
    return fabs(units - round(units)) > 1e-9 * units;
}

/* `kept` is 1 to hold back the last row, or 0. */
[[gnu::noinline]] static bool flush(Resampler *self, size_t kept)
{
    size_t count = self->row_count - kept, width = self->count + 1;
    bool ok = count == 0 || self->next.write(self->next.self, self->rows, count);
    memmove(self->rows, self->rows + count * width, kept * width * sizeof *self->rows);
    self->row_count = kept;
    return ok;
}

static void note_extremes(Resampler *self, size_t from, size_t to)
{
    for (size_t point = from; point < to; point++)
        for (size_t k = 0; k < self->count; k++) {
            double value = self->block.pieces[point * self->pairs + k / 2].right[k % 2];
            self->lowest[k] = smaller(self->lowest[k], value);
            self->highest[k] = larger(self->highest[k], value);
        }
}

/* The higher of the last two rows only rises and the lower only falls, so an edge keeps its direction. */
static void keep_peaks(Resampler *self, double *row)
{
    for (size_t k = 0; k < self->count; k++) {
        if (row > self->rows) {
            double *now = &row[k + 1], *before = now - (self->count + 1);
            double *higher = *before > *now ? before : now, *lower = *before > *now ? now : before;
            *higher = larger(*higher, self->highest[k]);
            *lower = smaller(*lower, self->lowest[k]);
        }
        self->lowest[k] = INFINITY;
        self->highest[k] = -INFINITY;
    }
}

static inline Pair twice(double value)
{
    return (Pair){value, value};
}

/* As limited_bend(). */
static inline Pair limited_bends(Pair left, Pair right)
{
    Pair low = pair_smaller(left, right), high = pair_larger(left, right);
    return pair_smaller(low + pair_abs(low), pair_larger(high - pair_abs(high), 0.5 * (left + right)));
}

/* The product finds the nearest print time, and the comparison is then exact. */
static inline int64_t index_after(double time, double step, double per_step)
{
    int64_t nearest = (int64_t)(time * per_step + 0.5);
    return nearest + ((double)nearest * step <= time);
}

/* Adds so many rows from the intervals that begin with `interval`, and returns the last one used. A loop over
 * each interval's rows would end where no processor can foresee, so the rows look up their intervals. */
SPECIALISED size_t add_rows(Resampler *self, size_t interval, size_t added, size_t pairs, bool keeps_peaks)
{
    Block block = self->block;
    uint32_t *openings = memset(self->openings, 0, added * sizeof *openings);
    int64_t first = self->index;
    for (size_t k = interval; block.ends[k] < first + (int64_t)added; k++)
        openings[block.ends[k] - first] = (uint32_t)k + 1;
    size_t width = self->count + 1;
    double *row = self->rows + self->row_count * width;
    Pair step = twice(self->step), index = twice((double)first);
    for (size_t n = 0; n < added; n++, row += width, index += 1.0) {
        if (keeps_peaks)
            note_extremes(self, interval, openings[n]);
        interval = openings[n] > interval ? openings[n] : interval;
        Pair time = index * step, along = time - block.times[interval - 1],
             short_of = time - block.times[interval];
        row[0] = time[0];
        for (size_t k = 0; k < pairs; k++) {
            const Piece *piece = block.pieces + interval * pairs + k;
            Pair values = piece->right + short_of * (piece->slope + along * piece->bend);
            memcpy(row + 1 + 2 * k, &values, sizeof values);
        }
        if (keeps_peaks)
            keep_peaks(self, row);
    }
    self->index += (int64_t)added;
    self->row_count += added;
    return interval;
}

/* From interval 1 to `last`. */
SPECIALISED bool print_intervals(Resampler *self, size_t last, size_t pairs, bool keeps_peaks)
{
    const int64_t *ends = self->block.ends;
    int64_t end = ends[last] <= self->last_index ? ends[last] : self->last_index + 1;
    size_t interval = 1;
    while (self->index < end) {
        size_t due = (size_t)(end - self->index), room = self->row_capacity - self->row_count,
               from = interval;
        while (ends[interval] < self->index)
            interval++;
        if (keeps_peaks)
            note_extremes(self, from, interval);
        interval = add_rows(self, interval, due < room ? due : room, pairs, keeps_peaks);
        if (due >= room && !flush(self, keeps_peaks))
            return false;
    }
    if (keeps_peaks)
        note_extremes(self, interval, last + 1);
    return true;
}

SPECIALISED void fit_intervals(const Resampler *self, const double *rows, size_t points, size_t pairs)
{
    Block block = self->block;
    const size_t *places = self->places;
    size_t width = self->width;
    double step = self->step, per_step = self->per_step;
    Pair left = block.times[0], right = block.times[1];
    for (size_t point = 2; point < points + 2; point++, rows += width) {
        Pair time = twice(rows[0]), rate = 1.0 / (time - right), span = 1.0 / (time - left);
        for (size_t k = 0; k < pairs; k++) {
            Piece *piece = block.pieces + point * pairs + k, *before = piece - pairs;
            Pair values = {rows[places[2 * k]], rows[places[2 * k + 1]]};
            Pair slope = (values - before->right) * rate, bend = (slope - before->slope) * span;
            before->bend = limited_bends(before->left_bend, bend);
            piece->right = values, piece->slope = slope, piece->left_bend = bend;
        }
        block.times[point] = time;
        block.ends[point] = index_after(time[0], step, per_step);
        left = right, right = time;
    }
}

SPECIALISED bool take_block(Resampler *self, const double *rows, size_t points, size_t pairs,
                            bool keeps_peaks)
{
    fit_intervals(self, rows, points, pairs);
    if (!print_intervals(self, points, pairs, keeps_peaks))
        return false;
    Block block = self->block;
    block.times[0] = block.times[points];
    block.times[1] = block.times[points + 1];
    block.ends[1] = block.ends[points + 1];
    memcpy(block.pieces + pairs, block.pieces + (points + 1) * pairs, pairs * sizeof *block.pieces);
    return true;
}

static void begin(Resampler *self, const double *row)
{
    Block *block = &self->block;
    block->times[0] = block->times[1] = twice(row[0]);
    block->ends[1] = index_after(row[0], self->step, self->per_step);
    for (size_t k = 0; k < 2 * self->pairs; k++)
        block->pieces[self->pairs + k / 2].right[k % 2] = row[self->places[k]];
    self->has_begun = true;
}

/* With one pair of columns, the loops would cost more than what is in them. */
static bool write_points(void *pointer, const double *rows, size_t row_count)
{
    Resampler *self = pointer;
    size_t done = !self->has_begun && row_count > 0, capacity = self->block.capacity;
    if (done > 0)
        begin(self, rows);
    bool ok = true;
    for (; ok && done < row_count; done += capacity) {
        size_t points = row_count - done < capacity ? row_count - done : capacity;
        const double *first = rows + done * self->width;
        ok = self->pairs == 1 && !self->keeps_peaks
                 ? take_block(self, first, points, 1, false)
                 : take_block(self, first, points, self->pairs, self->keeps_peaks);
    }
    return ok;
}

static bool finish(void *pointer)
{
    Resampler *self = pointer;
    Block *block = &self->block;
    for (size_t k = 0; k < self->pairs; k++)
        block->pieces[self->pairs + k].bend = twice(0.0);
    block->ends[1] = index_after(block->times[1][0] + 2.0 * SLACK * self->step, self->step, self->per_step);
    bool ok =
        (!self->has_begun || print_intervals(self, 1, self->pairs, self->keeps_peaks)) && flush(self, 0);
    return (!self->next.finish || self->next.finish(self->next.self)) && ok;
}

static Block block_create(Arena *arena, size_t pairs)
{
    size_t capacity = BLOCK_PIECES / (pairs > 0 ? pairs : 1) + 4, points = capacity + 2;
    return (Block){NEW_ARRAY(arena, Pair, points), NEW_ARRAY(arena, int64_t, points),
                   NEW_ARRAY(arena, Piece, points * pairs), capacity};
}

WaveSink resample_sink(Arena *arena, PrintGrid grid, size_t signal_count, const size_t *columns,
                       size_t column_count, WaveSink next)
{
    Resampler *self = NEW(arena, Resampler);
    size_t capacity = BATCH_VALUES / (column_count + 1) + 1 + grid.keeps_peaks,
           pairs = (column_count + 1) / 2;
    *self = (Resampler){.next = next,
                        .step = grid.step,
                        .per_step = grid.step > 0.0 ? 1.0 / grid.step : 0.0,
                        .index = first_index(grid),
                        .last_index = last_index(grid),
                        .width = signal_count + 1,
                        .count = column_count,
                        .pairs = pairs,
                        .places = NEW_ARRAY(arena, size_t, 2 * pairs),
                        .keeps_peaks = grid.keeps_peaks,
                        .block = block_create(arena, pairs),
                        .lowest = NEW_ARRAY(arena, double, column_count),
                        .highest = NEW_ARRAY(arena, double, column_count),
                        .rows = NEW_ARRAY(arena, double, capacity *(column_count + 1) + 1),
                        .openings = NEW_ARRAY(arena, uint32_t, capacity),
                        .row_capacity = capacity};
    for (size_t k = 0; k < column_count; k++)
        self->places[k] = columns[k] + 1;
    return (WaveSink){self, write_points, finish};
}
