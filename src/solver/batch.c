#include "solver/batch.h"

#include "solver/operating_point.h"

enum {
    BATCH_VALUES = 2048, /* half of a first-level cache */
    LEAST_BATCH_ROWS = 16,
};

size_t batch_capacity(const Circuit *circuit)
{
    return BATCH_VALUES / (circuit->probes.count + 1) + LEAST_BATCH_ROWS;
}

Batch batch_create(Arena *arena, const Circuit *circuit)
{
    size_t width = circuit->probes.count + 1, capacity = batch_capacity(circuit);
    return (Batch){.rows = arena_vector(arena, capacity * width),
                   .rungs = NEW_ARRAY(arena, uint8_t, capacity),
                   .jumps = NEW_ARRAY(arena, bool, capacity),
                   .capacity = capacity};
}

bool report_stuck(const Circuit *circuit, Location where, const char *cause, double time, Variable variable)
{
    Location own = circuit_variable(circuit, variable)->where;
    const char *message = arena_format(circuit->arena, "%s at time %.6g s, at %s", cause, time,
                                       describe_variable(circuit, variable));
    return !circuit_finds_culprit(circuit, variable, message) &&
           report_error(circuit->diagnostics, own.file ? own : where, "%s", message);
}
