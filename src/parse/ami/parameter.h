/* One parameter of an .ami file: its declaration, and the values it may take. */
#pragma once

#include "parse/ami/tree.h"

typedef enum { AMI_IN, AMI_OUT, AMI_INFO, AMI_IN_OUT, AMI_DEPENDENT } AmiUsage;
typedef enum { AMI_FLOAT, AMI_INTEGER, AMI_STRING, AMI_BOOLEAN, AMI_TAP, AMI_UI } AmiType;

typedef enum {
    AMI_VALUE,
    AMI_RANGE,      /* typ min max */
    AMI_LIST,       /* the choices */
    AMI_CORNER,     /* typ slow fast */
    AMI_INCREMENT,  /* typ min max step */
    AMI_STEPS,      /* typ min max count */
    AMI_TABLE,      /* from here on a parameter's value is all its data */
    AMI_GAUSSIAN,   /* mean sigma */
    AMI_DUAL_DIRAC, /* mean mean sigma */
    AMI_DJ_RJ,      /* least most sigma */
} AmiFormat;

/* As files spell them, each ended by nullptr. */
extern const char *const AMI_USAGE_NAMES[], *const AMI_TYPE_NAMES[], *const AMI_FORMAT_NAMES[];

typedef struct ReservedParameter ReservedParameter;

/* Texts have no quotes. */
typedef struct {
    const char *name;
    const char *path; /* its groups and name, joined by dots */
    Texts groups;
    Location where;
    const ReservedParameter *reserved; /* or nullptr */
    AmiUsage usage;
    ARRAY(AmiType) types; /* one, or one for each column of a table */
    AmiFormat format;
    Texts data; /* a table's is row after row; an output may have none */
    size_t columns;
    Texts tips;                              /* a name for each choice of a list, or none */
    const char *default_value, *description; /* or nullptr */
} AmiParameter;

static inline bool ami_is_input(const AmiParameter *parameter)
{
    return parameter->usage == AMI_IN || parameter->usage == AMI_IN_OUT;
}

/* The type of the value at `index` in the data. */
static inline AmiType ami_type_at(const AmiParameter *parameter, size_t index)
{
    return parameter->types.items[index % parameter->types.count];
}

static inline bool ami_type_is_numeric(AmiType type)
{
    return type != AMI_STRING && type != AMI_BOOLEAN;
}

bool ami_type_accepts(AmiType type, const char *value);

/* Whether the format allows a single value, which is of the right type. */
bool ami_format_allows(const AmiParameter *parameter, const char *value);

/* What the format allows, in words: "0 to 12 in steps of 2". Empty if it allows anything. */
const char *ami_allowed_text(Arena *arena, const AmiParameter *parameter);

/* Every value that the format allows; for a Range of reals, nine across it. None if it allows anything, or
 * over a thousand. */
Texts ami_choices(Arena *arena, const AmiParameter *parameter);

/* The value when the user chooses none. `corner` is 0, 1 or 2 for typ, slow or fast. */
Texts ami_default_value(Arena *arena, const AmiParameter *parameter, size_t corner);

/* The number in a value, or NaN. */
double ami_number(const char *value);
