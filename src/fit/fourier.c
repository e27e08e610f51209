#include "fit/fourier.h"

#include <assert.h>
#include <fftw3.h>
#include <limits.h>
#include <pthread.h>

/* FFTW's planner has one state for all its callers. This copy of FFTW is ibisim's own, so they are all here.
 */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;
static bool has_planned;

/* The planner cannot be abandoned without losing what it has allocated, so it starts only with enough memory
 * in reserve. FFTW 3.3.10 was measured to take 250 kB and at most 20 bytes a sample, for any number of
 * channels. */
enum { PLANNER_BYTES = 4 << 20, PLANNER_BYTES_PER_SAMPLE = 64 };

size_t fourier_size(size_t least)
{
    size_t power = 8;
    while (power < least)
        power *= 2;
    return power > 8 && power / 8 * 5 >= least ? power / 8 * 5
           : power / 4 * 3 >= least            ? power / 4 * 3
                                               : power;
}

static void destroy_plans(void *self)
{
    const Fourier *fourier = self;
    pthread_mutex_lock(&planner_lock);
    fftw_destroy_plan(fourier->forward);
    fftw_destroy_plan(fourier->backward);
    pthread_mutex_unlock(&planner_lock);
}

static void make_plans(void *self)
{
    Fourier *fourier = self;
    int size = (int)fourier->size, bins = (int)fourier->bins, channels = (int)fourier->channels;
    fourier->forward = fftw_plan_many_dft_r2c(1, &size, channels, fourier->time, nullptr, 1, size,
                                              fourier->spectrum, nullptr, 1, bins, FFTW_ESTIMATE);
    has_planned = true;
    fourier->backward = fftw_plan_many_dft_c2r(1, &size, channels, fourier->spectrum, nullptr, 1, bins,
                                               fourier->time, nullptr, 1, size, FFTW_ESTIMATE);
}

/* Its own guard frees the lock after a failure, and keeps the planner's lasting tables out of the ledger. */
static void plan_under_lock(Fourier *fourier)
{
    Failure failure;
    pthread_mutex_lock(&planner_lock);
    bool planned = guard_run_with_reserve(PLANNER_BYTES + PLANNER_BYTES_PER_SAMPLE * fourier->size,
                                          make_plans, fourier, &failure);
    if (!has_planned)
        fftw_cleanup(); /* the planner may know only some of its algorithms, and no plan depends on it yet */
    pthread_mutex_unlock(&planner_lock);
    if (!planned)
        guard_fail(failure.cause);
}

Fourier *fourier_create(Arena *arena, size_t size, size_t channels)
{
    assert(size > 0 && size <= INT_MAX && channels <= INT_MAX);
    size_t bins = size / 2 + 1;
    Fourier *fourier = NEW(arena, Fourier);
    *fourier = (Fourier){.size = size,
                         .bins = bins,
                         .channels = channels,
                         .time = arena_vector(arena, channels * size),
                         .spectrum = (double complex *)arena_vector(arena, 2 * channels * bins)};
    arena_defer(arena, destroy_plans, fourier);
    plan_under_lock(fourier);
    return fourier;
}

Fourier *fourier_alike(Arena *arena, const Fourier *planned)
{
    Fourier *fourier = arena_copy(arena, planned, 1, sizeof *planned);
    fourier->time = arena_vector(arena, planned->channels * planned->size);
    fourier->spectrum = (double complex *)arena_vector(arena, 2 * planned->channels * planned->bins);
    return fourier;
}

void fourier_forward(const Fourier *fourier)
{
    fftw_execute_dft_r2c(fourier->forward, fourier->time, fourier->spectrum);
}

void fourier_backward(const Fourier *fourier)
{
    fftw_execute_dft_c2r(fourier->backward, fourier->spectrum, fourier->time);
}

/* Folding the cepstrum onto positive time gives the logarithm its matching imaginary part. */
double complex *fourier_minimum_phase(Arena *arena, const Fourier *fourier, const double *log_gain)
{
    size_t half = fourier->size / 2;
    for (size_t k = 0; k < fourier->bins; k++)
        fourier->spectrum[k] = log_gain[k] / (double)fourier->size;
    fourier_backward(fourier);
    for (size_t k = 1; k < half; k++) {
        fourier->time[k] *= 2.0;
        fourier->time[half + k] = 0.0;
    }
    fourier_forward(fourier);
    double complex *response = NEW_ARRAY(arena, double complex, fourier->bins);
    for (size_t k = 0; k < fourier->bins; k++)
        response[k] = cexp(fourier->spectrum[k]);
    return response;
}
