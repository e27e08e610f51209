/* The tracks that run beside a net's own, on its layer and the next. */
#pragma once

#include "layout/extract.h"

/* One slice, and what one track beside it does over its length. */
typedef struct {
    size_t slice;
    Beside beside;
    Mutual totals;
} Touch;

typedef struct {
    size_t net;
    double length;   /* over which it is the nearest on one side */
    double exposure; /* a long run's backward crosstalk, as a share of the swing, summed over the time along
                        it */
} Neighbour;

typedef struct NetCoupling {
    ARRAY(Touch) touches;
    ARRAY(Neighbour) neighbours; /* other nets, by falling exposure */
} NetCoupling;

/* Worked out once for each layout. nullptr after an error. */
const NetCoupling *layout_coupling(Layout *layout, size_t net);

/* An estimate of the crosstalk, as a share of the swing, from an edge that takes that time from 20% to 80%.
 */
double neighbour_crosstalk(const Neighbour *neighbour, double edge);
