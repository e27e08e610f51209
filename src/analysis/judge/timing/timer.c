/* The clock is shifted, and an edge is known only once it is complete. So events and edges wait in queues
 * until nothing earlier can come, and are then merged in order of time. */
#include "analysis/judge/timing/timer.h"

#include "analysis/judge/timing/events.h"
#include "base/maths.h"
#include "base/verdict.h"

typedef struct {
    const char *name;
    size_t place; /* in a row */
    DataFollower follower;
    DataEvents events;
    TimingWindow window;
    const Turns *turns;
    size_t turns_passed;
} DataLine;

struct Timer {
    Arena *arena;
    const TimingRule *rule;
    size_t width, clock_place;
    double from;
    ClockFollower clock;
    const Turns *turns; /* of the clock */
    size_t turns_passed;
    ClockEdges edges;
    size_t edge_count; /* that were used */
    ARRAY(DataLine) lines;
    double *last_row; /* nullptr before the first */
};

static bool set_data_levels(const Netlist *netlist, const TimingRule *rule, const ReceiverLimits *own,
                            DataLine *line)
{
    Diagnostics *diagnostics = &netlist->context->diagnostics;
    DataFollower *data = &line->follower;
    for (Edge side = 0; side < EDGES; side++) {
        bool is_given = !isnan(rule->reach[side]);
        if (!is_given && !own) {
            report_error(diagnostics, rule->where,
                         "%s is not the input of a receiver, so it has no levels of its own", line->name);
            return report_remedy(diagnostics, "give VIH= and VIL=");
        }
        data->reach[side] = is_given ? rule->reach[side] : own->reach[side];
        data->hold[side] = !isnan(rule->hold[side]) ? rule->hold[side]
                           : is_given               ? rule->reach[side]
                                                    : own->hold[side];
        if (side_sign(side) * (data->hold[side] - data->reach[side]) > 0.0)
            return report_error(
                diagnostics, rule->where, "%s_DC is %g V, which is beyond the level that %s must reach, %g V",
                side == EDGE_RISING ? "VIH" : "VIL", data->hold[side], line->name, data->reach[side]);
    }
    return data->reach[EDGE_RISING] >= data->reach[EDGE_FALLING] ||
           report_error(diagnostics, rule->where, "VIH is %g V, which is below VIL, %g V",
                        data->reach[EDGE_RISING], data->reach[EDGE_FALLING]);
}

/* A receiver's own levels go with its own signal, which allows for a supply that moves them. */
static bool add_line(Timer *timer, const Netlist *netlist, const Checker *checker, size_t signal)
{
    const TimingRule *rule = timer->rule;
    ReceiverInput input = checker_input_at(checker, signal);
    const char *name = netlist->signals.items[signal].name;
    bool has_own_levels = isnan(rule->reach[EDGE_RISING]) && isnan(rule->reach[EDGE_FALLING]);
    DataLine line = {input.pin_signal ? arena_format(timer->arena, "%s (%s)", name, input.pin_signal) : name,
                     1 + (has_own_levels ? input.signal : signal), .turns = input.turns};
    bool ok = set_data_levels(netlist, rule, input.limits, &line);
    PUSH(timer->arena, &timer->lines, line);
    return ok;
}

/* A clock that is no receiver's is read at zero if it is a difference, and otherwise as its data is. */
static void set_clock_levels(Timer *timer, const Netlist *netlist, const Checker *checker)
{
    const TimingRule *rule = timer->rule;
    ReceiverInput input = checker_input_at(checker, rule->clock);
    const double *reach = input.limits ? input.limits->reach : timer->lines.items->follower.reach;
    bool is_difference = !input.limits && netlist->signals.items[rule->clock].terms.count == 2;
    double level = !isnan(rule->level) ? rule->level
                   : is_difference     ? 0.0
                                       : 0.5 * (reach[EDGE_RISING] + reach[EDGE_FALLING]);
    timer->clock_place = 1 + (isnan(rule->level) ? input.signal : rule->clock);
    timer->turns = input.turns;
    timer->clock = (ClockFollower){level, {level, level}, rule->edge};
    if (input.limits && level <= reach[EDGE_RISING] && level >= reach[EDGE_FALLING])
        memcpy(timer->clock.reach, reach, sizeof timer->clock.reach);
}

Timer *timer_begin(Arena *arena, const Netlist *netlist, const TimingRule *rule, const Checker *checker)
{
    Timer *timer = NEW(arena, Timer);
    *timer =
        (Timer){arena, rule, netlist->signals.count + 1, .from = fmax(rule->from, netlist->transient.start)};
    FOR_EACH (const size_t, signal, rule->data)
        if (!add_line(timer, netlist, checker, *signal))
            return nullptr;
    set_clock_levels(timer, netlist, checker);
    return timer;
}

static size_t take_events(DataLine *line, size_t taken, double until)
{
    for (; taken < line->events.count && line->events.items[taken].time <= until; taken++)
        window_take_event(&line->window, line->events.items[taken]);
    return taken;
}

static void merge_until(Timer *timer, double horizon)
{
    double shift = timer->rule->shift;
    size_t ready = 0;
    for (; ready < timer->edges.count && timer->edges.items[ready].first + shift <= horizon; ready++)
        timer->edge_count += timer->edges.items[ready].first + shift >= timer->from;
    FOR_EACH (DataLine, line, timer->lines) {
        size_t taken = 0;
        for (size_t k = 0; k < ready; k++) {
            ClockEdge edge = {timer->edges.items[k].first + shift, timer->edges.items[k].last + shift};
            taken = take_events(line, taken, edge.first);
            if (edge.first >= timer->from)
                window_take_edge(&line->window, edge);
        }
        taken = take_events(line, taken, horizon);
        DROP_FIRST(&line->events, taken);
    }
    DROP_FIRST(&timer->edges, ready);
}

static void start(Timer *timer, const double *row)
{
    timer->last_row = arena_copy(timer->arena, row, timer->width, sizeof *row);
    clock_follower_start(&timer->clock, row[timer->clock_place]);
    FOR_EACH (DataLine, line, timer->lines) {
        data_follower_start(&line->follower, row[line->place]);
        line->window = window_start(line->follower.state != NO_STATE);
    }
}

static void take_step(Timer *timer, const double *before, const double *row)
{
    size_t place = timer->clock_place;
    if (is_in_turn(timer->turns, &timer->turns_passed, row[0]))
        clock_follower_step(&timer->clock, (Point){before[0], before[place]}, (Point){row[0], row[place]},
                            timer->arena, &timer->edges);
    else
        clock_follower_rest(&timer->clock);
    FOR_EACH (DataLine, line, timer->lines) {
        line->follower.was_idle |= !is_in_turn(line->turns, &line->turns_passed, row[0]);
        data_follower_step(&line->follower, (Point){before[0], before[line->place]},
                           (Point){row[0], row[line->place]}, timer->arena, &line->events);
    }
}

static bool take_rows(void *self, const double *rows, size_t row_count)
{
    Timer *timer = self;
    if (!timer->last_row)
        start(timer, rows);
    const double *before = timer->last_row;
    for (const double *row = rows; row < rows + row_count * timer->width; before = row, row += timer->width)
        take_step(timer, before, row);
    memmove(timer->last_row, before, timer->width * sizeof *before);
    double now = timer->last_row[0];
    merge_until(timer, smaller(now, fmin(timer->clock.crossing.first, now) + timer->rule->shift));
    return true;
}

static bool finish(void *self)
{
    Timer *timer = self;
    if (!timer->last_row)
        return true;
    merge_until(timer, timer->last_row[0]);
    FOR_EACH (DataLine, line, timer->lines)
        if (!line->follower.was_idle)
            window_finish(&line->window, timer->last_row[0]);
    return true;
}

WaveSink timer_sink(Timer *timer)
{
    return (WaveSink){timer, take_rows, finish};
}

static const char *why_untimed(const Timer *timer, TimingSide side)
{
    if (timer->edge_count == 0)
        return "the clock has no such edge";
    return side == TIMING_SETUP ? "the data never changed before an edge of the clock"
                                : "the data never changed after an edge of the clock";
}

MeasureResult timer_measure(const Timer *timer, TimingSide side)
{
    MeasureResult result = {timer->rule->measures[side]->name, NAN, why_untimed(timer, side), NAN, true};
    FOR_EACH (const DataLine, line, timer->lines) {
        Point worst = line->window.worst[side];
        double value = worst.y - timer->rule->skew;
        if (!isnan(value) && !(value >= result.value))
            result = (MeasureResult){result.name, value, nullptr, worst.x, true};
    }
    return result;
}

/* An edge that meets no valid data shows on one side only. So with one limit given, the other is at least
 * zero. */
void timer_report(const Timer *timer, Results *results)
{
    const TimingRule *rule = timer->rule;
    Arena *arena = &results->arena;
    FOR_EACH (const DataLine, line, timer->lines)
        for (TimingSide side = 0; side < TIMING_SIDES; side++) {
            Point worst = line->window.worst[side];
            CheckResult check = {arena_join(arena, rule->measures[side]->name, ""),
                                 "s",
                                 .value = worst.y - rule->skew,
                                 .limit = rule->limits[side],
                                 .time = worst.x,
                                 .subject = arena_join(arena, line->name, "")};
            check.is_assumed = isnan(check.limit) && !isnan(rule->limits[1 - side]) && !isnan(check.value);
            check.limit = check.is_assumed ? 0.0 : check.limit;
            check = check_judged(check, AT_LEAST, larger(fabs(check.limit), fabs(check.value)));
            if (check.status == CHECK_UNTESTED && !isnan(check.limit))
                check = check_not_tried(arena, check, why_untimed(timer, side));
            else if (check.status == CHECK_UNTESTED)
                verdict_omit(results, check_label(arena, nullptr, &check), why_untimed(timer, side));
            PUSH(arena, &results->checks, check);
        }
}
