#include "parse/icm/path.h"

#include "base/number.h"
#include "base/strings.h"

typedef enum { PIN_MAP, TREE_SECTION, FORK, END_FORK, NODE_MAP, NODAL_SECTION } Entry;

static const char *const ENTRIES[] = {
    "Model_PinMap", "Cn_Section", "Cn_Fork", "Cn_EndFork|End_Fork", "Model_NodeMap|Mode_NodeMap",
    "Section",      nullptr};

typedef struct {
    Context *context;
    Diagnostics *diagnostics;
    const IcmFile *file;
    IcmPath *path;
    Rows rows;
    IcmMap *node_map; /* the one whose table is being read */
} PathReader;

static bool add_step(PathReader *reader, IcmStep step)
{
    PUSH(&reader->context->arena, &reader->path->steps, step);
    return true;
}

static bool add_section(PathReader *reader, IcmStep step, const char *multiplier, const char *name)
{
    if (!number_parse(multiplier, NUMBER_IBIS, &step.multiplier) || step.multiplier <= 0.0)
        return report_error(reader->diagnostics, step.where,
                            "a section's multiplier or length is a number above zero, not '%s'", multiplier);
    step.kind = ICM_STEP_SECTION;
    step.section = icm_file_section(reader->context, reader->file, name, step.where);
    return step.section && add_step(reader, step);
}

/* Appends the row's words, split at commas, semicolons and parentheses. The parentheses are words too. */
static void add_tokens(const Rows *rows, Texts *tokens)
{
    Arena *arena = &rows->context->arena;
    FOR_EACH (const char *, word, rows->words)
        for (const char *start = *word; *start;) {
            size_t length = strcspn(start, "(),;");
            length += length == 0;
            if (*start != ',' && *start != ';')
                PUSH(arena, tokens, arena_text(arena, start, length));
            start += length;
        }
}

/* Section (nodes) M=multiplier name, over as many lines as it takes. */
static bool read_nodal_section(PathReader *reader)
{
    enum { FIRST_NODE = 2, AFTER_NODES = 4 };
    IcmStep step = {.where = reader->rows.where};
    Texts tokens = {};
    size_t close = 0;
    do {
        add_tokens(&reader->rows, &tokens);
        while (close < tokens.count && !same(tokens.items[close], ")"))
            close++;
    } while (tokens.count < close + AFTER_NODES && rows_next(&reader->rows));
    bool is_whole = tokens.count == close + AFTER_NODES && close > FIRST_NODE && same(tokens.items[1], "(") &&
                    icm_word_is(tokens.items[close + 1], "M|L");
    for (size_t k = FIRST_NODE; is_whole && k < close; k++)
        is_whole = !same(tokens.items[k], "(");
    if (!is_whole)
        return report_error(reader->diagnostics, step.where,
                            "expected Section (NODES) M=MULTIPLIER NAME, or the same with L=LENGTH");
    step.nodes = (Texts){tokens.items + FIRST_NODE, close - FIRST_NODE};
    if (step.nodes.count % 2)
        return report_error(reader->diagnostics, step.where,
                            "a section has two nodes for each conductor, but %zu are listed",
                            step.nodes.count);
    step.is_length = icm_word_is(tokens.items[close + 1], "L");
    return add_section(reader, step, tokens.items[close + 2], tokens.items[close + 3]);
}

static bool read_entry(PathReader *reader, Entry entry)
{
    static const char *const arguments[] = {"a pin map's name", "a multiplier and a section's name",
                                            "nothing", "nothing", "a name"};
    static const size_t word_counts[] = {2, 3, 1, 1, 2};
    const Rows *rows = &reader->rows;
    IcmStep step = {ICM_STEP_MAP, .where = rows->where};
    if (entry != NODAL_SECTION && rows->words.count != word_counts[entry])
        return report_error(reader->diagnostics, rows->where, "%s is followed by %s", rows_word(rows, 0),
                            arguments[entry]);
    reader->node_map = nullptr;
    switch (entry) {
    case PIN_MAP:
        step.map = icm_file_pin_map(reader->context, reader->file, rows_word(rows, 1), rows->where);
        return step.map && add_step(reader, step);
    case TREE_SECTION:
        return add_section(reader, step, rows_word(rows, 1), rows_word(rows, 2));
    case NODE_MAP:
        step.map = reader->node_map = NEW(&reader->context->arena, IcmMap);
        *reader->node_map = (IcmMap){rows_keep(rows, 1), ICM_UNORDERED, .where = rows->where};
        return add_step(reader, step);
    case NODAL_SECTION:
        return read_nodal_section(reader);
    default:
        step.kind = entry == FORK ? ICM_STEP_FORK : ICM_STEP_END_FORK;
        return add_step(reader, step);
    }
}

static bool read_row(PathReader *reader)
{
    const Rows *rows = &reader->rows;
    const char *word = rows_word(rows, 0);
    word = arena_text(&reader->context->arena, word, strcspn(word, "("));
    bool is_entry = false;
    for (size_t k = 0; ENTRIES[k]; k++)
        is_entry |= icm_word_is(word, ENTRIES[k]);
    if (reader->node_map && !is_entry)
        return icm_map_add_placed_pin(rows, reader->node_map);
    int entry = icm_choice(reader->context, rows->where, "path entry", word, ENTRIES);
    if (entry < 0)
        return false;
    bool is_nodal = entry >= NODE_MAP;
    if (reader->path->steps.count > 0 && is_nodal != reader->path->is_nodal) {
        report_error(reader->diagnostics, rows->where, "%s does not belong in a path of the other syntax",
                     word);
        return report_remedy(reader->diagnostics, "use Model_PinMap, Cn_Section and Cn_Fork, or else "
                                                  "Model_NodeMap and Section");
    }
    reader->path->is_nodal = is_nodal;
    return read_entry(reader, (Entry)entry);
}

static bool check_tree(Diagnostics *diagnostics, const IcmPath *path)
{
    const IcmStep *outermost = nullptr;
    size_t depth = 0;
    if (path->steps.items[0].kind != ICM_STEP_MAP)
        return report_error(diagnostics, path->steps.items[0].where, "a path starts with Model_PinMap");
    FOR_EACH (const IcmStep, step, path->steps) {
        if (step->kind == ICM_STEP_FORK && depth++ == 0)
            outermost = step;
        if (step->kind == ICM_STEP_END_FORK && depth-- == 0)
            return report_error(diagnostics, step->where, "unbalanced forks: this Cn_EndFork has no Cn_Fork");
    }
    return depth == 0 ||
           report_error(diagnostics, outermost->where, "unbalanced forks: this Cn_Fork has no Cn_EndFork");
}

bool icm_path_parse(Context *context, const IcmFile *file, const Section *section, IcmPath *path)
{
    *path = (IcmPath){.where = section->where};
    PathReader reader = {context, &context->diagnostics, file, path, rows_begin(context, section)};
    while (rows_next(&reader.rows))
        if (!read_row(&reader))
            return false;
    bool has_section = false;
    size_t kept = 0;
    FOR_EACH (const IcmStep, step, path->steps) {
        has_section |= step->kind == ICM_STEP_SECTION;
        if (step->map && step->map->pins.count == 0)
            report_warning(&context->diagnostics, step->where, "this node map lists no pins, and is ignored");
        else if (path->is_nodal && step->map && !icm_map_check(context, step->map))
            return false;
        else
            path->steps.items[kept++] = *step;
    }
    path->steps.count = kept;
    if (!has_section)
        return report_error(&context->diagnostics, section->where, "the path has no section");
    return path->is_nodal || check_tree(&context->diagnostics, path);
}
