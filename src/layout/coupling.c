#include "layout/coupling.h"

#include "layout/slices.h"

#include <stdlib.h>

static void note_neighbour(Arena *arena, NetCoupling *coupling, size_t net, const Slice *slice, Mutual totals)
{
    size_t k = 0;
    while (k < coupling->neighbours.count && coupling->neighbours.items[k].net != net)
        k++;
    if (k == coupling->neighbours.count)
        PUSH(arena, &coupling->neighbours, (Neighbour){net});
    Neighbour *neighbour = &coupling->neighbours.items[k];
    double backward = 0.25 * (totals.inductance / slice->totals.inductance +
                              totals.capacitance / slice->totals.capacitance);
    neighbour->length += slice->length;
    neighbour->exposure += backward * constants_delay(slice->totals);
}

static void add_touch(Layout *layout, NetModel *model, const Slice *slice, Beside beside, double far_gap)
{
    Arena *arena = &layout->context->arena;
    const PcbTrack *tracks = layout->pcb->tracks.items;
    size_t net = tracks[beside.track].net;
    if (net == PCB_NO_NET)
        return;
    Mutual each = track_mutual(layout, &tracks[slice->track], slice->planes, beside, far_gap);
    Mutual totals = {each.inductance * slice->length, each.capacitance * slice->length,
                     each.own_inductance * slice->length, each.ground_capacitance * slice->length};
    PUSH(arena, &model->coupling->touches, (Touch){(size_t)(slice - model->slices.items), beside, totals});
    if (net != model->net)
        note_neighbour(arena, model->coupling, net, slice, totals);
}

static void look_around(Layout *layout, NetModel *model, const Slice *slice, size_t layer)
{
    bool is_level = layer == layout->pcb->tracks.items[slice->track].layer;
    size_t seen = NO_ITEM; /* a track that is straight above is on both sides */
    for (size_t side = 0; side < 2; side++) {
        Outlook outlook = slice_outlook(layout->pcb, slice, side);
        Beside beside = track_beside(layout, &outlook, layer);
        if (beside.track != NO_ITEM && beside.track != seen &&
            (!is_level || beside.gap < slice->pour_gaps[side]))
            add_touch(layout, model, slice, beside, slice->pour_gaps[1 - side]);
        seen = beside.track;
    }
}

static int strongest_first(const void *first, const void *second)
{
    const Neighbour *a = first, *b = second;
    return a->exposure != b->exposure ? (a->exposure < b->exposure) - (a->exposure > b->exposure)
                                      : (a->net > b->net) - (a->net < b->net);
}

const NetCoupling *layout_coupling(Layout *layout, size_t net)
{
    NetModel *model = layout_net(layout, net);
    if (!model || model->coupling)
        return model ? model->coupling : nullptr;
    NetCoupling *coupling = model->coupling = NEW(&layout->context->arena, NetCoupling);
    FOR_EACH (const Slice, slice, model->slices) {
        if (slice->track == NO_ITEM)
            continue;
        size_t layer = layout->pcb->tracks.items[slice->track].layer;
        look_around(layout, model, slice, layer);
        if (layer > 0 && slice->planes.layers[ABOVE] != (int)layer - 1)
            look_around(layout, model, slice, layer - 1);
        if (layer + 1 < layout->pcb->layers.count && slice->planes.layers[BELOW] != (int)layer + 1)
            look_around(layout, model, slice, layer + 1);
    }
    if (coupling->neighbours.count > 0)
        qsort(coupling->neighbours.items, coupling->neighbours.count, sizeof(Neighbour), strongest_first);
    return layout->failed ? nullptr : coupling;
}

/* Backward crosstalk grows for twice the delay, and then saturates. Forward crosstalk goes on growing, at up
 * to about the same rate. */
double neighbour_crosstalk(const Neighbour *neighbour, double edge)
{
    return smaller(2.0 * neighbour->exposure * 0.6 / edge, 1.0);
}
