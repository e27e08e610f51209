/* Names, arrays and calls. */
#include "parse/hdl/core/job.h"

#include "base/strings.h"
#include "parse/hdl/parser.h"

#include <math.h>

static bool is_stored(const Symbol *symbol)
{
    return symbol->kind == HDL_VARIABLE || symbol->kind == HDL_SIGNAL;
}

static Value read_name(Job *job, const char *name)
{
    Symbol *symbol = job_find(job, name);
    if (!symbol)
        return real_value(0.0);
    if (symbol->kind == HDL_FUNCTION)
        return job->call_function(job, symbol, &(HdlExpression){HDL_CALL, .name = name, .where = job->where});
    if (symbol->net || symbol->kind == HDL_BRANCH || symbol->kind == HDL_ALIAS)
        return job_fail(job, "'%s' is a node or a branch, which has no value of its own", name);
    if (symbol->count > 0)
        return list_of(job, symbol);
    return is_stored(symbol) ? value_of_register(job, symbol->first, symbol->type) : symbol->value;
}

/* From an index as written to one from 0. */
static Value offset_in(Job *job, const Symbol *array, const HdlExpression *index)
{
    Value offset = binary(
        job, "*",
        binary(job, "-", converted(job, compile_number(job, index), HDL_INTEGER), real_value(array->left)),
        real_value(array->step));
    if (array->count == 0)
        return job_fail(job, "'%s' is not an array", array->declaration->name);
    if (is_constant(offset) && !(offset.term.number >= 0.0 && offset.term.number < (double)array->count))
        return job_fail(job, "the index lies outside the array '%s'", array->declaration->name);
    return offset;
}

static Value read_element(Job *job, Symbol *array, const HdlExpression *index)
{
    Value offset = array ? offset_in(job, array, index) : real_value(0.0);
    if (!array || job->failed)
        return real_value(0.0);
    if (is_constant(offset)) {
        size_t place = (size_t)offset.term.number;
        return is_stored(array) ? value_of_register(job, array->first + (Register)place, array->type)
                                : array->value.items[place];
    }
    if (!array->first) {
        array->first = new_registers(job, array->count);
        for (size_t k = 0; k < array->count && !job->failed; k++)
            job->program->initial.items[array->first + k] = array->value.items[k].term.number;
    }
    Register target = new_registers(job, 1);
    emit(job, (Instruction){INSTRUCTION_LOAD, target, array->first, array->count}, offset);
    return value_of_register(job, target, array->type);
}

static void store_list(Job *job, const Symbol *array, Value list)
{
    list = list_copied(job, list_fitted(job, list, array->left, array->step, (double)array->count));
    if (list.count != array->count)
        job_fail(job, "'%s' has %zu elements, but %zu values are given", array->declaration->name,
                 array->count, list.count);
    for (Register k = 0; k < list.count && !job->failed; k++) {
        emit_set(job, array->first + k, converted(job, list.items[k], array->type));
        if (job->events > 0)
            mark_discrete(job, array->first + k);
    }
}

void compile_store(Job *job, const HdlExpression *target, Value value)
{
    bool is_element = target->kind == HDL_CALL && same(target->name, "[]");
    const char *name = is_element ? target->arguments.items[0]->name : target->name;
    Symbol *symbol = is_element || target->kind == HDL_NAME ? job_find(job, name) : nullptr;
    if (!symbol || !is_stored(symbol)) {
        job_fail(job, "'%s' is not a variable that can be assigned", name);
        return;
    }
    if (symbol->count > 0 && !is_element) {
        store_list(job, symbol, value);
        return;
    }
    symbol->type =
        symbol->declaration->is_untyped && symbol->kind == HDL_VARIABLE ? value.type : symbol->type;
    value = converted(job, value, symbol->type);
    Value offset = is_element ? offset_in(job, symbol, target->arguments.items[1]) : real_value(0.0);
    size_t first = symbol->first + (size_t)offset.term.number,
           end = is_constant(offset) ? first + 1 : first + symbol->count;
    if (is_constant(offset)) {
        emit_set(job, (Register)first, value);
    } else {
        Register source = new_registers(job, 1);
        emit_set(job, source, value);
        emit(job, (Instruction){INSTRUCTION_STORE, source, symbol->first, symbol->count}, offset);
        job->epoch++;
    }
    for (; job->events > 0 && first < end; first++)
        mark_discrete(job, (Register)first);
}

static Value read_access(Job *job, const HdlExpression *call)
{
    double sign = 1.0;
    Branch *branch = branch_accessed(job, call, &sign);
    return binary(job, "*",
                  same(call->name, "$flow") ? branch_flow(job, branch) : branch_potential(job, branch),
                  real_value(sign));
}

/* Of an arm that is not compiled, whose type still decides that of the choice. */
static bool is_real(const Job *job, const HdlExpression *expression)
{
    const Symbol *symbol = job_lookup(job, expression->name);
    if (expression->kind != HDL_CALL || symbol)
        return expression->kind != HDL_STRING && (symbol ? symbol->type : expression->type) == HDL_REAL;
    if (!hdl_is_among(expression->name, "+ - * / % ** $negate abs min max ? []"))
        return !hdl_is_among(expression->name, "! ~ & | ^ << >> || && == === != !== <= >= < >");
    bool any = false;
    for (size_t k = same(expression->name, "?"); k < expression->arguments.count; k++)
        any = any || is_real(job, expression->arguments.items[k]);
    return any;
}

static bool calls_function(Job *job, const HdlExpression *expression)
{
    const Symbol *symbol = expression->kind == HDL_CALL ? job_lookup(job, expression->name) : nullptr;
    bool any = symbol && symbol->kind == HDL_FUNCTION;
    job->work++;
    FOR_EACH (const HdlExpression *const, argument, expression->arguments)
        any = any || calls_function(job, *argument);
    return any;
}

/* An operand that is wanted only if the condition holds. A function is a list of statements, which must not
 * run otherwise. */
static Value read_if(Job *job, Value condition, const HdlExpression *operand)
{
    if (!calls_function(job, operand))
        return compile_number(job, operand);
    size_t skip = emit_jump_unless(job, condition, 0), written = job->written.count;
    job->doubt++;
    Value value = compile_number(job, operand);
    job->doubt--;
    land(job, skip);
    end_choice(job, skip);
    forget_since(job, written);
    return value;
}

/* Of && and ||. An unknown level decides neither. */
static Value read_lazily(Job *job, const HdlExpression *call)
{
    Value first = stored(job, compile_number(job, call->arguments.items[0]));
    Value is_false = binary(job, "===", first, real_value(0.0));
    Value is_open = unary(job, "!", same(call->name, "&&") ? is_false : truth_of(job, first));
    return binary(job, call->name, first, read_if(job, is_open, call->arguments.items[1]));
}

static Value read_choice(Job *job, const HdlExpression *call)
{
    const HdlExpression *const *parts = call->arguments.items;
    Value condition = truth_of(job, compile_expression(job, parts[0]));
    if (is_constant(condition)) {
        Value taken = compile_expression(job, parts[condition.term.number != 0.0 ? 1 : 2]);
        const HdlExpression *other = parts[condition.term.number != 0.0 ? 2 : 1];
        return taken.type == HDL_INTEGER && is_real(job, other) ? converted(job, taken, HDL_REAL) : taken;
    }
    Value yes = read_if(job, condition, parts[1]);
    return choose(job, condition, yes, read_if(job, unary(job, "!", condition), parts[2]));
}

/* What is asked of a name, rather than of its value. */
static Value read_property(Job *job, const HdlExpression *call)
{
    if (call->arguments.count != 1 || call->arguments.items[0]->kind != HDL_NAME)
        return job_fail(job, "%s needs one name", call->name);
    const Symbol *symbol = job_find(job, call->arguments.items[0]->name);
    if (!symbol || *call->name == '$')
        return number_value(
            symbol && (same(call->name, "$param_given") ? symbol->is_given : !symbol->is_open), HDL_INTEGER);
    if (same(call->name, "'before"))
        return symbol->kind == HDL_SIGNAL ? value_of_register(job, symbol->first + 1, symbol->type)
                                          : job_fail(job, "'%s' is not a signal", symbol->declaration->name);
    if (symbol->count == 0)
        return job_fail(job, "'%s' is not an array", symbol->declaration->name);
    double right = symbol->left + symbol->step * (double)(symbol->count - 1);
    return number_value(same(call->name, "'length")  ? (double)symbol->count
                        : same(call->name, "'left")  ? symbol->left
                        : same(call->name, "'right") ? right
                        : same(call->name, "'step")  ? symbol->step
                        : same(call->name, "'low")   ? fmin(symbol->left, right)
                                                     : fmax(symbol->left, right),
                        HDL_INTEGER);
}

static Value read_partial(Job *job, const HdlExpression *call)
{
    const HdlExpression *by = call->arguments.count == 2 ? call->arguments.items[1] : nullptr;
    if (!by || by->kind != HDL_CALL || !hdl_is_among(by->name, "$potential $flow"))
        return job_fail(job, "ddx() needs a value, and a node's potential or a branch's flow");
    double sign = 1.0;
    Branch *branch = branch_accessed(job, by, &sign);
    bool is_flow = same(by->name, "$flow");
    if (is_flow)
        branch_flow(job, branch);
    size_t place = is_flow ? branch->flow : sign > 0.0 ? branch->plus : branch->minus;
    job->program->has_partials = true;
    Value partial =
        emit_operator(job, (HdlOperator){OPERATOR_PARTIAL},
                      (Value[]){compile_number(job, call->arguments.items[0]), real_value((double)place)}, 2);
    return binary(job, "*", partial, real_value(is_flow ? sign : 1.0));
}

/* The quantity that stands for q'dot where a break sets q, or nullptr. */
static const Symbol *freed_derivative(Job *job, const HdlExpression *call)
{
    if (!same(call->name, "'dot") || call->arguments.count != 1 || call->arguments.items[0]->kind != HDL_NAME)
        return nullptr;
    return job_lookup(job, arena_join(&job->scratch, call->arguments.items[0]->name, "'dot"));
}

static Value read_call(Job *job, const HdlExpression *call)
{
    const char *name = call->name;
    size_t count = call->arguments.count;
    Symbol *symbol = job_lookup(job, name);
    if (symbol && symbol->kind == HDL_VARIABLE && symbol->count == 0)
        symbol =
            symbol->declaration->kind == HDL_FUNCTION ? table_get(&symbol->home->symbols, name) : nullptr;
    if (symbol && symbol->kind == HDL_FUNCTION)
        return job->call_function(job, symbol, call);
    if (symbol && symbol->count > 0 && count == 1)
        return read_element(job, symbol, call->arguments.items[0]);
    if (same(name, "[]"))
        return read_element(job, job_find(job, call->arguments.items[0]->name), call->arguments.items[1]);
    if (hdl_is_among(name, "$potential $flow"))
        return read_access(job, call);
    if (same(name, "$port_flow") && count == 1)
        return port_flow(job, call->arguments.items[0]->name);
    if (same(name, "?"))
        return read_choice(job, call);
    if (hdl_is_among(name, "&& ||") && count == 2 && calls_function(job, call->arguments.items[1]))
        return read_lazily(job, call);
    if (hdl_is_among(name, "$param_given $port_connected 'before 'length 'left 'right 'step 'low 'high"))
        return read_property(job, call);
    if (same(name, "{}"))
        return compile_list(job, call);
    if (freed_derivative(job, call))
        return freed_derivative(job, call)->value;
    if (same(name, "ddx"))
        return read_partial(job, call);
    bool has_memory = hdl_is_among(name, "'dot 'idt 'ramp 'slew 'absdelay 'laplace_nd");
    if (has_memory && job->doubt + job->events > 0 && !job->frame) {
        Register target = new_kept(job, 1, 0.0);
        PUSH(&job->scratch, &job->hoisted, (Hoisted){target, call, job->names});
        return value_of_register(job, target, HDL_REAL);
    }
    Value *arguments = NEW_ARRAY(&job->scratch, Value, count + 1);
    for (size_t k = 0; k < count; k++)
        arguments[k] = compile_expression(job, call->arguments.items[k]);
    job->where = call->where;
    if (same(name, "$joined") && count == 2)
        return list_joined(job, arguments[0], arguments[1]);
    if (same(name, "$real") && count == 1)
        return converted(job, arguments[0], HDL_REAL);
    return is_arithmetic(name)
               ? compute(job, name, arguments, count)
               : compile_system_call(job, same(name, "'dot") ? "ddt" : name + has_memory, arguments, count);
}

Value compile_expression(Job *job, const HdlExpression *expression)
{
    if (!job_enter(job, expression->where))
        return real_value(0.0);
    Value value = expression->kind == HDL_NUMBER   ? number_value(expression->number, expression->type)
                  : expression->kind == HDL_STRING ? (Value){.type = HDL_TEXT, .text = expression->name}
                  : expression->kind == HDL_NAME   ? read_name(job, expression->name)
                                                   : read_call(job, expression);
    job->depth--;
    return value;
}

Value compile_number(Job *job, const HdlExpression *expression)
{
    Value value = compile_expression(job, expression);
    return value.type == HDL_TEXT || value.items
               ? job_fail(job, "a number is needed here, not a string or an array")
               : value;
}

/* Whether a derivative lies under nothing but sums and products. A charge that came and went with a condition
 * would flow each time, so a derivative there is left to an operator. */
static bool has_derivative(Job *job, const HdlExpression *expression)
{
    if (expression->kind != HDL_CALL || job->doubt > 0 || job->keeps_no_charges ||
        freed_derivative(job, expression))
        return false;
    bool found = expression->arguments.count > 0 && hdl_is_among(expression->name, "ddt 'dot");
    if (hdl_is_among(expression->name, "+ - * / $negate"))
        FOR_EACH (const HdlExpression *const, argument, expression->arguments)
            found = found || has_derivative(job, *argument);
    return found;
}

/* A factor that can change does not go inside the derivative. */
static void split_product(Job *job, const HdlExpression *product, double factor, Value parts[2])
{
    const HdlExpression *const *sides = product->arguments.items;
    size_t inner = same(product->name, "*") && !has_derivative(job, sides[0]);
    Value other = converted(job, compile_number(job, sides[!inner]), HDL_REAL);
    if (is_constant(other) && has_derivative(job, sides[inner])) {
        compile_split(job, sides[inner],
                      same(product->name, "*") ? factor * other.term.number : factor / other.term.number,
                      parts);
        return;
    }
    Value whole = binary(job, product->name, compile_number(job, sides[inner]), other);
    parts[0] = binary(job, "+", parts[0], binary(job, "*", whole, real_value(factor)));
}

void compile_split(Job *job, const HdlExpression *expression, double factor, Value parts[2])
{
    const HdlExpression *const *sides = expression->arguments.items;
    const char *name = expression->name;
    bool is_split = has_derivative(job, expression);
    if (!is_split || hdl_is_among(name, "ddt 'dot")) {
        Value value = converted(job, compile_number(job, is_split ? sides[0] : expression), HDL_REAL);
        if (is_split && holds_derivative(job, value.term)) {
            value = compile_filter(job, "ddt", &value, 1);
            is_split = false;
        }
        parts[is_split] = binary(job, "+", parts[is_split], binary(job, "*", value, real_value(factor)));
        job->program->has_charge |= is_split;
        job->program->differentiates |= is_split;
    } else if (hdl_is_among(name, "* /")) {
        split_product(job, expression, factor, parts);
    } else {
        compile_split(job, sides[0], same(name, "$negate") ? -factor : factor, parts);
        if (!same(name, "$negate"))
            compile_split(job, sides[1], same(name, "-") ? -factor : factor, parts);
    }
}
