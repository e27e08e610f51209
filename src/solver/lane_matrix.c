#include "solver/lane_matrix.h"

#include <string.h>

#define UNROLLED _Pragma("GCC unroll 4")

enum { FEW_COLUMNS = 8 };

/* Of the largest in its row, and in its column. A line's symmetry keeps half of its modes apart, and its fit
 * joins them by less than this. The fit's own error is 1e-4. */
constexpr double ROUNDING = 1e-9;

typedef struct {
    size_t rows, columns;
    const double *values;
} Dense;

static double entry(Dense dense, size_t row, size_t column)
{
    return dense.values[column * dense.rows + row];
}

typedef ARRAY(uint32_t) Columns;

/* The columns of a band's rows: `shared` gets those of two or more, and own[i] those of one alone. Returns
 * the most of the latter. */
static size_t sort_columns(Arena *scratch, Dense dense, const Band *band, Columns *shared,
                           Columns own[BAND_HEIGHT])
{
    size_t most = 0;
    for (uint32_t j = 0; j < dense.columns; j++) {
        size_t users = 0, user = 0;
        for (size_t i = 0; i < band->height; i++)
            if (entry(dense, band->rows[i], j) != 0.0)
                users++, user = i;
        if (users > 0)
            PUSH(scratch, users > 1 || band->height < BAND_HEIGHT ? shared : &own[user], j);
        most = own[user].count > most ? own[user].count : most;
    }
    return most;
}

static Band make_band(Arena *arena, Arena *scratch, Dense dense, const uint32_t *rows, size_t count)
{
    Band band = {.height = count > 2 ? BAND_HEIGHT : count};
    for (size_t i = 0; i < BAND_HEIGHT; i++)
        band.rows[i] = rows[i < count ? i : count - 1];
    Columns shared = {}, own[BAND_HEIGHT] = {};
    band.solos = sort_columns(scratch, dense, &band, &shared, own);
    band.count = shared.count;
    uint32_t *offset = NEW_ARRAY(arena, uint32_t, band.count + band.solos * band.height);
    double *value = NEW_ARRAY(arena, double, (band.count + band.solos) * band.height);
    band.offsets = offset;
    band.values = value;
    FOR_EACH (const uint32_t, j, shared) {
        *offset++ = *j * (uint32_t)sizeof(Lanes);
        for (size_t i = 0; i < band.height; i++)
            *value++ = entry(dense, band.rows[i], *j);
    }
    for (size_t k = 0; k < band.solos * band.height; k++) {
        const Columns *columns = &own[k % band.height];
        if (k / band.height < columns->count) {
            offset[k] = columns->items[k / band.height] * (uint32_t)sizeof(Lanes);
            value[k] = entry(dense, band.rows[k % band.height], columns->items[k / band.height]);
        }
    }
    return band;
}

static Dense without_rounding(Arena *scratch, Dense dense)
{
    double *of_row = NEW_ARRAY(scratch, double, dense.rows),
           *values = arena_copy(scratch, dense.values, dense.rows * dense.columns, sizeof(double));
    for (size_t j = 0; j < dense.columns; j++)
        for (size_t i = 0; i < dense.rows; i++)
            of_row[i] = larger(of_row[i], fabs(entry(dense, i, j)));
    for (double *column = values; column < values + dense.rows * dense.columns; column += dense.rows) {
        double of_column = largest_magnitude(column, dense.rows);
        for (size_t i = 0; i < dense.rows; i++)
            column[i] = fabs(column[i]) < ROUNDING * smaller(of_row[i], of_column) ? 0.0 : column[i];
    }
    return (Dense){dense.rows, dense.columns, values};
}

/* Rows are taken in the order of their first entries, which keeps those of one block together. */
static LaneMatrix make_bands(Arena *arena, Dense dense, bool is_whole)
{
    Arena scratch = {};
    dense = is_whole ? without_rounding(&scratch, dense) : dense;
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
             make_band(arena, &scratch, dense, order + first,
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

static inline Lanes input_at(const Lanes *in, uint32_t offset)
{
    return *(const Lanes *)((const char *)in + offset);
}

SPECIALISED void add_solos(const Band *band, const Lanes *in, Lanes sums[BAND_HEIGHT])
{
    const uint32_t *offsets = band->offsets + band->count;
    const double *values = band->values + band->count * BAND_HEIGHT;
    for (size_t k = 0; k < band->solos * BAND_HEIGHT; k += BAND_HEIGHT) {
        UNROLLED
        for (size_t i = 0; i < BAND_HEIGHT; i++)
            sums[i] += values[k + i] * input_at(in, offsets[k + i]);
    }
}

/* Of many, even and odd columns have their own sums, to hide the latency of the additions. */
SPECIALISED void multiply_band(const Band *band, size_t height, bool adds, const Lanes *in, Lanes *out)
{
    const uint32_t *offset = band->offsets, *end = offset + band->count;
    const double *values = band->values;
    Lanes even[BAND_HEIGHT], odd[BAND_HEIGHT] = {};
    UNROLLED
    for (size_t i = 0; i < height; i++)
        even[i] = adds ? out[band->rows[i]] : (Lanes){};
    if (band->count >= FEW_COLUMNS) {
        for (; offset + 1 < end; offset += 2, values += 2 * height) {
            Lanes left = input_at(in, offset[0]), right = input_at(in, offset[1]);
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
    for (; offset < end; offset++, values += height) {
        UNROLLED
        for (size_t i = 0; i < height; i++)
            even[i] += values[i] * input_at(in, *offset);
    }
    if (height == BAND_HEIGHT)
        add_solos(band, in, even);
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
#pragma GCC unroll 2
    for (size_t j = 0; j < band->count; j++, values += BAND_HEIGHT) {
        Lanes first = input_at(in[0], band->offsets[j]), second = input_at(in[1], band->offsets[j]);
        UNROLLED
        for (size_t i = 0; i < BAND_HEIGHT; i++) {
            sums[0][i] += values[i] * first;
            sums[1][i] += values[i] * second;
        }
    }
    add_solos(band, in[0], sums[0]);
    add_solos(band, in[1], sums[1]);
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
