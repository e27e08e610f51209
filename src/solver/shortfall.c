#include "solver/shortfall.h"

#include "solver/operating_point.h"

/* A jump of more than this share of a swing is worth a warning if it is placed less closely than events are.
 */
constexpr double NOTABLE_JUMP = 0.01;

static void warn_of_forced_steps(const Circuit *circuit, Location where, const ForcedSteps *forced,
                                 double promise)
{
    Diagnostics *diagnostics = circuit->diagnostics;
    if (forced->longest_run > LONGEST_JUMP && forced->run_error > promise) {
        report_warning(
            diagnostics, where,
            "%s changes too fast for the shortest step, %.2g s: for %zu steps up to time %.6g s it is off by "
            "up to %.2g%% of its swing in each",
            describe_variable(circuit, forced->run_variable), forced->shortest_step, forced->longest_run,
            forced->run_time, 100.0 * forced->run_error);
        report_remedy(diagnostics, "look there for a missing capacitance, or a value in the wrong unit");
    }
    if (forced->jump > NOTABLE_JUMP && forced->shortest_step > EVENT_RESOLUTION) {
        report_warning(
            diagnostics, where,
            "%s moves by %.2g%% of its swing within one step at time %.12g s: a run this long resolves times "
            "only to %.2g s",
            circuit->probes.items[forced->jump_probe].name, 100.0 * forced->jump, forced->jump_time,
            forced->shortest_step);
        report_remedy(diagnostics, "shorten the run: its shortest step is a trillionth of its length");
    }
}

void warn_of_shortfall(const Circuit *circuit, Location where, const Shortfall *shortfall)
{
    const ErrorEstimate *error = &shortfall->error;
    if (error->share > shortfall->promise) {
        report_warning(
            circuit->diagnostics, where,
            "the tolerance was not held: %s is off by about %.2g%% of its swing (%.2g), at time %.6g s",
            error->signal, 100.0 * error->share, error->size, error->time);
        report_remedy(circuit->diagnostics, "a smaller .option tolerance takes longer, and may do better");
    }
    if (shortfall->is_unchecked)
        report_warning(circuit->diagnostics, where,
                       "the error after time %.6g s is not known: the run that checks it did not converge",
                       error->checked_until);
    warn_of_forced_steps(circuit, where, &shortfall->forced, shortfall->promise);
}
