#include "devices/build.h"

#include "base/maths.h"
#include "devices/behaviour/computed_probe.h"
#include "devices/common/builder.h"
#include "devices/series_resistors.h"
#include "netlist/flat/traits.h"

#include <float.h>

/* Holds a node at its .ic value in the operating point. */
constexpr double HOLDING_SIEMENS = 1e10;

/* A signal's error is measured against its own swing, or these if that is smaller: about the noise of the
 * best oscilloscope probes. */
constexpr double LEAST_VOLTS = 1e-3;
constexpr double LEAST_AMPERES = 1e-5;

#define PRIMITIVE(kind, name, ...) extern const DeviceKind name##_device;
#include "netlist/flat/primitives.def"
#undef PRIMITIVE

static const DeviceKind *device_kind(const Primitive *primitive)
{
    static const DeviceKind *const kinds[PRIMITIVE_KINDS] = {
#define PRIMITIVE(kind, name, ...) &name##_device,
#include "netlist/flat/primitives.def"
#undef PRIMITIVE
    };
    return kinds[primitive->kind];
}

/* How often each node is named, by a primitive or a signal. */
static uint32_t *count_uses(const Builder *builder)
{
    const Netlist *netlist = builder->netlist;
    uint32_t *uses = NEW_ARRAY(builder->arena, uint32_t, netlist->nodes.count);
    FOR_EACH (Primitive *, entry, netlist->primitives)
        for (size_t k = 0; k < (*entry)->node_count; k++)
            uses[(*entry)->nodes[k]]++;
    FOR_EACH (const Signal, signal, netlist->signals)
        FOR_EACH (const SignalTerm, term, signal->terms)
            uses[term->node] += uses[term->node] > 0;
    return uses;
}

/* A node that a device drives is no unknown. If nothing reads it, it needs no variable at all. */
static void assign_driven_node(Builder *builder, Node node, uint32_t *uses)
{
    const NodeInfo *info = &builder->netlist->nodes.items[node];
    if (node != GROUND && uses[node] > 1)
        builder->variable_of[node] =
            circuit_add_variable(builder->circuit, VARIABLE_DRIVEN, info->name, info->where);
    uses[node] = 0;
}

static void assign_variables(Builder *builder)
{
    const Netlist *netlist = builder->netlist;
    uint32_t *uses = count_uses(builder);
    FOR_EACH (Primitive *, entry, netlist->primitives) {
        const Primitive *primitive = *entry;
        if (device_kind(primitive)->assign)
            uses[device_kind(primitive)->assign(builder, primitive)] = 0;
        unsigned outputs = primitive_traits(primitive)->logic_outputs;
        for (size_t k = 0; outputs && k < primitive->node_count; k++)
            if (has_terminal(outputs, k))
                assign_driven_node(builder, primitive->nodes[k], uses);
    }
    for (Node node = 1; node < netlist->nodes.count; node++) {
        const NodeInfo *info = &netlist->nodes.items[node];
        if (uses[node] > 0)
            builder->variable_of[node] =
                circuit_add_variable(builder->circuit, VARIABLE_VOLTAGE, info->name, info->where);
    }
    FOR_EACH (Primitive *, entry, netlist->primitives)
        if (device_kind(*entry)->needs_branch && device_kind(*entry)->needs_branch(*entry))
            builder->branch_of[(*entry)->index] =
                circuit_add_variable(builder->circuit, VARIABLE_CURRENT, (*entry)->name, (*entry)->where);
}

static void apply_initial_voltages(Builder *builder)
{
    Circuit *circuit = builder->circuit;
    bool *is_held = NEW_ARRAY(builder->arena, bool, circuit->variables.count);
    for (size_t k = builder->netlist->initial_voltages.count; k-- > 0;) { /* the last for a node counts */
        const NodeVoltage *initial = &builder->netlist->initial_voltages.items[k];
        Variable node = builder->variable_of[initial->node];
        if (is_held[node])
            continue;
        is_held[node] = true;
        if (circuit_is_known(circuit, node)) {
            report_warning(circuit->diagnostics, initial->where,
                           ".ic has no effect on node '%s', which a source sets",
                           builder->netlist->nodes.items[initial->node].name);
            continue;
        }
        circuit_variable(circuit, node)->value = initial->volts;
        circuit->starts_displaced = true;
        stamp(&circuit->static_conductance, node, node, HOLDING_SIEMENS);
        stamp(&circuit->static_conductance, node, builder_constant(builder, initial->volts),
              -HOLDING_SIEMENS);
    }
}

/* Current flows into an element's first node. */
static void add_current(Builder *builder, Probe *probe, const Primitive *element, double weight)
{
    weight *= element->multiplier;
    if (builder->branch_of[element->index])
        probe_add_term(builder, probe, builder->branch_of[element->index], weight);
    else
        device_kind(element)->add_current(builder, element, weight, probe);
}

static void add_probes(Builder *builder)
{
    FOR_EACH (const Signal, signal, builder->netlist->signals) {
        Probe probe = {
            .name = signal->name, .offset = signal->offset, .floor = DBL_MIN, .port = signal->port};
        FOR_EACH (const SignalTerm, term, signal->terms) {
            probe.floor =
                larger(probe.floor, fabs(term->weight) * (term->element ? LEAST_AMPERES : LEAST_VOLTS));
            probe.has_current |= term->element != nullptr;
            if (term->element)
                add_current(builder, &probe, term->element, term->weight);
            else
                probe_add_term(builder, &probe, builder->variable_of[term->node], term->weight);
        }
        if (signal->formula)
            compute_probe(builder, signal->formula, &probe);
        PUSH(builder->arena, &builder->circuit->probes, probe);
    }
}

static void prepare_models(Builder *builder)
{
    Orders orders = {builder->context};
    FOR_EACH (Primitive *const, entry, builder->netlist->primitives)
        if (device_kind(*entry)->order)
            device_kind(*entry)->order(builder, *entry, &orders);
    orders_fill(&orders);
}

/* Arrays that grow leave their old copies in the arena, whereas room that is never touched costs nothing.
 * This is enough for most networks of resistors, inductors and capacitors. */
static void make_room(Circuit *circuit, const Netlist *netlist)
{
    size_t count = netlist->primitives.count;
    RESERVE(circuit->arena, &circuit->variables, netlist->nodes.count + count);
    RESERVE(circuit->arena, &circuit->conductance.entries, 5 * count);
    RESERVE(circuit->arena, &circuit->capacitance.entries, 2 * count);
}

Circuit *circuit_from_netlist(Arena *arena, const Netlist *netlist, const Analysis *analysis)
{
    Circuit *circuit = circuit_create(arena, &netlist->context->diagnostics);
    Builder builder = {.netlist = absorb_series_resistors(arena, netlist),
                       .context = netlist->context,
                       .circuit = circuit,
                       .arena = arena,
                       .analysis = analysis,
                       .variable_of = NEW_ARRAY(arena, Variable, netlist->nodes.count),
                       .stimulus_of = NEW_ARRAY(arena, const Stimulus *, netlist->nodes.count),
                       .branch_of = NEW_ARRAY(arena, Variable, netlist->primitives.count),
                       .level_of = NEW_ARRAY(arena, Variable, netlist->primitives.count)};
    make_room(circuit, builder.netlist);
    assign_variables(&builder);
    if (builder.context->threads > 1)
        prepare_models(&builder);
    if (analysis->kind != ANALYSIS_AC && analysis->kind != ANALYSIS_DC)
        apply_initial_voltages(&builder);
    FOR_EACH (Primitive *const, entry, builder.netlist->primitives)
        if (!device_kind(*entry)->build(&builder, *entry))
            return nullptr;
    add_probes(&builder);
    circuit_mark_watched(circuit);
    FOR_EACH (Primitive *const, entry, builder.netlist->primitives)
        if (device_kind(*entry)->complete)
            device_kind(*entry)->complete(&builder, *entry);
    return circuit;
}
