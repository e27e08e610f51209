/* Objects and types. */
#include "parse/hdl/vhdl/reader.h"

#include "base/strings.h"

static const char REALS[] = "real time delay_length real_vector voltage current charge resistance "
                            "capacitance inductance conductance flux power energy temperature heat_flow mmf "
                            "displacement velocity acceleration force mass stiffness damping angle "
                            "angular_velocity torque moment_inertia pressure vflow_rate";

/* Their laws are all the same. */
static const char NATURES[] = "electrical thermal magnetic translational translational_v "
                              "translational_velocity rotational rotational_v rotational_velocity fluidic";

static Texts read_names(HdlParser *parser)
{
    Texts names = {};
    do
        PUSH(parser->arena, &names, parser_name(parser));
    while (parser_takes(parser, ","));
    return names;
}

/* Tolerances come from the signals themselves. */
static void skip_tolerance(Vhdl *reader)
{
    if (parser_takes(&reader->parser, "tolerance"))
        vhdl_expression(reader);
}

HdlDeclaration vhdl_subtype(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    const char *name = vhdl_selected(parser);
    const HdlDeclaration *own = table_get(&reader->types, name);
    HdlDeclaration type =
        own ? *own
            : (HdlDeclaration){.type = hdl_is_among(name, "integer natural positive boolean") ? HDL_INTEGER
                                       : hdl_is_among(name, "std_logic std_ulogic x01 x01z ux01 ux01z bit")
                                           ? HDL_LOGIC
                                       : same(name, "string") ? HDL_TEXT
                                                              : HDL_REAL};
    if (!own && type.type == HDL_REAL && !hdl_is_among(name, REALS) && !hdl_is_among(name, NATURES))
        parser_fail(parser, "the type '%.60s' is not supported", name);
    type.value = same(name, "bit") ? make_number(parser, 0.0, HDL_LOGIC) : type.value;
    const HdlExpression *bounds[2] = {};
    if (parser_takes(parser, "range")) {
        vhdl_range(reader, bounds);
    } else if (parser_takes(parser, "(")) {
        vhdl_range(reader, bounds);
        parser_expect(parser, ")");
        type.left = type.type == HDL_TEXT ? nullptr : bounds[0];
        type.right = bounds[1];
    }
    skip_tolerance(reader);
    return type;
}

static void declare_each(HdlParser *parser, HdlDeclarations *list, Texts names, HdlDeclaration common)
{
    FOR_EACH (const char *const, name, names)
        make_declaration(parser, list, common)->name = *name;
}

static void add_task(Vhdl *reader, const HdlExpression *condition, const char *name,
                     const HdlExpression *argument)
{
    HdlParser *parser = &reader->parser;
    HdlStatement *choice = make_statement(parser, HDL_IF), *task = make_statement(parser, HDL_TASK);
    task->value = make_call(parser, name, argument, nullptr);
    choice->value = condition;
    choice->body = task;
    if (reader->module)
        PUSH(parser->arena, &reader->module->body.children, condition ? choice : task);
    else
        parser_fail(parser, "this is supported only in an architecture");
}

/* A source quantity is zero at rest and in time. */
static void read_source(Vhdl *reader, HdlDeclaration *quantity)
{
    HdlParser *parser = &reader->parser;
    if (lexeme_is(parser_next(parser), "spectrum"))
        add_task(reader, make_call(parser, "analysis", make_leaf(parser, HDL_STRING, "ac"), nullptr),
                 "$error",
                 make_leaf(parser, HDL_STRING, "a spectrum is not supported: put the AC source in the deck"));
    do
        vhdl_expression(reader);
    while (parser_takes(parser, ","));
    quantity->kind = HDL_CONSTANT;
    quantity->value = make_number(parser, 0.0, HDL_REAL);
}

/* From after "limit". It holds for all the quantities alike. */
static void read_step_limit(Vhdl *reader)
{
    HdlParser *parser = &reader->parser;
    if (!parser_takes(parser, "all others"))
        read_names(parser);
    parser_expect(parser, ":");
    vhdl_subtype(reader);
    parser_expect(parser, "with");
    add_task(reader, nullptr, "$bound_step", vhdl_expression(reader));
}

/* From the ':' on. */
static void read_typed(Vhdl *reader, HdlDeclarations *list, Texts names, HdlDeclarationKind kind,
                       unsigned direction)
{
    HdlParser *parser = &reader->parser;
    parser_expect(parser, ":");
    if (parser_sees(parser, "in out inout buffer")) {
        const Lexeme *mode = parser_next(parser);
        direction = lexeme_is(mode, "in") ? HDL_IN : lexeme_is(mode, "inout") ? HDL_IN | HDL_OUT : HDL_OUT;
    }
    HdlDeclaration common = vhdl_subtype(reader);
    common.kind = kind;
    common.direction = direction;
    if (kind == HDL_QUANTITY && parser_sees(parser, "noise spectrum"))
        read_source(reader, &common);
    common.value = parser_takes(parser, ":=") ? vhdl_expression(reader)
                   : kind > HDL_CONSTANT      ? common.value
                                              : nullptr;
    declare_each(parser, list, names, common);
}

static HdlDeclarationKind kind_named(const Lexeme *word)
{
    return lexeme_is(word, "signal")     ? HDL_SIGNAL
           : lexeme_is(word, "terminal") ? HDL_NODE
           : lexeme_is(word, "quantity") ? HDL_QUANTITY
           : lexeme_is(word, "variable") ? HDL_VARIABLE
                                         : HDL_CONSTANT;
}

void vhdl_interface(Vhdl *reader, HdlDeclarations *list, HdlDeclarationKind kind)
{
    HdlParser *parser = &reader->parser;
    parser_expect(parser, "(");
    do {
        parser_takes(parser, "constant");
        HdlDeclarationKind own =
            parser_sees(parser, "signal terminal quantity") ? kind_named(parser_next(parser)) : kind;
        read_typed(reader, list, read_names(parser), kind == HDL_SIGNAL ? own : kind, HDL_IN);
    } while (parser_takes(parser, ";"));
    parser_expect(parser, ")");
}

/* The value of a quantity is only a first guess, which the solver does without. */
static void read_branch(Vhdl *reader, HdlDeclarations *list, Texts names)
{
    HdlParser *parser = &reader->parser;
    size_t first = list->count;
    for (;;) {
        skip_tolerance(reader);
        if (parser_takes(parser, ":="))
            vhdl_expression(reader);
        bool is_across = parser_sees(parser, "across");
        parser_expect(parser, "across through");
        declare_each(parser, list, names, (HdlDeclaration){is_across ? HDL_ACROSS : HDL_THROUGH});
        if (!is_across || !lexeme_is(parser_peek(parser, 1), ", through := tolerance"))
            break;
        names = read_names(parser);
    }
    const char *plus = vhdl_selected(parser),
               *minus = parser_takes(parser, "to") ? vhdl_selected(parser) : nullptr;
    for (; first < list->count; first++) {
        list->items[first]->plus = plus;
        list->items[first]->minus = minus;
    }
}

/* A subtype, an enumeration, or an array. */
static void read_type(Vhdl *reader, HdlDeclarations *list)
{
    HdlParser *parser = &reader->parser;
    const char *name = parser_name(parser);
    HdlDeclaration type = {HDL_CONSTANT, HDL_INTEGER};
    parser_expect(parser, "is");
    if (parser_takes(parser, "(")) {
        Texts names = read_names(parser);
        parser_expect(parser, ")");
        for (size_t k = 0; k < names.count; k++)
            make_declaration(parser, list,
                             (HdlDeclaration){HDL_CONSTANT, HDL_INTEGER, .name = names.items[k],
                                              .value = make_number(parser, (double)k, HDL_INTEGER)});
    } else if (parser_takes(parser, "array")) {
        const HdlExpression *bounds[2] = {};
        parser_expect(parser, "(");
        if (lexeme_is(parser_peek(parser, 1), "range")) {
            double first = parser_sees(parser, "positive")  ? 1.0
                           : parser_sees(parser, "natural") ? 0.0
                                                            : INT32_MIN;
            bounds[0] = make_number(parser, first, HDL_INTEGER);
            parser->at += 2;
        }
        if (!parser_takes(parser, "<>"))
            vhdl_range(reader, bounds);
        parser_expect(parser, ")");
        parser_expect(parser, "of");
        type = (HdlDeclaration){.type = vhdl_subtype(reader).type, .left = bounds[0], .right = bounds[1]};
    } else if (parser_takes(parser, "range")) {
        const HdlExpression *bounds[2] = {};
        vhdl_range(reader, bounds);
        type.type = bounds[0]->kind == HDL_NUMBER ? bounds[0]->type : HDL_INTEGER;
        if (bounds[0]->kind != HDL_NUMBER)
            parser_fail(parser, "the range of a new type must start with a plain number");
    } else {
        type = vhdl_subtype(reader);
    }
    table_put(parser->arena, &reader->types, name, arena_copy(parser->arena, &type, 1, sizeof type));
}

bool vhdl_declaration(Vhdl *reader, HdlDeclarations *list)
{
    HdlParser *parser = &reader->parser;
    if (parser_takes(parser, "component")) {
        while (parser_is_before(parser, "end")) /* the entity of its name says the same */
            parser_next(parser);
        vhdl_end(parser);
        return true;
    }
    if (parser_takes(parser, "type subtype")) {
        read_type(reader, list);
    } else if (parser_takes(parser, "limit")) {
        read_step_limit(reader);
    } else if (parser_sees(parser, "constant signal variable terminal quantity")) {
        HdlDeclarationKind kind = kind_named(parser_next(parser));
        Texts names = read_names(parser);
        if (kind == HDL_QUANTITY && !parser_sees(parser, ":"))
            read_branch(reader, list, names);
        else
            read_typed(reader, list, names, kind, 0);
    } else {
        return false;
    }
    parser_expect(parser, ";");
    return true;
}
