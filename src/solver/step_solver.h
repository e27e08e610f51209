/* Solves the equations of one time step. The linear part is factored once for each variant of step. */
#pragma once

#include "solver/circuit.h"

typedef struct StepSolver StepSolver;

/* It lives in the circuit's arena, and counts its work in `statistics`. */
StepSolver *step_solver_create(const Circuit *circuit, SolverStatistics *statistics);

void step_solver_count_in(StepSolver *solver, SolverStatistics *statistics);

/* Says that each variant will be used many times, so that its factors are compiled at once. */
void step_solver_expect_many(StepSolver *solver);

bool step_solver_is_prepared(const StepSolver *solver, size_t variant);

/* Gives back the memory of the other variants. None may be a twin, as damped ones never are of each other. */
void step_solver_keep_only(StepSolver *solver, size_t kept);

/* Factors for this variant of step, once. On failure sets the variable at fault. */
bool step_solver_prepare(StepSolver *solver, const Step *step, Variable *trouble);

/* Solves the linear part alone, with no current at the ports, for the unknowns of `x`. It changes `rhs`. */
void step_solver_solve_open(StepSolver *solver, size_t variant, double *rhs, double *x);

/* Solves for step->x. Newton starts from the line through `before` and step->previous, `ratio` of that span
 * on. If it does not converge, sets the variable at fault. */
bool step_solver_solve(StepSolver *solver, const Step *step, const double *before, double ratio,
                       Variable *trouble);
