/* Makes rows a reel at a time, as a job for a crew, so that the leader can deal with those before. */
#pragma once

#include "base/crew.h"
#include "solver/batch.h"
#include "solver/outlet.h"

/* Something that makes rows: advance() replaces those of `batch`. */
typedef struct {
    void *self;
    Flow (*advance)(void *self);
    const Batch *batch;
} Spring;

typedef struct {
    Job job;
    Spring spring;
    Reel filling, full;
    Flow flow;
} Stream;

/* It stays where it is. Its springs' batches are those of this circuit. */
void stream_init(Stream *stream, Arena *arena, const Circuit *circuit);

/* Hands out the next reel. The spring is the job's until stream_take(). */
void stream_start(Stream *stream, Crew *crew, Spring spring);

/* Waits for that reel, and makes it `full`. */
Flow stream_take(Stream *stream, Crew *crew);
