/* Voltages, currents and expressions of them, as a deck writes them. */
#pragma once

#include "netlist/deck/scope.h"

/* The text of the signal or expression that starts at token `*at`, such as v(a,b); moves `*at` past it. */
const char *signal_text(Scope *scope, const Statement *statement, size_t *at);

/* Makes a signal of v(a), v(a,b), i(element), or an expression that is linear in those. */
bool signal_parse(Scope *scope, const char *text, Location where, Signal *signal);

/* The same for a column, which may be any expression of those and of time. */
bool signal_parse_column(Scope *scope, const char *text, Location where, Signal *signal);

/* One variable of an expression: the difference of two nodes, an element's current, or time. */
typedef struct {
    Node plus, minus;
    const char *element_name;
    const Primitive *element; /* nullptr in what controls an element */
    bool is_time;
    bool is_part; /* of a frequency response, such as vdb(a): only its text is set */
    const char *text;
} Quantity;

typedef struct {
    Expression expression;
    ARRAY(Quantity) quantities; /* by slot */
    bool is_linear;             /* in voltages and currents, and so without time */
    double offset, *weights;    /* its value and gradient with every variable at zero */
} SignalExpression;

typedef struct {
    bool is_control; /* of an element, which is read before all the nodes and elements are known */
    bool has_pspice_powers;
    const Node *x; /* the two nodes whose voltage the name x stands for, or nullptr */
} SignalRules;

/* The expression lasts as long as the netlist, and the rest until that is complete. */
bool signal_compile(Scope *scope, const char *text, Location where, SignalRules rules,
                    SignalExpression *compiled);

/* The weighted sum that a linear one is, without a name. */
Signal signal_sum(Arena *arena, const SignalExpression *compiled);
