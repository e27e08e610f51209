#include "analysis/study/ami/sampler.h"

#include "analysis/study/ami/wave_history.h"
#include "base/maths.h"
#include "base/sort.h"

#include <cblas.h>

/* The clock and the delay are found from this many symbols. */
enum { SURVEY_BITS = 2048 };

struct Sampler {
    Arena *arena;
    SamplerSettings settings;
    WaveHistory history;
    Numbers instants;
    bool has_started;
    double next_ideal, last_instant;
    Modulation received;      /* upside down, if the link inverts */
    double midway[MOST_EYES]; /* between the levels of the survey */
    double *window, *times;   /* the first is by phase, as the eye's arrays are */
    size_t *is_wrong;
    double decided[MOST_DFE_TAPS]; /* the levels that were taken to be sent, latest first */
    SampledEye eye;
};

size_t sampler_run_length(size_t first_bit, size_t bit_count)
{
    return first_bit + (bit_count > SURVEY_BITS ? bit_count : SURVEY_BITS) + 2 * REACH_BITS;
}

/* With the margins. */
static size_t window_length(const SampledEye *eye)
{
    return eye->phases + 2 * (size_t)eye->margin;
}

static double *array_by_phase(Arena *arena, const SampledEye *eye, double value)
{
    double *values = NEW_ARRAY(arena, double, window_length(eye));
    for (size_t k = 0; k < window_length(eye); k++)
        values[k] = value;
    return values + eye->margin;
}

/* The widths of PAM4's eyes come from the window, so it takes in an eye that is sampled far from its centre.
 */
Sampler *sampler_create(Arena *arena, SamplerSettings settings)
{
    Sampler *sampler = NEW(arena, Sampler);
    size_t samples_per_bit = settings.timebase.samples_per_bit,
           eyes = modulation_eyes(&settings.sent.modulation);
    *sampler = (Sampler){.arena = arena, .settings = settings};
    sampler->history = wave_history_create(arena, samples_per_bit, settings.block, SURVEY_BITS);
    SampledEye *eye = &sampler->eye;
    *eye = (SampledEye){.phases = samples_per_bit / 2 * 2 + 1,
                        .margin = eyes > 1 ? (long)samples_per_bit / 4 : 1,
                        .count = eyes};
    eye->errors = NEW_ARRAY(arena, size_t, window_length(eye)) + eye->margin;
    for (size_t k = 0; k < eyes; k++)
        eye->openings[k] = (SampledOpening){.lowest_above = array_by_phase(arena, eye, INFINITY),
                                            .highest_below = array_by_phase(arena, eye, -INFINITY)};
    sampler->window = array_by_phase(arena, eye, 0.0);
    sampler->is_wrong = NEW_ARRAY(arena, size_t, window_length(eye)) + eye->margin;
    sampler->times = NEW_ARRAY(arena, double, samples_per_bit + 1);
    return sampler;
}

void sampler_add_instant(Sampler *sampler, double instant)
{
    if (instant >= (double)sampler->settings.first_bit && sampler->eye.symbols < sampler->settings.bit_count)
        PUSH(sampler->arena, &sampler->instants, instant);
}

/* ---- Finding the clock and the delay */

/* The mean of times modulo 1 UI, as directions. */
static double mean_phase(Numbers times)
{
    double across = 0.0, along = 0.0;
    FOR_EACH (const double, time, times) {
        across += sin(2.0 * M_PI * *time);
        along += cos(2.0 * M_PI * *time);
    }
    return atan2(across, along) / (2.0 * M_PI);
}

typedef struct {
    double merit, delay;
    bool is_inverted;
} Match;

/* The bits that may have been sent for those surveyed: from `lead` bits before the first. */
typedef struct {
    double *levels;
    size_t lead;
} SentBits;

static SentBits list_sent_bits(Arena *arena, const SamplerSettings *settings)
{
    size_t lead = settings->most_delay < settings->first_bit ? settings->most_delay : settings->first_bit;
    SentBits sent = {NEW_ARRAY(arena, double, lead + SURVEY_BITS), lead};
    SymbolCursor cursor = settings->sent;
    for (size_t k = 0; k < lead + SURVEY_BITS; k++)
        sent.levels[k] =
            modulation_volts(&cursor.modulation, symbol_at(&cursor, settings->first_bit - lead + k));
    return sent;
}

/* The delay at which the waveform, sampled at `phase`, is most like what was sent. A later or an inverted
 * match must be clearly better, since a repeating pattern matches many times. */
static Match match_sent_bits(const Sampler *sampler, SentBits sent, double phase)
{
    double received[SURVEY_BITS];
    for (size_t k = 0; k < SURVEY_BITS; k++)
        wave_history_read(&sampler->history, (double)(sampler->settings.first_bit + k) + phase, &received[k],
                          1);
    Match best = {.delay = phase};
    for (size_t delay = 0; delay <= sent.lead; delay++) {
        const double *levels = sent.levels + sent.lead - delay;
        double likeness = cblas_ddot(SURVEY_BITS, received, 1, levels, 1);
        double merit = larger(likeness, -0.99 * likeness);
        if (merit > 1.001 * best.merit)
            best = (Match){.merit = merit, .delay = (double)delay + phase, .is_inverted = likeness < 0.0};
    }
    return best;
}

/* Half a bit from the middle of the zero crossings. They are counted from a phase inside the eye, and their
 * middle is midway between the quartiles, since duty-cycle distortion leaves no crossings near the median.
 * With PAM4 only the middle half count: the rest are of edges that are not symmetrical about zero. */
static double ideal_phase(Arena *arena, const Sampler *sampler, SentBits sent)
{
    enum { TRIALS = 4 };
    Match inside = {};
    for (int trial = 0; trial < TRIALS; trial++) {
        Match match = match_sent_bits(sampler, sent, (double)trial / TRIALS);
        inside = match.merit > inside.merit ? match : inside;
    }
    size_t samples_per_bit = sampler->settings.timebase.samples_per_bit;
    const double *wave = sampler->history.wave.items +
                         (sampler->settings.first_bit * samples_per_bit - sampler->history.dropped);
    Numbers crossings = {};
    for (size_t k = 0; k < SURVEY_BITS * samples_per_bit; k++)
        if ((wave[k] > 0.0) != (wave[k + 1] > 0.0)) {
            double time = ((double)k + wave[k] / (wave[k] - wave[k + 1])) / (double)samples_per_bit;
            PUSH(arena, &crossings, remainder(time + 0.5 - inside.delay, 1.0));
        }
    if (crossings.count == 0)
        return inside.delay;
    numbers_sort(crossings);
    size_t outer = sampler->eye.count == 1 ? crossings.count / 4 : 3 * crossings.count / 8;
    return inside.delay + 0.5 * (crossings.items[outer] + crossings.items[crossings.count - 1 - outer]);
}

/* Midway between the mean voltages of neighbouring levels, which need not be evenly spaced. */
static double find_midway(const Sampler *sampler, SentBits sent, Match match, size_t eye)
{
    double sums[MOST_LEVELS] = {}, counts[MOST_LEVELS] = {};
    const ReceiverBudget *budget = sampler->settings.budget;
    double first = (double)sampler->settings.first_bit + fmod(match.delay, 1.0) +
                   budget->slicers[eye].offset + (sampler->eye.uses_model_clock ? 0.0 : budget->clock.offset);
    const double *levels = sent.levels + sent.lead - (size_t)match.delay;
    for (size_t k = 0; k < SURVEY_BITS; k++) {
        double volts = 0.0, sent_volts = match.is_inverted ? -levels[k] : levels[k];
        size_t level = (size_t)lround((sent_volts + 0.5) * (double)sampler->eye.count);
        wave_history_read(&sampler->history, first + (double)k, &volts, 1);
        sums[level] += volts;
        counts[level] += 1.0;
    }
    return 0.5 * (sums[eye] / larger(counts[eye], 1.0) + sums[eye + 1] / larger(counts[eye + 1], 1.0));
}

static void survey(Sampler *sampler)
{
    Arena scratch = {};
    const SamplerSettings *settings = &sampler->settings;
    SampledEye *eye = &sampler->eye;
    SentBits sent = list_sent_bits(&scratch, settings);
    eye->uses_model_clock = sampler->instants.count > 0;
    double phase = eye->uses_model_clock            ? mean_phase(sampler->instants)
                   : isnan(settings->ideal_instant) ? ideal_phase(&scratch, sampler, sent)
                                                    : settings->ideal_instant;
    phase -= floor(phase);
    Match match = match_sent_bits(sampler, sent, phase);
    eye->delay = match.delay;
    eye->is_inverted = match.is_inverted;
    sampler->received =
        match.is_inverted ? modulation_inverted(settings->sent.modulation) : settings->sent.modulation;
    for (size_t k = 0; k < eye->count; k++)
        sampler->midway[k] = find_midway(sampler, sent, match, k);
    size_t first = sent.lead - (size_t)match.delay;
    for (size_t tap = 0; tap < settings->feedback->count && tap < first; tap++)
        sampler->decided[tap] = sent.levels[first - 1 - tap];
    sampler->next_ideal = (double)settings->first_bit + phase;
    sampler->has_started = true;
    arena_free(&scratch);
}

/* ---- Sampling */

static void read_window(Sampler *sampler, double instant, double noise)
{
    const SampledEye *eye = &sampler->eye;
    double *window = sampler->window - eye->margin;
    size_t length = window_length(eye);
    wave_history_read(&sampler->history, instant, window, length);
    for (size_t k = 0; k < length; k++)
        window[k] += noise;
}

/* Where the clock or a DFE jumps the trace is broken, since a line across the gap would be an edge at the
 * wrong time.
 */
static void fold_window(Sampler *sampler, double instant)
{
    const SamplerSettings *settings = &sampler->settings;
    size_t count = settings->timebase.samples_per_bit;
    double interval = sample_interval(settings->timebase);
    for (size_t k = 0; k <= count; k++)
        sampler->times[k] = (double)((settings->first_bit + sampler->eye.symbols) * count + k) * interval;
    size_t skipped = sampler->eye.symbols > 0 && settings->feedback->count == 0 &&
                     fabs(instant - sampler->last_instant - 1.0) < 1e-6;
    eye_add(settings->folded, sampler->times + skipped, sampler->window + skipped, count + 1 - skipped, 1);
    sampler->last_instant = instant;
}

/* Judges the window by one slicer. Returns whether it errs at the sampling instant. */
static bool slice_window(Sampler *sampler, size_t index, bool is_above)
{
    const ReceiverBudget *budget = sampler->settings.budget;
    const Slicer *slicer = &budget->slicers[index];
    SampledEye *eye = &sampler->eye;
    SampledOpening *opening = &eye->openings[index];
    opening->threshold = slicer->has_threshold ? slicer->threshold : sampler->midway[index];
    const double *restrict window = sampler->window;
    double *restrict extreme = is_above ? opening->lowest_above : opening->highest_below;
    size_t *restrict is_wrong = sampler->is_wrong;
    double sign = is_above ? 1.0 : -1.0, limit = sign * opening->threshold + budget->sensitivity;
    for (long k = -eye->margin, end = (long)eye->phases + eye->margin; k < end; k++) {
        extreme[k] = sign * smaller(sign * extreme[k], sign * window[k]);
        is_wrong[k] |= sign * window[k] <= limit;
    }
    return sign * window[eye->phases / 2] <= limit;
}

static double fed_back(const Sampler *sampler)
{
    const Feedback *feedback = sampler->settings.feedback;
    double volts = 0.0;
    for (size_t tap = 0; tap < feedback->count; tap++)
        volts += feedback->taps[tap] * sampler->decided[tap];
    return volts;
}

static void remember_decision(Sampler *sampler, size_t level)
{
    double volts = modulation_volts(&sampler->received, level);
    memmove(sampler->decided + 1, sampler->decided, (sampler->settings.feedback->count - 1) * sizeof volts);
    sampler->decided[0] = sampler->eye.is_inverted ? -volts : volts;
}

/* The symbol is chosen by time, not by counting, so a clock that slips or misses a tick errs only while it
 * does.
 */
static void sample_symbol(Sampler *sampler, double instant)
{
    const ReceiverBudget *budget = sampler->settings.budget;
    SampledEye *eye = &sampler->eye;
    uint64_t symbol = (uint64_t)larger(0.0, round(instant - eye->delay));
    eye->repeats += symbol < sampler->settings.sent.next;
    size_t sent = symbol_at(&sampler->settings.sent, symbol);
    size_t level = eye->is_inverted ? eye->count - sent : sent, taken = level;
    Disturbance disturbance = receiver_disturbance(budget, instant, symbol, eye->uses_model_clock);
    disturbance.noise -= fed_back(sampler);
    read_window(sampler, disturbance.instant, disturbance.noise);
    fold_window(sampler, disturbance.instant);
    double offset = 0.0;
    for (size_t index = 0; index < eye->count; index++) {
        if (budget->slicers[index].offset != offset) {
            offset = budget->slicers[index].offset;
            read_window(sampler, disturbance.instant + offset, disturbance.noise);
        }
        if (slice_window(sampler, index, level > index))
            taken = level > index ? taken - 1 : taken + 1;
    }
    if (sampler->settings.feedback->count > 0)
        remember_decision(sampler, taken);
    if (sampler->is_wrong[eye->phases / 2])
        eye->bit_errors += taken == level ? 1 : (size_t)modulation_distance(&sampler->received, level, taken);
    for (long k = -eye->margin; k < (long)eye->phases + eye->margin; k++) {
        eye->errors[k] += sampler->is_wrong[k];
        sampler->is_wrong[k] = 0;
    }
    eye->symbols++;
}

static void sample_until(Sampler *sampler, double end)
{
    const SampledEye *eye = &sampler->eye;
    size_t wanted = sampler->settings.bit_count, used = 0;
    for (; used < sampler->instants.count && sampler->instants.items[used] < end; used++)
        if (eye->uses_model_clock && eye->symbols < wanted)
            sample_symbol(sampler, sampler->instants.items[used]);
    DROP_FIRST(&sampler->instants, used);
    while (!eye->uses_model_clock && eye->symbols < wanted && sampler->next_ideal < end)
        sample_symbol(sampler, sampler->next_ideal++);
}

void sampler_add_wave(Sampler *sampler, const double *wave, size_t count)
{
    wave_history_add(&sampler->history, wave, count);
    double end = wave_history_last_instant(&sampler->history), first = (double)sampler->settings.first_bit;
    if (!sampler->has_started && end >= first + SURVEY_BITS)
        survey(sampler);
    if (sampler->has_started)
        sample_until(sampler, end);
    wave_history_forget(&sampler->history, sampler->has_started ? end : first);
}

/* ---- Results */

const SampledEye *sampler_result(const Sampler *sampler)
{
    return &sampler->eye;
}

double sampled_opening_height(const SampledEye *eye, size_t opening)
{
    const SampledOpening *own = &eye->openings[opening];
    return larger(0.0, own->lowest_above[eye->phases / 2] - own->highest_below[eye->phases / 2]);
}

/* Narrows `open`, a part of the interval between two phases, to where a clearance is positive. */
static void narrow(Point *open, double before, double after)
{
    double zero = before / (before - after);
    open->x = before > 0.0 ? open->x : after > 0.0 ? larger(open->x, zero) : 1.0;
    open->y = after > 0.0 ? open->y : before > 0.0 ? smaller(open->y, zero) : 0.0;
}

double sampled_opening_width(const SampledEye *eye, size_t opening)
{
    const SampledOpening *own = &eye->openings[opening];
    double widest = 0.0, width = 0.0;
    for (long k = 1 - eye->margin; k < (long)eye->phases + eye->margin; k++) {
        Point open = {0.0, 1.0};
        narrow(&open, own->lowest_above[k - 1] - own->threshold, own->lowest_above[k] - own->threshold);
        narrow(&open, own->threshold - own->highest_below[k - 1], own->threshold - own->highest_below[k]);
        width = (open.x == 0.0 ? width : 0.0) + larger(0.0, open.y - open.x);
        widest = larger(widest, width);
    }
    return widest;
}

double sampled_eye_height(const SampledEye *eye)
{
    double least = INFINITY;
    for (size_t opening = 0; opening < eye->count; opening++)
        least = smaller(least, sampled_opening_height(eye, opening));
    return least;
}
