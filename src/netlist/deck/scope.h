/* One instance of a subcircuit, or the top level: what its names mean. */
#pragma once

#include "netlist/deck/elaborate.h"
#include "netlist/deck/random.h"
#include "parse/expr/compile.h"

typedef struct Scope Scope;

typedef struct {
    Scope *scope;
    const Statement *statement;
} Pending;

/* A current that an element's expression names. Its node is driven once all the elements are known. */
typedef struct {
    Scope *scope;
    const char *element;
    Origin reader;
    Node node;
} SensedCurrent;

/* Statements are read in four passes, so that their order in the deck does not matter. */
typedef enum {
    PASS_SETUP,   /* analyses, options and globals */
    PASS_BUILD,   /* elements */
    PASS_LINK,    /* elements that name other elements */
    PASS_OBSERVE, /* whatever names nodes that must exist by then */
    PASS_JUDGE,   /* whatever names measures, wherever those stand */
    PASSES
} Pass;

/* The state of elaborating one deck. */
typedef struct {
    Netlist *netlist;
    Context *context;
    Diagnostics *diagnostics;
    DeckOptions options;
    Arena scratch; /* lasts until the netlist is complete */
    Scope *top;
    Table globals;        /* node names */
    Table hdl_files;      /* path -> HdlLibrary */
    Table instance_names; /* name -> Subcircuit, which is empty for a module or a connector */
    Table check_names;
    Table port_currents; /* see port_currents.h */
    Table checked;       /* of a library: the definitions whose own definitions have been checked */
    Table mosfet_cards;  /* see mosfet_card.c */
    size_t instances, failures;
    bool scopes_are_local;   /* the deck says so itself */
    bool is_set_up;          /* the first pass over the top level is done */
    bool has_temperature;    /* the deck gives one */
    double nominal_shift;    /* of .option tnom, from DEFAULT_CELSIUS */
    double geometry_scale;   /* of .option scale, or 0 */
    double pattern_bits;     /* of all the PAT sources so far */
    double repeated_corners; /* of all the PWL sources so far */
    Compiler compiler;
    struct Parts *parts; /* nullptr where a deck may have none */
    RandomSource random;
    ARRAY(Pending) pending[PASSES];
    ARRAY(SensedCurrent) sensed_currents;
    Texts ignored_options;
    Location first_ignored, temperature_where;
} Elaboration;

typedef enum { SOLVER_MATERIAL, SOLVER_SHAPE, SOLVER_STACK, SOLVER_OPTIONS, SOLVER_PARTS } SolverPart;

struct Scope {
    Elaboration *job;
    Scope *caller; /* nullptr at the top level */
    const Subcircuit *definition;
    const char *prefix; /* "x1.x2.", or "" */
    double multiplier;
    Table parameters;                 /* name -> Parameter */
    Table functions;                  /* name -> UserFunction */
    Table solver_parts[SOLVER_PARTS]; /* see field_parts.h */
};

/* Where a model has the values that it states, unless it has a TNOM of its own. */
static inline double scope_nominal_temperature(const Scope *scope)
{
    return DEFAULT_CELSIUS + scope->job->nominal_shift;
}

/* A scope with the .param values of `definition`, and over those its defaults. */
Scope *scope_create(Elaboration *job, Scope *caller, const Subcircuit *definition, const char *prefix);

/* Adds the .param values of an .if block, with the priority that they would have without the .if. */
bool scope_define_late(Scope *scope, const Definitions *definitions);

/* Gives a parameter a value, whose names are those of `value_scope`. Returns whether it had one before. */
bool scope_assign(Scope *scope, const char *name, const Token *value, Scope *value_scope);

void scope_assign_number(Scope *scope, const char *name, double value);

/* As a .param of str('text') would, if it were written where that token is. */
void scope_assign_text(Scope *scope, const char *name, const Token *text);

/* Evaluates every parameter, so that a mistake shows even in one that is not used. */
bool scope_evaluate_parameters(Scope *scope);

/* Names in expressions are those of the scope itself, then those of the top level. */
Lookup scope_parameter(Scope *scope, const char *name, Location where,
                       Meaning *meaning);                                    /* see ExpressionHost */
bool scope_constant(const Scope *scope, const char *name, Meaning *meaning); /* pi, temp or temper */
const UserFunction *scope_function(const Scope *scope, const char *name);
void scope_offer_parameters(const Scope *scope, Suggestion *suggestion);
Compiler *scope_compiler(Scope *scope);

bool scope_number(Scope *scope, const Token *token, double *value);

/* The text that a token stands for, in its own case: str('x'), str(p), a string parameter's name, or itself.
 * nullptr after an error. */
const char *scope_text(Scope *scope, const Token *token);

/* The token in which that text is written. A path starts from the file that holds it. */
const Token *scope_text_origin(Scope *scope, const Token *token);

/* The node that a name means here, made if it is new. The name must live as long as the netlist. */
Node scope_node(Scope *scope, const char *name, Location where);

/* Makes a port's name mean the caller's node. */
void scope_connect_port(Scope *scope, const char *port, Node node, Origin origin);

bool scope_has_node(Scope *scope, const char *name);

/* Finds a node that must exist, or an element. They report an unknown name. */
bool scope_find_node(Scope *scope, const char *name, Location where, Node *node);
Primitive *scope_find_element(Scope *scope, const char *name, Location where);

/* A .model from this scope or a calling one, which `owner` is set to. Reports an unknown name. */
const Statement *scope_find_model(Scope *scope, const char *name, Location where, Scope **owner);
bool scope_has_model(const Scope *scope, const char *name);
