#include "netlist/deck/field_model.h"

#include "base/maths.h"
#include "base/path.h"
#include "netlist/deck/field_parts.h"
#include "netlist/deck/models.h"
#include "netlist/flat/solved_line.h"

/* An RLGC model has no roughness, so its Rs is written as it is here. */
constexpr double WRITTEN_SKIN_HERTZ = 1e9;

typedef struct {
    Fields fields; /* all but the conductors */
    Arena *scratch;
    LayerStack stack;
    SolverOptions options;
    ARRAY(FieldConductor) conductors;
} FieldModel;

static bool starts_field(const Statement *statement, size_t at, const char *name)
{
    return token_is(&statement->items[at], name) && statement_has(statement, at + 1, TOKEN_EQUALS);
}

bool is_field_model(const Statement *model)
{
    for (size_t at = 3; at + 2 < model->count; at++)
        if (starts_field(model, at, "modeltype") && same(model->items[at + 2].text, "fieldsolver"))
            return token_is(&model->items[2], "w");
    return false;
}

/* The place of the parenthesis that closes the one at `open`, or the statement's length. */
static size_t closing(const Statement *statement, size_t open)
{
    size_t at = open;
    for (size_t depth = 0; at < statement->count; at++) {
        depth += statement->items[at].kind == TOKEN_OPEN;
        depth -= statement->items[at].kind == TOKEN_CLOSE;
        if (depth == 0)
            break;
    }
    return at;
}

/* Makes each CONDUCTOR=(...) a statement of its own, whose first two tokens are CONDUCTOR and the model's
 * name. `rest` is the model without them. */
static bool take_conductors(Scope *scope, const Statement *statement, Statement *rest, Statements *conductors)
{
    Arena *scratch = &scope->job->scratch;
    Tokens kept = {};
    for (size_t at = 0; at < statement->count; at++) {
        if (at < 3 || !starts_field(statement, at, "conductor")) {
            PUSH(scratch, &kept, statement->items[at]);
            continue;
        }
        size_t end =
            statement_has(statement, at + 2, TOKEN_OPEN) ? closing(statement, at + 2) : statement->count;
        if (end == statement->count)
            return report_error(scope->job->diagnostics, statement->items[at].where,
                                "expected CONDUCTOR=(SHAPE=name, ORIGIN=(x,y), MATERIAL=name)");
        Token *tokens = arena_copy(scratch, &statement->items[at], end - at, sizeof *tokens);
        tokens[1] = statement->items[1];
        PUSH(scratch, conductors, (Statement){tokens, end - at});
        at = end;
    }
    *rest = (Statement){kept.items, kept.count};
    return true;
}

/* ORIGIN is the lower left corner, but a circle's centre. */
static bool place_conductor(Fields *fields, const LayerStack *stack, FieldConductor *conductor)
{
    const NamedField *origin = fields_find(fields, "origin");
    if (!origin || origin->values.count != 2 || conductor->width == 0.0)
        return fields_error(fields, "a conductor needs SHAPE=name and ORIGIN=(x,y)");
    Numbers place = fields_numbers(fields, origin);
    double half = 0.5 * conductor->width;
    conductor->x = place.items[0] + (conductor->is_wire ? 0.0 : half);
    conductor->y = place.items[1] - stack->floor - (conductor->is_wire ? half : 0.0);
    if (fields->failed || !stack->section.has_bottom_plane || conductor->y > 1e-9 * stack->floor)
        return !fields->failed;
    fields_error(fields, "the conductor's underside, at y=%g, is not above the bottom plane",
                 conductor->y + stack->floor);
    return report_remedy(fields->diagnostics, "y counts from the underside of that plane, which is %g thick",
                         stack->floor);
}

static bool add_conductor(FieldModel *model, const Statement *statement)
{
    Fields fields = fields_of_model(model->fields.scope, statement);
    FieldConductor conductor = {};
    Material material = {.is_metal = true};
    if (!fields.failed && fields.plain.count > 1)
        return fields_error(&fields, "unexpected '%s' in a conductor", fields.plain.items[1]->raw);
    if (fields.failed || !find_shape(&fields, &conductor) || !find_material(&fields, "material", &material) ||
        !place_conductor(&fields, &model->stack, &conductor))
        return false;
    if (!material.is_metal)
        return fields_error(&fields, "a conductor's MATERIAL= must be a metal");
    conductor.metal = material.metal;
    conductor.is_reference =
        fields_named_choice(&fields, "type", (const char *const[]){"SIGNAL", "REFERENCE", nullptr}, 0) == 1;
    PUSH(model->scratch, &model->conductors, conductor);
    return fields_finish(&fields);
}

static bool read_parts(FieldModel *model, const Statements *conductors)
{
    Fields *fields = &model->fields;
    if (!fields->failed)
        model_check_plain(fields);
    fields_named_text(fields, "modeltype");
    fields_find(fields, "conductor"); /* so that a misspelling is told of it */
    if (!fields->failed && !fields_find(fields, "layerstack"))
        fields_error(fields, "model '%s' has no LAYERSTACK=", fields->origin.name);
    if (fields->failed || !find_layer_stack(fields, &model->stack) ||
        !find_solver_options(fields, &model->options))
        return false;
    FOR_EACH (const Statement, conductor, *conductors)
        if (!add_conductor(model, conductor))
            return false;
    CrossSection *section = &model->stack.section;
    section->conductors = model->conductors.items;
    section->conductor_count = model->conductors.count;
    section->tolerance = model->options.tolerance;
    return true;
}

/* Conductivity adds to the permittivity just as a loss tangent does, but for a factor of the frequency. This
 * is exact where the field is the capacitive one, as it is at all but the lowest frequencies. */
static bool set_leakage(FieldModel *model, LineSpec *spec)
{
    const Numbers *leakages = &model->stack.leakages;
    double most = largest_magnitude(leakages->items, leakages->count);
    if (most == 0.0)
        return true;
    CrossSection section = model->stack.section;
    FieldLayer *layers = NEW_ARRAY(model->scratch, FieldLayer, section.layer_count);
    for (size_t k = 0; k < leakages->count; k++) {
        if (k < section.layer_count)
            layers[k] = section.layers[k];
        FieldDielectric *material = k < section.layer_count ? &layers[k].material : &section.background;
        material->loss_tangent = leakages->items[k] / (most * material->permittivity);
    }
    section.layers = layers;
    const FieldSolution *solution =
        field_solve_once(model->fields.netlist->context, model->fields.origin.where, &section);
    for (size_t k = 0; solution && k < spec->conductors * spec->conductors; k++)
        spec->matrix[RLGC_GO][k] = solution->dielectric[k] * most / (2.0 * M_PI * VACUUM_PERMITTIVITY);
    return solution != nullptr;
}

/* As in HSPICE, Rs and Gd are left out unless they are asked for. */
static void drop_losses(FieldModel *model, LineSpec *spec)
{
    size_t entries = spec->conductors * spec->conductors;
    for (size_t which = RLGC_RO; which < RLGC_MATRICES; which++) {
        SolverSwitch setting = model->options.computes[which - RLGC_RO];
        if (setting == SWITCH_ON || (setting == SWITCH_UNSET && which < RLGC_RS))
            continue;
        if (setting == SWITCH_UNSET && largest_magnitude(spec->matrix[which], entries) > 0.0) {
            report_warning(model->fields.diagnostics, model->fields.origin.where,
                           "model '%s' runs without its %s", model->fields.origin.name,
                           which == RLGC_RS ? "skin effect" : "dielectric loss");
            diagnostics_add_remedy(model->fields.diagnostics,
                                   "give its .fsoptions COMPUTE_%s=YES, or NO if that is meant",
                                   which == RLGC_RS ? "RS" : "GD");
        }
        memset(spec->matrix[which], 0, entries * sizeof(double));
        if (which == RLGC_RS)
            spec->rough.count = 0;
    }
}

static void add_to_file(FieldModel *model, const char *path, const LineSpec *spec)
{
    Netlist *netlist = model->fields.netlist;
    const char *name = model->fields.origin.name;
    const char *text = line_spec_text(model->scratch, spec, name, WRITTEN_SKIN_HERTZ);
    DeckFile *file = nullptr;
    FOR_EACH (DeckFile, earlier, netlist->files)
        file = same(earlier->path, path) ? earlier : file;
    if (!file) {
        PUSH(
            &netlist->arena, &netlist->files,
            (DeckFile){
                .path = arena_text(&netlist->arena, path, strlen(path)),
                .text = "* Per metre: Lo in H, Co in F, Ro in ohm, Go in S, Rs in ohm/sqrt(Hz), Gd in S/Hz\n",
                .where = model->fields.origin.where});
        file = &LAST(netlist->files);
    }
    if (!strstr(file->text, arena_format(model->scratch, ".MODEL %s W ", name)))
        file->text = arena_format(
            &netlist->arena, "%s%s%s", file->text,
            spec->rough.count > 0 ? "* Rs includes the roughness, as it is at 1 GHz\n" : "", text);
    else if (!strstr(file->text, text))
        report_warning(model->fields.diagnostics, model->fields.origin.where,
                       "model '%s' differs between instances, and '%s' has only the first", name, path);
}

/* A deck may come from anywhere, so it writes only into the current folder, and no hidden file. */
static bool request_file(FieldModel *model, const char *given, const LineSpec *spec)
{
    Fields *fields = &model->fields;
    if (!given || !model->options.prints) {
        if (given || model->options.prints)
            report_warning(fields->diagnostics, fields->origin.where, "model '%s' writes no file without %s",
                           fields->origin.name, given ? "PRINTDATA=YES in its .fsoptions" : "RLGCFILE=");
        return true;
    }
    const char *name = path_last_part(given);
    if (!*name || *name == '.' || same(name, "-"))
        return fields_error(fields, "RLGCFILE= needs the name of an ordinary file, not '%s'", given);
    if (name != given)
        report_warning(fields->diagnostics, fields->origin.where,
                       "RLGCFILE= is written into the current folder, and not to '%s'", given);
    add_to_file(model, name, spec);
    return true;
}

LineSpec *read_field_model(Scope *scope, const Statement *statement)
{
    Statement rest;
    Statements conductors = {};
    if (!take_conductors(scope, statement, &rest, &conductors))
        return nullptr;
    FieldModel model = {.fields = fields_of_model(scope, &rest),
                        .scratch = &scope->job->scratch,
                        .options = USUAL_SOLVER_OPTIONS};
    Fields *fields = &model.fields;
    if (!read_parts(&model, &conductors))
        return nullptr;
    const char *path = fields_named_text(fields, "rlgcfile");
    fields_named_choice(fields, "outputformat", (const char *const[]){"RLGC", nullptr}, 0);
    const FieldSolution *solution =
        fields_finish(fields)
            ? field_solve_once(scope->job->context, fields->origin.where, &model.stack.section)
            : nullptr;
    if (!solution)
        return nullptr;
    LineSpec *spec = line_spec_from_solution(&fields->netlist->arena, solution);
    if (model.options.computes[RLGC_GO - RLGC_RO] != SWITCH_OFF && !set_leakage(&model, spec))
        return nullptr;
    drop_losses(&model, spec);
    return request_file(&model, path, spec) ? spec : nullptr;
}
