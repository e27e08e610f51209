/* MOSFETs and bipolar transistors. Their laws are in models/transistor. */
#include "devices/transistor/meyer.h"
#include "models/transistor/bipolar.h"
#include "models/transistor/mosfet.h"

/* No law bends more sharply than an exponential of this many volts, which is kT/q at -40 degrees. A distance d
 * from where it was last worked out, its tangent is then off by what d^2 / (2 SHARPEST_VOLTS) would make. */
constexpr double SHARPEST_VOLTS = 0.02;

/* That may be this many times what Newton's method may leave: a hundredth of the tolerance. */
constexpr double TANGENT_ALLOWANCE = 10.0;

typedef struct {
    Terminals terminals;
    const Mosfet *mosfet; /* one of these two */
    const Bipolar *bipolar;
    double volts[CONTROLS]; /* at which `flows` hold */
    double radius;          /* within which their tangent does, in the present step */
    Flows flows;
} Transistor;

/* Brings the flows to within the radius of x. offset: [CONTROLS], out: what remains. */
SPECIALISED void follow(Transistor *self, const double *x, double *offset)
{
    double volts[CONTROLS];
    terminals_read(&self->terminals, x, volts);
    bool is_near = true;
    for (size_t k = 0; k < CONTROLS; k++) {
        offset[k] = volts[k] - self->volts[k];
        is_near &= fabs(offset[k]) <= self->radius;
    }
    if (is_near)
        return;
    for (size_t k = 0; k < CONTROLS; k++) {
        self->volts[k] = volts[k];
        offset[k] = 0.0;
    }
    if (self->mosfet)
        mosfet_flows(self->mosfet, volts, &self->flows);
    else
        bipolar_flows(self->bipolar, volts, &self->flows);
}

static double evaluate(void *pointer, const Step *step, double *current, double *slope)
{
    Transistor *self = pointer;
    double offset[CONTROLS];
    self->radius = step->alpha == 0.0 ? 0.0 : sqrt(2.0 * SHARPEST_VOLTS * TANGENT_ALLOWANCE * step->negligible);
    follow(self, step->x, offset);
    terminals_write(&self->terminals, self->flows.current, offset, current, slope);
    return INFINITY;
}

static double charge(void *pointer, const double *x, double *charges, double *capacitance)
{
    Transistor *self = pointer;
    double offset[CONTROLS];
    follow(self, x, offset);
    terminals_write(&self->terminals, self->flows.charge, offset, charges, capacitance);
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
