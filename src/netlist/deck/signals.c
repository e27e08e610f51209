/* Voltages, currents and weighted sums of them, as a deck writes them. */
#include "netlist/deck/readers.h"

/* Evaluates an expression with chosen values for the voltages and currents in it. */
typedef struct {
    Scope *scope;
    ExpressionHost names;
    Signal *signal;  /* the weights of its terms stand in for their values */
    bool is_control; /* of an element, which is read before all the nodes and elements are known */
} Trial;

bool signal_has_current(const Primitive *element)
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

static bool find_node(const Trial *trial, const char *name, Location where, Node *node)
{
    if (trial->is_control)
        *node = scope_node(trial->scope, arena_join(&trial->scope->job->netlist->arena, name, ""), where);
    return trial->is_control || scope_find_node(trial->scope, name, where, node);
}

static Lookup look_up_signal(void *self, const char *name, const char *inside, Location where, double *value)
{
    Trial *trial = self;
    Elaboration *job = trial->scope->job;
    static const char *const others[] = {"i2", "i3", "i4", "isub", "p", "vm", "vp", "vdb", NULL};
    bool is_voltage = same(name, "v");
    if (word_index(name, others) >= 0 && !trial->names.function(trial->names.self, name)) {
        report_error(job->diagnostics, where,
                     "%s() is not supported: use v(node), v(node,node) or i(element)", name);
        return LOOKUP_FAILED;
    }
    if (!is_voltage && !same(name, "i") && !same(name, "i1"))
        return LOOKUP_MISSING;
    const char *first = next_name(&job->scratch, &inside), *second = next_name(&job->scratch, &inside);
    if (!first || (second && (!is_voltage || next_name(&job->scratch, &inside)))) {
        report_error(job->diagnostics, where, "expected v(node), v(node,node) or i(element)");
        return LOOKUP_FAILED;
    }
    if (is_voltage) {
        Node plus = GROUND, minus = GROUND;
        if (!find_node(trial, first, where, &plus) || (second && !find_node(trial, second, where, &minus)))
            return LOOKUP_FAILED;
        *value = term_value(trial, plus, NULL) - (second ? term_value(trial, minus, NULL) : 0.0);
        return LOOKUP_FOUND;
    }
    if (trial->is_control) {
        report_error(job->diagnostics, where, "a source's expression can name voltages, but not currents");
        report_remedy(job->diagnostics, "turn the current into a voltage with an H element");
        return LOOKUP_FAILED;
    }
    const Primitive *element = scope_find_element(trial->scope, first, where);
    if (element && !signal_has_current(element)) {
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

/* The expression is linear, so its weights are its responses to each term alone. */
static bool find_weights(Trial trial, const char *text, Location where)
{
    Elaboration *job = trial.scope->job;
    Signal *signal = trial.signal;
    size_t uses = 0;
    ExpressionHost host = {&trial,           job->diagnostics,         &job->budget,        look_up_parameter,
                           look_up_function, .signal = look_up_signal, .signal_uses = &uses};
    if (!expression_evaluate(&host, text, where, &signal->offset))
        return false;
    size_t count = signal->terms.count;
    double *responses = NEW_ARRAY(&job->scratch, double, count);
    for (size_t k = 0; k < count; k++) {
        signal->terms.items[k].weight = 1.0;
        if (!expression_evaluate(&host, text, where, &responses[k]))
            return false;
        signal->terms.items[k].weight = 0.0;
    }
    for (size_t k = 0; k < count; k++)
        signal->terms.items[k].weight = responses[k] - signal->offset;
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
    return find_weights((Trial){scope, scope_host(scope), signal}, text, where);
}

bool signal_parse_control(Scope *scope, const char *text, Location where, Signal *signal)
{
    *signal = (Signal){0};
    return find_weights((Trial){scope, scope_host(scope), signal, .is_control = true}, text, where);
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
