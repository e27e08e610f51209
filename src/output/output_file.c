#include "output/output_file.h"

#include "base/source.h"
#include "base/strings.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_BYTES = 1 << 17, MOST_NAME_TRIES = 1000 };

struct OutputFile {
    Context *context;
    const char *name;      /* as the user gave it */
    const char *path;      /* with links followed */
    const char *temporary; /* NULL when writing straight to a pipe or device */
    int descriptor;
    bool failed;
    char *buffer;
    size_t filled;
};

static bool fail(OutputFile *file)
{
    if (!file->failed)
        report_error(&file->context->diagnostics, NOWHERE, "cannot write '%s': %s", file->name,
                     strerror(errno));
    file->failed = true;
    return false;
}

static void open_temporary(OutputFile *file, const struct stat *earlier)
{
    Arena *arena = &file->context->arena;
    char *real = realpath(file->name, NULL);
    file->path = real ? arena_join(arena, real, "") : file->name;
    free(real);
    errno = EEXIST;
    for (int k = 0; file->descriptor < 0 && errno == EEXIST && k < MOST_NAME_TRIES; k++) {
        file->temporary = arena_format(arena, "%s.%ld-%d.partial", file->path, (long)getpid(), k);
        file->descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (earlier && file->descriptor >= 0)
        fchmod(file->descriptor, earlier->st_mode & 0777);
}

OutputFile *output_open(Context *context, const char *path)
{
    bool is_standard = same(path, "-");
    if (!is_standard && source_was_read(context, path)) {
        report_error(&context->diagnostics, NOWHERE, "'%s' is an input, and will not be overwritten", path);
        return NULL;
    }
    OutputFile *file = NEW(&context->arena, OutputFile);
    *file = (OutputFile){context, arena_join(&context->arena, is_standard ? "standard output" : path, ""),
                         .descriptor = -1};
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (is_standard)
        file->descriptor = fflush(stdout) == 0 ? dup(STDOUT_FILENO) : -1;
    else if (exists && !S_ISREG(status.st_mode))
        file->descriptor = open(path, O_WRONLY | O_CLOEXEC);
    else if (!exists || access(path, W_OK) == 0)
        open_temporary(file, exists ? &status : NULL);
    if (file->descriptor < 0) {
        fail(file);
        return NULL;
    }
    file->buffer = malloc(BUFFER_BYTES);
    if (!file->buffer)
        memory_exhausted();
    return file;
}

static bool flush(OutputFile *file)
{
    for (size_t done = 0; done < file->filled && !file->failed;) {
        ssize_t written = write(file->descriptor, file->buffer + done, file->filled - done);
        if (written < 0)
            fail(file);
        else
            done += (size_t)written;
    }
    file->filled = 0;
    return !file->failed;
}

char *output_reserve(OutputFile *file, size_t length)
{
    if (file->filled + length > BUFFER_BYTES)
        flush(file);
    return file->buffer + file->filled;
}

bool output_advance(OutputFile *file, const char *end)
{
    file->filled = (size_t)(end - file->buffer);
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
    Arena scratch = {0};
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
        flush(file);
        if (close(file->descriptor) != 0)
            fail(file);
    }
    file->descriptor = -1;
    free(file->buffer);
    file->buffer = NULL;
    return !file->failed;
}

bool output_commit(OutputFile *file)
{
    if (close_file(file) && (!file->temporary || rename(file->temporary, file->path) == 0 || fail(file)))
        return true;
    output_abandon(file, true);
    return false;
}

/* After a failed write a text file may stop in the middle of a row, where a number cut short would be taken
 * for a whole one. */
static void drop_broken_line(const char *path)
{
    char tail[1 << 16];
    int descriptor = open(path, O_RDWR | O_CLOEXEC);
    off_t size = descriptor < 0 ? 0 : lseek(descriptor, 0, SEEK_END);
    off_t start = size > (off_t)sizeof tail ? size - (off_t)sizeof tail : 0;
    ssize_t count = size > 0 ? pread(descriptor, tail, sizeof tail, start) : 0;
    bool is_text = count > 0 && !memchr(tail, '\0', (size_t)count);
    while (count > 0 && tail[count - 1] != '\n')
        count--;
    if (is_text && count > 0 && ftruncate(descriptor, start + count) != 0)
        unlink(path);
    if (descriptor >= 0)
        close(descriptor);
}

void output_abandon(OutputFile *file, bool keep)
{
    if (!file)
        return;
    file->filled = keep ? file->filled : 0;
    close_file(file);
    if (!file->temporary)
        return;
    if (keep && file->failed)
        drop_broken_line(file->temporary);
    struct stat status;
    const char *partial = arena_join(&file->context->arena, file->path, ".partial");
    keep &=
        stat(file->temporary, &status) == 0 && status.st_size > 0 && !source_was_read(file->context, partial);
    if (keep && rename(file->temporary, partial) == 0)
        report_note(&file->context->diagnostics, NOWHERE, "what was computed so far is in '%s'", partial);
    else
        unlink(file->temporary);
    file->temporary = NULL;
}

bool output_whole(Context *context, const char *path, const void *bytes, size_t length)
{
    OutputFile *file = output_open(context, path);
    if (!file)
        return false;
    output_write(file, bytes, length);
    return output_commit(file);
}
