#include "devices/common/delay.h"

#include "base/pair.h"

typedef Pair Bundle;
enum { BUNDLE = 2 };
#define bundle_count(left) ((left) > 1 ? 2U : 1U)
#define bundle_load pair_load
#define bundle_store pair_store
#define bundle_abs pair_abs
#define bundle_larger pair_larger
#define bundle_smaller pair_smaller
#define bundle_largest(pair) larger((pair)[0], (pair)[1])

#include "devices/common/delay_loops.h"

Delay *delay_create(Arena *arena, size_t groups, size_t width, size_t checked, const double *times)
{
    size_t channels = groups * width, stride = VALUES + 2 * channels;
    Delay *delay = NEW(arena, Delay);
    *delay = (Delay){.arena = arena,
                     .groups = groups,
                     .width = width,
                     .channels = channels,
                     .checked = checked,
                     .delay = times,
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
    delay->shortest = INFINITY;
    for (size_t group = 0; group < groups; group++) {
        delay->slowest = times[group] > times[delay->slowest] ? group : delay->slowest;
        delay->shortest = smaller(delay->shortest, times[group]);
    }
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

[[gnu::noinline]] static double look_ahead_of_several(Delay *delay, const Step *step)
{
    if (delay->checked == 2 && delay->width == 2)
        return look_ahead(delay, delay->groups, 2, 2, step);
    if (delay->checked == 2 && delay->width == 4)
        return look_ahead(delay, delay->groups, 4, 2, step);
    return look_ahead(delay, delay->groups, delay->width, delay->checked, step);
}

/* The shapes that lines have are worth their own code. */
double delay_look_ahead(Delay *delay, const Step *step)
{
    return delay->groups == 1 && delay->width == 2 ? look_ahead(delay, 1, 2, 2, step)
                                                   : look_ahead_of_several(delay, step);
}

double delay_input_stray(const Delay *delay, const Step *step)
{
    if (delay->checked != 2)
        return input_stray(delay, delay->channels, delay->width, delay->checked, step);
    return delay->channels == 2 ? input_stray(delay, 2, 2, 2, step)
                                : input_stray(delay, delay->channels, delay->width, 2, step);
}

void delay_accept(Delay *delay, const Step *step)
{
    move_on(delay, step);
    if (delay->channels == 2)
        add_record(delay, 2, step);
    else if (delay->channels % 2 == 0)
        add_record(delay, delay->channels / 2 * 2, step);
    else
        add_record(delay, delay->channels, step);
}

void delay_leap(Delay *delay, Leap leap)
{
    for (uint64_t number = 0; number <= delay->mask; number++)
        record(delay, number)[TIME] += leap.to - leap.from;
}

void delay_imitate(Delay *delay, const Delay *model)
{
    uint64_t first = model->cursor[model->slowest];
    while (delay->mask <= model->newest - first)
        delay->mask = 2 * delay->mask + 1;
    delay->records = NEW_ARRAY(delay->arena, double, (delay->mask + 1) * delay->stride);
    for (uint64_t number = first; number <= model->newest; number++)
        memcpy(record(delay, number), record(model, number), delay->stride * sizeof(double));
    delay->newest = model->newest;
    memcpy(delay->cursor, model->cursor, delay->groups * sizeof *delay->cursor);
    memcpy(delay->output, model->output, delay->channels * sizeof(double));
    memcpy(delay->slope, model->slope, delay->channels * sizeof(double));
}
