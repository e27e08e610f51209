/* The steps of a delay, written once for two widths of vector. The including file defines Bundle, its size
 * BUNDLE, and the functions named bundle_. Of those, bundle_count() says how many of the channels that are
 * left go in the next one. */
#pragma once

#include "base/maths.h"
#include "devices/common/delay_state.h"

enum { TIME, RATE, VALUES, FIRST_CAPACITY = 16 };

static inline double *record(const Delay *delay, uint64_t number)
{
    return delay->records + (number & delay->mask) * delay->stride;
}

/* The ring, as the loops below keep it in registers. */
typedef struct {
    const double *records;
    size_t stride, mask, channels;
} Ring;

static inline const double *ring_at(Ring ring, uint64_t number)
{
    return ring.records + (number & ring.mask) * ring.stride;
}

/* As limited_bend(). */
static inline Bundle limited_bends(Bundle left, Bundle right)
{
    Bundle low = bundle_smaller(left, right), high = bundle_larger(left, right);
    return bundle_smaller(low + bundle_abs(low),
                          bundle_larger(high - bundle_abs(high), 0.5 * (left + right)));
}

/* Reads `count` channels, from `first` on, between two records. */
SPECIALISED Bundle read_between(Ring ring, const double *left, const double *right, size_t first,
                                size_t count, double time)
{
    double since = time - left[TIME];
    const double *from = left + VALUES + first, *to = right + VALUES + first;
    Bundle start = bundle_load(from, count), bend = limited_bends(bundle_load(from + ring.channels, count),
                                                                  bundle_load(to + ring.channels, count));
    return start + since * (left[RATE] * (bundle_load(to, count) - start) + (time - right[TIME]) * bend);
}

/* Reads one group's past at the step's end. Returns how far the records that the step passes over are from
 * the chord between its two outputs. */
SPECIALISED Bundle read_group(Delay *delay, Ring ring, size_t group, size_t width, size_t checked,
                              const Step *step)
{
    double time = step->time - delay->delay[group], start = step->start - delay->delay[group];
    uint64_t passed = delay->cursor[group], cursor = passed;
    const double *left = ring_at(ring, cursor), *right = ring_at(ring, cursor + 1);
    for (; right[TIME] < time && cursor + 1 < delay->newest; right = ring_at(ring, ++cursor + 1))
        left = right;
    delay->trial_cursor[group] = cursor;
    Bundle stray = {};
    for (size_t k = 0; k < width; k += BUNDLE) {
        size_t at = group * width + k, count = bundle_count(width - k);
        Bundle known = read_between(ring, left, right, at, count, time);
        bundle_store(delay->known + at, count, known);
        if (k >= checked || cursor == passed)
            continue;
        Bundle output = bundle_load(delay->output + at, count), slope = (known - output) * step->rate;
        for (uint64_t number = cursor; number > passed; number--) {
            const double *between = ring_at(ring, number);
            stray = bundle_larger(stray, bundle_abs(bundle_load(between + VALUES + at, count) - output -
                                                    (between[TIME] - start) * slope));
        }
    }
    return stray;
}

static void read_short_delay(Delay *delay, size_t group, const Step *step)
{
    const double *last = record(delay, delay->newest) + VALUES;
    double share = delay->share[group] = delay_share(delay->delay[group], step);
    delay->trial_cursor[group] = delay->newest - 1;
    for (size_t k = group * delay->width; k < (group + 1) * delay->width; k++)
        delay->known[k] = last[k] - share * (step->damped ? last[k] : delay->output[k]);
}

SPECIALISED double look_ahead(Delay *delay, size_t groups, size_t width, size_t checked, const Step *step)
{
    Ring ring = {delay->records, VALUES + 2 * groups * width, delay->mask, groups * width};
    Bundle stray = {};
    for (size_t group = 0; group < groups; group++) {
        if (delay->delay[group] < step->length) {
            read_short_delay(delay, group, step);
        } else {
            delay->share[group] = 0.0;
            stray = bundle_larger(stray, read_group(delay, ring, group, width, checked, step));
        }
    }
    return bundle_largest(stray);
}

SPECIALISED double input_stray(const Delay *delay, size_t channels, size_t width, size_t checked,
                               const Step *step)
{
    const double *last = record(delay, delay->newest) + VALUES;
    Bundle miss = {};
    for (size_t first = 0; first < channels; first += width)
        for (size_t k = 0; k < checked; k += BUNDLE) {
            size_t at = first + k, count = bundle_count(checked - k);
            miss = bundle_larger(miss, bundle_abs(bundle_load(delay->input + at, count) -
                                                  bundle_load(last + at, count) -
                                                  bundle_load(delay->slope + at, count) * step->length));
        }
    return bundle_largest(miss) / 8.0;
}

/* The ring only ever has to hold the steps within the longest delay, so it soon stops growing. */
[[gnu::noinline]] static void grow(Delay *delay)
{
    Delay old = *delay;
    delay->mask = 2 * old.mask + 1;
    delay->records = NEW_ARRAY(delay->arena, double, (delay->mask + 1) * delay->stride);
    for (uint64_t number = delay->cursor[delay->slowest]; number <= delay->newest; number++)
        memcpy(record(delay, number), record(&old, number), delay->stride * sizeof(double));
}

SPECIALISED void add_record(Delay *delay, size_t channels, const Step *step)
{
    double span = 1.0 / (step->time - record(delay, delay->newest - 1)[TIME]), rate = step->rate;
    double *last = record(delay, delay->newest), *added = record(delay, ++delay->newest);
    last[RATE] = rate;
    added[TIME] = step->time;
    const double *input = delay->input;
    double *slopes = delay->slope;
    for (size_t k = 0; k < channels; k += BUNDLE) {
        size_t count = bundle_count(channels - k);
        Bundle value = bundle_load(input + k, count),
               slope = (value - bundle_load(last + VALUES + k, count)) * rate,
               bend = (slope - bundle_load(slopes + k, count)) * span;
        bundle_store(added + VALUES + k, count, value);
        bundle_store(slopes + k, count, slope);
        /* The newest record borrows its neighbour's bend until it has one of its own. */
        bundle_store(last + VALUES + channels + k, count, bend);
        bundle_store(added + VALUES + channels + k, count, bend);
    }
}

/* All of delay_accept() but the new record. */
static inline void move_on(Delay *delay, const Step *step)
{
    uint64_t *cursor = delay->cursor;
    delay->cursor = delay->trial_cursor;
    delay->trial_cursor = cursor;
    double *output = delay->known;
    delay->known = delay->output;
    delay->output = output;
    for (size_t group = 0; step->length > delay->shortest && group < delay->groups; group++)
        for (size_t k = group * delay->width; k < (group + 1) * delay->width; k++)
            output[k] += delay->share[group] * delay->input[k];
    if (delay->newest + 1 - delay->cursor[delay->slowest] > delay->mask)
        grow(delay);
}
