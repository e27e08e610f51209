#include "cli/pictures/eye_set.h"

#include "analysis/judge/measures/signal_eye.h"
#include "netlist/flat/traits.h"

bool eye_settings_read(Cli *cli, const EyeArguments *arguments, const SignalSource *source,
                       EyeSettings *settings)
{
    EyeRequest request;
    if (!eye_request_read(&cli->context, arguments, source->netlist ? netlist_bit_time(source->netlist) : 0.0,
                          &request))
        return false;
    *settings = (EyeSettings){request.bit_time,
                              .has_from = source->has_from,
                              .has_to = source->has_to,
                              .has_threshold = request.has_threshold,
                              .from = source->from,
                              .to = source->to,
                              .threshold = request.threshold,
                              .mask = request.mask,
                              .mask_width_in_bits = request.mask_width_in_bits,
                              .mask_flat_in_bits = request.mask_flat_in_bits,
                              .survey_points = source->waveforms ? source->waveforms->rows + 2 : 0};
    return true;
}

bool eye_options_read(Cli *cli, const EyeArguments *arguments, const SignalSource *source,
                      EyeSettings *settings)
{
    if (!eye_settings_read(cli, arguments, source, settings))
        return false;
    if (settings->bit_time == 0.0 && source->netlist)
        settings->bit_time = netlist_bit_time(source->netlist);
    return settings->bit_time > 0.0 || !(arguments->mask || arguments->threshold) ||
           report_error(&cli->context.diagnostics, NOWHERE,
                        "an eye needs --rate, in bits a second, such as 1.6G");
}

EyeSettings signal_eye_settings(const SignalSource *source, SourceSignal *signal, EyeSettings settings)
{
    if (!source->study)
        return settings;
    const Netlist *netlist = source->study->netlist;
    size_t place = eye_settings_complete(netlist, &source->study->preview, signal->place, &settings);
    if (place != signal->place)
        *signal = (SourceSignal){{netlist->signals.items[place].name, "V"}, place};
    return settings;
}

SignalEyes eyes_create(Cli *cli, const SignalSource *source, SourceSignals signals,
                       const EyeSettings *settings, WaveSinks *sinks)
{
    Arena *arena = &cli->context.arena;
    SignalEyes eyes = {};
    if (signals.count > MOST_EYES) {
        report_warning(&cli->context.diagnostics, NOWHERE, "only the first %d of the %zu signals get an eye",
                       MOST_EYES, signals.count);
        diagnostics_add_remedy(&cli->context.diagnostics, "choose among them with --signal");
        signals.count = MOST_EYES;
    }
    FOR_EACH (const SourceSignal, given, signals) {
        SourceSignal signal = *given;
        EyeSettings own = signal_eye_settings(source, &signal, *settings);
        PUSH(arena, &eyes, (SignalEye){signal, eye_create(arena, &own)});
        PUSH(arena, sinks, eye_sink(LAST(eyes).eye, source->signal_count, signal.place));
    }
    return eyes;
}

bool eyes_finish(Cli *cli, SignalEyes *eyes, bool may_lack)
{
    size_t kept = 0, count = eyes->count;
    FOR_EACH (SignalEye, eye, *eyes) {
        Diagnostics own = {};
        if (eye_finish(eye->eye, &own, eye->signal.column.name, &eye->figures))
            eyes->items[kept++] = *eye;
        FOR_EACH (const Diagnostic, message, own.list) {
            bool is_excused = may_lack && message->severity == SEVERITY_ERROR;
            report(&cli->context.diagnostics, is_excused ? SEVERITY_NOTE : message->severity, NOWHERE, "%s",
                   message->cause);
            if (message->remedy)
                diagnostics_add_remedy(&cli->context.diagnostics, "%s", message->remedy);
        }
        diagnostics_free(&own);
    }
    eyes->count = kept;
    return may_lack || kept == count;
}

size_t eyes_count_failures(const SignalEyes *eyes)
{
    size_t count = 0;
    FOR_EACH (const SignalEye, eye, *eyes)
        count += !eye_passes(&eye->figures);
    return count;
}

Charts eyes_charts(Arena *arena, const SignalEyes *eyes)
{
    Charts charts = {};
    FOR_EACH (const SignalEye, eye, *eyes)
        PUSH(arena, &charts,
             eye_chart(arena, &eye->figures, eye->signal.column.name, eye->signal.column.unit));
    return charts;
}

json_t *eyes_json(const SignalEyes *eyes)
{
    json_t *list = json_array();
    FOR_EACH (const SignalEye, eye, *eyes)
        json_array_append_new(list, eye_json(&eye->figures, eye->signal.column.name));
    return list;
}
