#include "parse/ibis/sections.h"

#include "base/number.h"
#include "base/strings.h"

#include <math.h>

static const char *before_comment(const char *start, const char *end, char comment)
{
    const char *found = memchr(start, comment, (size_t)(end - start));
    return found ? found : end;
}

static const char *normal_keyword(Arena *arena, const char *title)
{
    char *keyword = arena_lower(arena, title), *out = keyword;
    for (const char *in = title; *in; in++) {
        bool gap = is_blank(*in) || *in == '_';
        if (!gap)
            *out++ = to_lower(*in);
        else if (out > keyword && out[-1] != ' ')
            *out++ = ' ';
    }
    out -= out > keyword && out[-1] == ' ';
    *out = '\0';
    return keyword;
}

/* A keyword belongs in the first column. An indented one is accepted, except in prose, where it is a mention.
 */
static const char *keyword_start(const LineReader *lines, const Section *within)
{
    static const char *const prose[] = {"notes", "disclaimer", "source", "copyright", "description", nullptr};
    const char *start = skip_blanks(lines->start);
    if (*start != '[')
        return nullptr;
    bool in_prose = within && word_index(within->keyword, prose) >= 0;
    if (in_prose && (start > lines->start || !memchr(start, ']', (size_t)(lines->end - start))))
        return nullptr;
    return start;
}

static Section start_section(Arena *arena, const LineReader *lines, const char *open, const char *close,
                             char comment)
{
    const char *argument = skip_blanks(close + 1), *end = before_comment(argument, lines->end, comment);
    end = trimmed_end(argument, end);
    const char *title = arena_text(arena, open + 1, (size_t)(close - open - 1));
    const SourceFile *file = lines->where.file;
    return (Section){.keyword = normal_keyword(arena, title),
                     .title = title,
                     .argument = arena_text(arena, argument, (size_t)(end - argument)),
                     .where = lines->where,
                     .line_end = lines->end,
                     .body_end = file->text + file->length,
                     .comment = comment};
}

/* What follows the keyword if the line is a [Comment Char], which does not end the section it is within. */
static const char *comment_change(Arena *arena, const LineReader *lines, const Section *within)
{
    const char *open = keyword_start(lines, within);
    const char *close = open ? memchr(open, ']', (size_t)(lines->end - open)) : nullptr;
    if (!close || !starts_any_case(open + 1 + strspn(open + 1, " \t_"), "comment"))
        return nullptr;
    const char *keyword = normal_keyword(arena, arena_text(arena, open + 1, (size_t)(close - open - 1)));
    return same(keyword, "comment char") ? skip_blanks(close + 1) : nullptr;
}

/* The start of the last line that begins with [End], from the present one on. */
static const char *last_end(LineReader lines)
{
    const char *last = lines.start;
    while (next_line(&lines))
        last = starts_any_case(lines.start, "[End]") ? lines.start : last;
    return last;
}

/* In blocks of one size, which the compiler turns into vector instructions. */
static int count_line_ends(const char *text, const char *end)
{
    enum { BLOCK = 128 };
    int count = 0;
    for (; end - text >= BLOCK; text += BLOCK) {
        unsigned char in_block = 0;
        for (size_t k = 0; k < BLOCK; k++)
            in_block = (unsigned char)(in_block + (text[k] == '\n'));
        count += in_block;
    }
    for (; text < end; text++)
        count += *text == '\n';
    return count;
}

/* Nearly all of a file is rows of tables, which this passes over without a look at each. */
static bool next_line_with_bracket(LineReader *lines)
{
    const SourceFile *file = lines->where.file;
    const char *from = lines->end ? lines->end + 1 : file->text;
    const char *start = memchr(from, '[', (size_t)(file->text + file->length - from));
    if (!start)
        return false;
    while (start > from && start[-1] != '\n')
        start--;
    lines->where.line += count_line_ends(from, start);
    lines->end = start > from ? start - 1 : lines->end;
    return next_line(lines);
}

bool sections_split(Context *context, const SourceFile *file, Sections *sections)
{
    const char *end = nullptr;
    char comment = '|';
    for (LineReader lines = {.where.file = file}; next_line_with_bracket(&lines);) {
        Section *within = sections->count > 0 ? &LAST(*sections) : nullptr;
        const char *open = keyword_start(&lines, within);
        if (!open)
            continue;
        const char *change = comment_change(&context->arena, &lines, within);
        if (change) {
            if (lines.end - change < 2 || !starts_any_case(change + 2, "char"))
                return report_error(&context->diagnostics, lines.where,
                                    "expected the form [Comment Char] #_char");
            comment = *change;
            continue;
        }
        const char *close = memchr(open, ']', (size_t)(lines.end - open));
        if (!close)
            return report_error(&context->diagnostics, lines.where, "the keyword's closing ] is missing");
        if (within && within->body_end > lines.start)
            within->body_end = lines.start;
        Section section = start_section(&context->arena, &lines, open, close, comment);
        bool is_end = same(section.keyword, "end");
        end = is_end && !end ? last_end(lines) : end;
        if (is_end && lines.start < end) {
            report_warning(&context->diagnostics, lines.where,
                           "the file goes on after this [End], and is read to its last");
            continue;
        }
        PUSH(&context->arena, sections, section);
        if (is_end)
            break;
    }
    return true;
}

Rows rows_begin(Context *context, const Section *section)
{
    return (Rows){.context = context,
                  .section = section,
                  .lines = {.where = section->where, .end = section->line_end},
                  .where = section->where,
                  .comment = section->comment};
}

static bool is_gap(char c)
{
    return c == ' ' || c == '=' || (c < ' ' && is_blank(c));
}

static void split_words(Rows *rows, const char *start, const char *end)
{
    Arena *arena = &rows->context->arena;
    size_t length = (size_t)(end - start);
    if (!rows->buffer.items || length >= rows->buffer.capacity) {
        rows->buffer.capacity = 2 * length + 2;
        rows->buffer.items = arena_alloc(arena, rows->buffer.capacity, 1);
    }
    char *text = memcpy(rows->buffer.items, start, length);
    text[length] = '\0';
    rows->text = start;
    rows->words.count = 0;
    for (;;) {
        while (is_gap(*text))
            text++;
        if (!*text)
            return;
        PUSH(arena, &rows->words, text);
        while (*text && !is_gap(*text))
            text++;
        if (*text)
            *text++ = '\0';
    }
}

bool rows_next(Rows *rows)
{
    LineReader *lines = &rows->lines;
    while (lines->end + 1 < rows->section->body_end && next_line(lines)) {
        const char *change = comment_change(&rows->context->arena, lines, rows->section);
        if (change) {
            rows->comment = *change;
            continue;
        }
        split_words(rows, lines->start, before_comment(lines->start, lines->end, rows->comment));
        rows->where = lines->where;
        if (rows->words.count > 0)
            return true;
    }
    return false;
}

void rows_take_argument(Rows *rows)
{
    const char *argument = rows->section->argument;
    split_words(rows, argument, argument + strlen(argument));
    rows->where = rows->section->where;
}

bool rows_take_value(Rows *rows)
{
    rows_take_argument(rows);
    return rows->words.count > 0 || rows_next(rows);
}

const char *rows_keep(const Rows *rows, size_t index)
{
    return arena_join(&rows->context->arena, rows_word(rows, index), "");
}

const char *rows_keep_rest(const Rows *rows, size_t index)
{
    if (index >= rows->words.count)
        return "";
    const char *first = rows->words.items[index], *last = LAST(rows->words);
    return arena_text(&rows->context->arena, rows->text + (first - rows->buffer.items),
                      (size_t)(last - first) + strlen(last));
}

bool rows_number_or_na(const Rows *rows, size_t index, double *value)
{
    const char *word = rows_word(rows, index);
    if (number_parse(word, NUMBER_IBIS, value))
        return true;
    *value = NAN;
    if (!*word || same_any_case(word, "na"))
        return true;
    return report_error(&rows->context->diagnostics, rows->where,
                        "expected a number or NA under [%s], not '%s'", rows->section->title, word);
}

bool rows_number(const Rows *rows, size_t index, double *value)
{
    if (number_parse(rows_word(rows, index), NUMBER_IBIS, value))
        return true;
    return report_error(&rows->context->diagnostics, rows->where, "expected a number under [%s], not '%s'",
                        rows->section->title, rows_word(rows, index));
}

bool rows_whole(const Rows *rows, size_t index, size_t least, size_t most, size_t *whole)
{
    double value = 0.0;
    if (!rows_number(rows, index, &value))
        return false;
    if (value != floor(value) || value < (double)least || value > (double)most)
        return report_error(&rows->context->diagnostics, rows->where,
                            "expected a whole number from %zu to %zu under [%s], not '%s'", least, most,
                            rows->section->title, rows_word(rows, index));
    *whole = (size_t)value;
    return true;
}

const Section *span_find(SectionSpan span, const char *keyword)
{
    FOR_EACH (const Section, section, span)
        if (same(section->keyword, keyword))
            return section;
    return nullptr;
}

const char *section_prose(Context *context, const Section *section)
{
    size_t room = strlen(section->argument) + (size_t)(section->body_end - section->line_end) + 1;
    char *text = arena_alloc(&context->arena, room, 1), *end = stpcpy(text, section->argument);
    for (Rows rows = rows_begin(context, section); rows_next(&rows);)
        end = stpcpy(stpcpy(end, end > text ? " " : ""), rows_keep_rest(&rows, 0));
    return text;
}
