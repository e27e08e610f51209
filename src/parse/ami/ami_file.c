#include "parse/ami/ami_file.h"

#include "base/strings.h"
#include "base/texts.h"
#include "parse/ami/declaration.h"

constexpr double NEWEST_VERSION = 7.0;

typedef struct {
    Context *context;
    AmiFile *file;
    bool strict;
    bool in_reserved_section;
    Texts groups; /* those now open */
} Walk;

/* Files older than a reserved parameter keep it under Model_Specific, and it counts there too. */
static const ReservedParameter *find_reserved(Walk *walk, const AmiTree *tree)
{
    const ReservedParameter *reserved = walk->groups.count == 0 ? ami_reserved_find(tree->name) : nullptr;
    if (!walk->in_reserved_section)
        return reserved && same(reserved->name, tree->name) ? reserved : nullptr;
    if (!reserved) {
        Diagnostics *diagnostics = &walk->context->diagnostics;
        report_warning(diagnostics, tree->where,
                       "unknown reserved parameter '%s' is not applied; results may change", tree->name);
        report_remedy(diagnostics, "the nearest known name is '%s'", ami_reserved_nearest(tree->name));
    }
    return reserved;
}

static bool add_parameter(Walk *walk, const AmiTree *tree)
{
    Arena *arena = &walk->context->arena;
    Diagnostics *diagnostics = &walk->context->diagnostics;
    AmiParameter *parameter = NEW(arena, AmiParameter);
    *parameter =
        (AmiParameter){.name = tree->name, .where = tree->where, .reserved = find_reserved(walk, tree)};
    parameter->path = parameter->reserved ? parameter->reserved->name : tree->name;
    FOR_EACH (const char *, group, walk->groups)
        PUSH(arena, &parameter->groups, *group);
    if (walk->groups.count > 0)
        parameter->path = arena_format(arena, "%s.%s", texts_joined(arena, walk->groups, "."), tree->name);
    const AmiParameter *earlier = table_get(&walk->file->parameters, parameter->path);
    if (earlier)
        return report_error(diagnostics, tree->where, "parameter '%s' was already declared on line %d",
                            parameter->path, earlier->where.line);
    if (!ami_parameter_read(walk->context, tree, walk->strict, parameter) ||
        (parameter->reserved && !ami_reserved_check(diagnostics, parameter)))
        return false;
    table_put(arena, &walk->file->parameters, parameter->path, parameter);
    return true;
}

static bool is_description(const AmiTree *tree)
{
    return same_any_case(tree->name, "Description") && tree->children.count == 0;
}

static bool add_branch(Walk *walk, const AmiTree *tree);

static bool add_members(Walk *walk, const AmiTree *group)
{
    bool ok = true;
    FOR_EACH (const AmiTree, member, group->children)
        ok &= is_description(member) || add_branch(walk, member);
    return ok;
}

static bool add_branch(Walk *walk, const AmiTree *tree)
{
    enum { LONGEST_PATH = 500 }; /* a group's name is repeated in the path of each member */
    Diagnostics *diagnostics = &walk->context->diagnostics;
    size_t length = strlen(tree->name);
    FOR_EACH (const char *, group, walk->groups)
        length += strlen(*group) + 1;
    if (length > LONGEST_PATH)
        return report_error(diagnostics, tree->where,
                            "a name, with those of its groups, is longer than %d characters", LONGEST_PATH);
    if (tree->values.count > 0) {
        report_error(diagnostics, tree->where, "expected '(' after the name '%s', not '%.60s'", tree->name,
                     tree->values.items[0]);
        return report_remedy(diagnostics, "a parameter reads (gain (Usage In) (Type Float) (Value 1.0))");
    }
    if (ami_declares_parameter(tree))
        return add_parameter(walk, tree);
    PUSH(&walk->context->arena, &walk->groups, tree->name);
    bool ok = add_members(walk, tree);
    walk->groups.count--;
    return ok;
}

static bool add_section(Walk *walk, const AmiTree *section)
{
    Arena *arena = &walk->context->arena;
    walk->in_reserved_section = same_any_case(section->name, "Reserved_Parameters");
    if (walk->in_reserved_section || same_any_case(section->name, "Model_Specific"))
        return add_members(walk, section);
    if (is_description(section)) {
        walk->file->description =
            section->values.count ? ami_unquoted(arena, section->values.items[0]) : nullptr;
        return true;
    }
    report_warning(&walk->context->diagnostics, section->where,
                   "'%s' is outside Reserved_Parameters and Model_Specific; it is taken as model-specific",
                   section->name);
    return add_branch(walk, section);
}

/* The default of a parameter, or nullptr. */
static const char *usual_value(Context *context, const AmiFile *file, const char *path)
{
    const AmiParameter *parameter = table_get(&file->parameters, path);
    Texts values = parameter ? ami_default_value(&context->arena, parameter, 0) : (Texts){};
    return values.count > 0 ? values.items[0] : nullptr;
}

static bool read_version(Context *context, AmiFile *file)
{
    const char *version = usual_value(context, file, "AMI_Version");
    file->version = version ? ami_number(version) : 5.0;
    const AmiParameter *declared = table_get(&file->parameters, "AMI_Version");
    if (!(file->version >= 5.0))
        return report_error(&context->diagnostics, declared->where,
                            "AMI_Version is a version from 5.0 on, not '%.60s'", version);
    if (file->version > NEWEST_VERSION)
        report_warning(&context->diagnostics, declared->where, "AMI_Version %s is run by the rules of %.1f",
                       version, NEWEST_VERSION);
    const AmiParameter *obsolete = table_get(&file->parameters, "Use_Init_Output");
    if (obsolete && file->version > 5.0)
        report_warning(&context->diagnostics, obsolete->where,
                       "Use_Init_Output has no meaning after AMI_Version 5.0, and is ignored");
    return true;
}

static bool check_functions(Context *context, const AmiFile *file)
{
    const char *returns_impulse = usual_value(context, file, "Init_Returns_Impulse");
    const char *has_get_wave = usual_value(context, file, "GetWave_Exists");
    if (!returns_impulse || !has_get_wave)
        return report_error(&context->diagnostics, file->where, "the required parameter %s is missing",
                            returns_impulse ? "GetWave_Exists" : "Init_Returns_Impulse");
    if (same_any_case(returns_impulse, "False") && same_any_case(has_get_wave, "False"))
        return report_error(
            &context->diagnostics, file->where,
            "Init_Returns_Impulse and GetWave_Exists are both False, so the model does nothing");
    return true;
}

const AmiFile *ami_file_read(Context *context, const SourceFile *source, bool strict)
{
    const AmiTree *tree = ami_tree_parse(context, source);
    if (!tree)
        return nullptr;
    AmiFile *file = NEW(&context->arena, AmiFile);
    *file = (AmiFile){.root = tree->name, .where = tree->where};
    Walk walk = {context, file, strict};
    bool ok = true;
    FOR_EACH (const AmiTree, section, tree->children)
        ok &= add_section(&walk, section);
    return ok && read_version(context, file) && check_functions(context, file) ? file : nullptr;
}
