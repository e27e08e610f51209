#include "analysis/study/ami/model.h"

#include "analysis/study/ami/library.h"
#include "base/maths.h"
#include "base/path.h"
#include "base/strings.h"
#include "base/texts.h"
#include "parse/ibis/algorithmic_model.h"

#include <stdlib.h>
#include <unistd.h>

static const char *const ROLES[] = {"transmitter", "receiver"};

/* An absolute path, since the loader would search the system's folders for a bare name. nullptr if not found.
 */
static const char *find_library(Context *context, const Executable *executable)
{
    const char *path = path_find(context, executable->library, executable->where);
    char *real = path ? realpath(path, nullptr) : nullptr;
    path = real ? arena_text(&context->arena, real, strlen(real)) : nullptr;
    free(real);
    return path;
}

/* The first for this platform whose library is there and is for this processor, which the line does not say;
 * else the first that is there, to fail when it is loaded. Sets model->library. nullptr after an error. */
static const Executable *choose_executable(AmiModel *model, Context *context,
                                           const AlgorithmicModel *algorithmic, AmiDirection direction)
{
    Diagnostics *diagnostics = &context->diagnostics;
    const Executable *missing = nullptr, *unsuited = nullptr;
    Texts platforms = {};
    FOR_EACH (const Executable, executable, algorithmic->executables) {
        if (executable->direction != direction && executable->direction != AMI_EITHER)
            continue;
        PUSH(&context->arena, &platforms, executable->platform);
        if (!executable_is_native(executable))
            continue;
        model->library = find_library(context, executable);
        if (model->library && !library_flaw(model->library))
            return executable;
        unsuited = unsuited || !model->library ? unsuited : executable;
        missing = missing ? missing : executable;
    }
    if (unsuited) {
        model->library = find_library(context, unsuited);
        return unsuited;
    }
    if (missing) {
        report_error(diagnostics, missing->where, "cannot find the library '%s'", missing->library);
        report_remedy(diagnostics, "it belongs in the folder of the .ibs file");
        return nullptr;
    }
    report_error(diagnostics, algorithmic->where, "model '%s' has no %s executable for %zu-bit Linux",
                 model->name, ROLES[direction], 8 * sizeof(void *));
    if (platforms.count > 0)
        report_remedy(diagnostics, "it has only %s", texts_joined(&context->arena, platforms, ", "));
    return nullptr;
}

static void supply_identity(AmiModel *model, const char *instance)
{
    Arena *arena = &model->settings.context->arena;
    const char *folder = path_folder(arena, model->library);
    const char *identity = arena_format(arena, "ibisim_%ld_%s", (long)getpid(), instance);
    ami_settings_supply(&model->settings, "DLL_Path", arena_text(arena, folder, strlen(folder) - 1));
    ami_settings_supply(&model->settings, "DLL_ID", identity);
    ami_settings_supply(&model->settings, "BCI_ID", identity);
    ami_settings_supply(&model->settings, "BCI_State", "Off");
    ami_settings_supply(&model->settings, "Model_Name", model->name);
    const BufferSite *site = model->end.plus;
    if (site->component) {
        ami_settings_supply(&model->settings, "Component_Name", site->component);
        ami_settings_supply(&model->settings, "Signal_Name", site->signal);
    }
}

/* The defaults of Rx_Use_Clock_Input and Tx_Impulse_Input. */
static bool asks_for_nothing(const AmiSetting *setting)
{
    static const char *const defaults[] = {"None", "Downstream", nullptr};
    return setting->values.count == 1 && word_index(setting->values.items[0], defaults) >= 0;
}

static void warn_of_reserved(Context *context, const AmiSetting *setting, AmiDirection direction)
{
    const ReservedParameter *reserved = setting->parameter->reserved;
    Location where = setting->parameter->where;
    if (reserved->direction != direction && reserved->direction != AMI_EITHER)
        report_warning(&context->diagnostics, where, "%s is not applied, since this model is the %s",
                       reserved->name, ROLES[direction]);
    else if (reserved->consequence && !asks_for_nothing(setting))
        report_warning(&context->diagnostics, where, "%s is not applied: %s", reserved->name,
                       reserved->consequence);
    if (!same(reserved->name, "Supporting_Files"))
        return;
    FOR_EACH (const char *, name, setting->values)
        if (!path_find(context, *name, where))
            report_warning(&context->diagnostics, where, "cannot find the supporting file '%s'", *name);
}

/* Model-specific Info parameters are meant for some particular simulator, and often describe the analog
 * buffer. */
static void warn_of_unapplied(const AmiModel *model, AmiDirection direction)
{
    Context *context = model->settings.context;
    Texts unused = {};
    FOR_EACH (const TableEntry, entry, model->settings.settings.entries) {
        const AmiSetting *setting = entry->value;
        if (setting->parameter->reserved)
            warn_of_reserved(context, setting, direction);
        else if (setting->parameter->usage == AMI_INFO)
            PUSH(&context->arena, &unused, setting->parameter->path);
    }
    if (unused.count > 0)
        report_warning(&context->diagnostics, model->settings.file->where,
                       "these model-specific Info parameters are not applied: %.400s",
                       texts_joined(&context->arena, unused, ", "));
}

static bool choose_flow(AmiModel *model)
{
    const AmiSettings *settings = &model->settings;
    model->returns_impulse = ami_setting_flag(settings, "Init_Returns_Impulse", false);
    model->has_get_wave = ami_setting_flag(settings, "GetWave_Exists", false);
    model->is_version_5_0 = ami_setting_number(settings, "AMI_Version", 5.0) == 5.0;
    bool is_split = model->is_version_5_0 && ami_setting_flag(settings, "Use_Init_Output", true);
    model->wave_needs_init = model->returns_impulse && (is_split || !model->has_get_wave);
    return model->returns_impulse || model->has_get_wave ||
           report_error(&settings->context->diagnostics, settings->file->where,
                        "Init_Returns_Impulse and GetWave_Exists cannot both be False");
}

static const AmiFile *read_parameters(AmiModel *model, Context *context, const Section *section,
                                      AmiDirection direction)
{
    AlgorithmicModel algorithmic;
    if (!algorithmic_model_read(context, section, &algorithmic))
        return nullptr;
    const Executable *executable = choose_executable(model, context, &algorithmic, direction);
    if (!executable)
        return nullptr;
    model->where = executable->where;
    const SourceFile *source = source_read_named(context, executable->parameter_file, executable->where);
    return source ? ami_file_read(context, source, false) : nullptr;
}

bool ami_model_prepare(AmiModel *model, Context *context, Endpoint end, AmiDirection direction,
                       const char *instance)
{
    const BufferSpec *buffer = site_spec(end.plus);
    *model = (AmiModel){.end = end,
                        .direction = direction,
                        .name = buffer->model->name,
                        .where = buffer->model->where,
                        .decision_time = NAN};
    const Section *section = algorithmic_model_section(buffer->model);
    const AmiFile *file =
        section ? read_parameters(model, context, section, direction)
                : arena_copy(&context->arena, &(AmiFile){.where = model->where}, 1, sizeof *file);
    if (!file)
        return false;
    model->settings = ami_settings_create(context, file, speed_corner(buffer->speed));
    if (section)
        supply_identity(model, instance);
    return true;
}

/* Version 5.0 allows a library with AMI_Init alone. */
static bool check_functions(const AmiModel *model)
{
    const Host *host = model->host;
    if (!host_require(host, CALL_INIT) || (model->has_get_wave && !host_require(host, CALL_GET_WAVE)) ||
        (ami_setting_flag(&model->settings, "Resolve_Exists", false) && !host_require(host, CALL_RESOLVE)))
        return false;
    if (!model->is_version_5_0 && !host_has(host, CALL_CLOSE))
        report_warning(&model->settings.context->diagnostics, model->where,
                       "'%s' has no function AMI_Close, which its AMI_Version requires",
                       path_last_part(model->library));
    return true;
}

bool ami_model_load(AmiModel *model, Arena *arena, double timeout)
{
    Diagnostics *diagnostics = &model->settings.context->diagnostics;
    warn_of_unapplied(model, model->direction);
    if (!model->library) {
        model->returns_impulse = model->wave_needs_init = model->equaliser;
        if (model->equaliser)
            return true;
        report_warning(diagnostics, model->where,
                       "model '%s' has no [Algorithmic Model], so as a %s it does not equalise", model->name,
                       ROLES[model->direction]);
        diagnostics_add_remedy(diagnostics, "for a built-in equaliser, give %s",
                               model->direction == AMI_RECEIVER ? "--ctle or --dfe" : "--ffe");
        return true;
    }
    model->host =
        choose_flow(model) ? host_start(arena, diagnostics, model->library, timeout, model->where) : nullptr;
    return model->host && check_functions(model);
}

static bool call_with_parameters(AmiModel *model, Request request, double *samples)
{
    model->parameters_in = ami_settings_string(&model->settings);
    const HostOutput *output = host_call(model->host, request, model->parameters_in, samples);
    if (!output)
        return false;
    model->message = arena_text(&model->settings.context->arena, output->message, strlen(output->message));
    ami_settings_take_returned(&model->settings, output->parameters);
    return true;
}

bool ami_model_resolve(AmiModel *model, Timebase timebase)
{
    return !model->host || !ami_setting_flag(&model->settings, "Resolve_Exists", false) ||
           call_with_parameters(model, (Request){CALL_RESOLVE, .bit_time = timebase.bit_time}, nullptr);
}

static void read_decision_time(AmiModel *model, Timebase timebase)
{
    const AmiSetting *setting = ami_setting(&model->settings, "Rx_Decision_Time");
    if (setting && model->direction == AMI_RECEIVER)
        model->decision_time = ami_number(setting->values.items[0]) /
                               (ami_type_at(setting->parameter, 0) == AMI_UI ? 1.0 : timebase.bit_time);
}

bool ami_model_init(AmiModel *model, Timebase timebase, double *impulses, size_t rows, size_t columns)
{
    Responses responses = {timebase, impulses, rows, columns};
    if (model->equaliser && model->direction == AMI_TRANSMITTER)
        equaliser_transmit(model->equaliser, responses, &model->settings);
    if (model->equaliser && model->direction == AMI_RECEIVER) {
        model->feedback = equaliser_receive(model->equaliser, responses, &model->settings);
        model->decision_time = model->feedback.time;
    }
    if (!model->host)
        return true;
    Arena scratch = {};
    Request request = {CALL_INIT, rows, columns, 0, sample_interval(timebase), timebase.bit_time};
    bool ok = call_with_parameters(
        model, request,
        model->returns_impulse ? impulses : arena_copy(&scratch, impulses, rows * columns, sizeof *impulses));
    arena_free(&scratch);
    read_decision_time(model, timebase);
    return ok;
}

size_t ami_model_most_aggressors(const AmiModel *model)
{
    static const double most = 1e6;
    return (size_t)clamp(
        ami_setting_number(&model->settings, "Max_Init_Aggressors", model->library ? 0.0 : most), 0.0, most);
}

const HostOutput *ami_model_get_wave(AmiModel *model, double *wave, size_t count)
{
    static const HostOutput nothing = {"", ""};
    if (!model->has_get_wave)
        return &nothing;
    const HostOutput *output = host_call(model->host, (Request){CALL_GET_WAVE, count, 1}, nullptr, wave);
    model->latest_parameters = output ? output->parameters : nullptr;
    return output;
}

void ami_model_take_outputs(AmiModel *model)
{
    if (model->latest_parameters)
        ami_settings_take_returned(&model->settings, model->latest_parameters);
    model->latest_parameters = nullptr;
}

bool ami_model_close(AmiModel *model)
{
    return !model->host || host_close(model->host);
}
