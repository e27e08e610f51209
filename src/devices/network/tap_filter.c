#include "devices/network/tap_filter.h"

typedef double Value;
#define value_abs fabs
#define value_larger larger
#define value_largest(value) (value)

typedef Taps Products;

static inline void multiply_head(const Taps *taps, const double *in, const double *base, double *out)
{
    taps->kernels->multiply(&taps->head, in, base, out);
}

static inline void multiply_beyond(const Taps *taps, size_t span, const double *in, const double *base,
                                   double *out)
{
    taps->kernels->multiply(&taps->beyond_first[span], in, base, out);
}

#include "devices/network/tap_loops.h"

static void make_direct(Taps *made, Arena *arena, const double *taps, size_t tap_count, size_t span)
{
    size_t entries = made->n * made->n, periods = (size_t)1 << span;
    double *direct = NEW_ARRAY(arena, double, entries);
    for (size_t entry = 0; entry < entries; entry++)
        for (size_t k = 1; k < periods && k < tap_count; k++)
            direct[entry] += taps[entry * tap_count + k] * (1.0 - (double)k / (double)periods);
    made->beyond_first[span] = operator_from_rows(arena, made->n, made->n, direct);
    for (size_t entry = 0; entry < entries; entry++)
        direct[entry] += taps[entry * tap_count];
    made->direct[span] = direct;
}

const Taps *taps_create(Arena *arena, const Kernels *kernels, size_t channels, const double *taps,
                        size_t tap_count, double period)
{
    size_t n = channels;
    double *head = NEW_ARRAY(arena, double, n * n * BLOCK), *at_dc = NEW_ARRAY(arena, double, n *n);
    for (size_t entry = 0; entry < n * n; entry++)
        for (size_t k = 0; k < tap_count; k++) {
            at_dc[entry] += taps[entry * tap_count + k];
            if (k < BLOCK)
                head[(entry / n * BLOCK + BLOCK - 1 - k) * n + entry % n] = taps[entry * tap_count + k];
        }
    Taps *made = NEW(arena, Taps);
    *made = (Taps){.kernels = kernels,
                   .n = n,
                   .rate = 1.0 / period,
                   .at_dc = at_dc,
                   .head = operator_from_rows(arena, n, n * BLOCK, head),
                   .rest = long_filter_create(arena, kernels, n, taps, tap_count)};
    for (size_t span = 0; span < TAP_SPANS; span++)
        make_direct(made, arena, taps, tap_count, span);
    return made;
}

TapFilter *tap_filter_create(Arena *arena, const Taps *taps, size_t lanes)
{
    size_t size = taps->n * lanes;
    LongConvolution *convolution = long_convolution_create(arena, taps->rest, lanes);
    TapFilter *filter = NEW(arena, TapFilter);
    *filter = (TapFilter){.taps = taps,
                          .lanes = lanes,
                          .convolution = convolution,
                          .late = long_convolution_output(convolution),
                          .recent = arena_vector(arena, 2 * size * BLOCK),
                          .rest_input = arena_vector(arena, size),
                          .rest_output = arena_vector(arena, size),
                          .from = arena_vector(arena, size),
                          .to = arena_vector(arena, size)};
    return filter;
}

void tap_filter_start(TapFilter *filter, const double *input)
{
    const Taps *taps = filter->taps;
    size_t n = taps->n;
    memcpy(filter->rest_input, input, n * sizeof *input);
    for (size_t entry = 0; entry < n * n; entry++) {
        filter->rest_output[entry / n] += taps->at_dc[entry] * input[entry % n];
        filter->from[entry / n] += (taps->at_dc[entry] - taps->direct[0][entry]) * input[entry % n];
    }
}

const double *tap_filter_direct(const TapFilter *filter, const Step *step)
{
    return step ? filter->taps->direct[span_of(periods_in(filter, step))] : filter->taps->at_dc;
}

double tap_filter_look_ahead(const TapFilter *filter, const Step *step)
{
    return foresee_taps(filter, step);
}

void tap_filter_add_known(TapFilter *filter, const Step *step, double *sum)
{
    add_known_taps(filter, filter->taps, step, sum);
}

void tap_filter_accept(TapFilter *filter, const Step *step, const double *input)
{
    accept_taps(filter, filter->taps, step, input);
}

double tap_filter_memory(size_t tap_count, double period)
{
    return (double)(tap_count + BLOCK) * period;
}

void tap_filter_copy(TapFilter *to, size_t to_lane, const TapFilter *from, size_t from_lane)
{
    double *const own[] = {to->recent, to->rest_input, to->rest_output, to->from, to->to};
    const double *const models[] = {from->recent, from->rest_input, from->rest_output, from->from, from->to};
    for (size_t vector = 0; vector < COUNT_OF(own); vector++)
        for (size_t k = 0; k < to->taps->n * (vector == 0 ? 2 * BLOCK : 1); k++)
            own[vector][k * to->lanes + to_lane] = models[vector][k * from->lanes + from_lane];
    long_convolution_copy(to->convolution, to_lane, from->convolution, from_lane);
    to->filled = from->filled;
    to->elapsed = from->elapsed;
    to->to_periods = from->to_periods;
}
