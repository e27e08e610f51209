#include "netlist/deck/sweep_clauses.h"

#include "base/limits.h"
#include "netlist/deck/conditions.h"
#include "netlist/deck/foreign.h"
#include "netlist/deck/progression.h"
#include "netlist/deck/readers.h"

typedef struct {
    const SweepPlan *plan;
    const Statements *statements;
    SweepVersion *version;
    Scope *scope;
    Arena *arena;
} ClauseReader;

static bool starts_clause(const Statement *statement, size_t at)
{
    const Token *token = &statement->items[at];
    bool is_named = (token_is(token, "data") || token_is(token, "monte")) &&
                    statement_has(statement, at + 1, TOKEN_EQUALS);
    return token_is(token, "sweep") || (is_named && !token_is(token - 1, "sweep"));
}

static size_t next_clause(const Statement *statement, size_t at)
{
    while (at < statement->count && !starts_clause(statement, at))
        at++;
    return at;
}

size_t sweep_clauses_start(const Statement *statement)
{
    return next_clause(statement, 1);
}

static bool is_mentioned(const ClauseReader *reader, const Token *name, const char *text)
{
    FOR_EACH (const Statement, statement, *reader->statements)
        for (size_t k = 1; k < statement->count && !token_is(statement->items, ".data"); k++)
            if (&statement->items[k] != name && strstr(statement->items[k].text, text))
                return true;
    return false;
}

static bool check_is_free(const SweepPlan *plan, const SweepVersion *version, const Token *name)
{
    Diagnostics *diagnostics = &plan->context->diagnostics;
    FOR_EACH (const Override, override, plan->options.overrides)
        if (same_any_case(override->name, name->text))
            return report_error(diagnostics, name->where, "parameter '%s' is swept, so it cannot also be set",
                                name->raw);
    FOR_EACH (const SweepAxis, earlier, version->axes)
        FOR_EACH (const char *, other, earlier->names)
            if (same(*other, name->text))
                return report_error(diagnostics, name->where, "parameter '%s' is swept twice", name->raw);
    return true;
}

/* A swept parameter needs no .param, but a name that the deck never uses is a mistake. */
static bool add_name(const ClauseReader *reader, SweepAxis *axis, const Token *name)
{
    Diagnostics *diagnostics = reader->scope->job->diagnostics;
    if (!table_get(&reader->scope->parameters, name->text) && !is_mentioned(reader, name, name->text)) {
        Suggestion suggestion = {.wanted = name->text};
        suggestion_offer_keys(&suggestion, &reader->scope->parameters);
        return report_unknown(diagnostics, name->where, "top-level parameter", &suggestion);
    }
    if (!check_is_free(reader->plan, reader->version, name))
        return false;
    PUSH(reader->arena, &axis->names, name->text);
    return true;
}

static const Statement *find_data(const ClauseReader *reader, const char *name, Location where)
{
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (const Statement, statement, reader->scope->definition->statements) {
        if (!token_is(statement->items, ".data") || statement->count < 2)
            continue;
        if (same_any_case(statement->items[1].text, name))
            return statement;
        suggestion_offer(&suggestion, statement->items[1].text);
    }
    report_unknown(reader->scope->job->diagnostics, where, ".data block", &suggestion);
    return nullptr;
}

static bool starts_str(const Statement *data, size_t at)
{
    return token_is(&data->items[at], "str") && statement_has(data, at + 1, TOKEN_OPEN) &&
           statement_has(data, at + 2, TOKEN_QUOTED) && statement_has(data, at + 3, TOKEN_CLOSE);
}

/* Quotes also hold expressions. So they make a text if the deck takes it as one, or if it has no value. */
static bool is_text(const ClauseReader *reader, const Token *token, bool is_wanted)
{
    if (is_wanted || token->kind != TOKEN_QUOTED)
        return token->kind == TOKEN_QUOTED;
    Elaboration *job = reader->scope->job;
    Diagnostics unheard = {}, *diagnostics = job->diagnostics;
    double value = 0.0;
    job->diagnostics = &unheard;
    bool is_number = scope_number(reader->scope, token, &value);
    job->diagnostics = diagnostics;
    diagnostics_free(&unheard);
    return !is_number;
}

static bool read_cells(const ClauseReader *reader, const Statement *data, size_t at, SweepAxis *axis)
{
    bool *wants_text = NEW_ARRAY(reader->arena, bool, axis->names.count + 1);
    for (size_t k = 0; k < axis->names.count; k++)
        wants_text[k] =
            is_mentioned(reader, nullptr, arena_format(reader->arena, "str(%s)", axis->names.items[k]));
    for (size_t column = 0; at < data->count; column = column + 1 < axis->names.count ? column + 1 : 0) {
        bool is_marked = starts_str(data, at);
        const Token *token = &data->items[at + (is_marked ? 2 : 0)];
        at += is_marked ? 4 : 1;
        PUSH(reader->arena, &axis->values, 0.0);
        PUSH(reader->arena, &axis->texts,
             is_text(reader, token, is_marked || wants_text[column]) ? token : nullptr);
        if (!LAST(axis->texts) && !scope_number(reader->scope, token, &LAST(axis->values)))
            return false;
    }
    return true;
}

static bool read_data(const ClauseReader *reader, const Statement *data, SweepAxis *axis)
{
    Diagnostics *diagnostics = reader->scope->job->diagnostics;
    size_t at = 2;
    for (; statement_has(data, at, TOKEN_WORD) && is_letter(*data->items[at].text) && !starts_str(data, at);
         at++) {
        if (token_is(&data->items[at], "mer") || token_is(&data->items[at], "lam"))
            return report_error(diagnostics, data->items[at].where,
                                ".data from other files is not supported; .include the rows");
        if (!add_name(reader, axis, &data->items[at]))
            return false;
    }
    if (!read_cells(reader, data, at, axis))
        return false;
    if (axis->names.count > 0 && axis->values.count == 0) {
        report_error(diagnostics, data->items[0].where, "the .data block has no values");
        return report_remedy(diagnostics, "a text needs quotes, or it is taken for the name of a parameter");
    }
    if (axis->names.count == 0 || axis->values.count % axis->names.count != 0)
        return report_error(diagnostics, data->items[0].where,
                            "%zu values do not make whole rows of %zu parameters", axis->values.count,
                            axis->names.count);
    axis->rows = axis->values.count / axis->names.count;
    return true;
}

static bool read_range(const ClauseReader *reader, Fields *fields, SweepAxis *axis)
{
    Progression progression;
    size_t at = 1;
    if (!progression_read(fields, &at, &progression))
        return false;
    if (at != fields->plain.count)
        return progression_report_form(fields);
    for (size_t k = 0; k < progression.count; k++)
        PUSH(reader->arena, &axis->values, progression_value(&progression, k));
    axis->rows = progression.count;
    return add_name(reader, axis, fields->plain.items[0]);
}

static bool read_axis(const ClauseReader *reader, Fields *fields, SweepAxis *axis)
{
    const char *data_name = fields_named_text(fields, "data");
    size_t trials = fields_named_count(fields, "monte", LIMIT_SWEEP_POINTS);
    if (fields->failed)
        return false;
    if (!data_name && trials == 0)
        return read_range(reader, fields, axis);
    if (fields->plain.count > 0)
        return fields_error(fields, "unexpected '%s' in the SWEEP", fields->plain.items[0]->raw);
    if (data_name) {
        const Statement *data = find_data(reader, data_name, fields->origin.where);
        return data && read_data(reader, data, axis);
    }
    FOR_EACH (const SweepAxis, earlier, reader->version->axes)
        if (earlier->first_trial > 0)
            return fields_error(fields, "there can be only one MONTE");
    size_t first = fields_named_count(fields, "firstrun", INT32_MAX);
    *axis = (SweepAxis){.rows = trials, .first_trial = first ? first : 1};
    return true;
}

/* The table has one column for the corner, so a deck's own sweep of it gives way to the options. */
static bool yield_corner(const ClauseReader *reader, Fields *fields, SweepAxis *axis)
{
    const DeckOptions *options = &reader->plan->options;
    for (size_t k = 0; (options->sets_speed || options->sweeps_corners) && k < axis->names.count; k++) {
        if (!same(axis->names.items[k], "corner") || axis->texts.count == 0 || !axis->texts.items[k])
            continue;
        if (axis->names.count > 1)
            return fields_error(fields,
                                "the corner is swept with other parameters, so it cannot also be set");
        *axis = (SweepAxis){.rows = 1};
        reader->version->sets_corner = true;
    }
    return true;
}

static bool read_axes(const ClauseReader *reader, const Statement *analysis)
{
    SweepVersion *version = reader->version;
    for (size_t at = sweep_clauses_start(analysis), end = 0; at < analysis->count; at = end) {
        end = next_clause(analysis, at + 1);
        size_t first =
            token_is(&analysis->items[at], "sweep") ? at : at - 1; /* stands for the statement's first word */
        Statement clause = {analysis->items + first, end - first};
        Fields fields = fields_of(reader->scope, &clause);
        fields_take_flag(&fields, "uic");
        fields_find(&fields, "start");
        SweepAxis axis = {};
        if (!read_axis(reader, &fields, &axis) || !fields_finish(&fields) ||
            !yield_corner(reader, &fields, &axis))
            return false;
        PUSH(reader->arena, &version->axes, axis);
        version->count *= axis.rows;
        if (version->count > LIMIT_SWEEP_POINTS)
            return fields_error(&fields, "the sweep has more than %d points", LIMIT_SWEEP_POINTS);
    }
    return true;
}

static bool have_same_clauses(const Statement *a, const Statement *b)
{
    size_t i = sweep_clauses_start(a), j = sweep_clauses_start(b);
    while (i < a->count && j < b->count && same(a->items[i].text, b->items[j].text))
        i++, j++;
    return i == a->count && j == b->count;
}

/* A deck has one sweep, which all its analyses go through. The last statement of each kind counts. */
static bool find_swept_analysis(Diagnostics *diagnostics, const Subcircuit *deck, const Statement **swept)
{
    const Statement *analyses[3] = {};
    FOR_EACH (const Statement, statement, deck->statements) {
        const char *word = statement->items[0].text;
        if (same(word, ".ac") || same(word, ".dc") || (*word == '.' && abbreviates(word, ".transient", 3)))
            analyses[word[1] == 'a' ? 0 : word[1] == 'd' ? 1 : 2] = statement;
    }
    for (size_t k = 0; k < COUNT_OF(analyses); k++) {
        if (!analyses[k] || sweep_clauses_start(analyses[k]) == analyses[k]->count)
            continue;
        if (*swept && !have_same_clauses(*swept, analyses[k]))
            return report_error(
                diagnostics, analyses[k]->items->where,
                "this SWEEP differs from that on line %d, and a deck has one for all its analyses",
                (*swept)->items->where.line);
        *swept = analyses[k];
    }
    return true;
}

static bool has_clauses(const Statement *statement)
{
    return *statement->items[0].text == '.' && sweep_clauses_start(statement) < statement->count;
}

static bool bears_on_sweep(const Statement *statement)
{
    return has_clauses(statement) || token_is(statement->items, ".data") ||
           abbreviates(statement->items[0].text, ".options", 4);
}

/* Conditions take the parameters as the deck and the options give them, before any is swept. */
static bool read_sweep(const ClauseReader *reader)
{
    Scope *top = reader->scope;
    const Statement *analysis = nullptr;
    if (!apply_overrides(top->job) ||
        (conditions_hold_any(top->definition, bears_on_sweep) && !conditions_resolve(top)))
        return false;
    return find_swept_analysis(top->job->diagnostics, top->definition, &analysis) &&
           (!analysis || read_axes(reader, analysis));
}

bool read_sweep_clauses(const SweepPlan *plan, const Statements *statements, SweepVersion *version)
{
    bool may_sweep = false;
    FOR_EACH (const Statement, statement, *statements)
        may_sweep |= has_clauses(statement);
    if (!may_sweep)
        return true;
    Context *context = plan->context;
    Elaboration job = {.netlist = netlist_create(context, plan->where, netlist_add_foreign),
                       .context = context,
                       .diagnostics = &context->diagnostics,
                       .options = plan->options};
    job.top = scope_create(&job, nullptr, version->deck, "");
    ClauseReader reader = {plan, statements, version, job.top, &context->arena};
    bool ok = read_sweep(&reader);
    version->seed = 1;
    FOR_EACH (const Statement, statement, job.top->definition->statements) {
        if (!ok || !abbreviates(statement->items[0].text, ".options", 4))
            continue;
        Fields fields = fields_of(job.top, statement);
        size_t seed = fields_named_count(&fields, "seed", UINT32_MAX);
        version->seed = seed ? seed : version->seed;
        ok = !fields.failed;
    }
    arena_free(&job.scratch);
    netlist_free(job.netlist);
    return ok;
}

bool add_given_axes(const SweepPlan *plan, SweepVersion *version)
{
    FOR_EACH (const SweepAxis, axis, plan->options.axes) {
        const char *name = axis->names.items[0];
        if (!check_is_free(plan, version, &(Token){name, name, plan->where}))
            return false;
        PUSH(&plan->context->arena, &version->axes, *axis);
        if (version->count <= LIMIT_SWEEP_POINTS) /* past that it is refused, and must not wrap round */
            version->count *= axis->rows;
    }
    return true;
}
