/* From a link's description to what is run and judged. */
#pragma once

#include "analysis/study/arguments.h"
#include "analysis/study/link/link.h"
#include "netlist/deck/sweep.h"

/* If it has a path, each deck is kept there before it is read, so that a message about it names a line that
 * the user can see. */
typedef struct {
    const char *path;
    bool (*keep)(void *self, const SourceFile *deck);
    void *self;
} DeckKeeper;

/* nullptr after an error. */
const SourceFile *link_source(Context *context, const LinkSpec *spec, DeckKeeper keeper);

/* Makes and reads the deck, which starts balanced if it needs to. Returns its first point's netlist, or
 * nullptr after an error. */
Netlist *link_plan(Context *context, const LinkSpec *spec, DeckKeeper keeper, SweepPlan *plan);

/* Has the study judge the eye, at the link's rate. */
bool link_eye_read(Context *context, const LinkSpec *spec, const EyeArguments *arguments,
                   StudyOptions *options);

void link_warn_of_no_arrival(Diagnostics *diagnostics, const LinkSpec *spec, const Results *results);
