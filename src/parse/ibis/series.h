/* The keywords of Series and Series_switch models. */
#pragma once

#include "parse/ibis/corners.h"

typedef struct {
    double vds;
    CornerTable current; /* against the supply less the source's voltage */
} SeriesMosfet;

/* All in parallel: r; l with rl; c with lc and rc; the current table; the MOSFET. */
typedef struct {
    Range r, l, rl, c, lc, rc;
    CornerTable current;
    ARRAY(SeriesMosfet) mosfets; /* in order of vds */
    bool given;
} SeriesPath;

bool series_has_keyword(const char *keyword);

/* Reads a section for which series_has_keyword() holds. */
bool series_read(Context *context, const Section *section, SeriesPath *path);
