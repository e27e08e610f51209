/* Pins, package models and boards' paths. One slip of a generator spoils every pin, so each kind is named
 * once.
 */
#include "parse/ibis/realism/realism.h"

#include "parse/ibis/realism/bounds.h"

static const Kind PARASITIC_KINDS[PARASITICS] = {KIND_PACKAGE_OHMS, KIND_PACKAGE_HENRIES,
                                                 KIND_PACKAGE_FARADS};

/* The first value that cannot be real, and how many there are. */
typedef struct {
    const char *quantity;
    Kind kind;
    const char *pin;
    Location where;
    double value;
    size_t count;
} Tally;

static void tally(Tally *found, const char *pin, Location where, double value)
{
    if (size_is_real(found->kind, value) || found->count++ > 0)
        return;
    found->pin = pin;
    found->where = where;
    found->value = value;
}

static void report_tally(Context *context, const Tally *found, const char *owner)
{
    if (found->count == 0)
        return;
    Arena *arena = &context->arena;
    const char *others = found->count > 1 ? arena_format(arena, " (the first of %zu)", found->count) : "";
    check_size(context, found->where,
               arena_format(arena, "%s of %s %s%s", found->quantity, owner, found->pin, others), found->kind,
               found->value, nullptr);
}

void realism_check_pairs(Context *context, const IbisComponent *component)
{
    const Section *section = span_find(component->sections, "diff pin");
    Location where = section ? section->where : component->where;
    Tally vdiff = {"vdiff", KIND_VDIFF_VOLTS}, delay = {"a launch delay", KIND_LINE_SECONDS};
    FOR_EACH (const DiffPair *, pair, component->pairs) {
        tally(&vdiff, (*pair)->pins[0]->name, where, (*pair)->vdiff);
        for (Corner corner = 0; corner < CORNERS; corner++)
            tally(&delay, (*pair)->pins[0]->name, where, (*pair)->delay[corner]);
    }
    report_tally(context, &vdiff, "pin");
    report_tally(context, &delay, "pin");
}

/* A supply pin may have a plane, or a capacitor on the package. */
bool pin_parasitic_is_real(const IbisPin *pin, Parasitic parasitic)
{
    bool is_plane = parasitic == PARASITIC_C && pin_is_supply(pin);
    return size_is_real(is_plane ? KIND_PLANE_FARADS : PARASITIC_KINDS[parasitic], pin->parasitic[parasitic]);
}

void realism_check_pins(Context *context, const IbisComponent *component, Parasitic parasitic)
{
    static const char *const names[PARASITICS] = {"R_pin", "L_pin", "C_pin"};
    Tally found = {names[parasitic], PARASITIC_KINDS[parasitic]};
    FOR_EACH (IbisPin *, pin, component->pins)
        if (!pin_parasitic_is_real(*pin, parasitic))
            tally(&found, (*pin)->name, (*pin)->where, (*pin)->parasitic[parasitic]);
    report_tally(context, &found, "pin");
}

/* A section with L and C along its length is a line. Any other is held to the sizes of `lumps`. */
static void check_routes(Context *context, const Routes *routes, const Kind lumps[PARASITICS],
                         const char *owner)
{
    Tally found[] = {{"R in a section", lumps[PARASITIC_R]},
                     {"L in a section", lumps[PARASITIC_L]},
                     {"C in a section", lumps[PARASITIC_C]},
                     {"the impedance of a section", KIND_LINE_OHMS},
                     {"the delay of a section", KIND_LINE_SECONDS}};
    FOR_EACH (const Route, route, *routes)
        FOR_EACH (const RouteStep, step, route->steps) {
            double length = step->length > 0.0 ? step->length : 1.0;
            double r = length * step->resistance, l = length * step->inductance,
                   c = length * step->capacitance;
            bool is_line = step->length > 0.0 && l > 0.0 && c > 0.0;
            const double values[] = {r, is_line ? 0.0 : l, is_line ? 0.0 : c, is_line ? sqrt(l / c) : 0.0,
                                     is_line ? sqrt(l * c) : 0.0};
            for (size_t k = 0; k < COUNT_OF(found); k++)
                tally(&found[k], route->name, step->where, values[k]);
        }
    for (size_t k = 0; k < COUNT_OF(found); k++)
        report_tally(context, &found[k], owner);
}

/* A coupling larger than the diagonal is found by the test of passivity. */
void realism_check_package(Context *context, const IbisPackage *package)
{
    static const MatrixKind matrices[PARASITICS] = {MATRIX_R, MATRIX_L, MATRIX_C};
    static const char *const names[PARASITICS] = {"the resistance", "the inductance", "the capacitance"};
    static const Kind kinds[PARASITICS] = {KIND_PACKAGE_OHMS, KIND_PACKAGE_HENRIES, KIND_PLANE_FARADS};
    for (Parasitic k = 0; k < PARASITICS; k++) {
        const SymmetricMatrix *matrix = &package->matrices.matrix[matrices[k]];
        Tally found = {names[k], kinds[k]};
        FOR_EACH (const MatrixEntry, entry, matrix->entries)
            if (entry->row == entry->column)
                tally(&found, package->pins.items[entry->row].name, matrix->where, entry->value);
        report_tally(context, &found, "pin");
    }
    check_routes(context, &package->pins, PARASITIC_KINDS, "pin");
}

void realism_check_board(Context *context, const IbisBoard *board)
{
    static const Kind discrete[PARASITICS] = {KIND_NONE, KIND_DISCRETE_HENRIES, KIND_DISCRETE_FARADS};
    check_routes(context, &board->paths, discrete, "path");
}
