/* They derive from no charge that the solver could integrate. So a step moves the mean of each capacitance at
 * its two ends, times the change of its voltage. */
#include "devices/transistor/meyer.h"

typedef struct {
    double volts, farads, current; /* from the gate to one terminal, at the last accepted time */
} Branch;

typedef struct {
    const Terminals *terminals;
    const Level1 *law;
    Branch branches[TRANSISTOR_TERMINALS];
} Meyer;

/* currents, after: [terminal], out. */
static void take_step(const Meyer *self, const Step *step, const double *x, Dual *currents, Branch *after)
{
    double volts[CONTROLS];
    Dual farads[TRANSISTOR_TERMINALS];
    terminals_read(self->terminals, x, volts);
    level1_gate_capacitances(self->law, volts, farads);
    const Dual levels[] = {{volts[0], 1, 0, 0}, {volts[1], 0, 1, 0}, {volts[2], 0, 0, 1}, {}};
    for (size_t k = 0; k < TRANSISTOR_TERMINALS; k++) {
        const Branch *before = &self->branches[k];
        Dual across = levels[MOS_GATE] - levels[k];
        Dual moved = 0.5 * times(plus(farads[k], before->farads), plus(across, -before->volts));
        currents[k] = plus(step->alpha * moved, step->damped || step->alpha == 0.0 ? 0.0 : -before->current);
        after[k] = (Branch){across[0], farads[k][0], currents[k][0]};
    }
}

static double evaluate(void *pointer, const Step *step, double *current, double *slope)
{
    const Meyer *self = pointer;
    Dual from_gate[TRANSISTOR_TERMINALS];
    take_step(self, step, step->x, from_gate, (Branch[TRANSISTOR_TERMINALS]){});
    Dual flows[] = {[MOS_DRAIN] = -from_gate[MOS_DRAIN],
                    [MOS_GATE] = from_gate[MOS_DRAIN] + from_gate[MOS_BULK] + from_gate[MOS_SOURCE],
                    [MOS_BULK] = -from_gate[MOS_BULK]};
    terminals_write(self->terminals, flows, current, slope);
    return INFINITY;
}

/* The transistor limits the moves. This has its residual judged too. */
static double limit([[maybe_unused]] void *self, [[maybe_unused]] const double *x,
                    [[maybe_unused]] const double *move)
{
    return 1.0;
}

static void accept(void *pointer, const Step *step)
{
    Meyer *self = pointer;
    take_step(self, step, step->x, (Dual[TRANSISTOR_TERMINALS]){}, self->branches);
}

static void start(void *pointer, const double *x, [[maybe_unused]] bool from_operating_point)
{
    Meyer *self = pointer;
    take_step(self, &(Step){}, x, (Dual[TRANSISTOR_TERMINALS]){}, self->branches);
}

static bool settle(void *self, double *x)
{
    start(self, x, true);
    return false;
}

/* The next step then finds that so many volts' worth of charge has left the gate. */
static void disturb(void *pointer, double volts)
{
    Meyer *self = pointer;
    for (size_t k = 0; k < TRANSISTOR_TERMINALS; k++)
        self->branches[k].volts -= volts;
}

static void respond(void *pointer, double complex s, ComplexStamps *stamps)
{
    const Meyer *self = pointer;
    const Variable *nodes = self->terminals->variables;
    for (size_t k = 0; k < TRANSISTOR_TERMINALS; k++)
        stamp_complex(stamps, nodes[MOS_GATE], nodes[k], nodes[MOS_GATE], nodes[k],
                      s * self->terminals->multiplier * self->branches[k].farads);
}

void add_meyer_capacitances(Builder *builder, const Terminals *terminals, const Level1 *law)
{
    static const DeviceHooks hooks = {.settle = settle,
                                      .start = start,
                                      .evaluate = evaluate,
                                      .limit = limit,
                                      .respond = respond,
                                      .accept = accept,
                                      .leap = leap_freely,
                                      .disturb = disturb};
    Meyer *self = NEW(builder->arena, Meyer);
    *self = (Meyer){.terminals = terminals, .law = law};
    circuit_add_device(builder->circuit, (Device){&hooks, self, terminals->variables, TRANSISTOR_TERMINALS});
}
