/* The state of an S element, and its form for a convoy. */
#pragma once

#include "devices/common/lane_filter.h"
#include "devices/network/edge_watch.h"
#include "devices/network/tap_filter.h"
#include "devices/network/transit.h"
#include "fit/network/network_fit.h"

typedef struct {
    const NetworkFit *fit;
    size_t n;
    const size_t *ports; /* [n]: those of the fit that are simulated */
    const double *ohms;
    Variable *terminals; /* + and - of each port, and then the currents */
    Variable currents;   /* the first of n */
    Convolver *poles;    /* outputs: [not delayed, then each of the delays][port] */
    Delay *delay;        /* or nullptr */
    TapFilter *taps;     /* or nullptr */
    EdgeWatch watch;
    Transit transit;
    double *known, *outputs;
    double error; /* of the step being tried */
} Network;

/* parts_of() leaves out the taps. */
LaneDevice lane_network_create(const Circuit *wide, Network *model, FilterParts (*parts_of)(void *network));
