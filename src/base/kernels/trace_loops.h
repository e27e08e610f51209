/* The kernel of eye diagrams. Floats of one sign are in the order of their bits, and the compiler vectorises
 * comparisons of those far better. */
#pragma once

#include "base/kernels/vectors.h"

#ifdef __clang__
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

typedef uint32_t __attribute__((may_alias)) FloatBits;

static inline uint32_t bits_of(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline uint32_t nearer(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* The first row and the last take what is off the picture. */
static inline int32_t row_of(float value, float bottom, float rows_per_unit, int32_t top)
{
    int32_t order = (int32_t)bits_of((value - bottom) * rows_per_unit + 1.0F);
    order = order < top ? order : top;
    order = order > 0 ? order : 0;
    memcpy(&value, &order, sizeof value);
    return (int32_t)value;
}

SPECIALISED void draw_columns(EyeTrace trace, const float *restrict samples, FloatBits *restrict above,
                              FloatBits *restrict below, size_t from, size_t to)
{
    int32_t top = (int32_t)bits_of((float)trace.rows + 1.0F), rows[TRACE_COLUMNS + 1];
    uint32_t starts[TRACE_COLUMNS], ends[TRACE_COLUMNS];
    rows[from] = row_of(samples[from], trace.bottom, trace.rows_per_unit, top);
    INDEPENDENT
    for (size_t k = from; k < to; k++) {
        uint32_t bits = bits_of(samples[k + 1] + 0.0F); /* a zero is above, whatever its sign */
        above[k] = nearer(above[k], bits);
        below[k] = nearer(below[k], bits ^ bits_of(-0.0F));
        rows[k + 1] = row_of(samples[k + 1], trace.bottom, trace.rows_per_unit, top);
    }
    for (size_t k = from; k < to; k++) {
        starts[k] = (uint32_t)(rows[k] < rows[k + 1] ? rows[k] : rows[k + 1]) * TRACE_COLUMNS;
        ends[k] = (uint32_t)(rows[k] > rows[k + 1] ? rows[k] : rows[k + 1]) * TRACE_COLUMNS;
    }
    UNROLLED
    for (size_t k = from; k < to; k++) {
        (trace.steps + k)[starts[k]]++;
        (trace.steps + TRACE_COLUMNS + k)[ends[k]]--;
    }
}

static void draw_trace(const EyeTrace *trace, size_t from, size_t to)
{
    if (from == 0 && to == TRACE_COLUMNS)
        draw_columns(*trace, trace->samples, (FloatBits *)trace->above, (FloatBits *)trace->below, 0,
                     TRACE_COLUMNS);
    else
        draw_columns(*trace, trace->samples, (FloatBits *)trace->above, (FloatBits *)trace->below, from, to);
}
