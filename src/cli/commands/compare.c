/* ibisim compare */
#include "analysis/judge/compare/verdict.h"
#include "analysis/study/printed_waveforms.h"
#include "base/source.h"
#include "cli/pictures/comparison_view.h"
#include "cli/pictures/outputs.h"
#include "cli/pictures/signal_source.h"
#include "output/listing.h"

enum { RESULT, REFERENCE, SIDES };

typedef struct {
    SignalArguments signals;
    const char *output, *max_error, *rms_error, *max_shift, *bandwidth, *shift, *max_slide;
    bool align, json;
} Arguments;

typedef struct {
    const Waveforms *sides[SIDES];
    size_t unmatched; /* signals of the reference that the result lacks */
} Inputs;

static bool read_limit(Cli *cli, const char *option, const char *text, double *limit)
{
    *limit = NAN;
    return cli_number(cli, option, text, limit) &&
           (!(*limit < 0.0) ||
            report_error(&cli->context.diagnostics, NOWHERE,
                         "--%s needs a number that is not negative, not '%s'", option, text));
}

static bool read_values(Cli *cli, const Arguments *arguments, CompareOptions *options, CompareLimits *limits)
{
    *options = (CompareOptions){
        .span = {-INFINITY, INFINITY}, .movement.aligns = arguments->align, .sees_glitches = true};
    return read_limit(cli, "max-error", arguments->max_error, &limits->max_error) &&
           read_limit(cli, "rms-error", arguments->rms_error, &limits->rms_error) &&
           read_limit(cli, "max-shift", arguments->max_shift, &limits->edge_shift) &&
           cli_positive(cli, "bandwidth", arguments->bandwidth, &options->bandwidth) &&
           cli_positive(cli, "max-slide", arguments->max_slide, &options->movement.reach) &&
           cli_number(cli, "shift", arguments->shift, &options->movement.shift);
}

static ExitStatus simulate(Cli *cli, const char *path, const SignalArguments *arguments,
                           const Waveforms **side)
{
    Waveforms *waveforms = NEW(&cli->context.arena, Waveforms);
    SignalSource source;
    WaveSink sink;
    ExitStatus status = EXIT_BAD_INPUT;
    if (signal_source_open(cli, path, arguments, nullptr, &source) &&
        printed_waveforms_open(&cli->context, source.netlist, waveforms, &sink))
        status = signal_source_run(cli, &source, &sink, 1, nullptr) ? EXIT_DONE : EXIT_RUN_FAILED;
    signal_source_close(&source);
    *side = waveforms;
    return status;
}

/* Leaves a deck's side nullptr, so that no run is lost to a fault in the other file. */
static bool read_files(Cli *cli, const DeckArguments *deck, Inputs *inputs)
{
    bool ok = true;
    for (size_t side = 0; side < SIDES; side++) {
        const SourceFile *file = source_read(&cli->context, cli->operands.items[side], NOWHERE);
        if (file && is_deck(file))
            continue;
        inputs->sides[side] = waveforms_parse(&cli->context, file);
        ok &= inputs->sides[side] != nullptr;
    }
    return ok && (!inputs->sides[RESULT] || (!deck->corner && deck->parameters.count == 0) ||
                  report_error(&cli->context.diagnostics, inputs->sides[RESULT]->where,
                               "--param and --corner need a deck as the result, and this is not one"));
}

static ExitStatus read_inputs(Cli *cli, const SignalArguments *arguments, PairedNames *names, Inputs *inputs)
{
    if (!read_files(cli, &arguments->deck, inputs))
        return EXIT_BAD_INPUT;
    FOR_EACH (const char *const, text, arguments->signals)
        paired_names_add(&cli->context.arena, names, *text, inputs->sides[RESULT]);
    SignalArguments of_decks[SIDES] = {{names->result, .deck = arguments->deck}, {names->reference}};
    ExitStatus status = EXIT_DONE;
    for (size_t side = 0; status == EXIT_DONE && side < SIDES; side++) {
        of_decks[side].takes_any_axis = true;
        of_decks[side].analysis = analysis_of_waveforms(inputs->sides[SIDES - 1 - side]);
        if (!inputs->sides[side])
            status = simulate(cli, cli->operands.items[side], &of_decks[side], &inputs->sides[side]);
    }
    if (status == EXIT_DONE && names->result.count == 0 &&
        !paired_names_match(&cli->context, inputs->sides[RESULT], inputs->sides[REFERENCE], names,
                            &inputs->unmatched))
        return EXIT_BAD_INPUT;
    return status;
}

/* A capture is expected to be only a part of the run; any other reference may have been cut short. */
static void warn_of_short_reference(Cli *cli, const CompareOptions *options, const Inputs *inputs)
{
    const Waveforms *result = inputs->sides[RESULT], *reference = inputs->sides[REFERENCE];
    double start = waveforms_time(reference, 0), stop = waveforms_time(reference, reference->rows - 1);
    if (isinf(options->span.to) && !movement_shifts(&options->movement) && start >= 0.0 &&
        waveforms_time(result, result->rows - 1) > stop + 0.01 * (stop - start))
        report_warning(&cli->context.diagnostics, reference->where,
                       "the reference ends at %g %s, and the rest of the result is not compared", stop,
                       axis_unit(reference->axis));
}

static ExitStatus give_comparison(Cli *cli, const Arguments *arguments, const CompareLimits *limits,
                                  const Inputs *inputs, const Comparison *comparison)
{
    Arena *arena = &cli->context.arena;
    bool is_judged = has_limit(limits) || comparison->alignment.is_capped;
    const char *failure = comparison_failure(arena, comparison, limits);
    if (is_judged && !failure && inputs->unmatched > 0)
        failure = "the result lacks signals of the reference; --signal leaves them out";
    cli_print_diagnostics(cli);
    if (arguments->json) {
        json_t *json = json_pack("{so so}", "passed", is_judged ? json_boolean(!failure) : json_null(),
                                 "failure", json_text(failure));
        json_object_update_new(json, comparison_json(comparison));
        if (!json_output(&cli->context, "-", json))
            return EXIT_RUN_FAILED;
    } else {
        FILE *to = is_standard_output(arguments->output) ? stderr : stdout;
        comparison_print(arena, comparison, to);
        if (is_judged)
            fprintf(to, "verdict: %s%s\n", failure ? "FAIL, " : "PASS",
                    listing_printable(arena, failure ? failure : ""));
    }
    return failure ? EXIT_CHECK_FAILED : EXIT_DONE;
}

static bool read_arguments(Cli *cli, Arguments *arguments)
{
    const Option options[] = {
        {"max-error", 0, "SHARE", "exit 1 if the largest error is over this share of the swing",
         .value = &arguments->max_error},
        {"rms-error", 0, "SHARE", "the same for the rms error", .value = &arguments->rms_error},
        {"max-shift", 0, "TIME", "exit 1 if an edge has moved by more, or is missing",
         .value = &arguments->max_shift},
        {"signal", 's', "NAME[=NAME]", "a signal, and its name in the reference; may repeat (default: all)",
         .list = &arguments->signals.signals},
        {"align", 0, nullptr, "first move the result in time to where it fits best",
         .flag = &arguments->align},
        {"shift", 0, "TIME", "by which the result is known to be later; --align starts there",
         .value = &arguments->shift},
        {"max-slide", 0, "TIME", "the most that --align moves it; or else, that each signal slides alone",
         .value = &arguments->max_slide},
        {"bandwidth", 0, "FREQUENCY", "first pass the result through an instrument of this bandwidth",
         .value = &arguments->bandwidth},
        TIME_OPTIONS(arguments->signals),
        DECK_OPTIONS(arguments->signals.deck),
        {"output", 'o', "FILE", "also draw the overlay and the error, as NAME.png or NAME.svg",
         .value = &arguments->output, .is_output = true},
        {"json", 0, nullptr, "print the errors as JSON", .flag = &arguments->json},
    };
    return cli_parse(cli, options, COUNT_OF(options), SIDES, SIDES) &&
           check_picture_path(cli, arguments->output, arguments->json);
}

static ExitStatus compare(Cli *cli)
{
    Arguments arguments = {};
    CompareOptions options;
    CompareLimits limits;
    Inputs inputs = {};
    Comparison comparison;
    if (!read_arguments(cli, &arguments) || !read_values(cli, &arguments, &options, &limits))
        return EXIT_BAD_INPUT;
    ExitStatus status = read_inputs(cli, &arguments.signals, &options.names, &inputs);
    if (status != EXIT_DONE)
        return status;
    if (!read_axis_range(cli, &arguments.signals, inputs.sides[REFERENCE]->axis, &options.span.from,
                         &options.span.to))
        return EXIT_BAD_INPUT;
    warn_of_short_reference(cli, &options, &inputs);
    if (!compare_waveforms(&cli->context, inputs.sides[RESULT], inputs.sides[REFERENCE], &options,
                           &comparison))
        return EXIT_BAD_INPUT;
    status = give_comparison(cli, &arguments, &limits, &inputs, &comparison);
    if (!arguments.output)
        return status;
    Charts charts = comparison_charts(&cli->context.arena, &comparison);
    return chart_write(&cli->context, arguments.output, charts.items, charts.count)
               ? status
               : output_failure(cli, arguments.output);
}

const Command compare_command = {
    "compare", "RESULT REFERENCE", "Hold a waveform file, or a deck's run, to a reference or a capture.",
    "ibisim compare link.sp scope.csv -s 'v(rx)=CH1' --align --bandwidth 2G -o overlay.png", compare};
