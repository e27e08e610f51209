/* Passivity for a sampled model, in three stages. Douglas-Rachford splitting (Lions and Mercier, SIAM J.
 * Numerical Analysis 16(6), 1979) moves towards the nearest response that is both causal and passive. What
 * little it leaves is taken off by a smooth minimum-phase loss, in those parts of the spectrum alone. A last
 * check between the bins decides whether all must be scaled. */
#include "fit/network/tap_design.h"

#include "base/maths.h"

#include <string.h>

/* The last check looks at SHIFTS points in each bin that is in doubt, and at SLOW_POINTS in the SLOW_BINS,
 * where only the tail moves. It holds up to MOST_VALUES of the response at once. */
enum {
    LEAST_ROUNDS = 8,
    MOST_ROUNDS = 40,
    SHIFTS = 4,
    SLOW_POINTS = 96,
    SLOW_BINS = 4,
    MOST_VALUES = 1 << 22
};

/* How much more passivity counts than the target in each round, and the gain above 1 that ends the rounds. */
constexpr double FIRMNESS = 2.0;
constexpr double SLACK = 2e-4;

/* A gain below this need only be bounded, which is cheaper than finding it. */
constexpr double NO_CONCERN = 0.97;

/* The loss is even over this share of the band. */
constexpr double LOSS_WIDTH = 0.15;

/* An entry's bins are read this many at a time, which fills whole cache lines, and are fetched so many
 * entries ahead. */
enum { BLOCK = 8, AHEAD = 12 };

/* A loop over the bins. */
typedef struct {
    const TapDesign *design;
    double floor;          /* a gain below this is given as this */
    bool is_weighed;       /* so the floor rises where an excess costs less */
    double screen;         /* a gain below this is given as 0 */
    double *gain;          /* [bin], out */
    double complex *state; /* [entry][bin]: that of the splitting */
} BinLoop;

static void for_bins(BinLoop *loop, LoopPiece *piece)
{
    const NetworkModel *model = loop->design->model;
    size_t blocks = parallel_piece_size(BLOCK * gains_operations(model->ports));
    parallel_for(loop->design->bins, BLOCK * (blocks + 3), piece, loop);
}

/* The tail's response in `count` bins from `first`. values: [entry][count], out. */
static void load_tail(const BinLoop *loop, size_t first, size_t count, double complex *values)
{
    Arena scratch = {};
    const Rational *tail = &loop->design->model->rational;
    double hertz[BLOCK];
    for (size_t k = 0; k < count; k++)
        hertz[k] = tap_design_frequency(loop->design, (double)(first + k));
    rational_entries(tail, poles_bases(&scratch, &tail->poles, hertz, count), count, values);
    arena_free(&scratch);
}

/* The part of an excess in this bin that the loss cannot take off at no cost in the band. */
static double cost_of(const TapDesign *design, size_t bin)
{
    return smaller(1.0, cabs(design->weight[bin]));
}

static void find_gains(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const BinLoop *loop = self;
    const TapDesign *design = loop->design;
    size_t entries = design->entries;
    Gains gains = gains_create(&scratch, design->model->ports);
    double complex *values = NEW_ARRAY(&scratch, double complex, entries *BLOCK);
    for (size_t start = first; start < end; start += BLOCK) {
        size_t count = end - start < BLOCK ? end - start : BLOCK;
        load_tail(loop, start, count, values);
        for (size_t entry = 0; entry < entries; entry++)
            for (size_t k = 0; k < count; k++) {
                if (entry + AHEAD < entries)
                    __builtin_prefetch(&design->response[(entry + AHEAD) * design->bins + start + k]);
                values[entry * count + k] += design->response[entry * design->bins + start + k];
            }
        for (size_t k = 0, bin = start; k < count; k++, bin++) {
            for (size_t entry = 0; entry < entries; entry++)
                gains.matrix[entry] = values[entry * count + k];
            if (loop->screen > 0.0 && gains_stay_below(&gains, loop->screen))
                continue;
            double floor = loop->is_weighed ? 1.0 + (loop->floor - 1.0) / cost_of(design, bin) : loop->floor;
            double gain = gains_largest(&gains, floor);
            loop->gain[bin] = loop->is_weighed && gain == floor ? 1.0 : gain;
        }
    }
    arena_free(&scratch);
}

static const double *gains_in_bins(Arena *arena, BinLoop loop)
{
    loop.gain = NEW_ARRAY(arena, double, loop.design->bins);
    for_bins(&loop, find_gains);
    return loop.gain;
}

/* Whether any gain is above 1 by more than the slack, at its cost. */
static bool has_notable_excess(const TapDesign *design)
{
    Arena scratch = {};
    const double *gain = gains_in_bins(&scratch, (BinLoop){design, .floor = 1.0 + SLACK, .is_weighed = true});
    bool has_excess = largest_magnitude(gain, design->bins) > 1.0;
    arena_free(&scratch);
    return has_excess;
}

/* tail, wanted: [entry][count]. `wanted` is work space. */
static void reflect_block(const BinLoop *loop, const Gains *gains, size_t start, size_t count,
                          const double complex *tail, double complex *wanted)
{
    const TapDesign *design = loop->design;
    double pull[BLOCK]; /* above the band, any response will do */
    for (size_t k = 0; k < count; k++)
        pull[k] = tap_design_frequency(design, (double)(start + k)) <= design->top;
    for (size_t entry = 0; entry < design->entries; entry++)
        for (size_t k = 0, at = entry * design->bins + start; k < count; k++, at++)
            wanted[entry * count + k] =
                tail[entry * count + k] +
                (pull[k] * design->target[at] + FIRMNESS * (2.0 * design->response[at] - loop->state[at])) /
                    (pull[k] + FIRMNESS);
    for (size_t k = 0; k < count; k++) {
        for (size_t entry = 0; entry < design->entries; entry++)
            gains->matrix[entry] = wanted[entry * count + k];
        gains_clip(gains, 1.0);
        for (size_t entry = 0; entry < design->entries; entry++)
            wanted[entry * count + k] = gains->matrix[entry];
    }
    for (size_t entry = 0; entry < design->entries; entry++)
        for (size_t k = 0, at = entry * design->bins + start; k < count; k++, at++)
            loop->state[at] += wanted[entry * count + k] - (tail[entry * count + k] + design->response[at]);
}

static void reflect(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const BinLoop *loop = self;
    Gains gains = gains_create(&scratch, loop->design->model->ports);
    double complex *tail = NEW_ARRAY(&scratch, double complex, loop->design->entries *BLOCK),
                   *wanted = NEW_ARRAY(&scratch, double complex, loop->design->entries *BLOCK);
    for (size_t start = first; start < end; start += BLOCK) {
        size_t count = end - start < BLOCK ? end - start : BLOCK;
        load_tail(loop, start, count, tail);
        reflect_block(loop, &gains, start, count, tail, wanted);
    }
    arena_free(&scratch);
}

static void split_towards_passivity(const TapDesign *design)
{
    Arena scratch = {};
    size_t count = design->entries * design->bins;
    double complex *state = NEW_ARRAY(&scratch, double complex, count);
    for (size_t k = 0; k < count; k++) /* where the rounds would come to rest if nothing were clipped */
        state[k] = design->response[k] + (design->target[k] - design->response[k]) / FIRMNESS;
    for (size_t round = 0;
         round < MOST_ROUNDS && (round < LEAST_ROUNDS || round % 4 != 0 || has_notable_excess(design));
         round++) {
        for_bins(&(BinLoop){design, .state = state}, reflect);
        tap_design_project(design, state);
    }
    arena_free(&scratch);
}

static void transform_entries(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const TapDesign *design = ((const BinLoop *)self)->design;
    const Fourier *fourier = fourier_alike(&scratch, design->fourier);
    size_t count = design->model->tap_count;
    for (size_t entry = first; entry < end; entry++) {
        memcpy(fourier->time, design->model->taps + entry * count, count * sizeof *fourier->time);
        fourier_forward(fourier);
        memcpy(design->response + entry * design->bins, fourier->spectrum,
               design->bins * sizeof *fourier->spectrum);
    }
    arena_free(&scratch);
}

/* Sets `response` to that of the model's taps. */
static void transform_taps(const TapDesign *design)
{
    tap_design_for_entries(design, transform_entries, &(BinLoop){design});
}

/* The gain of `response` in each bin, but at least 1; or 0 if the bin is beyond doubt. A response of that
 * length falls from its peak no faster than a cosine (M. Riesz, Jahresbericht DMV 23, 1914), so a peak that
 * is of concern lifts the nearest bin into doubt. */
static const double *screen_bins(Arena *arena, const TapDesign *design)
{
    double fall = cos(0.5 * M_PI * (double)design->model->tap_count / (double)design->fourier->size);
    return gains_in_bins(arena, (BinLoop){design, .floor = 1.0, .screen = NO_CONCERN * fall});
}

static bool is_in_doubt(const TapDesign *design, const double *screened, size_t bin)
{
    return bin < SLOW_BINS || screened[bin] > 0.0 || (bin + 1 < design->bins && screened[bin + 1] > 0.0);
}

typedef struct {
    size_t ports;
    const double complex *response; /* [point][entry] */
    double floor;
    double *gain; /* [point], out */
} PointLoop;

static void find_point_gains(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const PointLoop *loop = self;
    size_t entries = loop->ports * loop->ports;
    Gains gains = gains_create(&scratch, loop->ports);
    for (size_t k = first; k < end; k++) {
        memcpy(gains.matrix, loop->response + k * entries, entries * sizeof *gains.matrix);
        loop->gain[k] = gains_largest(&gains, loop->floor);
    }
    arena_free(&scratch);
}

/* The model's largest gain at each frequency, or `floor`. */
static double *gains_at(Arena *arena, const NetworkModel *model, const double *frequency, size_t count,
                        double floor)
{
    size_t most = MOST_VALUES / (model->ports * model->ports + 64) + 1;
    double *gain = NEW_ARRAY(arena, double, count);
    for (size_t first = 0; first < count; first += most) {
        Arena scratch = {};
        size_t part = count - first < most ? count - first : most;
        PointLoop loop = {.ports = model->ports,
                          .response = model_response(&scratch, model, frequency + first, part),
                          .floor = floor,
                          .gain = gain + first};
        parallel_for(part, parallel_piece_size(gains_operations(model->ports)), find_point_gains, &loop);
        arena_free(&scratch);
    }
    return gain;
}

/* The tail's poles shape the response between the lowest bins, and DC is passive with nothing to spare. */
static Violations slow_violations(Arena *arena, const TapDesign *design)
{
    const Poles *poles = &design->model->rational.poles;
    double frequency[SLOW_POINTS], high = tap_design_frequency(design, SLOW_BINS), low = 0.003 * high;
    for (size_t k = 0; k < poles->order; k++)
        low = smaller(low, 0.01 * cabs(poles->at[k]));
    for (size_t k = 0; k < SLOW_POINTS; k++)
        frequency[k] = low * pow(high / low, (double)k / SLOW_POINTS);
    const double *gain = gains_at(arena, design->model, frequency, SLOW_POINTS, 1.0);
    Violations violations = {};
    for (size_t k = 0; k < SLOW_POINTS; k++)
        if (gain[k] > 1.0)
            PUSH(arena, &violations, (Violation){.frequency = frequency[k], .gain = gain[k]});
    return violations;
}

/* Returns [bin][SHIFTS], with none below NO_CONCERN. */
static double *gains_within_bins(Arena *arena, const TapDesign *design, const double *screened)
{
    Numbers frequencies = {};
    for (size_t k = 0; k < SHIFTS * design->bins; k++)
        if (is_in_doubt(design, screened, k / SHIFTS))
            PUSH(arena, &frequencies, tap_design_frequency(design, (double)k / SHIFTS));
    const double *found = gains_at(arena, design->model, frequencies.items, frequencies.count, NO_CONCERN);
    double *gain = NEW_ARRAY(arena, double, SHIFTS * design->bins);
    for (size_t k = 0; k < SHIFTS * design->bins; k++)
        gain[k] = is_in_doubt(design, screened, k / SHIFTS) ? *found++ : NO_CONCERN;
    return gain;
}

/* The model's largest gain in each bin, or 1. The `slow` violations count in the first. */
static double *find_peaks(Arena *arena, const TapDesign *design, const double *screened, Violations slow)
{
    const double *gain = gains_within_bins(arena, design, screened);
    double *peak = NEW_ARRAY(arena, double, design->bins);
    FOR_EACH (const Violation, violation, slow)
        peak[0] = larger(peak[0], violation->gain);
    for (size_t k = 0; k + 1 < SHIFTS * design->bins; k++) {
        double before = gain[k > 0 ? k - 1 : 1], after = gain[k + 1], bend = 2.0 * gain[k] - before - after;
        bool is_peak = gain[k] >= larger(before, after) && bend > 0.0;
        double rise = is_peak ? (after - before) * (after - before) / (8.0 * bend) : 0.0;
        /* The parabola's rise is doubled, to cover its own error. */
        peak[k / SHIFTS] = larger(larger(1.0, peak[k / SHIFTS]), gain[k] + 2.0 * rise);
    }
    return peak;
}

/* A loss that covers every peak: even over each stretch of bins that has one, and joined by raised cosines.
 */
static void apply_loss(Arena *arena, const TapDesign *design, const double *peak)
{
    size_t width = (size_t)(LOSS_WIDTH * design->top / tap_design_frequency(design, 1.0)) + 1;
    double *knots = NEW_ARRAY(arena, double, design->bins / width + 2),
           *logarithm = NEW_ARRAY(arena, double, design->bins);
    for (size_t bin = 0; bin < design->bins; bin++)
        for (size_t knot = bin / width; knot <= bin / width + 1; knot++)
            knots[knot] = larger(knots[knot], log(peak[bin]));
    for (size_t bin = 0; bin < design->bins; bin++) {
        double along = 0.5 - 0.5 * cos(M_PI * (double)(bin % width) / (double)width);
        logarithm[bin] = -((1.0 - along) * knots[bin / width] + along * knots[bin / width + 1]);
    }
    const double complex *loss = fourier_minimum_phase(arena, design->fourier, logarithm);
    transform_taps(design);
    for (size_t entry = 0; entry < design->entries; entry++)
        for (size_t bin = 0; bin < design->bins; bin++)
            design->response[entry * design->bins + bin] *= loss[bin];
    model_scale(design->model, creal(loss[0])); /* for the tail */
    tap_design_store(design);
}

bool tap_design_has_gain(const TapDesign *design)
{
    Arena scratch = {};
    const double *gain = gains_in_bins(&scratch, (BinLoop){design, .floor = INFINITY, .screen = 1.0});
    bool has_gain = largest_magnitude(gain, design->bins) > 0.0;
    arena_free(&scratch);
    return has_gain;
}

double tap_design_enforce(const TapDesign *design)
{
    Arena scratch = {};
    const double *screened = screen_bins(&scratch, design);
    double first_gain = larger(1.0, largest_magnitude(screened, design->bins));
    if (first_gain > 1.0) {
        split_towards_passivity(design);
        tap_design_store(design);
        screened = screen_bins(&scratch, design);
    }
    const double *peak = find_peaks(&scratch, design, screened, slow_violations(&scratch, design));
    first_gain = larger(first_gain, largest_magnitude(peak, design->bins));
    if (largest_magnitude(peak, design->bins) > 1.0 + 0.1 * SLACK) {
        apply_loss(&scratch, design, peak);
        peak = find_peaks(&scratch, design, screened, slow_violations(&scratch, design));
    }
    model_scale(design->model, PASSIVE_GAIN / largest_magnitude(peak, design->bins));
    arena_free(&scratch);
    return first_gain;
}

Violations tap_design_violations(Arena *arena, const TapDesign *design)
{
    Violations violations = slow_violations(arena, design);
    transform_taps(design);
    const double *peak = find_peaks(arena, design, screen_bins(arena, design), (Violations){});
    for (size_t bin = SLOW_BINS - 1; bin < design->bins; bin++)
        if (peak[bin] > 1.0)
            PUSH(arena, &violations,
                 (Violation){.frequency = tap_design_frequency(design, (double)bin), .gain = peak[bin]});
    return violations;
}
