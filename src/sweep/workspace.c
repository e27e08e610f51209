#include "sweep/workspace.h"

/* Beyond twice what the files themselves have needed. It holds about 200 models of a typical driver. */
enum { SPARE_BYTES = 8 << 20 };

static bool renew(Workspace *workspace)
{
    const SweepPlan *original = workspace->original;
    Context *context = &workspace->context;
    context_free(context);
    context_share_files(context, original->context);
    return sweep_plan_read(context, original->where.file, &original->options, &workspace->plan) ||
           report_error(&original->context->diagnostics, original->where, "the deck can no longer be read");
}

const SweepPlan *workspace_enter(Workspace *workspace)
{
    bool is_usable = workspace->allowance > 0 && workspace->context.arena.total <= workspace->allowance;
    if (!is_usable && !renew(workspace))
        return nullptr;
    diagnostics_free(&workspace->context.diagnostics);
    return &workspace->plan;
}

static void keep_file(Context *keeper, const char *key, const SourceFile *file)
{
    Arena *arena = &keeper->arena;
    SourceFile *copy = arena_copy(arena, file, 1, sizeof *file);
    copy->path = arena_join(arena, file->path, "");
    copy->text = arena_text(arena, file->text, file->length);
    copy->bytes = file->bytes ? arena_text(arena, file->bytes, file->byte_count) : nullptr;
    table_put(arena, &keeper->files, arena_join(arena, key, ""), copy);
}

/* Growth that comes with a new file is bounded by the inputs, not the points, so it raises the allowance. */
void workspace_leave(Workspace *workspace)
{
    Context *keeper = workspace->original->context;
    const Table *files = &workspace->context.files;
    size_t known = keeper->files.entries.count, wanted = 2 * workspace->context.arena.total + SPARE_BYTES;
    for (size_t k = known; k < files->entries.count; k++)
        keep_file(keeper, files->entries.items[k].key, files->entries.items[k].value);
    if ((workspace->allowance == 0 || files->entries.count > known) && wanted > workspace->allowance)
        workspace->allowance = wanted;
}

void workspace_free(Workspace *workspace)
{
    context_free(&workspace->context);
}
