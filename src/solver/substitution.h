/* Forward and back substitution, compiled for repeated use. A transient solves with the same factors
 * thousands of times, and KLU's column-by-column loops spend most of that on branches and waiting for their
 * own stores. Here runs of columns with like patterns (the supernodes of Demmel and others, SIAM J. Matrix
 * Analysis 20(3), 1999) become dense panels for the vector kernels, and the remaining entries become slices
 * in which no entry waits for its neighbour. */
#pragma once

#include "base/crew.h"
#include "solver/circuit.h"
#include "solver/halves.h"

/* L D U x = b, with rows and columns permuted and the rows scaled. */
typedef struct {
    size_t size;
    Triangle lower, upper; /* the latter transposed, so that it is a lower one too */
    double *inverse_pivots;
    double *row_scales; /* that the right-hand side is multiplied by, in pivot order; or nullptr */
    int *row_order, *column_order;
} Factors;

/* For factors that are used only a few times, and have no scales and no diagonal stored. vector: [size], in
 * and out. work: [size]. */
void factors_solve(const Factors *factors, double *vector, double *work);

typedef struct Substitution Substitution;

/* places: [size], where each unknown and its equation are in the vectors that it will be given. They ascend.
 */
Substitution *substitution_compile(Arena *arena, const Kernels *kernels, const Factors *factors,
                                   const Variable *places);

/* `rhs` and `x` may be the same. Large factors give half of their work to `crew`, unless that is
 * nullptr. */
void substitution_solve(const Substitution *self, Crew *crew, const double *rhs, double *x);
