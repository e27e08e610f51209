#include "solver/sheet.h"

#include "base/maths.h"

#include <float.h>

/* Ratios that differ by only the rounding of R and L are one. */
constexpr double SAME_RATIO = 1e-13;

/* The share of a plane's voltage that rounding may drain in a run. Errors are held to 1e-3 of a swing, which
 * counts as at least 1e-4 of the level. */
constexpr double MOST_DRAINED = 1e-7;

/* A current, as its entries show it: row * v - ohms * i - henries * di/dt = 0, and column * i in the nodes'
 * equations. */
typedef struct {
    double henries, ohms;
    const Entry *row[2], *column[2];
    bool is_plain;
} Coil;

struct Sheet {
    const Circuit *whole;
    Circuit *circuit;
    double ratio;
    Variable nodes;           /* the variables from here on are currents */
    Variable first_sum;       /* the J of variable 0 */
    Variable *numbers;        /* [variable of the whole]: in `circuit`, or 0 for an inductor that is gone */
    Stamps reluctance;        /* K */
    double *farads, *siemens; /* [nodes]: the diagonals of C and G, in the rows that have a J */
    Stamps other_farads, other_siemens; /* and the rest of those rows */
};

static void note_link(Coil *coil, const Entry *links[2], const Entry *entry, bool is_node)
{
    coil->is_plain &= is_node && !links[1];
    links[links[0] != nullptr] = entry;
}

/* [variable - nodes] */
static Coil *find_coils(Arena *scratch, const Circuit *circuit, Variable nodes)
{
    size_t count = circuit->variables.count - nodes;
    Coil *coils = NEW_ARRAY(scratch, Coil, count);
    for (size_t k = 0; k < count; k++)
        coils[k].is_plain = !circuit->variables.items[nodes + k].watched;
    FOR_EACH (const Entry, entry, circuit->capacitance.entries) {
        if (entry->row >= nodes && entry->row == entry->column)
            coils[entry->row - nodes].henries -= entry->value;
        else if (entry->row >= nodes)
            coils[entry->row - nodes].is_plain = false;
        if (entry->column >= nodes && entry->row != entry->column)
            coils[entry->column - nodes].is_plain = false;
    }
    FOR_EACH (const Entry, entry, circuit->conductance.entries) {
        if (entry->row >= nodes && entry->row == entry->column)
            coils[entry->row - nodes].ohms -= entry->value;
        else if (entry->row >= nodes)
            note_link(&coils[entry->row - nodes], coils[entry->row - nodes].row, entry,
                      entry->column < nodes);
        if (entry->column >= nodes && entry->row != entry->column)
            note_link(&coils[entry->column - nodes], coils[entry->column - nodes].column, entry,
                      entry->row < nodes);
    }
    for (Coil *coil = coils; coil < coils + count; coil++)
        coil->is_plain &= coil->henries > 0.0 && coil->ohms >= 0.0;
    return coils;
}

static bool has_ratio(const Coil *coil, double ratio)
{
    return coil->is_plain && fabs(coil->ohms - ratio * coil->henries) <= SAME_RATIO * coil->ohms;
}

/* That of most, if most have one: the vote of Boyer and Moore. */
static double usual_ratio(const Coil *coils, size_t count)
{
    double ratio = 0.0;
    size_t lead = 0;
    for (const Coil *coil = coils; coil < coils + count; coil++) {
        ratio = coil->is_plain && lead == 0 ? coil->ohms / coil->henries : ratio;
        if (coil->is_plain)
            lead = has_ratio(coil, ratio) ? lead + 1 : lead - 1;
    }
    return ratio;
}

/* The rounding of K is a huge inductor from each node to ground, which a scout does not show. Its current
 * grows until the run ends or r limits it. Returns whether most nodes have the capacitance to bear that. */
static bool bears_rounding(Arena *scratch, const Circuit *circuit, const Coil *coils, Variable nodes,
                           double ratio, double stop)
{
    double reluctance = 0.0, *farads = arena_vector(scratch, nodes);
    for (const Coil *coil = coils; coil < coils + (circuit->variables.count - nodes); coil++)
        reluctance += has_ratio(coil, ratio) ? 2.0 / coil->henries : 0.0;
    FOR_EACH (const Entry, entry, circuit->capacitance.entries)
        if (entry->row == entry->column && entry->row < nodes)
            farads[entry->row] += entry->value;
    double leak = DBL_EPSILON * reluctance / nodes / (1.0 / stop + ratio);
    size_t bearing = 0;
    for (Variable v = 0; v < nodes; v++)
        bearing += leak * stop <= MOST_DRAINED * farads[v];
    return 2 * bearing > nodes;
}

static void add_reluctance(Sheet *sheet, const Coil *coil, bool *has_sum)
{
    for (const Entry *const *to = coil->column; to < coil->column + 2 && *to; to++) {
        has_sum[(*to)->row] = !circuit_is_known(sheet->whole, (*to)->row);
        for (const Entry *const *from = coil->row; from < coil->row + 2 && *from; from++)
            stamp(&sheet->reluctance, (*to)->row, (*from)->column,
                  (*to)->value * (*from)->value / coil->henries);
    }
}

static bool is_gone(const Sheet *sheet, Variable variable)
{
    return variable >= sheet->nodes && sheet->numbers[variable] == 0;
}

static void keep_entries(const Sheet *sheet, const Stamps *whole, const bool *has_sum, Stamps *kept,
                         double *diagonal, Stamps *others)
{
    FOR_EACH (const Entry, entry, whole->entries) {
        if (is_gone(sheet, entry->row) || is_gone(sheet, entry->column))
            continue;
        Variable row = sheet->numbers[entry->row], column = sheet->numbers[entry->column];
        stamp(kept, row, column, entry->value);
        if (row < sheet->nodes && has_sum[row] && row == column)
            diagonal[row] += entry->value;
        else if (row < sheet->nodes && has_sum[row])
            stamp(others, row, column, entry->value);
    }
}

static void keep_probes(const Sheet *sheet)
{
    Circuit *circuit = sheet->circuit;
    FOR_EACH (const Probe, whole, sheet->whole->probes) {
        Probe probe = *whole;
        probe.terms.items = arena_copy(circuit->arena, probe.terms.items, probe.terms.count, sizeof(Entry));
        FOR_EACH (Entry, term, probe.terms)
            term->column = sheet->numbers[term->column];
        PUSH(circuit->arena, &circuit->probes, probe);
    }
}

static void stamp_step(void *self, const Step *step, Stamps *stamps)
{
    const Sheet *sheet = self;
    double factor = 1.0 / (step->alpha + sheet->ratio);
    RESERVE(stamps->arena, &stamps->entries, sheet->reluctance.entries.count);
    FOR_EACH (const Entry, entry, sheet->reluctance.entries)
        stamp(stamps, entry->row, entry->column, factor * entry->value);
}

static void build_circuit(Sheet *sheet, const Coil *coils, Arena *scratch)
{
    static const DeviceHooks hooks = {.stamp_step = stamp_step};
    const Circuit *whole = sheet->whole;
    Circuit *circuit = sheet->circuit;
    bool *has_sum = NEW_ARRAY(scratch, bool, sheet->nodes);
    RESERVE(circuit->arena, &circuit->variables, whole->variables.count);
    for (Variable v = 1; v < whole->variables.count; v++) {
        if (v >= sheet->nodes && has_ratio(&coils[v - sheet->nodes], sheet->ratio)) {
            add_reluctance(sheet, &coils[v - sheet->nodes], has_sum);
        } else {
            sheet->numbers[v] = (Variable)circuit->variables.count;
            PUSH(circuit->arena, &circuit->variables, whole->variables.items[v]);
        }
    }
    sheet->first_sum = (Variable)circuit->variables.count;
    for (Variable v = 0; v < sheet->nodes; v++)
        circuit_add_variable(circuit, VARIABLE_STATIC, whole->variables.items[v].name,
                             whole->variables.items[v].where);
    keep_entries(sheet, &whole->capacitance, has_sum, &circuit->capacitance, sheet->farads,
                 &sheet->other_farads);
    keep_entries(sheet, &whole->conductance, has_sum, &circuit->conductance, sheet->siemens,
                 &sheet->other_siemens);
    keep_probes(sheet);
    circuit->stimulus_swing = whole->stimulus_swing;
    circuit_add_device(circuit, (Device){.hooks = &hooks, .self = sheet});
}

Sheet *sheet_create(const Circuit *circuit, double stop)
{
    Arena *arena = circuit->arena, scratch = {};
    Variable nodes = (Variable)circuit->variables.count;
    while (circuit_variable(circuit, nodes - 1)->kind == VARIABLE_CURRENT)
        nodes--;
    size_t currents = circuit->variables.count - nodes, alike = 0;
    const Coil *coils = find_coils(&scratch, circuit, nodes);
    double ratio = usual_ratio(coils, currents);
    for (size_t k = 0; k < currents; k++)
        alike += has_ratio(&coils[k], ratio);
    bool is_fit = alike > nodes && bears_rounding(&scratch, circuit, coils, nodes, ratio, stop);
    Sheet *sheet = is_fit ? NEW(arena, Sheet) : nullptr;
    if (sheet) {
        *sheet = (Sheet){.whole = circuit,
                         .circuit = circuit_create(arena, circuit->diagnostics),
                         .ratio = ratio,
                         .nodes = nodes,
                         .numbers = NEW_ARRAY(arena, Variable, circuit->variables.count),
                         .reluctance.arena = arena,
                         .farads = arena_vector(arena, nodes),
                         .siemens = arena_vector(arena, nodes),
                         .other_farads.arena = arena,
                         .other_siemens.arena = arena};
        RESERVE(arena, &sheet->reluctance.entries, 4 * alike);
        build_circuit(sheet, coils, &scratch);
    }
    arena_free(&scratch);
    return sheet;
}

Circuit *sheet_circuit(const Sheet *sheet)
{
    return sheet->circuit;
}

const double *sheet_reduce(const Sheet *sheet, const double *x)
{
    const Circuit *whole = sheet->whole;
    double *reduced = arena_vector(whole->arena, sheet->circuit->variables.count);
    for (Variable v = 1; v < whole->variables.count; v++)
        if (!is_gone(sheet, v))
            reduced[sheet->numbers[v]] = x[v];
    FOR_EACH (const Entry, entry, whole->conductance.entries)
        if (is_gone(sheet, entry->column) && entry->row < sheet->nodes &&
            !circuit_is_known(whole, entry->row))
            reduced[sheet->first_sum + entry->row] += entry->value * x[entry->column];
    return reduced;
}

void sheet_load(const Sheet *sheet, double alpha, const double *x, double *rhs)
{
    const double *restrict sums = x + sheet->first_sum;
    double kept = alpha / (alpha + sheet->ratio);
    for (size_t k = 0, count = sheet->nodes; k < count; k++)
        rhs[k] -= kept * sums[k];
}

void sheet_complete(const Sheet *sheet, double alpha, const double *x, double *end)
{
    double *sums = end + sheet->first_sum;
    const double *farads = sheet->farads, *siemens = sheet->siemens;
    for (size_t k = 0, count = sheet->nodes; k < count; k++)
        sums[k] = alpha * farads[k] * (x[k] - end[k]) - siemens[k] * end[k];
    FOR_EACH (const Entry, entry, sheet->other_farads.entries)
        sums[entry->row] += alpha * entry->value * (x[entry->column] - end[entry->column]);
    FOR_EACH (const Entry, entry, sheet->other_siemens.entries)
        sums[entry->row] -= entry->value * end[entry->column];
}
