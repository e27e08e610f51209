/* Small numerical helpers. */
#pragma once

#include <math.h>
#include <stddef.h>

/* For a function that is written once, and compiled again for each constant that its callers pass. */
#define SPECIALISED static inline __attribute__((always_inline))

/* One instruction each, where fmax and fmin are library calls. A NaN in `b` comes through. */
static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double clamp(double value, double low, double high)
{
    return smaller(high, larger(low, value));
}

/* The line through (x0, y0) and (x1, y1), at x. */
static inline double interpolate(double x0, double y0, double x1, double y1, double x)
{
    return y0 + (y1 - y0) * ((x - x0) / (x1 - x0));
}

/* The second divided difference to use between two samples, given those at each of them: their mean where the
 * curve is smooth, and zero beside a corner, so that interpolation neither blurs an edge nor rings.
 * This is van Leer's monotonised central limiter. */
static inline double limited_bend(double left, double right)
{
    double low = smaller(left, right), high = larger(left, right);
    return clamp(0.5 * (left + right), high - fabs(high), low + fabs(low));
}

static inline double largest_magnitude(const double *values, size_t count)
{
    double largest = 0.0;
    for (size_t k = 0; k < count; k++)
        largest = larger(largest, fabs(values[k]));
    return largest;
}
