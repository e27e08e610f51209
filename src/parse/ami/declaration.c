/* Reads a parameter's declaration. */
#include "parse/ami/declaration.h"

#include "base/strings.h"
#include "base/suggest.h"
#include "base/texts.h"
#include "parse/ami/reserved.h"

#include <math.h>

static const struct {
    size_t count; /* of values; 0 for any */
    bool needs_numbers, has_limits;
} FORMAT_RULES[] = {
    [AMI_VALUE] = {1},       [AMI_RANGE] = {3, true, true},     [AMI_LIST] = {},
    [AMI_CORNER] = {3},      [AMI_INCREMENT] = {4, true, true}, [AMI_STEPS] = {4, true, true},
    [AMI_TABLE] = {},        [AMI_GAUSSIAN] = {2, true},        [AMI_DUAL_DIRAC] = {3, true},
    [AMI_DJ_RJ] = {3, true},
};

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    AmiParameter *parameter;
    bool strict, has_usage, has_format, has_bare_words;
} Reader;

static Texts unquoted_values(Reader *reader, const AmiTree *leaf, size_t first)
{
    Texts values = {};
    for (size_t k = first; k < leaf->values.count; k++)
        PUSH(reader->arena, &values, ami_unquoted(reader->arena, leaf->values.items[k]));
    return values;
}

/* The place of `word` among `names`, or -1 after an error. */
static int choose_word(Reader *reader, const AmiTree *leaf, const char *word, const char *const *names)
{
    int index = word_index(word, names);
    if (index < 0) {
        Suggestion suggestion = {.wanted = word};
        suggestion_offer_list(&suggestion, names);
        report_unknown(reader->diagnostics, leaf->where, leaf->name, &suggestion);
    }
    return index;
}

static bool read_usage(Reader *reader, const AmiTree *leaf)
{
    int usage = choose_word(reader, leaf, leaf->values.items[0], AMI_USAGE_NAMES);
    if (usage >= 0)
        reader->parameter->usage = (AmiUsage)usage;
    reader->has_usage = true;
    return usage >= 0;
}

static bool read_types(Reader *reader, const AmiTree *leaf)
{
    reader->parameter->types.count = 0;
    FOR_EACH (const char *, word, leaf->values) {
        int type = choose_word(reader, leaf, *word, AMI_TYPE_NAMES);
        if (type < 0)
            return false;
        PUSH(reader->arena, &reader->parameter->types, (AmiType)type);
    }
    return true;
}

static bool read_rows(Reader *reader, const AmiTree *table)
{
    AmiParameter *parameter = reader->parameter;
    FOR_EACH (const AmiTree, row, table->children) {
        if (row == table->children.items && same_any_case(row->name, "Labels"))
            continue;
        size_t columns = row->values.count + 1;
        if (row->children.count > 0 || (parameter->data.count > 0 && columns != parameter->columns))
            return report_error(reader->diagnostics, row->where,
                                "every row of table '%s' must be a plain list of the same length",
                                parameter->path);
        parameter->columns = columns;
        PUSH(reader->arena, &parameter->data, ami_unquoted(reader->arena, row->name));
        FOR_EACH (const char *, cell, row->values)
            PUSH(reader->arena, &parameter->data, ami_unquoted(reader->arena, *cell));
    }
    return true;
}

/* Both (Format Range 1 0 2) and (Range 1 0 2). */
static bool read_format(Reader *reader, const AmiTree *leaf)
{
    AmiParameter *parameter = reader->parameter;
    bool is_spelt_out = same_any_case(leaf->name, "Format");
    int format =
        choose_word(reader, leaf, is_spelt_out ? leaf->values.items[0] : leaf->name, AMI_FORMAT_NAMES);
    if (format < 0)
        return false;
    if (reader->has_format)
        return report_error(reader->diagnostics, leaf->where, "parameter '%s' has two formats",
                            parameter->path);
    reader->has_format = true;
    parameter->format = (AmiFormat)format;
    parameter->data = unquoted_values(reader, leaf, is_spelt_out);
    reader->has_bare_words |= parameter->data.count > 0 && LAST(leaf->values)[0] != '"';
    if (format == AMI_TABLE && !read_rows(reader, leaf))
        return false;
    size_t wanted = FORMAT_RULES[format].count, count = parameter->data.count;
    if (wanted ? count == wanted : count > 0)
        return true;
    return report_error(reader->diagnostics, leaf->where, "the %s of '%s' has %zu values, and needs %s%zu",
                        AMI_FORMAT_NAMES[format], parameter->path, count, wanted ? "" : "at least ",
                        wanted ? wanted : 1);
}

static bool read_default(Reader *reader, const AmiTree *leaf)
{
    if (leaf->values.count > 1)
        return report_error(reader->diagnostics, leaf->where, "the Default of '%s' must be one value",
                            reader->parameter->path);
    reader->parameter->default_value = ami_unquoted(reader->arena, leaf->values.items[0]);
    reader->has_bare_words |= leaf->values.items[0][0] != '"';
    return true;
}

static bool read_description(Reader *reader, const AmiTree *leaf)
{
    reader->parameter->description = texts_joined(reader->arena, unquoted_values(reader, leaf, 0), " ");
    return true;
}

static bool read_tips(Reader *reader, const AmiTree *leaf)
{
    reader->parameter->tips = unquoted_values(reader, leaf, 0);
    return true;
}

static const struct {
    const char *name;
    bool (*read)(Reader *reader, const AmiTree *leaf);
    bool needs_value;
} LEAVES[] = {
    {"Usage", read_usage, true},     {"Type", read_types, true},        {"Format", read_format, true},
    {"Default", read_default, true}, {"Description", read_description}, {"List_Tip", read_tips},
    {"Labels", read_tips},
};

static bool read_leaf(Reader *reader, const AmiTree *leaf)
{
    if (word_index(leaf->name, AMI_FORMAT_NAMES) >= 0)
        return read_format(reader, leaf);
    Suggestion suggestion = {.wanted = leaf->name};
    for (size_t k = 0; k < COUNT_OF(LEAVES); k++) {
        suggestion_offer(&suggestion, LEAVES[k].name);
        if (!same_any_case(leaf->name, LEAVES[k].name))
            continue;
        if (LEAVES[k].needs_value && leaf->values.count == 0)
            return report_error(reader->diagnostics, leaf->where, "the %s of '%s' is empty", leaf->name,
                                reader->parameter->path);
        return LEAVES[k].read(reader, leaf);
    }
    suggestion_offer_list(&suggestion, AMI_FORMAT_NAMES);
    report_warning(reader->diagnostics, leaf->where, "unknown entry '%s' of parameter '%s' is ignored",
                   leaf->name, reader->parameter->path);
    suggestion_add_remedy(reader->diagnostics, &suggestion);
    return true;
}

/* A fraction where an Integer belongs is the model's affair, and is passed on with a warning. */
static bool check_type(Reader *reader, AmiType type, const char *value)
{
    if (ami_type_accepts(type, value))
        return true;
    bool is_usable = type == AMI_INTEGER && ami_type_accepts(AMI_FLOAT, value);
    report(reader->diagnostics, is_usable ? SEVERITY_WARNING : SEVERITY_ERROR, reader->parameter->where,
           "parameter '%s' is of type %s, which '%.60s' is not", reader->parameter->path,
           AMI_TYPE_NAMES[type], value);
    return is_usable;
}

static bool check_data(Reader *reader)
{
    const AmiParameter *parameter = reader->parameter;
    const char *format = AMI_FORMAT_NAMES[parameter->format];
    if (parameter->types.count > 1 && parameter->types.count != parameter->columns)
        return report_error(reader->diagnostics, parameter->where,
                            "parameter '%s' needs one Type, or one for each column of a Table",
                            parameter->path);
    if (FORMAT_RULES[parameter->format].needs_numbers && !ami_type_is_numeric(ami_type_at(parameter, 0)))
        return report_error(reader->diagnostics, parameter->where, "the %s of '%s' needs a numeric Type",
                            format, parameter->path);
    for (size_t k = 0; k < parameter->data.count; k++) {
        const char *value = parameter->data.items[k];
        bool is_limit = FORMAT_RULES[parameter->format].has_limits && (k == 1 || k == 2);
        if (!(is_limit && same_any_case(value, "NA")) &&
            !check_type(reader, ami_type_at(parameter, k), value))
            return false;
    }
    bool has_spacing = parameter->format == AMI_INCREMENT || parameter->format == AMI_STEPS;
    if (has_spacing && !(ami_number(parameter->data.items[3]) > 0.0))
        return report_error(reader->diagnostics, parameter->where,
                            "the last value in the %s of '%s' must be positive", format, parameter->path);
    return !parameter->default_value ||
           check_type(reader, ami_type_at(parameter, 0), parameter->default_value);
}

/* Flaws that leave the parameter usable. */
static void review(Reader *reader)
{
    AmiParameter *parameter = reader->parameter;
    Diagnostics *diagnostics = reader->diagnostics;
    Texts usual = ami_default_value(reader->arena, parameter, 0);
    if (usual.count > 0 && !ami_format_allows(parameter, usual.items[0]))
        report_warning(diagnostics, parameter->where, "the default of '%s', %s, is not among its values: %s",
                       parameter->path, usual.items[0], ami_allowed_text(reader->arena, parameter));
    if (!reader->has_usage && (reader->strict || !parameter->reserved))
        report_warning(diagnostics, parameter->where, "parameter '%s' has no Usage; it is taken as Info",
                       parameter->path);
    if (reader->strict && reader->has_bare_words && ami_type_at(parameter, 0) == AMI_STRING)
        report_warning(diagnostics, parameter->where, "the strings of '%s' need double quotes",
                       parameter->path);
    bool has_one_value = parameter->format == AMI_VALUE || parameter->format >= AMI_TABLE;
    if (reader->strict && reader->has_format && has_one_value && parameter->default_value)
        report_warning(diagnostics, parameter->where, "parameter '%s' may not have both a %s and a Default",
                       parameter->path, AMI_FORMAT_NAMES[parameter->format]);
}

bool ami_declares_parameter(const AmiTree *tree)
{
    static const char *const marks[] = {"Usage", "Type", "Format", "Default", nullptr};
    FOR_EACH (const AmiTree, leaf, tree->children)
        if (leaf->values.count > 0 &&
            (word_index(leaf->name, marks) >= 0 || word_index(leaf->name, AMI_FORMAT_NAMES) >= 0))
            return true;
    return false;
}

bool ami_parameter_read(Context *context, const AmiTree *tree, bool strict, AmiParameter *parameter)
{
    Reader reader = {&context->arena, &context->diagnostics, parameter, strict};
    parameter->usage = AMI_INFO;
    parameter->columns = 1;
    PUSH(reader.arena, &parameter->types, parameter->reserved ? parameter->reserved->type : AMI_FLOAT);
    FOR_EACH (const AmiTree, leaf, tree->children)
        if (!read_leaf(&reader, leaf))
            return false;
    if (!reader.has_format && parameter->default_value)
        PUSH(reader.arena, &parameter->data, parameter->default_value);
    if (parameter->data.count == 0 && parameter->usage != AMI_OUT && parameter->usage != AMI_DEPENDENT)
        return report_error(reader.diagnostics, parameter->where, "parameter '%s' has no value or Default",
                            parameter->path);
    if (parameter->tips.count > 0 && parameter->tips.count != parameter->data.count) {
        report_warning(reader.diagnostics, parameter->where,
                       "parameter '%s' has %zu values but %zu names for them", parameter->path,
                       parameter->data.count, parameter->tips.count);
        parameter->tips.count = 0;
    }
    if (!check_data(&reader))
        return false;
    review(&reader);
    return true;
}
