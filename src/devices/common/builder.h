/* What each kind of primitive needs in order to add itself to the equations. */
#pragma once

#include "base/orders.h"
#include "devices/common/meetings.h"
#include "netlist/flat/stimulus.h"
#include "solver/circuit.h"

typedef struct {
    const Netlist *netlist;
    Context *context;
    Circuit *circuit;
    Arena *arena;
    const Analysis *analysis;
    Variable *variable_of;        /* each node's; 0 for one that nothing reads */
    const Stimulus **stimulus_of; /* each node's, if a source to ground sets it; else nullptr */
    Variable *branch_of;          /* each primitive's current, if it is a variable; else 0 */
    Variable *level_of;           /* each source's value */
    Table constants;
    uint32_t *firm_groups;   /* of nodes, for anchor.c */
    const Meeting *meetings; /* [node], once something has asked for them */
    double *least_ohms;      /* [node]: see builder_least_ohms() */
} Builder;

/* A new voltage unknown inside a primitive. */
Variable builder_inner_node(Builder *builder, const Primitive *owner);

static inline Variable builder_terminal(const Builder *builder, const Primitive *primitive, size_t index)
{
    return builder->variable_of[primitive->nodes[index]];
}

/* The variable that has this fixed value. */
Variable builder_constant(Builder *builder, double value);

/* Stamps a flow of `value` times x[plus] - x[minus], for each parallel copy, from its first node to its
 * second. */
void stamp_between(Builder *builder, Stamps *stamps, const Primitive *primitive, Variable plus,
                   Variable minus, double value);

/* Has the primitive's branch current flow from its first node to its second, and starts its equation with the
 * voltage between them. */
void stamp_voltage_branch(Builder *builder, const Primitive *primitive);

/* The smallest resistor at a node, or infinity. */
double builder_least_ohms(Builder *builder, Node node);

void probe_add_term(Builder *builder, Probe *probe, Variable variable, double weight);

/* How one kind of primitive becomes equations, in the order of the calls. Only `build` is required. */
typedef struct {
    /* Makes the variables that stand in for nodes. Returns a node that is then no unknown, or GROUND. */
    Node (*assign)(Builder *builder, const Primitive *primitive);
    /* Whether its current is to be an unknown, in branch_of[]. */
    bool (*needs_branch)(const Primitive *primitive);
    /* Where there are several threads: asks for the costly model that `build` will need. */
    void (*order)(Builder *builder, const Primitive *primitive, Orders *orders);
    /* Stamps what is linear, and adds a Device for the rest. Returns false after an error. */
    bool (*build)(Builder *builder, const Primitive *primitive);
    /* Of one with a current but no branch: adds that current, into its first node, to a probe. */
    void (*add_current)(Builder *builder, const Primitive *primitive, double weight, Probe *probe);
    /* Once it is known which variables are watched. */
    void (*complete)(Builder *builder, const Primitive *primitive);
} DeviceKind;
