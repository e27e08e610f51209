/* Arenas: memory that is taken piece by piece and given back all at once. */
#pragma once

#include "base/guard.h"

#include <stdarg.h>
#include <stddef.h>

typedef struct ArenaChunk ArenaChunk;
typedef struct ArenaCleanup ArenaCleanup;

/* A zeroed Arena is empty and ready for use. */
typedef struct {
    ArenaChunk *chunks;
    ArenaCleanup *cleanups;
    char *next;
    size_t left;
    size_t total; /* bytes taken from the system */
} Arena;

/* Zeroed memory for `count` items. Never nullptr: sizes are bounded by limits.h before they get here,
 * so a machine that refuses them abandons the work, as guard.h describes. */
void *arena_alloc(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull, malloc));
#define NEW(arena, type) ((type *)arena_alloc(arena, 1, sizeof(type)))
#define NEW_ARRAY(arena, type, count) ((type *)arena_alloc(arena, count, sizeof(type)))

/* Zeroed doubles on a cache line, with `count` rounded up to whole lines: what the vector kernels need. */
double *arena_vector(Arena *arena, size_t count) __attribute__((returns_nonnull));

/* For numbers that are written before they are read: it is not zeroed, nor so aligned. */
double *arena_room(Arena *arena, size_t count);

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) __attribute__((returns_nonnull));
char *arena_text(Arena *arena, const char *text, size_t length) __attribute__((returns_nonnull));
char *arena_lower(Arena *arena, const char *text) __attribute__((returns_nonnull));
char *arena_join(Arena *arena, const char *first, const char *second) __attribute__((returns_nonnull));
char *arena_format(Arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));
char *arena_vformat(Arena *arena, const char *format, va_list arguments) __attribute__((returns_nonnull));

/* Has arena_free() call release(object), latest first: for objects that another library allocated.
 * The object must not be on the stack, since a ledger may release it after a failure. */
void arena_defer(Arena *arena, Release *release, void *object);

/* Frees everything, and leaves the arena empty. */
void arena_free(Arena *arena);

/* The same, for arena_defer(). */
void arena_release(void *arena);

/* Asks that the whole huge pages within a block be such, which spares hundreds of page faults each. */
void memory_use_huge_pages(void *start, size_t bytes);
