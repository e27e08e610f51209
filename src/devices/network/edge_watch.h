/* Watches the waves that enter a network, for how they bend and for edges that are too fast for its data. */
#pragma once

#include "solver/circuit.h"

typedef struct {
    const Circuit *circuit;
    Location where;
    const char *name;
    double top;          /* of the data's band, in hertz */
    size_t count, lanes; /* each vector is [count], and in a convoy that is [wave][lane] */
    double *last, *slope, *lowest, *highest;
    double *above_band; /* the wave through a first-order high-pass filter at the top of the band */
    double swing;
    double peak, verdict_time; /* of above_band; and when the edge that made it will have shown its height */
    double deaf_until;
    bool has_warned;
} EdgeWatch;

EdgeWatch edge_watch_create(const Circuit *circuit, size_t waves, size_t lanes, double top, const char *name,
                            Location where);
void edge_watch_start(EdgeWatch *watch, const double *waves);

/* `waves` is padded with zeros, here and below. The error of taking the waves as straight over the step. */
double edge_watch_error(const EdgeWatch *watch, const Step *step, const double *waves);

void edge_watch_accept(EdgeWatch *watch, const Step *step, const double *waves);

/* Takes one lane's waves, and the rest of the state, from a watch whose clock is behind by `ahead`. */
void edge_watch_copy(EdgeWatch *to, size_t to_lane, const EdgeWatch *from, size_t from_lane, double ahead);

/* The jumps that a leap makes are not judged. */
void edge_watch_leap(EdgeWatch *watch, Leap leap);
