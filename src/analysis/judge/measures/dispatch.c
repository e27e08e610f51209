#include "analysis/judge/measures/dispatch.h"

#include <stdlib.h>

/* A piece is complete one row after its end, and its bend reaches one row before its start. */
enum { RECENT_ROWS = 3 };

typedef struct {
    Meter *meter;
    bool is_awake;
} Sleeper;

typedef struct Counter Counter;

/* What happens at a time, or at a count: a search is released, or a counter starts. */
typedef struct {
    double when;
    Sleeper *sleeper;
    Search *search;
    Counter *counter;
} Alarm;

typedef struct {
    ARRAY(Alarm) alarms; /* in order, once the pass has begun */
    size_t next;
} Queue;

/* All that decides which crossings count. It has no padding, as it is a key. */
typedef struct {
    size_t signal, level_signal, kind; /* the first two as plain_place() */
    double level, from, to;
} Crossings;

struct Counter {
    Crossings crossings;
    Search search;
    size_t points;
    Queue queue;
};

struct Dispatch {
    Arena *arena;
    size_t width;
    ARRAY(Sleeper) sleepers;
    ARRAY(Sleeper *) awake;
    Queue clock;
    Table counters; /* Crossings -> Counter */
    ARRAY(Counter *) counting;
    const double *recent[RECENT_ROWS]; /* oldest first */
    size_t recent_count;
    double *kept; /* [RECENT_ROWS][width]: those rows, between batches */
};

/* nullptr unless the search is for one numbered crossing of plain signals. */
static Counter *counter_for(Dispatch *dispatch, const Search *search)
{
    const MeasureEvent *event = search->event;
    if (event->at || !event->signal || event->is_last || !plain_place(event->signal) ||
        (event->level->names_signal && !plain_place(event->level)))
        return nullptr;
    Crossings crossings = {plain_place(event->signal),
                           plain_place(event->level),
                           event->kind,
                           search->level,
                           search->from,
                           search->to};
    Counter *counter = table_get_bytes(&dispatch->counters, &crossings, sizeof crossings);
    if (!counter) {
        counter = NEW(dispatch->arena, Counter);
        *counter = (Counter){crossings, *search};
        table_put_bytes(dispatch->arena, &dispatch->counters, &counter->crossings, sizeof crossings, counter);
        PUSH(dispatch->arena, &dispatch->clock.alarms, (Alarm){search->from, .counter = counter});
    }
    return counter;
}

static void hold(Dispatch *dispatch, Sleeper *sleeper, Search *search)
{
    Counter *counter = counter_for(dispatch, search);
    Queue *queue = counter ? &counter->queue : &dispatch->clock;
    double when = counter ? search->wanted : search->event->at ? search->at : search->from;
    PUSH(dispatch->arena, &queue->alarms, (Alarm){when, sleeper, search});
    search->is_held = true;
}

static int by_when(const void *first, const void *second)
{
    const Alarm *a = first, *b = second;
    return (a->when > b->when) - (a->when < b->when);
}

static void put_in_order(Queue *queue)
{
    if (queue->alarms.count > 1)
        qsort(queue->alarms.items, queue->alarms.count, sizeof(Alarm), by_when);
}

static void wake(Dispatch *dispatch, Sleeper *sleeper)
{
    if (sleeper->is_awake)
        return;
    sleeper->is_awake = true;
    meter_catch_up(sleeper->meter, dispatch->recent, dispatch->recent_count);
    PUSH(dispatch->arena, &dispatch->awake, sleeper);
}

Dispatch *dispatch_create(Arena *arena, Meter *const *meters, size_t count, size_t width)
{
    Dispatch *dispatch = NEW(arena, Dispatch);
    *dispatch = (Dispatch){arena, width, .kept = NEW_ARRAY(arena, double, RECENT_ROWS *width)};
    for (size_t k = 0; k < count; k++)
        PUSH(arena, &dispatch->sleepers, (Sleeper){meters[k]});
    FOR_EACH (Sleeper, sleeper, dispatch->sleepers) {
        Searches searches = meter_searches(sleeper->meter);
        FOR_EACH (Search, search, searches)
            if (!search->event->follows_trigger)
                hold(dispatch, sleeper, search);
        if (searches.count == 0)
            wake(dispatch, sleeper);
    }
    put_in_order(&dispatch->clock);
    FOR_EACH (const TableEntry, entry, dispatch->counters.entries)
        put_in_order(&((Counter *)entry->value)->queue);
    return dispatch;
}

/* The next alarm, if it is due by then. */
static const Alarm *take_due(Queue *queue, double now)
{
    bool is_due = queue->next < queue->alarms.count && queue->alarms.items[queue->next].when <= now;
    return is_due ? &queue->alarms.items[queue->next++] : nullptr;
}

static void add_point(Counter *counter, const double *row)
{
    const Crossings *crossings = &counter->crossings;
    double level = crossings->level_signal ? row[crossings->level_signal] : crossings->level;
    piece_maker_add(&counter->search.pieces, counter->points++,
                    (Point){row[0], row[crossings->signal] - level});
}

/* For the piece that ends at the latest of the recent rows. */
static void ring_clock(Dispatch *dispatch)
{
    double now = dispatch->recent[dispatch->recent_count - 1][0];
    for (const Alarm *alarm = nullptr; (alarm = take_due(&dispatch->clock, now));)
        if (alarm->counter) {
            for (size_t k = 0; k < dispatch->recent_count; k++)
                add_point(alarm->counter, dispatch->recent[k]);
            PUSH(dispatch->arena, &dispatch->counting, alarm->counter);
        } else {
            alarm->search->is_held = false;
            wake(dispatch, alarm->sleeper);
        }
}

/* A search that is released finds its crossing in this same piece. Returns whether to go on counting. */
static bool count_piece(Dispatch *dispatch, Counter *counter, const Piece *piece)
{
    counter->search.seen += !isnan(search_crossing(&counter->search, piece));
    for (const Alarm *alarm = nullptr; (alarm = take_due(&counter->queue, counter->search.seen));) {
        alarm->search->is_held = false;
        alarm->search->seen = counter->search.seen - 1.0;
        wake(dispatch, alarm->sleeper);
    }
    return counter->queue.next < counter->queue.alarms.count && piece->right.x <= counter->search.to;
}

static void take_row(Dispatch *dispatch, const double *row)
{
    if (dispatch->recent_count >= 2)
        ring_clock(dispatch);
    for (size_t k = dispatch->counting.count; k-- > 0;) {
        Counter *counter = dispatch->counting.items[k];
        add_point(counter, row);
        if (!count_piece(dispatch, counter, &counter->search.pieces.complete))
            dispatch->counting.items[k] = dispatch->counting.items[--dispatch->counting.count];
    }
    for (size_t k = dispatch->awake.count; k-- > 0;) {
        Sleeper *sleeper = dispatch->awake.items[k];
        sleeper->is_awake = meter_take(sleeper->meter, row);
        if (!sleeper->is_awake)
            dispatch->awake.items[k] = dispatch->awake.items[--dispatch->awake.count];
    }
    if (dispatch->recent_count == RECENT_ROWS)
        for (size_t k = 1; k < RECENT_ROWS; k++)
            dispatch->recent[k - 1] = dispatch->recent[k];
    else
        dispatch->recent_count++;
    dispatch->recent[dispatch->recent_count - 1] = row;
}

void dispatch_rows(Dispatch *dispatch, const double *rows, size_t row_count)
{
    size_t width = dispatch->width;
    bool is_idle = dispatch->awake.count == 0 && dispatch->counting.count == 0 &&
                   dispatch->clock.next == dispatch->clock.alarms.count;
    for (size_t k = is_idle && row_count > RECENT_ROWS ? row_count - RECENT_ROWS : 0; k < row_count; k++)
        take_row(dispatch, rows + k * width);
    for (size_t k = 0; k < dispatch->recent_count; k++)
        dispatch->recent[k] = memmove(dispatch->kept + k * width, dispatch->recent[k], width * sizeof *rows);
}

void dispatch_finish(Dispatch *dispatch)
{
    if (dispatch->recent_count >= 2)
        ring_clock(dispatch);
    FOR_EACH (Counter *, counter, dispatch->counting)
        count_piece(dispatch, *counter, &(*counter)->search.pieces.waiting);
    FOR_EACH (const TableEntry, entry, dispatch->counters.entries) {
        Counter *counter = entry->value;
        for (const Alarm *alarm = nullptr; (alarm = take_due(&counter->queue, INFINITY));)
            alarm->search->seen = counter->search.seen;
    }
    FOR_EACH (Sleeper, sleeper, dispatch->sleepers)
        wake(dispatch, sleeper);
}
