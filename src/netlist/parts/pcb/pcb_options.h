/* The settings of a .board. */
#pragma once

#include "base/array.h"

typedef struct {
    size_t net;
    double volts;
} PcbSupply;

typedef struct {
    const char *prefix; /* of its pads' nodes: that of the subcircuit */
    bool has_coupling;
    double edge; /* the shortest time from 20% to 80% for which the circuit has to hold */
    ARRAY(PcbSupply) supplies;
    bool *is_open; /* [parts]: the deck says that it has no model on purpose */
} PcbOptions;

constexpr double PCB_DEFAULT_EDGE = 100e-12;
