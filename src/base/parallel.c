#include "base/parallel.h"

#include "base/guard.h"
#include "base/threads.h"

#include <stdatomic.h>

/* About a millisecond, which is twenty times what it takes to start and join a thread. */
constexpr double PIECE_OPERATIONS = 2e6;

/* How many more threads the work on this one may start, or nullptr. See guard.c for the model. */
static thread_local atomic_size_t *spare_threads __attribute__((tls_model("initial-exec")));

typedef struct {
    size_t count, size;
    LoopPiece *piece;
    void *self;
    atomic_size_t *spare;
    atomic_size_t next, running;
} Loop;

/* Its own guard keeps a failure from leaving the allowance behind, on a stack that is gone. */
void parallel_allow(size_t threads, void (*work)(void *self), void *self)
{
    if (spare_threads || threads <= 1) {
        work(self);
        return;
    }
    atomic_size_t spare = threads - 1;
    Failure failure;
    spare_threads = &spare;
    bool finished = guard_run(guard_ledger(), work, self, &failure);
    spare_threads = nullptr;
    if (!finished)
        guard_fail(failure.cause);
}

static size_t take_threads(size_t wanted)
{
    size_t spare = spare_threads && wanted > 0 ? atomic_load(spare_threads) : 0;
    while (spare > 0 &&
           !atomic_compare_exchange_weak(spare_threads, &spare, spare > wanted ? spare - wanted : 0))
        ;
    return spare < wanted ? spare : wanted;
}

/* A thread that finds no piece left makes way for the loops inside those that still run. */
static void run_pieces(void *self, [[maybe_unused]] size_t number)
{
    Loop *loop = self;
    spare_threads = loop->spare;
    for (size_t first = 0; (first = atomic_fetch_add(&loop->next, loop->size)) < loop->count;)
        loop->piece(loop->self, first, loop->count - first > loop->size ? first + loop->size : loop->count);
    if (atomic_fetch_sub(&loop->running, 1) > 1)
        atomic_fetch_add(loop->spare, 1);
}

/* While it is alone, it looks before each piece for threads that have become free. */
void parallel_for(size_t count, size_t size, LoopPiece *piece, void *self)
{
    for (size_t first = 0; first < count; first += size) {
        size_t helpers = take_threads((count - first - 1) / size);
        if (helpers > 0) {
            threads_run(helpers + 1, run_pieces,
                        &(Loop){count, size, piece, self, spare_threads, first, helpers + 1});
            return;
        }
        piece(self, first, count - first > size ? first + size : count);
    }
}

size_t parallel_piece_size(double operations)
{
    return 1 + (size_t)(PIECE_OPERATIONS / (operations + 1.0));
}
