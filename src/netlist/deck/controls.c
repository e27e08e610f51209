/* The commands that set up the run. */
#include "netlist/deck/readers.h"

#include "base/limits.h"
#include "netlist/deck/sweep_clauses.h"

/* Of a .tran that gives no print step, or 0, as LTspice's may. */
constexpr double DEFAULT_ROWS = 1000.0;

static bool read_times(Fields *fields)
{
    Analysis *analysis = &fields->netlist->transient;
    if (analysis->kind == ANALYSIS_TRANSIENT)
        report_warning(fields->diagnostics, fields->origin.where, "this .tran replaces the one on line %d",
                       analysis->where.line);
    analysis->skip_operating_point = fields_take_flag(fields, "uic");
    size_t count = fields->plain.count;
    if (count < 1 || count > 4)
        return fields_error(fields, "expected .tran step stop [start] [UIC]");
    double values[4] = {};
    for (size_t k = 0; k < count; k++)
        values[count == 1 ? 1 : k] = fields_number(fields, fields->plain.items[k]);
    if (values[0] == 0.0)
        values[0] = fmin(values[1] / DEFAULT_ROWS, values[3] > 0.0 ? values[3] : INFINITY);
    analysis->kind = ANALYSIS_TRANSIENT;
    analysis->where = fields->origin.where;
    analysis->step = values[0];
    analysis->stop = values[1];
    analysis->start = fields_named_number(fields, "start", values[2]);
    if (fields->failed)
        return false;
    if (count == 4 && values[3] > analysis->stop) {
        fields_error(fields, "a .tran with several intervals is not supported");
        return report_remedy(fields->diagnostics, "give one print step: it does not set the accuracy");
    }
    if (count == 4)
        analysis->longest_step = values[3];
    if (!(analysis->step > 0.0 && analysis->stop >= analysis->step && analysis->start >= 0.0 &&
          analysis->start <= analysis->stop))
        return fields_error(fields, ".tran needs 0 < step <= stop, and 0 <= start <= stop");
    if (analysis->stop / analysis->step > LIMIT_OUTPUT_ROWS)
        return fields_error(fields, ".tran asks for %.3g print steps, and the limit is %d",
                            analysis->stop / analysis->step, LIMIT_OUTPUT_ROWS);
    return fields_finish(fields);
}

/* The sweep is read apart, before any elaboration. UIC and START= may follow it. */
bool read_transient(Fields *fields)
{
    const Statement *whole = fields->statement;
    size_t end = sweep_clauses_start(whole);
    if (end < whole->count && fields->scope->caller)
        return fields_error(fields, "a SWEEP belongs at the top level");
    Tokens own = {};
    for (size_t k = 0, wanted = end; k < whole->count; k++) {
        const Token *token = &whole->items[k];
        wanted = k >= end && token_is(token, "start") ? k + 3 : wanted;
        if (k < wanted || token_is(token, "uic"))
            PUSH(&fields->scope->job->scratch, &own, *token);
    }
    Statement statement = {own.items, own.count};
    Fields times = fields_of(fields->scope, &statement);
    return !times.failed && read_times(&times);
}

bool read_operating_point(Fields *fields)
{
    fields->netlist->operating_point = (Analysis){ANALYSIS_OPERATING_POINT, fields->origin.where};
    if (fields->plain.count > 0)
        report_warning(fields->diagnostics, fields->origin.where,
                       "the arguments of .op are ignored: it is taken at time zero");
    return fields_finish(fields);
}

static void ignore_option(Fields *fields, const Token *name)
{
    Elaboration *job = fields->scope->job;
    if (job->ignored_options.count == 0)
        job->first_ignored = name->where;
    PUSH(&job->scratch, &job->ignored_options, name->text);
}

/* NAME, NAME=1 or NAME=0 */
static void read_switch(Fields *fields, const char *name, bool *is_on)
{
    *is_on = fields_named_number(fields, name, fields_take_flag(fields, name) || *is_on) != 0.0;
}

static void set_temperature(Fields *fields, double celsius)
{
    if (!fields->scope->job->options.celsius)
        fields->netlist->temperature = celsius;
    fields->scope->job->has_temperature = true;
    fields->scope->job->temperature_where = fields->origin.where;
    fields_check_celsius(fields, celsius);
}

static void read_temperature_options(Fields *fields)
{
    if (fields_find(fields, "temp"))
        set_temperature(fields, fields_named_number(fields, "temp", 0.0));
    Elaboration *job = fields->scope->job;
    double nominal = fields_named_number(fields, "tnom", scope_nominal_temperature(fields->scope));
    fields_check_celsius(fields, nominal);
    job->nominal_shift = nominal - DEFAULT_CELSIUS;
    if (!job->has_temperature && fields_find(fields, "tnom"))
        fields->netlist->temperature = nominal;
}

bool read_options(Fields *fields)
{
    read_temperature_options(fields);
    Analysis *analysis = &fields->netlist->transient;
    analysis->tolerance = fields_named_number(fields, "tolerance", analysis->tolerance);
    analysis->longest_step = fields_named_number(fields, "delmax", analysis->longest_step);
    if (fields_find(fields, "tolerance") && !(analysis->tolerance >= 1e-8 && analysis->tolerance <= 0.1))
        fields_error(fields, "tolerance lies between 1e-8 and 0.1");
    read_switch(fields, "balance", &analysis->is_balanced);
    read_switch(fields, "peaks", &analysis->keeps_peaks);
    read_switch(fields, "eyes", &analysis->judges_eyes);
    NamedField *scoping = fields_find(fields, "parhier");
    if (scoping)
        fields->scope->job->scopes_are_local = scoping->was_read =
            token_is(scoping->values.items[0], "local");
    Elaboration *job = fields->scope->job;
    job->geometry_scale = fields_bounded_number(fields, "scale", job->geometry_scale, 1e-12, 1e3);
    NamedField *model_scale = fields_find(fields, "scalm");
    if (model_scale)
        model_scale->was_read = fields_number(fields, model_scale->values.items[0]) == 1.0;
    fields_find(fields, "seed"); /* the sweep reads it */
    if (analysis->longest_step < 0.0)
        fields_error(fields, "delmax cannot be negative");
    FOR_EACH (const Token *, flag, fields->plain)
        ignore_option(fields, *flag);
    FOR_EACH (const NamedField, pair, fields->named)
        if (!pair->was_read)
            ignore_option(fields, pair->name);
    return !fields->failed;
}

bool read_globals(Fields *fields)
{
    Elaboration *job = fields->scope->job;
    FOR_EACH (const Token *, name, fields->plain)
        table_put(&job->scratch, &job->globals, (*name)->text, *name);
    return fields_finish(fields);
}

bool read_temperature(Fields *fields)
{
    if (fields->plain.count != 1)
        return fields_error(fields, ".temp takes one temperature");
    set_temperature(fields, fields_number(fields, fields->plain.items[0]));
    return fields_finish(fields);
}

bool read_ignored_command(Fields *fields)
{
    report_warning(fields->diagnostics, fields->origin.where,
                   "%s has no effect on the waveforms, and is ignored", fields->statement->items[0].text);
    return true;
}
