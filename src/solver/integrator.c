#include "solver/integrator.h"

#include <stdlib.h>

static int by_row_then_column(const void *a, const void *b)
{
    const Entry *p = a, *q = b;
    return p->row != q->row ? (p->row > q->row) - (p->row < q->row)
                            : (p->column > q->column) - (p->column < q->column);
}

/* Merges the entries at one place, and stores them by rows. */
static void store_coupling(Integrator *integrator, Arena *arena, Entry *entries, size_t count)
{
    qsort(entries, count, sizeof(Entry), by_row_then_column);
    Variable *columns = NEW_ARRAY(arena, Variable, count);
    double *values = NEW_ARRAY(arena, double, count);
    uint32_t stored = 0;
    for (size_t k = 0; k < count; k++) {
        if (k == 0 || entries[k].row != entries[k - 1].row)
            PUSH(arena, &integrator->rows, (CoupledRow){entries[k].row, stored});
        if (k == 0 || by_row_then_column(&entries[k], &entries[k - 1]) != 0)
            columns[stored++] = entries[k].column;
        values[stored - 1] += entries[k].value;
        LAST(integrator->rows).end = stored;
    }
    integrator->columns = columns;
    integrator->values = values;
}

/* The charge on a constant variable never changes, so those entries are left out here and in the matrix. */
static void split_capacitance(Integrator *integrator, const Circuit *circuit)
{
    Arena scratch = {};
    Entry *coupling = NEW_ARRAY(&scratch, Entry, circuit->capacitance.entries.count);
    size_t count = 0;
    FOR_EACH (const Entry, entry, circuit->capacitance.entries) {
        if (circuit_is_known(circuit, entry->row) ||
            circuit_variable(circuit, entry->column)->kind == VARIABLE_CONSTANT)
            continue;
        if (entry->row == entry->column)
            integrator->charges.diagonal[entry->row] += entry->value;
        else
            coupling[count++] = *entry;
    }
    store_coupling(integrator, circuit->arena, coupling, count);
    arena_free(&scratch);
}

Integrator integrator_create(const Circuit *circuit, const double *x, bool from_operating_point)
{
    Integrator integrator = {circuit->kernels,
                             .charges = {circuit_first_stepped(circuit), circuit_stepped_count(circuit)}};
    Charges *charges = &integrator.charges;
    double **vectors[] = {&charges->diagonal, &charges->coupled, &charges->bias,
                          &charges->charge,   &charges->flow,    &charges->history};
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = arena_vector(circuit->arena, circuit->variables.count);
    split_capacitance(&integrator, circuit);
    FOR_EACH (const Entry, entry, circuit->conductance.entries)
        if (circuit_variable(circuit, entry->column)->kind == VARIABLE_CONSTANT)
            charges->bias[entry->row] -= entry->value * x[entry->column];
    integrator_accept(&integrator, 0.0, x);
    FOR_EACH (const Entry, entry, circuit->initial_charge.entries)
        charges->charge[entry->row] += from_operating_point ? 0.0 : entry->value;
    return integrator;
}

void integrator_imitate(const Integrator *integrator, const Integrator *model)
{
    size_t bytes = model->charges.count * sizeof(double);
    memcpy(integrator->charges.charge, model->charges.charge, bytes);
    memcpy(integrator->charges.flow, model->charges.flow, bytes);
}

static inline void couple_charges(const Integrator *integrator, const double *x)
{
    const Variable *columns = integrator->columns;
    const double *values = integrator->values;
    size_t k = 0;
    FOR_EACH (const CoupledRow, row, integrator->rows) {
        double even = 0.0, odd = 0.0; /* two sums, so that each addition need not wait for the last */
        for (; k + 2 <= row->end; k += 2) {
            even += values[k] * x[columns[k]];
            odd += values[k + 1] * x[columns[k + 1]];
        }
        for (; k < row->end; k++)
            even += values[k] * x[columns[k]];
        integrator->charges.coupled[row->variable] = even + odd;
    }
}

void integrator_accept(const Integrator *integrator, double alpha, const double *x)
{
    couple_charges(integrator, x);
    integrator->kernels->store_charge(&integrator->charges, alpha, x);
}

void integrator_add_coupled(const Integrator *integrator, double alpha, const double *x, double *rhs)
{
    couple_charges(integrator, x);
    FOR_EACH (const CoupledRow, row, integrator->rows)
        rhs[row->variable] += alpha * integrator->charges.coupled[row->variable];
}
