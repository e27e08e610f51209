/* Tokens and statements of a deck. */
#pragma once

#include "base/diagnostics.h"
#include "base/strings.h"

typedef enum { TOKEN_WORD, TOKEN_QUOTED, TOKEN_EQUALS, TOKEN_OPEN, TOKEN_CLOSE } TokenKind;

/* Commas and blanks only separate tokens. A value after '=' is one word with its parentheses: sqrt(2),
 * v(a,b). */
typedef struct {
    const char *text; /* in lower case, without quotes */
    const char *raw;  /* in the case written */
    Location where;
    TokenKind kind;
} Token;

typedef ARRAY(Token) Tokens;

/* A line with its continuations. There is at least one token. */
typedef struct {
    const Token *items;
    size_t count;
} Statement;

typedef ARRAY(Statement) Statements;

static inline bool token_is(const Token *token, const char *word)
{
    return token->kind == TOKEN_WORD && same(token->text, word);
}

static inline bool token_is_value(const Token *token)
{
    return token->kind == TOKEN_WORD || token->kind == TOKEN_QUOTED;
}

/* Whether the token at `index` exists and is of that kind. */
static inline bool statement_has(const Statement *statement, size_t index, TokenKind kind)
{
    return index < statement->count && statement->items[index].kind == kind;
}

/* Whether `word` is `full`, or `full` cut down to at least `shortest` characters. */
static inline bool abbreviates(const char *word, const char *full, size_t shortest)
{
    return strlen(word) >= shortest && starts_any_case(full, word);
}
