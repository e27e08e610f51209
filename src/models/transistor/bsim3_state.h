/* What BSIM3's current and its charges both depend on, at one bias. */
#pragma once

#include "models/transistor/bsim3.h"

typedef struct {
    Dual vds, vbseff, root_phis;
    Dual vth, n;
    Dual vgs; /* less what depletes the gate */
    Dual abulk0;
} Bsim3State;

/* The smaller of vds and vdsat, with the corner rounded by delta. This form has no cancellation at vds = 0.
 */
SPECIALISED Dual effective_vds(Dual vds, Dual vdsat, double delta)
{
    Dual sum = plus(vdsat + vds, delta), product = times(vds, vdsat);
    return over(2.0 * product, sum + root(squared(plus(vdsat - vds, -delta)) + 4.0 * delta * vdsat));
}

/* bsim3_charge.c. charge: [3], out. */
void bsim3_charges(const Bsim3 *law, const Bsim3State *state, Dual *charge);
