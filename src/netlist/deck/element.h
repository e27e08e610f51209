/* What the readers of elements with a few nodes and one value share. */
#pragma once

#include "netlist/deck/fields.h"

char element_letter(const Fields *fields);

/* Reports a wrong number of nodes or values. `form` says what is expected. */
void element_report_form(Fields *fields, const char *form);

/* The value that follows `leading` plain fields, or else is given by name. */
double element_value(Fields *fields, size_t leading, const char *names, const char *form);

/* Adds the statement's primitive, on its first nodes or on those given. */
Primitive *element_add(Fields *fields, PrimitiveKind kind, size_t node_count, double value);
Primitive *element_add_on(Fields *fields, PrimitiveKind kind, const Node *nodes, size_t node_count,
                          double value);

/* The element that a plain field names, which must be of that kind. nullptr after an error. */
Primitive *element_find_control(Fields *fields, size_t position, PrimitiveKind kind, const char *what);
