#include "parse/icm/icm_file.h"

#include "base/strings.h"
#include "base/suggest.h"

const char *const ICM_MATING_NAMES[] = {"Mated", "Unmated_Side_A", "Unmated_Side_B", nullptr};

typedef struct {
    Context *context;
    Diagnostics *diagnostics;
    IcmFile *file;
    IbisPart *model, *section; /* the blocks that are open */
} Indexer;

static bool opens_header(const char *line)
{
    line = skip_blanks(line);
    size_t gap = starts_any_case(line, "[begin") ? strspn(line + strlen("[begin"), " \t_") : 0;
    return gap > 0 && starts_any_case(line + strlen("[begin") + gap, "header]");
}

int icm_header_line(const SourceFile *source)
{
    for (LineReader lines = {.where.file = source}; next_line(&lines);)
        if (opens_header(lines.start))
            return lines.where.line;
    return 0;
}

/* Whatever precedes the header is a comment, even if it looks like a keyword. */
static const SourceFile *without_preamble(Arena *arena, const SourceFile *source)
{
    LineReader lines = {.where.file = source};
    while (next_line(&lines) && !opens_header(lines.start))
        continue;
    size_t length = (size_t)(lines.start - source->text);
    if (!memchr(source->text, '[', length))
        return source;
    char *text = arena_text(arena, source->text, source->length);
    for (size_t k = 0; k < length; k++)
        if (text[k] == '[')
            text[k] = ' ';
    return arena_copy(arena, &(SourceFile){source->path, text, source->length}, 1, sizeof *source);
}

static IbisPart *add_part(Indexer *indexer, Table *parts, const Section *first)
{
    const IbisPart *earlier = table_get(parts, first->argument);
    if (earlier || !*first->argument) {
        if (earlier)
            report_error(indexer->diagnostics, first->where, "[%s] %s is already defined, on line %d",
                         first->title, first->argument, earlier->sections.items->where.line);
        else
            report_error(indexer->diagnostics, first->where, "[%s] needs a name", first->title);
        return nullptr;
    }
    IbisPart *part = NEW(&indexer->context->arena, IbisPart);
    part->sections = (SectionSpan){first, 1};
    table_put(&indexer->context->arena, parts, first->argument, part);
    return part;
}

static bool require_closed(Indexer *indexer, const IbisPart *block, IcmKeyword end, const Section *next)
{
    if (!block)
        return true;
    const Section *first = block->sections.items;
    return report_error(indexer->diagnostics, first->where, "[%s] %s has no [%s] before [%s] on line %d",
                        first->title, first->argument, icm_keyword_title(end), next->title, next->where.line);
}

/* Extends the open block over a keyword that belongs to it. */
static bool join_block(Indexer *indexer, IbisPart **block, IcmKeyword begin, IcmKeyword end,
                       const Section *section)
{
    if (!*block)
        return report_error(indexer->diagnostics, section->where,
                            "[%s] must follow a [%s] that is still open", section->title,
                            icm_keyword_title(begin));
    (*block)->sections.count = (size_t)(section - (*block)->sections.items) + 1;
    if (icm_keyword(section) == end)
        *block = nullptr;
    return true;
}

/* Within a model or a section, an unknown keyword may hide data that matters. */
static bool report_unknown_keyword(Indexer *indexer, const Section *section)
{
    bool is_error = indexer->model || indexer->section;
    Suggestion suggestion = {.wanted = section->title};
    for (IcmKeyword keyword = 0; keyword < ICM_KEYWORDS; keyword++)
        suggestion_offer(&suggestion, icm_keyword_title(keyword));
    report(indexer->diagnostics, is_error ? SEVERITY_ERROR : SEVERITY_WARNING, section->where,
           "unknown keyword [%s]%s", section->title, is_error ? "" : " is ignored");
    suggestion_add_remedy(indexer->diagnostics, &suggestion);
    return !is_error;
}

static bool index_single(Indexer *indexer, const Section *section, IcmKeyword keyword)
{
    const Section **single = &indexer->file->single[keyword];
    if (*single)
        report_warning(indexer->diagnostics, section->where, "[%s] occurs again; the one on line %d is used",
                       section->title, (*single)->where.line);
    else
        *single = section;
    return keyword < ICM_END_FAMILY || require_closed(indexer, indexer->model, ICM_END_MODEL, section);
}

/* Nothing reads the lines under these keywords. */
static void warn_of_stray_lines(Indexer *indexer, const Section *section, IcmKeyword keyword)
{
    bool takes_lines = keyword != ICM_END_PATH && keyword != ICM_END_MODEL && keyword != ICM_BEGIN_SECTION &&
                       keyword != ICM_END_SECTION && (keyword != ICM_CONDUCTORS || !*section->argument);
    Rows rows = rows_begin(indexer->context, section);
    if (!takes_lines && rows_next(&rows))
        report_warning(indexer->diagnostics, rows.where, "the text under [%s] is ignored", section->title);
}

static bool index_keyword(Indexer *indexer, const Section *section)
{
    IcmFile *file = indexer->file;
    IcmKeyword keyword = icm_keyword(section);
    warn_of_stray_lines(indexer, section, keyword);
    if (keyword == ICM_KEYWORDS)
        return report_unknown_keyword(indexer, section);
    if (keyword > ICM_BEGIN_SECTION)
        return join_block(indexer, &indexer->section, ICM_BEGIN_SECTION, ICM_END_SECTION, section);
    if (!require_closed(indexer, indexer->section, ICM_END_SECTION, section))
        return false;
    switch (keyword) {
    case ICM_BEGIN_SECTION:
        indexer->section = add_part(indexer, &file->sections, section);
        return indexer->section;
    case ICM_BEGIN_MODEL:
        if (!require_closed(indexer, indexer->model, ICM_END_MODEL, section))
            return false;
        indexer->model = add_part(indexer, &file->models, section);
        return indexer->model;
    case ICM_PIN_MAP:
        return add_part(indexer, &file->pin_maps, section);
    case ICM_PATH:
        return indexer->model || add_part(indexer, &file->paths, section);
    case ICM_END_PATH:
    case ICM_END_MODEL_LIST:
        return true;
    default:
        return keyword <= ICM_END
                   ? index_single(indexer, section, keyword)
                   : join_block(indexer, &indexer->model, ICM_BEGIN_MODEL, ICM_END_MODEL, section);
    }
}

static bool read_listing(const Rows *rows, IcmFile *file)
{
    Context *context = rows->context;
    const char *name = rows_keep(rows, 0);
    if (rows->words.count < 3)
        return report_error(&context->diagnostics, rows->where,
                            "expected a model's name, its mating and its Min_Slew_Time");
    if (table_get(&file->listings, name))
        return report_error(&context->diagnostics, rows->where, "model '%s' is listed twice", name);
    int mating = icm_choice(context, rows->where, "mating", rows_word(rows, 1), ICM_MATING_NAMES);
    double slew = 0.0;
    if (mating < 0 || !rows_number_or_na(rows, 2, &slew))
        return false;
    if (slew < 0.0)
        return report_error(&context->diagnostics, rows->where, "Min_Slew_Time cannot be negative");
    IcmListing listing = {(IcmMating)mating, isnan(slew) ? 0.0 : slew,
                          rows->words.count > 3 ? rows_keep(rows, 3) : nullptr, rows->where};
    table_put(&context->arena, &file->listings, name,
              arena_copy(&context->arena, &listing, 1, sizeof listing));
    return true;
}

static bool read_model_list(Context *context, IcmFile *file)
{
    if (!file->single[ICM_MODEL_LIST])
        return true;
    for (Rows rows = rows_begin(context, file->single[ICM_MODEL_LIST]); rows_next(&rows);) {
        bool is_heading = same_any_case(rows_word(&rows, 1), "mating") || *rows_word(&rows, 0) == '-';
        if (!is_heading && !read_listing(&rows, file))
            return false;
    }
    return true;
}

const IcmFile *icm_file_open(Context *context, const SourceFile *source)
{
    IcmFile *file = context_recall(context, "icm", &source, sizeof source);
    if (file)
        return file;
    Diagnostics *diagnostics = &context->diagnostics;
    if (!icm_header_line(source)) {
        report_error(diagnostics, (Location){source, 1},
                     "this is not a connector file: it has no [Begin Header]");
        return nullptr;
    }
    file = NEW(&context->arena, IcmFile);
    file->source = source;
    if (!sections_split(context, without_preamble(&context->arena, source), &file->keywords))
        return nullptr;
    if (icm_keyword(&LAST(file->keywords)) != ICM_END) {
        report_error(diagnostics, LAST(file->keywords).where,
                     "the file has no [End] after this keyword, so it may be cut short");
        return nullptr;
    }
    Indexer indexer = {context, diagnostics, file};
    FOR_EACH (const Section, section, file->keywords)
        if (!index_keyword(&indexer, section))
            return nullptr;
    if (!read_model_list(context, file))
        return nullptr;
    context_remember(context, "icm", &source, sizeof source, file);
    return file;
}
