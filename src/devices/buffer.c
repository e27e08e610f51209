/* The nonlinear part of an IBIS buffer: I = Ku Ipu + Kd Ipd + the clamps. */
#include "devices/buffer_model.h"

#include "base/maths.h"
#include "devices/logic_input.h"

static const Thresholds LOGIC_LEVELS = {0.2, 0.8};

/* One I-V structure, from the pad to a rail. */
typedef struct {
    const IvSegment *segment;
    Variable rail;
    size_t terminal; /* the rail's place among the device's terminals, or 0 if it is known */
    double scale, gain;
} Branch;

typedef struct {
    const BufferSpec *spec;
    const BufferModel *model;
    Variable terminals[1 + RAILS]; /* the pad, then the rails that are unknowns */
    size_t terminal_count;
    Branch branches[RAILS];
    size_t branch_count;

    LogicInput input, enable;
    Switch switches[TRANSISTORS];
    bool is_on[TRANSISTORS];
    Branch *switched[TRANSISTORS]; /* or NULL */
    Variable shown[TRANSISTORS];   /* or 0 */
} Buffer;

static inline double branch_current(Branch *branch, const double *x, double pad, double *slope, double *reach)
{
    double voltage = pad - x[branch->rail];
    const IvSegment *segment = branch->segment = iv_seek(branch->segment, voltage);
    *reach = smaller(*reach, smaller(voltage - segment->start, segment[1].start - voltage));
    *slope = branch->gain * segment->slope;
    return branch->gain * segment->offset + *slope * voltage;
}

static double evaluate_pad(void *self, const Step *step, double *current, double *slope)
{
    Buffer *buffer = self;
    double pad = step->x[buffer->terminals[0]], reach = INFINITY, total = 0.0, total_slope = 0.0;
    for (size_t k = 0; k < buffer->branch_count; k++) {
        double branch_slope = 0.0;
        total += branch_current(&buffer->branches[k], step->x, pad, &branch_slope, &reach);
        total_slope += branch_slope;
    }
    *current = total;
    *slope = total_slope;
    return reach;
}

static double evaluate_with_rails(void *self, const Step *step, double *current, double *slope)
{
    Buffer *buffer = self;
    size_t n = buffer->terminal_count;
    double pad = step->x[buffer->terminals[0]], reach = INFINITY;
    memset(current, 0, n * sizeof *current);
    memset(slope, 0, n * n * sizeof *slope);
    for (size_t k = 0; k < buffer->branch_count; k++) {
        double conductance = 0.0,
               flow = branch_current(&buffer->branches[k], step->x, pad, &conductance, &reach);
        size_t rail = buffer->branches[k].terminal;
        current[0] += flow;
        slope[0] += conductance;
        if (rail == 0)
            continue;
        current[rail] -= flow;
        slope[rail] -= conductance;
        slope[rail * n] -= conductance;
        slope[rail * n + rail] += conductance;
    }
    return 0.5 * reach;
}

static bool should_be_on(const Buffer *buffer, size_t transistor)
{
    const IbisModel *model = buffer->spec->model;
    bool high = buffer->input.state != model->inverting,
         enabled = buffer->enable.state != model->enable_active_low;
    return enabled && high == (transistor == RAIL_PULLUP) && buffer->switched[transistor];
}

static inline void set_coefficient(const Buffer *buffer, size_t transistor, double value, double *x)
{
    if (buffer->switched[transistor])
        buffer->switched[transistor]->gain = buffer->switched[transistor]->scale * value;
    if (buffer->shown[transistor])
        x[buffer->shown[transistor]] = value;
}

static bool settle(void *self, double *x)
{
    Buffer *buffer = self;
    bool changed = logic_input_settle(&buffer->input, x);
    changed |= logic_input_settle(&buffer->enable, x);
    for (size_t k = 0; k < TRANSISTORS; k++) {
        buffer->switches[k].rest = buffer->is_on[k] = should_be_on(buffer, k);
        set_coefficient(buffer, k, buffer->is_on[k], x);
    }
    return changed;
}

/* A transistor turns on or off along the same curve whether the data or the enable asks it to. */
static void carry_out_event(Buffer *buffer, double time)
{
    if (buffer->input.next_event == time)
        logic_input_flip(&buffer->input);
    if (buffer->enable.next_event == time)
        logic_input_flip(&buffer->enable);
    for (size_t k = 0; k < TRANSISTORS; k++) {
        bool on = should_be_on(buffer, k);
        if (on != buffer->is_on[k])
            switch_begin(&buffer->switches[k],
                         &buffer->model->curves[on == (k == RAIL_PULLUP) ? EDGE_RISING : EDGE_FALLING][k],
                         time);
        buffer->is_on[k] = on;
    }
}

/* An event that is known in advance can be begun early, since an edge has no effect before its start.
 * With one input foreseen and the other not, events must wait to be kept in order. */
static double look_ahead(void *self, const Step *step)
{
    Buffer *buffer = self;
    double error = 0.0, event = smaller(buffer->input.next_event, buffer->enable.next_event);
    for (size_t begun = 0; event < step->time; begun++) {
        bool in_order = buffer->input.foreseen && buffer->enable.foreseen;
        if (event > step->start && step->length > step->resolution && (begun > 1 || !in_order))
            return 2.0;
        carry_out_event(buffer, event);
        event = smaller(buffer->input.next_event, buffer->enable.next_event);
    }
    for (size_t k = 0; k < TRANSISTORS; k++)
        set_coefficient(buffer, k, switch_look_ahead(&buffer->switches[k], step, &error), step->x);
    return error;
}

static double review(void *self, const Step *step)
{
    const Buffer *buffer = self;
    return larger(logic_input_review(&buffer->input, step), logic_input_review(&buffer->enable, step));
}

static void accept(void *self, const Step *step)
{
    Buffer *buffer = self;
    logic_input_accept(&buffer->input, step);
    logic_input_accept(&buffer->enable, step);
}

static void add_branch(Builder *builder, Buffer *buffer, Rail rail, Variable variable)
{
    double scale = buffer->spec->current_scale[rail];
    Branch *branch = &buffer->branches[buffer->branch_count++];
    *branch = (Branch){buffer->model->statics.tables[rail].segments, variable, 0, scale, scale};
    circuit_variable(builder->circuit, variable)->watched = true;
    if (rail < (Rail)TRANSISTORS)
        buffer->switched[rail] = branch;
    if (circuit_is_known(builder->circuit, variable))
        return;
    for (branch->terminal = 1; branch->terminal < buffer->terminal_count; branch->terminal++)
        if (buffer->terminals[branch->terminal] == variable)
            return;
    buffer->terminals[buffer->terminal_count++] = variable;
}

static void add_driver(Builder *builder, const Primitive *primitive, Buffer *buffer, DeviceHooks *hooks)
{
    const BufferSpec *spec = buffer->spec;
    bool idle_enable = spec->model->enable_active_low == ((spec->traits & MODEL_HAS_ENABLE) != 0);
    buffer->input = logic_input_create(builder, primitive->nodes[BUFFER_IN], GROUND, LOGIC_LEVELS);
    buffer->enable = (spec->traits & MODEL_HAS_ENABLE) && !spec->enable_is_open
                         ? logic_input_create(builder, primitive->nodes[BUFFER_ENABLE], GROUND, LOGIC_LEVELS)
                         : logic_input_fixed(idle_enable);
    for (size_t k = 0; k < TRANSISTORS; k++) {
        buffer->switches[k].arena = builder->arena;
        buffer->shown[k] = builder_terminal(builder, primitive, BUFFER_KU + k);
    }
    hooks->settle = settle;
    hooks->look_ahead = look_ahead;
    if (!buffer->input.foreseen || !buffer->enable.foreseen) {
        hooks->review = review;
        hooks->accept = accept;
    }
    builder->circuit->stimulus_swing = larger(builder->circuit->stimulus_swing, buffer->model->swing);
}

bool build_buffer(Builder *builder, const Primitive *primitive)
{
    const BufferSpec *spec = primitive->model;
    const BufferModel *model = buffer_model(builder->context, spec);
    if (!model)
        return false;
    Buffer *buffer = NEW(builder->arena, Buffer);
    *buffer = (Buffer){spec, model, {builder_terminal(builder, primitive, BUFFER_PAD)}, .terminal_count = 1};
    for (Rail rail = 0; rail < RAILS; rail++)
        if (model->statics.tables[rail].segments)
            add_branch(builder, buffer, rail, builder_terminal(builder, primitive, rail));
    for (size_t k = 0; k < buffer->branch_count; k++)
        buffer->branches[k].gain = buffer->branches[k].scale *= primitive->multiplier;
    DeviceHooks *hooks = NEW(builder->arena, DeviceHooks);
    if (buffer->branch_count > 0)
        hooks->evaluate = buffer->terminal_count == 1 ? evaluate_pad : evaluate_with_rails;
    if (spec->traits & MODEL_DRIVES)
        add_driver(builder, primitive, buffer, hooks);
    circuit_add_device(builder->circuit, (Device){hooks, buffer, buffer->terminals, buffer->terminal_count});
    return true;
}
