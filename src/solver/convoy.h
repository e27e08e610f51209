/* Steppers of one circuit, each at its own time, that take the same steps in the lanes of the processor's
 * vectors. To the time loop they are one wide circuit, in which each variable and each probe is LANE_COUNT in
 * a row. */
#pragma once

#include "solver/leap.h"

typedef struct Convoy Convoy;

/* How many steps a convoy would take for each of this run's, to judge by those so far: its steps are the
 * shortest that any lane needs. INFINITY if the circuit cannot go in lanes. */
double convoy_slowing(const Stepper *run);

/* `is_wary` is as by stepper_be_wary(). */
Convoy *convoy_create(Arena *arena, const Stepper *model, bool is_wary);
const Circuit *convoy_circuit(const Convoy *convoy);

/* Takes over the steppers' state. Returns the wide stepper, which has the first one's clock and reports to
 * its messages. They have all just leapt, to times that are multiples of the same unit apart. */
Stepper *convoy_board(Convoy *convoy, Stepper *const lanes[LANE_COUNT], const Swings *swings);

/* The seconds by which a lane is then ahead of the first. */
double convoy_ahead(const Convoy *convoy, size_t lane);

/* Gives each its state back, with its share of the work and of the forced steps. */
void convoy_alight(Convoy *convoy, const Swings *swings);
