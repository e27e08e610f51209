#include "analysis/study/ami/wave_history.h"

#include "base/maths.h"

WaveHistory wave_history_create(Arena *arena, size_t samples_per_bit, size_t block, size_t held_bits)
{
    size_t room = block + (held_bits + CLOCK_SLACK_BITS + 2 * REACH_BITS + 2) * samples_per_bit;
    return (WaveHistory){.samples_per_bit = samples_per_bit, .wave.items = NEW_ARRAY(arena, double, room)};
}

void wave_history_add(WaveHistory *history, const double *wave, size_t count)
{
    memcpy(history->wave.items + history->wave.count, wave, count * sizeof *wave);
    history->wave.count += count;
}

double wave_history_last_instant(const WaveHistory *history)
{
    return (double)(history->dropped + history->wave.count) / (double)history->samples_per_bit - REACH_BITS;
}

void wave_history_read(const WaveHistory *history, double instant, double *volts, size_t count)
{
    double place = instant * (double)history->samples_per_bit - (double)history->dropped;
    const double *wave = history->wave.items + (size_t)place - count / 2;
    double fraction = place - floor(place);
    for (size_t k = 0; k < count; k++)
        volts[k] = wave[k] + fraction * (wave[k + 1] - wave[k]);
}

void wave_history_forget(WaveHistory *history, double instant)
{
    double keep_from = smaller(instant - REACH_BITS, wave_history_last_instant(history) - CLOCK_SLACK_BITS);
    size_t first = (size_t)larger(0.0, keep_from) * history->samples_per_bit;
    DROP_FIRST(&history->wave, first - history->dropped);
    history->dropped = first;
}
