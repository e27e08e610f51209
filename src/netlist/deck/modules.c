#include "netlist/deck/modules.h"

#include "base/strings.h"
#include "netlist/parts/hdl.h"

bool read_hdl(Fields *fields)
{
    Elaboration *job = fields->scope->job;
    if (fields->plain.count != 1)
        return fields_error(fields, ".hdl needs one file name");
    const SourceFile *file = fields_file(fields, fields->plain.items[0]);
    const HdlLibrary *library =
        file ? hdl_library(job->context, file,
                           ends_any_case(file->path, ".vhd") || ends_any_case(file->path, ".vhdl") ||
                               ends_any_case(file->path, ".vhms"))
             : nullptr;
    if (library && library->modules.entries.count == 0)
        return fields_error(fields,
                            "'%s' holds no module or architecture; what a model needs must be in its own "
                            "file, or included there",
                            file->path);
    if (library)
        table_put(&job->scratch, &job->hdl_files, file->path, library);
    return library && fields_finish(fields);
}

static HdlRequest find_module(const Elaboration *job, const char *name)
{
    HdlRequest request = {};
    FOR_EACH (const TableEntry, entry, job->hdl_files.entries)
        if (!request.module)
            request = (HdlRequest){entry->value, hdl_find_module(entry->value, name)};
    return request;
}

/* With no plain fields if there is no such .model. */
static Fields model_named(Fields *fields, const Token *name)
{
    Scope *owner = nullptr;
    const Statement *model = scope_has_model(fields->scope, name->text)
                                 ? scope_find_model(fields->scope, name->text, name->where, &owner)
                                 : nullptr;
    return model ? fields_of_model(owner, model) : (Fields){};
}

bool names_module(Fields *fields, const Token *name)
{
    const Elaboration *job = fields->scope->job;
    if (job->hdl_files.entries.count == 0)
        return false;
    for (const Scope *scope = fields->scope; scope; scope = scope->caller)
        if (table_get(&scope->definition->subcircuits, name->text))
            return false;
    Fields model = model_named(fields, name);
    return find_module(job, model.plain.count > 1 ? model.plain.items[1]->text : name->raw).module;
}

static const HdlDeclaration *parameter_named(const HdlModule *module, const char *name)
{
    FOR_EACH (HdlDeclaration *const, declaration, module->declarations)
        if ((*declaration)->kind == HDL_PARAMETER && same_any_case((*declaration)->name, name))
            return *declaration;
    return nullptr;
}

static void add_parameters(Fields *fields, HdlRequest *request)
{
    Arena *arena = &fields->netlist->arena;
    FOR_EACH (const NamedField, pair, fields->named) {
        if (pair->was_read)
            continue;
        const HdlDeclaration *parameter = parameter_named(request->module, pair->name->text);
        if (pair->values.count != 1) {
            fields_error(fields, "parameter '%s' needs one value", pair->name->raw);
            return;
        }
        const Token *value = pair->values.items[0];
        bool is_text = parameter && parameter->type == HDL_TEXT;
        const char *text = is_text ? scope_text(fields->scope, value) : nullptr;
        fields->failed |= is_text && !text;
        PUSH(arena, &request->parameters,
             hdl_actual(arena, pair->name->raw, is_text ? 0.0 : fields_number(fields, value), text,
                        pair->name->where));
    }
}

bool read_module_instance(Fields *fields, const Token *name)
{
    Elaboration *job = fields->scope->job;
    Fields model = model_named(fields, name);
    HdlRequest request = find_module(job, model.plain.count > 1 ? model.plain.items[1]->text : name->raw);
    size_t node_count = fields->plain.count - 1;
    if (node_count != request.module->ports.count)
        return fields_error(fields, "%s has %zu nodes, but module '%s' has %zu", fields->origin.name,
                            node_count, request.module->name, request.module->ports.count);
    if (!fields_name_instance(fields, nullptr))
        return false;
    if (!parameter_named(request.module, "m"))
        fields_multiply(fields);
    if (model.plain.count > 1)
        add_parameters(&model, &request);
    add_parameters(fields, &request);
    const Node *nodes = fields_nodes(fields, node_count);
    return !fields->failed && !model.failed &&
           netlist_add_module(fields->netlist, fields->origin, request, nodes);
}
