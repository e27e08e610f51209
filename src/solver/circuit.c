#include "solver/circuit.h"

#include "base/maths.h"
#include "solver/charges.h"

Circuit *circuit_create(Arena *arena, Diagnostics *diagnostics)
{
    Circuit *circuit = NEW(arena, Circuit);
    Stamps empty = {.arena = arena};
    *circuit = (Circuit){arena,
                         diagnostics,
                         kernels_best(),
                         .conductance = empty,
                         .capacitance = empty,
                         .static_conductance = empty,
                         .initial_charge = empty};
    circuit_add_variable(circuit, VARIABLE_CONSTANT, "0", NOWHERE);
    return circuit;
}

Variable circuit_add_variable(Circuit *circuit, VariableKind kind, const char *name, Location where)
{
    PUSH(circuit->arena, &circuit->variables, (VariableInfo){.name = name, .where = where, .kind = kind});
    return (Variable)(circuit->variables.count - 1);
}

void circuit_add_device(Circuit *circuit, Device device)
{
    if (device.hooks->charge) { /* its nonlinear part becomes a device apart, so that no step has to ask */
        DeviceHooks *rest = arena_copy(circuit->arena, device.hooks, 1, sizeof *rest);
        rest->evaluate = nullptr, rest->charge = nullptr, rest->limit = nullptr;
        PUSH(circuit->arena, &circuit->devices, (Device){.hooks = rest, .self = device.self});
        device = charges_integrated(circuit->arena, device);
    }
    PUSH(circuit->arena, &circuit->devices, device);
    for (size_t k = 0; k < device.terminal_count; k++) {
        stamp(&circuit->conductance, device.terminals[k], device.terminals[k], LEAST_CONDUCTANCE);
        circuit_variable(circuit, device.terminals[k])->watched = true;
    }
}

void circuit_mark_watched(Circuit *circuit)
{
    const Stamps *matrices[] = {&circuit->conductance, &circuit->capacitance};
    for (size_t k = 0; k < COUNT_OF(matrices); k++)
        FOR_EACH (const Entry, entry, matrices[k]->entries)
            if (!circuit_is_known(circuit, entry->row) && circuit_is_known(circuit, entry->column))
                circuit_variable(circuit, entry->column)->watched = true;
    FOR_EACH (const Probe, probe, circuit->probes)
        FOR_EACH (const Entry, term, probe->terms)
            circuit_variable(circuit, term->column)->watched = true;
}

size_t circuit_unknown_count(const Circuit *circuit)
{
    size_t count = 0;
    for (Variable v = 0; v < circuit->variables.count; v++)
        count += circuit_is_stepped(circuit, v);
    return count;
}

size_t circuit_first_stepped(const Circuit *circuit)
{
    Variable first = 0;
    while (first + 1 < circuit->variables.count && circuit_is_known(circuit, first))
        first++;
    return (size_t)first / KERNEL_WIDTH * KERNEL_WIDTH;
}

size_t circuit_stepped_count(const Circuit *circuit)
{
    size_t count = circuit->variables.count;
    while (count > 1 && !circuit_is_stepped(circuit, (Variable)count - 1))
        count--;
    return count;
}

double circuit_step_work(const Circuit *circuit)
{
    /* A mesh has about this many stamps to a variable. Where there are more, as with mutual inductors, they
     * set the work. The time loop itself costs as much as so many variables. */
    constexpr double ENTRIES_PER_VARIABLE = 8.0;
    constexpr double WORK_PER_STEP = 16.0;
    double entries = (double)(circuit->conductance.entries.count + circuit->capacitance.entries.count);
    return larger((double)circuit->variables.count, entries / ENTRIES_PER_VARIABLE) + WORK_PER_STEP;
}

bool circuit_finds_culprit(const Circuit *circuit, Variable trouble, const char *message)
{
    for (Variable suspect = 0;; suspect = trouble) { /* first one that knows of its own fault */
        FOR_EACH (const Device, device, circuit->devices)
            if (device->hooks->confess && device->hooks->confess(device->self, suspect, message))
                return true;
        if (suspect == trouble)
            return false;
    }
}

double *circuit_initial_values(const Circuit *circuit)
{
    double *x = arena_vector(circuit->arena, circuit->variables.count);
    for (size_t k = 0; k < circuit->variables.count; k++)
        x[k] = circuit->variables.items[k].value;
    return x;
}

void statistics_add(SolverStatistics *total, const SolverStatistics *part, bool is_the_run)
{
    total->unknowns = part->unknowns > total->unknowns ? part->unknowns : total->unknowns;
    *(is_the_run ? &total->steps : &total->checking_steps) += part->steps;
    total->checking_steps += part->checking_steps;
    total->seams += part->seams;
    total->lanes = part->lanes > total->lanes ? part->lanes : total->lanes;
    total->seam_error = larger(total->seam_error, part->seam_error);
    total->rejections += is_the_run ? part->rejections : 0;
    total->iterations += is_the_run ? part->iterations : 0;
    total->factorisations += is_the_run ? part->factorisations : 0;
    total->factor_seconds += is_the_run ? part->factor_seconds : 0.0;
}
