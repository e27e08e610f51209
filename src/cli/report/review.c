#include "cli/report/review.h"

#include "base/path.h"
#include "base/strings.h"
#include "output/json.h"
#include "sweep/record.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_STATEMENTS = 300, MOST_NAMED_VALUES = 8 };

Review *review_create(Cli *cli)
{
    Review *review = NEW(&cli->context.arena, Review);
    *review = (Review){cli, &cli->context.arena};
    return review;
}

void review_add_deck(Review *review, const SweepPlan *plan, const SourceFile *file)
{
    ReviewDeck *deck = NEW(review->arena, ReviewDeck);
    const char *title = file->text + strspn(file->text, "* \t");
    *deck = (ReviewDeck){file->path,
                         path_last_part(file->path),
                         arena_text(review->arena, title, strcspn(title, "\n")),
                         plan,
                         review->points,
                         plan ? plan->count : 1};
    FOR_EACH (ReviewDeck *, other, review->decks)
        if (same(path_last_part((*other)->path), path_last_part(deck->path))) {
            (*other)->name = (*other)->path;
            deck->name = deck->path;
        }
    PUSH(review->arena, &review->decks, deck);
    review->points += deck->points;
}

ReviewDeck *review_deck_of(const Review *review, size_t point)
{
    ReviewDeck *const *deck = review->decks.items;
    while (point > (*deck)->before + (*deck)->points)
        deck++;
    return *deck;
}

void review_begin_point(Review *review, size_t point, const Netlist *netlist)
{
    if (!review->outcomes)
        review->outcomes = NEW_ARRAY(review->arena, PointOutcome, review->points);
    ReviewDeck *deck = review_deck_of(review, point);
    size_t corner =
        setup_note_point(review->arena, &deck->setup, deck->plan, point - deck->before - 1, netlist);
    review->outcomes[point - 1].corner = (unsigned char)corner;
    review->has_corner[corner] = true;
    if (netlist)
        setup_note_models(review->arena, &review->models, netlist);
}

/* Among equals the earlier point is the worse, so the page does not depend on which finished first. */
bool mark_is_worse(const Mark *a, const Mark *b)
{
    if (!a->point || !b->point)
        return a->point > 0;
    if (a->grade != b->grade)
        return a->grade < b->grade;
    if (a->failures != b->failures)
        return a->failures > b->failures;
    if (a->headroom != b->headroom)
        return a->headroom < b->headroom;
    return a->amount != b->amount ? a->amount < b->amount : a->point < b->point;
}

bool review_wants(const Review *review, TopicKind kind, const char *title, const Mark *mark)
{
    const Topic *topic = table_get(&review_deck_of(review, mark->point)->topics[kind], title);
    return !topic || mark_is_worse(mark, &topic->worst);
}

void digest_add(json_t *digest, TopicKind kind, const char *title, const Mark *mark, json_t *content)
{
    json_array_append_new(
        digest, json_pack("{si so si sI so sf so so so?}", "kind", kind, "title", json_text(title), "grade",
                          mark->grade, "failures", (json_int_t)mark->failures, "headroom",
                          json_finite(mark->headroom), "amount", mark->amount, "check",
                          json_text(mark->check), "margin", json_text(mark->margin), "content", content));
}

static size_t count_of(const json_t *object, const char *key)
{
    return (size_t)json_integer_value(json_object_get(object, key));
}

static Mark read_mark(Review *review, size_t point, const json_t *item)
{
    const char *check = json_member_text(item, "check", nullptr);
    Mark mark = {point,
                 (Grade)count_of(item, "grade"),
                 count_of(item, "failures"),
                 json_member_number(item, "headroom", INFINITY),
                 json_member_number(item, "amount", 0.0),
                 check ? table_get(&review->texts, check) : nullptr};
    if (check && !mark.check) {
        mark.check = arena_join(review->arena, check, "");
        table_put(review->arena, &review->texts, mark.check, mark.check);
    }
    snprintf(mark.margin, sizeof mark.margin, "%s", json_member_text(item, "margin", ""));
    return mark;
}

static void release_content(void *topic)
{
    json_decref(((Topic *)topic)->content);
}

static Topic *topic_named(Review *review, ReviewDeck *deck, TopicKind kind, const char *title)
{
    Topic *topic = table_get(&deck->topics[kind], title);
    if (!topic) {
        topic = NEW(review->arena, Topic);
        *topic = (Topic){kind, arena_join(review->arena, title, ""), .deck = deck};
        topic->anchor = arena_format(review->arena, "%zu-%d-%s", deck->before + 1, kind, title);
        for (char *blank; (blank = strchr(topic->anchor, ' '));)
            *blank = '_';
        table_put(review->arena, &deck->topics[kind], topic->title, topic);
        arena_defer(review->arena, release_content, topic);
    }
    return topic;
}

static void take_reading(Topic *topic, size_t point, const json_t *number)
{
    Reading here = {point, json_number_value(number)}, *ends[] = {&topic->least, &topic->greatest};
    for (size_t k = 0; json_is_number(number) && k < COUNT_OF(ends); k++)
        if (!ends[k]->point ||
            (here.value == ends[k]->value ? point < ends[k]->point : (here.value > ends[k]->value) == k))
            *ends[k] = here;
}

/* The entry for a statement, made if it is new; or nullptr if there are too many. */
static Occurrence *statement_entry(Review *review, Table *table, size_t point, const char *text)
{
    Arena scratch = {};
    if (review->decks.count > 1)
        text = arena_format(&scratch, "%s: %s", review_deck_of(review, point)->name, text);
    Occurrence *entry = table_get(table, text);
    if (!entry && table->entries.count < MOST_STATEMENTS) {
        entry = NEW(review->arena, Occurrence);
        table_put(review->arena, table, arena_join(review->arena, text, ""), entry);
    }
    arena_free(&scratch);
    return entry;
}

static void note_statement(Review *review, Table *table, size_t point, const char *text)
{
    Occurrence *entry = statement_entry(review, table, point, text);
    if (!entry) {
        review->unlisted++;
        return;
    }
    entry->first = entry->count++ == 0 || point < entry->first ? point : entry->first;
}

static void take_verdict(Review *review, size_t point, const json_t *verdict)
{
    review->verdict.judged += count_of(verdict, "judged");
    review->verdict.failed += count_of(verdict, "failed");
    review->verdict.assumed += count_of(verdict, "assumed");
    if (count_of(verdict, "judged") == 0)
        note_statement(review, &review->unjudged, point, json_member_text(verdict, "summary", nullptr));
    size_t index = 0;
    const json_t *text = nullptr;
    json_array_foreach (json_object_get(verdict, "not_judged"), index, text)
        note_statement(review, &review->unjudged, point, json_string_value(text));
}

void review_take(Review *review, size_t point, const json_t *digest)
{
    PointOutcome *outcome = &review->outcomes[point - 1];
    size_t index = 0;
    const json_t *item = nullptr;
    json_array_foreach (digest, index, item) {
        Topic *topic = topic_named(review, review_deck_of(review, point), (TopicKind)count_of(item, "kind"),
                                   json_member_text(item, "title", nullptr));
        json_t *content = json_object_get(item, "content");
        Mark mark = read_mark(review, point, item);
        if (mark_is_worse(&mark, &topic->at_corner[outcome->corner]))
            topic->at_corner[outcome->corner] = mark;
        if (mark_is_worse(&mark, &topic->worst)) {
            json_decref(topic->content);
            topic->content = json_incref(content);
            topic->worst = mark;
            topic->place = index;
        }
        if (topic->kind == TOPIC_MEASURE)
            take_reading(topic, point, json_object_get(content, "value"));
        if (topic->kind == TOPIC_RUN) {
            outcome->mark = mark;
            take_verdict(review, point, json_object_get(content, "verdict"));
        }
    }
}

void review_take_error(Review *review, size_t point, const char *cause)
{
    PointOutcome *outcome = &review->outcomes[point - 1];
    outcome->mark = (Mark){point, GRADE_NOT_RUN};
    review_deck_of(review, point)->not_run[outcome->corner]++;
    review->not_run++;
    note_statement(review, &review->errors, point, cause);
}

static int by_first_point(const void *first, const void *second)
{
    const TableEntry *a = first, *b = second;
    size_t from_a = ((const Occurrence *)a->value)->first, from_b = ((const Occurrence *)b->value)->first;
    return from_a != from_b ? (from_a < from_b ? -1 : 1) : strcmp(a->key, b->key);
}

static void list_statements(Review *review, const Table *table, const char *opening)
{
    Arena *arena = review->arena;
    size_t count = table->entries.count;
    if (count == 0)
        return;
    TableEntry *sorted = arena_copy(arena, table->entries.items, count, sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, by_first_point);
    for (const TableEntry *entry = sorted; entry < sorted + count; entry++) {
        const Occurrence *where = entry->value;
        bool is_everywhere = where->count == review_deck_of(review, where->first)->points;
        const char *place =
            is_everywhere
                ? ""
                : arena_format(arena, "%s%s: ", review_point_name(review, where->first),
                               where->count > 1 ? arena_format(arena, " and %zu more", where->count - 1)
                                                : "");
        PUSH(arena, &review->verdict.unjudged, arena_format(arena, "%s%s%s", place, opening, entry->key));
    }
}

void review_conclude(Review *review)
{
    Arena *arena = review->arena;
    Verdict *verdict = &review->verdict;
    size_t rejected = 0;
    for (size_t k = 0; k < review->points; k++)
        rejected += review->outcomes[k].mark.grade == GRADE_FAIL;
    list_statements(review, &review->errors, "could not be run: ");
    list_statements(review, &review->unjudged, "");
    if (review->unlisted > 0)
        PUSH(arena, &verdict->unjudged, arena_format(arena, "and %zu more", review->unlisted));
    const Topic *worst = review_topics(review, 1U << TOPIC_RUN, true).items[0];
    verdict->worst = json_member_text(json_object_get(worst->content, "verdict"), "worst", nullptr);
    verdict->headroom = isfinite(worst->worst.headroom) ? worst->worst.headroom : NAN;
    verdict->outcome = rejected + review->not_run > 0 ? VERDICT_FAIL
                       : verdict->judged > 0          ? VERDICT_PASS
                                                      : VERDICT_NONE;
    size_t ran = review->points - review->not_run;
    const char *points = arena_format(arena, "%zu point%s", ran, ran == 1 ? "" : "s");
    verdict->summary = verdict->judged == 0 ? arena_join(arena, "no limit applied at ", points)
                       : rejected == 0 ? arena_format(arena, "%zu of %zu checks held at %s", verdict->judged,
                                                      verdict->judged, points)
                                       : arena_format(arena, "%zu of %zu checks did not hold, at %zu of %s",
                                                      verdict->failed, verdict->judged, rejected, points);
    if (review->not_run > 0)
        verdict->summary = arena_format(arena, "%zu of %zu points could not be run; %s", review->not_run,
                                        review->points, verdict->summary);
}

static int by_place(const void *first, const void *second)
{
    const Topic *a = *(const Topic *const *)first, *b = *(const Topic *const *)second;
    if (a->deck != b->deck)
        return a->deck->before < b->deck->before ? -1 : 1;
    return a->place != b->place ? (a->place < b->place ? -1 : 1) : strcmp(a->title, b->title);
}

static int by_mark(const void *first, const void *second)
{
    Mark a = (*(const Topic *const *)first)->worst, b = (*(const Topic *const *)second)->worst;
    a.point = b.point = 1;
    return mark_is_worse(&a, &b) ? -1 : mark_is_worse(&b, &a) ? 1 : by_place(first, second);
}

Topics review_topics(const Review *review, unsigned kinds, bool is_worst_first)
{
    Topics topics = {};
    FOR_EACH (ReviewDeck *const, deck, review->decks)
        for (TopicKind kind = 0; kind < TOPIC_KINDS; kind++)
            FOR_EACH (const TableEntry, entry, (*deck)->topics[kind].entries)
                if (kinds >> kind & 1)
                    PUSH(review->arena, &topics, entry->value);
    if (topics.count > 1)
        qsort((void *)topics.items, topics.count, sizeof *topics.items, is_worst_first ? by_mark : by_place);
    return topics;
}

const char *topic_name(const Review *review, const Topic *topic)
{
    return review->decks.count > 1 ? arena_format(review->arena, "%s: %s", topic->deck->name, topic->title)
                                   : topic->title;
}

const char *review_point_values(const Review *review, size_t point, bool has_corner)
{
    Arena *arena = review->arena;
    const ReviewDeck *deck = review_deck_of(review, point);
    if (!deck->plan)
        return "";
    SweepPoint swept = sweep_point(arena, deck->plan, point - deck->before - 1);
    json_t *record = record_create(deck->plan, &swept, 0);
    const char *text = "", *name = nullptr;
    const json_t *value = nullptr;
    size_t count = 0;
    json_object_foreach (json_object_get(record, "parameters"), name, value)
        if ((has_corner || !same(name, "corner")) && count++ < MOST_NAMED_VALUES)
            text =
                arena_format(arena, "%s%s%s=%s", text, count > 1 ? ", " : "", name, swept_text(arena, value));
    json_decref(record);
    return arena_join(arena, text, count > MOST_NAMED_VALUES ? ", ..." : "");
}

const char *review_point_name(const Review *review, size_t point)
{
    const char *values = review_point_values(review, point, true);
    return arena_format(review->arena, "point %zu%s%s%s", point, *values ? " (" : "", values,
                        *values ? ")" : "");
}
