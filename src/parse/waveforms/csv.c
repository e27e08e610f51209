/* The rows of a CSV file. */
#include "base/strings.h"
#include "parse/waveforms/cells.h"
#include "parse/waveforms/csv_layout.h"
#include "parse/waveforms/readers.h"

/* If this many rows in succession end with numbers of one length, a shorter one has been cut. */
enum { STEADY_ROWS = 16 };

typedef struct {
    Diagnostics *diagnostics;
    CsvLayout layout;
    LineReader lines;
    int point_line, comma_line; /* where each decimal mark was first seen */
    size_t last_length;         /* of the latest row's last number, without its sign */
    size_t steady_rows;
} Reader;

bool is_csv(const SourceFile *file)
{
    CsvLayout layout;
    return csv_find_rows(file, &layout);
}

static bool check_decimal_mark(Reader *reader, Cell cell, bool has_comma)
{
    if (!reader->point_line && memchr(cell.start, '.', (size_t)(cell.end - cell.start)))
        reader->point_line = reader->lines.where.line;
    if (!reader->comma_line && has_comma)
        reader->comma_line = reader->lines.where.line;
    if (!reader->point_line || !reader->comma_line)
        return true;
    report_error(reader->diagnostics, reader->lines.where,
                 "the decimal mark is ambiguous: line %d has a point in a number, and line %d a comma",
                 reader->point_line, reader->comma_line);
    return report_remedy(reader->diagnostics, "save the file without separators of thousands");
}

static bool is_last_line(const LineReader *lines)
{
    return lines->end[1] == '\0';
}

static bool read_cell(Reader *reader, Cell cell, const Slot *slot, double *row)
{
    CellNumber number;
    if (cell_number(cell, &number)) {
        row[slot->place] = number.has_unit ? number.value : slot->offset + slot->factor * number.value;
        return check_decimal_mark(reader, cell, number.has_comma);
    }
    const char *doubt = is_last_line(&reader->lines) ? ": is the file cut short?" : "";
    if (cell.start == cell.end)
        return report_error(reader->diagnostics, reader->lines.where, "the row has no value for '%s'%s",
                            slot->name, doubt);
    return report_error(reader->diagnostics, reader->lines.where, "'%.*s', under '%s', is not a number%s",
                        (int)(cell.end - cell.start), cell.start, slot->name, doubt);
}

/* A file may lack its last line end; but then a last number that is shorter than the one above may be cut. */
static bool check_ending(Reader *reader, Cell last)
{
    size_t length = (size_t)(last.end - last.start) - (*last.start == '-' || *last.start == '+');
    if (length < reader->last_length && last.end == reader->lines.end && is_last_line(&reader->lines) &&
        reader->lines.where.file->ends_mid_line) {
        bool is_sure = reader->steady_rows >= STEADY_ROWS;
        report(reader->diagnostics, is_sure ? SEVERITY_ERROR : SEVERITY_WARNING, reader->lines.where,
               "the file %s cut short: it has no last line end, and its last number is shorter than the one "
               "above",
               is_sure ? "is" : "may be");
        diagnostics_add_remedy(reader->diagnostics, "if the file is whole, end its last line");
        return !is_sure;
    }
    reader->steady_rows = length == reader->last_length ? reader->steady_rows + 1 : 1;
    reader->last_length = length;
    return true;
}

static bool read_row(Reader *reader, double *row)
{
    const CsvLayout *layout = &reader->layout;
    const char *at = reader->lines.start;
    Cell last = {at, at};
    for (size_t k = 0; k < layout->ignored_cells && at; k++)
        cell_take(&at, layout->delimiter);
    for (size_t k = 0; k < layout->slots.count || at; k++) {
        Cell cell = at ? cell_take(&at, layout->delimiter) : (Cell){last.end, last.end};
        const Slot *slot =
            k < layout->slots.count && layout->slots.items[k].name ? &layout->slots.items[k] : NULL;
        if (slot && slot->is_text)
            continue;
        if (!slot && cell.start < cell.end)
            return report_error(reader->diagnostics, reader->lines.where,
                                "the row has more values than the first, on line %d",
                                layout->first_row.where.line);
        if (slot && !read_cell(reader, cell, slot, row))
            return false;
        last = slot ? cell : last;
    }
    return check_ending(reader, last);
}

/* A row takes a line, and at least two characters for each value. */
static size_t most_rows(const LineReader *first_row, size_t width)
{
    size_t count = 1, by_size = first_row->where.file->length / (2 * width) + 2;
    for (LineReader lines = *first_row; next_line(&lines);)
        count++;
    return count < by_size ? count : by_size;
}

bool read_csv(Context *context, const SourceFile *file, Waveforms *waveforms)
{
    Reader reader = {&context->diagnostics};
    if (!csv_find_rows(file, &reader.layout)) {
        report_error(reader.diagnostics, waveforms->where,
                     "no waveforms: no line is a row of two or more numbers");
        return report_remedy(reader.diagnostics,
                             "the formats are CSV with the time first, SPICE raw and .tr0");
    }
    if (!csv_read_header(context, &reader.layout, &waveforms->columns))
        return false;
    size_t width = waveforms_width(waveforms);
    double *row = waveforms->values =
        NEW_ARRAY(&context->arena, double, width *most_rows(&reader.layout.first_row, width));
    reader.lines = reader.layout.first_row;
    do {
        if (*reader.lines.start == '#' || csv_line_is_empty(reader.lines.start))
            continue;
        if (!read_row(&reader, row))
            return false;
        if (waveforms->rows++ > 0 && *row < *(row - width))
            return report_error(reader.diagnostics, reader.lines.where,
                                "time goes backward, from %g s to %g s", *(row - width), *row);
        row += width;
    } while (next_line(&reader.lines));
    if ((double)waveforms->rows >= reader.layout.stated_rows)
        return true;
    report_error(reader.diagnostics, waveforms->where,
                 "the file is cut short: it has %zu rows, and its preamble says %.0f", waveforms->rows,
                 reader.layout.stated_rows);
    return report_remedy(reader.diagnostics, "if rows were left out on purpose, correct that number");
}
