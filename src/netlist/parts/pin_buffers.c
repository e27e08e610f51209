/* The buffers of a component's pins, single and in differential pairs. */
#include "netlist/parts/instance.h"

#include "base/maths.h"
#include "netlist/parts/buffer.h"
#include "parse/ibis/model_spec.h"

static bool is_connected(const Instance *instance, const PinState *state, Spot spot)
{
    return spot_use(instance, state, spot) == USE_CONNECTED;
}

static Node receiver_output(const Instance *instance, const PinState *state)
{
    return spot_use(instance, state, SPOT_RECEIVED) != USE_NONE ? state->named[SPOT_RECEIVED] : GROUND;
}

/* A pin of a pair that has no stimulus or enable of its own takes its partner's. */
static const PinState *logic_source(const Instance *instance, const PinState *state, Spot spot)
{
    const DiffPair *pair = state->pin->pair;
    if (!pair || is_connected(instance, state, spot))
        return state;
    const PinState *inverting = pin_state(instance, pair->pins[1]);
    const PinState *plain = pin_state(instance, pair->pins[0]);
    return is_connected(instance, inverting, spot) ? inverting : plain;
}

/* A driver that can never be enabled is only a load, and needs no switching curves. */
static void connect_logic(const Instance *instance, const PinState *state, BufferSpec *spec, Node *nodes)
{
    const PinState *data = logic_source(instance, state, SPOT_STIMULUS),
                   *gate = logic_source(instance, state, SPOT_ENABLE);
    spec->input_is_open = !is_connected(instance, data, SPOT_STIMULUS);
    spec->enable_is_open = !is_connected(instance, gate, SPOT_ENABLE);
    if (spec->enable_is_open && (spec->traits & MODEL_HAS_ENABLE)) {
        if (!spec->input_is_open && data == state) {
            report_warning(&instance->context->diagnostics, instance->origin.where,
                           "pin %s has a stimulus, but nothing drives its enable, so it is disabled",
                           state->pin->name);
            report_remedy(&instance->context->diagnostics, "hold '%s_en' at %d V",
                          pin_origin(instance, state).name, !spec->model->enable_active_low);
        }
        spec->traits &= ~(unsigned)(MODEL_DRIVES | MODEL_HAS_ENABLE);
    }
    if (!(spec->traits & MODEL_DRIVES))
        return;
    nodes[BUFFER_IN] = spec->input_is_open ? GROUND : data->named[SPOT_STIMULUS];
    nodes[BUFFER_ENABLE] = spec->enable_is_open ? GROUND : gate->named[SPOT_ENABLE];
    const DiffPair *pair = state->pin->pair;
    if (pair && !(spec->traits & MODEL_DIFFERENTIAL)) {
        double lag = sized_value(pair->delay, spec->speed);
        spec->input_is_inverted =
            (data != state) != spec->model->inverting; /* [Diff Pin] overrides Polarity */
        spec->launch_delay = larger(0.0, state->pin == pair->pins[0] ? lag : -lag);
    }
}

static void adopt_site(const Instance *instance, PinState *state, BufferSite *site)
{
    state->site = site;
    Arena *arena = &instance->netlist->arena;
    site->part = arena_join(arena, instance->origin.name, "");
    site->signal = state->pin->signal;
    site->component = instance->component->name;
    site->alias = arena_format(arena, "%s_%s", site->part, site->signal);
    site->pin = state->named[SPOT_PIN];
    site->is_idle = pin_use(instance, state) == USE_NONE;
    site->judged_at_die = instance->component->judged_at_die;
    site->timed_at_die = instance->component->timed_at_die;
}

static bool is_supplied(const Instance *instance, const PinState *state, const IbisModel *model,
                        Supply supply)
{
    return bus_is_fed(bus_state(instance, supply_bus_for_model(instance, state, model, supply)));
}

/* Vth follows the Reference_supply of [Receiver Thresholds], by Threshold_sensitivity. A pair has no Vth. */
static ThresholdShift threshold_shift(Instance *instance, PinState *state, const IbisModel *model)
{
    bool is_any_supplied = false;
    for (Supply supply = 0; supply < SUPPLIES; supply++)
        is_any_supplied |= is_supplied(instance, state, model, supply);
    if (!is_any_supplied || !(model->type->traits & MODEL_RECEIVES) || state->pin->pair ||
        pin_use(instance, state) == USE_NONE)
        return (ThresholdShift){};
    const ModelSpec *spec = ibis_model_spec(instance->context, model);
    Supply followed = spec->reference_rail;
    bool follows = spec->sensitivity.given && spec->reference_supply.given;
    if (is_supplied(instance, state, model, SUPPLY_REFERENCE) && !model->external &&
        !(follows && followed == SUPPLY_REFERENCE))
        report_warning(&instance->context->diagnostics, instance->origin.where,
                       "the thresholds of model '%s' do not follow reference bus '%s': it gives no "
                       "Threshold_sensitivity to an [External Reference]",
                       model->name, state->buses[SUPPLY_REFERENCE]->label);
    if (!follows || !is_supplied(instance, state, model, followed))
        return (ThresholdShift){};
    return (ThresholdShift){supply_rail_node(instance, state, model, followed),
                            spec->sensitivity.at[CORNER_TYP],
                            spec->reference_supply.at[speed_corner(instance->options->speed)]};
}

static BufferReference buffer_reference(Instance *instance, PinState *state, const IbisModel *model)
{
    bool has_port = model->external && is_supplied(instance, state, model, SUPPLY_REFERENCE);
    return (BufferReference){has_port ? supply_rail_node(instance, state, model, SUPPLY_REFERENCE) : GROUND,
                             threshold_shift(instance, state, model)};
}

static bool add_buffer(Instance *instance, PinState *state)
{
    Netlist *netlist = instance->netlist;
    const IbisModel *model = pin_model(instance, state);
    if (!model)
        return false;
    const DiffPair *pair = state->pin->pair;
    bool serves_both = pair && (model->type->traits & MODEL_DIFFERENTIAL);
    if (serves_both && state->pin == pair->pins[1])
        return true;
    BufferSpec spec = buffer_spec_default(model, instance->options->speed);
    Node nodes[BUFFER_TERMINALS] = {[BUFFER_PAD] = state->buffer};
    for (Rail rail = 0; rail < RAILS; rail++)
        nodes[rail] = supply_rail_node(instance, state, model, rail);
    connect_logic(instance, state, &spec, nodes);
    spec.quiet = pin_use(instance, state) == USE_NONE;
    BufferReference reference = buffer_reference(instance, state, model);
    Origin origin = pin_origin(instance, state);
    PinState *partner = serves_both ? pin_state(instance, pair->pins[1]) : nullptr;
    if (partner ? !netlist_add_referenced_pair(netlist, origin, &spec, nodes, partner->buffer,
                                               receiver_output(instance, state), reference)
                : !netlist_add_referenced_buffer(netlist, origin, &spec, nodes,
                                                 pair ? GROUND : receiver_output(instance, state), reference))
        return false;
    adopt_site(instance, state, netlist->sites.items[netlist->sites.count - (partner ? 2 : 1)]);
    if (partner)
        adopt_site(instance, partner, LAST(netlist->sites));
    return true;
}

/* Each pin's receiver shows whether that pin is the higher by vdiff. */
static bool join_pair(Instance *instance, const DiffPair *pair)
{
    PinState *const pins[2] = {pin_state(instance, pair->pins[0]), pin_state(instance, pair->pins[1])};
    if (pins[0]->activity != ACTIVITY_FULL || !pins[0]->model || !pins[1]->model)
        return true;
    if (!pins[0]->site || !pins[1]->site)
        return report_error(&instance->context->diagnostics, pair->pins[1]->where,
                            "a true differential model must be on both pins of its pair");
    pins[0]->site->inverting = pins[1]->site;
    pins[0]->site->vdiff = pair->vdiff;
    pins[1]->site->is_inverting = true;
    const BufferSpec *spec = pins[0]->site->buffer->model;
    for (size_t k = spec->traits & MODEL_DIFFERENTIAL ? 1 : 0; k < 2; k++) {
        Node nodes[] = {receiver_output(instance, pins[k]), pins[k]->buffer, pins[1 - k]->buffer};
        Thresholds thresholds = {-pair->vdiff, pair->vdiff};
        if (nodes[0] != GROUND)
            netlist_add(instance->netlist, PRIMITIVE_COMPARATOR, pin_origin(instance, pins[k]), nodes, 3)
                ->model = arena_copy(&instance->netlist->arena, &thresholds, 1, sizeof thresholds);
    }
    return true;
}

static void join_repeater(Instance *instance, const RepeaterLink *repeater)
{
    BufferSite *input = pin_state(instance, repeater->input)->site;
    BufferSite *output = pin_state(instance, repeater->output)->site;
    if (!input || !output || input->is_idle || output->is_idle)
        return;
    input->repeated_by = output;
    output->repeats = input;
}

bool pin_buffers_add(Instance *instance)
{
    FOR_EACH (PinState, state, instance->pins) {
        if (state->activity == ACTIVITY_FULL && state->model && !add_buffer(instance, state))
            return false;
        if (state->activity == ACTIVITY_QUIET && !pin_add_quiet_load(instance, state, state->buffer))
            return false;
    }
    FOR_EACH (const DiffPair *, pair, instance->component->pairs)
        if (!join_pair(instance, *pair))
            return false;
    FOR_EACH (const RepeaterLink, repeater, instance->component->repeaters)
        join_repeater(instance, repeater);
    return true;
}
