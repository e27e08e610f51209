#include "parse/deck/lexer.h"

#include "base/number.h"
#include "parse/deck/bare_expression.h"
#include "parse/deck/spellings.h"

typedef struct {
    TextPlace place;
    Tokens *tokens;
    Location where;
} Lexer;

static bool is_separator(char c)
{
    return is_blank(c) || c == ',' || c == '\n';
}

static bool is_quote(char c)
{
    return c == '\'' || c == '"';
}

static void add_token(Lexer *lexer, TokenKind kind, const char *start, const char *end)
{
    Arena *arena = &lexer->place.context->arena;
    char *raw = arena_text(arena, start, (size_t)(end - start));
    bool has_capital = false;
    for (char *c = raw; *c; c++) {
        has_capital |= to_lower(*c) != *c;
        if ((*c == '{' || *c == '}') && kind == TOKEN_WORD)
            *c = *c == '{' ? '[' : ']';
    }
    PUSH(lexer->place.scratch, lexer->tokens,
         (Token){has_capital ? arena_lower(arena, raw) : raw, raw, lexer->where, kind});
}

/* A sign before a brace is part of the expression, as in +{gap}. */
static bool starts_quoted(const char *at)
{
    return is_quote(*at) || *at == '{' || ((*at == '+' || *at == '-') && at[1] == '{');
}

static bool lex_quoted(Lexer *lexer)
{
    char sign = *lexer->place.at;
    bool is_signed = sign == '+' || sign == '-';
    lexer->place.at += is_signed;
    Span inside;
    if (!span_take_quoted(&lexer->place, &inside))
        return false;
    if (is_signed) {
        inside.start = arena_format(lexer->place.scratch, "%c(%s)", sign, inside.start);
        inside.end = inside.start + strlen(inside.start);
    }
    add_token(lexer, TOKEN_QUOTED, inside.start, inside.end);
    return true;
}

/* A '$' or ';' inside a word belongs to a name, unless what precedes it is a number. So does a ';' that ends
 * a word, unless it follows a letter, a digit or a parenthesis. */
static bool starts_comment(const char *word, const char *at)
{
    double value = 0.0;
    if (*at == ';' && at > word &&
        (at[-1] == ')' || (is_separator(at[1]) && (is_letter(at[-1]) || is_digit(at[-1])))))
        return true;
    return (*at == '$' || *at == ';') && number_scan(word, NUMBER_SPICE, &value) == at;
}

static const char *word_end(const char *word)
{
    const char *at = word;
    while (*at > '=' || is_digit(*at) || /* which is most of a deck */
           (!is_separator(*at) && !is_quote(*at) && *at != '=' && *at != '(' && *at != ')' &&
            !starts_comment(word, at)))
        at++;
    return at;
}

/* The end of an unquoted value, which may hold parentheses, quotes inside those, and comparisons. */
static const char *value_end(const char *word)
{
    const char *at = word;
    size_t depth = 0;
    for (char quote = 0; *at != '\n'; at++) {
        if (quote || (depth > 0 && is_quote(*at)))
            quote = (char)(!quote ? *at : *at == quote ? 0 : quote);
        else if (*at == '(')
            depth++;
        else if (depth > 0)
            depth -= *at == ')';
        else if (strchr("<>!=", *at) && at[1] == '=')
            at++;
        else if (is_separator(*at) || is_quote(*at) || *at == ')' || *at == '=' || starts_comment(word, at))
            break;
    }
    return at;
}

static bool in_parameters(const Lexer *lexer)
{
    const Token *first = lexer->tokens->items;
    return lexer->tokens->count > 0 &&
           (abbreviates(first->text, ".parameters", 5) || token_is(first, ".func"));
}

static bool expects_value(const Lexer *lexer)
{
    const Tokens *tokens = lexer->tokens;
    if (tokens->count == 0 || LAST(*tokens).kind != TOKEN_EQUALS || *lexer->place.at == ')' ||
        *lexer->place.at == '=')
        return false;
    return *lexer->place.at != '(' || in_parameters(lexer);
}

/* str(name), where an element names its subcircuit or model. */
static bool starts_element_text(const Lexer *lexer)
{
    return starts_any_case(lexer->place.at, "str(") && lexer->tokens->count > 0 &&
           *lexer->tokens->items[0].text != '.';
}

/* Of .limits, which may be a pattern such as * or *_dq. */
static bool expects_target(const Lexer *lexer)
{
    return lexer->tokens->count == 1 && abbreviates(lexer->tokens->items[0].text, ".limits", 6);
}

/* A '*' after a blank starts a comment, which in `r = a * 2` is not what the writer meant. */
static void warn_of_lost_product(const Lexer *lexer)
{
    const Tokens *tokens = lexer->tokens;
    const char *word = skip_blanks(lexer->place.at + 1 + (lexer->place.at[1] == '*')),
               *after = skip_blanks(word_end(word));
    bool follows_value = tokens->count > 1 && LAST(*tokens).kind == TOKEN_WORD;
    bool ends_as_product = strchr("\n$*/+-()", *after) || *skip_blanks(word_end(after)) == '=';
    if (follows_value && (after > word || *word == '(') && *word != '*' && ends_as_product) {
        report_warning(&lexer->place.context->diagnostics, lexer->where,
                       "the text from '*' on is read as a comment");
        report_remedy(&lexer->place.context->diagnostics,
                      "put a product in single quotes, or a comment after '$'");
    }
}

static void lex_unquoted(Lexer *lexer)
{
    const char *start = lexer->place.at;
    TokenKind kind = TOKEN_WORD;
    if (expects_value(lexer) || starts_element_text(lexer)) {
        lexer->place.at = value_end(start);
    } else if (starts_any_case(start, "params:")) {
        lexer->place.at += strlen("params:");
    } else if (*start == '=' || *start == '(' || *start == ')') {
        kind = *start == '=' ? TOKEN_EQUALS : *start == '(' ? TOKEN_OPEN : TOKEN_CLOSE;
        lexer->place.at++;
    } else {
        lexer->place.at = word_end(start);
    }
    /* One is left where two lines were joined. In a .param it is a sum without its quotes, and is refused. */
    bool lone_plus = *start == '+' && lexer->place.at == start + 1;
    if (!lone_plus || (in_parameters(lexer) && *skip_blanks(word_end(skip_blanks(lexer->place.at))) != '='))
        add_token(lexer, kind, start, lexer->place.at);
}

/* What follows the name of a command. */
static void finish_command(Lexer *lexer)
{
    Token *command = lexer->tokens->items;
    command->text = command_spelling(command->text);
    if (token_is(command, ".if") || token_is(command, ".elseif")) {
        Span condition = span_take_condition(&lexer->place);
        add_token(lexer, TOKEN_QUOTED, condition.start, condition.end);
    }
    const char *next = skip_blanks(lexer->place.at);
    if (*next == '=')
        lexer->place.at = next + 1;
}

bool deck_lex_line(TextPlace place, Location where, Tokens *tokens)
{
    Lexer lexer = {place, tokens, where};
    while (lexer.place.at < lexer.place.end && *lexer.place.at != '$' && *lexer.place.at != ';') {
        const char *at = lexer.place.at;
        const char *bare_end = is_blank(*at) ? nullptr : bare_expression_end(tokens, at);
        if (bare_end) {
            add_token(&lexer, TOKEN_QUOTED, at, bare_end);
            lexer.place.at = bare_end;
        } else if (is_separator(*at)) {
            lexer.place.at++;
        } else if (*at == '*' && at != place.at && is_blank(at[-1]) && !expects_target(&lexer)) {
            warn_of_lost_product(&lexer);
            break;
        } else if (starts_quoted(at)) {
            if (!lex_quoted(&lexer))
                return false;
        } else {
            bool is_command = tokens->count == 0 && *at == '.';
            lex_unquoted(&lexer);
            if (is_command)
                finish_command(&lexer);
        }
    }
    return true;
}
