#include "jobs/regress/baseline.h"

#include "base/source.h"
#include "base/strings.h"
#include "output/json.h"

#include <jansson.h>

/* Less growth than this is rounding, or another processor's arithmetic, however small the figure was. */
constexpr double LEAST_ERROR_GROWTH = 1e-4;
constexpr double LEAST_TIME_GROWTH = 1e-12;

static const char *text_member(Arena *arena, const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? arena_join(arena, text, "") : nullptr;
}

static bool read_case(Arena *arena, const json_t *object, EarlierCase *earlier)
{
    const char *word = text_member(arena, object, "verdict");
    int verdict = word ? word_index(word, CASE_VERDICT_WORDS) : -1;
    if (verdict < 0)
        return false;
    *earlier = (EarlierCase){text_member(arena, object, "folder"), text_member(arena, object, "group"),
                             text_member(arena, object, "name"), (CaseVerdict)verdict};
    for (CaseFigure k = 0; k < CASE_FIGURES; k++)
        earlier->figures[k] = json_member_number(object, CASE_FIGURE_NAMES[k].key, NAN);
    return earlier->folder && earlier->group && earlier->name;
}

static bool read_cases(Context *context, const SourceFile *file, Baseline *baseline)
{
    json_error_t problem;
    json_t *json = json_loadb(file->text, file->length, 0, &problem);
    const json_t *list = json_object_get(json, "cases");
    bool is_json = json != nullptr, ok = json_array_size(list) > 0;
    for (size_t k = 0; ok && k < json_array_size(list); k++) {
        PUSH(&context->arena, baseline, (EarlierCase){});
        ok = read_case(&context->arena, json_array_get(list, k), &LAST(*baseline));
    }
    json_decref(json);
    if (ok)
        return true;
    report_error(&context->diagnostics, (Location){file, is_json ? 0 : problem.line},
                 "this is not what regress --json prints: %s",
                 is_json ? "it needs cases, each with its folder, group, name and verdict" : problem.text);
    return report_remedy(&context->diagnostics, "make one with 'ibisim regress FOLDER --json >FILE'");
}

static EarlierCase *find_earlier(const Baseline *baseline, const Case *now)
{
    FOR_EACH (EarlierCase, earlier, *baseline)
        if (earlier->now == now)
            return earlier;
    return nullptr;
}

/* A suite may have moved, so its cases are also known by the last two parts of their paths, in order. */
static size_t match_cases(Baseline *baseline, const Cases *cases, bool by_folder)
{
    size_t matched = 0;
    FOR_EACH (const Case, now, *cases) {
        bool is_matched = find_earlier(baseline, now) != nullptr;
        FOR_EACH (EarlierCase, earlier, *baseline)
            if (!is_matched && !earlier->now && same(earlier->name, now->name) &&
                (by_folder ? same(earlier->folder, now->folder) : same(earlier->group, now->group))) {
                earlier->now = now;
                is_matched = true;
                matched++;
            }
    }
    return matched;
}

bool baseline_read(Context *context, const char *path, const Cases *cases, Baseline *baseline)
{
    const SourceFile *file = source_read(context, path, NOWHERE);
    if (!file || !read_cases(context, file, baseline))
        return false;
    size_t by_folder = match_cases(baseline, cases, true);
    return by_folder + match_cases(baseline, cases, false) > 0 ||
           report_error(&context->diagnostics, (Location){file, 0},
                        "the baseline has none of these cases: its first is '%s/%s', and theirs is '%s/%s'",
                        baseline->items->group, baseline->items->name, cases->items->group,
                        cases->items->name);
}

static const char *add_phrase(Arena *arena, const char *text, const char *phrase)
{
    return text ? arena_format(arena, "%s; %s", text, phrase) : phrase;
}

/* nullptr if nothing has. */
static const char *what_got_worse(Arena *arena, const EarlierCase *earlier, double tolerance)
{
    const CaseOutcome *outcome = &earlier->now->outcome;
    if (!outcome->is_compared)
        return isnan(earlier->figures[CASE_MAX_ERROR])
                   ? nullptr
                   : arena_join(arena, "it can no longer be compared: ", outcome->problem);
    bool has_failed = earlier->verdict == CASE_PASSED && case_verdict(earlier->now) != CASE_PASSED;
    const char *text = has_failed ? "it no longer passes" : nullptr;
    for (CaseFigure k = 0; k < CASE_FIGURES; k++) {
        double before = earlier->figures[k], now = outcome->figures[k];
        double least = CASE_FIGURE_NAMES[k].is_time ? LEAST_TIME_GROWTH : LEAST_ERROR_GROWTH;
        if (now - before > larger(least, tolerance * before))
            text =
                add_phrase(arena, text,
                           arena_format(arena, "%s from %s to %s", CASE_FIGURE_NAMES[k].words,
                                        case_figure_text(arena, k, before), case_figure_text(arena, k, now)));
    }
    return text;
}

CaseChanges baseline_changes(Arena *arena, const Baseline *baseline, Cases *cases, double tolerance)
{
    CaseChanges changes = {};
    FOR_EACH (Case, now, *cases) {
        const EarlierCase *earlier = find_earlier(baseline, now);
        now->worsening = earlier ? what_got_worse(arena, earlier, tolerance) : nullptr;
        changes.worse += now->worsening != nullptr;
        if (!earlier)
            PUSH(arena, &changes.added, case_title(arena, now));
    }
    FOR_EACH (const EarlierCase, earlier, *baseline)
        if (!earlier->now)
            PUSH(arena, &changes.missing, arena_format(arena, "%s/%s", earlier->group, earlier->name));
    return changes;
}
