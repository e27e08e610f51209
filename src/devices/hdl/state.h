/* A program while it runs. Each register has a value and, if it depends on the unknowns, its gradient by
 * them. */
#pragma once

#include "netlist/flat/analysis.h"
#include "parse/hdl/core/program.h"
#include "solver/circuit.h"

/* An integral at rest that is larger is held only by the solver's least conductance. */
constexpr double LARGEST_INTEGRAL = 1e5;

enum { FINEST_EVENT_RUNG = 1 };

/* The rows before `first` are over. */
typedef struct {
    ARRAY(Point) points;
    size_t first;
} Track;

/* What an operator remembers. */
typedef struct {
    size_t slot;         /* of an unknown that stands for its output, or 0 */
    double *rest_slopes; /* [width]: of its input, where it has such an unknown */
    double *states, *trial;
    Track track;
    Point past[3]; /* the inputs of a derivative, from the latest back */
    double output, trial_output;
    double previous, origin; /* its input at the last accepted time, and the one before the latest change */
    double lowest, highest;
    double due, span; /* when its event is to come; its delay or longest step */
    bool has_begun, was_changing, has_spoken;
    uint64_t run, tried; /* the last in which it took part; the same of trials */
} Memory;

typedef struct {
    const HdlProgram *program;
    const Analysis *analysis;
    Circuit *circuit;
    const char *name;
    size_t width;               /* unknowns: the program's, then those of operators */
    double *x;                  /* [width], in */
    double *accepted;           /* [width], in: x at the start of the step */
    const Step *step;           /* in; nullptr at rest */
    bool is_between;            /* in: it is between steps, when events happen and memories move on */
    bool is_small_signal;       /* in: its tangent at rest is for a frequency response */
    bool has_slopes;            /* in */
    bool is_silent;             /* in: x is no solution yet */
    bool is_lenient;            /* in: at rest, what has no value counts as zero */
    bool has_acted;             /* out: an event happened */
    double *values, *committed; /* [register] */
    double *slopes;             /* [register][width] */
    bool *varies;               /* [register]: its slopes are there */
    double *own_flows;          /* [slot]: the equations of operators' unknowns */
    double *own_slopes;         /* [slot][width] */
    Memory *memories;           /* [operator] */
    Track *queues;              /* [signal] */
    Tape tape;
    double *inputs, *gradient, *sum; /* work space */
    uint64_t runs, last_trial;
    const Location **origins;  /* [register]: where it lost its value, if it has none */
    const Location *undecided; /* out: the same of the first such value on which something turned */
    const char *fault;         /* that ends the analysis */
    Location fault_place;
} Machine;

static inline double *machine_slopes(const Machine *machine, Register place)
{
    return machine->slopes + place * machine->width;
}

static inline double machine_time(const Machine *machine)
{
    return machine->step ? machine->step->time : 0.0;
}

/* How late an event may be. A run that is made again more tightly needs its events more exactly too, but the
 * lowest rungs are left to jumps. */
static inline double event_slack(const Step *step)
{
    double share = step->rung > FINEST_EVENT_RUNG ? step->tolerance / DEFAULT_TOLERANCE : 1.0;
    return step->resolution * (share < 1.0 ? share : 1.0);
}

/* Sets a register to a value that moves `gain` times as much as the register `source`. */
static inline void machine_set(Machine *machine, Register target, double value, Register source, double gain)
{
    machine->values[target] = value;
    machine->varies[target] = machine->varies[source] && gain != 0.0;
    for (size_t k = 0; machine->varies[target] && k < machine->width; k++)
        machine_slopes(machine, target)[k] = gain * machine_slopes(machine, source)[k];
}

static inline void machine_set_unknown(Machine *machine, Register target, size_t slot)
{
    machine->values[target] = machine->x[slot];
    machine->varies[target] = machine->has_slopes;
    for (size_t k = 0; machine->has_slopes && k < machine->width; k++)
        machine_slopes(machine, target)[k] = k == slot;
}

static const char NO_VALUE[] = "this gives NaN or infinity";

static inline void machine_fail(Machine *machine, Location where, const char *fault)
{
    machine->fault_place = machine->fault ? machine->fault_place : where;
    machine->fault = machine->fault ? machine->fault : fault;
}

/* A value that is not a number decides something, and so would leave no trace in the equations. A trial may
 * do that, but an event happens only at a solution. */
static inline void machine_doubt(Machine *machine, const Location *origin, bool is_in_event)
{
    machine->undecided = machine->undecided ? machine->undecided : origin;
    if (is_in_event && machine->is_between && !machine->is_silent)
        machine_fail(machine, *origin, NO_VALUE);
}
