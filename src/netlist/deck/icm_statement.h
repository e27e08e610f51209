/* The .icm statement: one connector. */
#pragma once

#include "netlist/deck/fields.h"

/* Belongs in PASS_LINK, since what it builds and warns of depends on how the deck uses the pins. */
bool read_connector(Fields *fields);
