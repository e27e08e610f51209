/* The state of a pad's I-V structures: see structures.h. */
#pragma once

#include "devices/common/builder.h"
#include "models/buffer/buffer_model.h"

typedef struct {
    const IvSegment *segment[2]; /* for a gain that is not negative, and for one that is */
    Variable rail;
    size_t terminal; /* the rail's place among the device's terminals, or 0 if it is known */
    double scale, gain;
    double shift;                /* of the table's reference above the rail */
    const IvSegment *modulation; /* the gain's further factor, against the rail's offset; or nullptr */
    double steady;               /* the rail's voltage, without its noise */
} Branch;

/* A transistor's rail. */
typedef struct {
    Variable rail;
    size_t terminal;
    double nominal;
} Supply;

typedef struct {
    Variable terminals[1 + RAILS]; /* the pad, then the rails that are unknowns */
    size_t terminal_count;
    Branch branches[RAILS];
    size_t branch_count;
    Branch *of_rail[RAILS];       /* or nullptr */
    Supply supplies[TRANSISTORS]; /* if any branch is modulated */
} Structures;
