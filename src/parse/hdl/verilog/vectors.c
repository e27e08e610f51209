/* A vector of nodes is so many nodes, named as "bus[3]". So its bounds must be known as it is read. */
#include "parse/hdl/verilog/reader.h"

#include "base/strings.h"

#include <math.h>

enum { WIDEST_VECTOR = 256 };

/* NaN if it is more than sums and products of numbers. */
static double plain_value(const HdlExpression *expression)
{
    if (expression->kind == HDL_NUMBER)
        return expression->number;
    if (expression->kind != HDL_CALL || !hdl_is_among(expression->name, "+ - *"))
        return NAN;
    double a = plain_value(expression->arguments.items[0]), b = plain_value(expression->arguments.items[1]);
    return same(expression->name, "*") ? a * b : same(expression->name, "+") ? a + b : a - b;
}

Numbers verilog_indices(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    Numbers indices = {};
    if (!parser_takes(parser, "["))
        return indices;
    double first = plain_value(verilog_expression(reader));
    parser_expect(parser, ":");
    double span = plain_value(verilog_expression(reader)) - first;
    if (!(fabs(span) < WIDEST_VECTOR))
        parser_fail(parser, "a vector needs plain numbers or macros for its bounds, and at most %d nodes",
                    WIDEST_VECTOR);
    parser_expect(parser, "]");
    for (size_t k = 0; !parser->failed && (double)k <= fabs(span); k++)
        PUSH(parser->arena, &indices, first + copysign((double)k, span));
    return indices;
}
