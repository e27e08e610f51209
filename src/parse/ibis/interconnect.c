#include "parse/ibis/interconnect.h"

#include "base/strings.h"
#include "parse/ibis/names.h"

enum { MOST_TERMINALS = 20000 };

#define BIT(qualifier) (1U << (qualifier))

static const struct {
    const char *name;
    TerminalKind kind;
    TerminalLevel level;
    unsigned qualifiers;
    Rail rail;
} TYPES[] = {
    {"Pin_I/O", TERMINAL_SIGNAL, LEVEL_PIN, BIT(BY_PIN), 0},
    {"Pad_I/O", TERMINAL_SIGNAL, LEVEL_PAD, BIT(BY_PIN), 0},
    {"Buffer_I/O", TERMINAL_SIGNAL, LEVEL_BUFFER, BIT(BY_PIN), 0},
    {"Pin_Rail", TERMINAL_SUPPLY, LEVEL_PIN, BIT(BY_PIN) | BIT(BY_SIGNAL) | BIT(BY_BUS), 0},
    {"Pad_Rail", TERMINAL_SUPPLY, LEVEL_PAD, BIT(BY_PAD) | BIT(BY_SIGNAL) | BIT(BY_BUS), 0},
    {"Buffer_Rail", TERMINAL_SUPPLY, LEVEL_BUFFER, BIT(BY_SIGNAL) | BIT(BY_BUS), 0},
    {"Pullup_ref", TERMINAL_BUFFER_RAIL, LEVEL_BUFFER, BIT(BY_PIN), RAIL_PULLUP},
    {"Pulldown_ref", TERMINAL_BUFFER_RAIL, LEVEL_BUFFER, BIT(BY_PIN), RAIL_PULLDOWN},
    {"Power_clamp_ref", TERMINAL_BUFFER_RAIL, LEVEL_BUFFER, BIT(BY_PIN), RAIL_POWER_CLAMP},
    {"Gnd_clamp_ref", TERMINAL_BUFFER_RAIL, LEVEL_BUFFER, BIT(BY_PIN), RAIL_GROUND_CLAMP},
    {"Ext_ref", TERMINAL_REFERENCE, LEVEL_BUFFER, BIT(BY_PIN), 0},
    {"A_gnd", TERMINAL_GROUND, LEVEL_PIN, 0, 0},
};

static bool read_terminal(const Rows *rows, InterconnectModel *model)
{
    static const char *const qualifiers[] = {"pin_name", "signal_name", "bus_label", "pad_name", nullptr};
    Diagnostics *diagnostics = &rows->context->diagnostics;
    size_t number = 0, type = 0;
    if (!model->terminals.items)
        return report_error(diagnostics, rows->where, "Number_of_terminals must come before the terminals");
    if (!rows_whole(rows, 0, 1, model->terminals.count, &number))
        return false;
    Terminal *terminal = &model->terminals.items[number - 1];
    if (terminal->kind != TERMINAL_UNUSED)
        return report_error(diagnostics, rows->where, "terminal %zu is given twice", number);
    while (type < COUNT_OF(TYPES) && !same_any_case(rows_word(rows, 1), TYPES[type].name))
        type++;
    if (type == COUNT_OF(TYPES))
        return report_error(diagnostics, rows->where, "unknown type of terminal '%s'", rows_word(rows, 1));
    int qualifier = TYPES[type].qualifiers ? word_index(rows_word(rows, 2), qualifiers) : BY_SIGNAL;
    if (TYPES[type].qualifiers &&
        (qualifier < 0 || !(TYPES[type].qualifiers & BIT(qualifier)) || rows->words.count < 4))
        return report_error(diagnostics, rows->where, "a %s terminal cannot be named by '%s'",
                            TYPES[type].name, rows_keep_rest(rows, 2));
    *terminal = (Terminal){TYPES[type].kind,    TYPES[type].level,
                           TYPES[type].rail,    (TerminalQualifier)qualifier,
                           rows_keep(rows, 3),  same_any_case(rows_word(rows, 4), "Aggressor_Only"),
                           .where = rows->where};
    return true;
}

static bool read_unused_ports(const Rows *rows, InterconnectModel *model)
{
    static const char *const choices[] = {"Open", "Reference", "Resistance", nullptr};
    int choice = word_index(rows_word(rows, 1), choices);
    if (choice == UNUSED_RESISTANCE && !rows_number(rows, 2, &model->unused_ohms))
        return false;
    if (choice < 0 || model->unused_ohms < 0.0)
        return report_error(&rows->context->diagnostics, rows->where,
                            "Unused_port_termination is Open, Reference, or Resistance with its ohms");
    model->unused_ports = (UnusedPorts)choice;
    return true;
}

static bool read_row(const Rows *rows, InterconnectModel *model)
{
    enum { PARAM, FILE_ISS, FILE_TS, UNUSED, NUMBER };
    static const char *const names[] = {
        "Param", "File_IBIS-ISS", "File_TS", "Unused_port_termination", "Number_of_terminals", nullptr};
    static const size_t least_words[] = {4, 3, 2, 2, 2};
    Context *context = rows->context;
    if (is_digit(*rows_word(rows, 0)))
        return read_terminal(rows, model);
    int which = word_index(rows_word(rows, 0), names);
    if (which < 0 || rows->words.count < least_words[which] || (which == NUMBER && model->terminals.items))
        return report_error(&context->diagnostics, rows->where,
                            "'%s' is unknown, incomplete or repeated in [Interconnect Model]",
                            rows_word(rows, 0));
    if (which == UNUSED)
        return read_unused_ports(rows, model);
    if (which == PARAM) {
        PUSH(&context->arena, &model->parameters,
             (ExternalParameter){rows_keep(rows, 1), rows_keep_rest(rows, 3), rows->where});
    } else if (which == NUMBER) {
        if (!rows_whole(rows, 1, 1, MOST_TERMINALS, &model->terminals.count))
            return false;
        model->terminals.items = NEW_ARRAY(&context->arena, Terminal, model->terminals.count);
    } else {
        model->file = rows_keep(rows, 1);
        model->subcircuit = which == FILE_ISS ? rows_keep(rows, 2) : nullptr;
        model->file_where = rows->where;
    }
    return true;
}

static bool check_model(Context *context, const InterconnectModel *model)
{
    if (!model->file || model->terminals.count == 0)
        return report_error(&context->diagnostics, model->where,
                            "interconnect model '%s' needs File_IBIS-ISS or File_TS, and its terminals",
                            model->name);
    FOR_EACH (const Terminal, terminal, model->terminals) {
        bool may_be_unused = !model->subcircuit && model->unused_ports != UNUSED_UNSTATED &&
                             terminal < &LAST(model->terminals);
        if (terminal->kind == TERMINAL_UNUSED && !may_be_unused)
            return report_error(&context->diagnostics, model->where,
                                "interconnect model '%s' has no line for terminal %td", model->name,
                                1 + (terminal - model->terminals.items));
    }
    return true;
}

bool ibis_interconnect_set(Context *context, const IbisPart *part, InterconnectModels *models)
{
    for (size_t k = 1; k < part->sections.count; k++) {
        const Section *section = &part->sections.items[k];
        if (!same(section->keyword, "interconnect model")) {
            ibis_pass_over(context, section);
            continue;
        }
        InterconnectModel model = {
            .name = section->argument, .where = section->where, .unused_ports = UNUSED_UNSTATED};
        for (Rows rows = rows_begin(context, section); rows_next(&rows);)
            if (!read_row(&rows, &model))
                return false;
        if (!check_model(context, &model))
            return false;
        PUSH(&context->arena, models, model);
    }
    return true;
}

bool terminal_is_on_bus(const Terminal *terminal, const IbisBus *bus)
{
    switch (terminal->qualifier) {
    case BY_PIN:
        return terminal->pin->bus == bus;
    case BY_PAD:
        return terminal->pad->bus == bus;
    case BY_SIGNAL:
        return same_any_case(terminal->name, bus->signal ? bus->signal : bus->label);
    default:
        return same_any_case(terminal->name, bus->label);
    }
}

static bool resolve_terminal(Context *context, const IbisComponent *component, Terminal *terminal)
{
    bool is_supply = terminal->kind == TERMINAL_SUPPLY;
    if (terminal->qualifier == BY_PAD)
        return (terminal->pad = names_find(context, &component->supply_pads, "supply pad", terminal->name,
                                           terminal->where));
    if (terminal->qualifier == BY_PIN) {
        const IbisPin *pin = terminal->pin =
            names_find(context, &component->pin_names, "pin", terminal->name, terminal->where);
        bool fits = pin && (terminal->kind == TERMINAL_BUFFER_RAIL ? pin->kind == PIN_SIGNAL
                                                                   : pin_is_supply(pin) == is_supply);
        return fits || (pin && report_error(&context->diagnostics, terminal->where,
                                            "pin '%s' has model %s, which does not suit this terminal",
                                            pin->name, pin->model));
    }
    FOR_EACH (IbisBus *, bus, component->buses)
        if (terminal_is_on_bus(terminal, *bus))
            return true;
    return report_error(&context->diagnostics, terminal->where, "component '%s' has no supply called '%s'",
                        component->name, terminal->name);
}

static const IbisPart *find_set(const Rows *rows, const IbisFile *file)
{
    const char *name = rows_word(rows, 1);
    if (*name && !same_any_case(name, "NA")) {
        const SourceFile *source = source_read_named(rows->context, name, rows->where);
        file = source ? ibis_file_open(rows->context, source) : nullptr;
    }
    return file ? ibis_find_part(rows->context, &file->interconnect_sets, "interconnect model set",
                                 rows_word(rows, 0), rows->where)
                : nullptr;
}

bool ibis_interconnect_group(Context *context, const IbisFile *file, const IbisComponent *component,
                             const Section *group, InterconnectModels *models)
{
    Table listed = {};
    for (Rows rows = rows_begin(context, group); rows_next(&rows);) {
        if (!names_add(context, &listed, rows_keep_rest(&rows, 0), group))
            return report_error(&context->diagnostics, rows.where, "this set is listed twice");
        const IbisPart *set = find_set(&rows, file);
        if (!set || !ibis_interconnect_set(context, set, models))
            return false;
    }
    FOR_EACH (InterconnectModel, model, *models)
        FOR_EACH (Terminal, terminal, model->terminals)
            if (terminal->kind >= TERMINAL_SIGNAL && !resolve_terminal(context, component, terminal))
                return false;
    return true;
}
