/* What to believe at DC, where instruments cannot measure and files often hold something made up. */
#pragma once

#include "fit/network/samples.h"

typedef enum {
    DC_GIVEN,
    DC_EXTRAPOLATED, /* there was no sample */
    DC_UNSETTLED, /* none, and the data is still on the slope of a pole below it, which the fit is to find */
    DC_COMPLETED, /* none, but the first samples show a slow pole, from which those below them are made */
    DC_REPLACED,  /* the first sample, at or near DC, was unlike its neighbours */
    DC_BLOCKED,   /* likewise, but as series capacitors would make it: it holds, below their corner */
} DcKind;

typedef struct {
    DcKind kind;
    NetworkSamples trusted;         /* starts with a real DC sample unless that is left to the fit */
    const double complex *estimate; /* from the other samples */
    double mismatch;                /* of the sample from the estimate */
    double slowest;                 /* hertz: no pole is fitted below this */
    double blocking_corner;         /* hertz */
} DcVerdict;

DcVerdict dc_judge(Arena *arena, const NetworkSamples *samples);
