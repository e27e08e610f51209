#include "devices/buffer/switching.h"

#include "base/maths.h"

#include <assert.h>

double pulse_step_error(const Curve *pulse, double start, const Step *step)
{
    double since = step->start - start;
    size_t next = 0;
    for (size_t end = pulse->count; next < end;) {
        size_t middle = (next + end) / 2;
        *(pulse->items[middle].x <= since ? &next : &end) = middle + (pulse->items[middle].x <= since);
    }
    double room = next + 1 < pulse->count ? pulse->items[next + 1].x - since : FOR_EVER;
    return step->length > room ? step->length / room : 0.0;
}

void remember_edges(Circuit *circuit, const BufferModel *model, double delay)
{
    for (size_t k = 0; k < 2 * (size_t)TRANSISTORS; k++)
        circuit->memory =
            larger(circuit->memory, larger(delay, 0.0) + transistor_curve(model, k / 2, k % 2)->duration);
}

void switch_begin(Switch *self, const SwitchCurve *curve, double time)
{
    assert(curve->knots);
    self->next_drop = -FOR_EVER;
    PUSH(self->arena, &self->edges, (SwitchEdge){curve, curve->knots, curve->knots, time});
}

void switch_leap(Switch *self, Leap leap)
{
    FOR_EACH (SwitchEdge, edge, self->edges)
        edge->start += leap.to - leap.from;
}

void switch_imitate(Switch *self, const Switch *model)
{
    self->rest = model->rest;
    self->next_drop = model->next_drop;
    self->edges.count = 0;
    FOR_EACH (const SwitchEdge, edge, model->edges)
        PUSH(self->arena, &self->edges, *edge);
}

[[gnu::noinline]] void switch_forget_edges(Switch *self, double time)
{
    SwitchEdge *edges = self->edges.items;
    size_t dropped = 0;
    for (size_t k = 0; k < self->edges.count; k++) {
        double since = time - edges[k].start;
        if (since >= edges[k].curve->carried_until)
            dropped = k;
        if (since >= edges[k].curve->duration) {
            dropped = k + 1;
            self->rest = edges[k].curve->final;
        }
    }
    if (dropped > 0) {
        self->edges.count -= dropped;
        memmove(edges, edges + dropped, self->edges.count * sizeof *edges);
    }
    self->next_drop = FOR_EVER;
    for (size_t k = 0; k < self->edges.count; k++) {
        const SwitchCurve *curve = edges[k].curve;
        double lasts = k > 0 ? smaller(curve->carried_until, curve->duration) : curve->duration;
        self->next_drop = smaller(self->next_drop, edges[k].start + lasts);
    }
}

double switch_look_ahead_busy(Switch *self, const Step *step, double *error)
{
    if (step->start >= self->next_drop)
        switch_forget_edges(self, step->start);
    double value = self->rest, room = FOR_EVER;
    for (size_t k = 0; k < self->edges.count; k++) {
        SwitchEdge *edge = &self->edges.items[k];
        double from = step->start - edge->start, to = step->time - edge->start;
        const SwitchKnot *knot = from >= edge->ahead->time ? edge->ahead : edge->knot;
        while (from >= knot[1].time)
            knot++;
        edge->knot = knot;
        room = smaller(room, knot->horizon - from);
        knot = edge->ahead = switch_curve_knot(edge->curve, to);
        double along = to - knot->time;
        value = knot->base + knot->base_slope * along + (knot->carry + knot->carry_slope * along) * value;
    }
    room *= step->is_wary ? 0.5 : 1.0;
    if (step->length > room)
        *error = larger(*error, step->length / room);
    return value;
}
