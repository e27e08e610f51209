/* .probe, .print and .ic, and the signals that they name. */
#include "netlist/deck/readers.h"

#include <fnmatch.h>

/* Evaluates an expression with chosen values for the voltages and currents in it. */
typedef struct {
    Scope *scope;
    ExpressionHost names;
    Signal *signal; /* the weights of its terms stand in for their values */
} Trial;

static bool has_current(const Primitive *element)
{
    switch (element->kind) {
    case PRIMITIVE_RESISTOR:
    case PRIMITIVE_CAPACITOR:
    case PRIMITIVE_INDUCTOR:
    case PRIMITIVE_VOLTAGE_SOURCE:
    case PRIMITIVE_CURRENT_SOURCE:
    case PRIMITIVE_VCVS:
    case PRIMITIVE_VCCS:
    case PRIMITIVE_CCCS:
    case PRIMITIVE_CCVS:
        return true;
    default:
        return false;
    }
}

static double term_value(Trial *trial, Node node, const Primitive *element)
{
    FOR_EACH (const SignalTerm, term, trial->signal->terms)
        if (term->node == node && term->element == element)
            return term->weight;
    PUSH(&trial->scope->job->netlist->arena, &trial->signal->terms, (SignalTerm){0.0, node, element});
    return 0.0;
}

static const char *next_name(Arena *arena, const char **inside)
{
    const char *start = *inside + strspn(*inside, " \t,");
    size_t length = strcspn(start, " \t,)");
    *inside = start + length;
    return length ? arena_text(arena, start, length) : NULL;
}

static Lookup look_up_signal(void *self, const char *name, const char *inside, Location where, double *value)
{
    Trial *trial = self;
    Elaboration *job = trial->scope->job;
    bool is_voltage = same(name, "v");
    if (!is_voltage && !same(name, "i") && !same(name, "i1"))
        return LOOKUP_MISSING;
    const char *first = next_name(&job->scratch, &inside), *second = next_name(&job->scratch, &inside);
    if (!first || (second && (!is_voltage || next_name(&job->scratch, &inside)))) {
        report_error(job->diagnostics, where, "expected v(node), v(node,node) or i(element)");
        return LOOKUP_FAILED;
    }
    if (is_voltage) {
        Node plus = GROUND, minus = GROUND;
        if (!scope_find_node(trial->scope, first, where, &plus) ||
            (second && !scope_find_node(trial->scope, second, where, &minus)))
            return LOOKUP_FAILED;
        *value = term_value(trial, plus, NULL) - (second ? term_value(trial, minus, NULL) : 0.0);
        return LOOKUP_FOUND;
    }
    const Primitive *element = scope_find_element(trial->scope, first, where);
    if (element && !has_current(element)) {
        report_error(job->diagnostics, where, "the current of '%s' cannot be probed", first);
        report_remedy(job->diagnostics, "put a 0 V source in series with the terminal, and probe that");
        return LOOKUP_FAILED;
    }
    *value = element ? term_value(trial, GROUND, element) : 0.0;
    return element ? LOOKUP_FOUND : LOOKUP_FAILED;
}

static Lookup look_up_parameter(void *self, const char *name, Location where, double *value)
{
    const ExpressionHost *names = &((Trial *)self)->names;
    return names->parameter(names->self, name, where, value);
}

static const Definition *look_up_function(void *self, const char *name)
{
    const ExpressionHost *names = &((Trial *)self)->names;
    return names->function(names->self, name);
}

/* The weights are the responses to each term alone. Further trials, of both signs, show if that is all there
 * is. */
static bool find_weights(const ExpressionHost *host, const char *text, Location where, Signal *signal,
                         double *weights)
{
    size_t count = signal->terms.count;
    SignalTerm *terms = signal->terms.items;
    for (size_t k = 0; k < count; k++) {
        terms[k].weight = 1.0;
        if (!expression_evaluate(host, text, where, &weights[k]))
            return false;
        weights[k] -= signal->offset;
        terms[k].weight = 0.0;
    }
    for (int trial = 0; trial < 8; trial++) {
        double expected = signal->offset, size = fabs(expected), actual = 0.0;
        for (size_t k = 0; k < count; k++) {
            terms[k].weight = ldexp(sin(1.0 + 2.4 * trial + 1.7 * (double)k), 3 * trial - 10);
            expected += weights[k] * terms[k].weight;
            size += fabs(weights[k] * terms[k].weight);
        }
        if (!expression_evaluate(host, text, where, &actual))
            return false;
        if (fabs(actual - expected) > 1e-9 * size || signal->terms.count != count)
            return report_error(host->diagnostics, where,
                                "'%s' is not a weighted sum of voltages and currents", text);
    }
    return true;
}

bool signal_parse(Scope *scope, const char *text, Location where, Signal *signal)
{
    Elaboration *job = scope->job;
    *signal = (Signal){.name = arena_join(&job->netlist->arena, "", text)};
    size_t length = strlen(text);
    if (starts_any_case(text, "par(") && length > 7)
        text = arena_text(&job->scratch, text + 5, length - 7);
    else if (*scope->prefix && length > 2 && text[1] == '(')
        signal->name = arena_format(&job->netlist->arena, "%.2s%s%s", text, scope->prefix, text + 2);
    Trial trial = {scope, scope_host(scope), signal};
    ExpressionHost host = {&trial,           job->diagnostics,        &job->budget, look_up_parameter,
                           look_up_function, .signal = look_up_signal};
    if (!expression_evaluate(&host, text, where, &signal->offset))
        return false;
    double *weights = NEW_ARRAY(&job->scratch, double, signal->terms.count);
    if (!find_weights(&host, text, where, signal, weights))
        return false;
    for (size_t k = 0; k < signal->terms.count; k++)
        signal->terms.items[k].weight = weights[k];
    return true;
}

const char *signal_text(Scope *scope, const Statement *statement, size_t *at)
{
    Arena *scratch = &scope->job->scratch;
    const char *text = statement->items[(*at)++].text, *separator = "(";
    if (!statement_has(statement, *at, TOKEN_OPEN))
        return text;
    for (size_t count = 0; ++*at < statement->count && token_is_value(&statement->items[*at]) && count < 3;
         count++) {
        const Token *token = &statement->items[*at];
        text = arena_format(scratch, token->kind == TOKEN_QUOTED ? "%s%s'%s'" : "%s%s%s", text, separator,
                            token->text);
        separator = ",";
    }
    if (!statement_has(statement, *at, TOKEN_CLOSE))
        return text;
    ++*at;
    return arena_join(scratch, text, *separator == '(' ? "()" : ")");
}

static bool add_probe(Scope *scope, const char *text, const char *label, Location where)
{
    Netlist *netlist = scope->job->netlist;
    Signal signal;
    if (!signal_parse(scope, text, where, &signal))
        return false;
    signal.name = label ? arena_join(&netlist->arena, scope->prefix, label) : signal.name;
    netlist_add_column(netlist, netlist_add_signal(netlist, signal));
    return true;
}

/* v(*) and i(v*). A wildcard does not match the dot between levels, and brackets stand for themselves. */
static bool add_matching_probes(Scope *scope, const char *text, Location where)
{
    Elaboration *job = scope->job;
    const Table *names = *text == 'v' ? &job->netlist->node_names : &job->netlist->primitive_names;
    ARRAY(char) pattern = {0};
    size_t dots = 0, matches = 0;
    for (const char *c = arena_join(&job->scratch, scope->prefix, text + 2); c[0] && c[1]; c++) {
        dots += *c == '.';
        if (*c == '[' || *c == '\\')
            PUSH(&job->scratch, &pattern, '\\');
        PUSH(&job->scratch, &pattern, *c);
    }
    PUSH(&job->scratch, &pattern, '\0');
    FOR_EACH (const TableEntry, entry, names->entries) {
        size_t level = 0;
        for (const char *c = entry->key; *c; c++)
            level += *c == '.';
        bool is_signal = *text == 'v' ? *(const Node *)entry->value != GROUND : has_current(entry->value);
        if (!is_signal || level != dots || fnmatch(pattern.items, entry->key, 0) != 0)
            continue;
        if (!add_probe(job->top, arena_format(&job->scratch, "%c(%s)", *text, entry->key), NULL, where))
            return false;
        matches++;
    }
    return matches > 0 || report_error(job->diagnostics, where, "%s matches nothing", text);
}

static bool has_wildcard(const char *text)
{
    bool is_single = strchr("vi", *text) && text[1] == '(' && text[2 + strcspn(text + 2, ",)")] == ')';
    return is_single && strchr(text, ')')[1] == '\0' && strpbrk(text, "*?");
}

bool read_probes(Fields *fields)
{
    static const char *const other_analyses[] = {"ac", "dc", "noise", NULL};
    const Statement *statement = fields->statement;
    const char *analysis =
        statement->count > 1 && !statement_has(statement, 2, TOKEN_EQUALS) ? statement->items[1].text : "";
    if (word_index(analysis, other_analyses) >= 0)
        return read_ignored_command(fields);
    bool ok = true;
    for (size_t at = same(analysis, "tran") || same(analysis, "op") ? 2 : 1; at < statement->count;) {
        Location where = statement->items[at].where;
        const char *label = NULL;
        if (statement_has(statement, at + 1, TOKEN_EQUALS) && at + 2 < statement->count) {
            label = statement->items[at].text;
            at += 2;
        }
        const char *text = signal_text(fields->scope, statement, &at);
        ok &= *text && has_wildcard(text) ? add_matching_probes(fields->scope, text, where)
                                          : add_probe(fields->scope, text, label, where);
    }
    return ok;
}

bool replace_probes(Elaboration *job)
{
    Netlist *netlist = job->netlist;
    bool ok = true;
    if (job->options.probes.count > 0)
        netlist->columns.count = 0;
    FOR_EACH (const char *, probe, job->options.probes) {
        const char *text = arena_lower(&job->scratch, *probe);
        const size_t *known = table_get(&netlist->signal_names, text);
        text = strchr(text, '(') ? text : arena_format(&job->scratch, "v(%s)", text);
        if (known)
            netlist_add_column(netlist, *known);
        else
            ok &= has_wildcard(text) ? add_matching_probes(job->top, text, netlist->where)
                                     : add_probe(job->top, text, NULL, netlist->where);
    }
    return ok;
}

bool read_initial_conditions(Fields *fields)
{
    const Statement *statement = fields->statement;
    for (size_t at = 1; at < statement->count;) {
        const Token *first = &statement->items[at];
        bool is_wrapped = token_is(first, "v") && statement_has(statement, at + 1, TOKEN_OPEN);
        size_t value_at = at + (is_wrapped ? 4 : 1);
        value_at += statement_has(statement, value_at, TOKEN_EQUALS);
        if (value_at >= statement->count || (is_wrapped && !statement_has(statement, at + 3, TOKEN_CLOSE)))
            return fields_error(fields, "expected .ic v(node)=value");
        NodeVoltage initial = {.where = first->where, .owner = ".ic"};
        if (!scope_find_node(fields->scope, first[is_wrapped ? 2 : 0].text, first->where, &initial.node) ||
            !scope_number(fields->scope, &statement->items[value_at], &initial.volts))
            return false;
        PUSH(&fields->netlist->arena, &fields->netlist->initial_voltages, initial);
        at = value_at + 1;
    }
    return true;
}
