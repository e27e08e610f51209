/* The statements that say what to measure and how to judge it. */
#pragma once

#include "netlist/deck/fields.h"

bool read_measure(Fields *fields);

/* .diffpair: makes two B elements one differential driver or receiver. */
bool read_differential_pair(Fields *fields);
