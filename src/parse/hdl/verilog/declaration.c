/* Parameters and variables. */
#include "parse/hdl/verilog/reader.h"

void verilog_bounds(Verilog *reader, HdlDeclaration *declaration)
{
    HdlParser *parser = &reader->parser;
    if (!parser_takes(parser, "["))
        return;
    declaration->left = verilog_expression(reader);
    parser_expect(parser, ":");
    declaration->right = verilog_expression(reader);
    parser_expect(parser, "]");
}

/* Whether the value lies in the range, or the set, that comes next. */
static const HdlExpression *read_range(Verilog *reader, const HdlExpression *value)
{
    HdlParser *parser = &reader->parser;
    if (parser_sees(parser, "{ '{")) {
        const HdlExpression *any = nullptr, *set = verilog_primary(reader);
        FOR_EACH (const HdlExpression *const, member, set->arguments)
            any = make_joined(parser, "||", any, make_call(parser, "==", value, *member));
        return any ? any : make_number(parser, 0.0, HDL_INTEGER);
    }
    bool is_closed = parser_sees(parser, "["), is_range = parser_takes(parser, "[ (");
    const HdlExpression *low = verilog_expression(reader);
    if (!is_range || parser_takes(parser, ")"))
        return make_call(parser, "==", value, low);
    parser_expect(parser, ":");
    const HdlExpression *high = verilog_expression(reader);
    high = make_call(parser, parser_sees(parser, "]") ? "<=" : "<", value, high);
    parser_expect(parser, "] )");
    return make_call(parser, "&&", make_call(parser, is_closed ? ">=" : ">", value, low), high);
}

static const HdlExpression *read_ranges(Verilog *reader, const char *name)
{
    HdlParser *parser = &reader->parser;
    const HdlExpression *value = make_leaf(parser, HDL_NAME, name), *within = nullptr, *outside = nullptr;
    while (parser_sees(parser, "from exclude")) {
        if (lexeme_is(parser_next(parser), "from"))
            within = make_joined(parser, "||", within, read_range(reader, value));
        else
            outside = make_joined(parser, "&&", outside,
                                  make_call(parser, "!", read_range(reader, value), nullptr));
    }
    return outside ? make_joined(parser, "&&", within, outside) : within;
}

static HdlType type_named(const Lexeme *token)
{
    return lexeme_is(token, "integer genvar") ? HDL_INTEGER
           : lexeme_is(token, "string")       ? HDL_TEXT
                                              : HDL_REAL;
}

void verilog_parameters(Verilog *reader, HdlDeclarations *list)
{
    HdlParser *parser = &reader->parser;
    HdlDeclaration common = {parser_sees(parser, "localparam") ? HDL_CONSTANT : HDL_PARAMETER};
    parser_expect(parser, "parameter localparam");
    common.type = type_named(parser_peek(parser, 0));
    common.is_untyped = !parser_takes(parser, "real integer string");
    do {
        HdlDeclaration *parameter = make_declaration(parser, list, common);
        parameter->name = parser_name(parser);
        verilog_bounds(reader, parameter);
        parser_expect(parser, "=");
        parameter->value = verilog_expression(reader);
        parameter->is_valid = read_ranges(reader, parameter->name);
        verilog_skip_attributes(reader);
    } while (parser_takes(parser, ",") && !parser_sees(parser, "parameter localparam"));
}

bool verilog_data(Verilog *reader, HdlDeclarations *list)
{
    HdlParser *parser = &reader->parser;
    verilog_skip_attributes(reader);
    if (parser_sees(parser, "parameter localparam")) {
        verilog_parameters(reader, list);
    } else if (parser_sees(parser, "real integer genvar")) {
        HdlType type = type_named(parser_next(parser));
        do {
            HdlDeclaration *variable = make_declaration(parser, list, (HdlDeclaration){HDL_VARIABLE, type});
            variable->name = parser_name(parser);
            verilog_bounds(reader, variable);
            variable->value = parser_takes(parser, "=") ? verilog_expression(reader) : nullptr;
            verilog_skip_attributes(reader);
        } while (parser_takes(parser, ","));
    } else {
        return false;
    }
    parser_expect(parser, ";");
    return true;
}
