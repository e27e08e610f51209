/* Files of subcircuits and models, meant for .include or .lib. IBIS-ISS is the standard for them. */
#include "cli/deck_format.h"
#include "models/line/line_table.h"
#include "netlist/deck/elaborate.h"
#include "output/json.h"
#include "parse/deck/strict.h"

static Likeness recognise(const SourceFile *file)
{
    Likeness likeness = LOOKS_UNLIKE;
    return spice_kind(file, &likeness) == SPICE_LIBRARY ? likeness : LOOKS_UNLIKE;
}

static void check_contents(Context *context, const SourceFile *file, const Subcircuit *library)
{
    Netlist *netlist =
        library ? netlist_from_deck(context, library, (Location){file, 0}, &(DeckOptions){.is_library = true})
                : nullptr;
    if (!netlist) {
        note_unfinished_check(context, file);
        return;
    }
    FOR_EACH (Primitive *, entry, netlist->primitives) {
        const LineSpec *spec = (*entry)->kind == PRIMITIVE_LINE ? (*entry)->model : nullptr;
        if (spec && spec->table[RLGC_LO])
            line_table_constants(context, spec);
    }
    netlist_free(netlist);
}

static void check(Context *context, const SourceFile *file, bool strict)
{
    const Subcircuit *library = deck_parse(context, file, DECK_LIBRARY);
    if (library && strict)
        deck_check_strictly(context, file, library);
    check_contents(context, file, library);
    Texts sections = library ? deck_section_names(context, file) : (Texts){};
    FOR_EACH (const char *, section, sections) {
        Statements statements = {};
        bool ok = deck_read_section(context, file, *section, &statements);
        check_contents(context, file, ok ? deck_from_statements(context, &statements) : nullptr);
    }
}

static json_t *describe(Context *context, const SourceFile *file)
{
    const Subcircuit *library = deck_parse(context, file, DECK_LIBRARY);
    if (!library)
        return nullptr;
    json_t *description = json_object();
    describe_definitions(&context->arena, description, file, library);
    Texts names = deck_section_names(context, file);
    json_object_set_new(description, "lib_sections", json_texts(&names));
    return description;
}

const Format library_format = {"subcircuit library", recognise, check, describe};
