#include "solver/outlet.h"

#include "base/clock.h"

/* The sinks take rows in pieces that stay in the first-level cache as they go from one to the next. */
enum { PIECE_VALUES = 2048 };

Reel reel_create(Arena *arena, size_t width, size_t capacity)
{
    return (Reel){.rows = arena_room(arena, capacity * width), .width = width, .capacity = capacity};
}

static bool write_to(const Outlet *outlet, WaveSink sink, const double *rows, size_t count)
{
    double started = clock_seconds();
    bool ok = !sink.write || count == 0 || sink.write(sink.self, rows, count);
    outlet->statistics->sink_seconds += clock_seconds() - started;
    return ok;
}

bool outlet_show(Outlet *outlet, const Reel *reel)
{
    return write_to(outlet, outlet->watcher, reel->rows, reel->count);
}

bool outlet_hold(Outlet *outlet, const Reel *reel)
{
    PUSH(
        &outlet->held_arena, &outlet->held,
        (Reel){.rows = arena_copy(&outlet->held_arena, reel->rows, reel->count * reel->width, sizeof(double)),
               .count = reel->count});
    return outlet_show(outlet, reel);
}

void outlet_drop(Outlet *outlet)
{
    arena_free(&outlet->held_arena);
    outlet->held = (typeof(outlet->held)){};
}

static bool write_in_pieces(const Outlet *outlet, WaveSink watcher, const double *rows, size_t count)
{
    bool ok = true;
    size_t most = PIECE_VALUES / outlet->width + 1;
    for (size_t first = 0; ok && first < count; first += most) {
        const double *piece = rows + first * outlet->width;
        size_t length = count - first < most ? count - first : most;
        ok = write_to(outlet, outlet->sink, piece, length) && write_to(outlet, watcher, piece, length);
    }
    return ok;
}

bool outlet_release(Outlet *outlet)
{
    bool ok = true;
    FOR_EACH (const Reel, reel, outlet->held)
        ok = ok && write_in_pieces(outlet, (WaveSink){}, reel->rows, reel->count);
    outlet_drop(outlet);
    return ok;
}

bool outlet_write(Outlet *outlet, const double *rows, size_t count)
{
    return outlet_release(outlet) && write_in_pieces(outlet, outlet->watcher, rows, count);
}
