/* From a BSIM3 card to one transistor: its size, the defaults that depend on others, and its temperature. */
#include "models/transistor/bsim3.h"

#include "base/array.h"

/* As the model rounds them, since cards are fitted with these. */
constexpr double OXIDE_PERMITTIVITY = 3.453133e-11;
constexpr double ELECTRON_CHARGE = 1.60219e-19;
constexpr double K_OVER_Q = 8.617087e-5;

static void otherwise(double *parameter, double value)
{
    if (isnan(*parameter))
        *parameter = value;
}

static void complete_constants(Bsim3Parameters *p, double version, bool is_n)
{
    double cox = OXIDE_PERMITTIVITY / p->tox;
    otherwise(&p->capmod, version < 3.2 ? 2 : 3);
    otherwise(&p->toxm, p->tox);
    otherwise(&p->dsub, p->drout);
    otherwise(&p->u0, is_n ? 0.067 : 0.025);
    otherwise(&p->uc, p->mobmod == 3 ? -0.0465 : -4.65e-11);
    otherwise(&p->uc1, p->mobmod == 3 ? -0.056 : -5.6e-11);
    otherwise(&p->cf, 2.0 * OXIDE_PERMITTIVITY / M_PI * log1p(4e-7 / p->tox));
    otherwise(&p->cgso, p->dlc > 0.0 ? larger(p->dlc * cox - p->cgsl, 0.0) : 0.6 * p->xj * cox);
    otherwise(&p->cgdo, p->dlc > 0.0 ? larger(p->dlc * cox - p->cgdl, 0.0) : 0.6 * p->xj * cox);
    otherwise(&p->dlc, p->lint);
    otherwise(&p->llc, p->ll);
    otherwise(&p->lwc, p->lw);
    otherwise(&p->lwlc, p->lwl);
    otherwise(&p->dwc, p->wint);
    otherwise(&p->wlc, p->wl);
    otherwise(&p->wwc, p->ww);
    otherwise(&p->wwlc, p->wwl);
    otherwise(&p->cgbo, 2.0 * p->dwc * cox);
    otherwise(&p->cjswg, p->cjsw);
    otherwise(&p->mjswg, p->mjsw);
    otherwise(&p->pbswg, p->pbsw);
    if (isnan(p->gamma1))
        otherwise(&p->nch, 1.7e17);
    /* A density this high is per cubic metre. */
    p->nch *= p->nch > 1e20 ? 1e-6 : 1.0;
    p->ngate *= p->ngate > 1.000001e24 ? 1e-6 : 1.0;
}

static void add_bin_term(Bsim3Parameters *p, const Bsim3Parameters *term, double weight)
{
#define PLAIN(name, otherwise)
#define BINNED(name, otherwise) p->name += weight * term->name;
#include "netlist/flat/bsim3.def"
#undef BINNED
#undef PLAIN
}

typedef struct {
    double length, width;
} Extent;

/* Returns the extent that stores charge. */
static Extent set_size(Bsim3 *law, const MosfetSpec *spec)
{
    Bsim3Parameters *p = &law->p;
    double l = spec->length, w = spec->width;
    double a = pow(l - spec->xl, -p->lln), b = pow(w - spec->xw, -p->lwn);
    double c = pow(l - spec->xl, -p->wln), d = pow(w - spec->xw, -p->wwn);
    law->leff = l - 2.0 * (p->lint + p->ll * a + p->lw * b + p->lwl * a * b);
    law->weff = w - 2.0 * (p->wint + p->wl * c + p->ww * d + p->wwl * c * d);
    double unit = p->binunit == 1 ? 1e-6 : 1.0;
    add_bin_term(p, &spec->bsim3->terms[BIN_PER_LENGTH], unit / law->leff);
    add_bin_term(p, &spec->bsim3->terms[BIN_PER_WIDTH], unit / law->weff);
    add_bin_term(p, &spec->bsim3->terms[BIN_PER_AREA], unit * unit / (law->leff * law->weff));
    return (Extent){l - 2.0 * (p->dlc + p->llc * a + p->lwc * b + p->lwlc * a * b),
                    w - 2.0 * (p->dwc + p->wlc * c + p->wwc * d + p->wwlc * c * d)};
}

static void set_doping(Bsim3 *law, double nominal)
{
    Bsim3Parameters *p = &law->p;
    law->cox = OXIDE_PERMITTIVITY / p->tox;
    otherwise(&p->nch, 3.021e22 * pow(p->gamma1 * law->cox, 2.0));
    double vt0 = K_OVER_Q * nominal, space_charge = ELECTRON_CHARGE * p->nch * 1e6;
    double ni = 1.45e10 * pow(nominal / 300.15, 1.5) * exp(21.5565981 - band_gap(nominal) / (2.0 * vt0));
    law->phi = 2.0 * vt0 * log(p->nch / ni);
    law->root_phi = sqrt(law->phi);
    law->xdep0 = sqrt(2.0 * SILICON_PERMITTIVITY * law->phi / space_charge);
    law->cdep0 = SILICON_PERMITTIVITY / law->xdep0;
    law->litl = sqrt(3.0 * p->xj * p->tox);
    law->lt0 = sqrt(SILICON_PERMITTIVITY * law->xdep0 / law->cox);
    law->built_in = vt0 * log(1e20 * p->nch / (ni * ni)) - law->phi;
    law->debye = sqrt(SILICON_PERMITTIVITY * vt0 / space_charge) / 3.0;
    p->acde *= pow(p->nch / 2e16, -0.25);
    if (p->ngate > 1e18 && p->ngate < 1e25)
        law->poly_volts = 1e6 * ELECTRON_CHARGE * SILICON_PERMITTIVITY * p->ngate / (law->cox * law->cox);
}

static void set_body_effect(Bsim3 *law)
{
    Bsim3Parameters *p = &law->p;
    double phi = law->phi, vbm = -fabs(p->vbm);
    if (isnan(p->k1) && isnan(p->k2)) {
        otherwise(&p->vbx, phi - 7.7348e-4 * p->nch * p->xt * p->xt);
        otherwise(&p->gamma1, 5.753e-12 * sqrt(p->nch) / law->cox);
        otherwise(&p->gamma2, 5.753e-12 * sqrt(p->nsub) / law->cox);
        p->k2 = (p->gamma1 - p->gamma2) * (sqrt(phi + fabs(p->vbx)) - law->root_phi) /
                (2.0 * (sqrt(phi * (phi - vbm)) - phi) + vbm);
        p->k1 = p->gamma2 - 2.0 * p->k2 * sqrt(phi - vbm);
    }
    otherwise(&p->k1, 0.53);
    otherwise(&p->k2, -0.0186);
    double turning = p->k2 < 0.0 ? 0.9 * (phi - pow(0.5 * p->k1 / p->k2, 2.0)) : -30.0;
    law->vbc = smaller(clamp(turning, -30.0, -3.0), vbm);
    law->k1ox = p->k1 * p->tox / p->toxm;
    law->k2ox = p->k2 * p->tox / p->toxm;
}

/* How much of the drain's field reaches over that many characteristic lengths. */
static double theta(double lengths)
{
    return exp(-0.5 * lengths) + 2.0 * exp(-lengths);
}

static void set_threshold(Bsim3 *law, const MosfetSpec *spec)
{
    Bsim3Parameters *p = &law->p;
    double inversion = law->phi + p->k1 * law->root_phi, lengths = law->leff / law->lt0;
    p->vth0 *= spec->polarity;
    otherwise(&p->vfb, isnan(p->vth0) ? -1.0 : p->vth0 - inversion);
    otherwise(&p->vth0, p->vfb + inversion);
    p->vth0 += spec->polarity * spec->threshold_shift;
    p->vfb += spec->polarity * spec->threshold_shift;
    law->narrowness = p->tox * law->phi / (law->weff + p->w0);
    double level = p->vth0 + law->k1ox * (sqrt(1.0 + p->nlx / law->leff) - 1.0) * law->root_phi +
                   p->k3 * law->narrowness + (p->kt1 + p->kt1l / law->leff) * law->heating;
    double roll_off = p->dvt0 * theta(p->dvt1 * lengths) + p->dvt0w * theta(p->dvt1w * law->weff * lengths);
    law->vth_fixed = level - p->k1 * law->root_phi;
    law->vfbzb = level - roll_off * law->built_in - inversion;
    law->theta_dibl = theta(p->dsub * lengths);
    law->theta_rout = p->pdiblc1 * theta(p->drout * lengths) + p->pdiblc2;
}

static void set_transport(Bsim3 *law)
{
    Bsim3Parameters *p = &law->p;
    p->ua += p->ua1 * law->heating;
    p->ub += p->ub1 * law->heating;
    p->uc += p->uc1 * law->heating;
    /* A mobility above 1 is in square centimetres. */
    p->u0 *= (p->u0 > 1.0 ? 1e-4 : 1.0) * pow(1.0 + law->heating, p->ute);
    p->vsat -= p->at * law->heating;
    law->rds0 = larger(p->rdsw + p->prt * law->heating, 0.0) / pow(law->weff * 1e6, p->wr);
    p->a1 = p->a2 > 1.0 ? 0.0 : p->a1;
    p->a2 = clamp(p->a2, 0.01, 1.0);
}

static MosfetSide prepare_side(const Bsim3 *law, const MosfetSpec *spec, Diffusion diffusion)
{
    const Bsim3Parameters *p = &law->p;
    double kelvin = spec->celsius + ZERO_CELSIUS, nominal = spec->nominal_celsius + ZERO_CELSIUS;
    double rise = kelvin - nominal, edge = smaller(diffusion.perimeter, law->weff);
    double growth =
        (band_gap(nominal) / nominal - band_gap(kelvin) / kelvin) / K_OVER_Q + p->xti * log(kelvin / nominal);
    double amperes = diffusion.area > 0.0 || diffusion.perimeter > 0.0
                         ? (p->js * diffusion.area + p->jsw * diffusion.perimeter) * exp(growth / p->nj)
                         : 1e-14;
    bool is_limited = p->ijth > 0.0 && law->version >= 3.2;
    MosfetSide side = {
        .diode = shockley(amperes, p->nj * law->vt, is_limited ? p->ijth : LARGEST_AMPERES),
        .layers = {{p->cj * (1.0 + p->tcj * rise) * diffusion.area, p->pb - p->tpb * rise, p->mj},
                   {p->cjsw * (1.0 + p->tcjsw * rise) * (diffusion.perimeter - edge),
                    p->pbsw - p->tpbsw * rise, p->mjsw},
                   {p->cjswg * (1.0 + p->tcjswg * rise) * edge, p->pbswg - p->tpbswg * rise, p->mjswg}},
        .kappa = p->ckappa,
        .rounding = p->capmod >= 2 ? 0.02 : 0.0};
    for (size_t k = 0; k < LAYERS; k++) {
        side.layers[k].capacitance = larger(side.layers[k].capacitance, 0.0);
        side.layers[k].potential = larger(side.layers[k].potential, 0.01);
    }
    return side;
}

static const char *find_fault(const Bsim3 *law, Extent active)
{
    const Bsim3Parameters *p = &law->p;
    const struct {
        bool holds;
        const char *fault;
    } rules[] = {
        {p->tox > 0.0 && p->toxm > 0.0, "TOX and TOXM must be positive"},
        {law->leff > 0.0 && active.length > 0.0, "its effective length is not positive"},
        {law->weff > 0.0 && active.width > 0.0, "its effective width is not positive"},
        {law->phi > 0.0 && p->nsub > 0.0, "NCH or NSUB is too small"},
        {p->xj > 0.0, "XJ must be positive"},
        {p->nlx >= -law->leff, "NLX is below minus the length"},
        {p->dvt1 >= 0.0 && p->dvt1w >= 0.0, "DVT1 and DVT1W cannot be negative"},
        {p->dsub >= 0.0 && p->drout >= 0.0, "DSUB and DROUT cannot be negative"},
        {law->weff + p->w0 != 0.0 && law->weff + p->b1 != 0.0, "W0 or B1 cancels the width"},
        {p->u0 > 0.0, "U0 must be positive"},
        {p->vsat > 0.0, "VSAT is not positive at this size and temperature"},
        {p->delta > 0.0 && p->pclm > 0.0, "DELTA and PCLM must be positive"},
        {p->clc >= 0.0 && p->noff > 0.0 && p->moin > 0.0, "CLC, NOFF or MOIN is too small"},
        {p->ckappa > 0.0 || (p->cgsl == 0.0 && p->cgdl == 0.0), "CKAPPA must be positive"},
        {p->nj > 0.0 && p->ijth >= 0.0, "NJ or IJTH is too small"},
        {p->mj < 1.0 && p->mjsw < 1.0 && p->mjswg < 1.0, "MJ, MJSW and MJSWG must be below 1"},
        {isfinite(law->vfbzb), "its threshold is not a number"},
    };
    for (size_t k = 0; k < COUNT_OF(rules); k++)
        if (!rules[k].holds)
            return rules[k].fault;
    return nullptr;
}

const char *bsim3_prepare(Bsim3 *law, MosfetRim *rim, const MosfetSpec *spec)
{
    double kelvin = spec->celsius + ZERO_CELSIUS, nominal = spec->nominal_celsius + ZERO_CELSIUS;
    *law = (Bsim3){.p = spec->bsim3->terms[BIN_CONSTANT],
                   .version = spec->bsim3->version,
                   .vt = K_OVER_Q * kelvin,
                   .heating = kelvin / nominal - 1.0};
    const Bsim3Parameters *p = &law->p;
    complete_constants(&law->p, law->version, spec->polarity > 0.0);
    Extent active = set_size(law, spec);
    set_doping(law, nominal);
    set_body_effect(law);
    set_threshold(law, spec);
    set_transport(law);
    law->active_area = active.length * active.width;
    law->abulk_cv = 1.0 + pow(p->clc / (law->version < 3.2 ? law->leff : active.length), p->cle);
    *rim = (MosfetRim){prepare_side(law, spec, spec->drain), prepare_side(law, spec, spec->source),
                       p->cgbo * active.length};
    rim->drain.overlap = (p->cgdo + p->cf) * active.width;
    rim->source.overlap = (p->cgso + p->cf) * active.width;
    rim->drain.light_overlap = p->capmod == 0 ? 0.0 : p->cgdl * active.width;
    rim->source.light_overlap = p->capmod == 0 ? 0.0 : p->cgsl * active.width;
    bsim3_tie_body(law);
    return find_fault(law, active);
}
