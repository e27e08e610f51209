/* A [Path Description], in either of the draft's two syntaxes. */
#pragma once

#include "parse/icm/pin_map.h"
#include "parse/icm/section.h"

typedef enum { ICM_STEP_MAP, ICM_STEP_SECTION, ICM_STEP_FORK, ICM_STEP_END_FORK } IcmStepKind;

typedef struct {
    IcmStepKind kind;
    const IcmMap *map;
    const IcmSection *section;
    double multiplier;
    bool is_length; /* the multiplier was given as L= */
    Texts nodes;    /* of a section in a nodal path */
    Location where;
} IcmStep;

/* A tree starts with a map, and its forks balance. A nodal path has only maps and sections, in any order. */
typedef struct {
    bool is_nodal;
    ARRAY(IcmStep) steps;
    Location where;
} IcmPath;

/* Reads the path, with the sections and maps that it names. */
bool icm_path_parse(Context *context, const IcmFile *file, const Section *section, IcmPath *path);
