#include "solver/forgetting.h"

#include "solver/leap.h"
#include "solver/stepper_state.h"

/* In allowances. */
constexpr double DISTURBANCE = 40.0;

/* Turns that voltage into a current. */
constexpr double LINE_OHMS = 50.0;

typedef struct {
    Stepper *stepper;
    Batch batch;
    Trail trail;
} Twin;

static bool is_voltage(const Circuit *circuit, Variable variable)
{
    return circuit_variable(circuit, variable)->kind == VARIABLE_VOLTAGE;
}

/* The largest swing that the gauge measures a variable of this kind against, if that is more than `least`. */
static double largest_swing(const Circuit *circuit, const Gauge *gauge, VariableKind kind, double least)
{
    for (Variable v = 0; v < circuit->variables.count; v++)
        if (circuit_variable(circuit, v)->kind == kind && gauge->weights[v] > 0.0)
            least = larger(least, 1.0 / gauge->weights[v]);
    for (size_t k = 0; kind == VARIABLE_CURRENT && k < circuit->probes.count; k++)
        if (circuit->probes.items[k].has_current) /* a resistor's is no variable */
            least = larger(least, 1.0 / gauge->weights[circuit->variables.count + k]);
    return least;
}

static double largest_current(const Stepper *run)
{
    double largest = 0.0;
    for (Variable v = 0; v < run->circuit->variables.count; v++)
        if (circuit_variable(run->circuit, v)->kind == VARIABLE_CURRENT)
            largest = larger(largest, fabs(stepper_solution(run)[v]));
    return largest;
}

/* Every node rises, every inductor's current grows, and each capacitor between two nodes is charged. */
static void disturb_stores(Stepper *stepper, double volts, double amperes)
{
    const Circuit *circuit = stepper->circuit;
    double *charges = stepper->integrator.charges.charge;
    FOR_EACH (const Entry, entry, circuit->capacitance.entries) {
        if (circuit_is_known(circuit, entry->row) || circuit_is_known(circuit, entry->column))
            continue;
        if (!is_voltage(circuit, entry->row)) /* a branch, of an inductor or of a large capacitor */
            charges[entry->row] +=
                fabs(entry->value) * (is_voltage(circuit, entry->column) ? volts : amperes);
        else if (is_voltage(circuit, entry->column))
            charges[entry->row] += entry->value * volts *
                                   (entry->row == entry->column  ? 1.0
                                    : entry->row < entry->column ? 2.0
                                                                 : 0.0);
    }
    FOR_EACH (const Device, device, circuit->devices)
        if (device->hooks->disturb)
            device->hooks->disturb(device->self, volts);
}

/* Lines hold charge too, which a current into their terminals gives them. Each change is a jump. */
static void change_currents(Stepper *stepper, double amperes)
{
    for (Variable v = 0; v < stepper->circuit->variables.count; v++)
        if (is_voltage(stepper->circuit, v) && circuit_variable(stepper->circuit, v)->watched)
            stepper->integrator.charges.bias[v] += amperes;
    stepper->rung = 0;
    stepper->damped_steps = DAMPED_AFTER_JUMP;
}

static bool go_to_check(Twin *twin, uint64_t ticks)
{
    if (!stepper_go_to(twin->stepper, ticks, &twin->batch))
        return false;
    trails_extend(&(Trail *){&twin->trail}, twin->stepper);
    return true;
}

double time_to_forget(const Stepper *run, CircuitSource source, const Gauge *gauge, uint64_t spacing,
                      size_t checks, SolverStatistics *statistics)
{
    Arena arena = {};
    Diagnostics messages = {};
    SolverStatistics counts = {};
    Twin twins[2];
    for (Twin *twin = twins; twin < twins + COUNT_OF(twins); twin++) {
        Stepper *stepper = stepper_imitate(run, source.build(source.self, &arena));
        stepper_report_to(stepper, &messages, &counts);
        stepper_leap(stepper, run->ticks); /* which brings its sources up to that time */
        *twin = (Twin){stepper, batch_create(&arena, stepper->circuit), {&arena}};
    }
    double share = DISTURBANCE * gauge->allowance,
           swing = largest_swing(run->circuit, gauge, VARIABLE_VOLTAGE, 1.0 / gauge->hidden_weight),
           volts = share * swing;
    double least_amperes = larger(swing / LINE_OHMS, largest_current(run));
    disturb_stores(twins[1].stepper, volts,
                   share * largest_swing(run->circuit, gauge, VARIABLE_CURRENT, least_amperes));
    change_currents(twins[1].stepper, volts / LINE_OHMS);
    Proof proof = {};
    bool agree = false;
    for (size_t k = 1; k <= checks && !agree; k++) {
        if (!go_to_check(&twins[0], run->ticks + k * spacing) ||
            !go_to_check(&twins[1], run->ticks + k * spacing))
            break;
        if (k == gauge->agreements / 4) /* half of the circuit's memory, or more */
            change_currents(twins[1].stepper, -volts / LINE_OHMS);
        agree = proof_advance(&proof, gauge, &twins[0].trail, &twins[1].trail);
    }
    statistics->checking_steps += counts.steps;
    diagnostics_free(&messages);
    arena_free(&arena);
    return agree ? (double)(proof.checks * spacing) * run->tick : INFINITY;
}
