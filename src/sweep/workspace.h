/* The context in which a sweep's points are prepared.
 *
 * A context keeps all that it has parsed and fitted, so that points share the work. But where each point has
 * a model of its own, that would grow without end. So the points have a context apart, which is thrown away
 * when it outgrows its allowance. The texts of the files stay in the plan's context: each is read once, and
 * every point sees the same. */
#pragma once

#include "netlist/deck/sweep.h"

/* Start as (Workspace){.original = plan}. */
typedef struct {
    const SweepPlan *original;
    Context context;
    SweepPlan plan;   /* the same, in that context */
    size_t allowance; /* bytes */
} Workspace;

/* Before each point: the plan to elaborate it from, with empty diagnostics. nullptr after an error. */
const SweepPlan *workspace_enter(Workspace *workspace);

/* After the point has been prepared. */
void workspace_leave(Workspace *workspace);

void workspace_free(Workspace *workspace);
