/* An .ibs, .pkg or .ebd file. Opening it only finds its parts; each is read when first asked for, so a large
 * file costs little and a flaw in one model does not bar the others. */
#pragma once

#include "parse/ibis/model.h"

/* A keyword that opens a part of the file, such as [Model], with the sections that belong to it. */
typedef struct {
    SectionSpan sections;
    const void *parsed;
} IbisPart;

typedef struct {
    const SourceFile *source;
    Sections sections;
    /* name -> IbisPart, in the file's order */
    Table components, selectors, models, submodels, test_data, test_loads;
    Table packages, circuits, interconnect_sets, boards;
} IbisFile;

/* Opens a file, once per context. Returns NULL after an error. */
const IbisFile *ibis_file_open(Context *context, const SourceFile *source);

/* Finds a part by name. A unique match in another case is taken with a warning. Otherwise reports at `where`.
 */
IbisPart *ibis_find_part(Context *context, const Table *parts, const char *what, const char *name,
                         Location where);

/* The model of that name, or NULL after an error. */
const IbisModel *ibis_file_model(Context *context, const IbisFile *file, const char *name, Location where);
