#include "parse/ami/settings.h"

#include "base/number.h"
#include "base/strings.h"
#include "base/suggest.h"
#include "base/texts.h"

static AmiSetting *add_setting(AmiSettings *settings, const AmiParameter *parameter, size_t corner)
{
    Arena *arena = &settings->context->arena;
    AmiSetting *setting = NEW(arena, AmiSetting);
    setting->parameter = parameter;
    if (parameter->usage != AMI_OUT)
        setting->values = ami_default_value(arena, parameter, corner);
    table_put(arena, &settings->settings, parameter->path, setting);
    return setting;
}

AmiSettings ami_settings_create(Context *context, const AmiFile *file, size_t corner)
{
    AmiSettings settings = {context, file};
    FOR_EACH (const TableEntry, entry, file->parameters.entries)
        add_setting(&settings, entry->value, corner);
    return settings;
}

AmiSettings ami_settings_copy(Context *context, const AmiSettings *settings)
{
    AmiSettings copy = {context, settings->file};
    FOR_EACH (const TableEntry, entry, settings->settings.entries) {
        AmiSetting *setting = arena_copy(&context->arena, entry->value, 1, sizeof *setting);
        setting->was_returned = false;
        table_put(&context->arena, &copy.settings, entry->key, setting);
    }
    return copy;
}

/* ---- The user's choices */

static AmiSetting *add_budget(AmiSettings *settings, const char *name, const char *value)
{
    const ReservedParameter *reserved = ami_reserved_find(name);
    if (!reserved || (reserved->kind != RESERVED_TIME && reserved->kind != RESERVED_AMOUNT &&
                      reserved->kind != RESERVED_WORD))
        return nullptr;
    Arena *arena = &settings->context->arena;
    AmiParameter *parameter = NEW(arena, AmiParameter);
    *parameter = (AmiParameter){.name = reserved->name,
                                .path = reserved->name,
                                .reserved = reserved,
                                .usage = AMI_INFO,
                                .columns = 1};
    PUSH(arena, &parameter->types,
         reserved->kind == RESERVED_TIME && ends_any_case(value, "UI") ? AMI_UI : reserved->type);
    return add_setting(settings, parameter, 0);
}

static AmiSetting *find_setting(const AmiSettings *settings, const char *path)
{
    const ReservedParameter *reserved = ami_reserved_find(path);
    AmiSetting *setting = table_get(&settings->settings, path);
    return setting || !reserved ? setting : table_get(&settings->settings, reserved->name);
}

static void report_unknown_parameter(const AmiSettings *settings, const char *path)
{
    Suggestion suggestion = {.wanted = path};
    suggestion_offer_keys(&suggestion, &settings->settings);
    report_unknown(&settings->context->diagnostics, ((Location){settings->file->where.file, 0}), "parameter",
                   &suggestion);
}

Texts ami_settings_choices(const AmiSettings *settings, const char *path)
{
    const AmiSetting *setting = find_setting(settings, path);
    Texts choices = setting ? ami_choices(&settings->context->arena, setting->parameter) : (Texts){};
    if (!setting) {
        report_unknown_parameter(settings, path);
    } else if (choices.count == 0) {
        report(&settings->context->diagnostics, SEVERITY_ERROR, setting->parameter->where,
               "the format of parameter '%s' gives no values to sweep", path);
        diagnostics_add_remedy(&settings->context->diagnostics, "list them, as %s=1,2,3", path);
    }
    return choices;
}

static AmiSetting *find_assignable(AmiSettings *settings, const char *path, const char *value)
{
    Diagnostics *diagnostics = &settings->context->diagnostics;
    AmiSetting *setting = find_setting(settings, path);
    setting = setting ? setting : add_budget(settings, path, value);
    if (!setting) {
        report_unknown_parameter(settings, path);
        return nullptr;
    }
    if (setting->parameter->usage != AMI_OUT && setting->parameter->usage != AMI_DEPENDENT)
        return setting;
    report_error(diagnostics, setting->parameter->where,
                 "parameter '%s' is set by the model, not by its user", path);
    return nullptr;
}

/* A model reads only plain numbers, so a scale factor is multiplied out. A choice may be given by its name.
 */
static const char *plain_value(Context *context, const AmiParameter *parameter, AmiType type,
                               const char *value)
{
    Arena *arena = &context->arena;
    for (size_t k = 0; k < parameter->tips.count && !ami_format_allows(parameter, value); k++)
        if (same(value, parameter->tips.items[k]))
            return parameter->data.items[k];
    if (!ami_type_is_numeric(type))
        return value[0] == '"' && value[1] && ends_any_case(value, "\"") ? ami_unquoted(arena, value) : value;
    bool is_in_ui = ends_any_case(value, "UI");
    double number = 0.0;
    if ((is_in_ui && type != AMI_UI) ||
        !number_parse(arena_text(arena, value, strlen(value) - (is_in_ui ? 2 : 0)), NUMBER_SPICE, &number))
        return value;
    /* A capital M is milli, as in a deck, except in what is known to be a frequency, as for --rate. */
    double digits = 0.0;
    const char *suffix = number_scan(value, NUMBER_PLAIN, &digits);
    bool is_capital_m = suffix && same(suffix, "M");
    if ((suffix && same(suffix, "MHz")) || (is_capital_m && same(parameter->name, "Tx_Sj_Frequency")))
        number = 1e6 * digits;
    else if (is_capital_m)
        report_warning(&context->diagnostics, NOWHERE,
                       "%s=%s is taken as %g; write Meg for mega, or m for milli", parameter->path, value,
                       number);
    return arena_format(arena, "%.15g", number);
}

static Texts split_values(Arena *arena, const AmiParameter *parameter, const char *text)
{
    Texts values = {};
    if (parameter->format < AMI_TABLE) {
        PUSH(arena, &values, text);
        return values;
    }
    for (text += strspn(text, " ,"); *text; text += strspn(text, " ,")) {
        size_t length = strcspn(text, " ,");
        PUSH(arena, &values, arena_text(arena, text, length));
        text += length;
    }
    return values;
}

/* A table may gain or lose rows; every other format has a fixed count. */
static bool has_right_count(const AmiParameter *parameter, size_t count)
{
    if (parameter->format == AMI_TABLE)
        return count > 0 && count % parameter->columns == 0;
    return count == (parameter->format > AMI_TABLE ? parameter->data.count : 1);
}

bool ami_settings_assign(AmiSettings *settings, const char *assignment)
{
    Arena *arena = &settings->context->arena;
    Diagnostics *diagnostics = &settings->context->diagnostics;
    const char *equals = strchr(assignment, '=');
    if (!equals || equals == assignment)
        return report_error(diagnostics, NOWHERE, "a model's parameter is set as NAME=VALUE, not '%s'",
                            assignment);
    AmiSetting *setting =
        find_assignable(settings, arena_text(arena, assignment, (size_t)(equals - assignment)), equals + 1);
    if (!setting)
        return false;
    const AmiParameter *parameter = setting->parameter;
    Texts values = split_values(arena, parameter, equals + 1);
    if (!has_right_count(parameter, values.count))
        return report_error(diagnostics, parameter->where, "%zu values do not fill the %s of '%s'",
                            values.count, AMI_FORMAT_NAMES[parameter->format], parameter->path);
    for (size_t k = 0; k < values.count; k++) {
        AmiType type = ami_type_at(parameter, k);
        const char *value = values.items[k] =
            plain_value(settings->context, parameter, type, values.items[k]);
        if (!ami_type_accepts(type, value))
            return report_error(diagnostics, parameter->where,
                                "parameter '%s' is of type %s, which '%s' is not", parameter->path,
                                AMI_TYPE_NAMES[type], value);
        if (!ami_format_allows(parameter, value))
            return report_error(diagnostics, parameter->where, "parameter '%s' cannot be %s: it takes %s",
                                parameter->path, value, ami_allowed_text(arena, parameter));
    }
    setting->values = values;
    return true;
}

void ami_settings_supply(AmiSettings *settings, const char *path, const char *value)
{
    AmiSetting *setting = table_get(&settings->settings, path);
    if (!setting)
        return;
    setting->values = (Texts){};
    PUSH(&settings->context->arena, &setting->values, value);
}

/* ---- The strings that pass to and from the model */

static const char *literal(Arena *arena, AmiType type, const char *value)
{
    if (type == AMI_BOOLEAN)
        return same_any_case(value, "True") ? " True" : " False";
    return arena_format(arena, type == AMI_STRING ? " \"%s\"" : " %s", value);
}

/* Closes the groups of `open` and opens those of `wanted`, beyond the ones they share. */
static void change_groups(Arena *arena, Texts *pieces, Texts open, Texts wanted)
{
    size_t shared = 0;
    while (shared < open.count && shared < wanted.count && same(open.items[shared], wanted.items[shared]))
        shared++;
    for (size_t k = shared; k < open.count; k++)
        PUSH(arena, pieces, ")");
    for (size_t k = shared; k < wanted.count; k++)
        PUSH(arena, pieces, arena_join(arena, " (", wanted.items[k]));
}

const char *ami_settings_string(const AmiSettings *settings)
{
    Arena *arena = &settings->context->arena;
    Texts pieces = {}, open = {};
    FOR_EACH (const TableEntry, entry, settings->settings.entries) {
        const AmiSetting *setting = entry->value;
        const AmiParameter *parameter = setting->parameter;
        if (!ami_is_input(parameter))
            continue;
        change_groups(arena, &pieces, open, parameter->groups);
        open = parameter->groups;
        PUSH(arena, &pieces, arena_join(arena, " (", parameter->name));
        for (size_t k = 0; k < setting->values.count; k++)
            PUSH(arena, &pieces, literal(arena, ami_type_at(parameter, k), setting->values.items[k]));
        PUSH(arena, &pieces, ")");
    }
    change_groups(arena, &pieces, open, (Texts){});
    return arena_format(arena, "(%s%s)", settings->file->root, texts_joined(arena, pieces, ""));
}

/* The tree is in another context's memory, so what is kept is copied. */
static void take_leaf(AmiSettings *settings, AmiSetting *setting, const AmiTree *leaf)
{
    Arena *arena = &settings->context->arena;
    const AmiParameter *parameter = setting->parameter;
    Texts values = {};
    bool fits = has_right_count(parameter, leaf->values.count);
    FOR_EACH (const char *, value, leaf->values) {
        PUSH(arena, &values, ami_unquoted(arena, arena_text(arena, *value, strlen(*value))));
        fits &= ami_type_accepts(ami_type_at(parameter, values.count - 1), LAST(values));
    }
    if (fits || !parameter->reserved)
        *setting = (AmiSetting){parameter, values, true};
    else
        report_warning(&settings->context->diagnostics, parameter->where,
                       "the model returned '%.60s' for %s, which cannot be applied",
                       texts_joined(arena, values, " "), parameter->path);
}

/* It is shown to the user, unless it is only an echo of what was passed in. */
static void take_extra(AmiSettings *settings, Arena *scratch, const char *path, const AmiTree *leaf)
{
    enum { MOST_EXTRAS = 2000 };
    Arena *arena = &settings->context->arena;
    const char *text = texts_joined(scratch, leaf->values, " ");
    text = leaf->values.count == 1 ? ami_unquoted(scratch, text) : text;
    const char *given = ami_setting_text(settings, path, "");
    bool is_echo =
        (same(text, given) || ami_number(text) == ami_number(given)) && !table_get(&settings->extras, path);
    if (leaf->values.count > 0 && !is_echo && settings->extras.entries.count < MOST_EXTRAS)
        table_put(arena, &settings->extras, arena_join(arena, path, ""), arena_join(arena, text, ""));
}

static void take_members(AmiSettings *settings, Arena *scratch, const AmiTree *group, const char *prefix)
{
    FOR_EACH (const AmiTree, member, group->children) {
        const char *path = arena_join(scratch, prefix, member->name);
        AmiSetting *setting = table_get(&settings->settings, path);
        if (setting && setting->parameter->usage != AMI_IN && setting->parameter->usage != AMI_INFO) {
            take_leaf(settings, setting, member);
            continue;
        }
        take_extra(settings, scratch, path, member);
        take_members(settings, scratch, member, arena_join(scratch, path, "."));
    }
}

/* The models of one public library leave their root open. */
static const char *with_root_closed(Arena *arena, const char *text)
{
    long depth = 0;
    bool is_quoted = false;
    for (const char *next = text; *next; next++) {
        is_quoted ^= *next == '"';
        depth += is_quoted ? 0 : (*next == '(') - (*next == ')');
    }
    return depth == 1 ? arena_join(arena, text, ")") : text;
}

void ami_settings_take_returned(AmiSettings *settings, const char *returned)
{
    if (returned[strspn(returned, " \t\r\n")] == '\0')
        return;
    Context scratch = {};
    returned = with_root_closed(&scratch.arena, returned);
    const SourceFile *text = source_from_text(&scratch, "returned parameters", returned, strlen(returned));
    const AmiTree *tree = text ? ami_tree_parse(&scratch, text) : nullptr;
    if (tree)
        take_members(settings, &scratch.arena, tree, "");
    else
        report_warning(&settings->context->diagnostics, settings->file->where,
                       "the parameters that the model returned are ignored: %s",
                       LAST(scratch.diagnostics.list).cause);
    context_free(&scratch);
}

/* ---- Reading values */

const AmiSetting *ami_setting(const AmiSettings *settings, const char *path)
{
    const AmiSetting *setting = table_get(&settings->settings, path);
    return setting && setting->values.count > 0 ? setting : nullptr;
}

const char *ami_setting_text(const AmiSettings *settings, const char *path, const char *otherwise)
{
    const AmiSetting *setting = ami_setting(settings, path);
    return setting ? setting->values.items[0] : otherwise;
}

double ami_setting_number(const AmiSettings *settings, const char *path, double otherwise)
{
    const char *text = ami_setting_text(settings, path, nullptr);
    return text ? ami_number(text) : otherwise;
}

bool ami_setting_flag(const AmiSettings *settings, const char *path, bool otherwise)
{
    const char *text = ami_setting_text(settings, path, nullptr);
    return text ? same_any_case(text, "True") : otherwise;
}
