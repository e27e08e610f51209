/* .ibis, .pkg and .ebd. */
#include "netlist/deck/readers.h"

#include "netlist/parts/board.h"
#include "netlist/parts/package.h"
#include "parse/ibis/names.h"

/* Makes the statement's one plain field its name, and opens its file. nullptr after an error. */
static const IbisFile *begin_part(Fields *fields)
{
    const char *command = fields->statement->items->text;
    const SourceFile *source = fields_named_file(fields, "file");
    if (!fields->scope->job->parts)
        fields_error(fields, "%s cannot be used in a subcircuit that a model file names", command);
    else if (!fields->failed && (!source || fields->plain.count != 1))
        fields_error(fields, "expected %s NAME file='FILE', and then only name=value pairs", command);
    if (fields->failed)
        return nullptr;
    fields->origin.name =
        arena_join(&fields->netlist->arena, fields->scope->prefix, fields->plain.items[0]->text);
    return ibis_file_open(fields->netlist->context, source);
}

static IbisPart *named_part(Fields *fields, const IbisFile *file, const Table *parts, const char *what)
{
    const char *name = fields_named_text(fields, "model");
    return fields->failed
               ? nullptr
               : ibis_choose_part(fields->netlist->context, file, parts, what, name, fields->origin.where);
}

/* Cuts the next word out of a list, or returns nullptr at its end. */
static char *next_word(Arena *arena, const char **text, const char *separators)
{
    const char *start = *text + strspn(*text, separators);
    size_t length = strcspn(start, separators);
    *text = start + length;
    return length ? arena_text(arena, start, length) : nullptr;
}

/* The word after the '=' that comes next, or nullptr. */
static char *next_value(Arena *arena, const char **text)
{
    const char *sign = skip_blanks(*text);
    return *sign == '=' && *skip_blanks(sign + 1) != ',' ? next_word(arena, text, " \t,=") : nullptr;
}

/* A model's name may be given as str(parameter). nullptr after an error. */
static const char *selected_model(Fields *fields, const char *word)
{
    if (!starts_any_case(word, "str("))
        return word;
    const char *model = scope_text(fields->scope, &(Token){word, word, fields->origin.where, TOKEN_WORD});
    fields->failed |= !model;
    return model;
}

/* On a board, DESIGNATOR:SELECTOR=MODEL is for one part. */
static void read_selections(Fields *fields, ComponentOptions *options)
{
    Arena *arena = &fields->scope->job->parts->arena;
    const char *text = fields_named_text(fields, "mod_sel");
    for (char *name = nullptr; text && (name = next_word(arena, &text, " \t,="));) {
        Selection selection = {
            .selector = name, .model = next_value(arena, &text), .where = fields->origin.where};
        if (!selection.model) {
            fields_error(fields, "expected mod_sel='SELECTOR=MODEL,SELECTOR=MODEL'");
            return;
        }
        selection.model = selected_model(fields, selection.model);
        if (!selection.model)
            return;
        char *colon = strchr(name, ':');
        if (colon && token_is(fields->statement->items, ".ebd")) {
            *colon = '\0';
            selection.part = arena_format(arena, "%s_%s", fields->origin.name, arena_lower(arena, name));
            selection.selector = colon + 1;
        }
        PUSH(arena, &options->selections, selection);
    }
}

static ComponentOptions *read_common_options(Fields *fields)
{
    ComponentOptions *options = NEW(&fields->scope->job->parts->arena, ComponentOptions);
    options->speed = fields_speed(fields);
    double level = fields_named_number(fields, "package", PACKAGE_BEST);
    if (level >= PACKAGE_NONE && level <= PACKAGE_BEST && level == floor(level))
        options->package = (PackageLevel)level;
    else
        fields_error(fields, "package is 0, 1, 2 or 3");
    read_selections(fields, options);
    return options;
}

/* `file` is where to find the nearest name, or nullptr. */
static bool check_selections(Fields *fields, const ComponentOptions *options, const IbisFile *file)
{
    FOR_EACH (const Selection, selection, options->selections) {
        if (selection->was_used)
            continue;
        Suggestion suggestion = {.wanted = selection->selector};
        if (file && ibis_file_selector(file, selection->selector)) {
            report_warning(fields->diagnostics, selection->where, "no pin of %s has [Model Selector] %s",
                           fields->origin.name, selection->selector);
            continue;
        }
        if (file)
            suggestion_offer_keys(&suggestion, &file->selectors);
        fields_error(fields, "%s has no [Model Selector] '%s'",
                     selection->part ? selection->part : fields->origin.name, selection->selector);
        suggestion_add_remedy(fields->diagnostics, &suggestion);
    }
    return fields_finish(fields);
}

static bool check_switch_group(Fields *fields, const IbisComponent *component, const char *group)
{
    Suggestion suggestion = {.wanted = group};
    FOR_EACH (const SeriesLink, link, component->series)
        if (*link->group)
            suggestion_offer(&suggestion, link->group);
    return (suggestion.best && suggestion.distance == 0) ||
           report_unknown(fields->diagnostics, fields->origin.where, "switch group", &suggestion);
}

static bool is_allowed_state(const IbisComponent *component, const SwitchState *state)
{
    FOR_EACH (const SwitchState, allowed, component->switch_states) {
        bool agrees = true;
        FOR_EACH (const SeriesLink, link, component->series)
            agrees &= !*link->group ||
                      switch_state_is_on(allowed, link->group) == switch_state_is_on(state, link->group);
        if (agrees)
            return true;
    }
    return component->switch_states.count == 0;
}

/* As a line of [Series Switch Groups], where "on" or "off" alone means all. */
static void read_switches(Fields *fields, const IbisComponent *component, ComponentOptions *options)
{
    static const char *const words[] = {"off", "on", nullptr};
    Arena *arena = &fields->scope->job->parts->arena;
    const char *text = fields_named_text(fields, "ss_state");
    if (!text)
        return;
    const char *first = next_word(arena, &text, " \t,/");
    int setting = first ? word_index(first, words) : -1;
    if (setting < 0) {
        fields_error(fields, "ss_state is 'on' or 'off', then perhaps the groups that are so");
        return;
    }
    SwitchState *state = NEW(arena, SwitchState);
    for (const char *group = nullptr; (group = next_word(arena, &text, " \t,/"));) {
        fields->failed |= !check_switch_group(fields, component, group);
        PUSH(arena, &state->groups, group);
    }
    state->listed_are_on = (setting == 1) == (state->groups.count > 0);
    options->switches = state;
    if (!fields->failed && !is_allowed_state(component, state))
        report_warning(fields->diagnostics, fields->origin.where,
                       "[Series Switch Groups] does not list this state");
}

static void read_package_choice(Fields *fields, ComponentOptions *options)
{
    const SourceFile *source = fields_named_file(fields, "pkgfile");
    options->package_file = source ? ibis_file_open(fields->netlist->context, source) : nullptr;
    options->package_name = fields_named_text(fields, "pkgmodel");
    options->is_uncoupled =
        fields_named_choice(fields, "coupling", (const char *const[]){"off", "on", nullptr}, 1) == 0;
    fields->failed |= source && !options->package_file;
    if ((source || options->package_name) && options->package != PACKAGE_BEST)
        report_warning(fields->diagnostics, fields->origin.where,
                       "pkgfile= and pkgmodel= have effect only with package=3");
}

static bool report_unknown_rail(Fields *fields, const IbisComponent *component, const char *signal)
{
    Suggestion suggestion = {.wanted = signal};
    FOR_EACH (IbisPin *, pin, component->pins)
        if (pin_is_supply(*pin))
            suggestion_offer(&suggestion, (*pin)->signal);
    fields_error(fields, "unknown rail '%s': no power or ground pin of component '%s' has that signal name",
                 signal, component->name);
    suggestion_add_several(fields->diagnostics, &suggestion);
    return false;
}

static bool join_rail(Fields *fields, const IbisComponent *component, const Node *pins, const char *signal,
                      Node node)
{
    bool is_known = false;
    FOR_EACH (IbisPin *, pin, component->pins)
        if (pin_is_supply(*pin) && same_any_case((*pin)->signal, signal)) {
            parts_join_supplies(fields->scope->job->parts, fields->origin, pins[(*pin)->index], node);
            is_known = true;
        }
    return is_known || report_unknown_rail(fields, component, signal);
}

/* pins: the board side of each. */
static bool join_rails(Fields *fields, const IbisComponent *component, const Node *pins)
{
    Arena *arena = &fields->netlist->arena;
    const char *text = fields_named_text(fields, "rails");
    Table joined = {};
    for (const char *signal = nullptr; text && (signal = next_word(arena, &text, " \t,="));) {
        const char *name = next_value(arena, &text);
        if (!name)
            return fields_error(fields, "expected rails='SIGNAL=NODE,SIGNAL=NODE'");
        if (!names_add(fields->netlist->context, &joined, signal, name))
            return fields_error(fields, "rail '%s' is given twice", signal);
        if (!join_rail(fields, component, pins, signal,
                       scope_node(fields->scope, arena_lower(arena, name), fields->origin.where)))
            return false;
    }
    return true;
}

bool read_component(Fields *fields)
{
    if (fields_take_flag(fields, "nowarn"))
        report_warning(fields->diagnostics, fields->origin.where, "nowarn has no effect on a component");
    const IbisFile *file = begin_part(fields);
    const char *name = fields_named_text(fields, "component");
    const IbisComponent *component =
        file && !fields->failed
            ? ibis_file_component(fields->netlist->context, file, name, fields->origin.where)
            : nullptr;
    if (!component)
        return false;
    ComponentOptions *options = read_common_options(fields);
    read_package_choice(fields, options);
    read_switches(fields, component, options);
    const Node *pins = fields->failed ? nullptr
                                      : parts_add_component(fields->scope->job->parts, fields->origin, file,
                                                            component, options);
    return pins && join_rails(fields, component, pins) && check_selections(fields, options, file);
}

bool read_package(Fields *fields)
{
    const IbisFile *file = begin_part(fields);
    IbisPart *part = file ? named_part(fields, file, &file->packages, "package model") : nullptr;
    const IbisPackage *package = ibis_package_read(fields->netlist->context, part);
    return package && parts_add_package(fields->scope->job->parts, fields->origin, package) &&
           fields_finish(fields);
}

bool read_board(Fields *fields)
{
    const IbisFile *file = begin_part(fields);
    IbisPart *part = file ? named_part(fields, file, &file->boards, "board") : nullptr;
    const IbisBoard *board = ibis_board_read(fields->netlist->context, part);
    if (!board)
        return false;
    ComponentOptions *options = read_common_options(fields);
    return !fields->failed && parts_add_board(fields->scope->job->parts, fields->origin, board, options) &&
           check_selections(fields, options, nullptr);
}
