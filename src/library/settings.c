#include "library/settings.h"

#include "analysis/study/link/plan.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/option_value.h"
#include "base/strings.h"
#include "base/suggest.h"
#include "netlist/deck/arguments.h"

static void take_back(Loaded *deck, bool is_option, const char *name)
{
    size_t kept = 0;
    FOR_EACH (Setting, setting, deck->settings)
        if ((setting->kind == SETTING_OPTION) == is_option && same(setting->name, name))
            arena_free(&setting->arena);
        else
            deck->settings.items[kept++] = *setting;
    deck->settings.count = kept;
}

void settings_put(Loaded *deck, SettingKind kind, const char *name, const char *const *values, size_t count)
{
    Setting setting = {.kind = kind};
    setting.name = arena_lower(&setting.arena, name);
    for (size_t k = 0; k < count; k++)
        PUSH(&setting.arena, &setting.values, arena_join(&setting.arena, values[k], ""));
    if (deck->settings.count == deck->settings.capacity)
        RESERVE(&deck->context.arena, &deck->settings, deck->settings.count + 1);
    take_back(deck, kind == SETTING_OPTION, setting.name);
    if (count > 0 || kind == SETTING_SWEEP)
        PUSH(&deck->context.arena, &deck->settings, setting);
    else
        arena_free(&setting.arena);
}

const Definition *settings_find_parameter(Loaded *deck, const char *name)
{
    Diagnostics *diagnostics = &deck->context.diagnostics;
    if (deck->link &&
        same_any_case(name, "rate")) { /* its eye and its limits go by the rate that it was given */
        report_error(diagnostics, NOWHERE, "a link keeps its rate; make another link for another rate");
        return nullptr;
    }
    Suggestion suggestion = {.wanted = name};
    const Definition *found = nullptr;
    FOR_EACH (const Definition, definition, deck->plan.versions.items[0].deck->parameters) {
        if (!definition->is_function && same_any_case(definition->name->text, name))
            found = definition;
        suggestion_offer(&suggestion, definition->name->text);
    }
    if (!found)
        report_unknown(diagnostics, deck->plan.where, "top-level parameter", &suggestion);
    return found;
}

static const Token *string_token(Arena *arena, const Loaded *deck, const char *text)
{
    Token *token = NEW(arena, Token);
    *token = (Token){arena_lower(arena, text), text, deck->plan.where, TOKEN_QUOTED};
    return token;
}

static bool add_axis(Loaded *deck, const Setting *setting, bool is_string, Arena *arena, DeckOptions *options)
{
    Diagnostics *diagnostics = &deck->context.diagnostics;
    SweepAxis axis = {.rows = setting->values.count};
    PUSH(arena, &axis.names, setting->name);
    FOR_EACH (const char *const, value, setting->values) {
        PUSH(arena, &axis.values, 0.0);
        if (is_string)
            PUSH(arena, &axis.texts, string_token(arena, deck, *value));
        else if (number_parse(*value, NUMBER_SPICE, &LAST(axis.values)))
            warn_of_other_meaning(diagnostics, setting->name, *value);
        else
            return report_error(diagnostics, NOWHERE,
                                "parameter '%s' is swept through numbers, and '%s' is none", setting->name,
                                *value);
    }
    PUSH(arena, &options->axes, axis);
    return axis.rows > 0 ||
           report_error(diagnostics, NOWHERE, "the sweep of parameter '%s' has no values", setting->name);
}

static bool read_parameter(Loaded *deck, const Setting *setting, Arena *arena, DeckOptions *options)
{
    const Definition *definition = settings_find_parameter(deck, setting->name);
    if (!definition)
        return false;
    bool is_string = starts_any_case(definition->value->text, "str(");
    if (setting->kind == SETTING_SWEEP)
        return add_axis(deck, setting, is_string, arena, options);
    const char *value = setting->values.items[0];
    if (!is_string)
        warn_of_other_meaning(&deck->context.diagnostics, setting->name, value);
    PUSH(arena, &options->overrides,
         (Override){setting->name, value, .text = is_string ? string_token(arena, deck, value) : nullptr});
    return true;
}

typedef enum {
    CORNER,
    JOBS,
    MAX_FLIGHT,
    CHECK,
    EYES,
    RATE,
    THRESHOLD,
    MASK,
    POINT,
    WAVEFORMS,
    OPTIONS
} OptionName;

static bool gather_options(Loaded *deck, const char **given)
{
    static const char *const names[OPTIONS + 1] = {"corner", "jobs",      "max-flight", "check", "eyes",
                                                   "rate",   "threshold", "mask",       "point", "waveforms"};
    FOR_EACH (const Setting, setting, deck->settings) {
        if (setting->kind != SETTING_OPTION)
            continue;
        int option = word_index(setting->name, names);
        if (option < 0) {
            Suggestion suggestion = {.wanted = setting->name};
            suggestion_offer_list(&suggestion, names);
            return report_unknown(&deck->context.diagnostics, NOWHERE, "option", &suggestion);
        }
        given[option] = setting->values.items[0];
    }
    return true;
}

static bool read_study(Loaded *deck, const char *const *given, StudyOptions *study)
{
    Context *context = &deck->context;
    const EyeArguments eye = {given[RATE], given[THRESHOLD], given[MASK]};
    if (!option_flag(context, "check", given[CHECK], &study->times_flights) ||
        !option_flag(context, "eyes", given[EYES], &study->judges_eyes) ||
        !longest_flight_read(context, given[MAX_FLIGHT], study))
        return false;
    study->times_flights |= given[MAX_FLIGHT] || deck->link;
    study->judges_eyes |= eye.rate || eye.threshold || eye.mask;
    return deck->link && !eye.rate ? link_eye_read(context, deck->link, &eye, study)
                                   : eye_request_read(context, &eye, 0.0, &study->eye);
}

static bool is_swept(const SweepPlan *plan, const char *name)
{
    FOR_EACH (const SweepAxis, axis, plan->versions.items[0].axes)
        FOR_EACH (const char *const, swept, axis->names)
            if (same(*swept, name))
                return true;
    return false;
}

/* A deck may be run thousands of times, so it is read again only if the settings can change its points. A run
 * of its first point may set what the deck sweeps. */
static bool read_plan(Loaded *deck, const DeckOptions *options, bool needs_all_points, Request *request)
{
    DeckOptions for_points = *options;
    for_points.overrides = (typeof(options->overrides)){};
    FOR_EACH (const Override, override, options->overrides)
        if (needs_all_points || !is_swept(&deck->plan, override->name))
            PUSH(&request->arena, &for_points.overrides, *override);
    request->plan = deck->plan;
    if ((needs_all_points || options->axes.count > 0 || options->sweeps_corners ||
         (deck->plan.is_sweep && for_points.overrides.count > 0)) &&
        !sweep_plan_read(&deck->context, deck->plan.where.file, &for_points, &request->plan))
        return false;
    request->plan.options = *options;
    return true;
}

bool settings_read(Loaded *deck, bool is_sweep, Request *request)
{
    Context *context = &deck->context;
    const char *given[OPTIONS] = {};
    DeckOptions options;
    *request = (Request){.jobs = 1};
    if (!gather_options(deck, given) || !read_study(deck, given, &request->study) ||
        !option_jobs(context, given[JOBS], &request->jobs) ||
        !option_flag(context, "waveforms", given[WAVEFORMS], &request->keeps_waveforms) ||
        !deck_options_read(context, &(DeckArguments){.corner = given[CORNER]}, &options))
        return false;
    FOR_EACH (const Setting, setting, deck->settings)
        if (setting->kind != SETTING_OPTION && !read_parameter(deck, setting, &request->arena, &options))
            return false;
    return read_plan(deck, &options, is_sweep || given[POINT], request) &&
           option_count(context, "point", given[POINT], request->plan.count, &request->point);
}
