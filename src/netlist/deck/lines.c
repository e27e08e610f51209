/* T and W elements, and the RLGC models of the latter. */
#include "netlist/deck/readers.h"

#include "base/limits.h"
#include "netlist/line.h"

static bool add_line(Fields *fields, const LineSpec *spec, double length)
{
    size_t node_count = 2 * (spec->conductors + 1);
    if (fields->plain.count != node_count) {
        fields_error(fields, "%s has %zu nodes, but needs %zu", fields->origin.name, fields->plain.count,
                     node_count);
        return report_remedy(fields->diagnostics, "each end has %zu conductor%s and then a reference",
                             spec->conductors, spec->conductors == 1 ? "" : "s");
    }
    netlist_add_line(fields->netlist, fields->origin, spec, length, fields_nodes(fields, node_count));
    fields_name_primitive(fields, LAST(fields->netlist->primitives));
    return fields_finish(fields);
}

bool read_ideal_line(Fields *fields)
{
    double impedance = fields_named_number(fields, "zo|z0", NAN);
    double delay = fields_named_number(fields, "td", NAN) * fields_named_number(fields, "l", 1.0);
    if (isnan(delay) && fields_find(fields, "f"))
        delay = fields_named_number(fields, "nl", 0.25) / fields_named_number(fields, "f", NAN);
    if (fields->failed)
        return false;
    if (!(impedance > 0.0 && delay >= 0.0 && isfinite(delay)))
        return fields_error(fields, "%s needs a positive Zo= and a TD= that is not negative",
                            fields->origin.name);
    return add_line(fields, line_spec_ideal(&fields->netlist->arena, impedance, 1e-9), delay / 1e-9);
}

static void read_matrix(Fields *model, LineSpec *spec, size_t which)
{
    static const char *const names[] = {"lo|l0", "co|c0", "ro|r0", "go|g0", "rs", "gd"};
    const NamedField *field = fields_find(model, names[which]);
    size_t n = spec->conductors, size = n * (n + 1) / 2;
    if (!field) {
        if (which <= RLGC_CO)
            fields_error(model, "model '%s' has no %s=", model->origin.name, which == RLGC_LO ? "Lo" : "Co");
        return;
    }
    if (field->values.count != size) {
        model->failed = !report_error(model->diagnostics, field->name->where,
                                      "%s has %zu entries, but its lower triangle needs %zu for N=%zu",
                                      field->name->raw, field->values.count, size, n);
        return;
    }
    double *lower = NEW_ARRAY(&model->scope->job->scratch, double, size);
    for (size_t k = 0; k < size; k++)
        lower[k] = fields_number(model, field->values.items[k]);
    line_spec_set_lower(spec, which, lower);
}

/* Every conductor's current returns through the reference, so its impedance adds to every entry. */
static void add_reference_conductor(Fields *model, LineSpec *spec, const char *names, size_t which)
{
    double value = fields_named_number(model, names, 0.0);
    for (size_t k = 0; k < spec->conductors * spec->conductors; k++)
        spec->matrix[which][k] += value;
}

static void read_dielectric_options(Fields *fields, LineSpec *spec)
{
    spec->dielectric_cutoff = fields_named_number(fields, "fgd", spec->dielectric_cutoff);
    spec->reference_frequency = fields_named_number(fields, "fref", spec->reference_frequency);
    if (spec->dielectric_cutoff < 0.0 || spec->reference_frequency <= 0.0)
        fields_error(fields, "FGD cannot be negative, and FREF must be positive");
}

static LineSpec *read_rlgc_model(Fields *element, const char *name)
{
    static const char *const types[] = {"rlgc", NULL};
    Scope *owner = NULL;
    const Statement *statement = scope_find_model(element->scope, name, element->origin.where, &owner);
    if (!statement)
        return NULL;
    Fields model = fields_of_model(owner, statement);
    fields_named_choice(&model, "modeltype", types, 0);
    size_t conductors = fields_named_count(&model, "n", LIMIT_CONDUCTORS);
    if (!model.failed && (!token_is(&statement->items[2], "w") || conductors == 0))
        fields_error(&model, "expected .model %s W MODELTYPE=RLGC N=...", name);
    if (model.failed)
        return NULL;
    LineSpec *spec = line_spec_create(&element->netlist->arena, conductors);
    for (size_t which = 0; which < RLGC_MATRICES; which++)
        read_matrix(&model, spec, which);
    add_reference_conductor(&model, spec, "lgnd", RLGC_LO);
    add_reference_conductor(&model, spec, "rognd|r0gnd", RLGC_RO);
    add_reference_conductor(&model, spec, "rsgnd", RLGC_RS);
    read_dielectric_options(&model, spec);
    return fields_finish(&model) && line_spec_check(model.diagnostics, spec, model.origin.where) ? spec
                                                                                                 : NULL;
}

static LineSpec *read_rlgc_file(Fields *element)
{
    const SourceFile *file = fields_named_file(element, "rlgcfile");
    return file ? line_spec_from_file(element->netlist->context, &element->netlist->arena, file) : NULL;
}

bool read_coupled_line(Fields *fields)
{
    size_t conductors = fields_named_count(fields, "n", LIMIT_CONDUCTORS);
    double length = fields_named_number(fields, "l", NAN);
    const char *model_name = fields_named_text(fields, "rlgcmodel");
    if (fields->failed)
        return false;
    if (!model_name == !fields_find(fields, "rlgcfile"))
        return fields_error(fields, "%s needs one of RLGCMODEL= and RLGCFILE=", fields->origin.name);
    if (!(length >= 0.0))
        return fields_error(fields, "%s needs its length in metres, as L=", fields->origin.name);
    LineSpec *spec = model_name ? read_rlgc_model(fields, model_name) : read_rlgc_file(fields);
    if (!spec)
        return false;
    if (conductors != 0 && conductors != spec->conductors)
        return fields_error(fields, "%s has N=%zu, but its model has N=%zu", fields->origin.name, conductors,
                            spec->conductors);
    read_dielectric_options(fields, spec);
    return add_line(fields, spec, length);
}
