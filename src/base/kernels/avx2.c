/* The kernels for AVX2 with FMA. Only this file is compiled with those instructions. */
#include <immintrin.h>

typedef __m256d Vector;
#define LANES 4
#define splat _mm256_set1_pd
#define multiply_add _mm256_fmadd_pd
#define vector_abs(value) _mm256_andnot_pd(splat(-0.0), value)
#define vector_max _mm256_max_pd
#define swap_pairs(value) _mm256_permute_pd(value, 0x5)

static inline double lane_sum(Vector value)
{
    __m128d half = _mm256_castpd256_pd128(value) + _mm256_extractf128_pd(value, 1);
    return half[0] + half[1];
}

static inline double lane_max(Vector value)
{
    __m128d half = _mm_max_pd(_mm256_castpd256_pd128(value), _mm256_extractf128_pd(value, 1));
    return half[0] > half[1] ? half[0] : half[1];
}

#include "base/kernels/loops.h"

const Kernels kernels_avx2 = KERNEL_SET("avx2");
