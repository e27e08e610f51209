/* ASCII character and string tests. Unlike <ctype.h> they ignore the locale. */
#pragma once

#include <stddef.h>
#include <string.h>

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

static inline char to_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool is_letter(char c)
{
    return to_lower(c) >= 'a' && to_lower(c) <= 'z';
}

static inline const char *skip_blanks(const char *text)
{
    while (is_blank(*text))
        text++;
    return text;
}

/* Where the text from `start` to `end` ends without its trailing blanks. */
static inline const char *trimmed_end(const char *start, const char *end)
{
    while (end > start && is_blank(end[-1]))
        end--;
    return end;
}

static inline bool same(const char *a, const char *b)
{
    return *a == *b && strcmp(a, b) == 0; /* most differ at once, which spares the call */
}

static inline bool starts_any_case(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (to_lower(*text) != to_lower(*prefix))
            return false;
    return true;
}

static inline bool same_any_case(const char *a, const char *b)
{
    return starts_any_case(a, b) && a[strlen(b)] == '\0';
}

static inline bool ends_any_case(const char *text, const char *suffix)
{
    size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && same_any_case(text + length - tail, suffix);
}

/* The position of `word`, in any case, in a nullptr-terminated list, or -1. */
static inline int word_index(const char *word, const char *const *list)
{
    for (int k = 0; list[k]; k++)
        if (same_any_case(word, list[k]))
            return k;
    return -1;
}
