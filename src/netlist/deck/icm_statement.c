/* .icm: one connector. */
#include "netlist/deck/readers.h"

#include "base/strings.h"
#include "base/suggest.h"
#include "netlist/parts/connector/connector.h"
#include "parse/icm/icm_file.h"

/* A misspelt pin would only leave an element dangling. So look for nodes that are named like this
 * connector's, are not among them, and have a single connection. */
static void warn_of_stray_nodes(Fields *fields, const Connector *connector, const Node *nodes)
{
    enum { MOST_WARNINGS = 10, NOT_STRAY = 2 };
    const Netlist *netlist = fields->netlist;
    Arena scratch = {};
    const char *prefix = arena_join(&scratch, fields->origin.name, "_");
    size_t *uses = NEW_ARRAY(&scratch, size_t, netlist->nodes.count), warnings = 0;
    for (size_t k = 0; k < connector->nodes.count; k++)
        uses[nodes[k]] = NOT_STRAY;
    FOR_EACH (Primitive *, entry, netlist->primitives)
        for (size_t k = 0; k < (*entry)->node_count; k++)
            uses[(*entry)->nodes[k]]++;
    for (Node node = 1; node < netlist->nodes.count && warnings < MOST_WARNINGS; node++) {
        const NodeInfo *info = &netlist->nodes.items[node];
        if (uses[node] != 1 || info->may_float || !starts_any_case(info->name, prefix))
            continue;
        Suggestion suggestion = {.wanted = info->name};
        FOR_EACH (const ConnectorPin, pin, connector->pins)
            suggestion_offer(&suggestion, netlist->nodes.items[nodes[pin->index]].name);
        report_warning(fields->diagnostics, info->where,
                       "node '%s' is not one of connector %s's, and leads nowhere", info->name,
                       fields->origin.name);
        suggestion_add_remedy(fields->diagnostics, &suggestion);
        warnings++;
    }
    arena_free(&scratch);
}

bool read_connector(Fields *fields)
{
    Scope *scope = fields->scope;
    Netlist *netlist = fields->netlist;
    const SourceFile *file = fields_named_file(fields, "file");
    const char *model = fields_named_text(fields, "model");
    if (fields->failed)
        return false;
    const IcmFile *contents = file && !model ? icm_file_open(netlist->context, file) : nullptr;
    if (contents && contents->models.entries.count == 1)
        model = contents->models.entries.items[0].key;
    if (fields->plain.count != 1 || !file || !model)
        return fields_error(fields, "expected .icm NAME file='FILE.icm' model='MODEL'");
    const char *name = fields->plain.items[0]->text;
    fields->origin.name = arena_join(&netlist->arena, scope->prefix, name);
    if (!fields_name_instance(fields, nullptr))
        return false;

    const NamedField *named = fields_find(fields, "model");
    const Connector *connector =
        connector_open(netlist->context, file, model, named ? named->name->where : fields->origin.where);
    if (!connector)
        return false;
    Node *nodes = NEW_ARRAY(&scope->job->scratch, Node, connector->nodes.count);
    for (size_t k = 0; k < connector->nodes.count; k++) {
        const char *node = connector->nodes.items[k].name;
        if (node)
            nodes[k] =
                scope_node(scope, arena_format(&netlist->arena, "%s_%s", name, node), fields->origin.where);
    }
    warn_of_stray_nodes(fields, connector, nodes);
    return netlist_add_connector(netlist, fields->origin, connector, nodes) && fields_finish(fields);
}
