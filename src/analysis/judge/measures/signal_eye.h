/* What a deck itself says about the eye of one of its signals. */
#pragma once

#include "analysis/judge/eye/settings.h"
#include "base/results.h"
#include "netlist/flat/netlist.h"

constexpr size_t NO_SIGNAL = SIZE_MAX;

/* Fills in a threshold and a bit time that `settings` lacks. Where the signal is the input of one of the
 * receivers in `preview`, at its pin or its pad, they are that receiver's and its driver's. The bit time
 * stays 0 if the deck has none. Returns the signal to fold: the same, unless the threshold moves with a
 * reference. */
size_t eye_settings_complete(const Netlist *netlist, const Results *preview, size_t signal,
                             EyeSettings *settings);
