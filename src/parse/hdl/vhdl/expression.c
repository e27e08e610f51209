#include "parse/hdl/vhdl/reader.h"

#include "base/strings.h"

#include <float.h>
#include <math.h>

/* Of IEEE's math_real and energy_systems. */
static const struct {
    const char *name;
    double value;
} CONSTANTS[] = {{"math_e", 2.718281828459045},
                 {"math_pi", 3.141592653589793},
                 {"math_2_pi", 6.283185307179586},
                 {"math_pi_over_2", 1.5707963267948966},
                 {"math_1_over_pi", 0.3183098861837907},
                 {"math_pi_over_4", 0.7853981633974483},
                 {"math_deg_to_rad", 0.017453292519943295},
                 {"math_rad_to_deg", 57.29577951308232},
                 {"math_sqrt_2", 1.4142135623730951},
                 {"math_log_of_2", 0.6931471805599453},
                 {"math_log_of_10", 2.302585092994046},
                 {"phys_k", 1.380649e-23},
                 {"phys_q", 1.602176634e-19},
                 {"phys_eps0", 8.8541878128e-12},
                 {"phys_mu0", 1.25663706212e-6},
                 {"quiescent_domain", 0.0},
                 {"time_domain", 1.0},
                 {"frequency_domain", 2.0}};

/* What the core calls each function and operator. */
static const char *const SPELLINGS[][2] = {{"log", "ln"},
                                           {"arcsin", "asin"},
                                           {"arccos", "acos"},
                                           {"arctan", "atan"},
                                           {"arcsinh", "asinh"},
                                           {"arccosh", "acosh"},
                                           {"arctanh", "atanh"},
                                           {"realmax maximum", "max"},
                                           {"realmin minimum", "min"},
                                           {"real", "$real"},
                                           {"integer round", "$round"},
                                           {"trunc", "$int"},
                                           {"sign", "$sgn"},
                                           {"&", "$joined"},
                                           {"and nand", "&&"},
                                           {"or nor", "||"},
                                           {"xor xnor", "^"},
                                           {"not", "!"},
                                           {"=", "==="},
                                           {"/=", "!=="},
                                           {"mod", "$mod"},
                                           {"rem", "%"}};

static const char *spelling(const char *name)
{
    for (size_t k = 0; k < COUNT_OF(SPELLINGS); k++)
        if (hdl_is_among(name, SPELLINGS[k][0]))
            return SPELLINGS[k][1];
    return name;
}

const char *vhdl_selected(HdlParser *parser)
{
    const char *name = parser_name(parser);
    while (parser_takes(parser, "."))
        name = parser_name(parser);
    return name;
}

void vhdl_end(HdlParser *parser)
{
    parser_expect(parser, "end");
    for (int k = 0; k < 3 && parser_peek(parser, 0)->kind == LEXEME_WORD; k++)
        parser_next(parser);
    parser_expect(parser, ";");
}

static HdlExpression *read_arguments(Vhdl *reader, HdlExpression *call)
{
    HdlParser *parser = &reader->parser;
    if (!parser_takes(parser, "("))
        return call;
    do
        add_argument(parser, call, vhdl_expression(reader));
    while (parser_takes(parser, ","));
    parser_expect(parser, ")");
    return call;
}

static const HdlDeclaration *signal_named(const Vhdl *reader, const HdlExpression *name)
{
    if (reader->module && name->kind == HDL_NAME)
        FOR_EACH (HdlDeclaration *const, declaration, reader->module->declarations)
            if ((*declaration)->kind == HDL_SIGNAL && same((*declaration)->name, name->name))
                return *declaration;
    return nullptr;
}

/* It is a signal of its own, which a process keeps up. */
static const HdlExpression *delayed_signal(Vhdl *reader, const HdlDeclaration *signal,
                                           const HdlExpression *call)
{
    HdlParser *parser = &reader->parser;
    HdlDeclaration *copy = make_declaration(parser, &reader->module->declarations, *signal);
    copy->name =
        arena_format(parser->arena, "%s'delayed#%zu", signal->name, reader->module->declarations.count);
    HdlStatement *driver = make_statement(parser, HDL_SCHEDULE);
    driver->target = make_leaf(parser, HDL_NAME, copy->name);
    driver->value = call->arguments.items[0];
    driver->delay = call->arguments.count > 1 ? call->arguments.items[1] : nullptr;
    driver->queueing = HDL_CUTS_LATER;
    PUSH(parser->arena, &reader->module->body.children, make_follower(parser, driver));
    return driver->target;
}

static const HdlExpression *read_attribute(Vhdl *reader, const HdlExpression *subject)
{
    static const char *const calls[][2] = {
        {"dot", "'dot"},          {"integ", "'idt"},      {"ramp", "'ramp"},   {"slew", "'slew"},
        {"delayed", "'absdelay"}, {"ltf", "'laplace_nd"}, {"above", "'above"}, {"reference", "$potential"},
        {"event", "'before"},     {"length", "'length"},  {"left", "'left"},   {"right", "'right"},
        {"image", "'image"},      {"low", "'low"},        {"high", "'high"}};
    HdlParser *parser = &reader->parser;
    const char *word = parser_peek(parser, 0)->text;
    size_t k = 0;
    while (k < COUNT_OF(calls) && !same(word, calls[k][0]))
        k++;
    if (k == COUNT_OF(calls)) {
        parser_fail(parser, "the attribute '%.60s is not supported", word);
        return subject;
    }
    parser_next(parser);
    if (subject->kind != HDL_NAME && same(word, "event"))
        parser_fail(parser, "'event needs the name of a signal");
    if (subject->kind == HDL_NAME && same(subject->name, "real") && hdl_is_among(word, "low high left right"))
        return make_number(parser, *word == 'l' ? -DBL_MAX : DBL_MAX, HDL_REAL);
    HdlExpression *call =
        make_call(parser, calls[k][1], subject,
                  hdl_is_among(word, "integ ramp") ? make_number(parser, 0.0, HDL_REAL) : nullptr);
    read_arguments(reader, call);
    const HdlDeclaration *signal = same(word, "delayed") ? signal_named(reader, subject) : nullptr;
    return signal                ? delayed_signal(reader, signal, call)
           : same(word, "event") ? make_call(parser, "!==", subject, call)
                                 : call;
}

static const HdlExpression *made_strong(HdlParser *parser, const HdlExpression *level)
{
    return make_call(parser, "!", make_call(parser, "!", level, nullptr), nullptr);
}

static const HdlExpression *read_call(Vhdl *reader, const char *name)
{
    HdlParser *parser = &reader->parser;
    HdlExpression *call = read_arguments(reader, make_call(parser, spelling(name), nullptr, nullptr));
    call->name = same(name, "arctan") && call->arguments.count == 2 ? "atan2" : call->name;
    if (call->arguments.count != 1 || !hdl_is_among(name, "rising_edge falling_edge to_x01"))
        return call;
    const HdlExpression *signal = call->arguments.items[0];
    if (signal->kind != HDL_NAME && !same(name, "to_x01"))
        parser_fail(parser, "%s() needs the name of a signal", name);
    if (same(name, "to_x01"))
        return made_strong(parser, signal);
    double level = same(name, "rising_edge");
    return make_call(
        parser, "&&",
        make_call(parser, "===", made_strong(parser, signal), make_number(parser, level, HDL_LOGIC)),
        make_call(parser, "===", made_strong(parser, make_call(parser, "'before", signal, nullptr)),
                  make_number(parser, 1.0 - level, HDL_LOGIC)));
}

static const HdlExpression *plain_name(HdlParser *parser, const char *name)
{
    for (size_t k = 0; k < COUNT_OF(CONSTANTS); k++)
        if (same(name, CONSTANTS[k].name))
            return make_number(parser, CONSTANTS[k].value, HDL_REAL);
    if (hdl_is_among(name, "true false"))
        return make_number(parser, same(name, "true"), HDL_INTEGER);
    if (same(name, "now"))
        return make_call(parser, "$abstime", nullptr, nullptr);
    if (!same(name, "domain"))
        return make_leaf(parser, HDL_NAME, name);
    return vhdl_domain(parser);
}

const HdlExpression *vhdl_domain(HdlParser *parser)
{
    const HdlExpression *in_ac = make_call(parser, "analysis", make_leaf(parser, HDL_STRING, "ac"), nullptr);
    const HdlExpression *at_rest =
        make_call(parser, "analysis", make_leaf(parser, HDL_STRING, "static"), nullptr);
    return make_call(parser, "*", make_call(parser, "!", at_rest, nullptr),
                     make_call(parser, "+", in_ac, make_number(parser, 1.0, HDL_INTEGER)));
}

/* A value, after the indices that take it if they are given. */
static const HdlExpression *read_element(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    const HdlExpression *first = parser_takes(parser, "others") ? nullptr : vhdl_expression(reader),
                        *last = first;
    if (first && !parser_sees(parser, "=> to downto"))
        return first;
    if (first && parser_takes(parser, "to downto"))
        last = vhdl_simple_expression(reader);
    parser_expect(parser, "=>");
    HdlExpression *association = make_call(parser, "=>", vhdl_expression(reader), first);
    add_argument(parser, association, last);
    return association;
}

/* An expression in parentheses, or an aggregate. */
static const HdlExpression *read_enclosed(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    HdlExpression *list = make_call(parser, "{}", nullptr, nullptr);
    parser_expect(parser, "(");
    do
        add_argument(parser, list, read_element(reader));
    while (parser_takes(parser, ","));
    parser_expect(parser, ")");
    const HdlExpression *first = list->arguments.items[0];
    return list->arguments.count > 1 || (first->kind == HDL_CALL && same(first->name, "=>")) ? list : first;
}

static const HdlExpression *read_name(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    const char *name = vhdl_selected(parser);
    const HdlExpression *value =
        parser_sees(parser, "(") ? read_call(reader, name) : plain_name(parser, name);
    while (parser_sees(parser, "'") && !lexeme_is(parser_peek(parser, 1), "range reverse_range")) {
        parser_next(parser);
        value = parser_sees(parser, "(") ? read_enclosed(reader) : read_attribute(reader, value);
    }
    return value;
}

/* A time is a number of seconds. */
static const HdlExpression *read_number(HdlParser *parser)
{
    const char *rest = "";
    const HdlExpression *number = parser_decimal(parser, parser_peek(parser, 0)->text, &rest);
    static const char *const units[] = {"sec", "ms", "us", "ns", "ps", "fs", nullptr};
    if (*rest && word_index(rest, units) < 0)
        parser_want(parser, "a number");
    parser_next(parser);
    int power = word_index(*rest                                       ? rest
                           : parser_sees(parser, "sec ms us ns ps fs") ? parser_next(parser)->text
                                                                       : "",
                           units);
    return power < 0 ? number : make_number(parser, number->number * pow(1e-3, power), HDL_REAL);
}

static const HdlExpression *read_primary(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    const Lexeme *token = parser_peek(parser, 0);
    if (token->kind == LEXEME_NUMBER)
        return read_number(parser);
    if (token->kind == LEXEME_STRING)
        return make_leaf(parser, HDL_STRING, parser_next(parser)->text);
    if (token->kind == LEXEME_CHARACTER) {
        static const char levels[] = "01XZLHW-";
        const char *level = strchr(levels, *token->text == 'U' ? 'X' : *token->text);
        if (!level)
            parser_refuse(parser, token->text);
        parser_next(parser);
        return make_number(parser, level ? (double)(level - levels) : 0.0, HDL_LOGIC);
    }
    if (parser_sees(parser, "("))
        return read_enclosed(reader);
    if (!parser_sees_name(parser))
        parser_want(parser, "a value");
    return read_name(reader);
}

static const HdlExpression *read_factor(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    parser_descend(parser);
    const char *word = parser_sees(parser, "abs not -") ? parser_next(parser)->text : nullptr;
    const HdlExpression *value =
        word ? make_call(parser, *word == '-' ? "$negate" : spelling(word), read_factor(reader), nullptr)
             : read_primary(reader);
    if (parser_takes(parser, "**"))
        value = make_call(parser, "**", value, read_factor(reader));
    parser->depth--;
    return value;
}

static const HdlExpression *read_chain(Vhdl *reader, const HdlExpression *left, const char *operators,
                                       const HdlExpression *(*read_operand)(Vhdl *))
{
    HdlParser *parser = &reader->parser;
    while (parser_sees(parser, operators)) {
        const char *word = parser_next(parser)->text;
        left = make_call(parser, spelling(word), left, read_operand(reader));
        left = hdl_is_among(word, "nand nor xnor") ? make_call(parser, "!", left, nullptr) : left;
    }
    return left;
}

static const HdlExpression *read_term(Vhdl *reader)
{
    return read_chain(reader, read_factor(reader), "* / mod rem", read_factor);
}

const HdlExpression *vhdl_simple_expression(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    bool is_negative = parser_sees(parser, "-");
    parser_takes(parser, "+ -");
    const HdlExpression *first = read_term(reader);
    return read_chain(reader, is_negative ? make_call(parser, "$negate", first, nullptr) : first, "+ - &",
                      read_term);
}

static const HdlExpression *read_relation(Vhdl *reader)
{
    return read_chain(reader, vhdl_simple_expression(reader), "= /= < <= > >=", vhdl_simple_expression);
}

const HdlExpression *vhdl_expression(Vhdl *reader)
{
    parser_descend(&reader->parser);
    const HdlExpression *value =
        read_chain(reader, read_relation(reader), "and or xor nand nor xnor", read_relation);
    reader->parser.depth--;
    return value;
}

void vhdl_sensitivity(Vhdl *reader, HdlStatement *wait)
{
    HdlParser *parser = &reader->parser;
    do
        PUSH(parser->arena, &wait->events, make_call(parser, "$change", read_name(reader), nullptr));
    while (parser_takes(parser, ","));
}

const HdlExpression *vhdl_range(Vhdl *reader, const HdlExpression *bounds[2])
{
    HdlParser *parser = &reader->parser;
    bounds[0] = vhdl_simple_expression(reader);
    if (parser_takes(parser, "'")) {
        const HdlExpression *array = bounds[0], *step = make_call(parser, "'step", array, nullptr);
        bool is_reversed = lexeme_is(parser_next(parser), "reverse_range");
        bounds[is_reversed] = make_call(parser, "'left", array, nullptr);
        bounds[!is_reversed] = make_call(parser, "'right", array, nullptr);
        return is_reversed ? make_call(parser, "$negate", step, nullptr) : step;
    }
    const HdlExpression *step = make_number(parser, parser_sees(parser, "downto") ? -1.0 : 1.0, HDL_INTEGER);
    parser_expect(parser, "to downto");
    bounds[1] = vhdl_simple_expression(reader);
    return step;
}
