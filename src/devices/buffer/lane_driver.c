/* Ku and Kd in all the lanes of a convoy. Each lane's buffer keeps its own edges. They are laid side by side
 * here, and again whenever one begins. */
#include "devices/buffer/driver.h"

#include "base/kernels/lanes.h"
#include "solver/lane_device.h"

/* An edge that is over still gives the right value, so it may wait so many steps to be dropped. */
enum { STEPS_PER_TIDYING = 32 };

/* An edge of each lane. Times are by the convoy's clock. */
typedef struct {
    Lanes start, cell_rate, last_cell;
    const uint32_t *cells[LANE_COUNT];
    const SwitchKnot *knots[LANE_COUNT];
} Layer;

typedef struct {
    Lanes rest, scale;
    Layer *layers; /* the oldest first */
    size_t depth, capacity;
    double *gains[LANE_COUNT];
    Variable shown;
} LaneSwitch;

typedef struct {
    LaneSwitch switches[TRANSISTORS];
    Arena *arena;
    bool (*carry_out)(Buffer *buffer, const Step *step);
    const Passengers *passengers;
    double next_event, next_drop; /* the earliest of any lane */
    double horizon, next_horizon; /* how far a step may go from the accepted time; and from the trial's end */
    size_t untidy_steps;
    double unused_gain;
} LaneDriver;

/* For a lane with fewer edges than another. */
static const SwitchKnot NO_KNOTS[] = {{.time = -FOR_EVER, .carry = 1.0, .horizon = FOR_EVER},
                                      {.time = FOR_EVER}};
static const SwitchCurve NO_CURVE = {.knots = NO_KNOTS, .cells = (const uint32_t[]){0}};

/* Turns each lane's knot into vectors. front: time, base, base_slope, carry. back: carry, carry_slope,
 * horizon, and the next knot's time. */
SPECIALISED void gather(const SwitchKnot *const knots[LANE_COUNT], Lanes front[LANE_COUNT],
                        Lanes back[LANE_COUNT])
{
    static_assert(offsetof(SwitchKnot, carry) == 3 * sizeof(double) &&
                  sizeof(SwitchKnot) == 6 * sizeof(double));
    EACH_LANE(lane)
    {
        front[lane] = *(const LooseLanes *)knots[lane];
        back[lane] = *(const LooseLanes *)((const double *)knots[lane] + 3);
    }
    lanes_transpose(front);
    lanes_transpose(back);
}

/* K at `time`, as in switching.c. Brings `horizon` down to that of the segments there. */
SPECIALISED Lanes follow(const LaneSwitch *self, double time, Lanes *horizon)
{
    Lanes value = self->rest;
    for (const Layer *layer = self->layers; layer < self->layers + self->depth; layer++) {
        Lanes since = time - layer->start, front[LANE_COUNT], back[LANE_COUNT];
        LaneIndex cells = lanes_index(since * layer->cell_rate, layer->last_cell);
        const SwitchKnot *knots[LANE_COUNT];
        EACH_LANE(lane)
        knots[lane] =
            switch_knot_guess(layer->knots[lane] + layer->cells[lane][(uint32_t)cells[lane]], since[lane]);
        gather(knots, front, back);
        if (lanes_any(since > back[3])) {
            EACH_LANE(lane)
            knots[lane] = switch_knot_seek(knots[lane], since[lane]);
            gather(knots, front, back);
        }
        Lanes along = since - front[0];
        value = front[1] + front[2] * along + (back[0] + back[1] * along) * value;
        *horizon = lanes_smaller(*horizon, back[2] + layer->start);
    }
    return value;
}

static void lay_out(LaneDriver *driver, size_t transistor, double time)
{
    LaneSwitch *self = &driver->switches[transistor];
    Switch *own[LANE_COUNT];
    self->depth = 0;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        double ahead = driver->passengers->ahead[lane];
        own[lane] = &((Buffer *)driver->passengers->devices[lane])->switches[transistor];
        if (own[lane]->edges.count > 0 && time + ahead >= own[lane]->next_drop)
            switch_forget_edges(own[lane], time + ahead);
        if (own[lane]->edges.count > 0)
            driver->next_drop = smaller(driver->next_drop, own[lane]->next_drop - ahead);
        self->rest[lane] = own[lane]->rest;
        self->depth = own[lane]->edges.count > self->depth ? own[lane]->edges.count : self->depth;
    }
    if (self->depth > self->capacity) {
        self->capacity = 2 * self->depth;
        self->layers = (Layer *)lanes_create(driver->arena, self->capacity * sizeof(Layer) / sizeof(Lanes));
    }
    for (size_t k = 0; k < self->depth; k++)
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            const SwitchEdge *edge = k < own[lane]->edges.count ? &own[lane]->edges.items[k] : nullptr;
            const SwitchCurve *curve = edge ? edge->curve : &NO_CURVE;
            Layer *layer = &self->layers[k];
            layer->start[lane] = edge ? edge->start - driver->passengers->ahead[lane] : 0.0;
            layer->cell_rate[lane] = curve->cell_rate;
            layer->last_cell[lane] = curve->last_cell;
            layer->cells[lane] = curve->cells;
            layer->knots[lane] = curve->knots;
        }
}

/* Returns false if the step must be shortened first. */
[[gnu::noinline]] static bool tidy(LaneDriver *driver, const Step *wide)
{
    bool may_go_on = true;
    driver->next_event = driver->next_drop = INFINITY;
    driver->untidy_steps = 0;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        Buffer *buffer = driver->passengers->devices[lane];
        double ahead = driver->passengers->ahead[lane];
        Step step = {.start = wide->start + ahead,
                     .time = wide->time + ahead,
                     .length = wide->length,
                     .resolution = wide->resolution};
        may_go_on &= driver->carry_out(buffer, &step);
        driver->next_event = smaller(driver->next_event, controls_next_event(&buffer->controls) - ahead);
    }
    Lanes horizon = lanes_splat(FOR_EVER);
    for (size_t k = 0; k < TRANSISTORS; k++) {
        lay_out(driver, k, wide->start);
        follow(&driver->switches[k], wide->start, &horizon);
    }
    driver->horizon = -lanes_largest(-horizon);
    return may_go_on;
}

static double look_ahead(void *self, const Step *step)
{
    LaneDriver *driver = self;
    bool is_due = driver->next_event < step->time ||
                  (++driver->untidy_steps > STEPS_PER_TIDYING && driver->next_drop < step->start);
    if (is_due && !tidy(driver, step))
        return 2.0;
    Lanes horizon = lanes_splat(FOR_EVER);
    for (const LaneSwitch *own = driver->switches; own < driver->switches + TRANSISTORS; own++) {
        Lanes value = follow(own, step->time, &horizon), gain = own->scale * value;
        EACH_LANE(lane)
        *own->gains[lane] = gain[lane];
        if (own->shown)
            ((Lanes *)step->x)[own->shown] = value;
    }
    driver->next_horizon = -lanes_largest(-horizon);
    double room = (driver->horizon - step->start) * (step->is_wary ? 0.5 : 1.0);
    return step->length > room && room > 0.0 ? step->length / room : 0.0;
}

static void accept(void *self, [[maybe_unused]] const Step *step)
{
    LaneDriver *driver = self;
    driver->horizon = driver->next_horizon;
}

static void board(void *self, const Passengers *passengers)
{
    LaneDriver *driver = self;
    driver->passengers = passengers;
    driver->next_event = -INFINITY;
    for (size_t k = 0; k < TRANSISTORS; k++)
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            const Buffer *buffer = passengers->devices[lane];
            Branch *branch = buffer->structures.of_rail[k];
            driver->switches[k].gains[lane] = branch ? &branch->gain : &driver->unused_gain;
            driver->switches[k].scale[lane] = branch ? branch->scale : 0.0;
            driver->switches[k].shown = buffer->shown[k];
        }
}

LaneDevice lane_driver_create(const Circuit *wide, bool (*carry_out)(Buffer *buffer, const Step *step))
{
    static const LaneHooks hooks = {.steps = {.look_ahead = look_ahead, .accept = accept}, .board = board};
    LaneDriver *driver = (LaneDriver *)lanes_create(wide->arena, sizeof(LaneDriver) / sizeof(Lanes));
    driver->arena = wide->arena;
    driver->carry_out = carry_out;
    return (LaneDevice){&hooks, driver};
}
