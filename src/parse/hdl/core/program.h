/* One instance of a module with all that it holds, as a list of instructions on numbered registers. A run of
 * them gives a flow and a charge for each unknown. It is constant: all state belongs to whoever runs it. */
#pragma once

#include "parse/expr/expression.h"

typedef uint32_t Register;
typedef ARRAY(Register) Registers;

/* These are set from outside. */
enum {
    REGISTER_ZERO,
    REGISTER_TIME,
    REGISTER_AT_REST,
    REGISTER_IN_TRANSIENT,
    REGISTER_IN_AC,
    REGISTER_IN_DC,
    FIXED_REGISTERS
};

enum {
    HDL_MOST_UNKNOWNS = 256,
    HDL_MOST_REGISTERS = 100'000,
    HDL_MOST_INSTRUCTIONS = 200'000,
    HDL_MOST_ROUNDS = 1'000'000, /* of all loops together, in one run */
    HDL_MOST_ORDER = 32,
};

/* The time of what is not going to happen. */
constexpr double HDL_NEVER = 1e300;

/* With the arguments of each. */
typedef enum {
    OPERATOR_FILTER,     /* input, its output at rest, whether it is held there */
    OPERATOR_TRANSITION, /* input, delay, rise time, fall time */
    OPERATOR_RAMP,       /* the same, but an edge that interrupts another takes its whole time */
    OPERATOR_DELAY,      /* input, delay, longest delay */
    OPERATOR_SLEW,       /* input, fastest rise, fastest fall */
    OPERATOR_PARTIAL,    /* a value, and the place of the unknown by which to differentiate it */
    OPERATOR_LEVEL,      /* whether the input is positive; it changes only between steps */
    OPERATOR_CHANGE,     /* input, direction */
    OPERATOR_CROSS,      /* the same, but never at rest */
    OPERATOR_ABOVE,      /* input; a rise, at rest too */
    OPERATOR_TIMER,      /* start, period */
    OPERATOR_ALARM,      /* time */
    OPERATOR_INITIAL,
    OPERATOR_FINAL,
    OPERATOR_BOUND,   /* the longest step */
    OPERATOR_DRIVE,   /* value, delay, HdlQueueing */
    OPERATOR_MESSAGE, /* the values that the text shows */
} OperatorKind;

typedef struct {
    OperatorKind kind;
    Register target, first; /* the arguments are `count` registers from `first` */
    size_t count;
    size_t order;                          /* of a filter */
    const double *numerator, *denominator; /* [order + 1], by rising powers of s */
    bool has_start;                        /* its output at rest is given */
    bool is_derivative;                    /* it is s or s^2 */
    size_t signal;                         /* that it drives, in HdlProgram.signals */
    const char *text;
    Severity severity;
    Location where;
} HdlOperator;

typedef enum {
    INSTRUCTION_SET,         /* target = expression */
    INSTRUCTION_JUMP_UNLESS, /* to `place`, if the expression is zero; that of a choice rules `size` more */
    INSTRUCTION_LOAD,        /* target = the register `place` + expression, which must be below `size` */
    INSTRUCTION_STORE,       /* the other way */
    INSTRUCTION_OPERATE,     /* the operator at `place` */
} InstructionKind;

typedef struct {
    InstructionKind kind;
    Register target;
    size_t place, size;
    Expression expression;
    Registers inputs; /* by the expression's slots */
    bool is_in_event; /* or in a process */
} Instruction;

typedef enum { UNKNOWN_PORT, UNKNOWN_NODE, UNKNOWN_FLOW, UNKNOWN_FREE } UnknownKind;

/* Its equation is flow + d charge / dt = 0. */
typedef struct {
    UnknownKind kind;
    const char *name;
    Register value, flow, charge;
} Unknown;

/* Between the places of two unknowns. */
typedef struct {
    size_t plus, minus;
} HdlPath;

typedef struct HdlProgram {
    ARRAY(Unknown) unknowns; /* ground, the ports in order, and the rest */
    ARRAY(Instruction) instructions;
    ARRAY(HdlOperator) operators;
    ARRAY(HdlPath) paths;
    Numbers initial;      /* of each register */
    Registers kept;       /* from one run to the next; the others start afresh */
    Registers discrete;   /* those of them that events set */
    Registers signals;    /* that have a driver */
    Registers remembered; /* the register after each has its value before the latest delta */
    size_t most_inputs;
    double delay; /* the sum of all that it has; INFINITY if one can change without a bound */
    bool reads_time, has_timers, has_charge, has_partials;
    bool differentiates; /* by a charge or an operator */
    bool knows_rest;     /* its equations may be others at the operating point */
} HdlProgram;
