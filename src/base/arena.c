#include "base/arena.h"

#include "base/strings.h"

#include <stdckdint.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifndef __has_feature /* clang has it, and only newer versions define gcc's macro as well */
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
enum { GUARD_BYTES = 16 }; /* poisoned, so that ASan sees an overrun inside a chunk */
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { GUARD_BYTES = 0 };
#endif

enum { ALIGNMENT = 16, CACHE_LINE = 64, SMALLEST_CHUNK = 1 << 13, HUGE_PAGE = 1 << 21 };

struct ArenaChunk {
    alignas(ALIGNMENT) ArenaChunk *next;
};

struct ArenaCleanup {
    ArenaCleanup *next;
    Release *release; /* nullptr once called */
    void *object;
};

void memory_use_huge_pages([[maybe_unused]] void *start, [[maybe_unused]] size_t bytes)
{
#ifdef MADV_HUGEPAGE
    size_t before = (HUGE_PAGE - (uintptr_t)start % HUGE_PAGE) % HUGE_PAGE;
    if (bytes >= before + HUGE_PAGE)
        madvise((char *)start + before, (bytes - before) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
}

/* Chunks grow by a quarter of the total up to a huge page, and later by an eighth. */
static size_t next_chunk_bytes(const Arena *arena)
{
    size_t most = arena->total / 8 > HUGE_PAGE ? arena->total / 8 : HUGE_PAGE;
    return SMALLEST_CHUNK + (arena->total / 4 < most ? arena->total / 4 : most);
}

static char *add_chunk(Arena *arena, size_t bytes, bool is_zeroed)
{
    ArenaChunk *chunk = is_zeroed ? calloc(1, sizeof *chunk + bytes) : malloc(sizeof *chunk + bytes);
    memory_use_huge_pages(chunk, bytes);
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->total += bytes;
    return (char *)(chunk + 1);
}

static inline void *take(Arena *arena, size_t count, size_t size, bool is_zeroed)
{
    size_t wanted = 0;
    if (ckd_mul(&wanted, count, size) || wanted > SIZE_MAX / 2)
        memory_exhausted();
    size_t bytes = (wanted + GUARD_BYTES + ALIGNMENT - (wanted > 0)) / ALIGNMENT * ALIGNMENT;
    if (bytes > arena->left || !arena->next) {
        size_t chunk_bytes = next_chunk_bytes(arena);
        if (bytes > chunk_bytes / 2)
            return add_chunk(arena, wanted, is_zeroed);
        arena->next = add_chunk(arena, chunk_bytes, false);
        arena->left = chunk_bytes;
        ASAN_POISON_MEMORY_REGION(arena->next, chunk_bytes);
    }
    void *memory = arena->next;
    arena->next += bytes;
    arena->left -= bytes;
    ASAN_UNPOISON_MEMORY_REGION(memory, wanted);
    return is_zeroed ? memset(memory, 0, wanted) : memory;
}

void *arena_alloc(Arena *arena, size_t count, size_t size)
{
    return take(arena, count, size, true);
}

double *arena_room(Arena *arena, size_t count)
{
    return take(arena, count, sizeof(double), false);
}

double *arena_vector(Arena *arena, size_t count)
{
    size_t lines = (count * sizeof(double) + CACHE_LINE - 1) / CACHE_LINE;
    char *memory = arena_alloc(arena, lines + 1, CACHE_LINE);
    return (double *)(memory + (CACHE_LINE - (uintptr_t)memory % CACHE_LINE) % CACHE_LINE);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = take(arena, count, size, false);
    if (count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

char *arena_text(Arena *arena, const char *text, size_t length)
{
    char *copy = take(arena, length + 1, 1, false);
    if (length > 0)
        memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

char *arena_lower(Arena *arena, const char *text)
{
    char *copy = arena_text(arena, text, strlen(text));
    for (char *c = copy; *c; c++)
        *c = to_lower(*c);
    return copy;
}

char *arena_join(Arena *arena, const char *first, const char *second)
{
    char *joined = arena_alloc(arena, strlen(first) + strlen(second) + 1, 1);
    stpcpy(stpcpy(joined, first), second);
    return joined;
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(nullptr, 0, format, again);
    va_end(again);
    size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = arena_alloc(arena, size, 1);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

/* Both the arena and a ledger may come to call it. */
static void clean_up_once(void *self)
{
    ArenaCleanup *cleanup = self;
    Release *release = cleanup->release;
    cleanup->release = nullptr;
    if (release)
        release(cleanup->object);
}

void arena_defer(Arena *arena, Release *release, void *object)
{
    guard_hold(release, object); /* in case there is no memory for the record */
    ArenaCleanup *cleanup = NEW(arena, ArenaCleanup);
    guard_drop(release, object);
    *cleanup = (ArenaCleanup){arena->cleanups, release, object};
    arena->cleanups = cleanup;
    guard_hold(clean_up_once, cleanup);
}

void arena_free(Arena *arena)
{
    for (ArenaCleanup *cleanup = arena->cleanups; cleanup; cleanup = cleanup->next) {
        guard_drop(clean_up_once, cleanup);
        clean_up_once(cleanup);
    }
    for (ArenaChunk *chunk = arena->chunks, *next = nullptr; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
    *arena = (Arena){};
}

void arena_release(void *arena)
{
    arena_free(arena);
}
