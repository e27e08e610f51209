#include "netlist/flat/split.h"

#include "base/union_find.h"
#include "netlist/flat/formula.h"

/* In nodes. The time loop itself costs as much as the first. Each part has its own rows in waiting, of
 * several megabytes, so none is cut off that is under a share of the whole. */
enum { LEAST_PART = 16, SHARES = 16 };

constexpr uint32_t NO_PART = UINT32_MAX;

/* The members of its sets are the nodes, then the primitives, then the signals. */
typedef struct {
    const Netlist *whole;
    Arena *arena, *scratch;
    size_t first_primitive, first_signal, count;
    uint32_t *sets;
    const Primitive **holders; /* [node]: the source that holds it, or nullptr */
    uint32_t *part_of;         /* [member] */
    uint32_t *number_of;       /* [member]: in the part that is being made, or 0 for a node that it lacks */
} Splitter;

static bool is_free(const Splitter *self, Node node)
{
    return node != GROUND && !self->holders[node];
}

static void find_holders(Splitter *self)
{
    FOR_EACH (Primitive *const, entry, self->whole->primitives)
        if ((*entry)->kind == PRIMITIVE_VOLTAGE_SOURCE && (*entry)->nodes[1] == GROUND &&
            !(*entry)->current_is_read)
            self->holders[(*entry)->nodes[0]] = *entry;
}

static void join(const Splitter *self, size_t a, size_t b)
{
    sets_join(self->sets, (uint32_t)a, (uint32_t)b);
}

static void join_primitive(const Splitter *self, const Primitive *primitive)
{
    size_t own = self->first_primitive + primitive->index;
    for (size_t k = 0; k < primitive->node_count; k++)
        if (is_free(self, primitive->nodes[k]))
            join(self, own, primitive->nodes[k]);
    for (size_t k = 0; k < COUNT_OF(primitive->controls); k++)
        if (primitive->controls[k])
            join(self, own, self->first_primitive + primitive->controls[k]->index);
}

static void join_signal(const Splitter *self, size_t place)
{
    const Signal *signal = &self->whole->signals.items[place];
    size_t own = self->first_signal + place;
    FOR_EACH (const SignalTerm, term, signal->terms)
        if (term->element || is_free(self, term->node))
            join(self, own, term->element ? self->first_primitive + term->element->index : term->node);
    for (size_t k = 0; signal->formula && k < signal->formula->inputs.count; k++)
        if (!signal->formula->inputs.items[k].is_time)
            join(self, own, self->first_signal + signal->formula->inputs.items[k].index);
}

/* A set with no free node, such as a supply's own source, goes with the first part. Returns their count. */
static uint32_t assign_parts(const Splitter *self)
{
    size_t nodes = self->first_primitive, total = 0, gathered = 0;
    size_t *sizes = NEW_ARRAY(self->scratch, size_t, nodes);
    for (Node node = 0; node < nodes; node++) {
        sizes[sets_find(self->sets, node)] += is_free(self, node);
        total += is_free(self, node);
    }
    size_t least = total / SHARES > LEAST_PART ? total / SHARES : LEAST_PART;
    uint32_t count = 0, gathering = NO_PART;
    for (uint32_t member = 0; member < self->count; member++) {
        size_t size = member < nodes ? sizes[member] : 0;
        if (size > 0 && size < least && (gathering == NO_PART || gathered >= least)) {
            gathering = count++;
            gathered = 0;
        }
        gathered += size < least ? size : 0;
        self->part_of[member] = size >= least ? count++
                                : size > 0    ? gathering
                                              : self->part_of[sets_find(self->sets, member)];
    }
    return count;
}

static Node node_in(const Splitter *self, Netlist *part, Node node);

static Primitive *add_copy(const Splitter *self, Netlist *part, const Primitive *primitive)
{
    Primitive *copy = primitive_copy(self->arena, primitive);
    for (size_t k = 0; k < copy->node_count; k++)
        copy->nodes[k] = node_in(self, part, copy->nodes[k]);
    copy->index = self->number_of[self->first_primitive + primitive->index] =
        (uint32_t)part->primitives.count;
    PUSH(self->arena, &part->primitives, copy);
    return copy;
}

/* A held node brings its source along. */
static Node node_in(const Splitter *self, Netlist *part, Node node)
{
    if (node == GROUND || self->number_of[node] != 0)
        return self->number_of[node];
    self->number_of[node] = (Node)part->nodes.count;
    PUSH(self->arena, &part->nodes, self->whole->nodes.items[node]);
    if (self->holders[node])
        add_copy(self, part, self->holders[node]);
    return self->number_of[node];
}

static Primitive *copy_of(const Splitter *self, const Netlist *part, const Primitive *primitive)
{
    return primitive ? part->primitives.items[self->number_of[self->first_primitive + primitive->index]]
                     : nullptr;
}

static void add_primitives(const Splitter *self, Netlist *part, uint32_t number)
{
    FOR_EACH (Primitive *const, entry, self->whole->primitives) {
        const Primitive *primitive = *entry;
        bool is_holder = primitive->node_count > 0 && self->holders[primitive->nodes[0]] == primitive;
        if (self->part_of[self->first_primitive + primitive->index] == number && !is_holder)
            add_copy(self, part, primitive);
    }
    FOR_EACH (Primitive *const, entry, part->primitives)
        for (size_t k = 0; k < COUNT_OF((*entry)->controls); k++)
            (*entry)->controls[k] = copy_of(self, part, (*entry)->controls[k]);
}

static Signal signal_in(const Splitter *self, Netlist *part, Signal signal)
{
    signal.terms.items = arena_copy(self->arena, signal.terms.items, signal.terms.count, sizeof(SignalTerm));
    FOR_EACH (SignalTerm, term, signal.terms) {
        term->node = term->element ? GROUND : node_in(self, part, term->node);
        term->element = copy_of(self, part, term->element);
    }
    if (!signal.formula)
        return signal;
    Formula *formula = arena_copy(self->arena, signal.formula, 1, sizeof *formula);
    formula->inputs.items =
        arena_copy(self->arena, formula->inputs.items, formula->inputs.count, sizeof(FormulaInput));
    FOR_EACH (FormulaInput, input, formula->inputs)
        input->index = input->is_time ? 0 : self->number_of[self->first_signal + input->index];
    signal.formula = formula;
    return signal;
}

static NetlistPart make_part(const Splitter *self, uint32_t number)
{
    const Netlist *whole = self->whole;
    Netlist *netlist = NEW(self->arena, Netlist);
    *netlist = (Netlist){.context = whole->context,
                         .where = whole->where,
                         .temperature = whole->temperature,
                         .transient = whole->transient};
    NetlistPart part = {netlist};
    memset(self->number_of, 0, self->first_primitive * sizeof *self->number_of);
    PUSH(self->arena, &netlist->nodes, whole->nodes.items[GROUND]);
    for (Node node = 0; node < whole->nodes.count; node++)
        if (is_free(self, node) && self->part_of[node] == number)
            node_in(self, netlist, node);
    add_primitives(self, netlist, number);
    for (size_t k = 0; k < whole->signals.count; k++)
        if (self->part_of[self->first_signal + k] == number) {
            self->number_of[self->first_signal + k] = (uint32_t)part.signals.count;
            PUSH(self->arena, &part.signals, k);
        }
    FOR_EACH (const size_t, k, part.signals) {
        Signal signal = signal_in(self, netlist, whole->signals.items[*k]);
        PUSH(self->arena, &netlist->signals, signal);
    }
    FOR_EACH (const NodeVoltage, initial, whole->initial_voltages)
        if (self->number_of[initial->node] != 0) {
            PUSH(self->arena, &netlist->initial_voltages, *initial);
            LAST(netlist->initial_voltages).node = self->number_of[initial->node];
        }
    return part;
}

NetlistParts netlist_split(Arena *arena, const Netlist *netlist)
{
    Arena scratch = {};
    size_t nodes = netlist->nodes.count, first_signal = nodes + netlist->primitives.count,
           count = first_signal + netlist->signals.count;
    Splitter self = {.whole = netlist,
                     .arena = arena,
                     .scratch = &scratch,
                     .first_primitive = nodes,
                     .first_signal = first_signal,
                     .count = count,
                     .sets = sets_create(&scratch, count),
                     .holders = NEW_ARRAY(&scratch, const Primitive *, nodes),
                     .part_of = NEW_ARRAY(&scratch, uint32_t, count),
                     .number_of = NEW_ARRAY(&scratch, uint32_t, count)};
    find_holders(&self);
    FOR_EACH (Primitive *const, entry, netlist->primitives)
        join_primitive(&self, *entry);
    for (size_t k = 0; k < netlist->signals.count; k++)
        join_signal(&self, k);
    NetlistParts parts = {};
    for (uint32_t number = 0, total = assign_parts(&self); total > 1 && number < total; number++)
        PUSH(arena, &parts, make_part(&self, number));
    arena_free(&scratch);
    return parts;
}
