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

/* Reads one .lib section of a file, by its name in lower case. */
bool deck_read_section(Context *context, const SourceFile *file, const char *section, Statements *statements);

/* The .lib sections that a file defines, in lower case. */
Texts deck_section_names(Context *context, const SourceFile *file);

/* The dot command at `start`, in lower case, or else "". */
enum { DECK_WORD_ROOM = 16 };
const char *deck_dot_word(const char *start, char word[DECK_WORD_ROOM]);
