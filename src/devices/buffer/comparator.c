/* A receiver's logic output: an ideal source of 0 or 1 V. */
#include "devices/buffer/logic_input.h"

#include "base/maths.h"

typedef struct {
    LogicInput input;
    Variable output;
    Point from; /* where the latest edge began */
} Comparator;

static double value_at(const Comparator *comparator, double time, double edge_time)
{
    double travelled = (time - comparator->from.x) / edge_time;
    return clamp(comparator->from.y + (comparator->input.state ? travelled : -travelled), 0.0, 1.0);
}

static bool settle(void *self, double *x)
{
    Comparator *comparator = self;
    bool changed = logic_input_settle(&comparator->input, x);
    x[comparator->output] = comparator->from.y = comparator->input.state;
    return changed;
}

static double look_ahead(void *self, const Step *step)
{
    Comparator *comparator = self;
    double edge_time = EDGE_RESOLUTIONS * step->resolution, event = comparator->input.next_event;
    if (event <= step->start) {
        comparator->from = (Point){event, value_at(comparator, event, edge_time)};
        logic_input_flip(&comparator->input);
    }
    double value = step->x[comparator->output] = value_at(comparator, step->time, edge_time);
    bool is_moving = value != step->previous[comparator->output];
    return (is_moving && step->length > step->resolution) ||
                   step->time - comparator->input.next_event > step->resolution
               ? 2.0
               : 0.0;
}

static double review(void *self, const Step *step)
{
    return logic_input_review(&((Comparator *)self)->input, step);
}

static void accept(void *self, const Step *step)
{
    logic_input_accept(&((Comparator *)self)->input, step);
}

static void leap(void *self, Leap leap)
{
    logic_input_leap(&((Comparator *)self)->input, leap);
}

static void imitate(void *self, const void *model)
{
    *(Comparator *)self = *(const Comparator *)model;
}

static bool build_comparator(Builder *builder, const Primitive *primitive)
{
    static const DeviceHooks hooks = {.settle = settle,
                                      .look_ahead = look_ahead,
                                      .review = review,
                                      .accept = accept,
                                      .leap = leap,
                                      .imitate = imitate};
    Variable output = builder_terminal(builder, primitive, 0);
    if (output == 0)
        return true;
    Comparator *comparator = NEW(builder->arena, Comparator);
    comparator->input = logic_input_create(builder, primitive->nodes[1], primitive->nodes[2],
                                           *(const Thresholds *)primitive->model);
    comparator->output = output;
    circuit_add_device(builder->circuit, (Device){.hooks = &hooks, .self = comparator});
    return true;
}

const DeviceKind comparator_device = {.build = build_comparator};
