#include "netlist/flat/traits.h"

#include "base/maths.h"
#include "netlist/flat/buffer.h"
#include "netlist/flat/line.h"
#include "netlist/flat/network.h"
#include "netlist/flat/stimulus.h"
#include "netlist/flat/transistor.h"
#include "parse/hdl/core/program.h"

static Join *add(Joins *joins, const Primitive *primitive, JoinKind kind, Node a, Node b)
{
    PUSH(joins->arena, joins, (Join){.kind = kind, .a = a, .b = b, .primitive = primitive});
    return &LAST(*joins);
}

static Join *add_across(Joins *joins, const Primitive *primitive, JoinKind kind)
{
    return add(joins, primitive, kind, primitive->nodes[0], primitive->nodes[1]);
}

static void joins_nothing([[maybe_unused]] const Primitive *primitive, [[maybe_unused]] Joins *joins)
{
}

static void resists(const Primitive *primitive, Joins *joins)
{
    add_across(joins, primitive, JOIN_RESISTANCE)->size = primitive->value;
}

static void stores_charge(const Primitive *primitive, Joins *joins)
{
    add_across(joins, primitive, JOIN_CAPACITANCE)->size = primitive->value;
}

static void stores_flux(const Primitive *primitive, Joins *joins)
{
    add_across(joins, primitive, JOIN_INDUCTANCE)->size = primitive->resistance;
}

static void conducts(const Primitive *primitive, Joins *joins)
{
    add_across(joins, primitive, JOIN_CONDUCTANCE);
}

static void passes_current(const Primitive *primitive, Joins *joins)
{
    add_across(joins, primitive, JOIN_CURRENT);
}

/* A source without a stimulus is a controlled one. */
static void add_source(Joins *joins, const Primitive *primitive, JoinKind kind)
{
    const Stimulus *stimulus = primitive_traits(primitive)->has_stimulus ? primitive->model : nullptr;
    Join *join = add_across(joins, primitive, kind);
    join->is_changing = !stimulus || stimulus->kind != STIMULUS_CONSTANT;
    join->is_active = join->is_changing || stimulus->dc != 0.0;
}

static void sets_voltage(const Primitive *primitive, Joins *joins)
{
    add_source(joins, primitive, JOIN_VOLTAGE);
}

static void sets_current(const Primitive *primitive, Joins *joins)
{
    add_source(joins, primitive, JOIN_CURRENT);
}

static void conducts_actively(const Primitive *primitive, Joins *joins)
{
    add_source(joins, primitive, JOIN_CONDUCTANCE);
}

static void has_channel(const Primitive *mosfet, Joins *joins)
{
    const Node *nodes = mosfet->nodes;
    add(joins, mosfet, JOIN_CONDUCTANCE, nodes[MOS_DRAIN], nodes[MOS_SOURCE]);
    add(joins, mosfet, JOIN_CONDUCTANCE, nodes[MOS_BULK], nodes[MOS_SOURCE]);
    add(joins, mosfet, JOIN_CAPACITANCE, nodes[MOS_GATE], nodes[MOS_SOURCE]);
}

static void has_base(const Primitive *bipolar, Joins *joins)
{
    for (size_t k = 0; k < TRANSISTOR_TERMINALS; k++)
        if (bipolar->nodes[k] != bipolar->nodes[BJT_BASE])
            add(joins, bipolar, JOIN_CONDUCTANCE, bipolar->nodes[k], bipolar->nodes[BJT_BASE]);
}

static void drives_pad(const Primitive *primitive, Joins *joins)
{
    add(joins, primitive, JOIN_PAD, primitive->nodes[BUFFER_PAD], GROUND)->is_active = true;
}

static void guides_waves(const Primitive *line, Joins *joins)
{
    const LineSpec *spec = line->model;
    size_t n = spec->conductors;
    const Node *near = line->nodes, *far = line->nodes + n + 1;
    for (size_t k = 0; k < n; k++) {
        add(joins, line, JOIN_LINE_END, near[k], near[n]);
        add(joins, line, JOIN_LINE_END, far[k], far[n]);
        Join *conductor = add(joins, line, JOIN_CONDUCTOR, near[k], far[k]);
        conductor->size = spec->matrix[RLGC_RO][k * (n + 1)];
        conductor->is_isolating = near[n] != far[n];
        conductor->conductor = k;
    }
}

static void scatters(const Primitive *network, Joins *joins)
{
    const NetworkSpec *spec = network->model;
    const Node *nodes = network->nodes;
    for (size_t i = 0, n = spec->ports; i < n; i++) {
        add(joins, network, JOIN_PORT, nodes[2 * i], nodes[2 * i + 1]);
        for (size_t j = 0; j < i; j++)
            add(joins, network, JOIN_THROUGH, nodes[2 * j], nodes[2 * i])->size =
                larger(cabs(spec->scattering[i * n + j]), cabs(spec->scattering[j * n + i]));
    }
}

static void follows_branches(const Primitive *module, Joins *joins)
{
    const HdlProgram *program = module->model;
    Node node_of[HDL_MOST_UNKNOWNS] = {};
    for (size_t k = 0, node = 0; k < program->unknowns.count; k++)
        if (program->unknowns.items[k].kind <= UNKNOWN_NODE)
            node_of[k] = module->nodes[node++];
    FOR_EACH (const HdlPath, path, program->paths) {
        Join *join = add(joins, module, JOIN_CONDUCTANCE, node_of[path->plus], node_of[path->minus]);
        join->is_active = join->is_changing = true;
    }
}

const PrimitiveTraits *primitive_traits(const Primitive *primitive)
{
    static const PrimitiveTraits traits[PRIMITIVE_KINDS] = {
#define PRIMITIVE(kind, name, ...) {__VA_ARGS__},
#include "netlist/flat/primitives.def"
#undef PRIMITIVE
    };
    return &traits[primitive->kind];
}

void primitive_joins(const Primitive *primitive, Joins *joins)
{
    const PrimitiveTraits *traits = primitive_traits(primitive);
    joins->count = 0;
    traits->joins(primitive, joins);
    for (size_t k = 0; traits->logic_outputs && k < primitive->node_count; k++)
        if (has_terminal(traits->logic_outputs, k) && primitive->nodes[k] != GROUND)
            add(joins, primitive, JOIN_LOGIC, primitive->nodes[k], GROUND);
}

void netlist_visit_joins(const Netlist *netlist, void (*visit)(void *self, const Join *join), void *self)
{
    Arena scratch = {};
    Joins joins = {.arena = &scratch};
    FOR_EACH (Primitive *const, entry, netlist->primitives) {
        primitive_joins(*entry, &joins);
        FOR_EACH (const Join, join, joins)
            visit(self, join);
    }
    arena_free(&scratch);
}

double netlist_bit_time(const Netlist *netlist)
{
    double found = NAN;
    FOR_EACH (Primitive *const, entry, netlist->primitives) {
        const Stimulus *stimulus = primitive_traits(*entry)->has_stimulus ? (*entry)->model : nullptr;
        if (stimulus && stimulus->kind == STIMULUS_BITS)
            found = common_bit_time(found, stimulus->bits.bit_time);
    }
    return isnan(found) ? 0.0 : found;
}
