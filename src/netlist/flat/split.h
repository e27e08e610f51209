/* Cuts a netlist into parts that cannot act on each other. A node that a source holds against ground joins
 * nothing, since each part can have its own copy of that source. */
#pragma once

#include "netlist/flat/netlist.h"

typedef struct {
    const Netlist *netlist; /* fit only to be turned into equations */
    SignalPlaces signals;   /* the place of each of its own in the whole */
} NetlistPart;

typedef ARRAY(NetlistPart) NetlistParts;

/* Small nets are gathered, so that there are at most a few dozen parts. None if there would be only one. They
 * refer to the whole, and live in `arena`. */
NetlistParts netlist_split(Arena *arena, const Netlist *netlist);
