#include "cli/datasheet/page.h"

#include "base/path.h"
#include "base/texts.h"
#include "cli/datasheet/charts.h"
#include "cli/datasheet/columns.h"
#include "models/buffer/statics.h"
#include "output/report/html_report.h"

/* More sections would make a page that is slow to open and that nobody reads. The other models keep their
 * figures and findings. */
enum { MOST_SECTIONS = 64, MOST_NAMES = 24 };

static const Tone STANDING_TONES[] = {
    [STANDING_SOUND] = TONE_PASS, [STANDING_WARNED] = TONE_WARNING, [STANDING_BROKEN] = TONE_FAIL};

typedef ARRAY(const ModelSheet *) Sheets;

typedef struct {
    Context *context;
    Arena *arena;
    const Datasheet *datasheet;
    HtmlReport *html;
} Page;

static void add_figure_rows(const Page *page, const Sheets *sheets, bool by_corner)
{
    TextRows rows = figure_rows(page->arena, sheets->items, sheets->count, by_corner);
    PUSH(page->arena, &rows.items[0], nullptr);
    html_table(page->html, rows.items[0].items);
    for (size_t k = 1; k < rows.count; k++)
        html_row(page->html, STANDING_TONES[sheets->items[(k - 1) / (by_corner ? CORNERS : 1)]->standing],
                 rows.items[k].items);
}

static void add_messages(const Page *page, const MessagePlaces *places)
{
    static const Tone tones[] = {
        [SEVERITY_NOTE] = TONE_PLAIN, [SEVERITY_WARNING] = TONE_WARNING, [SEVERITY_ERROR] = TONE_FAIL};
    if (places->count > 0)
        html_table(page->html, (const char *[]){"Line", "Finding", "Kind", nullptr});
    FOR_EACH (const size_t, place, *places) {
        const Diagnostic *message = &page->context->diagnostics.list.items[*place];
        const char *where = message->line > 0 ? arena_format(page->arena, "%d", message->line) : "";
        if (message->path && strcmp(message->path, page->datasheet->file->source->path) != 0)
            where = arena_format(page->arena, "%s %s", path_last_part(message->path), where);
        const char *text = message->remedy
                               ? arena_format(page->arena, "%s; %s", message->cause, message->remedy)
                               : message->cause;
        html_row(page->html, tones[message->severity],
                 (const char *[]){where, text, severity_name(message->severity)});
    }
}

static void add_omissions(const Page *page)
{
    bool has_any = false;
    html_section(page->html, "Missing limits and data");
    for (Omission omission = 0; omission < OMISSIONS; omission++) {
        Texts names = {};
        FOR_EACH (const ModelSheet, sheet, page->datasheet->sheets)
            if (sheet->omits[omission])
                PUSH(page->arena, &names, sheet->name);
        if (names.count == 0)
            continue;
        if (!has_any)
            html_table(page->html, (const char *[]){"Missing", "So", "In the models", nullptr});
        has_any = true;
        const OmissionWords *words = &OMISSION_WORDS[omission];
        html_row(
            page->html, TONE_PLAIN,
            (const char *[]){words->what, words->consequence, texts_listed(page->arena, names, MOST_NAMES)});
    }
    if (!has_any)
        html_paragraph(page->html, "None.");
}

static void add_file(const Page *page)
{
    static const char *const header[][2] = {
        {"IBIS version", "ibis ver"},     {"Revision", "file rev"}, {"Date", "date"},
        {"Manufacturer", "manufacturer"}, {"Source", "source"},     {"Copyright", "copyright"}};
    const IbisFile *file = page->datasheet->file;
    html_section(page->html, "The file");
    html_table(page->html, (const char *[]){"File", file->source->path, nullptr});
    for (size_t k = 0; k < COUNT_OF(header); k++) {
        const Section *section =
            span_find((SectionSpan){file->sections.items, file->sections.count}, header[k][1]);
        if (section)
            html_row(page->html, TONE_PLAIN,
                     (const char *[]){header[k][0], section_prose(page->context, section)});
    }
    Texts components = {};
    FOR_EACH (const TableEntry, entry, file->components.entries)
        PUSH(page->arena, &components, entry->key);
    html_row(page->html, TONE_PLAIN,
             (const char *[]){"Components", texts_listed(page->arena, components, MOST_NAMES)});
    add_messages(page, &page->datasheet->messages);
    size_t dropped = page->context->diagnostics.dropped;
    if (dropped > 0)
        html_paragraph(page->html,
                       arena_format(page->arena,
                                    "%zu more findings are not shown: narrow the report with --model.",
                                    dropped));
}

/* What the figures cannot show of a model. */
static const char *caveat(const IbisModel *model)
{
    if (model->external)
        return " A run uses its [External Model] where it can; these figures are those of its tables.";
    if (model->is_algorithmic)
        return " These figures are those of its analog part, without its [Algorithmic Model].";
    FOR_EACH (const AddedSubmodel, added, model->submodels)
        if (!submodel_is_static(added->model))
            return " These figures leave out the submodels that the pad triggers.";
    return model->type->traits & MODEL_SERIES ? " It joins two pins, so it has no curves against a rail."
                                              : "";
}

static void add_introduction(const Page *page, const ModelSheet *sheet)
{
    Arena *arena = page->arena;
    const char *text = sheet->model->type->name;
    if (sheet->description && *sheet->description)
        text = arena_format(arena, "%s: %s", text, sheet->description);
    if (sheet->signals.count > 0)
        text = arena_format(arena, "%s. Serves %s", text, texts_listed(arena, sheet->signals, MOST_NAMES));
    Texts missing = {};
    for (Omission omission = 0; omission < OMISSIONS; omission++)
        if (sheet->omits[omission])
            PUSH(arena, &missing, OMISSION_WORDS[omission].what);
    if (missing.count > 0)
        text = arena_format(arena, "%s. Lacks %s", text, texts_listed(arena, missing, MOST_NAMES));
    html_paragraph(page->html, arena_format(arena, "%s.%s", text, caveat(sheet->model)));
}

static void add_corners(const Page *page, const ModelSheet *sheet)
{
    html_table(page->html, (const char *[]){"Figure", "typ", "min", "max", nullptr});
    for (Figure figure = 0; figure < FIGURES; figure++) {
        const char *cells[1 + CORNERS] = {FIGURE_WORDS[figure].label};
        bool has_any = false;
        for (Corner corner = 0; corner < CORNERS; corner++) {
            cells[1 + corner] = figure_text(page->arena, sheet, corner, figure);
            has_any |= *cells[1 + corner] != '\0';
        }
        if (has_any)
            html_row(page->html, TONE_PLAIN, cells);
    }
}

static const char *anchor_of(const Page *page, const ModelSheet *sheet)
{
    return arena_format(page->arena, "model-%td", sheet - page->datasheet->sheets.items + 1);
}

static void add_links(const Page *page, const Sheets *sheets)
{
    Markup *out = html_block(page->html);
    markup_printf(out, "<nav>");
    FOR_EACH (const ModelSheet *, sheet, *sheets)
        markup_element(out, arena_format(page->arena, "a href=\"#%s\"", anchor_of(page, *sheet)),
                       (*sheet)->name);
    markup_printf(out, "</nav>");
}

static void add_chart_rows(const Page *page, Charts charts)
{
    enum { HALF_WIDTH = 470, PLOT_HEIGHT = 230 };
    for (size_t first = 0; first < charts.count; first += 2) {
        size_t count = first + 1 < charts.count ? 2 : 1;
        for (size_t k = first; k < first + count; k++) {
            charts.items[k].width = count == 2 ? HALF_WIDTH : 2 * HALF_WIDTH;
            charts.items[k].plot_height = PLOT_HEIGHT;
        }
        html_begin_group(page->html); /* which a browser lays out only when it comes into view */
        html_chart_row(page->html, charts.items + first, count);
        html_end_group(page->html);
    }
}

static void add_model(const Page *page, const ModelSheet *sheet)
{
    html_begin_group(page->html);
    html_heading(page->html, anchor_of(page, sheet), sheet->name, STANDING_TONES[sheet->standing],
                 STANDING_WORDS[sheet->standing]);
    if (sheet->model) {
        add_introduction(page, sheet);
        add_corners(page, sheet);
    }
    html_end_group(page->html);
    add_messages(page, &sheet->messages);
    if (!sheet->model)
        return;
    Arena scratch = {};
    add_chart_rows(page, sheet_iv_charts(&scratch, sheet));
    add_chart_rows(page, sheet_replay_charts(&scratch, sheet));
    arena_free(&scratch);
}

static void add_other_models(const Page *page, const Sheets *sheets)
{
    html_section(page->html, "Other models");
    html_paragraph(page->html,
                   arena_format(page->arena,
                                "These %zu have no charts here. Ask for some with --model 'NAME*'.",
                                sheets->count));
    add_figure_rows(page, sheets, true);
    MessagePlaces places = {};
    FOR_EACH (const ModelSheet *, sheet, *sheets)
        FOR_EACH (const size_t, place, (*sheet)->messages)
            PUSH(page->arena, &places, *place);
    add_messages(page, &places);
}

static void add_definitions(const Page *page)
{
    static const char *const rows[][2] = {
        {"Output impedance", "The fall in the pad's voltage over the rise in its current, between a load of "
                             "5 kΩ and one of 50 Ω. The load "
                             "goes to the opposite rail; for ECL, to 2 V below the supply; and to the V-T "
                             "fixtures' voltage if that is between the rails."},
        {"Termination", "The slope of the I-V curve when the pad is not driven, over 15% of the supply on "
                        "each side of the middle of the input's thresholds. If that line points beyond a "
                        "rail, it is the voltage to that rail over the current."},
        {"Rise and fall", "From 20% to 80%, in the V-T table whose fixture pulls hardest against the edge, "
                          "or else from [Ramp]."},
        {"Highest rate",
         "One bit in the time that the slower edge takes, from its first 2% to its last 2% in any table. A "
         "clock has two bits a "
         "cycle. Faster edges overlap, which the tables do not describe. It is no rating of the part."},
        {"Replay", "The model is simulated in each table's own fixture. The error is the largest at any row, "
                   "as a share of the swing, and stands in the chart's legend."},
    };
    html_section(page->html, "Definitions");
    html_table(page->html, (const char *[]){"Figure", "Meaning", nullptr});
    for (size_t k = 0; k < COUNT_OF(rows); k++)
        html_row(page->html, TONE_PLAIN, rows[k]);
}

/* Those with errors, then those with warnings, and within each kind in the file's order. */
static Sheets worst_first(Arena *arena, const Datasheet *datasheet)
{
    Sheets sheets = {};
    for (int standing = STANDING_BROKEN; standing >= STANDING_SOUND; standing--)
        FOR_EACH (const ModelSheet, sheet, datasheet->sheets)
            if (sheet->standing == (Standing)standing)
                PUSH(arena, &sheets, sheet);
    return sheets;
}

bool datasheet_write_page(Context *context, const Datasheet *datasheet, const char *path)
{
    static const char *const banners[] = {
        [STANDING_SOUND] = "SOUND", [STANDING_WARNED] = "WARNINGS", [STANDING_BROKEN] = "ERRORS"};
    Arena *arena = &context->arena;
    Page page = {context, arena, datasheet,
                 html_create(context, path_last_part(datasheet->file->source->path),
                             "A datasheet of its IBIS models")};
    Sheets sheets = worst_first(arena, datasheet);
    html_verdict(page.html, STANDING_TONES[datasheet->standing], banners[datasheet->standing],
                 datasheet_summary(arena, datasheet));
    html_section(page.html, "Models");
    html_paragraph(
        page.html,
        "At the typ corner, but for the rate and the replay's error, which are the worst of the three.");
    add_figure_rows(&page, &sheets, false);
    add_omissions(&page);
    add_file(&page);
    Sheets in_full = {sheets.items, sheets.count < MOST_SECTIONS ? sheets.count : MOST_SECTIONS};
    html_section(page.html, "Each model");
    if (in_full.count > 1)
        add_links(&page, &in_full);
    FOR_EACH (const ModelSheet *, sheet, in_full)
        add_model(&page, *sheet);
    if (sheets.count > MOST_SECTIONS)
        add_other_models(&page, &(Sheets){sheets.items + MOST_SECTIONS, sheets.count - MOST_SECTIONS});
    add_definitions(&page);
    return html_write(page.html, path);
}
