#include "fit/fourier.h"

#include <fftw3.h>
#include <pthread.h>

/* FFTW's planner has one state for the whole process. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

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
    Fourier *fourier = self;
    pthread_mutex_lock(&planner_lock);
    fftw_destroy_plan(fourier->forward);
    fftw_destroy_plan(fourier->backward);
    pthread_mutex_unlock(&planner_lock);
}

Fourier *fourier_create(Arena *arena, size_t size, size_t channels)
{
    size_t bins = size / 2 + 1;
    Fourier *fourier = NEW(arena, Fourier);
    *fourier = (Fourier){size, bins, arena_vector(arena, channels * size),
                         (double complex *)arena_vector(arena, 2 * channels * bins)};
    int length = (int)size;
    pthread_mutex_lock(&planner_lock);
    fourier->forward = fftw_plan_many_dft_r2c(1, &length, (int)channels, fourier->time, NULL, 1, length,
                                              fourier->spectrum, NULL, 1, (int)bins, FFTW_ESTIMATE);
    fourier->backward = fftw_plan_many_dft_c2r(1, &length, (int)channels, fourier->spectrum, NULL, 1,
                                               (int)bins, fourier->time, NULL, 1, length, FFTW_ESTIMATE);
    pthread_mutex_unlock(&planner_lock);
    arena_defer(arena, destroy_plans, fourier);
    return fourier;
}

void fourier_forward(const Fourier *fourier)
{
    fftw_execute(fourier->forward);
}

void fourier_backward(const Fourier *fourier)
{
    fftw_execute(fourier->backward);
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
