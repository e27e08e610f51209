#include "solver/attempt.h"

#include "solver/forgetting.h"
#include "solver/operating_point.h"
#include "solver/shortfall.h"

/* One step may stray by the tolerance, and the whole run by this many times it: 0.1% at the default. */
constexpr double PROMISE = 2.5;

/* A run that is made again aims at this share of what it must reach, since errors fall only roughly in
 * proportion. */
constexpr double AIM = 0.5;

/* Work is counted as by circuit_step_work(). Below CHEAP_WORK nobody waits: such a run is checked to its end,
 * and to a smaller share of the promise than a costly one, which leaves the rest for interpolation and for
 * the models' own errors. */
constexpr double CHEAP_WORK = 2e6;
constexpr double CHEAP_SHARE = 0.25;
constexpr double COSTLY_SHARE = 0.8;

/* Runs on different steps differ by their own errors, so at a seam they may scatter by up to this share. */
constexpr double MOST_SEAM_SHARE = 0.6;

/* A run is tightened until it takes the greater of about ten seconds, and so many times its first attempt. */
constexpr double BEARABLE_WORK = 1e9;
constexpr double MOST_SLOWING = 16.0;

/* Past an error of a few per cent a resonance is out of phase, and the estimate says only that it is large.
 * So no attempt is more than this much tighter than the last. Rounding shows in the steps' errors below the
 * least tolerance. */
constexpr double MOST_TIGHTENING = 1024.0;
constexpr double LEAST_TOLERANCE = 1e-10;
constexpr double SATURATED_ERROR = 0.03;
enum { MOST_ATTEMPTS = 6 };

/* Of the print step: one printed row in 500 may then lie between the two runs' times for a jump. */
constexpr double JUMP_MARGIN = 1e-3;

/* A scout's batch is worth another thread if it takes longer than waking one, which is about 50 us. */
constexpr double LEAST_SHARED_WORK = 1e4;

/* Eight megabytes; or one, once a run has shown what it does. */
enum { MOST_HELD_VALUES = 1 << 20, MOST_TYPICAL_VALUES = 1 << 17 };

/* Once the sources repeat and the error has stopped growing, the scout may stop, but not before this share of
 * the run: it then costs 3% more. */
constexpr double LEAST_CHECKED_SHARE = 1.0 / 16.0;

/* It may stop sooner if the circuit forgets within a share of the time so far, since then nothing can build
 * up. That is tried after so many steps, and again after so many times more. */
constexpr double FORGETTING_SHARE = 1.0 / 8.0;
enum { STEPS_BEFORE_TRIAL = 1 << 15, TRIAL_GROWTH = 4 };

/* Random bits can leave a resonance no larger over one doubling of the time by chance, but seldom over two.
 */
enum { STEADY_DOUBLINGS = 2 };

/* About two seconds. A run up to this size, whose rows cannot all be held, is rehearsed to its end if it has
 * not yet shown what it does. */
constexpr double MOST_REHEARSED_WORK = 2e8;

/* Of the whole run, if it goes on as it has. */
static double expected_work(const Attempt *attempt)
{
    double share = smaller(stepper_time(attempt->run) / attempt->transient->settings->span.stop, 1.0);
    return (double)attempt->counts.steps * circuit_step_work(attempt->circuit) / share;
}

/* At the end of the run. */
static double expected_error(const Attempt *attempt)
{
    const Transient *transient = attempt->transient;
    double error = estimate_worst(&attempt->estimate).share;
    if (attempt->lost_scout)
        return larger(error, SCOUT_LOOSENESS * transient->promise);
    if (!attempt->is_scouted || stepper_is_done(attempt->run))
        return error;
    return larger(error, attempt->projected);
}

/* By how much to divide the tolerance for an attempt that is to reach this error. 1 if it need not be made
 * again, or if that would not help or take too long. Work grows as the root of the factor. */
static double choose_tightening(Attempt *attempt, double error)
{
    Transient *transient = attempt->transient;
    double work = expected_work(attempt), cheap_goal = CHEAP_SHARE * transient->promise;
    transient->first_work = transient->attempts == 1 ? work : transient->first_work;
    double goal = clamp(error * pow(work / CHEAP_WORK, 2.0), cheap_goal, COSTLY_SHARE * transient->promise);
    bool has_stalled = error > 0.5 * transient->last_error && error < SATURATED_ERROR &&
                       transient->attempts > 2 && work > CHEAP_WORK;
    transient->last_error = stepper_is_done(attempt->run) ? error : INFINITY;
    if (error <= goal || has_stalled || transient->attempts >= MOST_ATTEMPTS)
        return 1.0;
    double slowing = larger(BEARABLE_WORK, MOST_SLOWING * transient->first_work) / work;
    double factor = smaller(smaller(larger(error / (AIM * goal), 2.0), MOST_TIGHTENING),
                            smaller(slowing * slowing, transient->tolerance.share / LEAST_TOLERANCE));
    return factor >= 2.0 ? factor : 1.0;
}

/* Until the sources repeat, the doublings are counted back from when they do, so that one begins just then.
 */
static double next_mark(const Attempt *attempt)
{
    double last = attempt->estimate.mark_time, repeats_after = attempt->circuit->repeats_after;
    if (last == 0.0 || last >= repeats_after || !isfinite(repeats_after))
        return 2.0 * last;
    double next = ldexp(repeats_after, (int)ceil(log2(M_SQRT2 * last / repeats_after)));
    return next > repeats_after ? 2.0 * last : next;
}

static void dismiss_scout(Attempt *attempt)
{
    attempt->is_scouted = false;
    stepper_be_wary(attempt->run);
}

/* At each doubling of the time; and as soon as the scout may stop, if it was ready to at the last. */
static void review_trend(Attempt *attempt)
{
    Estimate *estimate = &attempt->estimate;
    double stop = attempt->transient->settings->span.stop;
    bool may_stop = estimate->time >= LEAST_CHECKED_SHARE * stop;
    if (estimate->time < next_mark(attempt) && !(may_stop && attempt->is_steady))
        return;
    bool sources_repeat = estimate->mark_time > 0.0 && estimate->mark_time >= attempt->circuit->repeats_after;
    attempt->projected = estimate_projected(estimate, stop);
    estimate_mark(estimate, stepper_extents(attempt->run));
    attempt->is_steady = sources_repeat && !attempt->is_rehearsal &&
                         estimate->steady_marks >= STEADY_DOUBLINGS && expected_work(attempt) > CHEAP_WORK;
    if (attempt->is_steady && may_stop)
        dismiss_scout(attempt);
    else
        estimate_begin_stretch(estimate);
}

/* The scout takes its next when the run has caught up with it. */
Flow attempt_advance(Attempt *attempt)
{
    Scout *scout = attempt->scout;
    if (attempt->is_scouted && scout->time <= stepper_time(attempt->run) && !scout_advance(scout)) {
        dismiss_scout(attempt);
        attempt->lost_scout = true;
    }
    bool ok = stepper_advance(attempt->run, attempt->is_scouted ? &scout->guide : nullptr, &attempt->batch);
    if (attempt->is_scouted)
        estimate_compare(&attempt->estimate, &scout->guide, &attempt->batch);
    if (!ok || stepper_is_done(attempt->run))
        return ok ? FLOW_ENDS : FLOW_FAILS;
    if (attempt->is_scouted && scout->time <= stepper_time(attempt->run))
        review_trend(attempt);
    return FLOW_GOES_ON;
}

static bool is_scout_worth_a_thread(const Attempt *attempt)
{
    double batch_work = (double)attempt->batch.capacity * circuit_step_work(attempt->circuit);
    return crew_size(attempt->transient->crew) > 1 && batch_work > LEAST_SHARED_WORK &&
           !stepper_shares_circuit(attempt->run);
}

static bool is_trial_due(const Attempt *attempt)
{
    return attempt->is_scouted && attempt->is_steady && attempt->counts.steps >= attempt->trial_steps;
}

static Flow advance_until_review(void *pointer)
{
    Attempt *attempt = pointer;
    bool was_scouted = attempt->is_scouted;
    Flow flow = attempt_advance(attempt);
    return flow == FLOW_GOES_ON && (attempt->is_scouted != was_scouted || is_trial_due(attempt)) ? FLOW_ENDS
                                                                                                 : flow;
}

Spring attempt_until_review(Attempt *attempt)
{
    return (Spring){attempt, advance_until_review, &attempt->batch};
}

/* Nothing is known yet of sources that have still to act, or of a circuit that is still changing. */
static bool is_typical(const Attempt *attempt)
{
    return attempt->estimate.time >= attempt->circuit->repeats_after &&
           attempt->estimate.steady_marks >= STEADY_DOUBLINGS;
}

/* The rows no longer fit. */
static bool needs_rehearsal(const Attempt *attempt)
{
    return !is_typical(attempt) && expected_work(attempt) < MOST_REHEARSED_WORK;
}

static bool can_hold_more(const Attempt *attempt)
{
    bool is_long =
        is_typical(attempt) && expected_work(attempt) > CHEAP_WORK && !attempt->transient->was_rehearsed;
    return (double)attempt->held_values <=
           attempt->transient->shares.rows * (is_long ? MOST_TYPICAL_VALUES : MOST_HELD_VALUES);
}

/* Once the error is known, or the rows can be held no longer, decides whether this attempt is the run. */
static void decide(Attempt *attempt)
{
    Transient *transient = attempt->transient;
    bool is_known = stepper_is_done(attempt->run) || (!attempt->is_scouted && !attempt->lost_scout);
    if (!is_known && (attempt->is_rehearsal || can_hold_more(attempt)))
        return;
    if (!is_known && transient->was_rehearsed &&
        (transient->is_settled || expected_work(attempt) > MOST_REHEARSED_WORK / 4.0)) {
        attempt->is_the_run = true;
        return;
    }
    if (!is_known && (transient->was_rehearsed || needs_rehearsal(attempt))) {
        attempt->is_rehearsal = transient->was_rehearsed = true;
        return;
    }
    double tightening = choose_tightening(attempt, expected_error(attempt));
    transient->is_settled = tightening == 1.0;
    attempt->tightening = tightening > 1.0 || attempt->is_rehearsal ? tightening : 0.0;
    attempt->is_the_run = attempt->tightening == 0.0;
}

static Flow advance_until_decided(void *pointer)
{
    Attempt *attempt = pointer;
    if (attempt_advance(attempt) == FLOW_FAILS)
        return FLOW_FAILS;
    attempt->held_values += attempt->batch.count * (attempt->circuit->probes.count + 1);
    decide(attempt);
    return attempt->is_the_run || attempt->tightening > 0.0 ? FLOW_ENDS : FLOW_GOES_ON;
}

Spring attempt_until_decided(Attempt *attempt)
{
    return (Spring){attempt, advance_until_decided, &attempt->batch};
}

/* What the run's own error leaves of the promise. */
static double seam_scatter(const Attempt *attempt)
{
    double promise = attempt->transient->promise,
           error = larger(estimate_worst(&attempt->estimate).share, attempt->projected);
    return clamp(promise - error, (1.0 - COSTLY_SHARE) * promise, MOST_SEAM_SHARE * promise);
}

static double seam_allowance(const Attempt *attempt)
{
    return (1.0 - COSTLY_SHARE) * attempt->transient->promise;
}

static bool forgets_soon(Attempt *attempt)
{
    attempt->trial_steps = TRIAL_GROWTH * attempt->counts.steps;
    RelayPlan plan = relay_plan(attempt->run);
    if (plan.legs == 0)
        return false;
    Arena scratch = {};
    Gauge gauge = gauge_create(&scratch, attempt->run, seam_allowance(attempt), seam_allowance(attempt),
                               plan.agreements);
    attempt->forgets_within = time_to_forget(
        attempt->run, attempt->transient->source, &gauge, plan.spacing,
        (size_t)(FORGETTING_SHARE * (double)plan.first / (double)plan.spacing), &attempt->counts);
    arena_free(&scratch);
    return isfinite(attempt->forgets_within);
}

static void free_scout(Attempt *attempt)
{
    if (!attempt->scout)
        return;
    scout_stop(attempt->scout);
    statistics_add(attempt->transient->statistics, &attempt->scout->counts, false);
    diagnostics_free(&attempt->scout->messages);
    arena_free(&attempt->scout_arena);
    attempt->scout = nullptr;
}

Relay *attempt_review(Attempt *attempt, Outlet *outlet)
{
    if (is_trial_due(attempt) && forgets_soon(attempt))
        dismiss_scout(attempt);
    RelayPlan plan = attempt->is_scouted || attempt->lost_scout ? (RelayPlan){} : relay_plan(attempt->run);
    if (plan.legs == 0)
        return nullptr;
    attempt->was_relayed = true;
    free_scout(attempt);
    return relay_begin(&attempt->arena,
                       &(RelaySettings){.run = attempt->run,
                                        .plan = plan,
                                        .source = attempt->transient->source,
                                        .allowance = seam_allowance(attempt),
                                        .scatter = seam_scatter(attempt),
                                        .forgets_within = attempt->forgets_within,
                                        .crew = attempt->transient->crew,
                                        .threads = (size_t)ceil(attempt->transient->shares.threads *
                                                                (double)crew_size(attempt->transient->crew)),
                                        .messages = &attempt->messages,
                                        .counts = &attempt->counts,
                                        .forced = &attempt->forced},
                       outlet);
}

/* A circuit that was built again has yet to take its logic states from the start. */
static const double *settled_start(const Transient *transient, const Circuit *circuit)
{
    size_t count = circuit->variables.count;
    double *x = memcpy(arena_vector(circuit->arena, count), transient->x, count * sizeof *x);
    settle_devices(circuit, x);
    return x;
}

void attempt_begin(Attempt *attempt, Transient *transient, Circuit *circuit)
{
    const TransientSettings *settings = transient->settings;
    CircuitSource source = transient->source;
    *attempt =
        (Attempt){.transient = transient, .trial_steps = STEPS_BEFORE_TRIAL, .forgets_within = INFINITY};
    transient->attempts++;
    attempt->circuit = circuit = circuit ? circuit : source.build(source.self, &attempt->arena);
    circuit->crew = transient->crew;
    circuit->diagnostics = &attempt->messages;
    attempt->run = stepper_create(circuit, &settings->span, settled_start(transient, circuit),
                                  transient->tolerance, false, &attempt->counts);
    attempt->batch = batch_create(&attempt->arena, circuit);
    attempt->estimate = estimate_create(&attempt->arena, circuit, settings->span.start,
                                        larger(JUMP_MARGIN * settings->span.step, EVENT_RESOLUTION));
    attempt->is_scouted = estimate_worst(&attempt->estimate).signal;
    if (!attempt->is_scouted)
        return;
    Circuit *twin =
        stepper_shares_circuit(attempt->run) ? circuit : source.build(source.self, &attempt->scout_arena);
    attempt->scout =
        scout_create(twin, &settings->span, settled_start(transient, twin), transient->tolerance);
    attempt->scout->crew = is_scout_worth_a_thread(attempt) ? transient->crew : nullptr;
}

void attempt_end(Attempt *attempt, bool is_complete)
{
    Transient *transient = attempt->transient;
    bool is_last = attempt->tightening == 0.0;
    attempt->circuit->diagnostics = transient->diagnostics;
    attempt->circuit->crew = nullptr;
    if (is_last)
        diagnostics_adopt_all(transient->diagnostics, &attempt->messages, SEVERITY_NOTE);
    if (!attempt->was_relayed)
        forced_steps_merge(&attempt->forced, stepper_forced_steps(attempt->run));
    statistics_add(transient->statistics, &attempt->counts, is_last);
    free_scout(attempt);
    transient->statistics->error = estimate_worst(&attempt->estimate);
    /* A run that cannot be made again is held to no more than the usual promise. */
    double least_promise = transient->settings->streams_at_once ? PROMISE * DEFAULT_TOLERANCE : 0.0;
    if (is_complete)
        warn_of_shortfall(attempt->circuit, transient->settings->span.where,
                          &(Shortfall){.error = transient->statistics->error,
                                       .promise = larger(transient->promise, least_promise),
                                       .is_unchecked = attempt->lost_scout,
                                       .forced = attempt->forced});
    transient->tolerance.share /= is_last ? 1.0 : attempt->tightening;
    diagnostics_free(&attempt->messages);
    arena_free(&attempt->arena);
}

void transient_set_goal(Transient *transient, const Circuit *circuit)
{
    double share = transient->settings->tolerance > 0.0 ? transient->settings->tolerance : DEFAULT_TOLERANCE;
    transient->tolerance = (Tolerance){share, NEW_ARRAY(circuit->arena, Extent, circuit->probes.count)};
    for (size_t k = 0; k < circuit->probes.count; k++)
        transient->tolerance.probes[k] = (Extent){INFINITY, -INFINITY};
    transient->promise = PROMISE * share;
    transient->last_error = INFINITY;
}
