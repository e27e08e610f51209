/* Makes one stream of the rows of several islands. It has a row at each time at which any of them has, and
 * the others' probes are interpolated there, by parabolas that are limited so as not to ring. */
#pragma once

#include "solver/outlet.h"

typedef struct Merger Merger;

/* Times that differ by no more than `slack` are one. */
Merger *merger_create(Arena *arena, Outlet *outlet, size_t islands, double slack);

/* The sink for one island's rows, whose finish() says that there are no more. columns: [count], the places of
 * its probes among the outlet's. It needs at least one. */
WaveSink merger_inlet(Merger *merger, const size_t *columns, size_t count);

/* Whether that inlet has no rows left to go on with; and how many values it holds. */
bool merger_lacks(WaveSink inlet);
size_t merger_backlog(WaveSink inlet);

/* Gives the outlet all the rows that can be made. */
bool merger_flush(Merger *merger);
