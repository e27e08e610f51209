#include "solver/integrator.h"

#include <stdlib.h>

static int by_row_then_column(const void *a, const void *b)
{
    const Entry *p = a, *q = b;
    return p->row != q->row ? (p->row > q->row) - (p->row < q->row)
                            : (p->column > q->column) - (p->column < q->column);
}

/* The charge on a constant variable never changes, so those entries are left out here and in the matrix. */
static void split_capacitance(Integrator *integrator, const Circuit *circuit)
{
    FOR_EACH (const Entry, entry, circuit->capacitance.entries) {
        if (circuit_is_known(circuit, entry->row) ||
            circuit_variable(circuit, entry->column)->kind == VARIABLE_CONSTANT)
            continue;
        if (entry->row == entry->column)
            integrator->charges.diagonal[entry->row] += entry->value;
        else
            PUSH(circuit->arena, &integrator->coupling, *entry);
    }
    if (integrator->coupling.items)
        qsort(integrator->coupling.items, integrator->coupling.count, sizeof(Entry), by_row_then_column);
}

Integrator integrator_create(const Circuit *circuit, const double *x, bool from_operating_point)
{
    Integrator integrator = {circuit->kernels, .charges.count = circuit->variables.count};
    Charges *charges = &integrator.charges;
    double **vectors[] = {&charges->diagonal, &charges->coupled, &charges->bias,
                          &charges->charge,   &charges->flow,    &charges->history};
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = arena_vector(circuit->arena, charges->count);
    split_capacitance(&integrator, circuit);
    FOR_EACH (const Entry, entry, circuit->conductance.entries)
        if (circuit_variable(circuit, entry->column)->kind == VARIABLE_CONSTANT)
            charges->bias[entry->row] -= entry->value * x[entry->column];
    integrator_accept(&integrator, 0.0, x);
    FOR_EACH (const Entry, entry, circuit->initial_charge.entries)
        charges->charge[entry->row] += from_operating_point ? 0.0 : entry->value;
    return integrator;
}

void integrator_accept(const Integrator *integrator, double alpha, const double *x)
{
    const Entry *entries = integrator->coupling.items;
    for (size_t k = 0, count = integrator->coupling.count; k < count;) {
        Variable row = entries[k].row;
        double sum = 0.0;
        for (; k < count && entries[k].row == row; k++)
            sum += entries[k].value * x[entries[k].column];
        integrator->charges.coupled[row] = sum;
    }
    integrator->kernels->store_charge(&integrator->charges, alpha, x);
}
