/* The two ways to model a network, and what they share. */
#pragma once

#include "fit/network/dc.h"
#include "fit/network/demands.h"
#include "fit/network/grid.h"
#include "fit/network/model.h"

#include <math.h>

typedef struct {
    DcVerdict dc;     /* with the samples to fit */
    Demands demands;  /* on its refined ones */
    const Grid *grid; /* of those, or nullptr if they are too few */
    bool keeps_gain;  /* as an amplifier must */
} FitTask;

typedef struct {
    NetworkModel model;
    double gain_before;  /* passivity was enforced, or 1 */
    double error_before; /* likewise, as ModelError.weighted; may be 0 if it was not */
    ModelError miss;     /* from the trusted samples */
    double error;        /* as demands_error() */
    double acausal;      /* of a sampled model: the part of the error that comes of responding too early */
} Candidate;

/* In hertz. */
static inline double slowest_pole(const FitTask *task)
{
    const NetworkSamples *refined = &task->dc.refined;
    return refined->count > task->dc.trusted.count ? fmin(task->dc.slowest, refined->frequency[1])
                                                   : task->dc.slowest;
}

/* rational_fit.c */

typedef struct RationalFitter RationalFitter;

RationalFitter *rational_fitter_create(Arena *arena, const FitTask *task, double goal);

/* Looks for poles up to that order, going on from any earlier call. Returns about the error that they give.
 */
double rational_fitter_search(RationalFitter *fitter, size_t most);

Candidate rational_fitter_finish(Arena *arena, const RationalFitter *fitter);

/* With these poles and no delays. `error` is about what they will give. */
Candidate rational_fit_with_poles(Arena *arena, const FitTask *task, const Poles *poles, double error);

/* sampled_fit.c: needs task->grid. */
Candidate sampled_fit(Arena *arena, const FitTask *task, double period);
