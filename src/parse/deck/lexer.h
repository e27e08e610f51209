/* Cuts one line of a deck into tokens. */
#pragma once

#include "base/context.h"
#include "parse/deck/token.h"

/* Appends the tokens of the text from `start` up to `end`, which points at a '\n', to those of the statement
 * so far. Their texts go into the context's arena; `tokens` grows in `scratch`. */
bool deck_lex_line(Context *context, Arena *scratch, const char *start, const char *end, Location where,
                   Tokens *tokens);
