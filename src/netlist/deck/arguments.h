/* What a user sets in a deck from outside it. */
#pragma once

#include "netlist/deck/elaborate.h"

typedef struct {
    Texts parameters; /* each NAME=VALUE */
    const char *corner;
} DeckArguments;

bool deck_options_read(Context *context, const DeckArguments *arguments, DeckOptions *options);

/* A parameter has no kind of quantity, and may be an expression, so it is read as the deck would read it.
 * This warns where that is not what the text plainly means, as with 800M. */
void warn_of_other_meaning(Diagnostics *diagnostics, const char *name, const char *text);
