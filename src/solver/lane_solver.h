/* Solves the equations of one time step in all the lanes of a convoy. The linear part is that of the lanes'
 * own solvers, measured once for each variant of step. */
#pragma once

#include "solver/lane_device.h"
#include "solver/stepper_state.h"

typedef struct LaneSolver LaneSolver;

/* devices: [device of `circuit`], with no hooks for one that has no such form. `lanes` is read at each use.
 */
LaneSolver *lane_solver_create(Arena *arena, const Circuit *circuit, const LaneDevice *devices,
                               Stepper *const lanes[LANE_COUNT], SolverStatistics *statistics);

Equations lane_solver_equations(LaneSolver *solver);
