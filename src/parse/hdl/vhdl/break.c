/* "break q => value" sets a quantity, and for that moment leaves its derivative free. So q'dot becomes a
 * quantity of its own, whose equation is q == value while a signal says so, and otherwise says what q'dot is.
 */
#include "parse/hdl/vhdl/reader.h"

#include "base/strings.h"

/* In seconds. The operating point is found before this has passed, and a later break lasts for one step. */
constexpr double MOMENT = 1e-15;

static const HdlExpression *part_of(HdlParser *parser, const char *quantity, const char *part)
{
    return make_leaf(parser, HDL_NAME, arena_join(parser->arena, quantity, part));
}

static void free_derivative(Vhdl *reader, const HdlExpression *quantity)
{
    HdlParser *parser = &reader->parser;
    HdlDeclarations *list = &reader->module->declarations;
    const HdlExpression *rate = part_of(parser, quantity->name, "'dot"),
                        *value = part_of(parser, quantity->name, "'value"),
                        *is_set = part_of(parser, quantity->name, "'set");
    FOR_EACH (HdlDeclaration *const, declaration, *list)
        if (same((*declaration)->name, rate->name))
            return;
    make_declaration(parser, list, (HdlDeclaration){HDL_QUANTITY, .name = rate->name});
    make_declaration(parser, list, (HdlDeclaration){HDL_SIGNAL, .name = value->name});
    make_declaration(parser, list, (HdlDeclaration){HDL_SIGNAL, HDL_INTEGER, .name = is_set->name});
    HdlStatement *choice = make_statement(parser, HDL_IF), *held = make_statement(parser, HDL_EQUATE),
                 *moving = make_statement(parser, HDL_EQUATE);
    const HdlExpression *is_small_signal =
        make_call(parser, "===", vhdl_domain(parser), make_number(parser, 2.0, HDL_INTEGER));
    choice->value = make_call(parser, "&&", is_set, make_call(parser, "!", is_small_signal, nullptr));
    held->target = make_call(parser, "-", quantity, value);
    held->value = make_number(parser, 0.0, HDL_REAL);
    moving->target = rate;
    moving->value = make_call(parser, "ddt", quantity, nullptr);
    choice->body = held;
    choice->otherwise = moving;
    PUSH(parser->arena, &reader->module->body.children, choice);
}

static void schedule(HdlParser *parser, HdlStatement *block, const HdlExpression *target,
                     const HdlExpression *value, double delay)
{
    HdlStatement *statement = make_statement(parser, HDL_SCHEDULE);
    statement->target = target;
    statement->value = value;
    statement->delay = make_number(parser, delay, HDL_REAL);
    statement->queueing = HDL_JOINS;
    PUSH(parser->arena, &block->children, statement);
}

static void read_element(Vhdl *reader, HdlStatement *block)
{
    HdlParser *parser = &reader->parser;
    if (!reader->module || !parser_sees_name(parser) || !lexeme_is(parser_peek(parser, 1), "=>")) {
        parser_fail(parser, "a break can set only a quantity that is given by its plain name");
        return;
    }
    const HdlExpression *quantity = make_leaf(parser, HDL_NAME, parser_name(parser));
    parser_next(parser);
    free_derivative(reader, quantity);
    schedule(parser, block, part_of(parser, quantity->name, "'value"), vhdl_expression(reader), 0.0);
    schedule(parser, block, part_of(parser, quantity->name, "'set"), make_number(parser, 1.0, HDL_INTEGER),
             0.0);
    schedule(parser, block, part_of(parser, quantity->name, "'set"), make_number(parser, 0.0, HDL_INTEGER),
             MOMENT);
}

/* The solver finds jumps by itself, so one that sets no quantity has nothing to do. */
const HdlStatement *vhdl_break(Vhdl *reader, bool is_sequential)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *block = make_statement(parser, HDL_BLOCK), *choice = make_statement(parser, HDL_IF),
                 *wait = make_statement(parser, HDL_WAIT), *process = make_statement(parser, HDL_ALWAYS);
    for (bool more = !parser_sees(parser, "on when ;"); more; more = parser_takes(parser, ","))
        read_element(reader, block);
    if (parser_takes(parser, "on"))
        vhdl_sensitivity(reader, wait);
    choice->value =
        parser_takes(parser, "when") ? vhdl_expression(reader) : make_number(parser, 1.0, HDL_INTEGER);
    choice->body = block;
    if (block->children.count == 0)
        return block;
    if (wait->events.count == 0)
        hdl_sense_expression(parser->arena, choice->value, &wait->events);
    process->body = make_pair(parser, choice, wait);
    return is_sequential ? choice : process;
}
