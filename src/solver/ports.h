/* The nonlinear part of a set of equations: its devices, and the ports at which they meet the linear network.
 * Newton's method runs on the ports alone, against the network's Thevenin equivalent: the compensation method
 * (Dommel, IEEE Trans. Power Apparatus and Systems 90(6), 1971). */
#pragma once

#include "solver/circuit.h"

/* Each port has this conductance in the linear matrix, and its negative among the nonlinear currents, so that
 * the linear part can be factored alone. The two cancel, so it changes no answer. It lies midway, in decades,
 * between a driver and a leak. */
#define PORT_SHUNT 1e-5

/* Tables are piecewise linear, so a port that has not settled after crossing this many corners is in a hard
 * spot. */
enum { MOST_QUICK_ITERATIONS = 4 };

/* Uncoupled steps go no further than this, in volts, and are not taken where a negative slope nearly cancels
 * the network. */
constexpr double LONGEST_QUICK_MOVE = 0.5;
constexpr double LEAST_STIFFNESS = 0.1;

/* Leaving out the coupling of ports may add this many times what Newton may leave: a hundredth of the
 * tolerance. */
constexpr double NEGLIGIBLE_COUPLING = 10.0;

enum { NOT_A_PORT = UINT32_MAX };

typedef struct {
    Device device;
    uint32_t *ports;         /* of each terminal, or NOT_A_PORT */
    double *current, *slope; /* [terminal] and [terminal][terminal], as last evaluated */
} PortDevice;

/* A device of one terminal, in a list of those at its port. */
typedef struct Shunt {
    double (*evaluate)(void *self, const Step *step, double *current, double *slope);
    void *self;
    const struct Shunt *next;
} Shunt;

typedef struct {
    ARRAY(Variable) variables;
    ARRAY(PortDevice) devices;
    bool all_single; /* every device has one terminal, so the Jacobian is diagonal */
    Shunt *shunts;   /* [port], if so */
    bool any_smooth; /* a device has a `limit` */
    double *device_move, *device_current, *device_slope; /* work space for one device */
    double *current, *slope, *reach, *move, *work; /* one per port; `slope` is the Jacobian's diagonal */
    double *jacobian, *matrix;                     /* ports x ports, made when first needed */
    Arena *arena;
    size_t iterations;
    Variable trouble; /* the port that moved most when Newton last failed */
} Ports;

/* Adds a device. `port_of` maps variables to ports, starts as all NOT_A_PORT, and may be shared by disjoint
 * sets. */
void ports_add_device(Ports *ports, const Circuit *circuit, const Device *device, uint32_t *port_of);

/* Allocates the work space, after the last device. */
void ports_prepare(Ports *ports, Arena *arena);

/* The linear network as the ports see it: v = open - impedance * current. */
typedef struct {
    Operator impedance;
    double *self;  /* its diagonal */
    double mutual; /* the largest sum of the magnitudes of the rest of a row */
} PortNetwork;

PortNetwork port_network(Arena *arena, size_t count, const double *impedance_by_rows);

/* With no current, port k is at values[places[k]]. */
typedef struct {
    const double *values;
    const uint32_t *places;
} Thevenin;

/* A step that does not converge is better shortened. The shortest has no such way out, and a junction comes
 * down only one thermal voltage in each iteration. */
static inline int most_iterations(const Step *step)
{
    return step->rung > 0 ? 40 : 400;
}

/* Newton's method on the ports alone, from their values in step->x. On success ports->current holds the
 * result. */
bool ports_solve(Ports *ports, const Kernels *kernels, const PortNetwork *network, Thevenin open,
                 const Step *step);

/* Keeps Newton from leaping over kinks for ever: it bounds each move, and halves the bound when the largest
 * move is reversed. Start with NEWTON_LIMITER. */
typedef struct {
    double limit, growth, last_move;
    size_t last_port, reversals;
} NewtonLimiter;

#define NEWTON_LIMITER \
    ((NewtonLimiter){.limit = 1.0, .growth = 2.0, .last_move = 0.0, .last_port = 0, .reversals = 0})

/* The share of ports->move to take. Sets ports->trouble. */
double ports_limit_move(Ports *ports, NewtonLimiter *limiter, const double *x);

/* Whether the tangents hold over ports->move, from step->x: the move is within each port's reach or below
 * `negligible`, and what it leaves of each smooth device's current is worth no more volts than that. */
bool ports_converged(const Ports *ports, const Step *step, double negligible);
