/* .alter: each block makes a further version of the deck, on top of those before it. */
#pragma once

#include "parse/deck/statements.h"

typedef struct {
    const char *title; /* of its .alter line; "" for the deck as first written */
    Statements statements;
} DeckVersion;

typedef ARRAY(DeckVersion) DeckVersions;

/* In a block, an element, subcircuit, model, measure, .data or .tran replaces the top-level one of its name.
 * `.del lib FILE SECTION` removes what that section gave. Everything else is added. */
bool deck_versions(Context *context, const Statements *statements, DeckVersions *versions);
