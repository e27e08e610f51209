#include "solver/stream.h"

/* One job makes rows for about 3 ms, which is fifty times what it takes to wake a thread; but no more values
 * than fill half of a second-level cache. */
constexpr double JOB_WORK = 3e5;
constexpr double JOB_VALUES = 32768.0;

static void fill(void *pointer)
{
    Stream *stream = pointer;
    const Batch *batch = stream->spring.batch;
    Reel *reel = &stream->filling;
    reel->count = 0;
    do {
        stream->flow = stream->spring.advance(stream->spring.self);
        memcpy(reel->rows + reel->count * reel->width, batch->rows,
               batch->count * reel->width * sizeof(double));
        reel->count += batch->count;
    } while (stream->flow == FLOW_GOES_ON && reel->count + batch->capacity <= reel->capacity);
}

void stream_init(Stream *stream, Arena *arena, const Circuit *circuit)
{
    size_t width = circuit->probes.count + 1,
           capacity = (size_t)smaller(JOB_WORK / circuit_step_work(circuit), JOB_VALUES / (double)width) +
                      batch_capacity(circuit);
    *stream = (Stream){.job = {.work = fill, .self = stream},
                       .filling = reel_create(arena, width, capacity),
                       .full = reel_create(arena, width, capacity)};
}

void stream_start(Stream *stream, Crew *crew, Spring spring)
{
    stream->spring = spring;
    crew_hand_out(crew, &stream->job);
}

Flow stream_take(Stream *stream, Crew *crew)
{
    crew_wait(crew, &stream->job);
    Reel spent = stream->full;
    stream->full = stream->filling;
    stream->filling = spent;
    return stream->flow;
}
