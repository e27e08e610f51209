/* What meets at each node, for finding those that nothing else can see. */
#pragma once

#include "netlist/flat/netlist.h"

typedef struct {
    size_t uses; /* over 2 if it is ground, or is probed or held */
    const Primitive *resistor,
        *inductor; /* one of each, if there is any; no resistor whose current is read */
} Meeting;

/* [node] */
const Meeting *survey_nodes(const Netlist *netlist, Arena *arena);
