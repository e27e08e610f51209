#include "devices/behaviour/path.h"

#include "base/maths.h"

/* Newton's next move would be the square of one this small. */
constexpr double ROUNDING_SHARE = 1e-8;

bool path_needs_branch(const Primitive *primitive)
{
    return primitive->current_is_read;
}

Path path_create(Builder *builder, const Primitive *primitive, const Node *inputs, size_t node_count)
{
    Variable branch = builder->branch_of[primitive->index];
    Path path = {.terminals = NEW_ARRAY(builder->arena, Variable, 2 + node_count),
                 .count = 2 + node_count,
                 .multiplier = branch ? 1.0 : primitive->multiplier,
                 .primitive = primitive,
                 .circuit = builder->circuit};
    path.terminals[0] = branch ? branch : builder_terminal(builder, primitive, 0);
    path.terminals[1] = branch ? 0 : builder_terminal(builder, primitive, 1);
    for (size_t k = 0; k < node_count; k++)
        path.terminals[2 + k] = builder->variable_of[inputs[k]];
    if (branch) {
        Stamps *conductance = &builder->circuit->conductance;
        stamp_between(builder, conductance, primitive, branch, 0, 1.0);
        stamp(conductance, branch, branch, -1.0);
    }
    return path;
}

void path_write(const Path *path, double value, const double *gradient, double *values, double *slopes)
{
    size_t n = path->count;
    memset(values, 0, n * sizeof *values);
    memset(slopes, 0, n * n * sizeof *slopes);
    values[0] = path->multiplier * value;
    values[1] = -values[0];
    for (size_t k = 2; k < n; k += 2) {
        slopes[k] = slopes[n + k + 1] = path->multiplier * gradient[k / 2 - 1];
        slopes[k + 1] = slopes[n + k] = -slopes[k];
    }
}

double path_rounding(const Path *path, const double *x)
{
    double largest = 0.0;
    for (size_t k = 0; k < path->count; k++)
        largest = larger(largest, fabs(x[path->terminals[k]]));
    return ROUNDING_SHARE * largest;
}

bool path_touches(const Path *path, Variable variable)
{
    for (size_t k = 0; variable != 0 && k < path->count; k++)
        if (path->terminals[k] == variable)
            return true;
    return false;
}
