#define _GNU_SOURCE /* for renameat2() and fallocate() */
#include "output/draft.h"

#include "base/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { MOST_NAME_TRIES = 1000, LARGE_BYTES = 1 << 20, ROOM_BYTES = 1 << 21 };

/* Changed only while signals are held. A child inherits the list, but owns none of it. */
static Draft *drafts;

int draft_create(Arena *arena, const Destination *destination, const WriteBuffer *pending, Draft *draft)
{
    for (int k = 0; k < MOST_NAME_TRIES; k++) {
        const char *path = arena_format(arena, "%s.%ld-%d.partial", destination->path, (long)getpid(), k);
        sigset_t mask = signals_hold();
        int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            *draft = (Draft){.path = path,
                             .final_path = destination->path,
                             .pending = pending,
                             .owner = getpid(),
                             .next = drafts};
            drafts = draft;
        }
        signals_release(&mask);
        if (descriptor >= 0 && destination->exists)
            fchmod(descriptor, destination->permissions);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

/* Otherwise ext4 books each page by itself, which is a quarter of the cost of writing it. Other file systems
 * may ask a server, or give up compression. The size stays that of what is written. */
void draft_make_room(Draft *draft, int descriptor)
{
    size_t start = draft->path ? draft->pending->start : 0;
    struct statfs system;
    if (start < LARGE_BYTES || start < draft->room_end || fstatfs(descriptor, &system) != 0 ||
        system.f_type != EXT4_SUPER_MAGIC)
        return;
    fallocate(descriptor, FALLOC_FL_KEEP_SIZE, (off_t)start, ROOM_BYTES);
    draft->room_end = start + ROOM_BYTES;
}

void draft_trim(const Draft *draft, int descriptor)
{
    bool is_left =
        draft->path && draft->room_end > 0 && ftruncate(descriptor, lseek(descriptor, 0, SEEK_CUR)) != 0;
    (void)is_left; /* the file is whole all the same */
}

static void forget(Draft *draft)
{
    Draft **link = &drafts;
    while (*link != draft)
        link = &(*link)->next;
    *link = draft->next;
    draft->path = nullptr;
}

/* To rename a file over another, ext4 first sends it to the disk, which for a large waveform takes a third as
 * long as making it. An exchange is as atomic, and does not. */
static bool exchange_large(const Draft *draft)
{
    struct stat earlier;
    if (!draft->pending || draft->pending->start < LARGE_BYTES || lstat(draft->final_path, &earlier) != 0 ||
        !S_ISREG(earlier.st_mode) ||
        renameat2(AT_FDCWD, draft->path, AT_FDCWD, draft->final_path, RENAME_EXCHANGE) != 0)
        return false;
    unlink(draft->path);
    return true;
}

bool draft_publish(Draft *draft)
{
    sigset_t mask = signals_hold();
    bool ok = exchange_large(draft) || rename(draft->path, draft->final_path) == 0;
    if (ok)
        forget(draft);
    signals_release(&mask);
    return ok;
}

/* How many of the file's bytes are whole lines. A number cut short would be taken for a whole one. */
static size_t whole_lines(int descriptor, size_t size)
{
    char block[4096];
    while (size > 0) {
        size_t length = size < sizeof block ? size : sizeof block;
        if (pread(descriptor, block, length, (off_t)(size - length)) != (ssize_t)length)
            return 0;
        for (; length > 0; length--, size--)
            if (block[length - 1] == '\n')
                return size;
    }
    return 0;
}

/* The same for binary rows. Their count replaces the greater one that the header promised. */
static size_t whole_records(int descriptor, size_t size, const RowLayout *rows)
{
    size_t count = size > rows->header_bytes ? (size - rows->header_bytes) / rows->row_bytes : 0, digits = 0;
    char text[sizeof "18446744073709551615"];
    memset(text, ' ', sizeof text);
    for (size_t rest = count; rest > 0; rest /= 10)
        digits++;
    for (size_t rest = count; rest > 0; rest /= 10)
        text[--digits] = (char)('0' + rest % 10);
    bool ok = count > 0 && pwrite(descriptor, text, rows->count_digits, (off_t)rows->count_at) ==
                               (ssize_t)rows->count_digits;
    return ok ? rows->header_bytes + count * rows->row_bytes : 0;
}

/* The pending bytes are written by position, so it does not matter how far an interrupted flush had come. */
static bool cut_to_whole_rows(const Draft *draft)
{
    int descriptor = open(draft->path, O_RDWR | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const WriteBuffer *pending = draft->pending;
    bool is_full =
        pending->filled > 0 && pwrite(descriptor, pending->bytes, pending->filled, (off_t)pending->start) < 0;
    (void)is_full; /* what was written before is still worth keeping */
    off_t end = lseek(descriptor, 0, SEEK_END);
    size_t size = end > 0 ? (size_t)end : 0;
    size =
        draft->rows.row_bytes ? whole_records(descriptor, size, &draft->rows) : whole_lines(descriptor, size);
    bool ok = size > 0 && ftruncate(descriptor, (off_t)size) == 0;
    return close(descriptor) == 0 && ok;
}

bool draft_give_up(Draft *draft, bool keep)
{
    sigset_t mask = signals_hold();
    bool is_kept = keep && draft->partial_path && cut_to_whole_rows(draft) &&
                   rename(draft->path, draft->partial_path) == 0;
    if (!is_kept)
        unlink(draft->path);
    forget(draft);
    signals_release(&mask);
    return is_kept;
}

const char *drafts_give_up(bool keep)
{
    const char *kept = nullptr;
    for (Draft *draft = drafts; draft; draft = draft->next)
        if (draft->owner == getpid() && draft_give_up(draft, keep))
            kept = draft->partial_path;
    return kept;
}
