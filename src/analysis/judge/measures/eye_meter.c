#include "analysis/judge/measures/eye_meter.h"

#include "analysis/judge/eye/lane.h"
#include "analysis/judge/measures/search.h"
#include "analysis/judge/measures/signal_eye.h"

struct EyeMeter {
    Arena *arena;
    const Netlist *netlist;
    const Measure *measure;
    size_t subject, clock; /* the signals that are folded, or NO_SIGNAL for expressions */
    Eye *eye;              /* or else: */
    Lane *lane;
};

static size_t plain_signal(const Formula *formula)
{
    return plain_place(formula) ? plain_place(formula) - 1 : NO_SIGNAL;
}

EyeMeter *eye_meter_create(Arena *arena, const Netlist *netlist, const Results *preview,
                           const Measure *measure, EyeSettings settings)
{
    EyeMeter *meter = NEW(arena, EyeMeter);
    *meter = (EyeMeter){arena, netlist, measure};
    EyeSettings own = settings;
    meter->subject = eye_settings_complete(netlist, preview, plain_signal(measure->subject), &own);
    if (!measure->clock) {
        meter->eye = own.bit_time > 0.0 ? eye_create(arena, &own) : nullptr;
        return meter->eye ? meter : nullptr;
    }
    EyeSettings both[] = {settings, own};
    both->has_threshold = false;
    meter->clock = eye_settings_complete(netlist, preview, plain_signal(measure->clock), both);
    both->bit_time = settings.bit_time;
    meter->lane = lane_create(arena, both, 1);
    return meter;
}

void eye_meter_add(EyeMeter *meter, const double *row, double clock, double value)
{
    value = meter->subject == NO_SIGNAL ? value : row[1 + meter->subject];
    if (meter->lane)
        lane_add(meter->lane,
                 (const double[]){row[0], meter->clock == NO_SIGNAL ? clock : row[1 + meter->clock], value});
    else
        eye_add(meter->eye, row, &value, 1, 1);
}

void eye_meter_finish(EyeMeter *meter, MeasureResult *result)
{
    const Measure *measure = meter->measure;
    const char *name = measure->subject->expression.text;
    Diagnostics own = {};
    EyeFigures figures = {};
    bool ok = meter->lane ? lane_finish(meter->lane, &own, measure->clock->expression.text) &&
                                lane_finish_eye(meter->lane, 0, &own, name, &figures)
                          : eye_finish(meter->eye, &own, name, &figures);
    FOR_EACH (const Diagnostic, message, own.list) {
        if (message->severity == SEVERITY_ERROR)
            result->failure = arena_join(meter->arena, message->cause, "");
        else
            report(&meter->netlist->context->diagnostics, message->severity, measure->where, "%s",
                   message->cause);
    }
    diagnostics_free(&own);
    if (ok)
        result->value = measure->kind == MEASURE_EYE_HEIGHT  ? figures.height
                        : measure->kind == MEASURE_EYE_WIDTH ? figures.width
                                                             : figures.jitter_pp;
}
