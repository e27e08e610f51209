#include "analysis/study/ami/horizon.h"

#include "base/maths.h"
#include "fit/fourier.h"
#include "netlist/flat/line.h"
#include "netlist/flat/network.h"
#include "parse/hdl/core/program.h"

/* Anything larger is a choke, or blocks DC or decouples a supply, and is no section of a ladder. */
constexpr double MOST_LADDER_HENRIES = 1e-7;
constexpr double MOST_LADDER_FARADS = 1e-10;

/* An arrival smaller than this, beside a perfect through path, is taken for the noise of the data. */
constexpr double LEAST_ARRIVAL = 1e-3;

/* The slowest mode's delay is the root of the largest eigenvalue of LC, which no row's sum is below. */
static double line_delay(const Primitive *line)
{
    const LineSpec *spec = line->model;
    size_t n = spec->conductors;
    double largest = 0.0;
    for (size_t i = 0; i < n; i++) {
        double row = 0.0;
        for (size_t j = 0; j < n; j++) {
            double entry = 0.0;
            for (size_t k = 0; k < n; k++)
                entry += spec->matrix[RLGC_LO][i * n + k] * spec->matrix[RLGC_CO][k * n + j];
            row += fabs(entry);
        }
        largest = larger(largest, row);
    }
    return line->value * sqrt(largest);
}

/* One entry on an even grid of frequencies, tapered by a raised cosine, and scaled so that a through path
 * peaks at one. */
static void fill_spectrum(const Fourier *transform, const NetworkSpec *spec, size_t entry, double spacing)
{
    size_t entries = spec->ports * spec->ports;
    const double *frequency = spec->frequency;
    for (size_t bin = 0, k = 0; bin < transform->bins; bin++) {
        double hertz = (double)bin * spacing;
        while (k + 2 < spec->count && frequency[k + 1] < hertz)
            k++;
        double share = clamp((hertz - frequency[k]) / (frequency[k + 1] - frequency[k]), 0.0, 1.0);
        double taper = 1.0 + cos(M_PI * smaller(hertz / frequency[spec->count - 1], 1.0));
        transform->spectrum[bin] = ((1.0 - share) * spec->scattering[k * entries + entry] +
                                    share * spec->scattering[(k + 1) * entries + entry]) *
                                   taper / (2.0 * (double)(spec->count - 1));
    }
}

/* The last arrival in any of its impulse responses. The end of their period holds what came before zero. */
static double network_delay(const NetworkSpec *spec)
{
    if (spec->count < 8)
        return 0.0;
    Arena scratch = {};
    const Fourier *transform = fourier_create(&scratch, fourier_size(2 * spec->count), 1);
    double spacing = spec->frequency[spec->count - 1] / (double)(spec->count - 1);
    size_t last = 0;
    for (size_t entry = 0; entry < spec->ports * spec->ports; entry++) {
        fill_spectrum(transform, spec, entry, spacing);
        fourier_backward(transform);
        for (size_t k = last; k < transform->size * 7 / 8; k++)
            last = fabs(transform->time[k]) > LEAST_ARRIVAL ? k : last;
    }
    double delay = (double)last / ((double)transform->size * spacing);
    arena_free(&scratch);
    return delay;
}

/* The delays of a ladder's sections add up to no more than the root of its total L times its total C. */
double netlist_horizon(const Netlist *netlist)
{
    double delay = 0.0, henries = 0.0, farads = 0.0;
    FOR_EACH (Primitive *const, entry, netlist->primitives) {
        const Primitive *primitive = *entry;
        if (primitive->kind == PRIMITIVE_LINE)
            delay += line_delay(primitive);
        else if (primitive->kind == PRIMITIVE_NETWORK)
            delay += network_delay(primitive->model);
        else if (primitive->kind == PRIMITIVE_MODULE)
            delay += ((const HdlProgram *)primitive->model)->delay;
        else if (primitive->kind == PRIMITIVE_INDUCTOR && primitive->value < MOST_LADDER_HENRIES)
            henries += fabs(primitive->value);
        else if (primitive->kind == PRIMITIVE_CAPACITOR && primitive->value < MOST_LADDER_FARADS)
            farads += fabs(primitive->value);
    }
    return 2.0 * (delay + sqrt(henries * farads));
}
