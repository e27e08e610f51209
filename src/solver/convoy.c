#include "solver/convoy.h"

#include "solver/lane_solver.h"
#include "solver/partition.h"

struct Convoy {
    Stepper *lanes[LANE_COUNT], *wide;
    uint64_t ticks_ahead[LANE_COUNT]; /* of the first lane */
    double ahead[LANE_COUNT];         /* the same in seconds */
    Call *blind[LANE_COUNT];          /* each lane's blind devices */
    size_t variables, device_count;
    LaneDevice *devices;    /* [device] */
    Passengers *passengers; /* [device] */
    ARRAY(Variable) driven; /* that are watched */
    SolverStatistics counts;
};

static bool acts_in_steps(const DeviceHooks *hooks)
{
    return hooks->look_ahead || hooks->load || hooks->evaluate || hooks->review || hooks->accept ||
           hooks->stamp_step;
}

static bool can_be_widened(const Circuit *circuit)
{
    FOR_EACH (const Device, device, circuit->devices)
        if (acts_in_steps(device->hooks) && !device->hooks->widen && !device->hooks->is_blind)
            return false;
    FOR_EACH (const Probe, probe, circuit->probes)
        if (probe->compute)
            return false;
    return circuit_unknown_count(circuit) <= MOST_PORTS && kernels_have_lanes(circuit->kernels);
}

/* If one run spends a share p of its time at a rung or above, then all the lanes do so for p^LANE_COUNT. */
double convoy_slowing(const Stepper *run)
{
    if (!can_be_widened(run->circuit))
        return INFINITY;
    double time = 0.0, steps = 0.0, all_above = 0.0;
    for (int rung = RUNGS - 1; rung >= 0; rung--) {
        time += ldexp((double)run->steps_at[rung], rung);
        double all_here = pow(time / (double)run->ticks, LANE_COUNT);
        steps += ldexp((all_here - all_above) * (double)run->ticks, -rung);
        all_above = all_here;
    }
    return steps / (double)run->steps;
}

/* Blind devices drive each lane's own solution, from which their values are gathered. */
static double drive(void *self, const Step *wide)
{
    const Convoy *convoy = self;
    Step step = {.length = wide->length,
                 .rate = wide->rate,
                 .tolerance = wide->tolerance,
                 .resolution = wide->resolution};
    double error = 0.0;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        const Stepper *stepper = convoy->lanes[lane];
        double ahead = convoy->ahead[lane];
        step.start = wide->start + ahead;
        step.time = wide->time + ahead;
        step.previous = step.x = stepper->solutions.x[0];
        for (const Call *call = convoy->blind[lane]; call->judge; call++)
            error = larger(error, call->judge(call->self, &step));
        FOR_EACH (const Variable, v, convoy->driven)
            wide->x[*v * LANE_COUNT + lane] = step.x[*v];
    }
    return error;
}

static Entry in_lane(Entry entry, Variable lane)
{
    return (Entry){entry.row * LANE_COUNT + lane, entry.column * LANE_COUNT + lane, entry.value};
}

static void widen_stamps(Stamps *wide, const Stamps *stamps)
{
    FOR_EACH (const Entry, entry, stamps->entries)
        for (Variable lane = 0; lane < LANE_COUNT; lane++)
            PUSH(wide->arena, &wide->entries, in_lane(*entry, lane));
}

/* All but its devices. */
static Circuit *widen_circuit(Arena *arena, const Circuit *circuit)
{
    Circuit *wide = circuit_create(arena, nullptr);
    wide->variables.count = 0;
    FOR_EACH (const VariableInfo, info, circuit->variables)
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            PUSH(arena, &wide->variables, *info);
    widen_stamps(&wide->conductance, &circuit->conductance);
    widen_stamps(&wide->capacitance, &circuit->capacitance);
    FOR_EACH (const Probe, probe, circuit->probes)
        for (Variable lane = 0; lane < LANE_COUNT; lane++) {
            PUSH(arena, &wide->probes, (Probe){probe->name, probe->floor, probe->offset});
            FOR_EACH (const Entry, term, probe->terms)
                PUSH(arena, &LAST(wide->probes).terms, in_lane(*term, lane));
        }
    wide->stimulus_swing = circuit->stimulus_swing;
    wide->memory = circuit->memory;
    return wide;
}

static void add_devices(Convoy *convoy, Circuit *wide, const Circuit *circuit)
{
    static const DeviceHooks drivers = {.look_ahead = drive};
    if (convoy->driven.count > 0) /* it comes first, since it writes them all */
        circuit_add_device(wide, (Device){.hooks = &drivers, .self = convoy});
    for (size_t k = 0; k < circuit->devices.count; k++) {
        const Device *device = &circuit->devices.items[k];
        if (!device->hooks->widen)
            continue;
        convoy->devices[k] = device->hooks->widen(device->self, wide);
        circuit_add_device(
            wide, (Device){.hooks = &convoy->devices[k].hooks->steps, .self = convoy->devices[k].self});
    }
}

Convoy *convoy_create(Arena *arena, const Stepper *model, bool is_wary)
{
    const Circuit *circuit = model->circuit;
    size_t count = circuit->variables.count, devices = circuit->devices.count;
    Convoy *convoy = NEW(arena, Convoy);
    *convoy = (Convoy){.variables = count,
                       .device_count = devices,
                       .devices = NEW_ARRAY(arena, LaneDevice, devices),
                       .passengers = NEW_ARRAY(arena, Passengers, devices)};
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        convoy->blind[lane] = NEW_ARRAY(arena, Call, devices + 1);
    double *x = arena_vector(arena, count * LANE_COUNT);
    for (Variable v = 0; v < count; v++) {
        const VariableInfo *info = circuit_variable(circuit, v);
        if (info->kind == VARIABLE_DRIVEN && info->watched)
            PUSH(arena, &convoy->driven, v);
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            x[v * LANE_COUNT + lane] = stepper_solution(model)[v];
    }
    Circuit *wide = widen_circuit(arena, circuit);
    add_devices(convoy, wide, circuit);
    Tolerance tolerance = {model->accuracy.tolerance.share, NEW_ARRAY(arena, Extent, wide->probes.count)};
    LaneSolver *solver = lane_solver_create(arena, circuit, convoy->devices, convoy->lanes, &convoy->counts);
    convoy->wide =
        stepper_create_wide(wide, model->span, x, tolerance, lane_solver_equations(solver), &convoy->counts);
    if (is_wary)
        stepper_be_wary(convoy->wide);
    return convoy;
}

const Circuit *convoy_circuit(const Convoy *convoy)
{
    return convoy->wide->circuit;
}

double convoy_ahead(const Convoy *convoy, size_t lane)
{
    return convoy->ahead[lane];
}

/* The vectors that a stepper carries from step to step. */
enum { CARRIED = SOLUTIONS_KEPT + 2 };

static double *carried(const Stepper *stepper, size_t k)
{
    const Charges *charges = &stepper->integrator.charges;
    return k < SOLUTIONS_KEPT    ? stepper->solutions.x[k]
           : k == SOLUTIONS_KEPT ? charges->charge
                                 : charges->flow;
}

/* The lanes came by steps of different lengths, so each one's past is made a straight line. */
static void board_lane(Convoy *convoy, size_t lane)
{
    const Stepper *stepper = convoy->lanes[lane];
    Stepper *wide = convoy->wide;
    double *const *x = stepper->solutions.x;
    double stretching = wide->solutions.length[1] / stepper->solutions.length[1];
    for (size_t k = 0; k < CARRIED; k++)
        for (size_t v = 0; v < convoy->variables; v++)
            carried(wide, k)[v * LANE_COUNT + lane] =
                k >= SOLUTIONS_KEPT ? carried(stepper, k)[v]
                                    : x[1][v] + ((double)k - 1.0) * stretching * (x[2][v] - x[1][v]);
    wide->rung = stepper->rung < wide->rung ? stepper->rung : wide->rung;
    convoy->ticks_ahead[lane] = stepper->ticks - wide->ticks;
    convoy->ahead[lane] = (double)convoy->ticks_ahead[lane] * wide->tick;
    Call *blind = convoy->blind[lane];
    for (size_t k = 0; k < convoy->device_count; k++) {
        const Device *device = &stepper->circuit->devices.items[k];
        convoy->passengers[k].devices[lane] = device->self;
        convoy->passengers[k].ahead = convoy->ahead;
        if (device->hooks->is_blind)
            *blind++ = (Call){device->self, device->hooks->look_ahead};
    }
}

Stepper *convoy_board(Convoy *convoy, Stepper *const lanes[LANE_COUNT], const Swings *swings)
{
    Stepper *wide = convoy->wide;
    wide->circuit->diagnostics = lanes[0]->circuit->diagnostics;
    wide->is_done = false;
    wide->ticks = lanes[0]->ticks;
    wide->rung = lanes[0]->rung;
    wide->steps = wide->damped_steps = wide->forced_steps = wide->short_steps = 0;
    for (size_t k = 0; k < SOLUTIONS_KEPT; k++)
        wide->solutions.length[k] = lanes[0]->solutions.length[1];
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        convoy->lanes[lane] = lanes[lane];
        board_lane(convoy, lane);
    }
    for (size_t k = 0; k < convoy->device_count; k++)
        if (convoy->devices[k].hooks)
            convoy->devices[k].hooks->board(convoy->devices[k].self, &convoy->passengers[k]);
    convoy->counts = (SolverStatistics){};
    stepper_forget(wide, swings);
    return wide;
}

static ForcedSteps forced_in_lane(const Convoy *convoy, size_t lane)
{
    ForcedSteps forced = convoy->wide->forced;
    forced.longest_run = forced.run_variable % LANE_COUNT == lane ? forced.longest_run : 0;
    forced.jump = forced.jump_probe % LANE_COUNT == lane ? forced.jump : 0.0;
    forced.run_variable /= LANE_COUNT;
    forced.jump_probe /= LANE_COUNT;
    forced.run_time += convoy->ahead[lane];
    forced.jump_time += convoy->ahead[lane];
    return forced;
}

void convoy_alight(Convoy *convoy, const Swings *swings)
{
    const Stepper *wide = convoy->wide;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        Stepper *stepper = convoy->lanes[lane];
        for (size_t k = 0; k < CARRIED; k++)
            for (size_t v = 0; v < convoy->variables; v++)
                carried(stepper, k)[v] = carried(wide, k)[v * LANE_COUNT + lane];
        memcpy(stepper->solutions.length, wide->solutions.length, sizeof wide->solutions.length);
        stepper->rung = wide->rung;
        stepper->damped_steps = wide->damped_steps;
        stepper_set_clock(stepper, wide->ticks + convoy->ticks_ahead[lane]);
        stepper_forget(stepper, swings);
        stepper->forced = forced_in_lane(convoy, lane);
        stepper->statistics->steps += convoy->counts.steps;
        stepper->statistics->rejections += convoy->counts.rejections;
        stepper->statistics->iterations += convoy->counts.iterations;
    }
    for (size_t k = 0; k < convoy->device_count; k++)
        if (convoy->devices[k].hooks && convoy->devices[k].hooks->alight)
            convoy->devices[k].hooks->alight(convoy->devices[k].self);
}
