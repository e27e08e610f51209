/* Each point starts from the one before, so a circuit with hysteresis shows it. */
#include "analysis/run/engine.h"

#include "solver/operating_point.h"

typedef struct {
    const Circuit *circuit;
    const Analysis *analysis;
    WaveSink sink;
    size_t point, count;
    double *row; /* [1 + probes] */
    bool was_stopped;
} Sweep;

static double value_on(const Sweep *sweep, size_t axis)
{
    return analysis_value(sweep->analysis, axis, sweep->point);
}

static bool take_point(void *self, double *x)
{
    Sweep *sweep = self;
    const Circuit *circuit = sweep->circuit;
    sweep->row[0] = value_on(sweep, 0);
    for (size_t k = 0; k < circuit->probes.count; k++)
        sweep->row[k + 1] = probe_value(&circuit->probes.items[k], x);
    sweep->was_stopped = !sweep->sink.write(sweep->sink.self, sweep->row, 1);
    if (sweep->was_stopped || ++sweep->point == sweep->count)
        return false;
    for (size_t axis = 0; axis < 2; axis++)
        if (circuit->swept[axis])
            x[circuit->swept[axis]] = value_on(sweep, axis);
    return true;
}

bool source_sweep_run(Simulation *simulation, WaveSink sink)
{
    Circuit *circuit = simulation->circuit;
    const Analysis *analysis = &simulation->analysis;
    Sweep sweep = {circuit, analysis, sink, .count = analysis_rows(analysis),
                   .row = NEW_ARRAY(&simulation->arena, double, circuit->probes.count + 1)};
    bool solved = operating_points(circuit, &simulation->statistics, take_point, &sweep);
    simulation->statistics.steps = sweep.point;
    if (!solved)
        report_note(circuit->diagnostics, analysis->where, "that was with %s at %g", analysis->axes->name,
                    value_on(&sweep, 0));
    return solved && !sweep.was_stopped;
}
