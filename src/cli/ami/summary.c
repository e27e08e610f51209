/* The results in words, and the impulse responses as a table. */
#include "base/quantity.h"
#include "base/texts.h"
#include "cli/ami/results.h"
#include "cli/eye_view.h"
#include "output/csv.h"
#include "output/listing.h"

#include <math.h>

const char *const AMI_EYE_NAMES[MOST_EYES] = {"lower", "centre", "upper"};

const char *ami_signal_text(const AmiResults *results)
{
    Arena *arena = &results->context->arena;
    double rate = 1.0 / ami_bit_time(results);
    if (results->link->modulation.levels == 2)
        return arena_join(arena, "NRZ at ", si_text(arena, rate, "b/s"));
    return arena_format(arena, "PAM4 at %s, which is %s", si_text(arena, rate, "Bd"),
                        si_text(arena, 2.0 * rate, "b/s"));
}

Table ami_returned_values(Arena *arena, const AmiModel *model)
{
    Table values = {};
    FOR_EACH (const TableEntry, entry, model->settings.settings.entries) {
        const AmiSetting *setting = entry->value;
        if (setting->was_returned)
            table_put(arena, &values, entry->key, texts_joined(arena, setting->values, " "));
    }
    FOR_EACH (const TableEntry, entry, model->settings.extras.entries)
        table_put(arena, &values, entry->key, entry->value);
    return values;
}

const char *ami_model_role(const SerialLink *link, const AmiModel *model)
{
    const Hop *hop = &link->hops.items[(size_t)(model - link->models.items) / (link->lanes + 1)];
    if (model == hop->receiver)
        return hop == &LAST(link->hops) ? "receiver" : hop->is_redriven ? "redriver input" : "retimer input";
    if (model != hop->transmitters)
        return "aggressor";
    return hop == link->hops.items ? "transmitter"
           : hop[-1].is_redriven   ? "redriver output"
                                   : "retimer output";
}

/* The tails of noise and jitter are not followed below this rate. */
static const char *rate_text(Arena *arena, double rate)
{
    return rate < 1e-18 ? "<1e-18" : arena_format(arena, "%.2g", rate);
}

static const char *describe_opening(const AmiResults *results, double height, double width)
{
    Arena *arena = &results->context->arena;
    return arena_format(arena, "height %s, width %s (%.3f UI)", si_text(arena, height, "V"),
                        si_text(arena, width * ami_bit_time(results), "s"), width);
}

const char *ami_statistical_summary(const AmiResults *results, const StatisticalEye *eye)
{
    Arena *arena = &results->context->arena;
    double target = results->findings.error_rate, height = statistical_eye_height(eye, EYE_INSTANT, target);
    if (height == 0.0)
        return arena_format(arena, "closed at %g; the error rate is %.2g", target,
                            eye->bit_errors[EYE_INSTANT]);
    return arena_format(arena, "%s at %g",
                        describe_opening(results, height, statistical_eye_width(eye, target)), target);
}

static void add_line(const AmiResults *results, Summary *summary, const char *label, const char *text)
{
    PUSH(&results->context->arena, summary, (SummaryLine){label, text});
}

static void summarise_model(const AmiResults *results, const AmiModel *model, Summary *summary)
{
    enum { LONGEST_LIST = 600 };
    Arena *arena = &results->context->arena;
    const char *functions = model->equaliser          ? "built-in equaliser"
                            : !model->library         ? "no algorithmic model"
                            : !model->has_get_wave    ? "AMI_Init"
                            : !model->returns_impulse ? "AMI_GetWave"
                                                      : "AMI_Init and AMI_GetWave";
    const char *file = ami_setting_text(&model->settings, "Ts4file", nullptr);
    const char *text = arena_format(arena, "%s, model %s (%s%s%s)", endpoint_name(arena, model->end),
                                    model->name, functions, file ? ", with " : "", file ? file : "");
    add_line(results, summary, ami_model_role(results->link, model),
             model->message && *model->message ? arena_format(arena, "%s: %.500s", text, model->message)
                                               : text);
    Texts pairs = {};
    Table returned = ami_returned_values(arena, model);
    FOR_EACH (const TableEntry, entry, returned.entries)
        PUSH(arena, &pairs,
             arena_format(arena, "%s=%s", (const char *)entry->key, (const char *)entry->value));
    text = texts_joined(arena, pairs, " ");
    if (pairs.count > 0)
        add_line(results, summary, model->equaliser ? "  settings" : "  returned",
                 arena_format(arena, "%.*s%s", LONGEST_LIST, text,
                              strlen(text) > LONGEST_LIST ? "... (--json has all)" : ""));
}

static void summarise_channel(const AmiResults *results, const Hop *hop, Summary *summary)
{
    Arena *arena = &results->context->arena;
    Timebase timebase = results->link->options.timebase;
    const Channel *channel = hop->channel;
    double centre = pulse_centre(pulse_response(arena, channel->impulses, channel->rows, timebase),
                                 channel->rows, timebase.samples_per_bit);
    add_line(results, summary, "channel",
             arena_format(arena, "delay %s, loss %.1f dB at %s",
                          si_text(arena, (centre - 0.5) * timebase.bit_time, "s"), channel->nyquist_loss,
                          si_text(arena, 0.5 / timebase.bit_time, "Hz")));
}

static void add_eye_line(const AmiResults *results, Summary *summary, size_t index, const char *text,
                         double threshold)
{
    Arena *arena = &results->context->arena;
    add_line(results, summary, arena_format(arena, "  %s eye", AMI_EYE_NAMES[index]),
             arena_format(arena, "%s, threshold %s", text, si_text(arena, threshold, "V")));
}

static void summarise_statistics(const AmiResults *results, const StageFindings *stage, Summary *summary)
{
    const StatisticalEye *eye = &stage->equalised;
    double target = results->findings.error_rate;
    add_line(results, summary, "unequalised eye", ami_statistical_summary(results, &stage->bare));
    add_line(results, summary, "statistical eye", ami_statistical_summary(results, eye));
    if (eye->count == 1)
        return;
    for (size_t k = eye->count; k-- > 0;) {
        double height = opening_height(eye, k, EYE_INSTANT, target);
        add_eye_line(results, summary, k,
                     height > 0.0 ? describe_opening(results, height, opening_width(eye, k, target))
                                  : "closed",
                     eye->openings[k].threshold);
    }
    Arena *arena = &results->context->arena;
    add_line(results, summary, "  error rates",
             arena_format(arena, "%s for symbols, %s for bits",
                          rate_text(arena, eye->symbol_errors[EYE_INSTANT]),
                          rate_text(arena, eye->bit_errors[EYE_INSTANT])));
}

static void summarise_time_domain(const AmiResults *results, const TimeDomainResult *run, Summary *summary)
{
    Arena *arena = &results->context->arena;
    const SampledEye *sampled = &run->sampled;
    bool is_nrz = sampled->count == 1;
    add_line(results, summary, "time domain",
             arena_format(arena, "%zu errors in %zu %s after %zu ignored, by %s clock%s",
                          sampled_eye_errors(sampled), sampled->symbols,
                          is_nrz ? "bits"
                                 : arena_format(arena, "symbols (%zu in their bits)", sampled->bit_errors),
                          run->ignored_bits, sampled->uses_model_clock ? "the model's" : "an ideal",
                          sampled->is_inverted ? "; the data is inverted" : ""));
    add_line(results, summary, "time-domain eye",
             run->has_eye ? ami_time_domain_summary(results, run) : "no edges");
    for (size_t k = sampled->count; !is_nrz && k-- > 0;) {
        double height = sampled_opening_height(sampled, k);
        double width =
            sampled_opening_width(sampled, k) / (double)results->link->options.timebase.samples_per_bit;
        add_eye_line(results, summary, k, height > 0.0 ? describe_opening(results, height, width) : "closed",
                     sampled->openings[k].threshold);
    }
}

const char *ami_time_domain_summary(const AmiResults *results, const TimeDomainResult *run)
{
    if (run->sampled.count == 1 || !run->eye.is_open)
        return eye_summary(&results->context->arena, &run->eye, "V");
    return describe_opening(results, run->eye.height, run->eye.width / ami_bit_time(results));
}

Summary ami_summary(const AmiResults *results)
{
    const SerialLink *link = results->link;
    Summary summary = {};
    if (link->modulation.levels > 2)
        add_line(results, &summary, "signal", ami_signal_text(results));
    const StageFindings *stage = results->findings.stages.items;
    FOR_EACH (const Hop, hop, link->hops) {
        for (size_t lane = 0; lane < (hop == link->hops.items ? link->lanes : 1); lane++)
            summarise_model(results, &hop->transmitters[lane], &summary);
        summarise_model(results, hop->receiver, &summary);
        summarise_channel(results, hop, &summary);
        if (hop->is_redriven)
            continue;
        summarise_statistics(results, stage, &summary);
        if (stage->time_domain)
            summarise_time_domain(results, stage->time_domain, &summary);
        stage++;
    }
    if (results->findings.stages.count > 1)
        add_line(results, &summary, "end to end",
                 arena_join(&results->context->arena, "the statistical error rate is ",
                            rate_text(&results->context->arena, findings_error_rate(&results->findings))));
    return summary;
}

const char *const *ami_sweep_row(const AmiResults *results, const ParameterPoint *point)
{
    static const char *const head[SWEEP_COLUMNS + 1] = {"Height", "Width", "Error rate", "Result",
                                                        "Settings"};
    if (!point)
        return head;
    Arena *arena = &results->context->arena;
    const Score *score = &point->score;
    const char *settings = texts_joined(arena, point->assignments, " ");
    const char *const failed[SWEEP_COLUMNS + 1] = {"", "", "", "error", settings};
    const char *const cells[SWEEP_COLUMNS + 1] = {
        score->height > 0.0 ? si_text(arena, score->height, "V") : "closed",
        arena_format(arena, "%.3f UI", score->width), rate_text(arena, score->error_rate),
        score->passes ? "pass" : "FAIL", settings};
    return arena_copy(arena, point->has_failed ? failed : cells, SWEEP_COLUMNS + 1, sizeof *cells);
}

static void print_sweep(const AmiResults *results, FILE *to)
{
    Arena *arena = &results->context->arena;
    for (size_t k = 0; k <= results->sweep.count; k++) {
        const char *const *cells = ami_sweep_row(results, k ? &results->sweep.items[k - 1] : nullptr);
        fprintf(to, "%-10s %-9s %-11s %-7s %s\n", cells[0], cells[1], cells[2], cells[3],
                listing_printable(arena, cells[4]));
    }
    fprintf(to, "\n%-16s %s\n", "best",
            listing_printable(arena, texts_joined(arena, results->sweep.items[0].assignments, " ")));
}

void ami_print_summary(const AmiResults *results, FILE *to)
{
    if (results->sweep.count > 0)
        print_sweep(results, to);
    Summary summary = ami_summary(results);
    FOR_EACH (const SummaryLine, line, summary)
        fprintf(to, "%-16s %s\n", line->label, listing_printable(&results->context->arena, line->text));
}

bool ami_write_impulses(const AmiResults *results, const char *path)
{
    Arena *arena = &results->context->arena;
    const SerialLink *link = results->link;
    const Hop *hop = &LAST(link->hops);
    size_t rows = hop->rows, lanes = link->lanes;
    OutputFile *file = output_open(results->context, path);
    if (!file)
        return false;
    Texts names = {};
    for (size_t lane = 0; lane < lanes; lane++) {
        const char *name = lane == 0 ? "channel" : arena_format(arena, "aggressor%zu", lane);
        PUSH(arena, &names, name);
        PUSH(arena, &names, arena_join(arena, name, "_equalised"));
    }
    WaveSink sink = csv_sink(arena, file, "time", names.items, names.count, true);
    double *row = NEW_ARRAY(arena, double, 1 + names.count);
    bool ok = true;
    for (size_t k = 0; ok && k < rows; k++) {
        row[0] = (double)k * sample_interval(link->options.timebase);
        for (size_t lane = 0; lane < lanes; lane++) {
            row[1 + 2 * lane] = hop->bare[lane * rows + k];
            row[2 + 2 * lane] = hop->equalised[lane * rows + k];
        }
        ok = sink.write(sink.self, row, 1);
    }
    if (ok && (!sink.finish || sink.finish(sink.self)))
        return output_commit(file);
    output_abandon(file, false);
    return false;
}
