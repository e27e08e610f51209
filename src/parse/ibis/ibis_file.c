#include "parse/ibis/ibis_file.h"

#include "base/strings.h"
#include "base/suggest.h"

/* The table for the kind of part that a section opens, or NULL. */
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
                                           NULL};
    Table *const tables[] = {&file->components,        &file->selectors,  &file->models,   &file->submodels,
                             &file->test_data,         &file->test_loads, &file->packages, &file->circuits,
                             &file->interconnect_sets, &file->boards};
    int index = word_index(section->keyword, keywords);
    return index < 0 ? NULL : tables[index];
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

const IbisFile *ibis_file_open(Context *context, const SourceFile *source)
{
    IbisFile *file = context_recall(context, "ibis", &source, sizeof source);
    if (file)
        return file;
    file = NEW(&context->arena, IbisFile);
    file->source = source;
    if (!sections_split(context, source, &file->sections) || !check_frame(context, file))
        return NULL;
    FOR_EACH (const Section, section, file->sections) {
        Table *parts = parts_opened_by(file, section);
        if (parts)
            index_part(context, parts, part_from(file, section));
    }
    context_remember(context, "ibis", &source, sizeof source, file);
    return file;
}

IbisPart *ibis_find_part(Context *context, const Table *parts, const char *what, const char *name,
                         Location where)
{
    IbisPart *part = table_get(parts, name);
    if (part)
        return part;
    size_t matches = 0;
    FOR_EACH (const TableEntry, entry, parts->entries)
        if (same_any_case(entry->key, name) && matches++ == 0)
            part = entry->value;
    if (matches == 1) {
        report_warning(&context->diagnostics, where, "there is no %s '%s'; using '%s'", what, name,
                       part->sections.items->argument);
        return part;
    }
    Suggestion suggestion = {.wanted = name};
    suggestion_offer_keys(&suggestion, parts);
    report_unknown(&context->diagnostics, where, what, &suggestion);
    return NULL;
}

const IbisModel *ibis_file_model(Context *context, const IbisFile *file, const char *name, Location where)
{
    IbisPart *part = ibis_find_part(context, &file->models, "IBIS model", name, where);
    if (part && !part->parsed)
        part->parsed = ibis_model_parse(context, part->sections);
    return part ? part->parsed : NULL;
}
