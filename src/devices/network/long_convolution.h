/* Partitioned FFT convolution of several channels with a matrix of long filters, less their first taps. Input
 * comes in blocks as long as that head, and so the output for the next block is known beforehand. */
#pragma once

#include "base/kernels/kernels.h"

enum { CONVOLUTION_BLOCK = 32 };

/* The filters' spectra, which any number of convolutions may share. */
typedef struct LongFilter LongFilter;
typedef struct LongConvolution LongConvolution;

/* `taps` is [output][input][tap]. */
const LongFilter *long_filter_create(Arena *arena, const Kernels *kernels, size_t channels,
                                     const double *taps, size_t tap_count);

/* `lanes` is 1 or LANE_COUNT. The past starts as zero. */
LongConvolution *long_convolution_create(Arena *arena, const LongFilter *filter, size_t lanes);

/* Takes a block, [sample][channel][lane]. */
void long_convolution_push(LongConvolution *convolution, const double *block);

/* What the taps from CONVOLUTION_BLOCK on give in the next block, in that layout. It stays where it is. */
const double *long_convolution_output(const LongConvolution *convolution);

/* Takes one lane's past from a convolution with the same filter. All the lanes of `to` must come from the
 * same place in the longest block. */
void long_convolution_copy(LongConvolution *to, size_t to_lane, const LongConvolution *from,
                           size_t from_lane);
