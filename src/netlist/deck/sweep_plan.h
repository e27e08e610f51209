/* What a deck asks to have swept. */
#pragma once

#include "netlist/deck/elaborate.h"

/* One SWEEP clause: a table of values with a column for each parameter, or for MONTE just a count of trials.
 */
typedef struct SweepAxis {
    Texts names;
    Numbers values;
    ARRAY(const Token *) texts; /* of a .data block, for each value: the string in its place, or nullptr */
    size_t rows;
    size_t first_trial; /* 0 unless it is MONTE */
} SweepAxis;

typedef struct {
    const char *title;
    const Subcircuit *deck;
    ARRAY(SweepAxis) axes; /* the last changes fastest */
    uint64_t seed;
    bool sets_corner; /* its parameter `corner` follows the options, in place of the deck's sweep of it */
    size_t count;     /* of points at one corner */
    size_t first;     /* the index of its first point */
} SweepVersion;

/* It lives in the context's arena. */
typedef struct {
    Context *context;
    Location where;
    DeckOptions options;
    ARRAY(SweepVersion) versions;
    size_t corners, count;
    bool is_sweep; /* also if that happens to have one point */
} SweepPlan;
