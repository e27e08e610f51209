/* Where a transient's rows leave the solver. The sinks are only ever called on the thread that began the run,
 * and in the same pieces, however many threads make the rows. */
#pragma once

#include "base/crew.h"
#include "base/wave_sink.h"
#include "solver/stepper.h"

/* Rows that wait for their turn. */
typedef struct {
    double *rows; /* [capacity][width] */
    size_t width, count, capacity;
} Reel;

Reel reel_create(Arena *arena, size_t width, size_t capacity);

/* Start with the first four members. */
typedef struct {
    WaveSink sink, watcher;
    size_t width; /* of a row */
    SolverStatistics *statistics;
    Arena held_arena;
    ARRAY(Batch) held;
    size_t held_values;
} Outlet;

/* Shows rows to the watcher alone. */
bool outlet_show(Outlet *outlet, const Batch *batch);

/* Shows them, and keeps them for the sink. */
bool outlet_hold(Outlet *outlet, const Batch *batch);

/* Gives the sink what is held; or forgets that. */
bool outlet_release(Outlet *outlet);
void outlet_drop(Outlet *outlet);

/* Gives rows to the sink and the watcher, after any that are held. */
bool outlet_write(Outlet *outlet, const double *rows, size_t count);

/* Something that makes rows: advance() replaces those of `batch`. */
typedef enum { FLOW_GOES_ON, FLOW_ENDS, FLOW_FAILS } Flow;
typedef struct {
    void *self;
    Flow (*advance)(void *self, Crew *crew); /* the crew has spare time for its jobs */
    void (*pause)(void *self);               /* waits for any that it has handed out; or nullptr */
    const Batch *batch;
    double work; /* of one row, as circuit_step_work() counts it */
} Spring;

/* Makes rows until they end: on a second thread if there may be one, while the sinks take those before. */
bool outlet_stream(Outlet *outlet, size_t threads, Spring spring);

/* The same for all that is left of a stepper's run, which may be nothing. */
bool outlet_finish(Outlet *outlet, size_t threads, Stepper *stepper, Batch *batch);
