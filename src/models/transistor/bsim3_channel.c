/* The currents of BSIM3v3: appendix B.1 of its manual. */
#include "models/transistor/bsim3_state.h"

/* `a` down to `knee`, and then a hyperbola that stays above half of that. */
SPECIALISED Dual kept_positive(Dual a, double knee)
{
    return a[0] >= knee ? a : knee * over(plus(-a, 2.0 * knee), plus(-2.0 * a, 3.0 * knee));
}

/* 1 + a, likewise. */
SPECIALISED Dual factor_of(Dual a)
{
    return kept_positive(plus(a, 1.0), 0.1);
}

/* 1 + a down to a half, and never below 3/8. */
SPECIALISED Dual gentle_factor_of(Dual a)
{
    return a[0] >= -0.5 ? plus(a, 1.0) : over(plus(3.0 * a, 1.0), plus(8.0 * a, 3.0));
}

SPECIALISED Dual theta(double length, Dual lt)
{
    Dual half = exponential(-0.5 * length * reciprocal(lt));
    return half + 2.0 * squared(half);
}

/* Vth, and the swing factor n. */
SPECIALISED void set_threshold(const Bsim3 *law, Dual xdep, Bsim3Body *b)
{
    const Bsim3Parameters *p = &law->p;
    Dual lt = root(SILICON_PERMITTIVITY / law->cox * xdep);
    Dual shortness = theta(p->dvt1 * law->leff, times(lt, gentle_factor_of(p->dvt2 * b->vbseff)));
    Dual roll_off = p->dvt0 * shortness;
    if (p->dvt0w != 0.0)
        roll_off += p->dvt0w * theta(p->dvt1w * law->weff * law->leff,
                                     times(lt, gentle_factor_of(p->dvt2w * b->vbseff)));
    b->vth = fixed(law->vth_fixed) + law->k1ox * b->root_phis +
             (p->k3b * law->narrowness + p->kt2 * law->heating - law->k2ox) * b->vbseff -
             law->built_in * roll_off;
    b->dibl = law->theta_dibl * kept_positive(plus(p->etab * b->vbseff, p->eta0), 1e-4);
    Dual coupling = times(plus(p->cdscb * b->vbseff, p->cdsc), shortness);
    Dual depletion = p->nfactor * SILICON_PERMITTIVITY * reciprocal(xdep);
    b->swing = 1.0 / law->cox * plus(depletion + coupling, p->cit);
    b->swing_by_vds = p->cdscd / law->cox * shortness;
}

SPECIALISED void set_bulk_charge_factor(const Bsim3 *law, Dual xdep, Bsim3Body *b)
{
    const Bsim3Parameters *p = &law->p;
    Dual body = 0.5 * law->k1ox * reciprocal(b->root_phis);
    Dual share = law->leff * reciprocal(plus(2.0 * root(p->xj * xdep), law->leff));
    b->abulk = plus(times(body, plus(p->a0 * share, p->b0 / (law->weff + p->b1))), 1.0);
    b->abulk_by_vgs = -p->ags * p->a0 * times(body, times(share, squared(share)));
    b->abulk_scale = reciprocal(factor_of(p->keta * b->vbseff));
    b->abulk0 = times(kept_positive(b->abulk, 0.1), b->abulk_scale);
}

SPECIALISED void set_body(const Bsim3 *law, Dual vbs, Bsim3Body *b)
{
    constexpr double ROUNDING = 1e-3;
    b->vbseff =
        plus(rounded_ramp(plus(vbs, -law->vbc - ROUNDING), fixed(-4.0 * ROUNDING * law->vbc)), law->vbc);
    if (b->vbseff[0] < vbs[0])
        b->vbseff = vbs;
    b->root_phis = b->vbseff[0] > 0.0 ? law->phi * law->root_phi * reciprocal(plus(0.5 * b->vbseff, law->phi))
                                      : root(plus(-b->vbseff, law->phi));
    Dual xdep = law->xdep0 / law->root_phi * b->root_phis;
    set_threshold(law, xdep, b);
    set_bulk_charge_factor(law, xdep, b);
    b->rout = law->theta_rout * factor_of(law->p.pdiblcb * b->vbseff);
}

void bsim3_tie_body(Bsim3 *law)
{
    set_body(law, (Dual){0.0, 0, 0, 1}, &law->tied);
}

/* The drop in a polysilicon gate, which the band gap bounds. */
SPECIALISED Dual gate_depletion(const Bsim3 *law, Dual vgs)
{
    constexpr double GAP = 1.12;
    constexpr double ROUNDING = 0.05;
    Dual above = plus(vgs, -law->p.vfb - law->phi);
    if (law->poly_volts == 0.0 || above[0] <= 0.0)
        return fixed(0.0);
    Dual drop = 0.5 * law->poly_volts * squared(plus(root(plus(2.0 / law->poly_volts * above, 1.0)), -1.0));
    return plus(-rounded_ramp(plus(-drop, GAP - ROUNDING), fixed(4.0 * ROUNDING * GAP)), GAP);
}

SPECIALISED Dual effective_overdrive(const Bsim3 *law, const Bsim3State *s)
{
    Dual swing = 2.0 * law->vt * s->n, per_swing = reciprocal(swing), vgst = s->vgs - s->vth;
    Dual weak = exponential(times(plus(-vgst, 2.0 * law->p.voff), per_swing));
    return over(times(swing, soft_ramp(times(vgst, per_swing))),
                plus(2.0 * law->cox / law->cdep0 * times(s->n, weak), 1.0));
}

/* U0 over the effective mobility. */
SPECIALISED Dual mobility_loss(const Bsim3 *law, const Bsim3State *s, Dual vgsteff)
{
    const Bsim3Parameters *p = &law->p;
    Dual field = 1.0 / p->tox * (p->mobmod == 2 ? vgsteff : vgsteff + 2.0 * s->vth);
    Dual slope = plus(p->ub * field, p->ua), body = p->uc * s->vbseff;
    Dual loss = times(field, p->mobmod == 3 ? times(slope, plus(body, 1.0)) : slope + body);
    return kept_positive(plus(loss, 1.0), 0.2);
}

/* 1 / lambda, where lambda = A1 Vgsteff + A2 is kept between 0 and 1. */
SPECIALISED Dual inverse_lambda(const Bsim3Parameters *p, Dual vgsteff)
{
    constexpr double ROUNDING = 1e-4;
    if (p->a1 == 0.0)
        return fixed(1.0 / p->a2);
    double room = p->a1 > 0.0 ? 1.0 - p->a2 : p->a2;
    Dual left = rounded_ramp(plus(-fabs(p->a1) * vgsteff, room - ROUNDING), fixed(4.0 * ROUNDING * room));
    return reciprocal(p->a1 > 0.0 ? plus(-left, 1.0) : left);
}

typedef struct {
    Dual vgsteff, drive; /* the latter is 2 kT/q more */
    Dual abulk, esat_l;
    Dual feedback; /* Weff vsat Cox Rds */
    Dual inverse_lambda, vdsat;
} Channel;

SPECIALISED Dual saturation_voltage(const Channel *c)
{
    Dual loaded = times(c->abulk, c->feedback);
    Dual a = times(c->abulk, plus(loaded + c->inverse_lambda, -1.0));
    Dual b = times(c->drive, plus(2.0 * c->inverse_lambda + 3.0 * loaded, -1.0)) + times(c->abulk, c->esat_l);
    Dual constant = times(c->drive, c->esat_l + 2.0 * times(c->drive, c->feedback));
    return over(2.0 * constant, b + root(squared(b) - 4.0 * times(a, constant)));
}

/* VA, from channel-length modulation and drain-induced barrier lowering. `excess` is Vds - Vdseff. */
SPECIALISED Dual early_voltage(const Bsim3 *law, const Bsim3Body *b, const Channel *c, Dual excess)
{
    const Bsim3Parameters *p = &law->p;
    Dual pinch = times(c->abulk, c->vdsat), gating = over(c->vgsteff, c->esat_l);
    Dual resistive = times(times(c->feedback, c->vgsteff), plus(-over(pinch, c->drive), 2.0));
    Dual at_saturation = over(c->esat_l + c->vdsat + resistive,
                              plus(2.0 * c->inverse_lambda + times(c->feedback, c->abulk), -1.0));
    Dual beyond = law->leff / (p->pclm * law->litl) * times(plus(over(gating, c->abulk), 1.0), excess);
    if (law->theta_rout > 0.0) {
        Dual lowering = over(squared(c->drive), times(c->drive + pinch, b->rout));
        beyond = over(times(beyond, lowering), beyond + lowering);
    }
    return at_saturation + times(factor_of(p->pvag * gating), beyond);
}

/* excess exp(-volts / excess), as impact ionisation grows. */
SPECIALISED Dual avalanche(Dual excess, double volts)
{
    if (excess[0] <= 0.0 || 34.0 * excess[0] <= volts)
        return fixed(0.0);
    return times(excess, exponential(-volts * reciprocal(excess)));
}

LAW void bsim3_channel(const Bsim3 *law, const Bias *bias, Flows *flows)
{
    const Bsim3Parameters *p = &law->p;
    Bsim3Body moved;
    const Bsim3Body *b = &law->tied;
    if (bias->vbs[0] != 0.0 || bias->vbs[1] != 0.0) {
        set_body(law, bias->vbs, &moved);
        b = &moved;
    }
    Bsim3State s = {.vds = bias->vds,
                    .vbseff = b->vbseff,
                    .root_phis = b->root_phis,
                    .vth = b->vth - times(b->dibl, bias->vds),
                    .n = gentle_factor_of(b->swing + times(b->swing_by_vds, bias->vds)),
                    .vgs = bias->vgs - gate_depletion(law, bias->vgs),
                    .abulk0 = b->abulk0};

    Channel c;
    c.vgsteff = effective_overdrive(law, &s);
    c.drive = plus(c.vgsteff, 2.0 * law->vt);
    c.abulk = times(kept_positive(b->abulk + times(b->abulk_by_vgs, c.vgsteff), 0.1), b->abulk_scale);
    Dual body = plus(s.root_phis, -law->root_phi), loss = mobility_loss(law, &s, c.vgsteff);
    Dual width = kept_positive(plus(-2.0 * (p->dwg * c.vgsteff + p->dwb * body), law->weff), 2e-8);
    Dual rds = law->rds0 * factor_of(p->prwg * c.vgsteff + p->prwb * body);
    c.esat_l = 2.0 * p->vsat * law->leff / p->u0 * loss;
    c.feedback = p->vsat * law->cox * times(width, rds);
    c.inverse_lambda = inverse_lambda(p, c.vgsteff);
    c.vdsat = saturation_voltage(&c);

    Dual vdseff = effective_vds(s.vds, c.vdsat, p->delta), excess = s.vds - vdseff;
    Dual sheet = times(c.vgsteff, plus(-0.5 * over(times(c.abulk, vdseff), c.drive), 1.0));
    Dual siemens = over(2.0 * p->vsat * law->cox * times(width, sheet), c.esat_l + vdseff);
    Dual current = over(times(siemens, vdseff), plus(times(siemens, rds), 1.0));
    current += times(current, over(excess, early_voltage(law, b, &c, excess)));

    double alpha = p->alpha0 / law->leff + p->alpha1;
    Dual substrate =
        alpha > 0.0 && p->beta0 > 0.0 ? alpha * times(current, avalanche(excess, p->beta0)) : fixed(0.0);
    if (p->pscbe2 > 0.0)
        current += p->pscbe2 / law->leff * times(current, avalanche(excess, p->pscbe1 * law->litl));
    /* In version 3.1, as ngspice runs it, the source supplies the substrate's current. */
    flows->current[MOS_DRAIN] = law->version < 3.2 ? current : current + substrate;
    flows->current[MOS_GATE] = fixed(0.0);
    flows->current[MOS_BULK] = -substrate;
    bsim3_charges(law, &s, flows->charge);
}
