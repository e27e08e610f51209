/* What stepper.c shares with the files that move its state about. */
#pragma once

#include "solver/forced_steps.h"
#include "solver/integrator.h"
#include "solver/step_solver.h"
#include "solver/strides.h"

/* Steps, until the error estimate no longer spans a jump. */
enum { DAMPED_AFTER_JUMP = 2 };

/* One device's hook, of either kind. */
typedef struct {
    void *self;
    double (*judge)(void *self, const Step *step);
    void (*act)(void *self, const Step *step);
} Call;

/* What solves a step: as step_solver_prepare() and step_solver_solve(). */
typedef struct {
    void *self;
    bool (*prepare)(void *self, const Step *step, Variable *trouble);
    bool (*solve)(void *self, const Step *step, const double *before, double ratio, Variable *trouble);
} Equations;

typedef struct Stepper Stepper;

struct Stepper {
    Circuit *circuit;
    const RunSpan *span;
    SolverStatistics *statistics;
    Strider *strider;                          /* if there is one, it does all the work */
    Call *look_ahead, *load, *review, *accept; /* each list ends with an empty one */
    Variable *probed;                          /* [probe]: the variable that each is, if it is just one */
    ARRAY(size_t) other_probes;
    StepSolver *solver;
    Equations equations; /* that solver's, except in a convoy */
    size_t lanes;        /* 1, except in a convoy */
    Integrator integrator;
    Accuracy accuracy;

    Solutions solutions;
    double *bent_origin; /* [variable]: work space, in a circuit with transistors */
    Step step;
    double tick, lengths[RUNGS], rates[RUNGS];
    uint64_t ticks;
    size_t steps, steps_at[RUNGS];
    size_t rung, top_rung;
    size_t damped_steps, forced_steps, short_steps; /* still to take; and, in a row, taken */
    double forced_error;                            /* the largest in the present run of them */
    double last_error;                              /* of the last accepted step */
    ForcedSteps forced;
    bool is_prepared[VARIANTS];
    bool has_start, is_done;
};

/* As stepper_create(), for the circuit of a convoy. */
Stepper *stepper_create_wide(Circuit *wide, const RunSpan *span, const double *x, Tolerance tolerance,
                             Equations equations, SolverStatistics *statistics);

/* Widens the swings to take in x, and sets the tolerances from them: see accuracy_update(). */
void stepper_review_swings(Stepper *stepper, const double *x, bool is_jump);

/* Factors for this variant of step, unless that has been done. */
static inline bool stepper_prepare(Stepper *stepper, const Step *step, Variable *trouble)
{
    bool *is_prepared = &stepper->is_prepared[step->variant];
    *is_prepared = *is_prepared || stepper->equations.prepare(stepper->equations.self, step, trouble);
    return *is_prepared;
}

/* Shortens the next step if need be, so that it starts at a multiple of its length. */
static inline void stepper_set_clock(Stepper *stepper, uint64_t ticks)
{
    stepper->ticks = ticks;
    while (ticks % (UINT64_C(1) << stepper->rung) != 0)
        stepper->rung--;
}

/* The stop time, less what rounding may leave of it. */
static inline double stepper_end(const Stepper *stepper)
{
    return stepper->span->stop - 0.01 * stepper->tick;
}
