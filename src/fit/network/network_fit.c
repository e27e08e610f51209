#include "fit/network/network_fit.h"

#include "base/maths.h"
#include "fit/network/candidate.h"
#include "fit/network/reference.h"
#include "fit/network/regrid.h"
#include "fit/network/tail.h"

/* Taps to a period of the highest frequency. The straight lines between them then stray by 0.2% from an edge
 * that has a third of the band. */
constexpr double LEAST_TAPS_PER_PERIOD = 6.0;

/* A rational model is taken if its error is below this, plus what the data's own gain and noise make
 * unavoidable. Noise fills the whole period, so it is this many times what the last fifth has. */
constexpr double GOAL = 2e-4;
constexpr double NOISE_PER_UNFINISHED = 2.7;
constexpr double MOST_NOISE = 5e-3;

/* Noise grows with frequency, but not by more than this. What fills the period beyond that is response. */
constexpr double NOISE_PER_LOW_BAND = 30.0;

/* Order 64 runs about as fast as taps do. It is not tried if order 32 is this far from the goal. */
enum { TRIAL_ORDER = 32, COMPACT_ORDER = 64, HIGHEST_ORDER = 240 };
constexpr double HOPELESS = 200.0;

/* A model this many times the goal may still be the best there is. */
constexpr double WORTH_FINISHING = 5.0;

/* Taps with a larger error, or that last to the end of the data's period, are worth a long search for poles.
 */
constexpr double POOR_TAPS = 0.01;

/* Too much is missing above DC when a few samples start above this share of their band; or when more than a
 * few steps are missing, and the last echo makes this many periods of ripple among them. */
constexpr double WIDE_GAP = 0.03;
constexpr double FEW_STEPS = 2.5;
constexpr double HIDDEN_PERIODS = 0.45;

/* Gain with no counterpart in the other direction is meant. */
constexpr double AMPLIFIER_GAIN = 1.2;
constexpr double AMPLIFIER_ASYMMETRY = 0.5;

double network_tap_period(const NetworkSamples *samples, double step)
{
    double longest = 1.0 / (LEAST_TAPS_PER_PERIOD * larger(samples_top(samples), 1.0));
    return step > 0.0 ? ldexp(step, (int)floor(log2(longest / step) + 1e-9)) : longest;
}

/* Taps reproduce even samples whatever they hold, which proves nothing if the response outlasts their period.
 * Between uneven samples they rest on interpolation, and only a small error shows that to be good. */
static bool taps_are_sound(const FitTask *task, const Candidate *sampled, double goal, double unfinished)
{
    return task->grid->is_native ? sampled->error < POOR_TAPS + goal && unfinished < POOR_TAPS
                                 : sampled->error < WORTH_FINISHING * goal;
}

static Candidate choose_model(Arena *arena, const FitTask *task, double goal, double unfinished,
                              double period)
{
    RationalFitter *fitter = rational_fitter_create(arena, task, goal);
    double error = rational_fitter_search(fitter, TRIAL_ORDER), enough = 1.5 * goal;
    if (error < HOPELESS * goal || !task->grid)
        error = rational_fitter_search(fitter, COMPACT_ORDER);
    bool is_finished = error <= WORTH_FINISHING * goal || !task->grid;
    Candidate rational = is_finished ? rational_fitter_finish(arena, fitter) : (Candidate){.error = INFINITY};
    if (rational.error <= enough || !task->grid)
        return rational;
    Candidate sampled = sampled_fit(arena, task, period);
    if (taps_are_sound(task, &sampled, goal, unfinished))
        return rational.error < sampled.error ? rational : sampled;
    double to_beat = larger(0.7 * sampled.error, enough);
    if (error > goal &&
        rational_fitter_search(fitter, HIGHEST_ORDER) < smaller(to_beat, is_finished ? error : INFINITY)) {
        Candidate larger_one = rational_fitter_finish(arena, fitter);
        rational = larger_one.error < rational.error ? larger_one : rational;
    }
    rational.acausal = rational.error > enough ? smaller(sampled.acausal, rational.error_before) : 0.0;
    return rational.error < to_beat ? rational : sampled;
}

static bool is_dc_guess(const FitTask *task, double last_echo)
{
    NetworkSamples rest = samples_without_dc(&task->dc.trusted);
    if (task->dc.refined.count > task->dc.trusted.count || rest.count == 0)
        return false;
    if (!task->grid)
        return task->dc.kind != DC_GIVEN && rest.frequency[0] > WIDE_GAP * samples_top(&rest);
    return task->grid->is_bridged || (rest.frequency[0] > FEW_STEPS * task->grid->step &&
                                      rest.frequency[0] * last_echo > HIDDEN_PERIODS);
}

static bool is_dc_in_doubt(const DcVerdict *dc)
{
    return isfinite(dc->doubtful_ohms) || dc->uncertainty > POOR_TAPS || dc->kind == DC_COMPLETED;
}

/* Far above a bulk capacitor's resonance, its own reference shows a supply as a short with a small
 * inductance. Against the given one, the capacitor is the only slow pole, and a trace of 1 / f is enough to
 * find it. */
static void judge_dc_as_given(Arena *arena, const NetworkSamples *given, const double *given_ohms,
                              NetworkFit *fit)
{
    DcVerdict dc = dc_judge(arena, given, given_ohms, fit->is_amplifier);
    if (dc.kind != DC_COMPLETED || dc.blocking_corner > given->frequency[0])
        return;
    NetworkSamples completed = samples_renormalised(arena, &dc.trusted, given_ohms, fit->ohms);
    if (completed.values == dc.trusted.values)
        return;
    dc.refined = dc.trusted = completed;
    fit->dc = dc;
}

NetworkFit network_fit(Arena *arena, const NetworkSamples *given, const double *given_ohms, double period)
{
    Arena scratch = {};
    double *ohms = arena_copy(arena, given_ohms, given->ports, sizeof *ohms);
    NetworkSamples samples = samples_at_own_impedance(arena, given, ohms),
                   above_dc = samples_without_dc(given);
    NetworkFit fit = {.ohms = ohms, .data = samples_survey(above_dc.count > 0 ? &above_dc : given)};
    fit.is_amplifier = fit.data.largest_gain > AMPLIFIER_GAIN && fit.data.asymmetry > AMPLIFIER_ASYMMETRY;
    fit.dc = dc_judge(arena, &samples, ohms, fit.is_amplifier);
    if (samples.values != given->values && is_dc_in_doubt(&fit.dc))
        judge_dc_as_given(arena, given, given_ohms, &fit);
    const NetworkSamples *trusted = &fit.dc.trusted;
    FitTask task = {.dc = fit.dc, .keeps_gain = fit.is_amplifier};
    Grid grid = {};
    if (trusted->count > GRID_LEAST_SAMPLES) {
        grid = grid_from_samples(&scratch, trusted, 0.0);
        task.grid = &grid;
    }
    TailSurvey tail = task.grid ? tail_survey(&grid) : (TailSurvey){};
    fit.dc_is_guess = is_dc_guess(&task, tail.last_echo);
    double unfinished = grid.is_native ? tail.unfinished : 0.0;
    double noise =
        (task.keeps_gain ? 0.0 : samples_survey(trusted).excess) +
        smaller(smaller(NOISE_PER_UNFINISHED * unfinished, NOISE_PER_LOW_BAND * fit.dc.noise), MOST_NOISE);
    task.demands =
        demands_create(&scratch, &fit.dc.refined, grid.is_native ? noise : larger(noise, fit.dc.noise), GOAL);
    Candidate best = choose_model(&scratch, &task, GOAL + noise, unfinished, period);
    fit.model = model_copy(arena, &best.model);
    fit.error = best.miss;
    fit.gain_before = best.gain_before;
    fit.error_before = best.error_before;
    fit.acausal = best.acausal;
    /* Poles that fit show how a response goes on. Taps and delays are only known to within a period. */
    bool may_alias =
        best.model.tap_count > 0 || largest_magnitude(best.model.delay, given->ports * given->ports) > 0.0;
    fit.unfinished = may_alias ? unfinished : 0.0;
    arena_free(&scratch);
    return fit;
}
