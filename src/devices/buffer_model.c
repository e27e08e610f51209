#include "devices/buffer_model.h"

#include "base/maths.h"
#include "devices/extraction.h"

enum { SMOOTH_PIECES = 8, BISECTIONS = 60 };
static const double WIDEST_VOLTS = 1e3;

BufferStatics buffer_statics(Arena *arena, const BufferSpec *spec, Speed speed)
{
    const IbisModel *model = spec->model;
    Corner corner = speed_corner(speed);
    BufferStatics statics = {.capacitance = buffer_capacitance(model, speed)};
    for (Rail rail = 0; rail < RAILS; rail++) {
        statics.rail_volts[rail] = ibis_rail_voltage(model, rail, corner);
        if (rail == RAIL_PULLUP ? !(spec->traits & MODEL_PULLS_UP)
                                : rail == RAIL_PULLDOWN && !(spec->traits & MODEL_PULLS_DOWN))
            continue;
        Curve curve = *table_column(&model->iv[rail], corner);
        if (spec->smooth_tables)
            curve = curve_smoothed(arena, &curve, SMOOTH_PIECES);
        statics.tables[rail] =
            iv_table_create(arena, &curve, rail == RAIL_PULLUP || rail == RAIL_POWER_CLAMP);
    }
    return statics;
}

double statics_load_point(const BufferStatics *statics, bool high, double ohms, double supply)
{
    double low_end = supply - WIDEST_VOLTS, high_end = supply + WIDEST_VOLTS;
    for (int k = 0; k < BISECTIONS; k++) {
        double pad = 0.5 * (low_end + high_end);
        double current = (pad - supply) / ohms +
                         statics_current(statics, high ? RAIL_PULLUP : RAIL_PULLDOWN, pad) +
                         statics_current(statics, RAIL_POWER_CLAMP, pad) +
                         statics_current(statics, RAIL_GROUND_CLAMP, pad);
        *(current > 0.0 ? &high_end : &low_end) = pad;
    }
    return 0.5 * (low_end + high_end);
}

static bool check_transistors(Context *context, const BufferSpec *spec, const BufferStatics *statics)
{
    static const char *const names[] = {"Pullup", "Pulldown"};
    static const unsigned traits[] = {MODEL_PULLS_UP, MODEL_PULLS_DOWN};
    const IbisModel *model = spec->model;
    if (!statics->tables[RAIL_PULLUP].segments && !statics->tables[RAIL_PULLDOWN].segments)
        return report_error(&context->diagnostics, model->where,
                            "model '%s' cannot drive: it has no current in [Pullup] or [Pulldown]",
                            model->name);
    for (size_t k = 0; k < TRANSISTORS; k++)
        if ((spec->traits & traits[k]) && !statics->tables[k].segments && !spec->quiet)
            report_warning(&context->diagnostics, model->where,
                           "model '%s' is of type %s, but has no current in [%s]", model->name,
                           model->type->name, names[k]);
    return true;
}

static BufferModel *create_model(Context *context, const BufferSpec *spec)
{
    BufferModel *model = NEW(&context->arena, BufferModel);
    model->statics = buffer_statics(&context->arena, spec, spec->speed);
    if (!(spec->traits & MODEL_DRIVES))
        return model;
    model->swing = fabs(model->statics.rail_volts[RAIL_PULLUP] - model->statics.rail_volts[RAIL_PULLDOWN]);
    bool ok = check_transistors(context, spec, &model->statics);
    for (Edge edge = 0; ok && edge < EDGES; edge++)
        ok = extract_edge(context, spec, edge, model->curves[edge]);
    return ok ? model : NULL;
}

const BufferModel *buffer_model(Context *context, const BufferSpec *spec)
{
    const EdgeOptions *edges = spec->edges;
    double key[] = {(double)(uintptr_t)spec->model,
                    spec->traits & MODEL_DRIVES,
                    spec->speed,
                    spec->smooth_tables,
                    spec->quiet,
                    edges[0].most_waveforms,
                    edges[0].turn_off_time,
                    edges[0].removed_delay,
                    edges[1].most_waveforms,
                    edges[1].turn_off_time,
                    edges[1].removed_delay};
    const BufferModel *model = context_recall(context, "buffer", key, sizeof key);
    if (!model) {
        model = create_model(context, spec);
        context_remember(context, "buffer", key, sizeof key, model);
    }
    return model;
}
