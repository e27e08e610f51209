/* R, L, C, K and the controlled sources. */
#include "netlist/deck/readers.h"

#include "netlist/deck/transfer_forms.h"

/* Inside a source, a current is carried as the voltage that it makes across this: the size of a signal. */
static const double STAGE_OHMS = 50.0;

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

static Primitive *add_on_nodes(Fields *fields, PrimitiveKind kind, const Node *nodes, size_t node_count,
                               double value)
{
    fields_multiply(fields);
    Primitive *primitive = netlist_add(fields->netlist, kind, fields->origin, nodes, node_count);
    primitive->value = value;
    fields_name_primitive(fields, primitive);
    return primitive;
}

static Primitive *add_element(Fields *fields, PrimitiveKind kind, size_t node_count, double value)
{
    return add_on_nodes(fields, kind, fields_nodes(fields, node_count), node_count, value);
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

/* HSPICE's other forms look like linear ones with odd nodes, so they are refused by name. */
static bool refuse_other_forms(Fields *fields)
{
    static const char *const forms[] = {"poly",  "pwl", "npwl",        "ppwl",  "freq",
                                        "opamp", "vcr", "vccap",       "and",   "nand",
                                        "or",    "nor", "transformer", "table", NULL};
    const char *form = fields->plain.count > 2 ? fields->plain.items[2]->text : "";
    if (word_index(form, forms) >= 0)
        return fields_error(fields, "the %s form of a controlled source is not simulated",
                            fields->plain.items[2]->raw);
    if (fields_named_number(fields, "abs", 0.0) != 0.0)
        return fields_error(fields, "ABS= on a controlled source is not simulated");
    return true;
}

static bool gives_voltage(const Fields *fields)
{
    return element_letter(fields) == 'e' || element_letter(fields) == 'h';
}

/* The source's output per volt of a stage inside it. */
static double stage_scale(const Fields *fields)
{
    return gives_voltage(fields) ? 1.0 : 1.0 / STAGE_OHMS;
}

static Control written_control(Fields *fields)
{
    const Node *nodes = fields_nodes(fields, 4);
    return (Control){nodes[2], nodes[3]};
}

/* The source proper: `gain` times the control, within any MIN= and MAX=. */
static bool add_output(Fields *fields, double gain, Control control)
{
    if (fields_find(fields, "min|max")) {
        double scale = stage_scale(fields);
        Thresholds limits = {fields_named_number(fields, "min", -INFINITY) / scale,
                             fields_named_number(fields, "max", INFINITY) / scale};
        if (limits.low > limits.high)
            return fields_error(fields, "MIN is above MAX");
        control = netlist_add_limiter(fields->netlist, fields->origin, gain / scale, limits, control);
        gain = scale;
    }
    const Node *output = fields_nodes(fields, 2);
    add_on_nodes(fields, gives_voltage(fields) ? PRIMITIVE_VCVS : PRIMITIVE_VCCS,
                 (Node[]){output[0], output[1], control.plus, control.minus}, 4, gain);
    return fields_finish(fields);
}

static bool read_transfer(Fields *fields, TransferForm form)
{
    fields_take_flag(fields, TRANSFER_FORM_NAMES[form]);
    TransferSpec *spec = read_transfer_form(fields, form);
    if (!spec)
        return false;
    spec->gain /= stage_scale(fields);
    return add_output(fields, stage_scale(fields),
                      netlist_add_transfer(fields->netlist, fields->origin, spec, written_control(fields)));
}

static bool read_expression(Fields *fields, const NamedField *field)
{
    if (fields->plain.count != 2) {
        fields_error(fields, "%s needs two nodes and an expression", fields->origin.name);
        return report_remedy(fields->diagnostics, "put the expression in single quotes");
    }
    fields_nodes(fields, 2);
    const Token *text = field->values.items[0];
    Signal sum;
    if (!signal_parse_control(fields->scope, text->text, text->where, &sum))
        return false;
    double gain = fields_named_number(fields, "scale", 1.0) / stage_scale(fields);
    return add_output(fields, stage_scale(fields),
                      netlist_add_sum(fields->netlist, fields->origin, gain, &sum));
}

static bool read_delay(Fields *fields)
{
    fields_take_flag(fields, "delay");
    double seconds = fields_named_number(fields, "td", NAN);
    if (fields->plain.count != 4 || !(seconds >= 0.0))
        return fields_error(fields, "%s needs four nodes and a TD= that is not negative",
                            fields->origin.name);
    return add_output(fields, fields_named_number(fields, "scale", 1.0),
                      netlist_add_delay(fields->netlist, fields->origin, seconds, written_control(fields)));
}

bool read_voltage_controlled(Fields *fields)
{
    if (!refuse_other_forms(fields))
        return false;
    fields_take_flag(fields, gives_voltage(fields) ? "vcvs" : "vccs");
    const NamedField *expression =
        fields_find(fields, gives_voltage(fields) ? "vol|volt|value" : "cur|value");
    if (expression)
        return read_expression(fields, expression);
    const char *word = fields->plain.count > 2 ? fields->plain.items[2]->text : "";
    if (same(word, "delay"))
        return read_delay(fields);
    int form = word_index(word, TRANSFER_FORM_NAMES);
    if (form >= 0)
        return read_transfer(fields, (TransferForm)form);
    double gain = read_value(fields, 4, "gain", "four nodes and a gain");
    return add_output(fields, gain, written_control(fields));
}

bool read_current_controlled(Fields *fields)
{
    if (!refuse_other_forms(fields))
        return false;
    fields_take_flag(fields, gives_voltage(fields) ? "ccvs" : "cccs");
    double gain = read_value(fields, 3, "gain", "two nodes, a voltage source and a gain");
    Primitive *sensor =
        fields->failed ? NULL : find_control(fields, 2, PRIMITIVE_VOLTAGE_SOURCE, "a voltage source");
    if (!sensor)
        return false;
    sensor->current_is_read = true;
    if (fields_find(fields, "min|max"))
        return add_output(fields, gain / STAGE_OHMS,
                          netlist_add_sensor(fields->netlist, fields->origin, STAGE_OHMS, sensor));
    add_element(fields, gives_voltage(fields) ? PRIMITIVE_CCVS : PRIMITIVE_CCCS, 2, gain)->controls[0] =
        sensor;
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
