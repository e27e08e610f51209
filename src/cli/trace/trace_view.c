#include "cli/trace/trace_view.h"

#include "base/quantity.h"
#include "output/listing.h"

#include <math.h>

constexpr double INCH = 0.0254;

const char *trace_kind(const Track *track)
{
    const CrossSection *stack = &track->stack;
    static const char *const kinds[2][3] = {{"", "microstrip", "stripline"},
                                            {"coplanar line", "coplanar microstrip", "coplanar stripline"}};
    return kinds[!isnan(track->values[TRACK_GROUND_GAP])][stack->has_bottom_plane + stack->has_top_plane];
}

/* As "0.1524 mm (6 mil)". */
static const char *trace_size_text(Arena *arena, double size)
{
    return arena_format(arena, "%.4g mm (%.4g mil)", 1e3 * size, 1e3 * size / INCH);
}

static double effective_permittivity(WaveFigures figures)
{
    return pow(figures.delay * LIGHT_SPEED, 2.0);
}

static void print_stack(Arena *arena, const TraceAnswer *answer, FILE *to)
{
    const Track *track = &answer->track;
    const CrossSection *stack = &track->stack;
    fprintf(to, "%s%s%s\n", trace_kind(track), answer->origin ? " on " : "",
            answer->origin ? listing_printable(arena, answer->origin) : "");
    static const char *const labels[] = {"width", "gap", "pair spacing", "ground gap", "thickness", "taper"};
    for (TrackKey key = 0; key < COUNT_OF(labels); key++)
        if (!isnan(track->values[key]))
            fprintf(to, "  %-18s %s\n", labels[key], trace_size_text(arena, track->values[key]));
    for (size_t k = stack->layer_count + 1; k-- > 0;) {
        const FieldLayer *layer = k < stack->layer_count ? &stack->layers[k] : &stack->mask;
        if (layer->thickness > 0.0)
            fprintf(to, "  %-18s %s, er %.4g, tand %.4g\n",
                    k < stack->layer_count ? "dielectric" : "solder mask",
                    trace_size_text(arena, layer->thickness), layer->material.permittivity,
                    layer->material.loss_tangent);
    }
}

static void print_wave(Arena *arena, const TraceAnswer *answer, const FieldSolution *solution, TrackWave wave,
                       FILE *to)
{
    static const char *const titles[] = {"one track alone", "differential", "common mode"};
    WaveFigures figures = wave_figures(solution, wave, answer->frequency);
    double loss = figures.conductor_loss + figures.dielectric_loss, length = answer->goals.length;
    fprintf(to, "%s\n  %-18s %.2f ohm", wave == WAVE_SINGLE && !answer->pair ? "single-ended" : titles[wave],
            "impedance", figures.impedance);
    if (wave != WAVE_SINGLE)
        fprintf(to, " (%s mode %.2f ohm)", wave == WAVE_COMMON ? "even" : "odd",
                figures.impedance * (wave == WAVE_COMMON ? 2.0 : 0.5));
    fprintf(to, "\n  %-18s %.4g ps/mm (%.4g ps/in), effective er %.3f\n", "delay", 1e9 * figures.delay,
            1e12 * INCH * figures.delay, effective_permittivity(figures));
    if (wave == WAVE_COMMON)
        return;
    fprintf(to, "  %-18s %.3g dB/m (%.3g dB/in): %.3g in copper, %.3g in dielectric\n",
            arena_format(arena, "loss at %s", si_text(arena, answer->frequency, "Hz")), loss, INCH * loss,
            figures.conductor_loss, figures.dielectric_loss);
    fprintf(to, "  %-18s %.4g ohm/m\n", "DC resistance", figures.resistance);
    if (!isnan(length))
        fprintf(to, "  %-18s %s, %.3g dB\n", arena_format(arena, "over %.4g mm", 1e3 * length),
                si_text(arena, length * figures.delay, "s"), length * loss);
}

/* To a thousandth of a percent, below which the solver's own error would show. */
static double percent(double share)
{
    return round(1e5 * share) / 1e3 + 0.0;
}

static void print_crosstalk(Arena *arena, const TraceAnswer *answer, FILE *to)
{
    Crosstalk crosstalk = crosstalk_between(answer->whole, answer->goals.length, answer->goals.rise);
    fprintf(to, "crosstalk from one %s to the other", answer->tracks > 2 ? "pair" : "track");
    if (isnan(answer->goals.rise)) {
        fprintf(to, "\n  %-18s %.3f%% at most; --length and --rise give both ends\n", "near end",
                percent(crosstalk.saturated));
        return;
    }
    fprintf(to, ", for an edge of %s\n  %-18s %.3f%%\n  %-18s %.3f%%\n",
            si_text(arena, answer->goals.rise, "s"), "near end", percent(crosstalk.near_end), "far end",
            percent(crosstalk.far_end));
}

void trace_print(Arena *arena, const TraceAnswer *answer, FILE *to)
{
    print_stack(arena, answer, to);
    print_wave(arena, answer, answer->alone, WAVE_SINGLE, to);
    if (!answer->pair)
        return;
    print_wave(arena, answer, answer->pair, WAVE_DIFFERENTIAL, to);
    print_wave(arena, answer, answer->pair, WAVE_COMMON, to);
    print_crosstalk(arena, answer, to);
}

static json_t *wave_json(const TraceAnswer *answer, const FieldSolution *solution, TrackWave wave)
{
    if (!solution)
        return json_null();
    WaveFigures figures = wave_figures(solution, wave, answer->frequency);
    return json_pack("{so so so so so so so}", "impedance", json_finite(figures.impedance), "delay",
                     json_finite(figures.delay), "effective_permittivity",
                     json_finite(effective_permittivity(figures)), "loss",
                     json_finite(figures.conductor_loss + figures.dielectric_loss), "conductor_loss",
                     json_finite(figures.conductor_loss), "dielectric_loss",
                     json_finite(figures.dielectric_loss), "resistance", json_finite(figures.resistance));
}

static json_t *crosstalk_json(const TraceAnswer *answer)
{
    if (!answer->pair)
        return json_null();
    Crosstalk crosstalk = crosstalk_between(answer->whole, answer->goals.length, answer->goals.rise);
    return json_pack("{so so so}", "saturated", json_finite(crosstalk.saturated), "near_end",
                     json_finite(crosstalk.near_end), "far_end", json_finite(crosstalk.far_end));
}

json_t *trace_json(Arena *arena, const TraceAnswer *answer)
{
    const FieldSolution *whole = answer->whole;
    const double *values = answer->track.values;
    size_t n = whole->signals;
    double *skin = NEW_ARRAY(arena, double, n *n);
    field_skin_at(whole, answer->frequency, skin);
    json_t *matrices = json_pack("{so so so so so}", "lo", json_matrix(whole->inductance, n), "co",
                                 json_matrix(whole->capacitance, n), "ro", json_matrix(whole->resistance, n),
                                 "rs", json_matrix(skin, n), "gd", json_matrix(whole->dielectric, n));
    json_t *json = json_pack(
        "{ss so so so so so so}", "kind", trace_kind(&answer->track), "width",
        json_finite(values[TRACK_WIDTH]), "gap", json_finite(values[TRACK_GAP]), "pair_spacing",
        json_finite(values[TRACK_PAIR_SPACING]), "ground_gap", json_finite(values[TRACK_GROUND_GAP]),
        "thickness", json_finite(values[TRACK_THICKNESS]), "frequency", json_finite(answer->frequency));
    json_object_update_new(
        json, json_pack("{so so so so so so}", "single", wave_json(answer, answer->alone, WAVE_SINGLE),
                        "differential", wave_json(answer, answer->pair, WAVE_DIFFERENTIAL), "common",
                        wave_json(answer, answer->pair, WAVE_COMMON), "crosstalk", crosstalk_json(answer),
                        "matrices", matrices, "error", json_finite(whole->error)));
    json_object_set_new(json, "layers", json_text(answer->origin));
    return json;
}
