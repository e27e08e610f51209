/* R, L, C, K and the linear controlled sources. */
#include "netlist/deck/readers.h"

static char element_letter(const Fields *fields)
{
    return fields->statement->items[0].text[0];
}

/* The value that follows `leading` plain fields, or else is given by name. */
static double read_value(Fields *fields, size_t leading, const char *names, const char *form)
{
    bool is_named = names && fields_find(fields, names);
    if (fields->plain.count != leading + !is_named) {
        fields_error(fields, "%s has the wrong number of nodes or values", fields->origin.name);
        report_remedy(fields->diagnostics, "expected %s", form);
        return 1.0;
    }
    double value = is_named ? fields_named_number(fields, names, 0.0)
                            : fields_number(fields, fields->plain.items[leading]);
    return value * fields_named_number(fields, "scale", 1.0);
}

static Primitive *add_element(Fields *fields, PrimitiveKind kind, size_t node_count, double value)
{
    fields->origin.multiplier *= fields_named_number(fields, "m", 1.0);
    if (fields->origin.multiplier <= 0.0)
        fields_error(fields, "M must be positive");
    Primitive *primitive =
        netlist_add(fields->netlist, kind, fields->origin, fields_nodes(fields, node_count), node_count);
    primitive->value = value;
    fields_name_primitive(fields, primitive);
    return primitive;
}

bool read_passive(Fields *fields)
{
    char letter = element_letter(fields);
    PrimitiveKind kind = letter == 'r'   ? PRIMITIVE_RESISTOR
                         : letter == 'c' ? PRIMITIVE_CAPACITOR
                                         : PRIMITIVE_INDUCTOR;
    double value = read_value(fields, 2, (char[]){letter, '\0'}, "two nodes and a value");
    Primitive *primitive = add_element(fields, kind, 2, value);
    if (kind != PRIMITIVE_RESISTOR)
        primitive->initial = fields_named_number(fields, "ic", NAN);
    if (kind == PRIMITIVE_INDUCTOR)
        primitive->resistance = fields_named_number(fields, "r", 0.0);
    if (value < 0.0 && !fields->scope->caller)
        report_warning(fields->diagnostics, fields->origin.where,
                       "%s is negative, which can make the circuit unstable", fields->origin.name);
    return fields_finish(fields);
}

static Primitive *find_control(Fields *fields, size_t position, PrimitiveKind kind, const char *what)
{
    const Token *name = fields->plain.items[position];
    Primitive *control = scope_find_element(fields->scope, name->text, name->where);
    if (control && control->kind != kind)
        fields_error(fields, "'%s' is not %s", name->raw, what);
    fields->failed |= !control;
    return fields->failed ? NULL : control;
}

bool read_mutual(Fields *fields)
{
    double coupling = read_value(fields, 2, "k", "two inductors and a coupling coefficient");
    Primitive *first = fields->failed ? NULL : find_control(fields, 0, PRIMITIVE_INDUCTOR, "an inductor");
    Primitive *second = first ? find_control(fields, 1, PRIMITIVE_INDUCTOR, "an inductor") : NULL;
    if (!second)
        return false;
    if (first == second)
        return fields_error(fields, "%s couples '%s' to itself", fields->origin.name, first->name);
    if (fabs(coupling) > 1.0)
        return fields_error(fields, "a coupling of %g is not physical: it lies between -1 and 1", coupling);
    Primitive *mutual =
        add_element(fields, PRIMITIVE_MUTUAL, 0, coupling * sqrt(fabs(first->value * second->value)));
    mutual->controls[0] = first;
    mutual->controls[1] = second;
    return fields_finish(fields);
}

/* HSPICE's behavioural forms look like linear ones with odd nodes, so they are refused by name. */
static bool refuse_other_forms(Fields *fields)
{
    static const char *const forms[] = {"poly",  "pwl",     "npwl", "ppwl",   "delay", "freq", "opamp",
                                        "vcr",   "vccap",   "and",  "nand",   "or",    "nor",  "transformer",
                                        "table", "laplace", "pole", "foster", NULL};
    const char *form = fields->plain.count > 2 ? fields->plain.items[2]->text : "";
    if (word_index(form, forms) >= 0)
        return fields_error(fields, "the %s form of a controlled source is not simulated",
                            fields->plain.items[2]->raw);
    if (fields_find(fields, "vol|cur|value|max|min|abs"))
        return fields_error(fields, "%s is behavioural or limited, which is not simulated",
                            fields->origin.name);
    return true;
}

bool read_voltage_controlled(Fields *fields)
{
    bool is_voltage = element_letter(fields) == 'e';
    if (!refuse_other_forms(fields))
        return false;
    fields_take_flag(fields, is_voltage ? "vcvs" : "vccs");
    double gain = read_value(fields, 4, "gain", "four nodes and a gain");
    add_element(fields, is_voltage ? PRIMITIVE_VCVS : PRIMITIVE_VCCS, 4, gain);
    return fields_finish(fields);
}

bool read_current_controlled(Fields *fields)
{
    bool is_voltage = element_letter(fields) == 'h';
    if (!refuse_other_forms(fields))
        return false;
    fields_take_flag(fields, is_voltage ? "ccvs" : "cccs");
    double gain = read_value(fields, 3, "gain", "two nodes, a voltage source and a gain");
    Primitive *sensor =
        fields->failed ? NULL : find_control(fields, 2, PRIMITIVE_VOLTAGE_SOURCE, "a voltage source");
    if (!sensor)
        return false;
    sensor->current_is_read = true;
    add_element(fields, is_voltage ? PRIMITIVE_CCVS : PRIMITIVE_CCCS, 2, gain)->controls[0] = sensor;
    return fields_finish(fields);
}

bool read_connect(Fields *fields)
{
    if (fields->plain.count != 2)
        return fields_error(fields, ".connect needs two nodes");
    const Node *nodes = fields_nodes(fields, 2);
    netlist_add_branch(fields->netlist, PRIMITIVE_RESISTOR, fields->origin, nodes[0], nodes[1], 0.0);
    return fields_finish(fields);
}
