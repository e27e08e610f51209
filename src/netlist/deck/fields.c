#include "netlist/deck/fields.h"

#include "base/source.h"

static bool starts_pair(const Statement *statement, size_t at)
{
    return statement_has(statement, at, TOKEN_WORD) && statement_has(statement, at + 1, TOKEN_EQUALS);
}

static Fields split(Scope *scope, const Statement *statement, bool takes_lists)
{
    Elaboration *job = scope->job;
    const Token *first = statement->items;
    const char *name =
        *scope->prefix ? arena_join(&job->netlist->arena, scope->prefix, first->text) : first->text;
    Fields fields = {scope, job->netlist, job->diagnostics, statement,
                     .origin = {name, first->where, scope->multiplier}};
    for (size_t at = 1; at < statement->count; at++) {
        const Token *token = &statement->items[at];
        NamedField *pair = fields.named.count ? &LAST(fields.named) : nullptr;
        if (starts_pair(statement, at)) {
            PUSH(&job->scratch, &fields.named, (NamedField){.name = token});
            at++;
        } else if (token->kind == TOKEN_EQUALS) {
            fields.failed = !report_error(job->diagnostics, token->where, "there is no name before this '='");
        } else if (token_is_value(token) && pair && (takes_lists || pair->values.count == 0)) {
            PUSH(&job->scratch, &pair->values, token);
        } else if (token_is_value(token)) {
            PUSH(&job->scratch, &fields.plain, token);
        }
    }
    FOR_EACH (const NamedField, pair, fields.named)
        if (pair->values.count == 0)
            fields.failed =
                !report_error(job->diagnostics, pair->name->where, "%s= has no value", pair->name->raw);
    return fields;
}

Fields fields_of(Scope *scope, const Statement *statement)
{
    return split(scope, statement, false);
}

Fields fields_of_model(Scope *scope, const Statement *statement)
{
    Fields fields = split(scope, statement, true);
    fields.origin.name = statement->items[1].text;
    return fields;
}

double fields_number(Fields *fields, const Token *token)
{
    double value = 0.0;
    if (!fields->failed && scope_number(fields->scope, token, &value))
        return value;
    fields->failed = true;
    return 1.0;
}

bool fields_name_is_among(const char *word, const char *names)
{
    for (size_t length = strlen(word);; names++) {
        size_t span = strcspn(names, "|");
        if (span == length && strncmp(names, word, length) == 0)
            return true;
        names += span;
        if (!*names)
            return false;
    }
}

NamedField *fields_find(Fields *fields, const char *names)
{
    NamedField *found = nullptr;
    if (fields->named.count > 0 && fields->asked_count < COUNT_OF(fields->asked))
        fields->asked[fields->asked_count++] = names;
    FOR_EACH (NamedField, pair, fields->named)
        if (fields_name_is_among(pair->name->text, names)) {
            pair->was_read = true;
            found = pair->values.count > 0 ? pair : found;
        }
    return found;
}

static const Token *single_value(Fields *fields, const char *names)
{
    const NamedField *pair = fields_find(fields, names);
    if (pair && pair->values.count > 1 && !fields->failed)
        fields->failed =
            !report_error(fields->diagnostics, pair->values.items[1]->where, "unexpected '%s' after %s=%s",
                          pair->values.items[1]->raw, pair->name->raw, pair->values.items[0]->raw);
    return pair ? pair->values.items[0] : nullptr;
}

double fields_named_number(Fields *fields, const char *names, double otherwise)
{
    const Token *token = single_value(fields, names);
    return token ? fields_number(fields, token) : otherwise;
}

double fields_bounded_number(Fields *fields, const char *names, double otherwise, double least, double most)
{
    double value = fields_named_number(fields, names, otherwise);
    const NamedField *field =
        fields->failed || (value >= least && value <= most) ? nullptr : fields_find(fields, names);
    if (field)
        fields_error(fields, "%s=%g is not physical: it lies between %g and %g", field->name->raw, value,
                     least, most);
    return value;
}

const char *fields_named_text(Fields *fields, const char *names)
{
    const Token *token = single_value(fields, names);
    const char *text = token ? scope_text(fields->scope, token) : nullptr;
    fields->failed |= token && !text;
    return text;
}

size_t fields_named_count(Fields *fields, const char *names, size_t most)
{
    const NamedField *pair = fields_find(fields, names);
    double value = fields_named_number(fields, names, 0.0);
    if (!pair || (value >= 1.0 && value <= (double)most && value == floor(value)))
        return (size_t)value;
    fields->failed =
        !report_error(fields->diagnostics, pair->name->where,
                      "%s must be a whole number from 1 to %zu, not %.10g", pair->name->raw, most, value);
    return 0;
}

int fields_named_choice(Fields *fields, const char *names, const char *const *null_terminated, int otherwise)
{
    const char *text = fields_named_text(fields, names);
    int index = text ? word_index(text, null_terminated) : otherwise;
    if (!text || index >= 0)
        return index;
    const char *choices = null_terminated[0];
    for (size_t k = 1; null_terminated[k]; k++)
        choices = arena_format(&fields->scope->job->scratch, "%s, %s", choices, null_terminated[k]);
    const Token *name = fields_find(fields, names)->name;
    fields->failed = !report_error(fields->diagnostics, name->where, "%s is one of %s, not '%s'", name->raw,
                                   choices, text);
    return otherwise;
}

Numbers fields_numbers(Fields *fields, const NamedField *field)
{
    size_t count = field->values.count;
    Numbers numbers = {NEW_ARRAY(&fields->scope->job->scratch, double, count), count, count};
    for (size_t k = 0; k < count; k++)
        numbers.items[k] = fields_number(fields, field->values.items[k]);
    return numbers;
}

const double *fields_named_triangle(Fields *fields, const char *names, size_t n)
{
    const NamedField *field = fields_find(fields, names);
    size_t size = n * (n + 1) / 2;
    if (field && !fields->failed && field->values.count != size)
        fields->failed = !report_error(fields->diagnostics, field->name->where,
                                       "%s has %zu entries, but its lower triangle needs %zu for N=%zu",
                                       field->name->raw, field->values.count, size, n);
    return field && !fields->failed ? fields_numbers(fields, field).items : nullptr;
}

const SourceFile *fields_file(Fields *fields, const Token *token)
{
    const char *name = fields->failed ? nullptr : scope_text(fields->scope, token);
    Location where = scope_text_origin(fields->scope, token)->where;
    const SourceFile *file = name ? source_read_named(fields->netlist->context, name, where) : nullptr;
    fields->failed |= !file;
    return file;
}

const SourceFile *fields_named_file(Fields *fields, const char *names)
{
    const Token *token = single_value(fields, names);
    return token ? fields_file(fields, token) : nullptr;
}

bool fields_take_flag(Fields *fields, const char *word)
{
    size_t kept = 0, count = fields->plain.count;
    for (size_t k = 0; k < count; k++)
        if (!token_is(fields->plain.items[k], word))
            fields->plain.items[kept++] = fields->plain.items[k];
    fields->plain.count = kept;
    return kept < count;
}

Node *fields_nodes(Fields *fields, size_t count)
{
    Node *nodes = NEW_ARRAY(&fields->scope->job->scratch, Node, count);
    for (size_t k = 0; k < count && k < fields->plain.count; k++)
        nodes[k] = scope_node(fields->scope, fields->plain.items[k]->text, fields->plain.items[k]->where);
    return nodes;
}

void fields_check_celsius(Fields *fields, double celsius)
{
    if (celsius <= ABSOLUTE_ZERO_CELSIUS)
        fields_error(fields, "%g degrees Celsius is below absolute zero", celsius);
}

void fields_multiply(Fields *fields)
{
    fields->origin.multiplier *= fields_named_number(fields, "m", 1.0);
    if (fields->origin.multiplier <= 0.0)
        fields_error(fields, "M must be positive");
}

void fields_name_primitive(Fields *fields, const Primitive *primitive)
{
    Netlist *netlist = fields->netlist;
    const Primitive *earlier = table_get(&netlist->primitive_names, fields->origin.name);
    if (earlier)
        fields_error(fields, "element '%s' is already defined, at %s:%d", fields->origin.name,
                     earlier->where.file->path, earlier->where.line);
    table_put(&netlist->arena, &netlist->primitive_names, fields->origin.name, primitive);
}

bool fields_name_instance(Fields *fields, const Subcircuit *definition)
{
    static const Subcircuit empty = {};
    Elaboration *job = fields->scope->job;
    if (table_get(&job->instance_names, fields->origin.name))
        return fields_error(fields, "element '%s' is already defined", fields->origin.name);
    table_put(&job->scratch, &job->instance_names, fields->origin.name, definition ? definition : &empty);
    return true;
}

Speed fields_speed(Fields *fields)
{
    const DeckOptions *options = &fields->scope->job->options;
    static const char *const codes[] = {"0", "-1", "1", "2", "-2", nullptr};
    const char *text = fields_named_text(fields, "typ");
    int code = text ? word_index(text, codes) : -1;
    Speed speed = (Speed)(code >= 0 ? code : fields_named_choice(fields, "typ", SPEED_NAMES, SPEED_TYP));
    return options->sets_speed ? options->speed : speed;
}
