/* A .dc of a parameter or of the temperature. Each value has a netlist of its own, which is solved afresh, or
 * in which the first axis's source is swept. */
#include "analysis/run/engine.h"

#include "devices/build.h"
#include "netlist/flat/measure.h"

typedef struct {
    Simulation *simulation;
    WaveSink sink;
    size_t point;
    size_t *places; /* [signal]: where the revised netlist has it */
    double *row;
} Sweep;

static double value_on(const Sweep *sweep, size_t axis)
{
    return analysis_value(&sweep->simulation->analysis, axis, sweep->point);
}

/* A sweep of sources writes one row at a time. */
static bool pass_row(void *self, const double *rows, [[maybe_unused]] size_t count)
{
    Sweep *sweep = self;
    sweep->row[0] = value_on(sweep, 0);
    for (size_t k = 0; k < sweep->simulation->netlist->signals.count; k++)
        sweep->row[k + 1] = rows[sweep->places[k] + 1];
    if (axis_is_parameter(&sweep->simulation->analysis.axes[1]))
        sweep->row[1 + *sweep->simulation->netlist->columns.items] = value_on(sweep, 1);
    sweep->point++;
    return sweep->sink.write(sweep->sink.self, sweep->row, 1);
}

static bool match_signals(Sweep *sweep, const Netlist *revised)
{
    const Netlist *base = sweep->simulation->netlist;
    for (size_t k = 0; k < base->signals.count; k++) {
        const size_t *place = table_get(&revised->signal_names, base->signals.items[k].name);
        if (!place)
            return report_error(&base->context->diagnostics, base->dc.where,
                                "the signal %s does not exist at every value of .dc",
                                base->signals.items[k].name);
        sweep->places[k] = *place;
    }
    return true;
}

/* With inputs that mean nothing. It tells whether the constants in two formulas of one text differ. */
static double fingerprint(Arena *arena, const Formula *formula)
{
    double value = 0.0;
    if (!formula)
        return value;
    double *inputs = NEW_ARRAY(arena, double, formula->inputs.count);
    for (size_t k = 0; k < formula->inputs.count; k++)
        inputs[k] = 1.0 / (M_SQRT2 + (double)k);
    return expression_value(&formula->expression, inputs, &value) ? 0.0 : value;
}

static bool are_alike(Arena *arena, const Measure *a, const Measure *b)
{
    bool is_alike = fingerprint(arena, a->subject) == fingerprint(arena, b->subject);
    for (const MeasureEvent *x = a->events, *y = b->events; x < a->events + COUNT_OF(a->events); x++, y++) {
        const Formula *pairs[][2] = {{x->at, y->at},         {x->signal, y->signal}, {x->level, y->level},
                                     {x->number, y->number}, {x->delay, y->delay},   {x->from, y->from},
                                     {x->to, y->to}};
        for (size_t k = 0; k < COUNT_OF(pairs); k++)
            is_alike &= fingerprint(arena, pairs[k][0]) == fingerprint(arena, pairs[k][1]);
    }
    return is_alike;
}

/* A measure spans the sweep, with the deck's own values of the parameters. */
static bool check_measures(Arena *arena, const Netlist *base, const Netlist *revised)
{
    Diagnostics *diagnostics = &base->context->diagnostics;
    FOR_EACH (const TableEntry, entry, base->measures.entries) {
        const Measure *measure = entry->value, *other = table_get(&revised->measures, entry->key);
        if (measure->analysis != ANALYSIS_DC || !other || are_alike(arena, measure, other))
            continue;
        report_error(diagnostics, measure->where, "measure '%s' depends on what .dc sweeps", measure->name);
        return report_remedy(diagnostics, "give that value to a source, and measure its node");
    }
    return true;
}

/* The rows that one netlist gives: a single one, unless the first axis is a source. */
static Analysis analysis_within(const Sweep *sweep, const Netlist *revised)
{
    Analysis analysis = sweep->simulation->analysis;
    for (size_t k = 0; k < COUNT_OF(analysis.axes); k++) {
        AnalysisAxis *axis = &analysis.axes[k];
        axis->source = revised->dc.axes[k].source;
        if (axis->values.count > 0 && (k > 0 || axis_is_parameter(axis)))
            axis->values = (Progression){1, .first = value_on(sweep, k)};
    }
    return analysis;
}

static bool run_revision(Sweep *sweep, Arena *arena, Netlist *revised)
{
    Simulation *whole = sweep->simulation;
    netlist_record(revised, ANALYSIS_DC);
    if (!match_signals(sweep, revised) || !check_measures(arena, whole->netlist, revised))
        return false;
    Simulation part = {.netlist = revised, .analysis = analysis_within(sweep, revised)};
    part.circuit = circuit_from_netlist(&part.arena, revised, &part.analysis);
    bool ok = part.circuit && source_sweep_run(&part, (WaveSink){sweep, pass_row});
    whole->statistics.iterations += part.statistics.iterations;
    whole->statistics.factorisations += part.statistics.factorisations;
    arena_free(&part.arena);
    return ok;
}

bool parameter_sweep_run(Simulation *simulation, WaveSink sink)
{
    const Netlist *base = simulation->netlist;
    const Analysis *analysis = &simulation->analysis;
    Diagnostics *diagnostics = &base->context->diagnostics;
    Sweep sweep = {simulation, sink, .places = NEW_ARRAY(&simulation->arena, size_t, base->signals.count),
                   .row = NEW_ARRAY(&simulation->arena, double, base->signals.count + 1)};
    bool ok = true;
    while (ok && sweep.point < analysis_rows(analysis)) {
        Arena scratch = {};
        NamedValues values = {};
        for (size_t k = 0; k < COUNT_OF(analysis->axes); k++)
            if (axis_is_parameter(&analysis->axes[k]))
                PUSH(&scratch, &values, (NamedValue){analysis->axes[k].name, value_on(&sweep, k)});
        size_t errors = diagnostics->errors;
        Netlist *revised = base->revision.elaborate(base, &values);
        ok = revised && run_revision(&sweep, &scratch, revised);
        if (diagnostics->errors > errors)
            FOR_EACH (const NamedValue, value, values)
                report_note(diagnostics, analysis->where, "that was with %s at %g", value->name,
                            value->value);
        if (revised)
            netlist_free(revised);
        arena_free(&scratch);
    }
    simulation->statistics.steps = sweep.point;
    return ok;
}
