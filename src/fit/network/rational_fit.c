/* Delays out, poles by vector fitting, residues by least squares, and then passivity. */
#include "fit/network/candidate.h"

#include "base/maths.h"
#include "base/parallel.h"
#include "fit/network/delays.h"
#include "fit/network/gain_scan.h"
#include "fit/network/order_search.h"
#include "fit/network/passivity.h"

/* As shares of the fit's error: the weight that draws it to zero above the band, the cost of large
 * coefficients, and the gain above 1 that is left to be scaled away. */
constexpr double PULL = 0.3;
constexpr double RIDGE = 1e-3;
constexpr double SLACK = 0.03;

/* The error that sets those weights is kept between the rounding of eight digits and the noise of a
 * measurement. */
constexpr double LEAST_ERROR = 1e-8;
constexpr double MOST_ERROR = 3e-3;

/* With many ports, gain above the band is first drawn down to this by refitting, which is far cheaper than
 * cuts. */
constexpr double FAR_GAIN = 0.9;
enum { MANY_PORTS = 7, MOST_TAMINGS = 12 };

/* The demands, without their delays. */
typedef struct {
    size_t ports;
    Sampling sampling;
    double complex *values; /* [sample][entry] */
    double *delay;          /* [entry] */
} Target;

struct RationalFitter {
    const FitTask *task;
    Target target;
    OrderSearch search;
};

static Target make_target(Arena *arena, const Demands *demands, double *delay)
{
    const NetworkSamples *samples = &demands->samples;
    size_t entries = samples->ports * samples->ports, count = samples->count;
    double complex *s = NEW_ARRAY(arena, double complex, count),
                   *values = NEW_ARRAY(arena, double complex, count *entries);
    for (size_t k = 0; k < count; k++) {
        s[k] = 2.0 * M_PI * I * samples->frequency[k];
        double complex turn = 1.0; /* neighbours mostly share a delay */
        for (size_t entry = 0; entry < entries; entry++) {
            if (entry == 0 || delay[entry] != delay[entry - 1])
                turn = cexp(s[k] * delay[entry]);
            values[k * entries + entry] = samples_matrix(samples, k)[entry] * turn;
        }
    }
    return (Target){samples->ports, {count, s, demands->weight}, values, delay};
}

RationalFitter *rational_fitter_create(Arena *arena, const FitTask *task, double goal)
{
    const Demands *demands = &task->demands;
    size_t ports = demands->samples.ports;
    double *delay = task->grid ? delays_find(arena, task->grid) : NEW_ARRAY(arena, double, ports *ports);
    RationalFitter *fitter = NEW(arena, RationalFitter);
    *fitter = (RationalFitter){task, make_target(arena, demands, delay)};
    fitter->search = order_search_start(arena, &fitter->target.sampling, ports, fitter->target.values,
                                        demands->scale, 2.0 * M_PI * slowest_pole(task), goal);
    fitter->search.total_weight = demands->total;
    return fitter;
}

double rational_fitter_search(RationalFitter *fitter, size_t most)
{
    order_search_continue(&fitter->search, most);
    return fitter->search.error;
}

/* The target's samples, and then those above its band at which the model can change. */
static Sampling widened(Arena *arena, const Sampling *sampling, const NetworkModel *model, double top,
                        double pull)
{
    enum { STRIDE = 2 };
    NetworkModel undelayed = model_create(arena, 1, &model->rational.poles);
    Numbers frequencies = gain_scan_create(arena, &undelayed, top).frequencies;
    size_t count = sampling->count;
    double complex *s = NEW_ARRAY(arena, double complex, count + frequencies.count);
    double *weight = NEW_ARRAY(arena, double, count + frequencies.count);
    memcpy(s, sampling->s, count * sizeof *s);
    memcpy(weight, sampling->weight, count * sizeof *weight);
    for (size_t k = 0; k < frequencies.count; k += STRIDE)
        if (frequencies.items[k] > top) {
            s[count] = 2.0 * M_PI * I * frequencies.items[k];
            weight[count++] = pull;
        }
    return (Sampling){count, s, weight};
}

/* `beyond` holds the values for the samples above the band, or is nullptr for zeros. */
static LeastSquares fit_residues(Arena *arena, const Target *target, const Sampling *sampling,
                                 const double complex *beyond, double ridge, Rational *rational)
{
    size_t entries = target->ports * target->ports, order = rational->poles.order,
           count = target->sampling.count;
    LeastSquares system = least_squares_create(
        arena, sampling, sample_basis(arena, sampling, &rational->poles), order + 1, ridge);
    Arena scratch = {};
    double complex *values = NEW_ARRAY(&scratch, double complex, sampling->count *entries);
    memcpy(values, target->values, count * entries * sizeof *values);
    if (beyond)
        memcpy(values + count * entries, beyond, (sampling->count - count) * entries * sizeof *values);
    const double *coefficients = least_squares_solve_all(&scratch, &system, values, entries);
    for (size_t entry = 0; entry < entries; entry++, coefficients += order + 1) {
        memcpy(rational->residues + entry * order, coefficients, order * sizeof *coefficients);
        rational->direct[entry] = coefficients[order];
    }
    arena_free(&scratch);
    return system;
}

typedef struct {
    GainScan scan;
    double top;
    const double complex *s; /* [sample above the band] */
    double complex *values;  /* [sample above the band][entry] */
    double *gain;
} Clipping;

static void clip_samples(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const Clipping *clipping = self;
    GainScan scan = gain_scan_alike(&scratch, &clipping->scan);
    size_t entries = scan.gains.n * scan.gains.n;
    double complex *turns = NEW_ARRAY(&scratch, double complex, entries);
    for (size_t k = first; k < end; k++) {
        double frequency = cimag(clipping->s[k]) / (2.0 * M_PI);
        gain_scan_load(&scan, frequency, turns);
        clipping->gain[k] = gains_clip(&scan.gains, larger(FAR_GAIN, clipping->top / frequency));
        for (size_t entry = 0; entry < entries; entry++)
            clipping->values[k * entries + entry] = scan.gains.matrix[entry] * conj(turns[entry]);
    }
    arena_free(&scratch);
}

/* The model's values above the band, with their gain clipped. nullptr if none had to be. */
static double complex *clipped_beyond(Arena *arena, const Target *target, const Sampling *sampling,
                                      const NetworkModel *model, double top)
{
    size_t first = target->sampling.count, count = sampling->count - first;
    Clipping clipping = {gain_scan_create(arena, model, top), top, sampling->s + first,
                         NEW_ARRAY(arena, double complex, count * target->ports * target->ports),
                         NEW_ARRAY(arena, double, count)};
    parallel_for(count, parallel_piece_size(gains_operations(target->ports)), clip_samples, &clipping);
    return largest_magnitude(clipping.gain, count) > 1.0 ? clipping.values : nullptr;
}

/* With many ports, more gains exceed 1 above the band than can be cut one at a time. They come down together
 * if the fit is drawn ever harder to its own clipped values. */
static void tame_beyond_band(const Target *target, NetworkModel *model, double top, double scale)
{
    for (int round = 1; round <= MOST_TAMINGS; round++) {
        Arena scratch = {};
        Sampling sampling = widened(&scratch, &target->sampling, model, top, ldexp(PULL * scale, round));
        const double complex *beyond = clipped_beyond(&scratch, target, &sampling, model, top);
        if (beyond)
            fit_residues(&scratch, target, &sampling, beyond, RIDGE * scale, &model->rational);
        arena_free(&scratch);
        if (!beyond)
            return;
    }
}

static Candidate fit_with_poles(Arena *arena, const FitTask *task, const Target *target, const Poles *poles,
                                double error)
{
    Arena scratch = {};
    const NetworkSamples *samples = &task->dc.trusted;
    double top = larger(samples_top(samples), 1.0), scale = clamp(error, LEAST_ERROR, MOST_ERROR);
    Candidate candidate = {model_create(arena, target->ports, poles), 1.0};
    NetworkModel *model = &candidate.model;
    memcpy(model->delay, target->delay, target->ports * target->ports * sizeof *model->delay);
    Sampling sampling = widened(&scratch, &target->sampling, model, top, PULL * scale);
    LeastSquares system = fit_residues(&scratch, target, &sampling, nullptr, RIDGE * scale, &model->rational);
    demands_pin_dc(&task->demands, model);
    candidate.error_before = model_error(model, samples).weighted;
    if (!task->keeps_gain && target->ports >= MANY_PORTS)
        tame_beyond_band(target, model, top, scale);
    if (!task->keeps_gain)
        candidate.gain_before = passivity_enforce(
            arena, model, &system, &task->demands,
            SLACK * scale / largest_magnitude(task->demands.scale, target->ports * target->ports));
    candidate.miss = model_error(model, samples);
    candidate.error = demands_error(&task->demands, model);
    arena_free(&scratch);
    return candidate;
}

Candidate rational_fitter_finish(Arena *arena, const RationalFitter *fitter)
{
    return fit_with_poles(arena, fitter->task, &fitter->target, &fitter->search.best, fitter->search.error);
}

Candidate rational_fit_with_poles(Arena *arena, const FitTask *task, const Poles *poles, double error)
{
    Arena scratch = {};
    const NetworkSamples *samples = &task->dc.trusted;
    Target target =
        make_target(&scratch, &task->demands, NEW_ARRAY(&scratch, double, samples->ports * samples->ports));
    Candidate candidate = fit_with_poles(arena, task, &target, poles, error);
    arena_free(&scratch);
    return candidate;
}
