/* HSPICE's .tr0, .ac0 and .sw0. The header is one long record: counts, a title, each variable's type and then
 * its name, and "$&%#". The numbers follow, up to the value 1e30.
 *
 * As text (POST=2) the header is wrapped at 80 columns, and the numbers have one width and nothing between
 * them. In binary (POST=1) all of it is cut into blocks, each with its size before and after it. */
#include "base/number.h"
#include "base/strings.h"
#include "parse/waveforms/axes.h"
#include "parse/waveforms/readers.h"

static const char HEADER_END[] = "$&%#";
enum { LINE_WIDTH = 80, COUNT_WIDTH = 4, LEADING_DIGITS = 20, EXPONENT_WIDTH = 4, WIDEST_NUMBER = 30 };
enum { WORD_BYTES = 4, BLOCK_HEAD = 4 * WORD_BYTES };
constexpr double END_MARK = 0.999e30; /* 1e30 in any precision */

typedef struct {
    const char *header, *header_end;
    Numbers numbers;
} Tr0;

bool is_tr0(const SourceFile *file)
{
    return strspn(file->text, "0123456789") >= LEADING_DIGITS &&
           (file->bytes || strstr(file->text, HEADER_END) ||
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
    char *joined = NEW_ARRAY(arena, char, (size_t)(end - text) + 1), *out = joined, *rest = nullptr;
    for (const char *c = text, *line = text; c < end; c++) {
        if (*c != '\n' || c - line < LINE_WIDTH)
            *out++ = *c;
        line = *c == '\n' ? c + 1 : line;
    }
    Texts words = {};
    for (const char *word = strtok_r(joined, " \t\n", &rest); word; word = strtok_r(nullptr, " \t\n", &rest))
        PUSH(arena, &words, word);
    return words;
}

/* The axis and the signals. Without names, the header does not list them all. */
typedef struct {
    Texts names;
    bool is_complex; /* those of the first count, which were saved without a .probe, are pairs of numbers */
    size_t width;    /* numbers in a row */
} Variables;

static Variables find_variables(Arena *arena, const Tr0 *tr0)
{
    size_t saved = count_at(tr0->header, 0), count = saved + count_at(tr0->header, 1);
    size_t swept = count_at(tr0->header, 2);
    Texts words = header_words(arena, tr0->header, tr0->header_end);
    if (count == 0 || words.count < count + swept)
        return (Variables){.width = count};
    Texts names = {words.items + words.count - swept - count, count};
    bool is_complex = saved > 0 && frequency_axis(names.items[0]);
    return (Variables){names, is_complex, count + (is_complex ? saved - 1 : 0)};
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
        char field[WIDEST_NUMBER + 1] = {};
        double value = 0.0;
        if (width > WIDEST_NUMBER || strnlen(at, width) < width || memchr(at, '\n', width))
            break;
        if (!number_parse(skip_blanks(memcpy(field, at, width)), NUMBER_PLAIN, &value))
            return report_error(&context->diagnostics, where, "'%s' is not a number", field);
        if (value >= END_MARK)
            return true;
        PUSH(&context->arena, numbers, value);
    }
    return report_error(&context->diagnostics, where,
                        "the file is cut short: its numbers lack their end mark");
}

static bool read_text(Context *context, const SourceFile *file, Tr0 *tr0)
{
    Location where = {file, 1};
    *tr0 = (Tr0){file->text, strstr(file->text, HEADER_END)};
    if (!tr0->header_end)
        return report_error(&context->diagnostics, where, "the file is cut short in its header");
    const char *data = strchr(tr0->header_end, '\n') + 1;
    for (const char *c = file->text; c < data; c++)
        where.line += *c == '\n';
    return read_numbers(context, where, data, &tr0->numbers);
}

/* The file starts with the number 4, which shows its byte order. */
static uint64_t bits_at(const SourceFile *file, const char *at, size_t width)
{
    uint64_t bits = 0;
    for (size_t k = 0; k < width; k++)
        bits = bits << 8 | (unsigned char)at[file->bytes[0] ? width - 1 - k : k];
    return bits;
}

static double number_at(const SourceFile *file, const char *at, size_t width)
{
    union {
        uint64_t bits;
        double value;
    } wide = {bits_at(file, at, width)};
    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    return width == sizeof wide ? wide.value : (double)narrow.value;
}

/* Appends the content of the block at `*at`, if that is whole, and moves past it. */
static bool take_block(const SourceFile *file, size_t *at, char **out)
{
    size_t left = file->byte_count - *at;
    if (left < BLOCK_HEAD + WORD_BYTES)
        return false;
    const char *content = file->bytes + *at + BLOCK_HEAD;
    size_t size = bits_at(file, content - WORD_BYTES, WORD_BYTES);
    if (size > left - BLOCK_HEAD - WORD_BYTES || bits_at(file, content + size, WORD_BYTES) != size)
        return false;
    *out = (char *)memcpy(*out, content, size) + size;
    *at += BLOCK_HEAD + size + WORD_BYTES;
    return true;
}

/* The bytes in a time and in any other number, by the version that follows the counts. */
static bool find_widths(const char *header, size_t *time, size_t *other)
{
    const char *version = header + LEADING_DIGITS - COUNT_WIDTH;
    bool is_narrow = starts_any_case(version, "9601") || starts_any_case(version, "9007");
    bool is_wide = starts_any_case(version + COUNT_WIDTH, "2001");
    *time = is_narrow ? sizeof(float) : sizeof(double);
    *other = is_wide ? sizeof(double) : sizeof(float);
    return is_narrow || is_wide ||
           (starts_any_case(version + COUNT_WIDTH, "2013") && count_at(header, 2) == 0);
}

static bool read_binary_numbers(Context *context, const SourceFile *file, const char *at, const char *end,
                                Tr0 *tr0)
{
    size_t variables = find_variables(&context->arena, tr0).width, time = 0, other = 0;
    if (!find_widths(tr0->header, &time, &other)) {
        report_error(&context->diagnostics, (Location){file}, "this kind of binary .tr0 is not read");
        return report_remedy(&context->diagnostics, "write it with .option post=2, or post_version=2001");
    }
    for (size_t width = time; variables > 0 && width <= (size_t)(end - at);) {
        double value = number_at(file, at, width);
        if (value >= END_MARK)
            return true;
        PUSH(&context->arena, &tr0->numbers, value);
        at += width;
        width = tr0->numbers.count % variables == 0 ? time : other;
    }
    return report_error(&context->diagnostics, (Location){file}, "the file is cut short or damaged");
}

static bool read_binary(Context *context, const SourceFile *file, Tr0 *tr0)
{
    char *joined = NEW_ARRAY(&context->arena, char, file->byte_count + 1), *end = joined;
    size_t at = 0;
    for (char *unseen = joined; !tr0->header_end && take_block(file, &at, &end);) {
        tr0->header_end = strstr(unseen, HEADER_END);
        unseen = end - joined > WORD_BYTES ? end - WORD_BYTES : joined;
    }
    tr0->header = joined;
    if (!tr0->header_end || strspn(joined, "0123456789") < LEADING_DIGITS)
        return report_error(&context->diagnostics, (Location){file}, "the file is cut short in its header");
    const char *numbers = end;
    while (take_block(file, &at, &end))
        continue;
    return read_binary_numbers(context, file, numbers, end, tr0);
}

/* A .sw0 tells only the kind of source that was swept. As with a source's name, the first letter gives the
 * unit. */
static const char *source_axis(const char *heading)
{
    static const char *const currents[] = {"amps", "amperes", "current", nullptr};
    return same_any_case(heading, "volts")      ? "voltage"
           : word_index(heading, currents) >= 0 ? "input current"
                                                : nullptr;
}

bool read_tr0(Context *context, const SourceFile *file, Waveforms *waveforms)
{
    Tr0 tr0 = {};
    if (!(file->bytes ? read_binary : read_text)(context, file, &tr0))
        return false;
    Variables listed = find_variables(&context->arena, &tr0);
    size_t variables = listed.width, swept = count_at(tr0.header, 2);
    const char *heading = listed.names.count ? listed.names.items[0] : "";
    waveforms->axis = listed.is_complex ? frequency_axis(heading) : source_axis(heading);
    if (!waveforms->axis && !same_any_case(heading, "time"))
        return report_error(&context->diagnostics, waveforms->where,
                            "the header does not list the time and %zu signals", variables - (variables > 0));
    for (size_t k = 1; k < listed.names.count; k++) {
        Column column = column_from(&context->arena, listed.names.items[k]);
        if (listed.is_complex && k < count_at(tr0.header, 0))
            add_complex_column(&context->arena, &waveforms->columns, column);
        else
            PUSH(&context->arena, &waveforms->columns, column);
    }
    if (swept > 0)
        report_warning(&context->diagnostics, waveforms->where,
                       "only the first point of the file's sweep is read");
    size_t count = tr0.numbers.count;
    if (count <= swept || (count - swept) % variables != 0)
        return report_error(&context->diagnostics, waveforms->where,
                            "the file's %zu numbers do not make whole rows of %zu", count, variables);
    waveforms->values = tr0.numbers.items + swept;
    waveforms->rows = (count - swept) / variables;
    return true;
}
