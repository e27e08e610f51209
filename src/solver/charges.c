#include "solver/charges.h"

#include "base/maths.h"

typedef struct {
    Device device;
    double *charge, *flow;       /* [terminal], at the last accepted time */
    double *trial, *capacitance; /* [terminal] and [terminal][terminal]: work space */
} Integrated;

static double charge(void *self, const double *x, double *charges, double *capacitance)
{
    const Device *device = &((Integrated *)self)->device;
    return device->hooks->charge(device->self, x, charges, capacitance);
}

static double flow_at(const Integrated *self, const Step *step, size_t terminal)
{
    return step->alpha * (self->trial[terminal] - self->charge[terminal]) -
           (step->damped ? 0.0 : self->flow[terminal]);
}

static double evaluate(void *pointer, const Step *step, double *current, double *slope)
{
    Integrated *self = pointer;
    const Device *device = &self->device;
    size_t n = device->terminal_count;
    memset(current, 0, n * sizeof *current);
    memset(slope, 0, n * n * sizeof *slope);
    double reach =
        device->hooks->evaluate ? device->hooks->evaluate(device->self, step, current, slope) : INFINITY;
    if (step->alpha == 0.0)
        return reach;
    reach = smaller(reach, charge(self, step->x, self->trial, self->capacitance));
    for (size_t k = 0; k < n; k++)
        current[k] += flow_at(self, step, k);
    for (size_t k = 0; k < n * n; k++)
        slope[k] += step->alpha * self->capacitance[k];
    return reach;
}

static double limit(void *self, const double *x, const double *move)
{
    const Device *device = &((Integrated *)self)->device;
    return device->hooks->limit(device->self, x, move);
}

static void start(void *pointer, const double *x, [[maybe_unused]] bool from_operating_point)
{
    Integrated *self = pointer;
    charge(self, x, self->charge, self->capacitance);
}

static void accept(void *pointer, const Step *step)
{
    Integrated *self = pointer;
    charge(self, step->x, self->trial, self->capacitance);
    for (size_t k = 0; k < self->device.terminal_count; k++) {
        self->flow[k] = flow_at(self, step, k);
        self->charge[k] = self->trial[k];
    }
}

/* Each terminal is put out by another amount, since only their differences count. */
static void disturb(void *pointer, double volts)
{
    Integrated *self = pointer;
    size_t n = self->device.terminal_count;
    for (size_t k = 0; k < n * n; k++)
        self->charge[k / n] += self->capacitance[k] * volts * (double)(k % n + 1);
}

Device charges_integrated(Arena *arena, Device device)
{
    size_t n = device.terminal_count;
    Integrated *self = NEW(arena, Integrated);
    *self = (Integrated){.device = device,
                         .charge = NEW_ARRAY(arena, double, n),
                         .flow = NEW_ARRAY(arena, double, n),
                         .trial = NEW_ARRAY(arena, double, n),
                         .capacitance = NEW_ARRAY(arena, double, n *n)};
    DeviceHooks *hooks = NEW(arena, DeviceHooks);
    *hooks = (DeviceHooks){.start = start,
                           .evaluate = evaluate,
                           .limit = device.hooks->limit ? limit : nullptr,
                           .charge = charge,
                           .accept = accept,
                           .leap = leap_freely,
                           .disturb = disturb};
    return (Device){hooks, self, device.terminals, n};
}
