/* One signal against time, as a curve of at least two points whose times may repeat. */
#pragma once

#include "base/curve.h"
#include "base/maths.h"
#include "parse/waveforms/signals.h"

typedef struct {
    double lowest, highest;
} ValueRange;

/* A signal that moves by less than this share of another's range is crosstalk or noise beside it. */
constexpr double QUIETEST_SHARE = 0.25;

Curve signal_from_column(Arena *arena, const Waveforms *waveforms, size_t column);

static inline TimeSpan signal_span(const Curve *signal)
{
    return (TimeSpan){signal->items->x, LAST(*signal).x};
}

static inline TimeSpan span_overlap(TimeSpan a, TimeSpan b)
{
    return (TimeSpan){larger(a.from, b.from), smaller(a.to, b.to)};
}

/* The points within the span, which may be none. They are not copied. */
Curve signal_part(const Curve *signal, TimeSpan span);

/* Of the points within the span. */
ValueRange signal_range(const Curve *signal, TimeSpan span);

/* Zero for the range of no points. */
static inline double range_size(ValueRange range)
{
    return larger(0.0, range.highest - range.lowest);
}

/* Reads a signal at rising times, by straight lines. Beyond its ends, the end values hold. */
typedef struct {
    const Curve *signal;
    size_t next; /* the point that ends the interval last read */
} Cursor;

/* For times from `time` on. */
Cursor cursor_at(const Curve *signal, double time);

static inline double cursor_value(Cursor *cursor, double time)
{
    const Point *points = cursor->signal->items;
    while (cursor->next + 1 < cursor->signal->count && points[cursor->next].x < time)
        cursor->next++;
    Point before = points[cursor->next - 1], after = points[cursor->next];
    return time <= before.x  ? before.y
           : time >= after.x ? after.y
                             : interpolate(before.x, before.y, after.x, after.y, time);
}
