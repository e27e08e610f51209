/* The equations to solve, G x + C dx/dt + i(x, t) + dq(x)/dt = 0. */
#pragma once

#include "base/diagnostics.h"
#include "base/kernels/kernels.h"
#include "base/results.h"
#include "solver/device.h"

/* From each terminal of a nonlinear device to ground, as SPICE's GMIN. It keeps the terminal defined while
 * the device conducts nothing. */
constexpr double LEAST_CONDUCTANCE = 1e-12;

typedef enum {
    VARIABLE_CONSTANT, /* known and fixed: ground and supplies */
    VARIABLE_DRIVEN,   /* known: a device writes it before each step */
    VARIABLE_VOLTAGE,
    VARIABLE_CURRENT,
    VARIABLE_STATIC, /* an unknown of the operating point alone */
} VariableKind;

typedef struct {
    const char *name;
    Location where;
    VariableKind kind;
    bool watched; /* its value matters between steps too: a driven one must be kept up, a current kept
                     accurate */
    double value; /* of a known one, at time zero; the start of an unknown when there is no operating point */
} VariableInfo;

/* A recorded signal: a constant plus a weighted sum of variables, held as entries' columns and values. */
typedef struct {
    const char *name;
    double floor; /* the least swing that its error is measured against */
    double offset;
    ARRAY(Entry) terms;
    size_t port; /* in a frequency response: that port alone is driven, with 1 V, and the offset counts */
    double (*compute)(void *self, const double *x); /* in place of the sum, or nullptr */
    void *self;
    bool has_current; /* among its terms */
} Probe;

/* A known variable that a source's small signal moves. */
typedef struct {
    Variable variable;
    double complex amplitude;
    size_t port; /* the source's number as one, or 0 */
} Excitation;

/* The period of a source that goes on for ever. */
typedef struct {
    double period;
    bool is_bit; /* it only changes bit then, and need not repeat */
} Beat;

struct Circuit {
    Arena *arena;
    Diagnostics *diagnostics;
    const Kernels *kernels;
    ARRAY(VariableInfo) variables;
    Stamps conductance, capacitance;
    Stamps static_conductance; /* at the operating point only */
    Stamps initial_charge;     /* added to C x when there is no operating point; the columns are unused */
    bool starts_displaced;     /* the operating point is held away from rest */
    Devices devices;
    ARRAY(Probe) probes;
    ARRAY(Excitation) excitations; /* of a frequency response */
    Variable swept[2];             /* the sources of a sweep at rest; 0 for none */
    double stimulus_swing; /* the largest of the voltage sources and drivers: a first idea of the signals'
                              size */
    double repeats_after;  /* the time by which every source has shown all that it does */
    double memory;         /* the longest that any device can keep what it was given from showing in x */
    double grain;          /* a leap is a multiple of a step length that is no shorter */
    ARRAY(Beat) beats;
    Numbers corners;               /* the times of those of the sources that run straight, in any order */
    struct Crew *crew;             /* with a thread to spare for its solutions, or nullptr */
    const struct Strider *strider; /* the first to take it in strides */
};

/* Makes the same equations again, in `arena`. */
typedef struct {
    const void *self;
    Circuit *(*build)(const void *self, Arena *arena);
} CircuitSource;

/* A circuit that nothing joins to any other of its run. */
typedef struct {
    Circuit *circuit;
    CircuitSource source;
    const size_t *columns; /* [probe]: its place among those of all the islands */
} Island;

/* A circuit that holds only ground. It lives in `arena`. */
Circuit *circuit_create(Arena *arena, Diagnostics *diagnostics);

Variable circuit_add_variable(Circuit *circuit, VariableKind kind, const char *name, Location where);
void circuit_add_device(Circuit *circuit, Device device);

static inline VariableInfo *circuit_variable(const Circuit *circuit, Variable variable)
{
    return &circuit->variables.items[variable];
}

static inline bool circuit_is_known(const Circuit *circuit, Variable variable)
{
    return circuit_variable(circuit, variable)->kind <= VARIABLE_DRIVEN;
}

/* Whether it is an unknown of a time step. */
static inline bool circuit_is_stepped(const Circuit *circuit, Variable variable)
{
    VariableKind kind = circuit_variable(circuit, variable)->kind;
    return kind == VARIABLE_VOLTAGE || kind == VARIABLE_CURRENT;
}

size_t circuit_unknown_count(const Circuit *circuit); /* of those */

/* Marks every driven variable on which an equation or a probe depends, and every probed current, as watched.
 */
void circuit_mark_watched(Circuit *circuit);

/* Where the vector kernels may begin, at or before the first unknown of a step. */
size_t circuit_first_stepped(const Circuit *circuit);

/* The variables up to the last that is an unknown of a step. */
size_t circuit_stepped_count(const Circuit *circuit);

/* What one step costs, in units of which a core does about 1e8 a second. */
double circuit_step_work(const Circuit *circuit);

/* Has a device report a failure, if one takes it for its own. */
bool circuit_finds_culprit(const Circuit *circuit, Variable trouble, const char *message);

/* The values that the variables were given. */
double *circuit_initial_values(const Circuit *circuit);

static inline double probe_value(const Probe *probe, const double *x)
{
    if (probe->compute)
        return probe->compute(probe->self, x);
    double value = probe->offset;
    for (size_t k = 0; k < probe->terms.count; k++)
        value += probe->terms.items[k].value * x[probe->terms.items[k].column];
    return value;
}

static inline bool probe_has_unknown(const Circuit *circuit, const Probe *probe)
{
    FOR_EACH (const Entry, term, probe->terms)
        if (!circuit_is_known(circuit, term->column))
            return true;
    return false;
}

typedef struct {
    size_t unknowns, steps, rejections, iterations, factorisations;
    size_t checking_steps; /* taken by scouts, by attempts that were given up, and before seams */
    size_t seams, lanes;   /* between stretches; and how many of those went side by side on a thread */
    double seam_error;     /* the largest, as a share of a swing */
    ErrorEstimate error;
    double operating_point_seconds, factor_seconds, sink_seconds, transient_seconds;
} SolverStatistics;

/* Of a part that is not the run, only the steps count, as checking steps. */
void statistics_add(SolverStatistics *total, const SolverStatistics *part, bool is_the_run);
