#include "netlist/deck/source_forms.h"

#include "base/limits.h"
#include "netlist/deck/element.h"

#include <math.h>

typedef struct {
    Arena *arena;
    ARRAY(char) text;
} Writer;

static void write_text(Writer *writer, const char *text)
{
    for (; *text; text++)
        PUSH(writer->arena, &writer->text, *text);
}

static WrittenExpression finish(Writer *writer, const Fields *fields, ExpressionSyntax syntax)
{
    PUSH(writer->arena, &writer->text, '\0');
    return (WrittenExpression){writer->text.items, fields->origin.where, syntax};
}

static WrittenExpression refuse(Fields *fields, const char *form)
{
    element_report_form(fields, form);
    return (WrittenExpression){};
}

/* The points are the plain fields from `first` on. */
static WrittenExpression write_table(Fields *fields, const char *input, size_t first)
{
    if (fields->plain.count < first + 2 || (fields->plain.count - first) % 2 != 0)
        return refuse(fields, "two nodes, and TABLE {input} = (x1,y1) (x2,y2) ...");
    Writer writer = {&fields->scope->job->scratch};
    write_text(&writer, arena_join(writer.arena, "table(", input));
    for (size_t k = first; k < fields->plain.count; k++)
        write_text(&writer, arena_join(writer.arena, ",", fields->plain.items[k]->text));
    write_text(&writer, ")");
    return finish(&writer, fields, SYNTAX_PSPICE);
}

/* SPICE2's order of terms: 1, a, b, aa, ab, bb, aaa, ... `factors` holds `*degree` inputs, in rising order.
 */
static void next_product(size_t *factors, size_t *degree, size_t inputs)
{
    size_t place = *degree;
    while (place > 0 && factors[place - 1] + 1 == inputs)
        place--;
    size_t next = place > 0 ? factors[place - 1] + 1 : 0;
    *degree += place == 0;
    for (size_t k = place > 0 ? place - 1 : 0; k < *degree; k++)
        factors[k] = next;
}

static const char *poly_input(Fields *fields, const Token *const *names, bool is_current)
{
    Arena *scratch = &fields->scope->job->scratch;
    return is_current ? arena_format(scratch, "*i(%s)", names[0]->text)
                      : arena_format(scratch, "*v(%s,%s)", names[0]->text, names[1]->text);
}

/* The plain fields are two nodes, POLY, the number of inputs, the inputs and the coefficients. */
static WrittenExpression write_poly(Fields *fields)
{
    bool is_current = strchr("fh", element_letter(fields));
    const char *form = is_current ? "two nodes, POLY(n), n voltage sources and the coefficients"
                                  : "two nodes, POLY(n), n pairs of nodes and the coefficients";
    double n = fields->plain.count > 3 ? fields_number(fields, fields->plain.items[3]) : 0.0;
    size_t each = is_current ? 1 : 2;
    if (fields->failed)
        return (WrittenExpression){};
    if (n < 1.0 || n != floor(n) || 4.0 + n * (double)each >= (double)fields->plain.count)
        return refuse(fields, form);
    size_t inputs = (size_t)n, first = 4 + inputs * each, count = fields->plain.count - first;
    if (count > LIMIT_POLY_COEFFICIENTS) {
        fields_error(fields, "a POLY has at most %d coefficients", LIMIT_POLY_COEFFICIENTS);
        return (WrittenExpression){};
    }
    Writer writer = {&fields->scope->job->scratch};
    size_t *factors = NEW_ARRAY(writer.arena, size_t, count + 1);
    size_t degree = inputs == 1 && count == 1; /* a lone coefficient is a gain */
    write_text(&writer, "0");
    for (size_t k = 0; k < count; k++, next_product(factors, &degree, inputs)) {
        double coefficient = fields_number(fields, fields->plain.items[first + k]);
        if (coefficient == 0.0)
            continue;
        write_text(&writer, arena_format(writer.arena, "%+.16g", coefficient));
        for (size_t j = 0; j < degree; j++)
            write_text(&writer, poly_input(fields, &fields->plain.items[4 + factors[j] * each], is_current));
    }
    return finish(&writer, fields, SYNTAX_HSPICE);
}

static bool is_word_at(const Fields *fields, size_t place, const char *word)
{
    return place < fields->plain.count && token_is(fields->plain.items[place], word);
}

WrittenExpression source_expression(Fields *fields, bool gives_voltage)
{
    const Token **plain = fields->plain.items;
    if (is_word_at(fields, 2, "poly"))
        return write_poly(fields);
    if (strchr("fh", element_letter(fields)))
        return (WrittenExpression){};
    if (is_word_at(fields, 2, "table"))
        return write_table(fields, fields->plain.count > 3 ? plain[3]->text : "", 4);
    if (is_word_at(fields, 4, "table") && fields->plain.count > 5)
        return write_table(
            fields, arena_format(&fields->scope->job->scratch, "v(%s,%s)", plain[2]->text, plain[3]->text),
            5);
    if (is_word_at(fields, 2, "value") && fields->plain.count == 4)
        return (WrittenExpression){plain[3]->text, plain[3]->where, SYNTAX_PSPICE};
    const NamedField *field = fields_find(fields, gives_voltage ? "vol|volt|value" : "cur|value");
    if (field && fields->plain.count != 2) {
        fields_error(fields, "%s needs two nodes and an expression", fields->origin.name);
        (void)report_remedy(fields->diagnostics, "put the expression in single quotes");
    }
    if (!field || fields->failed)
        return (WrittenExpression){};
    const Token *value = field->values.items[0];
    return (WrittenExpression){value->text, value->where,
                               token_is(field->name, "value") ? SYNTAX_EITHER : SYNTAX_HSPICE};
}

bool has_bare_expression(const Fields *fields, const char *key)
{
    return statement_has(fields->statement, 4, TOKEN_EQUALS) && token_is(&fields->statement->items[3], key) &&
           fields->plain.count >= 2;
}

/* The lexer makes a token of each of its lines. */
WrittenExpression bare_expression(Fields *fields)
{
    const Statement *statement = fields->statement;
    Writer writer = {&fields->scope->job->scratch};
    fields->named.items[0].was_read = true;
    size_t pieces = 0;
    for (; statement_has(statement, 5 + pieces, TOKEN_QUOTED); pieces++)
        write_text(&writer, arena_join(writer.arena, pieces ? " " : "", statement->items[5 + pieces].text));
    if (pieces == 0 || fields->plain.count != 1 + pieces)
        return refuse(fields, "two nodes and an expression");
    return finish(&writer, fields, SYNTAX_PSPICE);
}

const Statement *without_table_equals(Arena *arena, const Statement *statement)
{
    const Token *items = statement->items;
    if (!strchr("eg", *items[0].text) || statement->count < 7)
        return statement;
    size_t equals = token_is(&items[3], "table") ? 5 : token_is(&items[5], "table") ? 6 : 0;
    if (items[equals].kind != TOKEN_EQUALS)
        return statement;
    Token *kept = arena_copy(arena, items, statement->count, sizeof *items);
    memmove(kept + equals, kept + equals + 1, (statement->count - equals - 1) * sizeof *kept);
    return arena_copy(arena, &(Statement){kept, statement->count - 1}, 1, sizeof(Statement));
}
