#include "solver/merger.h"

#include "base/maths.h"

enum { MERGED_VALUES = 2048 };

/* One probe between two of its island's rows. */
typedef struct {
    size_t column; /* in a merged row */
    double right, slope, bend;
    double next_slope, right_bend; /* of the interval after; and at the row between them */
} Trace;

typedef struct {
    Arena arena; /* of `rows` alone */
    Trace *traces;
    size_t count;
    Numbers rows;
    size_t next;        /* in `rows`: where the row begins that ends the interval after this one */
    double left, right; /* this interval's times */
    bool has_begun, is_spent, is_finished;
} Inlet;

struct Merger {
    Arena *arena;
    Outlet *outlet;
    double slack;
    Inlet *items;
    size_t count;
    Reel reel;
};

Merger *merger_create(Arena *arena, Outlet *outlet, size_t islands, double slack)
{
    Merger *merger = NEW(arena, Merger);
    *merger = (Merger){arena, outlet, slack, NEW_ARRAY(arena, Inlet, islands),
                       .reel = reel_create(arena, outlet->width, MERGED_VALUES / outlet->width + 1)};
    return merger;
}

static bool take_rows(void *self, const double *rows, size_t row_count)
{
    Inlet *inlet = self;
    Numbers *own = &inlet->rows;
    size_t values = row_count * (inlet->count + 1);
    if (inlet->next > 0) {
        own->count -= inlet->next;
        memmove(own->items, own->items + inlet->next, own->count * sizeof(double));
        inlet->next = 0;
    }
    if (own->count + values > own->capacity) {
        Arena outgrown = inlet->arena;
        inlet->arena = (Arena){};
        own->capacity = 3 * (own->count + values) / 2;
        double *room = arena_room(&inlet->arena, own->capacity);
        own->items = own->count > 0 ? memcpy(room, own->items, own->count * sizeof *room) : room;
        arena_free(&outgrown);
    }
    memcpy(own->items + own->count, rows, values * sizeof(double));
    own->count += values;
    return true;
}

static bool finish_inlet(void *self)
{
    ((Inlet *)self)->is_finished = true;
    return true;
}

WaveSink merger_inlet(Merger *merger, const size_t *columns, size_t count)
{
    Inlet *inlet = &merger->items[merger->count++];
    *inlet = (Inlet){.traces = NEW_ARRAY(merger->arena, Trace, count), .count = count, .is_spent = true};
    arena_defer(merger->arena, arena_release, &inlet->arena);
    for (size_t k = 0; k < count; k++)
        inlet->traces[k].column = columns[k] + 1;
    return (WaveSink){inlet, take_rows, finish_inlet};
}

size_t merger_backlog(WaveSink inlet)
{
    const Inlet *self = inlet.self;
    return self->rows.count - self->next;
}

bool merger_lacks(WaveSink inlet)
{
    const Inlet *self = inlet.self;
    return merger_backlog(inlet) < 2 * (self->count + 1) && !self->is_finished;
}

/* An interval's bend needs the row after it, unless there is to be none. The first has no length. */
static bool enter_next_interval(Inlet *inlet)
{
    size_t width = inlet->count + 1, left = inlet->rows.count - inlet->next;
    if (left < (inlet->is_finished ? width : 2 * width))
        return false;
    const double *row = inlet->rows.items + inlet->next, *after = left > width ? row + width : nullptr;
    inlet->next += width;
    inlet->left = inlet->has_begun ? inlet->right : row[0];
    inlet->right = row[0];
    double rate = after ? 1.0 / (after[0] - row[0]) : 0.0,
           span = after ? 1.0 / (after[0] - inlet->left) : 0.0;
    for (size_t k = 0; k < inlet->count; k++) {
        Trace *trace = &inlet->traces[k];
        double left_bend = trace->right_bend;
        trace->right = row[k + 1];
        trace->slope = trace->next_slope;
        trace->next_slope = after ? (after[k + 1] - row[k + 1]) * rate : 0.0;
        trace->right_bend = inlet->has_begun ? (trace->next_slope - trace->slope) * span : 0.0;
        trace->bend = limited_bend(left_bend, trace->right_bend);
    }
    inlet->has_begun = true;
    inlet->is_spent = false;
    return true;
}

/* NaN if an island has yet to get so far. */
static double next_time(Merger *merger)
{
    double time = INFINITY;
    FOR_EACH (Inlet, inlet, *merger) {
        if (inlet->is_spent && !enter_next_interval(inlet))
            return NAN;
        time = smaller(time, inlet->right);
    }
    return time;
}

static void make_row(Merger *merger, double time, double *row)
{
    row[0] = time;
    FOR_EACH (Inlet, inlet, *merger) {
        inlet->is_spent = inlet->right <= time + merger->slack;
        double along = time - inlet->left, short_of = inlet->is_spent ? 0.0 : time - inlet->right;
        for (const Trace *trace = inlet->traces; trace < inlet->traces + inlet->count; trace++)
            row[trace->column] = trace->right + short_of * (trace->slope + along * trace->bend);
    }
}

bool merger_flush(Merger *merger)
{
    Reel *reel = &merger->reel;
    double time = next_time(merger);
    while (isfinite(time)) {
        for (reel->count = 0; isfinite(time) && reel->count < reel->capacity; reel->count++) {
            make_row(merger, time, reel->rows + reel->count * reel->width);
            time = next_time(merger);
        }
        if (!outlet_write(merger->outlet, reel->rows, reel->count))
            return false;
    }
    return true;
}
