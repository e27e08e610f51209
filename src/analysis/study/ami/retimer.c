#include "analysis/study/ami/retimer.h"

#include "analysis/study/ami/wave_history.h"

struct Retimer {
    Arena *arena;
    const ReceiverBudget *budget;
    WaveHistory history;
    Numbers instants; /* of the ticks that have not been given out */
    Numbers levels;   /* of as many of those as have been decided */
    size_t given;     /* from the front of both, since the last block */
    uint64_t ticks;
    bool is_above[MOST_EYES];
    bool is_flowing;
    size_t level; /* the last given */
};

Retimer *retimer_create(Arena *arena, const ReceiverBudget *budget, size_t samples_per_bit, size_t block)
{
    Retimer *retimer = NEW(arena, Retimer);
    *retimer = (Retimer){
        .arena = arena, .budget = budget, .history = wave_history_create(arena, samples_per_bit, block, 0)};
    return retimer;
}

void retimer_add_instant(Retimer *retimer, double instant)
{
    if (instant >= REACH_BITS)
        PUSH(retimer->arena, &retimer->instants, instant);
}

/* Within the receiver's sensitivity of its threshold, a slicer keeps its state. */
static size_t decide(Retimer *retimer, double instant)
{
    const ReceiverBudget *budget = retimer->budget;
    Disturbance disturbance = receiver_disturbance(budget, instant, retimer->ticks++, true);
    size_t level = 0;
    for (size_t eye = 0; eye < budget->eyes; eye++) {
        double volts = 0.0;
        wave_history_read(&retimer->history, disturbance.instant + budget->slicers[eye].offset, &volts, 1);
        volts += disturbance.noise - budget->slicers[eye].threshold;
        retimer->is_above[eye] =
            volts >= budget->sensitivity || (retimer->is_above[eye] && volts > -budget->sensitivity);
        level += retimer->is_above[eye];
    }
    return level;
}

void retimer_add_wave(Retimer *retimer, const double *wave, size_t count)
{
    Numbers *instants = &retimer->instants, *levels = &retimer->levels;
    DROP_FIRST(instants, retimer->given);
    DROP_FIRST(levels, retimer->given);
    retimer->given = 0;
    wave_history_add(&retimer->history, wave, count);
    double end = wave_history_last_instant(&retimer->history);
    while (levels->count < instants->count && instants->items[levels->count] < end) {
        double level = (double)decide(retimer, instants->items[levels->count]);
        PUSH(retimer->arena, levels, level);
    }
    wave_history_forget(&retimer->history, end);
}

/* As an elastic buffer does, it repeats a symbol while it has none, and drops those that a fast clock piles
 * up. */
static size_t give_symbol(void *self, uint64_t symbol)
{
    Retimer *retimer = self;
    const double *instants = retimer->instants.items;
    size_t count = retimer->levels.count;
    while (retimer->given < count && instants[retimer->given] + 2 * RETIMER_LATENCY_BITS < (double)symbol)
        retimer->given++;
    double wait = retimer->is_flowing ? 0.0 : RETIMER_LATENCY_BITS;
    retimer->is_flowing = retimer->given < count && instants[retimer->given] + wait <= (double)symbol;
    if (retimer->is_flowing)
        retimer->level = (size_t)retimer->levels.items[retimer->given++];
    return retimer->level;
}

SymbolFeed retimer_feed(Retimer *retimer)
{
    return (SymbolFeed){retimer, give_symbol};
}
