#include "fit/network/delays.h"

#include "base/maths.h"
#include "base/parallel.h"

enum { MOST_DISTINCT = 8 };

/* A response has arrived at this share of its peak, unless that is below the second share of the largest
 * peak. */
constexpr double ARRIVAL = 1e-3;
constexpr double NEGLIGIBLE = 1e-5;

/* In periods of the highest frequency, each of which costs about two poles. */
constexpr double LEAST_DELAY = 4.0;
constexpr double SAME_DELAY = 1.5;

static double first_arrival(const Grid *grid, const Fourier *fourier, double least_level)
{
    double level = larger(ARRIVAL * largest_magnitude(fourier->time, fourier->size), least_level);
    size_t end = (size_t)((1.0 - 1.25 * grid_lead(grid) * grid->step) *
                          (double)fourier->size); /* any later is early */
    for (size_t t = 0; t < end; t++)
        if (fabs(fourier->time[t]) > level)
            return (double)t / ((double)fourier->size * grid->step);
    return 0.0;
}

typedef struct {
    const Grid *grid;
    const Fourier *fourier;
    const double *window;
    double *arrival; /* [entry], out */
} Arrivals;

static void find_arrivals(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const Arrivals *job = self;
    const Fourier *fourier = fourier_alike(&scratch, job->fourier);
    double least_level = NEGLIGIBLE * (double)job->grid->bins / (double)fourier->size;
    for (size_t entry = first; entry < end; entry++) {
        grid_impulse(job->grid, entry, job->window, fourier);
        job->arrival[entry] = first_arrival(job->grid, fourier, least_level);
    }
    arena_free(&scratch);
}

double *delays_find(Arena *arena, const Grid *grid)
{
    Arena scratch = {};
    const Fourier *fourier = fourier_create(&scratch, fourier_size(8 * grid->bins), 1);
    double *arrival = NEW_ARRAY(&scratch, double, grid->entries),
           *delay = NEW_ARRAY(arena, double, grid->entries);
    Arrivals job = {grid, fourier, grid_window(&scratch, grid->bins, grid_smooth_window), arrival};
    parallel_for(grid->entries, parallel_piece_size(20.0 * (double)fourier->size), find_arrivals, &job);
    double from = LEAST_DELAY / grid_top(grid);
    for (size_t group = 0; group < MOST_DISTINCT; group++) {
        double earliest = INFINITY;
        for (size_t entry = 0; entry < grid->entries; entry++)
            earliest = arrival[entry] >= from ? smaller(earliest, arrival[entry]) : earliest;
        for (size_t entry = 0; entry < grid->entries; entry++)
            delay[entry] = arrival[entry] >= earliest ? earliest : delay[entry];
        from = earliest + SAME_DELAY / grid_top(grid);
    }
    arena_free(&scratch);
    return delay;
}
