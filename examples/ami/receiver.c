/* A receiver with a continuous-time linear equaliser (CTLE), a decision-feedback equaliser (DFE) and
 * bang-bang clock recovery. Times are in samples, and decisions are -1/2 and 1/2, so a DFE tap is a sample of
 * the pulse response. */
#include "model.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

enum { TAPS = 5 };

/* (dc_gain + high_gain s / w) / (1 + s / w), by the bilinear transform. */
typedef struct {
    double b0, b1, a1, state;
} Stage;

typedef struct {
    Stage stages[2];
} Ctle;

typedef struct {
    double interval, bit; /* seconds in a sample; samples in a bit */
    bool has_ctle, adapts;
    Ctle ctle;
    double taps[TAPS], decisions[TAPS], level, adaptation_step;
    double now, previous; /* the time, and the CTLE's output one sample earlier */
    double edge, edge_volts, phase_step;
    bool awaits_data;
    double feedback;
    char parameters_out[256];
} Receiver;

static Stage stage_create(double dc_gain, double high_gain, double cycles_per_sample)
{
    double k = 1.0 / (M_PI * cycles_per_sample);
    return (Stage){(dc_gain + high_gain * k) / (1.0 + k), (dc_gain - high_gain * k) / (1.0 + k),
                   (1.0 - k) / (1.0 + k)};
}

/* The poles are at half the bit rate and at the bit rate. The boost is how far the gain at DC is below 1. */
static Ctle ctle_create(double boost, double bit)
{
    return (Ctle){
        {stage_create(pow(10.0, -boost / 20.0), 1.0, 0.5 / bit), stage_create(1.0, 0.0, 1.0 / bit)}};
}

static double ctle_step(Ctle *ctle, double volts)
{
    for (Stage *stage = ctle->stages; stage < ctle->stages + 2; stage++) {
        double out = stage->b0 * volts + stage->state;
        stage->state = stage->b1 * volts - stage->a1 * out;
        volts = out;
    }
    return volts;
}

static char *describe_taps(Receiver *receiver)
{
    const double *taps = receiver->taps;
    snprintf(receiver->parameters_out, sizeof receiver->parameters_out,
             "(serdes_rx (dfe (taps (1 %.5g) (2 %.5g) (3 %.5g) (4 %.5g) (5 %.5g))))", taps[0], taps[1],
             taps[2], taps[3], taps[4]);
    return receiver->parameters_out;
}

/* ---- AMI_Init */

static double pulse_at(const Receiver *receiver, const double *impulse, long rows, long index)
{
    double sum = 0.0;
    for (long k = index - lround(receiver->bit) + 1; k <= index; k++)
        sum += k >= 0 && k < rows ? impulse[k] : 0.0;
    return sum * receiver->interval;
}

/* Where the clock will settle: the edge at which a bit and the one before it weigh the same. */
static long find_edge(const Receiver *receiver, const double *impulse, long rows)
{
    long edge = 0, bit = lround(receiver->bit);
    double peak = 0.0;
    for (long k = 0; k < rows; k++) {
        double volts = pulse_at(receiver, impulse, rows, k);
        edge = volts > peak ? k : edge;
        peak = fmax(peak, volts);
    }
    while (edge > 0 &&
           pulse_at(receiver, impulse, rows, edge) > pulse_at(receiver, impulse, rows, edge + bit))
        edge--;
    return edge;
}

/* With correct decisions the DFE is linear: each tap is an impulse at the edge before the bit that it
 * corrects. */
static void apply_dfe(Receiver *receiver, double *impulse, long rows)
{
    long edge = find_edge(receiver, impulse, rows), bit = lround(receiver->bit);
    receiver->edge = (double)(edge % bit + bit);
    receiver->level = pulse_at(receiver, impulse, rows, edge + bit / 2);
    for (int tap = 0; receiver->adapts && tap < TAPS; tap++)
        receiver->taps[tap] = pulse_at(receiver, impulse, rows, edge + bit / 2 + (tap + 1) * bit);
    for (int tap = 0; tap < TAPS && edge + (tap + 1) * bit + 1 < rows; tap++)
        impulse[edge + (tap + 1) * bit + 1] -= receiver->taps[tap] / receiver->interval;
}

static void read_parameters(Receiver *receiver, const char *parameters)
{
    static const char *const names[TAPS] = {"1", "2", "3", "4", "5"};
    const char *ctle = find_parameter(parameters, "ctle"), *dfe = find_parameter(parameters, "dfe");
    receiver->has_ctle = parameter_is(ctle, "enable", "True");
    receiver->ctle = ctle_create(parameter_number(ctle, "boost"), receiver->bit);
    receiver->adapts = parameter_is(dfe, "mode", "\"adaptive\"");
    receiver->adaptation_step = parameter_number(dfe, "step");
    for (int tap = 0; !parameter_is(dfe, "mode", "\"off\"") && tap < TAPS; tap++)
        receiver->taps[tap] = parameter_number(find_parameter(dfe, "taps"), names[tap]);
    receiver->phase_step = receiver->bit * parameter_number(find_parameter(parameters, "cdr"), "step");
}

long AMI_Init(double *impulses, long rows, long aggressors, double sample_interval, double bit_time,
              char *parameters_in, char **parameters_out, void **memory, char **message)
{
    if (bit_time < 3.99 * sample_interval) {
        *message = "a bit must have at least 4 samples";
        return 0;
    }
    Receiver *receiver = calloc(1, sizeof *receiver);
    if (!receiver)
        return 0;
    *receiver = (Receiver){.interval = sample_interval, .bit = bit_time / sample_interval};
    read_parameters(receiver, parameters_in);
    for (long column = 0; receiver->has_ctle && column <= aggressors; column++) {
        Ctle ctle = receiver->ctle;
        for (double *sample = impulses + column * rows; sample < impulses + (column + 1) * rows; sample++)
            *sample = ctle_step(&ctle, *sample);
    }
    apply_dfe(receiver, impulses, rows);
    *memory = receiver;
    *parameters_out = describe_taps(receiver);
    return 1;
}

/* ---- AMI_GetWave */

static double volts_at(const Receiver *receiver, double latest, double time)
{
    return latest + (time - receiver->now) * (latest - receiver->previous);
}

static void take_edge(Receiver *receiver, double latest)
{
    receiver->edge_volts = volts_at(receiver, latest, receiver->edge);
    receiver->feedback = 0.0;
    for (int tap = 0; tap < TAPS; tap++)
        receiver->feedback += receiver->taps[tap] * receiver->decisions[tap];
}

/* The taps follow the sign-sign LMS rule. At a transition, an edge sample that already has the new sign is
 * late. */
static void take_data(Receiver *receiver, double latest)
{
    double volts = volts_at(receiver, latest, receiver->edge + 0.5 * receiver->bit) - receiver->feedback;
    double decision = volts > 0.0 ? 0.5 : -0.5;
    double correction = copysign(2.0 * receiver->adaptation_step, volts - receiver->level * decision);
    receiver->level += correction * decision;
    for (int tap = 0; receiver->adapts && tap < TAPS; tap++)
        receiver->taps[tap] += correction * receiver->decisions[tap];
    receiver->edge += receiver->bit;
    if (decision != receiver->decisions[0])
        receiver->edge -= copysign(receiver->phase_step, receiver->edge_volts * decision);
    memmove(receiver->decisions + 1, receiver->decisions, (TAPS - 1) * sizeof(double));
    receiver->decisions[0] = decision;
}

long AMI_GetWave(double *wave, long size, double *clock_times, char **parameters_out, void *memory)
{
    Receiver *receiver = memory;
    for (long k = 0; k < size; k++) {
        double volts = receiver->has_ctle ? ctle_step(&receiver->ctle, wave[k]) : wave[k];
        if (!receiver->awaits_data && receiver->now >= receiver->edge) {
            take_edge(receiver, volts);
            *clock_times++ = receiver->edge * receiver->interval;
            receiver->awaits_data = true;
        } else if (receiver->awaits_data && receiver->now >= receiver->edge + 0.5 * receiver->bit) {
            take_data(receiver, volts);
            receiver->awaits_data = false;
        }
        wave[k] = volts - receiver->feedback;
        receiver->previous = volts;
        receiver->now++;
    }
    *clock_times = -1.0;
    *parameters_out = describe_taps(receiver);
    return 1;
}

long AMI_Close(void *memory)
{
    free(memory);
    return 1;
}
