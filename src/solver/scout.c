#include "solver/scout.h"

static void go_ahead(void *pointer)
{
    Scout *scout = pointer;
    Diagnostics *others = scout->circuit->diagnostics;
    scout->circuit->diagnostics = &scout->messages;
    scout->succeeded = stepper_advance(scout->stepper, nullptr, &scout->ahead);
    scout->circuit->diagnostics = others;
}

Scout *scout_create(Circuit *circuit, const RunSpan *span, const double *x, Tolerance tolerance)
{
    Arena *arena = circuit->arena;
    Scout *scout = NEW(arena, Scout);
    *scout = (Scout){.guide = batch_create(arena, circuit),
                     .circuit = circuit,
                     .shared = tolerance.probes,
                     .own = arena_copy(arena, tolerance.probes, circuit->probes.count, sizeof(Extent)),
                     .ahead = batch_create(arena, circuit),
                     .job = {.work = go_ahead, .self = scout}};
    scout->stepper = stepper_create(
        circuit, span, x, (Tolerance){SCOUT_LOOSENESS * tolerance.share, scout->own}, true, &scout->counts);
    return scout;
}

static void exchange_swings(Scout *scout)
{
    for (size_t k = 0; k < scout->circuit->probes.count; k++)
        scout->own[k] = scout->shared[k] = (Extent){smaller(scout->own[k].lowest, scout->shared[k].lowest),
                                                    larger(scout->own[k].highest, scout->shared[k].highest)};
}

bool scout_advance(Scout *scout)
{
    if (scout->is_handed_out)
        crew_wait(scout->crew, &scout->job);
    else
        go_ahead(scout);
    if (!scout->succeeded)
        return false;
    Batch spent = scout->guide;
    scout->guide = scout->ahead;
    scout->ahead = spent;
    scout->time = stepper_is_done(scout->stepper) ? INFINITY : stepper_time(scout->stepper);
    exchange_swings(scout);
    scout->is_handed_out = scout->crew && !stepper_is_done(scout->stepper);
    if (scout->is_handed_out)
        crew_hand_out(scout->crew, &scout->job);
    return true;
}

void scout_stop(Scout *scout)
{
    if (scout->crew)
        crew_recall(scout->crew, &scout->job);
}
