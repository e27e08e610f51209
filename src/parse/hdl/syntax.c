#include "parse/hdl/syntax.h"

#include "base/strings.h"

const HdlModule *hdl_find_module(const HdlLibrary *library, const char *name)
{
    const HdlModule *found = table_get(&library->modules, name);
    FOR_EACH (const TableEntry, entry, library->modules.entries)
        if (!found && same_any_case(entry->key, name))
            found = entry->value;
    return found;
}

const char *hdl_element_name(Arena *arena, const char *vector, double index)
{
    return arena_format(arena, "%s[%g]", vector, index + 0.0);
}

void hdl_sense_expression(Arena *arena, const HdlExpression *expression, HdlExpressions *events)
{
    if (!expression || events->count > HDL_MOST_DEPTH * HDL_MOST_DEPTH)
        return;
    if (expression->kind == HDL_NAME || (expression->kind == HDL_CALL && same(expression->name, "'above"))) {
        HdlExpression *change = NEW(arena, HdlExpression);
        *change = (HdlExpression){.kind = HDL_CALL, .name = "$change", .where = expression->where};
        PUSH(arena, &change->arguments, expression);
        PUSH(arena, events, change);
        return;
    }
    FOR_EACH (const HdlExpression *const, argument, expression->arguments)
        hdl_sense_expression(arena, *argument, events);
}

void hdl_sense_statement(Arena *arena, const HdlStatement *statement, HdlExpressions *events)
{
    for (; statement; statement = statement->otherwise) {
        hdl_sense_expression(arena, statement->value, events);
        hdl_sense_statement(arena, statement->body, events);
        FOR_EACH (const HdlStatement *const, child, statement->children)
            hdl_sense_statement(arena, *child, events);
    }
}
