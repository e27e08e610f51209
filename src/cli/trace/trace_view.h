/* What `ibisim trace` prints. */
#pragma once

#include "field/track/design.h"
#include "field/track/figures.h"
#include "output/json.h"

#include <stdio.h>

typedef struct {
    Track track;
    TrackGoals goals;
    double frequency;
    const char *origin;                        /* which layers of a board, or nullptr */
    size_t tracks;                             /* 1, 2 or 4 */
    const FieldSolution *alone, *pair, *whole; /* no pair for one track; the whole has them all */
} TraceAnswer;

/* Such as "coplanar microstrip". */
const char *trace_kind(const Track *track);

void trace_print(Arena *arena, const TraceAnswer *answer, FILE *to);
json_t *trace_json(Arena *arena, const TraceAnswer *answer);
