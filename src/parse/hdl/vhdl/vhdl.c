/* Entities, architectures and packages. */
#include "parse/hdl/vhdl/vhdl.h"

#include "parse/hdl/vhdl/reader.h"

static const char RESERVED[] =
    "abs across after alias all and architecture array assert attribute begin block body break case "
    "component configuration constant downto "
    "else elsif end entity exit file for function generate generic if in inout is library limit loop map mod "
    "nand nature next noise nor not null of on "
    "open or others out package port procedural procedure process quantity record reject rem report return "
    "select severity signal spectrum subtype "
    "terminal then through to tolerance transport type until use variable wait when while with xnor xor";

static void append(Arena *arena, HdlDeclarations *list, HdlDeclarations more)
{
    FOR_EACH (HdlDeclaration *const, declaration, more)
        PUSH(arena, list, *declaration);
}

static void read_entity(Vhdl *reader, Table *entities)
{
    HdlParser *parser = &reader->parser;
    HdlModule *entity = NEW(parser->arena, HdlModule);
    entity->name = parser_name(parser);
    parser_expect(parser, "is");
    if (parser_takes(parser, "generic")) {
        vhdl_interface(reader, &entity->declarations, HDL_PARAMETER);
        parser_expect(parser, ";");
    }
    size_t first = entity->declarations.count;
    if (parser_takes(parser, "port")) {
        vhdl_interface(reader, &entity->declarations, HDL_SIGNAL);
        parser_expect(parser, ";");
    }
    for (; first < entity->declarations.count; first++)
        PUSH(parser->arena, &entity->ports, entity->declarations.items[first]->name);
    vhdl_declarations(reader, &entity->declarations);
    vhdl_end(parser);
    table_put(parser->arena, entities, entity->name, entity);
}

/* What packages declare comes first, unless the module has the name for something else. */
static void add_shared(Vhdl *reader, HdlModule *module)
{
    Arena scratch = {};
    Table own = {};
    HdlDeclarations all = {};
    FOR_EACH (HdlDeclaration *const, declaration, module->declarations)
        table_put(&scratch, &own, (*declaration)->name, *declaration);
    FOR_EACH (HdlDeclaration *const, declaration, reader->shared)
        if (!table_get(&own, (*declaration)->name))
            PUSH(reader->parser.arena, &all, *declaration);
    append(reader->parser.arena, &all, module->declarations);
    module->declarations = all;
    arena_free(&scratch);
}

static void read_architecture(Vhdl *reader, const Table *entities, HdlLibrary *library)
{
    HdlParser *parser = &reader->parser;
    Location where = parser_place(parser);
    const char *name = parser_name(parser);
    parser_expect(parser, "of");
    const HdlModule *entity = table_get(entities, parser_peek(parser, 0)->text);
    if (!entity) {
        parser_want(parser, "an entity that this file has declared");
        return;
    }
    parser_next(parser);
    parser_expect(parser, "is");
    HdlModule *module = reader->module = NEW(parser->arena, HdlModule);
    *module =
        (HdlModule){arena_format(parser->arena, "%s(%s)", entity->name, name), entity->ports, .where = where};
    append(parser->arena, &module->declarations, entity->declarations);
    vhdl_declarations(reader, &module->declarations);
    parser_expect(parser, "begin");
    const HdlStatement *body = vhdl_statements(reader, false);
    FOR_EACH (const HdlStatement *const, item, body->children)
        PUSH(parser->arena, &module->body.children, *item);
    vhdl_end(parser);
    add_shared(reader, module);
    table_put(parser->arena, &library->modules, module->name, module);
    table_put(parser->arena, &library->modules, entity->name, module);
    reader->module = nullptr;
}

const HdlLibrary *vhdl_parse(Context *context, const SourceFile *file)
{
    Vhdl reader = {parser_begin(context, file, hdl_tokenise(&context->arena, file, true), RESERVED)};
    HdlParser *parser = &reader.parser;
    HdlLibrary *library = NEW(parser->arena, HdlLibrary);
    Table entities = {};
    for (const char *const *name =
             (const char *const[]){"electrical_ref", "thermal_ref", "magnetic_ref", "translational_ref",
                                   "translational_v_ref", "rotational_ref", "rotational_v_ref", "fluidic_ref",
                                   "ground", nullptr};
         *name; name++)
        make_declaration(parser, &reader.shared, (HdlDeclaration){HDL_GROUND, .name = *name});
    while (parser_peek(parser, 0)->kind != LEXEME_END) {
        if (parser_takes(parser, "library use")) {
            while (
                parser_is_before(parser, ";")) /* what is missing for want of it is named where it is used */
                parser_next(parser);
            parser_next(parser);
        } else if (parser_takes(parser, "entity")) {
            read_entity(&reader, &entities);
        } else if (parser_takes(parser, "architecture")) {
            read_architecture(&reader, &entities, library);
        } else if (parser_takes(parser, "package")) {
            parser_takes(parser, "body");
            parser_name(parser);
            parser_expect(parser, "is");
            vhdl_declarations(&reader, &reader.shared);
            vhdl_end(parser);
        } else {
            parser_want(parser, "an entity, an architecture or a package");
        }
    }
    return parser->failed ? nullptr : library;
}
