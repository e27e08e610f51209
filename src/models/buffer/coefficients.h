/* Solves for the switching coefficients Ku(t) and Kd(t) with which a driver follows one or two V-T tables. */
#pragma once

#include "models/buffer/edge_data.h"

/* A transistor's own share of its current lies between 0 and 1. What lies outside stands for the charge that
 * its gate couples to the pad, for a boost that the I-V tables do not hold, and for a C_comp that is larger
 * than the die's. The bounds are alike about 1/2, so that Ku + Kd = 1 reaches both. Over the vendors' files
 * of docs/accuracy.md, bounds of -2 and 3 leave seven more tables outside 2%, and -10 and 11 one fewer. */
#define LEAST_COEFFICIENT (-3.0)
#define MOST_COEFFICIENT 4.0

/* coefficients: [TRANSISTORS], out. They share their times, and start and end exactly at rest. */
void coefficients_solve(Arena *arena, const EdgeData *data, TableChoice choice,
                        Curve coefficients[TRANSISTORS]);
