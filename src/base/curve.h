/* Functions of one variable, given as points and joined by straight lines. */
#pragma once

#include "base/array.h"

typedef struct {
    double x, y;
} Point;

typedef struct {
    double from, to;
} TimeSpan;

/* Points in order of strictly increasing x. */
typedef ARRAY(Point) Curve;

/* The value at x. Beyond the ends the end values hold. An empty curve is zero. */
double curve_value(const Curve *curve, double x);

/* The value at x, and its slope, on the smooth cubic through the points that adds no extremes of its own. */
double curve_smooth_value(const Curve *curve, double x, double *slope);

/* That cubic, sampled `pieces` times in each interval. */
Curve curve_smoothed(Arena *arena, const Curve *curve, size_t pieces);

/* Fewer of the points, joined by lines that pass within `tolerance` of those left out. */
Curve curve_thinned(Arena *arena, const Curve *curve, double tolerance);
