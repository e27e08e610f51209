/* Sorts a section's conductors by what they can be built as. */
#pragma once

#include "parse/ibis/matrix.h"

/* Which conductors of a distributed section are lines. The others, such as the return pins of a single-line
 * model, have neither inductance nor capacitance. */
bool *rlgc_find_lines(Arena *arena, const Rlgc *rlgc);

/* The size of the largest set of conductors that are coupled, directly or through others. */
size_t rlgc_largest_group(Arena *arena, const Rlgc *rlgc);
