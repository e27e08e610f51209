#include "parse/ibis/matrix.h"

#include "base/number.h"
#include "base/strings.h"

#include <math.h>

typedef enum { FORMAT_FULL, FORMAT_BANDED, FORMAT_SPARSE, FORMAT_DIAGONAL } MatrixFormat;

static const char *const KEYWORDS[] = {"resistance matrix", "inductance matrix", "conductance matrix",
                                       "capacitance matrix", nullptr};

typedef struct {
    Context *context;
    Diagnostics *diagnostics;
    Arena scratch;
    const Section *head; /* the matrix's keyword */
    SectionSpan rows;    /* its [Row] sections */
    MatrixFormat format;
    size_t size, bandwidth;
    const Texts *names; /* nullptr if the rows are numbered */
    Table places;       /* name in lower case -> its item in `names` */
    Table seen;         /* pair of indices -> value, where an entry can be given twice */
    Numbers values;     /* of the present row */
    Rows words;
    SymmetricMatrix *matrix;
} MatrixReader;

const char *matrix_name(MatrixKind kind)
{
    static const char *const names[] = {"Resistance", "Inductance", "Conductance", "Capacitance"};
    return names[kind];
}

bool rlgc_owns(const Section *section)
{
    return same(section->keyword, "row") || same(section->keyword, "bandwidth") ||
           word_index(section->keyword, KEYWORDS) >= 0;
}

void matrix_add(Arena *arena, SymmetricMatrix *matrix, size_t row, size_t column, double value)
{
    matrix->given = true;
    if (value != 0.0)
        PUSH(arena, &matrix->entries,
             (MatrixEntry){(uint32_t)(row < column ? row : column), (uint32_t)(row < column ? column : row),
                           value});
}

double *rlgc_diagonal(Arena *arena, const Rlgc *rlgc, MatrixKind kind)
{
    double *diagonal = NEW_ARRAY(arena, double, rlgc->size);
    FOR_EACH (const MatrixEntry, entry, rlgc->matrix[kind].entries)
        if (entry->row == entry->column)
            diagonal[entry->row] = entry->value;
    return diagonal;
}

Rlgc rlgc_subset(Arena *arena, const Rlgc *rlgc, const bool *keep)
{
    Rlgc subset = {};
    size_t *place = NEW_ARRAY(arena, size_t, rlgc->size);
    for (size_t k = 0; k < rlgc->size; k++)
        place[k] = keep[k] ? subset.size++ : 0;
    for (MatrixKind kind = 0; kind < MATRIX_KINDS; kind++) {
        subset.matrix[kind].where = rlgc->matrix[kind].where;
        FOR_EACH (const MatrixEntry, entry, rlgc->matrix[kind].entries)
            if (keep[entry->row] && keep[entry->column])
                matrix_add(arena, &subset.matrix[kind], place[entry->row], place[entry->column],
                           entry->value);
    }
    return subset;
}

Rlgc rlgc_single(Arena *arena, double resistance, double inductance, double capacitance)
{
    Rlgc rlgc = {.size = 1};
    matrix_add(arena, &rlgc.matrix[MATRIX_R], 0, 0, resistance);
    matrix_add(arena, &rlgc.matrix[MATRIX_L], 0, 0, inductance);
    matrix_add(arena, &rlgc.matrix[MATRIX_C], 0, 0, capacitance);
    return rlgc;
}

static bool parse_whole(const char *text, size_t *whole)
{
    double value = 0.0;
    bool ok =
        number_parse(text, NUMBER_PLAIN, &value) && value >= 0.0 && value < 1e9 && value == floor(value);
    *whole = ok ? (size_t)value : 0;
    return ok;
}

static void use_names(MatrixReader *reader, const Texts *names)
{
    reader->names = names;
    FOR_EACH (const char *, name, *names)
        table_put(&reader->scratch, &reader->places, arena_lower(&reader->scratch, *name), name);
}

static bool find_index(MatrixReader *reader, const char *name, Location where, size_t *index)
{
    if (reader->names) {
        const char **place = table_get(&reader->places, arena_lower(&reader->scratch, name));
        *index = place ? (size_t)(place - reader->names->items) : 0;
        return place || report_error(reader->diagnostics, where, "[%s] has no row or column named '%s'",
                                     reader->head->title, name);
    }
    if (!parse_whole(name, index) || *index < 1 || *index > reader->size)
        return report_error(reader->diagnostics, where,
                            "rows and columns of [%s] run from 1 to %zu, not '%s'", reader->head->title,
                            reader->size, name);
    --*index;
    return true;
}

/* Some tools write both halves of a matrix. That is harmless as long as they agree. */
static void add_once(MatrixReader *reader, size_t row, size_t column, double value, Location where)
{
    size_t key[2] = {row < column ? row : column, row < column ? column : row};
    const double *earlier = table_get_bytes(&reader->seen, key, sizeof key);
    if (earlier) {
        if (fabs(*earlier - value) > 1e-3 * fabs(value))
            report_warning(reader->diagnostics, where, "[%s] gives this entry twice; the first, %g, is used",
                           reader->head->title, *earlier);
        return;
    }
    table_put_bytes(&reader->scratch, &reader->seen, arena_copy(&reader->scratch, key, 1, sizeof key),
                    sizeof key, arena_copy(&reader->scratch, &value, 1, sizeof value));
    matrix_add(&reader->context->arena, reader->matrix, row, column, value);
}

/* Starts on a section, with the words on its own line, and keeps the buffers of the one before. */
static Rows *open_section(MatrixReader *reader, const Section *section)
{
    Rows rows = rows_begin(reader->context, section);
    rows.words = reader->words.words;
    rows.buffer = reader->words.buffer;
    reader->words = rows;
    rows_take_argument(&reader->words);
    return &reader->words;
}

/* Appends the numbers from word `first` of the present row to the section's end. */
static bool read_values(MatrixReader *reader, Rows *rows, size_t first)
{
    do {
        for (size_t k = first; k < rows->words.count; k++) {
            double value = 0.0;
            if (!rows_number(rows, k, &value))
                return false;
            PUSH(&reader->scratch, &reader->values, value);
        }
        first = 0;
    } while (rows_next(rows));
    return true;
}

static bool read_sparse_row(MatrixReader *reader, Rows *rows, size_t row)
{
    size_t first = 1;
    do {
        for (size_t k = first; k < rows->words.count; k += 2) {
            size_t column = 0;
            double value = 0.0;
            if (!find_index(reader, rows_word(rows, k), rows->where, &column) ||
                !rows_number(rows, k + 1, &value))
                return false;
            add_once(reader, row, column, value, rows->where);
        }
        first = 0;
    } while (rows_next(rows));
    return true;
}

/* A band's rows either shorten at the last column or circle back to the first. */
static bool read_dense_row(MatrixReader *reader, Rows *rows, size_t row)
{
    reader->values.count = 0;
    if (!read_values(reader, rows, 1))
        return false;
    size_t count = reader->values.count, to_end = reader->size - row, band = reader->bandwidth + 1;
    size_t expected = reader->format == FORMAT_FULL || to_end < band ? to_end : band;
    bool circles = reader->format == FORMAT_BANDED && count == band && band <= reader->size;
    if (count != expected && !circles)
        return report_error(reader->diagnostics, rows->section->where,
                            "this row of [%s] has %zu entries, but needs %zu", reader->head->title, count,
                            expected);
    bool may_repeat = reader->format == FORMAT_BANDED && 2 * reader->bandwidth >= reader->size;
    for (size_t k = 0; k < count; k++) {
        size_t column = (row + k) % reader->size;
        if (may_repeat && reader->values.items[k] != 0.0)
            add_once(reader, row, column, reader->values.items[k], rows->section->where);
        else
            matrix_add(&reader->context->arena, reader->matrix, row, column, reader->values.items[k]);
    }
    return true;
}

static bool check_size(MatrixReader *reader, size_t rows)
{
    if (rows == 0)
        return report_error(reader->diagnostics, reader->head->where, "[%s] has no rows",
                            reader->head->title);
    reader->size = reader->size ? reader->size : rows;
    return rows == reader->size ||
           report_error(reader->diagnostics, reader->head->where, "[%s] has %zu rows, but needs %zu",
                        reader->head->title, rows, reader->size);
}

static void name_rows_as_written(MatrixReader *reader)
{
    Texts *names = NEW(&reader->scratch, Texts);
    size_t number = 0;
    FOR_EACH (const Section, section, reader->rows)
        PUSH(&reader->scratch, names,
             arena_text(&reader->scratch, section->argument, strcspn(section->argument, " \t")));
    if (names->count > 0 && !parse_whole(names->items[0], &number))
        use_names(reader, names);
}

static bool read_rows(MatrixReader *reader)
{
    if (!check_size(reader, reader->rows.count))
        return false;
    if (!reader->names)
        name_rows_as_written(reader);
    bool *was_read = NEW_ARRAY(&reader->scratch, bool, reader->size);
    FOR_EACH (const Section, section, reader->rows) {
        Rows *rows = open_section(reader, section);
        size_t row = 0;
        if (!find_index(reader, rows_word(rows, 0), section->where, &row))
            return false;
        if (was_read[row])
            return report_error(reader->diagnostics, section->where, "[%s] has this row twice",
                                reader->head->title);
        was_read[row] = true;
        if (!(reader->format == FORMAT_SPARSE ? read_sparse_row : read_dense_row)(reader, rows, row))
            return false;
    }
    return true;
}

static bool read_bare_diagonal(MatrixReader *reader, Rows *rows)
{
    reader->values.count = 0;
    if (!read_values(reader, rows, rows->words.count) || !check_size(reader, reader->values.count))
        return false;
    for (size_t k = 0; k < reader->size; k++)
        matrix_add(&reader->context->arena, reader->matrix, k, k, reader->values.items[k]);
    return true;
}

static bool read_format(MatrixReader *reader, Rows *rows)
{
    static const char *const formats[] = {"full", "banded", "sparse", "diagonal"};
    if (rows->words.count == 0)
        rows_next(rows);
    for (size_t k = 0; k < COUNT_OF(formats); k++)
        if (starts_any_case(rows_word(rows, 0), formats[k])) {
            reader->format = (MatrixFormat)k;
            return true;
        }
    return report_error(reader->diagnostics, reader->head->where,
                        "[%s] needs a format: Full_matrix, Banded_matrix, Sparse_matrix or Diagonal_matrix",
                        reader->head->title);
}

/* Reads the matrix whose keyword is at `head`. Returns the section after its last, or nullptr. */
static const Section *read_matrix(MatrixReader *reader, const Section *head, const Section *end)
{
    reader->head = head;
    reader->seen = (Table){};
    reader->bandwidth = 0;
    Rows *rows = open_section(reader, head);
    if (!read_format(reader, rows))
        return nullptr;
    const Section *next = head + 1;
    bool has_bandwidth = next < end && same(next->keyword, "bandwidth");
    if (reader->format == FORMAT_BANDED &&
        !(has_bandwidth && parse_whole(next->argument, &reader->bandwidth))) {
        report_error(reader->diagnostics, (has_bandwidth ? next : head)->where,
                     "a Banded_matrix needs [Bandwidth] with a whole number, before its rows");
        return nullptr;
    }
    reader->rows = (SectionSpan){next + has_bandwidth, 0};
    for (next = reader->rows.items; next < end && same(next->keyword, "row"); next++)
        reader->rows.count++;
    if (reader->format == FORMAT_DIAGONAL && reader->rows.count == 0)
        return read_bare_diagonal(reader, rows) ? next : nullptr;
    return read_rows(reader) ? next : nullptr;
}

static bool read_matrices(MatrixReader *reader, SectionSpan span, Rlgc *rlgc)
{
    const Section *section = span.items, *end = span.items + span.count;
    while (section && section < end) {
        int kind = word_index(section->keyword, KEYWORDS);
        if (kind < 0 && rlgc_owns(section))
            return report_error(reader->diagnostics, section->where, "[%s] does not follow a matrix keyword",
                                section->title);
        if (kind < 0) {
            section++;
            continue;
        }
        reader->matrix = &rlgc->matrix[kind];
        if (reader->matrix->given)
            return report_error(reader->diagnostics, section->where, "[%s] is given twice", section->title);
        *reader->matrix = (SymmetricMatrix){.given = true, .where = section->where};
        section = read_matrix(reader, section, end);
    }
    return section || span.count == 0;
}

bool rlgc_read(Context *context, SectionSpan span, const Texts *names, Rlgc *rlgc)
{
    MatrixReader reader = {.context = context, .diagnostics = &context->diagnostics};
    if (names) {
        reader.size = names->count;
        use_names(&reader, names);
    }
    *rlgc = (Rlgc){};
    bool ok = read_matrices(&reader, span, rlgc);
    rlgc->size = reader.size;
    arena_free(&reader.scratch);
    return ok;
}
