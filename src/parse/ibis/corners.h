/* Values and tables in IBIS's three columns. */
#pragma once

#include "base/curve.h"
#include "parse/ibis/sections.h"

#include <math.h>

typedef enum { CORNER_TYP, CORNER_MIN, CORNER_MAX, CORNERS } Corner;

static inline const char *corner_name(Corner corner)
{
    return corner == CORNER_TYP ? "typ" : corner == CORNER_MIN ? "min" : "max";
}

/* A zeroed Range was not given. NA has already become the typ value. */
typedef struct {
    bool given;
    double at[CORNERS];
} Range;

static inline double range_or(Range range, Corner corner, double otherwise)
{
    return range.given ? range.at[corner] : otherwise;
}

static inline bool range_is_negative(Range range)
{
    return range.at[CORNER_TYP] < 0.0 || range.at[CORNER_MIN] < 0.0 || range.at[CORNER_MAX] < 0.0;
}

/* Reads typ, min and max from the word at `first` on. NA for typ leaves the range not given. */
bool range_read(const Rows *rows, size_t first, Range *range);

/* Reads the three values that follow a keyword, on its line or the next. */
bool range_read_section(Context *context, const Section *section, Range *range);

/* The same for a value that cannot be negative. */
bool range_read_amount(Context *context, const Section *section, Range *range);

/* A column that is NA throughout is empty, and so is every column of a table that was not given. */
typedef struct {
    Curve column[CORNERS];
    Location where;
} CornerTable;

static inline bool table_given(const CornerTable *table)
{
    return table->column[CORNER_TYP].count > 0;
}

static inline const Curve *table_column(const CornerTable *table, Corner corner)
{
    return &table->column[table->column[corner].count > 0 ? corner : CORNER_TYP];
}

/* Adds the present row, of x and three values, leaving out each NA. */
bool corner_table_add_row(const Rows *rows, CornerTable *table, double *x);

/* Sorts the rows and merges repeated ones, warning if they conflict. The typ column needs two points. */
bool corner_table_finish(Context *context, const Section *section, CornerTable *table);

/* Reads a section that is one table, with rows in any order. */
bool corner_table_read(Context *context, const Section *section, CornerTable *table);
