/* OpenBLAS's work buffers, in place of its own allocator (see wrapped_heap.c for the mechanism).
 *
 * That allocator's table is the only state that calls of a serial OpenBLAS share, apart from LAPACK's
 * obsolete ?lacon. It has no lock, so two threads can be given one buffer, and it retries for ever when
 * memory is refused. With this one any number of threads can be in BLAS and LAPACK at once, and none waits
 * for another. */
#include "base/guard.h"

#include <stdatomic.h>
#include <sys/mman.h>

/* Buffers are kept for reuse, since fresh pages cost more than most calls. Threads past this many at once
 * still work, on fresh ones. */
enum { MOST_IDLE = 256 };
static _Atomic(void *) idle[MOST_IDLE];

static void give_back(void *buffer)
{
    for (size_t k = 0; k < MOST_IDLE; k++) {
        void *empty = nullptr;
        if (atomic_compare_exchange_strong(&idle[k], &empty, buffer))
            return;
    }
    munmap(buffer, BLAS_BUFFER_BYTES);
}

static void *take(void)
{
    for (size_t k = 0; k < MOST_IDLE; k++) {
        void *buffer = atomic_load(&idle[k]) ? atomic_exchange(&idle[k], nullptr) : nullptr;
        if (buffer)
            return buffer;
    }
    /* The build asks OpenBLAS for this size. Only the pages that a call touches become real. */
    void *buffer =
        mmap(nullptr, BLAS_BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (buffer == MAP_FAILED)
        memory_exhausted();
    return buffer;
}

void *__wrap_blas_memory_alloc([[maybe_unused]] int position)
{
    guard_heed_cancelling();
    void *buffer = take();
    guard_hold(give_back, buffer); /* some kernels call malloc meanwhile */
    return buffer;
}

void __wrap_blas_memory_free(void *buffer)
{
    guard_drop(give_back, buffer);
    give_back(buffer);
}
