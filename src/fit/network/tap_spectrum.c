/* Gaussian gridding (Dutt and Rokhlin, SIAM J. Scientific Computing 14(6), 1993): the taps are divided by a
 * Gaussian and transformed, and that Gaussian's own transform then interpolates between the bins. */
#include "fit/network/tap_spectrum.h"

#include "base/maths.h"
#include "base/parallel.h"
#include "fit/fourier.h"

#include <string.h>

/* In bins. For a transform twice as long as the taps, this variance makes what is aliased, exp(-pi^2
 * VARIANCE), equal to what is cut off. */
enum { REACH = 14, WIDTH = 2 * REACH };
constexpr double VARIANCE = 2.97;

/* Entries whose results fill whole cache lines. A frequency's lie far from the next one's, and are fetched so
 * many frequencies ahead. */
enum { BLOCK = 8, AHEAD = 3 };

typedef struct {
    double weights[WIDTH];
    size_t first;        /* of the bins that they weigh, counted from -REACH */
    bool is_mirrored;    /* it lies in the upper half of the taps' rate */
    double complex turn; /* for the delay of the middle tap */
} Stencil;

typedef struct {
    const Taps *taps;
    const Fourier *fourier;
    double *boost; /* [tap] */
    Stencil *stencils;
    size_t count;
    double complex *response;
} Gridding;

static Stencil stencil_at(const Taps *taps, size_t size, double frequency)
{
    double cycles = remainder(frequency * taps->period, 1.0), place = fabs(cycles) * (double)size;
    size_t middle = taps->count / 2;
    Stencil stencil = {.first = (size_t)place + 1,
                       .is_mirrored = cycles < 0.0,
                       .turn = cexp(-2.0 * M_PI * I * cycles * (double)middle)};
    for (size_t k = 0; k < WIDTH; k++) {
        double distance = (double)(stencil.first + k) - REACH - place;
        stencil.weights[k] = exp(-distance * distance / (2.0 * VARIANCE));
    }
    return stencil;
}

/* bins: [REACH + fourier->bins + REACH], out. */
static void transform_entry(const Gridding *job, const Fourier *fourier, size_t entry, double complex *bins)
{
    size_t count = job->taps->count, middle = count / 2, last = fourier->bins - 1;
    const double *weights = job->taps->weights + entry * count;
    for (size_t k = 0; k < middle; k++)
        fourier->time[fourier->size - middle + k] = weights[k] * job->boost[k];
    for (size_t k = middle; k < count; k++)
        fourier->time[k - middle] = weights[k] * job->boost[k];
    fourier_forward(fourier);
    memcpy(bins + REACH, fourier->spectrum, fourier->bins * sizeof *bins);
    for (size_t k = 1; k <= REACH; k++) {
        bins[REACH - k] = conj(fourier->spectrum[k]);
        bins[REACH + last + k] = conj(fourier->spectrum[last - k]);
    }
}

/* The real and imaginary parts share one vector. */
static double complex interpolate_bins(const Stencil *stencil, const double complex *bins)
{
    typedef double Parts [[gnu::vector_size(2 * sizeof(double))]];
    Parts sums[4] = {};
#pragma GCC unroll 28
    for (size_t k = 0; k < WIDTH; k++) {
        Parts bin;
        memcpy(&bin, bins + stencil->first + k, sizeof bin);
        sums[k % 4] += stencil->weights[k] * bin;
    }
    Parts sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    return stencil->turn * (sum[0] + I * (stencil->is_mirrored ? -sum[1] : sum[1]));
}

static void add_entries(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const Gridding *job = self;
    const Fourier *fourier = fourier_alike(&scratch, job->fourier);
    size_t entries = job->taps->entries, length = fourier->bins + WIDTH;
    double complex *bins = NEW_ARRAY(&scratch, double complex, (entries < BLOCK ? entries : BLOCK) * length);
    for (size_t start = first; start < end; start += BLOCK) {
        size_t width = end - start < BLOCK ? end - start : BLOCK;
        for (size_t j = 0; j < width; j++)
            transform_entry(job, fourier, start + j, bins + j * length);
        for (size_t k = 0; k < job->count; k++)
            for (size_t j = 0; j < width; j++) {
                if (k + AHEAD < job->count)
                    __builtin_prefetch(&job->response[(k + AHEAD) * entries + start + j]);
                job->response[k * entries + start + j] +=
                    interpolate_bins(&job->stencils[k], bins + j * length);
            }
    }
    arena_free(&scratch);
}

void tap_spectrum_add(const Taps *taps, const double *frequency, size_t count, double complex *response)
{
    Arena scratch = {};
    size_t size = fourier_size(2 * (taps->count > REACH ? taps->count : REACH)), middle = taps->count / 2;
    Gridding job = {.taps = taps,
                    .fourier = fourier_create(&scratch, size, 1),
                    .boost = NEW_ARRAY(&scratch, double, taps->count),
                    .stencils = NEW_ARRAY(&scratch, Stencil, count),
                    .count = count,
                    .response = response};
    for (size_t k = 0; k < taps->count; k++) {
        double angle = M_PI * ((double)k - (double)middle) / (double)size;
        job.boost[k] = exp(2.0 * VARIANCE * angle * angle) / sqrt(2.0 * M_PI * VARIANCE);
    }
    for (size_t k = 0; k < count; k++)
        job.stencils[k] = stencil_at(taps, size, frequency[k]);
    double operations = BLOCK * (double)(5 * size + WIDTH * count);
    parallel_for(taps->entries, BLOCK * parallel_piece_size(operations), add_entries, &job);
    arena_free(&scratch);
}
