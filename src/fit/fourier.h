/* Real Fourier transforms, on FFTW. Plans are made without timing trials, so results are repeatable, and
 * under one lock, so any thread may make them. */
#pragma once

#include "base/arena.h"

#include <complex.h>

typedef struct {
    size_t size, bins; /* bins = size / 2 + 1 */
    size_t channels;
    double *time;             /* [channel][size] */
    double complex *spectrum; /* [channel][bins] */
    void *forward, *backward;
} Fourier;

/* An even size, not below `least`, that transforms quickly. */
size_t fourier_size(size_t least);

/* Transforms of `channels` signals at once. Freed with the arena. */
Fourier *fourier_create(Arena *arena, size_t size, size_t channels);

/* The same transforms on arrays of its own, for another thread. `planned` must outlast it. */
Fourier *fourier_alike(Arena *arena, const Fourier *planned);

/* From `time`, which is kept, to `spectrum`. */
void fourier_forward(const Fourier *fourier);

/* From `spectrum`, which is lost, to `time`. The round trip multiplies by the size. */
void fourier_backward(const Fourier *fourier);

/* The causal, causally invertible response that has the natural logarithm of its gain given at each bin. */
double complex *fourier_minimum_phase(Arena *arena, const Fourier *fourier, const double *log_gain);
