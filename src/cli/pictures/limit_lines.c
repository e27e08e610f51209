#include "cli/pictures/limit_lines.h"

#include "base/strings.h"
#include "base/suggest.h"

static Chart *chart_of_signal(Cli *cli, Charts *charts, const char *name)
{
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (Chart, chart, *charts)
        FOR_EACH (const Series, series, chart->series) {
            if (series->name && same_any_case(series->name, name))
                return chart;
            if (series->name)
                suggestion_offer(&suggestion, series->name);
        }
    report_unknown(&cli->context.diagnostics, NOWHERE, "signal in the picture", &suggestion);
    return nullptr;
}

static bool read_on_axis(Cli *cli, const Axis *axis, const char *text, size_t length, double *value)
{
    static const char *const units[] = {"s", "Hz", "dB", "ohm", "V", "A", nullptr};
    static const ValueKind kinds[] = {VALUE_NUMBER, VALUE_TIME,  VALUE_FREQUENCY, VALUE_DECIBELS,
                                      VALUE_OHMS,   VALUE_LEVEL, VALUE_LEVEL};
    ValueKind kind = kinds[word_index(axis->unit ? axis->unit : "", units) + 1];
    return option_value(&cli->context, "limit", arena_text(&cli->context.arena, text, length), kind, value) &&
           (!axis->logarithmic || *value > 0.0 ||
            report_error(&cli->context.diagnostics, NOWHERE,
                         "a limit on a logarithmic axis must be above zero"));
}

static bool read_corners(Cli *cli, const Chart *chart, const char *text, Curve *corners)
{
    for (const char *at = text; *at; at += *at == ',') {
        size_t length = strcspn(at, ","), first = strcspn(at, ":");
        Point corner = {};
        if (first >= length || !strchr(text, ','))
            return report_error(&cli->context.diagnostics, NOWHERE,
                                "--limit takes a level, or corners as in 1G:-3,10G:-12, and not '%s'", text);
        if (!read_on_axis(cli, &chart->x, at, first, &corner.x) ||
            !read_on_axis(cli, &chart->y, at + first + 1, length - first - 1, &corner.y))
            return false;
        PUSH(&cli->context.arena, corners, corner);
        at += length;
    }
    return true;
}

bool limit_line_add(Cli *cli, const char *text, Charts *charts)
{
    Arena *arena = &cli->context.arena;
    const char *equals = strrchr(text, '='), *values = equals ? equals + 1 : text;
    Chart *chart = equals ? chart_of_signal(cli, charts, arena_text(arena, text, (size_t)(equals - text)))
                          : charts->items;
    if (!chart)
        return false;
    if (!strchr(values, ':')) {
        PUSH(arena, &chart->levels, (Level){"limit", .colour = COLOUR_RED});
        return read_on_axis(cli, &chart->y, values, strlen(values), &LAST(chart->levels).y);
    }
    Curve corners = {};
    if (!read_corners(cli, chart, values, &corners))
        return false;
    PUSH(arena, &chart->series, series_from_curve("limit", &corners));
    LAST(chart->series).colour = COLOUR_RED;
    LAST(chart->series).dashed = true;
    return true;
}
