/* Finds causal, passive taps that have a given response within a band.
 *
 * Data that stops at some frequency has an impulse response that starts before time zero. Cutting that off
 * would change it at every frequency. Taps that are several times closer than the band needs can instead put
 * the difference above the band, where nothing is known. */
#pragma once

#include "base/parallel.h"
#include "fit/network/gain_scan.h"
#include "fit/network/grid.h"
#include "fit/network/model.h"

typedef struct {
    Arena *arena;
    NetworkModel *model; /* whose poles are kept, and whose taps are to be found */
    double top;          /* of the band */
    size_t entries, bins, support;
    const Fourier *fourier;
    double complex *weight,
        *unweight; /* a causal response whose size is the weight of an error; its inverse */
    double complex *target, *response; /* of the taps: [entry][bin] */
} TapDesign;

/* The band beyond the data that a target fades out in. */
constexpr double TAP_FADE = 1.4;

/* The target is the grid's response up to `duration`. Sets model->tap_count; model->period must be set. */
TapDesign tap_design_start(Arena *arena, NetworkModel *model, const Grid *grid, double duration);

/* A loop over the entries that takes a transform or two for each. */
void tap_design_for_entries(const TapDesign *design, LoopPiece *piece, void *self);

/* Makes `response` the causal one nearest to `wanted`, which may be `response` itself. */
void tap_design_project(const TapDesign *design, const double complex *wanted);

/* Writes the response to the model's taps. */
void tap_design_store(const TapDesign *design);

static inline double tap_design_frequency(const TapDesign *design, double bin)
{
    return bin / ((double)design->fourier->size * design->model->period);
}

/* tap_passivity.c: changes the response and the model's taps until the model is passive. Returns the largest
 * gain before, or 1. */
double tap_design_enforce(const TapDesign *design);

/* Whether `response` and the tail have gain in any bin. */
bool tap_design_has_gain(const TapDesign *design);

/* Where the model has gain, after any change to its taps or poles. */
Violations tap_design_violations(Arena *arena, const TapDesign *design);
