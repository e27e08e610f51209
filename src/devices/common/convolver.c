/* Each pole p has a state with x' = p (x - u), which at rest equals its input u. */
#include "devices/common/convolver.h"

#include "base/maths.h"

#include <assert.h>

static size_t grouped(size_t order)
{
    return (order + POLE_GROUP - 1) / POLE_GROUP * POLE_GROUP;
}

static size_t past_last_complex(const Poles *poles)
{
    size_t count = poles->order;
    while (count > 0 && cimag(poles->at[count - 1]) == 0.0)
        count--;
    return count;
}

static double *pack_residues(Arena *arena, const Rational *rational)
{
    size_t outputs = rational->outputs, inputs = rational->inputs, order = rational->poles.order;
    bool by_outputs = outputs < FEW_OUTPUTS;
    double *packed = arena_vector(arena, by_outputs ? outputs * inputs * padded(order)
                                                    : inputs * grouped(order) * padded(outputs));
    for (size_t i = 0; i < outputs; i++)
        for (size_t j = 0; j < inputs; j++)
            for (size_t k = 0; k < order; k++)
                packed[by_outputs ? (i * inputs + j) * padded(order) + k
                                  : (j * grouped(order) + k) * padded(outputs) + i] =
                    rational->residues[(i * inputs + j) * order + k];
    return packed;
}

Convolver *convolver_create(const Circuit *circuit, const Rational *rational, size_t copies)
{
    assert(copies == 1 || copies == 2);
    Arena *arena = circuit->arena;
    size_t order = rational->poles.order, states = copies * rational->inputs * padded(order);
    Convolver *convolver = NEW(arena, Convolver);
    *convolver = (Convolver){rational,
                             circuit,
                             circuit->kernels,
                             arena,
                             .bank = {copies, rational->inputs, rational->outputs, grouped(order),
                                      past_last_complex(&rational->poles), pack_residues(arena, rational),
                                      arena_vector(arena, states), arena_vector(arena, states)},
                             .input = arena_vector(arena, copies * padded(rational->inputs)),
                             .next_input = arena_vector(arena, copies * padded(rational->inputs)),
                             .history = arena_vector(arena, copies * padded(rational->outputs)),
                             .is_held = order == 0};
    convolver->past.states = arena_vector(arena, copies * rational->inputs);
    convolver->past.sums = arena_vector(arena, copies * rational->inputs);
    return convolver;
}

/* k: among the inputs of all the copies. */
static double input_of(const Convolver *convolver, size_t k)
{
    size_t inputs = convolver->bank.inputs;
    return convolver->input[k / inputs * padded(inputs) + k % inputs];
}

/* With the share of the latest input. */
static double whole_state(const Convolver *convolver, size_t k, size_t pole)
{
    return convolver->bank.state[k * padded(convolver->bank.order) + pole] +
           convolver->completion[pole] * input_of(convolver, k);
}

/* The states are still zero, so completing them with the whole input puts them at rest. */
void convolver_start(Convolver *convolver)
{
    const Poles *poles = &convolver->rational->poles;
    double *completion = arena_vector(convolver->arena, poles->order);
    for (size_t k = 0; k < poles->order; k += cimag(poles->at[k]) == 0.0 ? 1 : 2)
        completion[k] = 1.0;
    convolver->completion = completion;
    for (size_t k = 0; k < convolver->bank.copies * convolver->bank.inputs; k++)
        convolver->past.states[k] = input_of(convolver, k);
}

void convolver_imitate(Convolver *convolver, const Convolver *model)
{
    if (!convolver)
        return;
    const PoleBank *bank = &model->bank;
    size_t order = padded(bank->order);
    memcpy((double *)convolver->bank.state, bank->state,
           bank->copies * bank->inputs * order * sizeof(double));
    memcpy(convolver->input, model->input, bank->copies * padded(bank->inputs) * sizeof(double));
    memcpy(convolver->past.states, model->past.states, bank->copies * bank->inputs * sizeof(double));
    convolver->completion =
        memcpy(arena_vector(convolver->arena, order), model->completion, order * sizeof(double));
}

/* Its time constant, over the circuit's memory. */
static double slowness_of(const Convolver *convolver, size_t pole)
{
    return 1.0 / (fabs(creal(convolver->rational->poles.at[pole])) * convolver->circuit->memory);
}

/* The rate of a real pole that is slow beside the circuit's memory; else infinity. */
static double slow_rate(const Convolver *convolver, size_t pole)
{
    constexpr double LEAST_MEMORIES = 16.0; /* about the longest overlap of a seam */
    double complex at = convolver->rational->poles.at[pole];
    return cimag(at) == 0.0 && slowness_of(convolver, pole) > LEAST_MEMORIES ? -creal(at) : INFINITY;
}

/* The mean since the last leap is the level input that would have moved the slowest pole as far. */
void convolver_leap(Convolver *convolver, Leap leap)
{
    const PoleBank *bank = &convolver->bank;
    size_t order = convolver->rational->poles.order, slowest = 0;
    for (size_t pole = 1; pole < order; pole++)
        slowest = slow_rate(convolver, pole) < slow_rate(convolver, slowest) ? pole : slowest;
    double span = leap.from - convolver->past.since;
    if (order == 0 || !isfinite(slow_rate(convolver, slowest)) || span <= 0.0)
        return;
    convolver->past.span += span;
    convolver->past.since = leap.to;
    for (size_t k = 0; k < bank->copies * bank->inputs; k++) {
        double *then = &convolver->past.states[k], *states = (double *)bank->state + k * padded(bank->order);
        convolver->past.sums[k] += span * (*then - (whole_state(convolver, k, slowest) - *then) /
                                                       expm1(-slow_rate(convolver, slowest) * span));
        double mean = convolver->past.sums[k] / convolver->past.span;
        for (size_t pole = 0; pole < order; pole++)
            if (isfinite(slow_rate(convolver, pole)))
                states[pole] += (whole_state(convolver, k, pole) - mean) *
                                expm1(-slow_rate(convolver, pole) * (leap.to - leap.from));
        *then = whole_state(convolver, k, slowest);
    }
}

/* Inputs are put out by different amounts, since only a difference between two may last. */
void convolver_disturb(const Convolver *convolver, double volts)
{
    const PoleBank *bank = &convolver->bank;
    for (size_t k = 0; k < bank->copies * bank->inputs; k++)
        for (size_t pole = 0; pole < convolver->rational->poles.order; pole++)
            if (slowness_of(convolver, pole) >= 1.0)
                ((double *)bank->state)[k * padded(bank->order) + pole] += volts * cos((double)(k * k) * 2.0);
}

/* Adds to each output what one pole, or one part of a complex pole, gives it. outputs: [copy][output]. */
static void add_share(const Convolver *convolver, size_t pole, double *outputs)
{
    const PoleBank *bank = &convolver->bank;
    for (size_t copy = 0; copy < bank->copies; copy++)
        for (size_t j = 0; j < bank->inputs; j++) {
            double state = whole_state(convolver, copy * bank->inputs + j, pole);
            for (size_t i = 0; i < bank->outputs; i++)
                outputs[copy * bank->outputs + i] +=
                    convolver->rational
                        ->residues[(i * bank->inputs + j) * convolver->rational->poles.order + pole] *
                    state;
        }
}

/* Poles of like speed are taken together, since a fit may give them large residues that cancel. */
void convolver_reveal(const Convolver *convolver, Arena *arena, Numbers *terms)
{
    enum { DECADES = 12 };
    size_t first_term[DECADES] = {};
    bool is_begun[DECADES] = {};
    for (size_t k = 0; k < convolver->rational->poles.order; k++) {
        double slowness = slowness_of(convolver, k);
        if (slowness < 1.0)
            continue;
        size_t decade = (size_t)smaller(log10(slowness), DECADES - 1);
        if (!is_begun[decade]) {
            is_begun[decade] = true;
            first_term[decade] = terms->count;
            for (size_t i = 0; i < convolver->bank.copies * convolver->bank.outputs; i++)
                PUSH(arena, terms, 0.0);
        }
        add_share(convolver, k, terms->items + first_term[decade]);
    }
}

/* 1 - (exp(z) - 1) / z: the state's response to an input that rises from 0 to 1 over the step. */
static double complex ramp_response(double complex z)
{
    if (cabs(z) > 0.1)
        return 1.0 - (cexp(z) - 1.0) / z;
    double complex sum = 0.0;
    for (int k = 11; k >= 2; k--)
        sum = z * (1.0 + sum) / k;
    return -sum;
}

/* 1 - exp(z), without its cancellation near zero. */
static double complex step_response(double complex z)
{
    return z * (ramp_response(z) - 1.0);
}

static PoleWeights pole_weights(Arena *arena, const Poles *poles, double length, bool is_level)
{
    size_t order = poles->order;
    PoleWeights weights = {arena_vector(arena, order), arena_vector(arena, order), arena_vector(arena, order),
                           arena_vector(arena, order)};
    for (size_t k = 0; k < order; k++) {
        double complex z = poles->at[k] * length, decay = cexp(z),
                       from_new = is_level ? step_response(z) : ramp_response(z);
        double complex from_old = 1.0 - decay - from_new;
        weights.decay[k] = creal(decay);
        weights.from_old[k] = creal(from_old);
        weights.from_new[k] = creal(from_new);
        if (cimag(z) == 0.0)
            continue;
        weights.turn[k++] = -cimag(decay);
        weights.turn[k] = cimag(decay);
        weights.decay[k] = creal(decay);
        weights.from_old[k] = cimag(from_old);
        weights.from_new[k] = cimag(from_new);
    }
    return weights;
}

const ConvolverRung *convolver_build_rung(Convolver *convolver, const Step *step)
{
    const Rational *rational = convolver->rational;
    Arena *arena = convolver->arena;
    size_t count = rational->outputs * rational->inputs, order = rational->poles.order;
    if (order == 0 && convolver->rung)
        return convolver->rungs[convolver_variant(convolver, step)] = convolver->rung;
    ConvolverRung *rung = NEW(arena, ConvolverRung);
    rung->weights = pole_weights(arena, &rational->poles, step->length, convolver->damps && step->damped);
    rung->direct_rows = arena_copy(arena, rational->direct, count, sizeof(double));
    for (size_t entry = 0; entry < count; entry++)
        for (size_t k = 0; k < order; k++)
            rung->direct_rows[entry] += rational->residues[entry * order + k] * rung->weights.from_new[k];
    rung->direct = operator_from_rows(arena, rational->outputs, rational->inputs, rung->direct_rows);
    return convolver->rungs[convolver_variant(convolver, step)] = rung;
}
