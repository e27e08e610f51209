/* What a component has between its die pads: series models and external circuits. */
#include "netlist/parts/component.h"
#include "netlist/parts/instance.h"

#include "base/strings.h"
#include "base/suggest.h"
#include "netlist/parts/buffer.h"
#include "netlist/parts/external.h"

Node pin_inner_side(const Instance *instance, const PinState *state)
{
    return state->pin->bus ? bus_state(instance, state->pin->bus)->buffer_node : state->buffer;
}

static bool is_switched_on(const Instance *instance, const char *group)
{
    const IbisComponent *component = instance->component;
    const SwitchState *state = instance->options->switches;
    if (!state && component->switch_states.count > 0 && *group)
        state = component->switch_states.items;
    return !state || switch_state_is_on(state, group);
}

static bool add_series(Instance *instance, const Die *die, size_t index)
{
    const SeriesLink *link = &instance->component->series.items[index];
    if (!instance->series_models[index])
        return true;
    const IbisModel *model =
        ibis_file_model(instance->context, instance->file, instance->series_models[index], link->where);
    if (!model)
        return false;
    if (!(model->type->traits & MODEL_SERIES))
        return report_error(&instance->context->diagnostics, link->where,
                            "model '%s' is of type %s, not Series or Series_switch", model->name,
                            model->type->name);
    BufferSpec spec = buffer_spec_default(model, instance->options->speed);
    bool is_on = !same_any_case(model->type->name, "Series_switch") || is_switched_on(instance, link->group);
    return netlist_add_series(die->netlist, pin_origin(instance, pin_state(instance, link->pins[0])), &spec,
                              die->pins[link->pins[0]->index], die->pins[link->pins[1]->index], is_on);
}

/* The named node whose need is the call's, or GROUND. */
static Node call_anchor(const Instance *instance, const CircuitCall *call)
{
    const IbisPin *pin =
        call->signal_pin || call->ports.count == 0 ? call->signal_pin : call->ports.items->pin;
    if (pin)
        return pin_state(instance, pin)->named[SPOT_PIN];
    return call->ports.count > 0 ? *(const Node *)table_get(&instance->die_nodes, call->ports.items->die_node)
                                 : GROUND;
}

static bool check_port(Context *context, const IbisExternal *external, const PortLink *link)
{
    Suggestion suggestion = {.wanted = link->port};
    FOR_EACH (const char *, port, external->ports)
        suggestion_offer(&suggestion, *port);
    FOR_EACH (const ExternalConverter, converter, external->converters)
        suggestion_offer(&suggestion, converter->digital);
    return (suggestion.best && suggestion.distance == 0) ||
           report_unknown(&context->diagnostics, link->where, "port", &suggestion);
}

static const IbisExternal *called_circuit(Context *context, const IbisFile *file, const CircuitCall *call)
{
    if (!call->overrides)
        return ibis_file_circuit(context, file, call->circuit, call->where);
    const IbisPart *part =
        ibis_find_part(context, &file->circuits, "external circuit", call->circuit, call->where);
    return part ? ibis_external_parse(context, part->sections.items, call->overrides) : nullptr;
}

const IbisExternal *circuit_of_call(Context *context, const IbisFile *file, const CircuitCall *call)
{
    const IbisExternal *external = called_circuit(context, file, call);
    FOR_EACH (const PortLink, link, call->ports)
        if (external && external->family != LANGUAGE_OTHER && !check_port(context, external, link))
            return nullptr;
    return external;
}

typedef ARRAY(PortBinding) PortBindings;

/* The reserved digital ports are the logic nodes of the pin that the call serves. */
static void bind_logic(Instance *instance, const CircuitCall *call, PortBindings *bindings)
{
    Arena *arena = &instance->parts->arena;
    const PinState *state = pin_state(instance, call->signal_pin);
    PUSH(arena, bindings,
         (PortBinding){"d_drive", state->named[SPOT_STIMULUS],
                       .is_open = spot_use(instance, state, SPOT_STIMULUS) != USE_CONNECTED});
    PUSH(arena, bindings,
         (PortBinding){"d_enable", state->named[SPOT_ENABLE],
                       .is_open = spot_use(instance, state, SPOT_ENABLE) != USE_CONNECTED});
    PUSH(arena, bindings, (PortBinding){"d_receive", .node = state->named[SPOT_RECEIVED]});
}

static bool add_call(Instance *instance, const Die *die, const CircuitCall *call)
{
    const IbisExternal *external = circuit_of_call(instance->context, instance->file, call);
    if (!external)
        return false;
    Arena *arena = &instance->parts->arena;
    PortBindings bindings = {};
    PUSH(arena, &bindings,
         (PortBinding){"d_switch", .is_open = true, .idle_state = is_switched_on(instance, "")});
    if (call->signal_pin && die->netlist == instance->netlist)
        bind_logic(instance, call, &bindings);
    FOR_EACH (const PortLink, link, call->ports) {
        Node node =
            link->pin ? die->pins[link->pin->index] : *(const Node *)table_get(die->nodes, link->die_node);
        PUSH(arena, &bindings, (PortBinding){arena_lower(arena, link->port), .node = node});
    }
    Origin origin = instance->origin;
    origin.name = arena_format(&die->netlist->arena, "%s#call%td", origin.name,
                               1 + (call - instance->component->calls.items));
    return netlist_add_external(die->netlist, origin, external, speed_corner(instance->options->speed),
                                bindings.items, bindings.count);
}

void between_pins_try(Instance *instance, const Die *die)
{
    for (size_t k = 0; k < instance->component->series.count; k++)
        add_series(instance, die, k);
    FOR_EACH (const CircuitCall, call, instance->component->calls)
        if (!call->signal_pin || call->is_series)
            add_call(instance, die, call);
}

/* A bus that no pin in use is on has no node until then. */
static void reach_pin(Instance *instance, const IbisPin *pin, Node *inner_sides)
{
    PinState *state = pin_state(instance, pin);
    if (pin->bus)
        supply_node(instance, pin->bus);
    state->has_die_circuit = true;
    inner_sides[pin->index] = pin_inner_side(instance, state);
}

/* A circuit that is only a load on a supply is no reason to stop. */
static bool can_be_built(const Instance *instance, const CircuitCall *call)
{
    if (parts_tied_use(instance->parts, call_anchor(instance, call)) != USE_NONE)
        return true;
    const IbisExternal *external = circuit_of_call(instance->context, instance->file, call);
    const char *obstacle = external ? external_obstacle(instance->context, instance->netlist->add_foreign,
                                                        external, speed_corner(instance->options->speed))
                                    : nullptr;
    if (obstacle)
        report_warning(&instance->context->diagnostics, call->where,
                       "circuit '%s' is left out of %s, so it does not load its supplies: %s", call->circuit,
                       instance->origin.name, obstacle);
    return !obstacle;
}

bool between_pins_add(Instance *instance)
{
    const IbisComponent *component = instance->component;
    Node *inner_sides = NEW_ARRAY(&instance->parts->arena, Node, instance->pins.count);
    Die die = {instance->netlist, inner_sides, &instance->die_nodes};
    for (size_t k = 0; k < component->series.count; k++) {
        const SeriesLink *link = &component->series.items[k];
        if (pin_reach(instance, pin_state(instance, link->pins[0])) == 0.0)
            continue;
        reach_pin(instance, link->pins[0], inner_sides);
        reach_pin(instance, link->pins[1], inner_sides);
        if (!add_series(instance, &die, k))
            return false;
    }
    FOR_EACH (const CircuitCall, call, component->calls) {
        Node anchor = call_anchor(instance, call);
        if (anchor == GROUND || !parts_needs(instance->parts, anchor) || !can_be_built(instance, call))
            continue;
        FOR_EACH (const PortLink, link, call->ports)
            if (link->pin)
                reach_pin(instance, link->pin, inner_sides);
        if (!add_call(instance, &die, call))
            return false;
    }
    return true;
}
