/* ibisim plot */
#include "analysis/study/printed_waveforms.h"
#include "base/path.h"
#include "base/source.h"
#include "base/strings.h"
#include "cli/pictures/limit_lines.h"
#include "cli/pictures/model_charts.h"
#include "cli/pictures/network_charts.h"
#include "cli/pictures/outputs.h"
#include "cli/pictures/response_charts.h"
#include "cli/pictures/sweep_charts.h"
#include "cli/pictures/wave_charts.h"
#include "parse/ibis/ibis_file.h"
#include "parse/touchstone/file_name.h"

typedef struct {
    SignalArguments signals;
    const char *model, *title, *against, *pairs, *rise;
    Texts limits;
} Arguments;

static const IbisModel *choose_model(Context *context, const IbisFile *file, const char *name)
{
    Location where = {file->source, 0};
    if (name || file->models.entries.count == 1)
        return ibis_file_model(context, file, name ? name : file->models.entries.items->key, where);
    report_error(&context->diagnostics, where, "the file has %zu models: choose one with --model",
                 file->models.entries.count);
    diagnostics_add_remedy(&context->diagnostics, "ibisim info lists them");
    return nullptr;
}

static ExitStatus plot_model(Cli *cli, const SignalArguments *arguments, const char *name, const char *title,
                             Charts *charts)
{
    Context *context = &cli->context;
    DeckOptions options;
    if (arguments->signals.count > 0 || arguments->from || arguments->to ||
        arguments->deck.parameters.count > 0) {
        report_error(&context->diagnostics, NOWHERE,
                     "--signal, --from, --to and --param do not apply to a model");
        return EXIT_BAD_INPUT;
    }
    const SourceFile *source = deck_options_read(&cli->context, &arguments->deck, &options)
                                   ? source_read(context, cli->operands.items[0], NOWHERE)
                                   : nullptr;
    const IbisFile *file = source ? ibis_file_open(context, source) : nullptr;
    const IbisModel *model = file ? choose_model(context, file, name) : nullptr;
    if (model)
        *charts = model_charts(context, model, options.speed, options.sweeps_corners);
    if (charts->count > 0 && title)
        charts->items->title = title;
    return charts->count > 0 ? EXIT_DONE : EXIT_BAD_INPUT;
}

static ExitStatus plot_network(Cli *cli, const SourceFile *file, const Arguments *arguments, Charts *charts)
{
    const NetworkSpec *spec = network_from_touchstone(&cli->context, file);
    return spec && network_charts(cli, spec, &arguments->signals, arguments->pairs, arguments->rise, charts)
               ? EXIT_DONE
               : EXIT_BAD_INPUT;
}

static ExitStatus plot_response(Cli *cli, const SignalArguments *arguments, SignalSource *source,
                                Charts *charts)
{
    Waveforms printed;
    WaveSink sink;
    if (source->netlist && !printed_waveforms_open(&cli->context, source->netlist, &printed, &sink))
        return EXIT_BAD_INPUT;
    if (source->netlist && !signal_source_run(cli, source, &sink, 1, nullptr))
        return EXIT_RUN_FAILED;
    return response_charts(cli, arguments, source->netlist ? &printed : source->waveforms, charts)
               ? EXIT_DONE
               : EXIT_BAD_INPUT;
}

static ExitStatus plot_signals(Cli *cli, const SourceFile *file, SignalArguments arguments,
                               SignalSource *source, Charts *charts)
{
    Arena *arena = &cli->context.arena;
    if (!is_deck(file)) {
        const Waveforms *waveforms = waveforms_parse(&cli->context, file);
        if (!waveforms)
            return EXIT_BAD_INPUT;
        arguments.signals = names_of_parts(arena, waveforms, &arguments.signals);
    }
    arguments.takes_any_axis = true;
    if (!signal_source_open(cli, cli->operands.items[0], &arguments, nullptr, source))
        return EXIT_BAD_INPUT;
    if (signal_source_is_response(source))
        return plot_response(cli, &arguments, source, charts);
    WaveCharts *gathered = wave_charts_create(arena, source);
    WaveSink sink = wave_charts_sink(gathered);
    if (!signal_source_run(cli, source, &sink, 1, nullptr))
        return EXIT_RUN_FAILED;
    *charts = wave_charts_finish(gathered);
    return EXIT_DONE;
}

static ExitStatus make_charts(Cli *cli, const Arguments *arguments, SignalSource *source, Charts *charts)
{
    Context *context = &cli->context;
    const char *path = cli->operands.items[0];
    const SourceFile *file = source_read(context, path, NOWHERE);
    if (!file)
        return EXIT_BAD_INPUT;
    bool is_network = !arguments->model && (touchstone_ports_in_name(path) > 0 || ends_any_case(path, ".ts"));
    if (!is_network && (arguments->pairs || arguments->rise)) {
        report_error(&context->diagnostics, (Location){file}, "--pairs and --tdr need a Touchstone file");
        diagnostics_add_remedy(&context->diagnostics, "a deck writes one with ports and .lin");
        return EXIT_BAD_INPUT;
    }
    if (arguments->against && !is_sweep_table(file))
        report_warning(&context->diagnostics, NOWHERE, "--against is for a sweep's table, and is ignored");
    if (arguments->model || ends_any_case(path, ".ibs"))
        return plot_model(cli, &arguments->signals, arguments->model, arguments->title, charts);
    if (is_sweep_table(file))
        return sweep_charts(context, file, &arguments->signals, arguments->against, arguments->title, charts)
                   ? EXIT_DONE
                   : EXIT_BAD_INPUT;
    ExitStatus status = is_network ? plot_network(cli, file, arguments, charts)
                                   : plot_signals(cli, file, arguments->signals, source, charts);
    if (status == EXIT_DONE)
        charts->items->title = arguments->title ? arguments->title : path_last_part(path);
    return status;
}

static ExitStatus plot(Cli *cli)
{
    Arguments arguments = {};
    const char *output = nullptr;
    const Option options[] = {
        {"output", 'o', "FILE", "the picture: NAME.png or NAME.svg (default: the file's name, as PNG)",
         .value = &output, .is_output = true},
        SIGNAL_OPTIONS(arguments.signals),
        {"model", 0, "NAME", "of an IBIS file: plot this model's I-V, V-T and Ku/Kd curves",
         .value = &arguments.model},
        {"against", 0, "NAME", "of a sweep's table: the column along the x axis",
         .value = &arguments.against},
        {"pairs", 0, "PORTS", "of a Touchstone file: its pairs, as in 1,3:2,4, for sdd21 and the like",
         .value = &arguments.pairs},
        {"tdr", 0, "TIME", "of a Touchstone file: plot the TDR in ohms, for this rise time",
         .value = &arguments.rise},
        {"limit", 0, "[NAME=]LINE", "draw a level, or corners as in s21=1G:-3,10G:-12; may repeat",
         .list = &arguments.limits},
        {"title", 0, "TEXT", "the heading of the picture", .value = &arguments.title},
    };
    if (!cli_parse(cli, options, COUNT_OF(options), 1, 1) || !cli_default_output(cli, ".png", &output) ||
        !check_picture_path(cli, output, false))
        return EXIT_BAD_INPUT;
    SignalSource source = {};
    Charts charts = {};
    ExitStatus status = make_charts(cli, &arguments, &source, &charts);
    FOR_EACH (const char *const, limit, arguments.limits)
        if (status == EXIT_DONE && !limit_line_add(cli, *limit, &charts))
            status = EXIT_BAD_INPUT;
    if (status == EXIT_DONE && !chart_write(&cli->context, output, charts.items, charts.count))
        status = output_failure(cli, output);
    signal_source_close(&source);
    return status;
}

const Command plot_command = {
    "plot", "FILE",
    "Draw a waveform file, a deck's run, a sweep's table, a Touchstone file, or an IBIS model.",
    "ibisim plot link.csv --signal 'v(rx)' --to 20n -o link.png", plot};
