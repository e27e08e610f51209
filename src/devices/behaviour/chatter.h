/* Counts changes of state that come too quickly to be a signal. */
#pragma once

#include "solver/device.h"

typedef struct {
    double last, before_last; /* their times */
    size_t count;             /* in a row */
} Chatter;

/* Notes one at the step's end. It is also too quick if it comes within `period` of the last but one. */
void chatter_note(Chatter *chatter, const Step *step, double period);
bool chatter_is_endless(const Chatter *chatter);
