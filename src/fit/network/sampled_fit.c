/* The sampled model: poles for the slow tail, and taps for the rest. */
#include "fit/network/candidate.h"

#include "base/maths.h"
#include "fit/network/polish.h"
#include "fit/network/shelf.h"
#include "fit/network/tail.h"
#include "fit/network/tap_design.h"

/* Of all the entries together. The design takes about 80 bytes for each. */
constexpr double MOST_TAPS = 1 << 23;

/* Asking for more of a small entry makes the taps last the whole period, where they cannot be told from the
 * tail. */
constexpr double MOST_FACTOR = 100.0;

/* Less of the band is tried if passivity raised the error by this factor, down to a sixteenth. */
constexpr double NOTABLE_HARM = 1.5;
enum { MOST_POLISHINGS = 5 };

/* How far the causal response is from the target, over the lower half of the band, for one driven port. */
static double acausal_part(const TapDesign *design)
{
    double square = 0.0;
    size_t bins = (size_t)(0.5 * design->top / tap_design_frequency(design, 1.0));
    for (size_t entry = 0; entry < design->entries; entry++)
        for (size_t k = entry * design->bins; k < entry * design->bins + bins; k++) {
            double complex miss = design->response[k] - design->target[k];
            square += creal(miss * conj(miss));
        }
    return sqrt(square / (double)(bins * design->model->ports));
}

static TailSplit split_for(Arena *arena, const FitTask *task, double period, double cleanness)
{
    size_t entries = task->grid->entries;
    double longest = larger(MOST_TAPS * period / (double)entries, 4.0 * grid_lead(task->grid));
    double *factors = NEW_ARRAY(arena, double, entries);
    for (size_t entry = 0; entry < entries; entry++)
        factors[entry] = smaller(task->demands.scale[entry] * cleanness, MOST_FACTOR);
    return tail_split(arena, &task->dc.trusted, task->grid, task->dc.slowest, longest, factors);
}

/* Polishes the design's model and makes it passive again. Returns its error. Where resonances outlast the
 * period, which is mostly high in the band, polishing adds gain, and taking that off harms all below. So it
 * is then tried on less of the band. */
static double finish_model(Arena *arena, const TapDesign *design, const FitTask *task)
{
    Arena scratch = {};
    NetworkModel *model = design->model;
    NetworkModel unpolished = model_copy(&scratch, model), best = unpolished;
    double least = INFINITY, share = 1.0;
    for (size_t round = 0; round < MOST_POLISHINGS; round++, share /= 2.0) {
        *model = round == 0 ? *model : model_copy(&scratch, &unpolished);
        polish_taps(&scratch, model, &task->demands, slowest_pole(task), share, false);
        double polished = demands_error(&task->demands, model);
        Violations violations = tap_design_violations(&scratch, design);
        shelve_excess(&scratch, model, task->dc.trusted.values, &violations);
        double error = violations.count > 0 ? demands_error(&task->demands, model) : polished;
        best = error < least ? *model : best;
        least = smaller(error, least);
        if (least < NOTABLE_HARM * polished)
            break;
    }
    *model = model_copy(arena, &best);
    arena_free(&scratch);
    return least;
}

static void design_taps(const TapDesign *design)
{
    tap_design_project(design, design->target);
    tap_design_store(design);
}

/* A lossy network is often passive as it is, and then only its final form need be checked closely. Returns
 * false, with the design as it was, if it is not. */
static bool polish_if_passive(Arena *arena, const TapDesign *design, const FitTask *task,
                              const NetworkModel *tail)
{
    if (!task->keeps_gain && tap_design_has_gain(design))
        return false;
    Arena scratch = {};
    polish_taps(arena, design->model, &task->demands, slowest_pole(task), 1.0, task->keeps_gain);
    bool is_done = task->keeps_gain || tap_design_violations(&scratch, design).count == 0;
    arena_free(&scratch);
    if (!is_done) {
        design->model->rational = model_copy(arena, tail).rational;
        design_taps(design);
    }
    return is_done;
}

Candidate sampled_fit(Arena *arena, const FitTask *task, double period)
{
    Arena scratch = {};
    const NetworkSamples *samples = &task->dc.trusted;
    size_t entries = task->grid->entries;
    TailSplit split = split_for(&scratch, task, period, task->demands.cleanness);
    /* Taps that last the whole period fit worse than shorter ones that were asked for less. */
    if (task->demands.cleanness > 1.0 && split.duration * task->grid->step > 0.5) {
        TailSplit shorter = split_for(&scratch, task, period, 1.0);
        split = shorter.duration * task->grid->step <= 0.5 ? shorter : split;
    }
    Candidate candidate = {model_copy(arena, &split.tail), 1.0};
    NetworkModel *model = &candidate.model;
    model->period = period;
    TapDesign design = tap_design_start(&scratch, model, &split.rest, split.duration);
    model->taps = NEW_ARRAY(arena, double, entries * model->tap_count);
    design_taps(&design);
    double acausal = acausal_part(&design);
    if (polish_if_passive(arena, &design, task, &split.tail)) {
        candidate.error = demands_error(&task->demands, model);
    } else {
        candidate.error_before = model_error(model, samples).weighted;
        candidate.gain_before = tap_design_enforce(&design);
        candidate.error = finish_model(arena, &design, task);
    }
    candidate.miss = model_error(model, samples);
    candidate.acausal = smaller(acausal, 2.0 * candidate.miss.weighted); /* the rounds may have mended it */
    arena_free(&scratch);
    return candidate;
}
