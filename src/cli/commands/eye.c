/* ibisim eye */
#include "base/quantity.h"
#include "cli/pictures/lane_eyes.h"
#include "cli/pictures/outputs.h"
#include "output/listing.h"

#include <math.h>

typedef struct {
    SignalArguments signals;
    EyeArguments eye;
    const char *output, *clock;
    bool json, check;
} Arguments;

static void print_eye(Arena *arena, const SignalEye *eye, const char *clock, FILE *to)
{
    const EyeFigures *figures = &eye->figures;
    const char *unit = eye->signal.column.unit;
    double bit_time = figures->settings.bit_time;
    fprintf(to, "eye of %s: %s, over %zu bits at %s\n", listing_printable(arena, eye->signal.column.name),
            eye_verdict(figures), figures->bits, si_text(arena, 1.0 / bit_time, "b/s"));
    fprintf(to, "  height       %s\n", si_text(arena, figures->height, unit));
    fprintf(to, "  width        %s (%.3f UI)\n", si_text(arena, figures->width, "s"),
            figures->width / bit_time);
    fprintf(to, "  jitter       %s peak to peak, %s rms\n", si_text(arena, figures->jitter_pp, "s"),
            si_text(arena, figures->jitter_rms, "s"));
    fprintf(to, "  threshold    %s\n", si_text(arena, figures->settings.threshold, unit));
    if (clock && figures->is_open)
        fprintf(to, "  centre       %s after the edges of %s\n",
                si_text(arena, 1e-4 * bit_time * round(1e4 * figures->centre / bit_time), "s"),
                listing_printable(arena, clock));
    if (!isnan(figures->mask_margin))
        fprintf(to, "  mask margin  %.1f%%\n", 100.0 * figures->mask_margin);
}

/* `overlay` is that of a lane of several signals, and is then the one picture; or it is empty. */
static ExitStatus give_eyes(Cli *cli, const Arguments *arguments, const SignalEyes *eyes,
                            const SignalEyes *overlay)
{
    Context *context = &cli->context;
    bool passed = eyes_count_failures(eyes) + eyes_count_failures(overlay) == 0;
    cli_print_diagnostics(cli);
    if (arguments->json) {
        const SignalEye *lane = overlay->items;
        json_t *json = json_pack("{sb so so*}", "passed", passed, "eyes", eyes_json(eyes), "lane",
                                 lane ? eye_json(&lane->figures, lane->signal.column.name) : nullptr);
        if (!json_output(context, "-", json))
            return EXIT_RUN_FAILED;
    }
    for (size_t k = 0; !arguments->json && k < eyes->count + overlay->count; k++)
        print_eye(&context->arena, k < eyes->count ? &eyes->items[k] : overlay->items, arguments->clock,
                  is_standard_output(arguments->output) ? stderr : stdout);
    if (arguments->output) {
        Charts charts = eyes_charts(&context->arena, overlay->count > 0 ? overlay : eyes);
        if (!chart_write(context, arguments->output, charts.items, charts.count))
            return output_failure(cli, arguments->output);
    }
    return arguments->check && !passed ? EXIT_CHECK_FAILED : EXIT_DONE;
}

static bool stream(Cli *cli, SignalSource *source, const WaveSink *sinks, size_t count)
{
    Results results = {};
    bool ok = signal_source_run(cli, source, sinks, count, &results);
    results_free(&results);
    return ok;
}

/* In a deck of several rates, only its receivers' inputs have one. */
static bool keep_those_with_rates(Cli *cli, SignalSource *source, const EyeSettings *settings, bool may_lack)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    SourceSignals kept = {};
    const char *lacking = nullptr;
    FOR_EACH (const SourceSignal, given, source->signals) {
        SourceSignal signal = *given;
        if (signal_eye_settings(source, &signal, *settings).bit_time > 0.0)
            PUSH(&cli->context.arena, &kept, *given);
        else if (!lacking)
            lacking = given->column.name;
    }
    if (kept.count == 0)
        return report_error(diagnostics, NOWHERE, "an eye needs --rate, in bits a second, such as 1.6G");
    if (lacking)
        report(
            diagnostics, may_lack ? SEVERITY_NOTE : SEVERITY_ERROR, NOWHERE,
            "the deck has several rates, so a signal that is no receiver's input, such as %s, needs --rate",
            lacking);
    source->signals = kept;
    return may_lack || !lacking;
}

static ExitStatus measure_eyes(Cli *cli, const Arguments *arguments, SignalSource *source)
{
    EyeSettings settings;
    if (!signal_source_open(cli, cli->operands.items[0], &arguments->signals, &(StudyOptions){}, source) ||
        !eye_settings_read(cli, &arguments->eye, source, &settings))
        return EXIT_BAD_INPUT;
    /* A check must not pass by leaving out a signal that is stuck. */
    bool may_lack = arguments->signals.signals.count == 0 && source->signals.count > 1 && !arguments->check;
    if (!keep_those_with_rates(cli, source, &settings, may_lack))
        return EXIT_BAD_INPUT;
    if (arguments->check && source->signals.count > MOST_EYES) {
        report_error(&cli->context.diagnostics, NOWHERE,
                     "--check judges at most %d signals at once, and here there are %zu", MOST_EYES,
                     source->signals.count);
        diagnostics_add_remedy(&cli->context.diagnostics, "choose among them with --signal");
        return EXIT_BAD_INPUT;
    }
    WaveSinks sinks = {};
    SignalEyes eyes = eyes_create(cli, source, source->signals, &settings, &sinks);
    if (!stream(cli, source, sinks.items, sinks.count))
        return EXIT_RUN_FAILED;
    if (!eyes_finish(cli, &eyes, may_lack))
        return arguments->check ? EXIT_CHECK_FAILED : EXIT_BAD_INPUT;
    if (eyes.count > 0)
        return give_eyes(cli, arguments, &eyes, &(SignalEyes){});
    report_error(&cli->context.diagnostics, NOWHERE, "no signal has an eye");
    return EXIT_BAD_INPUT;
}

static ExitStatus measure_lane(Cli *cli, const Arguments *arguments, SignalSource *source)
{
    LaneEyes lane = {};
    EyeSettings settings;
    if (!lane_source_open(cli, cli->operands.items[0], &arguments->signals, arguments->clock, source,
                          &lane) ||
        !eye_settings_read(cli, &arguments->eye, source, &settings))
        return EXIT_BAD_INPUT;
    WaveSink sink = lane_eyes_sink(&cli->context.arena, source, &settings, &lane);
    if (!stream(cli, source, &sink, 1))
        return EXIT_RUN_FAILED;
    if (!lane_eyes_finish(&cli->context, &lane))
        return arguments->check ? EXIT_CHECK_FAILED : EXIT_BAD_INPUT;
    return give_eyes(cli, arguments, &lane.eyes, &lane.overlay);
}

static ExitStatus eye(Cli *cli)
{
    Arguments arguments = {};
    const Option options[] = {
        {"output", 'o', "FILE", "also draw the eyes, as NAME.png or NAME.svg", .value = &arguments.output,
         .is_output = true},
        EYE_OPTIONS(arguments.eye),
        {"clock", 0, "SIGNAL", "fold on both edges of this strobe, and overlay the signals as one lane",
         .value = &arguments.clock},
        SIGNAL_OPTIONS(arguments.signals),
        {"check", 0, nullptr, "exit 1 if an eye is closed or touches the mask", .flag = &arguments.check},
        {"json", 0, nullptr, "print the figures as JSON", .flag = &arguments.json},
    };
    if (!cli_parse(cli, options, COUNT_OF(options), 1, 1) ||
        !check_picture_path(cli, arguments.output, arguments.json))
        return EXIT_BAD_INPUT;
    SignalSource source = {};
    ExitStatus status = (arguments.clock ? measure_lane : measure_eyes)(cli, &arguments, &source);
    signal_source_close(&source);
    return status;
}

const Command eye_command = {"eye", "FILE", "Measure and draw the eyes of a waveform file or a deck.",
                             "ibisim eye examples/link.sp --signal 'v(rx)' --mask 0.5UI,600m -o eye.png",
                             eye};
