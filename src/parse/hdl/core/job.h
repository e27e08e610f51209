/* What the files of the compiler share. After an error each function does nothing, and gives a harmless
 * value. */
#pragma once

#include "parse/hdl/core/program.h"
#include "parse/hdl/core/request.h"

typedef struct {
    double low, high;
    const struct Value *value;
} Span;

/* The indices of a list; and of an aggregate, what it puts at each. */
typedef struct {
    double left, step;
    ARRAY(Span) spans;
    const struct Value *filler; /* for all the others, or nullptr */
} Shaping;

typedef struct Value {
    Term term; /* whose slots are registers */
    HdlType type;
    size_t depth;
    const char *text;
    const struct Value *items; /* of a list */
    size_t count;
    const Shaping *shaping; /* or nullptr */
} Value;

typedef ARRAY(Value) Values;

/* A node has no unknown until it is used. */
typedef struct {
    const char *name;
    size_t place;
    bool is_placed;
} Net;

/* What has been contributed, by whether it is to the potential. */
typedef struct {
    size_t plus, minus, flow; /* places of unknowns; the last is 0 while the flow needs none */
    const char *name;         /* nullptr if the flow has an equation of its own */
    Register resistive[2], reactive[2], is_potential;
    bool has_charge[2];
} Branch;

typedef struct {
    const HdlDeclaration *declaration;
    HdlDeclarationKind kind;
    HdlType type;
    Value value;    /* of a constant or a quantity */
    Register first; /* of a variable or a signal */
    size_t count;   /* of an array, else 0 */
    double left, step;
    Net *net;
    Branch *branch;
    size_t unknown; /* of a quantity that needs an equation */
    struct Names *home;
    bool is_given, is_open, is_running;
} Symbol;

typedef struct Names {
    Table symbols;
    struct Names *outer;
    Table *branches; /* the instance's unnamed ones, by their ends */
} Names;

/* A value that is `factor` times a derivative of the register `of`. */
typedef struct {
    size_t order; /* 0 if it is no such thing */
    Register of;
    double factor;
} Rate;

/* What is known of a register at this place in the program. */
typedef struct {
    double number;
    size_t epoch; /* the number holds while this is the job's */
    Rate rate;
    size_t rate_epoch;     /* likewise */
    size_t signal, driver; /* each plus 1 */
    bool is_discrete;
} Cell;

/* A simultaneous statement, or those at one place in each arm of a choice. */
typedef struct {
    Register flow, charge;
    size_t preferred; /* the unknown whose row suits it, or 0 */
} Equation;

typedef struct {
    const HdlStatement *statement;
    Names *names;
    size_t resume;
} Wait;

typedef struct {
    Register state, deadline, now;
    ARRAY(Wait) waits;
    ARRAY(size_t) exits;
} Process;

typedef struct {
    const Symbol *result;
    size_t doubt; /* the job's at the call */
    ARRAY(size_t) exits;
    Value list; /* that it returns, if it is an array */
    bool has_returned;
} Frame;

/* An attribute with a memory, such as a derivative, which is kept up outside any condition. */
typedef struct {
    Register target;
    const HdlExpression *call;
    Names *names;
} Hoisted;

typedef struct Job Job;

struct Job {
    Context *context;
    Arena *arena, scratch; /* the program's, and the compiler's own */
    const HdlRequest *request;
    HdlProgram *program;
    Names *names;
    Location where;
    ARRAY(Cell) cells;
    Registers written; /* in order, so that what a conditional arm has set can be forgotten */
    ARRAY(Branch *) branches;
    ARRAY(Equation) equations;
    ARRAY(Hoisted) hoisted;
    size_t next_equation, epoch, depth, work, processes;
    size_t doubt, loops,
        events;   /* how many conditions, loops and events that are decided at run time lie around */
    size_t level; /* of the instance: 0 at the top */
    size_t port_flows[HDL_MOST_UNKNOWNS]; /* by the place of a port: that of the flow into it, or 0 */
    Process *process;
    Frame *frame;
    Net ground;
    Value (*call_function)(Job *job, Symbol *function, const HdlExpression *call);
    void (*compile_concurrent)(Job *job, const HdlStatement *statement); /* a process or an instance */
    const struct Instance *instance;
    bool keeps_no_charges; /* each derivative is an operator */
    bool discards_charge;  /* under a condition, so that it must be compiled again with no charges */
    Value (*compile_operand)(Job *job, const HdlExpression *expression);
    bool failed;
};

/* emit.c */
Value job_fail(Job *job, const char *format, ...) PRINTF_LIKE(2);
bool job_enter(Job *job, Location where); /* guards recursion; on success the caller lowers `depth` again */
Symbol *job_lookup(const Job *job, const char *name);
Symbol *job_find(Job *job, const char *name); /* reports one that is unknown */
Register new_registers(Job *job, size_t count);
Register new_kept(Job *job, size_t count, double initial);
void mark_discrete(Job *job, Register target);
Value value_of_register(const Job *job, Register source, HdlType type);
size_t emit(Job *job, Instruction instruction, Value value);
void emit_set(Job *job, Register target, Value value);
size_t emit_jump_unless(Job *job, Value condition, size_t place);
void land(Job *job, size_t jump);       /* points it at the next instruction */
void end_choice(Job *job, size_t jump); /* it rules all the instructions so far */
void forget_since(Job *job, size_t written);
Value stored(Job *job, Value value); /* in a form that is cheap to use again */
Value emit_operator(Job *job, HdlOperator operator, const Value * arguments, size_t count);
Rate rate_of(const Job *job, Term term);
void note_delay(Job *job, Value delay);
double constant_of(Job *job, Value value, const char *what);

static inline Value number_value(double number, HdlType type)
{
    return (Value){.term = {.kind = TERM_NUMBER, .number = number}, .type = type};
}

static inline Value real_value(double number)
{
    return number_value(number, HDL_REAL);
}

static inline bool is_constant(Value value)
{
    return value.term.kind == TERM_NUMBER;
}

/* arithmetic.c */
bool is_arithmetic(const char *name);
Value compute(Job *job, const char *name, const Value *arguments, size_t count);
Value unary(Job *job, const char *name, Value a);
Value binary(Job *job, const char *name, Value a, Value b);
Value choose(Job *job, Value condition, Value yes, Value no);
Value truth_of(Job *job, Value value);
Value converted(Job *job, Value value, HdlType type);
Value looked_up(Job *job, const Curve *curve, Value x);

/* branches.c */
size_t new_unknown(Job *job, UnknownKind kind, const char *name);
Value unknown_value(const Job *job, size_t place);
size_t node_place(Job *job, const char *name); /* nullptr is ground */
const char *net_name(Job *job,
                     const HdlExpression *net); /* nullptr unless it is a name, or a node of a vector */
Branch *new_branch(Job *job, size_t plus, size_t minus, const char *name);
Branch *branch_accessed(Job *job, const HdlExpression *access, double *sign);
Value branch_potential(Job *job, const Branch *branch);
Value branch_flow(Job *job, Branch *branch);
Value port_flow(Job *job, const char *name);
void accumulate(Job *job, Register sum, Value value);
void branch_contribute(Job *job, Branch *branch, bool is_potential, Value resistive, Value reactive);
void complete_branches(Job *job);

/* filters.c, tables.c */
Value compile_filter(Job *job, const char *name, const Value *arguments, size_t count);
bool holds_derivative(const Job *job, Term term); /* under nothing but sums and products */
Value compile_table(Job *job, const Value *arguments, size_t count);

/* lists.c */
Value compile_list(Job *job, const HdlExpression *list);
Value list_fitted(Job *job, Value list, double left, double step,
                  double count); /* an aggregate, to those indices */
bool holds_only_numbers(Value list);
Value list_joined(Job *job, Value a, Value b); /* either may be one element */
Value list_of(Job *job, const Symbol *array);
Value list_copied(Job *job, Value list); /* so that it outlasts a change to what it was made from */

/* prune.c */
void prune(HdlProgram *program, Arena *scratch);

/* system.c: operators with a state, and what the simulator is asked. */
Value compile_system_call(Job *job, const char *name, const Value *arguments, size_t count);

/* expression.c */
Value compile_expression(Job *job, const HdlExpression *expression);
Value compile_number(Job *job, const HdlExpression *expression); /* refuses strings and lists */
void compile_store(Job *job, const HdlExpression *target, Value value);

/* Adds the expression times `factor` to parts[0], but for time derivatives, whose arguments go to parts[1].
 */
void compile_split(Job *job, const HdlExpression *expression, double factor, Value parts[2]);

/* declare.c: `given` stands in for a parameter's own value, unless it is nullptr. */
Symbol *declare(Job *job, const HdlDeclaration *declaration, const Value *given);
Symbol *declare_as(Job *job, const char *name, Symbol symbol);

/* statement.c */
void compile_statement(Job *job, const HdlStatement *statement);
Value compile_function_call(Job *job, Symbol *function, const HdlExpression *call);
void compile_drive(Job *job, Register signal, Value value, Value delay, HdlQueueing queueing);

/* process.c */
void compile_process(Job *job, const HdlStatement *statement);
