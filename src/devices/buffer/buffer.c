/* An IBIS buffer: I = Ku Ipu + Kd Ipd + the clamps. This file moves Ku and Kd. */
#include "devices/buffer/buffer_parts.h"

#include "devices/buffer/driver.h"
#include "models/buffer/realism.h"
#include "parse/ibis/realism/realism.h"

static bool should_be_on(const Buffer *buffer, size_t transistor)
{
    return controls_enabled(&buffer->controls) &&
           controls_high(&buffer->controls) == (transistor == RAIL_PULLUP) &&
           buffer->structures.of_rail[transistor];
}

static inline void set_coefficient(const Buffer *buffer, size_t transistor, double value, double *x)
{
    structures_set(&buffer->structures, transistor, value);
    if (buffer->shown[transistor])
        x[buffer->shown[transistor]] = value;
}

static double coefficient_at_rest(const Buffer *buffer, size_t transistor)
{
    if (isnan(buffer->duty) || !controls_enabled(&buffer->controls) ||
        !buffer->structures.of_rail[transistor])
        return buffer->is_on[transistor];
    return transistor == RAIL_PULLUP ? buffer->duty : 1.0 - buffer->duty;
}

static bool settle(void *self, double *x)
{
    Buffer *buffer = self;
    bool changed = controls_settle(&buffer->controls, x);
    for (size_t k = 0; k < TRANSISTORS; k++) {
        buffer->is_on[k] = should_be_on(buffer, k);
        buffer->switches[k].rest = coefficient_at_rest(buffer, k);
        set_coefficient(buffer, k, buffer->switches[k].rest, x);
    }
    return changed;
}

/* From a balanced start, the first bit takes an edge too. */
static void start(void *self, [[maybe_unused]] const double *x, [[maybe_unused]] bool from_operating_point)
{
    Buffer *buffer = self;
    for (size_t k = 0; k < TRANSISTORS; k++)
        if (buffer->switches[k].rest != buffer->is_on[k])
            switch_begin(&buffer->switches[k], transistor_curve(buffer->model, k, buffer->is_on[k]), 0.0);
}

/* A transistor turns on or off along the same curve whether the data or the enable asks it to. */
static void follow_controls(Buffer *buffer, double time)
{
    for (size_t k = 0; k < TRANSISTORS; k++) {
        bool on = should_be_on(buffer, k);
        if (on != buffer->is_on[k])
            switch_begin(&buffer->switches[k], transistor_curve(buffer->model, k, on),
                         time + buffer->launch_delay);
        buffer->is_on[k] = on;
    }
}

/* Returns false if the step must be shortened first. */
[[gnu::noinline]] static bool carry_out_events(Buffer *buffer, const Step *step)
{
    for (size_t begun = 0; controls_next_event(&buffer->controls) < step->time; begun++) {
        double event = controls_next_event(&buffer->controls);
        if (controls_must_wait(&buffer->controls, event, begun, step))
            return false;
        controls_advance(&buffer->controls, event);
        follow_controls(buffer, event);
    }
    return true;
}

static double look_ahead(void *self, const Step *step)
{
    Buffer *buffer = self;
    if (controls_next_event(&buffer->controls) < step->time && !carry_out_events(buffer, step))
        return 2.0;
    double error = 0.0;
    set_coefficient(buffer, 0, switch_look_ahead(&buffer->switches[0], step, &error), step->x);
    set_coefficient(buffer, 1, switch_look_ahead(&buffer->switches[1], step, &error), step->x);
    return error;
}

/* If its inputs have changed meanwhile, it takes an edge. A jump would ring for longer than any signal does.
 */
static void leap(void *self, Leap leap)
{
    Buffer *buffer = self;
    controls_leap(&buffer->controls, leap);
    for (size_t k = 0; k < TRANSISTORS; k++)
        switch_leap(&buffer->switches[k], leap);
    follow_controls(buffer, leap.to);
}

static void imitate(void *self, const void *other)
{
    Buffer *buffer = self;
    const Buffer *model = other;
    buffer->controls = model->controls;
    for (size_t k = 0; k < TRANSISTORS; k++) {
        buffer->is_on[k] = model->is_on[k];
        switch_imitate(&buffer->switches[k], &model->switches[k]);
    }
}

static LaneDevice widen([[maybe_unused]] void *self, Circuit *wide)
{
    return lane_driver_create(wide, carry_out_events);
}

static void warn_unbalanced(Builder *builder, const Primitive *primitive)
{
    report_warning(&builder->context->diagnostics, primitive->where,
                   "%s starts from its first bit, and is not balanced: that needs a plain driver whose "
                   "input a source sets",
                   primitive->name);
}

static double balanced_duty(Builder *builder, const Primitive *primitive, const Controls *controls)
{
    const BufferSpec *spec = primitive->model;
    if (!builder->analysis->is_balanced)
        return NAN;
    if (spec->model->schedule.count > 0 || !controls->input.foreseen) {
        warn_unbalanced(builder, primitive);
        return NAN;
    }
    double duty = logic_input_duty(controls->input, builder->analysis->stop);
    return controls->inverting ? 1.0 - duty : duty;
}

static void add_driver(Builder *builder, const Primitive *primitive, Buffer *buffer)
{
    static const DeviceHooks foreseeing = {.settle = settle,
                                           .start = start,
                                           .look_ahead = look_ahead,
                                           .leap = leap,
                                           .imitate = imitate,
                                           .widen = widen};
    static const DeviceHooks watching = {.settle = settle,
                                         .start = start,
                                         .look_ahead = look_ahead,
                                         .review = controls_review,
                                         .accept = controls_accept,
                                         .leap = leap,
                                         .imitate = imitate};
    buffer->controls = controls_create(builder, primitive);
    buffer->duty = balanced_duty(builder, primitive, &buffer->controls);
    for (size_t k = 0; k < TRANSISTORS; k++) {
        buffer->switches[k].arena = builder->arena;
        buffer->shown[k] = builder_terminal(builder, primitive, BUFFER_KU + k);
    }
    circuit_add_device(builder->circuit,
                       (Device){controls_foreseen(&buffer->controls) ? &foreseeing : &watching, buffer});
    remember_edges(builder->circuit, buffer->model, buffer->launch_delay);
    builder->circuit->stimulus_swing = larger(builder->circuit->stimulus_swing, buffer->model->swing);
}

static bool build_buffer(Builder *builder, const Primitive *primitive)
{
    static const BufferModel no_tables = {};
    const BufferSpec *spec = primitive->model;
    if (!spec->quiet && !spec->is_external)
        realism_check_model(builder->context, spec->model, last_column_for(speed_corner(spec->speed)));
    const BufferModel *model = spec->is_external ? &no_tables : buffer_model(builder->context, spec);
    if (!model)
        return false;
    if (spec->model->is_algorithmic && !spec->quiet && !builder->analysis->is_ami_channel)
        report_warning(
            &builder->context->diagnostics, spec->model->where,
            "only the analog part of model '%s' is simulated; `ibisim ami` runs its [Algorithmic Model]",
            spec->model->name);
    Buffer *buffer = NEW(builder->arena, Buffer);
    *buffer = (Buffer){.model = model, .launch_delay = spec->launch_delay};
    structures_init(&buffer->structures, builder, primitive, &model->statics);
    structures_merge_clamps(&buffer->structures, builder);
    structures_add_device(&buffer->structures, builder, false);
    if (spec->is_external && (spec->traits & MODEL_DRIVES) && builder->analysis->is_balanced)
        warn_unbalanced(builder, primitive);
    if (spec->is_external)
        return true;
    if (spec->traits & MODEL_DRIVES)
        add_driver(builder, primitive, buffer);
    build_stored_charge(builder, primitive);
    build_supply_current(builder, primitive, model);
    return build_stages(builder, primitive, model);
}

static void order_model([[maybe_unused]] Builder *builder, const Primitive *primitive, Orders *orders)
{
    const BufferSpec *spec = primitive->model;
    if (!spec->is_external)
        buffer_model_order(orders, spec);
}

const DeviceKind buffer_device = {.order = order_model, .build = build_buffer};
