/* What a device gives the solver: stamps for what is linear, and hooks for the rest. */
#pragma once

#include "base/array.h"

#include <complex.h>
#include <stdint.h>

/* An index into x. Variable 0 is ground. Each unknown has the equation of the same number. */
typedef uint32_t Variable;

typedef struct {
    Variable row, column;
    double value;
} Entry;

typedef struct {
    Arena *arena;
    ARRAY(Entry) entries;
} Stamps;

/* Adds to a matrix. Entries in the rows of known variables have no effect. */
void stamp(Stamps *stamps, Variable row, Variable column, double value);

/* A flow from a to b, of `value` times x[plus] - x[minus]. */
void stamp_transfer(Stamps *stamps, Variable a, Variable b, Variable plus, Variable minus, double value);

typedef struct {
    Variable row, column;
    double complex value;
} ComplexEntry;

typedef struct {
    Arena *arena;
    ARRAY(ComplexEntry) entries;
} ComplexStamps;

/* As stamp_transfer(), but a zero has its entries too, so that they are the same at every frequency. */
void stamp_complex(ComplexStamps *stamps, Variable a, Variable b, Variable plus, Variable minus,
                   double complex value);

/* The error allowed in one step, as a share of a swing, unless the user sets another. */
constexpr double DEFAULT_TOLERANCE = 4e-4;

/* How closely the times of logic events are found: a hundredth of the fastest edge on a board. */
constexpr double EVENT_RESOLUTION = 1e-13;

/* An edge of no length takes this many times a step's resolution, which is 1 ps in all but very long runs. */
constexpr double EDGE_RESOLUTIONS = 10.0;

/* Step lengths are powers of two times the shortest. Each is taken plainly or damped: a "variant". */
enum { RUNGS = 48, VARIANTS = 2 * RUNGS };

typedef struct {
    double start, time, length; /* `time` is the step's end */
    double rate;                /* 1 / length */
    size_t rung, variant;
    bool damped;  /* backward Euler, not trapezoidal */
    bool is_wary; /* a limit on its length that the tolerance does not set is to be halved: see
                     stepper_be_wary() */
    double alpha; /* dq/dt = alpha * (q - q before) - (damped ? 0 : dq/dt before) */
    double *x;    /* the trial solution, at `time` */
    const double *previous;
    double *rhs;
    double tolerance;  /* the error allowed in one step, as a share of a signal's swing */
    double swing;      /* of the circuit's signals, in volts */
    double per_volt;   /* 1 / (tolerance * swing) */
    double negligible; /* a voltage that Newton's method may leave unresolved */
    double resolution; /* how closely the time of an event must be found */
} Step;

/* A move of the clock alone: see leap.h. */
typedef struct {
    double from, to;
} Leap;

typedef struct Circuit Circuit;

/* A device's form for a convoy: see lane_device.h. */
typedef struct {
    const struct LaneHooks *hooks;
    void *self;
} LaneDevice;

/* Every hook may be nullptr. A step may be tried several times, at different lengths, before one is accepted.
 * An "error" is 1 at the limit of what is acceptable, and should grow with the square of the step. */
typedef struct {
    /* Takes its logic state from a trial operating point, and sets what it drives. Returns whether that
     * changed. */
    bool (*settle)(void *self, double *x);

    /* Begins at rest at x, which is the operating point unless `from_operating_point` is false. */
    void (*start)(void *self, const double *x, bool from_operating_point);

    /* Adds the conductances that depend on the step. Called before the first load() of each variant. */
    void (*stamp_step)(void *self, const Step *step, Stamps *stamps);

    /* Writes what it drives into step->x. Returns the error of treating its inputs as straight over the step.
     */
    double (*look_ahead)(void *self, const Step *step);

    /* Adds the currents that it injects to step->rhs. */
    void (*load)(void *self, const Step *step);

    /* Of a nonlinear device: the resistive currents into its n terminals at step->x, and their derivatives.
     * Returns its reach: how far any terminal can move with that tangent still exact. current: [n], slope:
     * [n][n], out. */
    double (*evaluate)(void *self, const Step *step, double *current, double *slope);

    /* The same for the charges on its terminals. The solver integrates them. */
    double (*charge)(void *self, const double *x, double *charge, double *capacitance);

    /* Of a smooth device, whose tangent is never exact: the share of a Newton move that it is safe to take
     * from x. move: [n], in. Such a device returns a reach of INFINITY, and is judged by how far its currents
     * are from the tangent after the move. */
    double (*limit)(void *self, const double *x, const double *move);

    /* Of a device with memory: adds its equations at a frequency s, which is not zero, from its unfitted
     * data. They stand in for its static stamps and for stamp_step(). */
    void (*respond)(void *self, double complex s, ComplexStamps *stamps);

    /* Sees the solved step, and returns an error above 1 to have it shortened. */
    double (*review)(void *self, const Step *step);

    void (*accept)(void *self, const Step *step);

    /* The clock has moved on, with the state as it was. A run is cut into stretches only if every device that
     * has look_ahead() or accept() has this too. By having it, a device vouches that its state shows in x
     * within the circuit's `memory` or is revealed, and that it reports nothing that depends on the whole
     * run. */
    void (*leap)(void *self, Leap leap);

    /* After start(): takes the state of the same device in another build, which outlasts this one.
     * Without it, the device is at rest at x. */
    void (*imitate)(void *self, const void *model);

    /* Of a device with state that outlasts the circuit's `memory`: appends what that will go on adding to its
     * terminals, in volts, as terms that each fade at one pace. */
    void (*reveal)(const void *self, Arena *arena, Numbers *terms);

    /* Of such a device, or one that stores charge outside C: puts that out by so many volts, to see whether
     * the circuit forgets it. */
    void (*disturb)(void *self, double volts);

    /* No solution was found, and `message` says when and where. If it is the likely cause, it reports the
     * error in its own name and returns true. It is asked first with a `trouble` of 0, for a fault that it
     * knows of. */
    bool (*confess)(void *self, Variable trouble, const char *message);

    /* Makes its form for the circuit of a convoy. Stretches go in vector lanes only if every device that acts
     * in a step has this, or is blind. */
    LaneDevice (*widen)(void *self, Circuit *wide);

    /* It acts by look_ahead() alone, and that reads no variable which can change. */
    bool is_blind;

    /* It is a source with look_ahead() alone, and runs straight between the circuit's `corners`. */
    bool runs_straight;
} DeviceHooks;

/* The leap() of a device that keeps no times. */
void leap_freely(void *self, Leap leap);

typedef struct {
    const DeviceHooks *hooks;
    void *self;
    const Variable *terminals; /* of evaluate() */
    size_t terminal_count;
} Device;

typedef ARRAY(Device) Devices;

/* For a device of two terminals that depends on the voltage between them: completes value[2] and slope[2][2]
 * from their first entries. */
static inline void mirror_to_second_terminal(double *value, double *slope)
{
    value[1] = -value[0];
    slope[1] = slope[2] = -slope[0];
    slope[3] = slope[0];
}
