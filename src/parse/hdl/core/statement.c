/* Statements. What is decided by constants is decided here, and functions are expanded in place. */
#include "parse/hdl/core/job.h"

#include "base/strings.h"
#include "parse/hdl/parser.h"

/* A longer loop is left to run time. One in a function may be working out a table of constants. */
enum { MOST_UNROLLED = 512, MOST_UNROLLED_IN_FUNCTION = 8192 };

static void compile_block(Job *job, const HdlStatement *block)
{
    Names *outer = job->names;
    if (block->locals.count > 0)
        job->names = arena_copy(&job->scratch, &(Names){.outer = outer, .branches = outer->branches}, 1,
                                sizeof(Names));
    FOR_EACH (HdlDeclaration *const, local, block->locals)
        declare(job, *local, nullptr);
    FOR_EACH (const HdlStatement *const, child, block->children)
        compile_statement(job, *child);
    job->names = outer;
}

static void compile_doubtful(Job *job, const HdlStatement *statement)
{
    size_t written = job->written.count;
    job->doubt++;
    compile_statement(job, statement);
    job->doubt--;
    forget_since(job, written);
}

static void compile_choice(Job *job, const HdlStatement *choice, Value condition)
{
    if (is_constant(condition)) {
        compile_statement(job, condition.term.number != 0.0 ? choice->body : choice->otherwise);
        return;
    }
    size_t test = emit_jump_unless(job, condition, 0), skip = test, first_equation = job->next_equation;
    compile_doubtful(job, choice->body);
    size_t end_equation = job->next_equation;
    job->next_equation = first_equation;
    if (choice->otherwise) {
        size_t over = emit_jump_unless(job, real_value(0.0), 0);
        land(job, skip);
        compile_doubtful(job, choice->otherwise);
        skip = over;
    }
    land(job, skip);
    end_choice(job, test);
    job->where = choice->where;
    if (job->next_equation != end_equation)
        job_fail(job, "each arm of this choice needs the same number of equations");
}

static void compile_loop(Job *job, const HdlStatement *loop)
{
    size_t most = job->frame ? MOST_UNROLLED_IN_FUNCTION : job->process ? 0 : MOST_UNROLLED;
    for (size_t round = 0;
         round < most && !job->failed && job->program->instructions.count < HDL_MOST_INSTRUCTIONS / 2;
         round++) {
        Value condition = truth_of(job, compile_expression(job, loop->value));
        if (!is_constant(condition))
            break;
        if (condition.term.number == 0.0 || (job->frame && job->frame->has_returned))
            return;
        compile_statement(job, loop->body);
    }
    job->epoch++;
    job->loops++;
    size_t top = job->program->instructions.count, equation = job->next_equation;
    size_t exit = emit_jump_unless(job, truth_of(job, compile_expression(job, loop->value)), 0);
    compile_doubtful(job, loop->body);
    job->where = loop->where;
    emit_jump_unless(job, real_value(0.0), top);
    land(job, exit);
    job->loops--;
    if (job->next_equation != equation)
        job_fail(job, "a loop of equations needs constant bounds");
}

static void compile_event(Job *job, const HdlStatement *statement)
{
    Value any = number_value(0.0, HDL_INTEGER);
    FOR_EACH (const HdlExpression *const, event, statement->events)
        any = binary(job, "||", any, compile_number(job, *event));
    job->events++;
    compile_choice(job, statement, any);
    job->events--;
}

static void compile_contribution(Job *job, const HdlStatement *statement)
{
    const HdlExpression *target = statement->target;
    if (target->kind != HDL_CALL || !hdl_is_among(target->name, "$potential $flow") || job->events > 0 ||
        job->frame) {
        job_fail(job, "a contribution needs a potential or a flow on its left, and a place outside any event "
                      "or function");
        return;
    }
    double sign = 1.0;
    Branch *branch = branch_accessed(job, target, &sign);
    Value parts[] = {real_value(0.0), real_value(0.0)};
    compile_split(job, statement->value, sign, parts);
    job->where = statement->where;
    branch_contribute(job, branch, same(target->name, "$potential"), parts[0], parts[1]);
}

/* The first that is differentiated there and needs an equation, or 0. */
static size_t state_in(const Job *job, const HdlExpression *expression)
{
    size_t found = 0;
    FOR_EACH (const HdlExpression *const, argument, expression->arguments) {
        const Symbol *symbol = same(expression->name, "'dot") && (*argument)->kind == HDL_NAME
                                   ? job_lookup(job, (*argument)->name)
                                   : nullptr;
        found = found ? found : symbol ? symbol->unknown : state_in(job, *argument);
    }
    return found;
}

static void compile_equation(Job *job, const HdlStatement *statement)
{
    const Symbol *left =
        statement->target->kind == HDL_NAME ? job_lookup(job, statement->target->name) : nullptr;
    if (job->next_equation == job->equations.count) {
        Register first = new_registers(job, 2);
        PUSH(&job->scratch, &job->equations,
             (Equation){first, first + 1, left ? left->unknown : state_in(job, statement->target)});
    }
    /* As for a contribution, the sign makes a shunt on the row a resistance. */
    double sign = left && left->kind == HDL_ACROSS ? -1.0 : 1.0;
    Value parts[] = {real_value(0.0), real_value(0.0)};
    compile_split(job, statement->target, sign, parts);
    compile_split(job, statement->value, -sign, parts);
    Equation equation = job->equations.items[job->next_equation++];
    job->where = statement->where;
    emit_set(job, equation.flow, parts[0]);
    emit_set(job, equation.charge, parts[1]);
}

void compile_drive(Job *job, Register signal, Value value, Value delay, HdlQueueing queueing)
{
    if (job->failed)
        return;
    Cell *cell = &job->cells.items[signal];
    if (!cell->signal) {
        PUSH(job->arena, &job->program->signals, signal);
        cell->signal = job->program->signals.count;
    }
    if (queueing != HDL_JOINS && cell->driver && cell->driver != job->processes + 1)
        job_fail(job, "a signal with more than one driver is not supported");
    cell->driver = job->processes + 1;
    note_delay(job, delay);
    emit_operator(job, (HdlOperator){OPERATOR_DRIVE, .signal = cell->signal - 1},
                  (Value[]){value, delay, real_value(queueing)}, 3);
}

static void compile_schedule(Job *job, const HdlStatement *statement)
{
    const Symbol *symbol =
        statement->target->kind == HDL_NAME ? job_find(job, statement->target->name) : nullptr;
    if (!symbol ||
        (symbol->kind != HDL_SIGNAL && (symbol->kind != HDL_VARIABLE || symbol->count > 0 || job->frame))) {
        job_fail(job, "'%s' is not a signal that can be assigned", statement->target->name);
        return;
    }
    Value value = converted(job, compile_number(job, statement->value), symbol->type);
    mark_discrete(job, symbol->first);
    compile_drive(job, symbol->first, value,
                  statement->delay ? compile_number(job, statement->delay) : real_value(0.0),
                  statement->queueing);
}

/* process.c adds what resumes it. */
static void compile_wait(Job *job, const HdlStatement *wait)
{
    Process *process = job->process;
    if (!process || job->frame) {
        job_fail(job, "only a process can wait");
        return;
    }
    job->program->has_timers |= wait->delay != nullptr;
    Value delay = wait->delay ? compile_number(job, wait->delay) : real_value(0.0);
    note_delay(job, delay);
    emit_set(job, process->deadline,
             wait->delay ? binary(job, "+", value_of_register(job, process->now, HDL_REAL), delay)
                         : real_value(HDL_NEVER));
    emit_set(job, process->state, real_value((double)process->waits.count + 1.0));
    size_t exit = emit_jump_unless(job, real_value(0.0), 0);
    PUSH(&job->scratch, &process->exits, exit);
    PUSH(&job->scratch, &process->waits, (Wait){wait, job->names, job->program->instructions.count});
    job->epoch++;
}

static void compile_return(Job *job, const HdlStatement *statement)
{
    Frame *frame = job->frame;
    if (!frame) {
        job_fail(job, "only a function can return");
        return;
    }
    Value value = compile_expression(job, statement->value);
    frame->has_returned = job->doubt == frame->doubt;
    if (value.items && frame->has_returned && frame->exits.count == 0)
        frame->list = value;
    else if (value.items)
        job_fail(job, "an array cannot be returned under a condition that can change");
    else
        emit_set(job, frame->result->first, converted(job, value, frame->result->type));
    if (!frame->has_returned) {
        size_t exit = emit_jump_unless(job, real_value(0.0), 0);
        PUSH(&job->scratch, &frame->exits, exit);
    }
}

void compile_statement(Job *job, const HdlStatement *statement)
{
    static void (*const compilers[])(Job *, const HdlStatement *) = {[HDL_BLOCK] = compile_block,
                                                                     [HDL_SCHEDULE] = compile_schedule,
                                                                     [HDL_CONTRIBUTE] = compile_contribution,
                                                                     [HDL_EQUATE] = compile_equation,
                                                                     [HDL_WHILE] = compile_loop,
                                                                     [HDL_ON] = compile_event,
                                                                     [HDL_WAIT] = compile_wait,
                                                                     [HDL_RETURN] = compile_return,
                                                                     [HDL_INSTANCE] = nullptr};
    if (!statement || (job->frame && job->frame->has_returned) || !job_enter(job, statement->where))
        return;
    if (statement->kind == HDL_ASSIGN)
        compile_store(job, statement->target, compile_expression(job, statement->value));
    else if (statement->kind == HDL_IF)
        compile_choice(job, statement, truth_of(job, compile_expression(job, statement->value)));
    else if (statement->kind == HDL_TASK)
        compile_expression(job, statement->value);
    else if (compilers[statement->kind])
        compilers[statement->kind](job, statement);
    else if (job->doubt + job->events == 0 && !job->frame)
        job->compile_concurrent(job, statement);
    else
        job_fail(job, "a process or an instance is not supported inside another statement");
    job->depth--;
}

/* Returns the symbols of the arguments. */
static Symbol **enter_function(Job *job, const HdlDeclaration *function, const Value *values, size_t count)
{
    Symbol **formals = NEW_ARRAY(&job->scratch, Symbol *, count + 1);
    size_t place = 0;
    FOR_EACH (HdlDeclaration *const, local, function->locals) {
        bool is_argument = (*local)->direction != 0, is_given = is_argument && place < count;
        Symbol *symbol =
            declare(job, *local, is_given && ((*local)->direction & HDL_IN) ? &values[place] : nullptr);
        if (is_given)
            formals[place++] = symbol;
        else if (is_argument && !(*local)->value)
            job_fail(job, "function '%s' is given too few arguments", function->name);
    }
    if (place < count)
        job_fail(job, "function '%s' is given too many arguments", function->name);
    return formals;
}

Value compile_function_call(Job *job, Symbol *function, const HdlExpression *call)
{
    const HdlDeclaration *declaration = function->declaration;
    size_t count = call->arguments.count, written = job->written.count;
    Value *values = NEW_ARRAY(&job->scratch, Value, count + 1);
    for (size_t k = 0; k < count; k++)
        values[k] = compile_expression(job, call->arguments.items[k]);
    if (function->is_running)
        return job_fail(job, "function '%s' calls itself", declaration->name);
    Names *caller = job->names;
    Frame frame = {.doubt = job->doubt}, *outer = job->frame;
    job->names = arena_copy(&job->scratch, &(Names){.outer = function->home, .branches = caller->branches}, 1,
                            sizeof(Names));
    job->frame = &frame;
    function->is_running = true;
    frame.result = declare_as(job, declaration->name,
                              (Symbol){declaration, HDL_VARIABLE, declaration->type,
                                       .first = new_registers(job, 1), .home = function->home});
    emit_set(job, frame.result->first, real_value(0.0));
    Symbol **formals = enter_function(job, declaration, values, count);
    compile_statement(job, declaration->body);
    FOR_EACH (const size_t, exit, frame.exits)
        land(job, *exit);
    if (frame.exits.count > 0)
        forget_since(job, written);
    function->is_running = false;
    job->frame = outer;
    job->names = caller;
    for (size_t k = 0; k < count && !job->failed; k++)
        if (formals[k]->declaration->direction & HDL_OUT)
            compile_store(job, call->arguments.items[k],
                          formals[k]->count > 0
                              ? list_of(job, formals[k])
                              : value_of_register(job, formals[k]->first, formals[k]->type));
    return frame.list.items ? frame.list : value_of_register(job, frame.result->first, declaration->type);
}
