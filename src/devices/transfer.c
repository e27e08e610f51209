/* A current that is H(s) times a voltage. Partial fractions run by recursive convolution. What has none that
 * are well behaved (repeated, zero or unstable poles, or more zeros than poles) becomes state equations. */
#include "devices/common/builder.h"

#include "devices/common/convolver.h"
#include "fit/factored.h"
#include "netlist/flat/transfer.h"

#include <math.h>

/* A pole that moves its state by less than this in the whole run is an integrator to the convolver. */
constexpr double LEAST_DECAY = 1e-4;

/* Gives an integrator an operating point. */
constexpr double INTEGRATOR_LEAK = 1e-9;

/* Rounding may put a root on the imaginary axis this far to its right. */
constexpr double ROOT_ROUNDING = 1e-7;

typedef struct {
    Variable out, plus, minus;
} Terminals;

typedef struct {
    Terminals at;
    Convolver *convolver;
} Filter;

static void inject(Stamps *stamps, Terminals at, double siemens)
{
    stamp_transfer(stamps, 0, at.out, at.plus, at.minus, siemens);
}

static void start(void *self, const double *x, bool from_operating_point)
{
    Filter *filter = self;
    filter->convolver->input[0] = from_operating_point ? x[filter->at.plus] - x[filter->at.minus] : 0.0;
    convolver_start(filter->convolver);
}

static void stamp_step(void *self, const Step *step, Stamps *stamps)
{
    Filter *filter = self;
    inject(stamps, filter->at, convolver_rung(filter->convolver, step)->direct_rows[0]);
}

static void load(void *self, const Step *step)
{
    Filter *filter = self;
    convolver_advance(filter->convolver, step);
    step->rhs[filter->at.out] += filter->convolver->history[0];
}

static void accept(void *self, const Step *step)
{
    Filter *filter = self;
    filter->convolver->next_input[0] = step->x[filter->at.plus] - step->x[filter->at.minus];
    convolver_accept(filter->convolver);
}

static void imitate(void *self, const void *model)
{
    convolver_imitate(((Filter *)self)->convolver, ((const Filter *)model)->convolver);
}

static void reveal(const void *self, Arena *arena, Numbers *terms)
{
    convolver_reveal(((const Filter *)self)->convolver, arena, terms);
}

static void disturb(void *self, double volts)
{
    convolver_disturb(((const Filter *)self)->convolver, volts);
}

/* The partial fractions are exact. */
static void respond(void *self, double complex s, ComplexStamps *stamps)
{
    const Filter *filter = self;
    const Rational *rational = filter->convolver->rational;
    double complex *basis = NEW_ARRAY(stamps->arena, double complex, rational->poles.order);
    poles_basis(&rational->poles, s, basis);
    stamp_complex(stamps, 0, filter->at.out, filter->at.plus, filter->at.minus,
                  rational_entry(rational, 0, basis));
}

static void add_filter(Builder *builder, Terminals at, const Rational *rational)
{
    static const DeviceHooks hooks = {.start = start,
                                      .stamp_step = stamp_step,
                                      .load = load,
                                      .respond = respond,
                                      .accept = accept,
                                      .leap = leap_freely,
                                      .imitate = imitate,
                                      .reveal = reveal,
                                      .disturb = disturb};
    Circuit *circuit = builder->circuit;
    Filter *filter = NEW(builder->arena, Filter);
    *filter =
        (Filter){at, convolver_create(circuit, arena_copy(builder->arena, rational, 1, sizeof *rational), 1)};
    circuit_variable(circuit, at.plus)->watched = circuit_variable(circuit, at.minus)->watched = true;
    inject(&circuit->static_conductance, at, rational_at_dc(builder->arena, rational)[0]);
    circuit_add_device(circuit, (Device){.hooks = &hooks, .self = filter});
}

static void add_foster(Builder *builder, Terminals at, const TransferSpec *spec)
{
    Roots poles = {}, residues = {};
    FOR_EACH (const FosterTerm, term, spec->terms) {
        double side = term->pole.im < 0.0 ? -1.0 : 1.0;
        double complex residue = spec->gain * (term->residue.re + I * side * term->residue.im);
        PUSH(builder->arena, &poles, term->pole.re + I * side * term->pole.im);
        PUSH(builder->arena, &residues, term->pole.im == 0.0 ? 2.0 * creal(residue) : residue);
    }
    Rational rational =
        rational_from_residues(builder->arena, spec->gain * spec->constant, &poles, residues.items);
    add_filter(builder, at, &rational);
    if (spec->slope != 0.0)
        inject(&builder->circuit->capacitance, at, spec->gain * spec->slope);
}

/* Adds (c[0] + c[1] S + c[2] S^2) w to an equation, where S = s / rate and w[1] = S w[0]. */
static void stamp_polynomial(Circuit *circuit, Variable row, const double c[3], double rate,
                             const Variable w[2])
{
    stamp(&circuit->conductance, row, w[0], c[0]);
    stamp(&circuit->conductance, row, w[1], c[1]);
    stamp(&circuit->capacitance, row, w[1], c[2] / rate);
}

/* denominator * w = input, and output = numerator * w. Returns the output. */
static Variable add_section(Builder *builder, const Primitive *owner, const Section *section, Terminals input)
{
    Circuit *circuit = builder->circuit;
    Variable w[] = {builder_inner_node(builder, owner), builder_inner_node(builder, owner)};
    Variable output = builder_inner_node(builder, owner);
    stamp(&circuit->conductance, w[1], w[1], 1.0);
    stamp(&circuit->capacitance, w[1], w[0], -1.0 / section->rate);
    stamp_polynomial(circuit, w[0], section->denominator, section->rate, w);
    inject(&circuit->conductance, (Terminals){w[0], input.plus, input.minus}, 1.0);
    if (section->denominator[0] == 0.0)
        stamp(&circuit->static_conductance, w[0], w[0], INTEGRATOR_LEAK);
    stamp_polynomial(circuit, output, section->numerator, section->rate, w);
    stamp(&circuit->conductance, output, output, -1.0);
    return output;
}

static Roots roots_of(Arena *arena, const Root *roots, size_t count)
{
    Roots upper = {};
    for (size_t k = 0; k < count; k++)
        PUSH(arena, &upper, roots[k].re + I * fabs(roots[k].im));
    return upper;
}

/* A pole and a zero in the same place, as in s / s, do nothing. */
static void cancel_common_roots(Factored *function)
{
    Roots *zeros = &function->zeros, *poles = &function->poles;
    for (size_t z = zeros->count; z-- > 0;)
        for (size_t p = 0; p < poles->count; p++)
            if (poles->items[p] == zeros->items[z]) {
                poles->items[p] = poles->items[--poles->count];
                zeros->items[z] = zeros->items[--zeros->count];
                break;
            }
}

static bool factorise(Arena *arena, const TransferSpec *spec, Factored *function)
{
    *function = (Factored){spec->gain, roots_of(arena, spec->zeros.items, spec->zeros.count),
                           roots_of(arena, spec->poles.items, spec->poles.count)};
    if (spec->form == TRANSFER_LAPLACE) {
        function->gain *= LAST(spec->numerator) / LAST(spec->denominator);
        if (!polynomial_roots(arena, &spec->numerator, &function->zeros) ||
            !polynomial_roots(arena, &spec->denominator, &function->poles))
            return false;
    }
    cancel_common_roots(function);
    return isfinite(function->gain);
}

static void warn_of_poles(const Builder *builder, const Primitive *primitive, const Roots *poles)
{
    Diagnostics *diagnostics = builder->circuit->diagnostics;
    FOR_EACH (const double complex, pole, *poles) {
        if (creal(*pole) > ROOT_ROUNDING * cabs(*pole))
            report_warning(diagnostics, primitive->where,
                           "%s is unstable: it has a pole in the right half plane", primitive->name);
        if (*pole == 0.0 && !builder->analysis->skip_operating_point)
            report_warning(diagnostics, primitive->where,
                           "%s integrates, so its operating point is enormous unless its input is zero then",
                           primitive->name);
    }
}

static bool build_transfer(Builder *builder, const Primitive *primitive)
{
    const TransferSpec *spec = primitive->model;
    Terminals at = {builder_terminal(builder, primitive, 0), builder_terminal(builder, primitive, 1),
                    builder_terminal(builder, primitive, 2)};
    if (spec->form == TRANSFER_FOSTER) {
        add_foster(builder, at, spec);
        return true;
    }
    Factored function;
    if (!factorise(builder->arena, spec, &function))
        return report_error(builder->circuit->diagnostics, primitive->where,
                            "the coefficients of %s span too wide a range to compute with", primitive->name);
    warn_of_poles(builder, primitive, &function.poles);
    double stop = builder->analysis->stop, run_rate = stop > 0.0 ? 1.0 / stop : 1.0;
    Rational rational;
    if (factored_to_rational(builder->arena, &function, LEAST_DECAY * run_rate, &rational)) {
        add_filter(builder, at, &rational);
        return true;
    }
    Cascade cascade = factored_to_cascade(builder->arena, &function, run_rate);
    FOR_EACH (const Section, section, cascade.sections)
        at = (Terminals){at.out, add_section(builder, primitive, section, at), 0};
    inject(&builder->circuit->conductance, at, cascade.gain);
    return true;
}

const DeviceKind transfer_device = {.build = build_transfer};
