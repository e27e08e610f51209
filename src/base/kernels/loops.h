/* The kernels, written once for any vector width. The including file defines Vector, LANES, splat(),
 * multiply_add(), vector_abs(), vector_max(), lane_sum(), lane_max() and, if LANES > 1, swap_pairs(). */
#pragma once

#include "base/kernels.h"

static inline Vector load(const double *from)
{
    return *(const Vector *)from;
}

static inline void store(double *to, Vector value)
{
    *(Vector *)to = value;
}

/* sum + the columns times their inputs, for one vector of rows. Four chains hide the latency of the
 * additions. */
static inline Vector add_columns(Vector sum, const double *column, size_t stride, const double *in,
                                 size_t count)
{
    Vector second = splat(0.0), third = second, fourth = second;
    size_t j = 0;
    for (; j + 4 <= count; j += 4, column += 4 * stride) {
        sum = multiply_add(load(column), splat(in[j]), sum);
        second = multiply_add(load(column + stride), splat(in[j + 1]), second);
        third = multiply_add(load(column + 2 * stride), splat(in[j + 2]), third);
        fourth = multiply_add(load(column + 3 * stride), splat(in[j + 3]), fourth);
    }
    for (; j < count; j++, column += stride)
        second = multiply_add(load(column), splat(in[j]), second);
    return (sum + second) + (third + fourth);
}

static void multiply(const Operator *matrix, const double *in, const double *base, double *out)
{
    size_t stride = padded(matrix->rows);
    for (size_t i = 0; i < matrix->rows; i += LANES) {
        Vector start = base ? load(base + i) : splat(0.0);
        store(out + i, add_columns(start, matrix->values + i, stride, in, matrix->columns));
    }
}

/* The next state of the poles from place k on. */
static inline Vector advanced(const double *state, const double *completion, const PoleWeights *weights,
                              size_t k, Vector input)
{
    Vector whole = multiply_add(load(completion + k), input, load(state + k));
#if LANES > 1
    Vector partner = swap_pairs(whole);
#else
    Vector partner = multiply_add(completion[k ^ 1], input, state[k ^ 1]);
#endif
    Vector next = multiply_add(load(weights->decay + k), whole, load(weights->from_old + k) * input);
    return multiply_add(load(weights->turn + k), partner, next);
}

static inline void sum_residues(const PoleBank *bank, const double *state, double *output)
{
    size_t width = padded(bank->order), stride = padded(bank->outputs);
    if (bank->outputs < FEW_OUTPUTS) {
        size_t length = bank->inputs * width;
        for (size_t i = 0; i < bank->outputs; i++) {
            Vector sum = splat(0.0);
            for (size_t k = 0; k < length; k += LANES)
                sum = multiply_add(load(bank->residues + i * length + k), load(state + k), sum);
            output[i] = lane_sum(sum);
        }
        return;
    }
    for (size_t i = 0; i < bank->outputs; i += LANES) {
        Vector sum = splat(0.0);
        for (size_t j = 0; j < bank->inputs; j++)
            sum += add_columns(splat(0.0), bank->residues + j * bank->order * stride + i, stride,
                               state + j * width, bank->order);
        store(output + i, sum);
    }
}

static void advance_poles(const PoleBank *bank, const double *completion, const PoleWeights *weights,
                          const double *input, double *output)
{
    size_t width = padded(bank->order);
    for (size_t copy = 0; copy < bank->copies; copy++) {
        size_t first = copy * bank->inputs * width;
        for (size_t j = 0; j < bank->inputs; j++) {
            Vector value = splat(input[copy * padded(bank->inputs) + j]);
            const double *state = bank->state + first + j * width;
            double *next = bank->next_state + first + j * width;
            for (size_t k = 0; k < bank->order; k += LANES)
                store(next + k, advanced(state, completion, weights, k, value));
        }
        sum_residues(bank, bank->next_state + first, output + copy * padded(bank->outputs));
    }
}

static void load_history(const Charges *charges, double alpha, double keep, double *rhs)
{
    Charges c = *charges;
    for (size_t k = 0; k < c.count; k += LANES) {
        Vector history = multiply_add(splat(alpha), load(c.charge + k), splat(keep) * load(c.flow + k));
        store(c.history + k, history);
        store(rhs + k, history + load(c.bias + k));
    }
}

static void store_charge(const Charges *charges, double alpha, const double *x)
{
    Charges c = *charges;
    for (size_t k = 0; k < c.count; k += LANES) {
        Vector charge = multiply_add(load(c.diagonal + k), load(x + k), load(c.coupled + k));
        store(c.charge + k, charge);
        store(c.flow + k, multiply_add(splat(alpha), charge, -load(c.history + k)));
    }
}

static double largest_miss(size_t count, const double *x, const double *last, const double *before,
                           double ratio, const double *weight)
{
    Vector largest = splat(0.0), poison = largest; /* 0 * miss stays 0 unless a miss is not finite */
    for (size_t k = 0; k < count; k += LANES) {
        Vector expected = multiply_add(splat(ratio), load(last + k) - load(before + k), load(last + k));
        Vector miss = vector_abs(load(x + k) - expected) * load(weight + k);
        largest = vector_max(largest, miss);
        poison = multiply_add(miss, splat(0.0), poison);
    }
    return lane_max(largest) + lane_sum(poison);
}

#define KERNEL_SET(name)                                                        \
    {                                                                           \
        name, multiply, advance_poles, load_history, store_charge, largest_miss \
    }
