#include "parse/hdl/parser.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>

HdlParser parser_begin(Context *context, const SourceFile *file, Lexemes tokens, const char *reserved)
{
    HdlParser parser = {
        .arena = &context->arena,
        .diagnostics = &context->diagnostics,
        .tokens = tokens,
        .reserved = reserved,
        .end = {.text = "", .where = tokens.count > 0 ? LAST(tokens).where : (Location){file}}};
    if (tokens.count > HDL_MOST_TOKENS)
        parser_fail(&parser, "the file comes to more than %d tokens", HDL_MOST_TOKENS);
    return parser;
}

bool hdl_is_among(const char *word, const char *words)
{
    size_t length = strlen(word);
    for (const char *at = length ? strstr(words, word) : nullptr; at; at = strstr(at + 1, word))
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

const Lexeme *parser_peek(const HdlParser *parser, size_t ahead)
{
    return !parser->failed && parser->at + ahead < parser->tokens.count
               ? &parser->tokens.items[parser->at + ahead]
               : &parser->end;
}

const Lexeme *parser_next(HdlParser *parser)
{
    const Lexeme *token = parser_peek(parser, 0);
    parser->at += token->kind != LEXEME_END;
    return token;
}

Location parser_place(const HdlParser *parser)
{
    return parser_peek(parser, 0)->where;
}

bool lexeme_is(const Lexeme *token, const char *words)
{
    return (token->kind == LEXEME_WORD || token->kind == LEXEME_SYMBOL) && hdl_is_among(token->text, words);
}

bool parser_sees(const HdlParser *parser, const char *words)
{
    return lexeme_is(parser_peek(parser, 0), words);
}

bool parser_takes(HdlParser *parser, const char *words)
{
    bool is_there = parser_sees(parser, words);
    parser->at += is_there;
    return is_there;
}

bool parser_sees_name(const HdlParser *parser)
{
    return parser_peek(parser, 0)->kind == LEXEME_WORD && !parser_sees(parser, parser->reserved);
}

bool parser_is_before(HdlParser *parser, const char *words)
{
    if (parser_peek(parser, 0)->kind == LEXEME_END)
        parser_want(parser, arena_format(parser->arena, "'%.*s'", (int)strcspn(words, " "), words));
    return !parser->failed && !parser_sees(parser, words);
}

void parser_fail(HdlParser *parser, const char *format, ...)
{
    if (parser->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *cause = arena_vformat(parser->arena, format, arguments);
    va_end(arguments);
    report(parser->diagnostics, SEVERITY_ERROR, parser_place(parser), "%s", cause);
    parser->failed = true;
}

void parser_want(HdlParser *parser, const char *what)
{
    const Lexeme *token = parser_peek(parser, 0);
    if (token->kind == LEXEME_END)
        parser_fail(parser, "expected %s, but the file ends", what);
    else
        parser_fail(parser, "expected %s, but found '%.60s', which is wrong or not supported here", what,
                    token->text);
}

void parser_refuse(HdlParser *parser, const char *construct)
{
    parser_fail(parser, "'%.60s' is not supported", construct);
}

void parser_expect(HdlParser *parser, const char *word)
{
    if (!parser_takes(parser, word) && !parser->failed)
        parser_want(parser, arena_format(parser->arena, "'%s'", word));
}

const char *parser_name(HdlParser *parser)
{
    if (!parser_sees_name(parser))
        parser_want(parser, "a name");
    return parser_next(parser)->text;
}

void parser_descend(HdlParser *parser)
{
    if (++parser->depth > HDL_MOST_DEPTH)
        parser_fail(parser, "this is nested more than %d deep", HDL_MOST_DEPTH);
}

const HdlExpression *parser_decimal(HdlParser *parser, const char *text, const char **rest)
{
    char *plain = NEW_ARRAY(parser->arena, char, strlen(text) + 1);
    for (size_t length = 0; *text; text++)
        if (*text != '_')
            plain[length++] = *text;
    size_t whole = strspn(plain, "0123456789"), length = strspn(plain, "0123456789.");
    if (plain[length] == 'e' || plain[length] == 'E')
        length += 1 + strspn(plain + length + 1, "+-0123456789");
    double number = 0.0;
    if (!number_parse(arena_text(parser->arena, plain, length), NUMBER_IBIS, &number) || !isfinite(number))
        parser_want(parser, "a number");
    *rest = plain + length;
    return make_number(parser, number, whole == length ? HDL_INTEGER : HDL_REAL);
}

HdlExpression *make_leaf(HdlParser *parser, HdlExpressionKind kind, const char *name)
{
    HdlExpression *leaf = NEW(parser->arena, HdlExpression);
    bool is_inside = parser->at > 0 && parser->at <= parser->tokens.count;
    *leaf = (HdlExpression){.kind = kind,
                            .name = name,
                            .where = is_inside ? parser->tokens.items[parser->at - 1].where
                                               : parser_place(parser)};
    return leaf;
}

HdlExpression *make_number(HdlParser *parser, double number, HdlType type)
{
    HdlExpression *leaf = make_leaf(parser, HDL_NUMBER, "");
    leaf->number = number;
    leaf->type = type;
    return leaf;
}

void add_argument(HdlParser *parser, HdlExpression *call, const HdlExpression *argument)
{
    if (!argument)
        return;
    PUSH(parser->arena, &call->arguments, argument);
    call->depth = argument->depth >= call->depth ? argument->depth + 1 : call->depth;
    if (call->depth > HDL_MOST_DEPTH)
        parser_fail(parser, "this expression is nested more than %d deep", HDL_MOST_DEPTH);
}

HdlExpression *make_call(HdlParser *parser, const char *name, const HdlExpression *a, const HdlExpression *b)
{
    HdlExpression *call = make_leaf(parser, HDL_CALL, name);
    add_argument(parser, call, a);
    add_argument(parser, call, b);
    return call;
}

const HdlExpression *make_joined(HdlParser *parser, const char *name, const HdlExpression *a,
                                 const HdlExpression *b)
{
    return a ? make_call(parser, name, a, b) : b;
}

HdlStatement *make_statement(HdlParser *parser, HdlStatementKind kind)
{
    HdlStatement *statement = NEW(parser->arena, HdlStatement);
    *statement = (HdlStatement){.kind = kind, .where = parser_place(parser)};
    return statement;
}

HdlStatement *make_assignment(HdlParser *parser, const HdlExpression *target, const HdlExpression *value)
{
    HdlStatement *statement = NEW(parser->arena, HdlStatement);
    *statement = (HdlStatement){.kind = HDL_ASSIGN, .target = target, .value = value, .where = target->where};
    return statement;
}

HdlStatement *make_pair(HdlParser *parser, const HdlStatement *first, const HdlStatement *second)
{
    HdlStatement *block = make_statement(parser, HDL_BLOCK);
    block->where = first->where;
    PUSH(parser->arena, &block->children, first);
    PUSH(parser->arena, &block->children, second);
    return block;
}

HdlStatement *make_follower(HdlParser *parser, const HdlStatement *statement)
{
    HdlStatement *process = make_statement(parser, HDL_ALWAYS), *wait = make_statement(parser, HDL_WAIT);
    if (!parser->failed)
        hdl_sense_statement(parser->arena, statement, &wait->events);
    process->where = wait->where = statement->where;
    process->body = make_pair(parser, statement, wait);
    return process;
}

HdlStatement *make_count(HdlParser *parser, const char *name, const HdlExpression *const bounds[2],
                         const HdlExpression *step, const HdlStatement *body)
{
    const HdlExpression *counter = make_leaf(parser, HDL_NAME, name),
                        *last = make_leaf(parser, HDL_NAME, "$last");
    HdlStatement *loop = make_statement(parser, HDL_WHILE);
    loop->where = bounds[1]->where;
    loop->value =
        make_call(parser, "<=", make_call(parser, "*", counter, step), make_call(parser, "*", last, step));
    loop->body =
        make_pair(parser, body, make_assignment(parser, counter, make_call(parser, "+", counter, step)));
    HdlStatement *block = make_pair(parser,
                                    make_pair(parser, make_assignment(parser, last, bounds[1]),
                                              make_assignment(parser, counter, bounds[0])),
                                    loop);
    make_declaration(parser, &block->locals, (HdlDeclaration){HDL_VARIABLE, HDL_INTEGER, .name = name});
    make_declaration(parser, &block->locals, (HdlDeclaration){HDL_VARIABLE, HDL_INTEGER, .name = last->name});
    return block;
}

HdlDeclaration *make_declaration(HdlParser *parser, HdlDeclarations *list, HdlDeclaration declaration)
{
    declaration.where = declaration.where.file ? declaration.where : parser_place(parser);
    PUSH(parser->arena, list, arena_copy(parser->arena, &declaration, 1, sizeof declaration));
    return LAST(*list);
}
