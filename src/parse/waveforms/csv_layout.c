#include "parse/waveforms/csv_layout.h"

#include "base/strings.h"
#include "parse/waveforms/cells.h"

enum { MOST_PREAMBLE_LINES = 2000, SIDE_NOTE_CELLS = 3 };

/* The lines above the rows that name the cells and give their units. Either may be empty. */
typedef struct {
    Location where;
    Texts names, units;
    const char *time_unit; /* from the preamble, or NULL */
} Header;

static bool is_number(const char *text, double *value)
{
    CellNumber number;
    bool ok = cell_number((Cell){text, text + strlen(text)}, &number);
    *value = ok ? number.value : *value;
    return ok;
}

/* Words, as opposed to a number that is damaged or missing. */
static bool is_remark(const char *text)
{
    return is_letter(*text) && !starts_any_case(text, "nan") && !starts_any_case(text, "inf") &&
           !starts_any_case(text, "n/a");
}

static bool is_row(const char *line, char delimiter, size_t ignored_cells)
{
    size_t numbers = 0;
    for (size_t k = 0; line; k++) {
        Cell cell = cell_take(&line, delimiter);
        if (k < ignored_cells || cell.start == cell.end)
            continue;
        if (cell_number(cell, &(CellNumber){0}))
            numbers++;
        else if (numbers == 0 || delimiter == ' ' || !is_remark(cell.start))
            return false;
    }
    return numbers >= 2;
}

/* The comma comes after the delimiters that leave it free to be the decimal mark. Some Tektronix
 * oscilloscopes write their settings beside the first rows, in three cells. */
bool csv_find_rows(const SourceFile *file, CsvLayout *layout)
{
    for (LineReader lines = {.where.file = file};
         next_line(&lines) && lines.where.line < MOST_PREAMBLE_LINES;) {
        size_t ignored =
            starts_any_case(lines.start + (*lines.start == '"'), "Record Length") ? SIDE_NOTE_CELLS : 0;
        for (const char *delimiter = ";\t|, "; *delimiter; delimiter++)
            if (is_row(lines.start, *delimiter, ignored)) {
                *layout = (CsvLayout){lines, *delimiter, ignored};
                return true;
            }
    }
    return false;
}

static const char *text_at(const Texts *texts, size_t k)
{
    return k < texts->count ? texts->items[k] : "";
}

static bool is_unit_line(const Texts *cells)
{
    size_t units = 0;
    FOR_EACH (const char *, cell, *cells)
        units += unit_from_text(*cell).base || strchr("-([", **cell);
    const char *first = text_at(cells, 0), *base = unit_from_text(first).base;
    return units == cells->count || (base && same(base, "s")) || same_any_case(first, "Sequence");
}

static void read_setting(const Texts *cells, CsvLayout *layout, Header *header)
{
    static const char *const lengths[] = {
        "Record Length", "Points", "Points:", "SegmentSize", "Memory Length", NULL};
    static const char *const time_units[] = {
        "Horizontal Units", "XUnits", "XUnits:", "X Units", "Time Unit", NULL};
    for (size_t k = 0; k + 1 < cells->count; k++) {
        double count = 0.0;
        if (word_index(cells->items[k], lengths) >= 0 && is_number(cells->items[k + 1], &count))
            layout->stated_rows = count;
        if (word_index(cells->items[k], time_units) >= 0)
            header->time_unit = cells->items[k + 1];
    }
}

static Header find_header(Arena *arena, CsvLayout *layout)
{
    Header header = {layout->first_row.where};
    for (LineReader lines = {.where.file = header.where.file};
         next_line(&lines) && lines.start < layout->first_row.start;) {
        bool is_comment = *lines.start == '#' || *lines.start == '%';
        Texts cells = cell_texts(arena, lines.start + is_comment, layout->delimiter);
        read_setting(&cells, layout, &header);
        if (cells.count < 2 && (header.names.count > 0 || is_comment))
            continue;
        if (header.names.count > 1 && is_unit_line(&cells))
            header.units = cells;
        else if (cells.count > 0)
            header = (Header){lines.where, cells, .time_unit = header.time_unit};
    }
    if (layout->ignored_cells == 0)
        return header;
    Texts first = cell_texts(arena, layout->first_row.start, layout->delimiter);
    read_setting(&first, layout, &header);
    return (Header){layout->first_row.where};
}

/* Splits "Time (ns)", "CH1[mV]", "time/ps" or "t_ns" into the name and what may be its unit. */
static const char *split_unit(Arena *arena, const char *heading, const char **unit)
{
    const char *mark = heading + strlen(heading);
    bool is_wrapped = ends_any_case(heading, ")") || ends_any_case(heading, "]");
    while (mark > heading && !(*mark && strchr(is_wrapped ? "([" : "/_ ", *mark)))
        mark--;
    bool is_probe = *signal_unit(heading) && mark == strchr(heading, '(');
    *unit = mark == heading || is_probe ? "" : is_wrapped ? mark : skip_blanks(mark + 1);
    mark = trimmed_end(heading, mark);
    return **unit ? arena_text(arena, heading, (size_t)(mark - heading)) : heading;
}

static bool names_time(Arena *arena, const char *heading)
{
    static const char *const words[] = {"t", "x", "x-axis", "zeit", "temps", "tiempo", "tempo", NULL};
    const char *unit = NULL, *name = split_unit(arena, heading, &unit), *base = unit_from_text(heading).base;
    return starts_any_case(heading, "time") || word_index(name, words) >= 0 || (base && same(base, "s"));
}

/* Rigol oscilloscopes number their rows, and give the time under two more headings. */
static bool read_sequence(Header *header, Slot *time)
{
    size_t count = header->names.count;
    if (count < 4 || !same_any_case(header->names.items[count - 2], "Start") ||
        !same_any_case(LAST(header->names), "Increment") ||
        !is_number(text_at(&header->units, count - 2), &time->offset) ||
        !is_number(text_at(&header->units, count - 1), &time->factor))
        return false;
    header->names.count -= 2;
    return true;
}

static bool read_time_slot(Context *context, Header *header, size_t cell, Slot *slot)
{
    const char *heading = text_at(&header->names, cell), *text = NULL;
    *slot = (Slot){"time", 0, 1.0, 0.0};
    if (read_sequence(header, slot))
        return true;
    split_unit(&context->arena, heading, &text);

    const char *const candidates[] = {text, text_at(&header->units, cell), heading,
                                      header->time_unit ? header->time_unit : ""};
    for (size_t k = 0; k < COUNT_OF(candidates); k++) {
        Unit unit = unit_from_text(candidates[k]);
        if (unit.base && same(unit.base, "s")) {
            slot->factor = unit.factor;
            return true;
        }
        if (*candidates[k] == '(' || *candidates[k] == '[') {
            report_error(&context->diagnostics, header->where, "the unit of '%s' is not one of time",
                         heading);
            return report_remedy(&context->diagnostics,
                                 "the first column must be the time, in s, ms, us, ns, ps or fs");
        }
    }
    if (*heading && !names_time(&context->arena, heading))
        report_warning(&context->diagnostics, header->where,
                       "the column '%s' is taken as the time, in seconds", heading);
    return true;
}

/* A unit after a signal's name must be in brackets or follow a slash: "bus_a" is not in amperes. */
static Slot signal_slot(Arena *arena, const Header *header, size_t cell, Columns *columns)
{
    const char *heading = text_at(&header->names, cell), *text = NULL;
    heading += heading[0] == '\'' && heading[1] && strchr("=+-@", heading[1]); /* a guard against formulas */
    const char *name = split_unit(arena, heading, &text);
    Unit unit = unit_from_text(*text == '(' || *text == '[' || strchr(heading, '/') ? text : "");
    if (!unit.base) {
        name = *heading ? heading : arena_format(arena, "column%zu", columns->count + 2);
        unit = unit_from_text(text_at(&header->units, cell));
    }
    PUSH(arena, columns, (Column){name, unit.base ? unit.base : signal_unit(name)});
    return (Slot){name, columns->count, unit.factor, 0.0};
}

/* The first cell, unless that only numbers the rows and a later one is named as the time. */
static size_t time_cell(Arena *arena, const Header *header, const Texts *row, size_t first)
{
    for (size_t k = first; k < row->count; k++)
        if (k == first ? names_time(arena, text_at(&header->names, k))
                       : starts_any_case(text_at(&header->names, k), "time"))
            return k;
    return first;
}

static bool check_header(Diagnostics *diagnostics, const CsvLayout *layout, const Header *header,
                         const Texts *row)
{
    double value = 0.0;
    if (is_number(text_at(&header->names, 0), &value))
        return report_error(diagnostics, header->where, "this line is neither a header nor a row of numbers");
    if (header->names.count == 0 || header->names.count == row->count)
        return true;
    report_error(diagnostics, layout->first_row.where,
                 "the row has %zu cells, but the header on line %d has %zu", row->count, header->where.line,
                 header->names.count);
    return layout->delimiter == ',' && row->count > header->names.count &&
           report_remedy(diagnostics, "with decimal commas, part the cells with semicolons");
}

bool csv_read_header(Context *context, CsvLayout *layout, Columns *columns)
{
    Arena *arena = &context->arena;
    Header header = find_header(arena, layout);
    Texts row = cell_texts(arena, layout->first_row.start, layout->delimiter);
    size_t first = layout->ignored_cells;
    while (!*text_at(&row, first) && !*text_at(&header.names, first))
        first++;
    size_t time = time_cell(arena, &header, &row, first);
    Slot time_slot;
    if (!read_time_slot(context, &header, time, &time_slot) ||
        !check_header(&context->diagnostics, layout, &header, &row))
        return false;
    for (size_t k = layout->ignored_cells; k < row.count; k++) {
        const char *heading = text_at(&header.names, k);
        Slot slot = {0};
        if (k == time) {
            slot = time_slot;
        } else if (is_remark(row.items[k])) {
            slot = (Slot){heading, .is_text = true};
            report_warning(&context->diagnostics, layout->first_row.where,
                           "column %zu starts with text, and is left out", k + 1);
        } else if (*row.items[k] || *heading) {
            slot = signal_slot(arena, &header, k, columns);
        }
        PUSH(arena, &layout->slots, slot);
    }
    return true;
}
