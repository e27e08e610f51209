#include "parse/ibis/ibis_file.h"

#include "base/number.h"
#include "base/strings.h"
#include "base/suggest.h"

constexpr double FIRST_UNKNOWN_VERSION = 8.0;

/* The table for the kind of part that a section opens, or nullptr. */
static Table *parts_opened_by(IbisFile *file, const Section *section)
{
    static const char *const keywords[] = {"component",
                                           "model selector",
                                           "model",
                                           "submodel",
                                           "test data",
                                           "test load",
                                           "define package model",
                                           "external circuit",
                                           "interconnect model set",
                                           "begin board description",
                                           nullptr};
    Table *const tables[] = {&file->components,        &file->selectors,  &file->models,   &file->submodels,
                             &file->test_data,         &file->test_loads, &file->packages, &file->circuits,
                             &file->interconnect_sets, &file->boards};
    int index = word_index(section->keyword, keywords);
    return index < 0 ? nullptr : tables[index];
}

static SectionSpan part_from(IbisFile *file, const Section *first)
{
    SectionSpan span = {first, 1};
    while (first + span.count < &LAST(file->sections) && !parts_opened_by(file, first + span.count))
        span.count++;
    return span;
}

static void index_part(Context *context, Table *parts, SectionSpan span)
{
    const Section *first = span.items;
    const IbisPart *earlier = table_get(parts, first->argument);
    if (earlier) {
        report_warning(&context->diagnostics, first->where,
                       "[%s] %s is defined again; the one on line %d is used", first->title, first->argument,
                       earlier->sections.items->where.line);
        return;
    }
    IbisPart *part = NEW(&context->arena, IbisPart);
    part->sections = span;
    table_put(&context->arena, parts, first->argument, part);
}

static bool check_frame(Context *context, const IbisFile *file)
{
    const Sections *sections = &file->sections;
    if (sections->count == 0 || !same(sections->items[0].keyword, "ibis ver"))
        return report_error(&context->diagnostics,
                            sections->count ? sections->items[0].where : (Location){file->source, 1},
                            "this is not an IBIS file: the first keyword must be [IBIS Ver]");
    if (!same(LAST(*sections).keyword, "end"))
        return report_error(&context->diagnostics, LAST(*sections).where,
                            "the file has no [End] after this keyword, so it may be cut short");
    return true;
}

void ibis_pass_over(Context *context, const Section *section)
{
    static const char *const harmless[] = {
        "ibis ver",   "file name",      "file rev",     "date", "source",      "notes",
        "disclaimer", "copyright",      "manufacturer", "oem",  "description", "begin emi component",
        "pin emi",    "pin domain emi", "clock pins",   nullptr};
    static const char *const decoupling[] = {"pdn domain", "pdn model", nullptr};
    Diagnostics *diagnostics = &context->diagnostics;
    if (word_index(section->keyword, harmless) >= 0 || starts_any_case(section->keyword, "end "))
        return;
    if (word_index(section->keyword, decoupling) >= 0)
        report_warning(diagnostics, section->where,
                       "[%s] is not simulated; results may change where the deck supplies the power pins",
                       section->title);
    else
        report_warning(
            diagnostics, section->where,
            "[%s] is unknown here, or from a newer version of IBIS, and is ignored; results may change",
            section->title);
}

static void read_header(Context *context, IbisFile *file)
{
    file->header = part_from(file, file->sections.items);
    const Section *first = file->header.items;
    double version = 0.0;
    if (!number_scan(first->argument, NUMBER_PLAIN, &version) || version >= FIRST_UNKNOWN_VERSION)
        report_warning(&context->diagnostics, first->where,
                       "IBIS version '%s' is unknown, so the file is read as 7.x; results may change",
                       first->argument);
    FOR_EACH (const Section, section, file->header)
        ibis_pass_over(context, section);
}

const IbisFile *ibis_file_open(Context *context, const SourceFile *source)
{
    IbisFile *file = context_recall(context, "ibis", &source, sizeof source);
    if (file)
        return file;
    file = NEW(&context->arena, IbisFile);
    file->source = source;
    if (!sections_split(context, source, &file->sections) || !check_frame(context, file))
        return nullptr;
    read_header(context, file);
    FOR_EACH (const Section, section, file->sections) {
        Table *parts = parts_opened_by(file, section);
        if (parts)
            index_part(context, parts, part_from(file, section));
    }
    context_remember(context, "ibis", &source, sizeof source, file);
    return file;
}

IbisPart *ibis_peek_part(const Table *parts, const char *name)
{
    IbisPart *part = table_get(parts, name);
    if (part)
        return part;
    size_t matches = 0;
    FOR_EACH (const TableEntry, entry, parts->entries)
        if (same_any_case(entry->key, name) && matches++ == 0)
            part = entry->value;
    return matches == 1 ? part : nullptr;
}

IbisPart *ibis_find_part(Context *context, const Table *parts, const char *what, const char *name,
                         Location where)
{
    IbisPart *part = ibis_peek_part(parts, name);
    if (!part) {
        Suggestion suggestion = {.wanted = name};
        suggestion_offer_keys(&suggestion, parts);
        report_unknown(&context->diagnostics, where, what, &suggestion);
    } else if (!same(part->sections.items->argument, name)) {
        report_warning(&context->diagnostics, where, "there is no %s '%s'; using '%s'", what, name,
                       part->sections.items->argument);
    }
    return part;
}

IbisPart *ibis_choose_part(Context *context, const IbisFile *file, const Table *parts, const char *what,
                           const char *name, Location where)
{
    size_t count = parts->entries.count;
    if (count == 0)
        report_error(&context->diagnostics, where, "'%s' holds no %s", file->source->path, what);
    else if (name)
        return ibis_find_part(context, parts, what, name, where);
    else if (count == 1)
        return parts->entries.items->value;
    else
        report_error(&context->diagnostics, where, "'%s' holds more than one %s: name one, such as '%s'",
                     file->source->path, what, parts->entries.items->key);
    return nullptr;
}

const ModelChoices *ibis_selector_read(Context *context, IbisPart *part)
{
    if (part->parsed)
        return part->parsed;
    const Section *section = part->sections.items;
    ModelChoices *choices = NEW(&context->arena, ModelChoices);
    for (Rows rows = rows_begin(context, section); rows_next(&rows);)
        PUSH(&context->arena, choices,
             (ModelChoice){rows_keep(&rows, 0), rows_keep_rest(&rows, 1), rows.where});
    if (choices->count == 0) {
        report_error(&context->diagnostics, section->where, "[Model Selector] %s lists no model",
                     section->argument);
        return nullptr;
    }
    return part->parsed = choices;
}

IbisPart *ibis_file_selector(const IbisFile *file, const char *name)
{
    return table_get(&file->models, name) ? nullptr : ibis_peek_part(&file->selectors, name);
}

bool ibis_names_no_model(const IbisFile *file, const char *name)
{
    return same_any_case(name, "NC") && !ibis_peek_part(&file->models, name);
}

const ModelType *ibis_file_model_type(Context *context, const IbisFile *file, const char *name)
{
    IbisPart *part = ibis_peek_part(&file->models, name);
    if (!part || part->type)
        return part ? part->type : nullptr;
    for (Rows rows = rows_begin(context, part->sections.items); !part->type && rows_next(&rows);)
        if (same_any_case(rows_word(&rows, 0), "Model_type"))
            part->type = model_type_find(rows_word(&rows, 1));
    return part->type;
}

const IbisExternal *ibis_file_circuit(Context *context, const IbisFile *file, const char *name,
                                      Location where)
{
    IbisPart *part = ibis_find_part(context, &file->circuits, "external circuit", name, where);
    if (part && !part->parsed)
        part->parsed = ibis_external_parse(context, part->sections.items, nullptr);
    return part ? part->parsed : nullptr;
}
