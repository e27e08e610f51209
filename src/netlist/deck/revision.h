/* Lets a .dc of a parameter have its deck elaborated again at each value. */
#pragma once

#include "netlist/deck/elaborate.h"

/* Sets netlist->revision. The options are copied, and the deck must outlast the netlist. */
void allow_revision(Netlist *netlist, const Subcircuit *deck, const DeckOptions *options);
