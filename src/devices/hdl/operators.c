/* Events happen only between steps, which close in on their times. So a step is solved with fixed logic. */
#include "devices/hdl/operators.h"

#include "base/maths.h"
#include "parse/hdl/syntax.h"

enum { MOST_PENDING = 100'000 };

/* Allows for the rounding of sums of delays. */
static bool is_due(double due, double now)
{
    return due <= now * (1.0 + 1e-12);
}

/* A little before the stop time, so that a step is left to fail if the model finds a fault. */
static double final_time(const Machine *machine)
{
    return machine->analysis->stop - (machine->step ? 4.0 * machine->step->resolution : 0.0);
}

static bool has_changed(const Machine *machine, const HdlOperator *operator, Memory *memory)
{
    const double *arguments = machine->values + operator->first;
    double change = arguments[0] -
                    (memory->has_begun || operator->kind == OPERATOR_ABOVE ? memory->previous : arguments[0]);
    memory->previous = arguments[0];
    memory->has_begun = true;
    return (change > 0.0 ? arguments[1] >= 0.0 : change < 0.0 && arguments[1] <= 0.0) &&
           (machine->step || operator->kind != OPERATOR_CROSS);
}

static bool timer_is_due(const Machine *machine, const double *arguments, Memory *memory)
{
    double start = arguments[0], period = arguments[1], now = machine_time(machine);
    if (!memory->has_begun || start != memory->previous)
        memory->due = start >= now || period > 0.0 ? start : HDL_NEVER;
    memory->has_begun = true;
    memory->previous = start;
    if (!is_due(memory->due, now))
        return false;
    memory->due = period > 0.0 ? memory->due + period * (floor(larger(now - memory->due, 0.0) / period) + 1.0)
                               : HDL_NEVER;
    return true;
}

static void drive(Machine *machine, const HdlOperator *operator)
{
    const double *arguments = machine->values + operator->first;
    Track *queue = &machine->queues[operator->signal];
    Point point = {machine_time(machine) + arguments[1], arguments[0]};
    if (!(arguments[1] >= 0.0) || queue->points.count > MOST_PENDING) {
        machine_fail(machine, operator->where, "this delay is negative, or too many values are pending");
        return;
    }
    while (arguments[2] != HDL_JOINS && queue->points.count > queue->first &&
           LAST(queue->points).x >= point.x)
        queue->points.count--;
    if (arguments[2] == HDL_REPLACES) {
        size_t kept = queue->points.count;
        while (kept > queue->first && queue->points.items[kept - 1].y == point.y)
            kept--;
        queue->first = kept;
    }
    track_add(machine->circuit->arena, queue, point);
    for (Point *at = &LAST(queue->points); at > queue->points.items + queue->first && at[-1].x > at->x;
         at--) {
        *at = at[-1];
        at[-1] = point;
    }
}

bool signals_update(Machine *machine)
{
    const HdlProgram *program = machine->program;
    bool any = false;
    FOR_EACH (const Register, signal, program->remembered)
        machine->committed[*signal + 1] = machine->committed[*signal];
    for (size_t k = 0; k < program->signals.count; k++) {
        Track *queue = &machine->queues[k];
        double *value = &machine->committed[program->signals.items[k]], before = *value;
        while (queue->first < queue->points.count &&
               is_due(queue->points.items[queue->first].x, machine_time(machine)))
            *value = queue->points.items[queue->first++].y;
        any |= *value != before;
    }
    return any;
}

static const char *formatted(const Machine *machine, const HdlOperator *operator)
{
    Arena *arena = machine->circuit->arena;
    const char *text = "", *at = operator->text;
    for (size_t used = 0; *at || used < operator->count;) {
        size_t plain = strcspn(at, "%\\");
        text = arena_format(arena, "%s%.*s", text, (int)plain, at);
        at += plain;
        const char *letter = *at ? at + 1 + (*at == '%' ? strspn(at + 1, "-+.0123456789") : 0) : at;
        if (*at == '\\')
            text = arena_join(arena, text, *letter == '"' ? "\"" : *letter && letter[1] ? " " : "");
        else if (*letter == '%' || *letter == 'm' || *letter == 'M')
            text = arena_join(arena, text, *letter == '%' ? "%" : machine->name);
        else if (used < operator->count)
            text = arena_format(arena, "%s%g", text, machine->values[operator->first + used++]);
        at = letter + (*letter != '\0');
    }
    return text;
}

/* Each statement speaks once. */
static void speak(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    if (machine->is_silent || (memory->has_spoken && operator->severity != SEVERITY_ERROR))
        return;
    memory->has_spoken = true;
    if (operator->severity == SEVERITY_ERROR)
        machine_fail(machine, operator->where, formatted(machine, operator));
    else
        report(machine->circuit->diagnostics, operator->severity, operator->where, "%s says: %s",
               machine->name, formatted(machine, operator));
}

static bool happens(Machine *machine, const HdlOperator *operator, Memory *memory)
{
    const double *arguments = machine->values + operator->first;
    double now = machine_time(machine);
    bool is_first = !memory->has_begun;
    switch (operator->kind) {
    case OPERATOR_TIMER:
        return timer_is_due(machine, arguments, memory);
    case OPERATOR_ALARM:
        memory->due = arguments[0];
        return is_due(memory->due, now);
    case OPERATOR_INITIAL:
        memory->has_begun = true;
        return is_first;
    case OPERATOR_FINAL:
        memory->has_begun = machine->analysis->kind != ANALYSIS_TRANSIENT || is_due(final_time(machine), now);
        return is_first && memory->has_begun;
    case OPERATOR_BOUND:
        memory->span = arguments[0];
        return false;
    case OPERATOR_DRIVE:
        drive(machine, operator);
        return false;
    case OPERATOR_MESSAGE:
        speak(machine, operator, memory);
        return false;
    default:
        return has_changed(machine, operator, memory);
    }
}

void operator_run(Machine *machine, size_t place)
{
    const HdlOperator *operator = &machine->program->operators.items[place];
    Memory *memory = &machine->memories[place];
    const double *arguments = machine->values + operator->first;
    double *result = &machine->values[operator->target];
    memory->run = machine->runs;
    if (operator->kind < OPERATOR_PARTIAL) {
        dynamic_run(machine, operator, memory);
    } else if (operator->kind == OPERATOR_PARTIAL) {
        *result = machine->varies[operator->first]
                      ? machine_slopes(machine, operator->first)[(size_t)arguments[1]]
                      : 0.0;
    } else if (machine->is_between && operator->kind == OPERATOR_LEVEL) {
        double level = arguments[0] == 0.0 ? *result : arguments[0] > 0.0;
        machine->has_acted |= level != *result;
        *result = level;
        memory->previous = arguments[0];
    } else if (machine->is_between) {
        *result = happens(machine, operator, memory);
        machine->has_acted |= *result != 0.0;
    }
}

/* Of a step that ends too long after an event. */
static double lateness(double due, const Step *step)
{
    return due > step->start && step->time - due > event_slack(step) ? 2.0 : 0.0;
}

double operator_look_ahead(const Machine *machine, size_t place, const Step *step)
{
    const HdlOperator *operator = &machine->program->operators.items[place];
    const Memory *memory = &machine->memories[place];
    if (operator->kind >= OPERATOR_TRANSITION && operator->kind <= OPERATOR_DELAY)
        return dynamic_look_ahead(operator, memory, step);
    if (operator->kind == OPERATOR_FINAL ||
        (operator->kind == OPERATOR_MESSAGE && operator->severity == SEVERITY_ERROR))
        return lateness(final_time(machine), step);
    if (operator->kind == OPERATOR_BOUND)
        return memory->span > 0.0 && step->length > step->resolution
                   ? smaller(pow(step->length / memory->span, 2.0), 16.0)
                   : 0.0;
    if (operator->kind != OPERATOR_DRIVE)
        return operator->kind == OPERATOR_TIMER || operator->kind == OPERATOR_ALARM
                   ? lateness(memory->due, step)
                   : 0.0;
    const Track *queue = &machine->queues[operator->signal];
    return queue->first < queue->points.count ? lateness(queue->points.items[queue->first].x, step) : 0.0;
}

double operator_review(const Machine *machine, size_t place, const Step *step)
{
    const HdlOperator *operator = &machine->program->operators.items[place];
    const Memory *memory = &machine->memories[place];
    if (memory->run != machine->runs || step->length <= event_slack(step))
        return 0.0;
    if (operator->kind < OPERATOR_PARTIAL)
        return dynamic_review(machine, operator, memory, step);
    if (operator->kind != OPERATOR_LEVEL)
        return 0.0;
    double input = machine->values[operator->first];
    return input != 0.0 && (input > 0.0) != (machine->values[operator->target] != 0.0) ? 2.0 : 0.0;
}
