#include "base/context.h"

void *context_recall(const Context *context, const char *kind, const void *key, size_t key_size)
{
    const Table *shelf = table_get(&context->cache, kind);
    return shelf ? table_get_bytes(shelf, key, key_size) : nullptr;
}

void context_remember(Context *context, const char *kind, const void *key, size_t key_size, const void *value)
{
    Arena *arena = &context->arena;
    Table *shelf = table_get(&context->cache, kind);
    if (!shelf) {
        shelf = NEW(arena, Table);
        table_put(arena, &context->cache, arena_text(arena, kind, strlen(kind)), shelf);
    }
    table_put_bytes(arena, shelf, arena_copy(arena, key, key_size, 1), key_size, value);
}

void context_share_files(Context *context, const Context *owner)
{
    FOR_EACH (const TableEntry, file, owner->files.entries)
        table_put(&context->arena, &context->files, file->key, file->value);
}

void context_free(Context *context)
{
    diagnostics_free(&context->diagnostics);
    arena_free(&context->arena);
    *context = (Context){};
}
