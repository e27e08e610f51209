/* BSIM3v3, from the equations in appendix B of its manual (Berkeley, versions 3.1 to 3.3), with its symbols.
 */
#pragma once

#include "models/transistor/rim.h"

constexpr double SILICON_PERMITTIVITY = 1.03594e-10;

/* What depends on the bulk's voltage alone, with its slope by that. */
typedef struct {
    Dual vbseff, root_phis;
    Dual vth, dibl;           /* Vth = vth - dibl Vds */
    Dual swing, swing_by_vds; /* n - 1, before it is bounded, is swing + swing_by_vds Vds */
    Dual abulk, abulk_by_vgs; /* likewise Abulk by Vgsteff, before it is bounded and scaled */
    Dual abulk_scale, abulk0; /* the latter has no overdrive */
    Dual rout;                /* the factor of Early's voltage by drain-induced barrier lowering */
} Bsim3Body;

/* All that does not depend on the bias. */
typedef struct {
    Bsim3Parameters p; /* binned, complete, and at the temperature */
    double version;
    double leff, weff, vt, heating; /* the last is T / Tnom - 1 */
    double cox, phi, root_phi, xdep0, cdep0, litl, vbc, k1ox, k2ox;
    double lt0, built_in; /* the characteristic length with no body bias; Vbi - phi */
    double vth_fixed;     /* the terms of Vth that no voltage changes */
    double narrowness;    /* Tox phi / (Weff + W0) */
    double theta_dibl, theta_rout, rds0;
    double poly_volts;                          /* q eps Ngate / Cox^2, or 0 if the gate is not depleted */
    double active_area, abulk_cv, vfbzb, debye; /* of the charge model */
    Bsim3Body tied;                             /* with the bulk at the source, as it mostly is */
} Bsim3;

/* bsim3_size.c. Returns nullptr, or what is not physical. */
const char *bsim3_prepare(Bsim3 *law, MosfetRim *rim, const MosfetSpec *spec);

/* bsim3_channel.c */
void bsim3_tie_body(Bsim3 *law);
void bsim3_channel(const Bsim3 *law, const Bias *bias, Flows *flows);
