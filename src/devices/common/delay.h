/* Pure delays. Over a step, output = known + share * input, where the share is zero unless the delay is
 * shorter than the step. */
#pragma once

#include "devices/common/delay_state.h"

Delay *delay_create(Arena *arena, size_t groups, size_t width, size_t checked, const double *times);

/* Fills the past with the present `input`. */
void delay_start(Delay *delay);

/* Sets `known` and `share`. Returns how far the outputs stray from a straight line over the step. */
double delay_look_ahead(Delay *delay, const Step *step);

/* How far the step's `input` bends, and so how much interpolating it later would miss. */
double delay_input_stray(const Delay *delay, const Step *step);

void delay_accept(Delay *delay, const Step *step);
void delay_leap(Delay *delay, Leap leap);

/* Takes the past of a delay of the same shape. */
void delay_imitate(Delay *delay, const Delay *model);
