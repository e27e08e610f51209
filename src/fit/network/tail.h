/* Splits a response into a part that ends, which taps can hold, and a slow tail, which a few real poles can.
 */
#pragma once

#include "fit/network/grid.h"
#include "fit/network/model.h"

typedef struct {
    NetworkModel tail;
    Grid rest;
    double duration;   /* of the rest */
    double unfinished; /* the RMS of what the rest has in the last fifth of its period, for one driven port */
} TailSplit;

/* `grid` is that of the samples. No pole is slower than `slowest` hertz, and the duration is at most
 * `longest`. */
TailSplit tail_split(Arena *arena, const NetworkSamples *samples, const Grid *grid, double slowest,
                     double longest);
