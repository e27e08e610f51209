/* Four doubles that are worked on as one. On x86-64 only the files named lane_*.c include this: they are
 * compiled for AVX2, and are called only where the kernels say so. */
#pragma once

#include "base/array.h"
#include "base/kernels/kernels.h"
#include "base/maths.h"

#ifdef __AVX__
#include <immintrin.h>
#endif

typedef double Lanes __attribute__((vector_size(LANE_COUNT * sizeof(double)), may_alias));
typedef double LooseLanes __attribute__((vector_size(sizeof(Lanes)), aligned(sizeof(double)), may_alias));

/* What a comparison gives: all ones where it holds. */
typedef int64_t LaneMask __attribute__((vector_size(sizeof(Lanes))));

typedef int32_t LaneIndex __attribute__((vector_size(LANE_COUNT * sizeof(int32_t))));

#define EACH_LANE(lane) _Pragma("GCC unroll 4") for (size_t lane = 0; lane < LANE_COUNT; lane++)

static inline Lanes *lanes_create(Arena *arena, size_t count)
{
    return (Lanes *)arena_vector(arena, count * LANE_COUNT);
}

static inline Lanes lanes_splat(double value)
{
    return (Lanes){value, value, value, value};
}

static inline Lanes lanes_abs(Lanes value)
{
    return (Lanes)((LaneMask)value & INT64_MAX);
}

#ifdef __AVX__
#define lanes_larger _mm256_max_pd
#define lanes_smaller _mm256_min_pd

static inline bool lanes_any(LaneMask mask)
{
    return _mm256_movemask_pd((Lanes)mask) != 0;
}
#else
static inline Lanes lanes_larger(Lanes a, Lanes b)
{
    return (Lanes)(((a > b) & (LaneMask)a) | (~(a > b) & (LaneMask)b));
}

static inline Lanes lanes_smaller(Lanes a, Lanes b)
{
    return -lanes_larger(-a, -b);
}

static inline bool lanes_any(LaneMask mask)
{
    return (mask[0] | mask[1] | mask[2] | mask[3]) != 0;
}
#endif

static inline Lanes lanes_clamp(Lanes value, double low, double high)
{
    return lanes_smaller(lanes_larger(value, lanes_splat(low)), lanes_splat(high));
}

/* The whole part, from 0 to `last`. A NaN gives 0. */
static inline LaneIndex lanes_index(Lanes value, Lanes last)
{
    return __builtin_convertvector(lanes_smaller(lanes_larger(value, (Lanes){}), last), LaneIndex);
}

static inline double lanes_largest(Lanes value)
{
    value = lanes_larger(value, __builtin_shufflevector(value, value, 2, 3, 0, 1));
    return larger(value[0], value[1]);
}

/* Turns four rows into four columns. */
SPECIALISED void lanes_transpose(Lanes rows[LANE_COUNT])
{
    Lanes even[] = {__builtin_shufflevector(rows[0], rows[1], 0, 4, 2, 6),
                    __builtin_shufflevector(rows[2], rows[3], 0, 4, 2, 6)},
          odd[] = {__builtin_shufflevector(rows[0], rows[1], 1, 5, 3, 7),
                   __builtin_shufflevector(rows[2], rows[3], 1, 5, 3, 7)};
    rows[0] = __builtin_shufflevector(even[0], even[1], 0, 1, 4, 5);
    rows[1] = __builtin_shufflevector(odd[0], odd[1], 0, 1, 4, 5);
    rows[2] = __builtin_shufflevector(even[0], even[1], 2, 3, 6, 7);
    rows[3] = __builtin_shufflevector(odd[0], odd[1], 2, 3, 6, 7);
}
