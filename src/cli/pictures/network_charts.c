#include "cli/pictures/network_charts.h"

#include "base/maths.h"
#include "base/quantity.h"
#include "cli/pictures/response_charts.h"
#include "fit/network/reflectometry.h"
#include "models/network/network_entries.h"
#include "models/network/network_model.h"

/* Lines of one kind that a chart has unless more are named. */
enum { MOST_LINES = 6 };

/* A trace is shown somewhat beyond where it has come this near to its end, as a reflection. */
constexpr double SETTLED = 0.01;
constexpr double BEYOND_SETTLED = 1.3;

/* An open end would leave nothing else to see, so the scale stops at this many times the reference. */
constexpr double HIGHEST_TRACE = 4.0;

/* What is drawn for zero. At DC a zero is usual, and is left out, as it would stretch the scale for one
 * point. */
constexpr double LEAST_MAGNITUDE = 1e-10;
constexpr double NOTHING_AT_DC = 1e-5;

typedef enum { TRANSMISSION, LEAKAGE, REFLECTION, IMPEDANCE, KINDS } ChartKind;

static void name_usual_entries(Arena *arena, const NetworkView *view, bool is_in_time, Texts *names)
{
    size_t count = view->pairs.count ? view->pairs.count : view->spec->ports;
    const char *head = view->pairs.count ? "sdd" : "s";
    for (size_t to = 1; to < count && to <= MOST_LINES && !is_in_time; to++)
        PUSH(arena, names, network_entry_name(arena, head, to, 0));
    size_t far = network_through_ports(arena, view->spec)[0];
    if (!is_in_time && view->pairs.count == 0 && far > MOST_LINES)
        PUSH(arena, names, network_entry_name(arena, head, far, 0));
    if (!is_in_time && view->pairs.count > 1) {
        PUSH(arena, names, "scc21");
        PUSH(arena, names, "scd21");
    }
    for (size_t port = 0; port < count && port < MOST_LINES; port++)
        PUSH(arena, names, network_entry_name(arena, head, port, port));
    if (!is_in_time && count == 1)
        PUSH(arena, names, view->pairs.count ? "zdd11" : "z11");
}

static Curve magnitudes(Arena *arena, const NetworkSamples *samples, const double complex *values,
                        size_t stride, bool in_decibels)
{
    Curve curve = {};
    for (size_t k = 0; k < samples->count; k++) {
        double size = cabs(values[k * stride]), decibels = 20.0 * log10(larger(size, LEAST_MAGNITUDE));
        if (samples->frequency[k] == 0.0 && size < NOTHING_AT_DC)
            decibels = NAN;
        PUSH(arena, &curve, (Point){samples->frequency[k], in_decibels ? decibels : size});
    }
    return curve;
}

static ChartKind kind_of(const NetworkEntry *entry, const NetworkSpec *spec)
{
    if (entry->is_impedance || entry->is_reflection)
        return entry->is_impedance ? IMPEDANCE : REFLECTION;
    return spec->ports > 2 && !network_passes_much(entry, spec->count) ? LEAKAGE : TRANSMISSION;
}

/* Whatever the steps of the frequencies, where they span decades. */
static Axis logarithmic_axis(Axis axis, const Curve *curve)
{
    double lowest = larger(axis.low, curve->items[curve->count > 1 && curve->items->x == 0.0].x);
    return axis.high > 30.0 * lowest ? (Axis){axis.label, axis.unit, true, lowest, axis.high} : axis;
}

static bool chart_entries(Cli *cli, NetworkView *view, const SignalArguments *arguments, const Texts *names,
                          Charts *charts)
{
    Arena *arena = &cli->context.arena;
    NetworkSamples samples = network_samples(view->spec);
    Chart kinds[KINDS] = {{.y = {"Transmission", "dB"}},
                          {.y = {"Crosstalk and mode conversion", "dB"}},
                          {.y = {"Reflection", "dB"}},
                          {.y = {"Impedance", "ohm", true}}};
    Curve curve = {};
    FOR_EACH (const char *const, name, *names) {
        NetworkEntry entry;
        if (!network_view_entry(view, *name, &entry))
            return false;
        ChartKind kind = kind_of(&entry, view->spec);
        curve = magnitudes(arena, &samples, entry.values, 1, kind != IMPEDANCE);
        PUSH(arena, &kinds[kind].series, series_from_curve(entry.name, &curve));
        LAST(kinds[kind].series).is_marked = curve.count == 1;
    }
    Axis axis;
    if (!choose_axis(cli, arguments, "frequency", &curve, &axis))
        return false;
    for (ChartKind kind = 0; kind < KINDS; kind++) {
        kinds[kind].x = kind == IMPEDANCE ? logarithmic_axis(axis, &curve) : axis;
        if (kinds[kind].series.count > 0)
            PUSH(arena, charts, kinds[kind]);
    }
    return true;
}

static double reflection_of(double ohms, double reference)
{
    return isnan(ohms) ? 1.0 : (ohms - reference) / (ohms + reference);
}

/* The end of the period holds what is not causal, so the level is taken before that. */
static double settling_time(const Curve *trace, double ohms)
{
    size_t k = trace->count * 3 / 4;
    double last = reflection_of(trace->items[k].y, ohms);
    while (k > 0 && fabs(reflection_of(trace->items[k].y, ohms) - last) < SETTLED)
        k--;
    return trace->items[k].x;
}

static bool add_trace(NetworkView *view, const char *name, double rise, Chart *chart)
{
    Arena *arena = &view->context->arena;
    Diagnostics *diagnostics = &view->context->diagnostics;
    const NetworkSpec *spec = view->spec;
    NetworkEntry entry;
    if (!network_view_entry(view, name, &entry))
        return false;
    if (!entry.is_reflection || entry.is_impedance)
        return report_error(diagnostics, NOWHERE,
                            "a TDR is of a reflection, such as s11 or sdd22, and not of '%s'", name);
    Curve trace = reflectometer_trace(arena, &(NetworkSamples){1, spec->count, spec->frequency, entry.values},
                                      entry.ohms, rise);
    if (trace.count == 0)
        return report_error(diagnostics, (Location){spec->where.file},
                            "the frequencies are too few, or too far apart, for a TDR with this rise time");
    PUSH(arena, &chart->series, series_from_curve(entry.name, &trace));
    double end = BEYOND_SETTLED * settling_time(&trace, entry.ohms);
    chart->x.low = trace.items->x;
    chart->x.high = smaller(LAST(trace).x, larger(chart->x.high, larger(end, 20.0 * rise)));
    FOR_EACH (const Point, point, trace)
        if (!(point->y < HIGHEST_TRACE * entry.ohms))
            chart->y.high = larger(chart->y.high, HIGHEST_TRACE * entry.ohms);
    return true;
}

static bool chart_traces(Cli *cli, NetworkView *view, const SignalArguments *arguments, const Texts *names,
                         double rise, Charts *charts)
{
    Arena *arena = &cli->context.arena;
    Diagnostics *diagnostics = &cli->context.diagnostics;
    NetworkSamples samples = network_samples(view->spec);
    if (!(rise > 0.0))
        return report_error(diagnostics, NOWHERE, "--tdr needs a rise time above zero");
    Chart chart = {.subtitle =
                       arena_format(arena, "TDR with an edge of %s, 10%% to 90%%", si_text(arena, rise, "s")),
                   .x = {"Time there and back", "s"},
                   .y = {"Impedance", "ohm"}};
    FOR_EACH (const char *const, name, *names)
        if (!add_trace(view, *name, rise, &chart))
            return false;
    if (rise < reflectometer_least_rise(&samples))
        report_warning(diagnostics, (Location){view->spec->where.file},
                       "the data ends at %s, so an edge of less than %s makes the TDR ring",
                       si_text(arena, samples_top(&samples), "Hz"),
                       si_text(arena, reflectometer_least_rise(&samples), "s"));
    PUSH(arena, charts, chart);
    Axis *time = &LAST(*charts).x;
    return read_axis_range(cli, arguments, nullptr, &time->low, &time->high) &&
           (time->low < time->high ||
            report_error(diagnostics, NOWHERE, "--from and --to leave nothing to draw"));
}

bool network_charts(Cli *cli, const NetworkSpec *spec, const SignalArguments *arguments, const char *pairs,
                    const char *rise, Charts *charts)
{
    NetworkView view = {&cli->context, spec};
    double seconds = 0.0;
    if (arguments->deck.corner || arguments->deck.parameters.count > 0)
        return report_error(&cli->context.diagnostics, NOWHERE,
                            "--param and --corner need a deck, and this is not one");
    if ((pairs && !network_view_pair(&view, pairs)) ||
        !option_value(&cli->context, "tdr", rise, VALUE_TIME, &seconds))
        return false;
    Texts names = arguments->signals;
    if (names.count == 0)
        name_usual_entries(&cli->context.arena, &view, rise != nullptr, &names);
    return rise ? chart_traces(cli, &view, arguments, &names, seconds, charts)
                : chart_entries(cli, &view, arguments, &names, charts);
}

Charts fit_charts(Arena *arena, const NetworkSamples *data, const NetworkModel *model)
{
    size_t ports = data->ports, entries = ports * ports;
    const double complex *fitted = model_response(arena, model, data->frequency, data->count);
    double complex *worst = NEW_ARRAY(arena, double complex, data->count);
    for (size_t k = 0; k < data->count * entries; k++)
        worst[k / entries] = larger(creal(worst[k / entries]), cabs(fitted[k] - data->values[k]));
    Curve errors = magnitudes(arena, data, worst, 1, true);
    Axis axis = axis_of("frequency", &errors, errors.items->x, LAST(errors).x);
    Chart overlay = {.x = axis, .y = {"Magnitude", "dB"}}, error = {.x = axis, .y = {"Error", "dB"}};
    for (int is_fit = 0; is_fit < 2; is_fit++)
        for (size_t to = 0; to < ports && to < MOST_LINES; to++) {
            Curve curve =
                magnitudes(arena, data, (is_fit ? fitted : data->values) + to * ports, entries, true);
            const char *name =
                arena_join(arena, network_entry_name(arena, "s", to, 0), is_fit ? ", fit" : ", data");
            PUSH(arena, &overlay.series, series_from_curve(name, &curve));
            LAST(overlay.series).colour = (int)to + 1;
            LAST(overlay.series).is_underlay = !is_fit;
        }
    PUSH(arena, &error.series, series_from_curve("the largest among all entries", &errors));
    Charts charts = {};
    PUSH(arena, &charts, overlay);
    PUSH(arena, &charts, error);
    return charts;
}
