/* At each phase the received voltage is the cursor times the symbol's level, plus every other sample of the
 * pulse responses, one symbol apart, times a random level, plus noise. The distribution of that interference
 * gives the error rate with a perfect clock, and jitter then mixes the phases. */
#include "analysis/study/ami/statistical_eye.h"

#include "base/maths.h"
#include "base/sort.h"

#include <cblas.h>

/* Interference below this many volt steps is gathered into one Gaussian term. */
constexpr double SMALL_STEPS = 0.25;

static double pulse_at(const StatisticalLink *link, const double *pulse, double ui)
{
    double place = ui * (double)link->samples_per_bit;
    if (!(place >= 0.0 && place < (double)(link->count - 1)))
        return 0.0;
    size_t below = (size_t)place;
    return pulse[below] + (pulse[below + 1] - pulse[below]) * (place - (double)below);
}

/* The median crossing is where a bit and the one before it weigh the same: p(t) = p(t + 1 UI), before the
 * peak. */
double pulse_centre(const double *pulse, size_t count, size_t samples_per_bit)
{
    const StatisticalLink *link = &(StatisticalLink){.samples_per_bit = samples_per_bit, .count = count};
    size_t peak = 0;
    for (size_t k = 0; k < link->count; k++)
        peak = fabs(pulse[k]) > fabs(pulse[peak]) ? k : peak;
    double late = (double)peak / (double)link->samples_per_bit, early = late - 1.0;
    for (int halving = 0; halving < 40; halving++) {
        double middle = 0.5 * (early + late);
        bool is_late =
            (pulse_at(link, pulse, middle) - pulse_at(link, pulse, middle + 1.0)) * pulse[peak] > 0.0;
        *(is_late ? &late : &early) = middle;
    }
    return late + 0.5;
}

/* The largest voltage that any pattern gives. */
static double find_peak_voltage(const StatisticalLink *link)
{
    double peak = 0.0;
    for (size_t phase = 0; phase < link->samples_per_bit; phase++) {
        double sum = 0.0;
        for (size_t lane = 0; lane < link->pulse_count; lane++)
            for (size_t k = phase; k < link->count; k += link->samples_per_bit)
                sum += 0.5 * fabs(link->pulses[lane][k]);
        peak = larger(peak, sum);
    }
    return peak;
}

/* The interfering amounts at a time, in volt steps and smallest first, which keeps the distribution narrow
 * for longest. The variance of the small ones is added to `noise`. A random PAM4 level is the sum of two
 * random signs, of weights 1/3 and 1/6. */
static Numbers list_interference(Arena *arena, const StatisticalLink *link, double ui, double step,
                                 Spread *noise)
{
    Numbers amounts = {};
    long cursor = (long)floor(ui), bits = (long)(link->count / link->samples_per_bit);
    for (size_t lane = 0; lane < link->pulse_count; lane++)
        for (long bit = 0; bit <= bits; bit++) {
            double volts = fabs(pulse_at(link, link->pulses[lane], ui + (double)(bit - cursor)));
            volts *= 0.5 / (double)modulation_eyes(&link->modulation);
            for (size_t k = 0; k < modulation_bits(&link->modulation) && (lane > 0 || bit != cursor); k++) {
                if (volts < SMALL_STEPS * step)
                    noise->variance += volts * volts;
                else
                    PUSH(arena, &amounts, volts / step);
                volts *= 2.0;
            }
        }
    numbers_sort(amounts);
    return amounts;
}

/* Sharing an amount between two grid points, with its size kept on average, adds this variance. */
static double sharing_variance(double amount)
{
    return (amount - floor(amount)) * (ceil(amount) - amount);
}

/* Each amount is shared between the grid points on either side. That spreads the worst patterns, and so
 * fattens the tails, unless as much is taken from `spare_variance`, which is done for the largest amounts
 * while it lasts. The rest keep their own variance. The distribution stays symmetrical, so half of it is
 * computed. */
static Distribution distribution_of_interference(Arena *arena, Numbers amounts, double *spare_variance)
{
    size_t unpaid = amounts.count;
    while (unpaid > 0 && amounts.items[unpaid - 1] > 1.0 &&
           sharing_variance(amounts.items[unpaid - 1]) < *spare_variance)
        *spare_variance -= sharing_variance(amounts.items[--unpaid]);
    long room = 0;
    FOR_EACH (const double, amount, amounts)
        room += 2 * ((long)*amount + 1);
    Distribution sum = distribution_create(arena, room), next = distribution_create(arena, room);
    sum.reach = 0;
    sum.mass[0] = 1.0;
    FOR_EACH (const double, amount, amounts) {
        long near = (long)*amount, far = near + 1;
        double far_share = amount >= amounts.items + unpaid
                               ? 0.5 * (*amount - (double)near)
                               : 0.5 * (*amount * *amount - (double)(near * near)) / (double)(near + far);
        next.reach = sum.reach + far;
        for (long k = 0; k <= next.reach; k++)
            next.mass[k] = next.mass[-k] = (0.5 - far_share) * (sum.mass[k - near] + sum.mass[k + near]) +
                                           far_share * (sum.mass[k - far] + sum.mass[k + far]);
        for (; next.mass[next.reach] < 1e-30; next.reach--)
            next.mass[next.reach] = next.mass[-next.reach] = 0.0;
        Distribution spent = sum;
        sum = next;
        next = spent;
    }
    return sum;
}

/* Turns each mass into the probability of lying below the upper edge of its step. */
static void accumulate(Distribution distribution)
{
    for (long k = 1 - distribution.reach; k <= distribution.reach; k++)
        distribution.mass[k] += distribution.mass[k - 1];
}

/* What is received at one instant, with a perfect clock. Voltages are in volt steps. */
typedef struct {
    Distribution interference; /* accumulated. It is symmetrical */
    bool is_smooth;            /* by noise, so that a tail is nearly exponential from one step to the next */
    size_t count;
    double levels[MOST_LEVELS];
    double sensitivity;
} Reception;

static double probability_below(const Reception *reception, double steps)
{
    Distribution accumulated = reception->interference;
    double place = steps - 0.5, edge = floor(place);
    if (edge < (double)(-accumulated.reach - 1) || edge >= (double)accumulated.reach)
        return edge < 0.0 ? 0.0 : 1.0;
    double below = (long)edge < -accumulated.reach ? 0.0 : accumulated.mass[(long)edge];
    double above = accumulated.mass[(long)edge + 1];
    return reception->is_smooth && below > 0.0 ? below * pow(above / below, place - edge)
                                               : below + (above - below) * (place - edge);
}

static Reception receive(Arena *arena, const StatisticalLink *link, const StatisticalEye *eye, double ui)
{
    Spread noise = link->noise;
    Numbers amounts = list_interference(arena, link, ui, eye->volt_step, &noise);
    Reception reception = {.count = link->modulation.levels,
                           .sensitivity = link->sensitivity / eye->volt_step};
    /* The noise keeps at least a step, rms. Its samples stand for whole steps, which have a variance of 1/12.
     */
    double squared_step = eye->volt_step * eye->volt_step, spare = noise.variance / squared_step - 1.0;
    Distribution interference = distribution_of_interference(arena, amounts, &spare);
    reception.is_smooth = spare > 0.0;
    if (reception.is_smooth)
        noise.variance = (spare + 1.0 + 1.0 / 12.0) * squared_step;
    reception.interference =
        distribution_of_sum(arena, distribution_of_spread(arena, &noise, eye->volt_step), interference);
    accumulate(reception.interference);
    double cursor = copysign(1.0, eye->cursor) * pulse_at(link, link->pulses[0], ui) / eye->volt_step;
    for (size_t level = 0; level < reception.count; level++)
        reception.levels[level] = cursor * modulation_volts(&link->modulation, level);
    return reception;
}

/* The share of all symbols that are of this level and on the wrong side of that eye's threshold. */
static double crossing_rate(const Reception *reception, size_t level, size_t opening, double threshold)
{
    double clearance =
        level > opening ? reception->levels[level] - threshold : threshold - reception->levels[level];
    return probability_below(reception, reception->sensitivity - clearance) / (double)reception->count;
}

/* The rates at one instant, for one eye. */
typedef struct {
    double slicer, symbols, bits;
} Errors;

/* A symbol is wrong once it crosses a threshold next to its level. Each threshold that it crosses changes the
 * number of wrong bits. */
static Errors count_errors(const Reception *reception, const Modulation *modulation, size_t opening,
                           double threshold)
{
    Errors errors = {};
    for (size_t level = 0; level < reception->count; level++) {
        double rate = crossing_rate(reception, level, opening, threshold);
        size_t from = level > opening ? opening + 1 : opening, to = level > opening ? opening : opening + 1;
        int change =
            modulation_distance(modulation, level, to) - modulation_distance(modulation, level, from);
        errors.slicer += rate;
        errors.symbols += from == level ? rate : 0.0;
        errors.bits += rate * change / (double)modulation_bits(modulation);
    }
    return errors;
}

enum { BATCH = 24 };

typedef struct {
    const StatisticalLink *link;
    StatisticalEye *eye;
    Modulation modulation;      /* as it is received */
    Distribution jitter;        /* without its offset, in phases */
    double *batches[MOST_EYES]; /* [BATCH][threshold] */
} Mixer;

/* Adds the rates at one phase of a perfect clock to each phase from which jitter reaches it. */
static void mix_errors(const Mixer *mixer, const Reception *reception, size_t index, long source)
{
    StatisticalEye *eye = mixer->eye;
    StatisticalOpening *opening = &eye->openings[index];
    Errors errors = count_errors(reception, &mixer->modulation, index, opening->threshold / eye->volt_step);
    for (long phase = -eye->margin; phase <= EYE_PHASES + eye->margin; phase++) {
        double share = labs(source - phase) <= mixer->jitter.reach ? mixer->jitter.mass[source - phase] : 0.0;
        opening->bathtub[phase] += share * errors.slicer;
        if (phase >= 0 && phase <= EYE_PHASES) {
            eye->symbol_errors[phase] += share * errors.symbols;
            eye->bit_errors[phase] += share * errors.bits;
        }
    }
}

static long row_length(const StatisticalOpening *opening)
{
    return opening->sign == 0 ? EYE_LEVELS : 2 * EYE_LEVELS;
}

/* Adds crossing_rate() at `length` thresholds, one step apart from `first` up. They share their place between
 * two steps of the distribution. */
static void add_crossing_rates(const Reception *reception, size_t level, size_t opening, long first,
                               long length, double *rates)
{
    Distribution below = reception->interference;
    long direction = level > opening ? 1 : -1;
    double place =
        reception->sensitivity + (double)direction * ((double)first - reception->levels[level]) - 0.5;
    double whole = 1.0 / (double)reception->count, upper = (place - floor(place)) * whole,
           lower = whole - upper;
    for (long k = 0, edge = (long)floor(place); k < length; k++, edge += direction) {
        if (edge >= below.reach)
            rates[k] += whole;
        else if (edge >= -below.reach - 1)
            rates[k] += (edge < -below.reach ? 0.0 : lower * below.mass[edge]) + upper * below.mass[edge + 1];
    }
}

/* As mix_errors(), for every threshold. It waits for a batch of phases, to mix them by one product of
 * matrices. */
static void mix_rates(const Mixer *mixer, const Reception *reception, size_t index, long source)
{
    const StatisticalOpening *opening = &mixer->eye->openings[index];
    long length = row_length(opening), reach = mixer->jitter.reach, count = 1 + (source + reach) % BATCH;
    if (opening->sign < 0 || source < -reach || source > EYE_PHASES + reach)
        return;
    double *row = memset(mixer->batches[index] + (count - 1) * length, 0, (size_t)length * sizeof *row);
    for (size_t level = 0; level < reception->count; level++)
        add_crossing_rates(reception, level, index, EYE_LEVELS - length, length, row);
    if (count < BATCH && source < EYE_PHASES + reach)
        return;
    long oldest = source + 1 - count, first = oldest > reach ? oldest - reach : 0;
    long last = source + reach < EYE_PHASES ? source + reach : EYE_PHASES;
    double shares[EYE_PHASES + 1][BATCH];
    for (long phase = first; phase <= last; phase++)
        for (long k = 0; k < count; k++)
            shares[phase][k] =
                labs(oldest + k - phase) <= reach ? mixer->jitter.mass[oldest + k - phase] : 0.0;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)(last + 1 - first), (int)length, (int)count,
                1.0, shares[first], BATCH, mixer->batches[index], (int)length, 1.0,
                opening->rates + first * length, (int)length);
}

/* Fills in the eyes that are sampled at the same time as eye `first`, unless an earlier one is among them. */
static void scan_phases(const Mixer *mixer, size_t first)
{
    const StatisticalLink *link = mixer->link;
    const StatisticalEye *eye = mixer->eye;
    double offset = link->slicers[first].offset;
    for (size_t earlier = 0; earlier < first; earlier++)
        if (link->slicers[earlier].offset == offset)
            return;
    long reach = eye->margin + mixer->jitter.reach;
    for (long source = -reach; source <= EYE_PHASES + reach; source++) {
        Arena scratch = {};
        double ui = eye->instant + offset + (double)source / EYE_PHASES - 0.5;
        Reception reception = receive(&scratch, link, eye, ui);
        for (size_t index = first; index < eye->count; index++)
            if (link->slicers[index].offset == offset) {
                mix_errors(mixer, &reception, index, source);
                mix_rates(mixer, &reception, index, source);
            }
        arena_free(&scratch);
    }
}

static StatisticalEye lay_out_grid(const StatisticalLink *link, double levels)
{
    StatisticalEye eye = {.centre = pulse_centre(link->pulses[0], link->count, link->samples_per_bit),
                          .count = modulation_eyes(&link->modulation)};
    eye.instant = eye.centre + link->jitter.offset;
    eye.cursor = pulse_at(link, link->pulses[0], eye.centre);
    eye.volt_step = larger(1e-9, 1.05 * find_peak_voltage(link) + spread_reach(&link->noise)) / levels;
    return eye;
}

/* The margin takes in the whole eye, however far from its centre it is sampled. */
static void lay_out_openings(Arena *arena, const StatisticalLink *link, StatisticalEye *eye)
{
    for (size_t index = 0; index < eye->count; index++) {
        double shift = fabs(spread_mean(&link->jitter) + link->slicers[index].offset);
        eye->margin = (long)larger((double)eye->margin, ceil(shift * EYE_PHASES));
    }
    for (size_t index = eye->count; index-- > 0;) {
        const Slicer *slicer = &link->slicers[index];
        StatisticalOpening *opening = &eye->openings[index];
        double cursor = pulse_at(link, link->pulses[0], eye->instant + slicer->offset);
        double middle =
            modulation_volts(&link->modulation, index) + modulation_volts(&link->modulation, index + 1);
        size_t mirror = eye->count - 1 - index;
        opening->threshold = slicer->has_threshold ? slicer->threshold
                             : mirror == index     ? 0.0
                                                   : 0.5 * middle * fabs(cursor);
        opening->bathtub = NEW_ARRAY(arena, double, (size_t)(EYE_PHASES + 1 + 2 * eye->margin)) + eye->margin;
        opening->sign = mirror == index                                                    ? 0
                        : mirror > index && link->slicers[mirror].offset == slicer->offset ? -1
                                                                                           : 1;
        opening->rates = opening->sign < 0
                             ? eye->openings[mirror].rates
                             : NEW_ARRAY(arena, double, (size_t)((EYE_PHASES + 1) * row_length(opening)));
    }
}

static Distribution jitter_about_offset(Arena *arena, Spread jitter, double step)
{
    jitter.offset = 0.0;
    return distribution_of_spread(arena, &jitter, step);
}

StatisticalEye statistical_eye_compute(Arena *arena, const StatisticalLink *link)
{
    StatisticalEye eye = lay_out_grid(link, EYE_LEVELS);
    lay_out_openings(arena, link, &eye);
    Mixer mixer = {.link = link,
                   .eye = &eye,
                   .modulation = eye.cursor < 0.0 ? modulation_inverted(link->modulation) : link->modulation,
                   .jitter = jitter_about_offset(arena, link->jitter, 1.0 / EYE_PHASES)};
    Arena scratch = {};
    for (size_t index = 0; index < eye.count; index++)
        mixer.batches[index] =
            NEW_ARRAY(&scratch, double, (size_t)(BATCH * row_length(&eye.openings[index])));
    for (size_t index = 0; index < eye.count; index++)
        scan_phases(&mixer, index);
    arena_free(&scratch);
    return eye;
}

/* The threshold, in volt steps, that so many symbols of one level cross. `receptions` are by phase, as
 * `jitter` is. */
static double find_edge(const Reception *receptions, Distribution jitter, size_t level, size_t opening,
                        double error_rate)
{
    double clear = level > opening ? -2.0 * EYE_LEVELS : 2.0 * EYE_LEVELS, crossed = -clear;
    for (int halving = 0; halving < 24; halving++) {
        double middle = 0.5 * (clear + crossed), rate = 0.0;
        for (long k = -jitter.reach; k <= jitter.reach; k++)
            rate += jitter.mass[k] * crossing_rate(&receptions[k], level, opening, middle);
        *(rate > error_rate ? &crossed : &clear) = middle;
    }
    return clear;
}

double statistical_eye_merit(const StatisticalLink *link, double error_rate)
{
    enum { COARSE_LEVELS = 512, COARSE_PHASES = 6 };
    Arena scratch = {};
    StatisticalEye eye = lay_out_grid(link, COARSE_LEVELS);
    double step =
        larger(1.0 / EYE_PHASES, (spread_reach(&link->jitter) - fabs(link->jitter.offset)) / COARSE_PHASES);
    Distribution jitter = jitter_about_offset(&scratch, link->jitter, step);
    Reception *receptions = NEW_ARRAY(&scratch, Reception, (size_t)(2 * jitter.reach + 1)) + jitter.reach;
    size_t top = eye.count - 1;
    for (long k = -jitter.reach; k <= jitter.reach; k++)
        receptions[k] =
            receive(&scratch, link, &eye, eye.instant + link->slicers[top].offset + (double)k * step);
    double height = eye.volt_step * (find_edge(receptions, jitter, top + 1, top, error_rate) -
                                     find_edge(receptions, jitter, top, top, error_rate));
    arena_free(&scratch);
    return height > 0.0 ? height : height / larger(fabs(eye.cursor), eye.volt_step);
}

/* How many steps from rates[0], which is within the limit, the rate passes it. Tails are nearly exponential,
 * so the logarithm is interpolated. */
static double steps_to_limit(const double *rates, long stride, long most, double limit)
{
    static const double least_rate = 1e-30;
    for (long k = 0; k < most; k++) {
        double inside = rates[k * stride], outside = rates[(k + 1) * stride];
        if (outside > limit)
            return (double)k +
                   interpolate(log(larger(inside, least_rate)), 0.0, log(outside), 1.0, log(limit));
    }
    return (double)most;
}

/* How many steps around the least of rates[first..last] are within the limit. `best` wins a tie. */
static double span_within_limit(const double *rates, long first, long best, long last, double limit)
{
    for (long k = first; k <= last; k++)
        best = rates[k] < rates[best] ? k : best;
    if (rates[best] > limit)
        return 0.0;
    return steps_to_limit(rates + best, -1, best - first, limit) +
           steps_to_limit(rates + best, 1, last - best, limit);
}

double opening_height(const StatisticalEye *eye, size_t opening, size_t phase, double error_rate)
{
    const StatisticalOpening *own = &eye->openings[opening];
    const double *rates = own->rates + (long)phase * row_length(own);
    if (own->sign != 0)
        return eye->volt_step * span_within_limit(rates, 0, EYE_LEVELS, 2 * EYE_LEVELS - 1, error_rate);
    return rates[0] > error_rate
               ? 0.0
               : 2.0 * eye->volt_step * steps_to_limit(rates, 1, EYE_LEVELS - 1, error_rate);
}

double opening_width(const StatisticalEye *eye, size_t opening, double error_rate)
{
    double phases = span_within_limit(eye->openings[opening].bathtub, -eye->margin, EYE_INSTANT,
                                      EYE_PHASES + eye->margin, error_rate);
    return smaller(phases / EYE_PHASES, 1.0);
}

double statistical_eye_height(const StatisticalEye *eye, size_t phase, double error_rate)
{
    double least = INFINITY;
    for (size_t opening = 0; opening < eye->count; opening++)
        least = smaller(least, opening_height(eye, opening, phase, error_rate));
    return least;
}

double statistical_eye_width(const StatisticalEye *eye, double error_rate)
{
    double least = INFINITY;
    for (size_t opening = 0; opening < eye->count; opening++)
        least = smaller(least, opening_width(eye, opening, error_rate));
    return least;
}
