/* The inductors of a plane all have one ratio r of resistance to inductance, that of its copper. Then only
 * the sum J of their currents out of each node need be kept, since dJ/dt + r J = K v, where K holds their 1 /
 * L. That is the nodal form of Sheehan's ENOR (DAC 1999), with loss. K v is never formed: once a step is
 * solved, Kirchhoff's law gives J from the node's other currents. It is exact, and leaves a third of the
 * unknowns. */
#pragma once

#include "solver/circuit.h"

typedef struct Sheet Sheet;

/* For a circuit whose only devices are sources. It lives in the circuit's arena. nullptr unless such
 * inductors outnumber its nodes, and rounding stays small over a run until `stop`. */
Sheet *sheet_create(const Circuit *circuit, double stop);

/* The circuit without them, and with each J as a last variable that no step solves for. Only currents have
 * new numbers. Its one device stamps K, for damped steps. */
Circuit *sheet_circuit(const Sheet *sheet);

/* A solution of the whole circuit, as one of that. */
const double *sheet_reduce(const Sheet *sheet, const double *x);

/* Before a damped step from x: takes the part of J that is known from `rhs`. */
void sheet_load(const Sheet *sheet, double alpha, const double *x, double *rhs);

/* After it: completes its solution, `end`, with J. */
void sheet_complete(const Sheet *sheet, double alpha, const double *x, double *end);
