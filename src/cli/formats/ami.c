/* .ami parameter files, for `check` and `info`. */
#include "base/strings.h"
#include "base/texts.h"
#include "cli/format.h"
#include "output/json.h"
#include "parse/ami/ami_file.h"

static Likeness recognise(const SourceFile *file)
{
    bool is_so_named = ends_any_case(file->path, ".ami");
    if (!ami_tree_begins(file))
        return is_so_named ? LOOKS_POSSIBLE : LOOKS_UNLIKE;
    return is_so_named || strstr(file->text, "Reserved_Parameters") ? LOOKS_CERTAIN : LOOKS_POSSIBLE;
}

static void check(Context *context, const SourceFile *source, bool strict)
{
    ami_file_read(context, source, strict);
}

static json_t *describe_parameter(Arena *arena, const AmiParameter *parameter)
{
    Texts types = {};
    FOR_EACH (const AmiType, type, parameter->types)
        PUSH(arena, &types, AMI_TYPE_NAMES[*type]);
    return json_pack("{s:o, s:s, s:s, s:s, s:o, s:o, s:o}", "name", json_text(parameter->path), "usage",
                     AMI_USAGE_NAMES[parameter->usage], "type", texts_joined(arena, types, " "), "format",
                     AMI_FORMAT_NAMES[parameter->format], "default",
                     json_text(texts_joined(arena, ami_default_value(arena, parameter, 0), " ")), "allowed",
                     json_text(ami_allowed_text(arena, parameter)), "description",
                     json_text(parameter->description));
}

static json_t *describe(Context *context, const SourceFile *source)
{
    const AmiFile *file = ami_file_read(context, source, false);
    if (!file)
        return nullptr;
    json_t *reserved = json_array(), *specific = json_array();
    FOR_EACH (const TableEntry, entry, file->parameters.entries) {
        const AmiParameter *parameter = entry->value;
        json_array_append_new(parameter->reserved ? reserved : specific,
                              describe_parameter(&context->arena, parameter));
    }
    return json_pack("{s:o, s:o, s:s, s:o, s:o}", "name", json_text(file->root), "description",
                     json_text(file->description), "version",
                     arena_format(&context->arena, "%.1f", file->version), "reserved_parameters", reserved,
                     "model_specific", specific);
}

const Format ami_format = {"IBIS-AMI parameters", recognise, check, describe};
