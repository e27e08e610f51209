/* What both readers do with tokens. After an error there are no more tokens, so every loop ends by itself. */
#pragma once

#include "parse/hdl/syntax.h"
#include "parse/hdl/tokens.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Lexemes tokens;
    size_t at, depth;
    const char *reserved; /* words that name nothing, parted by spaces */
    Lexeme end;
    bool failed;
} HdlParser;

HdlParser parser_begin(Context *context, const SourceFile *file, Lexemes tokens, const char *reserved);

/* Whether the word is one of those, which spaces part. */
bool hdl_is_among(const char *word, const char *words);

const Lexeme *parser_peek(const HdlParser *parser, size_t ahead);
const Lexeme *parser_next(HdlParser *parser);
Location parser_place(const HdlParser *parser);

/* Whether a word or symbol is among `words`; the same of the next token; and the same, taking it. */
bool lexeme_is(const Lexeme *token, const char *words);
bool parser_sees(const HdlParser *parser, const char *words);
bool parser_takes(HdlParser *parser, const char *words);
bool parser_sees_name(const HdlParser *parser);

/* For loops: false at one of the words, which is left, or at the end, which is an error. */
bool parser_is_before(HdlParser *parser, const char *words);

void parser_expect(HdlParser *parser, const char *word);
const char *parser_name(HdlParser *parser);

/* Each reports at the next token, unless there has been an error. */
void parser_fail(HdlParser *parser, const char *format, ...) PRINTF_LIKE(2);
void parser_want(HdlParser *parser, const char *what);
void parser_refuse(HdlParser *parser, const char *construct);

/* Guards recursion. The caller lowers `depth` again. */
void parser_descend(HdlParser *parser);

/* Digits, which may hold underscores. Sets `rest` to what follows them. */
const HdlExpression *parser_decimal(HdlParser *parser, const char *text, const char **rest);

HdlExpression *make_number(HdlParser *parser, double number, HdlType type);
HdlExpression *make_leaf(HdlParser *parser, HdlExpressionKind kind, const char *name);

/* Either argument may be nullptr. */
HdlExpression *make_call(HdlParser *parser, const char *name, const HdlExpression *a, const HdlExpression *b);
void add_argument(HdlParser *parser, HdlExpression *call, const HdlExpression *argument);

/* `a` and `b` under that operator, or `b` alone if `a` is nullptr. */
const HdlExpression *make_joined(HdlParser *parser, const char *name, const HdlExpression *a,
                                 const HdlExpression *b);

HdlStatement *make_statement(HdlParser *parser, HdlStatementKind kind);
HdlStatement *make_assignment(HdlParser *parser, const HdlExpression *target, const HdlExpression *value);
HdlStatement *make_pair(HdlParser *parser, const HdlStatement *first, const HdlStatement *second);

/* A process that runs the statement at the start, and whenever something that it reads changes. */
HdlStatement *make_follower(HdlParser *parser, const HdlStatement *statement);

/* Runs the body for each whole value of `name` from `first` to `last`, by a step of 1 or -1. */
HdlStatement *make_count(HdlParser *parser, const char *name, const HdlExpression *const bounds[2],
                         const HdlExpression *step, const HdlStatement *body);

HdlDeclaration *make_declaration(HdlParser *parser, HdlDeclarations *list, HdlDeclaration declaration);
