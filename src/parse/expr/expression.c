/* Evaluation, with derivatives by reverse-mode automatic differentiation (Griewank and Walther, Evaluating
 * Derivatives, SIAM 2008): each operation on a variable is noted on a tape, which is then read backwards. */
#include "parse/expr/expression.h"

#include "base/limits.h"
#include "parse/expr/lookup_table.h"

#include <assert.h>
#include <math.h>

static const char NOT_FINITE[] = "the result is not a finite number";

typedef struct {
    double number;
    uint32_t entry; /* on the tape; 0 for a constant, and where there is no tape */
} Value;

typedef struct {
    const double *values;
    Tape *tape; /* or nullptr */
    size_t depth, steps;
    const char *failure;
} Evaluation;

static Value evaluate(Evaluation *job, const Term *term, const Value *arguments);

static Value note(Evaluation *job, Differential result, Value a, Value b, bool is_linear)
{
    if (a.entry == 0 && b.entry == 0)
        return (Value){result.value};
    Tape *tape = job->tape;
    tape->is_linear &= is_linear;
    PUSH(tape->arena, &tape->entries, (TapeEntry){{a.entry, b.entry}, {result.by[0], result.by[1]}});
    return (Value){result.value, (uint32_t)tape->entries.count - 1};
}

static Value give_up(Evaluation *job, const char *reason)
{
    job->failure = job->failure ? job->failure : reason;
    return (Value){};
}

static Value apply(Evaluation *job, Operation operation, Value a, Value b)
{
    if (operation == OPERATION_DIVIDE && b.number == 0.0)
        give_up(job, "division by zero");
    bool is_linear = operation == OPERATION_ADD || operation == OPERATION_SUBTRACT ||
                     (operation == OPERATION_MULTIPLY && !(a.entry && b.entry)) ||
                     (operation == OPERATION_DIVIDE && !b.entry);
    return note(job, operation_apply(operation, a.number, b.number), a, b, is_linear);
}

static Value evaluate_chain(Evaluation *job, const Term *chain, const Value *arguments)
{
    Value value = evaluate(job, chain->operands.items, arguments);
    for (size_t k = 1; k < chain->operands.count && !job->failure; k++) {
        const Term *next = &chain->operands.items[k];
        value = apply(job, next->operation, value,
                      is_short_circuit(next->operation, value.number) ? (Value){}
                                                                      : evaluate(job, next, arguments));
    }
    return value;
}

static Value evaluate_conditional(Evaluation *job, const Term *term, const Value *arguments)
{
    Value condition = evaluate(job, term->operands.items, arguments);
    if (condition.entry)
        job->tape->is_linear = false;
    return evaluate(job, &term->operands.items[condition.number != 0.0 ? 1 : 2], arguments);
}

/* Of a term that needs all its operands. */
static Value evaluate_function(Evaluation *job, const Term *term, const Value *arguments)
{
    Value operands[MOST_ARGUMENTS];
    operands[0] = operands[1] = (Value){};
    for (size_t k = 0; k < term->operands.count; k++)
        operands[k] = evaluate(job, &term->operands.items[k], arguments);
    double x = operands[0].number;
    if (term->kind == TERM_FUNCTION)
        return evaluate(job, term->body, operands);
    Differential result = term->kind == TERM_NEGATION ? (Differential){-x, {-1.0}}
                          : term->kind == TERM_NOT    ? (Differential){x == 0.0}
                          : term->kind == TERM_TABLE  ? lookup_table_apply(term->curve, x)
                                                      : builtin_apply(term->builtin, x, operands[1].number);
    return note(job, result, operands[0], operands[1], term->kind == TERM_NEGATION);
}

/* A comparison, min() or max() further on would hide a NaN. */
static Value checked(Evaluation *job, Value value)
{
    return isnan(value.number) ? give_up(job, NOT_FINITE) : value;
}

static Value evaluate(Evaluation *job, const Term *term, const Value *arguments)
{
    assert(term->kind < TERM_NAME || term->kind > TERM_CALL);
    if (term->kind == TERM_NUMBER)
        return (Value){term->number};
    if (term->kind == TERM_VARIABLE)
        return checked(job, (Value){job->values[term->slot], job->tape ? (uint32_t)term->slot + 1 : 0});
    if (term->kind == TERM_ARGUMENT)
        return arguments[term->slot];
    if (job->depth >= LIMIT_EXPRESSION_DEPTH)
        return give_up(job, "too deep a nesting of parentheses, parameters or functions");
    if (++job->steps > LIMIT_EXPRESSION_STEPS || job->failure)
        return give_up(job, "too many steps of evaluation");
    job->depth++;
    Value value = term->kind == TERM_CHAIN         ? evaluate_chain(job, term, arguments)
                  : term->kind == TERM_CONDITIONAL ? evaluate_conditional(job, term, arguments)
                                                   : evaluate_function(job, term, arguments);
    job->depth--;
    return checked(job, value);
}

static Value evaluate_whole(Evaluation *job, const Expression *expression)
{
    Value value = evaluate(job, &expression->root, nullptr);
    return isfinite(value.number) || expression->may_be_infinite ? value : give_up(job, NOT_FINITE);
}

const char *expression_value(const Expression *expression, const double *values, double *value)
{
    Evaluation job = {.values = values};
    *value = evaluate_whole(&job, expression).number;
    return job.failure;
}

const char *expression_gradient(const Expression *expression, Tape *tape, const double *values, size_t count,
                                double *value, double *gradient)
{
    /* 1. Entry 0 stands for every constant, and the variables follow it. */
    tape->entries.count = 0;
    tape->is_linear = true;
    for (size_t k = 0; k <= count; k++)
        PUSH(tape->arena, &tape->entries, (TapeEntry){});

    /* 2. Forwards for the value. */
    Evaluation job = {.values = values, .tape = tape};
    Value result = evaluate_whole(&job, expression);
    *value = result.number;

    /* 3. Backwards by the chain rule. What does not reach the result is passed over, even if it is infinite.
     */
    TapeEntry *entries = tape->entries.items;
    entries[result.entry].adjoint = 1.0;
    for (size_t k = result.entry; k > count; k--)
        for (size_t side = 0; side < 2 && entries[k].adjoint != 0.0; side++)
            entries[entries[k].from[side]].adjoint += entries[k].adjoint * entries[k].by[side];
    for (size_t k = 0; k < count; k++)
        gradient[k] = entries[k + 1].adjoint;
    return job.failure;
}

bool expression_report(Diagnostics *diagnostics, const char *text, Location where, const char *reason)
{
    return report_error(diagnostics, where, "%s, in the expression '%.100s'", reason, text);
}
