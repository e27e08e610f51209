/* A coarse grid, then Nelder and Mead's simplex (Computer Journal 7(4), 1965), which needs no gradient and
 * follows the ridge along which a postcursor tap and the CTLE do each other's work. */
#include "analysis/study/ami/search.h"

#include "analysis/study/ami/statistics.h"
#include "base/maths.h"

enum { MOST_UNKNOWNS = MOST_FFE_TAPS };

/* Makes a step in the boost do about as much as the same step in a weight. */
constexpr double DECIBELS_PER_UNIT = 40.0;

/* The side taps' sizes add up to no more than this, so that the main one stays the largest in sum. */
constexpr double MOST_SIDE_WEIGHT = 0.5;

/* The weights other than the main one, if they are sought, then the boost. */
typedef struct {
    double at[MOST_UNKNOWNS];
    double merit;
} Trial;

typedef struct {
    const SerialLink *link;
    double error_rate;
    size_t unknowns;
    AmiStatus status;
} Search;

/* Settings are rounded, so that the user can type the same again. */
static Equaliser equaliser_at(Equaliser equaliser, const double *at)
{
    if (equaliser.seeks_weights) {
        double total = 0.0, main = 1.0;
        for (size_t k = 0; k + 1 < equaliser.ffe_taps; k++)
            total += fabs(at[k]);
        double scale = MOST_SIDE_WEIGHT / larger(total, MOST_SIDE_WEIGHT);
        for (size_t tap = 0; tap < equaliser.ffe_taps; tap++) {
            equaliser.weights[tap] = tap == equaliser.main_tap ? 0.0 : round(1e3 * scale * *at++) / 1e3 + 0.0;
            main -= fabs(equaliser.weights[tap]);
        }
        equaliser.weights[equaliser.main_tap] = main;
    }
    if (equaliser.seeks_boost)
        equaliser.boost = round(10.0 * smaller(fabs(*at) * DECIBELS_PER_UNIT, MOST_BOOST)) / 10.0;
    return equaliser;
}

/* The merit is that of the worst stage that a sought equaliser is in. */
static double judge(Search *search, const SerialLink *link)
{
    const Equaliser *equaliser = &link->options.equaliser;
    double merit = INFINITY;
    FOR_EACH (const Hop, hop, link->hops) {
        bool is_touched = (equaliser->seeks_weights && stage_start(link, hop) == link->hops.items) ||
                          (equaliser->seeks_boost && hop == &LAST(link->hops));
        StatisticalLink statistical;
        if (hop->is_redriven || !is_touched)
            continue;
        if (stage_statistics(link, hop, true, &statistical))
            merit = smaller(merit, statistical_eye_merit(&statistical, search->error_rate));
        else
            search->status = AMI_BAD_INPUT;
    }
    return merit;
}

static Trial try_out(Search *search, Trial trial)
{
    trial.merit = -INFINITY;
    if (search->status != AMI_DONE)
        return trial;
    Context scratch = {};
    SerialLink link = serial_link_copy(search->link, &scratch);
    link.options.equaliser = equaliser_at(link.options.equaliser, trial.at);
    search->status = serial_link_load(&link) ? serial_link_init(&link) : AMI_BAD_INPUT;
    if (search->status == AMI_DONE)
        trial.merit = judge(search, &link);
    if (!serial_link_close(&link) && search->status == AMI_DONE)
        search->status = AMI_RUN_FAILED;
    diagnostics_adopt_all(&search->link->context->diagnostics, &scratch.diagnostics, SEVERITY_ERROR);
    context_free(&scratch);
    return trial;
}

/* Over the first precursor, the first postcursor and the boost. */
static Trial scan_grid(Search *search)
{
    const Equaliser *equaliser = &search->link->options.equaliser;
    size_t main = equaliser->main_tap;
    int precursors = equaliser->seeks_weights && main > 0 ? 2 : 1;
    int postcursors = equaliser->seeks_weights && main + 1 < equaliser->ffe_taps ? 4 : 1;
    int boosts = equaliser->seeks_boost ? 6 : 1;
    Trial best = {.merit = -INFINITY};
    for (int k = 0; k < precursors * postcursors * boosts; k++) {
        int precursor = k % precursors, postcursor = k / precursors % postcursors,
            boost = k / precursors / postcursors;
        Trial trial = {};
        if (precursor)
            trial.at[main - 1] = -0.1 * precursor;
        if (postcursor)
            trial.at[main] = -0.1 * postcursor;
        if (boost)
            trial.at[search->unknowns - 1] = 0.1 * boost;
        trial = try_out(search, trial);
        best = trial.merit > best.merit ? trial : best;
    }
    return best;
}

static Trial try_between(Search *search, const Trial *from, const Trial *to, double share)
{
    Trial trial = {};
    for (size_t k = 0; k < search->unknowns; k++)
        trial.at[k] = from->at[k] + share * (to->at[k] - from->at[k]);
    return try_out(search, trial);
}

static int compare_trials(const void *a, const void *b)
{
    double first = ((const Trial *)a)->merit, second = ((const Trial *)b)->merit;
    return (first < second) - (first > second);
}

/* `simplex` is best first. Replaces its worst corner by reflecting, expanding or contracting, or else shrinks
 * it. */
static void move_simplex(Search *search, Trial *simplex)
{
    size_t n = search->unknowns;
    Trial middle = {};
    for (size_t corner = 0; corner < n; corner++)
        for (size_t k = 0; k < n; k++)
            middle.at[k] += simplex[corner].at[k] / (double)n;
    Trial next = try_between(search, &middle, &simplex[n], -1.0);
    if (next.merit > simplex[0].merit) {
        Trial further = try_between(search, &middle, &simplex[n], -2.0);
        next = further.merit > next.merit ? further : next;
    } else if (next.merit <= simplex[n - 1].merit) {
        next = try_between(search, &middle, &simplex[n], next.merit > simplex[n].merit ? -0.5 : 0.5);
    }
    if (next.merit > simplex[n].merit)
        simplex[n] = next;
    else
        for (size_t corner = 1; corner <= n; corner++)
            simplex[corner] = try_between(search, &simplex[0], &simplex[corner], 0.5);
}

static Trial climb(Search *search, Trial start, double step)
{
    static const double finest = 1e-3;
    size_t n = search->unknowns;
    Trial simplex[MOST_UNKNOWNS + 1] = {start};
    for (size_t corner = 1; corner <= n; corner++) {
        simplex[corner] = start;
        simplex[corner].at[corner - 1] += step;
        simplex[corner] = try_out(search, simplex[corner]);
    }
    for (size_t moves = 0;; moves++) {
        qsort(simplex, n + 1, sizeof *simplex, compare_trials);
        double size = 0.0;
        for (size_t k = 0; k < n * n; k++)
            size = larger(size, fabs(simplex[1 + k / n].at[k % n] - simplex[0].at[k % n]));
        if (size < finest || moves == 30 * n)
            return simplex[0];
        move_simplex(search, simplex);
    }
}

AmiStatus search_equaliser(SerialLink *link, double error_rate)
{
    Equaliser *equaliser = &link->options.equaliser;
    Search search = {.link = link,
                     .error_rate = error_rate,
                     .unknowns =
                         (equaliser->seeks_weights ? equaliser->ffe_taps - 1 : 0) + equaliser->seeks_boost};
    if (search.unknowns == 0)
        return AMI_DONE;
    /* A simplex may collapse short of the top, so it starts again from there, facing the other way. */
    Trial best = climb(&search, climb(&search, scan_grid(&search), -0.05), 0.03);
    *equaliser = equaliser_at(*equaliser, best.at);
    return search.status;
}
