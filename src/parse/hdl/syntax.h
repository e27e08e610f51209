/* What Verilog-AMS and VHDL-AMS have in common. Each reader makes this tree, and core/ compiles it. */
#pragma once

#include "base/context.h"

enum {
    HDL_MOST_DEPTH = 400, /* of expressions, statements and macros */
    HDL_MOST_TOKENS = 2'000'000,
    HDL_MOST_LEVELS = 32, /* of included files, and of instances */
};

typedef enum { HDL_REAL, HDL_INTEGER, HDL_LOGIC, HDL_TEXT } HdlType;

/* The values of HDL_LOGIC, after 0 and 1. */
enum { HDL_UNKNOWN = 2, HDL_FLOATING, HDL_WEAK_LOW, HDL_WEAK_HIGH, HDL_WEAK_UNKNOWN, HDL_ANY_LEVEL };

typedef enum { HDL_NUMBER, HDL_STRING, HDL_NAME, HDL_CALL } HdlExpressionKind;

typedef struct HdlExpression HdlExpression;
typedef ARRAY(const HdlExpression *) HdlExpressions;

/* Operators are calls, spelt as in Verilog. "[]" indexes an array, "{}" lists one, and "?" chooses. In a
 * list, "=>" has a value and the two ends of the indices that take it, or no ends for all the others. */
struct HdlExpression {
    HdlExpressionKind kind;
    HdlType type;
    double number;
    const char *name;
    HdlExpressions arguments;
    size_t depth;
    Location where;
};

typedef enum {
    HDL_PARAMETER,
    HDL_CONSTANT,
    HDL_ALIAS, /* of the parameter `plus`; with none, the name of a vector of nodes */
    HDL_VARIABLE,
    HDL_SIGNAL,
    HDL_NODE,
    HDL_GROUND,
    HDL_BRANCH, /* this and the next two lie from `plus` to `minus`, which is nullptr for ground */
    HDL_ACROSS,
    HDL_THROUGH,
    HDL_QUANTITY,
    HDL_FUNCTION,
} HdlDeclarationKind;

enum { HDL_IN = 1, HDL_OUT = 2 };

typedef struct HdlStatement HdlStatement;
typedef struct HdlDeclaration HdlDeclaration;
typedef ARRAY(HdlDeclaration *) HdlDeclarations;

struct HdlDeclaration {
    HdlDeclarationKind kind;
    HdlType type;
    bool is_untyped; /* it takes the type of its value */
    unsigned direction;
    const char *name, *plus, *minus;
    const HdlExpression *value, *is_valid;
    const HdlExpression *left,
        *right;             /* the bounds of an array; with no `right`, where a plain list starts */
    HdlDeclarations locals; /* of a function; those with a direction are its arguments */
    const HdlStatement *body;
    Location where;
};

/* An actual for a port or parameter. `name` is nullptr if it goes by position, and `value` if it is open. */
typedef struct {
    const char *name;
    const HdlExpression *value;
    Location where;
} HdlActual;

typedef ARRAY(HdlActual) HdlActuals;

typedef enum {
    HDL_BLOCK,      /* locals; children */
    HDL_ASSIGN,     /* target = value */
    HDL_SCHEDULE,   /* target <= value after delay */
    HDL_CONTRIBUTE, /* target <+ value */
    HDL_EQUATE,     /* target == value */
    HDL_IF,         /* value; body, otherwise */
    HDL_WHILE,      /* value; body */
    HDL_ON,         /* events; body */
    HDL_WAIT,       /* for any of the events while value holds, or for the delay */
    HDL_TASK,       /* value, which is a call */
    HDL_RETURN,     /* value */
    HDL_ONCE,       /* a process: body */
    HDL_ALWAYS,     /* one that repeats */
    HDL_INSTANCE,   /* `name` of `module`; parameters, ports */
} HdlStatementKind;

/* What a scheduled value does to those that are pending. */
typedef enum { HDL_REPLACES, HDL_CUTS_LATER, HDL_JOINS } HdlQueueing;

struct HdlStatement {
    HdlStatementKind kind;
    const HdlExpression *target, *value, *delay;
    const HdlStatement *body, *otherwise;
    ARRAY(const HdlStatement *) children;
    HdlDeclarations locals;
    HdlExpressions events;
    HdlQueueing queueing;
    const char *name, *module;
    HdlActuals parameters, ports;
    Location where;
};

typedef struct {
    const char *name;
    Texts ports;
    HdlDeclarations declarations;
    HdlStatement body;
    Location where;
} HdlModule;

/* The modules of a file, by name. An architecture is there as "entity(name)", and the last as "entity" too.
 */
typedef struct {
    Table modules;
} HdlLibrary;

/* The module of that name, in any case if none matches exactly; or nullptr. */
const HdlModule *hdl_find_module(const HdlLibrary *library, const char *name);

/* The name of a node of a vector. */
const char *hdl_element_name(Arena *arena, const char *vector, double index);

/* Adds to `events` a "$change" of each name and threshold that is read there. Either may be nullptr. */
void hdl_sense_expression(Arena *arena, const HdlExpression *expression, HdlExpressions *events);
void hdl_sense_statement(Arena *arena, const HdlStatement *statement, HdlExpressions *events);
