/* Turns taps into poles, for simulators that have no convolution. */
#pragma once

#include "fit/network/model.h"

/* A passive rational model, of high order, of a sampled one whose data reached `top` hertz. With `keeps_gain`
 * it is not made passive. */
NetworkModel pole_bank_from_taps(Arena *arena, const NetworkModel *sampled, double top, bool keeps_gain);
