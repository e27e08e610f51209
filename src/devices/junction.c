/* The junction of a diode: Shockley's current, with the charge of its depletion layer and of transit. */
#include "devices/common/builder.h"

#include "base/maths.h"
#include "devices/anchor.h"
#include "models/transistor/pn.h"
#include "netlist/flat/junction.h"

typedef struct {
    Variable terminals[2];
    JunctionSpec spec;      /* at the run's temperature */
    double thermal_voltage; /* kT/q */
    double multiplier;
} Junction;

static Tangent exponential(double most, double amperes, double volts, double thermal_voltage)
{
    double exponent = volts / thermal_voltage + log(amperes), top = log(most);
    double current = exp(smaller(exponent, top));
    return (Tangent){current * (1.0 + larger(exponent - top, 0.0)), current / thermal_voltage};
}

static DepletionLayer layer_of(const JunctionSpec *spec)
{
    return (DepletionLayer){spec->capacitance, spec->potential, spec->grading, spec->forward_share};
}

static double across(const Junction *junction, const double *x)
{
    return x[junction->terminals[0]] - x[junction->terminals[1]];
}

static Tangent junction_current(const Junction *junction, JunctionCurrent law, double volts)
{
    return law.amperes > 0.0
               ? exponential(LARGEST_AMPERES, law.amperes, volts, law.emission * junction->thermal_voltage)
               : (Tangent){};
}

/* It grows with the width of the depletion layer, as ((1 - v / VJ)^2 + 0.005)^(M / 2). */
static Tangent recombination_current(const Junction *junction, double volts)
{
    const JunctionSpec *spec = &junction->spec;
    Tangent current = junction_current(junction, spec->recombination, volts);
    current.value -= spec->recombination.amperes;
    double rest = 1.0 - volts / spec->potential, square = rest * rest + 0.005;
    double width = pow(square, 0.5 * spec->grading),
           growth = -spec->grading * rest / (spec->potential * square);
    return (Tangent){width * current.value, width * (current.slope + growth * current.value)};
}

/* High injection makes I / (1 + sqrt(I / IKF)) of it. */
static Tangent forward_current(const Junction *junction, double volts)
{
    const JunctionSpec *spec = &junction->spec;
    double top = LARGEST_AMPERES;
    if (spec->knee_current > 0.0)
        top *= larger(1.0, LARGEST_AMPERES / spec->knee_current);
    Tangent current = exponential(top, spec->diffusion.amperes, volts,
                                  spec->diffusion.emission * junction->thermal_voltage);
    current.value -= spec->diffusion.amperes;
    if (spec->recombination.amperes > 0.0) {
        Tangent added = recombination_current(junction, volts);
        current = (Tangent){current.value + added.value, current.slope + added.slope};
    }
    if (spec->knee_current == 0.0 || current.value <= 0.0)
        return current;
    double root = sqrt(current.value / spec->knee_current), share = 1.0 / (1.0 + root);
    return (Tangent){current.value * share, current.slope * (1.0 + 0.5 * root) * share * share};
}

static void write_out(const Junction *junction, Tangent tangent, double *value, double *slope)
{
    value[0] = junction->multiplier * tangent.value;
    slope[0] = junction->multiplier * tangent.slope;
    mirror_to_second_terminal(value, slope);
}

static Tangent whole_current(const Junction *junction, double volts)
{
    const JunctionSpec *spec = &junction->spec;
    Tangent conducted = forward_current(junction, volts);
    for (size_t k = 0; k < COUNT_OF(spec->breakdown) && isfinite(spec->breakdown_voltage); k++) {
        Tangent reverse = junction_current(junction, spec->breakdown[k], -volts - spec->breakdown_voltage);
        conducted = (Tangent){conducted.value - reverse.value, conducted.slope + reverse.slope};
    }
    return conducted;
}

static double evaluate(void *self, const Step *step, double *current, double *slope)
{
    const Junction *junction = self;
    write_out(junction, whole_current(junction, across(junction, step->x)), current, slope);
    return INFINITY;
}

static double share_of_rise(const Junction *junction, JunctionCurrent law, double volts, double rise)
{
    if (law.amperes == 0.0)
        return 1.0;
    double thermal_voltage = law.emission * junction->thermal_voltage;
    return safe_share_of_rise(critical_voltage(law.amperes, thermal_voltage), thermal_voltage, volts, rise);
}

static double limit(void *self, const double *x, const double *move)
{
    const Junction *junction = self;
    const JunctionSpec *spec = &junction->spec;
    double volts = across(junction, x), rise = move[0] - move[1];
    if (rise > 0.0)
        return smaller(share_of_rise(junction, spec->diffusion, volts, rise),
                       share_of_rise(junction, spec->recombination, volts, rise));
    double share = 1.0;
    for (size_t k = 0; k < COUNT_OF(spec->breakdown) && isfinite(spec->breakdown_voltage); k++)
        share = smaller(share,
                        share_of_rise(junction, spec->breakdown[k], -volts - spec->breakdown_voltage, -rise));
    return share;
}

static double charge(void *self, const double *x, double *charges, double *capacitance)
{
    const Junction *junction = self;
    double volts = across(junction, x), transit_time = junction->spec.transit_time;
    DepletionLayer layer = layer_of(&junction->spec);
    Tangent stored = depletion_charge(&layer, volts);
    Tangent moving = transit_time > 0.0 ? whole_current(junction, volts) : (Tangent){};
    write_out(
        junction,
        (Tangent){stored.value + transit_time * moving.value, stored.slope + transit_time * moving.slope},
        charges, capacitance);
    return INFINITY;
}

/* The saturation current and the built-in potential follow the intrinsic carrier density. */
static void set_temperature(Junction *junction)
{
    JunctionSpec *spec = &junction->spec;
    double kelvin = spec->temperature + ZERO_CELSIUS, nominal = spec->nominal_temperature + ZERO_CELSIUS;
    double ratio = kelvin / nominal, thermal = VOLTS_PER_KELVIN * kelvin;
    junction->thermal_voltage = thermal;
    double growth = (ratio - 1.0) * spec->energy_gap / thermal + spec->temperature_exponent * log(ratio);
    spec->diffusion.amperes *= exp(growth / spec->diffusion.emission);
    if (spec->recombination.amperes > 0.0)
        spec->recombination.amperes *= exp(growth / spec->recombination.emission);
    DepletionLayer layer = depletion_layer_at(layer_of(spec), kelvin, nominal);
    spec->capacitance = layer.capacitance;
    spec->potential = layer.potential;
}

static bool build_junction(Builder *builder, const Primitive *primitive)
{
    static const DeviceHooks resistive = {.evaluate = evaluate, .limit = limit},
                             storing = {.evaluate = evaluate, .charge = charge, .limit = limit};
    Junction *junction = NEW(builder->arena, Junction);
    *junction =
        (Junction){.spec = *(const JunctionSpec *)primitive->model, .multiplier = primitive->multiplier};
    set_temperature(junction);
    for (size_t k = 0; k < 2; k++) {
        junction->terminals[k] = builder_terminal(builder, primitive, k);
        circuit_variable(builder->circuit, junction->terminals[k])->watched = true;
        if (junction->spec.capacitance == 0.0)
            anchor_if_adrift(builder, primitive->nodes[k]);
    }
    bool stores = junction->spec.capacitance > 0.0 || junction->spec.transit_time > 0.0;
    circuit_add_device(builder->circuit,
                       (Device){stores ? &storing : &resistive, junction, junction->terminals, 2});
    return true;
}

const DeviceKind junction_device = {.build = build_junction};
