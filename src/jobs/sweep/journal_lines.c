#include "jobs/sweep/journal_lines.h"

#include "base/limits.h"
#include "base/strings.h"
#include "output/json.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FORMAT_VERSION = 1 };
static const char HEADER_START[] = "{\"ibisim_sweep\":";

static void set_bytes(json_t *line, const char *key, const char *text)
{
    json_object_set_new(line, key, json_text(text));
    if (same(json_string_value(json_object_get(line, key)), text))
        return;
    Arena scratch = {};
    char *hex = NEW_ARRAY(&scratch, char, 2 * strlen(text) + 1);
    for (size_t k = 0; text[k]; k++)
        snprintf(hex + 2 * k, 3, "%02x", (unsigned char)text[k]);
    json_object_set_new(line, arena_join(&scratch, key, "_hex"), json_string(hex));
    arena_free(&scratch);
}

static const char *get_bytes(Arena *arena, const json_t *line, const char *key)
{
    const char *plain = json_string_value(json_object_get(line, key));
    if (!plain)
        return nullptr;
    const char *hex = json_string_value(json_object_get(line, arena_join(arena, key, "_hex")));
    char *text = arena_join(arena, plain, "");
    for (size_t k = 0, length = strlen(text); hex && strlen(hex) == 2 * length && k < length; k++)
        text[k] = (char)strtoul((char[]){hex[2 * k], hex[2 * k + 1], '\0'}, nullptr, 16);
    return text;
}

/* Closes up a record's line over its checks, which are most of it, if its verdict follows them. No string
 * holds a bare quote, so these marks are the line's own. Returns its new length. */
static size_t leave_out_checks(char *text, size_t length)
{
    static const char checks[] = ",\"checks\":{", verdict[] = "},\"verdict\":{";
    char *start = strstr(text, checks), *end = nullptr;
    for (char *next = start; next && (next = strstr(next + 1, verdict));)
        end = next;
    if (!end)
        return length;
    start += strlen(checks);
    memmove(start, end, (size_t)(text + length - end));
    return length - (size_t)(end - start);
}

/* `is_cut_header` is set for what a full disk leaves of a first line. */
static json_t *read_line(FILE *file, RecordPart part, bool *is_cut_header)
{
    char *text = nullptr;
    size_t room = 0;
    ssize_t length = getline(&text, &room, file);
    bool is_whole = length > 0 && text[length - 1] == '\n';
    if (is_whole && part == RECORD_WITHOUT_CHECKS)
        length = (ssize_t)leave_out_checks(text, (size_t)length);
    json_t *line = is_whole ? json_loadb(text, (size_t)length, 0, nullptr) : nullptr;
    size_t known = length < (ssize_t)strlen(HEADER_START) ? (size_t)length : strlen(HEADER_START);
    *is_cut_header = length <= 0 || (!is_whole && memcmp(text, HEADER_START, known) == 0);
    free(text);
    return line;
}

json_t *journal_line_read(FILE *file, RecordPart part)
{
    return read_line(file, part, &(bool){false});
}

json_t *journal_header_line(const JournalHeader *header)
{
    json_t *line = json_pack("{s:i, s:I, s:I, s:I}", "ibisim_sweep", FORMAT_VERSION, "points",
                             (json_int_t)header->points, "shard", (json_int_t)header->shard, "shards",
                             (json_int_t)header->shards);
    set_bytes(line, "settings", header->settings);
    return line;
}

static const char *header_from(Arena *arena, json_t *line, JournalHeader *header)
{
    json_int_t version = 0, points = 0, shard = 0, shards = 0;
    const char *settings = get_bytes(arena, line, "settings");
    if (json_unpack(line, "{s:I, s:I, s:I, s:I}", "ibisim_sweep", &version, "points", &points, "shard",
                    &shard, "shards", &shards) != 0 ||
        !settings || points < 1 || points > LIMIT_SWEEP_POINTS || shard < 1 || shard > shards ||
        shards > LIMIT_SWEEP_POINTS)
        return "it is not the journal of a sweep";
    *header = (JournalHeader){(size_t)points, (size_t)shard, (size_t)shards, settings};
    return version == FORMAT_VERSION ? nullptr : "it was written by a later version of ibisim";
}

const char *journal_header_read(Arena *arena, FILE *file, JournalHeader *header)
{
    *header = (JournalHeader){};
    bool is_cut = false;
    json_t *line = read_line(file, RECORD_WHOLE, &is_cut);
    const char *problem = is_cut ? nullptr : header_from(arena, line, header);
    json_decref(line);
    return problem;
}

static const char *after_version(const char *settings)
{
    return settings + strcspn(settings, ";");
}

bool journal_headers_agree(const JournalHeader *a, const JournalHeader *b)
{
    return a->points == b->points && same(after_version(a->settings), after_version(b->settings));
}

const char *journal_hash_of(Arena *arena, const SourceFile *file)
{
    const char *hash = arena_format(arena, "%016" PRIx64, hash_bytes(file->text, file->length));
    return file->bytes
               ? arena_format(arena, "%s+%016" PRIx64, hash, hash_bytes(file->bytes, file->byte_count))
               : hash;
}

bool journal_hashes_agree(const char *a, const char *b)
{
    size_t length = strcspn(a, "+");
    return same(a, b) ||
           (strcspn(b, "+") == length && strncmp(a, b, length) == 0 && !(a[length] && b[length]));
}

json_t *journal_input_line(const char *name, const SourceFile *file)
{
    Arena scratch = {};
    json_t *line = json_object();
    set_bytes(line, "input", name);
    json_object_set_new(line, "hash", json_string(journal_hash_of(&scratch, file)));
    arena_free(&scratch);
    return line;
}

const char *journal_input_name(Arena *arena, const json_t *line)
{
    return get_bytes(arena, line, "input");
}

const char *journal_input_hash(const json_t *line)
{
    return json_member_text(line, "hash", "");
}
