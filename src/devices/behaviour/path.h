/* What behavioural elements and switches share: one nonlinear current, which depends on further terminals. */
#pragma once

#include "devices/common/builder.h"

/* The current goes from terminal 0 to terminal 1. The others are + and - of each input. */
typedef struct {
    Variable *terminals;
    size_t count;
    double multiplier;
    const Primitive *primitive;
    Circuit *circuit;
} Path;

/* A current that is read is an unknown of its own, and the path then lies in that unknown's equation. */
bool path_needs_branch(const Primitive *primitive);

/* inputs: [node_count], the nodes of the inputs. */
Path path_create(Builder *builder, const Primitive *primitive, const Node *inputs, size_t node_count);

static inline double path_input(const Path *path, const double *x, size_t input)
{
    return x[path->terminals[2 + 2 * input]] - x[path->terminals[3 + 2 * input]];
}

/* The same of a move, which is given by terminal. */
static inline double path_input_move(const double *move, size_t input)
{
    return move[2 + 2 * input] - move[3 + 2 * input];
}

/* Fills the arrays of a hook from the value and its derivative by each input. */
void path_write(const Path *path, double value, const double *gradient, double *values, double *slopes);

/* The reach of a path that is not straight: Newton goes on until its moves are negligible, or are rounding.
 */
double path_rounding(const Path *path, const double *x);

bool path_touches(const Path *path, Variable variable);
