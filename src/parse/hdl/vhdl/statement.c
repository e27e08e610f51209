/* Sequential, concurrent and simultaneous statements, and the functions that hold them. */
#include "parse/hdl/vhdl/reader.h"

#include "base/strings.h"

static void add_child(HdlParser *parser, HdlStatement *block, const HdlStatement *child)
{
    PUSH(parser->arena, &block->children, child);
}

static void read_function(Vhdl *reader, HdlDeclarations *list)
{
    HdlParser *parser = &reader->parser;
    HdlDeclaration function = {HDL_FUNCTION, .where = parser_place(parser)};
    function.name = parser_name(parser);
    if (parser_sees(parser, "("))
        vhdl_interface(reader, &function.locals, HDL_CONSTANT);
    parser_expect(parser, "return");
    function.type = vhdl_subtype(reader).type;
    if (parser_takes(parser, ";"))
        return; /* its body is in the package's */
    parser_expect(parser, "is");
    parser_descend(parser);
    vhdl_declarations(reader, &function.locals);
    parser->depth--;
    parser_expect(parser, "begin");
    function.body = vhdl_statements(reader, true);
    vhdl_end(parser);
    make_declaration(parser, list, function);
}

void vhdl_declarations(Vhdl *reader, HdlDeclarations *list)
{
    HdlParser *parser = &reader->parser;
    for (parser_takes(parser, "pure impure"); parser_is_before(parser, "begin end");
         parser_takes(parser, "pure impure"))
        if (parser_takes(parser, "function"))
            read_function(reader, list);
        else if (!vhdl_declaration(reader, list))
            parser_want(parser, "a declaration");
}

/* The inside of a block or a generate statement. */
static const HdlStatement *read_region(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    HdlDeclarations locals = {};
    if (parser_sees(parser, "constant signal terminal quantity type subtype function component limit"))
        vhdl_declarations(reader, &locals);
    parser_takes(parser, "begin");
    HdlStatement *block = vhdl_statements(reader, false);
    block->locals = locals;
    return block;
}

static const HdlStatement *read_if(Vhdl *reader, bool is_sequential)
{
    HdlParser *parser = &reader->parser;
    const HdlStatement *first = nullptr, **link = &first;
    do {
        HdlStatement *arm = make_statement(parser, HDL_IF);
        arm->value = vhdl_expression(reader);
        bool generates = !is_sequential && parser_takes(parser, "generate");
        if (!generates)
            parser_expect(parser, is_sequential ? "then" : "use");
        arm->body = generates ? read_region(reader) : vhdl_statements(reader, is_sequential);
        *link = arm;
        link = &arm->otherwise;
    } while (parser_takes(parser, "elsif"));
    if (parser_takes(parser, "else"))
        *link =
            parser_takes(parser, "generate") ? read_region(reader) : vhdl_statements(reader, is_sequential);
    vhdl_end(parser);
    return first;
}

/* Whether the subject has the value, or lies in the range, that comes next. */
static const HdlExpression *read_choice(Vhdl *reader, const HdlExpression *subject)
{
    HdlParser *parser = &reader->parser;
    const HdlExpression *first = vhdl_simple_expression(reader);
    bool rises = parser_sees(parser, "to");
    if (!parser_takes(parser, "to downto"))
        return make_call(parser, "===", subject, first);
    return make_call(parser, "&&", make_call(parser, rises ? ">=" : "<=", subject, first),
                     make_call(parser, rises ? "<=" : ">=", subject, vhdl_simple_expression(reader)));
}

/* The arm for "a | b" or "others". */
static HdlStatement *read_choices(Vhdl *reader, const HdlExpression *subject)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *arm = make_statement(parser, HDL_IF);
    do
        arm->value = make_joined(parser, "||", arm->value,
                                 parser_takes(parser, "others") ? make_number(parser, 1.0, HDL_INTEGER)
                                                                : read_choice(reader, subject));
    while (parser_takes(parser, "|"));
    return arm;
}

/* The choices are complete, so the last needs no test. */
static const HdlStatement *read_case(Vhdl *reader, bool is_sequential)
{
    HdlParser *parser = &reader->parser;
    const HdlExpression *subject = vhdl_expression(reader);
    const HdlStatement *first = make_statement(parser, HDL_BLOCK), **link = &first;
    parser_expect(parser, is_sequential ? "is" : "use");
    while (parser_takes(parser, "when")) {
        HdlStatement *arm = read_choices(reader, subject);
        parser_expect(parser, "=>");
        arm->body = vhdl_statements(reader, is_sequential);
        *link = is_sequential || parser_sees(parser, "when") ? arm : arm->body;
        link = &arm->otherwise;
    }
    vhdl_end(parser);
    return first;
}

static HdlStatement *set_flag(HdlParser *parser, const char *name, double value)
{
    return make_assignment(parser, make_leaf(parser, HDL_NAME, name),
                           make_number(parser, value, HDL_INTEGER));
}

static const HdlExpression *is_clear(HdlParser *parser, const char *flag)
{
    return make_call(parser, "!", make_leaf(parser, HDL_NAME, flag), nullptr);
}

/* "next" sets a flag that passes over the rest of the round, and "exit" one that ends the loop too. */
static HdlStatement *read_leap(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *choice = make_statement(parser, HDL_IF), *skip = set_flag(parser, "$next", 1.0);
    choice->body = lexeme_is(parser_next(parser), "exit")
                       ? make_pair(parser, skip, set_flag(parser, "$exit", 1.0))
                       : skip;
    if (parser_sees_name(parser) || reader->loops == 0)
        parser_fail(parser, "exit and next are supported only in a loop, and with no label");
    choice->value =
        parser_takes(parser, "when") ? vhdl_expression(reader) : make_number(parser, 1.0, HDL_INTEGER);
    reader->leaps++;
    return choice;
}

/* `whole` is a loop, or a block that ends in one. */
static HdlStatement *made_leavable(HdlParser *parser, HdlStatement *whole)
{
    HdlStatement *loop = whole;
    if (whole->kind == HDL_BLOCK)
        LAST(whole->children) = loop = arena_copy(parser->arena, LAST(whole->children), 1, sizeof *loop);
    loop->value = make_call(parser, "&&", is_clear(parser, "$exit"), loop->value);
    HdlStatement *block = make_pair(parser, set_flag(parser, "$exit", 0.0), whole);
    make_declaration(parser, &block->locals, (HdlDeclaration){HDL_VARIABLE, HDL_INTEGER, .name = "$exit"});
    make_declaration(parser, &block->locals, (HdlDeclaration){HDL_VARIABLE, HDL_INTEGER, .name = "$next"});
    return block;
}

static const HdlStatement *read_loop(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *loop = make_statement(parser, HDL_WHILE);
    const char *counter = parser_takes(parser, "for") ? parser_name(parser) : nullptr;
    const HdlExpression *bounds[2] = {};
    const HdlExpression *step = nullptr;
    if (counter) {
        parser_expect(parser, "in");
        step = vhdl_range(reader, bounds);
    }
    loop->value =
        parser_takes(parser, "while") ? vhdl_expression(reader) : make_number(parser, 1.0, HDL_INTEGER);
    parser_expect(parser, "loop");
    size_t outer_leaps = reader->leaps;
    reader->leaps = 0;
    reader->loops++;
    loop->body = vhdl_statements(reader, true);
    reader->loops--;
    vhdl_end(parser);
    bool has_leaps = reader->leaps > 0;
    reader->leaps = outer_leaps;
    if (has_leaps)
        loop->body = make_pair(parser, set_flag(parser, "$next", 0.0), loop->body);
    HdlStatement *whole = counter ? make_count(parser, counter, bounds, step, loop->body) : loop;
    return has_leaps ? made_leavable(parser, whole) : whole;
}

static HdlStatement *read_wait(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *wait = make_statement(parser, HDL_WAIT);
    if (parser_takes(parser, "on"))
        vhdl_sensitivity(reader, wait);
    wait->value = parser_takes(parser, "until") ? vhdl_expression(reader) : nullptr;
    if (wait->events.count == 0)
        hdl_sense_expression(parser->arena, wait->value, &wait->events);
    wait->delay = parser_takes(parser, "for") ? vhdl_expression(reader) : nullptr;
    return wait;
}

/* Strings and images that are joined by '&' become a format and its values. */
static void add_message(HdlParser *parser, HdlExpression *call, const HdlExpression *text)
{
    if (text->kind == HDL_CALL && same(text->name, "$joined")) {
        add_message(parser, call, text->arguments.items[0]);
        add_message(parser, call, LAST(text->arguments));
    } else if (text->kind == HDL_CALL && same(text->name, "'image")) {
        add_argument(parser, call, make_leaf(parser, HDL_STRING, "%g"));
        add_argument(parser, call, LAST(text->arguments));
    } else {
        add_argument(parser, call, text);
    }
}

static HdlStatement *read_assertion(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *test = make_statement(parser, HDL_IF), *task = make_statement(parser, HDL_TASK);
    bool is_assertion = parser_takes(parser, "assert");
    test->value = is_assertion ? make_call(parser, "!", vhdl_expression(reader), nullptr)
                               : make_number(parser, 1.0, HDL_INTEGER);
    const HdlExpression *text = parser_takes(parser, "report")
                                    ? vhdl_expression(reader)
                                    : make_leaf(parser, HDL_STRING, "assertion violation");
    const char *severity = parser_takes(parser, "severity") ? parser_name(parser)
                           : is_assertion                   ? "error"
                                                            : "note";
    HdlExpression *call = make_call(parser,
                                    hdl_is_among(severity, "note")      ? "$info"
                                    : hdl_is_among(severity, "warning") ? "$warning"
                                                                        : "$error",
                                    nullptr, nullptr);
    add_message(parser, call, text);
    task->value = call;
    test->body = task;
    return test;
}

static HdlStatement *read_waveform(Vhdl *reader, const HdlExpression *target, HdlQueueing queueing)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *block = make_statement(parser, HDL_BLOCK);
    for (bool more = !parser_takes(parser, "unaffected"); more; more = parser_takes(parser, ",")) {
        HdlStatement *element = make_statement(parser, HDL_SCHEDULE);
        element->target = target;
        element->queueing = block->children.count > 0 ? HDL_CUTS_LATER : queueing;
        element->value = vhdl_expression(reader);
        element->delay = parser_takes(parser, "after") ? vhdl_expression(reader) : nullptr;
        add_child(parser, block, element);
    }
    return block;
}

/* From after the "<=". `subject` is that of "with ... select", or nullptr. */
static const HdlStatement *read_signal_assignment(Vhdl *reader, const HdlExpression *target,
                                                  const HdlExpression *subject)
{
    HdlParser *parser = &reader->parser;
    HdlQueueing queueing = parser_takes(parser, "transport") ? HDL_CUTS_LATER : HDL_REPLACES;
    parser_takes(parser, "inertial");
    const HdlStatement *first = nullptr, **link = &first;
    do {
        HdlStatement *waveform = read_waveform(reader, target, queueing);
        *link = waveform;
        if (!parser_takes(parser, "when"))
            break;
        HdlStatement *arm = subject ? read_choices(reader, subject) : make_statement(parser, HDL_IF);
        arm->value = subject ? arm->value : vhdl_expression(reader);
        arm->body = waveform;
        *link = arm;
        link = &arm->otherwise;
    } while (parser_takes(parser, subject ? "," : "else"));
    return first;
}

static const HdlStatement *read_process(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *process = make_statement(parser, HDL_ALWAYS), *wait = make_statement(parser, HDL_WAIT);
    bool has_list = parser_takes(parser, "("), senses_all = has_list && parser_takes(parser, "all");
    if (has_list && !senses_all)
        vhdl_sensitivity(reader, wait);
    if (has_list)
        parser_expect(parser, ")");
    parser_takes(parser, "is");
    HdlDeclarations locals = {};
    vhdl_declarations(reader, &locals);
    parser_expect(parser, "begin");
    HdlStatement *body = vhdl_statements(reader, true);
    vhdl_end(parser);
    body->locals = locals;
    if (senses_all)
        hdl_sense_statement(parser->arena, body, &wait->events);
    process->body = has_list ? make_pair(parser, body, wait) : body;
    return process;
}

static HdlActuals read_map(Vhdl *reader, const char *word)
{
    HdlParser *parser = &reader->parser;
    HdlActuals actuals = {};
    if (!parser_takes(parser, word))
        return actuals;
    parser_expect(parser, "map");
    parser_expect(parser, "(");
    do {
        HdlActual actual = {.where = parser_place(parser)};
        actual.name = lexeme_is(parser_peek(parser, 1), "=>") ? parser_name(parser) : nullptr;
        parser_takes(parser, "=>");
        actual.value = parser_takes(parser, "open") ? nullptr : vhdl_expression(reader);
        PUSH(parser->arena, &actuals, actual);
    } while (parser_takes(parser, ","));
    parser_expect(parser, ")");
    return actuals;
}

static HdlStatement *read_instance(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *instance = make_statement(parser, HDL_INSTANCE);
    parser_takes(parser, "entity component");
    instance->module = vhdl_selected(parser);
    if (parser_takes(parser, "(")) {
        instance->module = arena_format(parser->arena, "%s(%s)", instance->module, parser_name(parser));
        parser_expect(parser, ")");
    }
    instance->parameters = read_map(reader, "generic");
    instance->ports = read_map(reader, "port");
    return instance;
}

/* One that starts with a name or a value. */
static const HdlStatement *read_assignment(Vhdl *reader, bool is_sequential)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *statement = make_statement(parser, is_sequential ? HDL_ASSIGN : HDL_EQUATE);
    const HdlExpression *subject = parser_takes(parser, "with") ? vhdl_expression(reader) : nullptr;
    if (subject)
        parser_expect(parser, "select");
    if (parser_peek(parser, 0)->kind == LEXEME_WORD && !parser_sees_name(parser) &&
        !parser_sees(parser, "abs"))
        parser_refuse(parser, parser_peek(parser, 0)->text);
    const HdlExpression *target = vhdl_simple_expression(reader);
    if (parser_takes(parser, "<=")) {
        const HdlStatement *assignment = read_signal_assignment(reader, target, subject);
        return is_sequential ? assignment : make_follower(parser, assignment);
    }
    parser_expect(parser, is_sequential ? ":=" : "==");
    bool is_element = is_sequential && target->kind == HDL_CALL && target->arguments.count == 1;
    statement->target = is_element ? make_call(parser, "[]", make_leaf(parser, HDL_NAME, target->name),
                                               target->arguments.items[0])
                                   : target;
    statement->value = vhdl_expression(reader);
    if (parser_takes(parser, "tolerance"))
        vhdl_expression(reader);
    return statement;
}

/* One with no "end" of its own, without its ';'. */
static const HdlStatement *read_simple(Vhdl *reader, bool is_sequential)
{
    HdlParser *parser = &reader->parser;
    if (parser_takes(parser, "null"))
        return make_statement(parser, HDL_BLOCK);
    if (parser_takes(parser, "break"))
        return vhdl_break(reader, is_sequential);
    if (parser_sees(parser, "assert report"))
        return is_sequential ? read_assertion(reader) : make_follower(parser, read_assertion(reader));
    if (is_sequential && parser_sees(parser, "exit next"))
        return read_leap(reader);
    if (is_sequential && parser_takes(parser, "wait"))
        return read_wait(reader);
    if (is_sequential && parser_takes(parser, "return")) {
        HdlStatement *statement = make_statement(parser, HDL_RETURN);
        statement->value = vhdl_expression(reader);
        return statement;
    }
    if (!is_sequential &&
        (parser_sees(parser, "entity component") || lexeme_is(parser_peek(parser, 1), "port generic")))
        return read_instance(reader);
    return read_assignment(reader, is_sequential);
}

static const HdlStatement *read_statement(Vhdl *reader, bool is_sequential)
{
    HdlParser *parser = &reader->parser;
    if (parser_sees_name(parser) && lexeme_is(parser_peek(parser, 1), ":"))
        parser->at += 2;
    if (parser_takes(parser, "if"))
        return read_if(reader, is_sequential);
    if (parser_takes(parser, "case"))
        return read_case(reader, is_sequential);
    if (!is_sequential && parser_sees(parser, "for"))
        parser_refuse(parser, "for generate");
    if (!is_sequential && parser_takes(parser, "block")) {
        parser_takes(parser, "is");
        const HdlStatement *block = read_region(reader);
        vhdl_end(parser);
        return block;
    }
    if (parser_sees(parser, "for while loop"))
        return read_loop(reader);
    if (!is_sequential && parser_takes(parser, "process"))
        return read_process(reader);
    const HdlStatement *statement = read_simple(reader, is_sequential);
    parser_expect(parser, ";");
    return statement;
}

HdlStatement *vhdl_statements(Vhdl *reader, bool is_sequential)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *block = make_statement(parser, HDL_BLOCK);
    parser_descend(parser);
    for (size_t leaps = reader->leaps; parser_is_before(parser, "end elsif else when");) {
        if (reader->leaps == leaps) {
            add_child(parser, block, read_statement(reader, is_sequential));
            continue;
        }
        HdlStatement *rest = make_statement(parser, HDL_IF);
        rest->value = is_clear(parser, "$next");
        rest->body = vhdl_statements(reader, is_sequential);
        add_child(parser, block, rest);
    }
    parser->depth--;
    return block;
}
