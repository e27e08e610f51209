/* A component's pins, and the keywords that pair them. */
#include "parse/ibis/component_readers.h"

#include "base/strings.h"
#include "parse/ibis/names.h"

IbisPin *component_pin_at(const Rows *rows, size_t index, const IbisComponent *component)
{
    return names_find(rows->context, &component->pin_names, "pin", rows_word(rows, index), rows->where);
}

/* The headings may put R_pin, L_pin and C_pin in any order. */
static void read_headings(const Rows *rows, size_t columns[PARASITICS])
{
    static const char *const names[] = {"R_pin", "L_pin", "C_pin", nullptr};
    size_t found[PARASITICS] = {SIZE_MAX, SIZE_MAX, SIZE_MAX}, column = 3;
    FOR_EACH (const char *, word, rows->words) {
        int which = word_index(*word, names);
        if (which >= 0)
            found[which] = column++;
    }
    if (column > 3)
        memcpy(columns, found, sizeof found);
}

static bool read_pin(const Rows *rows, const size_t columns[PARASITICS], IbisPin *pin)
{
    static const char *const reserved[] = {"POWER", "GND", "NC", "CIRCUITCALL", nullptr};
    Diagnostics *diagnostics = &rows->context->diagnostics;
    if (rows->words.count < 3)
        return report_error(diagnostics, rows->where, "a row of [Pin] needs a pin, a signal and a model");
    *pin = (IbisPin){.name = rows_keep(rows, 0),
                     .signal = rows_keep(rows, 1),
                     .model = rows_keep(rows, 2),
                     .kind = (PinKind)(word_index(rows_word(rows, 2), reserved) + 1),
                     .where = rows->where};
    for (size_t k = 0; k < PARASITICS; k++) {
        if (!rows_number_or_na(rows, columns[k], &pin->parasitic[k]))
            return false;
        if (pin->parasitic[k] < 0.0)
            return report_error(diagnostics, rows->where, "R_pin, L_pin and C_pin cannot be negative");
    }
    return true;
}

bool component_read_pins(Context *context, const Section *section, IbisComponent *component)
{
    size_t columns[PARASITICS] = {3, 4, 5};
    Rows rows = rows_begin(context, section);
    rows_take_argument(&rows);
    read_headings(&rows, columns);
    while (rows_next(&rows)) {
        if (same_any_case(rows_word(&rows, 0), "signal_name") ||
            same_any_case(rows_word(&rows, 1), "signal_name")) {
            read_headings(&rows, columns);
            continue;
        }
        IbisPin *pin = NEW(&context->arena, IbisPin);
        if (!read_pin(&rows, columns, pin))
            return false;
        pin->index = component->pins.count;
        if (names_add(context, &component->pin_names, pin->name, pin))
            PUSH(&context->arena, &component->pins, pin);
        else
            report_warning(&context->diagnostics, rows.where,
                           "pin '%s' is listed again; its first row is used", pin->name);
    }
    return true;
}

static bool read_pair(const Rows *rows, DiffPair *pair)
{
    double *delay = pair->delay;
    if (!rows_number_or_na(rows, 2, &pair->vdiff))
        return false;
    for (size_t k = 0; k < CORNERS; k++) {
        if (!rows_number_or_na(rows, 3 + k, &delay[k]))
            return false;
        if (isnan(delay[k]))
            delay[k] = k == CORNER_MAX ? delay[CORNER_TYP] : 0.0;
    }
    pair->vdiff = isnan(pair->vdiff) ? DEFAULT_VDIFF : fabs(pair->vdiff);
    return true;
}

/* Reads the first two words as two different pins. */
static bool read_two_pins(const Rows *rows, const IbisComponent *component, IbisPin *pins[2])
{
    pins[0] = component_pin_at(rows, 0, component);
    pins[1] = pins[0] ? component_pin_at(rows, 1, component) : nullptr;
    return pins[1] && (pins[0] != pins[1] ||
                       report_error(&rows->context->diagnostics, rows->where,
                                    "a row of [%s] needs two different pins", rows->section->title));
}

bool component_read_diff_pins(Context *context, const Section *section, IbisComponent *component)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        IbisPin *pins[2];
        DiffPair *pair = NEW(&context->arena, DiffPair);
        if (!read_two_pins(&rows, component, pins) || !read_pair(&rows, pair))
            return false;
        if (pins[0]->pair || pins[1]->pair) {
            report_warning(&context->diagnostics, rows.where,
                           "a pin here is in an earlier pair, so this row is ignored");
        } else if (pins[0]->kind == PIN_SIGNAL && pins[1]->kind == PIN_SIGNAL) {
            pair->pins[0] = pins[0];
            pair->pins[1] = pins[1];
            pins[0]->pair = pins[1]->pair = pair;
            PUSH(&context->arena, &component->pairs, pair);
        }
    }
    return true;
}

bool component_read_series_pins(Context *context, const Section *section, IbisComponent *component)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        IbisPin *pins[2];
        if (rows.words.count < 3)
            return report_error(&context->diagnostics, rows.where, "a row of [%s] needs two pins and a model",
                                section->title);
        if (!read_two_pins(&rows, component, pins))
            return false;
        PUSH(&context->arena, &component->series,
             (SeriesLink){{pins[0], pins[1]}, rows_keep(&rows, 2), rows_keep(&rows, 3), rows.where});
    }
    return true;
}

bool component_read_switch_groups(Context *context, const Section *section, IbisComponent *component)
{
    bool is_open = false;
    for (Rows rows = rows_begin(context, section); rows_next(&rows);)
        FOR_EACH (const char *, entry, rows.words) {
            const char *word = arena_text(&context->arena, *entry, strcspn(*entry, "/"));
            if (!is_open && !same_any_case(word, "On") && !same_any_case(word, "Off"))
                return report_error(&context->diagnostics, rows.where,
                                    "a state starts with On or Off, not '%s'", *entry);
            if (!is_open)
                PUSH(&context->arena, &component->switch_states,
                     (SwitchState){.listed_are_on = same_any_case(word, "On")});
            else if (*word)
                PUSH(&context->arena, &LAST(component->switch_states).groups, word);
            is_open = !strchr(*entry, '/');
        }
    return !is_open || report_error(&context->diagnostics, section->where,
                                    "the last state of [%s] has no closing slash", section->title);
}

bool switch_state_is_on(const SwitchState *state, const char *group)
{
    FOR_EACH (const char *, listed, state->groups)
        if (same_any_case(*listed, group))
            return state->listed_are_on;
    return !state->listed_are_on;
}

static bool is_inverting(const IbisPin *pin)
{
    return pin->pair && pin->pair->pins[1] == pin;
}

/* What is wrong with a row of [Repeater Pin], or nullptr. */
static const char *repeater_flaw(const IbisComponent *component, RepeaterLink link)
{
    if (!link.input || !link.output || link.input == link.output)
        return "it needs two different pins from [Pin]";
    if (is_inverting(link.input) || is_inverting(link.output))
        return "it must name the non-inverting pin of each pair";
    FOR_EACH (const RepeaterLink, earlier, component->repeaters)
        if (link.input == earlier->input || link.input == earlier->output || link.output == earlier->input ||
            link.output == earlier->output)
            return "one of its pins is in an earlier row";
    return nullptr;
}

/* Only a serial link goes through a repeater, so a bad row must not stop anything else. */
bool component_read_repeater_pins(Context *context, const Section *section, IbisComponent *component)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        RepeaterLink link = {names_get(&component->pin_names, rows_word(&rows, 0)),
                             names_get(&component->pin_names, rows_word(&rows, 1))};
        const char *flaw = repeater_flaw(component, link);
        if (flaw)
            report_warning(&context->diagnostics, rows.where,
                           "this row of [Repeater Pin] is ignored, so no IBIS-AMI link can go through it: %s",
                           flaw);
        else
            PUSH(&context->arena, &component->repeaters, link);
    }
    return true;
}
