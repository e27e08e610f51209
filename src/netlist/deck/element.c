#include "netlist/deck/element.h"

char element_letter(const Fields *fields)
{
    return fields->statement->items[0].text[0];
}

void element_report_form(Fields *fields, const char *form)
{
    fields_error(fields, "%s has the wrong number of nodes or values", fields->origin.name);
    diagnostics_add_remedy(fields->diagnostics, "expected %s", form);
}

double element_value(Fields *fields, size_t leading, const char *names, const char *form)
{
    bool is_named = names && fields_find(fields, names);
    if (fields->plain.count != leading + !is_named) {
        element_report_form(fields, form);
        return 1.0;
    }
    double value = is_named ? fields_named_number(fields, names, 0.0)
                            : fields_number(fields, fields->plain.items[leading]);
    return value * fields_named_number(fields, "scale", 1.0);
}

Primitive *element_add_on(Fields *fields, PrimitiveKind kind, const Node *nodes, size_t node_count,
                          double value)
{
    fields_multiply(fields);
    Primitive *primitive = netlist_add(fields->netlist, kind, fields->origin, nodes, node_count);
    primitive->value = value;
    fields_name_primitive(fields, primitive);
    return primitive;
}

Primitive *element_add(Fields *fields, PrimitiveKind kind, size_t node_count, double value)
{
    return element_add_on(fields, kind, fields_nodes(fields, node_count), node_count, value);
}

Primitive *element_find_control(Fields *fields, size_t position, PrimitiveKind kind, const char *what)
{
    const Token *name = fields->plain.items[position];
    Primitive *control = scope_find_element(fields->scope, name->text, name->where);
    if (control && control->kind != kind)
        fields_error(fields, "'%s' is not %s", name->raw, what);
    fields->failed |= !control;
    return fields->failed ? nullptr : control;
}
