/* The sections and forks that a package stub or a board's path is made of. */
#pragma once

#include "parse/ibis/sections.h"

typedef enum { STEP_SECTION, STEP_FORK, STEP_END_FORK, STEP_PIN, STEP_NODE } RouteStepKind;

typedef struct {
    RouteStepKind kind;
    Location where;
    double length;                              /* 0 for a lumped section */
    double resistance, inductance, capacitance; /* per unit of length, unless lumped */
    const char *designator, *pin;               /* Node has both; Pin has only the second */
} RouteStep;

typedef struct {
    const char *name;
    Location where;
    ARRAY(RouteStep) steps; /* with every fork ended */
} Route;

typedef ARRAY(Route) Routes;

/* Reads [Pin Numbers]: a route for each pin, which has no steps if the pin is only named. */
bool routes_read_stubs(Context *context, const Section *section, Routes *routes);

/* Reads [Path Description]. */
bool route_read_path(Context *context, const Section *section, Route *route);
