#include "netlist/deck/behavioural.h"

#include "base/limits.h"
#include "netlist/deck/element.h"
#include "netlist/deck/parasitics.h"
#include "netlist/flat/behaviour.h"
#include "netlist/flat/traits.h"
#include "netlist/flat/transfer.h"
#include "parse/expr/syntax.h"

#include <math.h>

/* A current is carried as the voltage that it makes across this, so that it has the size of a signal. */
constexpr double SENSING_OHMS = 50.0;

/* The current in this gives the rate at which a voltage changes. */
constexpr double SENSING_FARADS = 1e-12;

/* The floors of a probe's swing, and the charge that the first puts on a picofarad. */
constexpr double LEAST_VOLTS = 1e-3;
constexpr double LEAST_AMPERES = 1e-5;
constexpr double LEAST_COULOMBS = 1e-15;

bool behaviour_compile(Fields *fields, WrittenExpression written, SignalExpression *compiled)
{
    fields_nodes(fields, 2); /* before those that it names, for the order of the columns */
    SignalRules rules = {.is_control = true, .has_pspice_powers = written.syntax == SYNTAX_PSPICE};
    fields->failed =
        fields->failed || !signal_compile(fields->scope, written.text, written.where, rules, compiled);
    return !fields->failed;
}

/* Gives each current a node. */
static void add_sensors(Fields *fields, SignalExpression *compiled)
{
    Elaboration *job = fields->scope->job;
    for (size_t k = 0; k < compiled->quantities.count; k++) {
        Quantity *quantity = &compiled->quantities.items[k];
        if (!quantity->element_name)
            continue;
        quantity->plus = netlist_inner_node(job->netlist, fields->origin.name, "sense", fields->origin.where);
        compiled->weights[k] /= SENSING_OHMS;
        PUSH(&job->scratch, &job->sensed_currents,
             (SensedCurrent){fields->scope, quantity->element_name, origin_single(fields->origin),
                             quantity->plus});
    }
}

static bool sense_current(Netlist *netlist, const SensedCurrent *sensed)
{
    Origin origin = sensed->reader;
    Primitive *element = scope_find_element(sensed->scope, sensed->element, origin.where);
    if (!element)
        return false;
    PrimitiveKind kind = element->kind;
    if (!primitive_traits(element)->has_current || kind == PRIMITIVE_CURRENT_SOURCE ||
        kind == PRIMITIVE_VCCS || kind == PRIMITIVE_CCCS) {
        Diagnostics *diagnostics = &netlist->context->diagnostics;
        report_error(diagnostics, origin.where, "an expression cannot name the current of '%s'",
                     sensed->element);
        return report_remedy(diagnostics, "put a 0 V source in series with it, and name that");
    }
    double ohms = SENSING_OHMS * element->multiplier / sensed->scope->multiplier;
    element->current_is_read = true;
    if (kind == PRIMITIVE_RESISTOR && element->value != 0.0) {
        Node nodes[] = {sensed->node, GROUND, element->nodes[0], element->nodes[1]};
        netlist_add(netlist, PRIMITIVE_VCVS, origin, nodes, COUNT_OF(nodes))->value = ohms / element->value;
    } else {
        netlist_add_branch(netlist, PRIMITIVE_CCVS, origin, sensed->node, GROUND, ohms)->controls[0] =
            element;
    }
    return true;
}

bool sense_currents(Elaboration *job)
{
    FOR_EACH (const SensedCurrent, sensed, job->sensed_currents)
        if (!sense_current(job->netlist, sensed))
            return false;
    job->sensed_currents.count = 0;
    return true;
}

Signal behaviour_sum(Fields *fields, SignalExpression *compiled)
{
    add_sensors(fields, compiled);
    return signal_sum(&fields->netlist->arena, compiled);
}

/* Between two nodes. nullptr after an error. */
static Primitive *add_behaviour(Fields *fields, PrimitiveKind kind, Origin origin, const Node *ends,
                                SignalExpression *compiled, double least_swing)
{
    Netlist *netlist = fields->netlist;
    size_t count = compiled->quantities.count;
    if (count > LIMIT_BEHAVIOUR_INPUTS) {
        fields_error(fields, "a nonlinear expression names at most %d voltages and currents",
                     LIMIT_BEHAVIOUR_INPUTS);
        return nullptr;
    }
    add_sensors(fields, compiled);
    BehaviourSpec *spec = NEW(&netlist->arena, BehaviourSpec);
    *spec = (BehaviourSpec){compiled->expression, .least_swing = least_swing};
    Node nodes[2 + 2 * LIMIT_BEHAVIOUR_INPUTS] = {ends[0], ends[1]};
    for (size_t k = 0; k < count; k++) {
        const Quantity *quantity = &compiled->quantities.items[k];
        nodes[2 + 2 * k] = quantity->plus;
        nodes[3 + 2 * k] = quantity->minus;
        PUSH(&netlist->arena, &spec->inputs,
             (BehaviourInput){quantity->is_time, quantity->element_name ? 1.0 / SENSING_OHMS : 1.0});
    }
    Primitive *primitive = netlist_add(netlist, kind, origin, nodes, 2 + 2 * count);
    primitive->model = spec;
    return primitive;
}

/* The element itself, once its M= is applied. */
static Primitive *add_named(Fields *fields, PrimitiveKind kind, const Node *ends, SignalExpression *compiled)
{
    Primitive *primitive = add_behaviour(fields, kind, fields->origin, ends, compiled,
                                         kind == PRIMITIVE_CHARGE ? LEAST_COULOMBS : LEAST_AMPERES);
    if (primitive)
        fields_name_primitive(fields, primitive);
    return primitive;
}

/* If the field is given, the text becomes `opening`, the text, `between` and the field's value. */
static const char *with_field(Fields *fields, const char *name, const char *opening, const char *text,
                              const char *between)
{
    return fields_find(fields, name) ? arena_format(&fields->scope->job->scratch, "%s(%s)%s%.16g)", opening,
                                                    text, between, fields_named_number(fields, name, 0.0))
                                     : text;
}

/* A voltage is made as a current into one ohm, which a linear source then copies. */
bool add_behavioural_source(Fields *fields, WrittenExpression written, bool gives_voltage)
{
    Netlist *netlist = fields->netlist;
    if (fields_named_number(fields, "min", -INFINITY) > fields_named_number(fields, "max", INFINITY))
        return fields_error(fields, "MIN is above MAX");
    written.text = with_field(fields, "scale", "(", written.text, "*");
    written.text = with_field(fields, "min", "max(", written.text, ",");
    written.text = with_field(fields, "max", "min(", written.text, ",");
    written.syntax = written.syntax == SYNTAX_EITHER ? SYNTAX_PSPICE : written.syntax;
    SignalExpression compiled;
    if (!behaviour_compile(fields, written, &compiled))
        return false;
    if (!gives_voltage) {
        fields_multiply(fields);
        parasitics_add_parallel(fields, fields_nodes(fields, 2));
        return add_named(fields, PRIMITIVE_FLOW, fields_nodes(fields, 2), &compiled) && fields_finish(fields);
    }
    Node stage = netlist_add_stage_node(netlist, fields->origin);
    if (!add_behaviour(fields, PRIMITIVE_FLOW, origin_single(fields->origin), (Node[]){GROUND, stage},
                       &compiled, LEAST_VOLTS))
        return false;
    const Node *output = fields_nodes(fields, 2);
    element_add_on(fields, PRIMITIVE_VCVS, (Node[]){output[0], output[1], stage, GROUND}, 4, 1.0);
    return fields_finish(fields);
}

/* The value of an R or C, named or not. */
static const Token *written_value(const Fields *fields)
{
    const Token *value = fields->plain.count == 3 ? fields->plain.items[2] : nullptr;
    FOR_EACH (const NamedField, pair, fields->named)
        if (fields->plain.count == 2 && token_is(pair->name, (char[]){element_letter(fields), '\0'}))
            value = pair->values.items[0];
    return value;
}

typedef struct {
    Scope *scope;
    Arena arena;
    ARRAY(const char *) texts; /* the value, and the bodies of the functions that it reaches */
    size_t next;               /* among those */
    Table reached;
} Search;

static bool names_variable(Search *search, const Term *term)
{
    Scope *scope = search->scope;
    const UserFunction *function =
        term->kind == TERM_CALL || term->kind == TERM_SIGNAL ? scope_function(scope, term->name) : nullptr;
    if (function && !table_get(&search->reached, term->name)) {
        table_put(&search->arena, &search->reached, term->name, function);
        PUSH(&search->arena, &search->texts, function->body);
    }
    if (term->kind == TERM_SIGNAL)
        return !function;
    if (term->kind == TERM_NAME)
        /* In a function, it may be an argument. */
        return search->next == 1 && same(term->name, "time") &&
               scope_parameter(scope, "time", NOWHERE, nullptr) == LOOKUP_MISSING;
    FOR_EACH (const Term, operand, term->operands)
        if (names_variable(search, operand))
            return true;
    return false;
}

bool is_varying_passive(const Fields *fields)
{
    if (element_letter(fields) == 'c' && has_bare_expression(fields, "q"))
        return true;
    const Token *value = written_value(fields);
    if (!value || !(strchr(value->text, '(') || strstr(value->text, "time")))
        return false;
    Search search = {fields->scope};
    PUSH(&search.arena, &search.texts, value->text);
    bool varies = false;
    while (!varies && search.next < search.texts.count) {
        Syntax syntax = syntax_parse(&search.arena, search.texts.items[search.next++], true);
        varies = names_variable(&search, &syntax.root);
    }
    arena_free(&search.arena);
    return varies;
}

static bool read_charge(Fields *fields, const Node *ends)
{
    SignalExpression compiled;
    WrittenExpression written = bare_expression(fields);
    if (fields->failed ||
        !signal_compile(fields->scope, written.text, written.where,
                        (SignalRules){.is_control = true, .has_pspice_powers = true, .x = ends}, &compiled))
        return false;
    double farads = 0.0;
    for (size_t k = 0; k < compiled.quantities.count; k++) {
        const Quantity *quantity = &compiled.quantities.items[k];
        if (quantity->is_time)
            return fields_error(fields, "a charge cannot name time: name a voltage that follows it");
        farads = fmax(farads, isfinite(compiled.weights[k]) ? fabs(compiled.weights[k]) : 0.0);
    }
    Primitive *charge = add_named(fields, PRIMITIVE_CHARGE, ends, &compiled);
    if (charge)
        charge->value = farads > 0.0 ? farads : LEAST_COULOMBS;
    return charge && fields_finish(fields);
}

/* Makes a node whose voltage is SENSING_OHMS * SENSING_FARADS * dv/dt. */
static Node add_rate_sensor(Fields *fields, const Node *ends)
{
    Netlist *netlist = fields->netlist;
    Origin origin = origin_single(fields->origin);
    Node copy = netlist_inner_node(netlist, origin.name, "copy", origin.where);
    netlist_add(netlist, PRIMITIVE_VCVS, origin, (Node[]){copy, GROUND, ends[0], ends[1]}, 4)->value = 1.0;
    Primitive *sensor =
        netlist_add_branch(netlist, PRIMITIVE_CAPACITOR, origin, copy, GROUND, SENSING_FARADS);
    sensor->current_is_read = true;
    return netlist_add_sensor(netlist, origin, SENSING_OHMS, sensor).plus;
}

/* The current is v / R, or C dv/dt. Its first factor is compiled as one more input. */
bool read_varying_passive(Fields *fields)
{
    Arena *arena = &fields->netlist->arena;
    bool is_capacitor = element_letter(fields) == 'c';
    if (element_letter(fields) == 'l')
        return fields_error(fields, "an inductance that follows voltages, currents or time is not simulated");
    if (is_capacitor && fields->netlist->transient.skip_operating_point && fields_find(fields, "ic"))
        return fields_error(fields, "IC= on a nonlinear capacitor is not simulated: use .ic");
    fields_multiply(fields);
    Node *ends = fields_nodes(fields, 2);
    if (is_capacitor)
        parasitics_add(fields, ends);
    if (is_capacitor && has_bare_expression(fields, "q"))
        return read_charge(fields, ends);
    if (is_capacitor && fields_named_number(fields, "ctype", 0.0) != 0.0)
        return fields_error(fields, "CTYPE= is not simulated: give the charge, with Q=");
    const Token *value = written_value(fields);
    fields_find(fields, is_capacitor ? "c" : "r");
    SignalExpression compiled;
    WrittenExpression written = {with_field(fields, "scale", "(", value->text, "*"), value->where,
                                 SYNTAX_HSPICE};
    if (!behaviour_compile(fields, written, &compiled))
        return false;
    Term factors[] = {{TERM_VARIABLE, .slot = compiled.quantities.count},
                      compiled.expression.root,
                      {TERM_NUMBER, OPERATION_DIVIDE, SENSING_OHMS * SENSING_FARADS}};
    factors[1].operation = is_capacitor ? OPERATION_MULTIPLY : OPERATION_DIVIDE;
    size_t count = is_capacitor ? 3 : 2;
    compiled.expression.root =
        (Term){TERM_CHAIN, .operands = {arena_copy(arena, factors, count, sizeof(Term)), count, count}};
    PUSH(&fields->scope->job->scratch, &compiled.quantities,
         is_capacitor ? (Quantity){add_rate_sensor(fields, ends)} : (Quantity){ends[0], ends[1]});
    return add_named(fields, PRIMITIVE_FLOW, ends, &compiled) && fields_finish(fields);
}
