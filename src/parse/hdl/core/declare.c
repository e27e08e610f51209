/* From declarations to symbols. */
#include "parse/hdl/core/job.h"

#include <math.h>

Symbol *declare_as(Job *job, const char *name, Symbol symbol)
{
    if (table_get(&job->names->symbols, name))
        job_fail(job, "'%s' is declared twice", name);
    Symbol *copy = arena_copy(&job->scratch, &symbol, 1, sizeof symbol);
    table_put(&job->scratch, &job->names->symbols, name, copy);
    return copy;
}

/* An array with no bounds of its own takes those of its value. Otherwise an aggregate is fitted to them. */
static void set_bounds(Job *job, Symbol *symbol, Value *value)
{
    const HdlDeclaration *declaration = symbol->declaration;
    symbol->count = value ? value->count : 0;
    if (declaration->left)
        symbol->left = constant_of(job, compile_number(job, declaration->left), "an array's bound");
    if (!declaration->right && value && value->shaping) {
        symbol->left = value->shaping->left;
        symbol->step = value->shaping->step;
        if (value->shaping->filler)
            job_fail(job, "'%s' needs bounds, since its value has 'others'", declaration->name);
    }
    if (!declaration->right)
        return;
    double span =
        constant_of(job, compile_number(job, declaration->right), "an array's bound") - symbol->left;
    symbol->step = span < 0.0 ? -1.0 : 1.0;
    if (!(fabs(span) < HDL_MOST_REGISTERS))
        job_fail(job, "the array '%s' has more than %d elements", declaration->name, HDL_MOST_REGISTERS);
    symbol->count = job->failed ? 0 : (size_t)fabs(span) + 1;
    if (value)
        *value = list_fitted(job, *value, symbol->left, symbol->step, (double)symbol->count);
    if (value && value->count != symbol->count)
        job_fail(job, "'%s' has %zu elements, but %zu values are given", declaration->name, symbol->count,
                 value->count);
}

static Value fixed(Job *job, const Symbol *symbol, Value value)
{
    value = symbol->declaration->is_untyped ? value : converted(job, value, symbol->type);
    if (!is_constant(value) || value.items || isnan(value.term.number))
        return job_fail(job, "the value of '%s' must be a constant, and a number", symbol->declaration->name);
    return value;
}

static void define_constant(Job *job, Symbol *symbol, Value value)
{
    set_bounds(job, symbol, &value);
    Value *items = NEW_ARRAY(&job->scratch, Value, value.count + 1);
    job->work += value.count;
    for (size_t k = 0; k < value.count; k++)
        items[k] = fixed(job, symbol, value.items[k]);
    symbol->value = value.items ? (Value){.items = items, .count = value.count} : fixed(job, symbol, value);
    symbol->type = symbol->declaration->is_untyped ? symbol->value.type : symbol->type;
}

/* In a function, a variable is set at each call. Elsewhere it starts from its value, and is kept. */
static void define_storage(Job *job, Symbol *symbol, Value *value)
{
    set_bounds(job, symbol, value);
    bool is_signal = symbol->kind == HDL_SIGNAL;
    if (symbol->type == HDL_TEXT || (is_signal && symbol->count > 0))
        job_fail(job, "'%s' is a string that can change, or an array of signals, which is not supported",
                 symbol->declaration->name);
    size_t count = is_signal ? 2 : symbol->count + (symbol->count == 0);
    double blank = symbol->type == HDL_LOGIC ? HDL_UNKNOWN : 0.0;
    symbol->first = job->frame ? new_registers(job, count) : new_kept(job, count, blank);
    for (size_t k = 0; k < count && !job->failed && (value || job->frame); k++) {
        Value start = converted(job,
                                !value              ? real_value(0.0)
                                : symbol->count > 0 ? value->items[k]
                                                    : *value,
                                symbol->type);
        if (job->frame)
            emit_set(job, symbol->first + (Register)k, start);
        else
            job->program->initial.items[symbol->first + k] = constant_of(job, start, "an initial value");
    }
    if (is_signal) {
        mark_discrete(job, symbol->first);
        PUSH(job->arena, &job->program->remembered, symbol->first);
    }
}

static void define_analog(Job *job, Symbol *symbol)
{
    const HdlDeclaration *declaration = symbol->declaration;
    if (symbol->kind == HDL_QUANTITY) {
        symbol->unknown = new_unknown(job, UNKNOWN_FREE, declaration->name);
        symbol->value = unknown_value(job, symbol->unknown);
        return;
    }
    size_t plus = node_place(job, declaration->plus);
    Branch *branch = new_branch(job, plus, node_place(job, declaration->minus), declaration->name);
    if (symbol->kind == HDL_BRANCH) {
        symbol->branch = branch;
    } else if (symbol->kind == HDL_ACROSS) {
        symbol->value = branch_potential(job, branch);
    } else {
        symbol->value = branch_flow(job, branch);
        symbol->unknown = branch->flow;
        branch->name = nullptr; /* its equation is written out */
    }
}

Symbol *declare(Job *job, const HdlDeclaration *declaration, const Value *given)
{
    HdlDeclarationKind kind = declaration->kind;
    Symbol symbol = {
        declaration, kind, declaration->type, .step = 1.0, .home = job->names, .is_given = given != nullptr};
    Value own = given ? *given : declaration->value ? compile_expression(job, declaration->value) : (Value){};
    Value *value = given || declaration->value ? &own : nullptr;
    if (kind == HDL_CONSTANT && job->frame && !holds_only_numbers(own))
        kind = symbol.kind = HDL_VARIABLE;
    job->where = declaration->where;
    if (!job_enter(job, job->where))
        return declare_as(job, declaration->name, symbol);
    job->depth--;
    if (kind <= HDL_CONSTANT && !value)
        job_fail(job, "'%s' is given no value", declaration->name);
    else if (kind == HDL_CONSTANT && job->frame && !is_constant(*value))
        symbol.value = stored(job, *value);
    else if (kind <= HDL_CONSTANT)
        define_constant(job, &symbol, *value);
    else if (kind == HDL_VARIABLE || kind == HDL_SIGNAL)
        define_storage(job, &symbol, value);
    else if (kind == HDL_NODE || kind == HDL_GROUND)
        symbol.net = kind == HDL_GROUND
                         ? &job->ground
                         : arena_copy(&job->scratch, &(Net){declaration->name}, 1, sizeof(Net));
    else if (kind != HDL_FUNCTION && kind != HDL_ALIAS)
        define_analog(job, &symbol);
    Symbol *declared = declare_as(job, declaration->name, symbol);
    /* Published models have defaults outside their own ranges, to mean "not given". */
    if (given && declaration->is_valid && symbol.count == 0 &&
        constant_of(job, compile_number(job, declaration->is_valid), "a range") == 0.0)
        job_fail(job, "parameter '%s' is %s, which is outside its range", declaration->name,
                 symbol.value.text ? symbol.value.text
                                   : arena_format(&job->scratch, "%g", symbol.value.term.number));
    return declared;
}
