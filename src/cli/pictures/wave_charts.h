/* Charts of signals against time, gathered from a stream in bounded memory. */
#pragma once

#include "cli/pictures/signal_source.h"
#include "output/chart/chart.h"

typedef struct WaveCharts WaveCharts;

WaveCharts *wave_charts_create(Arena *arena, const SignalSource *source);
WaveSink wave_charts_sink(WaveCharts *self);

/* After the run: one chart for each unit. */
Charts wave_charts_finish(WaveCharts *self);

/* `name` is as in Waveforms. Frequencies whose steps grow get a logarithmic axis. */
Axis axis_of(const char *name, const Curve *sample, double from, double to);

/* The chart for signals of that unit, which is added if there is none. */
Chart *chart_for_unit(Arena *arena, Charts *charts, Axis time, const char *unit);
