#include "netlist/deck/signals.h"

#include "netlist/deck/port_currents.h"
#include "netlist/deck/ports.h"
#include "netlist/flat/formula.h"
#include "netlist/flat/traits.h"
#include "parse/expr/port_output.h"

#include <math.h>

typedef struct {
    Scope *scope;
    SignalRules rules;
    SignalExpression *compiled;
} SumReader;

static const char *next_name(Arena *arena, const char **inside)
{
    const char *start = *inside + strspn(*inside, " \t,");
    size_t length = strcspn(start, " \t,)");
    *inside = start + length;
    return length ? arena_text(arena, start, length) : nullptr;
}

static bool find_node(const SumReader *reader, const char *name, Location where, Node *node)
{
    if (reader->rules.is_control)
        *node = scope_node(reader->scope, arena_join(&reader->scope->job->netlist->arena, name, ""), where);
    return reader->rules.is_control || scope_find_node(reader->scope, name, where, node);
}

static bool find_element(const SumReader *reader, const char *name, Location where, const Primitive **element)
{
    Diagnostics *diagnostics = reader->scope->job->diagnostics;
    if (reader->rules.is_control)
        return true;
    *element = scope_find_element(reader->scope, name, where);
    if (!*element || primitive_traits(*element)->has_current)
        return *element;
    report_error(diagnostics, where, "the current of '%s' cannot be probed", name);
    return report_remedy(diagnostics, "put a 0 V source in series with the terminal, and probe that");
}

/* One that comes again soon, as in a polynomial, takes the slot that it has. */
static Meaning add_quantity(const SumReader *reader, Quantity quantity)
{
    enum { MOST_SEARCHED = 256 };
    SignalExpression *compiled = reader->compiled;
    for (size_t k = 0; k < compiled->quantities.count && k < MOST_SEARCHED; k++)
        if (same(compiled->quantities.items[k].text, quantity.text))
            return (Meaning){.is_variable = true, .slot = k};
    PUSH(&reader->scope->job->scratch, &compiled->quantities, quantity);
    return (Meaning){.is_variable = true, .slot = compiled->quantities.count - 1};
}

static bool look_up_signal(void *self, const char *name, const char *inside, Location where, Meaning *meaning)
{
    SumReader *reader = self;
    Elaboration *job = reader->scope->job;
    bool is_voltage = same(name, "v"), is_port = same(name, "x");
    if (is_port && reader->rules.is_control)
        return report_error(job->diagnostics, where, "x() can be probed, but cannot control an element");
    Quantity quantity = {.text = arena_format(&job->scratch, "%s(%s)", name, inside),
                         .is_part = !is_voltage && !is_port && !same(name, "i") && !same(name, "i1")};
    if (quantity.is_part) {
        *meaning = add_quantity(reader, quantity);
        return (job->netlist->recorded == ANALYSIS_AC && !reader->rules.is_control) ||
               report_error(job->diagnostics, where, "%s() belongs to .ac, in a probe or a measure", name);
    }
    const char *first = next_name(&job->scratch, &inside), *second = next_name(&job->scratch, &inside);
    if (!first || (second && (!is_voltage || next_name(&job->scratch, &inside))))
        return report_error(job->diagnostics, where, "expected v(node), v(node,node) or i(element)");
    quantity.element_name = is_voltage ? nullptr : first;
    if (is_port)
        quantity.element = port_currents_find(reader->scope, first, where);
    bool ok = is_voltage ? find_node(reader, first, where, &quantity.plus) &&
                               (!second || find_node(reader, second, where, &quantity.minus))
              : is_port  ? quantity.element != nullptr
                         : find_element(reader, first, where, &quantity.element);
    *meaning = add_quantity(reader, quantity);
    return ok;
}

/* A parameter hides each of the names that are built in, except x. */
static Lookup look_up_name(void *self, const char *name, Location where, Meaning *meaning)
{
    const SumReader *reader = self;
    const Node *x = same(name, "x") ? reader->rules.x : nullptr;
    Lookup lookup = x ? LOOKUP_MISSING : scope_parameter(reader->scope, name, where, meaning);
    if (lookup != LOOKUP_MISSING)
        return lookup;
    if (!x && !same(name, "time"))
        return scope_constant(reader->scope, name, meaning) ? LOOKUP_FOUND : LOOKUP_MISSING;
    if (meaning)
        *meaning = add_quantity(reader, x ? (Quantity){x[0], x[1], .text = "x"}
                                          : (Quantity){.is_time = true, .text = "time"});
    return LOOKUP_FOUND;
}

static void offer_names(void *self, Suggestion *suggestion)
{
    scope_offer_parameters(((SumReader *)self)->scope, suggestion);
    suggestion_offer(suggestion, "time");
}

static const UserFunction *look_up_function(void *self, const char *name)
{
    return scope_function(((SumReader *)self)->scope, name);
}

static void add_term(Arena *arena, Signal *signal, SignalTerm added)
{
    FOR_EACH (SignalTerm, term, signal->terms)
        if (term->node == added.node && term->element == added.element) {
            term->weight += added.weight;
            return;
        }
    PUSH(arena, &signal->terms, added);
}

/* HSPICE has these outputs, and ibisim does not. */
static bool refuse_other_outputs(Scope *scope, const char *text, Location where)
{
    static const char *const others[] = {"i2", "i3", "i4", "isub", "p", nullptr};
    const char *name = arena_text(&scope->job->scratch, text, strcspn(text, "("));
    return word_index(name, others) < 0 || same(name, text) || scope_function(scope, name) ||
           report_error(scope->job->diagnostics, where,
                        "%s() is not supported: use v(node), v(node,node) or i(element)", name);
}

/* A weighted sum has its constant as its value at zero, and its weights as its gradient. */
bool signal_compile(Scope *scope, const char *text, Location where, SignalRules rules,
                    SignalExpression *compiled)
{
    Elaboration *job = scope->job;
    *compiled = (SignalExpression){};
    ExpressionHost host = {.self = &(SumReader){scope, rules, compiled},
                           .diagnostics = job->diagnostics,
                           .compiler = scope_compiler(scope),
                           .arena = &job->netlist->arena,
                           .name = look_up_name,
                           .function = look_up_function,
                           .signal = look_up_signal,
                           .offer_names = offer_names,
                           .has_pspice_powers = rules.has_pspice_powers};
    if (!refuse_other_outputs(scope, text, where) ||
        !expression_compile(&host, arena_join(host.arena, text, ""), where, &compiled->expression))
        return false;
    size_t count = compiled->quantities.count;
    compiled->weights = NEW_ARRAY(&job->scratch, double, count);
    Tape tape = {.arena = &job->scratch};
    const char *failure =
        expression_gradient(&compiled->expression, &tape, NEW_ARRAY(&job->scratch, double, count), count,
                            &compiled->offset, compiled->weights);
    compiled->is_linear = tape.is_linear;
    FOR_EACH (const Quantity, quantity, compiled->quantities)
        compiled->is_linear &= !quantity->is_time && !quantity->is_part;
    return !failure || !tape.is_linear || expression_report(job->diagnostics, text, where, failure);
}

Signal signal_sum(Arena *arena, const SignalExpression *compiled)
{
    Signal signal = {.offset = compiled->offset};
    for (size_t k = 0; k < compiled->quantities.count; k++) {
        const Quantity *quantity = &compiled->quantities.items[k];
        add_term(arena, &signal, (SignalTerm){compiled->weights[k], quantity->plus, quantity->element});
        if (quantity->minus != GROUND)
            add_term(arena, &signal, (SignalTerm){-compiled->weights[k], quantity->minus});
    }
    return signal;
}

/* Of vr(a), idb(v1) and the like, in a frequency response. Sets `text` to the plain signal. */
static ComplexPart take_part(Scope *scope, const char **text)
{
    Arena *scratch = &scope->job->scratch;
    const char *open = strchr(*text, '('), *close = strchr(*text, ')');
    if (scope->job->netlist->recorded != ANALYSIS_AC || !open || open == *text || !close || close[1] ||
        !strchr("vi", **text))
        return PART_PLAIN;
    int part = word_index(arena_text(scratch, *text + 1, (size_t)(open - *text) - 1), OUTPUT_PARTS);
    if (part >= 0)
        *text = arena_format(scratch, "%c%s", **text, open);
    return (ComplexPart)(part + 1);
}

/* A signal that is not linear is left without terms. */
static bool read_signal(Scope *scope, const char *text, Location where, Signal *signal,
                        SignalExpression *compiled)
{
    Elaboration *job = scope->job;
    Arena *arena = &job->netlist->arena;
    const char *name = arena_join(arena, "", text);
    size_t length = strlen(text);
    if (starts_any_case(text, "par(") && length > 7)
        text = arena_text(&job->scratch, text + 5, length - 7);
    const char *whole = text;
    ComplexPart part = take_part(scope, &text);
    int head = (int)strcspn(whole, "(") + 1;
    if (*scope->prefix && same(whole, name) && length > 2 && (head == 2 || part != PART_PLAIN))
        name = arena_format(arena, "%.*s%s%s", head, whole, scope->prefix, whole + head);
    if (!signal_compile(scope, text, where, (SignalRules){}, compiled))
        return false;
    *signal = compiled->is_linear ? signal_sum(arena, compiled) : (Signal){};
    signal->name = name;
    signal->part = part;
    return true;
}

bool signal_parse(Scope *scope, const char *text, Location where, Signal *signal)
{
    if (port_names_output(text))
        return port_output_parse(scope, text, where, signal);
    SignalExpression compiled;
    return read_signal(scope, text, where, signal, &compiled) &&
           (compiled.is_linear || expression_report(scope->job->diagnostics, compiled.expression.text, where,
                                                    "this is not a weighted sum of voltages and currents"));
}

bool signal_parse_column(Scope *scope, const char *text, Location where, Signal *signal)
{
    Netlist *netlist = scope->job->netlist;
    Arena *arena = &netlist->arena;
    bool is_response = netlist->recorded == ANALYSIS_AC;
    if (port_names_output(text))
        return signal_parse(scope, text, where, signal);
    bool is_magnitude = !is_response && starts_any_case(text, "vm(") &&
                        strchr(text, ')') == text + strlen(text) - 1 && !scope_function(scope, "vm");
    SignalExpression compiled;
    if (!read_signal(scope, is_magnitude ? arena_format(arena, "abs(v%s)", text + 2) : text, where, signal,
                     &compiled))
        return false;
    if (compiled.is_linear)
        return true;
    signal->name = is_magnitude ? arena_format(arena, "vm(%s%s", scope->prefix, text + 3)
                                : arena_join(arena, scope->prefix, text);
    Formula *formula = NEW(arena, Formula);
    *formula = (Formula){compiled.expression, .names_signal = true};
    FOR_EACH (const Quantity, quantity, compiled.quantities) {
        Signal input;
        if (quantity->is_time && is_response)
            return report_error(scope->job->diagnostics, where, "a frequency response has no time");
        if (!quantity->is_time && !signal_parse(scope, quantity->text, where, &input))
            return false;
        PUSH(arena, &formula->inputs,
             (FormulaInput){.index = quantity->is_time ? 0 : netlist_add_signal(netlist, input),
                            .is_time = quantity->is_time});
    }
    signal->formula = formula;
    return true;
}

const char *signal_text(Scope *scope, const Statement *statement, size_t *at)
{
    Arena *scratch = &scope->job->scratch;
    const char *text = statement->items[(*at)++].text, *separator = "(";
    if (!statement_has(statement, *at, TOKEN_OPEN))
        return text;
    ++*at;
    for (size_t count = 0; *at < statement->count && token_is_value(&statement->items[*at]) && count < 3;
         count++, ++*at) {
        const Token *token = &statement->items[*at];
        text = arena_format(scratch, token->kind == TOKEN_QUOTED ? "%s%s'%s'" : "%s%s%s", text, separator,
                            token->text);
        separator = ",";
    }
    if (!statement_has(statement, *at, TOKEN_CLOSE))
        return text;
    ++*at;
    text = arena_join(scratch, text, *separator == '(' ? "()" : ")");
    if (!port_names_output(text) || !statement_has(statement, *at, TOKEN_OPEN) ||
        !statement_has(statement, *at + 2, TOKEN_CLOSE))
        return text;
    *at += 3;
    return arena_format(scratch, "%s(%s)", text, statement->items[*at - 2].text);
}
