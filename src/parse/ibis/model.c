#include "parse/ibis/model.h"

#include "base/strings.h"
#include "parse/ibis/waveform.h"

#include <stddef.h>

/* Each reader gets the place in the model that its table entry names. */
typedef bool (*KeywordReader)(Context *context, const Section *section, void *field);

static bool read_range(Context *context, const Section *section, void *field)
{
    return range_read_section(context, section, field);
}

static bool read_table(Context *context, const Section *section, void *field)
{
    return corner_table_read(context, section, field);
}

static bool read_ramp(Context *context, const Section *section, void *field)
{
    return ibis_ramp_read(context, section, field);
}

static bool read_waveform(Context *context, const Section *section, void *field)
{
    IbisModel *model = field;
    IbisWaveform waveform;
    if (!ibis_waveform_read(context, section, &waveform))
        return false;
    Edge edge = starts_any_case(section->keyword, "rising") ? EDGE_RISING : EDGE_FALLING;
    PUSH(&context->arena, &model->waveforms[edge], waveform);
    return true;
}

#define FIELD(member) offsetof(IbisModel, member)

/* A keyword with no reader cannot change a waveform. */
static const struct {
    const char *keyword;
    KeywordReader read;
    size_t field;
} KEYWORDS[] = {
    {"voltage range", read_range, FIELD(voltage_range)},
    {"pullup reference", read_range, FIELD(reference[RAIL_PULLUP])},
    {"pulldown reference", read_range, FIELD(reference[RAIL_PULLDOWN])},
    {"power clamp reference", read_range, FIELD(reference[RAIL_POWER_CLAMP])},
    {"gnd clamp reference", read_range, FIELD(reference[RAIL_GROUND_CLAMP])},
    {"pullup", read_table, FIELD(iv[RAIL_PULLUP])},
    {"pulldown", read_table, FIELD(iv[RAIL_PULLDOWN])},
    {"power clamp", read_table, FIELD(iv[RAIL_POWER_CLAMP])},
    {"gnd clamp", read_table, FIELD(iv[RAIL_GROUND_CLAMP])},
    {"rgnd", read_range, FIELD(r_ground)},
    {"rpower", read_range, FIELD(r_power)},
    {"rac", read_range, FIELD(r_ac)},
    {"cac", read_range, FIELD(c_ac)},
    {"ramp", read_ramp, FIELD(ramp)},
    {"rising waveform", read_waveform, 0},
    {"falling waveform", read_waveform, 0},
    {"temperature range", NULL, 0},
    {"model spec", NULL, 0},
    {"receiver thresholds", NULL, 0},
    {"external reference", NULL, 0},
};

static bool read_keyword(Context *context, const Section *section, IbisModel *model)
{
    for (size_t k = 0; k < COUNT_OF(KEYWORDS); k++)
        if (same(section->keyword, KEYWORDS[k].keyword))
            return !KEYWORDS[k].read || KEYWORDS[k].read(context, section, (char *)model + KEYWORDS[k].field);
    report_warning(&context->diagnostics, section->where,
                   "[%s] in model '%s' is not simulated; results may change", section->title, model->name);
    return true;
}

/* Sets `flag` if the row's value is the second of two words. */
static bool read_choice(const Rows *rows, const char *usual, const char *other, bool *flag)
{
    const char *word = rows_word(rows, 1);
    *flag = same_any_case(word, other);
    if (*flag || same_any_case(word, usual))
        return true;
    return report_error(&rows->context->diagnostics, rows->where, "%s is %s or %s, not '%s'",
                        rows_word(rows, 0), usual, other, word);
}

static bool read_subparameter(const Rows *rows, IbisModel *model)
{
    static const char *const timing_load[] = {"Vmeas",     "Cref",      "Rref", "Vref",
                                              "Rref_diff", "Cref_diff", NULL};
    static const char *const names[] = {"C_comp_pullup",
                                        "C_comp_pulldown",
                                        "C_comp_power_clamp",
                                        "C_comp_gnd_clamp",
                                        "C_comp",
                                        "Vinl",
                                        "Vinh",
                                        NULL};
    Range *split = model->c_comp_split;
    Range *const ranges[] = {split,          split + 1,    split + 2,   split + 3,
                             &model->c_comp, &model->vinl, &model->vinh};
    Diagnostics *diagnostics = &rows->context->diagnostics;
    const char *name = rows_word(rows, 0);
    int index = word_index(name, names);
    if (index >= 0)
        return range_read(rows, 1, ranges[index]);
    if (same_any_case(name, "Polarity"))
        return read_choice(rows, "Non-Inverting", "Inverting", &model->inverting);
    if (same_any_case(name, "Enable"))
        return read_choice(rows, "Active-High", "Active-Low", &model->enable_active_low);
    if (same_any_case(name, "Model_type")) {
        const char *word = rows_word(rows, 1);
        model->type = model_type_find(word);
        if (!model->type || !same_any_case(word, model->type->name))
            return report_error(diagnostics, rows->where, "unknown Model_type '%s'", word);
    } else if (word_index(name, timing_load) < 0) {
        report_warning(diagnostics, rows->where, "unknown subparameter '%s' of [Model] is ignored", name);
    }
    return true;
}

static bool check_complete(Context *context, const IbisModel *model)
{
    Diagnostics *diagnostics = &context->diagnostics;
    if (!model->type)
        return report_error(diagnostics, model->where, "model '%s' has no Model_type", model->name);
    bool has_capacitance = model->c_comp.given;
    for (size_t rail = 0; rail < RAILS; rail++) {
        has_capacitance |= model->c_comp_split[rail].given;
        bool needs_supply =
            (rail == RAIL_PULLUP || rail == RAIL_POWER_CLAMP) && table_given(&model->iv[rail]);
        if (needs_supply && !model->voltage_range.given && !model->reference[rail].given)
            return report_error(diagnostics, model->iv[rail].where,
                                "model '%s' has no [Voltage Range] or reference voltage for this table",
                                model->name);
    }
    if (!has_capacitance)
        report_warning(diagnostics, model->where, "model '%s' has no C_comp; zero is used", model->name);
    return true;
}

const IbisModel *ibis_model_parse(Context *context, SectionSpan sections)
{
    const Section *first = sections.items;
    IbisModel *model = NEW(&context->arena, IbisModel);
    model->name = first->argument;
    model->where = first->where;
    model->sections = sections;
    for (Rows rows = rows_begin(context, first); rows_next(&rows);)
        if (!read_subparameter(&rows, model))
            return NULL;
    for (size_t k = 1; k < sections.count; k++)
        if (!read_keyword(context, &sections.items[k], model))
            return NULL;
    return check_complete(context, model) ? model : NULL;
}

double ibis_rail_voltage(const IbisModel *model, Rail rail, Corner corner)
{
    bool is_supply = rail == RAIL_PULLUP || rail == RAIL_POWER_CLAMP;
    return range_or(model->reference[rail], corner,
                    is_supply ? range_or(model->voltage_range, corner, 0.0) : 0.0);
}
