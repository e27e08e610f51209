#include "jobs/sweep/merge.h"

#include "sweep/record.h"

#include <errno.h>

typedef struct {
    Context *context;
    Journal *all;
    const char *first_path, *path;
    Table hashes; /* of each input, by its name */
} Merger;

static bool take_header(Merger *merger, FILE *file)
{
    Context *context = merger->context;
    JournalHeader header;
    const char *problem = journal_header_read(&context->arena, file, &header);
    if (problem || header.points == 0)
        return journal_fail(context, merger->path,
                            ferror(file) ? strerror(errno)
                            : problem    ? problem
                                         : "it is empty");
    if (!merger->all->file)
        return journal_open(context, nullptr, header, "", merger->all);
    return journal_headers_agree(&header, &merger->all->header) ||
           report_error(&context->diagnostics, NOWHERE,
                        "'%s' and '%s' were run with different decks or options", merger->first_path,
                        merger->path);
}

static bool take_input(Merger *merger, const char *name, const char *hash)
{
    Arena *arena = &merger->context->arena;
    const char *known = table_get(&merger->hashes, name);
    if (!known)
        table_put(arena, &merger->hashes, name, arena_join(arena, hash, ""));
    return !known || journal_hashes_agree(known, hash) ||
           report_error(&merger->context->diagnostics, NOWHERE,
                        "'%s' was run with another '%s' than the shards before it", merger->path, name);
}

/* Up to the first line that is cut short or damaged. Of a point's records, one that succeeded stands. */
static bool take_lines(Merger *merger, FILE *file)
{
    Journal *all = merger->all;
    bool ok = true;
    for (bool is_sound = true; ok && is_sound;) {
        json_t *line = journal_line_read(file, RECORD_WHOLE);
        const char *input = journal_input_name(&merger->context->arena, line);
        is_sound = input || record_index(line) < all->header.points;
        if (input)
            ok = take_input(merger, input, journal_input_hash(line));
        else if (is_sound && !journal_has_finished(all, record_index(line)))
            ok = journal_add(all, line);
        json_decref(line);
    }
    return ok && (!ferror(file) || journal_fail(merger->context, merger->path, strerror(errno)));
}

bool shards_merge(Context *context, const Texts *paths, Journal *all)
{
    *all = (Journal){};
    Merger merger = {.context = context, .all = all, .first_path = paths->items[0]};
    FOR_EACH (const char *, path, *paths) {
        merger.path = *path;
        FILE *file = fopen(*path, "re");
        if (!file)
            return journal_fail(context, *path, strerror(errno));
        bool ok = take_header(&merger, file) && take_lines(&merger, file);
        fclose(file);
        if (!ok)
            return false;
    }
    return true;
}

bool shards_are_complete(const Journal *all)
{
    Diagnostics *diagnostics = &all->context->diagnostics;
    size_t points = all->header.points, first_missing = 0;
    if (all->count == points)
        return true;
    while (all->entries[first_missing].offset > 0)
        first_missing++;
    report_error(diagnostics, NOWHERE, "%zu of the %zu points are missing, from point %zu on",
                 points - all->count, points, first_missing + 1);
    return report_remedy(diagnostics, "run --shard %zu/%zu again; it resumes where it stopped",
                         first_missing % all->header.shards + 1, all->header.shards);
}
