/* One analysis of a netlist: what an engine is given beside it. */
#pragma once

#include "base/diagnostics.h"

#include <math.h>
#include <stdint.h>

typedef enum {
    ANALYSIS_NONE,
    ANALYSIS_OPERATING_POINT,
    ANALYSIS_TRANSIENT,
    ANALYSIS_AC,
    ANALYSIS_DC,
    ANALYSIS_KINDS
} AnalysisKind;

/* Values that are listed, or else evenly spaced in themselves or in their logarithm. */
typedef struct {
    size_t count;
    const double *list;
    double first, step;
    bool is_logarithmic;
} Progression;

static inline double progression_value(const Progression *progression, size_t k)
{
    constexpr double ROUNDING = 1e-9; /* of a step, about zero */
    if (progression->list)
        return progression->list[k];
    if (progression->is_logarithmic)
        return progression->first * exp((double)k * progression->step);
    double value = progression->first + (double)k * progression->step;
    return fabs(value) < ROUNDING * fabs(progression->step) ? 0.0 : value;
}

/* The frequencies of .ac, or the values of one source or parameter of .dc. */
typedef struct {
    Progression values;
    const char *name; /* "frequency", or the source's or the parameter's */
    size_t source;    /* its index among the primitives, or NO_SOURCE */
} AnalysisAxis;

constexpr size_t NO_SOURCE = SIZE_MAX;

/* It is swept as a parameter is. */
#define SWEPT_TEMPERATURE "temp"

static inline bool axis_is_parameter(const AnalysisAxis *axis)
{
    return axis->source == NO_SOURCE;
}

/* `start` and `stop` are the ends of the times, or of the first axis. The rest, up to the axes, is a
 * transient's. */
typedef struct {
    AnalysisKind kind;
    Location where;
    double step, stop, start;
    bool skip_operating_point; /* UIC */
    bool is_balanced;          /* drivers start from the means of their patterns */
    bool keeps_peaks;          /* in the printed waveforms: see PrintGrid */
    bool judges_eyes;          /* every receiver must have an open one, as in a link */
    double tolerance;          /* 0 for the engine's own */
    double longest_step;       /* 0 for no limit */
    bool is_ami_channel;       /* the models' algorithmic parts are run around it */
    double sufficient_band; /* hertz; network data that reach it are wide enough for any edge. 0 if none is */
    AnalysisAxis axes[2];   /* the second, which .dc may have, changes more slowly */
} Analysis;

/* ".tran" and so on. */
static inline const char *analysis_command(AnalysisKind kind)
{
    static const char *const commands[] = {"", ".op", ".tran", ".ac", ".dc"};
    return commands[kind];
}

/* Of .ac or .dc. */
static inline size_t analysis_rows(const Analysis *analysis)
{
    size_t outer = analysis->axes[1].values.count;
    return analysis->axes[0].values.count * (outer > 0 ? outer : 1);
}

static inline double analysis_value(const Analysis *analysis, size_t axis, size_t row)
{
    size_t inner = analysis->axes->values.count;
    return progression_value(&analysis->axes[axis].values, axis == 0 ? row % inner : row / inner);
}

static inline bool analysis_sweeps_parameter(const Analysis *analysis)
{
    return axis_is_parameter(&analysis->axes[0]) || axis_is_parameter(&analysis->axes[1]);
}
