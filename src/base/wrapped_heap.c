/* malloc and its kin, as ibisim and the libraries that are linked into it see them: they never return
 * nullptr, and they keep the guard's ledger. The linker's --wrap sends calls of NAME to __wrap_NAME, and
 * calls of
 * __real_NAME to the original. A host of libibisim, and the C library itself, keep the originals. */
#include "base/guard.h"

void *__real_malloc(size_t bytes);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t bytes);
int __real_posix_memalign(void **block, size_t alignment, size_t bytes);
void __real_free(void *block);

/* Whether an allocation is worth another try. If it failed for good, this does not return. */
static bool must_retry(const void *block)
{
    if (!block && !guard_spend_reserve())
        memory_exhausted();
    return !block;
}

static void *held(void *block)
{
    guard_hold(nullptr, block);
    return block;
}

void *memory_try_alloc(size_t bytes)
{
    return __real_malloc(bytes);
}

void *__wrap_malloc(size_t bytes)
{
    void *block = nullptr;
    guard_heed_cancelling();
    do
        block = __real_malloc(bytes);
    while (must_retry(block));
    return held(block);
}

void *__wrap_calloc(size_t count, size_t size)
{
    void *block = nullptr;
    guard_heed_cancelling();
    do
        block = __real_calloc(count, size);
    while (must_retry(block));
    return held(block);
}

void *__wrap_realloc(void *old, size_t bytes)
{
    void *block = nullptr;
    guard_heed_cancelling();
    do
        block = __real_realloc(old, bytes ? bytes : 1); /* so that nullptr can only mean failure */
    while (must_retry(block));
    guard_drop(nullptr, old);
    return held(block);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t bytes)
{
    guard_heed_cancelling();
    do
        if (__real_posix_memalign(block, alignment < sizeof(void *) ? sizeof(void *) : alignment, bytes) != 0)
            *block = nullptr;
    while (must_retry(*block));
    held(*block);
    return 0;
}

void *__wrap_aligned_alloc(size_t alignment, size_t bytes)
{
    void *block = nullptr;
    __wrap_posix_memalign(&block, alignment, bytes);
    return block;
}

void *__wrap_memalign(size_t alignment, size_t bytes)
{
    return __wrap_aligned_alloc(alignment, bytes);
}

void __wrap_free(void *block)
{
    if (block)
        guard_drop(nullptr, block);
    __real_free(block);
}
