/* Lowers an [External Model] or [External Circuit] to its subcircuit or module, and its logic converters. */
#pragma once

#include "netlist/flat/converter.h"
#include "netlist/flat/netlist.h"
#include "parse/ibis/external.h"

/* Where a port, analog or digital, is connected. The name is in lower case. */
typedef struct {
    const char *name;
    Node node;
    bool is_open, idle_state, inverted; /* of a digital input, as is the delay */
    double delay;
} PortBinding;

/* Adds the circuit. A_gnd is ground. Any other analog port that is not bound is a node of its own, an unbound
 * digital input is low, and a digital output that is unbound or bound to GROUND is left out. */
bool netlist_add_external(Netlist *netlist, Origin origin, const IbisExternal *external, Corner corner,
                          const PortBinding *bindings, size_t binding_count);

/* Why that would fail, or nullptr if it would not. Reports no error. */
const char *external_obstacle(Context *context, ForeignBuilder add_foreign, const IbisExternal *external,
                              Corner corner);
