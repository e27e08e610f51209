/* The trapezoidal rule, and backward Euler for damped steps, on the charges and fluxes C x (Nagel, SPICE2,
 * Berkeley memorandum ERL-M520, 1975). */
#pragma once

#include "solver/circuit.h"

typedef struct {
    Variable variable;
    uint32_t end; /* of its entries */
} CoupledRow;

typedef struct {
    const Kernels *kernels;
    Charges charges;
    ARRAY(CoupledRow) rows; /* of the entries of C off its diagonal */
    const Variable *columns;
    const double *values;
} Integrator;

/* Starts at rest at x, or with the circuit's initial charges added if there is no operating point. */
Integrator integrator_create(const Circuit *circuit, const double *x, bool from_operating_point);

/* Sets step->rhs to the history of the charges, plus the constant sources. */
static inline void integrator_load(const Integrator *integrator, const Step *step)
{
    integrator->kernels->load_history(&integrator->charges, step->alpha, step->damped ? 0.0 : 1.0, step->rhs);
}

void integrator_imitate(const Integrator *integrator, const Integrator *model);

void integrator_accept(const Integrator *integrator, double alpha, const double *x);

/* Adds alpha times what lies off the diagonal of C, times x. */
void integrator_add_coupled(const Integrator *integrator, double alpha, const double *x, double *rhs);
