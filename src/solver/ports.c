#include "solver/ports.h"

#include "base/dense.h"
#include "base/maths.h"

/* An elimination takes as long as a round of uncoupled steps does for every so many ports. */
enum { PORTS_PER_ROUND = 8 };

void ports_add_device(Ports *ports, const Circuit *circuit, const Device *device, uint32_t *port_of)
{
    size_t n = device->terminal_count;
    PortDevice added = {*device, NEW_ARRAY(circuit->arena, uint32_t, n), NEW_ARRAY(circuit->arena, double, n),
                        NEW_ARRAY(circuit->arena, double, n *n)};
    ports->any_smooth |= device->hooks->limit != nullptr;
    for (size_t k = 0; k < device->terminal_count; k++) {
        Variable terminal = device->terminals[k];
        if (!circuit_is_known(circuit, terminal) && port_of[terminal] == NOT_A_PORT) {
            port_of[terminal] = (uint32_t)ports->variables.count;
            PUSH(circuit->arena, &ports->variables, terminal);
        }
        added.ports[k] = port_of[terminal];
    }
    PUSH(circuit->arena, &ports->devices, added);
}

static void list_shunts(Ports *ports, Arena *arena)
{
    ports->shunts = NEW_ARRAY(arena, Shunt, ports->variables.count);
    FOR_EACH (const PortDevice, entry, ports->devices) {
        if (entry->ports[0] == NOT_A_PORT)
            continue;
        Shunt *first = &ports->shunts[entry->ports[0]];
        *first = (Shunt){entry->device.hooks->evaluate, entry->device.self,
                         first->evaluate ? arena_copy(arena, first, 1, sizeof *first) : nullptr};
    }
}

void ports_prepare(Ports *ports, Arena *arena)
{
    size_t most = 1;
    FOR_EACH (const PortDevice, entry, ports->devices)
        most = entry->device.terminal_count > most ? entry->device.terminal_count : most;
    ports->arena = arena;
    ports->all_single = most == 1 && !ports->any_smooth;
    if (ports->all_single)
        list_shunts(ports, arena);
    ports->device_move = arena_vector(arena, most);
    ports->device_current = arena_vector(arena, most);
    ports->device_slope = arena_vector(arena, most * most);
    double **vectors[] = {&ports->current, &ports->slope, &ports->reach, &ports->move, &ports->work};
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = arena_vector(arena, ports->variables.count);
}

PortNetwork port_network(Arena *arena, size_t count, const double *impedance_by_rows)
{
    PortNetwork network = {operator_from_rows(arena, count, count, impedance_by_rows),
                           arena_vector(arena, count)};
    for (size_t i = 0; i < count; i++) {
        network.self[i] = impedance_by_rows[i * count + i];
        double mutual = 0.0;
        for (size_t j = 0; j < count; j++)
            mutual += i == j ? 0.0 : fabs(impedance_by_rows[i * count + j]);
        network.mutual = larger(network.mutual, mutual);
    }
    return network;
}

static const double *move_of_device(const Ports *ports, const PortDevice *entry)
{
    for (size_t k = 0; k < entry->device.terminal_count; k++)
        ports->device_move[k] = entry->ports[k] == NOT_A_PORT ? 0.0 : ports->move[entry->ports[k]];
    return ports->device_move;
}

double ports_limit_move(Ports *ports, NewtonLimiter *limiter, const double *x)
{
    const double *move = ports->move;
    size_t worst = 0;
    for (size_t k = 1; k < ports->variables.count; k++)
        worst = fabs(move[k]) > fabs(move[worst]) ? k : worst;
    ports->trouble = ports->variables.items[worst];
    double last = limiter->last_move, again = move[limiter->last_port];
    limiter->reversals += again * last < 0.0;
    if (again * last < 0.0 && fabs(again) > 0.5 * fabs(last)) {
        limiter->limit = 0.5 * fabs(last);
        limiter->growth = 1.2;
    } else if (again * last < 0.0 && limiter->reversals > 2) {
        /* A cycle of a leap over a flat stretch and many short moves back, as on a pad that only leaks. */
        limiter->limit *= 0.5;
        limiter->growth = 1.1;
    } else if (fabs(last) >= 0.99 * limiter->limit) {
        limiter->limit *= limiter->growth;
    }
    double share = fabs(move[worst]) > limiter->limit ? limiter->limit / fabs(move[worst]) : 1.0;
    FOR_EACH (const PortDevice, entry, ports->devices)
        if (entry->device.hooks->limit)
            share = smaller(share,
                            entry->device.hooks->limit(entry->device.self, x, move_of_device(ports, entry)));
    limiter->last_move = share * move[worst];
    limiter->last_port = worst;
    return share;
}

/* The device's own conductance turns its residual into an upper bound on the next move. step->x has been
 * moved. */
static bool residual_is_small(const Ports *ports, const PortDevice *entry, const Step *step,
                              double negligible)
{
    size_t n = entry->device.terminal_count;
    const double *move = move_of_device(ports, entry);
    entry->device.hooks->evaluate(entry->device.self, step, ports->device_current, ports->device_slope);
    for (size_t i = 0; i < n; i++) {
        double residual = ports->device_current[i] - entry->current[i];
        double conductance = LEAST_CONDUCTANCE + largest_magnitude(entry->slope + i * n, n);
        for (size_t j = 0; j < n; j++)
            residual -= entry->slope[i * n + j] * move[j];
        if (!(fabs(residual) <= negligible * conductance))
            return false;
    }
    return true;
}

bool ports_converged(const Ports *ports, const Step *step, double negligible)
{
    size_t count = ports->variables.count;
    bool converged = true;
    for (size_t k = 0; k < count; k++)
        converged &= fabs(ports->move[k]) <= larger(ports->reach[k], negligible);
    if (!converged || !ports->any_smooth || largest_magnitude(ports->move, count) <= negligible)
        return converged;
    for (size_t k = 0; k < count; k++) {
        ports->work[k] = step->x[ports->variables.items[k]];
        step->x[ports->variables.items[k]] += ports->move[k];
    }
    FOR_EACH (const PortDevice, entry, ports->devices)
        converged =
            converged && (!entry->device.hooks->limit || residual_is_small(ports, entry, step, negligible));
    for (size_t k = 0; k < count; k++)
        step->x[ports->variables.items[k]] = ports->work[k];
    return converged;
}

static inline void clear_currents(Ports *ports, const double *x)
{
    for (size_t k = 0; k < ports->variables.count; k++) {
        ports->current[k] = -PORT_SHUNT * x[ports->variables.items[k]];
        ports->slope[k] = -PORT_SHUNT;
        ports->reach[k] = INFINITY;
    }
}

/* All that hangs from one port, less its shunt. */
typedef struct {
    double current, slope, reach;
} Tangent;

static inline Tangent evaluate_port(const Shunt *shunt, const Step *step, double volts)
{
    double current, slope, reach = shunt->evaluate(shunt->self, step, &current, &slope);
    Tangent sum = {current - PORT_SHUNT * volts, slope - PORT_SHUNT, reach};
    while ((shunt = shunt->next)) {
        sum.reach = smaller(sum.reach, shunt->evaluate(shunt->self, step, &current, &slope));
        sum.current += current;
        sum.slope += slope;
    }
    return sum;
}

/* The usual case: pads that lines keep apart. */
static bool solve_apart(Ports *ports, const PortNetwork *network, Thevenin open, const Step *step)
{
    size_t most = 1;
    for (size_t k = 0; k < ports->variables.count; k++) {
        double *v = &step->x[ports->variables.items[k]];
        for (size_t iteration = 1;; iteration++) {
            Tangent at = evaluate_port(&ports->shunts[k], step, *v);
            double stiffness = 1.0 + network->self[k] * at.slope,
                   move = (open.values[open.places[k]] - *v - network->self[k] * at.current) / stiffness;
            if (stiffness < LEAST_STIFFNESS)
                return false;
            if (fabs(move) - at.reach <= step->negligible) {
                ports->current[k] = at.current + at.slope * move;
                break;
            }
            if (iteration == MOST_QUICK_ITERATIONS)
                return false;
            most = iteration >= most ? iteration + 1 : most;
            *v += clamp(move, -LONGEST_QUICK_MOVE, LONGEST_QUICK_MOVE);
        }
    }
    ports->iterations += most;
    return true;
}

/* Pads that reach each other only through inductance barely interact within a step. Each port then takes its
 * own Newton step, and the network's `mutual` bounds the error that this leaves. Where there are many ports,
 * many such rounds cost less than one elimination. */
[[gnu::noinline]] static bool solve_weakly_coupled(Ports *ports, const Kernels *kernels,
                                                   const PortNetwork *network, Thevenin open,
                                                   const Step *step)
{
    size_t count = ports->variables.count;
    const Variable *variables = ports->variables.items;
    double *restrict currents = ports->current, *restrict slopes = ports->slope,
                     *restrict reaches = ports->reach;
    for (size_t iteration = 0; iteration < MOST_QUICK_ITERATIONS + count / PORTS_PER_ROUND; iteration++) {
        ports->iterations++;
        for (size_t k = 0; k < count; k++) {
            Tangent at = evaluate_port(&ports->shunts[k], step, step->x[variables[k]]);
            currents[k] = at.current, slopes[k] = at.slope, reaches[k] = at.reach;
        }
        kernels->multiply(&network->impedance, currents, nullptr, ports->work);
        const double *drops = ports->work, *self = network->self;
        double largest_change = 0.0, overshoot = 0.0, weakest = 1.0, *x = step->x;
        for (size_t k = 0; k < count; k++) {
            double *v = &x[variables[k]], stiffness = 1.0 + self[k] * slopes[k];
            double move = (open.values[open.places[k]] - *v - drops[k]) / stiffness,
                   change = slopes[k] * move;
            *v += clamp(move, -LONGEST_QUICK_MOVE, LONGEST_QUICK_MOVE);
            currents[k] += change;
            largest_change = larger(largest_change, fabs(change));
            overshoot = larger(overshoot, fabs(move) - reaches[k]);
            weakest = smaller(weakest, stiffness);
        }
        if (weakest < LEAST_STIFFNESS)
            return false;
        if (overshoot <= step->negligible &&
            network->mutual * largest_change <= NEGLIGIBLE_COUPLING * step->negligible)
            return true;
    }
    return false;
}

static void evaluate_all(Ports *ports, const Step *step)
{
    size_t count = ports->variables.count;
    clear_currents(ports, step->x);
    memset(ports->jacobian, 0, count * count * sizeof(double));
    for (size_t k = 0; k < count; k++)
        ports->jacobian[k * count + k] = -PORT_SHUNT;
    FOR_EACH (const PortDevice, entry, ports->devices) {
        size_t n = entry->device.terminal_count;
        double reach = entry->device.hooks->evaluate(entry->device.self, step, entry->current, entry->slope);
        for (size_t i = 0; i < n; i++) {
            uint32_t row = entry->ports[i];
            if (row == NOT_A_PORT)
                continue;
            ports->current[row] += entry->current[i];
            ports->reach[row] = smaller(ports->reach[row], reach);
            for (size_t j = 0; j < n; j++)
                if (entry->ports[j] != NOT_A_PORT)
                    ports->jacobian[row * count + entry->ports[j]] += entry->slope[i * n + j];
        }
    }
}

/* Solves (I + Z J) move = open - v - Z current. */
static bool find_move(Ports *ports, const Kernels *kernels, const PortNetwork *network, Thevenin open,
                      const double *x)
{
    size_t count = ports->variables.count, stride = padded(count);
    kernels->multiply(&network->impedance, ports->current, nullptr, ports->work);
    memset(ports->matrix, 0, count * count * sizeof(double));
    for (size_t k = 0; k < count; k++) {
        ports->move[k] = open.values[open.places[k]] - x[ports->variables.items[k]] - ports->work[k];
        ports->matrix[k * count + k] += 1.0;
        for (size_t j = 0; j < count; j++) {
            double slope = ports->jacobian[k * count + j];
            for (size_t i = 0; slope != 0.0 && i < count; i++)
                ports->matrix[i * count + j] += network->impedance.values[k * stride + i] * slope;
        }
    }
    return dense_solve(count, ports->matrix, 1, ports->move) == count;
}

[[gnu::noinline]] static bool solve_coupled(Ports *ports, const Kernels *kernels, const PortNetwork *network,
                                            Thevenin open, const Step *step)
{
    size_t count = ports->variables.count;
    if (!ports->jacobian) {
        ports->jacobian = arena_vector(ports->arena, count * count);
        ports->matrix = arena_vector(ports->arena, count * count);
    }
    ports->trouble = ports->variables.items[0];
    NewtonLimiter limiter = NEWTON_LIMITER;
    for (int iteration = 0; iteration < most_iterations(step); iteration++) {
        ports->iterations++;
        evaluate_all(ports, step);
        if (!find_move(ports, kernels, network, open, step->x))
            return false;
        if (ports_converged(ports, step, step->negligible)) {
            for (size_t i = 0; i < count; i++)
                for (size_t j = 0; j < count; j++)
                    ports->current[i] += ports->jacobian[i * count + j] * ports->move[j];
            for (size_t k = 0; k < count; k++)
                step->x[ports->variables.items[k]] += ports->move[k];
            return true;
        }
        double share = ports_limit_move(ports, &limiter, step->x);
        for (size_t k = 0; k < count; k++)
            step->x[ports->variables.items[k]] += share * ports->move[k];
    }
    return false;
}

bool ports_solve(Ports *ports, const Kernels *kernels, const PortNetwork *network, Thevenin open,
                 const Step *step)
{
    if (ports->all_single) {
        if (network->mutual == 0.0 ? solve_apart(ports, network, open, step)
                                   : solve_weakly_coupled(ports, kernels, network, open, step))
            return true;
        FOR_EACH (const Variable, port, ports->variables)
            step->x[*port] = step->previous[*port];
    }
    return solve_coupled(ports, kernels, network, open, step);
}
