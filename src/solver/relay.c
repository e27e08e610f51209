#include "solver/relay.h"

#include "base/clock.h"
#include "solver/forgetting.h"
#include "solver/leg.h"

/* A stretch that is not used costs its time again. Cutting stops once so many more seams have failed than
 * have held. One that came within NEAR_MISS times its allowance counts for less, since long patterns have
 * lopsided passages, which they get over. */
constexpr double MOST_FAILURES = 2.0;
constexpr double NEAR_MISS = 10.0;
constexpr double NEAR_MISS_COST = 0.2;

/* What fades fortyfold in this time keeps a sixth over one stretch. */
enum { STRETCHES_TO_FORGET = 2 };

/* Of the leader's time. It decides only who does the work, and so has no effect on the rows. */
constexpr double SLOW_SINK_SHARE = 1.0 / 3.0;

struct Relay {
    const RelaySettings *settings;
    Outlet *outlet;
    Arena arena;
    Course course;
    Pace pace;                /* when it began */
    Runner *runners, *leader; /* the run's own, and then the pool */
    size_t runner_count;
    Runner **runner_of; /* of stretch k, at k % pool */
    Leg *legs;          /* leg k is at k % in_flight */
    size_t in_flight, next_leg;
    struct {
        double seconds, sink_seconds;
    } began;
    double patience;
    Numbers drift;    /* see proof_add_drift() */
    bool forgets;     /* as a trial has shown */
    bool ok, is_over; /* the latter once the rows have reached the stop time */
};

static void launch(Relay *relay, size_t k)
{
    const RelayPlan *plan = &relay->course.plan;
    if (k < plan->legs)
        leg_launch(&relay->legs[k % relay->in_flight], k, relay->runner_of + k * plan->lanes % plan->pool);
}

static bool goes_on(const Relay *relay)
{
    return relay->ok && !relay->is_over;
}

static void lead_until(Relay *relay, uint64_t end)
{
    Runner *leader = relay->leader;
    while (relay->ok && !stepper_has_reached(leader->stepper, end)) {
        bool ok = stepper_advance_until(leader->stepper, end, &leader->batch);
        relay->ok = outlet_write(relay->outlet, leader->batch.rows, leader->batch.count) && ok;
    }
    relay->is_over = stepper_is_done(leader->stepper);
}

/* A lane goes on for as long as the others do, and so may pass the stop time. Then its last step is cut back
 * to that, as a stepper's is. `first` is the row after the seam. */
static void cut_at_stop(Relay *relay, Reel *reel, size_t first)
{
    Pace pace = relay->pace;
    while (reel->count > first && reel->rows[(reel->count - 2) * reel->width] >= pace.end)
        reel->count--;
    double *last = reel->rows + (reel->count - 1) * reel->width;
    const double *before = last - reel->width;
    relay->is_over = *last >= pace.end;
    if (!relay->is_over || reel->count == first)
        return;
    for (size_t k = 1; k < reel->width; k++)
        last[k] = interpolate(*before, before[k], *last, last[k], pace.stop_time);
    *last = pace.stop_time;
}

/* Adds what a runner has done since the last call to the run's account. `unused` steps were not the run's. */
static void settle_account(const Relay *relay, Runner *runner, size_t unused)
{
    runner->counts.steps -= unused;
    runner->counts.checking_steps += unused;
    statistics_add(relay->settings->counts, &runner->counts, true);
    runner->counts = (SolverStatistics){};
}

static void retire_leader(Relay *relay)
{
    Runner *leader = relay->leader;
    settle_account(relay, leader, 0);
    forced_steps_merge(relay->settings->forced, stepper_forced_steps(leader->stepper));
    diagnostics_adopt_all(relay->settings->messages, &leader->messages, SEVERITY_NOTE);
}

/* Whether a guess has said anything that the run has not. Only a run in order can tell if that is true. */
static bool has_news(const Relay *relay, const Leg *leg)
{
    for (size_t lane = 0; lane < relay->course.plan.lanes; lane++)
        FOR_EACH (const Diagnostic, message, leg->stretches[lane].runner->messages.list)
            if (!diagnostics_has(relay->settings->messages, message))
                return true;
    return false;
}

/* Takes the leader on into a stretch, unless it is far enough already, until the two have agreed for long
 * enough. Returns how many of the stretch's rows come before that seam, or 0 if there is none. */
static size_t find_seam(Relay *relay, const Stretch *stretch, Proof *proof)
{
    Runner *leader = relay->leader;
    Trail *tail = &leader->tail;
    for (size_t k = 0; k < stretch->head.count; k++) {
        uint64_t check = stretch->begin + (k + 1) * relay->course.plan.spacing;
        if (k == tail->count) {
            lead_until(relay, check);
            if (!goes_on(relay))
                return 0;
            trails_extend(&tail, leader->stepper);
        }
        if (proof_advance(proof, &relay->course.gauge, tail, &stretch->head) &&
            stepper_pace(leader->stepper).now == check)
            return stretch->rows_by[k];
    }
    return 0;
}

/* Whether this seam and those before it cannot have added up to more than one may. */
static bool stays_on_course(Relay *relay, const Stretch *stretch, const Proof *proof)
{
    const Course *course = &relay->course;
    if (relay->forgets || proof_add_drift(proof, &course->gauge, &relay->leader->tail, &stretch->head,
                                          &relay->arena, &relay->drift) <= course->gauge.allowance)
        return true;
    size_t checks = STRETCHES_TO_FORGET * course->plan.span /
                    (course->plan.legs * course->plan.lanes * course->plan.spacing);
    relay->forgets =
        relay->settings->forgets_within <= (double)(checks * course->plan.spacing) * relay->pace.tick ||
        isfinite(time_to_forget(relay->leader->stepper, relay->settings->source, &course->gauge,
                                course->plan.spacing, checks, relay->settings->counts));
    relay->patience = relay->forgets ? relay->patience : -INFINITY;
    return relay->forgets;
}

/* Makes the stretch's rows the run's, if it can. Returns the runner that is then idle. */
static Runner *join(Relay *relay, Stretch *stretch)
{
    Proof proof = {};
    size_t seam = find_seam(relay, stretch, &proof);
    seam = seam > 0 && stays_on_course(relay, stretch, &proof) ? seam : 0;
    Runner *former = relay->leader, *runner = stretch->runner;
    trail_clear(&former->tail);
    if (seam > 0)
        cut_at_stop(relay, &stretch->reel, seam);
    settle_account(relay, runner, runner->counts.steps - (seam > 0 ? stretch->reel.count - seam : 0));
    if (seam == 0) {
        relay->patience -= proof.gap < NEAR_MISS * relay->course.gauge.allowance ? NEAR_MISS_COST : 1.0;
        return runner;
    }
    relay->patience += 1.0;
    former->counts.seams++;
    former->counts.lanes = relay->course.plan.lanes;
    former->counts.seam_error = proof.worst;
    retire_leader(relay);
    relay->leader = runner;
    relay->ok = outlet_write(relay->outlet, stretch->reel.rows + seam * stretch->reel.width,
                             stretch->reel.count - seam);
    return former;
}

static void add_runner(Relay *relay, Stepper *stepper)
{
    const RelaySettings *settings = relay->settings;
    Runner *runner = &relay->runners[relay->runner_count++];
    runner->stepper =
        stepper
            ? stepper
            : stepper_imitate(settings->run, settings->source.build(settings->source.self, &runner->arena));
    stepper_report_to(runner->stepper, &runner->messages, &runner->counts);
    runner->batch = batch_create(&runner->arena, stepper_circuit(runner->stepper));
    runner->tail.arena = &runner->arena;
}

/* The whole pool imitates the run before that moves on. Each leg begins as soon as its runners are built. The
 * second goes before the first, which this thread can then take itself and write at once. */
static void fill_pool(Relay *relay)
{
    const RelayPlan *plan = &relay->course.plan;
    for (size_t turn = 0; turn < plan->legs && turn * plan->lanes < plan->pool; turn++) {
        size_t leg = turn < 2 ? 1 - turn : turn;
        for (size_t k = leg * plan->lanes; k < (leg + 1) * plan->lanes; k++) {
            relay->runner_of[k] = &relay->runners[relay->runner_count];
            add_runner(relay, nullptr);
        }
        if (leg < relay->in_flight)
            launch(relay, leg);
    }
}

static void add_legs(Relay *relay)
{
    const RelayPlan *plan = &relay->course.plan;
    size_t threads = relay->settings->threads, most = plan->pool / plan->lanes;
    size_t wanted = threads + (plan->lanes > 1 ? 1 : 2); /* so that none waits for the sinks */
    most = plan->legs < most ? plan->legs : most;
    relay->in_flight = threads <= 1 ? 1 : wanted < most ? wanted : most;
    relay->legs = NEW_ARRAY(&relay->arena, Leg, relay->in_flight);
    for (size_t k = 0; k < relay->in_flight; k++)
        leg_init(&relay->legs[k], &relay->course);
}

Relay *relay_begin(Arena *owner, const RelaySettings *settings, Outlet *outlet)
{
    Relay *relay = NEW(owner, Relay);
    Arena *arena = &relay->arena;
    *relay = (Relay){.settings = arena_copy(owner, settings, 1, sizeof *settings),
                     .outlet = outlet,
                     .pace = stepper_pace(settings->run),
                     .runner_of = NEW_ARRAY(owner, Runner *, settings->plan.pool),
                     .began = {clock_seconds(), outlet->statistics->sink_seconds},
                     .patience = MOST_FAILURES,
                     .ok = true};
    relay->course =
        (Course){.plan = settings->plan,
                 .gauge = gauge_create(arena, settings->run, settings->allowance,
                                       settings->plan.lanes > 1 ? settings->scatter : settings->allowance,
                                       settings->plan.agreements),
                 .swings = stepper_swings(arena, settings->run),
                 .crew = settings->crew};
    relay->leader = relay->runners = NEW_ARRAY(arena, Runner, 1 + settings->plan.pool);
    add_runner(relay, settings->run);
    add_legs(relay);
    fill_pool(relay);
    return relay;
}

static void call_off_legs(Relay *relay)
{
    relay->course.is_called_off = true;
    for (size_t k = 0; k < relay->in_flight; k++)
        crew_recall(relay->course.crew, &relay->legs[k].job);
}

/* Then this thread leaves the last leg to another, since the rows of two would otherwise wait for it. */
static bool are_sinks_slow(const Relay *relay)
{
    double in_sinks = relay->outlet->statistics->sink_seconds - relay->began.sink_seconds;
    return in_sinks > SLOW_SINK_SHARE * (clock_seconds() - relay->began.seconds);
}

Flow relay_advance(Relay *relay)
{
    const RelayPlan *plan = &relay->course.plan;
    size_t k = relay->next_leg++;
    Leg *leg = &relay->legs[k % relay->in_flight];
    if (!outlet_release(relay->outlet))
        return FLOW_FAILS;
    (k + 2 == plan->legs && are_sinks_slow(relay) ? crew_wait_idly : crew_wait)(relay->course.crew,
                                                                                &leg->job);
    if (leg->failed || has_news(relay, leg))
        return FLOW_ENDS;
    for (size_t lane = 0; goes_on(relay) && isfinite(relay->patience) && lane < plan->lanes; lane++)
        relay->runner_of[(k * plan->lanes + lane) % plan->pool] = join(relay, &leg->stretches[lane]);
    if (!goes_on(relay) || k + 1 == plan->legs || relay->patience <= 0.0)
        return relay->ok ? FLOW_ENDS : FLOW_FAILS;
    launch(relay, k + relay->in_flight);
    return FLOW_GOES_ON;
}

static Flow go_in_order(void *pointer)
{
    Runner *runner = pointer;
    if (!stepper_advance(runner->stepper, nullptr, &runner->batch))
        return FLOW_FAILS;
    return stepper_is_done(runner->stepper) ? FLOW_ENDS : FLOW_GOES_ON;
}

Spring relay_rest(Relay *relay)
{
    call_off_legs(relay);
    bool is_over = relay->is_over || stepper_is_done(relay->leader->stepper);
    return is_over ? (Spring){} : (Spring){relay->leader, go_in_order, &relay->leader->batch};
}

void relay_end(Relay *relay)
{
    const RelaySettings *settings = relay->settings;
    call_off_legs(relay);
    retire_leader(relay);
    stepper_report_to(settings->run, settings->messages, settings->counts);
    for (size_t k = 0; k < relay->in_flight; k++)
        arena_free(&relay->legs[k].arena);
    for (Runner *runner = relay->runners; runner < relay->runners + relay->runner_count; runner++) {
        diagnostics_free(&runner->messages);
        arena_free(&runner->arena);
    }
    arena_free(&relay->arena);
}
