/* Growable arrays that live in an arena. A zeroed array is empty. Growing moves the items. */
#pragma once

#include "base/arena.h"

#include <string.h>

#define ARRAY(type)             \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

typedef ARRAY(double) Numbers;
typedef ARRAY(const char *) Texts;

#define COUNT_OF(fixed_array) (sizeof(fixed_array) / sizeof((fixed_array)[0]))

/* Appends one item: PUSH(arena, &array, item). The item may be a compound literal. */
#define PUSH(arena, array, ...)                                                                              \
    ((array)->items =                                                                                        \
         array_make_room(arena, (array)->items, (array)->count, &(array)->capacity, sizeof *(array)->items), \
     (array)->items[(array)->count] = (__VA_ARGS__), (void)(array)->count++)

/* Makes room for at least `more` further items at once. */
#define RESERVE(arena, array, more)                                                                 \
    ((array)->items = array_reserve(arena, (array)->items, (array)->count, (array)->count + (more), \
                                    &(array)->capacity, sizeof *(array)->items))

/* Takes away the first few items. */
#define DROP_FIRST(array, dropped) \
    array_drop_first((array)->items, &(array)->count, dropped, sizeof *(array)->items)

#define LAST(array) ((array).items[(array).count - 1])

/* Visits each item through a pointer: FOR_EACH (const Token, token, statement->tokens) { ... } */
#define FOR_EACH(type, item, array) \
    for (type *item = (array).items; item && item < (array).items + (array).count; item++)

__attribute__((returns_nonnull)) static inline void *
array_reserve(Arena *arena, void *items, size_t count, size_t wanted, size_t *capacity, size_t size)
{
    void *larger = arena_alloc(arena, wanted, size);
    *capacity = wanted; /* only now, so that the array is sound if there was no memory */
    return items ? memcpy(larger, items, count * size) : larger;
}

__attribute__((returns_nonnull)) static inline void *array_make_room(Arena *arena, void *items, size_t count,
                                                                     size_t *capacity, size_t size)
{
    if (items && count < *capacity)
        return items;
    return array_reserve(arena, items, count, count < 2 ? 4 : 2 * count, capacity, size);
}

static inline void array_drop_first(void *items, size_t *count, size_t dropped, size_t size)
{
    *count -= dropped;
    if (dropped > 0)
        memmove(items, (char *)items + dropped * size, *count * size);
}
