/* Where the rest of a long run is cut. That depends on the circuit alone, and not on the threads. */
#pragma once

#include "solver/stepper.h"

/* Times are in ticks. A leg is what one thread takes at once: a stretch for each lane, one after another. */
typedef struct {
    size_t legs, lanes; /* no legs if cutting does not pay */
    size_t pool;        /* so many builds of the circuit take turns with the stretches */
    uint64_t first, span;
    uint64_t unit, granule; /* leaps are multiples of the one, a power of two; and stretches of the other */
    uint64_t spacing;       /* of the checks at which states are compared */
    size_t agreements, checks; /* the least for a seam; and the most that are made for one */
    bool lanes_differ; /* in the steps that they need, so that each takes shorter ones than it would alone */
    size_t capacity;   /* a stretch's rows */
} RelayPlan;

RelayPlan relay_plan(const Stepper *run);

/* The leg after the last begins where that ends, which may be a little past the run's end or short of it. */
uint64_t relay_plan_begin(const RelayPlan *plan, size_t leg);
