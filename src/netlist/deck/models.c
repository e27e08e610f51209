#include "netlist/deck/models.h"

bool model_find(Fields *element, const char *name, const char *type, Fields *model)
{
    Scope *owner = nullptr;
    const Statement *statement = scope_find_model(element->scope, name, element->origin.where, &owner);
    element->failed |= !statement;
    if (!statement)
        return false;
    if (!same_any_case(statement->items[2].text, type))
        return fields_error(element, "model '%s' is of type %s, where one of type %s is needed", name,
                            statement->items[2].raw, type);
    *model = fields_of_model(owner, statement);
    element->failed |= model->failed;
    return !model->failed;
}

bool model_check_plain(Fields *model)
{
    return model->plain.count <= 2 || fields_error(model, "unexpected '%s' in model '%s'",
                                                   model->plain.items[2]->raw, model->origin.name);
}

bool model_open(Fields *element, const char *name, const char *type, Fields *model)
{
    if (!model_find(element, name, type, model))
        return false;
    element->failed |= !model_check_plain(model);
    return !model->failed;
}
