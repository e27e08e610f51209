#include "cli/pictures/signal_source.h"

#include "base/maths.h"
#include "base/quantity.h"
#include "base/source.h"
#include "base/strings.h"
#include "cli/progress.h"

bool is_deck(const SourceFile *file)
{
    static const char *const commands[] = {".tran", ".inc", ".lib", ".end", ".op", ".ac", ".dc"};
    for (LineReader lines = {.where.file = file}; next_line(&lines);) {
        const char *start = skip_blanks(lines.start);
        for (size_t k = 0; *start == '.' && k < COUNT_OF(commands); k++)
            if (starts_any_case(start, commands[k]))
                return true;
    }
    return false;
}

static bool open_waveforms(Cli *cli, const SourceFile *file, const SignalArguments *arguments,
                           SignalSource *source)
{
    Context *context = &cli->context;
    if (arguments->deck.corner || arguments->deck.parameters.count > 0)
        return report_error(&context->diagnostics, (Location){file, 0},
                            "--param and --corner need a deck, and this is not one");
    const Waveforms *waveforms =
        waveforms_select(context, waveforms_parse(context, file), &arguments->signals);
    if (!waveforms)
        return false;
    if (waveforms->axis && !arguments->takes_any_axis)
        return report_error(&context->diagnostics, waveforms->where,
                            "this needs waveforms in time, and the file's are against %s", waveforms->axis);
    source->waveforms = waveforms;
    source->signal_count = waveforms->columns.count;
    for (size_t k = 0; k < source->signal_count; k++)
        PUSH(&context->arena, &source->signals, (SourceSignal){waveforms->columns.items[k], k});
    source->from = waveforms_time(waveforms, 0);
    source->to = waveforms_time(waveforms, waveforms->rows - 1);
    return true;
}

static void add_netlist_signal(Arena *arena, const Netlist *netlist, size_t place, SourceSignals *signals)
{
    const Signal *signal = &netlist->signals.items[place];
    size_t currents = 0;
    FOR_EACH (const SignalTerm, term, signal->terms)
        currents += term->element != nullptr;
    const char *unit = signal->formula                   ? ""
                       : currents == 0                   ? "V"
                       : currents == signal->terms.count ? "A"
                                                         : "";
    PUSH(arena, signals, (SourceSignal){{signal->name, unit}, place});
}

bool check_has_waveforms(const Netlist *netlist)
{
    Diagnostics *diagnostics = &netlist->context->diagnostics;
    if (netlist_has_transient(netlist) && netlist->columns.count > 0)
        return true;
    report_error(diagnostics, netlist->where, "the deck makes no waveforms: it needs a .tran and a node");
    return netlist->recorded != ANALYSIS_NONE &&
           report_remedy(diagnostics, "for its %s, ibisim run gives the measures and ibisim plot the picture",
                         analysis_command(netlist->recorded));
}

static void list_signals(Arena *arena, SignalSource *source)
{
    const Netlist *netlist = source->netlist;
    const Netlist *streamed = source->study ? source->study->netlist : netlist;
    FOR_EACH (const size_t, column, netlist->columns)
        add_netlist_signal(arena, streamed, *column, &source->signals);
    source->signal_count = streamed->signals.count;
    source->from = netlist->transient.start;
    source->to = netlist->transient.stop;
    source->has_from = source->from > 0.0;
}

static bool open_deck(Cli *cli, const SourceFile *file, const SignalArguments *arguments,
                      const StudyOptions *study, SignalSource *source)
{
    DeckOptions options;
    if (!deck_options_read(&cli->context, &arguments->deck, &options))
        return false;
    if (!cli_jobs(cli, arguments->jobs, &cli->context.threads))
        return false;
    options.probes = arguments->signals;
    options.analysis = arguments->analysis;
    const Netlist *netlist = source->netlist = source->owned =
        netlist_from_source(&cli->context, file, &options);
    if (!netlist || !((arguments->takes_any_axis && netlist->recorded) || check_has_waveforms(netlist)))
        return false;
    if (study) {
        StudyOptions watched = *study;
        watched.watcher = progress_sink(cli, netlist);
        source->study = study_create(netlist, &watched);

    } else {
        source->simulation = simulation_create(netlist, netlist_main_analysis(netlist));
    }
    list_signals(&source->owned->arena, source);
    return source->study || source->simulation;
}

bool read_axis_range(Cli *cli, const SignalArguments *arguments, const char *axis, double *from, double *to)
{
    ValueKind kind = !axis ? VALUE_TIME : is_frequency_axis(axis) ? VALUE_FREQUENCY : VALUE_LEVEL;
    return option_value(&cli->context, "from", arguments->from, kind, from) &&
           option_value(&cli->context, "to", arguments->to, kind, to);
}

static bool narrow_times(Cli *cli, const SignalArguments *arguments, SignalSource *source)
{
    if (signal_source_is_response(source))
        return true;
    Arena *arena = &cli->context.arena;
    double from = source->from, to = source->to;
    if (!cli_number(cli, "from", arguments->from, &from) || !cli_number(cli, "to", arguments->to, &to))
        return false;
    if (!(larger(from, source->from) < smaller(to, source->to)))
        return report_error(&cli->context.diagnostics, NOWHERE,
                            "--from and --to leave nothing of the time from %s to %s",
                            si_text(arena, source->from, "s"), si_text(arena, source->to, "s"));
    source->from = larger(from, source->from);
    source->to = smaller(to, source->to);
    source->has_from |= arguments->from != nullptr;
    source->has_to = arguments->to != nullptr;
    return true;
}

bool signal_source_open(Cli *cli, const char *path, const SignalArguments *arguments,
                        const StudyOptions *study, SignalSource *source)
{
    *source = (SignalSource){path};
    const SourceFile *file = source_read(&cli->context, path, NOWHERE);
    return file &&
           (is_deck(file) ? open_deck(cli, file, arguments, study, source)
                          : open_waveforms(cli, file, arguments, source)) &&
           narrow_times(cli, arguments, source);
}

bool signal_source_of_study(Cli *cli, Study *study, const SignalArguments *arguments, SignalSource *source)
{
    *source = (SignalSource){study->netlist->where.file->path, .netlist = study->netlist, .study = study};
    list_signals(&study->arena, source);
    return narrow_times(cli, arguments, source);
}

bool signal_source_run(Cli *cli, SignalSource *source, const WaveSink *sinks, size_t count, Results *results)
{
    cli_print_diagnostics(cli);
    if (source->waveforms) {
        bool ok = true;
        for (const WaveSink *sink = sinks; sink < sinks + count; sink++)
            ok = ok && sink->write(sink->self, source->waveforms->values, source->waveforms->rows) &&
                 (!sink->finish || sink->finish(sink->self));
        return ok;
    }
    if (!cli_begin_run(cli))
        return false;
    if (source->study)
        return study_run(source->study, sinks, count, results);
    WaveSink *all = NEW_ARRAY(&cli->context.arena, WaveSink, count + 1);
    memcpy(all, sinks, count * sizeof *sinks);
    all[count] = progress_sink(cli, source->netlist);
    return simulation_run(source->simulation, all, count + 1);
}

void signal_source_close(SignalSource *source)
{
    study_free(source->study);
    simulation_free(source->simulation);
    netlist_free(source->owned);
}
