#include "netlist/deck/formulas.h"

#include "netlist/deck/signals.h"
#include "netlist/flat/measure.h"

typedef struct {
    Scope *scope;
    Netlist *netlist;
    Formula *formula;
    FormulaUse use;
    const char *text;
} Binder;

static const Measure *find_measure(const Binder *binder, const char *name)
{
    const Table *measures = &binder->netlist->measures;
    const Measure *own =
        table_get(measures, arena_join(&binder->scope->job->scratch, binder->scope->prefix, name));
    return own ? own : table_get(measures, name);
}

static Meaning add_input(Binder *binder, FormulaInput input)
{
    PUSH(&binder->netlist->arena, &binder->formula->inputs, input);
    return (Meaning){.is_variable = true, .slot = binder->formula->inputs.count - 1};
}

static Lookup look_up_name(void *self, const char *name, Location where, Meaning *meaning)
{
    Binder *binder = self;
    Diagnostics *diagnostics = binder->scope->job->diagnostics;
    const Measure *measure = find_measure(binder, name);
    bool is_parameter = scope_parameter(binder->scope, name, where, nullptr) == LOOKUP_FOUND;
    if (!meaning)
        return measure || is_parameter ? LOOKUP_FOUND : LOOKUP_MISSING;
    if (!measure && !is_parameter) {
        if (scope_constant(binder->scope, name, meaning))
            return LOOKUP_FOUND;
        Suggestion suggestion = {.wanted = name};
        scope_offer_parameters(binder->scope, &suggestion);
        suggestion_offer_keys(&suggestion, &binder->netlist->measures);
        report_unknown(diagnostics, where, "parameter or earlier measure", &suggestion);
        return LOOKUP_FAILED;
    }
    bool is_measure = measure && (!is_parameter || binder->use == FORMULA_RESULT);
    if (measure && is_parameter)
        report_warning(diagnostics, where, "'%s' is both a parameter and a measure; the %s is used", name,
                       is_measure ? "measure" : "parameter");
    if (!is_measure)
        return scope_parameter(binder->scope, name, where, meaning);
    *meaning = add_input(binder, (FormulaInput){.is_measure = true, .index = measure->index});
    return LOOKUP_FOUND;
}

static const UserFunction *look_up_function(void *self, const char *name)
{
    return scope_function(((Binder *)self)->scope, name);
}

static bool look_up_signal(void *self, const char *name, const char *inside, Location where, Meaning *meaning)
{
    Binder *binder = self;
    if (binder->use != FORMULA_WAVEFORM)
        return report_error(binder->scope->job->diagnostics, where,
                            "'%s' names a signal, where a number is needed", binder->text);
    Signal signal;
    if (!signal_parse(binder->scope, arena_format(&binder->netlist->arena, "%s(%s)", name, inside), where,
                      &signal))
        return false;
    binder->formula->names_signal = true;
    *meaning = add_input(binder, (FormulaInput){.index = netlist_add_signal(binder->netlist, signal)});
    return true;
}

static const char *without_wrapper(Arena *arena, const char *text)
{
    size_t length = strlen(text);
    if (!starts_any_case(text, "par(") || text[length - 1] != ')')
        return arena_text(arena, text, length);
    const char *start = skip_blanks(text + 4), *end = text + length - 1;
    end = trimmed_end(start, end);
    size_t quotes = end - start >= 2 && strchr("'\"", *start) && end[-1] == *start;
    return arena_text(arena, start + quotes, (size_t)(end - start) - 2 * quotes);
}

const Formula *formula_read(Scope *scope, const char *text, Location where, FormulaUse use)
{
    Elaboration *job = scope->job;
    Arena *arena = &job->netlist->arena;
    Binder binder = {scope, job->netlist, NEW(arena, Formula), use, without_wrapper(arena, text)};
    ExpressionHost host = {.self = &binder,
                           .diagnostics = job->diagnostics,
                           .compiler = scope_compiler(scope),
                           .arena = arena,
                           .name = look_up_name,
                           .function = look_up_function,
                           .signal = look_up_signal};
    return expression_compile(&host, binder.text, where, &binder.formula->expression) ? binder.formula
                                                                                      : nullptr;
}
