/* A pole near or below the lowest sample, as a capacitor in series or in shunt makes. Data that has no DC
 * sample shows it only as a bend in the first few, but it decides where a circuit settles. */
#pragma once

#include "fit/network/samples.h"

typedef struct {
    double corner;            /* hertz; 0 if the samples show no such pole */
    NetworkSamples completed; /* the samples, after those that the pole implies from DC up to them */
} SlowPole;

/* The samples have none at DC. */
SlowPole slow_pole_find(Arena *arena, const NetworkSamples *samples);
