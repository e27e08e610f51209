#include "output/markup.h"

#include "output/json.h"

static char *extend(Markup *markup, size_t length)
{
    size_t count = markup->text.count;
    if (count + length >= markup->text.capacity) {
        markup->text.capacity = 2 * (count + length) + 1;
        char *larger = arena_alloc(markup->arena, markup->text.capacity, 1);
        markup->text.items = count > 0 ? memcpy(larger, markup->text.items, count) : larger;
    }
    markup->text.count += length;
    return markup->text.items + count;
}

void markup_bytes(Markup *markup, const void *bytes, size_t length)
{
    if (length > 0)
        memcpy(extend(markup, length), bytes, length);
}

void markup_printf(Markup *markup, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(markup->arena, format, arguments);
    va_end(arguments);
    markup_bytes(markup, text, strlen(text));
}

const char *printable_text(Arena *arena, const char *text)
{
    json_t *valid = json_text(text);
    char *copy = arena_join(arena, json_is_string(valid) ? json_string_value(valid) : "", "");
    json_decref(valid);
    for (char *c = copy; *c; c++) {
        if (strncmp(c, "\xEF\xBF\xBE", 3) == 0 || strncmp(c, "\xEF\xBF\xBF", 3) == 0)
            memset(c, '?', 3);
        if ((unsigned char)*c < ' ' && *c != '\n' && *c != '\t')
            *c = '?';
    }
    return copy;
}

void markup_text(Markup *markup, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (const char *c = printable_text(markup->arena, text); *c; c++) {
        const char *found = strchr(special, *c), *entity = found ? entities[found - special] : nullptr;
        markup_bytes(markup, entity ? entity : c, entity ? strlen(entity) : 1);
    }
}

void markup_element(Markup *markup, const char *tag, const char *text)
{
    markup_printf(markup, "<%s>", tag);
    markup_text(markup, text);
    markup_printf(markup, "</%.*s>", (int)strcspn(tag, " "), tag);
}

void markup_base64(Markup *markup, const void *bytes, size_t length)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *in = bytes;
    char *out = extend(markup, (length + 2) / 3 * 4);
    for (size_t at = 0; at < length; at += 3) {
        size_t left = length - at;
        uint32_t group = 0;
        for (size_t k = 0; k < 3; k++)
            group = group << 8 | (k < left ? in[at + k] : 0U);
        for (size_t k = 0; k < 4; k++)
            *out++ = (char)(k <= left ? digits[group >> (18 - 6 * k) & 63] : '=');
    }
}
