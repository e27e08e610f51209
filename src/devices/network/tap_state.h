/* The state of a tap filter: see tap_filter.h. */
#pragma once

#include "devices/network/long_convolution.h"
#include "solver/circuit.h"

enum { TAP_SPANS = 6 }; /* a step covers 1, 2, 4 ... CONVOLUTION_BLOCK periods */

/* What does not change, and is shared by all builds of a circuit. */
typedef struct {
    const Kernels *kernels;
    size_t n;
    double rate;
    const double *at_dc, *direct[TAP_SPANS];
    Operator head;                    /* the first block of taps, the last first */
    Operator beyond_first[TAP_SPANS]; /* direct, less the first tap */
    const LongFilter *rest;
} Taps;

/* Its vectors are [channel], or in a convoy [channel][lane]. */
typedef struct {
    const Taps *taps;
    size_t lanes;
    LongConvolution *convolution;
    const double *late; /* its output for this block */
    double *recent;     /* the block before and this one: [sample][channel] */
    size_t filled;      /* of this one */
    double *rest_input, *rest_output;
    double elapsed; /* share of the present period */
    double *from,
        *to; /* the output less the first tap's, at the start of this period; `known` at a step's end */
    size_t to_periods; /* the length of that step, or 0 */
} TapFilter;
