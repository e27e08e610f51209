#include "parse/ibis/component.h"

#include "base/strings.h"
#include "parse/ibis/component_readers.h"

static bool read_location(const Rows *rows, size_t index, bool *is_die)
{
    const char *word = rows_word(rows, index);
    *is_die = same_any_case(word, "Die");
    return *is_die || same_any_case(word, "Pin") ||
           report_error(&rows->context->diagnostics, rows->where, "%s is Die or Pin, not '%s'",
                        rows_word(rows, 0), word);
}

static bool read_subparameters(Context *context, const Section *section, IbisComponent *component)
{
    static const char *const names[] = {"Si_location", "Timing_location", nullptr};
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        int which = word_index(rows_word(&rows, 0), names);
        if (which < 0)
            report_warning(&context->diagnostics, rows.where,
                           "unknown subparameter '%s' of [Component] is ignored", rows_word(&rows, 0));
        else if (!read_location(&rows, 1, which == 0 ? &component->judged_at_die : &component->timed_at_die))
            return false;
    }
    return true;
}

static bool read_package(Context *context, const Section *section, IbisComponent *component)
{
    static const char *const names[] = {"R_pkg", "L_pkg", "C_pkg", nullptr};
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        int which = word_index(rows_word(&rows, 0), names);
        if (which < 0 && same_any_case(rows_word(&rows, 0), "variable"))
            continue;
        if (which < 0)
            return report_error(&context->diagnostics, rows.where, "expected R_pkg, L_pkg or C_pkg, not '%s'",
                                rows_word(&rows, 0));
        Range *range = &component->package[which];
        if (!range_read(&rows, 1, range))
            return false;
        if (range_is_negative(*range))
            return report_error(&context->diagnostics, rows.where, "%s cannot be negative", names[which]);
    }
    return true;
}

static bool read_package_model(Context *context, const Section *section, IbisComponent *component)
{
    component->package_where = section->where;
    PUSH(&context->arena, &component->package_models, section->argument);
    return true;
}

static bool read_alternates(Context *context, const Section *section, IbisComponent *component)
{
    if (component->package_models.count == 0)
        return report_error(&context->diagnostics, section->where, "[%s] needs a [Package Model]",
                            section->title);
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        const char *name = rows_keep_rest(&rows, 0);
        if (!same(name, component->package_models.items[0]))
            PUSH(&context->arena, &component->package_models, name);
    }
    return true;
}

static bool read_interconnect_group(Context *context, const Section *section, IbisComponent *component)
{
    PUSH(&context->arena, &component->interconnect_groups, section);
    return true;
}

/* In the order of reading, whatever their order in the file. */
static const struct {
    const char *keyword;
    bool (*read)(Context *context, const Section *section, IbisComponent *component);
} KEYWORDS[] = {
    {"component", read_subparameters},
    {"package", read_package},
    {"pin", component_read_pins},
    {"package model", read_package_model},
    {"alternate package models", read_alternates},
    {"interconnect model group", read_interconnect_group},
    {"bus label", component_read_bus_labels},
    {"die supply pads", component_read_supply_pads},
    {"pin mapping", component_read_pin_mapping},
    {"diff pin", component_read_diff_pins},
    {"repeater pin", component_read_repeater_pins},
    {"series pin mapping", component_read_series_pins},
    {"series switch groups", component_read_switch_groups},
    {"node declarations", component_read_die_nodes},
    {"circuit call", component_read_circuit_call},
};

static size_t keyword_index(const Section *section)
{
    size_t k = 0;
    while (k < COUNT_OF(KEYWORDS) && !same(section->keyword, KEYWORDS[k].keyword))
        k++;
    return k;
}

/* Some files put a [Model Selector] or a model among a component's keywords, so those are sought up to the
 * next [Component]. */
static bool read_keywords(Context *context, const IbisFile *file, IbisComponent *component)
{
    ARRAY(const Section *) found[COUNT_OF(KEYWORDS)] = {{0}};
    const Section *first = component->sections.items;
    for (const Section *section = first; section < &LAST(file->sections); section++) {
        size_t k = keyword_index(section);
        if (k == 0 && section > first)
            break;
        if (k < COUNT_OF(KEYWORDS))
            PUSH(&context->arena, &found[k], section);
        else if (section < first + component->sections.count)
            ibis_pass_over(context, section);
    }
    for (size_t k = 0; k < COUNT_OF(KEYWORDS); k++)
        FOR_EACH (const Section *, section, found[k])
            if (!KEYWORDS[k].read(context, *section, component))
                return false;
    return true;
}

static bool finish(Context *context, IbisComponent *component)
{
    if (component->pins.count == 0)
        return report_error(&context->diagnostics, component->where, "component '%s' has no [Pin] list",
                            component->name);
    const Range *package = component->package;
    if (!package[PARASITIC_R].given || !package[PARASITIC_L].given || !package[PARASITIC_C].given)
        report_warning(
            &context->diagnostics, component->where,
            "component '%s' has no [Package] with R_pkg, L_pkg and C_pkg; zero is used for what is missing",
            component->name);
    component_complete_buses(context, component);
    return true;
}

const IbisComponent *ibis_file_component(Context *context, const IbisFile *file, const char *name,
                                         Location where)
{
    IbisPart *part = ibis_choose_part(context, file, &file->components, "component", name, where);
    if (!part || part->parsed)
        return part ? part->parsed : nullptr;
    IbisComponent *component = NEW(&context->arena, IbisComponent);
    component->sections = part->sections;
    component->name = part->sections.items->argument;
    component->where = part->sections.items->where;
    return part->parsed =
               read_keywords(context, file, component) && finish(context, component) ? component : nullptr;
}
