#include "cli/report/setup.h"

#include "base/maths.h"
#include "base/path.h"
#include "base/texts.h"
#include "parse/ibis/sections.h"
#include "sweep/record.h"

#include <sys/stat.h>
#include <time.h>

enum { MOST_LISTED = 12, MOST_USERS = 6, MOST_PARAMETERS = 200 };

/* The first few of any number of texts. */
typedef struct {
    Texts first;
    bool has_more;
} Sample;

typedef struct {
    Sample values, origins;
    double least, greatest; /* of those that are swept numbers */
} ParameterUse;

typedef struct {
    const char *name, *type, *path;
    unsigned corners;
    Sample users;
} ModelUse;

static void sample_add(Arena *arena, Sample *sample, const char *text, size_t most)
{
    FOR_EACH (const char *, known, sample->first)
        if (same(*known, text))
            return;
    if (sample->first.count < most)
        PUSH(arena, &sample->first, arena_join(arena, text, ""));
    else
        sample->has_more = true;
}

static const char *sample_text(Arena *arena, const Sample *sample)
{
    return arena_join(arena, texts_joined(arena, sample->first, ", "), sample->has_more ? " and more" : "");
}

const char *column_name(size_t corner)
{
    return corner == CORNER_OWN ? "as in the deck" : SPEED_NAMES[corner];
}

const char *corner_names(Arena *arena, unsigned corners)
{
    Sample names = {};
    for (size_t corner = 0; corner < CORNER_COLUMNS; corner++)
        if (corners >> corner & 1)
            sample_add(arena, &names, column_name(corner), CORNER_COLUMNS);
    return sample_text(arena, &names);
}

const char *swept_text(Arena *arena, const json_t *value)
{
    return json_is_string(value) ? arena_join(arena, json_string_value(value), "")
                                 : arena_format(arena, "%.7g", json_number_value(value));
}

static ParameterUse *note_parameter(Arena *arena, DeckSetup *setup, const char *name, const char *value,
                                    const char *origin)
{
    ParameterUse *use = table_get(&setup->parameters, name);
    if (!use) {
        use = NEW(arena, ParameterUse);
        *use = (ParameterUse){.least = INFINITY, .greatest = -INFINITY};
        table_put(arena, &setup->parameters, arena_join(arena, name, ""), use);
    }
    sample_add(arena, &use->values, value, MOST_LISTED);
    sample_add(arena, &use->origins, origin, MOST_LISTED);
    return use;
}

/* Those that are the same at every point of a version. The last definition of a name counts. */
static void note_fixed(Arena *arena, DeckSetup *setup, const SweepPlan *plan, size_t version,
                       const json_t *swept)
{
    Arena scratch = {};
    Table written = {}, given = {};
    FOR_EACH (const Definition, definition, plan->versions.items[version].deck->parameters)
        if (!definition->is_function)
            table_put(&scratch, &written, definition->name->text, definition->value->raw);
    FOR_EACH (const Override, override, plan->options.overrides)
        if (override->value)
            table_put(&scratch, &given, arena_lower(&scratch, override->name), override->value);
    FOR_EACH (const TableEntry, entry, given.entries)
        if (!json_object_get(swept, entry->key))
            note_parameter(arena, setup, entry->key, entry->value, "--param");
    FOR_EACH (const TableEntry, entry, written.entries)
        if (!json_object_get(swept, entry->key) && !table_get(&given, entry->key))
            note_parameter(arena, setup, entry->key, entry->value, "the deck");
    arena_free(&scratch);
}

static void note_swept(Arena *arena, DeckSetup *setup, json_t *swept)
{
    Arena scratch = {};
    const char *name = nullptr;
    const json_t *value = nullptr;
    json_object_foreach (swept, name, value) {
        ParameterUse *use = note_parameter(arena, setup, name, swept_text(&scratch, value), "the sweep");
        if (json_is_number(value)) {
            use->least = smaller(use->least, json_number_value(value));
            use->greatest = larger(use->greatest, json_number_value(value));
        }
    }
    arena_free(&scratch);
}

static size_t shared_corner(const Netlist *netlist)
{
    size_t corner = CORNER_COLUMNS;
    FOR_EACH (BufferSite *const, site, netlist->sites) {
        size_t own = ((const BufferSpec *)(*site)->buffer->model)->speed;
        corner = corner == CORNER_COLUMNS || corner == own ? own : CORNER_OWN;
    }
    return corner == CORNER_COLUMNS ? CORNER_OWN : corner;
}

size_t setup_note_point(Arena *arena, DeckSetup *setup, const SweepPlan *plan, size_t index,
                        const Netlist *netlist)
{
    size_t corner = netlist ? shared_corner(netlist) : CORNER_OWN;
    if (plan) {
        Arena scratch = {};
        SweepPoint point = sweep_point(&scratch, plan, index);
        json_t *record = record_create(plan, &point, index), *swept = json_object_get(record, "parameters");
        if (netlist && point.options.trial > 0)
            record_add_parameters(record, &netlist->drawn);

        if (point.version >= setup->versions)
            note_fixed(arena, setup, plan, point.version, swept);
        if (plan->corners > 1)
            json_object_del(swept, "corner"); /* the table of decks has those */
        note_swept(arena, setup, swept);
        setup->versions = point.version + 1;
        corner = point.options.sets_speed ? point.options.speed : corner;
        json_decref(record);
        arena_free(&scratch);
    }
    if (!netlist && corner == CORNER_OWN && __builtin_popcount(setup->corners) == 1)
        corner =
            (size_t)__builtin_ctz(setup->corners); /* it has no buffers to tell by, so it joins the rest */
    setup->corners |= 1U << corner;
    setup->longest_run = netlist ? larger(setup->longest_run, netlist->transient.stop) : setup->longest_run;
    return corner;
}

void setup_note_models(Arena *arena, Table *models, const Netlist *netlist)
{
    Arena scratch = {};
    FOR_EACH (BufferSite *const, site, netlist->sites) {
        const BufferSpec *spec = (*site)->buffer->model;
        const IbisModel *model = spec->model;
        const char *key = arena_format(&scratch, "%s\n%s", model->where.file->path, model->name);
        ModelUse *use = table_get(models, key);
        if (!use) {
            use = NEW(arena, ModelUse);
            *use = (ModelUse){arena_join(arena, model->name, ""), model->type->name,
                              arena_join(arena, path_last_part(model->where.file->path), "")};
            table_put(arena, models, arena_join(arena, key, ""), use);
        }
        use->corners |= 1U << spec->speed;
        sample_add(arena, &use->users, (*site)->is_idle ? "idle pins" : (*site)->buffer->name, MOST_USERS);
    }
    arena_free(&scratch);
}

/* [File Rev] and [Date], if the file is in one of the formats of IBIS. Nothing is said of one that is not. */
static void read_revision(Arena *arena, const SourceFile *file, const char *cells[2])
{
    static const char *const keywords[] = {"file rev", "date"};
    Context scratch = {};
    Sections sections = {};
    if (!file->bytes && strchr(file->text, '['))
        sections_split(&scratch, file, &sections);
    for (size_t k = 0; k < COUNT_OF(keywords); k++) {
        const Section *section = span_find((SectionSpan){sections.items, sections.count}, keywords[k]);
        cells[k] = arena_join(arena, section ? section->argument : "", "");
    }
    context_free(&scratch);
}

void setup_add_files(Context *context, HtmlReport *page)
{
    Arena *arena = &context->arena;
    html_heading(page, nullptr, "Files", TONE_PLAIN, nullptr);
    html_table(page, (const char *const[]){"File", "Revision", "Dated", "Modified (UTC)", "Bytes", nullptr});
    FOR_EACH (const TableEntry, entry, context->files.entries) {
        const SourceFile *file = entry->value;
        char modified[32] = "";
        const char *cells[5] = {file->path, [3] = modified};
        read_revision(arena, file, cells + 1);
        struct stat status;
        struct tm moment;
        if (stat(file->path, &status) == 0 && S_ISREG(status.st_mode) &&
            gmtime_r(&status.st_mtime, &moment)) {
            strftime(modified, sizeof modified, "%Y-%m-%d %H:%M", &moment);
            cells[4] = arena_format(arena, "%lld", (long long)status.st_size);
        }
        html_row(page, TONE_PLAIN, cells);
    }
}

void setup_add_models(Arena *arena, HtmlReport *page, const Table *models)
{
    if (models->entries.count == 0)
        return;
    html_heading(page, nullptr, "Models", TONE_PLAIN, nullptr);
    html_table(page, (const char *const[]){"Model", "Type", "File", "Corners", "Used by", nullptr});
    FOR_EACH (const TableEntry, entry, models->entries) {
        const ModelUse *use = entry->value;
        html_row(page, TONE_PLAIN,
                 (const char *const[]){use->name, use->type, use->path, corner_names(arena, use->corners),
                                       sample_text(arena, &use->users)});
    }
}

void setup_add_parameters(Arena *arena, HtmlReport *page, const char *heading, const DeckSetup *setup)
{
    size_t count = setup->parameters.entries.count;
    if (count == 0)
        return;
    html_heading(page, nullptr, heading, TONE_PLAIN, nullptr);
    html_table(page, (const char *const[]){"Parameter", "Value", "Set by", nullptr});
    for (size_t k = 0; k < count && k < MOST_PARAMETERS; k++) {
        const TableEntry *entry = &setup->parameters.entries.items[k];
        const ParameterUse *use = entry->value;
        const char *values = use->values.has_more && use->least < use->greatest
                                 ? arena_format(arena, "from %.7g to %.7g", use->least, use->greatest)
                                 : sample_text(arena, &use->values);
        html_row(page, TONE_PLAIN,
                 (const char *const[]){entry->key, values, sample_text(arena, &use->origins)});
    }
    if (count > MOST_PARAMETERS)
        html_paragraph(
            page, arena_format(arena, "The deck and its libraries set %zu more.", count - MOST_PARAMETERS));
}
