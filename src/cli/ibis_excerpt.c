#include "cli/ibis_excerpt.h"

#include "base/suggest.h"
#include "base/wildcard.h"
#include "cli/ibis_description.h"
#include "output/json.h"
#include "parse/ibis/model_search.h"

/* The members of a description that list parts with pins. */
static const char *const PINNED[] = {"components", "packages", "boards"};

typedef struct {
    Context *context;
    const IbisFile *file;
    const Texts *pin_patterns;
    bool has_model_patterns;
    Table allowed; /* the models that match */
    Table used;    /* those of them that the kept pins can use, and the pins' selectors */
    Table kept;    /* the names of the present part's pins that are kept */
} Excerpt;

typedef bool RowTest(Excerpt *excerpt, json_t *row);

/* Returns how many rows are left. */
static size_t keep_rows(Excerpt *excerpt, json_t *object, const char *key, RowTest *is_kept)
{
    json_t *rows = json_object_get(object, key), *kept = json_array(), *row = nullptr;
    size_t index = 0;
    json_array_foreach (rows, index, row)
        if (is_kept(excerpt, row))
            json_array_append(kept, row);
    size_t count = json_array_size(kept);
    json_array_clear(rows);
    json_array_extend(rows, kept);
    json_decref(kept);
    return count;
}

static bool pin_matches(const char *pattern, const json_t *pin)
{
    return wildcard_matches(pattern, json_member_text(pin, "pin", "")) ||
           wildcard_matches(pattern, json_member_text(pin, "signal", ""));
}

/* Returns whether any of the models behind the name is allowed. */
static bool use_models(Excerpt *excerpt, const char *name)
{
    Arena *arena = &excerpt->context->arena;
    Texts models = ibis_models_behind(excerpt->context, excerpt->file, name);
    bool is_used = false;
    FOR_EACH (const char *, model, models)
        if (table_get(&excerpt->allowed, *model)) {
            table_put(arena, &excerpt->used, *model, *model);
            is_used = true;
        }
    const IbisPart *selector = is_used ? ibis_file_selector(excerpt->file, name) : nullptr;
    if (selector)
        table_put(arena, &excerpt->used, selector->sections.items->argument, selector);
    return is_used;
}

static bool pin_is_kept(Excerpt *excerpt, json_t *pin)
{
    bool matches = excerpt->pin_patterns->count == 0;
    FOR_EACH (const char *, pattern, *excerpt->pin_patterns)
        matches |= pin_matches(*pattern, pin);
    if (!matches || (!use_models(excerpt, json_member_text(pin, "model", "")) && excerpt->has_model_patterns))
        return false;
    Arena *arena = &excerpt->context->arena;
    table_put(arena, &excerpt->kept, arena_join(arena, json_member_text(pin, "pin", ""), ""), excerpt);
    return true;
}

static bool pairing_is_kept(Excerpt *excerpt, json_t *row)
{
    static const char *const keys[] = {"pin", "inverting_pin", "pin_2", "signal_pin"};
    for (size_t k = 0; k < COUNT_OF(keys); k++)
        if (table_get(&excerpt->kept, json_member_text(row, keys[k], ""))) {
            use_models(excerpt, json_member_text(row, "model", ""));
            return true;
        }
    return false;
}

static bool part_is_kept(Excerpt *excerpt, json_t *part)
{
    static const char *const pairings[] = {"differential_pairs", "series_pins", "circuit_calls"};
    static const char *const left_out[] = {"buses", "die_nodes", "emi", "paths", "parts"};
    excerpt->kept = (Table){};
    size_t count = keep_rows(excerpt, part, "pins", pin_is_kept);
    for (size_t k = 0; k < COUNT_OF(pairings); k++)
        keep_rows(excerpt, part, pairings[k], pairing_is_kept);
    for (size_t k = 0; k < COUNT_OF(left_out); k++)
        json_object_del(part, left_out[k]);
    return count > 0;
}

static bool choice_is_kept(Excerpt *excerpt, json_t *choice)
{
    const IbisPart *part = ibis_peek_part(&excerpt->file->models, json_member_text(choice, "model", ""));
    return part && table_get(&excerpt->allowed, part->sections.items->argument);
}

static bool selector_is_kept(Excerpt *excerpt, json_t *selector)
{
    return (excerpt->pin_patterns->count == 0 ||
            table_get(&excerpt->used, json_member_text(selector, "name", ""))) &&
           keep_rows(excerpt, selector, "models", choice_is_kept) > 0;
}

static bool check_pin_pattern(const Excerpt *excerpt, const json_t *description, const char *pattern)
{
    Suggestion suggestion = {.wanted = pattern};
    json_t *part = nullptr, *pin = nullptr;
    size_t part_index = 0, pin_index = 0;
    for (size_t k = 0; k < COUNT_OF(PINNED); k++)
        json_array_foreach (json_object_get(description, PINNED[k]), part_index, part)
            json_array_foreach (json_object_get(part, "pins"), pin_index, pin) {
                if (pin_matches(pattern, pin))
                    return true;
                suggestion_offer(&suggestion, json_member_text(pin, "pin", ""));
                suggestion_offer(
                    &suggestion,
                    json_member_text(pin, *json_member_text(pin, "signal", "") ? "signal" : "pin", ""));
            }
    Diagnostics *diagnostics = &excerpt->context->diagnostics;
    report_error(diagnostics, (Location){excerpt->file->source, 0}, "no pin or signal matches '%s'", pattern);
    suggestion_add_several(diagnostics, &suggestion);
    return false;
}

static bool cut_down(Excerpt *excerpt, json_t *description)
{
    static const char *const left_out[] = {"source",    "copyright", "disclaimer",       "submodels",
                                           "test_data", "circuits",  "interconnect_sets"};
    FOR_EACH (const char *, pattern, *excerpt->pin_patterns)
        if (!check_pin_pattern(excerpt, description, *pattern))
            return false;
    size_t parts = 0;
    for (size_t k = 0; k < COUNT_OF(PINNED); k++)
        parts += keep_rows(excerpt, description, PINNED[k], part_is_kept);
    keep_rows(excerpt, description, "selectors", selector_is_kept);
    for (size_t k = 0; k < COUNT_OF(left_out); k++)
        json_object_del(description, left_out[k]);
    return parts > 0 || excerpt->pin_patterns->count == 0 ||
           report_error(&excerpt->context->diagnostics, (Location){excerpt->file->source, 0},
                        "none of the pins that --pin matches can use a model that --model matches");
}

/* The pins come first and decide which models are read, so that a flaw in another is no obstacle. */
static bool add_models(const Excerpt *excerpt, json_t *description)
{
    Table models = {};
    FOR_EACH (const TableEntry, entry, excerpt->allowed.entries)
        if (excerpt->pin_patterns->count == 0 || table_get(&excerpt->used, entry->key))
            table_put(&excerpt->context->arena, &models, entry->key, entry->value);
    json_t *whole = ibis_describe(excerpt->context, excerpt->file, &models);
    if (!whole)
        return false;
    json_object_set(description, "models", json_object_get(whole, "models"));
    json_object_set(description, "test_loads", json_object_get(whole, "test_loads"));
    json_decref(whole);
    return true;
}

json_t *ibis_excerpt(Context *context, const SourceFile *source, const Texts *pins, const Texts *models)
{
    Excerpt excerpt = {context, ibis_file_open(context, source), pins,
                       .has_model_patterns = models->count > 0};
    if (!excerpt.file || !ibis_search_models(context, excerpt.file, models, &excerpt.allowed))
        return nullptr;
    json_t *description = ibis_describe(context, excerpt.file, &(Table){});
    if (description && cut_down(&excerpt, description) && add_models(&excerpt, description))
        return description;
    json_decref(description);
    return nullptr;
}
