/* .measure */

#include "netlist/deck/analyses.h"
#include "netlist/deck/formulas.h"
#include "netlist/deck/readers.h"
#include "netlist/deck/signals.h"
#include "netlist/flat/measure.h"

typedef struct {
    Fields *fields;
    const Statement *statement;
    size_t at;
    Measure *measure;
} Cursor;

static const struct {
    const char *word;
    MeasureKind kind;
} FORMS[] = {
    {"trig", MEASURE_INTERVAL},
    {"when", MEASURE_WHEN},
    {"find", MEASURE_FIND},
    {"deriv", MEASURE_DERIVATIVE},
    {"avg", MEASURE_AVERAGE},
    {"derivative", MEASURE_DERIVATIVE},
    {"rms", MEASURE_RMS},
    {"min", MEASURE_MINIMUM},
    {"max", MEASURE_MAXIMUM},
    {"pp", MEASURE_PEAK_TO_PEAK},
    {"integ", MEASURE_INTEGRAL},
    {"integral", MEASURE_INTEGRAL},
    {"param", MEASURE_PARAMETER},
    {"eye_height", MEASURE_EYE_HEIGHT},
    {"eye_width", MEASURE_EYE_WIDTH},
    {"eye_jitter", MEASURE_EYE_JITTER},
};

/* The first three are in the order of CrossingKind. From GOAL on they steer another simulator's optimiser. */
typedef enum { CROSS, RISE, FALL, LAST_ONE, VALUE, DELAY, FROM, TO, AT, GOAL } Qualifier;
static const char *const QUALIFIERS[] = {"cross", "rise", "fall", "last",   "val",    "td",    "from",
                                         "to",    "at",   "goal", "minval", "weight", "print", nullptr};

static const Token *peek(const Cursor *cursor)
{
    return cursor->at < cursor->statement->count ? &cursor->statement->items[cursor->at] : nullptr;
}

static bool take_word(Cursor *cursor, const char *word)
{
    bool found = peek(cursor) && token_is(peek(cursor), word);
    cursor->at += found;
    return found;
}

static bool take_equals(Cursor *cursor)
{
    bool found = statement_has(cursor->statement, cursor->at, TOKEN_EQUALS);
    cursor->at += found;
    return found;
}

static bool expected(const Cursor *cursor, const char *what)
{
    const Token *token = peek(cursor);
    if (!token)
        return fields_error(cursor->fields, "measure '%s' ends where %s is expected", cursor->measure->name,
                            what);
    return report_error(cursor->fields->diagnostics, token->where, "expected %s in measure '%s', not '%s'",
                        what, cursor->measure->name, token->raw);
}

/* An unquoted value that starts with '(' comes in pieces. It ends where two values meet outside them. */
static const char *join_pieces(Cursor *cursor)
{
    const char *text = "";
    int depth = 0;
    for (const Token *token = peek(cursor); token && token->kind != TOKEN_EQUALS; token = peek(cursor)) {
        bool follows_value = token_is_value(token) && token[-1].kind != TOKEN_OPEN;
        if (follows_value && depth <= 0 && !strchr("+-*/^", *token->text))
            break;
        bool is_next_argument = follows_value && token_is_value(token - 1) &&
                                !strchr("+-*/^", *token->text) && *text &&
                                !strchr("+-*/^", text[strlen(text) - 1]);
        text = arena_format(&cursor->fields->scope->job->scratch, "%s%s%s", text, is_next_argument ? "," : "",
                            token->text);
        depth += (token->kind == TOKEN_OPEN) - (token->kind == TOKEN_CLOSE);
        cursor->at++;
    }
    return text;
}

static bool take_formula(Cursor *cursor, FormulaUse use, const Formula **formula)
{
    const Token *first = peek(cursor);
    Scope *scope = cursor->fields->scope;
    if (!first || (!token_is_value(first) && first->kind != TOKEN_OPEN))
        return expected(cursor, use == FORMULA_WAVEFORM ? "a signal or a value" : "a value");
    const char *text =
        first->kind == TOKEN_OPEN ? join_pieces(cursor) : signal_text(scope, cursor->statement, &cursor->at);
    *formula = formula_read(scope, text, first->where, use);
    if (!*formula)
        return false;
    FOR_EACH (const FormulaInput, input, (*formula)->inputs)
        if (input->is_measure)
            PUSH(&cursor->fields->netlist->arena, &cursor->measure->needs, input->index);
    return true;
}

static bool read_qualifier(Cursor *cursor, Qualifier qualifier, MeasureEvent *event)
{
    const Token *name = &cursor->statement->items[cursor->at++];
    if (qualifier != LAST_ONE)
        take_equals(cursor);
    if (qualifier <= FALL)
        event->kind = (CrossingKind)qualifier;
    if (qualifier == LAST_ONE || (qualifier <= FALL && take_word(cursor, "last")))
        return event->is_last = true;
    if (qualifier == DELAY && event != cursor->measure->events && take_word(cursor, "trig"))
        return event->follows_trigger = true;
    if (qualifier >= GOAL) {
        report_warning(cursor->fields->diagnostics, name->where, "%s= of a measure is ignored", name->raw);
        cursor->at++;
        return true;
    }
    const Formula **const places[] = {&event->number, &event->number, &event->number,
                                      nullptr,        &event->level,  &event->delay,
                                      &event->from,   &event->to,     &event->at};
    if (*places[qualifier])
        return report_error(cursor->fields->diagnostics, name->where,
                            "%s= repeats what measure '%s' has said already", name->raw,
                            cursor->measure->name);
    return take_formula(cursor, qualifier == VALUE ? FORMULA_WAVEFORM : FORMULA_NUMBER, places[qualifier]);
}

/* Reads those that follow, from `first` in the order of Qualifier on, and AT= only if `takes_time`. */
static bool read_qualifiers(Cursor *cursor, Qualifier first, bool takes_time, MeasureEvent *event)
{
    for (const Token *token = peek(cursor); token && token->kind == TOKEN_WORD; token = peek(cursor)) {
        int index = word_index(token->text, QUALIFIERS);
        if (index < (int)first || (index == AT && !takes_time))
            break;
        if (!read_qualifier(cursor, (Qualifier)index, event))
            return false;
    }
    return true;
}

/* AT=time, or a signal with its level after '=' or VAL=. */
static bool read_event(Cursor *cursor, MeasureEvent *event)
{
    if (peek(cursor) && token_is(peek(cursor), "at"))
        return read_qualifiers(cursor, AT, true, event);
    if (!take_formula(cursor, FORMULA_WAVEFORM, &event->signal) ||
        (take_equals(cursor) && !take_formula(cursor, FORMULA_WAVEFORM, &event->level)) ||
        !read_qualifiers(cursor, CROSS, false, event))
        return false;
    return event->level || expected(cursor, "VAL=");
}

static bool read_interval(Cursor *cursor)
{
    MeasureEvent *trigger = cursor->measure->events, *target = trigger + 1;
    if (!read_event(cursor, trigger) || !(take_word(cursor, "targ") || expected(cursor, "TARG")) ||
        !read_event(cursor, target))
        return false;
    target->delay = target->delay ? target->delay : trigger->delay;
    return true;
}

static bool read_eye_qualifiers(Cursor *cursor)
{
    static const char *const names[] = {"clock", "rate", "val", nullptr};
    Measure *measure = cursor->measure;
    const Formula **const places[] = {&measure->clock, &measure->rate, &measure->events->level};
    while (read_qualifiers(cursor, DELAY, false, measure->events)) {
        const Token *name = peek(cursor);
        int index = name && name->kind == TOKEN_WORD ? word_index(name->text, names) : -1;
        if (index < 0)
            return !name || expected(cursor, "RATE=, VAL=, CLOCK=, FROM= or TO=");
        cursor->at++;
        take_equals(cursor);
        if (*places[index])
            return report_error(cursor->fields->diagnostics, name->where,
                                "%s= repeats what measure '%s' has said already", name->raw, measure->name);
        if (!take_formula(cursor, index == 0 ? FORMULA_WAVEFORM : FORMULA_NUMBER, places[index]))
            return false;
    }
    return false;
}

static bool read_form(Cursor *cursor)
{
    Measure *measure = cursor->measure;
    if (measure->kind == MEASURE_INTERVAL)
        return read_interval(cursor);
    if (measure->kind == MEASURE_WHEN)
        return read_event(cursor, measure->events);
    take_equals(cursor);
    if (measure->kind == MEASURE_PARAMETER)
        return take_formula(cursor, FORMULA_RESULT, &measure->subject) &&
               read_qualifiers(cursor, GOAL, false, measure->events);
    if (!take_formula(cursor, FORMULA_WAVEFORM, &measure->subject))
        return false;
    if (measure_is_of_eye(measure->kind))
        return read_eye_qualifiers(cursor);
    if (measure_is_over_window(measure->kind))
        return read_qualifiers(cursor, DELAY, false, measure->events);
    bool has_moment = take_word(cursor, "when") || (peek(cursor) && token_is(peek(cursor), "at"));
    return has_moment ? read_event(cursor, measure->events) : expected(cursor, "WHEN or AT=");
}

static bool read_kind(Cursor *cursor)
{
    if (!peek(cursor))
        return expected(cursor,
                        "TRIG, WHEN, FIND, AVG, RMS, MIN, MAX, PP, INTEG, DERIV, EYE_HEIGHT, EYE_WIDTH, "
                        "EYE_JITTER or PARAM");
    Suggestion suggestion = {.wanted = peek(cursor)->text};
    for (size_t k = 0; k < COUNT_OF(FORMS); k++) {
        cursor->measure->kind = FORMS[k].kind;
        if (take_word(cursor, FORMS[k].word))
            return true;
        suggestion_offer(&suggestion, FORMS[k].word);
    }
    return report_unknown(cursor->fields->diagnostics, peek(cursor)->where, "kind of measure", &suggestion);
}

static bool check_nothing_is_left(const Cursor *cursor)
{
    const Token *token = peek(cursor);
    if (!token)
        return true;
    report_error(cursor->fields->diagnostics, token->where, "unexpected '%s' in measure '%s'", token->raw,
                 cursor->measure->name);
    Suggestion suggestion = {.wanted = token->text};
    suggestion_offer_list(&suggestion, QUALIFIERS);
    if (token->kind == TOKEN_WORD && word_index(token->text, QUALIFIERS) < 0)
        suggestion_add_remedy(cursor->fields->diagnostics, &suggestion);
    return false;
}

bool read_measure(Fields *fields)
{
    Netlist *netlist = fields->netlist;
    Measure *measure = NEW(&netlist->arena, Measure);
    Cursor cursor = {fields, fields->statement, 1, measure};
    AnalysisKind named =
        peek(&cursor) && !token_is(peek(&cursor), "op") ? analysis_named(peek(&cursor)->text) : ANALYSIS_NONE;
    AnalysisKind analysis = named ? named : netlist->recorded ? netlist->recorded : ANALYSIS_TRANSIENT;
    if (take_word(&cursor, "noise") ||
        (analysis >= ANALYSIS_AC && !netlist_analysis(netlist, analysis)->kind)) {
        report_warning(fields->diagnostics, fields->origin.where,
                       "a measure of an analysis that the deck does not have is ignored");
        return true;
    }
    cursor.at += named != ANALYSIS_NONE;
    if (!peek(&cursor) || !token_is_value(peek(&cursor)))
        return fields_error(fields, "expected .measure tran NAME and what to measure");
    const char *name = arena_join(&netlist->arena, fields->scope->prefix, peek(&cursor)->text);
    *measure = (Measure){name, fields->origin.where, netlist->measures.entries.count, .analysis = analysis};
    const Measure *earlier = table_get(&netlist->measures, name);
    if (earlier)
        return fields_error(fields, "measure '%s' is already defined, at %s:%d", name,
                            earlier->where.file->path, earlier->where.line);
    cursor.at++;
    AnalysisKind main = netlist_record(netlist, analysis);
    bool ok = read_kind(&cursor) && read_form(&cursor) && check_nothing_is_left(&cursor);
    netlist_record(netlist, main);
    table_put(&netlist->arena, &netlist->measures, name, measure);
    return ok;
}
