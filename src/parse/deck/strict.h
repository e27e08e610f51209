/* IBIS-ISS proper, which is narrower than what the deck reader takes. */
#pragma once

#include "parse/deck/deck.h"

/* Warns of whatever a library holds that the standard does not allow. */
void deck_check_strictly(Context *context, const SourceFile *file, const Subcircuit *library);

/* The same for a deck's subcircuits alone. */
void deck_check_subcircuits_strictly(Context *context, const Subcircuit *deck);
