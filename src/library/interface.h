/* The public header, as the library itself includes it: what it declares is all that is exported. */
#pragma once

#pragma GCC visibility push(default)
#include "ibisim.h"
#pragma GCC visibility pop
