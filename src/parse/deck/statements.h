/* Gathers a deck's lines into statements, through comments, continuations, .include and .lib. */
#pragma once

#include "base/context.h"
#include "parse/deck/token.h"

typedef enum {
    DECK_WITH_TITLE, /* the first line is a title */
    DECK_LIBRARY,    /* a file meant for inclusion */
} DeckForm;

/* Reads up to .end. The rows of a .data block become part of its statement. */
bool deck_read_statements(Context *context, const SourceFile *file, DeckForm form, Statements *statements);
