/* Work on several threads at once. */
#pragma once

#include "base/arena.h"
#include "base/guard.h"

/* Calls work(self, k) for each k below `count`, each on a thread of its own where one can be had, and returns
 * when all have. If one is abandoned, as for lack of memory, so then is the caller. */
void threads_run(size_t count, void (*work)(void *self, size_t k), void *self);

/* The same, but the threads begin only as they are asked for. */
typedef struct Team Team;
Team *team_create(Arena *arena, size_t count, void (*work)(void *self, size_t k), void *self);

/* Starts the next, unless all have been started. It allocates nothing. One thread at a time may call it. */
void team_grow(Team *team);

/* Calls work(self, 0) on this thread, and then waits for those that were started by the time it returned. The
 * result has a cause if any was abandoned. */
Failure team_run(Team *team);
