/* The state of a buffer's input or enable as the run streams by. One that a source drives is read from the
 * source: recording it would make the engine resolve its edges. */
#pragma once

#include "netlist/flat/buffer.h"
#include "netlist/flat/stimulus.h"

typedef struct {
    bool is_high;
    double next_change; /* infinity if none is known */
    bool is_recorded;
    size_t place; /* in a row, if it is */
    StimulusCursor cursor;
    double horizon;
} LogicTrack;

/* The stimulus of the source from each node to ground, or nullptr. */
typedef const Stimulus *const *NodeStimuli;
NodeStimuli node_stimuli(Arena *arena, const Netlist *netlist);

/* Whether, at some time in the run, the buffer may pull its pad; and whether it may be an input. */
bool site_may_drive(NodeStimuli stimuli, const BufferSite *site);
bool site_may_listen(NodeStimuli stimuli, const BufferSite *site);

/* Follows that terminal, adding a signal to the netlist if need be. */
LogicTrack logic_track_create(Netlist *netlist, NodeStimuli stimuli, const Primitive *buffer,
                              BufferTerminal terminal);

/* Takes the step between two rows; `before` is nullptr for the first. Call logic_track_flip() for as long as
 * next_change is not after the row's time. */
void logic_track_read(LogicTrack *track, const double *before, const double *row);
void logic_track_flip(LogicTrack *track);

/* Of a track of the site's BUFFER_ENABLE. */
static inline bool logic_track_enables(const LogicTrack *enable, const BufferSite *site)
{
    return enable->is_high != site_spec(site)->model->enable_active_low;
}

/* The track needs no reading before this time. */
static inline double logic_track_due(const LogicTrack *track)
{
    return track->is_recorded ? -INFINITY : track->next_change;
}
