#include "netlist/flat/frequency_table.h"

#include "base/maths.h"
#include "parse/expr/lookup_table.h"

static double step_value(const Curve *curve, double hertz)
{
    size_t passed = lookup_table_place(curve, hertz);
    return curve->items[passed > 0 ? passed - 1 : 0].y;
}

/* Past the last point, the value at infinity is approached along a straight line in 1 / f. */
static double entry_value(const FrequencyTable *table, size_t entry, double hertz)
{
    const Curve *curve = &table->entries[entry];
    Point last = LAST(*curve);
    bool is_above = hertz > last.x, is_outside = is_above || hertz < curve->items[0].x;
    if (is_above && table->infinity)
        return table->infinity[entry] + (last.y - table->infinity[entry]) * last.x / hertz;
    if (is_outside && table->extrapolation == EXTRAPOLATE_LINEAR && curve->count > 1) {
        const Point *p = is_above ? &LAST(*curve) - 1 : curve->items;
        return interpolate(p[0].x, p[0].y, p[1].x, p[1].y, hertz);
    }
    double slope = 0.0;
    if (table->interpolation == INTERPOLATE_SPLINE)
        return curve_smooth_value(curve, hertz, &slope);
    return table->interpolation == INTERPOLATE_LINEAR ? curve_value(curve, hertz) : step_value(curve, hertz);
}

void frequency_table_at(const FrequencyTable *table, double hertz, double *matrix)
{
    for (size_t i = 0, entry = 0; table && i < table->size; i++)
        for (size_t j = 0; j <= i; j++)
            matrix[i * table->size + j] = matrix[j * table->size + i] = entry_value(table, entry++, hertz);
}

bool frequency_table_spans(const FrequencyTable *table, double hertz)
{
    const Curve *curve = table->entries;
    size_t first = curve->items[0].x == 0.0;
    return first < curve->count && hertz >= curve->items[first].x && hertz <= LAST(*curve).x;
}
