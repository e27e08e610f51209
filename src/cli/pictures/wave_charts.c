#include "cli/pictures/wave_charts.h"

#include "base/maths.h"
#include "base/strings.h"
#include "output/thinner.h"

/* Finer than any chart needs, even one that zooms. */
constexpr double SHARED_COLUMNS = 150000.0;
constexpr double FEWEST_COLUMNS = 4000.0;

struct WaveCharts {
    Arena *arena;
    const SignalSource *source;
    Thinner *lines;
};

WaveCharts *wave_charts_create(Arena *arena, const SignalSource *source)
{
    WaveCharts *self = NEW(arena, WaveCharts);
    size_t count = source->signals.count;
    *self = (WaveCharts){arena, source, NEW_ARRAY(arena, Thinner, count)};
    for (size_t k = 0; k < count; k++)
        self->lines[k] = (Thinner){arena, larger(FEWEST_COLUMNS, SHARED_COLUMNS / (double)count)};
    return self;
}

static bool write_rows(void *pointer, const double *rows, size_t row_count)
{
    WaveCharts *self = pointer;
    const SignalSource *source = self->source;
    size_t width = source->signal_count + 1;
    for (const double *row = rows; row < rows + row_count * width; row += width) {
        double share = (row[0] - source->from) / (source->to - source->from);
        for (size_t k = 0; k < source->signals.count; k++)
            thinner_add(&self->lines[k], share, (Point){row[0], row[source->signals.items[k].place + 1]});
    }
    return true;
}

WaveSink wave_charts_sink(WaveCharts *self)
{
    return (WaveSink){self, write_rows, nullptr};
}

Axis axis_of(const char *name, const Curve *sample, double from, double to)
{
    Axis axis = {name ? name : "Time", axis_unit(name), .low = from, .high = to};
    if (!is_frequency_axis(name))
        return axis;
    const Point *lowest = sample->items + (sample->items->x <= 0.0);
    axis.label = "Frequency";
    axis.logarithmic = sample->count > 2 && sample->items[sample->count / 2].x < 0.3 * LAST(*sample).x &&
                       to >= 30.0 * larger(from, lowest->x);
    axis.low = axis.logarithmic ? larger(from, lowest->x) : from;
    return axis;
}

static const char *quantity_name(const char *unit)
{
    static const char *const units[] = {"V", "A", "dB", "deg", "ohm", "S", nullptr};
    static const char *const names[] = {"Value", "Voltage",   "Current",   "Magnitude",
                                        "Phase", "Impedance", "Admittance"};
    return names[word_index(unit, units) + 1];
}

Chart *chart_for_unit(Arena *arena, Charts *charts, Axis time, const char *unit)
{
    FOR_EACH (Chart, chart, *charts)
        if (same(chart->y.unit, unit))
            return chart;
    PUSH(arena, charts, (Chart){.x = time, .y = {quantity_name(unit), unit}});
    return &LAST(*charts);
}

Charts wave_charts_finish(WaveCharts *self)
{
    const SignalSource *source = self->source;
    Axis time = {"Time", "s", .low = source->from, .high = source->to};
    Charts charts = {};
    for (size_t k = 0; k < source->signals.count; k++) {
        const Column *column = &source->signals.items[k].column;
        Chart *chart = chart_for_unit(self->arena, &charts, time, column->unit);
        thinner_flush(&self->lines[k]);
        PUSH(self->arena, &chart->series, series_from_curve(column->name, &self->lines[k].kept));
        LAST(chart->series).colour = (int)k + 1;
    }
    return charts;
}
