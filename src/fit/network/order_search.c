#include "fit/network/order_search.h"

#include "base/array.h"
#include "base/maths.h"
#include "fit/vector_fit.h"

#include <stdint.h>

/* Each is about 1.4 times the last, so that all the earlier fits together cost as much as one more. */
static const size_t ORDERS[] = {0, 1, 2, 4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 176, 240};

/* Each relocation costs mixes * samples * order^2, so the poles are found from a few mixes of the entries, on
 * eight real equations to a pole. */
enum { MOST_MIXES = 6, MOST_RELOCATIONS = 8, SAMPLES_PER_POLE = 4, LEAST_SAMPLES = 120 };

/* Lumped parts have poles well above the band that they are measured in. */
constexpr double FASTEST_POLE = 30.0;

/* An error of EXACT is the rounding of a file with seven digits. The ridge lies far below that. */
constexpr double EXACT = 1e-7;
constexpr double RIDGE = 1e-10;

/* Below this, an error that more poles do not lower is the data's own. Above it they may not yet reach across
 * the echoes. */
constexpr double FLOOR_REACHED = 0.01;

/* Uniform in -1..1, and the same on every run: Knuth's linear congruential generator for MMIX. */
static double next_random(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (double)(*state >> 11) * 0x1p-52 - 1.0;
}

/* The squared errors of random mixes add up, on average, to those of the entries. */
OrderSearch order_search_start(Arena *arena, const Sampling *sampling, size_t ports,
                               const double complex *values, const double *scale, double slowest, double goal)
{
    size_t entries = ports * ports, count = entries < MOST_MIXES ? entries : MOST_MIXES;
    OrderSearch search = {.arena = arena,
                          .sampling = *sampling,
                          .mix_count = count,
                          .mixes = NEW_ARRAY(arena, const double complex *, count),
                          .slowest = slowest,
                          .fastest = FASTEST_POLE * cimag(sampling->s[sampling->count - 1]),
                          .goal = goal,
                          .error = INFINITY};
    for (size_t k = 0; k < sampling->count; k++)
        search.total_weight += sampling->weight[k] * sampling->weight[k];
    uint64_t state = 1;
    double *shares = NEW_ARRAY(arena, double, entries);
    for (size_t m = 0; m < count; m++) {
        for (size_t entry = 0; entry < entries; entry++) {
            shares[entry] = count == entries ? entry == m : next_random(&state) * sqrt(3.0 / (double)count);
            shares[entry] *= (scale ? scale[entry] : 1.0) / sqrt((double)ports);
        }
        double complex *mix = NEW_ARRAY(arena, double complex, sampling->count);
        for (size_t k = 0; k < sampling->count; k++) {
            double complex sum = 0.0;
            for (size_t entry = 0; entry < entries; entry++)
                sum += shares[entry] * values[k * entries + entry];
            mix[k] = sum;
        }
        search.mixes[m] = mix;
    }
    return search;
}

/* About `wanted` samples, and all of the lowest ones. Each weighs as much as those it stands for. */
static OrderSearch thinned(Arena *arena, const OrderSearch *whole, size_t wanted)
{
    size_t count = whole->sampling.count, kept = 0, widest = count > wanted ? count / wanted : 1;
    double complex *s = NEW_ARRAY(arena, double complex, count),
                   *mixes = NEW_ARRAY(arena, double complex, count * whole->mix_count);
    double *weight = NEW_ARRAY(arena, double, count);
    OrderSearch part = *whole;
    part.mixes = NEW_ARRAY(arena, const double complex *, whole->mix_count);
    for (size_t k = 0, stride = 1; k < count; k += stride, kept++) {
        stride = 1 + k / 8 < widest ? 1 + k / 8 : widest;
        s[kept] = whole->sampling.s[k];
        weight[kept] = whole->sampling.weight[k] * sqrt((double)stride);
        for (size_t m = 0; m < whole->mix_count; m++)
            mixes[m * count + kept] = whole->mixes[m][k];
    }
    for (size_t m = 0; m < whole->mix_count; m++)
        part.mixes[m] = mixes + m * count;
    part.sampling = (Sampling){kept, s, weight};
    return part;
}

/* Pairs spread as the samples are, each as broad as the gap to the next; and one or two real poles. */
static Poles starting_poles(Arena *arena, const OrderSearch *search, size_t order)
{
    const Sampling *sampling = &search->sampling;
    Poles poles = {order, NEW_ARRAY(arena, double complex, order)};
    size_t pairs = order > 2 ? order / 2 - 1 : 0;
    for (size_t k = 0; k < pairs; k++) {
        double low = cimag(sampling->s[k * (sampling->count - 1) / pairs]),
               high = cimag(sampling->s[(k + 1) * (sampling->count - 1) / pairs]);
        poles.at[2 * k] = -0.25 * (high - low) + 0.5 * I * (low + high);
        poles.at[2 * k + 1] = conj(poles.at[2 * k]);
    }
    Poles real = poles_spread(arena, order - 2 * pairs, search->slowest, search->fastest / FASTEST_POLE);
    memcpy(poles.at + 2 * pairs, real.at, real.order * sizeof *real.at);
    return poles;
}

static double error_with(const OrderSearch *search, const Poles *poles)
{
    Arena scratch = {};
    const Sampling *sampling = &search->sampling;
    LeastSquares system = least_squares_create(&scratch, sampling, sample_basis(&scratch, sampling, poles),
                                               poles->order + 1, RIDGE);
    double square = 0.0;
    for (size_t m = 0; m < search->mix_count; m++)
        square += least_squares_residual(&system, search->mixes[m]);

    arena_free(&scratch);
    return sqrt(square / search->total_weight);
}

static Poles fit_poles(const OrderSearch *search, size_t order)
{
    Arena scratch = {};
    OrderSearch part = thinned(&scratch, search, LEAST_SAMPLES + SAMPLES_PER_POLE * order);
    Poles poles = starting_poles(&scratch, &part, order),
          best = {order, NEW_ARRAY(search->arena, double complex, order)};
    memcpy(best.at, poles.at, order * sizeof *poles.at);
    double least = INFINITY;
    for (size_t round = 0; order > 0 && round < MOST_RELOCATIONS; round++) {
        if (!vector_fit_relocate(&part.sampling, part.mixes, part.mix_count, part.slowest, part.fastest,
                                 &poles))
            break;
        double error = error_with(&part, &poles);
        bool has_stalled = !(error < 0.9 * least);
        if (error < least) {
            least = error;
            memcpy(best.at, poles.at, order * sizeof *poles.at);
        }
        if (has_stalled && (round >= 3 || error > 30.0 * search->goal))
            break;
    }
    arena_free(&scratch);
    return best;
}

/* More poles always follow noise a little better. Twice as many must cut the error by 30%, and once the goal
 * is met to a quarter. */
static bool is_better(const OrderSearch *search, size_t order, double error)
{
    double growth = ((double)order + 8.0) / ((double)search->best.order + 8.0);
    return error * (search->error <= search->goal ? growth * growth : sqrt(growth)) < search->error;
}

void order_search_continue(OrderSearch *search, size_t most)
{
    /* With a pole to each sample a fit could follow any noise. */
    size_t count = search->sampling.count, supported = count > 16 ? 3 * count / 4 : count - 1;
    for (; search->rung < COUNT_OF(ORDERS); search->rung++) {
        size_t order = ORDERS[search->rung];
        if (order > most || order > supported || search->error < EXACT || search->rungs_without_gain >= 2)
            return;
        Poles poles = fit_poles(search, order);
        double error = error_with(search, &poles);
        if (is_better(search, order, error)) {
            search->best = poles;
            search->error = error;
            search->rungs_without_gain = 0;
        } else if (search->error <= larger(search->goal, FLOOR_REACHED) && order > 8) {
            search->rungs_without_gain++;
        }
    }
}
