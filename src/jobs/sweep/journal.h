/* The finished points of a sweep, or of one shard, in a file that is only ever added to. A stopped sweep
 * resumes from it, and the table is made from it. Memory holds only where each record is. */
#pragma once

#include "base/context.h"
#include "jobs/sweep/journal_lines.h"
#include "sweep/records.h"

typedef struct {
    uint64_t offset : 63; /* of the point's latest record; 0 if it has none */
    uint64_t failed : 1;
} JournalEntry;

/* A zeroed Journal is closed. */
typedef struct {
    Context *context;
    Arena arena;
    const char *path;   /* nullptr for a temporary file */
    const char *folder; /* the deck's */
    FILE *file;
    JournalHeader header;
    Table inputs;          /* name -> hash */
    size_t files_noted;    /* of the context's */
    JournalEntry *entries; /* [header.points] */
    size_t count, failed;  /* points that have a record, and those of them that could not be run */
    const char *changed;   /* what made it start again when it was opened, or nullptr */
} Journal;

/* Opens one to add to, keeping its records if the header and every input are as they were. With a nullptr
 * path it lasts only until it is closed. It must be closed even after a failure. */
bool journal_open(Context *context, const char *path, JournalHeader header, const char *folder,
                  Journal *journal);

/* Adds a record, after noting any files that the context has read since the last one. */
bool journal_add(Journal *journal, const json_t *record);

/* A point that failed is not finished: the cause may have been a full disk, a missing file or a kill. */
static inline bool journal_has_finished(const Journal *journal, size_t index)
{
    return journal->entries[index].offset > 0 && !journal->entries[index].failed;
}

/* The record of a point that has one, to be released by the caller. nullptr after an error. */
json_t *journal_record(const Journal *journal, size_t index);

/* Of a journal that has every point. */
Records journal_records(const Journal *journal);

/* In a child process: lets go of the file, whose lock would otherwise last as long as the child. */
void journal_disown(const Journal *journal);

void journal_close(Journal *journal);

const char *journal_shard_path(Arena *arena, const char *output, size_t shard, size_t shards);

/* Reports a problem with the journal at `path`, and returns false. */
bool journal_fail(Context *context, const char *path, const char *cause);
