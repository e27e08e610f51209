/* Finds a netlist's receivers, and what drives each. */
#pragma once

#include "analysis/judge/checks/receiver.h"

typedef ARRAY(NetJudge *) NetJudges;
typedef ARRAY(Wiring) Wirings;

/* Adds a judge for each net that has a driver, and the signals that those need. Warns of crossed pairs, and
 * of drivers and receivers whose supplies differ. */
Wirings wirings_find(Arena *arena, Netlist *netlist, NodeStimuli stimuli, Nets nets, const Demands *demands,
                     NetJudges *judges);
