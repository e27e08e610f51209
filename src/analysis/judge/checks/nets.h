/* Which buffers are wired to one another, and what else can move them. */
#pragma once

#include "netlist/flat/netlist.h"
#include "netlist/flat/stimulus.h"

typedef struct {
    bool is_fed;              /* by a source that changes, or through an element that is not followed */
    const Stimulus *stimulus; /* if one independent source is all that feeds it */
    double swing;             /* in volts, if sources of voltage are; else infinite */
    bool is_tied;             /* direct current passes between it and a supply or ground */
} NetFeed;

typedef struct {
    /* For each node, a number that it shares with the nodes to which a signal passes, but not by crosstalk.
     * Supplies are in net 0, and the two legs of a pair are never in one net. */
    const uint32_t *of;
    const NetFeed *feeds; /* by that number */
} Nets;

/* `at_dc` leaves out blocking capacitors. */
Nets nets_trace(Arena *arena, const Netlist *netlist, bool at_dc);
