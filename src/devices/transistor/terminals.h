/* Between a transistor's four terminals and its law, which is for one copy of an n type, against the last. */
#pragma once

#include "devices/common/builder.h"
#include "models/transistor/flows.h"

enum { CONTROLS = TRANSISTOR_TERMINALS - 1 };

typedef struct {
    Variable variables[TRANSISTOR_TERMINALS];
    double polarity, multiplier;
} Terminals;

/* volts: [CONTROLS], out. */
static inline void terminals_read(const Terminals *terminals, const double *x, double *volts)
{
    for (size_t k = 0; k < CONTROLS; k++)
        volts[k] = terminals->polarity * (x[terminals->variables[k]] - x[terminals->variables[CONTROLS]]);
}

/* Of flows[CONTROLS]. value: [4], slope: [4][4], out. It goes number by number, since a whole Dual would pass
 * through the stack here. */
SPECIALISED void terminals_write(const Terminals *terminals, const Dual *restrict flows,
                                 double *restrict value, double *restrict slope)
{
    double copies = terminals->multiplier, scale = terminals->polarity * copies;
    double sum = 0.0, sums[TRANSISTOR_TERMINALS] = {};
    for (size_t k = 0; k < CONTROLS; k++) {
        double a = flows[k][1], b = flows[k][2], c = flows[k][3];
        double row[] = {copies * a, copies * b, copies * c, -copies * (a + b + c)};
        value[k] = scale * flows[k][0];
        sum += value[k];
        for (size_t j = 0; j < TRANSISTOR_TERMINALS; j++) {
            slope[k * TRANSISTOR_TERMINALS + j] = row[j];
            sums[j] -= row[j];
        }
    }
    value[CONTROLS] = -sum;
    for (size_t j = 0; j < TRANSISTOR_TERMINALS; j++)
        slope[(size_t)CONTROLS * TRANSISTOR_TERMINALS + j] = sums[j];
}
