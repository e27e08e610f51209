#include "solver/accuracy.h"

#include "base/maths.h"
#include "base/union_find.h"

/* A small signal is held to its own swing, down to this share of the largest in its part of the circuit. */
static const double SMALL_SIGNAL_SHARE = 0.2;

/* A linear part that nothing joins to the largest signal has its own scale, down to this share of that.
 * A nonlinear one is solved only to a share of the whole circuit's tolerance, and so keeps that. */
static const double SMALL_PART_SHARE = 2e-3;

/* Larger swings belong to the inner nodes of macromodels, and say nothing about the signals. */
static const double LARGEST_SIGNAL = 5.0;

/* Until the first edge has passed, the swing is guessed from the stimulus, or is this where there is none. */
static const double STIMULUS_SHARE = 0.05, UNKNOWN_SWING = 1e-3;

/* A swing below this share of a variable's size is rounding. */
static const double ROUNDING_SHARE = 1e-5;

/* Turns the circuit's swing into a least scale for currents. */
static const double TYPICAL_OHMS = 1e3;

static void join_unknowns(const Circuit *circuit, uint32_t *parts, Variable a, Variable b)
{
    if (!circuit_is_known(circuit, a) && !circuit_is_known(circuit, b))
        sets_join(parts, a, b);
}

/* Lines and networks join their ends in the equations of the operating point. */
static uint32_t *find_parts(const Circuit *circuit)
{
    uint32_t *parts = sets_create(circuit->arena, circuit->variables.count);
    const Stamps *const matrices[] = {&circuit->conductance, &circuit->capacitance,
                                      &circuit->static_conductance};
    for (size_t k = 0; k < COUNT_OF(matrices); k++)
        FOR_EACH (const Entry, entry, matrices[k]->entries)
            join_unknowns(circuit, parts, entry->row, entry->column);
    FOR_EACH (const Device, device, circuit->devices)
        for (size_t k = 1; k < device->terminal_count; k++)
            join_unknowns(circuit, parts, device->terminals[0], device->terminals[k]);
    for (Variable variable = 0; variable < circuit->variables.count; variable++)
        parts[variable] = sets_find(parts, variable);
    return parts;
}

Accuracy accuracy_create(const Circuit *circuit, double tolerance, const double *x)
{
    size_t count = circuit->variables.count;
    Arena *arena = circuit->arena;
    Accuracy accuracy = {circuit,
                         tolerance,
                         .strictness = 1.0,
                         .lowest = arena_copy(arena, x, count, sizeof *x),
                         .highest = arena_copy(arena, x, count, sizeof *x),
                         .part = find_parts(circuit),
                         .part_swing = arena_vector(arena, count),
                         .weight = arena_vector(arena, count)};
    for (Variable variable = 0; variable < count; variable++) {
        const VariableInfo *info = circuit_variable(circuit, variable);
        if (info->kind == VARIABLE_VOLTAGE)
            PUSH(arena, &accuracy.voltages, variable);
        if (info->kind == VARIABLE_CURRENT && info->watched)
            PUSH(arena, &accuracy.currents, variable);
    }
    FOR_EACH (const Device, device, circuit->devices)
        for (size_t k = 0; device->hooks->evaluate && k < device->terminal_count; k++)
            accuracy.part_swing[accuracy.part[device->terminals[k]]] = INFINITY;
    accuracy_update(&accuracy, x);
    return accuracy;
}

static double widen(Accuracy *accuracy, const Variable *variables, size_t count, const double *x)
{
    double largest = 0.0;
    for (size_t k = 0; k < count; k++) {
        Variable v = variables[k];
        accuracy->lowest[v] = smaller(accuracy->lowest[v], x[v]);
        accuracy->highest[v] = larger(accuracy->highest[v], x[v]);
        largest = larger(largest, accuracy->highest[v] - accuracy->lowest[v]);
    }
    return largest;
}

static void set_weight(Accuracy *accuracy, Variable v, double least_swing)
{
    double swing =
        larger(accuracy->highest[v] - accuracy->lowest[v], ROUNDING_SHARE * fabs(accuracy->highest[v]));
    accuracy->weight[v] = accuracy->strictness / (accuracy->tolerance * larger(swing, least_swing));
}

static void set_voltage_weights(Accuracy *accuracy, double volts)
{
    FOR_EACH (const Variable, v, accuracy->voltages) {
        double *swing = &accuracy->part_swing[accuracy->part[*v]];
        *swing = larger(*swing, accuracy->highest[*v] - accuracy->lowest[*v]);
    }
    FOR_EACH (const Variable, v, accuracy->voltages) {
        double swing = accuracy->part_swing[accuracy->part[*v]];
        double scale =
            swing < accuracy->largest_swing ? clamp(swing, SMALL_PART_SHARE * volts, volts) : volts;
        set_weight(accuracy, *v, SMALL_SIGNAL_SHARE * scale);
    }
}

void accuracy_update(Accuracy *accuracy, const double *x)
{
    double stimulus = accuracy->circuit->stimulus_swing;
    double amperes = widen(accuracy, accuracy->currents.items, accuracy->currents.count, x);
    accuracy->largest_swing = widen(accuracy, accuracy->voltages.items, accuracy->voltages.count, x);
    double guess = stimulus > 0.0 ? STIMULUS_SHARE * stimulus : UNKNOWN_SWING;
    double volts = smaller(larger(accuracy->largest_swing, guess), LARGEST_SIGNAL);
    accuracy->voltage_tolerance = accuracy->tolerance * volts;
    set_voltage_weights(accuracy, volts);
    FOR_EACH (const Variable, v, accuracy->currents)
        set_weight(accuracy, *v, SMALL_SIGNAL_SHARE * larger(amperes, volts / TYPICAL_OHMS));
}

/* The change of slope at solution k + 1. */
static double bend(const Solutions *solutions, Variable v, size_t k)
{
    double *const *x = solutions->x + k;
    return (x[0][v] - x[1][v]) / solutions->length[k] - (x[1][v] - x[2][v]) / solutions->length[k + 1];
}

Variable accuracy_worst(const Accuracy *accuracy, const Solutions *solutions)
{
    Variable worst = 0;
    double largest = 0.0;
    for (Variable v = 0; v < accuracy->circuit->variables.count; v++) {
        if (!isfinite(solutions->x[0][v]))
            return v;
        double error = fabs(bend(solutions, v, 0)) * accuracy->weight[v];
        if (error > largest) {
            largest = error;
            worst = v;
        }
    }
    return worst;
}

bool accuracy_is_ringing(const Accuracy *accuracy, const Solutions *solutions)
{
    Variable worst = accuracy_worst(accuracy, solutions);
    double last = bend(solutions, worst, 0), middle = bend(solutions, worst, 1),
           first = bend(solutions, worst, 2);
    return last * middle < 0.0 && middle * first < 0.0 &&
           fabs(middle) > 0.5 * larger(fabs(last), fabs(first));
}
