#include "cli/pictures/sweep_charts.h"

#include "base/path.h"
#include "base/strings.h"
#include "base/suggest.h"
#include "base/wildcard.h"

#include <stdlib.h>

enum { USUAL_CHARTS = 4, MOST_CHARTS = 32, MOST_MARKED = 64 };

/* How many letters fit along the x axis. */
enum { AXIS_LETTERS = 110 };

typedef ARRAY(const TableColumn *) ColumnList;

/* The file has no units, so they are known only of the columns that ibisim itself names. */
static const char *unit_of(const char *name)
{
    static const char *const units[][2] = {
        {"series", "\u03A9"},    {"termination", "\u03A9"}, {"termination_volts", "V"}, {"*:eye_height", "V"},
        {"*c_overshoot_*", "V"}, {"*:eye_mask", "%"},       {"*:ringback_*", "V"},      {"*:eye_width", "s"},
        {"*:eye_jitter", "s"},   {"*:flight_*", "s"},       {"*:settling", "s"}};
    for (size_t k = 0; k < COUNT_OF(units); k++)
        if (wildcard_matches(units[k][0], name))
            return units[k][1];
    return nullptr;
}

/* Infinite if it has no number. */
static double least_of(const TableColumn *column)
{
    double least = INFINITY;
    FOR_EACH (const double, value, column->values)
        least = fmin(least, *value);
    return least;
}

static bool is_failing(const TableColumn *column)
{
    return strchr(column->name, ':') && least_of(column) < 0.0;
}

static void add_once(Arena *arena, ColumnList *list, const TableColumn *column)
{
    FOR_EACH (const TableColumn *, other, *list)
        if (*other == column)
            return;
    if (!column->has_text && isfinite(least_of(column)))
        PUSH(arena, list, column);
}

/* The deck's measures, then a receiver's eye, the checks that fail somewhere, and the usual margins. */
static ColumnList usual_results(Context *context, const SweepColumns *table)
{
    static const char *const wanted[] = {
        "", "*:eye_height", nullptr, "*:eye_width", "*:static_overshoot_high", "*:ringback_*", "*"};
    ColumnList list = {};
    for (size_t k = 0; k < COUNT_OF(wanted); k++)
        FOR_EACH (const TableColumn, column, table->results)
            if (!wanted[k]    ? is_failing(column)
                : !*wanted[k] ? !strchr(column->name, ':')
                              : wildcard_matches(wanted[k], column->name))
                add_once(&context->arena, &list, column);
    if (list.count > USUAL_CHARTS) {
        report_note(&context->diagnostics, NOWHERE,
                    "%d of the table's %zu results are drawn; --signal names others", USUAL_CHARTS,
                    list.count);
        list.count = USUAL_CHARTS;
    }
    return list;
}

/* A check may be named without its receiver. */
static bool add_named_results(Context *context, Location where, const SweepColumns *table,
                              const char *pattern, ColumnList *list)
{
    Suggestion suggestion = {.wanted = pattern};
    bool is_known = false;
    FOR_EACH (const TableColumn, column, table->results) {
        const char *check = strrchr(column->name, ':');
        suggestion_offer(&suggestion, check && !strchr(pattern, ':') ? check + 1 : column->name);
        if (wildcard_matches(pattern, column->name) || (check && wildcard_matches(pattern, check + 1))) {
            is_known = true;
            add_once(&context->arena, list, column);
            if (column->has_text || isinf(least_of(column)))
                report_warning(&context->diagnostics, where, "%s has no numbers to draw", column->name);
        }
    }
    if (!is_known) {
        report_error(&context->diagnostics, where, "'%s' matches no result of the table", pattern);
        suggestion_add_several(&context->diagnostics, &suggestion);
    }
    return is_known;
}

/* The parameter with the most values, and among equals the first number; the corner only if nothing else
 * varies. */
static const TableColumn *usual_parameter(const SweepColumns *table)
{
    const TableColumn *best = nullptr;
    size_t best_merit = 0;
    FOR_EACH (const TableColumn, column, table->parameters) {
        size_t kinds = column->kinds.entries.count;
        size_t merit = kinds == 1 ? 1 : same(column->name, "corner") ? 2 : 2 * kinds + !column->has_text;
        if (merit > best_merit) {
            best = column;
            best_merit = merit;
        }
    }
    return best;
}

/* Any column will do, since a .data block's later parameters, and random ones, are taken for results. */
static const TableColumn *named_parameter(Context *context, Location where, const SweepColumns *table,
                                          const char *name)
{
    Suggestion suggestion = {.wanted = name};
    const TableColumns *const groups[] = {&table->parameters, &table->results};
    for (size_t k = 0; k < COUNT_OF(groups); k++)
        FOR_EACH (const TableColumn, column, *groups[k]) {
            if (same_any_case(column->name, name))
                return column;
            suggestion_offer(&suggestion, column->name);
        }
    report_unknown(&context->diagnostics, where, "column", &suggestion);
    return nullptr;
}

static bool splits_word(const char *text, size_t at)
{
    return at > 0 && ((is_digit(text[at - 1]) && is_digit(text[at])) ||
                      (is_letter(text[at - 1]) && is_letter(text[at])));
}

/* Whether all the names start with the first one's `head` letters and end with its `tail`, between words. */
static bool share_ends(Texts names, size_t head, size_t tail)
{
    const char *first = names.items[0];
    FOR_EACH (const char *, name, names) {
        size_t length = strlen(*name);
        if (head + tail >= length || strncmp(*name, first, head) != 0 ||
            !same(*name + length - tail, first + strlen(first) - tail) || splits_word(*name, head) ||
            splits_word(*name, length - tail))
            return false;
    }
    return true;
}

/* Names that do not fit side by side lose what they share, which goes into the label: DQ_ODT*_1066. */
static Axis category_axis(Arena *arena, const TableColumn *column)
{
    Texts names = {};
    size_t longest = 0, head = 0, tail = 0;
    FOR_EACH (const TableEntry, entry, column->kinds.entries) {
        PUSH(arena, &names, entry->key);
        longest = entry->length > longest ? entry->length : longest;
    }
    const char *first = names.items[0], *label = column->name;
    for (size_t k = 1; (longest + 2) * names.count > AXIS_LETTERS && k < strlen(first); k++)
        head = share_ends(names, k, 0) ? k : head;
    for (size_t k = 1; (longest + 2) * names.count > AXIS_LETTERS && head + k < strlen(first); k++)
        tail = share_ends(names, head, k) ? k : tail;
    if (head + tail > 0)
        label = arena_format(arena, "%s: %.*s*%s", label, (int)head, first, first + strlen(first) - tail);
    FOR_EACH (const char *, name, names)
        *name = arena_text(arena, *name + head, strlen(*name) - head - tail);
    return (Axis){label, .low = -0.5, .high = (double)names.count - 0.5, .names = names};
}

/* A little wider than the values, for the marks at its ends. */
static Axis number_axis(const TableColumn *column)
{
    double least = least_of(column), greatest = -INFINITY;
    FOR_EACH (const double, value, column->values)
        greatest = fmax(greatest, *value);
    Axis axis = {column->name, unit_of(column->name), least > 0.0 && greatest >= 100.0 * least};
    double room = axis.logarithmic ? pow(greatest / least, 0.03) : 0.03 * (greatest - least);
    axis.low = axis.logarithmic ? least / room : least - room;
    axis.high = axis.logarithmic ? greatest * room : greatest + room;
    return axis;
}

/* The parameters that vary, apart from `x`, as they are in that row. */
static const char *line_name(Arena *arena, const SweepColumns *table, const TableColumn *x, size_t row)
{
    const char *name = "";
    FOR_EACH (const TableColumn, column, table->parameters) {
        if (column == x || column->kinds.entries.count == 1 || column->kinds.entries.count == table->rows)
            continue;
        const char *cell = column->has_text
                               ? column->cells.items[row]
                               : arena_format(arena, "%s=%g", column->name, column->values.items[row]);
        name = arena_format(arena, "%s%s%s", name, *name ? ", " : "", cell);
    }
    return name;
}

static int compare_x(const void *a, const void *b)
{
    return (((const Point *)a)->x > ((const Point *)b)->x) - (((const Point *)a)->x < ((const Point *)b)->x);
}

static Chart result_chart(Arena *arena, const SweepColumns *table, const TableColumn *x, const TableColumn *y)
{
    Table lines = {};
    for (size_t row = 0; row < table->rows; row++) {
        const char *name = line_name(arena, table, x, row);
        if (!table_get(&lines, name))
            table_put(arena, &lines, name, NEW(arena, Curve));
        Curve *line = table_get(&lines, name);
        double place =
            x->has_text ? (double)*(size_t *)table_get(&x->kinds, x->cells.items[row]) : x->values.items[row];
        if (!isnan(place))
            PUSH(arena, line, (Point){place, y->values.items[row]});
    }
    Chart chart = {.x = x->has_text ? category_axis(arena, x) : number_axis(x),
                   .y = {y->name, unit_of(y->name)}};
    FOR_EACH (const TableEntry, entry, lines.entries) {
        Curve *line = entry->value;
        if (line->count > 0)
            qsort(line->items, line->count, sizeof *line->items, compare_x);
        PUSH(arena, &chart.series, series_from_curve(*entry->key ? entry->key : nullptr, line));
        LAST(chart.series).is_marked = line->count <= MOST_MARKED;
    }
    if (is_failing(y))
        PUSH(arena, &chart.levels, (Level){"no margin", 0.0});
    return chart;
}

bool sweep_charts(Context *context, const SourceFile *file, const SignalArguments *arguments,
                  const char *against, const char *title, Charts *charts)
{
    Location where = {file, 0};
    SweepColumns table;
    if (arguments->from || arguments->to || arguments->deck.corner || arguments->deck.parameters.count > 0)
        return report_error(&context->diagnostics, where,
                            "--from, --to, --corner and --param do not apply to a sweep's table");
    if (!sweep_columns_read(context, file, &table))
        return false;
    const TableColumn *x =
        against ? named_parameter(context, where, &table, against) : usual_parameter(&table);
    if (!x)
        return false;
    ColumnList results = arguments->signals.count == 0 ? usual_results(context, &table) : (ColumnList){};
    FOR_EACH (const char *const, pattern, arguments->signals)
        if (!add_named_results(context, where, &table, *pattern, &results))
            return false;
    if (results.count == 0 || (!x->has_text && isinf(least_of(x))))
        return report_error(&context->diagnostics, where, "the table has no numbers to draw");
    if (results.count > MOST_CHARTS)
        return report_error(&context->diagnostics, where,
                            "--signal names %zu results, and a picture holds %d", results.count, MOST_CHARTS);
    FOR_EACH (const TableColumn *, y, results)
        PUSH(&context->arena, charts, result_chart(&context->arena, &table, x, *y));
    charts->items->title = title ? title : path_last_part(file->path);
    return true;
}
