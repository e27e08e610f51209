/* What each kind of primitive does to the nodes that it touches. Whatever follows paths through a netlist
 * asks here, and looks only at the kinds of join: so a new primitive needs no change there. */
#pragma once

#include "netlist/flat/netlist.h"

typedef enum {
    JOIN_RESISTANCE,  /* size: ohms */
    JOIN_INDUCTANCE,  /* size: the ohms in series */
    JOIN_CAPACITANCE, /* size: farads */
    JOIN_CONDUCTANCE, /* nonlinear or controlled, and so of no one size */
    JOIN_VOLTAGE,     /* sets the voltage between its nodes */
    JOIN_CURRENT,     /* sets the current, whatever the voltage */
    JOIN_LOGIC,       /* sets a node, against ground, to a logic level */
    JOIN_PAD,         /* a buffer, from its pad to ground */
    JOIN_CONDUCTOR,   /* of a line, from its near end to its far one; size: ohms per metre at DC */
    JOIN_LINE_END,    /* from one end of a conductor to its reference */
    JOIN_PORT,        /* of a network, from + to - */
    JOIN_THROUGH,     /* between the + of two ports; size: the larger gain at the lowest frequency */
} JoinKind;

typedef struct {
    JoinKind kind;
    Node a, b;
    double size;
    bool is_active;    /* it can deliver power */
    bool is_changing;  /* of an active one: not with a constant value */
    bool is_isolating; /* a conductor whose ends have different references, and so need not be near in voltage
                        */
    size_t conductor;
    const Primitive *primitive;
} Join;

typedef struct {
    Arena *arena;
    Join *items;
    size_t count, capacity;
} Joins;

typedef struct {
    void (*joins)(const Primitive *primitive, Joins *joins);
    unsigned logic_inputs; /* a bit for each of its nodes that it reads as logic, and that may be left open */
    unsigned logic_outputs; /* and for each that it sets, unless that is ground */
    bool has_current;       /* that i() can name */
    bool is_controlled;     /* what it sets follows other nodes or currents */
    bool is_in_series;      /* a signal is meant to pass through it, as through a switch */
    bool has_stimulus;      /* for its model */
} PrimitiveTraits;

const PrimitiveTraits *primitive_traits(const Primitive *primitive);

static inline bool has_terminal(unsigned mask, size_t terminal)
{
    return terminal < 32 && (mask >> terminal & 1);
}

/* Replaces the contents of `joins`, which needs an arena, with those of one primitive. */
void primitive_joins(const Primitive *primitive, Joins *joins);

/* Calls `visit` for every join in the netlist, in the order of the primitives. */
void netlist_visit_joins(const Netlist *netlist, void (*visit)(void *self, const Join *join), void *self);

/* That of the deck's bit patterns, if they all agree; else 0. */
double netlist_bit_time(const Netlist *netlist);
