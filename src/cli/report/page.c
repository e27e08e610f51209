#include "cli/report/page.h"

#include "base/quantity.h"
#include "base/source.h"
#include "base/texts.h"
#include "cli/report/check_table.h"
#include "cli/report/overview.h"

static const char *content_text(const Topic *topic, const char *key)
{
    return json_member_text(topic->content, key, nullptr);
}

static void add_markup(HtmlReport *page, const Topic *topic)
{
    const char *markup = content_text(topic, "markup");
    markup_bytes(html_block(page), markup, markup ? strlen(markup) : 0);
}

/* "" for the only point of a deck. */
static const char *place_text(const Review *review, const Topic *topic, const char *opening)
{
    return topic->deck->points > 1
               ? arena_format(review->arena, "%s %s.", opening, review_point_name(review, topic->worst.point))
               : "";
}

static void add_command(const Review *review, HtmlReport *page)
{
    Texts words = {(const char **)review->cli->argv, (size_t)review->cli->argc};
    html_paragraph(page, "Made by ibisim " IBISIM_VERSION ", with this command:");
    html_code(page, arena_join(review->arena, "ibisim ", texts_for_shell(review->arena, words)));
}

static void add_decks(const Review *review, HtmlReport *page)
{
    Arena *arena = review->arena;
    if (review->decks.count == 1 && review->decks.items[0]->setup.longest_run == 0.0)
        return;
    html_table(page, (const char *const[]){"Deck", "Title", "Corners", "Points", "Simulated to", nullptr});
    FOR_EACH (ReviewDeck *const, entry, review->decks) {
        const ReviewDeck *deck = *entry;
        html_row(page, TONE_PLAIN,
                 (const char *const[]){deck->name, deck->title, corner_names(arena, deck->setup.corners),
                                       arena_format(arena, "%zu", deck->points),
                                       si_text(arena, deck->setup.longest_run, "s")});
    }
}

static void add_nets(const Review *review, HtmlReport *page)
{
    Topics nets = review_topics(review, 1U << TOPIC_NET, false);
    if (nets.count > 0)
        html_heading(page, nullptr, "Nets", TONE_PLAIN, nullptr);
    FOR_EACH (const Topic *, net, nets) {
        const char *values = review_point_values(review, (*net)->worst.point, false);
        if (*values || (review->decks.count > 1 && (net == nets.items || net[-1]->deck != (*net)->deck)))
            html_caption(page, arena_format(review->arena, "%s%s%s", (*net)->deck->name,
                                            *values ? ", at " : "", values));
        add_markup(page, *net);
    }
}

static void add_setup(const Review *review, HtmlReport *page)
{
    html_section(page, "Set-up");
    add_command(review, page);
    add_decks(review, page);
    setup_add_files(&review->cli->context, page);
    setup_add_models(review->arena, page, &review->models);
    FOR_EACH (ReviewDeck *const, deck, review->decks)
        setup_add_parameters(review->arena, page,
                             review->decks.count > 1
                                 ? arena_join(review->arena, "Parameters of ", (*deck)->name)
                                 : "Parameters",
                             &(*deck)->setup);
    if (!review->overview.add)
        add_nets(review, page);
}

static void add_signals(const Review *review, HtmlReport *page, TopicKind kind, const char *heading)
{
    static const char *const badges[] = {[GRADE_FAIL] = "FAIL",
                                         [GRADE_NOT_RUN] = "not run at every point",
                                         [GRADE_PASS] = "PASS",
                                         [GRADE_NONE] = "not judged"};
    Topics topics = review_topics(review, 1U << kind, true);
    if (topics.count > 0)
        html_section(page, heading);
    FOR_EACH (const Topic *, entry, topics) {
        const Topic *topic = *entry;
        Grade grade = topic->worst.grade;
        for (size_t corner = 0; corner < CORNER_COLUMNS; corner++)
            grade = grade != GRADE_FAIL && topic->deck->not_run[corner] > 0 ? GRADE_NOT_RUN : grade;
        const char *about = content_text(topic, "about");
        html_begin_group(page);
        html_heading(page, topic->anchor, topic_name(review, topic), grade_tone(grade), badges[grade]);
        html_paragraph(page, arena_join(review->arena, about ? about : "",
                                        place_text(review, topic, " Shown at its worst:")));
        add_markup(page, topic);
        html_end_group(page);
    }
}

static void add_waveforms(const Review *review, HtmlReport *page)
{
    Topics runs = review_topics(review, 1U << TOPIC_RUN, false);
    bool is_open = false;
    FOR_EACH (const Topic *, run, runs) {
        if (!content_text(*run, "markup"))
            continue;
        if (!is_open)
            html_section(page, "Waveforms");
        is_open = true;
        if (review->points > 1)
            html_caption(page, arena_join(review->arena, (*run)->deck->name,
                                          place_text(review, *run, ", at its worst:")));
        add_markup(page, *run);
    }
}

static void add_checks(const Review *review, HtmlReport *page)
{
    Topics checks = review_topics(review, 1U << TOPIC_CHECK, true);
    if (checks.count == 0)
        return;
    size_t first = review->points > 1 ? 2 : 1;
    const char *headings[] = {"Check", "Point", "Worst", "Limit", "Margin", "At", "Result", nullptr};
    headings[2 - first] = "Check";
    html_section(page, "Timing and other checks");
    html_table(page, headings + 2 - first);
    FOR_EACH (const Topic *, check, checks) {
        const char *cells[2 + CHECK_CELLS] = {topic_name(review, *check),
                                              review_point_values(review, (*check)->worst.point, true)};
        for (size_t k = 0; k < CHECK_CELLS; k++)
            cells[first + k] = json_string_value(json_array_get((*check)->content, k));
        html_row(page, grade_tone((*check)->worst.grade), cells);
    }
}

static const char *reading_text(const Review *review, const Topic *measure, Reading reading)
{
    Arena *arena = review->arena;
    if (!reading.point)
        return "";
    const char *value = json_is_true(json_object_get(measure->content, "is_time"))
                            ? si_text(arena, reading.value, "s")
                            : arena_format(arena, "%.5g", reading.value);
    const char *place = review_point_values(review, reading.point, true);
    return *place && measure->deck->points > 1 ? arena_format(arena, "%s at %s", value, place) : value;
}

static void add_measures(const Review *review, HtmlReport *page)
{
    Topics measures = review_topics(review, 1U << TOPIC_MEASURE, false);
    if (measures.count == 0)
        return;
    bool is_swept = review->points > review->decks.count;
    html_section(page, "Measures");
    html_table(page, is_swept ? (const char *const[]){"Measure", "Least", "Greatest", "Result", nullptr}
                              : (const char *const[]){"Measure", "Value", "At", "Result", nullptr});
    FOR_EACH (const Topic *, entry, measures) {
        const Topic *measure = *entry;
        const char *failure = content_text(measure, "failure");
        html_row(page, grade_tone(measure->worst.grade),
                 (const char *const[]){topic_name(review, measure),
                                       reading_text(review, measure, measure->least),
                                       is_swept ? reading_text(review, measure, measure->greatest)
                                                : content_text(measure, "at"),
                                       failure ? arena_format(review->arena, "fail: %s%s", failure,
                                                              place_text(review, measure, ", first at"))
                                               : "measured"});
    }
}

bool page_write(const Review *review, const char *path)
{
    enum { MOST_IN_TITLE = 3 };
    const ReviewDeck *first = review->decks.items[0];
    size_t count = review->decks.count;
    Texts names = {};
    FOR_EACH (ReviewDeck *const, deck, review->decks)
        PUSH(review->arena, &names, (*deck)->name);
    const char *title = texts_listed(review->arena, names, MOST_IN_TITLE);
    const char *subtitle = count == 1 ? first->title : nullptr;
    Context *context = &review->cli->context;
    /* A deck that a command has written has no name worth showing. */
    HtmlReport *page = count == 1 && *subtitle && !source_was_read(context, first->path)
                           ? html_create(context, subtitle, nullptr)
                           : html_create(context, title, subtitle);
    if (!overview_add(review, page))
        return false;
    add_setup(review, page);
    add_signals(review, page, TOPIC_RECEIVER, "Receivers");
    if (!review->overview.add)
        add_waveforms(review, page);
    add_signals(review, page, TOPIC_EYE, "Eyes");
    if (!review->overview.add)
        add_checks(review, page);
    add_measures(review, page);
    html_diagnostics(page);
    return html_write(page, path);
}
