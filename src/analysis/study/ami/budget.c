#include "analysis/study/ami/budget.h"

#include "base/maths.h"
#include "base/number.h"
#include "base/random.h"
#include "base/strings.h"
#include "base/texts.h"

typedef struct {
    const AmiSettings *settings;
    Arena *arena;
    Diagnostics *diagnostics;
    double bit_time;
    bool ok;
    bool only_returned; /* other settings count as absent */
} Reader;

static Reader reader_start(const AmiSettings *settings, double bit_time)
{
    return (Reader){settings, &settings->context->arena, &settings->context->diagnostics, bit_time, true};
}

static const AmiSetting *setting_of(const Reader *reader, const char *name)
{
    const AmiSetting *setting = ami_setting(reader->settings, name);
    return setting && (setting->was_returned || !reader->only_returned) ? setting : nullptr;
}

/* One of Usage Out has no value until the model returns it. */
static const AmiSetting *budget_of(const Reader *reader, const char *name)
{
    const AmiSetting *declared = table_get(&reader->settings->settings, name);
    if (declared && declared->values.count == 0 && !reader->only_returned)
        report_warning(reader->diagnostics, declared->parameter->where,
                       "AMI_Init did not return %s, so the statistical eye lacks it", name);
    return setting_of(reader, name);
}

/* A time beyond all reason is most often one in UI that was declared as Float. */
static double in_ui(Reader *reader, const AmiSetting *setting, size_t index)
{
    const AmiParameter *parameter = setting->parameter;
    double value = ami_number(setting->values.items[index]);
    value /= ami_type_at(parameter, index) == AMI_UI ? 1.0 : reader->bit_time;
    if (fabs(value) <= MOST_JITTER)
        return value;
    report_error(reader->diagnostics, parameter->where, "%s is %g UI, which is more than %d", parameter->path,
                 value, MOST_JITTER);
    reader->ok = report_remedy(reader->diagnostics, "a time is in seconds unless its type is UI");
    return 0.0;
}

static double time_of(Reader *reader, const char *prefix, const char *suffix)
{
    const AmiSetting *setting = budget_of(reader, arena_join(reader->arena, prefix, suffix));
    return setting ? in_ui(reader, setting, 0) : 0.0;
}

static double volts_of(Reader *reader, const char *name, double otherwise)
{
    static const double most_volts = 1e3;
    if (!budget_of(reader, name))
        return otherwise;
    double volts = ami_setting_number(reader->settings, name, 0.0);
    if (volts >= 0.0 && volts <= most_volts)
        return volts;
    reader->ok = report_error(reader->diagnostics, ami_setting(reader->settings, name)->parameter->where,
                              "%s must be from 0 to %g V, not %g", name, most_volts, volts);
    return 0.0;
}

static void add_term(Reader *reader, Spread *spread, Term term)
{
    if (term.amplitude != 0.0 || term.table.count > 0)
        PUSH(reader->arena, &spread->terms, term);
}

static Curve read_table(Reader *reader, const AmiSetting *setting)
{
    Curve table = {};
    double total = 0.0, least = 0.0;
    for (size_t k = 0; k + 2 < setting->values.count; k += 3) {
        PUSH(reader->arena, &table,
             (Point){in_ui(reader, setting, k + 1), ami_number(setting->values.items[k + 2])});
        total += LAST(table).y;
        least = smaller(least, LAST(table).y);
    }
    if (least < 0.0 || !(total > 0.0 && isfinite(total))) {
        reader->ok = report_error(reader->diagnostics, setting->parameter->where,
                                  "the last column of %s must be probabilities", setting->parameter->path);
        return (Curve){};
    }
    FOR_EACH (Point, row, table)
        row->y /= total;
    return table;
}

static void add_distribution(Reader *reader, Spread *spread, const char *name)
{
    const AmiSetting *setting = budget_of(reader, name);
    if (!setting || setting->parameter->format < AMI_TABLE)
        return;
    AmiFormat format = setting->parameter->format;
    if (format == AMI_TABLE) {
        add_term(reader, spread, (Term){TERM_TABLE, .table = read_table(reader, setting)});
        return;
    }
    double first = in_ui(reader, setting, 0),
           second = format == AMI_GAUSSIAN ? first : in_ui(reader, setting, 1);
    spread->variance += pow(in_ui(reader, setting, setting->values.count - 1), 2.0);
    spread->offset += 0.5 * (first + second);
    double half = 0.5 * (second - first);
    if (format == AMI_DUAL_DIRAC) {
        Point diracs[] = {{-half, 0.5}, {half, 0.5}};
        add_term(reader, spread,
                 (Term){TERM_TABLE, .table = {arena_copy(reader->arena, diracs, 2, sizeof *diracs), 2, 2}});
    } else {
        add_term(reader, spread, (Term){TERM_UNIFORM, half});
    }
}

/* PREFIX_Rj, PREFIX_Dj and PREFIX_DCD. */
static Spread usual_terms(Reader *reader, const char *prefix)
{
    Spread spread = {.variance = pow(time_of(reader, prefix, "_Rj"), 2.0)};
    add_term(reader, &spread, (Term){TERM_UNIFORM, time_of(reader, prefix, "_Dj")});
    add_term(reader, &spread, (Term){TERM_ALTERNATING, time_of(reader, prefix, "_DCD")});
    return spread;
}

static bool check_reach(Reader *reader, const Spread *spread)
{
    return reader->ok && (spread_reach(spread) <= MOST_JITTER ||
                          report_error(reader->diagnostics, reader->settings->file->where,
                                       "the model's jitter reaches %g UI, which is more than %d",
                                       spread_reach(spread), MOST_JITTER));
}

bool transmitter_budget(const AmiSettings *settings, double bit_time, Spread *jitter)
{
    Reader reader = reader_start(settings, bit_time);
    *jitter = usual_terms(&reader, "Tx");
    add_distribution(&reader, jitter, "Tx_Jitter");
    Term sine = {TERM_SINE, time_of(&reader, "Tx", "_Sj"),
                 bit_time * ami_setting_number(settings, "Tx_Sj_Frequency", 0.0)};
    if (sine.cycles_per_bit != 0.0)
        add_term(&reader, jitter, sine);
    else if (sine.amplitude != 0.0)
        report_warning(reader.diagnostics, ami_setting(settings, "Tx_Sj")->parameter->where,
                       "Tx_Sj is ignored, since there is no Tx_Sj_Frequency");
    return check_reach(&reader, jitter);
}

/* ---- Slicers */

static const char *const EYE_NAMES[MOST_EYES] = {"PAM4_Lower", "PAM4_Center", "PAM4_Upper"};

/* A number for each eye, from PAM_Thresholds or PAM_Offsets, or else from the PAM4 parameters with that
 * suffix. Returns the last setting that gave one, or nullptr. Times become UI. */
static const AmiSetting *read_each_eye(Reader *reader, const char *list_name, const char *suffix,
                                       double per_second, double values[MOST_EYES])
{
    const AmiSetting *list = setting_of(reader, list_name), *last = list;
    const char *text = list ? texts_joined(reader->arena, list->values, " ") : nullptr;
    for (size_t eye = 0; eye < MOST_EYES; eye++) {
        const AmiSetting *own =
            list ? list : setting_of(reader, arena_join(reader->arena, EYE_NAMES[eye], suffix));
        if (!own)
            continue;
        text = list ? text : own->values.items[0];
        text = text ? number_scan(text + strspn(text, " ,\t"), NUMBER_PLAIN, &values[eye]) : nullptr;
        values[eye] *= ami_type_at(own->parameter, 0) == AMI_UI ? 1.0 : per_second;
        last = own;
    }
    if (last && (!text || *skip_blanks(text)))
        reader->ok = report_error(reader->diagnostics, last->parameter->where,
                                  "%s needs a number for each of the three eyes, not '%.60s'",
                                  last->parameter->path, texts_joined(reader->arena, last->values, " "));
    return reader->ok ? last : nullptr;
}

static void read_thresholds(Reader *reader, Slicer *slicers)
{
    double volts[MOST_EYES];
    for (size_t eye = 0; eye < MOST_EYES; eye++)
        volts[eye] = slicers[eye].has_threshold ? slicers[eye].threshold : NAN;
    const AmiSetting *given = read_each_eye(reader, "PAM_Thresholds", "Threshold", 1.0, volts);
    const AmiSetting *declared = table_get(&reader->settings->settings, "PAM4_UpperThreshold");
    declared = declared ? declared : table_get(&reader->settings->settings, "PAM_Thresholds");
    if (!given && declared && reader->ok && !reader->only_returned)
        report_warning(reader->diagnostics, declared->parameter->where,
                       "AMI_Init did not return %s, so the thresholds lie midway between the levels until "
                       "AMI_GetWave does",
                       declared->parameter->path);
    if (!given)
        return;
    volts[1] = isnan(volts[1]) ? 0.0 : volts[1];
    bool is_placeholder = volts[0] == 0.0 && volts[1] == 0.0 && volts[2] == 0.0;
    if (is_placeholder) {
        report_warning(
            reader->diagnostics, given->parameter->where,
            "the model's PAM4 thresholds are all zero, so they are placed midway between the levels");
    } else if (volts[0] >= volts[1] || volts[1] >= volts[2]) {
        reader->ok = report_error(
            reader->diagnostics, given->parameter->where,
            "the PAM4 thresholds %s must rise from lower to upper, but are %g, %g and %g V",
            given->was_returned ? "that the model returned" : "of the model", volts[0], volts[1], volts[2]);
    } else {
        for (size_t eye = 0; eye < MOST_EYES; eye++)
            slicers[eye] =
                (Slicer){!isnan(volts[eye]), isnan(volts[eye]) ? 0.0 : volts[eye], slicers[eye].offset};
    }
}

static void read_offsets(Reader *reader, Slicer *slicers)
{
    double offsets[MOST_EYES] = {slicers[0].offset, slicers[1].offset, slicers[2].offset};
    const AmiSetting *given =
        read_each_eye(reader, "PAM_Offsets", "EyeOffset", 1.0 / reader->bit_time, offsets);
    double largest = largest_magnitude(offsets, MOST_EYES);
    if (given && largest > 0.5)
        reader->ok =
            report_error(reader->diagnostics, given->parameter->where,
                         "the offset of a PAM4 eye is %g UI, which is more than half a symbol", largest);
    for (size_t eye = 0; reader->ok && eye < MOST_EYES; eye++)
        slicers[eye].offset = offsets[eye];
}

/* ---- Receivers */

/* What AMI_GetWave may change. The first two are names for one thing. */
static void read_adapting(Reader *reader, ReceiverBudget *budget)
{
    double sigma = larger(volts_of(reader, "Rx_Noise", -1.0), volts_of(reader, "Rx_GaussianNoise", -1.0));
    budget->gaussian_noise = sigma < 0.0 ? budget->gaussian_noise : sigma;
    budget->uniform_noise = volts_of(reader, "Rx_UniformNoise", budget->uniform_noise);
    if (budget->eyes == MOST_EYES) {
        read_thresholds(reader, budget->slicers);
        read_offsets(reader, budget->slicers);
    }
}

bool receiver_budget(const AmiSettings *settings, double bit_time, size_t eyes, ReceiverBudget *budget)
{
    Reader reader = reader_start(settings, bit_time);
    *budget = (ReceiverBudget){.eyes = eyes, .slicers[0].has_threshold = eyes == 1};
    budget->jitter = usual_terms(&reader, "Rx");
    add_term(&reader, &budget->jitter, (Term){TERM_SINE, time_of(&reader, "Rx", "_Sj")});
    budget->clock = usual_terms(&reader, "Rx_Clock_Recovery");
    add_term(&reader, &budget->clock, (Term){TERM_SINE, time_of(&reader, "Rx_Clock_Recovery", "_Sj")});
    budget->clock.offset = time_of(&reader, "Rx_Clock_Recovery", "_Mean");
    add_distribution(&reader, &budget->clock, "Rx_Clock_PDF");
    budget->sensitivity = volts_of(&reader, "Rx_Receiver_Sensitivity", 0.0);
    read_adapting(&reader, budget);
    return check_reach(&reader, &budget->jitter) && check_reach(&reader, &budget->clock);
}

bool receiver_budget_follow(ReceiverBudget *budget, const AmiSettings *settings, double bit_time,
                            const char *returned, bool is_strict)
{
    Context scratch = {};
    AmiSettings latest = ami_settings_copy(&scratch, settings);
    ami_settings_take_returned(&latest, returned);
    Reader reader = reader_start(&latest, bit_time);
    reader.only_returned = true;
    ReceiverBudget changed = *budget;
    read_adapting(&reader, &changed);
    if (reader.ok)
        *budget = changed;
    if (is_strict)
        diagnostics_adopt_all(&settings->context->diagnostics, &scratch.diagnostics, SEVERITY_NOTE);
    context_free(&scratch);
    return reader.ok || !is_strict;
}

Spread receiver_noise(Arena *arena, const ReceiverBudget *budget)
{
    Spread noise = {.variance = budget->gaussian_noise * budget->gaussian_noise};
    if (budget->uniform_noise > 0.0)
        PUSH(arena, &noise.terms, (Term){TERM_UNIFORM, budget->uniform_noise});
    return noise;
}

Disturbance receiver_disturbance(const ReceiverBudget *budget, double instant, uint64_t bit,
                                 bool has_model_clock)
{
    uint64_t random = random_mix((uint64_t)(4.0 * instant));
    instant += spread_draw(&budget->jitter, bit, &random);
    instant += has_model_clock ? 0.0 : spread_draw(&budget->clock, bit, &random);
    double noise =
        spread_draw(&(Spread){.variance = budget->gaussian_noise * budget->gaussian_noise}, bit, &random);
    return (Disturbance){instant, noise + budget->uniform_noise * (2.0 * random_next(&random) - 1.0)};
}
