#include "solver/leap.h"

#include "solver/stepper_state.h"

#include <assert.h>

bool stepper_can_leap(const Stepper *stepper)
{
    FOR_EACH (const Device, device, stepper->circuit->devices)
        if ((device->hooks->look_ahead || device->hooks->accept) && !device->hooks->leap)
            return false;
    return !stepper->strider;
}

Pace stepper_pace(const Stepper *stepper)
{
    return (Pace){.tick = stepper->tick,
                  .stop_time = stepper->span->stop,
                  .end = stepper_end(stepper),
                  .now = stepper->ticks,
                  .stop = (uint64_t)(stepper->span->stop / stepper->tick),
                  .steps = stepper->steps};
}

const Circuit *stepper_circuit(const Stepper *stepper)
{
    return stepper->circuit;
}

bool stepper_has_reached(const Stepper *stepper, uint64_t ticks)
{
    return stepper->is_done || stepper->ticks >= ticks;
}

bool stepper_go_to(Stepper *stepper, uint64_t ticks, Batch *batch)
{
    while (!stepper_has_reached(stepper, ticks))
        if (!stepper_advance_until(stepper, ticks, batch))
            return false;
    return !stepper->is_done;
}

void stepper_report_to(Stepper *stepper, Diagnostics *diagnostics, SolverStatistics *statistics)
{
    stepper->circuit->diagnostics = diagnostics;
    stepper->statistics = statistics;
    step_solver_count_in(stepper->solver, statistics);
}

const double *stepper_solution(const Stepper *stepper)
{
    return stepper->solutions.x[1];
}

Swings stepper_swings(Arena *arena, const Stepper *stepper)
{
    const Circuit *circuit = stepper->circuit;
    const Accuracy *accuracy = &stepper->accuracy;
    return (Swings){arena_copy(arena, accuracy->extents, circuit->variables.count, sizeof(Extent)),
                    arena_copy(arena, accuracy->tolerance.probes, circuit->probes.count, sizeof(Extent))};
}

void stepper_forget(Stepper *stepper, const Swings *swings)
{
    const Circuit *circuit = stepper->circuit;
    Accuracy *accuracy = &stepper->accuracy;
    for (size_t k = 0; k < circuit->variables.count; k++)
        accuracy->extents[k] = swings->variables[k / stepper->lanes];
    for (size_t k = 0; k < circuit->probes.count; k++)
        accuracy->tolerance.probes[k] = swings->probes[k / stepper->lanes];
    stepper->forced = (ForcedSteps){.shortest_step = stepper->tick};
    stepper_review_swings(stepper, stepper_solution(stepper), false);
}

Stepper *stepper_imitate(const Stepper *model, Circuit *circuit)
{
    assert(circuit->devices.count == model->circuit->devices.count);
    Arena *arena = circuit->arena;
    Tolerance tolerance = model->accuracy.tolerance;
    tolerance.probes = arena_copy(arena, tolerance.probes, circuit->probes.count, sizeof(Extent));
    Stepper *stepper = stepper_create(circuit, model->span, stepper_solution(model), tolerance, false,
                                      NEW(arena, SolverStatistics));
    stepper_forget(stepper, &(Swings){model->accuracy.extents, model->accuracy.tolerance.probes});
    integrator_imitate(&stepper->integrator, &model->integrator);
    for (size_t k = 0; k < SOLUTIONS_KEPT; k++) {
        memcpy(stepper->solutions.x[k], model->solutions.x[k], circuit->variables.count * sizeof(double));
        stepper->solutions.length[k] = model->solutions.length[k];
    }
    stepper->ticks = model->ticks;
    stepper->rung = model->rung;
    stepper->damped_steps = model->damped_steps;
    stepper->step.is_wary = model->step.is_wary;
    stepper->has_start = true;
    for (size_t k = 0; k < circuit->devices.count; k++) {
        const Device *device = &circuit->devices.items[k];
        if (device->hooks->imitate)
            device->hooks->imitate(device->self, model->circuit->devices.items[k].self);
    }
    return stepper;
}

void stepper_leap(Stepper *stepper, uint64_t ticks)
{
    assert(ticks >= stepper->ticks);
    Leap leap = {.from = stepper_time(stepper), .to = (double)(int64_t)ticks * stepper->tick};
    FOR_EACH (const Device, device, stepper->circuit->devices)
        if (device->hooks->leap)
            device->hooks->leap(device->self, leap);
    stepper_set_clock(stepper, ticks);
}
