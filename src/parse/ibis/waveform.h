/* The keywords that describe switching. */
#pragma once

#include "parse/ibis/model.h"

/* Reads [Rising Waveform] or [Falling Waveform]. */
bool ibis_waveform_read(Context *context, const Section *section, IbisWaveform *waveform);

/* Reads a waveform of [Test Data], which has no fixture. */
bool ibis_golden_read(Context *context, const Section *section, CornerTable *voltage);

/* Reads the [Composite Current] that follows a waveform. */
bool ibis_supply_current_read(Context *context, const Section *section, IbisWaveform *waveform);

bool ibis_ramp_read(Context *context, const Section *section, IbisRamp *ramp);
