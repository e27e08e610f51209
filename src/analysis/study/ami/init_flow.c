/* The flow through AMI_Resolve, the analog channels and AMI_Init (IBIS 7.0, 10.2.2 and 10.8; IBIS 5.0,
 * 10, 2.3). */
#include "analysis/study/ami/filter.h"
#include "analysis/study/ami/serial_link.h"
#include "base/texts.h"

#include <math.h>

/* Room after each channel's response for its models' filters. */
enum { PADDING_BITS = 64 };

/* ---- The analog channels */

static bool add_end(const SerialLink *link, const AmiModel *model, AnalogEnds *ends)
{
    AnalogEnd end = {.endpoint = model->end};
    bool ok = analog_end_read(link->netlist->context, &model->settings, model->direction, &end);
    PUSH(link->arena, model->direction == AMI_RECEIVER ? &ends->receivers : &ends->drivers, end);
    return ok;
}

/* All that the responses depend on, beyond the netlist and the options. */
static const char *describe_ends(Arena *arena, const AnalogEnds *ends)
{
    const char *key = "";
    for (size_t k = 0; k < ends->drivers.count + ends->receivers.count; k++) {
        const AnalogEnd *end = k < ends->drivers.count ? &ends->drivers.items[k]
                                                       : &ends->receivers.items[k - ends->drivers.count];
        key = arena_format(arena, "%s %p %a %a", key, (const void *)end->network, end->volts, end->ohms);
    }
    return key;
}

static bool is_end(const SerialLink *link, const BufferSite *site)
{
    FOR_EACH (const AmiModel, model, link->models)
        if (model->end.plus == site || model->end.minus == site)
            return true;
    return false;
}

/* Such as the receiver of an aggressor, whose reflections are part of the crosstalk. */
static void warn_of_unreplaced(const SerialLink *link, const AmiModel *model)
{
    const AmiSetting *file = ami_setting(&model->settings, "Ts4file");
    Texts names = {};
    FOR_EACH (BufferSite *const, entry, link->netlist->sites)
        if (file && site_spec(*entry)->model == site_spec(model->end.plus)->model && !(*entry)->is_idle &&
            !is_end(link, *entry))
            PUSH(link->arena, &names, (*entry)->buffer->name);
    if (file && names.count > 0)
        report_warning(&link->context->diagnostics, file->parameter->where,
                       "Ts4file is not applied to these buffers, which are not ends of the link and load it "
                       "as their [Model] does: %.300s",
                       texts_joined(link->arena, names, " "));
}

static AmiStatus find_channels(SerialLink *link)
{
    AnalogEnds ends = {};
    bool ok = true;
    FOR_EACH (const Hop, hop, link->hops)
        ok = ok && add_end(link, hop->transmitters, &ends) && add_end(link, hop->receiver, &ends);
    for (size_t lane = 1; lane < link->lanes; lane++)
        ok = ok && add_end(link, &link->models.items[lane], &ends);
    if (!ok)
        return AMI_BAD_INPUT;
    FOR_EACH (const AmiModel, model, link->models)
        warn_of_unreplaced(link, model);
    const char *key = describe_ends(link->arena, &ends);
    Channel *channels = table_get(link->known_channels, key);
    if (!channels) {
        Arena *arena = &link->netlist->context->arena;
        channels = NEW_ARRAY(arena, Channel, link->hops.count);
        AmiStatus status = channels_characterise(arena, link->netlist, &ends, link->options.timebase,
                                                 link->options.response_bits, channels);
        if (status != AMI_DONE)
            return status;
        table_put(arena, link->known_channels, arena_join(arena, key, ""), channels);
    }
    FOR_EACH (Hop, hop, link->hops)
        hop->channel = channels++;
    return AMI_DONE;
}

static size_t stage_rows(const SerialLink *link, const Hop *hop)
{
    size_t rows = 0;
    hop = stage_start(link, hop);
    do
        rows += hop->channel->rows + PADDING_BITS * link->options.timebase.samples_per_bit;
    while (hop++->is_redriven);
    return rows;
}

/* ---- AMI_Init */

static double *copy_responses(const SerialLink *link, const Hop *hop, const double *impulses)
{
    return arena_copy(link->arena, impulses, hop->rows * link->lanes, sizeof *impulses);
}

static double *padded_channel(const SerialLink *link, const Hop *hop)
{
    const Channel *channel = hop->channel;
    double *impulses = NEW_ARRAY(link->arena, double, hop->rows * link->lanes);
    for (size_t lane = 0; lane < link->lanes; lane++)
        memcpy(impulses + lane * hop->rows, channel->impulses + lane * channel->rows,
               channel->rows * sizeof *impulses);
    return impulses;
}

/* All that reaches the hop's receiver, when `upstream` reaches the redriver before it. */
static double *join_upstream(const SerialLink *link, const Hop *hop, const double *upstream,
                             const double *own)
{
    double *joined = copy_responses(link, hop, own);
    memset(joined, 0, hop->rows * sizeof *joined);
    for (size_t start = 0; start < link->lanes * hop->rows; start += hop->rows)
        add_convolution(joined + start, upstream + start, own, hop->rows,
                        sample_interval(link->options.timebase));
    return joined;
}

/* Passes columns through a model, the first being a through response. Crosstalk gets the filter that the
 * through response shows if the model cannot take it, or leaves it alone as version 5.0 asks. */
static bool pass_through(SerialLink *link, Hop *hop, AmiModel *model, double *impulses, size_t columns)
{
    Diagnostics *diagnostics = &link->context->diagnostics;
    size_t rows = hop->rows, size = rows * sizeof *impulses, most = 1 + ami_model_most_aggressors(model);
    const double *before = arena_copy(link->arena, impulses, rows * columns, sizeof *impulses);
    if (!ami_model_init(model, link->options.timebase, impulses, rows, columns < most ? columns : most))
        return false;
    if (model->library && !model->returns_impulse) {
        hop->is_fully_equalised = false;
        report_warning(diagnostics, model->where,
                       "the statistical eye lacks the equalisation of model '%s', whose AMI_Init returns no "
                       "impulse response",
                       model->name);
        diagnostics_add_remedy(diagnostics, "go by the time domain, as --check does unless --bits is 0; it "
                                            "shows no error rate much below 1 in --bits");
    }
    for (size_t column = 1; column < columns && memcmp(before, impulses, size) != 0; column++) {
        double *crosstalk = impulses + column * rows;
        if (column < most && !(model->is_version_5_0 && memcmp(before + column * rows, crosstalk, size) == 0))
            continue;
        filter_like(before, impulses, crosstalk, rows, link->options.timebase.samples_per_bit);
        if (model->direction == AMI_RECEIVER)
            report_warning(
                diagnostics, model->where,
                "AMI_Init of model '%s' %s get the filter that the victim shows, which is only rough if "
                "that includes a DFE",
                model->name,
                column < most ? "leaves the aggressors alone, as version 5.0 asks; they"
                              : arena_format(link->arena, "takes only %zu aggressors; the others", most - 1));
    }
    return true;
}

/* An aggressor is shown the victim's through response as its own, so one that adapts settles as the victim
 * does. */
static bool init_transmitter(SerialLink *link, Hop *hop, size_t lane, const double *channel)
{
    size_t rows = hop->rows, columns = lane == 0 ? 1 : 2;
    double *pair = NEW_ARRAY(link->arena, double, 2 * rows);
    memcpy(pair, channel, rows * sizeof *pair);
    memcpy(pair + rows, channel + lane * rows, rows * sizeof *pair);
    bool ok = pass_through(link, hop, &hop->transmitters[lane], pair, columns);
    memcpy(hop->equalised + lane * rows, pair + (columns - 1) * rows, rows * sizeof *pair);
    return ok;
}

/* A receiver of version 5.1 or later always sees the transmitter's filter. In version 5.0, Use_Init_Output
 * says whether it does. */
static bool receiver_sees_filter(const SerialLink *link, const Hop *hop, size_t lane)
{
    const AmiModel *model = &hop->transmitters[lane];
    if (model->wave_needs_init || !model->returns_impulse || !model->is_version_5_0 ||
        !hop->receiver->is_version_5_0)
        return true;
    Diagnostics *diagnostics = &link->context->diagnostics;
    if (lane == 0) {
        report_warning(
            diagnostics, ami_setting(&model->settings, "Use_Init_Output")->parameter->where,
            "with Use_Init_Output False, version 5.0 shows the receiver's AMI_Init the channel without "
            "this filter, so a receiver that adapts there does so wrongly");
        diagnostics_add_remedy(diagnostics,
                               "to show it the filter, set Use_Init_Output=True and GetWave_Exists=False");
    }
    return false;
}

/* Applies the receiver's filter, which turned `given` into `returned`, to `impulses`. */
static void apply_receiver(const SerialLink *link, const Hop *hop, const double *given,
                           const double *returned, double *impulses)
{
    size_t rows = hop->rows, size = rows * sizeof *impulses;
    for (size_t start = 0; start < link->lanes * rows; start += rows) {
        if (memcmp(impulses + start, given + start, size) == 0)
            memcpy(impulses + start, returned + start, size);
        else
            filter_like(given + start, returned + start, impulses + start, rows, 0);
    }
}

/* After a redriver the standard shows a receiver its own hop alone, but a built-in DFE has to cancel what the
 * whole stage leaves. */
static bool init_receiver(SerialLink *link, Hop *hop, double *given)
{
    AmiModel *receiver = hop->receiver;
    bool follows_redriver = stage_start(link, hop) != hop;
    if (follows_redriver && receiver->equaliser)
        given = hop->equalised = join_upstream(link, hop, hop[-1].equalised, given);
    double *returned = copy_responses(link, hop, given);
    if (!pass_through(link, hop, receiver, returned, link->lanes))
        return false;
    if (receiver->equaliser)
        equaliser_apply_ctle(receiver->equaliser,
                             (Responses){link->options.timebase, hop->time_domain, hop->rows, link->lanes});
    else if (receiver->wave_needs_init)
        apply_receiver(link, hop, given, returned, hop->time_domain);
    if (receiver->returns_impulse)
        apply_receiver(link, hop, given, returned, hop->equalised);
    hop->decision_time = receiver->decision_time;
    if (follows_redriver && !receiver->equaliser) {
        hop->equalised = join_upstream(link, hop, hop[-1].equalised, hop->equalised);
        hop->decision_time = NAN;
        if (!isnan(receiver->decision_time))
            report_warning(
                &link->context->diagnostics, receiver->where,
                "Rx_Decision_Time is not applied, since model '%s' sees only the channel after the redriver",
                receiver->name);
    }
    return true;
}

/* The time-domain flow takes each filter from AMI_GetWave if there is one, or else from AMI_Init. In
 * version 5.0 it takes both, unless Use_Init_Output is False. */
static bool init_hop(SerialLink *link, Hop *hop)
{
    size_t rows = hop->rows = stage_rows(link, hop), size = rows * sizeof(double);
    bool follows_redriver = stage_start(link, hop) != hop;
    double *channel = padded_channel(link, hop), *given = copy_responses(link, hop, channel);
    hop->bare = follows_redriver ? join_upstream(link, hop, hop[-1].bare, channel) : channel;
    hop->equalised = copy_responses(link, hop, channel);
    hop->time_domain = copy_responses(link, hop, channel);
    hop->is_fully_equalised = !follows_redriver || hop[-1].is_fully_equalised;
    for (size_t lane = 0; lane < link->lanes; lane++) {
        if (!init_transmitter(link, hop, lane, channel))
            return false;
        if (receiver_sees_filter(link, hop, lane))
            memcpy(given + lane * rows, hop->equalised + lane * rows, size);
        if (hop->transmitters[lane].wave_needs_init)
            memcpy(hop->time_domain + lane * rows, hop->equalised + lane * rows, size);
    }
    ami_settings_supply(&hop->receiver->settings, "DC_Offset",
                        arena_format(link->arena, "%.6g", hop->channel->midpoint));
    return init_receiver(link, hop, given);
}

AmiStatus serial_link_init(SerialLink *link)
{
    FOR_EACH (AmiModel, model, link->models)
        if (!ami_model_resolve(model, link->options.timebase))
            return AMI_RUN_FAILED;
    AmiStatus status = find_channels(link);
    FOR_EACH (Hop, hop, link->hops)
        if (status == AMI_DONE && !init_hop(link, hop))
            return AMI_RUN_FAILED;
    const Equaliser *equaliser = &link->options.equaliser;
    bool adapts = equaliser->dfe_taps > 0 || equaliser->seeks_weights || equaliser->seeks_boost;
    if (status != AMI_DONE || !adapts || LAST(link->hops).is_fully_equalised)
        return status;
    report(&link->context->diagnostics, SEVERITY_ERROR, NOWHERE,
           "--dfe and auto need the impulse response of every model, but an AMI_Init returns none");
    return AMI_BAD_INPUT;
}
