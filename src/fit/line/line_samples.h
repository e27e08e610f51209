/* A lossy line's exact response, sampled for fitting. */
#pragma once

#include "fit/least_squares.h"
#include "fit/line/line_modes.h"

/* The first sample is DC. Functions are stored as [row][column][sample], in modal terms. */
typedef struct {
    Sampling admittance_sampling, propagation_sampling;
    double complex *admittance, *propagation;
    double lowest, highest;  /* the angular frequencies between which things change */
    double *end_conductance; /* to add at each end, between conductors, so that DC is exact */
} LineSamples;

bool line_sample(Arena *arena, const LineConstants *constants, double length, const Modes *modes,
                 LineSamples *samples);
