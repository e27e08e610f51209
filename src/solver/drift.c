/* The error of a step lies in the solution's second derivative d, and dies away as that does: at the rate
 * d'Gd / d'Cd, which is the power that d dissipates over twice the energy that it stores. */
#include "solver/drift.h"

#include "base/maths.h"

/* The drift allowed, in tolerances. Halving it can double the steps, which only a small circuit does not
 * feel. */
static const double SMALL_ALLOWANCE = 2.0, LARGE_ALLOWANCE = 8.0, MOST_STRICTNESS = 200.0;
enum { SMALL_CIRCUIT = 200 }; /* variables */

/* At a corner the derivatives suggest any frequency. No ringing that is followed turns further than this in a
 * step. */
static const double MOST_RADIANS = 0.5;

Drift drift_create(const Circuit *circuit)
{
    size_t count = circuit->variables.count, most = 1;
    FOR_EACH (const Device, device, circuit->devices)
        most = device->terminal_count > most ? device->terminal_count : most;
    Arena *arena = circuit->arena;
    return (Drift){circuit, arena_vector(arena, count), arena_vector(arena, count), arena_vector(arena, most),
                   arena_vector(arena, most * most)};
}

/* An inductor's equation has the opposite sign. The entries between a voltage and a current then cancel. */
static inline double signed_value(const Circuit *circuit, const Entry *entry)
{
    return circuit_variable(circuit, entry->row)->kind == VARIABLE_CURRENT ? -entry->value : entry->value;
}

static double quadratic_form(const Circuit *circuit, const Stamps *matrix, const double *vector)
{
    double sum = 0.0;
    FOR_EACH (const Entry, entry, matrix->entries)
        sum += vector[entry->row] * signed_value(circuit, entry) * vector[entry->column];
    return sum;
}

static double nonlinear_loss(const Drift *drift, const Step *step)
{
    double sum = 0.0;
    FOR_EACH (const Device, device, drift->circuit->devices) {
        size_t n = device->hooks->evaluate ? device->terminal_count : 0;
        if (n > 0)
            device->hooks->evaluate(device->self, step, drift->current, drift->jacobian);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++)
                sum += drift->bend[device->terminals[i]] * drift->jacobian[i * n + j] *
                       drift->bend[device->terminals[j]];
    }
    return sum;
}

void drift_update(Drift *drift, const Solutions *solutions, const Step *step, const Stamps *varying,
                  double step_error)
{
    const Circuit *circuit = drift->circuit;
    double *const *x = solutions->x;
    double earlier_rate = 1.0 / solutions->length[1],
           mean_rate = 2.0 / (solutions->length[0] + solutions->length[1]);
    for (Variable v = 0; v < circuit->variables.count; v++) {
        drift->slope[v] = circuit_is_known(circuit, v) ? 0.0 : (x[0][v] - x[1][v]) * step->rate;
        drift->bend[v] = circuit_is_known(circuit, v)
                             ? 0.0
                             : (drift->slope[v] - (x[1][v] - x[2][v]) * earlier_rate) * mean_rate;
    }
    double span = step->time - drift->time;
    double stored = quadratic_form(circuit, &circuit->capacitance, drift->bend);
    double moving = quadratic_form(circuit, &circuit->capacitance, drift->slope);
    drift->time = step->time;
    if (!(stored > 0.0 && moving > 0.0)) {
        drift->error = 0.0;
        return;
    }
    double lost = quadratic_form(circuit, &circuit->conductance, drift->bend) +
                  quadratic_form(circuit, varying, drift->bend) + nonlinear_loss(drift, step);
    double nepers = larger(fabs(lost) / stored * span, 1e-9), fading = -expm1(-nepers);
    double radians = smaller(sqrt(stored / moving), MOST_RADIANS * step->rate) * span;
    /* A step strays by A (wh)^2 / 8, and the phase slips by (wh)^2 / 12 in each radian. */
    drift->error += fading * (step_error * (2.0 / 3.0) * radians / nepers - drift->error);
}

double drift_strictness(const Drift *drift, double tolerance)
{
    double allowance = drift->circuit->variables.count <= SMALL_CIRCUIT ? SMALL_ALLOWANCE : LARGE_ALLOWANCE;
    double excess = drift->error / (allowance * tolerance);
    return excess > 1.0 ? smaller(pow(excess, 4.0), MOST_STRICTNESS) : 1.0;
}
