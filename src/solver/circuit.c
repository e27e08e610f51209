#include "solver/circuit.h"

/* Keeps a terminal defined while its device conducts nothing. */
static const double LEAST_CONDUCTANCE = 1e-12;

void stamp(Stamps *stamps, Variable row, Variable column, double value)
{
    if (row != 0 && column != 0 && value != 0.0)
        PUSH(stamps->arena, &stamps->entries, (Entry){row, column, value});
}

void stamp_transfer(Stamps *stamps, Variable a, Variable b, Variable plus, Variable minus, double value)
{
    if (a == b || plus == minus)
        return;
    stamp(stamps, a, plus, value);
    stamp(stamps, a, minus, -value);
    stamp(stamps, b, plus, -value);
    stamp(stamps, b, minus, value);
}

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
    FOR_EACH (const Tap, tap, circuit->taps)
        FOR_EACH (const Entry, term, tap->terms)
            circuit_variable(circuit, term->column)->watched = true;
}

double *circuit_initial_values(const Circuit *circuit)
{
    double *x = arena_vector(circuit->arena, circuit->variables.count);
    for (size_t k = 0; k < circuit->variables.count; k++)
        x[k] = circuit->variables.items[k].value;
    return x;
}
