#include "solver/seam.h"

#include "solver/stepper_state.h"

#include <assert.h>

/* The runs must also have agreed for this part of the time since the leap, since a difference that was slow
 * to fade may be only passing through zero. */
enum { LEAST_AGREED_PART = 3 };

Gauge gauge_create(Arena *arena, const Stepper *run, double allowance, double scatter, size_t agreements)
{
    const Circuit *circuit = run->circuit;
    const Tolerance *tolerance = &run->accuracy.tolerance;
    size_t variables = circuit->variables.count, width = variables + circuit->probes.count;
    double *weights = NEW_ARRAY(arena, double, width);
    for (Variable v = 0; v < variables; v++) {
        const VariableInfo *info = circuit_variable(circuit, v);
        bool is_logic = info->kind == VARIABLE_DRIVEN && info->watched;
        weights[v] = is_logic ? 1.0 : run->accuracy.weight[v] * tolerance->share;
    }
    for (size_t k = 0; k < circuit->probes.count; k++)
        weights[variables + k] = 1.0 / extent_scale(tolerance->probes[k], circuit->probes.items[k].floor);
    return (Gauge){.width = width,
                   .weights = weights,
                   .hidden_weight = 1.0 / run->step.swing,
                   .allowance = allowance,
                   .scatter = scatter,
                   .agreements = agreements};
}

void trail_clear(Trail *trail)
{
    trail->count = trail->shown.count = trail->hidden.count = 0;
}

static void add_shown(Trail *trail, const Stepper *stepper, size_t lane)
{
    const Circuit *circuit = stepper->circuit;
    const double *x = stepper->solutions.x[1];
    size_t lanes = stepper->lanes, count = trail->shown.count;
    size_t width = (circuit->variables.count + circuit->probes.count) / lanes;
    if (count + width > trail->shown.capacity)
        RESERVE(trail->arena, &trail->shown, count + width);
    double *shown = trail->shown.items + count;
    for (size_t v = lane; v < circuit->variables.count; v += lanes)
        *shown++ = x[v];
    for (size_t k = lane; k < circuit->probes.count; k += lanes)
        *shown++ = probe_value(&circuit->probes.items[k], x);
    trail->shown.count += width;
    trail->count++;
}

void trails_extend(Trail *const *trails, const Stepper *stepper)
{
    for (size_t lane = 0; lane < stepper->lanes; lane++)
        add_shown(trails[lane], stepper, lane);
    if (trails[0]->count % CHECKS_PER_REVEAL != 0)
        return;
    Arena scratch = {};
    Numbers terms = {};
    FOR_EACH (const Device, device, stepper->circuit->devices)
        if (device->hooks->reveal)
            device->hooks->reveal(device->self, &scratch, &terms);
    for (size_t k = 0; k < terms.count; k++) {
        Trail *trail = trails[k % stepper->lanes];
        PUSH(trail->arena, &trail->hidden, terms.items[k]);
    }
    arena_free(&scratch);
}

static size_t hidden_terms(const Trail *trail)
{
    return trail->hidden.count / (trail->count / CHECKS_PER_REVEAL);
}

static double hidden_gap(const Trail *run, const Trail *guess, size_t reveal)
{
    size_t terms = hidden_terms(guess);
    double gap = 0.0;
    for (size_t k = reveal * terms; k < (reveal + 1) * terms; k++)
        gap = larger(gap, fabs(run->hidden.items[k] - guess->hidden.items[k]));
    return gap;
}

/* Of one signal, over the least agreements before the proof's check, as a share of its swing. */
static double mean_gap(const Proof *proof, const Gauge *gauge, const Trail *run, const Trail *guess,
                       size_t signal)
{
    double sum = 0.0;
    for (size_t check = proof->checks - gauge->agreements; check < proof->checks; check++)
        sum += guess->shown.items[check * gauge->width + signal] -
               run->shown.items[check * gauge->width + signal];
    return sum * gauge->weights[signal] / (double)gauge->agreements;
}

bool proof_advance(Proof *proof, const Gauge *gauge, const Trail *run, const Trail *guess)
{
    assert(proof->checks < run->count && proof->checks < guess->count);
    size_t first = proof->checks++ * gauge->width;
    proof->gap = 0.0;
    for (size_t k = 0; k < gauge->width; k++)
        proof->gap = larger(proof->gap, fabs(run->shown.items[first + k] - guess->shown.items[first + k]) *
                                            gauge->weights[k]);
    proof->agreements = proof->gap <= gauge->scatter ? proof->agreements + 1 : 0;
    proof->worst = proof->agreements > 0 ? larger(proof->worst, proof->gap) : 0.0;
    if (proof->agreements < gauge->agreements || proof->agreements * LEAST_AGREED_PART < proof->checks ||
        proof->checks % CHECKS_PER_REVEAL != 0)
        return false;
    double hidden = hidden_gap(run, guess, proof->checks / CHECKS_PER_REVEAL - 1) * gauge->hidden_weight;
    if (!(hidden <= gauge->allowance))
        return false;
    for (size_t k = 0; k < gauge->width && proof->worst > gauge->allowance; k++)
        if (gauge->weights[k] > 0.0 && fabs(mean_gap(proof, gauge, run, guess, k)) > gauge->allowance)
            return false;
    proof->worst = larger(proof->worst, hidden);
    return true;
}

double proof_add_drift(const Proof *proof, const Gauge *gauge, const Trail *run, const Trail *guess,
                       Arena *arena, Numbers *sums)
{
    size_t width = gauge->width, terms = hidden_terms(guess),
           first = (proof->checks / CHECKS_PER_REVEAL - 1) * terms;
    while (sums->count < width + terms)
        PUSH(arena, sums, 0.0);
    for (size_t k = 0; k < width; k++)
        sums->items[k] += mean_gap(proof, gauge, run, guess, k);
    for (size_t k = 0; k < terms; k++)
        sums->items[width + k] +=
            (guess->hidden.items[first + k] - run->hidden.items[first + k]) * gauge->hidden_weight;
    return largest_magnitude(sums->items, sums->count);
}
