#include "parse/waveforms/csv_layout.h"

#include "base/strings.h"
#include "parse/waveforms/axes.h"
#include "parse/waveforms/csv_headings.h"

#include <math.h>

constexpr size_t NO_CELL = SIZE_MAX;

/* As .dc writes it: the name of a V or I source, or "temp", over a file that has voltages or currents. */
static bool heads_source_sweep(const Texts *names, const char *heading)
{
    bool has_probe = false;
    FOR_EACH (const char *const, name, *names)
        has_probe |= *signal_unit(*name) != '\0';
    if (same(heading, "temp"))
        return has_probe;
    return has_probe && *heading && strchr("vi", *heading) && !strpbrk(heading, " ([/") &&
           !heading_names_row_numbers(heading);
}

static bool read_other_axis(Arena *arena, CsvLayout *layout, const char *heading, Slot *slot)
{
    const char *unit = nullptr, *name = heading_split(arena, heading, &unit);
    const char *bare = arena_text(arena, unit + strspn(unit, "(["), strcspn(unit + strspn(unit, "(["), ")]"));
    int thousands = *bare ? word_index(bare, (const char *const[]){"hz", "khz", "mhz", "ghz", nullptr}) : 0;
    layout->axis = thousands >= 0 ? frequency_axis(name) : nullptr;
    if (layout->axis)
        slot->factor = pow(1e3, thousands);
    else if (heads_source_sweep(&layout->preamble.names, heading))
        layout->axis = heading;
    return layout->axis;
}

static bool read_time_slot(Context *context, CsvLayout *layout, size_t cell, Slot *slot)
{
    const CsvPreamble *preamble = &layout->preamble;
    const char *heading = text_at(&preamble->names, cell), *text = nullptr;
    *slot = (Slot){SLOT_NUMBER, "time", .factor = 1.0};
    layout->names_times = true;
    if (preamble->numbers_rows) {
        slot->factor = preamble->increment;
        slot->offset = preamble->start;
        return true;
    }
    if (read_other_axis(&context->arena, layout, heading, slot))
        return true;
    heading_split(&context->arena, heading, &text);
    const char *const candidates[] = {text, text_at(&preamble->units, cell), heading,
                                      preamble->time_unit ? preamble->time_unit : ""};
    for (size_t k = 0; k < COUNT_OF(candidates); k++) {
        Unit unit = unit_from_text(candidates[k]);
        if (unit.base && same(unit.base, "s")) {
            slot->factor = unit.factor;
            return true;
        }
        if (*candidates[k] == '(' || *candidates[k] == '[') {
            report_error(&context->diagnostics, preamble->where, "the unit of '%s' is not one of time",
                         heading);
            return report_remedy(&context->diagnostics,
                                 "the first column must be the time, in s, ms, us, ns, ps or fs");
        }
    }
    layout->names_times = *heading;
    if (*heading && !heading_is_only_time(heading))
        report_warning(&context->diagnostics, preamble->where,
                       "the column '%s' is taken as the time, in seconds", heading);
    return true;
}

/* After a blank or an underscore, only what cannot be part of a name: "bus_a" and "clk_pa" are not in
 * amperes. */
static bool is_surely_unit(const char *text)
{
    Unit unit = unit_from_text(text);
    size_t length = strlen(text);
    return unit.base && unit.factor != 1.0 && !same(unit.base, "s") &&
           (length > 2 || same_any_case(text, "mV") || (*text == to_lower(*text) && text[1] == *unit.base));
}

/* A unit in brackets or after a slash is no part of the signal's name. */
static Slot signal_slot(Arena *arena, const CsvPreamble *preamble, size_t cell, Columns *columns)
{
    const char *heading = text_at(&preamble->names, cell), *text = nullptr;
    heading += heading[0] == '\'' && heading[1] && strchr("=+-@", heading[1]); /* a guard against formulas */
    Column column = {heading_split(arena, heading, &text),
                     .alias = columns->count ? nullptr : preamble->source};
    Unit unit = unit_from_text(*text == '(' || *text == '[' || strchr(heading, '/') ? text : "");
    if (!unit.base) {
        column.name = *heading ? heading : arena_format(arena, "column%zu", columns->count + 2);
        unit = heading_channel_unit(arena, heading, &column.alias);
    }
    const char *const others[] = {is_surely_unit(text) ? text : "", text_at(&preamble->units, cell),
                                  text_at(&preamble->signal_units, columns->count),
                                  starts_any_case(heading, "volt") ? heading : ""};
    for (size_t k = 0; !unit.base && k < COUNT_OF(others); k++)
        unit = unit_from_text(others[k]);
    column.unit = unit.base ? unit.base : signal_unit(column.name);
    PUSH(arena, columns, column);
    return (Slot){SLOT_NUMBER, column.name, columns->count, unit.factor};
}

/* The first cell, unless a later one is named as the time. Of those, only a name that starts with "time" is
 * sure enough, if there is more than row numbers before it. */
static size_t time_cell(Arena *arena, const CsvPreamble *preamble, const Texts *row, size_t first)
{
    bool is_leading = true;
    for (size_t k = first; k < row->count; k++) {
        const char *heading = text_at(&preamble->names, k),
                   *unit = unit_from_text(text_at(&preamble->units, k)).base;
        if (is_leading ? heading_names_time(arena, heading) || ends_any_case(heading, "time") ||
                             (unit && same(unit, "s"))
                       : starts_any_case(heading, "time"))
            return k;
        is_leading &= heading_names_row_numbers(heading);
    }
    bool lacks_times = preamble->heads_increment || row->count == first + 1;
    return lacks_times && preamble->increment > 0.0 ? NO_CELL : first;
}

/* A header may be longer than the first row, whose last cells are then empty but there. */
static bool check_header(Diagnostics *diagnostics, const CsvLayout *layout, const Texts *row)
{
    const CsvPreamble *preamble = &layout->preamble;
    double value = 0.0;
    if (cell_text_number(text_at(&preamble->names, 0), &value))
        return report_error(diagnostics, preamble->where,
                            "this line is neither a header nor a row of numbers");
    size_t cells = 0, names = preamble->names.count;
    for (const char *at = layout->rows.first.start; at; cells++)
        cell_take(&at, layout->rows.delimiter);
    if (names == 0 || (names >= row->count && names <= (layout->rows.delimiter == ' ' ? row->count : cells)))
        return true;
    report_error(diagnostics, layout->rows.first.where,
                 "the row has %zu cells, but the header on line %d has %zu", row->count, preamble->where.line,
                 names);
    return layout->rows.delimiter == ',' && row->count > names &&
           report_remedy(diagnostics, "with decimal commas, part the cells with semicolons");
}

/* Some oscilloscopes give each channel a column of times, which pandas renames to TIME.1 and so on. */
static bool repeats_heading(const char *heading, const char *first)
{
    if (!*first || !starts_any_case(heading, first))
        return false;
    const char *rest = heading + strlen(first);
    return !*rest || (rest[0] == '.' && is_digit(rest[1]));
}

static Slot other_slot(Context *context, const CsvLayout *layout, const Texts *row, size_t cell,
                       Columns *columns)
{
    const char *heading = text_at(&layout->preamble.names, cell), *text = text_at(row, cell);
    if (cell_is_remark(text)) {
        report_warning(&context->diagnostics, layout->rows.first.where,
                       "column %zu starts with text, and is left out", cell + 1);
        return (Slot){SLOT_IGNORED};
    }
    return *text ? signal_slot(&context->arena, &layout->preamble, cell, columns)
                 : (Slot){SLOT_EMPTY, heading};
}

/* pandas heads columns that have no names with 0, 1, 2, which would pass for a sample. A true row may well be
 * "0,1", but then the time moves on after it. */
static void skip_column_numbers(Context *context, CsvRows *rows)
{
    Arena *arena = &context->arena;
    Texts row = cell_texts(arena, rows->first.start, rows->delimiter);
    size_t first = !*text_at(&row, 0);
    LineReader next = rows->first;
    for (size_t k = first; k < row.count; k++)
        if (!same(row.items[k], arena_format(arena, "%zu", k - first)))
            return;
    if (rows->first.where.line != 1 || !next_line(&next))
        return;
    Texts second = cell_texts(arena, next.start, rows->delimiter);
    double time = 0.0;
    if (!cell_text_number(text_at(&second, 0), &time) || (row.count < 3 && time > 0.0))
        return;
    report_warning(&context->diagnostics, rows->first.where,
                   "this line is taken as the numbers of the columns, and is left out");
    diagnostics_add_remedy(&context->diagnostics, "if it is a sample, write a header above it");
    rows->first = next;
}

bool csv_read_layout(Context *context, CsvLayout *layout, Columns *columns)
{
    Arena *arena = &context->arena;
    layout->preamble = csv_read_preamble(arena, &layout->rows);
    if (layout->preamble.damaged_row.line > 0)
        return report_error(&context->diagnostics, layout->preamble.damaged_row,
                            "the time of the first row is not a number");
    /* Oscilloscopes that head their times "x-axis" write such a row as a matter of course. */
    if (layout->preamble.bare_time.line > 0 && !same(text_at(&layout->preamble.names, 0), "x-axis"))
        report_warning(&context->diagnostics, layout->preamble.bare_time,
                       "the row has only a time, and is left out");
    skip_column_numbers(context, &layout->rows);
    const Texts *names = &layout->preamble.names;
    Texts row = cell_texts(arena, layout->rows.first.start, layout->rows.delimiter);
    size_t first = layout->rows.ignored_cells;
    while (!*text_at(&row, first) && !*text_at(names, first))
        first++;
    size_t time = time_cell(arena, &layout->preamble, &row, first);
    layout->has_times = time != NO_CELL;
    Slot time_slot = {};
    if ((layout->has_times && !read_time_slot(context, layout, time, &time_slot)) ||
        !check_header(&context->diagnostics, layout, &row))
        return false;
    for (size_t k = layout->rows.ignored_cells; k < row.count || k < names->count; k++) {
        Slot slot = time_slot;
        if (layout->has_times && k < time && heading_names_row_numbers(text_at(names, k)))
            slot.kind = SLOT_IGNORED;
        else if (k > time && repeats_heading(text_at(names, k), text_at(names, time)))
            slot.kind = SLOT_TIME_AGAIN;
        else if (k != time)
            slot = other_slot(context, layout, &row, k, columns);
        PUSH(arena, &layout->slots, slot);
    }
    return true;
}
