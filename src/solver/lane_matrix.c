#include "solver/lane_matrix.h"

#include <string.h>

#define UNROLLED _Pragma("GCC unroll 4")

enum { FEW_COLUMNS = 8 };

typedef struct {
    size_t rows, columns;
    const double *values;
} Dense;

static double entry(Dense dense, size_t row, size_t column)
{
    return dense.values[column * dense.rows + row];
}

static Band make_band(Arena *arena, Dense dense, const uint32_t *rows, size_t count)
{
    Band band = {.height = count > 2 ? BAND_HEIGHT : count};
    for (size_t i = 0; i < BAND_HEIGHT; i++)
        band.rows[i] = rows[i < count ? i : count - 1];
    uint32_t *columns = NEW_ARRAY(arena, uint32_t, dense.columns);
    for (uint32_t j = 0; j < dense.columns; j++) {
        bool is_used = false;
        for (size_t i = 0; i < count; i++)
            is_used |= entry(dense, rows[i], j) != 0.0;
        columns[band.count] = j;
        band.count += is_used;
    }
    band.count += band.count == 0;
    double *values = NEW_ARRAY(arena, double, band.count *band.height);
    for (size_t j = 0; j < band.count; j++)
        for (size_t i = 0; i < band.height; i++)
            values[j * band.height + i] = entry(dense, band.rows[i], columns[j]);
    band.columns = columns;
    band.values = values;
    return band;
}

/* Rows are taken in the order of their first entries, which keeps those of one block together. */
static LaneMatrix make_bands(Arena *arena, Dense dense, bool is_whole)
{
    Arena scratch = {};
    size_t rows = dense.rows, columns = dense.columns;
    uint32_t *order = NEW_ARRAY(&scratch, uint32_t, rows);
    bool *is_listed = NEW_ARRAY(&scratch, bool, rows);
    size_t count = 0;
    for (size_t j = 0; j < columns && count < rows; j++)
        for (uint32_t i = 0; i < rows; i++)
            if (!is_listed[i] && (entry(dense, i, j) != 0.0 || (is_whole && j + 1 == columns))) {
                is_listed[i] = true;
                order[count++] = i;
            }
    LaneMatrix matrix = {};
    for (size_t first = 0; first < count; first += BAND_HEIGHT)
        PUSH(arena, &matrix,
             make_band(arena, dense, order + first,
                       count - first < BAND_HEIGHT ? count - first : BAND_HEIGHT));
    arena_free(&scratch);
    return matrix;
}

LaneMatrix lane_matrix_create(Arena *arena, size_t rows, size_t columns, const double *values)
{
    return make_bands(arena, (Dense){rows, columns, values}, false);
}

LaneMatrix lane_matrix_create_whole(Arena *arena, size_t rows, size_t columns, const double *values)
{
    return make_bands(arena, (Dense){rows, columns, values}, true);
}

/* Of many, even and odd columns have their own sums, to hide the latency of the additions. */
SPECIALISED void multiply_band(const Band *band, size_t height, bool adds, const Lanes *in, Lanes *out)
{
    const uint32_t *column = band->columns, *end = column + band->count;
    const double *values = band->values;
    Lanes even[BAND_HEIGHT], odd[BAND_HEIGHT], first = in[*column++];
    UNROLLED
    for (size_t i = 0; i < height; i++)
        even[i] = adds ? out[band->rows[i]] + values[i] * first : values[i] * first;
    values += height;
    if (band->count > FEW_COLUMNS) {
        memset(odd, 0, sizeof odd);
        for (; column + 1 < end; column += 2, values += 2 * height) {
            Lanes left = in[column[0]], right = in[column[1]];
            UNROLLED
            for (size_t i = 0; i < height; i++) {
                odd[i] += values[i] * left;
                even[i] += values[height + i] * right;
            }
        }
        UNROLLED
        for (size_t i = 0; i < height; i++)
            even[i] += odd[i];
    }
    for (; column < end; column++, values += height) {
        UNROLLED
        for (size_t i = 0; i < height; i++)
            even[i] += values[i] * in[*column];
    }
    UNROLLED
    for (size_t i = 0; i < height; i++)
        out[band->rows[i]] = even[i];
}

SPECIALISED void multiply(const LaneMatrix *matrix, bool adds, const Lanes *in, Lanes *out)
{
    for (const Band *band = matrix->items, *end = band + matrix->count; band < end; band++) {
        if (band->height == BAND_HEIGHT)
            multiply_band(band, BAND_HEIGHT, adds, in, out);
        else if (band->height == 2)
            multiply_band(band, 2, adds, in, out);
        else
            multiply_band(band, 1, adds, in, out);
    }
}

/* The two share the loads of the values, and hide each other's latency. */
static inline void multiply_band_twice(const Band *band, const Lanes *const in[2], Lanes *const out[2])
{
    Lanes sums[2][BAND_HEIGHT] = {};
    const double *values = band->values;
    for (size_t j = 0; j < band->count; j++, values += BAND_HEIGHT) {
        Lanes first = in[0][band->columns[j]], second = in[1][band->columns[j]];
        UNROLLED
        for (size_t i = 0; i < BAND_HEIGHT; i++) {
            sums[0][i] += values[i] * first;
            sums[1][i] += values[i] * second;
        }
    }
    UNROLLED
    for (size_t i = 0; i < BAND_HEIGHT; i++) {
        out[0][band->rows[i]] = sums[0][i];
        out[1][band->rows[i]] = sums[1][i];
    }
}

void lane_matrix_apply_twice(const LaneMatrix *matrix, const Lanes *const in[2], Lanes *const out[2])
{
    FOR_EACH (const Band, band, *matrix) {
        if (band->height == BAND_HEIGHT)
            multiply_band_twice(band, in, out);
        for (size_t k = 0; band->height < BAND_HEIGHT && k < 2; k++)
            multiply(&(LaneMatrix){(Band *)band, 1}, false, in[k], out[k]);
    }
}

void lane_matrix_apply(const LaneMatrix *matrix, const Lanes *in, Lanes *out)
{
    if (matrix->count > 0)
        multiply(matrix, false, in, out);
}

void lane_matrix_add(const LaneMatrix *matrix, const Lanes *in, Lanes *out)
{
    if (matrix->count > 0)
        multiply(matrix, true, in, out);
}
