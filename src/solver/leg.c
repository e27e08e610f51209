#include "solver/leg.h"

/* Deals the rows of a convoy out to its stretches. */
static void deal_rows(Leg *leg)
{
    size_t width = leg->stretches->reel.width, wide_width = 1 + (width - 1) * LANE_COUNT,
           count = leg->batch.count;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        Reel *reel = &leg->stretches[lane].reel;
        double ahead = convoy_ahead(leg->convoy, lane), *to = reel->rows + reel->count * width;
        const double *from = leg->batch.rows;
        for (size_t row = 0; row < count; row++)
            to[row * width] = from[row * wide_width] + ahead;
        for (size_t k = 1; k < width; k++)
            for (size_t row = 0; row < count; row++)
                to[row * width + k] = from[row * wide_width + 1 + (k - 1) * LANE_COUNT + lane];
        reel->count += count;
    }
}

/* Whether it got so far past the first stretch's beginning. It stops short if the reels are full. */
static bool fill_until(Leg *leg, Stepper *stepper, uint64_t ticks)
{
    Stretch *first = leg->stretches;
    Reel *reel = &first->reel;
    while (!stepper_has_reached(stepper, first->begin + ticks)) {
        if (leg->failed || reel->count + first->runner->batch.capacity > reel->capacity ||
            leg->course->is_called_off || crew_is_dismissed(leg->course->crew))
            return false;
        if (leg->convoy) {
            leg->failed = !stepper_advance_until(stepper, first->begin + ticks, &leg->batch);
            deal_rows(leg);
        } else {
            Batch view = first->runner->batch;
            view.rows = reel->rows + reel->count * reel->width;
            leg->failed = !stepper_advance_until(stepper, first->begin + ticks, &view);
            reel->count += view.count;
        }
    }
    return !leg->failed && !stepper_is_done(stepper);
}

/* Returns false if its runner could not get to a time from which it can leap. */
static bool leap_to_start(Stretch *stretch, uint64_t unit)
{
    Runner *runner = stretch->runner;
    uint64_t aligned = (stepper_pace(runner->stepper).now + unit - 1) / unit * unit;
    if (!stepper_go_to(runner->stepper, aligned, &runner->batch) || aligned > stretch->begin)
        return false;
    stepper_leap(runner->stepper, stretch->begin);
    return true;
}

static void run_heads(Leg *leg, Stepper *stepper)
{
    const RelayPlan *plan = &leg->course->plan;
    Trail *heads[LANE_COUNT];
    for (size_t lane = 0; lane < plan->lanes; lane++)
        heads[lane] = &leg->stretches[lane].head;
    for (size_t k = 0; k < plan->checks && fill_until(leg, stepper, (k + 1) * plan->spacing); k++) {
        trails_extend(heads, stepper);
        for (size_t lane = 0; lane < plan->lanes; lane++)
            leg->stretches[lane].rows_by[k] = leg->stretches[lane].reel.count;
        if (k + 1 == plan->agreements) /* what the leap itself did is no part of the run */
            stepper_forget(stepper, &leg->course->swings);
    }
}

/* Each lane goes on into the next one's stretch until all those seams hold. The last goes as far into the
 * next leg, which is mostly enough. */
static void run_tails(Leg *leg, Stepper *wide)
{
    const RelayPlan *plan = &leg->course->plan;
    Trail *tails[LANE_COUNT];
    Proof proofs[LANE_COUNT - 1] = {};
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        tails[lane] = &leg->stretches[lane].runner->tail;
    bool all_hold = false;
    for (size_t k = 1; !all_hold && k <= leg->stretches->head.count &&
                       fill_until(leg, wide, leg->length + k * plan->spacing);
         k++) {
        trails_extend(tails, wide);
        all_hold = true;
        for (size_t lane = 0; lane + 1 < LANE_COUNT; lane++)
            all_hold &= proof_advance(&proofs[lane], &leg->course->gauge, tails[lane],
                                      &leg->stretches[lane + 1].head);
    }
}

/* It is done by the first job, since touching so much new memory takes a millisecond. */
static void equip(Leg *leg)
{
    const RelayPlan *plan = &leg->course->plan;
    const Stepper *model = leg->stretches->runner->stepper;
    const Circuit *circuit = stepper_circuit(model);
    Arena *arena = &leg->arena;
    if (plan->lanes > 1) {
        leg->convoy = convoy_create(arena, model, !plan->lanes_differ);
        leg->batch = batch_create(arena, convoy_circuit(leg->convoy));
    }
    for (Stretch *stretch = leg->stretches; stretch < leg->stretches + plan->lanes; stretch++) {
        stretch->reel =
            reel_create(arena, circuit->probes.count + 1, plan->capacity + batch_capacity(circuit));
        stretch->head.arena = arena;
        stretch->rows_by = NEW_ARRAY(arena, size_t, plan->checks);
        RESERVE(arena, &stretch->head.shown, plan->checks * leg->course->gauge.width);
    }
}

static void run_leg(void *pointer)
{
    Leg *leg = pointer;
    const Course *course = leg->course;
    Stepper *lanes[LANE_COUNT] = {};
    if (!leg->stretches->reel.rows)
        equip(leg);
    for (size_t lane = 0; lane < course->plan.lanes; lane++) {
        lanes[lane] = leg->stretches[lane].runner->stepper;
        leg->failed |= !leap_to_start(&leg->stretches[lane], course->plan.unit);
    }
    if (leg->failed)
        return;
    Stepper *stepper = leg->convoy ? convoy_board(leg->convoy, lanes, &course->swings) : lanes[0];
    run_heads(leg, stepper);
    if (fill_until(leg, stepper, leg->length) && leg->convoy)
        run_tails(leg, stepper);
    if (leg->convoy)
        convoy_alight(leg->convoy, &course->swings);
}

void leg_init(Leg *leg, const Course *course)
{
    *leg = (Leg){.job = {.work = run_leg, .self = leg}, .course = course};
}

void leg_launch(Leg *leg, size_t number, Runner *const *runners)
{
    const RelayPlan *plan = &leg->course->plan;
    uint64_t begin = relay_plan_begin(plan, number);
    leg->length = (relay_plan_begin(plan, number + 1) - begin) / plan->lanes;
    leg->failed = false;
    for (size_t lane = 0; lane < plan->lanes; lane++) {
        Stretch *stretch = &leg->stretches[lane];
        stretch->runner = runners[lane];
        stretch->begin = begin + lane * leg->length;
        stretch->reel.count = 0;
        trail_clear(&stretch->head);
        trail_clear(&stretch->runner->tail);
    }
    crew_hand_out(leg->course->crew, &leg->job);
}
