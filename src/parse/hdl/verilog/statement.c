#include "parse/hdl/verilog/reader.h"

static const HdlExpression *in_seconds(Verilog *reader, const HdlExpression *units)
{
    HdlParser *parser = &reader->parser;
    if (reader->time_unit == 0.0 && !parser->failed)
        parser->failed =
            !report_error(parser->diagnostics, units->where, "a delay needs a `timescale before its module");
    return make_call(parser, "*", units, make_number(parser, reader->time_unit, HDL_REAL));
}

/* What follows a '#', in seconds. */
static const HdlExpression *read_delay(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    return in_seconds(reader, parser_sees_name(parser) ? make_leaf(parser, HDL_NAME, parser_name(parser))
                                                       : verilog_primary(reader));
}

void verilog_delays(Verilog *reader, const HdlExpression *delays[2])
{
    HdlParser *parser = &reader->parser;
    if (!parser_takes(parser, "(")) {
        delays[0] = read_delay(reader);
        return;
    }
    delays[0] = in_seconds(reader, verilog_expression(reader));
    if (parser_takes(parser, ","))
        delays[1] = in_seconds(reader, verilog_expression(reader));
    parser_expect(parser, ")");
}

static HdlStatement *read_block(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *block = make_statement(parser, HDL_BLOCK);
    if (parser_takes(parser, ":"))
        parser_name(parser);
    while (parser_is_before(parser, "end"))
        if (!verilog_data(reader, &block->locals)) {
            const HdlStatement *child = verilog_statement(reader);
            PUSH(parser->arena, &block->children, child);
        }
    parser_next(parser);
    return block;
}

static HdlStatement *read_if(Verilog *reader)
{
    HdlStatement *choice = make_statement(&reader->parser, HDL_IF);
    choice->value = verilog_enclosed(reader);
    choice->body = verilog_statement(reader);
    choice->otherwise = parser_takes(&reader->parser, "else") ? verilog_statement(reader) : nullptr;
    return choice;
}

static const HdlStatement *read_case(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    const HdlExpression *subject = verilog_enclosed(reader);
    const HdlStatement *first = nullptr, **link = &first, *fallback = make_statement(parser, HDL_BLOCK);
    while (parser_is_before(parser, "endcase")) {
        if (parser_takes(parser, "default")) {
            parser_takes(parser, ":");
            fallback = verilog_statement(reader);
            continue;
        }
        HdlStatement *arm = make_statement(parser, HDL_IF);
        do
            arm->value = make_joined(parser, "||", arm->value,
                                     make_call(parser, "===", subject, verilog_expression(reader)));
        while (parser_takes(parser, ","));
        parser_expect(parser, ":");
        arm->body = verilog_statement(reader);
        *link = arm;
        link = &arm->otherwise;
    }
    parser_next(parser);
    *link = fallback;
    return first;
}

/* "a = #d b" holds the value while it waits. */
static HdlStatement *delayed(HdlParser *parser, HdlStatement *assignment)
{
    const HdlExpression *held = make_leaf(parser, HDL_NAME, "$held");
    HdlStatement *wait = make_statement(parser, HDL_WAIT);
    wait->delay = assignment->delay;
    HdlStatement *block =
        make_pair(parser, make_assignment(parser, held, assignment->value),
                  make_pair(parser, wait, make_assignment(parser, assignment->target, held)));
    make_declaration(parser, &block->locals,
                     (HdlDeclaration){HDL_VARIABLE, .is_untyped = true, .name = held->name});
    return block;
}

/* "V(out) : a == b" is the contribution V(out) <+ V(out) + b - a. */
static HdlStatement *read_indirect(Verilog *reader, HdlStatement *statement)
{
    HdlParser *parser = &reader->parser;
    const HdlExpression *equation = verilog_expression(reader);
    if (equation->kind != HDL_CALL || !hdl_is_among(equation->name, "==")) {
        parser_fail(parser, "an indirect assignment needs an equation, with ==");
        return statement;
    }
    statement->kind = HDL_CONTRIBUTE;
    statement->value =
        make_call(parser, "+", statement->target,
                  make_call(parser, "-", equation->arguments.items[1], equation->arguments.items[0]));
    return statement;
}

/* An assignment, a contribution or a task, without its ';'. */
static HdlStatement *read_simple(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *statement = make_statement(parser, HDL_ASSIGN);
    if (!parser_sees_name(parser))
        parser_want(parser, "a statement");
    bool is_task = *parser_peek(parser, 0)->text == '$';
    const HdlExpression *first = verilog_primary(reader);
    if (is_task) {
        statement->kind = HDL_TASK;
        statement->value = first;
        return statement;
    }
    statement->target = first;
    if (!reader->is_digital && parser_takes(parser, ":"))
        return read_indirect(reader, statement);
    if (parser_takes(parser, reader->is_digital ? "<=" : "<+"))
        statement->kind = reader->is_digital ? HDL_SCHEDULE : HDL_CONTRIBUTE;
    else
        parser_expect(parser, "=");
    statement->queueing = HDL_JOINS;
    statement->delay = reader->is_digital && parser_takes(parser, "#") ? read_delay(reader) : nullptr;
    statement->value = verilog_expression(reader);
    return statement->delay && statement->kind == HDL_ASSIGN ? delayed(parser, statement) : statement;
}

static HdlStatement *read_loop(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *loop = make_statement(parser, HDL_WHILE);
    const Lexeme *word = parser_next(parser);
    if (!lexeme_is(word, "for")) {
        loop->value =
            lexeme_is(word, "forever") ? make_number(parser, 1.0, HDL_INTEGER) : verilog_enclosed(reader);
        loop->body = verilog_statement(reader);
        const HdlExpression *bounds[] = {make_number(parser, 1.0, HDL_INTEGER), loop->value};
        return lexeme_is(word, "repeat") ? make_count(parser, "$round", bounds, bounds[0], loop->body) : loop;
    }
    parser_expect(parser, "(");
    const HdlStatement *first = read_simple(reader);
    parser_expect(parser, ";");
    loop->value = verilog_expression(reader);
    parser_expect(parser, ";");
    const HdlStatement *step = read_simple(reader);
    parser_expect(parser, ")");
    loop->body = make_pair(parser, verilog_statement(reader), step);
    return make_pair(parser, first, loop);
}

static const HdlExpression *read_event(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    const char *edge = parser_takes(parser, "posedge")   ? "$posedge"
                       : parser_takes(parser, "negedge") ? "$negedge"
                                                         : "$change";
    bool is_analog = parser_sees(parser, "cross above timer initial_step final_step");
    const HdlExpression *subject = verilog_expression(reader);
    return is_analog ? subject : make_call(parser, edge, subject, nullptr);
}

static HdlStatement *read_event_control(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *control = make_statement(parser, reader->is_digital ? HDL_WAIT : HDL_ON);
    bool is_any = parser_takes(parser, "*");
    if (!is_any) {
        is_any = parser_takes(parser, "(*");
        if (!is_any)
            parser_expect(parser, "(");
        for (bool more = !is_any; more; more = parser_takes(parser, "or ,")) {
            const HdlExpression *event = read_event(reader);
            PUSH(parser->arena, &control->events, event);
        }
        parser_expect(parser, ")");
    }
    const HdlStatement *body = verilog_statement(reader);
    if (is_any)
        hdl_sense_statement(parser->arena, body, &control->events);
    control->body = reader->is_digital ? nullptr : body;
    return reader->is_digital ? make_pair(parser, control, body) : control;
}

static const HdlStatement *read_any(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    if (parser_takes(parser, "begin"))
        return read_block(reader);
    if (parser_takes(parser, "if"))
        return read_if(reader);
    if (parser_takes(parser, "case"))
        return read_case(reader);
    if (parser_sees(parser, "for while repeat forever"))
        return read_loop(reader);
    if (parser_takes(parser, "@"))
        return read_event_control(reader);
    if (reader->is_digital && parser_takes(parser, "#")) {
        HdlStatement *wait = make_statement(parser, HDL_WAIT);
        wait->delay = read_delay(reader);
        return make_pair(parser, wait, verilog_statement(reader));
    }
    const HdlStatement *statement =
        parser_sees(parser, ";") ? make_statement(parser, HDL_BLOCK) : read_simple(reader);
    parser_expect(parser, ";");
    return statement;
}

const HdlStatement *verilog_statement(Verilog *reader)
{
    verilog_skip_attributes(reader);
    parser_descend(&reader->parser);
    const HdlStatement *statement = read_any(reader);
    reader->parser.depth--;
    return statement;
}
