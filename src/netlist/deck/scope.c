#include "netlist/deck/scope.h"

#include "base/limits.h"

#include <math.h>

typedef enum { UNEVALUATED, EVALUATING, EVALUATED, BROKEN } ParameterState;

typedef struct {
    const Token *token;
    Scope *scope; /* in which the token is read */
    ParameterState state;
    double value;
    size_t order; /* of its .param, or 0 if it has its value from elsewhere */
} Parameter;

bool scope_assign(Scope *scope, const char *name, const Token *value, Scope *value_scope)
{
    Arena *scratch = &scope->job->scratch;
    bool existed = table_get(&scope->parameters, name);
    table_put(scratch, &scope->parameters, name,
              arena_copy(scratch, &(Parameter){.token = value, .scope = value_scope}, 1, sizeof(Parameter)));
    return existed;
}

void scope_assign_number(Scope *scope, const char *name, double value)
{
    static const Token number = {"0", "0", {0}, TOKEN_WORD};
    scope_assign(scope, name, &number, scope);
    Parameter *parameter = table_get(&scope->parameters, name);
    parameter->state = EVALUATED;
    parameter->value = value;
}

void scope_assign_text(Scope *scope, const char *name, const Token *text)
{
    Arena *scratch = &scope->job->scratch;
    const char *literal = arena_format(scratch, "str('%s')", text->raw);
    Token *token = NEW(scratch, Token);
    *token = (Token){arena_lower(scratch, literal), literal, text->where, TOKEN_WORD};
    scope_assign(scope, name, token, scope);
}

static void define(Scope *scope, const Definition *definition, size_t order)
{
    const char *name = definition->name->text;
    if (definition->is_function) {
        UserFunction *function = NEW(&scope->job->scratch, UserFunction);
        *function = (UserFunction){definition->arguments, definition->value->text, definition->value->where};
        table_put(&scope->job->scratch, &scope->functions, name, function);
    } else {
        scope_assign(scope, name, definition->value, scope);
        ((Parameter *)table_get(&scope->parameters, name))->order = order;
    }
}

bool scope_define_late(Scope *scope, const Definitions *definitions)
{
    FOR_EACH (const Definition, definition, *definitions) {
        const Token *name = definition->name;
        const Parameter *rival =
            definition->is_function ? nullptr : table_get(&scope->parameters, name->text);
        if (rival && (rival->order == 0 || rival->order > definition->order))
            continue;
        if (rival && rival->state != UNEVALUATED)
            return report_error(scope->job->diagnostics, name->where,
                                "parameter '%s' cannot be changed here: a condition has already used it",
                                name->raw);
        define(scope, definition, definition->order);
    }
    return true;
}

Scope *scope_create(Elaboration *job, Scope *caller, const Subcircuit *definition, const char *prefix)
{
    Scope *scope = NEW(&job->scratch, Scope);
    *scope = (Scope){job, caller, definition, prefix, .multiplier = caller ? caller->multiplier : 1.0};
    FOR_EACH (const Definition, parameter, definition->parameters)
        define(scope, parameter, parameter->order);
    FOR_EACH (const Definition, parameter, definition->defaults)
        define(scope, parameter, 0);
    return scope;
}

/* A subcircuit's `r=r` means the top level's r, so a parameter under evaluation does not hide that one. */
static Parameter *find_parameter(const Scope *scope, const char *name)
{
    Parameter *own = table_get(&scope->parameters, name);
    Parameter *outer =
        own && own->state != EVALUATING ? nullptr : table_get(&scope->job->top->parameters, name);
    return outer ? outer : own;
}

/* What is inside str(...), or nullptr if the token is not of that form. */
static const char *inside_str(Arena *arena, const Token *token)
{
    size_t length = strlen(token->raw);
    if (token->kind != TOKEN_WORD || !starts_any_case(token->raw, "str(") || token->raw[length - 1] != ')')
        return nullptr;
    const char *start = skip_blanks(token->raw + 4), *end = token->raw + length - 1;
    end = trimmed_end(start, end);
    return arena_text(arena, start, (size_t)(end - start));
}

/* Follows names from parameter to parameter. Returns the str('...') that they end in, or nullptr. */
static const Token *follow_string(Scope *scope, const Token *token)
{
    Arena *scratch = &scope->job->scratch;
    for (size_t depth = 0; depth < LIMIT_EXPRESSION_DEPTH && token->kind == TOKEN_WORD; depth++) {
        const char *inside = inside_str(scratch, token);
        size_t length = inside ? strlen(inside) : 0;
        if (length >= 2 && strchr("'\"", *inside) && inside[length - 1] == *inside)
            return token;
        const Parameter *parameter =
            find_parameter(scope, inside ? arena_lower(scratch, inside) : token->text);
        if (!parameter)
            break;
        token = parameter->token;
        scope = parameter->scope;
    }
    return nullptr;
}

const char *scope_text(Scope *scope, const Token *token)
{
    const Token *literal = follow_string(scope, token);
    const char *inside = inside_str(&scope->job->scratch, literal ? literal : token);
    if (!inside)
        return token->raw;
    if (literal)
        return arena_text(&scope->job->netlist->arena, inside + 1, strlen(inside) - 2);
    report_error(scope->job->diagnostics, token->where, "'%s' is not a string parameter", inside);
    report_remedy(scope->job->diagnostics, "define one as .param name=str('text')");
    return nullptr;
}

const Token *scope_text_origin(Scope *scope, const Token *token)
{
    const Token *literal = follow_string(scope, token);
    return literal ? literal : token;
}

static bool evaluate(Parameter *parameter, const char *name, Location where)
{
    Diagnostics *diagnostics = parameter->scope->job->diagnostics;
    if (parameter->state == EVALUATING)
        return report_error(diagnostics, parameter->token->where,
                            "parameter '%s' is defined in terms of itself", name);
    if (parameter->state == UNEVALUATED) {
        if (starts_any_case(parameter->token->text, "str("))
            return report_error(diagnostics, where, "parameter '%s' is a string, where a number is needed",
                                name);
        parameter->state = EVALUATING;
        Elaboration *job = parameter->scope->job;
        uint64_t draws = job->random.draws;
        parameter->state =
            scope_number(parameter->scope, parameter->token, &parameter->value) ? EVALUATED : BROKEN;
        if (job->random.draws > draws && table_get(&job->top->parameters, name) == parameter)
            PUSH(&job->netlist->arena, &job->netlist->drawn,
                 (NamedValue){arena_join(&job->netlist->arena, name, ""), parameter->value});
    }
    return parameter->state == EVALUATED;
}

Lookup scope_parameter(Scope *scope, const char *name, Location where, Meaning *meaning)
{
    Parameter *parameter = find_parameter(scope, name);
    if (!parameter || !meaning)
        return parameter ? LOOKUP_FOUND : LOOKUP_MISSING;
    bool ok = evaluate(parameter, name, where);
    *meaning = (Meaning){.number = parameter->value};
    return ok ? LOOKUP_FOUND : LOOKUP_FAILED;
}

/* The top level's parameters come before its .temp, which may be one of them. So they cannot name it. */
bool scope_constant(const Scope *scope, const char *name, Meaning *meaning)
{
    bool is_temperature =
        (same(name, "temp") || same(name, "temper")) && (scope->caller || scope->job->is_set_up);
    if (!is_temperature && !same(name, "pi"))
        return false;
    if (meaning)
        *meaning = (Meaning){.number = is_temperature ? scope->job->netlist->temperature : M_PI};
    return true;
}

const UserFunction *scope_function(const Scope *scope, const char *name)
{
    const UserFunction *own = table_get(&scope->functions, name);
    return own ? own : table_get(&scope->job->top->functions, name);
}

void scope_offer_parameters(const Scope *scope, Suggestion *suggestion)
{
    suggestion_offer_keys(suggestion, &scope->parameters);
    suggestion_offer_keys(suggestion, &scope->job->top->parameters);
}

Compiler *scope_compiler(Scope *scope)
{
    scope->job->compiler.arena = &scope->job->scratch;
    return &scope->job->compiler;
}

static Lookup look_up_parameter(void *self, const char *name, Location where, Meaning *meaning)
{
    Lookup lookup = scope_parameter(self, name, where, meaning);
    return lookup == LOOKUP_MISSING && meaning && scope_constant(self, name, meaning) ? LOOKUP_FOUND : lookup;
}

static const UserFunction *look_up_function(void *self, const char *name)
{
    return scope_function(self, name);
}

static Lookup call_distribution(void *self, const char *name, const double *arguments, size_t count,
                                double *value)
{
    return random_call(&((Scope *)self)->job->random, name, arguments, count, value);
}

static void offer_parameters(void *self, Suggestion *suggestion)
{
    scope_offer_parameters(self, suggestion);
}

bool scope_number(Scope *scope, const Token *token, double *value)
{
    ExpressionHost host = {.self = scope,
                           .diagnostics = scope->job->diagnostics,
                           .compiler = scope_compiler(scope),
                           .arena = &scope->job->scratch,
                           .name = look_up_parameter,
                           .function = look_up_function,
                           .call = call_distribution,
                           .offer_names = offer_parameters};
    return expression_constant(&host, token->text, token->where, value);
}

/* HSPICE by default lets the top level win, and so would run another circuit. */
static void warn_of_hiding(const Scope *scope, const char *name, const Parameter *own)
{
    Elaboration *job = scope->job;
    const Parameter *outer = table_get(&job->top->parameters, name);
    if (!outer || !scope->caller || own->scope != scope || job->scopes_are_local || job->options.is_library ||
        outer->state != EVALUATED || own->state != EVALUATED || outer->value == own->value)
        return;
    report_warning(job->diagnostics, own->token->where,
                   "the subcircuit's own '%s' is used, and not the top level's, which differs", name);
    report_remedy(job->diagnostics, "pass it on the X line, or confirm this with .option parhier=local");
}

bool scope_evaluate_parameters(Scope *scope)
{
    bool ok = true;
    FOR_EACH (const TableEntry, entry, scope->parameters.entries) {
        Parameter *parameter = entry->value;
        if (starts_any_case(parameter->token->text, "str("))
            ok &= scope_text(parameter->scope, parameter->token) != nullptr;
        else if (!follow_string(parameter->scope, parameter->token))
            ok &= evaluate(parameter, entry->key, parameter->token->where);
        warn_of_hiding(scope, entry->key, parameter);
    }
    return ok;
}

static const char *without_leading_zeros(const char *name)
{
    while (name[0] == '0' && name[1] && name[strspn(name, "0123456789")] == '\0')
        name++;
    return name;
}

/* The name under which the netlist knows a node. A port is known under the instance's prefix, like an inner
 * node. */
static const char *full_node_name(Scope *scope, const char *name)
{
    Netlist *netlist = scope->job->netlist;
    Node node = GROUND;
    name = without_leading_zeros(name);
    if (!*scope->prefix || (netlist_find_node(netlist, name, &node) && node == GROUND))
        return name;
    const char *local = arena_join(&netlist->arena, scope->prefix, name);
    return table_get(&scope->job->globals, name) && !netlist_find_node(netlist, local, &node) ? name : local;
}

Node scope_node(Scope *scope, const char *name, Location where)
{
    Netlist *netlist = scope->job->netlist;
    const char *full = full_node_name(scope, name);
    Node node = netlist_node(netlist, full, where);
    if (!*scope->prefix || table_get(&scope->job->globals, full))
        netlist->nodes.items[node].top_level = true;
    return node;
}

void scope_connect_port(Scope *scope, const char *port, Node node, Origin origin)
{
    Netlist *netlist = scope->job->netlist;
    const char *name = without_leading_zeros(port), *local = arena_join(&netlist->arena, scope->prefix, name);
    Node other = GROUND;
    bool is_ground = netlist_find_node(netlist, name, &other) && other == GROUND;
    /* A port that is named as ground, or twice, joins the caller's node to that one. */
    if ((is_ground || netlist_find_node(netlist, local, &other)) && other != node) {
        netlist_add_branch(netlist, PRIMITIVE_RESISTOR, origin, node, other, 0.0);
        if (is_ground)
            report_warning(scope->job->diagnostics, origin.where,
                           "port '%s' is a name of ground, so node '%s' is grounded", port,
                           netlist->nodes.items[node].name);
    }
    netlist_name_node(netlist, local, node);
}

bool scope_has_node(Scope *scope, const char *name)
{
    return netlist_find_node(scope->job->netlist, full_node_name(scope, name), &(Node){GROUND});
}

bool scope_find_node(Scope *scope, const char *name, Location where, Node *node)
{
    const Netlist *netlist = scope->job->netlist;
    Suggestion suggestion = {.wanted = full_node_name(scope, name)};
    if (netlist_find_node(netlist, suggestion.wanted, node))
        return true;
    FOR_EACH (const TableEntry, entry, netlist->node_names.entries)
        if (*(const Node *)entry->value != GROUND)
            suggestion_offer(&suggestion, entry->key);
    return report_unknown(scope->job->diagnostics, where, "node", &suggestion);
}

Primitive *scope_find_element(Scope *scope, const char *name, Location where)
{
    const Table *names = &scope->job->netlist->primitive_names;
    Suggestion suggestion = {.wanted = arena_join(&scope->job->scratch, scope->prefix, name)};
    Primitive *element = table_get(names, suggestion.wanted);
    if (!element) {
        suggestion_offer_keys(&suggestion, names);
        report_unknown(scope->job->diagnostics, where, "element", &suggestion);
    }
    return element;
}

bool scope_has_model(const Scope *scope, const char *name)
{
    while (scope && !table_get(&scope->definition->models, name))
        scope = scope->caller;
    return scope;
}

const Statement *scope_find_model(Scope *scope, const char *name, Location where, Scope **owner)
{
    Suggestion suggestion = {.wanted = arena_lower(&scope->job->scratch, name)};
    for (*owner = scope; *owner; *owner = (*owner)->caller) {
        const Statement *model = table_get(&(*owner)->definition->models, suggestion.wanted);
        if (model)
            return model;
    }
    for (const Scope *outer = scope; outer; outer = outer->caller)
        suggestion_offer_keys(&suggestion, &outer->definition->models);
    report_unknown(scope->job->diagnostics, where, "model", &suggestion);
    return nullptr;
}
