/* M and Q elements. */
#pragma once

#include "netlist/deck/fields.h"

/* mosfet.c */
bool read_mosfet(Fields *fields);

/* bipolar.c */
bool read_bipolar(Fields *fields);
bool check_bipolar_model(Fields *model);

/* The element's temperature, from TEMP= and DTEMP=. */
static inline double read_own_temperature(Fields *fields)
{
    double celsius = fields_named_number(fields, "temp", fields->netlist->temperature) +
                     fields_named_number(fields, "dtemp", 0.0);
    fields_check_celsius(fields, celsius);
    return celsius;
}

/* The node that lies behind a series resistance, which may be none. */
static inline Node node_behind(Fields *fields, Node pin, const char *role, double ohms)
{
    if (ohms <= 0.0)
        return pin;
    Node inner = netlist_inner_node(fields->netlist, fields->origin.name, role, fields->origin.where);
    netlist_add_branch(fields->netlist, PRIMITIVE_RESISTOR, fields->origin, pin, inner, ohms);
    return inner;
}
