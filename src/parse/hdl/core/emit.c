/* Registers and instructions, and what is known of them while compiling. */
#include "parse/hdl/core/job.h"

#include "base/suggest.h"

#include <math.h>

enum { MOST_WORK = 3'000'000 };

Value job_fail(Job *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!job->failed)
        report(&job->context->diagnostics, SEVERITY_ERROR, job->where, "%s",
               arena_vformat(&job->scratch, format, arguments));
    va_end(arguments);
    job->failed = true;
    return real_value(0.0);
}

bool job_enter(Job *job, Location where)
{
    job->where = where.file ? where : job->where;
    if (job->depth >= 2 * HDL_MOST_DEPTH || ++job->work > MOST_WORK)
        job_fail(
            job,
            "the model is too large, or nested too deeply, with its instances, functions and loops expanded");
    job->depth += !job->failed;
    return !job->failed;
}

Symbol *job_lookup(const Job *job, const char *name)
{
    Symbol *symbol = nullptr;
    for (const Names *names = job->names; names && !symbol; names = names->outer)
        symbol = table_get(&names->symbols, name);
    return symbol;
}

Symbol *job_find(Job *job, const char *name)
{
    Symbol *symbol = job_lookup(job, name);
    if (!symbol && !job->failed) {
        Suggestion suggestion = {.wanted = name};
        for (const Names *names = job->names; names; names = names->outer)
            suggestion_offer_keys(&suggestion, &names->symbols);
        job->failed = !report_unknown(&job->context->diagnostics, job->where, "name", &suggestion);
    }
    return job->failed ? nullptr : symbol;
}

Register new_registers(Job *job, size_t count)
{
    size_t first = job->cells.count;
    if (first + count > HDL_MOST_REGISTERS)
        job_fail(job, "the model needs more than %d values", HDL_MOST_REGISTERS);
    for (size_t k = 0; k < count && !job->failed; k++) {
        PUSH(&job->scratch, &job->cells, (Cell){});
        PUSH(job->arena, &job->program->initial, 0.0);
    }
    return job->failed ? REGISTER_ZERO : (Register)first;
}

Register new_kept(Job *job, size_t count, double initial)
{
    Register first = new_registers(job, count);
    for (Register k = first; k < first + count && !job->failed; k++) {
        job->program->initial.items[k] = initial;
        PUSH(job->arena, &job->program->kept, k);
    }
    return first;
}

void mark_discrete(Job *job, Register target)
{
    if (job->failed || job->cells.items[target].is_discrete)
        return;
    job->cells.items[target].is_discrete = true;
    PUSH(job->arena, &job->program->discrete, target);
}

Value value_of_register(const Job *job, Register source, HdlType type)
{
    if (job->failed || source == REGISTER_ZERO)
        return number_value(0.0, type);
    const Cell *cell = &job->cells.items[source];
    return cell->epoch == job->epoch ? number_value(cell->number, type)
                                     : (Value){.term = {.kind = TERM_VARIABLE, .slot = source}, .type = type};
}

/* A copy in the program's arena, whose slots are places among `inputs`. */
static Term localised(Job *job, Term term, Registers *inputs)
{
    if (term.kind == TERM_VARIABLE) {
        size_t slot = 0;
        while (slot < inputs->count && inputs->items[slot] != term.slot)
            slot++;
        if (slot == inputs->count)
            PUSH(job->arena, inputs, (Register)term.slot);
        term.slot = slot;
    }
    if (term.operands.count > 0)
        term.operands.items = arena_copy(job->arena, term.operands.items, term.operands.count, sizeof term);
    FOR_EACH (Term, operand, term.operands)
        *operand = localised(job, *operand, inputs);
    return term;
}

size_t emit(Job *job, Instruction instruction, Value value)
{
    HdlProgram *program = job->program;
    if (program->instructions.count >= HDL_MOST_INSTRUCTIONS)
        job_fail(job, "the model comes to more than %d instructions", HDL_MOST_INSTRUCTIONS);
    if (value.type == HDL_TEXT || value.items)
        job_fail(job, "a number is needed here, not a string or an array");
    if (job->failed)
        return 0;
    instruction.is_in_event = job->events > 0;
    instruction.expression = (Expression){"", job->where, localised(job, value.term, &instruction.inputs),
                                          .may_be_infinite = true};
    if (instruction.inputs.count > program->most_inputs)
        program->most_inputs = instruction.inputs.count;
    PUSH(job->arena, &program->instructions, instruction);
    return program->instructions.count - 1;
}

Rate rate_of(const Job *job, Term term)
{
    const Term *sides = term.operands.items;
    if (term.kind == TERM_VARIABLE)
        return job->cells.items[term.slot].rate_epoch == job->epoch ? job->cells.items[term.slot].rate
                                                                    : (Rate){};
    bool is_product = term.kind == TERM_CHAIN && sides[1].operation == OPERATION_MULTIPLY;
    size_t inner = is_product && sides[0].kind == TERM_NUMBER;
    if (term.kind != TERM_NEGATION && !(is_product && sides[!inner].kind == TERM_NUMBER))
        return (Rate){};
    Rate rate = rate_of(job, sides[inner]);
    rate.factor *= is_product ? sides[!inner].number : -1.0;
    return rate;
}

void emit_set(Job *job, Register target, Value value)
{
    emit(job, (Instruction){INSTRUCTION_SET, target}, value);
    if (job->failed)
        return;
    Cell *cell = &job->cells.items[target];
    cell->number = value.term.number;
    cell->epoch = is_constant(value) ? job->epoch : 0;
    cell->rate = rate_of(job, value.term);
    cell->rate_epoch = job->epoch;
    PUSH(&job->scratch, &job->written, target);
}

size_t emit_jump_unless(Job *job, Value condition, size_t place)
{
    return emit(job, (Instruction){INSTRUCTION_JUMP_UNLESS, .place = place}, condition);
}

void land(Job *job, size_t jump)
{
    if (!job->failed)
        job->program->instructions.items[jump].place = job->program->instructions.count;
}

void end_choice(Job *job, size_t jump)
{
    if (!job->failed)
        job->program->instructions.items[jump].size = job->program->instructions.count - jump - 1;
}

void forget_since(Job *job, size_t written)
{
    for (; job->written.count > written; job->written.count--)
        job->cells.items[LAST(job->written)].epoch = job->cells.items[LAST(job->written)].rate_epoch = 0;
}

Value stored(Job *job, Value value)
{
    if (value.depth == 0)
        return value;
    Register place = new_registers(job, 1);
    emit_set(job, place, value);
    return value_of_register(job, place, value.type);
}

Value emit_operator(Job *job, HdlOperator operator, const Value *arguments, size_t count)
{
    if (operator.kind < OPERATOR_PARTIAL && (job->loops > 0 || job->events > 0))
        return job_fail(job, "an operator with a memory is not allowed in a process, an event, or a loop "
                             "whose length can change");
    bool takes_up = operator.is_derivative && operator.order == 1;
    if (operator.kind < OPERATOR_PARTIAL && job->doubt > 0 && !takes_up && !job->failed)
        report_warning(
            &job->context->diagnostics, job->where,
            "this operator has a memory, which stands still while the condition around it is false");
    operator.first = new_registers(job, count);
    operator.count = count;
    operator.where = job->where;
    operator.target = operator.kind == OPERATOR_LEVEL ? new_kept(job, 1, 0.0) : new_registers(job, 1);
    if (operator.kind == OPERATOR_LEVEL)
        mark_discrete(job, operator.target);
    for (size_t k = 0; k < count; k++)
        emit_set(job, operator.first + (Register)k, arguments[k]);
    emit(job, (Instruction){INSTRUCTION_OPERATE, .place = job->program->operators.count}, real_value(0.0));
    PUSH(job->arena, &job->program->operators, operator);
    if (operator.is_derivative && !job->failed) {
        job->cells.items[operator.target].rate = (Rate){operator.order, operator.first, 1.0};
        job->cells.items[operator.target].rate_epoch = job->epoch;
    }
    return value_of_register(job, operator.target,
                             operator.kind <= OPERATOR_PARTIAL ? HDL_REAL : HDL_INTEGER);
}

void note_delay(Job *job, Value delay)
{
    job->program->delay += is_constant(delay) ? fabs(delay.term.number) : INFINITY;
}

double constant_of(Job *job, Value value, const char *what)
{
    if (!is_constant(value) || value.type == HDL_TEXT || value.items)
        job_fail(job, "%s must be a constant number", what);
    return job->failed ? 0.0 : value.term.number;
}
