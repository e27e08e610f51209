/* The part of an analysis that asks for a sweep, with the .data and the seed that it uses. */
#pragma once

#include "netlist/deck/sweep_plan.h"

/* Where the first SWEEP, DATA= or MONTE= is in such a statement, or else its end. */
size_t sweep_clauses_start(const Statement *statement);

/* Fills the axes, seed and count of a version whose deck is set. `statements` are those of that deck. */
bool read_sweep_clauses(const SweepPlan *plan, const Statements *statements, SweepVersion *version);

/* Adds those of the plan's options, after the deck's own. */
bool add_given_axes(const SweepPlan *plan, SweepVersion *version);
