/* The spans of time in which what a driver sends is arriving at a receiver. */
#pragma once

#include "base/curve.h"

/* The last ends at infinity for as long as it goes on. */
typedef struct {
    Arena *arena;
    TimeSpan *items;
    size_t count, capacity;
} Turns;

/* For times that rise. `passed` starts at zero. Without `turns`, any time is in one. */
static inline bool is_in_turn(const Turns *turns, size_t *passed, double time)
{
    if (!turns)
        return true;
    while (*passed < turns->count && turns->items[*passed].to < time)
        ++*passed;
    return *passed < turns->count && turns->items[*passed].from <= time;
}
