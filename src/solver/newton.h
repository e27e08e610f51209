/* Newton's method on a whole sparse system: for the operating point, and for blocks with very many ports. */
#pragma once

#include "solver/ports.h"
#include "solver/sparse.h"

typedef struct {
    const Variable *variables;
    size_t size;
    Ports *ports;
    uint32_t *port_places; /* of each port among the variables */
    uint32_t
        *slots; /* among the values: the linear entries, each port's diagonal, then the devices' entries */
    size_t linear_count;
    SparsePattern *pattern;
    SparseFactors *factors;
    double *values, *solution;
    size_t factorisations;
    Variable trouble; /* after a failure */
    bool is_singular;
} SparseNewton;

/* `entries` are the linear ones, numbered by place among `variables`; `place_of` gives that for each
 * variable. */
SparseNewton *sparse_newton(Arena *arena, const Variable *variables, size_t size, const uint32_t *place_of,
                            const Entry *entries, size_t entry_count, Ports *ports);

typedef struct {
    const double *linear; /* the matrix's values, by slot */
    const double *rhs;    /* by variable */
    double shunt;         /* a further conductance at each port */
    double negligible;    /* a move in volts */
    int most_iterations;
} NewtonProblem;

/* Solves from the ports' values in step->x, and writes every variable there. */
bool sparse_newton_solve(SparseNewton *newton, const NewtonProblem *problem, const Step *step);
