/* The finished points of a sweep, or of one shard, in a file that is only ever added to. A stopped sweep
 * resumes from it, and `merge` reads those of the shards.
 *
 * Each line is a JSON object. The first is {"ibisim_sweep": 1, "points", "shard", "shards", "settings"}. The
 * others are a record, or {"input": path from the deck's folder, "hash"} for a file that the records after it
 * depend on. */
#pragma once

#include "base/context.h"

#include <jansson.h>
#include <stdio.h>

typedef struct {
    size_t points, shard, shards; /* shards count from 1 */
    const char *settings;         /* all else that the results depend on */
} JournalHeader;

/* A zeroed Journal is closed. */
typedef struct {
    Context *context;
    const char *path;
    JournalHeader header;
    json_t *inputs;  /* path -> hash */
    json_t *records; /* in the order of finishing */
    FILE *file;
    const char *folder;
    size_t files_noted;
} Journal;

/* Reads a journal, for `merge`. */
bool journal_read(Context *context, const char *path, Journal *journal);

/* Opens one to add to, keeping its records if the header and every input are as they were. With a NULL path
 * the records are only held in memory. `folder` is the deck's. */
bool journal_open(Context *context, const char *path, JournalHeader header, const char *folder,
                  Journal *journal);

/* Takes over the record, and notes any files that the context has read since the last one. */
bool journal_add(Journal *journal, json_t *record);

void journal_close(Journal *journal);
