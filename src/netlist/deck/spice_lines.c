/* The lossy lines of SPICE 3 and ngspice: O with LTRA, Y with TXL, and P with CPL. Each is a W element whose
 * R, L, G and C do not depend on frequency. */
#include "netlist/deck/models.h"

#include "base/limits.h"
#include "netlist/deck/element.h"
#include "netlist/deck/readers.h"

#include <math.h>

/* They tune the convolution of SPICE 3, and have no value. */
static const char *const FLAGS[] = {"nosteplimit", "steplimit",    "nocontrol", "lininterp", "quadinterp",
                                    "mixedinterp", "truncdontcut", "truncnr",   nullptr};

static void drop_flags(Fields *model)
{
    for (const char *const *flag = FLAGS; *flag; flag++)
        fields_take_flag(model, *flag);
    FOR_EACH (NamedField, pair, model->named)
        while (pair->values.count > 1 && word_index(LAST(pair->values)->text, FLAGS) >= 0)
            pair->values.count--;
}

/* A matrix is given as its upper triangle, row by row. */
static void read_upper_triangle(Fields *model, LineSpec *spec, size_t which)
{
    static const char *const names[] = {"l", "c", "r", "g"};
    const NamedField *field = fields_find(model, names[which]);
    size_t n = spec->conductors;
    if (field && field->values.count != n * (n + 1) / 2)
        fields_error(model, "%s has %zu entries, but the upper triangle of %zu conductor%s has %zu",
                     field->name->raw, field->values.count, n, n == 1 ? "" : "s", n * (n + 1) / 2);
    const double *upper = field && !model->failed ? fields_numbers(model, field).items : nullptr;
    for (size_t i = 0; upper && i < n; i++)
        for (size_t j = i; j < n; j++)
            spec->matrix[which][i * n + j] = spec->matrix[which][j * n + i] = *upper++;
}

static size_t count_conductors(Fields *model)
{
    const NamedField *inductances = fields_find(model, "l");
    if (!inductances || !fields_find(model, "c"))
        return fields_error(model, "model '%s' needs L= and C=: a line without either is not simulated",
                            model->origin.name);
    size_t n = 1;
    while (token_is(&model->statement->items[2], "cpl") && n < LIMIT_CONDUCTORS &&
           n * (n + 1) / 2 < inductances->values.count)
        n++;
    return n;
}

LineSpec *read_spice_line_model(Fields *model, double *length)
{
    drop_flags(model);
    size_t conductors = count_conductors(model);
    if (conductors == 0)
        return nullptr;
    LineSpec *spec = line_spec_create(&model->netlist->arena, conductors);
    for (size_t which = 0; which <= RLGC_GO; which++)
        read_upper_triangle(model, spec, which);
    *length = fields_named_number(model, "len|length", NAN);
    return fields_finish(model) && line_spec_check(model->diagnostics, spec, model->origin.where) ? spec
                                                                                                  : nullptr;
}

bool read_spice_line(Fields *fields)
{
    char letter = element_letter(fields);
    const char *type = letter == 'o' ? "LTRA" : letter == 'y' ? "TXL" : "CPL";
    if (fields->plain.count < 5)
        return fields_error(fields, "%s needs the nodes of both ends, and a model of type %s",
                            fields->origin.name, type);
    const char *name = scope_text(fields->scope, fields->plain.items[--fields->plain.count]);
    Fields model;
    double length = NAN;
    const LineSpec *spec =
        name && model_find(fields, name, type, &model) ? read_spice_line_model(&model, &length) : nullptr;
    if (!spec)
        return false;
    length = fields_named_number(fields, "len|length", length);
    if (!(length >= 0.0))
        return fields_error(fields, "%s or its model needs a length, as LEN=", fields->origin.name);
    return add_line_element(fields, spec, length);
}
