#include "analysis/study/link/writer.h"

#include "base/decode.h"
#include "base/path.h"

#include <stdlib.h>
#include <unistd.h>

void writer_line(Writer *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *line = arena_vformat(writer->arena, format, arguments);
    va_end(arguments);
    for (const char *c = line; *c; c++)
        PUSH(writer->arena, &writer->text, *c);
    PUSH(writer->arena, &writer->text, '\n');
}

static bool has_control_character(const char *text)
{
    for (const char *c = text; *c; c++)
        if ((unsigned char)*c < ' ')
            return true;
    return false;
}

/* A saved deck is decoded when it is read, which turns typographic quotes into plain ones. */
const char *writer_quote(Writer *writer, const char *text)
{
    const char *as_read = decode_name(writer->arena, text);
    char quote = strchr(as_read, '\'') ? '"' : '\'';
    if (!strchr(as_read, quote) && !has_control_character(text))
        return arena_format(writer->arena, "%c%s%c", quote, text, quote);
    writer_error(writer, "a deck cannot hold the name '%s'", text);
    report_remedy(writer->diagnostics, "do without control characters, or one kind of quote");
    return "''";
}

const char *writer_path(Writer *writer, const SourceFile *file)
{
    char *absolute = *path_folder(writer->arena, writer->path) ? realpath(file->path, nullptr) : nullptr;
    const char *quoted = writer_quote(writer, absolute ? absolute : file->path);
    free(absolute);
    return quoted;
}

const SourceFile *writer_source(Writer *writer)
{
    SourceFile *source = NEW(writer->arena, SourceFile);
    *source = (SourceFile){.path = arena_join(writer->arena, writer->path, ""),
                           .text = arena_text(writer->arena, writer->text.items, writer->text.count),
                           .length = writer->text.count};
    return source;
}

const char *writer_suffix(const Writer *writer, size_t side)
{
    return writer->width == 1 ? "" : side == 0 ? "p" : "n";
}

NodePair writer_node_pair(Writer *writer, const char *name)
{
    return (NodePair){{arena_join(writer->arena, name, writer_suffix(writer, 0)),
                       arena_join(writer->arena, name, writer_suffix(writer, 1))}};
}

const SourceFile *writer_open(Writer *writer, const char *text, const char **rest)
{
    size_t length = strlen(text), first = strcspn(text, ":");
    while (length > first && ((text[length] && text[length] != ':') ||
                              access(arena_text(writer->arena, text, length), F_OK) != 0))
        length--;
    *rest = text + length + (text[length] == ':');
    return source_read(writer->context, arena_text(writer->arena, text, length), NOWHERE);
}
