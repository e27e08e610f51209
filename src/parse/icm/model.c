#include "parse/icm/model.h"

#include "base/number.h"

const char *const ICM_TYPE_NAMES[] = {"SLM_General", "SLM_Quiescent", "SLM_EvenMode", "SLM_OddMode",
                                      "MLM",         "S-parameter",   nullptr};

constexpr double DEFAULT_REFERENCE_IMPEDANCE = 50.0;
enum { MOST_CONDUCTORS_ADVISED = 100000 };

static bool read_type(const Rows *rows, IcmModel *model)
{
    const char *word = rows_word(rows, 1);
    if (icm_word_is(word, "SLM_Even|SLM_Odd"))
        word = arena_join(&rows->context->arena, word, "Mode");
    int type = icm_choice(rows->context, rows->where, "Cn_Model_Type", word, ICM_TYPE_NAMES);
    model->type = type < 0 ? ICM_MLM : (IcmModelType)type;
    return type >= 0;
}

/* "3:1", perhaps with blanks around the colon. */
static bool read_ratio(const Rows *rows, IcmModel *model)
{
    const char *text = arena_format(&rows->context->arena, "%s%s%s", rows_word(rows, 1), rows_word(rows, 2),
                                    rows_word(rows, 3));
    double signals = 0.0, grounds = 0.0;
    const char *colon = number_scan(text, NUMBER_PLAIN, &signals);
    if (!colon || *colon != ':' || !number_parse(colon + 1, NUMBER_PLAIN, &grounds) || signals <= 0.0 ||
        grounds <= 0.0)
        return report_error(&rows->context->diagnostics, rows->where,
                            "expected a ratio of signal pins to ground pins, such as 3:1");
    model->signals_per_ground = signals / grounds;
    return true;
}

static bool read_parameters(Context *context, const Section *section, IcmModel *model)
{
    enum { TYPE, RATIO, IMPEDANCE, PARAMETERS };
    static const char *const names[] = {"Cn_Model_Type", "Cn_SGR|Cn_GSR", "Ref_Impedance", nullptr};
    Diagnostics *diagnostics = &context->diagnostics;
    Location given[PARAMETERS] = {};
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        int which = icm_choice(context, rows.where, "model parameter", rows_word(&rows, 0), names);
        if (which < 0)
            return false;
        if (given[which].file)
            return report_error(diagnostics, rows.where, "%s is given twice", rows_word(&rows, 0));
        given[which] = rows.where;
        if (!(which == TYPE    ? read_type(&rows, model)
              : which == RATIO ? read_ratio(&rows, model)
                               : rows_number(&rows, 1, &model->reference_impedance)))
            return false;
    }
    if (!given[TYPE].file)
        return report_error(diagnostics, section->where, "model '%s' has no Cn_Model_Type", model->name);
    if (given[RATIO].file && model->type != ICM_SLM_GENERAL)
        report_warning(diagnostics, given[RATIO],
                       "Cn_SGR is valid only in a model of type SLM_General, not %s",
                       ICM_TYPE_NAMES[model->type]);
    if (!given[RATIO].file && model->type == ICM_SLM_GENERAL)
        report_warning(diagnostics, section->where,
                       "model '%s' is of type SLM_General but has no Cn_SGR, so its grounding is not checked",
                       model->name);
    return true;
}

static bool read_conductors(Context *context, const Section *section, IcmModel *model)
{
    Rows rows = rows_begin(context, section);
    rows_take_value(&rows);
    model->conductors_where = section->where;
    if (!icm_count(&rows, 0, 1, &model->conductors))
        return false;
    if (model->conductors > MOST_CONDUCTORS_ADVISED)
        report_warning(&context->diagnostics, section->where, "more than %d conductors are not recommended",
                       MOST_CONDUCTORS_ADVISED);
    return true;
}

static bool read_swath_edges(Context *context, const Section *section, IcmSwath *swath)
{
    static const char *const names[] = {"TopEdge", "BottomEdge", "LeftEdge", "RightEdge", nullptr};
    bool given[COUNT_OF(names)] = {false};
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        int which = icm_choice(context, rows.where, "swath parameter", rows_word(&rows, 0), names);
        if (which < 0 || !icm_count(&rows, 1, 0, &swath->edges[which / 2][which % 2]))
            return false;
        given[which] = true;
    }
    for (size_t k = 0; names[k]; k++)
        if (!given[k])
            report_warning(&context->diagnostics, section->where, "%s is missing, and is taken as 0",
                           names[k]);
    return true;
}

static bool read_swath(Context *context, const Section *edges, const Section *pins, IcmModel *model)
{
    if (!edges)
        return !pins || report_error(&context->diagnostics, pins->where, "[%s] needs [Cn Swath Parameters]",
                                     pins->title);
    IcmSwath *swath = NEW(&context->arena, IcmSwath);
    swath->where = edges->where;
    model->swath = swath;
    if (!read_swath_edges(context, edges, swath))
        return false;
    if (!pins) /* a Model_NodeMap can place the swath's pins as well */
        return model->path.is_nodal ||
               report_error(&context->diagnostics, edges->where,
                            "the swath cannot be expanded: [Cn Swath Pin Numbers] is missing");
    swath->pins = (IcmMap){"[Cn Swath Pin Numbers]", ICM_UNORDERED, .where = pins->where};
    for (Rows rows = rows_begin(context, pins); rows_next(&rows);)
        if (!icm_map_add_placed_pin(&rows, &swath->pins))
            return false;
    return icm_map_check(context, &swath->pins);
}

/* A path outside the model is named by an empty [Path Description] in it. Failing that it is the one named
 * after the model, or the only one. */
static const Section *find_path(Context *context, const IcmFile *file, const IcmModel *model,
                                const Section *own)
{
    const IbisPart *part = nullptr;
    if (own) {
        Rows rows = rows_begin(context, own);
        if (rows_next(&rows) || !*own->argument)
            return own;
        part = ibis_find_part(context, &file->paths, "path description", own->argument, own->where);
        return part ? part->sections.items : nullptr;
    }
    part = table_get(&file->paths, model->name);
    if (!part)
        part = table_get(&file->paths, arena_join(&context->arena, "Path_", model->name));
    if (!part && file->paths.entries.count == 1 && file->models.entries.count == 1)
        part = file->paths.entries.items[0].value;
    if (!part)
        report_error(&context->diagnostics, model->where, "model '%s' has no [Path Description]",
                     model->name);
    return part ? part->sections.items : nullptr;
}

static bool parse_model(Context *context, const IcmFile *file, SectionSpan span, IcmModel *model)
{
    const Section *found[ICM_KEYWORDS + 1] = {nullptr};
    FOR_EACH (const Section, section, span) {
        IcmKeyword keyword = icm_keyword(section);
        if (found[keyword] && keyword >= ICM_PATH && keyword < ICM_END_MODEL)
            return report_error(&context->diagnostics, section->where,
                                "model '%s' already has a [%s], on line %d", model->name, section->title,
                                found[keyword]->where.line);
        found[keyword] = section;
    }
    const IcmListing *listing = table_get(&file->listings, model->name);
    if (listing)
        model->listing = *listing;
    else
        report_warning(&context->diagnostics, model->where,
                       "model '%s' is not in [Cn Model List]: it is taken as mated, with no Min_Slew_Time",
                       model->name);
    if (found[ICM_MODEL_DESCRIPTION])
        model->description = icm_text_block(context, found[ICM_MODEL_DESCRIPTION]);
    if (!read_parameters(context, span.items, model) ||
        (found[ICM_CONDUCTORS] && !read_conductors(context, found[ICM_CONDUCTORS], model)))
        return false;
    const Section *path = find_path(context, file, model, found[ICM_PATH]);
    return path && icm_path_parse(context, file, path, &model->path) &&
           read_swath(context, found[ICM_SWATH_PARAMETERS], found[ICM_SWATH_PINS], model);
}

const IcmModel *icm_file_model(Context *context, const IcmFile *file, const char *name, Location where)
{
    IbisPart *part = ibis_find_part(context, &file->models, "connector model", name, where);
    if (!part || part->parsed)
        return part ? part->parsed : nullptr;
    IcmModel *model = NEW(&context->arena, IcmModel);
    *model = (IcmModel){part->sections.items->argument, "", .where = part->sections.items->where,
                        .reference_impedance = DEFAULT_REFERENCE_IMPEDANCE};
    if (parse_model(context, file, part->sections, model))
        part->parsed = model;
    return part->parsed;
}
