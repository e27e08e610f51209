/* Finds where a rational model is not passive, from DC to infinity. */
#pragma once

#include "base/array.h"
#include "fit/gain.h"
#include "fit/network/model.h"

typedef struct {
    double frequency, gain;
    bool is_peak;
} Violation;

typedef ARRAY(Violation) Violations;

typedef struct {
    const NetworkModel *model;
    Gains gains;
    double complex *basis;
    double phase_blind; /* hertz, above which the delays are given their worst phases and not followed */
    Numbers frequencies;
    double *found;
} GainScan;

/* The frequencies of a scan follow from the poles and delays, which must then stay as they are. */
GainScan gain_scan_create(Arena *arena, const NetworkModel *model, double top);

/* Adds a frequency between each two. Where several gains lie close to 1, the largest has bumps that are
 * narrower than the poles would suggest. */
void gain_scan_refine(Arena *arena, GainScan *scan);

/* The same scan with work space of its own, for another thread. */
GainScan gain_scan_alike(Arena *arena, const GainScan *scan);

/* Sets scan->gains.matrix to one whose gain bounds the model's there, and scan->basis. With `turns`, also the
 * factors of size 1 that take the entries of the rational part to those of the matrix. */
void gain_scan_load(const GainScan *scan, double frequency, double complex *turns);

/* The frequencies at which the gain is above 1: peaks first, and the highest of each sort first. */
Violations gain_scan_run(Arena *arena, const GainScan *scan);
