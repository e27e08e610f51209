#include "devices/network/edge_watch.h"

#include "base/pair.h"

/* A straight edge that takes 0.6 periods of the top frequency puts this share of its height through the
 * filter. Its 10-90% time is then 0.48 periods: its knee frequency is about that of the band's edge. */
constexpr double TOO_FAST = 0.26;

/* In periods of the top frequency. */
constexpr double EDGE_OVER = 4.0;

/* An edge below this share of the circuit's swing is not judged. */
constexpr double LEAST_HEIGHT = 0.04;

EdgeWatch edge_watch_create(const Circuit *circuit, size_t waves, size_t lanes, double top, const char *name,
                            Location where)
{
    size_t count = waves * lanes;
    return (EdgeWatch){.circuit = circuit,
                       .where = where,
                       .name = name,
                       .top = top,
                       .count = count,
                       .lanes = lanes,
                       .last = arena_vector(circuit->arena, count),
                       .slope = arena_vector(circuit->arena, count),
                       .lowest = arena_vector(circuit->arena, count),
                       .highest = arena_vector(circuit->arena, count),
                       .above_band = arena_vector(circuit->arena, count),

                       .verdict_time = INFINITY,
                       .has_warned = top == 0.0};
}

void edge_watch_start(EdgeWatch *watch, const double *waves)
{
    for (size_t k = 0; k < watch->count; k++)
        watch->last[k] = watch->lowest[k] = watch->highest[k] = waves[k];
}

/* Where ports are nearly shorted, the waves are much larger than any voltage. */
double edge_watch_error(const EdgeWatch *watch, const Step *step, const double *waves)
{
    Pair miss = {};
    for (size_t k = 0; k < watch->count; k += 2)
        miss = pair_larger(miss, pair_abs(pair_load(waves + k, 2) - pair_load(watch->last + k, 2) -
                                          pair_load(watch->slope + k, 2) * step->length));
    return larger(miss[0], miss[1]) / (8.0 * step->tolerance * larger(step->swing, watch->swing));
}

static void judge_edge(EdgeWatch *watch, const Step *step)
{
    watch->verdict_time = INFINITY;
    if (watch->peak < TOO_FAST * watch->swing || watch->swing < LEAST_HEIGHT * step->swing)
        return;
    watch->has_warned = true;
    report_warning(watch->circuit->diagnostics, watch->where,
                   "the data of %s ends at %.3g Hz, which is too narrow a band for the edges applied: "
                   "their shape at its ports is a guess",
                   watch->name, watch->top);
    report_remedy(watch->circuit->diagnostics,
                  "use data with a wider band, or edges that take more than %.2g s", 0.7 / watch->top);
}

void edge_watch_accept(EdgeWatch *watch, const Step *step, const double *waves)
{
    double keep = 1.0 / (1.0 + 2.0 * M_PI * watch->top * step->length), rate = step->rate;
    EdgeWatch own = *watch;
    Pair peaks = {}, swings = {};
    for (size_t k = 0; k < own.count; k += 2) {
        Pair wave = pair_load(waves + k, 2), change = wave - pair_load(own.last + k, 2),
             lowest = pair_smaller(pair_load(own.lowest + k, 2), wave),
             highest = pair_larger(pair_load(own.highest + k, 2), wave),
             above_band = keep * (pair_load(own.above_band + k, 2) + change);
        pair_store(own.last + k, 2, wave);
        pair_store(own.slope + k, 2, change * rate);
        pair_store(own.lowest + k, 2, lowest);
        pair_store(own.highest + k, 2, highest);
        pair_store(own.above_band + k, 2, above_band);
        swings = pair_larger(swings, highest - lowest);
        peaks = pair_larger(peaks, pair_abs(above_band));
    }
    watch->swing = larger(watch->swing, larger(swings[0], swings[1]));
    double peak = larger(peaks[0], peaks[1]);
    if (peak > watch->peak && !watch->has_warned && step->time > watch->deaf_until) {
        watch->peak = peak;
        watch->verdict_time = step->time + EDGE_OVER / watch->top;
    }
    if (step->time >= watch->verdict_time)
        judge_edge(watch, step);
}

void edge_watch_leap(EdgeWatch *watch, Leap leap)
{
    watch->verdict_time = INFINITY;
    watch->deaf_until = leap.to + larger(EDGE_OVER / watch->top, watch->circuit->memory);
}

void edge_watch_copy(EdgeWatch *to, size_t to_lane, const EdgeWatch *from, size_t from_lane, double ahead)
{
    double *const own[] = {to->last, to->slope, to->lowest, to->highest, to->above_band};
    const double *const models[] = {from->last, from->slope, from->lowest, from->highest, from->above_band};
    for (size_t vector = 0; vector < COUNT_OF(own); vector++)
        for (size_t k = 0; k < to->count / to->lanes; k++)
            own[vector][k * to->lanes + to_lane] = models[vector][k * from->lanes + from_lane];
    to->swing = from->swing;
    to->peak = from->peak;
    to->has_warned = from->has_warned;
    to->verdict_time = from->verdict_time + ahead;
    to->deaf_until = from->deaf_until + ahead;
}
