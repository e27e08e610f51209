#include "parse/ibis/corners.h"

#include "base/maths.h"

#include <stdlib.h>

bool range_read(const Rows *rows, size_t first, Range *range)
{
    for (size_t corner = 0; corner < CORNERS; corner++) {
        if (!rows_number_or_na(rows, first + corner, &range->at[corner]))
            return false;
        if (isnan(range->at[corner]))
            range->at[corner] = range->at[CORNER_TYP];
    }
    range->given = !isnan(range->at[CORNER_TYP]);
    return true;
}

bool range_read_section(Context *context, const Section *section, Range *range)
{
    Rows rows = rows_begin(context, section);
    if (!rows_take_value(&rows))
        return report_error(&context->diagnostics, section->where, "[%s] has no value", section->title);
    return range_read(&rows, 0, range);
}

bool range_read_amount(Context *context, const Section *section, Range *range)
{
    return range_read_section(context, section, range) &&
           (!range_is_negative(*range) ||
            report_error(&context->diagnostics, section->where, "[%s] cannot be negative", section->title));
}

bool corner_table_add_row(const Rows *rows, CornerTable *table, double *x)
{
    if (!rows_number(rows, 0, x))
        return false;
    if (rows->words.count < 2 || rows->words.count > 1 + CORNERS)
        return report_error(&rows->context->diagnostics, rows->where,
                            "a row of [%s] has four columns, not %zu", rows->section->title,
                            rows->words.count);
    for (size_t corner = 0; corner < CORNERS; corner++) {
        double y = 0.0;
        if (!rows_number_or_na(rows, 1 + corner, &y))
            return false;
        if (!isnan(y))
            PUSH(&rows->context->arena, &table->column[corner], (Point){*x, y});
    }
    return true;
}

static int by_x_then_y(const void *a, const void *b)
{
    const Point *p = a, *q = b;
    return p->x != q->x ? (p->x > q->x) - (p->x < q->x) : (p->y > q->y) - (p->y < q->y);
}

/* Returns the x at which repeated rows disagree, or NaN. They are averaged. */
static double sort_and_merge(Curve *curve)
{
    bool sorted = true;
    for (size_t k = 1; k < curve->count; k++)
        sorted &= curve->items[k - 1].x < curve->items[k].x;
    if (sorted)
        return NAN;
    Point *points = curve->items;
    qsort(points, curve->count, sizeof *points, by_x_then_y);
    double conflict = NAN;
    size_t kept = 0;
    for (size_t first = 0, last = 0; first < curve->count; first = ++last) {
        while (last + 1 < curve->count && points[last + 1].x == points[first].x)
            last++;
        double low = points[first].y, high = points[last].y;
        if (high - low > 1e-3 * larger(fabs(low), fabs(high)) + 1e-9)
            conflict = points[first].x;
        points[kept++] = (Point){points[first].x, 0.5 * (low + high)};
    }
    curve->count = kept;
    return conflict;
}

bool corner_table_finish(Context *context, const Section *section, CornerTable *table)
{
    table->where = section->where;
    for (size_t corner = 0; corner < CORNERS; corner++) {
        Curve *column = &table->column[corner];
        double conflict = sort_and_merge(column);
        if (!isnan(conflict))
            report_warning(&context->diagnostics, section->where,
                           "[%s] has rows that conflict at %g; their mean is used", section->title, conflict);
        if (column->count == 1 && corner != CORNER_TYP) {
            report_warning(&context->diagnostics, section->where,
                           "the %s column of [%s] has one value; typ is used", corner_name((Corner)corner),
                           section->title);
            column->count = 0;
        }
    }
    if (table->column[CORNER_TYP].count < 2)
        return report_error(&context->diagnostics, section->where,
                            "[%s] needs at least two rows with typ values", section->title);
    return true;
}

bool corner_table_read(Context *context, const Section *section, CornerTable *table)
{
    *table = (CornerTable){.where = section->where};
    size_t count = 0;
    double x = 0.0;
    for (Rows rows = rows_begin(context, section); rows_next(&rows); count++)
        if (!corner_table_add_row(&rows, table, &x))
            return false;
    if (count > 0)
        return corner_table_finish(context, section, table);
    report_warning(&context->diagnostics, section->where, "[%s] is empty", section->title);
    return true;
}
