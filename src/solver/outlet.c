#include "solver/outlet.h"

#include "base/clock.h"
#include "solver/leap.h"

#include <assert.h>

/* The sinks take rows in pieces that stay in the first-level cache as they go from one to the next. */
enum { PIECE_VALUES = 2048 };

/* One job makes rows for about 3 ms, which is fifty times what it takes to wake a thread; but no more values
 * than fill half of a second-level cache. */
constexpr double JOB_WORK = 3e5;
constexpr double JOB_VALUES = 32768.0;

Reel reel_create(Arena *arena, size_t width, size_t capacity)
{
    return (Reel){.rows = arena_vector(arena, capacity * width), .width = width, .capacity = capacity};
}

static void reel_append(Reel *reel, const Batch *batch)
{
    assert(reel->count + batch->count <= reel->capacity);
    memcpy(reel->rows + reel->count * reel->width, batch->rows, batch->count * reel->width * sizeof(double));
    reel->count += batch->count;
}

static bool write_to(const Outlet *outlet, WaveSink sink, const double *rows, size_t count)
{
    double started = clock_seconds();
    bool ok = !sink.write || count == 0 || sink.write(sink.self, rows, count);
    outlet->statistics->sink_seconds += clock_seconds() - started;
    return ok;
}

bool outlet_show(Outlet *outlet, const Batch *batch)
{
    return write_to(outlet, outlet->watcher, batch->rows, batch->count);
}

bool outlet_hold(Outlet *outlet, const Batch *batch)
{
    size_t values = batch->count * outlet->width;
    PUSH(&outlet->held_arena, &outlet->held,
         (Batch){.rows = arena_copy(&outlet->held_arena, batch->rows, values, sizeof(double)),
                 .count = batch->count});
    outlet->held_values += values;
    return outlet_show(outlet, batch);
}

void outlet_drop(Outlet *outlet)
{
    arena_free(&outlet->held_arena);
    outlet->held = (typeof(outlet->held)){};
    outlet->held_values = 0;
}

bool outlet_release(Outlet *outlet)
{
    bool ok = true;
    FOR_EACH (const Batch, batch, outlet->held)
        ok = ok && write_to(outlet, outlet->sink, batch->rows, batch->count);
    outlet_drop(outlet);
    return ok;
}

bool outlet_write(Outlet *outlet, const double *rows, size_t count)
{
    bool ok = outlet_release(outlet);
    size_t most = PIECE_VALUES / outlet->width + 1;
    for (size_t first = 0; ok && first < count; first += most) {
        const double *piece = rows + first * outlet->width;
        size_t length = count - first < most ? count - first : most;
        ok =
            write_to(outlet, outlet->sink, piece, length) && write_to(outlet, outlet->watcher, piece, length);
    }
    return ok;
}

typedef struct {
    Job job;
    Outlet *outlet;
    Spring spring;
    Crew *crew;
    Reel filling, full;
    Flow flow;
    bool ok;
} Stream;

static void fill(void *pointer)
{
    Stream *stream = pointer;
    Spring spring = stream->spring;
    Reel *reel = &stream->filling;
    reel->count = 0;
    do {
        stream->flow = spring.advance(spring.self, stream->crew);
        reel_append(reel, spring.batch);
    } while (stream->flow == FLOW_GOES_ON && reel->count + spring.batch->capacity <= reel->capacity);
    if (spring.pause)
        spring.pause(spring.self);
}

static void drain(void *pointer, Crew *crew)
{
    Stream *stream = pointer;
    stream->crew = crew;
    for (Flow flow = FLOW_GOES_ON;;) {
        if (flow == FLOW_GOES_ON)
            crew_hand_out(crew, &stream->job);
        stream->ok =
            outlet_write(stream->outlet, stream->full.rows, stream->full.count) && flow != FLOW_FAILS;
        if (!stream->ok || flow == FLOW_ENDS)
            return;
        crew_wait(crew, &stream->job);
        flow = stream->flow;
        Reel spent = stream->full;
        stream->full = stream->filling;
        stream->filling = spent;
    }
}

bool outlet_stream(Outlet *outlet, size_t threads, Spring spring)
{
    Arena scratch = {};
    size_t capacity =
        (size_t)smaller(JOB_WORK / spring.work, JOB_VALUES / (double)outlet->width) + spring.batch->capacity;
    Stream stream = {.job = {.work = fill, .self = &stream},
                     .outlet = outlet,
                     .spring = spring,
                     .filling = reel_create(&scratch, outlet->width, capacity),
                     .full = reel_create(&scratch, outlet->width, capacity)};
    crew_run(threads > 1 ? 2 : 1, drain, &stream);
    arena_free(&scratch);
    return stream.ok;
}

typedef struct {
    Stepper *stepper;
    Batch *batch;
} Unguided;

static Flow advance_unguided(void *pointer, [[maybe_unused]] Crew *crew)
{
    const Unguided *run = pointer;
    if (!stepper_advance(run->stepper, nullptr, run->batch))
        return FLOW_FAILS;
    return stepper_is_done(run->stepper) ? FLOW_ENDS : FLOW_GOES_ON;
}

bool outlet_finish(Outlet *outlet, size_t threads, Stepper *stepper, Batch *batch)
{
    Spring spring = {&(Unguided){stepper, batch}, advance_unguided, nullptr, batch,
                     circuit_step_work(stepper_circuit(stepper))};
    return stepper_is_done(stepper) || outlet_stream(outlet, threads, spring);
}
