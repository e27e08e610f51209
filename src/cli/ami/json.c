/* The results as JSON. Times are in seconds, and phases in UI from the sampling instant. */
#include "cli/ami/results.h"
#include "cli/eye_view.h"

#include <math.h>

enum { PHASE_STRIDE = EYE_PHASES / 64 };

static json_t *end_json(Arena *arena, const AmiModel *model)
{
    json_t *returned = json_object();
    Table values = ami_returned_values(arena, model);
    FOR_EACH (const TableEntry, entry, values.entries)
        json_object_set_new(returned, entry->key, json_text(entry->value));
    return json_pack("{s:o, s:o, s:o, s:b, s:b, s:o, s:o, s:o}", "buffer",
                     json_text(endpoint_name(arena, model->end)), "model", json_text(model->name), "library",
                     json_text(model->library), "init_returns_impulse", model->returns_impulse,
                     "getwave_exists", model->has_get_wave, "parameters_in", json_text(model->parameters_in),
                     "parameters_out", returned, "message", json_text(model->message));
}

static json_t *opening_json(double threshold, double height, double width)
{
    return json_pack("{s:o, s:o, s:o}", "threshold", json_finite(threshold), "height", json_finite(height),
                     "width", json_finite(width));
}

static json_t *contour_json(const StatisticalEye *eye, double error_rate)
{
    json_t *heights = json_array();
    for (size_t phase = 0; phase <= EYE_PHASES; phase += PHASE_STRIDE)
        json_array_append_new(heights, json_finite(statistical_eye_height(eye, phase, error_rate)));
    return json_pack("{s:f, s:o}", "ber", error_rate, "heights", heights);
}

static json_t *statistical_json(const AmiResults *results, const StatisticalEye *eye)
{
    double bit_time = ami_bit_time(results), target = results->findings.error_rate;
    json_t *phases = json_array(), *bathtub = json_array(), *contours = json_array(), *eyes = json_array();
    for (size_t phase = 0; phase <= EYE_PHASES; phase += PHASE_STRIDE) {
        json_array_append_new(phases, json_real(statistical_eye_phase(phase)));
        json_array_append_new(bathtub, json_finite(eye->symbol_errors[phase]));
    }
    for (const double *rate = AMI_CONTOUR_RATES; *rate > 0.0; rate++)
        json_array_append_new(contours, contour_json(eye, *rate));
    for (size_t k = 0; k < eye->count; k++)
        json_array_append_new(eyes, opening_json(eye->openings[k].threshold,
                                                 opening_height(eye, k, EYE_INSTANT, target),
                                                 opening_width(eye, k, target) * bit_time));
    double height = statistical_eye_height(eye, EYE_INSTANT, target);
    return json_pack(
        "{s:b, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "open", height > 0.0, "height",
        json_finite(height), "width", json_finite(statistical_eye_width(eye, target) * bit_time), "ber",
        json_finite(eye->bit_errors[EYE_INSTANT]), "ser", json_finite(eye->symbol_errors[EYE_INSTANT]),
        "cursor", json_finite(eye->cursor), "delay", json_finite(eye->centre * bit_time), "instant",
        json_finite(eye->instant * bit_time), "eyes", eyes, "phases", phases, "bathtub", bathtub, "contours",
        contours);
}

static json_t *time_domain_json(const AmiResults *results, const TimeDomainResult *run)
{
    const SampledEye *sampled = &run->sampled;
    Timebase timebase = results->link->options.timebase;
    json_t *phases = json_array(), *bathtub = json_array(), *eyes = json_array();
    for (size_t k = 0; k < sampled->phases; k++) {
        json_array_append_new(phases, json_real(sampled_eye_phase(sampled, k, timebase)));
        json_array_append_new(bathtub, json_finite((double)sampled->errors[k] / (double)sampled->symbols));
    }
    for (size_t k = 0; k < sampled->count; k++)
        json_array_append_new(
            eyes, opening_json(sampled->openings[k].threshold, sampled_opening_height(sampled, k),
                               sampled->count == 1
                                   ? run->eye.width
                                   : sampled_opening_width(sampled, k) * sample_interval(timebase)));
    size_t bits = sampled->symbols * modulation_bits(&results->link->modulation);
    return json_pack(
        "{s:I, s:I, s:I, s:I, s:I, s:s, s:b, s:o, s:o, s:o, s:o, s:o, s:o}", "bits", (json_int_t)bits,
        "ignored_bits", (json_int_t)run->ignored_bits, "errors", (json_int_t)sampled->bit_errors, "symbols",
        (json_int_t)sampled->symbols, "symbol_errors", (json_int_t)sampled_eye_errors(sampled), "clock",
        sampled->uses_model_clock ? "model" : "ideal", "inverted", sampled->is_inverted, "delay",
        json_finite(sampled->delay * timebase.bit_time), "height", json_finite(sampled_eye_height(sampled)),
        "eye", run->has_eye ? eye_json(&run->eye, "v(decision)") : json_null(), "eyes", eyes, "phases",
        phases, "bathtub", bathtub);
}

/* The hop's receiver and channel, and the eyes there if it ends a stage. */
static void add_arrival(const AmiResults *results, const Hop *hop, json_t *object)
{
    const Channel *channel = hop->channel;
    json_object_set_new(object, "receiver", end_json(&results->context->arena, hop->receiver));
    json_object_set_new(
        object, "channel",
        json_pack("{s:o, s:o, s:o, s:o}", "length",
                  json_finite((double)hop->rows * sample_interval(results->link->options.timebase)),
                  "nyquist_loss_db", json_finite(channel->nyquist_loss), "midpoint",
                  json_finite(channel->midpoint), "nonlinearity", json_finite(channel->nonlinearity)));
    FOR_EACH (const StageFindings, stage, results->findings.stages) {
        if (stage->hop != hop)
            continue;
        json_object_set_new(object, "unequalised", statistical_json(results, &stage->bare));
        json_object_set_new(object, "statistical", statistical_json(results, &stage->equalised));
        json_object_set_new(object, "time_domain",
                            stage->time_domain ? time_domain_json(results, stage->time_domain) : json_null());
    }
}

static json_t *repeaters_json(const AmiResults *results)
{
    json_t *repeaters = json_array();
    for (const Hop *hop = results->link->hops.items; hop < &LAST(results->link->hops); hop++) {
        json_t *repeater = json_pack("{s:s, s:o}", "type", hop->is_redriven ? "redriver" : "retimer",
                                     "transmitter", end_json(&results->context->arena, hop[1].transmitters));
        add_arrival(results, hop, repeater);
        json_array_append_new(repeaters, repeater);
    }
    return repeaters;
}

static json_t *sweep_json(const AmiResults *results)
{
    json_t *points = json_array();
    FOR_EACH (const ParameterPoint, point, results->sweep) {
        json_t *settings = json_texts(&point->assignments);
        Score score = point->has_failed ? (Score){false, NAN, NAN, NAN} : point->score;
        json_array_append_new(points, json_pack("{s:o, s:b, s:o, s:o, s:o}", "settings", settings, "passed",
                                                score.passes, "height", json_finite(score.height), "width",
                                                json_finite(score.width * ami_bit_time(results)), "ber",
                                                json_finite(score.error_rate)));
    }
    return points;
}

bool ami_write_json(const AmiResults *results)
{
    Arena *arena = &results->context->arena;
    const SerialLink *link = results->link;
    json_t *aggressors = json_array();
    for (size_t lane = 1; lane < link->lanes; lane++)
        json_array_append_new(aggressors, end_json(arena, &link->models.items[lane]));
    json_t *object = json_pack(
        "{s:b, s:f, s:s, s:f, s:o, s:o, s:o, s:o}", "passed", findings_score(&results->findings).passes,
        "rate", 1.0 / ami_bit_time(results), "modulation", link->modulation.levels == 2 ? "NRZ" : "PAM4",
        "target_ber", results->findings.error_rate, "ber",
        json_finite(findings_error_rate(&results->findings)), "transmitter",
        end_json(arena, link->models.items), "aggressors", aggressors, "repeaters", repeaters_json(results));
    add_arrival(results, &LAST(link->hops), object);
    json_object_set_new(object, "sweep", sweep_json(results));
    return json_output(results->context, "-", object);
}
