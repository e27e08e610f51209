/* The state of an IBIS buffer that drives, and its form for a convoy. */
#pragma once

#include "devices/buffer/controls.h"
#include "devices/buffer/structures.h"
#include "devices/buffer/switching.h"

typedef struct {
    Controls controls;
    Structures structures;
    const BufferModel *model;
    double launch_delay;
    double duty; /* the share of the run for which it drives high, if it is to start from that; else NaN */
    Switch switches[TRANSISTORS];
    bool is_on[TRANSISTORS];
    Variable shown[TRANSISTORS]; /* or 0 */
} Buffer;

/* For a buffer whose inputs are foreseen. carry_out() begins the edges that are due within a step of one
 * lane's, and returns false if that must be shortened first. */
LaneDevice lane_driver_create(const Circuit *wide, bool (*carry_out)(Buffer *buffer, const Step *step));
