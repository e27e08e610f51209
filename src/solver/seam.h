/* Proves that a stretch which began from a guess has come to agree with the run before it. */
#pragma once

#include "solver/stepper.h"

/* What is slow and hidden is compared at one check in so many, and only there can a seam lie. */
enum { CHECKS_PER_REVEAL = 8 };

/* What two runs are compared by. */
typedef struct {
    size_t width;          /* the variables, then the probes */
    const double *weights; /* [width]: 1 / the swing, or 0 */
    double hidden_weight;
    double
        allowance;  /* the share of its swing by which a signal may differ, on average over the agreements */
    double scatter; /* and at each of them */
    size_t agreements; /* the least that must come in a row */
} Gauge;

Gauge gauge_create(Arena *arena, const Stepper *run, double allowance, double scatter, size_t agreements);

/* One run's state at each check since a stretch's beginning. Start with an arena. */
typedef struct {
    Arena *arena;
    size_t count;
    Numbers shown;  /* [check][width] */
    Numbers hidden; /* the terms of the devices' reveal(), for each check that has them */
} Trail;

void trail_clear(Trail *trail);

/* Adds the present state of each of a stepper's lanes. trails: [lane]. */
void trails_extend(Trail *const *trails, const Stepper *stepper);

/* Start with zeros. */
typedef struct {
    size_t checks, agreements;
    double gap, worst; /* at the last check; and over those that agreed */
} Proof;

/* Compares the next check. Returns whether a seam can lie there. */
bool proof_advance(Proof *proof, const Gauge *gauge, const Trail *run, const Trail *guess);

/* After a proof: adds how far the guess is off, on average while they agreed, to sums over all the seams so
 * far. Returns the largest of those, as a share of its swing. */
double proof_add_drift(const Proof *proof, const Gauge *gauge, const Trail *run, const Trail *guess,
                       Arena *arena, Numbers *sums);
