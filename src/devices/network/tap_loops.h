/* The steps of a tap filter, written once for doubles and for lanes. The including file defines Value,
 * value_abs(), value_larger() and value_largest(); and the type Products, with multiply_head() and
 * multiply_beyond(), which add those products of Taps to a base. What is convolved is the input's departure
 * from rest, so that a quiet circuit stays exactly so. */
#pragma once

#include "base/maths.h"
#include "devices/network/tap_state.h"

enum { BLOCK = CONVOLUTION_BLOCK };

/* The error given to a step of a whole block: too much to double the step, and too little to refuse it. */
constexpr double BLOCK_ERROR = 0.3;

/* A power of two, free of the rounding in the product. */
static inline double periods_in(const TapFilter *filter, const Step *step)
{
    return (float)(step->length * filter->taps->rate);
}

static inline size_t span_of(double periods)
{
    return periods <= 1.0 ? 0 : (size_t)__builtin_ctz((unsigned)smaller(periods, BLOCK));
}

static inline double foresee_taps(const TapFilter *filter, const Step *step)
{
    double periods = periods_in(filter, step);
    Value stray = {};
    if (periods >= 4.0 && periods <= BLOCK) {
        size_t n = filter->taps->n;
        int gaps = (int)periods - 1;
        const Value *first = (const Value *)filter->late + filter->filled * n;
        double rate = 1.0 / gaps;
        for (size_t i = 0; i < n; i++) {
            Value slope = (first[(size_t)gaps * n + i] - first[i]) * rate, chord = first[i];
            for (size_t t = 1; t < (size_t)gaps; t++) {
                chord += slope;
                stray = value_larger(stray, value_abs(first[t * n + i] - chord));
            }
        }
    }
    return larger(value_largest(stray) * step->per_volt, periods * periods * (BLOCK_ERROR / (BLOCK * BLOCK)));
}

/* Writes the samples of an input that moves in a straight line to `end`, or to zero if that is nullptr. */
static inline void write_samples(const TapFilter *filter, size_t periods, const Value *end)
{
    size_t n = filter->taps->n;
    Value *last = (Value *)filter->recent + (BLOCK + filter->filled - 1) * n;
    double rate = 1.0 / (int)periods;
    for (size_t j = 0; j < n; j++) {
        Value value = last[j],
              slope = ((end ? end[j] : (Value){}) - ((Value *)filter->rest_input)[j] - value) * rate;
        for (size_t t = 1; t <= periods; t++)
            last[t * n + j] = value += slope;
    }
}

static inline void add_known_taps(TapFilter *filter, const Products *products, const Step *step, Value *sum)
{
    double length = periods_in(filter, step);
    size_t n = filter->taps->n, periods = (size_t)1 << span_of(length), end = filter->filled + periods;
    Value *from = (Value *)filter->from, *to = (Value *)filter->to;
    if (filter->to_periods != periods) {
        write_samples(filter, periods, nullptr);
        multiply_head(products, (Value *)filter->recent + end * n, (Value *)filter->rest_output, to);
        for (size_t i = 0; i < n; i++)
            to[i] += ((const Value *)filter->late)[(end - 1) * n + i];
        filter->to_periods = periods;
    }
    double left = length >= 1.0 ? 0.0 : 1.0 - filter->elapsed - length;
    for (size_t i = 0; i < n; i++)
        sum[i] += to[i] + left * (from[i] - to[i]);
}

static inline void accept_taps(TapFilter *filter, const Products *products, const Step *step,
                               const Value *input)
{
    double length = periods_in(filter, step);
    filter->elapsed += length;
    if (filter->elapsed < 1.0)
        return;
    write_samples(filter, filter->to_periods, input);
    multiply_beyond(products, span_of(length), input, (Value *)filter->to, (Value *)filter->from);
    filter->filled += filter->to_periods;
    filter->elapsed = 0.0;
    filter->to_periods = 0;
    if (filter->filled < BLOCK)
        return;
    const Value *block = (Value *)filter->recent + BLOCK * filter->taps->n;
    long_convolution_push(filter->convolution, (const double *)block);
    memcpy(filter->recent, block, BLOCK * filter->taps->n * sizeof *block);
    filter->filled = 0;
}
