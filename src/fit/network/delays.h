/* Delay extraction: the time before which an entry does not respond need not be fitted with poles. */
#pragma once

#include "fit/network/grid.h"

/* A delay for each entry, a little short of its first arrival, or 0. Few of them are distinct. */
double *delays_find(Arena *arena, const Grid *grid);
