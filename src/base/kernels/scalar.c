/* The kernels for any processor. */
#include "base/maths.h"

typedef double Vector;
#define LANES 1
#define splat(value) (value)
#define multiply_add(a, b, c) ((a) * (b) + (c))
#define vector_abs fabs
#define vector_max larger
#define lane_sum(value) (value)
#define lane_max(value) (value)

#include "base/kernels/loops.h"

const Kernels kernels_scalar = KERNEL_SET("scalar");
