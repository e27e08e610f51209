#include "parse/ibis/model_spec.h"

#include "base/number.h"
#include "base/strings.h"

#include <stddef.h>

/* The spec as it is read, with what only leads to its members. */
typedef struct {
    ModelSpec spec;
    Range vmeas, vref, rref, cref; /* for an edge that has none of its own */
    const char *supply_name;
} Draft;

#define SPEC(member) offsetof(Draft, spec.member)

static const struct {
    const char *name;
    size_t field;
} SUBPARAMETERS[] = {
    {"Vinh", SPEC(threshold[0])},
    {"Vinl", SPEC(threshold[1])},
    {"Vinh+", SPEC(outer_band[0])},
    {"Vinl-", SPEC(outer_band[1])},
    {"Vinh-", SPEC(inner_band[0])},
    {"Vinl+", SPEC(inner_band[1])},
    {"S_overshoot_high", SPEC(static_overshoot[0])},
    {"S_overshoot_low", SPEC(static_overshoot[1])},
    {"D_overshoot_high", SPEC(dynamic_overshoot[0])},
    {"D_overshoot_low", SPEC(dynamic_overshoot[1])},
    {"D_overshoot_time", SPEC(overshoot_time)},
    {"D_overshoot_area_h", SPEC(overshoot_area[0])},
    {"D_overshoot_area_l", SPEC(overshoot_area[1])},
    {"D_overshoot_ampl_h", SPEC(overshoot_amplitude[0])},
    {"D_overshoot_ampl_l", SPEC(overshoot_amplitude[1])},
    {"Pulse_high", SPEC(pulse[0])},
    {"Pulse_low", SPEC(pulse[1])},
    {"Pulse_time", SPEC(pulse_time)},
    {"Vth", SPEC(vth)},
    {"Vth_max", SPEC(vth_extreme[0])},
    {"Vth_min", SPEC(vth_extreme[1])},
    {"Vinh_ac", SPEC(ac_offset[0])},
    {"Vinl_ac", SPEC(ac_offset[1])},
    {"Vinh_dc", SPEC(dc_offset[0])},
    {"Vinl_dc", SPEC(dc_offset[1])},
    {"Tslew_ac", SPEC(slew_time)},
    {"Threshold_sensitivity", SPEC(sensitivity)},
    {"Vcross_high", SPEC(vcross[0])},
    {"Vcross_low", SPEC(vcross[1])},
    {"Vdiff_ac", SPEC(vdiff_ac)},
    {"Vdiff_dc", SPEC(vdiff_dc)},
    {"Tdiffslew_ac", SPEC(differential_slew_time)},
    {"Vmeas", offsetof(Draft, vmeas)},
    {"Vref", offsetof(Draft, vref)},
    {"Rref", offsetof(Draft, rref)},
    {"Cref", offsetof(Draft, cref)},
    {"Vmeas_rising", SPEC(vmeas[0])},
    {"Vmeas_falling", SPEC(vmeas[1])},
    {"Vref_rising", SPEC(vref[0])},
    {"Vref_falling", SPEC(vref[1])},
    {"Rref_rising", SPEC(rref[0])},
    {"Rref_falling", SPEC(rref[1])},
    {"Cref_rising", SPEC(cref[0])},
    {"Cref_falling", SPEC(cref[1])},
    {"Rref_diff", SPEC(rref_diff)},
    {"Cref_diff", SPEC(cref_diff)},
};

static Range *find_field(Draft *draft, const char *name)
{
    for (size_t k = 0; k < COUNT_OF(SUBPARAMETERS); k++)
        if (same_any_case(name, SUBPARAMETERS[k].name))
            return (Range *)((char *)draft + SUBPARAMETERS[k].field);
    return nullptr;
}

/* Leaves `range` as it was unless the row gives a typ value. */
static void read_values(const Rows *rows, Range *range)
{
    Range read = {true, {NAN, NAN, NAN}};
    for (size_t corner = 0; corner < CORNERS; corner++) {
        const char *word = rows_word(rows, 1 + corner);
        if (!*word || same_any_case(word, "NA")) {
            read.at[corner] = read.at[CORNER_TYP];
        } else if (!number_parse(word, NUMBER_IBIS, &read.at[corner])) {
            report_warning(&rows->context->diagnostics, rows->where,
                           "'%s' is not a number, so the receiver checks go without this line", word);
            return;
        }
    }
    if (!isnan(read.at[CORNER_TYP]))
        *range = read;
}

/* [Model] has other subparameters too, which its own reader knows. */
static void read_section(Context *context, const Section *section, bool knows_all, Draft *draft)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        const char *name = rows_word(&rows, 0);
        Range *field = find_field(draft, name);
        if (field)
            read_values(&rows, field);
        else if (same_any_case(name, "Reference_supply"))
            draft->supply_name = arena_join(&context->arena, rows_word(&rows, 1), "");
        else if (knows_all && !starts_any_case(name, "Weak_"))
            report_warning(&context->diagnostics, rows.where, "unknown subparameter '%s' of [%s] is ignored",
                           name, section->title);
    }
}

static Range supply_voltage(const IbisModel *model, Draft *draft)
{
    static const char *const rails[] = {"Pullup_ref", "Pulldown_ref", "Power_clamp_ref", "Gnd_clamp_ref",
                                        nullptr};
    const char *name = draft->supply_name ? draft->supply_name : "";
    int rail = word_index(name, rails);
    draft->spec.reference_rail = rail >= 0 ? (unsigned)rail : RAILS;
    Range supply = {.given = rail >= 0};
    for (Corner corner = 0; supply.given && corner < CORNERS; corner++)
        supply.at[corner] = ibis_rail_voltage(model, (Rail)rail, corner);
    return same_any_case(name, "Ext_ref") ? model->external_reference : supply;
}

static void warn_of_missing_partners(Context *context, const IbisModel *model, const ModelSpec *spec)
{
    for (Edge side = 0; side < EDGES; side++) {
        const struct {
            bool is_lacking;
            const char *has, *lacks;
        } rules[] = {
            {spec->dynamic_overshoot[side].given &&
                 !(spec->overshoot_time.given && spec->static_overshoot[side].given),
             "a dynamic overshoot limit", "D_overshoot_time and the static limit"},
            {spec->pulse[side].given && !spec->pulse_time.given, "a pulse immunity level", "Pulse_time"},
            {spec->ac_offset[side].given && !spec->vth.given, "Vinh_ac or Vinl_ac", "Vth"},
            {spec->sensitivity.given && !spec->reference_supply.given, "Threshold_sensitivity",
             "the voltage of a Reference_supply"},
        };
        for (size_t k = 0; k < COUNT_OF(rules); k++)
            if (rules[k].is_lacking)
                report_warning(&context->diagnostics, model->where,
                               "model '%s' has %s, which cannot be applied in full without %s", model->name,
                               rules[k].has, rules[k].lacks);
    }
}

static void fall_back(Range pair[EDGES], Range shared)
{
    for (Edge edge = 0; edge < EDGES; edge++)
        pair[edge] = pair[edge].given ? pair[edge] : shared;
}

const ModelSpec *ibis_model_spec(Context *context, const IbisModel *model)
{
    const ModelSpec *known = context_recall(context, "model spec", &model->sections, sizeof model->sections);
    if (known)
        return known;
    Draft *draft = NEW(&context->arena, Draft);
    FOR_EACH (const Section, section, model->sections)
        if (section == model->sections.items)
            read_section(context, section, false, draft);
        else if (same(section->keyword, "model spec") || same(section->keyword, "receiver thresholds"))
            read_section(context, section, true, draft);

    ModelSpec *spec = &draft->spec;
    fall_back(spec->vmeas, draft->vmeas);
    fall_back(spec->vref, draft->vref);
    fall_back(spec->rref, draft->rref);
    fall_back(spec->cref, draft->cref);
    spec->reference_supply = supply_voltage(model, draft);
    warn_of_missing_partners(context, model, spec);
    context_remember(context, "model spec", &model->sections, sizeof model->sections, spec);
    return spec;
}
