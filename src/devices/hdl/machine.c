#include "devices/hdl/machine.h"

#include "devices/hdl/operators.h"

#include <math.h>

/* The value of an instruction's expression. Its gradient by the inputs is found if it is wanted, and any
 * varies. */
static double evaluate(Machine *machine, const Instruction *instruction, bool *varies)
{
    const Expression *expression = &instruction->expression;
    bool any = false;
    if (expression->root.kind == TERM_NUMBER) {
        *varies = false;
        return expression->root.number;
    }
    for (size_t k = 0; k < instruction->inputs.count; k++) {
        machine->inputs[k] = machine->values[instruction->inputs.items[k]];
        any |= machine->varies[instruction->inputs.items[k]];
    }
    *varies &= any;
    double value = 0.0;
    const char *failure = *varies ? expression_gradient(expression, &machine->tape, machine->inputs,
                                                        instruction->inputs.count, &value, machine->gradient)
                                  : expression_value(expression, machine->inputs, &value);
    return failure ? NAN : value;
}

/* Of an expression that has no value. */
static const Location *origin_of(const Machine *machine, const Instruction *instruction)
{
    FOR_EACH (const Register, input, instruction->inputs)
        if (!isfinite(machine->values[*input]) && machine->origins[*input])
            return machine->origins[*input];
    return &instruction->expression.where;
}

/* A choice whose condition has no value takes neither arm, and what they would set has no value either.
 * Published models do that to results that they never use. Returns false if the arms do more than set. */
static bool spoil_arms(Machine *machine, const Instruction *test)
{
    const HdlProgram *program = machine->program;
    const Location *origin = origin_of(machine, test);
    const Instruction *end = test + 1 + test->size;
    for (const Instruction *at = test + 1; at < end; at++) {
        if (at->kind == INSTRUCTION_SET) {
            machine->values[at->target] = NAN;
            machine->origins[at->target] = origin;
        } else if (at->kind == INSTRUCTION_JUMP_UNLESS ? program->instructions.items + at->place > end
                   : at->kind == INSTRUCTION_OPERATE
                       ? program->operators.items[at->place].kind != OPERATOR_MESSAGE
                       : at->kind == INSTRUCTION_STORE) {
            return false;
        }
    }
    return test->size > 0;
}

/* Returns the place of the next instruction. */
static size_t jump(Machine *machine, const Instruction *instruction, size_t next)
{
    bool varies = false;
    double value = evaluate(machine, instruction, &varies);
    if (!isnan(value))
        return value == 0.0 ? instruction->place : next;
    if (machine->is_lenient && !machine->step)
        return instruction->place;
    if (!spoil_arms(machine, instruction))
        machine_doubt(machine, origin_of(machine, instruction), instruction->is_in_event);
    return instruction->size > 0 ? next + instruction->size : instruction->place;
}

/* By the chain rule. A slope that is not finite, as of a root at zero, counts as none. */
static void set(Machine *machine, const Instruction *instruction)
{
    bool varies = true;
    Register target = instruction->target;
    double value = evaluate(machine, instruction, &varies);
    if (!isfinite(value))
        machine->origins[target] = origin_of(machine, instruction);
    bool is_excused = !isfinite(value) && machine->is_lenient && !machine->step;
    varies &= !is_excused;
    machine->values[target] = is_excused ? 0.0 : value;
    if (varies) {
        size_t width = machine->width;
        memset(machine->sum, 0, width * sizeof(double));
        for (size_t k = 0; k < instruction->inputs.count; k++) {
            Register input = instruction->inputs.items[k];
            double gain = machine->gradient[k];
            const double *slopes = machine_slopes(machine, input);
            if (machine->varies[input] && gain != 0.0 && isfinite(gain))
                for (size_t j = 0; j < width; j++)
                    machine->sum[j] += gain * slopes[j];
        }
        memcpy(machine_slopes(machine, target), machine->sum, width * sizeof(double));
    }
    machine->varies[target] = varies;
}

/* A trial of Newton's method may stray outside an array. Only a solution that does so is at fault. */
static void move_element(Machine *machine, const Instruction *instruction)
{
    bool varies = false;
    double offset = evaluate(machine, instruction, &varies);
    if (!(offset >= 0.0 && offset < (double)instruction->size)) {
        if (machine->is_between && !machine->is_silent)
            machine_fail(machine, instruction->expression.where, "an index lies outside its array");
        offset = offset > 0.0 ? (double)instruction->size - 1.0 : 0.0;
    }
    Register element = (Register)(instruction->place + (size_t)offset);
    Register from = instruction->kind == INSTRUCTION_LOAD ? element : instruction->target,
             to = instruction->kind == INSTRUCTION_LOAD ? instruction->target : element;
    machine_set(machine, to, machine->values[from], from, 1.0);
    machine->origins[to] = machine->origins[from];
}

/* What is only printed may have no value. */
static void check_arguments(Machine *machine, const Instruction *instruction)
{
    const HdlOperator *operator = &machine->program->operators.items[instruction->place];
    if (operator->kind == OPERATOR_MESSAGE || operator->kind == OPERATOR_PARTIAL)
        return;
    for (Register k = operator->first; k < operator->first + operator->count; k++)
        if (isnan(machine->values[k]) && machine->origins[k]) {
            machine->origins[operator->target] = machine->origins[k];
            machine_doubt(machine, machine->origins[k], instruction->is_in_event);
        }
}

static void begin(Machine *machine)
{
    const HdlProgram *program = machine->program;
    size_t width = machine->width;
    machine->runs++;
    machine->has_acted = false;
    machine->last_trial = machine->is_between ? machine->last_trial : machine->runs;
    machine->undecided = nullptr;
    memcpy(machine->values, machine->committed, program->initial.count * sizeof(double));
    memset(machine->varies, 0, program->initial.count);
    machine->values[REGISTER_TIME] = machine_time(machine);
    machine->values[REGISTER_AT_REST] = !machine->step && !machine->is_small_signal;
    for (size_t k = 1; k < program->unknowns.count; k++)
        machine_set_unknown(machine, program->unknowns.items[k].value, k);
    for (size_t slot = program->unknowns.count; slot < width; slot++) {
        machine->own_flows[slot] = machine->x[slot];
        for (size_t k = 0; k < width; k++)
            machine->own_slopes[slot * width + k] = k == slot;
    }
}

void machine_run(Machine *machine)
{
    const HdlProgram *program = machine->program;
    begin(machine);
    for (size_t at = 0, rounds = 0; at < program->instructions.count && !machine->fault;) {
        const Instruction *instruction = &program->instructions.items[at++];
        if (instruction->kind == INSTRUCTION_SET) {
            set(machine, instruction);
        } else if (instruction->kind == INSTRUCTION_OPERATE) {
            check_arguments(machine, instruction);
            operator_run(machine, instruction->place);
        } else if (instruction->kind != INSTRUCTION_JUMP_UNLESS) {
            move_element(machine, instruction);
        } else {
            size_t next = jump(machine, instruction, at);
            /* A long body counts for several rounds, so that the limit is one of time. */
            rounds += next < at ? 1 + (at - next) / 32 : 0;
            at = next;
            if (rounds > HDL_MOST_ROUNDS)
                machine_fail(machine, instruction->expression.where, "this loop does not end");
        }
    }
}
