/* A component's power and ground buses. One that the deck supplies reaches the buffers through the package.
 * Any other is ideal, at the voltage in each buffer's model. */
#include "netlist/parts/instance.h"

const IbisBus *supply_of_rail(const IbisPin *pin, Rail rail)
{
    Rail transistor = rail == RAIL_POWER_CLAMP    ? RAIL_PULLUP
                      : rail == RAIL_GROUND_CLAMP ? RAIL_PULLDOWN
                                                  : rail;
    return pin->rails[rail] ? pin->rails[rail] : pin->rails[transistor];
}

static bool is_fed(const Instance *instance, const PinState *state)
{
    return instance->parts->needed[state->named[SPOT_PIN]] &&
           (instance->parts->fed[state->named[SPOT_PIN]] || instance->parts->fed[state->named[SPOT_DIE]]);
}

static void warn_of_idle_supply(const Instance *instance, const PinState *state)
{
    const IbisComponent *component = instance->component;
    Diagnostics *diagnostics = &instance->context->diagnostics;
    bool is_described = component->has_pin_mapping || component->series.count > 0 ||
                        component->calls.count > 0 || component->interconnect_groups.count > 0;
    if (instance->buses[state->pin->bus->index].is_fed) {
        if (!is_described)
            report_warning(
                diagnostics, instance->origin.where,
                "component '%s' has no [Pin Mapping], so its buffers run from ideal supplies, not from its "
                "power and ground pins",
                component->name);
    } else if (spot_use(instance, state, SPOT_PIN) != USE_NONE ||
               spot_use(instance, state, SPOT_DIE) != USE_NONE) {
        report_warning(diagnostics, instance->origin.where,
                       "nothing supplies bus '%s' of %s, so it is ideal and shows no noise",
                       state->pin->bus->label, instance->origin.name);
        report_remedy(diagnostics, "connect a source to its pins, such as '%s'",
                      pin_origin(instance, state).name);
    }
}

/* A supply that the deck connects to something must get its DC from there. */
static void forbid_floating(const Instance *instance, const PinState *state)
{
    for (Spot spot = SPOT_PIN; spot <= SPOT_DIE; spot++)
        instance->netlist->nodes.items[state->named[spot]].may_float = false;
}

void supplies_survey(Instance *instance)
{
    FOR_EACH (const PinState, state, instance->pins)
        if (state->pin->bus) {
            BusState *bus = &instance->buses[state->pin->bus->index];
            bus->is_needed |= state->activity == ACTIVITY_FULL;
            bus->is_fed |= is_fed(instance, state);
        }
    FOR_EACH (PinState, state, instance->pins) {
        const BusState *bus = state->pin->bus ? &instance->buses[state->pin->bus->index] : NULL;
        if (!bus || !bus->is_needed)
            continue;
        state->activity = ACTIVITY_FULL;
        warn_of_idle_supply(instance, state);
        if (bus->is_fed)
            forbid_floating(instance, state);
    }
}

/* The voltage that the first model on a bus expects of it, preferring one in use. NaN if there is none. */
static double expected_volts(const Instance *instance, const IbisBus *bus)
{
    for (int in_use = 1; in_use >= 0; in_use--)
        FOR_EACH (const PinState, state, instance->pins)
            for (Rail rail = 0; rail < RAILS && state->model && (state->activity == ACTIVITY_FULL) == in_use;
                 rail++) {
                const IbisModel *model = state->pin->rails[rail] == bus ? pin_model(instance, state) : NULL;
                if (model)
                    return ibis_rail_voltage(model, rail, speed_corner(instance->options->speed));
            }
    return NAN;
}

/* A bus takes the name of a die pad that the deck uses, if it can. */
static const PinState *naming_pin(const Instance *instance, const IbisBus *bus)
{
    const PinState *first = NULL;
    FOR_EACH (const PinState, state, instance->pins) {
        if (state->pin->bus == bus && spot_use(instance, state, SPOT_DIE) != USE_NONE)
            return state;
        first = !first && state->pin->bus == bus ? state : first;
    }
    return first;
}

Node supply_node(Instance *instance, const IbisBus *bus)
{
    BusState *state = &instance->buses[bus->index];
    if (state->has_node)
        return state->node;
    const PinState *pin = naming_pin(instance, bus);
    Origin origin = instance->origin;
    state->has_node = true;
    state->buffer_node = state->node =
        pin ? pin->named[SPOT_DIE]
            : netlist_inner_node(instance->netlist, origin.name, bus->label, origin.where);
    if (state->is_fed)
        return state->node;
    double volts = expected_volts(instance, bus);
    if (isnan(volts) && pin && pin->pin->kind == PIN_GROUND)
        volts = 0.0;
    if (isnan(volts))
        report_warning(&instance->context->diagnostics, origin.where,
                       "nothing supplies bus '%s' of %s, and no model gives its voltage, so it floats",
                       bus->label, origin.name);
    else
        netlist_add_supply(instance->netlist, origin, state->node, volts);
    return state->node;
}

/* Both transistors of an ECL output hang from the pull-up's bus. A clamp follows its transistor only if the
 * model has them at one voltage. */
static const IbisBus *bus_for_model(const IbisPin *pin, const IbisModel *model, Rail rail, Corner corner)
{
    if (rail == RAIL_PULLDOWN && (model->type->traits & MODEL_ECL))
        return pin->rails[RAIL_PULLUP];
    bool is_clamp = rail == RAIL_POWER_CLAMP || rail == RAIL_GROUND_CLAMP;
    Rail transistor = rail == RAIL_POWER_CLAMP ? RAIL_PULLUP : RAIL_PULLDOWN;
    bool stands_apart =
        is_clamp && !(model->type->traits & MODEL_ECL) && table_given(&model->iv[transistor]) &&
        ibis_rail_voltage(model, rail, corner) != ibis_rail_voltage(model, transistor, corner);
    return stands_apart ? pin->rails[rail] : supply_of_rail(pin, rail);
}

Node supply_rail_node(Instance *instance, PinState *state, const IbisModel *model, Rail rail)
{
    if (state->has_rail[rail])
        return state->rails[rail];
    BufferSpec spec = buffer_spec_default(model, instance->options->speed);
    const IbisBus *bus = bus_for_model(state->pin, model, rail, speed_corner(spec.speed));
    const BusState *supply = bus ? &instance->buses[bus->index] : NULL;
    state->has_rail[rail] = true;
    if (supply && supply->is_fed && !supply->is_split) {
        supply_node(instance, bus);
        return state->rails[rail] = supply->buffer_node;
    }
    for (Rail other = 0; other < RAILS && supply && supply->is_split; other++)
        if (other != rail && state->has_rail[other] && supply_of_rail(state->pin, other) == bus)
            return state->rails[rail] = state->rails[other];
    return state->rails[rail] =
               buffer_supplied_rail(instance->netlist, pin_origin(instance, state), &spec, rail, NULL);
}
