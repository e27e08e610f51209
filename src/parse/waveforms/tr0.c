/* HSPICE's .tr0 as POST=2 writes it. The header is one long record, wrapped at 80 columns: counts, a title,
 * each variable's type and then its name, and "$&%#". Numbers of one width follow with nothing between them,
 * up to the value 1e30. */
#include "base/number.h"
#include "base/strings.h"
#include "parse/waveforms/readers.h"

static const char HEADER_END[] = "$&%#";
enum { LINE_WIDTH = 80, COUNT_WIDTH = 4, LEADING_DIGITS = 20, EXPONENT_WIDTH = 4, WIDEST_NUMBER = 30 };

bool is_tr0(const SourceFile *file)
{
    return strspn(file->text, "0123456789") >= LEADING_DIGITS &&
           (strstr(file->text, HEADER_END) ||
            starts_any_case(file->text + LEADING_DIGITS - COUNT_WIDTH, "9601"));
}

static size_t count_at(const char *text, size_t place)
{
    size_t count = 0;
    for (size_t k = 0; k < COUNT_WIDTH; k++)
        count = 10 * count + (size_t)(text[place * COUNT_WIDTH + k] - '0');
    return count;
}

/* A name may wrap; a line that is not full has lost its final blanks. */
static Texts header_words(Arena *arena, const char *text, const char *end)
{
    char *joined = NEW_ARRAY(arena, char, (size_t)(end - text) + 1), *out = joined, *rest = NULL;
    for (const char *c = text, *line = text; c < end; c++) {
        if (*c != '\n' || c - line < LINE_WIDTH)
            *out++ = *c;
        line = *c == '\n' ? c + 1 : line;
    }
    Texts words = {0};
    for (const char *word = strtok_r(joined, " \t\n", &rest); word; word = strtok_r(NULL, " \t\n", &rest))
        PUSH(arena, &words, word);
    return words;
}

/* Names lack their closing bracket, and a node's may be bare. */
static Column column_from(Arena *arena, const char *word)
{
    const char *name = !strchr(word, '(') ? arena_format(arena, "v(%s)", word)
                                          : arena_join(arena, word, ends_any_case(word, ")") ? "" : ")");
    return (Column){name, signal_unit(name)};
}

static bool read_numbers(Context *context, Location where, const char *at, Numbers *numbers)
{
    size_t width = strcspn(at, "Ee\n") + EXPONENT_WIDTH;
    for (; *at; at += width) {
        for (; at[strspn(at, " ")] == '\n' && at[strspn(at, " ") + 1]; where.line++)
            at += strspn(at, " ") + 1;
        char field[WIDEST_NUMBER + 1] = {0};
        double value = 0.0;
        if (width > WIDEST_NUMBER || strnlen(at, width) < width || memchr(at, '\n', width))
            break;
        if (!number_parse(skip_blanks(memcpy(field, at, width)), NUMBER_PLAIN, &value))
            return report_error(&context->diagnostics, where, "'%s' is not a number", field);
        if (value >= 1e30)
            return true;
        PUSH(&context->arena, numbers, value);
    }
    return report_error(&context->diagnostics, where,
                        "the file is cut short: its numbers lack their end mark");
}

bool read_tr0(Context *context, const SourceFile *file, Waveforms *waveforms)
{
    const char *end = strstr(file->text, HEADER_END);
    Location where = {file, 1};
    if (!end)
        return report_error(&context->diagnostics, where, "the file is cut short in its header");
    size_t variables = count_at(file->text, 0) + count_at(file->text, 1), swept = count_at(file->text, 2);
    Texts words = header_words(&context->arena, file->text, end);
    if (variables == 0 || words.count < variables + swept ||
        !same_any_case(words.items[words.count - swept - variables], "time"))
        return report_error(&context->diagnostics, where, "the header does not list the time and %zu signals",
                            variables - (variables > 0));
    for (size_t k = 1; k < variables; k++)
        PUSH(&context->arena, &waveforms->columns,
             column_from(&context->arena, words.items[words.count - swept - variables + k]));
    if (swept > 0)
        report_warning(&context->diagnostics, waveforms->where,
                       "only the first point of the file's sweep is read");
    const char *data = strchr(end, '\n') + 1;
    for (const char *c = file->text; c < data; c++)
        where.line += *c == '\n';
    Numbers numbers = {0};
    if (!read_numbers(context, where, data, &numbers))
        return false;
    if (numbers.count <= swept || (numbers.count - swept) % variables != 0)
        return report_error(&context->diagnostics, waveforms->where,
                            "the file's %zu numbers do not make whole rows of %zu", numbers.count, variables);
    waveforms->values = numbers.items + swept;
    waveforms->rows = (numbers.count - swept) / variables;
    return true;
}
