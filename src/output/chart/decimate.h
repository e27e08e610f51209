/* Thins a line of any length to what a picture can show, keeping its peaks. */
#pragma once

#include "output/chart/scale.h"

typedef ARRAY(Point) Points;

/* The points as shares of the two scales, with NaN at each break. The width is cut into `columns`; of each
 * run of points within one column, the first, lowest, highest and last remain, in their order. */
Points series_decimated(Arena *arena, const Series *series, const Scale *x, const Scale *y, double columns);
