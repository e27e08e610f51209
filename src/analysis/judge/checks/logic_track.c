#include "analysis/judge/checks/logic_track.h"

#include "base/maths.h"

#define HIGH_AT_REST (0.5 * (LOGIC_LEVELS.low + LOGIC_LEVELS.high))

NodeStimuli node_stimuli(Arena *arena, const Netlist *netlist)
{
    const Stimulus **stimuli = NEW_ARRAY(arena, const Stimulus *, netlist->nodes.count);
    FOR_EACH (Primitive *const, entry, netlist->primitives)
        if ((*entry)->kind == PRIMITIVE_VOLTAGE_SOURCE && (*entry)->nodes[1] == GROUND)
            stimuli[(*entry)->nodes[0]] = (*entry)->model;
    stimuli[GROUND] = stimulus_constant(arena, 0.0);
    return stimuli;
}

/* Whether anything holds BUFFER_IN or BUFFER_ENABLE still for the whole run; `is_high` is then set. */
static bool logic_is_constant(NodeStimuli stimuli, const Primitive *buffer, BufferTerminal terminal,
                              bool *is_high)
{
    const BufferSpec *spec = buffer->model;
    const Stimulus *stimulus = stimuli[buffer->nodes[terminal]];
    bool is_enable = terminal == BUFFER_ENABLE, has_enable = spec->traits & MODEL_HAS_ENABLE;
    if (is_enable && (!has_enable || spec->enable_is_open)) {
        *is_high = spec->model->enable_active_low == (has_enable || !(spec->traits & MODEL_DRIVES));
        return true;
    }
    *is_high = stimulus && stimulus->dc > HIGH_AT_REST;
    return (stimulus && stimulus->kind == STIMULUS_CONSTANT) || (!is_enable && spec->input_is_open);
}

static bool may_be_enabled(NodeStimuli stimuli, const BufferSite *site, bool enabled)
{
    bool is_high = false;
    if (!(site_spec(site)->traits & MODEL_DRIVES))
        return !enabled;
    return !logic_is_constant(stimuli, site->buffer, BUFFER_ENABLE, &is_high) ||
           (is_high != site_spec(site)->model->enable_active_low) == enabled;
}

/* As an open drain is whose input stays high. */
static bool is_released(NodeStimuli stimuli, const BufferSite *site)
{
    bool is_high = false;
    return (site_spec(site)->traits & MODEL_RECEIVES) && !(site_spec(site)->traits & MODEL_ECL) &&
           logic_is_constant(stimuli, site->buffer, BUFFER_IN, &is_high) &&
           !site_pulls(site, site_level(site, is_high));
}

bool site_may_drive(NodeStimuli stimuli, const BufferSite *site)
{
    return may_be_enabled(stimuli, site, true) && !is_released(stimuli, site);
}

bool site_may_listen(NodeStimuli stimuli, const BufferSite *site)
{
    return (site_spec(site)->traits & MODEL_RECEIVES) &&
           (may_be_enabled(stimuli, site, false) || is_released(stimuli, site));
}

static double awaited_level(const LogicTrack *track)
{
    return track->is_high ? LOGIC_LEVELS.low : LOGIC_LEVELS.high;
}

static void foresee(LogicTrack *track, double after)
{
    track->next_change = track->is_recorded ? INFINITY
                                            : stimulus_next_crossing(&track->cursor, after, track->horizon,
                                                                     awaited_level(track), !track->is_high);
}

LogicTrack logic_track_create(Netlist *netlist, NodeStimuli stimuli, const Primitive *buffer,
                              BufferTerminal terminal)
{
    LogicTrack track = {.next_change = INFINITY, .horizon = netlist->transient.stop};
    if (logic_is_constant(stimuli, buffer, terminal, &track.is_high))
        return track;
    const Stimulus *stimulus = stimuli[buffer->nodes[terminal]];
    track.is_recorded = !stimulus || stimulus->kind > STIMULUS_BITS;
    if (track.is_recorded) {
        track.place = 1 + netlist_add_voltage_signal(netlist, buffer->nodes[terminal]);
        return track;
    }
    track.cursor = stimulus_start(stimulus);
    track.is_high = stimulus_value(&track.cursor, 0.0) > HIGH_AT_REST;
    foresee(&track, 0.0);
    return track;
}

void logic_track_read(LogicTrack *track, const double *before, const double *row)
{
    if (!track->is_recorded)
        return;
    double volts = row[track->place], level = awaited_level(track);
    if (!before)
        track->is_high = volts > HIGH_AT_REST;
    else if (track->is_high ? volts < level : volts > level)
        track->next_change =
            clamp(interpolate(before[track->place], before[0], volts, row[0], level), before[0], row[0]);
}

void logic_track_flip(LogicTrack *track)
{
    track->is_high = !track->is_high;
    foresee(track, track->next_change);
}
