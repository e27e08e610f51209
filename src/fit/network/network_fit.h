/* From S parameters to a stable, passive model, with no options. */
#pragma once

#include "fit/network/dc.h"
#include "fit/network/model.h"

typedef struct {
    NetworkModel model;
    ModelError error;   /* from the samples that are trusted */
    NetworkSurvey data; /* as it was given */
    const double *ohms; /* [port]: the references of the model and of the trusted samples */
    DcVerdict dc;
    bool dc_is_guess;                 /* the data starts too high to extrapolate from */
    bool is_amplifier;                /* so passivity is not enforced */
    double gain_before, error_before; /* passivity was enforced; the gain is 1 if it was not needed */
    double unfinished;                /* as in TailSurvey */
    double acausal;                   /* as in Candidate */
} NetworkFit;

/* The period of a sampled model: `step` times a power of two, so that time steps and taps line up. Any `step`
 * of 0 or less gives the longest period that is accurate. */
double network_tap_period(const NetworkSamples *samples, double step);

/* A rational model where a compact one fits; else a sampled one with that period. */
NetworkFit network_fit(Arena *arena, const NetworkSamples *given, const double *given_ohms, double period);
