/* The file that an output is written to until it is complete, and what becomes of one that never is.
 *
 * The process's drafts are on one list, so that a signal handler can tidy them away whatever the program was
 * doing. Only draft_create() is not async-signal-safe. */
#pragma once

#include "output/destination.h"

/* How a file of rows is cut back to whole ones. With `row_bytes` of 0 they are lines of text. */
typedef struct {
    size_t header_bytes, row_bytes;
    size_t count_at, count_digits; /* where the header says how many rows follow */
} RowLayout;

/* Bytes on their way to a file. */
typedef struct {
    char *bytes;
    volatile size_t filled;
    volatile size_t start; /* where in the file they belong */
} WriteBuffer;

typedef struct Draft {
    const char *path; /* nullptr once it is published or given up */
    const char *final_path;
    const char *partial_path; /* where its whole rows go if it is never finished; nullptr to drop them */
    RowLayout rows;
    const WriteBuffer *pending;
    size_t room_end; /* up to where the disk has been asked for room */
    pid_t owner;
    struct Draft *next;
} Draft;

/* Returns the descriptor of a new draft beside a DESTINATION_FILE, or -1 with errno set. */
int draft_create(Arena *arena, const Destination *destination, const WriteBuffer *pending, Draft *draft);

/* Saves time if it is called before each block of the pending bytes is written. The second function then
 * gives back the room that was not used. Both accept a draft with no path. */
void draft_make_room(Draft *draft, int descriptor);
void draft_trim(const Draft *draft, int descriptor);

/* Renames it to its final path. Sets errno on failure. */
bool draft_publish(Draft *draft);

/* Removes it; or with `keep`, if it has a partial path and a whole row, moves it there and returns true. */
bool draft_give_up(Draft *draft, bool keep);

/* Gives up all that this process has begun, just before it ends. Returns the path of one kept, or nullptr. */
const char *drafts_give_up(bool keep);
