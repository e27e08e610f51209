/* Where a transient's rows leave the solver. The sinks are only ever called on the thread that began the run,
 * and in the same pieces, however many threads make the rows. */
#pragma once

#include "base/wave_sink.h"
#include "solver/circuit.h"

/* Of anything that makes rows a part at a time. */
typedef enum { FLOW_GOES_ON, FLOW_ENDS, FLOW_FAILS } Flow;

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
    ARRAY(Reel) held;
} Outlet;

/* Shows rows to the watcher alone. */
bool outlet_show(Outlet *outlet, const Reel *reel);

/* Shows them, and keeps them for the sink. */
bool outlet_hold(Outlet *outlet, const Reel *reel);

/* Gives the sink what is held; or forgets that. */
bool outlet_release(Outlet *outlet);
void outlet_drop(Outlet *outlet);

/* Gives rows to the sink and the watcher, after any that are held. */
bool outlet_write(Outlet *outlet, const double *rows, size_t count);
