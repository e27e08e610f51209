#include "parse/ibis/stages.h"

#include "base/strings.h"
#include "parse/ibis/ibis_file.h"

enum { MOST_STAGES = 1000 };

static const IbisFile *file_of(Context *context, const Section *section)
{
    return ibis_file_open(context, section->where.file);
}

static bool has_room(const Rows *rows, size_t count)
{
    return count < MOST_STAGES ||
           report_error(&rows->context->diagnostics, rows->where, "[%s] has more than %d rows",
                        rows->section->title, MOST_STAGES);
}

/* A stage gives only its transistors, their supplies and their edges. The rest is the top model's: so its
 * waveforms are measured with the whole driver's capacitance, and the top model's ISSO tables scale it. */
static const IbisModel *find_stage(const Rows *rows, const IbisModel *top)
{
    Context *context = rows->context;
    const IbisFile *file = file_of(context, rows->section);
    const char *name = rows_word(rows, 0);
    const IbisPart *part = ibis_find_part(context, &file->models, "IBIS model", name, rows->where);
    if (!part)
        return nullptr;
    FOR_EACH (const Section, section, part->sections)
        if (same(section->keyword, "driver schedule")) {
            report_error(&context->diagnostics, rows->where,
                         "scheduled model '%s' has a [Driver Schedule] itself", name);
            return nullptr;
        }
    const IbisModel *model = ibis_file_model(context, file, name, rows->where);
    if (model && !(model->type->traits & MODEL_DRIVES))
        report_error(&context->diagnostics, rows->where, "scheduled model '%s' is not a driver", name);
    if (!model || !(model->type->traits & MODEL_DRIVES))
        return nullptr;
    IbisModel *stage = arena_copy(&context->arena, model, 1, sizeof *model);
    stage->c_comp = top->c_comp;
    memcpy(stage->c_comp_split, top->c_comp_split, sizeof stage->c_comp_split);
    stage->c_comp_by_corner = top->c_comp_by_corner;
    memcpy(stage->isso, top->isso, sizeof stage->isso);
    stage->submodels.count = 0;
    stage->external = nullptr;
    return stage;
}

/* A stage must come back to the state that it started in, so its delays come in pairs. */
static bool is_complete(const ScheduledStage *stage)
{
    const double *rising = stage->delay[EDGE_RISING], *falling = stage->delay[EDGE_FALLING];
    int raises = !isnan(rising[true]) + !isnan(falling[true]),
        lowers = !isnan(rising[false]) + !isnan(falling[false]);
    return raises > 0 && raises == lowers;
}

static bool read_scheduled_stage(const Rows *rows, IbisModel *model)
{
    ScheduledStage stage = {find_stage(rows, model)};
    double *const columns[] = {&stage.delay[EDGE_RISING][true], &stage.delay[EDGE_RISING][false],
                               &stage.delay[EDGE_FALLING][false], &stage.delay[EDGE_FALLING][true]};
    Diagnostics *diagnostics = &rows->context->diagnostics;
    if (!stage.model)
        return false;
    for (size_t k = 0; k < COUNT_OF(columns); k++) {
        if (!rows_number_or_na(rows, 1 + k, columns[k]))
            return false;
        if (*columns[k] < 0.0)
            return report_error(diagnostics, rows->where, "a delay in [Driver Schedule] cannot be negative");
    }
    if (!is_complete(&stage)) {
        report_error(diagnostics, rows->where, "these delays do not return model '%s' to its first state",
                     stage.model->name);
        return report_remedy(diagnostics,
                             "give all four, both of one edge, both on delays or both off delays");
    }
    PUSH(&rows->context->arena, &model->schedule, stage);
    return true;
}

static bool read_schedule(Context *context, const Section *section, IbisModel *model)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);)
        if (!has_room(&rows, model->schedule.count) || !read_scheduled_stage(&rows, model))
            return false;
    return true;
}

static bool read_added_submodel(const Rows *rows, IbisModel *model)
{
    static const char *const mode_names[] = {"Driving", "Non-Driving", "All", nullptr};
    static const unsigned modes[] = {MODE_DRIVING, MODE_NOT_DRIVING, MODE_DRIVING | MODE_NOT_DRIVING};
    Context *context = rows->context;
    int mode = word_index(rows_word(rows, 1), mode_names);
    if (mode < 0)
        return report_error(&context->diagnostics, rows->where,
                            "a submodel's mode is Driving, Non-Driving or All, not '%s'", rows_word(rows, 1));
    const IbisPart *part = ibis_find_part(context, &file_of(context, rows->section)->submodels, "submodel",
                                          rows_word(rows, 0), rows->where);
    AddedSubmodel added = {part ? ibis_submodel_parse(context, part->sections, model) : nullptr, modes[mode]};
    if (!added.model)
        return false;
    if (added.model->submodel.type == SUBMODEL_FALL_BACK)
        added.modes &= MODE_DRIVING;
    if (!(added.modes & model_modes(model->type->traits)))
        report_warning(&context->diagnostics, rows->where, "submodel '%s' never acts in a model of type %s",
                       added.model->name, model->type->name);
    PUSH(&context->arena, &model->submodels, added);
    return true;
}

static bool read_submodels(Context *context, const Section *section, IbisModel *model)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);)
        if (!has_room(&rows, model->submodels.count) || !read_added_submodel(&rows, model))
            return false;
    return true;
}

static bool read_stages(Context *context, IbisModel *model)
{
    FOR_EACH (const Section, section, model->sections)
        if ((same(section->keyword, "driver schedule") && !read_schedule(context, section, model)) ||
            (same(section->keyword, "add submodel") && !read_submodels(context, section, model)))
            return false;
    return true;
}

static const IbisModel *parse_with_stages(Context *context, SectionSpan sections)
{
    IbisModel *model = ibis_model_parse(context, sections);
    return model && read_stages(context, model) ? model : nullptr;
}

const IbisModel *ibis_file_model(Context *context, const IbisFile *file, const char *name, Location where)
{
    IbisPart *selector = ibis_file_selector(file, name);
    if (selector) {
        const ModelChoices *choices = ibis_selector_read(context, selector);
        if (!choices)
            return nullptr;
        report_note(&context->diagnostics, where,
                    "'%s' is a [Model Selector]; its default model, '%s', is used", name,
                    choices->items->model);
        name = choices->items->model;
        where = choices->items->where;
    }
    IbisPart *part = ibis_find_part(context, &file->models, "IBIS model", name, where);
    if (part && !part->parsed)
        part->parsed = parse_with_stages(context, part->sections);
    return part ? part->parsed : nullptr;
}

static bool read_submodel_type(Context *context, const Section *section, SubmodelType *type)
{
    static const char *const names[] = {"Dynamic_clamp", "Bus_hold", "Fall_back", nullptr};
    int found = -1;
    for (Rows rows = rows_begin(context, section); rows_next(&rows);)
        if (same_any_case(rows_word(&rows, 0), "Submodel_type"))
            found = word_index(rows_word(&rows, 1), names);
        else
            report_warning(&context->diagnostics, rows.where,
                           "'%s' has no meaning under [Submodel], and is ignored", rows_word(&rows, 0));
    *type = (SubmodelType)(SUBMODEL_DYNAMIC_CLAMP + found);
    return found >= 0 ||
           report_error(&context->diagnostics, section->where,
                        "submodel '%s' needs a Submodel_type of Dynamic_clamp, Bus_hold or Fall_back",
                        section->argument);
}

/* A clamp whose pulse has no trigger is static. */
static void check_pulses(Context *context, IbisModel *model)
{
    for (Edge edge = 0; edge < EDGES; edge++) {
        CornerTable *pulse = &model->submodel.pulse[edge];
        if (!table_given(pulse) || model->submodel.trigger[edge].given)
            continue;
        report_warning(&context->diagnostics, pulse->where,
                       "submodel '%s' has no trigger voltage for this pulse table, so its clamp is static",
                       model->name);
        *pulse = (CornerTable){};
    }
}

/* The standard has a submodel ignore the tables that its type does not define. */
static void drop_foreign_tables(Context *context, IbisModel *model)
{
    for (Rail rail = 0; rail < RAILS; rail++) {
        bool is_clamp = rail == RAIL_POWER_CLAMP || rail == RAIL_GROUND_CLAMP;
        if (!table_given(&model->iv[rail]) || is_clamp == (model->submodel.type == SUBMODEL_DYNAMIC_CLAMP))
            continue;
        report_warning(&context->diagnostics, model->iv[rail].where,
                       "this table has no meaning for the type of submodel '%s', and is ignored",
                       model->name);
        model->iv[rail] = (CornerTable){};
    }
}

static bool check_switched(Context *context, IbisModel *model)
{
    const SubmodelSpec *spec = &model->submodel;
    bool up = table_given(&model->iv[RAIL_PULLUP]), down = table_given(&model->iv[RAIL_PULLDOWN]);
    const char *flaw = !spec->trigger[EDGE_RISING].given || !spec->trigger[EDGE_FALLING].given
                           ? "needs V_trigger_r and V_trigger_f"
                       : !up && !down ? "needs [Pullup] or [Pulldown]"
                       : up && down && (spec->off_delay.given || spec->type == SUBMODEL_FALL_BACK)
                           ? "may have [Pullup] or [Pulldown], but not both"
                           : nullptr;
    model->type = model_type_find(up && down ? "Output" : up ? "Open_source" : "Open_sink");
    return !flaw || report_error(&context->diagnostics, model->where, "submodel '%s' %s", model->name, flaw);
}

const IbisModel *ibis_submodel_parse(Context *context, SectionSpan sections, const IbisModel *parent)
{
    IbisModel *model = NEW(&context->arena, IbisModel);
    *model =
        (IbisModel){sections.items->argument, sections.items->where, sections, model_type_find("Terminator")};
    if (!read_submodel_type(context, sections.items, &model->submodel.type) ||
        !ibis_model_read_keywords(context, model))
        return nullptr;
    for (Rail rail = 0; parent && rail < RAILS; rail++) {
        model->reference[rail].given = true;
        for (Corner corner = 0; corner < CORNERS; corner++)
            model->reference[rail].at[corner] = ibis_rail_voltage(parent, rail, corner);
    }
    drop_foreign_tables(context, model);
    if (model->submodel.type != SUBMODEL_DYNAMIC_CLAMP)
        return check_switched(context, model) ? model : nullptr;
    check_pulses(context, model);
    return model;
}
