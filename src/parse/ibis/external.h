/* [External Model] and [External Circuit]: a subcircuit in another file, and its logic converters. */
#pragma once

#include "parse/ibis/corners.h"

/* A Corner line. `file` is nullptr if there is none. */
typedef struct {
    const char *file, *circuit;
    Location where;
} ExternalCorner;

/* A value for one of a subcircuit's parameters, as written. A string keeps its double quotes. */
typedef struct {
    const char *name, *value;
    Location where;
} ExternalParameter;

typedef ARRAY(ExternalParameter) ExternalParameters;

/* A D_to_A or A_to_D line. Port names are in lower case. */
typedef struct {
    bool to_analog, inverting;
    const char *digital, *plus, *minus;
    double low, high, rise, fall;
    Corner corner;
    Location where;
} ExternalConverter;

typedef enum { LANGUAGE_OTHER, LANGUAGE_SPICE, LANGUAGE_VERILOG, LANGUAGE_VHDL } ExternalLanguage;

typedef struct {
    Location where;
    const char *language;
    ExternalLanguage family; /* of any other language nothing more is read */
    ExternalCorner corners[CORNERS];
    ExternalParameters parameters;
    Texts ports; /* in lower case, in the subcircuit's order */
    ARRAY(ExternalConverter) converters;
} IbisExternal;

/* Reads the section of either keyword. `call` is a [Circuit Call] whose parameters prevail, or nullptr.
 * Returns nullptr after an error. */
const IbisExternal *ibis_external_parse(Context *context, const Section *section, const Section *call);

/* Whether a converter serves at a corner: it is for that one, or for typ and has no counterpart there. */
bool external_converter_applies(const IbisExternal *external, const ExternalConverter *converter,
                                Corner corner);
