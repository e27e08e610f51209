#include "output/output_file.h"

#include "base/signals.h"
#include "base/source.h"
#include "base/strings.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Whole blocks, each at a multiple of its size, are what the kernel's page cache takes fastest. */
enum { BLOCK_BYTES = 1 << 18, BUFFER_BYTES = BLOCK_BYTES + OUTPUT_RESERVE };

struct OutputFile {
    Context *context;
    const char *name; /* as the user gave it */
    Draft draft;      /* without a path when writing straight to a stream */
    int descriptor;
    bool failed;
    WriteBuffer buffer;
};

static bool report_failure(Context *context, const char *name, int error)
{
    return report_error(&context->diagnostics, NOWHERE, "cannot write '%s': %s",
                        same(name, "-") ? "standard output" : name, strerror(error));
}

static bool fail(OutputFile *file)
{
    if (!file->failed)
        report_failure(file->context, file->name, errno);
    file->failed = true;
    return false;
}

static bool is_allowed(Context *context, const char *name, const Destination *destination)
{
    if (!same(name, "-") && source_was_read(context, name))
        return report_error(&context->diagnostics, NOWHERE, "'%s' is an input, and will not be overwritten",
                            name);
    return destination->kind != DESTINATION_NONE || report_failure(context, name, destination->error);
}

/* Only making a file shows that it can be made. A stream is left alone: its reader would see an end. */
bool output_check(Context *context, const char *path)
{
    Destination destination = destination_of(&context->arena, path);
    if (!is_allowed(context, path, &destination))
        return false;
    if (destination.kind != DESTINATION_FILE)
        return true;
    Draft trial;
    int descriptor = draft_create(&context->arena, &destination, nullptr, &trial);
    if (descriptor < 0)
        return report_failure(context, path, errno);
    close(descriptor);
    draft_give_up(&trial, false);
    return true;
}

static int open_destination(OutputFile *file, const Destination *destination)
{
    if (destination->kind == DESTINATION_FILE)
        return draft_create(&file->context->arena, destination, &file->buffer, &file->draft);
    if (destination->kind == DESTINATION_DEVICE)
        return open(file->name, O_WRONLY | O_CLOEXEC);
    /* What has been printed comes first. */
    return fflush(stdout) == 0 ? fcntl(destination->descriptor, F_DUPFD_CLOEXEC, 0) : -1;
}

OutputFile *output_open(Context *context, const char *path)
{
    Destination destination = destination_of(&context->arena, path);
    if (!is_allowed(context, path, &destination))
        return nullptr;
    OutputFile *file = NEW(&context->arena, OutputFile);
    *file = (OutputFile){.context = context, .name = arena_join(&context->arena, path, "")};
    file->descriptor = open_destination(file, &destination);
    if (file->descriptor < 0) {
        fail(file);
        return nullptr;
    }
    file->buffer.bytes = malloc(BUFFER_BYTES);
    if (!file->buffer.bytes)
        memory_exhausted();
    return file;
}

void output_keep_rows(OutputFile *file, RowLayout rows)
{
    if (!file->draft.path)
        return;
    const char *partial = arena_join(&file->context->arena, file->draft.final_path, ".partial");
    sigset_t mask = signals_hold();
    file->draft.rows = rows;
    file->draft.partial_path = source_was_read(file->context, partial) ? nullptr : partial;
    signals_release(&mask);
}

size_t output_position(const OutputFile *file)
{
    return file->buffer.start + file->buffer.filled;
}

/* Writes the first `length` bytes, and keeps the rest. The buffer is emptied before it is moved on, so that a
 * signal handler never finds it misplaced. */
static void flush(OutputFile *file, size_t length)
{
    WriteBuffer *buffer = &file->buffer;
    size_t rest = buffer->filled - length;
    if (!file->failed && !write_fully(file->descriptor, buffer->bytes, length))
        fail(file);
    buffer->filled = 0;
    buffer->start += length;
    atomic_signal_fence(memory_order_seq_cst);
    output_advance(file, (char *)memmove(buffer->bytes, buffer->bytes + length, rest) + rest);
}

char *output_reserve(OutputFile *file, size_t length)
{
    if (file->buffer.filled + length > BUFFER_BYTES) {
        draft_make_room(&file->draft, file->descriptor);
        flush(file, BLOCK_BYTES);
    }
    return file->buffer.bytes + file->buffer.filled;
}

bool output_advance(OutputFile *file, const char *end)
{
    atomic_signal_fence(memory_order_release);
    file->buffer.filled = file->failed ? 0 : (size_t)(end - file->buffer.bytes);
    return !file->failed;
}

bool output_write(OutputFile *file, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length && !file->failed;) {
        size_t piece = length - done < OUTPUT_RESERVE ? length - done : OUTPUT_RESERVE;
        output_advance(file, (char *)memcpy(output_reserve(file, piece), (const char *)bytes + done, piece) +
                                 piece);
        done += piece;
    }
    return !file->failed;
}

bool output_printf(OutputFile *file, const char *format, ...)
{
    Arena scratch = {};
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(&scratch, format, arguments);
    va_end(arguments);
    bool ok = output_write(file, text, strlen(text));
    arena_free(&scratch);
    return ok;
}

static bool close_file(OutputFile *file)
{
    if (file->descriptor >= 0) {
        flush(file, file->buffer.filled);
        draft_trim(&file->draft, file->descriptor);
        if (close(file->descriptor) != 0)
            fail(file);
    }
    file->descriptor = -1;
    free(file->buffer.bytes);
    file->buffer.bytes = nullptr;
    return !file->failed;
}

bool output_commit(OutputFile *file)
{
    if (close_file(file) && (!file->draft.path || draft_publish(&file->draft) || fail(file)))
        return true;
    output_abandon(file, true);
    return false;
}

void output_abandon(OutputFile *file, bool keep)
{
    if (!file)
        return;
    if (!keep)
        file->buffer.filled = 0;
    close_file(file);
    if (file->draft.path && draft_give_up(&file->draft, keep))
        report_note(&file->context->diagnostics, NOWHERE, "what was computed so far is in '%s'",
                    file->draft.partial_path);
}

bool output_whole(Context *context, const char *path, const void *bytes, size_t length)
{
    OutputFile *file = output_open(context, path);
    if (!file)
        return false;
    output_write(file, bytes, length);
    return output_commit(file);
}
