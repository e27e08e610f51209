#include "netlist/deck/library.h"

#include "netlist/deck/field_model.h"
#include "netlist/deck/models.h"
#include "netlist/deck/mosfet_card.h"
#include "netlist/deck/passive_models.h"
#include "netlist/deck/readers.h"
#include "netlist/deck/switches.h"
#include "netlist/deck/transistors.h"
#include "netlist/flat/network.h"

/* A line of its own, so that whoever builds the netlist's models meets this one too. */
static bool check_line_model(Fields *model)
{
    const LineSpec *spec = read_line_model(model);
    if (!spec)
        return false;
    Node *grounds = NEW_ARRAY(&model->scope->job->scratch, Node, 2 * (spec->conductors + 1));
    netlist_add_line(model->netlist, model->origin, spec, 0.0, grounds);
    return true;
}

static bool check_network_model(Fields *model)
{
    if (!fields_find(model, "tstonefile"))
        return fields_error(model, "model '%s' has no TSTONEFILE=", model->origin.name);
    return network_from_touchstone(model->netlist->context, fields_named_file(model, "tstonefile")) !=
           nullptr;
}

static bool check_model(Scope *scope, const Statement *statement)
{
    if (is_field_model(statement))
        return read_field_model(scope, statement) != nullptr;
    Fields model = fields_of_model(scope, statement);
    const Token *type = &statement->items[2];
    if (model.failed)
        return false;
    if (token_is(type, "w"))
        return check_line_model(&model);
    if (token_is(type, "sp"))
        return read_frequency_table(&model) != nullptr;
    if (token_is(type, "d"))
        return check_diode_model(&model);
    if (token_is(type, "nmos") || token_is(type, "pmos"))
        return check_mosfet_model(&model);
    if (token_is(type, "npn") || token_is(type, "pnp"))
        return check_bipolar_model(&model);
    if (token_is(type, "ltra") || token_is(type, "txl") || token_is(type, "cpl"))
        return read_spice_line_model(&model, &(double){0.0}) != nullptr;
    if (is_passive_model(type))
        return true;
    if (is_switch_model(statement))
        return read_switch_model(&model, &(SwitchSpec){});
    if (token_is(type, "s"))
        return check_network_model(&model);
    return fields_error(&model, "models of type %s are not simulated", type->raw);
}

static bool was_checked(const Elaboration *job, const Subcircuit *definition)
{
    return table_get_bytes(&job->checked, &definition->name, sizeof(const Token *));
}

static bool check_subcircuit(Scope *scope, const Subcircuit *definition)
{
    Elaboration *job = scope->job;
    const char *prefix = arena_format(&job->scratch, "%s%s.", scope->prefix, definition->name->text);
    Scope *inner = scope_create(job, scope, definition, prefix);
    FOR_EACH (const Token *, port, definition->ports) {
        Node node = scope_node(inner, (*port)->text, (*port)->where);
        job->netlist->nodes.items[node].may_float = true;
    }
    return check_expansion(inner) && elaborate_scope(inner);
}

static void gather_calls(Arena *arena, const Subcircuit *definition, Table *called)
{
    FOR_EACH (const Statement, statement, definition->statements) {
        const Token *name = deck_called_name(statement);
        if (name)
            table_put(arena, called, name->text, name);
    }
    FOR_EACH (const TableEntry, entry, definition->subcircuits.entries)
        gather_calls(arena, entry->value, called);
}

/* Those that nothing calls go first. They check the others, with the parameters and models that they pass on.
 */
bool check_definitions(Scope *scope)
{
    Elaboration *job = scope->job;
    const Subcircuit *definition = scope->definition;
    if (was_checked(job, definition))
        return true;
    table_put_bytes(&job->scratch, &job->checked, &definition->name, sizeof(const Token *), definition);
    bool ok = true;
    FOR_EACH (const TableEntry, entry, definition->models.entries)
        ok &= check_model(scope, entry->value);
    Table called = {};
    gather_calls(&job->scratch, definition, &called);
    for (int are_called = 0; are_called <= 1 && (ok || !are_called); are_called++)
        FOR_EACH (const TableEntry, entry, definition->subcircuits.entries)
            if ((table_get(&called, entry->key) != nullptr) == are_called && !was_checked(job, entry->value))
                ok &= check_subcircuit(scope, entry->value);
    for (Node node = 0; !scope->caller && node < job->netlist->nodes.count; node++)
        job->netlist->nodes.items[node].may_float |= job->netlist->nodes.items[node].top_level;
    return ok;
}
