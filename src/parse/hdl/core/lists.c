/* The values of whole arrays, and VHDL's aggregates. */
#include "parse/hdl/core/job.h"

#include "base/strings.h"

#include <math.h>

static bool is_association(const HdlExpression *element)
{
    return element->kind == HDL_CALL && same(element->name, "=>");
}

static Value *new_items(Job *job, double count)
{
    if (!(count <= HDL_MOST_REGISTERS))
        job_fail(job, "an array has more than %d elements", HDL_MOST_REGISTERS);
    job->work += job->failed ? 0 : (size_t)count;
    return NEW_ARRAY(&job->scratch, Value, job->failed ? 1 : (size_t)count + 1);
}

Value compile_list(Job *job, const HdlExpression *list)
{
    Value *items = new_items(job, (double)list->arguments.count);
    Value value = {.items = items};
    Shaping shaping = {.step = 1.0};
    FOR_EACH (const HdlExpression *const, entry, list->arguments) {
        bool is_named = is_association(*entry);
        const HdlExpression *const *parts = (*entry)->arguments.items;
        Value item = job->compile_operand(job, is_named ? parts[0] : *entry);
        if (job->failed)
            break;
        if (!is_named) {
            items[value.count++] = item;
        } else if ((*entry)->arguments.count == 1) {
            shaping.filler = arena_copy(&job->scratch, &item, 1, sizeof item);
        } else {
            double first = constant_of(job, job->compile_operand(job, parts[1]), "an index"),
                   last = constant_of(job, job->compile_operand(job, parts[2]), "an index");
            PUSH(&job->scratch, &shaping.spans,
                 (Span){fmin(first, last), fmax(first, last),
                        arena_copy(&job->scratch, &item, 1, sizeof item)});
        }
    }
    if (shaping.spans.count > 0 && value.count > 0)
        return job_fail(job, "an aggregate goes by position or by index, not by both");
    if (shaping.spans.count == 0 && !shaping.filler)
        return value;
    double last = -INFINITY;
    shaping.left = INFINITY;
    FOR_EACH (const Span, span, shaping.spans) {
        shaping.left = fmin(shaping.left, span->low);
        last = fmax(last, span->high);
    }
    value.shaping = arena_copy(&job->scratch, &shaping, 1, sizeof shaping);
    return shaping.filler ? value : list_fitted(job, value, shaping.left, 1.0, last - shaping.left + 1.0);
}

Value list_fitted(Job *job, Value list, double left, double step, double count)
{
    const Shaping *shaping = list.shaping;
    if (!shaping || (shaping->spans.count == 0 && (!shaping->filler || (double)list.count > count)))
        return list;
    Value *items = new_items(job, count);
    for (size_t k = 0; !job->failed && k < (size_t)count; k++) {
        double index = left + step * (double)k;
        const Value *item = shaping->spans.count == 0 && k < list.count ? &list.items[k] : shaping->filler;
        FOR_EACH (const Span, span, shaping->spans)
            item = span->low <= index && index <= span->high ? span->value : item;
        if (job_enter(job, job->where))
            job->depth--;
        job->work += shaping->spans.count / 16;
        items[k] = item ? *item : job_fail(job, "this aggregate has no value for the index %g", index);
    }
    FOR_EACH (const Span, span, shaping->spans)
        if (fmin((span->low - left) * step, (span->high - left) * step) < 0.0 ||
            fmax((span->low - left) * step, (span->high - left) * step) >= count)
            job_fail(job, "this aggregate has an index outside its array");
    return (Value){.items = items, .count = job->failed ? 0 : (size_t)count, .shaping = shaping};
}

bool holds_only_numbers(Value list)
{
    for (size_t k = 0; k < list.count; k++)
        if (!is_constant(list.items[k]) || list.items[k].text || list.items[k].items)
            return false;
    return true;
}

Value list_joined(Job *job, Value a, Value b)
{
    const Value sides[] = {a.items ? a : (Value){.items = &a, .count = 1},
                           b.items ? b : (Value){.items = &b, .count = 1}};
    Value *items = new_items(job, (double)(sides[0].count + sides[1].count));
    size_t count = 0;
    for (const Value *side = sides; side < sides + 2; side++) {
        if (side->shaping && side->shaping->filler)
            job_fail(job, "an aggregate with 'others' cannot be joined to another");
        for (size_t k = 0; k < side->count && !job->failed; k++)
            items[count++] = side->items[k];
    }
    return (Value){.items = items, .count = count};
}

Value list_of(Job *job, const Symbol *array)
{
    Value *items = new_items(job, (double)array->count);
    for (size_t k = 0; k < array->count && !job->failed; k++)
        items[k] = array->value.items ? array->value.items[k]
                                      : value_of_register(job, array->first + (Register)k, array->type);
    Shaping shaping = {array->left, array->step};
    return (Value){.items = items,
                   .count = job->failed ? 0 : array->count,
                   .shaping = arena_copy(&job->scratch, &shaping, 1, sizeof shaping)};
}

Value list_copied(Job *job, Value list)
{
    Value *items = new_items(job, (double)list.count);
    for (size_t k = 0; k < list.count && !job->failed; k++) {
        items[k] = list.items[k];
        if (is_constant(items[k]))
            continue;
        Register place = new_registers(job, 1);
        emit_set(job, place, items[k]);
        items[k] = value_of_register(job, place, items[k].type);
    }
    list.items = items;
    list.count = job->failed ? 0 : list.count;
    return list;
}
