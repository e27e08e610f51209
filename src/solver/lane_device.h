/* What a device gives a convoy: one form that stands for the same device in LANE_COUNT builds of the circuit.
 * Its steps have the clock of the first lane, and their vectors are [variable][lane]. */
#pragma once

#include "solver/circuit.h"

typedef struct {
    void *devices[LANE_COUNT];
    const double *ahead; /* [lane]: of the first lane's clock */
} Passengers;

/* Sums over what hangs from one node. Each member is [lane], and is aligned as such a vector. */
typedef struct {
    alignas(LANE_COUNT * sizeof(double)) double current[LANE_COUNT];
    double slope[LANE_COUNT], reach[LANE_COUNT];
} LaneTangent;

typedef struct LaneHooks {
    /* Of these it may have look_ahead(), load(), review(), accept() and reveal(), whose terms are
     * [term][lane]. */
    DeviceHooks steps;

    /* Takes over the devices' state. `passengers` lasts until the next call. */
    void (*board)(void *self, const Passengers *passengers);

    /* Gives it back, as it now is. May be nullptr. */
    void (*alight)(void *self);

    /* Called before the first load() of each variant, and after the first lane's stamp_step(). May be
     * nullptr. */
    void (*prepare)(void *self, const Step *step);

    /* In place of evaluate(), for a device of one terminal: adds to the tangent at step->x. */
    void (*add_tangent)(void *self, const Step *step, LaneTangent *tangent);
} LaneHooks;
