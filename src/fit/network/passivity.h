/* Passivity enforcement for rational models. */
#pragma once

#include "fit/least_squares.h"
#include "fit/network/model.h"

/* Changes the coefficients, which `system` fitted, as little as it would measure, until the gain is nowhere
 * above 1 + slack; then scales away the rest. `top` is the data's highest frequency. Returns the largest gain
 * before, or 1. */
double passivity_enforce(NetworkModel *model, const LeastSquares *system, double top, double slack);
