/* MOSFETs and bipolar transistors. Their laws are in models/transistor. */
#include "devices/transistor/meyer.h"
#include "models/transistor/bipolar.h"
#include "models/transistor/mosfet.h"

/* No law bends more sharply than an exponential of this many volts, which is kT/q at -40 degrees. A distance
 * d from where it was last worked out, its tangent is then off by what d^2 / (2 SHARPEST_VOLTS) would make.
 */
constexpr double SHARPEST_VOLTS = 0.02;

/* That may be this many times what Newton's method may leave: a hundredth of the tolerance. */
constexpr double TANGENT_ALLOWANCE = 10.0;

/* The currents into the terminals, or their charges. */
typedef struct {
    double value[TRANSISTOR_TERMINALS], slope[TRANSISTOR_TERMINALS][TRANSISTOR_TERMINALS];
} Plane;

typedef struct {
    Terminals terminals;
    const Mosfet *mosfet; /* one of these two */
    const Bipolar *bipolar;
    bool stores_charge;
    double volts[CONTROLS]; /* against the last terminal, at which the planes touch the law */
    double reach_squared;   /* within which they stand for it, in the present step */
    Plane currents, charges;
} Transistor;

static void work_out_law(Transistor *self, const double *x)
{
    double volts[CONTROLS];
    Flows flows;
    terminals_read(&self->terminals, x, volts);
    for (size_t k = 0; k < CONTROLS; k++)
        self->volts[k] = self->terminals.polarity * volts[k];
    if (self->mosfet)
        mosfet_flows(self->mosfet, volts, &flows);
    else
        bipolar_flows(self->bipolar, volts, &flows);
    terminals_write(&self->terminals, flows.current, self->currents.value, *self->currents.slope);
    if (self->stores_charge)
        terminals_write(&self->terminals, flows.charge, self->charges.value, *self->charges.slope);
}

/* Reads one of its planes at x, after moving them there if that is out of reach. */
SPECIALISED void follow(Transistor *self, const double *x, const Plane *plane, double *restrict value,
                        double *restrict slope)
{
    const Variable *nodes = self->terminals.variables;
    double last = x[nodes[CONTROLS]], a = x[nodes[0]] - last - self->volts[0],
           b = x[nodes[1]] - last - self->volts[1], c = x[nodes[2]] - last - self->volts[2];
    if (!(a * a + b * b + c * c <= self->reach_squared)) {
        work_out_law(self, x);
        a = b = c = 0.0;
    }
    for (size_t k = 0; k < TRANSISTOR_TERMINALS; k++)
        value[k] = plane->value[k] + plane->slope[k][0] * a + plane->slope[k][1] * b + plane->slope[k][2] * c;
    memcpy(slope, plane->slope, sizeof plane->slope);
}

static double evaluate(void *pointer, const Step *step, double *current, double *slope)
{
    Transistor *self = pointer;
    self->reach_squared =
        step->alpha == 0.0 ? 0.0 : 2.0 * SHARPEST_VOLTS * TANGENT_ALLOWANCE * step->negligible;
    follow(self, step->x, &self->currents, current, slope);
    return INFINITY;
}

static double charge(void *pointer, const double *x, double *charges, double *capacitance)
{
    Transistor *self = pointer;
    follow(self, x, &self->charges, charges, capacitance);
    return INFINITY;
}

static double limit(void *pointer, const double *x, const double *move)
{
    const Transistor *self = pointer;
    double volts[CONTROLS], change[CONTROLS];
    terminals_read(&self->terminals, x, volts);
    for (size_t k = 0; k < CONTROLS; k++)
        change[k] = self->terminals.polarity * (move[k] - move[CONTROLS]);
    return self->mosfet ? mosfet_safe_share(self->mosfet, volts, change)
                        : bipolar_safe_share(self->bipolar, volts, change);
}

static bool current_is_read(const Primitive *primitive)
{
    return primitive->current_is_read;
}

/* Puts an ammeter before the drain or the collector, and returns the node behind it. */
static Variable add_ammeter(Builder *builder, const Primitive *primitive, Variable branch)
{
    Variable pin = builder_terminal(builder, primitive, 0), inner = builder_inner_node(builder, primitive);
    stamp_transfer(&builder->circuit->conductance, pin, inner, branch, 0, primitive->multiplier);
    stamp_transfer(&builder->circuit->conductance, branch, 0, pin, inner, 1.0);
    return inner;
}

static Transistor *add_transistor(Builder *builder, const Primitive *primitive, double polarity, bool stores)
{
    static const DeviceHooks resistive = {.evaluate = evaluate, .limit = limit},
                             storing = {.evaluate = evaluate, .charge = charge, .limit = limit};
    Transistor *self = NEW(builder->arena, Transistor);
    *self = (Transistor){.terminals = {.polarity = polarity, .multiplier = primitive->multiplier},
                         .stores_charge = stores,
                         .volts = {NAN}};
    for (size_t k = 0; k < TRANSISTOR_TERMINALS; k++) {
        Variable branch = k == 0 ? builder->branch_of[primitive->index] : 0;
        self->terminals.variables[k] =
            branch ? add_ammeter(builder, primitive, branch) : builder_terminal(builder, primitive, k);
        circuit_variable(builder->circuit, self->terminals.variables[k])->watched = true;
    }
    circuit_add_device(builder->circuit, (Device){stores ? &storing : &resistive, self,
                                                  self->terminals.variables, TRANSISTOR_TERMINALS});
    return self;
}

static bool build_mosfet(Builder *builder, const Primitive *primitive)
{
    const MosfetSpec *spec = primitive->model;
    Mosfet *mosfet = NEW(builder->arena, Mosfet);
    const char *fault = mosfet_prepare(mosfet, spec);
    if (fault)
        return report_error(builder->circuit->diagnostics, primitive->where,
                            "the model of %s is not physical: %s", primitive->name, fault);
    Transistor *self = add_transistor(builder, primitive, spec->polarity, mosfet_stores_charge(mosfet));
    self->mosfet = mosfet;
    if (!mosfet->is_bsim3 && mosfet->level1.oxide > 0.0)
        add_meyer_capacitances(builder, &self->terminals, &mosfet->level1);
    return true;
}

static bool build_bipolar(Builder *builder, const Primitive *primitive)
{
    const BipolarSpec *spec = primitive->model;
    Bipolar *bipolar = NEW(builder->arena, Bipolar);
    bipolar_prepare(bipolar, spec);
    bool stores = spec->cje + spec->cjc + spec->tf + spec->tr > 0.0;
    add_transistor(builder, primitive, spec->polarity, stores)->bipolar = bipolar;
    return true;
}

const DeviceKind mosfet_device = {.needs_branch = current_is_read, .build = build_mosfet};
const DeviceKind bipolar_device = {.needs_branch = current_is_read, .build = build_bipolar};
