#include "devices/delay.h"

#include "base/maths.h"

enum { TIME, RATE, VALUES, FIRST_CAPACITY = 16 };

static inline double *record(const Delay *delay, uint64_t number)
{
    return delay->records + (number & delay->mask) * delay->stride;
}

Delay *delay_create(Arena *arena, size_t groups, size_t width, size_t checked, const double *times)
{
    size_t channels = groups * width, stride = VALUES + 2 * channels;
    Delay *delay = NEW(arena, Delay);
    *delay = (Delay){arena,
                     groups,
                     width,
                     channels,
                     checked,
                     times,
                     .input = arena_vector(arena, channels),
                     .known = arena_vector(arena, channels),
                     .share = arena_vector(arena, groups),
                     .output = arena_vector(arena, channels),
                     .records = NEW_ARRAY(arena, double, FIRST_CAPACITY *stride),
                     .stride = stride,
                     .mask = FIRST_CAPACITY - 1,
                     .cursor = NEW_ARRAY(arena, uint64_t, groups),
                     .trial_cursor = NEW_ARRAY(arena, uint64_t, groups),
                     .slope = arena_vector(arena, channels)};
    for (size_t group = 0; group < groups; group++)
        delay->slowest = times[group] > times[delay->slowest] ? group : delay->slowest;
    return delay;
}

void delay_start(Delay *delay)
{
    size_t bytes = delay->channels * sizeof(double);
    double span = 2.0 * delay->delay[delay->slowest] + 1e-9;
    record(delay, 0)[TIME] = -span;
    record(delay, 0)[RATE] = 1.0 / span;
    memcpy(record(delay, 0) + VALUES, delay->input, bytes);
    memcpy(record(delay, 1) + VALUES, delay->input, bytes);
    memcpy(delay->output, delay->input, bytes);
    delay->newest = 1;
}

static inline uint64_t seek(const Delay *delay, uint64_t cursor, double time)
{
    while (cursor + 1 < delay->newest && record(delay, cursor + 1)[TIME] < time)
        cursor++;
    return cursor;
}

/* How far the records that the step passes over are from the chord between its two outputs. */
static inline double find_stray(const Delay *delay, size_t group, const Step *step)
{
    size_t first = group * delay->width;
    double stray = 0.0, start = step->start - delay->delay[group],
           rate = step->alpha * (step->damped ? 1.0 : 0.5);
    for (uint64_t number = delay->cursor[group] + 1; number <= delay->trial_cursor[group]; number++) {
        const double *passed = record(delay, number);
        double along = (passed[TIME] - start) * rate;
        for (size_t k = first; k < first + delay->checked; k++)
            stray = larger(stray, fabs(passed[VALUES + k] - delay->output[k] -
                                       along * (delay->known[k] - delay->output[k])));
    }
    return stray;
}

static inline void read_history(Delay *delay, size_t group, double time)
{
    const double *left = record(delay, delay->trial_cursor[group]),
                 *right = record(delay, delay->trial_cursor[group] + 1);
    double along = (time - left[TIME]) * left[RATE], curve = (time - left[TIME]) * (time - right[TIME]);
    size_t bends = VALUES + delay->channels;
    for (size_t k = group * delay->width; k < (group + 1) * delay->width; k++)
        delay->known[k] = left[VALUES + k] + along * (right[VALUES + k] - left[VALUES + k]) +
                          curve * limited_bend(left[bends + k], right[bends + k]);
}

static void read_short_delay(Delay *delay, size_t group, const Step *step)
{
    const double *last = record(delay, delay->newest) + VALUES;
    double share = delay->share[group];
    for (size_t k = group * delay->width; k < (group + 1) * delay->width; k++)
        delay->known[k] = last[k] - share * (step->damped ? last[k] : delay->output[k]);
}

double delay_look_ahead(Delay *delay, const Step *step)
{
    double stray = 0.0;
    for (size_t group = 0; group < delay->groups; group++) {
        double time = step->time - delay->delay[group];
        delay->share[group] = delay_share(delay->delay[group], step);
        delay->trial_cursor[group] = seek(delay, delay->cursor[group], time);
        if (delay->share[group] > 0.0) {
            read_short_delay(delay, group, step);
        } else {
            read_history(delay, group, time);
            stray = larger(stray, find_stray(delay, group, step));
        }
    }
    return stray;
}

double delay_input_stray(const Delay *delay, const Step *step)
{
    const double *last = record(delay, delay->newest) + VALUES;
    double miss = 0.0;
    for (size_t first = 0; first < delay->channels; first += delay->width)
        for (size_t k = first; k < first + delay->checked; k++)
            miss = larger(miss, fabs(delay->input[k] - last[k] - delay->slope[k] * step->length));
    return miss / 8.0;
}

/* The ring only ever has to hold the steps within the longest delay, so it soon stops growing. */
static void grow(Delay *delay)
{
    Delay old = *delay;
    delay->mask = 2 * old.mask + 1;
    delay->records = NEW_ARRAY(delay->arena, double, (delay->mask + 1) * delay->stride);
    for (uint64_t number = delay->cursor[delay->slowest]; number <= delay->newest; number++)
        memcpy(record(delay, number), record(&old, number), delay->stride * sizeof(double));
}

void delay_accept(Delay *delay, const Step *step)
{
    for (size_t group = 0; group < delay->groups; group++) {
        delay->cursor[group] = delay->trial_cursor[group];
        for (size_t k = group * delay->width; k < (group + 1) * delay->width; k++)
            delay->output[k] = delay->known[k] + delay->share[group] * delay->input[k];
    }
    if (delay->newest + 1 - delay->cursor[delay->slowest] > delay->mask)
        grow(delay);
    double span = 1.0 / (step->time - record(delay, delay->newest - 1)[TIME]);
    double *restrict last = record(delay, delay->newest), *restrict added = record(delay, ++delay->newest);
    double rate = last[RATE] = step->alpha * (step->damped ? 1.0 : 0.5);
    size_t channels = delay->channels;
    added[TIME] = step->time;
    for (size_t k = 0; k < channels; k++) {
        double slope = (delay->input[k] - last[VALUES + k]) * rate;
        added[VALUES + k] = delay->input[k];
        /* The newest record borrows its neighbour's bend until it has one of its own. */
        added[VALUES + channels + k] = last[VALUES + channels + k] = (slope - delay->slope[k]) * span;
        delay->slope[k] = slope;
    }
}
