/* The state of a delay: see delay.h. */
#pragma once

#include "solver/circuit.h"

/* `groups` delays, each applied to `width` channels. Vectors are [group][channel]. */
typedef struct {
    Arena *arena;
    size_t groups, width, channels;
    size_t checked; /* the first so many channels of each group limit the step: all, or an even number */
    const double *delay;
    double *input;         /* the caller writes the step's input here, before delay_accept() */
    double *known, *share; /* set by delay_look_ahead(); one share per group */
    double *output;        /* at the last accepted time */

    double *
        records; /* a ring of: time, 1 / the time to the next, the values, their second divided differences */
    size_t stride, mask;
    uint64_t newest, *cursor, *trial_cursor;
    double *slope; /* into the newest record */
    size_t slowest;
    double shortest;
} Delay;

/* A delay shorter than the step becomes the first-order all-pass filter, which like the trapezoidal rule
 * loses no energy; on a damped step it becomes linear interpolation, which like backward Euler does not ring.
 */
static inline double delay_share(double delay, const Step *step)
{
    if (delay >= step->length)
        return 0.0;
    return (step->length - delay) / (step->length + (step->damped ? 0.0 : delay));
}
