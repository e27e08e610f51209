#include "parse/deck/deck.h"

#include "base/limits.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    /* The top level, then each .subckt and each branch that is not yet ended. */
    Subcircuit *open[LIMIT_SUBCIRCUIT_DEPTH + LIMIT_CONDITION_DEPTH + 1];
    size_t depth, branch_depth, definitions;
} Builder;

static bool read_argument_names(Builder *builder, const Statement *statement, size_t *at,
                                Definition *definition)
{
    definition->is_function = true;
    for ((*at)++; statement_has(statement, *at, TOKEN_WORD); (*at)++)
        PUSH(builder->arena, &definition->arguments, statement->items[*at].text);
    if (!statement_has(statement, (*at)++, TOKEN_CLOSE))
        return report_error(builder->diagnostics, definition->name->where,
                            "the argument list of function '%s' is not closed", definition->name->raw);
    return true;
}

static bool read_definitions(Builder *builder, const Statement *statement, size_t at,
                             Definitions *definitions)
{
    while (at < statement->count) {
        Definition definition = {.name = &statement->items[at++], .order = ++builder->definitions};
        const Token *name = definition.name;
        if (name->kind == TOKEN_CLOSE)
            continue;
        if (name->kind != TOKEN_WORD || !(is_letter(*name->text) || *name->text == '_')) {
            report_error(builder->diagnostics, name->where, "'%s' is not a parameter name", name->raw);
            return report_remedy(builder->diagnostics, "put an expression with blanks in single quotes");
        }
        if (statement_has(statement, at, TOKEN_OPEN) &&
            !read_argument_names(builder, statement, &at, &definition))
            return false;
        at += statement_has(statement, at, TOKEN_EQUALS);
        if (at >= statement->count || !token_is_value(&statement->items[at]) ||
            statement_has(statement, at + 1, TOKEN_EQUALS))
            return report_error(builder->diagnostics, name->where, "parameter '%s' has no value", name->raw);
        definition.value = &statement->items[at++];
        PUSH(builder->arena, definitions, definition);
    }
    return true;
}

static bool read_parameters(Builder *builder, const Statement *statement)
{
    if (statement->count == 1)
        return report_error(builder->diagnostics, statement->items[0].where, "%s defines nothing",
                            statement->items[0].text);
    return read_definitions(builder, statement, 1, &builder->open[builder->depth]->parameters);
}

static void warn_of_redefinition(Builder *builder, const char *what, const Token *name, const Token *earlier)
{
    if (earlier->where.file != name->where.file || earlier->where.line != name->where.line)
        report_warning(builder->diagnostics, name->where, "%s '%s' replaces the one defined at %s:%d", what,
                       name->raw, earlier->where.file->path, earlier->where.line);
}

static bool open_subcircuit(Builder *builder, const Statement *statement)
{
    Location where = statement->items[0].where;
    if (builder->depth - builder->branch_depth == LIMIT_SUBCIRCUIT_DEPTH)
        return report_error(builder->diagnostics, where, "subcircuits are nested more than %d deep",
                            LIMIT_SUBCIRCUIT_DEPTH);
    Subcircuit *subcircuit = NEW(builder->arena, Subcircuit);
    size_t at = 1;
    for (; at < statement->count && !statement_has(statement, at + 1, TOKEN_EQUALS); at++) {
        const Token *token = &statement->items[at];
        if (!token_is_value(token) || token_is(token, "params:"))
            continue;
        if (subcircuit->name)
            PUSH(builder->arena, &subcircuit->ports, token);
        else
            subcircuit->name = token;
    }
    if (!subcircuit->name)
        return report_error(builder->diagnostics, where, ".subckt needs a name");
    Table *siblings = &builder->open[builder->depth]->subcircuits;
    const Subcircuit *earlier = table_get(siblings, subcircuit->name->text);
    if (earlier)
        warn_of_redefinition(builder, "subcircuit", subcircuit->name, earlier->name);
    table_put(builder->arena, siblings, subcircuit->name->text, subcircuit);
    builder->open[++builder->depth] = subcircuit;
    return read_definitions(builder, statement, at, &subcircuit->defaults);
}

/* The .if block whose branch is being read, or nullptr. */
static Conditional *open_conditional(const Builder *builder)
{
    bool is_branch = builder->depth > 0 && !builder->open[builder->depth]->name;
    return is_branch ? &LAST(builder->open[builder->depth - 1]->conditionals) : nullptr;
}

static bool check_conditional_ended(const Builder *builder)
{
    const Conditional *conditional = open_conditional(builder);
    return !conditional || report_error(builder->diagnostics, conditional->where, "this .if has no .endif");
}

static bool start_branch(Builder *builder, Conditional *conditional, const Statement *statement)
{
    const Token *command = statement->items, *condition = statement->count > 1 ? command + 1 : nullptr;
    if (token_is(command, ".else") && condition)
        return report_error(builder->diagnostics, command->where, ".else takes no condition: write .elseif");
    if (!token_is(command, ".else") && (!condition || !*condition->text))
        return report_error(builder->diagnostics, command->where, "%s needs a condition", command->raw);
    builder->open[builder->depth] = NEW(builder->arena, Subcircuit);
    PUSH(builder->arena, &conditional->branches, (Branch){condition, builder->open[builder->depth]});
    return true;
}

static bool read_if(Builder *builder, const Statement *statement)
{
    Location where = statement->items[0].where;
    if (builder->branch_depth++ == LIMIT_CONDITION_DEPTH)
        return report_error(builder->diagnostics, where, ".if blocks are nested more than %d deep",
                            LIMIT_CONDITION_DEPTH);
    Subcircuit *outer = builder->open[builder->depth++];
    PUSH(builder->arena, &outer->conditionals,
         (Conditional){.position = outer->statements.count, .where = where});
    return start_branch(builder, &LAST(outer->conditionals), statement);
}

/* .elseif, .else or .endif */
static bool end_branch(Builder *builder, const Statement *statement)
{
    const Token *command = statement->items;
    Conditional *conditional = open_conditional(builder);
    if (!conditional)
        return report_error(builder->diagnostics, command->where, "%s without an .if", command->raw);
    if (token_is(command, ".endif")) {
        builder->depth--;
        builder->branch_depth--;
        return true;
    }
    if (!LAST(conditional->branches).condition)
        return report_error(builder->diagnostics, command->where, "%s after .else", command->raw);
    return start_branch(builder, conditional, statement);
}

static bool close_subcircuit(Builder *builder, const Statement *statement)
{
    if (!check_conditional_ended(builder))
        return false;
    if (builder->depth == 0)
        return report_error(builder->diagnostics, statement->items[0].where, ".ends without a .subckt");
    const Token *name = builder->open[builder->depth--]->name;
    FOR_EACH (const Token, token, *statement)
        if (token > statement->items && token_is_value(token) && !same(token->text, name->text))
            report_warning(builder->diagnostics, token->where, ".ends names '%s' but ends '%s'", token->raw,
                           name->raw);
    return true;
}

static bool read_model(Builder *builder, const Statement *statement)
{
    if (statement->count < 3 || !token_is_value(&statement->items[1]) ||
        !statement_has(statement, 2, TOKEN_WORD))
        return report_error(builder->diagnostics, statement->items[0].where,
                            ".model needs a name and a type");
    Table *models = &builder->open[builder->depth]->models;
    const Token *name = &statement->items[1];
    const Statement *earlier = table_get(models, name->text);
    if (earlier)
        warn_of_redefinition(builder, "model", name, &earlier->items[1]);
    table_put(builder->arena, models, name->text,
              arena_copy(builder->arena, statement, 1, sizeof *statement));
    return true;
}

static bool add_statement(Builder *builder, const Statement *statement)
{
    static const struct {
        const char *word;
        size_t shortest;
        bool (*read)(Builder *, const Statement *);
    } structural[] = {
        {".parameters", 5, read_parameters}, {".subckt", 7, open_subcircuit},
        {".macro", 6, open_subcircuit},      {".ends", 5, close_subcircuit},
        {".eom", 4, close_subcircuit},       {".model", 6, read_model},
        {".func", 5, read_parameters},       {".if", 3, read_if},
        {".elseif", 7, end_branch},          {".else", 5, end_branch},
        {".endif", 6, end_branch},
    };
    const char *word = statement->items[0].text;
    for (size_t k = 0; *word == '.' && k < COUNT_OF(structural); k++)
        if (abbreviates(word, structural[k].word, structural[k].shortest))
            return structural[k].read(builder, statement);
    PUSH(builder->arena, &builder->open[builder->depth]->statements, *statement);
    return true;
}

const Subcircuit *deck_from_statements(Context *context, const Statements *statements)
{
    Builder builder = {&context->arena, &context->diagnostics, .open = {NEW(&context->arena, Subcircuit)}};
    FOR_EACH (const Statement, statement, *statements)
        if (!add_statement(&builder, statement))
            return nullptr;
    if (builder.depth == 0)
        return builder.open[0];
    if (!check_conditional_ended(&builder))
        return nullptr;
    const Token *name = builder.open[builder.depth]->name;
    report_error(builder.diagnostics, name->where, "subcircuit '%s' has no .ends", name->raw);
    return nullptr;
}

const Subcircuit *deck_parse(Context *context, const SourceFile *file, DeckForm form)
{
    Statements statements = {};
    return deck_read_statements(context, file, form, &statements) ? deck_from_statements(context, &statements)
                                                                  : nullptr;
}

const Token *deck_called_name(const Statement *statement)
{
    if (*statement->items[0].text != 'x')
        return nullptr;
    const Token *name = nullptr;
    for (size_t at = 1; at < statement->count && !statement_has(statement, at + 1, TOKEN_EQUALS); at++)
        if (token_is_value(&statement->items[at]) && !token_is(&statement->items[at], "params:"))
            name = &statement->items[at];
    return name;
}
