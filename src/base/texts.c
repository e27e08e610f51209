#include "base/texts.h"

#include "base/strings.h"

Texts texts_split(Arena *arena, const char *text, char separator)
{
    Texts parts = {};
    for (const char *start = *text ? text : nullptr; start;) {
        const char *end = strchr(start, separator);
        PUSH(arena, &parts, arena_text(arena, start, end ? (size_t)(end - start) : strlen(start)));
        start = end ? end + 1 : nullptr;
    }
    return parts;
}

const char *texts_joined(Arena *arena, Texts texts, const char *separator)
{
    size_t length = 0;
    FOR_EACH (const char *, text, texts)
        length += strlen(*text) + strlen(separator);
    char *joined = arena_alloc(arena, length + 1, 1), *end = joined;
    FOR_EACH (const char *, text, texts)
        end = stpcpy(text == texts.items ? end : stpcpy(end, separator), *text);
    return joined;
}

const char *texts_listed(Arena *arena, Texts texts, size_t most)
{
    if (texts.count <= most)
        return texts_joined(arena, texts, ", ");
    return arena_format(arena, "%s and %zu more", texts_joined(arena, (Texts){texts.items, most}, ", "),
                        texts.count - most);
}

const char *texts_for_shell(Arena *arena, Texts words)
{
    Texts quoted = {};
    FOR_EACH (const char *, word, words) {
        bool is_plain = **word;
        for (const char *c = *word; *c; c++)
            is_plain &= is_letter(*c) || is_digit(*c) || strchr("_-+=.,:/@%", *c);
        const char *escaped = texts_joined(arena, texts_split(arena, *word, '\''), "'\\''");
        PUSH(arena, &quoted, is_plain ? *word : arena_format(arena, "'%s'", escaped));
    }
    return texts_joined(arena, quoted, " ");
}
