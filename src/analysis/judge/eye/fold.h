/* A signal folded onto one bit time. Times are in bits, and values are taken from the threshold. */
#pragma once

#include "analysis/judge/eye/settings.h"
#include "base/curve.h"
#include "base/kernels/kernels.h"

#include <stdint.h>

/* The threshold crossings whose phase falls in one column. Phases are in bits, from 0 to 1. */
typedef struct {
    double count, earliest, latest, sum, sum_of_squares;
} Crossings;

enum { SAMPLE_BLOCK = 8 };

/* Column k is the phase k / EYE_COLUMNS. */
typedef struct Fold {
    double bottom, rows_per_unit;
    float above[EYE_COLUMNS], below[EYE_COLUMNS]; /* the nearest that a trace comes to the threshold */
    Crossings crossings[EYE_COLUMNS];
    double last_crossing, shortest_run;
    double lowest, highest;

    /* A trace adds one where its span in a column starts, and takes one away past its end. */
    int32_t steps[EYE_ROWS + 3][EYE_COLUMNS];

    float samples[1 + EYE_COLUMNS + SAMPLE_BLOCK]; /* of the present bit, after the last of the bit before */
    const Kernels *kernels;
    EyeTrace trace; /* of the members above */
    int64_t bit;
    size_t first_column, next_column; /* what `samples` holds */
    Point last;
    double last_change;
    bool is_spliced; /* as in EyeSettings */
} Fold;

/* Starts at a point. The picture runs from `bottom` to `top`. */
Fold *fold_create(Arena *arena, Point first, double bottom, double top);
void fold_add(Fold *fold, double time, double value);

/* Adds `count` points that are `stride` apart, with their times multiplied by `rate`, and less `threshold`.
 */
void fold_add_all(Fold *fold, const double *times, const double *values, size_t count, size_t stride,
                  double rate, double threshold);

void fold_finish(Fold *fold);
