/* Finds the best settings of the built-in equalisers. */
#pragma once

#include "analysis/study/ami/serial_link.h"

/* Fills in what link->options.equaliser seeks, for the highest statistical eye at that error rate. The link
 * must not have been loaded: each trial loads a copy, so that a model at the other end adapts afresh. */
AmiStatus search_equaliser(SerialLink *link, double error_rate);
