#include "jobs/sweep/net_ranking.h"

#include "base/strings.h"
#include "base/verdict.h"
#include "output/json.h"
#include "sweep/record.h"
#include "sweep/table.h"

#include <math.h>
#include <stdlib.h>

static const char MARK[] = "; nets of a board ";

const char *net_ranking_settings(Arena *arena, const char *settings, const SourceFile *deck)
{
    return arena_format(arena, "%s%s%s", settings, MARK, journal_hash_of(arena, deck));
}

bool journal_is_of_nets(const Journal *journal)
{
    return strstr(journal->header.settings, MARK);
}

static const char *text_at(Arena *arena, const json_t *object, const char *key)
{
    return arena_join(arena, json_member_text(object, key, ""), "");
}

static void add_once(Arena *arena, Texts *texts, const char *text)
{
    FOR_EACH (const char *, known, *texts)
        if (same(*known, text))
            return;
    PUSH(arena, texts, text);
}

/* A point that could not be run, or at which no limit applied, has not passed. */
static CheckResult worst_check(Arena *arena, const json_t *record)
{
    const json_t *verdict = json_object_get(record, "verdict");
    const char *name = text_at(arena, verdict, "worst");
    const json_t *check = json_object_get(json_object_get(record, "checks"), name);
    return (CheckResult){name,
                         text_at(arena, check, "unit"),
                         same(sweep_status(record), "pass") ? CHECK_PASSED : CHECK_FAILED,
                         .margin = json_member_number(check, "margin", NAN),
                         .headroom =
                             record_error(record) ? -INFINITY : json_member_number(verdict, "headroom", NAN),
                         .is_assumed = json_is_true(json_object_get(check, "assumed"))};
}

static bool is_worse(const CheckResult *a, const CheckResult *b)
{
    return a->status != b->status ? a->status == CHECK_FAILED
                                  : a->headroom < b->headroom || (isnan(b->headroom) && !isnan(a->headroom));
}

static void add_point(Arena *arena, RankedNet *net, const json_t *record)
{
    const json_t *parameters = json_object_get(record, "parameters"), *check = nullptr;
    CheckResult worst = worst_check(arena, record);
    if (net->points++ == 0 || is_worse(&worst, &net->worst)) {
        net->worst = worst;
        net->status = sweep_status(record);
        net->driver = text_at(arena, parameters, "driver");
        net->corner = *net->driver ? text_at(arena, parameters, "corner") : "";
    }
    net->eye_height =
        fmin(net->eye_height, json_member_number(json_object_get(record, "eye"), "eye_height", NAN));
    net->eye_width =
        fmin(net->eye_width, json_member_number(json_object_get(record, "eye"), "eye_width", NAN));
    if (record_error(record))
        add_once(arena, &net->reasons, arena_join(arena, "could not be run: ", record_error(record)));
    const char *name = nullptr;
    json_object_foreach (json_object_get(record, "checks"), name, check)
        if (json_object_get(check, "note") && same(text_at(arena, check, "status"), "fail"))
            add_once(arena, &net->reasons,
                     arena_format(arena, "%s: %s", name, text_at(arena, check, "note")));
}

static void add_omissions(Arena *arena, NetRanking *ranking, const json_t *record)
{
    size_t index = 0;
    const json_t *text = nullptr;
    json_array_foreach (json_object_get(json_object_get(record, "verdict"), "not_judged"), index, text)
        if (json_is_string(text))
            add_once(arena, &ranking->verdict.unjudged, arena_join(arena, json_string_value(text), ""));
}

static int by_margin(const void *first, const void *second)
{
    const RankedNet *a = first, *b = second;
    return is_worse(&a->worst, &b->worst)    ? -1
           : is_worse(&b->worst, &a->worst)  ? 1
           : a->first_point < b->first_point ? -1
                                             : 1;
}

/* Each net stands as one check. */
static void conclude(Arena *arena, NetRanking *ranking)
{
    Results results = {.verdict = ranking->verdict};
    FOR_EACH (const RankedNet, net, ranking->nets)
        PUSH(&results.arena, &results.checks, net->worst);
    verdict_conclude(&results);
    Verdict *verdict = &ranking->verdict;
    *verdict = results.verdict;
    verdict->worst = verdict->worst ? arena_join(arena, verdict->worst, "") : nullptr;
    verdict->summary =
        arena_format(arena, "%zu of %zu nets %s", verdict->failed ? verdict->failed : verdict->judged,
                     verdict->judged, verdict->failed ? "did not pass" : "passed");
    results_free(&results);
}

bool net_ranking_gather(const Journal *journal, NetRanking *ranking)
{
    Arena *arena = &journal->context->arena;
    *ranking = (NetRanking){};
    for (size_t k = 0; k < journal->count; k++) {
        json_t *record = journal_record(journal, k);
        if (!record)
            return false;
        const char *name = text_at(arena, json_object_get(record, "parameters"), "net");
        if (k == 0 || !same(LAST(ranking->nets).name, name))
            PUSH(arena, &ranking->nets,
                 (RankedNet){name, .eye_height = NAN, .eye_width = NAN, .first_point = k});
        add_point(arena, &LAST(ranking->nets), record);
        add_omissions(arena, ranking, record);
        json_decref(record);
    }
    if (ranking->nets.count > 1)
        qsort(ranking->nets.items, ranking->nets.count, sizeof(RankedNet), by_margin);
    conclude(arena, ranking);
    return true;
}
