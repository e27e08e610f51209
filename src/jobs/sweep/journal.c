#include "jobs/sweep/journal.h"

#include "base/source.h"
#include "base/strings.h"
#include "sweep/record.h"

#include <errno.h>
#include <sys/file.h>
#include <unistd.h>

bool journal_fail(Context *context, const char *path, const char *cause)
{
    return report_error(&context->diagnostics, NOWHERE, "cannot use '%s': %s", path, cause);
}

static bool fail(const Journal *journal, const char *cause)
{
    return journal_fail(journal->context, journal->path ? journal->path : "a temporary file", cause);
}

const char *journal_shard_path(Arena *arena, const char *output, size_t shard, size_t shards)
{
    return arena_format(arena, "%s.shard-%zu-of-%zu", output, shard, shards);
}

static void index_record(Journal *journal, const json_t *record, off_t offset)
{
    JournalEntry *entry = &journal->entries[record_index(record)];
    journal->count += entry->offset == 0;
    journal->failed -= entry->failed;
    *entry =
        (JournalEntry){.offset = (uint64_t)offset & INT64_MAX, .failed = record_error(record) != nullptr};
    journal->failed += entry->failed;
}

/* Returns false if it is no line of this journal. */
static bool index_line(Journal *journal, const json_t *line, off_t offset)
{
    Arena *arena = &journal->arena;
    const char *input = journal_input_name(arena, line);
    if (input)
        table_put(arena, &journal->inputs, input, arena_join(arena, journal_input_hash(line), ""));
    else if (record_index(line) < journal->header.points)
        index_record(journal, line, offset);
    else
        return false;
    return true;
}

/* Reads up to the first line that is cut short or damaged, and returns where that begins. */
static off_t index_lines(Journal *journal)
{
    for (;;) {
        off_t offset = ftello(journal->file);
        json_t *line = journal_line_read(journal->file, RECORD_WHOLE);
        bool is_sound = index_line(journal, line, offset);
        json_decref(line);
        if (!is_sound)
            return offset;
    }
}

/* The file is read apart, so that only what the sweep uses is noted, and once for all the shards. */
static const char *present_hash(Context *context, const char *path)
{
    const char *hash = context_recall(context, "input hash", path, strlen(path));
    if (hash)
        return hash;
    Context apart = {};
    const SourceFile *file = source_read(&apart, path, NOWHERE);
    hash = file ? journal_hash_of(&context->arena, file) : "unreadable";
    context_free(&apart);
    context_remember(context, "input hash", path, strlen(path), hash);
    return hash;
}

/* What is no longer as it was when the journal's points were run, or nullptr. */
static const char *find_change(Journal *journal, const JournalHeader *earlier)
{
    FOR_EACH (const TableEntry, input, journal->inputs.entries) {
        const char *path = arena_join(&journal->arena, *input->key == '/' ? "" : journal->folder, input->key);
        if (!journal_hashes_agree(present_hash(journal->context, path), input->value))
            return input->key;
    }
    const JournalHeader *now = &journal->header;
    bool is_same_job =
        journal_headers_agree(earlier, now) && earlier->shard == now->shard && earlier->shards == now->shards;
    return is_same_job ? nullptr : "the command";
}

static bool write_line(Journal *journal, const json_t *line)
{
    FILE *file = journal->file;
    off_t offset = fseeko(file, 0, SEEK_END) == 0 ? ftello(file) : -1;
    if (offset < 0 || json_dumpf(line, file, JSON_COMPACT) != 0 || fputc('\n', file) == EOF ||
        fflush(file) != 0)
        return fail(journal, strerror(errno));
    index_line(journal, line, offset);
    return true;
}

static bool write_new_line(Journal *journal, json_t *line)
{
    bool ok = write_line(journal, line);
    json_decref(line);
    return ok;
}

static bool cut_at(Journal *journal, off_t size)
{
    return ftruncate(fileno(journal->file), size) == 0 || fail(journal, strerror(errno));
}

static bool start_afresh(Journal *journal)
{
    if (journal->count > 0)
        memset(journal->entries, 0, journal->header.points * sizeof *journal->entries);
    journal->count = journal->failed = 0;
    journal->inputs = (Table){};
    return cut_at(journal, 0) && write_new_line(journal, journal_header_line(&journal->header));
}

static bool resume(Journal *journal)
{
    JournalHeader earlier;
    const char *problem = journal_header_read(&journal->arena, journal->file, &earlier);
    if (problem)
        return fail(journal, problem);
    off_t sound_bytes = index_lines(journal);
    if (ferror(journal->file))
        return fail(journal, strerror(errno));
    if (earlier.points == 0)
        return start_afresh(journal);
    journal->changed = find_change(journal, &earlier);
    if (journal->changed)
        return start_afresh(journal);
    if (!same(earlier.settings, journal->header.settings))
        report_note(&journal->context->diagnostics, NOWHERE, "'%s' was begun by another version of ibisim",
                    journal->path);
    return cut_at(journal, sound_bytes);
}

bool journal_open(Context *context, const char *path, JournalHeader header, const char *folder,
                  Journal *journal)
{
    *journal = (Journal){.context = context, .path = path, .folder = folder, .header = header};
    journal->entries = NEW_ARRAY(&journal->arena, JournalEntry, header.points);
    journal->file = path ? fopen(path, "a+e") : tmpfile();
    if (!journal->file)
        return fail(journal, strerror(errno));
    if (flock(fileno(journal->file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fail(journal, "another run of this sweep is writing to it");
    return resume(journal);
}

static bool note_input(Journal *journal, const SourceFile *file)
{
    size_t length = strlen(journal->folder);
    const char *name = file->path + (strncmp(file->path, journal->folder, length) == 0 ? length : 0);
    return table_get(&journal->inputs, name) || write_new_line(journal, journal_input_line(name, file));
}

bool journal_add(Journal *journal, const json_t *record)
{
    const Table *files = &journal->context->files;
    for (; journal->files_noted < files->entries.count; journal->files_noted++)
        if (!note_input(journal, files->entries.items[journal->files_noted].value))
            return false;
    return write_line(journal, record);
}

static json_t *read_record(const Journal *journal, size_t index, RecordPart part)
{
    bool is_found = fseeko(journal->file, (off_t)journal->entries[index].offset, SEEK_SET) == 0;
    json_t *record = is_found ? journal_line_read(journal->file, part) : nullptr;
    if (record_index(record) == index)
        return record;
    json_decref(record);
    fail(journal, "a point that was written to it cannot be read back");
    return nullptr;
}

json_t *journal_record(const Journal *journal, size_t index)
{
    return read_record(journal, index, RECORD_WHOLE);
}

static json_t *read_for_records(const void *journal, size_t index, bool is_brief)
{
    return read_record(journal, index, is_brief ? RECORD_WITHOUT_CHECKS : RECORD_WHOLE);
}

Records journal_records(const Journal *journal)
{
    return (Records){journal->context, journal->count, journal->failed, journal, read_for_records};
}

void journal_disown(const Journal *journal)
{
    close(fileno(journal->file));
}

void journal_close(Journal *journal)
{
    if (journal->file)
        fclose(journal->file);
    arena_free(&journal->arena);
    *journal = (Journal){};
}
