/* .ibis, .pkg and .ebd. They only list their parts, in Elaboration.parts, for parts_expand(). */
#pragma once

#include "netlist/deck/fields.h"

bool read_component(Fields *fields);
bool read_package(Fields *fields);
bool read_board(Fields *fields);
