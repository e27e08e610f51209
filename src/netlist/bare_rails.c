#include "netlist/bare_rails.h"

#include "base/union_find.h"
#include "netlist/buffer.h"

enum { HAS_INDUCTANCE = 1 << 0, IS_HELD = 1 << 1 };

/* A resistor, or a source that senses a current, holds neither end: both are taken as one node. */
static bool passes_through(const Primitive *primitive)
{
    return (primitive->kind == PRIMITIVE_RESISTOR || primitive->kind == PRIMITIVE_VOLTAGE_SOURCE) &&
           primitive->nodes[0] != GROUND && primitive->nodes[1] != GROUND;
}

static unsigned effect_on_nodes(const Primitive *primitive)
{
    switch (primitive->kind) {
    case PRIMITIVE_INDUCTOR:
        return HAS_INDUCTANCE;
    case PRIMITIVE_CAPACITOR:
        return primitive->value > 0.0 ? IS_HELD : 0;
    case PRIMITIVE_RESISTOR:
        return primitive->value == 0.0 ? IS_HELD : 0;
    case PRIMITIVE_VOLTAGE_SOURCE:
    case PRIMITIVE_LINE:
    case PRIMITIVE_NETWORK:
        return IS_HELD;
    default:
        return 0;
    }
}

static bool *find_bare_nodes(const Netlist *netlist, Arena *scratch)
{
    size_t count = netlist->nodes.count;
    uint32_t *sets = sets_create(scratch, count);
    unsigned *effects = NEW_ARRAY(scratch, unsigned, count);
    FOR_EACH (Primitive *, entry, netlist->primitives)
        if (passes_through(*entry))
            sets_join(sets, (*entry)->nodes[0], (*entry)->nodes[1]);
    FOR_EACH (Primitive *, entry, netlist->primitives)
        for (size_t k = 0; k < (*entry)->node_count && !passes_through(*entry); k++)
            effects[sets_find(sets, (*entry)->nodes[k])] |= effect_on_nodes(*entry);
    bool *is_bare = NEW_ARRAY(scratch, bool, count);
    for (Node node = 1; node < count; node++)
        is_bare[node] = effects[sets_find(sets, node)] == HAS_INDUCTANCE;
    return is_bare;
}

/* Straight tables that follow a [Ramp] are plain resistors, and need no help. */
static bool is_resistive(const IbisModel *model)
{
    double span = fabs(ibis_rail_voltage(model, RAIL_PULLUP, CORNER_TYP) -
                       ibis_rail_voltage(model, RAIL_PULLDOWN, CORNER_TYP));
    for (Rail rail = RAIL_PULLUP; rail <= RAIL_PULLDOWN; rail++) {
        const Curve *curve = table_column(&model->iv[rail], CORNER_TYP);
        double first = curve_value(curve, 0.2 * span) - curve_value(curve, 0.0);
        double last = curve_value(curve, span) - curve_value(curve, 0.8 * span);
        if (fabs(last - first) > 0.1 * fabs(first))
            return false;
    }
    return model->waveforms[EDGE_RISING].count + model->waveforms[EDGE_FALLING].count == 0;
}

/* It is among the primitives that were added with the buffer. NULL if C_comp is split. */
static Primitive *unsplit_capacitor(const Netlist *netlist, const Primitive *buffer)
{
    const BufferSpec *spec = buffer->model;
    for (size_t k = buffer->index + 1;
         k < netlist->primitives.count && netlist->primitives.items[k]->name == buffer->name; k++) {
        Primitive *other = netlist->primitives.items[k];
        if (other->kind == PRIMITIVE_CAPACITOR && other->nodes[0] == buffer->nodes[BUFFER_PAD] &&
            other->nodes[1] == GROUND && other->value > 0.0 &&
            other->value == buffer_capacitance(spec->model, spec->speed))
            return other;
    }
    return NULL;
}

void bare_rails_take_capacitance(Netlist *netlist, Arena *scratch)
{
    const bool *is_bare = netlist->sites.count > 0 ? find_bare_nodes(netlist, scratch) : NULL;
    FOR_EACH (BufferSite *, site, netlist->sites) {
        const Primitive *buffer = (*site)->buffer;
        const BufferSpec *spec = buffer->model;
        const Node *nodes = buffer->nodes;
        if (!is_bare || !(is_bare[nodes[BUFFER_PULLUP]] || is_bare[nodes[BUFFER_PULLDOWN]]) ||
            !(spec->traits & MODEL_DRIVES) || is_resistive(spec->model))
            continue;
        Primitive *capacitor = unsplit_capacitor(netlist, buffer);
        if (!capacitor)
            continue;
        capacitor->value *= 0.5;
        capacitor->nodes[1] = nodes[BUFFER_PULLDOWN];
        netlist_add_branch(netlist, PRIMITIVE_CAPACITOR,
                           (Origin){buffer->name, buffer->where, buffer->multiplier}, nodes[BUFFER_PAD],
                           nodes[BUFFER_PULLUP], capacitor->value);
        report_warning(&netlist->context->diagnostics, buffer->where,
                       "a supply of model '%s' has inductance but no capacitance on the die, so C_comp is "
                       "shared between its rails",
                       spec->model->name);
        report_remedy(&netlist->context->diagnostics,
                      "add the die's decoupling capacitance: supply noise depends on it");
    }
}
