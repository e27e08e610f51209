#include "fit/network/network_fit.h"

#include "base/maths.h"
#include "fit/network/candidate.h"

/* Taps to a period of the highest frequency. The straight lines between them then stray by 0.2% from an edge
 * that has a third of the band. */
static const double LEAST_TAPS_PER_PERIOD = 6.0;

/* A rational model is taken if its error is below this, plus what the data's own gain makes unavoidable. */
static const double GOAL = 1e-3;

/* Order 64 runs about as fast as taps do. It is not tried if order 32 is this far from the goal. */
enum { TRIAL_ORDER = 32, COMPACT_ORDER = 64, HIGHEST_ORDER = 240 };
static const double HOPELESS = 40.0;

/* Taps with a larger error, or that last to the end of the data's period, are worth a long search for poles.
 */
static const double POOR_TAPS = 0.01;

/* Gain with no counterpart in the other direction is meant. */
static const double AMPLIFIER_GAIN = 1.2, AMPLIFIER_ASYMMETRY = 0.5;

double network_tap_period(const NetworkSamples *samples, double step)
{
    double longest = 1.0 / (LEAST_TAPS_PER_PERIOD * larger(samples_top(samples), 1.0));
    return step > 0.0 ? ldexp(step, (int)floor(log2(longest / step) + 1e-9)) : longest;
}

static Candidate choose_model(Arena *arena, const FitTask *task, double goal, double period)
{
    RationalFitter *fitter = rational_fitter_create(arena, task, goal);
    double error = rational_fitter_search(fitter, TRIAL_ORDER);
    if (error < HOPELESS * goal || !task->grid)
        error = rational_fitter_search(fitter, COMPACT_ORDER);
    Candidate rational = {.error = INFINITY};
    if (error <= goal || !task->grid)
        rational = rational_fitter_finish(arena, fitter);
    if (rational.error <= 1.5 * goal || !task->grid)
        return rational;

    /* Between uneven samples, taps rest on interpolation, and poles are the better guess. */
    Candidate sampled = sampled_fit(arena, task, period);
    double to_beat = task->grid->is_native && sampled.unfinished < POOR_TAPS
                         ? sampled.error
                         : larger(sampled.error, 1.5 * goal);
    bool is_sound = task->grid->is_native ? sampled.error < POOR_TAPS + goal && sampled.unfinished < POOR_TAPS
                                          : sampled.error < 0.1 * goal;
    if (!is_sound && error > goal && rational_fitter_search(fitter, HIGHEST_ORDER) < to_beat)
        rational = rational_fitter_finish(arena, fitter);
    rational.acausal = rational.error > 1.5 * goal ? smaller(sampled.acausal, rational.error_before) : 0.0;
    return rational.error < to_beat ? rational : sampled;
}

NetworkFit network_fit(Arena *arena, const NetworkSamples *samples, double period)
{
    Arena scratch = {0};
    FitTask task = {dc_judge(&scratch, samples)};
    const NetworkSamples *trusted = &task.dc.trusted;
    NetworkSurvey data = samples_survey(trusted);
    Grid grid = {0};
    if (samples_without_dc(trusted).count >= GRID_LEAST_SAMPLES) {
        grid = grid_from_samples(&scratch, trusted, 0.0);
        task.grid = &grid;
    }
    task.keeps_gain = data.largest_gain > AMPLIFIER_GAIN && data.asymmetry > AMPLIFIER_ASYMMETRY;
    Candidate best = choose_model(&scratch, &task, GOAL + (task.keeps_gain ? 0.0 : data.excess), period);
    NetworkFit fit = {model_copy(arena, &best.model),
                      model_error(&best.model, trusted),
                      data,
                      task.dc.kind,
                      task.dc.mismatch,
                      task.dc.blocking_corner,
                      task.keeps_gain,
                      best.gain_before,
                      best.error_before,
                      best.acausal,
                      best.unfinished};
    arena_free(&scratch);
    return fit;
}
