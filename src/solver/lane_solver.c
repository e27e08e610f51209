#include "solver/lane_solver.h"

#include "solver/lane_matrix.h"
#include "solver/ports.h"

/* The slowest of the lanes sets the count, and the way out is dearer than it is for one. */
enum { MOST_LANE_ITERATIONS = 2 * MOST_QUICK_ITERATIONS };

typedef struct {
    Variable variable;
    ARRAY(LaneDevice) devices;
} LanePort;

typedef struct {
    LaneMatrix inverse, from_known; /* the unknowns, from the right-hand side and from what is known */
    LaneMatrix response;            /* what the ports' currents add to them */
    LaneMatrix mutual;              /* the ports' impedances, less the diagonal */
    double *self, most_mutual;      /* as in PortNetwork */
} LaneVariant;

struct LaneSolver {
    Arena *arena;
    const Circuit *circuit;
    const LaneDevice *devices;
    Stepper *const *lanes;
    SolverStatistics *statistics;
    ARRAY(LanePort) ports;
    Lanes *open, *current, *drops; /* [port] */
    LaneTangent *tangents;
    LaneVariant *variants[VARIANTS];
};

static LanePort *port_at(LaneSolver *solver, Variable variable)
{
    FOR_EACH (LanePort, port, solver->ports)
        if (port->variable == variable)
            return port;
    PUSH(solver->arena, &solver->ports, (LanePort){variable});
    return &LAST(solver->ports);
}

LaneSolver *lane_solver_create(Arena *arena, const Circuit *circuit, const LaneDevice *devices,
                               Stepper *const lanes[LANE_COUNT], SolverStatistics *statistics)
{
    LaneSolver *solver = NEW(arena, LaneSolver);
    *solver = (LaneSolver){
        .arena = arena, .circuit = circuit, .devices = devices, .lanes = lanes, .statistics = statistics};
    for (size_t k = 0; k < circuit->devices.count; k++) {
        const Device *device = &circuit->devices.items[k];
        if (!device->hooks->evaluate || circuit_is_known(circuit, device->terminals[0]))
            continue;
        LanePort *port = port_at(solver, device->terminals[0]);
        PUSH(arena, &port->devices, devices[k]);
    }
    size_t count = solver->ports.count;
    solver->open = lanes_create(arena, count);
    solver->current = lanes_create(arena, count);
    solver->drops = lanes_create(arena, count);
    solver->tangents = (LaneTangent *)lanes_create(arena, count * sizeof(LaneTangent) / sizeof(Lanes));
    return solver;
}

/* [variable][variable]: the unknowns for a unit in each equation, or in each known variable. */
static double *measure(const LaneSolver *solver, size_t variant, bool of_known, Arena *scratch)
{
    size_t count = solver->circuit->variables.count;
    double *columns = NEW_ARRAY(scratch, double, count *count), *rhs = arena_vector(scratch, count);
    for (Variable v = 1; v < count; v++) {
        double *x = columns + v * count;
        if (circuit_is_known(solver->circuit, v) != of_known)
            continue;
        memset(rhs, 0, count * sizeof *rhs);
        (of_known ? x : rhs)[v] = 1.0;
        step_solver_solve_open(solver->lanes[0]->solver, variant, rhs, x);
        x[v] = of_known ? 0.0 : x[v];
    }
    return columns;
}

static void add_port_responses(const LaneSolver *solver, LaneVariant *variant, const double *inverse,
                               Arena *scratch)
{
    size_t count = solver->circuit->variables.count, ports = solver->ports.count;
    double *response = NEW_ARRAY(scratch, double, count *ports),
           *mutual = NEW_ARRAY(scratch, double, ports *ports);
    variant->self = NEW_ARRAY(solver->arena, double, ports);
    for (size_t i = 0; i < ports; i++) {
        Variable own = solver->ports.items[i].variable;
        double sum = 0.0;
        for (size_t v = 0; v < count; v++)
            response[i * count + v] = -inverse[own * count + v];
        for (size_t j = 0; j < ports; j++) {
            mutual[j * ports + i] = i == j ? 0.0 : inverse[solver->ports.items[j].variable * count + own];
            sum += fabs(mutual[j * ports + i]);
        }
        variant->self[i] = inverse[own * count + own];
        variant->most_mutual = larger(variant->most_mutual, sum);
    }
    variant->response = lane_matrix_create(solver->arena, count, ports, response);
    variant->mutual = lane_matrix_create(solver->arena, ports, ports, mutual);
}

static bool prepare(void *self, const Step *step, Variable *trouble)
{
    LaneSolver *solver = self;
    if (!stepper_prepare(solver->lanes[0], step, trouble))
        return false;
    Arena scratch = {};
    size_t count = solver->circuit->variables.count;
    LaneVariant *variant = solver->variants[step->variant] = NEW(solver->arena, LaneVariant);
    const double *inverse = measure(solver, step->variant, false, &scratch);
    variant->inverse = lane_matrix_create(solver->arena, count, count, inverse);
    variant->from_known =
        lane_matrix_create(solver->arena, count, count, measure(solver, step->variant, true, &scratch));
    add_port_responses(solver, variant, inverse, &scratch);
    arena_free(&scratch);
    for (const LaneDevice *device = solver->devices;
         device < solver->devices + solver->circuit->devices.count; device++)
        if (device->hooks && device->hooks->prepare)
            device->hooks->prepare(device->self, step);
    return true;
}

#define OF_LANES(array) (*(Lanes *)(array))

static inline void evaluate_port(const LanePort *port, const Step *step, LaneTangent *tangent)
{
    OF_LANES(tangent->current) = -PORT_SHUNT * ((const Lanes *)step->x)[port->variable];
    OF_LANES(tangent->slope) = lanes_splat(-PORT_SHUNT);
    OF_LANES(tangent->reach) = lanes_splat(INFINITY);
    const LaneDevice *device = port->devices.items, *end = device + port->devices.count;
    do
        device->hooks->add_tangent(device->self, step, tangent);
    while (++device < end);
}

/* What a round of Newton steps has left. */
typedef struct {
    Lanes overshoot, weakest, largest_change;
} Round;

/* One port's own Newton step, as in ports.c. `open` is less what the other ports' currents drop. */
static inline void move_port(const LaneSolver *solver, size_t k, double self, Lanes open, const Step *step,
                             Round *round)
{
    LaneTangent *at = &solver->tangents[k];
    Lanes *volts = (Lanes *)step->x + solver->ports.items[k].variable;
    Lanes stiffness = 1.0 + self * OF_LANES(at->slope),
          move = (open - *volts - self * OF_LANES(at->current)) / stiffness,
          change = OF_LANES(at->slope) * move;
    *volts += lanes_clamp(move, -LONGEST_QUICK_MOVE, LONGEST_QUICK_MOVE);
    solver->current[k] = OF_LANES(at->current) + change;
    round->overshoot = lanes_larger(round->overshoot, lanes_abs(move) - OF_LANES(at->reach));
    round->weakest = lanes_smaller(round->weakest, stiffness);
    round->largest_change = lanes_larger(round->largest_change, lanes_abs(change));
}

static inline bool solve_apart(const LaneSolver *solver, const LaneVariant *variant, const Step *step)
{
    size_t most = 1;
    for (size_t k = 0; k < solver->ports.count; k++)
        for (size_t iteration = 1;; iteration++) {
            Round round = {.weakest = lanes_splat(1.0)};
            evaluate_port(&solver->ports.items[k], step, &solver->tangents[k]);
            move_port(solver, k, variant->self[k], solver->open[k], step, &round);
            most = iteration > most ? iteration : most;
            if (lanes_any(round.weakest < LEAST_STIFFNESS) || iteration > MOST_LANE_ITERATIONS)
                return false;
            if (!lanes_any(round.overshoot > step->negligible))
                break;
        }
    solver->statistics->iterations += most;
    return true;
}

[[gnu::noinline]] static bool solve_weakly_coupled(const LaneSolver *solver, const LaneVariant *variant,
                                                   const Step *step)
{
    size_t count = solver->ports.count;
    for (size_t iteration = 0; iteration < MOST_LANE_ITERATIONS; iteration++) {
        Round round = {.weakest = lanes_splat(1.0)};
        solver->statistics->iterations++;
        for (size_t k = 0; k < count; k++) {
            evaluate_port(&solver->ports.items[k], step, &solver->tangents[k]);
            solver->current[k] = OF_LANES(solver->tangents[k].current);
            solver->drops[k] = (Lanes){};
        }
        lane_matrix_apply(&variant->mutual, solver->current, solver->drops);
        for (size_t k = 0; k < count; k++)
            move_port(solver, k, variant->self[k], solver->open[k] - solver->drops[k], step, &round);
        if (lanes_any(round.weakest < LEAST_STIFFNESS))
            return false;
        if (!lanes_any((round.overshoot > step->negligible) | (variant->most_mutual * round.largest_change >
                                                               NEGLIGIBLE_COUPLING * step->negligible)))
            return true;
    }
    return false;
}

/* A hard step is left to the lanes' own solvers. */
[[gnu::noinline]] static bool solve_one_by_one(const LaneSolver *solver, const Step *wide, Variable *trouble)
{
    size_t count = solver->circuit->variables.count;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        Stepper *stepper = solver->lanes[lane];
        Step step = *wide;
        double *previous = stepper->solutions.x[1];
        step.x = stepper->solutions.x[0];
        step.previous = previous;
        step.rhs = stepper->step.rhs;
        for (size_t v = 0; v < count; v++) {
            previous[v] = wide->previous[v * LANE_COUNT + lane];
            step.x[v] = wide->x[v * LANE_COUNT + lane]; /* for what the convoy's devices drive */
            step.rhs[v] = wide->rhs[v * LANE_COUNT + lane];
        }
        if (!stepper_prepare(stepper, &step, trouble) ||
            !step_solver_solve(stepper->solver, &step, previous, 0.0, trouble)) {
            *trouble *= LANE_COUNT;
            return false;
        }
        for (size_t v = 0; v < count; v++)
            wide->x[v * LANE_COUNT + lane] = step.x[v];
    }
    return true;
}

static bool solve(void *self, const Step *step, const double *earlier, double ratio, Variable *trouble)
{
    const LaneSolver *solver = self;
    const LaneVariant *variant = solver->variants[step->variant];
    const Lanes *previous = (const Lanes *)step->previous, *before = (const Lanes *)earlier;
    const LanePort *ports = solver->ports.items;
    size_t count = solver->ports.count;
    Lanes *x = (Lanes *)step->x;
    lane_matrix_apply(&variant->inverse, (const Lanes *)step->rhs, x);
    if (variant->from_known.count > 0)
        lane_matrix_add(&variant->from_known, x, x);
    for (size_t k = 0; k < count; k++) {
        Variable v = ports[k].variable;
        solver->open[k] = x[v];
        x[v] = previous[v] + ratio * (previous[v] - before[v]);
    }
    if (!(variant->most_mutual == 0.0 ? solve_apart(solver, variant, step)
                                      : solve_weakly_coupled(solver, variant, step)))
        return solve_one_by_one(solver, step, trouble);
    for (size_t k = 0; k < count; k++)
        x[ports[k].variable] = solver->open[k];
    lane_matrix_add(&variant->response, solver->current, x);
    return true;
}

Equations lane_solver_equations(LaneSolver *solver)
{
    return (Equations){solver, prepare, solve};
}
