/* What lies between a component's die and the board. For each pin the best description there is counts:
 * an interconnect model, the package model, its row of [Pin], or [Package]. */
#include "netlist/parts/instance.h"

#include "base/strings.h"
#include "base/suggest.h"
#include "netlist/parts/neighbours.h"
#include "netlist/parts/route.h"
#include "netlist/parts/section.h"
#include "parse/ibis/names.h"
#include "parse/ibis/realism/realism.h"

/* In a file given for the purpose: the model asked for, the component's own or an alternate, or the only one.
 */
static IbisPart *package_in_given_file(const Instance *instance)
{
    const ComponentOptions *options = instance->options;
    const Table *packages = &options->package_file->packages;
    const Texts *names = &instance->component->package_models;
    for (size_t k = 0; k < names->count && !options->package_name; k++)
        if (ibis_peek_part(packages, names->items[k]))
            return ibis_peek_part(packages, names->items[k]);
    return ibis_choose_part(instance->context, options->package_file, packages, "package model",
                            options->package_name, instance->origin.where);
}

static bool report_unknown_choice(const Instance *instance)
{
    Suggestion suggestion = {.wanted = instance->options->package_name};
    FOR_EACH (const char *, name, instance->component->package_models)
        if (!same_any_case(*name, suggestion.wanted))
            suggestion_offer(&suggestion, *name);
    FOR_EACH (const Section *, group, instance->component->interconnect_groups)
        suggestion_offer(&suggestion, (*group)->argument);
    return report_unknown(&instance->context->diagnostics, instance->origin.where, "package model",
                          &suggestion);
}

static const IbisPackage *without_coupling(Arena *arena, const IbisPackage *package)
{
    IbisPackage *copy = arena_copy(arena, package, 1, sizeof *package);
    for (MatrixKind kind = 0; kind < MATRIX_KINDS; kind++) {
        SymmetricMatrix *matrix = &copy->matrices.matrix[kind];
        *matrix = (SymmetricMatrix){.given = matrix->given, .where = matrix->where};
        FOR_EACH (const MatrixEntry, entry, package->matrices.matrix[kind].entries)
            if (entry->row == entry->column)
                PUSH(arena, &matrix->entries, *entry);
    }
    return copy;
}

/* `wanted` is nullptr for the component's default. */
static bool choose_package_model(Instance *instance, const char *wanted)
{
    const IbisComponent *component = instance->component;
    const char *name =
        wanted || component->package_models.count == 0 ? wanted : component->package_models.items[0];
    const IbisFile *given = instance->options->package_file;
    if (!name && !given)
        return true;
    IbisPart *part = given ? package_in_given_file(instance)
                           : ibis_package_search(instance->context, instance->file, name);
    if (!part && !given && wanted)
        return report_unknown_choice(instance);
    if (!part && !given) {
        report_warning(&instance->context->diagnostics, component->package_where,
                       "package model '%s' is neither in this file nor in a .pkg file beside it; the "
                       "uncoupled values of [Pin] and [Package] are used",
                       name);
        report_remedy(&instance->context->diagnostics,
                      "name its file with pkgfile=, or choose those values with package=2");
        return true;
    }
    instance->package = ibis_package_read(instance->context, part);
    if (instance->package && instance->options->is_uncoupled)
        instance->package = without_coupling(&instance->parts->arena, instance->package);
    return instance->package;
}

static const Section *choose_group(const Instance *instance)
{
    const ComponentOptions *options = instance->options;
    FOR_EACH (const Section *, group, instance->component->interconnect_groups)
        if (!options->package_file &&
            (!options->package_name || same_any_case((*group)->argument, options->package_name)))
            return *group;
    return nullptr;
}

static bool has_interconnect(const Instance *instance, const PinState *state)
{
    return state->pin->bus ? instance->buses[state->pin->bus->index].has_interconnect
                           : state->reached_by[LEVEL_PIN] != nullptr;
}

static PinState *state_of_stub(const Instance *instance, size_t stub)
{
    const IbisPin *pin = names_get(&instance->component->pin_names, instance->package->pins.items[stub].name);
    return pin ? pin_state(instance, pin) : nullptr;
}

static bool check_package_pins(const Instance *instance)
{
    for (size_t k = 0; k < instance->package->pins.count; k++)
        if (state_of_stub(instance, k))
            return true;
    return report_error(&instance->context->diagnostics, instance->origin.where,
                        "package model '%s' has none of the pins of component '%s'", instance->package->name,
                        instance->component->name);
}

/* The component's pin that runs through that of the package model, or nullptr. */
static PinState *user_of_stub(const Instance *instance, size_t stub)
{
    PinState *state = state_of_stub(instance, stub);
    return state && !has_interconnect(instance, state) ? state : nullptr;
}

static double gather_reach(const Instance *instance, double *reach)
{
    double sum = 0.0;
    for (size_t k = 0; k < instance->package->pins.count; k++) {
        const PinState *state = user_of_stub(instance, k);
        sum += reach[k] = state ? pin_reach(instance, state) : 0.0;
    }
    return sum;
}

/* A neighbour brings all that is tied to it, such as a board's path. */
static void reach_neighbours(Instance *instance, Arena *scratch)
{
    size_t count = instance->package->pins.count;
    double *reach = NEW_ARRAY(scratch, double, count);
    if (gather_reach(instance, reach) == instance->planned_reach)
        return;
    neighbours_reach(scratch, instance->package, true, reach);
    for (size_t k = 0; k < count; k++) {
        const PinState *state = user_of_stub(instance, k);
        instance->stub_reach[k] = reach[k];
        if (state)
            parts_raise_reach(instance->parts, state->named[SPOT_PIN], reach[k]);
    }
    instance->planned_reach = gather_reach(instance, reach);
}

bool packaging_choose_interconnects(Instance *instance)
{
    const Section *group = instance->options->package == PACKAGE_BEST ? choose_group(instance) : nullptr;
    if (instance->has_chosen_interconnects || !group)
        return true;
    instance->has_chosen_interconnects = true;
    if (!ibis_interconnect_group(instance->context, instance->file, instance->component, group,
                                 &instance->interconnects))
        return false;
    interconnect_choose(instance);
    return true;
}

bool packaging_plan(Instance *instance)
{
    if (instance->options->package == PACKAGE_BEST && !instance->has_chosen_package) {
        instance->has_chosen_package = true;
        if (!choose_package_model(instance,
                                  choose_group(instance) ? nullptr : instance->options->package_name) ||
            (instance->package && !check_package_pins(instance)))
            return false;
        if (instance->package)
            instance->stub_reach = NEW_ARRAY(&instance->parts->arena, double, instance->package->pins.count);
    }
    Arena scratch = {};
    if (instance->package)
        reach_neighbours(instance, &scratch);
    arena_free(&scratch);
    return true;
}

/* A bus's pins that the package model omits are merged into the first that it has. */
const Route *packaging_stub(const Instance *instance, const IbisPin *pin)
{
    const IbisPackage *package = instance->package;
    const Route *stub = package ? names_get(&package->pin_names, pin->name) : nullptr;
    if (!package || stub || !pin->bus)
        return stub;
    stub = names_get(&package->merged, pin->name);
    for (size_t k = 0; k < package->pins.count && !stub; k++) {
        const PinState *other = state_of_stub(instance, k);
        stub = other && other->pin->bus == pin->bus ? &package->pins.items[k] : nullptr;
    }
    return stub;
}

bool packaging_lump(const Instance *instance, const IbisPin *pin, double values[PARASITICS])
{
    PackageLevel level = instance->options->package;
    bool any = false;
    for (size_t k = 0; k < PARASITICS; k++) {
        const Range *common = &instance->component->package[k];
        values[k] = level >= PACKAGE_PER_PIN && !isnan(pin->parasitic[k]) ? pin->parasitic[k]
                    : level != PACKAGE_NONE && common->given
                        ? sized_value(common->at, instance->options->speed)
                        : 0.0;
        any |= values[k] > 0.0;
    }
    return any;
}

/* Only values that are built are worth a warning. */
static void check_lump(const Instance *instance, const IbisPin *pin)
{
    const Section *common = span_find(instance->component->sections, "package");
    for (Parasitic k = 0; k < PARASITICS; k++)
        if (instance->options->package < PACKAGE_PER_PIN || isnan(pin->parasitic[k]))
            realism_check_numbers(instance->context, (SectionSpan){common, common != nullptr},
                                  last_column_for(speed_corner(instance->options->speed)));
        else if (!pin_parasitic_is_real(pin, k))
            realism_check_pins(instance->context, instance->component, k);
}

static void place_supply(Instance *instance, PinState *state)
{
    state->die = supply_node(instance, state->pin->bus);
    if (spot_use(instance, state, SPOT_DIE) != USE_NONE)
        parts_join_supplies(instance->parts, pin_origin(instance, state), state->named[SPOT_DIE], state->die);
}

/* Where several names mean one point, one that the deck uses serves, and any others are joined to it. */
static void place_signal(Instance *instance, PinState *state, bool has_package)
{
    const Node *named = state->named;
    const InterconnectModel *on_die = state->reached_by[LEVEL_BUFFER];
    bool is_split = on_die && on_die != state->reached_by[LEVEL_PIN];
    bool uses_die = spot_use(instance, state, SPOT_DIE) != USE_NONE,
         uses_buffer = spot_use(instance, state, SPOT_BUFFER) != USE_NONE;
    state->die = named[!has_package                            ? SPOT_PIN
                       : uses_buffer && !uses_die && !is_split ? SPOT_BUFFER
                                                               : SPOT_DIE];
    state->buffer = is_split ? named[SPOT_BUFFER] : state->die;
    if (uses_die)
        parts_join(instance->parts, pin_origin(instance, state), named[SPOT_DIE], state->die);
    if (uses_buffer)
        parts_join(instance->parts, pin_origin(instance, state), named[SPOT_BUFFER], state->buffer);
}

static void place_pin(Instance *instance, PinState *state)
{
    Origin origin = pin_origin(instance, state);
    Node board = state->named[SPOT_PIN];
    double values[PARASITICS];
    bool is_covered = has_interconnect(instance, state),
         has_lump = packaging_lump(instance, state->pin, values);
    const Route *stub = is_covered ? nullptr : packaging_stub(instance, state->pin);
    if (state->pin->bus)
        place_supply(instance, state);
    else
        place_signal(instance, state, is_covered || stub || has_lump);
    if (stub) {
        const PinState *merged_into = state_of_stub(instance, (size_t)(stub - instance->package->pins.items));
        if (merged_into)
            parts_join_supplies(instance->parts, origin, board, merged_into->named[SPOT_PIN]);
    } else if (!is_covered && has_lump) {
        check_lump(instance, state->pin);
        route_add_lump(instance->parts, origin, values, state->die, board);
    } else if (!is_covered) {
        parts_join_supplies(instance->parts, origin, state->die, board);
    }
}

/* A pin of the package model that the component lacks is open at both ends. */
static bool add_package_model(Instance *instance)
{
    PackageEnds *ends = NEW_ARRAY(&instance->parts->arena, PackageEnds, instance->package->pins.count);
    for (size_t k = 0; k < instance->package->pins.count; k++) {
        const PinState *state = user_of_stub(instance, k);
        if (state && state->activity != ACTIVITY_IDLE) {
            ends[k] = (PackageEnds){true, state->die, state->named[SPOT_PIN]};
        } else if (!state_of_stub(instance, k) && instance->stub_reach[k] > 0.0) {
            const Node *open = netlist_add_joint(instance->netlist, instance->origin, 2);
            ends[k] = (PackageEnds){true, open[0], open[1]};
        }
    }
    return package_add(instance->parts, instance->origin, instance->package, ends);
}

/* It matters only to a faint signal, such as that of a pin that is probed but left open. */
static void warn_of_cut_ringing(const Instance *instance)
{
    double share = neighbours_cut_ringing(&instance->parts->arena, instance->package, instance->stub_reach);
    for (size_t k = 0; k < instance->package->pins.count && share > 0.0; k++) {
        const PinState *state = user_of_stub(instance, k);
        if (!state || !state->model || pin_use(instance, state) != USE_NAMED)
            continue;
        report_warning(&instance->context->diagnostics, instance->origin.where,
                       "the open pins of package model '%s' ring, and the distant ones are left out, so the "
                       "crosstalk on pin %s may be off by %.1g%% of its aggressor's swing",
                       instance->package->name, state->pin->name, 100.0 * share);
        report_remedy(&instance->context->diagnostics, "to build them all, probe 'v(%s_*_dia)'",
                      instance->origin.name);
        return;
    }
}

bool packaging_add(Instance *instance)
{
    FOR_EACH (PinState, state, instance->pins)
        if (state->activity != ACTIVITY_IDLE)
            place_pin(instance, state);
    if (instance->package)
        warn_of_cut_ringing(instance);
    return (!instance->package || add_package_model(instance)) && interconnect_add(instance);
}
