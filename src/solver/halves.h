/* Cuts a triangle's unknowns into two halves that do not depend on each other, and the rest, which depends on
 * both. Those are subtrees of the elimination tree, and its top (Liu, SIAM J. Matrix Analysis 11(1), 1990).
 */
#pragma once

#include "base/arena.h"

#include <stdint.h>

/* A triangle with a unit diagonal, which may or may not be stored, by columns. */
typedef struct {
    int *starts, *rows;
    double *values;
} Triangle;

enum { FIRST_HALF, SECOND_HALF, AFTER_HALVES, PARTS };

/* [size]: the part of each. */
uint8_t *cut_in_halves(Arena *arena, const Triangle *triangle, size_t size);
