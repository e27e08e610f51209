/* What a model's tables say together: its strength, the order of its corners, and its leakage. */
#include "models/buffer/realism.h"

#include "base/maths.h"
#include "base/quantity.h"
#include "models/buffer/measurements.h"
#include "models/buffer/pad_current.h"
#include "parse/ibis/realism/realism.h"

/* The strongest logic drivers have about 3 ohm. With its mA lost, one of 500 ohm comes to this. */
constexpr double LEAST_DRIVER_OHMS = 0.5;

/* Terminations go down to 20 ohm, and less at the max corner. */
constexpr double LEAST_TERMINATION_OHMS = 10.0;

/* A TTL input draws 1.6 mA, and bus hold and pull resistors less. */
constexpr double LARGE_LEAKAGE = 5e-3;

/* Thresholds this far apart are those of TTL or CMOS levels, which are not terminated on the die. */
constexpr double UNTERMINATED_BAND = 0.8;

/* Calibrated drivers may be a little stronger or faster at min than at max. */
constexpr double EXCHANGED_RATIO = 1.2;

/* Vendors' [Ramp] often disagrees with the I-V tables by tens of percent, which `verify` shows. */
constexpr double RAMP_SWING_RATIO = 5.0;

typedef struct {
    Context *context;
    const IbisModel *model;
    Corner last;
    BufferSpec spec;
    BufferStatics driving[CORNERS], idle[CORNERS];
} Survey;

static const char *text(const Survey *survey, double value, const char *unit)
{
    return si_text(&survey->context->arena, value, unit);
}

static double supply(const BufferStatics *statics)
{
    Thresholds span = statics_rail_span(statics);
    return span.high - span.low;
}

/* With the pad midway between the rails. */
static double drive_current(const BufferStatics *statics, Rail rail)
{
    return fabs(statics_current(statics, rail, statics_rail_span(statics).low + 0.5 * supply(statics)));
}

static bool check_strength(const Survey *survey, Rail rail)
{
    for (Corner corner = 0; corner <= survey->last; corner++) {
        const BufferStatics *statics = &survey->driving[corner];
        double amperes = drive_current(statics, rail), volts = 0.5 * supply(statics);
        if (volts == 0.0 || amperes * LEAST_DRIVER_OHMS <= volts)
            continue;
        report_warning(
            &survey->context->diagnostics, survey->model->iv[rail].where,
            "the %s [%s] of model '%s' carries %s at %s, which cannot be real: a driver has over %s",
            corner_name(corner), rail == RAIL_PULLUP ? "Pullup" : "Pulldown", survey->model->name,
            text(survey, amperes, "A"), text(survey, volts, "V"), text(survey, LEAST_DRIVER_OHMS, "ohm"));
        return report_remedy(&survey->context->diagnostics, "have its currents lost their suffix?");
    }
    return true;
}

/* Beside V-T tables it is not simulated, and vendors measure it in loads that it cannot describe. */
static void check_ramp_swing(const Survey *survey, Edge edge)
{
    const IbisRamp *ramp = &survey->model->ramp;
    for (Corner corner = 0; corner <= survey->last && ramp->swing[edge].given; corner++) {
        const BufferStatics *statics = &survey->driving[corner];
        double volts = ramp_supply(&survey->spec, statics, edge);
        double made = RAMP_SHARE * fabs(pad_load_point(statics, true, ramp->load, volts) -
                                        pad_load_point(statics, false, ramp->load, volts)),
               given = fabs(ramp->swing[edge].at[corner]);
        bool is_near = given <= RAMP_SWING_RATIO * made && made <= RAMP_SWING_RATIO * given;
        if (is_near ||
            (survey->model->waveforms[edge].count > 0 && given < RAMP_SWING_RATIO * supply(statics)))
            continue;
        report_warning(
            &survey->context->diagnostics, ramp->where,
            "[Ramp] of model '%s' gives %s for the %s %s edge, but the I-V tables make %s in R_load",
            survey->model->name, text(survey, given, "V"), corner_name(corner),
            edge == EDGE_RISING ? "rising" : "falling", text(survey, made, "V"));
        diagnostics_add_remedy(
            &survey->context->diagnostics,
            "dV is the swing from 20%% to 80%%, not a slope; or is a unit suffix lost or wrong?");
        return;
    }
}

static bool is_exchanged(double min, double typ, double max)
{
    return min > EXCHANGED_RATIO * max && min > typ && typ > max;
}

/* A current-mode or follower output, as in LVDS, rests between the rails at a level that moves with the
 * corner. */
static bool pulls_to_its_rail(const BufferStatics *statics, Rail rail)
{
    return fabs(iv_current(&statics->tables[rail], 0.0)) < 0.1 * drive_current(statics, rail);
}

static void check_corner_strength(const Survey *survey, Rail rail)
{
    double amperes[CORNERS];
    for (Corner corner = 0; corner < CORNERS; corner++)
        amperes[corner] = drive_current(&survey->driving[corner], rail);
    if (pulls_to_its_rail(&survey->driving[CORNER_TYP], rail) &&
        is_exchanged(amperes[CORNER_MIN], amperes[CORNER_TYP], amperes[CORNER_MAX]))
        report_warning(&survey->context->diagnostics, survey->model->iv[rail].where,
                       "the corners of [%s] of model '%s' seem exchanged: at half the supply min, the weak "
                       "one, carries %s, and max only %s",
                       rail == RAIL_PULLUP ? "Pullup" : "Pulldown", survey->model->name,
                       text(survey, amperes[CORNER_MIN], "A"), text(survey, amperes[CORNER_MAX], "A"));
}

/* One edge alone may be slower at max, where a stronger transistor turns off against it. */
static void check_corner_speed(const Survey *survey)
{
    const IbisRamp *ramp = &survey->model->ramp;
    double slew[EDGES][CORNERS];
    for (Edge edge = 0; edge < EDGES; edge++) {
        for (Corner corner = 0; corner < CORNERS; corner++)
            slew[edge][corner] = fabs(ramp->swing[edge].at[corner]) / ramp->duration[edge].at[corner];
        if (!is_exchanged(slew[edge][CORNER_MIN], slew[edge][CORNER_TYP], slew[edge][CORNER_MAX]))
            return;
    }
    report_warning(
        &survey->context->diagnostics, ramp->where,
        "the corners of [Ramp] of model '%s' seem exchanged: min, the slow one, rises at %.3g V/ns, "
        "and max only at %.3g V/ns",
        survey->model->name, 1e-9 * slew[EDGE_RISING][CORNER_MIN], 1e-9 * slew[EDGE_RISING][CORNER_MAX]);
}

static void check_driver(const Survey *survey)
{
    bool is_real = true;
    for (Rail rail = 0; rail < (Rail)TRANSISTORS && !(survey->spec.traits & MODEL_ECL); rail++) {
        is_real &= check_strength(survey, rail);
        if (survey->last > CORNER_TYP)
            check_corner_strength(survey, rail);
    }
    bool has_tables =
        survey->driving->tables[RAIL_PULLUP].segments || survey->driving->tables[RAIL_PULLDOWN].segments;
    for (Edge edge = 0; edge < EDGES && is_real && has_tables; edge++)
        check_ramp_swing(survey, edge);
    if (survey->last > CORNER_TYP)
        check_corner_speed(survey);
}

static double clamp_current(const BufferStatics *statics, double pad)
{
    return statics_current(statics, RAIL_POWER_CLAMP, pad) + statics_current(statics, RAIL_GROUND_CLAMP, pad);
}

/* Why a large current is not that of a termination; or nullptr. A resistor to each rail draws more as the pad
 * rises, and nothing at some voltage between them. low, high: the currents near each rail. */
static const char *why_no_termination(const Survey *survey, double low, double high, double volts)
{
    const IbisModel *model = survey->model;
    double siemens = (high - low) / volts;
    if (siemens * LEAST_TERMINATION_OHMS > 1.0)
        return "more than any termination does";
    if (smaller(fabs(low), fabs(high)) > 0.75 * larger(fabs(low), fabs(high)) && low * high > 0.0)
        return "and not as a termination does";
    if (model->vinh.at[CORNER_TYP] - model->vinl.at[CORNER_TYP] >= UNTERMINATED_BAND && model->vinl.given)
        return "though its thresholds are those of an input with no termination";
    return nullptr;
}

static void check_leakage(const Survey *survey)
{
    for (Corner corner = 0; corner <= survey->last; corner++) {
        const BufferStatics *statics = &survey->idle[corner];
        double ground = statics->rail_volts[RAIL_GROUND_CLAMP],
               span = statics->rail_volts[RAIL_POWER_CLAMP] - ground;
        double pads[2] = {ground + 0.1 * span, ground + 0.9 * span};
        double amperes[2] = {clamp_current(statics, pads[0]), clamp_current(statics, pads[1])};
        size_t worst = fabs(amperes[1]) > fabs(amperes[0]);
        const char *reason = span > 0.0 && fabs(amperes[worst]) > LARGE_LEAKAGE
                                 ? why_no_termination(survey, amperes[0], amperes[1], pads[1] - pads[0])
                                 : nullptr;
        if (!reason)
            continue;
        Rail rail = fabs(statics_current(statics, RAIL_POWER_CLAMP, pads[worst])) >
                            fabs(statics_current(statics, RAIL_GROUND_CLAMP, pads[worst]))
                        ? RAIL_POWER_CLAMP
                        : RAIL_GROUND_CLAMP;
        report_warning(&survey->context->diagnostics, survey->model->iv[rail].where,
                       "the %s clamps of model '%s' have a leakage of %s at %s, between the rails, %s",
                       corner_name(corner), survey->model->name, text(survey, fabs(amperes[worst]), "A"),
                       text(survey, pads[worst], "V"), reason);
        diagnostics_add_remedy(&survey->context->diagnostics,
                               "is a suffix lost, or is the table not measured from its own rail?");
        return;
    }
}

static void check_currents(Context *context, const IbisModel *model, Corner last)
{
    Arena scratch = {};
    Survey survey = {
        .context = context, .model = model, .last = last, .spec = buffer_spec_default(model, SPEED_TYP)};
    for (Speed speed = SPEED_TYP; speed <= SPEED_MAX; speed++) {
        survey.driving[speed_corner(speed)] = measured_statics(&scratch, &survey.spec, speed);
        survey.idle[speed_corner(speed)] = buffer_statics(&scratch, &survey.spec, speed, MODE_NOT_DRIVING);
    }
    if (model->type->traits & MODEL_DRIVES)
        check_driver(&survey);
    check_leakage(&survey);
    arena_free(&scratch);
}

void realism_check_model(Context *context, const IbisModel *model, Corner last)
{
    const uintptr_t key[] = {(uintptr_t)model, last};
    if (context_recall(context, "realism", key, sizeof key))
        return;
    context_remember(context, "realism", key, sizeof key, model);
    realism_check_numbers(context, model->sections, last);
    realism_check_levels(context, model, last);
    check_currents(context, model, last);
    FOR_EACH (const AddedSubmodel, added, model->submodels)
        realism_check_numbers(context, added->model->sections, last);
    FOR_EACH (const ScheduledStage, stage, model->schedule)
        realism_check_model(context, stage->model, last);
}
