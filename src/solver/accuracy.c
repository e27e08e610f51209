/* A probe is held to its own swing. For the other unknowns the constants here are only a first guess at what
 * the probes need: where they guess wrong, the estimate of the error shows it, and the run is made again. */
#include "solver/accuracy.h"

#include <float.h>

/* An unknown counts as at least this share of the largest swing. Of 0.05 to 1, this took the fewest steps for
 * the same error on buffers with lines. */
constexpr double SMALL_SIGNAL_SHARE = 0.2;

/* The highest logic supply. Larger swings belong to the inner nodes of macromodels. */
constexpr double LARGEST_SIGNAL = 5.0;

/* Until the first edge has passed, the swing is guessed from the stimulus, or is this where there is none. */
constexpr double STIMULUS_SHARE = 0.05;
constexpr double UNKNOWN_SWING = 1e-3;

/* A swing below this share of a value is lost in the eight digits that are printed. */
constexpr double ROUNDING_SHARE = 1e-4;

/* Turns the circuit's swing into a least scale for currents: the high end of terminations and pull-ups. */
constexpr double TYPICAL_OHMS = 1e3;

/* A current of 2 (q - q') / h takes four roundings of a charge, and the step's error weighs three currents by
 * half in all. Twice that lets the step double. */
constexpr double CHARGE_ROUNDING = 16.0 * DBL_EPSILON;

double extent_scale(Extent extent, double floor)
{
    return larger(larger(extent.highest - extent.lowest, ROUNDING_SHARE * fabs(extent.highest)), floor);
}

Accuracy accuracy_create(const Circuit *circuit, Tolerance tolerance, const double *x)
{
    size_t count = circuit->variables.count, first = circuit_first_stepped(circuit),
           end = circuit_stepped_count(circuit);
    Arena *arena = circuit->arena;
    Accuracy accuracy = {.circuit = circuit,
                         .first = first,
                         .count = end > first ? end - first : 0,
                         .tolerance = tolerance,
                         .extents = NEW_ARRAY(arena, Extent, count),
                         .weight = arena_vector(arena, count)};
    for (Variable variable = 0; variable < count; variable++) {
        const VariableInfo *info = circuit_variable(circuit, variable);
        accuracy.extents[variable] = (Extent){x[variable], x[variable]};
        if (info->kind == VARIABLE_VOLTAGE)
            PUSH(arena, &accuracy.voltages, variable);
        if (info->kind == VARIABLE_CURRENT && info->watched)
            PUSH(arena, &accuracy.currents, variable);
    }
    FOR_EACH (const Probe, probe, circuit->probes)
        if (probe->terms.count > 1 && probe_has_unknown(circuit, probe))
            PUSH(arena, &accuracy.sums, (SumProbe){probe});
    accuracy.allowed_amperes = arena_vector(arena, accuracy.currents.count);
    accuracy_update(&accuracy, x, true); /* x may be no solution */
    return accuracy;
}

/* Returns the largest swing among them. */
static double widen(Accuracy *accuracy, const Variable *variables, size_t count, const double *x)
{
    double largest = 0.0;
    for (size_t k = 0; k < count; k++) {
        Extent *extent = &accuracy->extents[variables[k]];
        extent_widen(extent, x[variables[k]]);
        largest = larger(largest, extent->highest - extent->lowest);
    }
    return largest;
}

static void set_weights(Accuracy *accuracy, const Variable *variables, size_t count, double least_swing)
{
    for (size_t k = 0; k < count; k++)
        accuracy->weight[variables[k]] =
            1.0 / (accuracy->tolerance.share * extent_scale(accuracy->extents[variables[k]], least_swing));
}

static void weigh_probes(Accuracy *accuracy, const double *x, bool is_jump)
{
    const Circuit *circuit = accuracy->circuit;
    SumProbe *sum = accuracy->sums.items;
    for (size_t k = 0; k < circuit->probes.count; k++) {
        const Probe *probe = &circuit->probes.items[k];
        if (!is_jump)
            extent_widen(&accuracy->tolerance.probes[k], probe_value(probe, x));
        if (!probe_has_unknown(circuit, probe))
            continue;
        double weight =
            1.0 / (accuracy->tolerance.share * extent_scale(accuracy->tolerance.probes[k], probe->floor));
        const Entry *term = probe->terms.items;
        if (probe->terms.count > 1)
            sum++->weight = weight;
        else
            accuracy->weight[term->column] =
                larger(accuracy->weight[term->column], weight * fabs(term->value));
        if (circuit_variable(circuit, term->column)->kind != VARIABLE_CURRENT)
            accuracy->finest_volts = smaller(accuracy->finest_volts, 1.0 / (weight * fabs(term->value)));
    }
}

static void note_rounding(Accuracy *accuracy, const double *x)
{
    const Circuit *circuit = accuracy->circuit;
    double charge = 0.0;
    FOR_EACH (const Entry, entry, circuit->capacitance.entries)
        if (circuit_variable(circuit, entry->column)->kind == VARIABLE_VOLTAGE)
            charge = larger(charge, fabs(entry->value * x[entry->column]));
    accuracy->rounding_charge = CHARGE_ROUNDING * charge;
    accuracy->weighed_length = INFINITY;
    for (size_t k = 0; k < accuracy->currents.count; k++)
        accuracy->allowed_amperes[k] = 1.0 / accuracy->weight[accuracy->currents.items[k]];
}

void accuracy_allow_for_rounding(Accuracy *accuracy, double length)
{
    if (length == accuracy->weighed_length)
        return;
    accuracy->weighed_length = length;
    for (size_t k = 0; k < accuracy->currents.count; k++)
        accuracy->weight[accuracy->currents.items[k]] =
            1.0 / (accuracy->allowed_amperes[k] + accuracy->rounding_charge / length);
}

void accuracy_update(Accuracy *accuracy, const double *x, bool is_jump)
{
    double stimulus = accuracy->circuit->stimulus_swing;
    double amperes = widen(accuracy, accuracy->currents.items, accuracy->currents.count, x);
    accuracy->largest_swing = widen(accuracy, accuracy->voltages.items, accuracy->voltages.count, x);
    double guess = stimulus > 0.0 ? STIMULUS_SHARE * stimulus : UNKNOWN_SWING;
    double volts = smaller(larger(accuracy->largest_swing, guess), LARGEST_SIGNAL);
    accuracy->finest_volts = accuracy->voltage_tolerance = accuracy->tolerance.share * volts;
    set_weights(accuracy, accuracy->voltages.items, accuracy->voltages.count, SMALL_SIGNAL_SHARE * volts);
    set_weights(accuracy, accuracy->currents.items, accuracy->currents.count,
                SMALL_SIGNAL_SHARE * larger(amperes, volts / TYPICAL_OHMS));
    weigh_probes(accuracy, x, is_jump);
    if (accuracy->currents.count > 0)
        note_rounding(accuracy, x);
}

/* The change of slope at solution k + 1. */
static double bend(const Solutions *solutions, Variable v, size_t k)
{
    double *const *x = solutions->x + k;
    return (x[0][v] - x[1][v]) / solutions->length[k] - (x[1][v] - x[2][v]) / solutions->length[k + 1];
}

static double bend_of_sum(const Solutions *solutions, const Entry *terms, size_t count, size_t k)
{
    double sum = 0.0;
    for (const Entry *term = terms; term < terms + count; term++)
        sum += term->value * bend(solutions, term->column, k);
    return sum;
}

static double weighted_bend(const Solutions *solutions, const SumProbe *sum)
{
    return sum->weight * fabs(bend_of_sum(solutions, sum->probe->terms.items, sum->probe->terms.count, 0));
}

double accuracy_miss_of_sums(const Accuracy *accuracy, const Solutions *solutions)
{
    double largest = 0.0;
    FOR_EACH (const SumProbe, sum, accuracy->sums)
        largest = larger(largest, weighted_bend(solutions, sum));
    return largest * solutions->length[0];
}

Variable accuracy_worst(const Accuracy *accuracy, const Solutions *solutions)
{
    Variable worst = 0;
    double largest = 0.0;
    for (Variable v = 0; v < accuracy->circuit->variables.count; v++) {
        if (!isfinite(solutions->x[0][v]))
            return v;
        double error = accuracy->weight[v] > 0.0 ? fabs(bend(solutions, v, 0)) * accuracy->weight[v] : 0.0;
        if (error > largest) {
            largest = error;
            worst = v;
        }
    }
    return worst;
}

bool accuracy_is_ringing(const Accuracy *accuracy, const Solutions *solutions)
{
    Entry alone = {.column = accuracy_worst(accuracy, solutions), .value = 1.0};
    const Entry *terms = &alone;
    size_t count = 1;
    double largest = fabs(bend(solutions, alone.column, 0)) * accuracy->weight[alone.column];
    FOR_EACH (const SumProbe, sum, accuracy->sums)
        if (weighted_bend(solutions, sum) > largest) {
            largest = weighted_bend(solutions, sum);
            terms = sum->probe->terms.items;
            count = sum->probe->terms.count;
        }
    double last = bend_of_sum(solutions, terms, count, 0), middle = bend_of_sum(solutions, terms, count, 1),
           first = bend_of_sum(solutions, terms, count, 2);
    return last * middle < 0.0 && middle * first < 0.0 &&
           fabs(middle) > 0.5 * larger(fabs(last), fabs(first));
}
