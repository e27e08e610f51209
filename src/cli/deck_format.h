/* What the formats of decks and of libraries share. */
#pragma once

#include "cli/format.h"
#include "parse/deck/deck.h"

typedef enum { SPICE_NONE, SPICE_DECK, SPICE_LIBRARY } SpiceKind;

/* Which of the two a file is, by its commands, and how sure that is. */
SpiceKind spice_kind(const SourceFile *file, Likeness *likeness);

/* Adds the file's copyright notice, and the parameters, subcircuits and models of its top level. */
void describe_definitions(Arena *arena, json_t *description, const SourceFile *file, const Subcircuit *top);

/* After a reading that stopped: says so, unless an error already explains it. */
void note_unfinished_check(Context *context, const SourceFile *file);
