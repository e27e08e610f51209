/* The kernels for AVX-512. Only this file is compiled with those instructions. */
#include <immintrin.h>

typedef __m512d Vector;
#define LANES 8
#define splat _mm512_set1_pd
#define multiply_add _mm512_fmadd_pd
#define vector_abs _mm512_abs_pd
#define vector_max _mm512_max_pd
#define swap_pairs(value) _mm512_permute_pd(value, 0x55)
#define lane_sum _mm512_reduce_add_pd
#define lane_max _mm512_reduce_max_pd

#include "base/kernels/loops.h"

const Kernels kernels_avx512 = KERNEL_SET("avx512");
