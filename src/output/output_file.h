/* Files that appear whole or not at all. They are written under another name and renamed when complete. */
#pragma once

#include "base/context.h"
#include "output/draft.h"

typedef struct OutputFile OutputFile;

/* "-" is standard output. Refuses a file that the context has read. nullptr after an error.
 * Every open file must be ended with output_commit() or output_abandon(). */
OutputFile *output_open(Context *context, const char *path);

/* Reports what would make output_open() fail, and leaves nothing behind: for use before long work. */
bool output_check(Context *context, const char *path);

/* Says that the file is a series of rows, whose first ones are worth keeping if it is never finished. */
void output_keep_rows(OutputFile *file, RowLayout rows);

/* How many bytes have been written. */
size_t output_position(const OutputFile *file);

/* These return false after a failure, which is reported once. */
bool output_write(OutputFile *file, const void *bytes, size_t length);
bool output_printf(OutputFile *file, const char *format, ...) PRINTF_LIKE(2);

/* Room for `length` bytes, at most OUTPUT_RESERVE, to be followed by output_advance() to where the text ends.
 */
enum { OUTPUT_RESERVE = 1 << 13 };
char *output_reserve(OutputFile *file, size_t length);
bool output_advance(OutputFile *file, const char *end);

/* Puts the file in its place. If that fails, it is abandoned. */
bool output_commit(OutputFile *file);

/* Leaves any earlier file as it was. With `keep`, any whole rows stay as PATH.partial. Accepts nullptr. */
void output_abandon(OutputFile *file, bool keep);

/* Opens, writes and commits. */
bool output_whole(Context *context, const char *path, const void *bytes, size_t length);
