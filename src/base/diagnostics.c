#include "base/diagnostics.h"

#include "base/strings.h"

enum { MOST_KEPT = 2000, MOST_ERRORS = 100, LONGEST_EXCERPT = 160, LONGEST_CAUSE = 1000 };

/* Input is quoted in messages: bound its length, and keep its control characters off the terminal. */
static const char *printable(Arena *arena, const char *text, size_t length, size_t longest)
{
    size_t kept = length;
    if (length > longest)
        for (kept = longest; kept > 0 && ((unsigned char)text[kept] & 0xC0) == 0x80;)
            kept--;
    char *copy = arena_text(arena, text, kept);
    for (size_t k = 0; k < kept; k++)
        if ((unsigned char)copy[k] < ' ' || copy[k] == 0x7F)
            copy[k] = is_blank(copy[k]) ? ' ' : '?';
    return kept < length ? arena_join(arena, copy, "...") : copy;
}

static const char *excerpt(Arena *arena, Location where)
{
    if (!where.file || !where.file->text || where.line < 1)
        return nullptr;
    const char *start = where.file->text;
    for (int line = 1; line < where.line; line++) {
        start = strchr(start, '\n');
        if (!start)
            return nullptr;
        start++;
    }
    start = skip_blanks(start);
    size_t length = strcspn(start, "\n");
    return length ? printable(arena, start, length, LONGEST_EXCERPT) : nullptr;
}

static void keep(Diagnostics *diagnostics, Severity severity, Location where, const char *key,
                 const char *cause)
{
    Arena *arena = &diagnostics->arena;
    const char *path = where.file ? where.file->path : nullptr;
    table_put(arena, &diagnostics->seen, arena_text(arena, key, strlen(key)), diagnostics);
    PUSH(arena, &diagnostics->list,
         (Diagnostic){.severity = severity,
                      .path = path ? printable(arena, path, strlen(path), LONGEST_CAUSE) : nullptr,
                      .line = where.line,
                      .cause = printable(arena, cause, strlen(cause), LONGEST_CAUSE),
                      .excerpt = severity == SEVERITY_NOTE ? nullptr : excerpt(arena, where)});
    diagnostics->last_was_kept = true;
}

static const char *key_of(Arena *arena, const char *path, int line, const char *cause)
{
    return arena_format(arena, "%s:%d:%s", path ? path : "", line, cause);
}

void report(Diagnostics *diagnostics, Severity severity, Location where, const char *format, ...)
{
    Arena scratch = {};
    va_list arguments;
    va_start(arguments, format);
    const char *cause = arena_vformat(&scratch, format, arguments);
    va_end(arguments);
    const char *key = key_of(&scratch, where.file ? where.file->path : nullptr, where.line, cause);

    diagnostics->last_was_kept = false;
    diagnostics->errors += severity == SEVERITY_ERROR;
    if (!table_get(&diagnostics->seen, key)) {
        diagnostics->warnings += severity == SEVERITY_WARNING;
        bool has_room = diagnostics->list.count < MOST_KEPT;
        if (has_room || (severity == SEVERITY_ERROR && diagnostics->errors <= MOST_ERRORS))
            keep(diagnostics, severity, where, key, cause);
        else
            diagnostics->dropped++;
    }
    arena_free(&scratch);
}

void diagnostics_add_remedy(Diagnostics *diagnostics, const char *format, ...)
{
    if (!diagnostics->last_was_kept)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *remedy = arena_vformat(&diagnostics->arena, format, arguments);
    va_end(arguments);
    LAST(diagnostics->list).remedy = printable(&diagnostics->arena, remedy, strlen(remedy), LONGEST_CAUSE);
}

void diagnostics_adopt(Diagnostics *diagnostics, const Diagnostic *diagnostic)
{
    SourceFile file = {.path = diagnostic->path};
    report(diagnostics, diagnostic->severity, (Location){file.path ? &file : nullptr, diagnostic->line}, "%s",
           diagnostic->cause);
    if (diagnostic->remedy)
        diagnostics_add_remedy(diagnostics, "%s", diagnostic->remedy);
    if (diagnostic->excerpt && diagnostics->last_was_kept)
        LAST(diagnostics->list).excerpt = arena_join(&diagnostics->arena, diagnostic->excerpt, "");
}

void diagnostics_adopt_all(Diagnostics *diagnostics, const Diagnostics *other, Severity least)
{
    FOR_EACH (const Diagnostic, diagnostic, other->list)
        if (diagnostic->severity >= least)
            diagnostics_adopt(diagnostics, diagnostic);
}

bool diagnostics_has(const Diagnostics *diagnostics, const Diagnostic *diagnostic)
{
    Arena scratch = {};
    bool has = table_get(&diagnostics->seen,
                         key_of(&scratch, diagnostic->path, diagnostic->line, diagnostic->cause));
    arena_free(&scratch);
    return has;
}

const char *severity_name(Severity severity)
{
    static const char *const names[] = {"note", "warning", "error"};
    return names[severity];
}

const char *diagnostic_text(Arena *arena, const Diagnostic *diagnostic)
{
    const char *place = diagnostic->path ? diagnostic->path : "ibisim";
    if (diagnostic->path && diagnostic->line > 0)
        place = arena_format(arena, "%s:%d", place, diagnostic->line);
    const char *text =
        arena_format(arena, "%s: %s: %s\n", place, severity_name(diagnostic->severity), diagnostic->cause);
    if (diagnostic->excerpt)
        text = arena_format(arena, "%s    | %s\n", text, diagnostic->excerpt);
    if (diagnostic->remedy)
        text = arena_format(arena, "%s    %s\n", text, diagnostic->remedy);
    return text;
}

void diagnostics_free(Diagnostics *diagnostics)
{
    arena_free(&diagnostics->arena);
    *diagnostics = (Diagnostics){};
}
