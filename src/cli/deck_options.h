/* The options of every command that takes a deck. */
#pragma once

#include "cli/cli.h"
#include "netlist/deck/arguments.h"

/* Two rows for a table of options. */
#define DECK_OPTIONS(arguments)                                                                           \
    {"param", 0, "NAME=VALUE", "set a top-level parameter; may repeat", .list = &(arguments).parameters}, \
    {                                                                                                     \
        "corner", 0, "CORNER",                                                                            \
            "typ, min, max, fast or slow for every buffer; or all, which run and report sweep",           \
            .value = &(arguments).corner                                                                  \
    }
