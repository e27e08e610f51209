/* A matrix of sampled impulse responses, under the engine's variable steps. Over a step,
 * output = known + direct * input.
 *
 * The period is one of the engine's step lengths, and steps start at multiples of their length. So a step
 * either lies within one period, where the delayed taps' sum is interpolated, or covers whole periods, in
 * which the input is. Both only average the taps' response over its aliases, so a passive filter stays so. */
#pragma once

#include "devices/network/tap_state.h"

/* `taps` is [output][input][tap]. */
const Taps *taps_create(Arena *arena, const Kernels *kernels, size_t channels, const double *taps,
                        size_t tap_count, double period);

/* `lanes` is 1, except for lane_network.c. */
TapFilter *tap_filter_create(Arena *arena, const Taps *taps, size_t lanes);

/* Puts the filter at rest with this input. */
void tap_filter_start(TapFilter *filter, const double *input);

/* By rows; for a nullptr step, the matrix at DC. */
const double *tap_filter_direct(const TapFilter *filter, const Step *step);

/* The step's error, from what is to arrive within it. It is above 1 for a step that is too long to take. */
double tap_filter_look_ahead(const TapFilter *filter, const Step *step);

void tap_filter_add_known(TapFilter *filter, const Step *step, double *sum);
void tap_filter_accept(TapFilter *filter, const Step *step, const double *input);

/* How long an input goes on reaching the output. It is never less than a block, so a leap spans whole blocks.
 */
double tap_filter_memory(size_t tap_count, double period);

/* Takes one lane's past from a filter with the same taps, as long_convolution_copy() does. */
void tap_filter_copy(TapFilter *to, size_t to_lane, const TapFilter *from, size_t from_lane);
