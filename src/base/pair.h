/* Two doubles that are worked on as one, which every processor can do without the kernels' choice at run
 * time. */
#pragma once

#include "base/maths.h"

#include <stdint.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef double Pair __attribute__((vector_size(16)));
typedef double LoosePair __attribute__((vector_size(16), aligned(8), may_alias));

/* `count` is 2, or 1 to use one double for both. */
SPECIALISED Pair pair_load(const double *from, size_t count)
{
    return (Pair){from[0], from[count - 1]};
}

SPECIALISED void pair_store(double *to, size_t count, Pair value)
{
    if (count > 1)
        *(LoosePair *)to = value;
    else
        *to = value[0];
}

static inline Pair pair_larger(Pair a, Pair b)
{
#ifdef __SSE2__
    return _mm_max_pd(a, b);
#else
    return (Pair){larger(a[0], b[0]), larger(a[1], b[1])};
#endif
}

static inline Pair pair_smaller(Pair a, Pair b)
{
#ifdef __SSE2__
    return _mm_min_pd(a, b);
#else
    return (Pair){smaller(a[0], b[0]), smaller(a[1], b[1])};
#endif
}

static inline Pair pair_abs(Pair value)
{
    typedef int64_t Bits __attribute__((vector_size(16)));
    return (Pair)((Bits)value & INT64_MAX);
}
