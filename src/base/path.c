#include "base/path.h"

#include "base/decode.h"
#include "base/strings.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>

const char *path_last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_folder(Arena *arena, const char *path)
{
    return arena_text(arena, path, (size_t)(path_last_part(path) - path));
}

const char *path_with_extension(Arena *arena, const char *path, const char *extension)
{
    const char *last = path_last_part(path), *dot = strrchr(last, '.');
    size_t stem = dot && dot > last ? (size_t)(dot - path) : strlen(path);
    return arena_join(arena, arena_text(arena, path, stem), extension);
}

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static void close_listing(void *listing)
{
    closedir(listing);
}

/* The entry of `folder` that is called `part`, or else the only one called so in another case or once it is
 * decoded, as the text that names it was. */
static const char *entry_in_any_case(Arena *arena, const char *folder, const char *part)
{
    struct stat status;
    const char *found = arena_join(arena, folder, part);
    if (stat(found, &status) == 0)
        return found;
    DIR *listing = opendir(*folder ? folder : ".");
    if (!listing && errno == ENOMEM)
        memory_exhausted();
    if (!listing)
        return nullptr;
    guard_hold(close_listing, listing);
    size_t matches = 0;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (same_any_case(decode_name(arena, entry->d_name), decode_name(arena, part)) && matches++ == 0)
            found = arena_join(arena, folder, entry->d_name);
    guard_drop(close_listing, listing);
    closedir(listing);
    return matches == 1 ? found : nullptr;
}

static const char *file_in_any_case(Arena *arena, const char *folder, const char *name)
{
    for (;;) {
        size_t length = strcspn(name, "/");
        const char *path =
            length ? entry_in_any_case(arena, folder, arena_text(arena, name, length)) : folder;
        if (!path || name[length] == '\0')
            return path && is_file(path) ? path : nullptr;
        folder = arena_join(arena, path, "/");
        name += length + 1;
    }
}

/* A tree of files that has moved keeps its inner folders. So the longest end of a whole path, of one folder
 * or more, is looked for under `folder` and those above it. */
static const char *file_in_moved_tree(Arena *arena, const char *folder, const char *name)
{
    enum { MOST_LEVELS = 6, LONGEST_PATH = 260 };
    bool is_whole = *name == '/' || (is_letter(*name) && name[1] == ':');
    if (!is_whole || strlen(name) > LONGEST_PATH || strstr(name, "/../"))
        return nullptr;
    for (const char *end = strchr(name, '/'); end && strchr(end + 1, '/'); end = strchr(end + 1, '/')) {
        const char *above = folder;
        for (int level = 0; level <= MOST_LEVELS; level++, above = arena_join(arena, above, "../")) {
            const char *path = arena_join(arena, above, end + 1);
            if (end[1] != '/' && is_file(path))
                return path;
        }
    }
    return nullptr;
}

static const char *search(Context *context, const char *name, Location where, bool tries_working_folder)
{
    Arena *arena = &context->arena;
    const char *folder = where.file ? path_folder(arena, where.file->path) : "";
    const char *path = arena_join(arena, *name == '/' ? "" : folder, name);
    if (is_file(path))
        return path;
    if (tries_working_folder && is_file(name))
        return arena_join(arena, "", name);

    const char *start = skip_blanks(name), *end = start + strlen(start);
    end = trimmed_end(start, end);
    char *forward = arena_text(arena, start, (size_t)(end - start));
    for (char *c = strchr(forward, '\\'); c; c = strchr(c, '\\'))
        *c = '/';
    path = file_in_any_case(arena, *forward == '/' ? "" : folder, forward);
    if (!path)
        path = file_in_any_case(arena, folder, path_last_part(forward));
    if (!path && tries_working_folder && is_file(path_last_part(forward)))
        path = path_last_part(forward);
    if (!path && tries_working_folder)
        path = file_in_moved_tree(arena, folder, forward);
    if (path)
        report_warning(&context->diagnostics, where, "there is no file '%s'; using '%s'", name, path);
    return path;
}

const char *path_find(Context *context, const char *name, Location where)
{
    return search(context, name, where, false);
}

const char *path_find_input(Context *context, const char *name, Location where)
{
    return search(context, name, where, true);
}
