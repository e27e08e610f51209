/* The gains of a scattering matrix: its singular values. It is passive when none is above 1. */
#pragma once

#include "base/arena.h"

#include <complex.h>

/* A model stays this far below a gain of 1, so that no connection of its ports makes the equations singular.
 */
constexpr double PASSIVE_GAIN = 1.0 - 1e-9;

/* Room to work on n x n matrices. The caller fills `matrix`, by rows. */
typedef struct {
    size_t n;
    double complex *matrix;
    double *gains;          /* rising; set by gains_decompose() */
    double complex *inputs; /* [gain][port]: the unit wave that has each gain */
    double complex *outputs, *work;
    double *real_work;
    int *index_work;
} Gains;

Gains gains_create(Arena *arena, size_t n);

/* The largest gain, or `floor` if that is larger, which is much quicker to find. */
double gains_largest(const Gains *gains, double floor);

/* Whether every gain is below `limit`. */
bool gains_stay_below(const Gains *gains, double limit);

/* Sets `gains`, `inputs`, and `outputs` to the matrix times each input. */
void gains_decompose(const Gains *gains);

/* Makes `matrix` the nearest one with no gain above `limit`. Returns its largest gain before, or `limit`. */
double gains_clip(const Gains *gains, double limit);

/* Roughly what one of those calls costs, for parallel_piece_size(). */
double gains_operations(size_t n);
