/* A rational function changes little over a quarter of the distance to its nearest pole. Steps of that size
 * pass over no peak, however narrow, and each peak is then climbed. Unlike the Hamiltonian test this takes
 * delays, and its cost grows only with the square of the order. */
#include "fit/network/gain_scan.h"

#include "base/maths.h"
#include "base/parallel.h"

#include <stdlib.h>

/* A dozen steps to each turn of a delay. Past twice the band, the worst phases are assumed instead. */
constexpr double POLE_SHARE = 0.25;
constexpr double DELAY_RADIANS = 0.5;
constexpr double PHASE_BLIND_BANDS = 2.0;

/* Times the band: over 300 times the fastest pole, where only the direct terms are left. */
constexpr double FAR_BEYOND = 1e4;

/* A gain below this need only be bounded, which is cheaper than finding it. */
constexpr double NO_CONCERN = 0.9;

/* (3 - sqrt(5)) / 2. Sixteen rounds narrow a bracket 2,000 times, and so the miss in gain 4e6 times. */
constexpr double GOLDEN = 0.381966;
enum { CLIMBS = 16 };

/* Off the peaks, neighbouring violations make nearly the same cut. */
enum { VIOLATION_STRIDE = 3 };

static double step_from(const GainScan *scan, double frequency, double longest_delay)
{
    const Poles *poles = &scan->model->rational.poles;
    double omega = 2.0 * M_PI * frequency, nearest = INFINITY;
    for (size_t k = 0; k < poles->order; k++) {
        double across = creal(poles->at[k]), along = cimag(poles->at[k]) - omega;
        nearest = smaller(nearest, across * across + along * along);
    }
    double step = POLE_SHARE * sqrt(nearest) / (2.0 * M_PI);
    if (longest_delay > 0.0 && frequency <= scan->phase_blind)
        step = smaller(step, DELAY_RADIANS / (2.0 * M_PI * longest_delay));
    return step;
}

GainScan gain_scan_create(Arena *arena, const NetworkModel *model, double top)
{
    const Poles *poles = &model->rational.poles;
    double longest_delay = largest_magnitude(model->delay, model->ports * model->ports),
           end = FAR_BEYOND * top;
    GainScan scan = {.model = model,
                     .gains = gains_create(arena, model->ports),
                     .basis = NEW_ARRAY(arena, double complex, poles->order),
                     .phase_blind = longest_delay > 0.0 ? PHASE_BLIND_BANDS * top : INFINITY};
    double frequency = 0.0;
    while (frequency < end) {
        PUSH(arena, &scan.frequencies, frequency);
        frequency += step_from(&scan, frequency, longest_delay);
    }
    PUSH(arena, &scan.frequencies, FAR_BEYOND * FAR_BEYOND * end);
    scan.found = NEW_ARRAY(arena, double, scan.frequencies.count);
    return scan;
}

void gain_scan_refine(Arena *arena, GainScan *scan)
{
    Numbers coarse = scan->frequencies;
    scan->frequencies = (Numbers){};
    for (size_t k = 0; k < coarse.count; k++) {
        PUSH(arena, &scan->frequencies, coarse.items[k]);
        if (k + 2 < coarse.count)
            PUSH(arena, &scan->frequencies, 0.5 * (coarse.items[k] + coarse.items[k + 1]));
    }
    scan->found = NEW_ARRAY(arena, double, scan->frequencies.count);
}

GainScan gain_scan_alike(Arena *arena, const GainScan *scan)
{
    GainScan copy = *scan;
    copy.gains = gains_create(arena, scan->model->ports);
    copy.basis = NEW_ARRAY(arena, double complex, scan->model->rational.poles.order);
    return copy;
}

/* No choice of phases gives a matrix more gain than the matrix of its entries' sizes has. */
void gain_scan_load(const GainScan *scan, double frequency, double complex *turns)
{
    const NetworkModel *model = scan->model;
    double complex s = 2.0 * M_PI * I * frequency;
    poles_basis(&model->rational.poles, s, scan->basis);
    rational_entries(&model->rational, scan->basis, 1, scan->gains.matrix);
    double complex delayed = 1.0;
    double known = 0.0; /* the delay that gives it, which neighbours mostly share */
    for (size_t entry = 0; entry < model->ports * model->ports; entry++) {
        double complex value = scan->gains.matrix[entry], turn = 1.0;
        if (frequency > scan->phase_blind && value != 0.0)
            turn = conj(value) / cabs(value);
        else if (model->delay[entry] > 0.0) {
            delayed = model->delay[entry] == known ? delayed : cexp(-s * model->delay[entry]);
            known = model->delay[entry];
            turn = delayed;
        }
        scan->gains.matrix[entry] = turn * value;
        if (turns)
            turns[entry] = turn;
    }
}

static double gain_at(const GainScan *scan, double frequency)
{
    gain_scan_load(scan, frequency, nullptr);
    return gains_largest(&scan->gains, NO_CONCERN);
}

/* Golden-section search (Kiefer, Proc. AMS 4(3), 1953). */
static Violation climb(const GainScan *scan, double low, Violation peak, double high)
{
    for (size_t round = 0; round < CLIMBS; round++) {
        bool goes_up = high - peak.frequency > peak.frequency - low;
        double frequency = peak.frequency + GOLDEN * ((goes_up ? high : low) - peak.frequency),
               gain = gain_at(scan, frequency);
        if (gain > peak.gain) {
            *(goes_up ? &low : &high) = peak.frequency;
            peak = (Violation){frequency, gain, true};
        } else {
            *(goes_up ? &high : &low) = frequency;
        }
    }
    return peak;
}

static int by_urgency(const void *first, const void *second)
{
    const Violation *a = first, *b = second;
    if (a->is_peak != b->is_peak)
        return a->is_peak ? -1 : 1;
    return a->gain != b->gain ? (a->gain > b->gain ? -1 : 1)
                              : (a->frequency > b->frequency) - (a->frequency < b->frequency);
}

typedef struct {
    const GainScan *scan;
    Violation *points; /* [frequency] */
} Pass;

static void find_gains(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    GainScan scan = gain_scan_alike(&scratch, ((const Pass *)self)->scan);
    for (size_t k = first; k < end; k++)
        scan.found[k] = gain_at(&scan, scan.frequencies.items[k]);
    arena_free(&scratch);
}

static void climb_peaks(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const Pass *pass = self;
    GainScan scan = {};
    const double *frequency = pass->scan->frequencies.items, *found = pass->scan->found;
    size_t count = pass->scan->frequencies.count;
    for (size_t k = first; k < end; k++) {
        size_t before = k > 0 ? k - 1 : k + 1, after = k + 1 < count ? k + 1 : k;
        Violation here = {frequency[k], found[k], found[k] >= found[before] && found[k] >= found[after]};
        if (here.is_peak && k + 2 < count && 2.0 * found[k] - smaller(found[before], found[after]) > 1.0) {
            scan = scan.model ? scan : gain_scan_alike(&scratch, pass->scan);
            here = climb(&scan, frequency[k > 0 ? before : 0], here, frequency[after]);
        }
        pass->points[k] = here;
    }
    arena_free(&scratch);
}

Violations gain_scan_run(Arena *arena, const GainScan *scan)
{
    Arena scratch = {};
    size_t count = scan->frequencies.count, n = scan->model->ports,
           size = parallel_piece_size(4.0 * gains_operations(n) +
                                      (double)((n * n + 20) * scan->model->rational.poles.order));
    Pass pass = {scan, NEW_ARRAY(&scratch, Violation, count)};
    parallel_for(count, size, find_gains, &pass);
    parallel_for(count, size, climb_peaks, &pass);
    Violations violations = {};
    for (size_t k = 0; k < count; k++)
        if (pass.points[k].gain > 1.0 && (pass.points[k].is_peak || k % VIOLATION_STRIDE == 0))
            PUSH(arena, &violations, pass.points[k]);
    arena_free(&scratch);
    if (violations.count > 1)
        qsort(violations.items, violations.count, sizeof *violations.items, by_urgency);
    return violations;
}
