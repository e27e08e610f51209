/* The products of convolution by transforms. A vector is a group of outputs, or in a convoy one output's
 * lanes. */
#pragma once

#include "base/kernels/transform_loops.h"

/* Four sums, so that no addition waits for another. */
typedef struct {
    Group real[2], imaginary[2];
} Product;

#define ADD_PRODUCT(sum, gain_real, gain_imaginary, input_real, input_imaginary)                         \
    ((sum).real[0] += (gain_real) * (input_real), (sum).real[1] -= (gain_imaginary) * (input_imaginary), \
     (sum).imaginary[0] += (gain_real) * (input_imaginary),                                              \
     (sum).imaginary[1] += (gain_imaginary) * (input_real))

/* Two outputs of a convoy; or else a group of them, with even and odd inputs apart. gains: at the first. */
SPECIALISED void sum_products(SpectrumFilter filter, SpectrumState state, const double *gains,
                              const double *past, Product sums[2])
{
    size_t width = state.width, row = filter.outputs;
    const double *part = past + 2 * state.newest * width, *end = past + 2 * filter.parts * width;
    for (size_t left = filter.parts; left > 0; left--, gains += 2 * filter.inputs * row) {
        _Pragma("GCC unroll 2") for (size_t j = 0; j < filter.inputs; j += state.has_lanes ? 1 : 2)
        {
            const double *gain = gains + 2 * j * row, *input = part + (state.has_lanes ? j * LANE_COUNT : j);
            UNROLLED
            for (size_t k = 0; k < 2; k++)
                if (state.has_lanes)
                    ADD_PRODUCT(sums[k], gain[k], gain[row + k], GROUP(input), GROUP(input + width));
                else
                    ADD_PRODUCT(sums[k], GROUP(gain + 2 * k * row), GROUP(gain + (2 * k + 1) * row), input[k],
                                input[width + k]);
        }
        part = part + 2 * width < end ? part + 2 * width : past;
    }
}

SPECIALISED void filter_bins(SpectrumFilter filter, SpectrumState state)
{
    size_t width = state.width, vectors = width / SPECTRUM_GROUP, row = filter.outputs;
    size_t group_size = 2 * filter.parts * filter.inputs * row, groups = (filter.inputs + row - 1) / row;
    for (size_t bin = 0; bin < filter.size; bin++) {
        const double *gains = filter.gains + bin * groups * group_size;
        double *past = state.past + bin * 2 * filter.parts * width;
        Bin *bins = (Bin *)state.work + bin;
        for (size_t i = 0; i < vectors; i++) {
            GROUP(past + 2 * state.newest * width + i * SPECTRUM_GROUP) = bins[i * filter.size].real;
            GROUP(past + (2 * state.newest + 1) * width + i * SPECTRUM_GROUP) =
                bins[i * filter.size].imaginary;
        }
        for (size_t i = 0; i < vectors; i += state.has_lanes ? 2 : 1) {
            Product sums[2] = {};
            sum_products(filter, state,
                         gains + (state.has_lanes ? i / row * group_size + i % row : i * group_size), past,
                         sums);
            Bin first = {sums[0].real[0] + sums[0].real[1], sums[0].imaginary[0] + sums[0].imaginary[1]},
                second = {sums[1].real[0] + sums[1].real[1], sums[1].imaginary[0] + sums[1].imaginary[1]};
            if (state.has_lanes)
                copy_bin(&bins[(i + 1) * filter.size], &second);
            else
                first = (Bin){first.real + second.real, first.imaginary + second.imaginary};
            copy_bin(&bins[i * filter.size], &first);
        }
    }
}

/* `inputs` is a constant, or else the filter's. */
SPECIALISED void filter_shaped(SpectrumFilter filter, SpectrumState state, size_t inputs)
{
    filter.inputs = inputs;
    filter.outputs = inputs > 2 ? SPECTRUM_GROUP : 2;
    if (state.has_lanes) {
        state.width = inputs * LANE_COUNT;
        filter_bins(filter, state);
    } else {
        state.width = (inputs + SPECTRUM_GROUP - 1) / SPECTRUM_GROUP * SPECTRUM_GROUP;
        filter_bins(filter, state);
    }
}

static void filter_spectrum(const SpectrumFilter *filter, const SpectrumState *state)
{
    if (filter->inputs == 2)
        filter_shaped(*filter, *state, 2);
    else if (filter->inputs == 4)
        filter_shaped(*filter, *state, 4);
    else
        filter_shaped(*filter, *state, filter->inputs);
}
