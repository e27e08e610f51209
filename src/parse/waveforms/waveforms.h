/* Waveform files: CSV, SPICE raw and .tr0, told apart by content. */
#pragma once

#include "base/context.h"

typedef struct {
    const char *name;
    const char *unit; /* "V", "A" or "" */
} Column;

typedef ARRAY(Column) Columns;

/* Signals against time, in SI units. Times never fall, but may repeat. */
typedef struct {
    Location where;
    Columns columns; /* the signals, without the time */
    size_t rows;
    double *values; /* row by row, each starting with its time */
} Waveforms;

static inline size_t waveforms_width(const Waveforms *waveforms)
{
    return waveforms->columns.count + 1;
}

static inline double waveforms_time(const Waveforms *waveforms, size_t row)
{
    return waveforms->values[row * waveforms_width(waveforms)];
}

static inline double waveforms_value(const Waveforms *waveforms, size_t row, size_t column)
{
    return waveforms->values[row * waveforms_width(waveforms) + column + 1];
}

/* "SPICE raw", "tr0" or "CSV"; NULL if the file does not start like any of them. Reports nothing. */
const char *waveforms_kind(const SourceFile *file);

/* At least one signal and two times, or NULL after an error. `file` may be NULL, if reading it failed. */
const Waveforms *waveforms_parse(Context *context, const SourceFile *file);

/* Finds a column, whatever its letter case and blanks; `a` and `v(a)` are the same. Reports nothing. */
bool waveforms_find(const Waveforms *waveforms, const char *name, size_t *column);

/* The named signals, in that order, or all of them if there are no names. Beside a column, a name may be the
 * difference of two: v(a,b) or CH1-CH2. NULL after an error. */
const Waveforms *waveforms_select(Context *context, const Waveforms *waveforms, const Texts *names);

/* "V" for v(...), "A" for i(...), and else "". */
const char *signal_unit(const char *name);
