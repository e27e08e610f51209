#include "analysis/study/ami/spread.h"

#include "base/maths.h"
#include "base/random.h"

#include <cblas.h>
#include <stdlib.h>

constexpr double GAUSSIAN_REACH = 9.0;

void spread_add(Arena *arena, Spread *sum, const Spread *other, double sign)
{
    sum->offset += sign * other->offset;
    sum->variance += other->variance;
    FOR_EACH (const Term, term, other->terms) {
        Term copy = {term->kind, term->amplitude, term->cycles_per_bit};
        FOR_EACH (const Point, row, term->table)
            PUSH(arena, &copy.table, (Point){sign * row->x, row->y});
        PUSH(arena, &sum->terms, copy);
    }
}

double spread_mean(const Spread *spread)
{
    double mean = spread->offset;
    FOR_EACH (const Term, term, spread->terms)
        FOR_EACH (const Point, row, term->table)
            mean += row->x * row->y;
    return mean;
}

static double term_reach(const Term *term)
{
    double reach = fabs(term->amplitude);
    FOR_EACH (const Point, row, term->table)
        reach = larger(reach, fabs(row->x));
    return reach;
}

double spread_reach(const Spread *spread)
{
    double reach = fabs(spread->offset) + GAUSSIAN_REACH * sqrt(spread->variance);
    FOR_EACH (const Term, term, spread->terms)
        reach += term_reach(term);
    return reach;
}

static double draw_term(const Term *term, uint64_t bit, uint64_t *random)
{
    double chance = random_next(random);
    switch (term->kind) {
    case TERM_UNIFORM:
        return term->amplitude * (2.0 * chance - 1.0);
    case TERM_SINE:
        return term->amplitude *
               sin(2.0 * M_PI * (term->cycles_per_bit != 0.0 ? (double)bit * term->cycles_per_bit : chance));
    case TERM_ALTERNATING:
        return bit % 2 ? -term->amplitude : term->amplitude;
    default:
        FOR_EACH (const Point, row, term->table) {
            chance -= row->y;
            if (chance <= 0.0)
                return row->x;
        }
        return LAST(term->table).x;
    }
}

double spread_draw(const Spread *spread, uint64_t bit, uint64_t *random)
{
    double value = spread->offset;
    if (spread->variance > 0.0) { /* Box and Muller */
        double radius = sqrt(-2.0 * spread->variance * log(random_next(random)));
        value += radius * cos(2.0 * M_PI * random_next(random));
    }
    FOR_EACH (const Term, term, spread->terms)
        value += draw_term(term, bit, random);
    return value;
}

Distribution distribution_create(Arena *arena, long reach)
{
    return (Distribution){NEW_ARRAY(arena, double, (size_t)(2 * reach + 1)) + reach, reach};
}

Distribution distribution_of_sum(Arena *arena, Distribution a, Distribution b)
{
    Distribution sum = distribution_create(arena, a.reach + b.reach);
    for (long k = -a.reach; k <= a.reach; k++)
        if (a.mass[k] > 0.0)
            cblas_daxpy((int)(2 * b.reach + 1), a.mass[k], b.mass - b.reach, 1, sum.mass + k - b.reach, 1);
    return sum;
}

/* Shares a probability between the two grid points around `place`, keeping its mean. */
static void deposit(Distribution distribution, double place, double probability)
{
    double below = floor(place), share = place - below;
    distribution.mass[(long)below] += probability * (1.0 - share);
    if (share > 0.0)
        distribution.mass[(long)below + 1] += probability * share;
}

/* Samples of the density keep the variance exact, where integrals over each step would add to it. */
static Distribution gaussian(Arena *arena, double sigma)
{
    Distribution result = distribution_create(arena, (long)(GAUSSIAN_REACH * sigma));
    double total = result.mass[0] = 1.0;
    for (long k = 1; k <= result.reach; k++) {
        result.mass[k] = result.mass[-k] = exp(-0.5 * pow((double)k / sigma, 2.0));
        total += 2.0 * result.mass[k];
    }
    for (long k = -result.reach; k <= result.reach; k++)
        result.mass[k] /= total;
    return result;
}

/* The probability of lying below `ratio` times the amplitude, less a half. */
static double cumulative(TermKind kind, double ratio)
{
    ratio = clamp(ratio, -1.0, 1.0);
    return kind == TERM_SINE ? asin(ratio) / M_PI : 0.5 * ratio;
}

static Distribution distribution_of_term(Arena *arena, const Term *term, double step)
{
    double amplitude = fabs(term->amplitude) / step;
    Distribution result = distribution_create(arena, (long)ceil(term_reach(term) / step));
    if (term->kind == TERM_TABLE) {
        FOR_EACH (const Point, row, term->table)
            deposit(result, row->x / step, row->y);
    } else if (term->kind == TERM_ALTERNATING) {
        deposit(result, amplitude, 0.5);
        deposit(result, -amplitude, 0.5);
    } else {
        for (long k = -result.reach; k <= result.reach; k++)
            result.mass[k] = cumulative(term->kind, ((double)k + 0.5) / amplitude) -
                             cumulative(term->kind, ((double)k - 0.5) / amplitude);
    }
    return result;
}

Distribution distribution_of_spread(Arena *arena, const Spread *spread, double step)
{
    Distribution sum = distribution_create(arena, (long)ceil(fabs(spread->offset) / step));
    deposit(sum, spread->offset / step, 1.0);
    sum = distribution_of_sum(arena, sum, gaussian(arena, sqrt(spread->variance) / step));
    FOR_EACH (const Term, term, spread->terms)
        sum = distribution_of_sum(arena, distribution_of_term(arena, term, step), sum);
    return sum;
}
