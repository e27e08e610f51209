/* What the check of a library needs to know of X elements. */
#pragma once

#include "netlist/deck/scope.h"

/* As check_hierarchy(), for a scope that no X element made. */
bool check_expansion(Scope *scope);
