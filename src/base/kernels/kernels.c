#include "base/kernels/kernels.h"

#include "base/strings.h"

#include <math.h>
#include <stdlib.h>

extern const Kernels kernels_scalar;

#ifdef __x86_64__
#include <pmmintrin.h>

extern const Kernels kernels_avx2, kernels_avx512;

const Kernels *kernels_available(size_t index)
{
    static const Kernels *const sets[] = {&kernels_scalar, &kernels_avx2, &kernels_avx512};
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    size_t count = !has_avx2 ? 1 : __builtin_cpu_supports("avx512dq") ? 3 : 2;
    return index < count ? sets[index] : nullptr;
}

bool kernels_have_lanes(const Kernels *kernels)
{
    return kernels != &kernels_scalar;
}

unsigned denormals_flush(void)
{
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return mode;
}

void denormals_restore(unsigned mode)
{
    _mm_setcsr(mode);
}
#else
const Kernels *kernels_available(size_t index)
{
    return index == 0 ? &kernels_scalar : nullptr;
}

bool kernels_have_lanes([[maybe_unused]] const Kernels *kernels)
{
    return true;
}

unsigned denormals_flush(void)
{
    return 0;
}

void denormals_restore(unsigned mode)
{
    (void)mode;
}
#endif

const Kernels *kernels_best(void)
{
    const char *wanted = getenv("IBISIM_KERNELS");
    size_t index = 0;
    while (kernels_available(index + 1) && !(wanted && same(wanted, kernels_available(index)->name)))
        index++;
    return kernels_available(index);
}

Operator operator_from_rows(Arena *arena, size_t rows, size_t columns, const double *by_rows)
{
    Operator matrix = {rows, columns, arena_vector(arena, padded(rows) * columns)};
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            matrix.values[j * padded(rows) + i] = by_rows[i * columns + j];
    return matrix;
}

/* Root k splits a factor in two, whose roots are 2 k and 2 k + 1. */
Transform transform_create(Arena *arena, size_t size)
{
    Arena scratch = {};
    double *roots = arena_vector(arena, 2 * size), *angles = NEW_ARRAY(&scratch, double, size);
    for (size_t k = 1; k < size; k++) {
        angles[k] = k == 1 ? M_PI_4 : 0.5 * angles[k / 2] + (k % 2 ? M_PI_2 : 0.0);
        roots[2 * k] = cos(angles[k]);
        roots[2 * k + 1] = sin(angles[k]);
    }
    arena_free(&scratch);
    return (Transform){size, roots};
}
