/* Modules and their items, natures and disciplines. */
#include "parse/hdl/verilog/verilog.h"

#include "base/strings.h"
#include "parse/hdl/verilog/preprocess.h"
#include "parse/hdl/verilog/reader.h"

#include <math.h>

static const char RESERVED[] = "module endmodule begin end if else case casex casez endcase default for "
                               "while repeat forever analog function endfunction "
                               "input output inout parameter localparam real integer branch ground assign "
                               "always initial reg wire or and not nand nor xor xnor buf "
                               "bufif0 bufif1 notif0 notif1 generate endgenerate task endtask fork join wait "
                               "disable force release defparam specify event "
                               "paramset connectmodule connectrules primitive tri supply0 supply1 genvar";

typedef struct {
    Verilog *reader;
    HdlParser *parser;
    HdlModule *module;
    HdlDeclarations nets;
    Table by_name;
    Table vectors; /* name -> its indices, as Numbers */
} ModuleReader;

/* A net may be declared several times over: by its direction, its discipline, and as ground or a reg. */
static HdlDeclaration *net_named(ModuleReader *job, const char *name)
{
    HdlDeclaration *net = table_get(&job->by_name, name);
    if (!net) {
        net = make_declaration(job->parser, &job->nets,
                               (HdlDeclaration){HDL_NODE, .is_untyped = true, .name = name});
        table_put(job->parser->arena, &job->by_name, name, net);
    }
    return net;
}

static bool sees_net(const ModuleReader *job)
{
    const Lexeme *token = parser_peek(job->parser, 0);
    return lexeme_is(token, "input output inout ground wire reg wreal") ||
           (token->kind == LEXEME_WORD && table_get(&job->reader->disciplines, token->text));
}

static unsigned direction_named(const Lexeme *token)
{
    return (lexeme_is(token, "input inout") ? HDL_IN : 0U) |
           (lexeme_is(token, "output inout") ? HDL_OUT : 0U);
}

static void qualify(const ModuleReader *job, HdlDeclaration *net, const Lexeme *word)
{
    const char *domain = table_get(&job->reader->disciplines, word->text);
    net->direction |= direction_named(word);
    if (domain && same(domain, "contrary"))
        parser_fail(job->parser,
                    "discipline '%s' is not supported: it has as a potential what another has as a flow, or "
                    "the reverse",
                    word->text);
    if (lexeme_is(word, "ground")) {
        net->kind = HDL_GROUND;
    } else if (lexeme_is(word, "reg wreal") || (domain && same(domain, "digital"))) {
        net->kind = HDL_SIGNAL;
        net->type = lexeme_is(word, "wreal") ? HDL_REAL : HDL_LOGIC;
    }
    net->is_untyped &= lexeme_is(word, "input output inout wire");
}

static void add_item(ModuleReader *job, const HdlStatement *item)
{
    PUSH(job->parser->arena, &job->module->body.children, item);
}

/* delays: of a rise and of a fall, either of which may be nullptr. */
static void read_driver(ModuleReader *job, const HdlExpression *target, const HdlExpression *const delays[2])
{
    HdlStatement *driver = make_statement(job->parser, HDL_SCHEDULE);
    table_put(job->parser->arena, &job->reader->used, target->name, target->name);
    driver->target = target;
    driver->value = verilog_expression(job->reader);
    driver->delay = delays[0];
    if (delays[1]) {
        HdlExpression *choice = make_call(job->parser, "?", driver->value, delays[0]);
        add_argument(job->parser, choice, delays[1]);
        driver->delay = choice;
    }
    add_item(job, make_follower(job->parser, driver));
}

static void read_nets(ModuleReader *job, bool is_header)
{
    HdlParser *parser = job->parser;
    const Lexeme *first = parser_peek(parser, 0), *end = first;
    bool is_wire = false;
    for (; sees_net(job); end++)
        is_wire |= lexeme_is(parser_next(parser), "wire wreal");
    Numbers common = verilog_indices(job->reader);
    do {
        HdlDeclaration *net = net_named(job, parser_name(parser));
        Numbers indices = common.count > 0 ? common : verilog_indices(job->reader);
        for (const Lexeme *word = first; word < end; word++)
            qualify(job, net, word);
        if (indices.count > 0)
            table_put(parser->arena, &job->vectors, net->name,
                      arena_copy(parser->arena, &indices, 1, sizeof indices));
        if (is_header)
            PUSH(parser->arena, &job->module->ports, net->name);
        if (is_wire && parser_takes(parser, "="))
            read_driver(job, make_leaf(parser, HDL_NAME, net->name), (const HdlExpression *[2]){});
        else if (net->kind == HDL_SIGNAL && parser_takes(parser, "="))
            net->value = verilog_expression(job->reader);
        verilog_skip_attributes(job->reader);
    } while (parser_takes(parser, ",") && !(is_header && sees_net(job)));
}

static void read_branches(ModuleReader *job)
{
    HdlParser *parser = job->parser;
    HdlDeclaration branch = {HDL_BRANCH};
    parser_expect(parser, "(");
    branch.plus = parser_name(parser);
    branch.minus = parser_takes(parser, ",") ? parser_name(parser) : nullptr;
    parser_expect(parser, ")");
    do
        make_declaration(parser, &job->module->declarations, branch)->name = parser_name(parser);
    while (parser_takes(parser, ","));
}

static void read_function_arguments(Verilog *reader, HdlDeclaration *function)
{
    HdlParser *parser = &reader->parser;
    HdlDeclaration argument = {HDL_VARIABLE, .direction = direction_named(parser_next(parser))};
    argument.type = parser_sees(parser, "integer") ? HDL_INTEGER : HDL_REAL;
    parser_takes(parser, "real integer");
    verilog_bounds(reader, &argument);
    do
        make_declaration(parser, &function->locals, argument)->name = parser_name(parser);
    while (parser_takes(parser, ","));
    parser_expect(parser, ";");
}

/* An argument is declared twice: by its direction, and by its type. */
static void merge_locals(HdlParser *parser, HdlDeclaration *function, HdlDeclarations typed)
{
    Table arguments = {};
    FOR_EACH (HdlDeclaration *const, argument, function->locals)
        table_put(parser->arena, &arguments, (*argument)->name, *argument);
    FOR_EACH (HdlDeclaration *const, local, typed) {
        HdlDeclaration *argument = table_get(&arguments, (*local)->name);
        if (argument)
            argument->type = (*local)->type;
        else
            PUSH(parser->arena, &function->locals, *local);
    }
}

static void read_function(ModuleReader *job)
{
    HdlParser *parser = job->parser;
    HdlDeclaration *function =
        make_declaration(parser, &job->module->declarations, (HdlDeclaration){HDL_FUNCTION});
    function->type = parser_sees(parser, "integer") ? HDL_INTEGER : HDL_REAL;
    parser_takes(parser, "real integer");
    function->name = parser_name(parser);
    parser_expect(parser, ";");
    HdlDeclarations typed = {};
    do
        while (parser_sees(parser, "input output inout"))
            read_function_arguments(job->reader, function);
    while (verilog_data(job->reader, &typed));
    merge_locals(parser, function, typed);
    function->body = verilog_statement(job->reader);
    parser_expect(parser, "endfunction");
}

static HdlActuals read_actuals(ModuleReader *job)
{
    HdlParser *parser = job->parser;
    HdlActuals actuals = {};
    parser_expect(parser, "(");
    for (bool more = !parser_sees(parser, ")"); more; more = parser_takes(parser, ",")) {
        HdlActual actual = {.where = parser_place(parser)};
        actual.name = parser_takes(parser, ".") ? parser_name(parser) : nullptr;
        if (actual.name)
            parser_expect(parser, "(");
        if (parser_sees_name(parser) && lexeme_is(parser_peek(parser, 1), ", )"))
            actual.value =
                make_leaf(parser, HDL_NAME, parser_name(parser)); /* which is no use in behaviour */
        else if (!parser_sees(parser, ", )"))
            actual.value = verilog_expression(job->reader);
        if (actual.name)
            parser_expect(parser, ")");
        PUSH(parser->arena, &actuals, actual);
    }
    parser_expect(parser, ")");
    return actuals;
}

static void read_instances(ModuleReader *job)
{
    HdlParser *parser = job->parser;
    if (!parser_sees_name(parser))
        parser_refuse(parser, parser_peek(parser, 0)->text);
    const char *module = parser_name(parser);
    HdlActuals parameters = parser_takes(parser, "#") ? read_actuals(job) : (HdlActuals){};
    do {
        HdlStatement *instance = make_statement(parser, HDL_INSTANCE);
        instance->module = module;
        instance->parameters = parameters;
        instance->name = parser_name(parser);
        instance->ports = read_actuals(job);
        add_item(job, instance);
    } while (parser_takes(parser, ","));
}

static void read_behaviour(ModuleReader *job)
{
    HdlParser *parser = job->parser;
    const Lexeme *word = parser_next(parser);
    job->reader->is_digital = !lexeme_is(word, "analog");
    if (!job->reader->is_digital && parser_takes(parser, "function")) {
        read_function(job);
        return;
    }
    HdlStatement *item = make_statement(parser, lexeme_is(word, "always")    ? HDL_ALWAYS
                                                : lexeme_is(word, "initial") ? HDL_ONCE
                                                                             : HDL_ON);
    if (item->kind == HDL_ON && parser_takes(parser, "initial"))
        PUSH(parser->arena, &item->events, make_call(parser, "initial_step", nullptr, nullptr));
    item->body = verilog_statement(job->reader);
    add_item(job, item->kind == HDL_ON && item->events.count == 0 ? item->body : item);
    job->reader->is_digital = false;
}

/* One that ends in a ';' of its own. */
static void read_listed_item(ModuleReader *job)
{
    HdlParser *parser = job->parser;
    if (sees_net(job)) {
        read_nets(job, false);
    } else if (parser_takes(parser, "branch")) {
        read_branches(job);
    } else if (parser_takes(parser, "aliasparam")) {
        HdlDeclaration *alias =
            make_declaration(parser, &job->module->declarations, (HdlDeclaration){HDL_ALIAS});
        alias->name = parser_name(parser);
        parser_expect(parser, "=");
        alias->plus = parser_name(parser);
    } else if (parser_takes(parser, "assign")) {
        const HdlExpression *delays[2] = {};
        if (parser_takes(parser, "#"))
            verilog_delays(job->reader, delays);
        do {
            const HdlExpression *target = make_leaf(parser, HDL_NAME, parser_name(parser));
            parser_expect(parser, "=");
            read_driver(job, target, delays);
        } while (parser_takes(parser, ","));
    } else if (!parser_sees(parser, ";")) {
        read_instances(job);
    }
    parser_expect(parser, ";");
}

static void read_header(ModuleReader *job)
{
    HdlParser *parser = job->parser;
    job->module->name = parser_name(parser);
    if (parser_takes(parser, "#")) {
        parser_expect(parser, "(");
        while (parser_is_before(parser, ")"))
            verilog_parameters(job->reader, &job->module->declarations);
        parser_next(parser);
    }
    if (parser_takes(parser, "(")) {
        while (parser_is_before(parser, ")"))
            read_nets(job, true);
        parser_next(parser);
    }
    parser_expect(parser, ";");
}

static double read_time_unit(HdlParser *parser)
{
    const char *unit = "";
    double count = parser_decimal(parser, parser_peek(parser, 0)->text, &unit)->number;
    parser_next(parser);
    int power = word_index(*unit ? unit : parser_next(parser)->text,
                           (const char *const[]){"s", "ms", "us", "ns", "ps", "fs", nullptr});
    if (power < 0)
        parser_fail(parser, "`timescale needs units of time, as in 1ns/1ps");
    return count * pow(1e-3, power);
}

static void read_directive(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    if (same(parser_next(parser)->text, "`timescale")) {
        reader->time_unit = read_time_unit(parser);
        parser_expect(parser, "/");
        read_time_unit(parser);
    } else if (parser_peek(parser, 0)->kind == LEXEME_NUMBER) {
        reader->default_transition = verilog_primary(reader)->number;
    } else {
        parser_want(parser, "a number");
    }
}

/* Each gives way to its nodes, in the list of ports too. */
static void expand_vectors(ModuleReader *job)
{
    Arena *arena = job->parser->arena;
    FOR_EACH (const TableEntry, entry, job->vectors.entries) {
        HdlDeclaration *vector = net_named(job, entry->key);
        if (vector->kind != HDL_NODE || vector->is_untyped || job->nets.count > HDL_MOST_TOKENS / 16) {
            job->parser->failed = !report_error(
                job->parser->diagnostics, vector->where,
                "vector '%s' is not supported: only those of analog nodes are, in small numbers",
                vector->name);
            return;
        }
        FOR_EACH (const double, index, *(const Numbers *)entry->value)
            make_declaration(job->parser, &job->nets, *vector)->name =
                hdl_element_name(arena, vector->name, *index);
        vector->kind = HDL_ALIAS;
    }
    Texts ports = {};
    FOR_EACH (const char *const, port, job->module->ports) {
        const Numbers *indices = table_get(&job->vectors, *port);
        for (size_t k = 0; k < (indices ? indices->count : 1) && ports.count < HDL_MOST_TOKENS; k++)
            PUSH(arena, &ports, indices ? hdl_element_name(arena, *port, indices->items[k]) : *port);
    }
    job->module->ports = ports;
}

static void read_module(Verilog *reader, HdlLibrary *library)
{
    HdlParser *parser = &reader->parser;
    HdlModule *module = NEW(parser->arena, HdlModule);
    ModuleReader job = {reader, parser, module};
    module->where = module->body.where = parser_place(parser);
    reader->used = (Table){};
    if (table_get(&library->modules, parser_peek(parser, 0)->text))
        parser_fail(parser, "module '%s' is already defined", parser_peek(parser, 0)->text);
    read_header(&job);
    while (parser_is_before(parser, "endmodule")) {
        if (verilog_data(reader, &module->declarations))
            continue;
        if (parser_peek(parser, 0)->kind == LEXEME_DIRECTIVE)
            read_directive(reader);
        else if (parser_sees(parser, "analog always initial"))
            read_behaviour(&job);
        else
            read_listed_item(&job);
    }
    parser_next(parser);
    if (!parser->failed)
        expand_vectors(&job);
    /* A net with no discipline is logic if behaviour names it. Otherwise it becomes what it is joined to. */
    FOR_EACH (HdlDeclaration *const, net, job.nets)
        if ((*net)->is_untyped && table_get(&reader->used, (*net)->name))
            qualify(&job, *net, &(Lexeme){.kind = LEXEME_WORD, .text = "reg"});
    FOR_EACH (HdlDeclaration *const, declaration, module->declarations)
        PUSH(parser->arena, &job.nets, *declaration);
    module->declarations = job.nets;
    table_put(parser->arena, &library->modules, module->name, module);
}

/* Only the access function matters: tolerances come from the signals themselves. */
static void read_nature(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    const char *name = parser_name(parser);
    while (parser_is_before(parser, "endnature"))
        if (lexeme_is(parser_next(parser), "access") && parser_takes(parser, "="))
            table_put(parser->arena, &reader->natures, name, parser_name(parser));
    parser_next(parser);
}

/* An access function has one meaning throughout. Old standard headers make I a potential too, in a discipline
 * that few models use. */
static void read_discipline(Verilog *reader)
{
    HdlParser *parser = &reader->parser;
    const char *name = parser_name(parser), *domain = "analog";
    while (parser_is_before(parser, "enddiscipline")) {
        const Lexeme *word = parser_next(parser);
        const char *access = table_get(&reader->natures, parser_peek(parser, 0)->text);
        domain = lexeme_is(word, "discrete") ? "digital" : domain;
        if (!access || !lexeme_is(word, "potential flow"))
            continue;
        const char *role = lexeme_is(word, "flow") ? "$flow" : "$potential",
                   *known = table_get(&reader->accesses, access);
        domain = known && !same(known, role) ? "contrary" : domain;
        table_put(parser->arena, &reader->accesses, access, known ? known : role);
    }
    parser_next(parser);
    table_put(parser->arena, &reader->disciplines, name, domain);
}

static void add_standard_disciplines(Verilog *reader)
{
    static const char *const rows[][3] = {{"electrical", "V", "I"},
                                          {"voltage", "V", "I"},
                                          {"current", "V", "I"},
                                          {"thermal", "Temp", "Pwr"},
                                          {"magnetic", "MMF", "Phi"}};
    Arena *arena = reader->parser.arena;
    for (size_t k = 0; k < COUNT_OF(rows); k++) {
        table_put(arena, &reader->disciplines, rows[k][0], "analog");
        table_put(arena, &reader->accesses, rows[k][1], "$potential");
        table_put(arena, &reader->accesses, rows[k][2], "$flow");
    }
    table_put(arena, &reader->disciplines, "logic", "digital");
    table_put(arena, &reader->disciplines, "ddiscrete", "digital");
}

const HdlLibrary *verilog_parse(Context *context, const SourceFile *file)
{
    Arena scratch = {};
    Lexemes tokens = {};
    bool is_read = verilog_preprocess(context, &scratch, file, &tokens);
    Verilog reader = {parser_begin(context, file, is_read ? tokens : (Lexemes){}, RESERVED)};
    HdlParser *parser = &reader.parser;
    HdlLibrary *library = NEW(parser->arena, HdlLibrary);
    add_standard_disciplines(&reader);
    while (parser_peek(parser, 0)->kind != LEXEME_END) {
        verilog_skip_attributes(&reader);
        if (parser_peek(parser, 0)->kind == LEXEME_DIRECTIVE)
            read_directive(&reader);
        else if (parser_takes(parser, "module macromodule"))
            read_module(&reader, library);
        else if (parser_takes(parser, "nature"))
            read_nature(&reader);
        else if (parser_takes(parser, "discipline"))
            read_discipline(&reader);
        else
            parser_want(parser, "a module");
    }
    arena_free(&scratch);
    verilog_resolve_nets(library);
    return is_read && !parser->failed ? library : nullptr;
}
