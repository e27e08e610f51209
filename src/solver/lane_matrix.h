/* A sparse matrix that multiplies the vectors of all lanes at once. */
#pragma once

#include "base/kernels/lanes.h"

enum { BAND_HEIGHT = 4 };

/* Rows that share their loads of the input. A row may be listed twice, to fill the band. */
typedef struct {
    uint32_t rows[BAND_HEIGHT];
    size_t height;           /* 1, 2 or BAND_HEIGHT */
    size_t count;            /* of columns */
    size_t solos;            /* entries of each row in columns that it does not share */
    const uint32_t *offsets; /* in bytes: [count], then [solos][height] */
    const double *values;    /* [count + solos][height] */
} Band;

typedef ARRAY(Band) LaneMatrix;

/* Rows of zeros are left out, so a product does not touch their outputs. values: [columns][rows], in. */
LaneMatrix lane_matrix_create(Arena *arena, size_t rows, size_t columns, const double *values);

/* The same with every row, so that all the outputs are set. It needs a column. It is for the
 * fitted response of a filter, so entries that are only rounding are dropped. */
LaneMatrix lane_matrix_create_whole(Arena *arena, size_t rows, size_t columns, const double *values);

/* out = matrix * in, and out += matrix * in. They may be one vector, if no row is also a column. */
void lane_matrix_apply(const LaneMatrix *matrix, const Lanes *in, Lanes *out);
void lane_matrix_add(const LaneMatrix *matrix, const Lanes *in, Lanes *out);

/* As lane_matrix_apply(), for two vectors. */
void lane_matrix_apply_twice(const LaneMatrix *matrix, const Lanes *const in[2], Lanes *const out[2]);
