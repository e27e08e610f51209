/* X elements: instances of subcircuits. */

#include "base/limits.h"
#include "netlist/deck/modules.h"
#include "netlist/deck/port_currents.h"
#include "netlist/deck/readers.h"
#include "parse/hdl/syntax.h"

/* The definitions in sight: those of a subcircuit, then of each that calls it. */
typedef struct Callers {
    const Subcircuit *definition;
    const struct Callers *outer;
    size_t depth;
} Callers;

static const Subcircuit *find_among(const Callers *callers, const char *name)
{
    const Subcircuit *found = nullptr;
    for (; callers && !found; callers = callers->outer)
        found = table_get(&callers->definition->subcircuits, name);
    return found;
}

static bool check_call(Elaboration *job, const Callers *callers, const Subcircuit *called, const Token *name)
{
    for (const Callers *outer = callers; outer; outer = outer->outer)
        if (outer->definition == called)
            return report_error(job->diagnostics, name->where, "subcircuit '%s' calls itself", name->raw);
    if (callers->depth >= LIMIT_SUBCIRCUIT_DEPTH)
        return report_error(job->diagnostics, name->where, "subcircuits are nested more than %d deep",
                            LIMIT_SUBCIRCUIT_DEPTH);
    return true;
}

/* How many statements a subcircuit expands to, or 0 after an error. `sizes` remembers each that is counted.
 */
static size_t expanded_size(Elaboration *job, const Callers *callers, Table *sizes)
{
    const size_t *known = table_get_bytes(sizes, &callers->definition, sizeof callers->definition);
    if (known)
        return *known;
    size_t size = 1;
    FOR_EACH (const Statement, statement, callers->definition->statements) {
        const Token *name = deck_called_name(statement);
        Callers inner = {name ? find_among(callers, name->text) : nullptr, callers, callers->depth + 1};
        size_t own = !inner.definition                                  ? 1
                     : check_call(job, callers, inner.definition, name) ? expanded_size(job, &inner, sizes)
                                                                        : 0;
        size += own;
        if (own == 0)
            return 0;
        if (size > LIMIT_ELEMENTS)
            return report_error(job->diagnostics, statement->items[0].where,
                                "the circuit expands to more than %d elements", LIMIT_ELEMENTS);
    }
    table_put_bytes(&job->scratch, sizes,
                    arena_copy(&job->scratch, &callers->definition, 1, sizeof callers->definition),
                    sizeof callers->definition, arena_copy(&job->scratch, &size, 1, sizeof size));
    return size;
}

bool check_hierarchy(Elaboration *job, const Subcircuit *deck)
{
    Table sizes = {};
    return expanded_size(job, &(Callers){.definition = deck}, &sizes) > 0;
}

static const Callers *callers_of(const Scope *scope)
{
    const Callers *outer = scope->caller ? callers_of(scope->caller) : nullptr;
    Callers own = {scope->definition, outer, outer ? outer->depth + 1 : 0};
    return arena_copy(&scope->job->scratch, &own, 1, sizeof own);
}

bool check_expansion(Scope *scope)
{
    Table sizes = {};
    Elaboration *job = scope->job;
    size_t size = expanded_size(job, callers_of(scope), &sizes);
    job->instances += size;
    if (job->instances > LIMIT_ELEMENTS)
        return report_error(job->diagnostics, job->netlist->where,
                            "the library expands to more than %d elements", LIMIT_ELEMENTS);
    return size > 0;
}

static const Subcircuit *find_subcircuit(Fields *fields, const Token *name)
{
    Elaboration *job = fields->scope->job;
    const char *wanted = starts_any_case(name->text, "str(") ? scope_text(fields->scope, name) : name->text;
    if (!wanted)
        return nullptr;
    wanted = wanted == name->text ? wanted : arena_lower(&job->scratch, wanted);
    const Subcircuit *found = nullptr;
    size_t depth = 0;
    for (const Scope *scope = fields->scope; scope; scope = scope->caller, depth++)
        found = found ? found : table_get(&scope->definition->subcircuits, wanted);
    /* What a name means depends on the caller and on conditions, so check_hierarchy() may not have seen this
     * chain. */
    if (depth > LIMIT_SUBCIRCUIT_DEPTH || ++job->instances > LIMIT_ELEMENTS ||
        job->netlist->primitives.count > LIMIT_ELEMENTS) {
        fields_error(fields, "subcircuits expand more than %d deep or %d times", LIMIT_SUBCIRCUIT_DEPTH,
                     LIMIT_ELEMENTS);
        return nullptr;
    }
    if (!found) {
        Suggestion suggestion = {.wanted = wanted};
        for (const Scope *scope = fields->scope; scope; scope = scope->caller)
            suggestion_offer_keys(&suggestion, &scope->definition->subcircuits);
        FOR_EACH (const TableEntry, file, job->hdl_files.entries)
            suggestion_offer_keys(&suggestion, &((const HdlLibrary *)file->value)->modules);
        report_unknown(fields->diagnostics, name->where, "subcircuit", &suggestion);
    }
    return found;
}

/* M= is the multiplier, unless the subcircuit has a parameter of that name. */
static void pass_parameters(Fields *fields, Scope *inner)
{
    if (!table_get(&inner->parameters, "m"))
        inner->multiplier *= fields_named_number(fields, "m", 1.0);
    if (inner->multiplier <= 0.0)
        fields_error(fields, "M must be positive");
    FOR_EACH (const NamedField, pair, fields->named)
        if (!pair->was_read && !scope_assign(inner, pair->name->text, pair->values.items[0], fields->scope))
            report_warning(fields->diagnostics, pair->name->where,
                           "subcircuit '%s' does not declare a parameter '%s'", inner->definition->name->raw,
                           pair->name->raw);
}

bool read_instance(Fields *fields)
{
    Elaboration *job = fields->scope->job;
    fields_take_flag(fields, "params:");
    const Token *name = deck_called_name(fields->statement);
    if (!name || fields->plain.count == 0 || LAST(fields->plain) != name)
        return fields_error(fields, "%s needs its nodes, a subcircuit's name, and then only name=value pairs",
                            fields->origin.name);
    if (names_module(fields, name))
        return read_module_instance(fields, name);
    const Subcircuit *definition = find_subcircuit(fields, name);
    if (!definition)
        return false;
    size_t node_count = fields->plain.count - 1;
    if (node_count != definition->ports.count)
        return fields_error(fields, "%s has %zu nodes, but subcircuit '%s' has %zu", fields->origin.name,
                            node_count, name->raw, definition->ports.count);
    if (!fields_name_instance(fields, definition))
        return false;

    Scope *inner =
        scope_create(job, fields->scope, definition, arena_join(&job->scratch, fields->origin.name, "."));
    const Node *nodes = fields_nodes(fields, node_count);
    for (size_t k = 0; k < node_count; k++) {
        const char *port = definition->ports.items[k]->text;
        scope_connect_port(inner, port, port_currents_connect(fields->scope, fields->origin, port, nodes[k]),
                           fields->origin);
    }
    pass_parameters(fields, inner);
    return !fields->failed && elaborate_scope(inner);
}
