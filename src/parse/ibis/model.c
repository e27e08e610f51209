#include "parse/ibis/model.h"

#include "base/strings.h"
#include "base/suggest.h"

#include <stddef.h>

enum { MOST_WAVEFORMS = 1000 };

/* In the order of Rail, and then the whole. */
static const char *const CAPACITANCE_NAMES[] = {"C_comp_pullup",    "C_comp_pulldown", "C_comp_power_clamp",
                                                "C_comp_gnd_clamp", "C_comp",          nullptr};

/* Each reader gets the place in the model that its table entry names. */
typedef bool (*KeywordReader)(Context *context, const Section *section, void *field);

static bool read_range(Context *context, const Section *section, void *field)
{
    return range_read_section(context, section, field);
}

static bool read_amount(Context *context, const Section *section, void *field)
{
    return range_read_amount(context, section, field);
}

static bool read_table(Context *context, const Section *section, void *field)
{
    return corner_table_read(context, section, field);
}

static bool read_ramp(Context *context, const Section *section, void *field)
{
    return ibis_ramp_read(context, section, field);
}

static bool read_presence([[maybe_unused]] Context *context, [[maybe_unused]] const Section *section,
                          void *field)
{
    *(bool *)field = true;
    return true;
}

static bool read_external(Context *context, const Section *section, void *field)
{
    const IbisExternal **external = field;
    *external = ibis_external_parse(context, section, nullptr);
    return *external != nullptr;
}

static Edge waveform_edge(const Section *section)
{
    return same(section->keyword, "rising waveform")    ? EDGE_RISING
           : same(section->keyword, "falling waveform") ? EDGE_FALLING
                                                        : EDGES;
}

static bool read_waveform(Context *context, const Section *section, void *field)
{
    IbisModel *model = field;
    IbisWaveform waveform;
    if (!ibis_waveform_read(context, section, &waveform))
        return false;
    Edge edge = waveform_edge(section);
    if (model->waveforms[edge].count >= MOST_WAVEFORMS)
        return report_error(&context->diagnostics, section->where, "model '%s' has more than %d of [%s]",
                            model->name, MOST_WAVEFORMS, section->title);
    PUSH(&context->arena, &model->waveforms[edge], waveform);
    return true;
}

static bool read_supply_current(Context *context, const Section *section, void *field)
{
    IbisModel *model = field;
    Edge edge = waveform_edge(section - 1);
    if (edge == EDGES)
        return report_error(&context->diagnostics, section->where,
                            "[%s] must follow a [Rising Waveform] or [Falling Waveform]", section->title);
    return ibis_supply_current_read(context, section, &LAST(model->waveforms[edge]));
}

/* Reads the rows of a name and three values. Unless `has_others`, a row of any other name is an error. */
static bool read_named_ranges(Context *context, const Section *section, const char *const *names,
                              Range *const *ranges, bool has_others)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        int index = word_index(rows_word(&rows, 0), names);
        if (index < 0 && !has_others)
            return report_error(&context->diagnostics, rows.where, "unknown subparameter '%s' under [%s]",
                                rows_word(&rows, 0), section->title);
        if (index >= 0 && !range_read(&rows, 1, ranges[index]))
            return false;
    }
    return true;
}

static bool read_corner_capacitance(Context *context, const Section *section, void *field)
{
    IbisModel *model = field;
    Range *split = memset(model->c_comp_split, 0, sizeof model->c_comp_split);
    model->c_comp = (Range){};
    model->c_comp_by_corner = true;
    return read_named_ranges(context, section, CAPACITANCE_NAMES,
                             (Range *const[]){split, split + 1, split + 2, split + 3, &model->c_comp}, false);
}

static bool read_initial_delay(Context *context, const Section *section, void *field)
{
    IbisModel *model = field;
    if (!read_named_ranges(context, section, (const char *const[]){"V-T", "I-T", nullptr},
                           (Range *const[]){&model->voltage_delay, &model->current_delay}, false))
        return false;
    return !(range_is_negative(model->voltage_delay) || range_is_negative(model->current_delay)) ||
           report_error(&context->diagnostics, section->where, "[%s] cannot be negative", section->title);
}

/* Of [Model Spec], only the thresholds change a waveform: that of the receiver's output. */
static bool read_thresholds(Context *context, const Section *section, void *field)
{
    static const char *const names[] = {"Vinl", "Vinh", "Vinl-", "Vinh+", "Vinl+", "Vinh-", nullptr};
    IbisModel *model = field;
    Range found[6] = {};
    if (!read_named_ranges(context, section, names,
                           (Range *const[]){found, found + 1, found + 2, found + 3, found + 4, found + 5},
                           true))
        return false;
    model->vinl = found[0].given ? found[0] : model->vinl;
    model->vinh = found[1].given ? found[1] : model->vinh;
    if (found[2].given && found[3].given && found[4].given && found[5].given) {
        model->schmitt_low = found[2];
        model->schmitt_high = found[3];
    }
    return true;
}

static bool read_submodel_spec(Context *context, const Section *section, void *field)
{
    SubmodelSpec *spec = field;
    if (!read_named_ranges(context, section,
                           (const char *const[]){"V_trigger_r", "V_trigger_f", "Off_delay", nullptr},
                           (Range *const[]){spec->trigger, spec->trigger + 1, &spec->off_delay}, false))
        return false;
    return !range_is_negative(spec->off_delay) ||
           report_error(&context->diagnostics, section->where, "Off_delay cannot be negative");
}

#define FIELD(member) offsetof(IbisModel, member)

/* A keyword with no reader here is read last or elsewhere, or cannot change a waveform. */
static const struct {
    const char *keyword;
    KeywordReader read;
    size_t field;
    enum { IN_MODEL, IN_SUBMODEL, IN_BOTH } place;
} KEYWORDS[] = {
    {"voltage range", read_range, FIELD(voltage_range)},
    {"pullup reference", read_range, FIELD(reference[RAIL_PULLUP])},
    {"pulldown reference", read_range, FIELD(reference[RAIL_PULLDOWN])},
    {"power clamp reference", read_range, FIELD(reference[RAIL_POWER_CLAMP])},
    {"gnd clamp reference", read_range, FIELD(reference[RAIL_GROUND_CLAMP])},
    {"external reference", read_range, FIELD(external_reference)},
    {"pullup", read_table, FIELD(iv[RAIL_PULLUP]), IN_BOTH},
    {"pulldown", read_table, FIELD(iv[RAIL_PULLDOWN]), IN_BOTH},
    {"power clamp", read_table, FIELD(iv[RAIL_POWER_CLAMP]), IN_BOTH},
    {"gnd clamp", read_table, FIELD(iv[RAIL_GROUND_CLAMP]), IN_BOTH},
    {"isso pu", read_table, FIELD(isso[RAIL_PULLUP])},
    {"isso pd", read_table, FIELD(isso[RAIL_PULLDOWN])},
    {"ttpower", read_amount, FIELD(transit_time[RAIL_POWER_CLAMP])},
    {"ttgnd", read_amount, FIELD(transit_time[RAIL_GROUND_CLAMP])},
    {"rgnd", read_amount, FIELD(r_ground)},
    {"rpower", read_amount, FIELD(r_power)},
    {"rac", read_amount, FIELD(r_ac)},
    {"cac", read_amount, FIELD(c_ac)},
    {"ramp", read_ramp, FIELD(ramp), IN_BOTH},
    {"rising waveform", read_waveform, 0, IN_BOTH},
    {"falling waveform", read_waveform, 0, IN_BOTH},
    {"composite current", read_supply_current, 0},
    {"initial delay", read_initial_delay, 0, IN_BOTH},
    {"c comp corner", read_corner_capacitance, 0},
    {"model spec", read_thresholds, 0},
    {"submodel spec", read_submodel_spec, FIELD(submodel), IN_SUBMODEL},
    {"power pulse table", read_table, FIELD(submodel.pulse[EDGE_RISING]), IN_SUBMODEL},
    {"gnd pulse table", read_table, FIELD(submodel.pulse[EDGE_FALLING]), IN_SUBMODEL},
    {"external model", read_external, FIELD(external)},
    {"end external model"},
    {"driver schedule"},
    {"add submodel"},
    {"algorithmic model", read_presence, FIELD(is_algorithmic)},
    {"end algorithmic model"},
    {"temperature range"},
    {"receiver thresholds"},
    {"begin emi model"},
    {"end emi model"},
    {"date"},
    {"source"},
    {"notes"},
    {"disclaimer"},
    {"copyright"},
};

static bool read_keyword(Context *context, const Section *section, IbisModel *model)
{
    for (size_t k = 0; k < COUNT_OF(KEYWORDS); k++)
        if (same(section->keyword, KEYWORDS[k].keyword) &&
            KEYWORDS[k].place != (model->submodel.type == NOT_A_SUBMODEL ? IN_SUBMODEL : IN_MODEL))
            return !KEYWORDS[k].read || KEYWORDS[k].read(context, section, (char *)model + KEYWORDS[k].field);
    Suggestion suggestion = {.wanted = section->keyword};
    for (size_t k = 0; k < COUNT_OF(KEYWORDS); k++)
        suggestion_offer(&suggestion, KEYWORDS[k].keyword);
    report_warning(&context->diagnostics, section->where,
                   "[%s] in model '%s' is not simulated; results may change", section->title, model->name);
    if (suggestion.distance > 0)
        suggestion_add_remedy(&context->diagnostics, &suggestion);
    return true;
}

bool ibis_model_read_keywords(Context *context, IbisModel *model)
{
    SeriesPath *path = &model->series_on;
    for (size_t k = 1; k < model->sections.count; k++) {
        const Section *section = &model->sections.items[k];
        bool is_series = model->type->traits & MODEL_SERIES;
        if (is_series && (same(section->keyword, "on") || same(section->keyword, "off")))
            path = same(section->keyword, "on") ? &model->series_on : &model->series_off;
        else if (is_series && series_has_keyword(section->keyword) ? !series_read(context, section, path)
                                                                   : !read_keyword(context, section, model))
            return false;
    }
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
                                              "Rref_diff", "Cref_diff", nullptr};
    Diagnostics *diagnostics = &rows->context->diagnostics;
    const char *name = rows_word(rows, 0);
    int index = word_index(name, CAPACITANCE_NAMES);
    if (index >= 0)
        return range_read(rows, 1, index < RAILS ? &model->c_comp_split[index] : &model->c_comp);
    if (same_any_case(name, "Vinl") || same_any_case(name, "Vinh"))
        return range_read(rows, 1, same_any_case(name, "Vinl") ? &model->vinl : &model->vinh);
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

static bool check_capacitance(Context *context, const IbisModel *model)
{
    bool is_given = model->c_comp.given, is_negative = range_is_negative(model->c_comp);
    for (size_t rail = 0; rail < RAILS; rail++) {
        is_given |= model->c_comp_split[rail].given;
        is_negative |= range_is_negative(model->c_comp_split[rail]);
    }
    if (!is_given && !model->external && !(model->type->traits & MODEL_SERIES))
        report_warning(&context->diagnostics, model->where, "model '%s' has no C_comp; zero is used",
                       model->name);
    return !is_negative ||
           report_error(&context->diagnostics, model->where, "model '%s' has a negative C_comp", model->name);
}

static bool check_supplies(Context *context, const IbisModel *model)
{
    Diagnostics *diagnostics = &context->diagnostics;
    for (size_t rail = RAIL_PULLUP; rail <= RAIL_POWER_CLAMP; rail += RAIL_POWER_CLAMP - RAIL_PULLUP) {
        bool is_gate = rail == RAIL_POWER_CLAMP && model->series_on.mosfets.count > 0;
        if ((table_given(&model->iv[rail]) || is_gate) && !model->voltage_range.given &&
            !model->reference[rail].given)
            return report_error(diagnostics, is_gate ? model->where : model->iv[rail].where,
                                "model '%s' has no [Voltage Range] or reference voltage for this table",
                                model->name);
    }
    Range pulldown = model->reference[RAIL_PULLDOWN];
    if ((model->type->traits & MODEL_DRIVES) && pulldown.given &&
        pulldown.at[CORNER_TYP] != ibis_rail_voltage(model, RAIL_PULLDOWN, CORNER_TYP))
        report_warning(
            diagnostics, model->where,
            "[Pulldown Reference] of ECL model '%s' is ignored: both tables hang from the pull-up's rail",
            model->name);
    return true;
}

static bool check_series(Context *context, const IbisModel *model)
{
    if (!(model->type->traits & MODEL_SERIES) || model->external)
        return true;
    const SeriesPath *paths[] = {&model->series_on, &model->series_off};
    for (size_t k = 0; k < COUNT_OF(paths); k++)
        if ((paths[k]->rl.given && !paths[k]->l.given) ||
            ((paths[k]->lc.given || paths[k]->rc.given) && !paths[k]->c.given))
            return report_error(&context->diagnostics, model->where,
                                "in model '%s', [Rl Series] needs [L Series], and [Lc Series] and [Rc "
                                "Series] need [C Series]",
                                model->name);
    if (!model->series_on.given)
        report_warning(&context->diagnostics, model->where,
                       "series model '%s' has no path, so it is always open", model->name);
    return true;
}

IbisModel *ibis_model_parse(Context *context, SectionSpan sections)
{
    const Section *first = sections.items;
    IbisModel *model = NEW(&context->arena, IbisModel);
    *model = (IbisModel){first->argument, first->where, sections};
    for (Rows rows = rows_begin(context, first); rows_next(&rows);)
        if (!read_subparameter(&rows, model))
            return nullptr;
    if (!model->type) {
        report_error(&context->diagnostics, model->where, "model '%s' has no Model_type", model->name);
        return nullptr;
    }
    bool ok = ibis_model_read_keywords(context, model) && check_capacitance(context, model) &&
              check_supplies(context, model) && check_series(context, model);
    return ok ? model : nullptr;
}

double ibis_rail_voltage(const IbisModel *model, Rail rail, Corner corner)
{
    if (rail == RAIL_PULLDOWN && (model->type->traits & MODEL_ECL))
        rail = RAIL_PULLUP;
    bool is_supply = rail == RAIL_PULLUP || rail == RAIL_POWER_CLAMP;
    return range_or(model->reference[rail], corner,
                    is_supply ? range_or(model->voltage_range, corner, 0.0) : 0.0);
}
