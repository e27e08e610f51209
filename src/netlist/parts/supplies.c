/* A component's power and ground buses. One that the deck supplies reaches the buffers through the package.
 * Any other is ideal, at the voltage in each buffer's model. */
#include "netlist/parts/instance.h"

#include "base/strings.h"
#include "netlist/parts/ideal_rail.h"

/* A bus with no pins is of the kind of its signal's. */
void supplies_survey(Instance *instance)
{
    FOR_EACH (const PinState, state, instance->pins) {
        BusState *bus = bus_state(instance, state->pin->bus);
        if (bus && !bus->first_pin)
            *bus = (BusState){.first_pin = state, .is_ground = state->pin->kind == PIN_GROUND};
    }
    FOR_EACH (IbisBus *, label, instance->component->buses) {
        BusState *bus = bus_state(instance, *label);
        for (size_t k = 0; k < instance->pins.count && !bus->first_pin && (*label)->signal; k++) {
            const IbisPin *pin = instance->pins.items[k].pin;
            bus->is_ground |= pin->kind == PIN_GROUND && same_any_case(pin->signal, (*label)->signal);
        }
    }
}

const IbisBus *bus_of_supply(const PinState *state, Supply supply)
{
    Supply transistor = supply == RAIL_POWER_CLAMP    ? RAIL_PULLUP
                        : supply == RAIL_GROUND_CLAMP ? RAIL_PULLDOWN
                                                      : supply;
    return state->buses[supply] ? state->buses[supply] : state->buses[transistor];
}

static double model_volts(const Instance *instance, const IbisModel *model, Supply supply)
{
    Corner corner = speed_corner(instance->options->speed);
    return supply == SUPPLY_REFERENCE ? range_or(model->external_reference, corner, NAN)
                                      : ibis_rail_voltage(model, (Rail)supply, corner);
}

static double volts_of_pin(const Instance *instance, const PinState *state, const IbisBus *bus)
{
    for (Supply supply = 0; supply < SUPPLIES; supply++)
        if (state->buses[supply] == bus)
            return model_volts(instance, pin_model(instance, state), supply);
    return NAN;
}

static bool is_on_bus(const PinState *state, const IbisBus *bus)
{
    bool is_on = false;
    for (Supply supply = 0; supply < SUPPLIES; supply++)
        is_on |= state->buses[supply] == bus;
    return is_on;
}

/* Models may differ, so one that the deck connects comes first. One that it only probes does not. */
double supply_expected_volts(const Instance *instance, const IbisBus *bus)
{
    double volts = NAN;
    for (int connected = 1; connected >= 0; connected--)
        FOR_EACH (const PinState, state, instance->pins)
            if (isnan(volts) && state->model && is_on_bus(state, bus) &&
                (pin_use(instance, state) == USE_CONNECTED) == connected && !*pin_obstacle(instance, state))
                volts = volts_of_pin(instance, state, bus);
    return volts;
}

/* A bus takes the name of a die pad that the deck uses, if it can. */
static const PinState *naming_pin(const Instance *instance, const IbisBus *bus)
{
    const PinState *first = nullptr;
    FOR_EACH (const PinState, state, instance->pins) {
        if (state->pin->bus == bus && spot_use(instance, state, SPOT_DIE) != USE_NONE)
            return state;
        first = !first && state->pin->bus == bus ? state : first;
    }
    return first;
}

static NodeUse bus_use(const Instance *instance, const IbisBus *bus)
{
    NodeUse most = USE_NONE;
    FOR_EACH (const PinState, state, instance->pins)
        if (state->pin->bus == bus && pin_use(instance, state) > most)
            most = pin_use(instance, state);
    return most;
}

/* A bus of unknown voltage is still ground to the signals that couple to it, unless the deck connects it. */
static void hold_bus(Instance *instance, const IbisBus *bus, Node node, bool is_loaded)
{
    Origin origin = instance->origin;
    double volts = supply_expected_volts(instance, bus);
    if (isnan(volts) && !bus_state(instance, bus)->is_ground) {
        NodeUse use = bus_use(instance, bus);
        if (use != USE_NONE || is_loaded)
            report_warning(&instance->context->diagnostics, origin.where,
                           "nothing supplies bus '%s' of %s, and no model gives its voltage, so it %s",
                           bus->label, origin.name,
                           use == USE_CONNECTED || is_loaded ? "floats" : "is at 0 V");
        if (use == USE_CONNECTED || is_loaded)
            return;
    }
    netlist_add_supply(instance->netlist, origin, node, isnan(volts) ? 0.0 : volts);
}

/* Whether a circuit that the deck connects draws on the bus. */
static bool powers_a_call(const Instance *instance, const IbisBus *bus)
{
    FOR_EACH (const CircuitCall, call, instance->component->calls)
        FOR_EACH (const PortLink, link, call->ports)
            if (link->pin && link->pin->bus == bus && call->signal_pin &&
                pin_use(instance, pin_state(instance, call->signal_pin)) == USE_CONNECTED)
                return true;
    return false;
}

Node supply_node(Instance *instance, const IbisBus *bus)
{
    BusState *state = bus_state(instance, bus);
    if (state->has_node)
        return state->node;
    const PinState *pin = naming_pin(instance, bus);
    Origin origin = instance->origin;
    state->has_node = true;
    state->buffer_node = state->node =
        pin ? pin->named[SPOT_DIE]
            : netlist_inner_node(instance->netlist, origin.name, bus->label, origin.where);
    if (!bus_is_fed(state))
        hold_bus(instance, bus, state->node, powers_a_call(instance, bus));
    return state->node;
}

/* Both transistors of an ECL output hang from the pull-up's bus. A clamp follows its transistor only if the
 * model has them at one voltage. */
const IbisBus *supply_bus_for_model(const Instance *instance, const PinState *state, const IbisModel *model,
                                    Supply supply)
{
    if (supply == RAIL_PULLDOWN && (model->type->traits & MODEL_ECL))
        return state->buses[RAIL_PULLUP];
    bool is_clamp = supply == RAIL_POWER_CLAMP || supply == RAIL_GROUND_CLAMP;
    Rail transistor = supply == RAIL_POWER_CLAMP ? RAIL_PULLUP : RAIL_PULLDOWN;
    bool stands_apart = is_clamp && !(model->type->traits & MODEL_ECL) &&
                        table_given(&model->iv[transistor]) &&
                        model_volts(instance, model, supply) != model_volts(instance, model, transistor);
    return stands_apart ? state->buses[supply] : bus_of_supply(state, supply);
}

static Node ideal_node(Instance *instance, const PinState *state, const IbisModel *model, Supply supply)
{
    Origin origin = pin_origin(instance, state);
    BufferSpec spec = buffer_spec_default(model, instance->options->speed);
    if (supply != SUPPLY_REFERENCE)
        return buffer_supplied_rail(instance->netlist, origin, &spec, (Rail)supply, nullptr);
    if (!model->external_reference.given)
        return GROUND;
    Node node = netlist_inner_node(instance->netlist, origin.name, "extref", origin.where);
    netlist_add_supply(instance->netlist, origin, node, model_volts(instance, model, supply));
    return node;
}

Node supply_rail_node(Instance *instance, PinState *state, const IbisModel *model, Supply supply)
{
    if (state->has_rail[supply])
        return state->rails[supply];
    const IbisBus *bus = supply_bus_for_model(instance, state, model, supply);
    const BusState *source = bus_state(instance, bus);
    state->has_rail[supply] = true;
    if (bus_is_fed(source) && !source->is_split) {
        supply_node(instance, bus);
        return state->rails[supply] = source->buffer_node;
    }
    for (Supply other = 0; other < SUPPLIES && source && source->is_split; other++)
        if (other != supply && state->has_rail[other] && !state->is_ideal[other] &&
            bus_of_supply(state, other) == bus)
            return state->rails[supply] = state->rails[other];
    state->is_ideal[supply] = true;
    return state->rails[supply] = ideal_node(instance, state, model, supply);
}
