#include "cli/sweep/journal.h"

#include "base/limits.h"
#include "base/source.h"
#include "base/strings.h"
#include "cli/sweep/record.h"
#include "output/json.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1 };

static bool fail(const Journal *journal, const char *cause)
{
    return report_error(&journal->context->diagnostics, NOWHERE, "cannot use '%s': %s", journal->path, cause);
}

static bool read_header(Journal *journal, json_t *line)
{
    json_int_t version = 0, points = 0, shard = 0, shards = 0;
    const char *settings = NULL;
    if (json_unpack(line, "{s:I, s:I, s:I, s:I, s:s}", "ibisim_sweep", &version, "points", &points, "shard",
                    &shard, "shards", &shards, "settings", &settings) != 0 ||
        points < 1 || points > LIMIT_SWEEP_POINTS || shard < 1 || shard > shards ||
        shards > LIMIT_SWEEP_POINTS)
        return fail(journal, "it is not the journal of a sweep");
    journal->header = (JournalHeader){(size_t)points, (size_t)shard, (size_t)shards,
                                      arena_join(&journal->context->arena, settings, "")};
    return version == FORMAT_VERSION || fail(journal, "it was written by a later version of ibisim");
}

static bool read_entry(Journal *journal, json_t *line)
{
    const char *input = json_string_value(json_object_get(line, "input"));
    if (input)
        return json_object_set(journal->inputs, input, json_object_get(line, "hash")) == 0;
    return record_index(line) < journal->header.points && json_array_append(journal->records, line) == 0;
}

/* Reads up to the first line that is cut short or damaged, and sets `sound_bytes` to where that begins. */
static bool read_lines(Journal *journal, off_t *sound_bytes)
{
    char *text = NULL;
    size_t room = 0;
    bool ok = true, sound = true;
    *sound_bytes = 0;
    for (ssize_t length; ok && sound && (length = getline(&text, &room, journal->file)) > 0;) {
        json_t *line = text[length - 1] == '\n' ? json_loadb(text, (size_t)length, 0, NULL) : NULL;
        if (*sound_bytes == 0)
            ok = read_header(journal, line);
        else
            sound = read_entry(journal, line);
        *sound_bytes += sound ? length : 0;
        json_decref(line);
    }
    free(text);
    return ok && (!ferror(journal->file) || fail(journal, strerror(errno)));
}

static Journal empty_journal(Context *context, const char *path)
{
    return (Journal){context, path, .inputs = json_object(), .records = json_array()};
}

bool journal_read(Context *context, const char *path, Journal *journal)
{
    off_t bytes = 0;
    *journal = empty_journal(context, path);
    journal->file = fopen(path, "r");
    if (!journal->file)
        return fail(journal, strerror(errno));
    bool ok = read_lines(journal, &bytes) && (bytes > 0 || fail(journal, "it is empty"));
    fclose(journal->file);
    journal->file = NULL;
    return ok;
}

static json_t *hash_of(const SourceFile *file)
{
    return json_sprintf("%016" PRIx64, hash_bytes(file->text, file->length));
}

/* An input that is no longer as it was, or NULL. It is read apart, so that only what the sweep uses is noted.
 */
static const char *changed_input(const Journal *journal)
{
    const char *name = NULL;
    const json_t *earlier = NULL;
    json_object_foreach (journal->inputs, name, earlier) {
        Context apart = {0};
        const SourceFile *file =
            source_read(&apart, arena_join(&apart.arena, *name == '/' ? "" : journal->folder, name), NOWHERE);
        json_t *now = file ? hash_of(file) : NULL;
        bool is_same = json_equal(now, earlier);
        json_decref(now);
        context_free(&apart);
        if (!is_same)
            return name;
    }
    return NULL;
}

static bool write_line(Journal *journal, const json_t *line)
{
    if (!journal->file || (json_dumpf(line, journal->file, JSON_COMPACT) == 0 &&
                           fputc('\n', journal->file) != EOF && fflush(journal->file) == 0))
        return true;
    return fail(journal, strerror(errno));
}

static bool can_resume(const Journal *journal, JournalHeader header)
{
    const JournalHeader *old = &journal->header;
    bool is_same_job = old->points == header.points && old->shard == header.shard &&
                       old->shards == header.shards && same(old->settings, header.settings);
    const char *changed = changed_input(journal);
    if (changed || !is_same_job)
        report_warning(&journal->context->diagnostics, NOWHERE,
                       "'%s' has changed since the points in '%s' were run, so the sweep starts again",
                       changed ? changed : "the command", journal->path);
    return is_same_job && !changed;
}

bool journal_open(Context *context, const char *path, JournalHeader header, const char *folder,
                  Journal *journal)
{
    *journal = empty_journal(context, path);
    journal->folder = folder;
    journal->header = header;
    if (!path)
        return true;
    journal->file = fopen(path, "a+e");
    if (!journal->file)
        return fail(journal, strerror(errno));
    if (flock(fileno(journal->file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fail(journal, "another run of this sweep is writing to it");
    off_t bytes = 0;
    if (!read_lines(journal, &bytes))
        return false;
    bytes = bytes > 0 && can_resume(journal, header) ? bytes : 0;
    if (ftruncate(fileno(journal->file), bytes) != 0 || fseek(journal->file, 0, SEEK_END) != 0)
        return fail(journal, strerror(errno));
    if (bytes > 0)
        return true;
    journal->header = header;
    json_object_clear(journal->inputs);
    json_array_clear(journal->records);
    json_t *line = json_pack("{s:i, s:I, s:I, s:I, s:o}", "ibisim_sweep", FORMAT_VERSION, "points",
                             (json_int_t)header.points, "shard", (json_int_t)header.shard, "shards",
                             (json_int_t)header.shards, "settings", json_text(header.settings));
    bool ok = write_line(journal, line);
    json_decref(line);
    return ok;
}

static bool note_input(Journal *journal, const SourceFile *file)
{
    size_t length = strlen(journal->folder);
    const char *name = file->path + (strncmp(file->path, journal->folder, length) == 0 ? length : 0);
    json_t *line = json_pack("{s:o, s:o}", "input", json_text(name), "hash", hash_of(file));
    bool ok =
        json_object_get(journal->inputs, name) || (read_entry(journal, line) && write_line(journal, line));
    json_decref(line);
    return ok;
}

bool journal_add(Journal *journal, json_t *record)
{
    const Table *files = &journal->context->files;
    json_array_append_new(journal->records, record);
    for (; journal->files_noted < files->entries.count; journal->files_noted++)
        if (!note_input(journal, files->entries.items[journal->files_noted].value))
            return false;
    return write_line(journal, record);
}

void journal_close(Journal *journal)
{
    if (journal->file)
        fclose(journal->file);
    json_decref(journal->inputs);
    json_decref(journal->records);
    *journal = (Journal){0};
}
