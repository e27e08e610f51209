/* Checking a library, in which nothing need be used. */
#pragma once

#include "netlist/deck/scope.h"

/* Reads each model of the scope, and makes an unconnected instance of each subcircuit that it defines. */
bool check_definitions(Scope *scope);
