/* The readers of .model statements, which elements and the check of a library share. */
#pragma once

#include "netlist/deck/fields.h"
#include "netlist/flat/line.h"

/* Finds the model that an element names, and splits it. It must be of that type. */
bool model_open(Fields *element, const char *name, const char *type, Fields *model);

/* The same for a model that may have plain fields after its type. */
bool model_find(Fields *element, const char *name, const char *type, Fields *model);

/* Refuses such fields. */
bool model_check_plain(Fields *model);

/* lines.c: adds the line whose nodes are the plain fields, and finishes the statement. */
bool add_line_element(Fields *fields, const LineSpec *spec, double length);

/* Each returns nullptr or false after an error. */
LineSpec *read_line_model(Fields *model);                       /* lines.c: type W */
LineSpec *read_spice_line_model(Fields *model, double *length); /* spice_lines.c: LTRA, TXL and CPL */
const FrequencyTable *read_frequency_table(Fields *model);      /* sp_model.c: type SP */
bool check_diode_model(Fields *model);                          /* diode.c: type D */
