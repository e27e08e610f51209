/* $table_model() of one variable, with straight lines between its points. */
#include "parse/hdl/core/job.h"

#include "base/number.h"
#include "base/source.h"
#include "base/strings.h"

#include <math.h>
#include <stdlib.h>

static void read_points(Job *job, const char *name, Curve *curve)
{
    const SourceFile *file = source_read_named(job->context, name, job->where);
    job->failed |= !file;
    for (LineReader line = {.where.file = file}; !job->failed && next_line(&line);) {
        const char *at = skip_blanks(line.start);
        if (*at == '#' || at == line.end)
            continue;
        Point point = {};
        at = number_scan(at, NUMBER_IBIS, &point.x);
        at = at ? number_scan(skip_blanks(at), NUMBER_IBIS, &point.y) : nullptr;
        if (!at || !strchr("#\n", *skip_blanks(at))) {
            job->where = line.where;
            job_fail(job, "a row of this table needs two numbers");
        }
        PUSH(job->arena, curve, point);
    }
}

static int by_x(const void *a, const void *b)
{
    double first = ((const Point *)a)->x, second = ((const Point *)b)->x;
    return (first > second) - (first < second);
}

/* What a straight line adds beyond the end `outer`, where the curve itself holds its value. */
static Value extension(Job *job, Value x, Point outer, Point inner)
{
    Value beyond = binary(job, outer.x < inner.x ? "min" : "max", binary(job, "-", x, real_value(outer.x)),
                          real_value(0.0));
    return binary(job, "*", beyond, real_value((outer.y - inner.y) / (outer.x - inner.x)));
}

/* The first of the registers that hold a list, in order. */
static Register registers_of(Job *job, Value list)
{
    bool is_in_place = true;
    for (size_t k = 0; k < list.count; k++)
        is_in_place &= list.items[k].term.kind == TERM_VARIABLE &&
                       list.items[k].term.slot == list.items[0].term.slot + k;
    if (is_in_place)
        return (Register)list.items[0].term.slot;
    Register first = new_registers(job, list.count);
    for (Register k = 0; k < list.count; k++)
        emit_set(job, first + k, list.items[k]);
    return first;
}

static Value element(Job *job, Register first, size_t count, Value place)
{
    Register target = new_registers(job, 1);
    emit(job, (Instruction){INSTRUCTION_LOAD, target, first, count}, place);
    return value_of_register(job, target, HDL_REAL);
}

/* Once, at the start, as the standard has it. */
static void check_order(Job *job, Value xs)
{
    size_t later = emit_jump_unless(job, emit_operator(job, (HdlOperator){OPERATOR_INITIAL}, nullptr, 0), 0);
    Value least = real_value(HDL_NEVER);
    for (size_t k = 1; k < xs.count; k++)
        least = binary(job, "min", least, binary(job, "-", xs.items[k], xs.items[k - 1]));
    size_t in_order = emit_jump_unless(job, binary(job, "<=", least, real_value(0.0)), 0);
    emit_operator(job,
                  (HdlOperator){OPERATOR_MESSAGE,
                                .text = "the points of a table that is filled as the model runs must rise",
                                .severity = SEVERITY_ERROR},
                  nullptr, 0);
    land(job, in_order);
    land(job, later);
}

/* Of arrays that the model fills in: by bisection. */
static Value looked_up_in_arrays(Job *job, Value x, Value xs, Value ys, const char *ends)
{
    size_t count = xs.count;
    Register first_x = registers_of(job, xs), first_y = registers_of(job, ys);
    check_order(job, xs);
    Value low = real_value(0.0);
    for (size_t span = count - 1; span > 1; span -= span / 2) {
        Value trial = stored(job, binary(job, "+", low, real_value(floor(0.5 * (double)span))));
        low = stored(job, choose(job, binary(job, "<=", element(job, first_x, count, trial), x), trial, low));
    }
    Value left = element(job, first_x, count - 1, low), right = element(job, first_x + 1, count - 1, low),
          from = element(job, first_y, count - 1, low), to = element(job, first_y + 1, count - 1, low);
    Value share = binary(job, "/", binary(job, "-", x, left), binary(job, "-", right, left));
    share = *ends == 'C' ? binary(job, "max", share, real_value(0.0)) : share;
    share = ends[strlen(ends) == 2] == 'C' ? binary(job, "min", share, real_value(1.0)) : share;
    return binary(job, "+", from, binary(job, "*", share, binary(job, "-", to, from)));
}

Value compile_table(Job *job, const Value *arguments, size_t count)
{
    Curve *curve = NEW(job->arena, Curve);
    size_t used = arguments[1].text ? 2 : 3;
    if (arguments[1].text)
        read_points(job, arguments[1].text, curve);
    else if (count < 3 || !arguments[1].items || arguments[1].count != arguments[2].count)
        return job_fail(
            job, "$table_model is supported for one variable, with a file or two arrays of one length");
    for (size_t k = 0; used == 3 && k < arguments[1].count; k++)
        PUSH(job->arena, curve,
             (Point){arguments[1].items[k].term.number, arguments[2].items[k].term.number});
    const char *control = count == used ? "" : arguments[used].text,
               *ends = control ? control + (*control == '1') : "?";
    if (count > used + 1 || strlen(ends) > 2 || strspn(ends, "CL") != strlen(ends))
        return job_fail(
            job, "the control string of $table_model is not supported: only 1, with C or L for the ends");
    if (curve->count < 2 || job->failed)
        return job_fail(job, "a table needs at least two points");
    Value x = stored(job, converted(job, arguments[0], HDL_REAL));
    if (used == 3 && !(holds_only_numbers(arguments[1]) && holds_only_numbers(arguments[2])))
        return looked_up_in_arrays(job, x, arguments[1], arguments[2], ends);
    qsort(curve->items, curve->count, sizeof(Point), by_x);
    for (size_t k = 1; k < curve->count; k++)
        if (!(curve->items[k].x > curve->items[k - 1].x))
            return job_fail(job, "the table has two points at %g", curve->items[k].x);
    Value result = looked_up(job, curve, x);
    if (*ends != 'C')
        result = binary(job, "+", result, extension(job, x, curve->items[0], curve->items[1]));
    if (ends[strlen(ends) == 2] != 'C')
        result = binary(job, "+", result, extension(job, x, LAST(*curve), curve->items[curve->count - 2]));
    return result;
}
