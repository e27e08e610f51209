/* A line by the method of characteristics. At each end, in modal currents,
 *     i = Yc * v - b,    a = 2 Yc * v - b,    b = H * (the other end's a),
 * and with E the diagonal matrix of pure delays, H = E * before + after * E. A wave that changes mode on the
 * way arrives between the delays of its two modes, which is why some entries need both terms. */
#pragma once

#include "fit/line/line_modes.h"
#include "fit/rational.h"

typedef struct {
    size_t modes;
    size_t
        pieces; /* this describes one of so many equal pieces: strongly mixed modes fit only in short ones */
    double *delay;
    double *to_current;      /* from modal currents to the conductors', by rows */
    Rational admittance;     /* from the conductors' voltages to modal currents */
    Rational before, after;  /* `after` has no outputs if it is not needed */
    double *end_conductance; /* between the conductors at each end, or NULL */
    double error;            /* the largest, as a multiple of the error allowed */
} LineFit;

/* Fits a line into `arena`. Returns NULL if the constants are not those of a passive line. */
const LineFit *line_fit(Arena *arena, const LineConstants *constants, double length);
