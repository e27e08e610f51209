#include "netlist/deck/analyses.h"

#include "netlist/deck/ports.h"
#include "netlist/deck/progression.h"
#include "netlist/deck/sweep_clauses.h"
#include "netlist/flat/stimulus.h"
#include "netlist/flat/traits.h"

/* The statement up to its SWEEP, which is read apart, before any elaboration. */
static Fields own_fields(Fields *fields, Statement *own)
{
    *own = (Statement){fields->statement->items, sweep_clauses_start(fields->statement)};
    Fields result = fields_of(fields->scope, own);
    if (own->count < fields->statement->count && fields->scope->caller)
        fields_error(&result, "a SWEEP belongs at the top level");
    return result;
}

static void begin_analysis(Fields *fields, AnalysisKind kind, Analysis *analysis)
{
    if (analysis->axes->values.count > 0)
        report_warning(fields->diagnostics, fields->origin.where, "this %s replaces the one on line %d",
                       analysis_command(kind), analysis->where.line);
    *analysis = (Analysis){kind, fields->origin.where};
}

static void set_ends(Analysis *analysis)
{
    const Progression *values = &analysis->axes->values;
    analysis->start = progression_value(values, 0);
    analysis->stop = progression_value(values, values->count - 1);
}

bool read_frequency_response(Fields *fields)
{
    Statement statement;
    Fields own = own_fields(fields, &statement);
    Analysis *analysis = &fields->netlist->ac;
    begin_analysis(fields, ANALYSIS_AC, analysis);
    AnalysisAxis *axis = analysis->axes;
    size_t at = 0;
    axis->name = "frequency";
    if (own.failed || (own.plain.count > 0 && is_letter(*own.plain.items[0]->text) &&
                       !progression_read(&own, &at, &axis->values)))
        return false;
    if (at == 0 || at < own.plain.count)
        return fields_error(&own, "expected .ac LIN|DEC|OCT n start stop, or .ac POI n and n frequencies");
    set_ends(analysis);
    for (size_t k = 0; k < axis->values.count; k++)
        if (k == 0 ? analysis->start < 0.0
                   : !(progression_value(&axis->values, k) > progression_value(&axis->values, k - 1)))
            return fields_error(&own, "the frequencies of .ac must rise, from zero or more");
    return fields_finish(&own);
}

static bool read_swept_parameter(Fields *fields, const Token *name, size_t *at, AnalysisAxis *axis)
{
    Elaboration *job = fields->scope->job;
    if (fields->scope->caller)
        return fields_error(fields, "a .dc of a parameter belongs at the top level");
    *axis = (AnalysisAxis){.name = arena_join(&fields->netlist->arena, name->text, ""), .source = NO_SOURCE};
    if (!progression_read(fields, at, &axis->values))
        return false;
    if (!token_is(name, SWEPT_TEMPERATURE))
        return true;
    if (table_get(&fields->scope->parameters, name->text))
        return fields_error(fields, "'%s' is both a parameter and the temperature", name->raw);
    job->has_temperature = true;
    job->temperature_where = fields->origin.where;
    for (size_t k = 0; k < axis->values.count; k++)
        if (progression_value(&axis->values, k) <= ABSOLUTE_ZERO_CELSIUS)
            return fields_error(fields, "the temperatures of .dc go below absolute zero");
    return true;
}

static bool read_swept_source(Fields *fields, size_t *at, AnalysisAxis *axis)
{
    const Token *name = fields->plain.items[(*at)++];
    bool is_element = table_get(&fields->netlist->primitive_names, name->text) != nullptr;
    if (token_is(name, SWEPT_TEMPERATURE) ||
        (table_get(&fields->scope->parameters, name->text) && !(is_element && strchr("vi", *name->text))))
        return read_swept_parameter(fields, name, at, axis);
    const Primitive *source = scope_find_element(fields->scope, name->text, name->where);
    if (source && !primitive_traits(source)->has_stimulus)
        return fields_error(fields, ".dc sweeps a V or I source, a parameter or TEMP, and '%s' is none",
                            name->raw);
    if (source)
        *axis = (AnalysisAxis){.name = source->name, .source = source->index};
    return source && progression_read(fields, at, &axis->values);
}

bool read_source_sweep(Fields *fields)
{
    Statement statement;
    Fields own = own_fields(fields, &statement);
    Analysis *analysis = &fields->netlist->dc;
    begin_analysis(fields, ANALYSIS_DC, analysis);
    size_t at = 0, count = 0;
    for (; !own.failed && at < own.plain.count && count < 2; count++)
        if (!read_swept_source(&own, &at, &analysis->axes[count]))
            return false;
    if (own.failed)
        return false;
    if (count == 0 || at < own.plain.count ||
        (count == 2 && same(analysis->axes[0].name, analysis->axes[1].name)))
        return fields_error(&own,
                            "expected .dc SOURCE start stop step, and perhaps the same for one other source");
    set_ends(analysis);
    return fields_finish(&own);
}

void record_main_analysis(Netlist *netlist)
{
    netlist_record(netlist, netlist_has_transient(netlist) ? ANALYSIS_TRANSIENT
                            : netlist->ac.kind             ? ANALYSIS_AC
                                                           : netlist->dc.kind);
}

AnalysisKind analysis_named(const char *word)
{
    for (AnalysisKind kind = ANALYSIS_OPERATING_POINT; kind < ANALYSIS_KINDS; kind++)
        if (same_any_case(word, analysis_command(kind) + 1))
            return kind;
    return ANALYSIS_NONE;
}

void add_signal_columns(Netlist *netlist, Signal signal)
{
    const char *name = signal.name, *inside = strchr(name, '(');
    bool is_of_port = port_names_output(name);
    bool is_plain =
        signal.part == PART_PLAIN && (is_of_port || (inside && inside - name <= 2 && strchr("vi", *name)));
    if (netlist->recorded != ANALYSIS_AC || !is_plain || signal.formula) {
        netlist_add_column(netlist, netlist_add_signal(netlist, signal));
        return;
    }
    for (signal.part = PART_REAL; signal.part <= PART_IMAGINARY; signal.part++) {
        char letter = signal.part == PART_REAL ? 'r' : 'i';
        signal.name = is_of_port ? arena_format(&netlist->arena, "%s(%c)", name, letter)
                                 : arena_format(&netlist->arena, "%c%c%s", *name, letter, inside);
        netlist_add_column(netlist, netlist_add_signal(netlist, signal));
    }
}

static void probe_top_level_nodes(Netlist *netlist)
{
    for (Node node = 1; node < netlist->nodes.count; node++) {
        if (!netlist->nodes.items[node].top_level)
            continue;
        Signal signal = {.name = arena_format(&netlist->arena, "v(%s)", netlist->nodes.items[node].name)};
        PUSH(&netlist->arena, &signal.terms, (SignalTerm){1.0, node});
        add_signal_columns(netlist, signal);
    }
}

static Signal signal_of_axis(Netlist *netlist, const AnalysisAxis *axis)
{
    Signal signal = {.name = axis->name};
    if (axis_is_parameter(axis)) /* its sweep writes the values */
        return signal;
    const Primitive *source = netlist->primitives.items[axis->source];
    if (source->kind == PRIMITIVE_CURRENT_SOURCE)
        PUSH(&netlist->arena, &signal.terms, (SignalTerm){1.0 / source->multiplier, .element = source});
    for (size_t k = 0; k < 2 && source->kind != PRIMITIVE_CURRENT_SOURCE; k++)
        PUSH(&netlist->arena, &signal.terms, (SignalTerm){k ? -1.0 : 1.0, source->nodes[k]});
    return signal;
}

/* The second axis of .dc has the first column after that of the first. */
static void add_second_axis(Netlist *netlist, const AnalysisAxis *axis)
{
    Signal signal = signal_of_axis(netlist, axis);
    size_t place = netlist_add_signal(netlist, signal);
    PUSH(&netlist->arena, &netlist->columns, place);
    memmove(netlist->columns.items + 1, netlist->columns.items, (netlist->columns.count - 1) * sizeof place);
    netlist->columns.items[0] = place;
}

static bool has_small_signal(const Netlist *netlist)
{
    bool any = false;
    FOR_EACH (Primitive *const, entry, netlist->primitives) {
        const Stimulus *stimulus = primitive_traits(*entry)->has_stimulus ? (*entry)->model : nullptr;
        any |= stimulus && stimulus->ac_magnitude != 0.0;
    }
    return any;
}

/* Where nothing else drives the circuit, its nodes would show only zeros. */
static void probe_ports(Netlist *netlist)
{
    const DeckPorts *ports =
        netlist->scattering.ports.count > 0 ? &netlist->scattering.ports : &netlist->ports;
    FOR_EACH (const DeckPort, from, *ports)
        FOR_EACH (const DeckPort, to, *ports)
            add_signal_columns(netlist, port_scattering(&netlist->arena, to, from, PART_PLAIN));
}

static void warn_of_no_excitation(Netlist *netlist)
{
    bool needs_source = false;
    FOR_EACH (const Signal, signal, netlist->signals)
        needs_source |= signal->port == 0;
    if (needs_source && !has_small_signal(netlist))
        report_warning(&netlist->context->diagnostics, netlist->ac.where,
                       "no source has an AC value, so the response is zero");
}

void complete_analyses(Netlist *netlist)
{
    Diagnostics *diagnostics = &netlist->context->diagnostics;
    AnalysisKind main = netlist->recorded;
    for (AnalysisKind kind = ANALYSIS_TRANSIENT; kind < ANALYSIS_KINDS; kind++) {
        const Analysis *analysis = netlist_analysis(netlist, kind);
        if (analysis->kind == ANALYSIS_NONE && (kind != ANALYSIS_TRANSIENT || main != ANALYSIS_NONE))
            continue;
        netlist_record(netlist, kind);
        if (netlist->columns.count == 0 && kind == ANALYSIS_AC && !has_small_signal(netlist))
            probe_ports(netlist);
        if (netlist->columns.count == 0)
            probe_top_level_nodes(netlist);
        if (kind == ANALYSIS_AC)
            warn_of_no_excitation(netlist);
        if (analysis->axes[1].values.count > 0)
            add_second_axis(netlist, &analysis->axes[1]);
    }
    netlist_record(netlist, main);
    if (main != ANALYSIS_NONE && netlist->initial_voltages.count > 0 && !netlist->operating_point.kind)
        report_warning(diagnostics, netlist->initial_voltages.items->where,
                       ".ic has no effect on .ac and .dc");
}
