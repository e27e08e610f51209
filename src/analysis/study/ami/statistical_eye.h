/* The error rate at every sampling phase and threshold, for random symbols through a linear link. */
#pragma once

#include "analysis/study/ami/modulation.h"
#include "analysis/study/ami/spread.h"

#include <stdlib.h>

enum { EYE_PHASES = 256, EYE_LEVELS = 2048 };
enum { EYE_INSTANT = EYE_PHASES / 2 }; /* the phase at which the slicer samples */

/* A pulse response is to one symbol, which goes from the lowest level to the highest and back. */
typedef struct {
    size_t samples_per_bit, count;
    const double *const *pulses; /* the victim's, then each aggressor's; all clocked together */
    size_t pulse_count;
    Spread jitter; /* of the sampling instant against the data, in UI. Its offset moves the instant */
    Spread noise;
    double sensitivity;
    Modulation modulation;
    Slicer slicers[MOST_EYES];
} StatisticalLink;

/* One eye. Its error rate is the share of all symbols that fall on the wrong side of a threshold. Phase k,
 * from 0 to EYE_PHASES, is k / EYE_PHASES - 1/2 UI from the instant at which its slicer samples. */
typedef struct {
    double threshold;
    double *bathtub; /* at that threshold, by phase. It runs `margin` phases past each end */
    double *rates;   /* see opening_rate() */
    long sign;       /* -1 if `rates` are those of its mirror image, and 0 if it is symmetrical */
} StatisticalOpening;

typedef struct {
    double centre;  /* in UI from the start of the symbol: midway between the median crossings */
    double instant; /* likewise, when it is sampled, before any slicer's offset */
    double cursor;  /* the pulse response at the centre; negative if the link inverts */
    double volt_step;
    long margin;
    size_t count;
    StatisticalOpening openings[MOST_EYES];
    double symbol_errors[EYE_PHASES + 1], bit_errors[EYE_PHASES + 1]; /* the rates, by phase */
} StatisticalEye;

/* Where StatisticalEye.centre is, for a pulse response of `count` samples. */
double pulse_centre(const double *pulse, size_t count, size_t samples_per_bit);

StatisticalEye statistical_eye_compute(Arena *arena, const StatisticalLink *link);

/* A quick figure for a search. While the outermost eye is open at that error rate it is about its height.
 * Once it is closed, it is negative: the overlap over the cursor. */
double statistical_eye_merit(const StatisticalLink *link, double error_rate);

static inline double statistical_eye_phase(size_t phase)
{
    return (double)phase / EYE_PHASES - 0.5;
}

/* At a threshold of `level` volt steps, which must be smaller than EYE_LEVELS in size. */
static inline double opening_rate(const StatisticalOpening *opening, size_t phase, long level)
{
    if (opening->sign == 0)
        return opening->rates[(long)phase * EYE_LEVELS + labs(level)];
    return opening->rates[(2 * (long)phase + 1) * EYE_LEVELS + opening->sign * level];
}

/* The span of thresholds, at one phase, with at most that error rate. */
double opening_height(const StatisticalEye *eye, size_t opening, size_t phase, double error_rate);

/* The span of phases, in UI, with at most that error rate at the eye's threshold. */
double opening_width(const StatisticalEye *eye, size_t opening, double error_rate);

/* The least of those, among the eyes. */
double statistical_eye_height(const StatisticalEye *eye, size_t phase, double error_rate);
double statistical_eye_width(const StatisticalEye *eye, double error_rate);
