/* A transmitter with a four-tap feed-forward equaliser. AMI_Init and AMI_GetWave apply the same filter. */
#include "model.h"

#include <math.h>

enum { TAPS = 4 };

typedef struct {
    double weights[TAPS];
    long spacing, length, next; /* in samples */
    double history[];           /* a ring */
} Equaliser;

static void equalise(Equaliser *equaliser, double *samples, long count)
{
    for (long k = 0; k < count; k++) {
        long place = equaliser->next;
        equaliser->history[place] = samples[k];
        equaliser->next = place + 1 < equaliser->length ? place + 1 : 0;
        double sum = 0.0;
        for (int tap = 0; tap < TAPS; tap++) {
            sum += equaliser->weights[tap] * equaliser->history[place];
            place +=
                place < equaliser->spacing ? equaliser->length - equaliser->spacing : -equaliser->spacing;
        }
        samples[k] = sum;
    }
}

/* The driver's swing is fixed, so weights whose magnitudes add up to more than 1 are scaled down. */
static void read_weights(Equaliser *equaliser, const char *parameters)
{
    static const char *const names[TAPS] = {"-1", "0", "1", "2"};
    double total = 0.0;
    for (int tap = 0; tap < TAPS; tap++) {
        equaliser->weights[tap] = parameter_number(find_parameter(parameters, "ffe"), names[tap]);
        total += fabs(equaliser->weights[tap]);
    }
    for (int tap = 0; tap < TAPS; tap++)
        equaliser->weights[tap] /= fmax(total, 1.0);
}

long AMI_Init(double *impulses, long rows, long aggressors, double sample_interval, double bit_time,
              char *parameters_in, char **parameters_out, void **memory, char **message)
{
    long spacing = lround(bit_time / sample_interval), length = TAPS * spacing;
    if (fabs((double)spacing * sample_interval / bit_time - 1.0) > 1e-6) {
        *message = "a bit must be a whole number of samples";
        return 0;
    }
    size_t history_size = (size_t)length * sizeof(double);
    Equaliser *equaliser = calloc(1, sizeof *equaliser + history_size);
    if (!equaliser)
        return 0;
    *equaliser = (Equaliser){.spacing = spacing, .length = length};
    read_weights(equaliser, parameters_in);
    for (long column = 0; column <= aggressors; column++) {
        equalise(equaliser, impulses + column * rows, rows);
        memset(equaliser->history, 0, history_size);
    }
    *memory = equaliser;
    *parameters_out = "(serdes_tx)";
    return 1;
}

long AMI_GetWave(double *wave, long size, double *clock_times, char **parameters_out, void *memory)
{
    equalise(memory, wave, size);
    clock_times[0] = -1.0;
    *parameters_out = "(serdes_tx)";
    return 1;
}

long AMI_Close(void *memory)
{
    free(memory);
    return 1;
}
