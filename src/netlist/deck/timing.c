/* .timing */
#include "netlist/deck/readers.h"

#include "netlist/deck/signals.h"
#include "netlist/flat/rules.h"

#include <math.h>

typedef enum { DATA, CLOCK, EDGE, FIRST_NUMBER } Setting;
static const char *const SETTINGS[] = {"data",   "clock", "edge", "val",   "vih",  "vil",  "vih_dc",
                                       "vil_dc", "setup", "hold", "shift", "skew", "from", nullptr};

static bool read_signal(Fields *fields, size_t *at, size_t *place)
{
    Location where = fields->statement->items[*at].where;
    const char *text = signal_text(fields->scope, fields->statement, at);
    Signal signal;
    if (!signal_parse(fields->scope, text, where, &signal))
        return false;
    *place = netlist_add_signal(fields->netlist, signal);
    return true;
}

static bool read_edge(Fields *fields, const Token *token, TimingRule *rule)
{
    int kind = word_index(token->text, (const char *const[]){"both", "rise", "fall", nullptr});
    rule->edge = kind < 0 ? rule->edge : (CrossingKind)kind;
    return kind >= 0 || report_error(fields->diagnostics, token->where,
                                     "EDGE= is RISE, FALL or BOTH, not '%s'", token->raw);
}

static bool read_value(Fields *fields, size_t setting, size_t *at, TimingRule *rule)
{
    double *const numbers[] = {&rule->level,
                               &rule->reach[0],
                               &rule->reach[1],
                               &rule->hold[0],
                               &rule->hold[1],
                               &rule->limits[TIMING_SETUP],
                               &rule->limits[TIMING_HOLD],
                               &rule->shift,
                               &rule->skew,
                               &rule->from};
    if (setting == DATA) {
        PUSH(&fields->netlist->arena, &rule->data, 0);
        return read_signal(fields, at, &LAST(rule->data));
    }
    if (setting == CLOCK)
        return read_signal(fields, at, &rule->clock);
    const Token *token = &fields->statement->items[(*at)++];
    if (setting == EDGE)
        return read_edge(fields, token, rule);
    *numbers[setting - FIRST_NUMBER] = fields_number(fields, token);
    return !fields->failed;
}

static bool read_settings(Fields *fields, TimingRule *rule)
{
    const Statement *statement = fields->statement;
    bool was_given[COUNT_OF(SETTINGS)] = {};
    for (size_t at = 2; at < statement->count;) {
        const Token *name = &statement->items[at];
        int setting = word_index(name->text, SETTINGS);
        if (setting < 0) {
            Suggestion suggestion = {.wanted = name->text};
            suggestion_offer_list(&suggestion, SETTINGS);
            return report_unknown(fields->diagnostics, name->where, "setting of .timing", &suggestion);
        }
        at += 2;
        if (!statement_has(statement, at - 1, TOKEN_EQUALS) || at >= statement->count ||
            !token_is_value(&statement->items[at]))
            return report_error(fields->diagnostics, name->where, "expected %s= and its value", name->raw);
        if (was_given[setting] && setting != DATA)
            return report_error(fields->diagnostics, name->where, "%s= is given twice", name->raw);
        was_given[setting] = true;
        if (!read_value(fields, (size_t)setting, &at, rule))
            return false;
    }
    if (rule->skew < 0.0)
        return fields_error(fields, "SKEW= comes off both setup and hold, so it cannot be negative");
    return (was_given[DATA] && was_given[CLOCK]) || fields_error(fields, ".timing needs DATA= and CLOCK=");
}

static bool add_measure(Fields *fields, TimingRule *rule, TimingSide side)
{
    Netlist *netlist = fields->netlist;
    Measure *measure = NEW(&netlist->arena, Measure);
    *measure = (Measure){arena_join(&netlist->arena, rule->name, side == TIMING_SETUP ? "_setup" : "_hold"),
                         rule->where, netlist->measures.entries.count, .is_supplied = true};
    const Measure *earlier = table_get(&netlist->measures, measure->name);
    if (earlier)
        return fields_error(fields, "measure '%s' is already defined, at %s:%d", measure->name,
                            earlier->where.file->path, earlier->where.line);
    table_put(&netlist->arena, &netlist->measures, measure->name, measure);
    rule->measures[side] = measure;
    return true;
}

bool read_timing(Fields *fields)
{
    Netlist *netlist = fields->netlist;
    const Statement *statement = fields->statement;
    if (statement->count < 2 || !token_is_value(&statement->items[1]) ||
        statement_has(statement, 2, TOKEN_EQUALS))
        return fields_error(fields, "expected .timing NAME DATA=signal CLOCK=signal");
    if (!netlist_has_transient(netlist))
        return fields_error(fields, ".timing needs a .tran");
    TimingRule rule = {arena_join(&netlist->arena, fields->scope->prefix, statement->items[1].text),
                       fields->origin.where,
                       .edge = CROSSING_RISE,
                       .level = NAN,
                       .reach = {NAN, NAN},
                       .hold = {NAN, NAN},
                       .limits = {NAN, NAN}};
    if (!read_settings(fields, &rule) || !add_measure(fields, &rule, TIMING_SETUP) ||
        !add_measure(fields, &rule, TIMING_HOLD))
        return false;
    PUSH(&netlist->arena, &netlist->rules.timings, rule);
    return true;
}
