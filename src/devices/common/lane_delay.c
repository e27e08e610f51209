#include "devices/common/lane_delay.h"

#include "base/kernels/lanes.h"

typedef Lanes Bundle;
enum { BUNDLE = LANE_COUNT };
#define bundle_count(left) BUNDLE
#define bundle_load(from, count) ((void)(count), *(const LooseLanes *)(from))
#define bundle_store(to, count, value) ((void)(count), *(LooseLanes *)(to) = (value))
#define bundle_abs lanes_abs
#define bundle_larger lanes_larger
#define bundle_smaller lanes_smaller
#define bundle_largest lanes_largest

#include "devices/common/delay_loops.h"

/* Times that differ by less than this share of the clock are one time, rounded in two ways. */
constexpr double SAME_TIME = 1e-14;

/* Those of a line of one conductor. */
enum { FEW_CHANNELS = 2 * LANE_COUNT };

Delay *lane_delay_create(Arena *arena, const Delay *model)
{
    return delay_create(arena, model->groups, model->width * LANE_COUNT, model->checked * LANE_COUNT,
                        model->delay);
}

/* Makes a record the newest, with all from the first on kept. */
static double *append(Delay *delay, uint64_t number)
{
    if (number > delay->mask)
        grow(delay);
    delay->newest = number;
    return record(delay, number);
}

static void begin_past(Delay *delay)
{
    memset(delay->cursor, 0, delay->groups * sizeof *delay->cursor);
    delay->newest = 0;
}

static void place_cursors(Delay *delay)
{
    double now = record(delay, delay->newest)[TIME];
    for (size_t group = 0; group < delay->groups; group++)
        while (delay->cursor[group] + 1 < delay->newest &&
               record(delay, delay->cursor[group] + 1)[TIME] < now - delay->delay[group])
            delay->cursor[group]++;
}

/* Writes one lane's values and bends, from the record `from` and the one after it. */
static void sample_lane(const Delay *delay, uint64_t from, double time, size_t lane, double *added)
{
    const double *left = record(delay, from), *right = record(delay, from + 1);
    double along = clamp((time - left[TIME]) / (right[TIME] - left[TIME]), 0.0, 1.0);
    for (size_t k = 0; k < 2 * delay->channels; k++)
        added[VALUES + k * LANE_COUNT + lane] =
            left[VALUES + k] + along * (right[VALUES + k] - left[VALUES + k]);
}

/* Each lane came by its own steps, so the convoy's past has the times of them all. */
void lane_delay_board(Delay *wide, Delay *const lanes[LANE_COUNT], const double *ahead)
{
    uint64_t from[LANE_COUNT];
    double now = record(lanes[0], lanes[0]->newest)[TIME], slack = SAME_TIME * (now + ahead[LANE_COUNT - 1]);
    double time = now - wide->delay[wide->slowest] - 2.0 * slack;
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        from[lane] = lanes[lane]->cursor[wide->slowest];
    begin_past(wide);
    if (wide->mask < lanes[0]->mask) { /* at once, since each size that it outgrows is lost */
        wide->mask = lanes[0]->mask;
        wide->records = NEW_ARRAY(wide->arena, double, (wide->mask + 1) * wide->stride);
    }
    for (uint64_t number = 0;; number++) {
        double *added = append(wide, number), next = now;
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            const Delay *own = lanes[lane];
            while (from[lane] + 1 < own->newest &&
                   record(own, from[lane] + 1)[TIME] - ahead[lane] < time + slack)
                from[lane]++;
            sample_lane(own, from[lane], time + ahead[lane], lane, added);
            next = smaller(next, record(own, from[lane] + 1)[TIME] - ahead[lane]);
        }
        added[TIME] = time;
        if (time == now)
            break;
        time = next > now - slack ? now : next;
        added[RATE] = 1.0 / (time - added[TIME]);
    }
    for (size_t k = 0; k < wide->channels; k++) {
        wide->output[k] = lanes[k % LANE_COUNT]->output[k / LANE_COUNT];
        wide->slope[k] = lanes[k % LANE_COUNT]->slope[k / LANE_COUNT];
    }
    place_cursors(wide);
}

void lane_delay_alight(const Delay *wide, Delay *const lanes[LANE_COUNT], const double *ahead)
{
    uint64_t first = wide->cursor[wide->slowest];
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        Delay *own = lanes[lane];
        begin_past(own);
        for (uint64_t number = first; number <= wide->newest; number++) {
            const double *from = record(wide, number);
            double *added = append(own, number - first);
            added[TIME] = from[TIME] + ahead[lane];
            added[RATE] = from[RATE];
            for (size_t k = 0; k < 2 * own->channels; k++)
                added[VALUES + k] = from[VALUES + k * LANE_COUNT + lane];
        }
        for (size_t group = 0; group < own->groups; group++)
            own->cursor[group] = wide->cursor[group] - first;
        for (size_t k = 0; k < own->channels; k++) {
            own->output[k] = wide->output[k * LANE_COUNT + lane];
            own->slope[k] = wide->slope[k * LANE_COUNT + lane];
        }
    }
}

[[gnu::noinline]] static double look_ahead_of_several(Delay *wide, const Step *step)
{
    return look_ahead(wide, wide->groups, wide->width, wide->checked, step);
}

static inline bool is_simple(const Delay *wide)
{
    return wide->channels == FEW_CHANNELS && wide->checked == FEW_CHANNELS;
}

double lane_delay_look_ahead(Delay *wide, const Step *step)
{
    return is_simple(wide) ? look_ahead(wide, 1, FEW_CHANNELS, FEW_CHANNELS, step)
                           : look_ahead_of_several(wide, step);
}

double lane_delay_input_stray(const Delay *wide, const Step *step)
{
    return is_simple(wide) ? input_stray(wide, FEW_CHANNELS, FEW_CHANNELS, FEW_CHANNELS, step)
                           : input_stray(wide, wide->channels, wide->width, wide->checked, step);
}

void lane_delay_accept(Delay *wide, const Step *step)
{
    move_on(wide, step);
    if (is_simple(wide))
        add_record(wide, FEW_CHANNELS, step);
    else
        add_record(wide, wide->channels, step);
}
