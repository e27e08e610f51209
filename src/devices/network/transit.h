/* Keeps steps short while a pulse may be on its way through a network's poles. */
#pragma once

#include "base/maths.h"
#include "solver/device.h"

/* Poles can hold a pulse out of sight of both ends, where a long step would pass over it. So after a step
 * that the waves limited, steps stay within this factor of it until any pulse is through. */
constexpr double TRANSIT_GROWTH = 4.0;
constexpr double LIMITING_ERROR = 0.1;
constexpr double ERROR_AT_CAP = 0.3;

typedef struct {
    double shortest,
        duration; /* the period of the fastest ringing pole, halved; the most that poles can delay */
    double cap, until;
} Transit;

static inline double transit_look_ahead(const Transit *transit, const Step *step)
{
    double ratio = step->start < transit->until ? step->length / transit->cap : 0.0;
    return ERROR_AT_CAP * ratio * ratio;
}

/* `error` is that of the waves that entered in the step. */
static inline void transit_accept(Transit *transit, const Step *step, double error)
{
    double cap = larger(transit->shortest, TRANSIT_GROWTH * step->length);
    if (error > LIMITING_ERROR && (cap <= transit->cap || step->time >= transit->until)) {
        transit->cap = cap;
        transit->until = step->time + transit->duration;
    }
}
