/* The kernels, written once for any vector width: see vectors.h. Those of the integrator are here. */
#pragma once

#include "base/kernels/decimal_loops.h"
#include "base/kernels/pole_loops.h"
#include "base/kernels/product_loops.h"
#include "base/kernels/spectrum_loops.h"
#include "base/kernels/trace_loops.h"

static void load_history(const Charges *charges, double alpha, double keep, double *rhs)
{
    Charges c = *charges;
    for (size_t k = c.first; k < c.count; k += LANES) {
        Vector history = multiply_add(splat(alpha), load(c.charge + k), splat(keep) * load(c.flow + k));
        store(c.history + k, history);
        store(rhs + k, history + load(c.bias + k));
    }
}

static void store_charge(const Charges *charges, double alpha, const double *x)
{
    Charges c = *charges;
    for (size_t k = c.first; k < c.count; k += LANES) {
        Vector charge = multiply_add(load(c.diagonal + k), load(x + k), load(c.coupled + k));
        store(c.charge + k, charge);
        store(c.flow + k, multiply_add(splat(alpha), charge, -load(c.history + k)));
    }
}

SPECIALISED void walk_part(const Walk *walk, size_t first, size_t end, bool is_watched, double weight,
                           double high_pass)
{
    Walk w = *walk;
    for (size_t k = first; k < end; k += LANES) {
        Vector halfway = load(w.middle + k), back = load(w.x + k) - halfway, next = halfway - back;
        if (is_watched)
            store(w.dropped + k,
                  multiply_add(splat(high_pass), multiply_add(load(w.is_charged + k), back, halfway),
                               load(w.dropped + k)));
        store(w.sum + k, multiply_add(splat(weight), halfway, load(w.sum + k)));
        store(w.x + k, next);
        store(w.middle + k, splat(w.alpha) * load(w.diagonal + k) * next);
    }
}

static void walk_on(const Walk *walk, double weight, double high_pass)
{
    walk_part(walk, 0, padded(walk->watched), true, weight, high_pass);
    walk_part(walk, padded(walk->watched), walk->count, false, weight, high_pass);
}

static void scale(size_t count, const double *factors, double *x)
{
    size_t k = 0;
    for (Vector left, right; k + LANES <= count; k += LANES) {
        memcpy(&left, factors + k, sizeof left);
        memcpy(&right, x + k, sizeof right);
        right *= left;
        memcpy(x + k, &right, sizeof right);
    }
    for (; k < count; k++)
        x[k] *= factors[k];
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

#define KERNEL_SET(name)                                                                              \
    {name,           multiply,      multiply_picked, multiply_transposed, transform, filter_spectrum, \
     transform_back, advance_poles, load_history,    store_charge,        scale,     walk_on,         \
     largest_miss,   split_decimal, join_decimals,   draw_trace}
