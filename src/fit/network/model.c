#include "fit/network/model.h"

#include "base/maths.h"
#include "base/parallel.h"
#include "fit/network/tap_spectrum.h"

#include <cblas.h>
#include <string.h>

/* Frequencies and taps whose phasors stay in the cache. For more frequencies, a transform is quicker. */
enum { BATCH = 32, SPAN = 256 };

NetworkModel model_create(Arena *arena, size_t ports, const Poles *poles)
{
    return (NetworkModel){ports, rational_create(arena, ports, ports, poles),
                          NEW_ARRAY(arena, double, ports *ports)};
}

NetworkModel model_copy(Arena *arena, const NetworkModel *model)
{
    size_t entries = model->ports * model->ports, order = model->rational.poles.order;
    NetworkModel copy = *model;
    copy.rational.poles.at = arena_copy(arena, model->rational.poles.at, order, sizeof(double complex));
    copy.rational.direct = arena_copy(arena, model->rational.direct, entries, sizeof(double));
    copy.rational.residues = arena_copy(arena, model->rational.residues, entries * order, sizeof(double));
    copy.delay = arena_copy(arena, model->delay, entries, sizeof(double));
    copy.taps = arena_copy(arena, model->taps, entries * model->tap_count, sizeof(double));
    return copy;
}

void model_add_poles(Arena *arena, NetworkModel *model, const Poles *real)
{
    const Rational old = model->rational;
    size_t order = old.poles.order + real->order, entries = model->ports * model->ports;
    Poles poles = {order, NEW_ARRAY(arena, double complex, order)};
    for (size_t k = 0; k < order; k++)
        poles.at[k] = k < old.poles.order ? old.poles.at[k] : real->at[k - old.poles.order];
    model->rational.poles = poles;
    model->rational.residues = NEW_ARRAY(arena, double, entries *order);
    for (size_t entry = 0; entry < entries; entry++)
        memcpy(model->rational.residues + entry * order, old.residues + entry * old.poles.order,
               old.poles.order * sizeof(double));
}

/* By Horner's rule on spans of taps, which then share one small table of phasors. values: [entry][count],
 * added to. */
static void add_taps(Arena *arena, const NetworkModel *model, const double *frequency, size_t count,
                     double complex *values)
{
    size_t entries = model->ports * model->ports;
    double complex *phasors = NEW_ARRAY(arena, double complex, (SPAN + 1) * count),
                   *sums = NEW_ARRAY(arena, double complex, entries *count);
    for (size_t k = 0; k < count; k++) {
        phasors[k] = 1.0;
        phasors[count + k] = cexp(-2.0 * M_PI * I * frequency[k] * model->period);
    }
    for (size_t t = 2; t <= SPAN; t++)
        for (size_t k = 0; k < count; k++)
            phasors[t * count + k] = phasors[(t - 1) * count + k] * phasors[count + k];
    int taps = (int)model->tap_count, width = 2 * (int)count;
    for (int first = (taps - 1) / SPAN * SPAN; first >= 0; first -= SPAN) {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)entries, width,
                    taps - first < SPAN ? taps - first : SPAN, 1.0, model->taps + first, taps,
                    (double *)phasors, width, 1.0, (double *)sums, width);
        for (size_t entry = 0; first > 0 && entry < entries; entry++)
            for (size_t k = 0; k < count; k++)
                sums[entry * count + k] *= phasors[SPAN * count + k];
    }
    for (size_t k = 0; k < entries * count; k++)
        values[k] += sums[k];
}

/* Entries have few distinct delays, and neighbours mostly share one. */
static void delay_entries(const NetworkModel *model, const double *frequency, size_t count,
                          double complex *values)
{
    double complex turns[BATCH];
    double known = 0.0;
    for (size_t entry = 0; entry < model->ports * model->ports; entry++) {
        double delay = model->delay[entry];
        for (size_t k = 0; delay > 0.0 && k < count; k++) {
            if (delay != known)
                turns[k] = cexp(-2.0 * M_PI * I * frequency[k] * delay);
            values[entry * count + k] *= turns[k];
        }
        known = delay > 0.0 ? delay : known;
    }
}

typedef struct {
    const NetworkModel *model;
    const double *frequency;
    double complex *response;
    bool with_taps;
} Evaluation;

/* At up to BATCH frequencies. */
static void evaluate_batch(void *self, size_t first, size_t end)
{
    Arena scratch = {};
    const Evaluation *evaluation = self;
    const NetworkModel *model = evaluation->model;
    const double *frequency = evaluation->frequency + first;
    size_t entries = model->ports * model->ports, count = end - first;
    double complex *values = NEW_ARRAY(&scratch, double complex, entries *count);
    rational_entries(&model->rational, poles_bases(&scratch, &model->rational.poles, frequency, count), count,
                     values);
    delay_entries(model, frequency, count, values);
    if (evaluation->with_taps)
        add_taps(&scratch, model, frequency, count, values);
    for (size_t k = 0; k < count; k++)
        for (size_t entry = 0; entry < entries; entry++)
            evaluation->response[(first + k) * entries + entry] = values[entry * count + k];
    arena_free(&scratch);
}

double complex *model_response(Arena *arena, const NetworkModel *model, const double *frequency, size_t count)
{
    double complex *response = NEW_ARRAY(arena, double complex, count * model->ports * model->ports);
    bool has_taps = model->tap_count > 0, are_few = count <= BATCH;
    parallel_for(count, BATCH, evaluate_batch,
                 &(Evaluation){model, frequency, response, has_taps && are_few});
    if (has_taps && !are_few)
        tap_spectrum_add(&(Taps){model->ports * model->ports, model->tap_count, model->period, model->taps},
                         frequency, count, response);
    return response;
}

void model_scale(NetworkModel *model, double factor)
{
    size_t entries = model->ports * model->ports;
    cblas_dscal((int)entries, factor, model->rational.direct, 1);
    cblas_dscal((int)(entries * model->rational.poles.order), factor, model->rational.residues, 1);
    cblas_dscal((int)(entries * model->tap_count), factor, model->taps, 1);
}

ModelError model_error(const NetworkModel *model, const NetworkSamples *samples)
{
    Arena scratch = {};
    size_t entries = model->ports * model->ports;
    const double complex *response = model_response(&scratch, model, samples->frequency, samples->count);
    SampleWeights weights = samples_weights(&scratch, samples);
    ModelError error = {};
    for (size_t k = 0; k < samples->count; k++) {
        double weight = weights.weight[k] * useful_share(samples, k);
        for (size_t entry = k * entries; entry < (k + 1) * entries; entry++) {
            double complex miss = response[entry] - samples->values[entry];
            double square = creal(miss) * creal(miss) + cimag(miss) * cimag(miss);
            error.rms += square;
            error.weighted += square * weight * weight;
            if (square > error.largest) {
                error.largest = square;
                error.largest_at = samples->frequency[k];
            }
        }
    }
    arena_free(&scratch);
    return (ModelError){sqrt(error.rms / (double)(samples->count * entries)), sqrt(error.largest),
                        error.largest_at, sqrt(error.weighted / (weights.total * (double)model->ports))};
}
