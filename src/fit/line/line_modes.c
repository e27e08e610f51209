#include "fit/line/line_modes.h"

#include "base/dense.h"
#include "base/maths.h"
#include "fit/complex_matrix.h"
#include "fit/spectrum.h"

#include <assert.h>
#include <lapacke.h>
#include <string.h>

/* A mode's delay is taken where all that precedes it is below exp(-NEPERS_IGNORED). */
constexpr double NEPERS_IGNORED = 12.0;

/* The search for a delay runs along real s, at five points a decade, from a millisecond to the shortest step.
 */
constexpr double LOWEST_RATE = 1e3;
constexpr double HIGHEST_RATE = 1e15;
constexpr double RATE_FACTOR = 1.6;

/* Above the knee of a 5 ps edge. */
constexpr double HIGHEST_SIGNAL_RATE = 2.0 * M_PI * 100e9;

/* Delays that differ by less than this share of the line's own rise time are made equal. */
constexpr double SAME_DELAY = 0.3;

/* On the real axis Z / s and Y / s are real and positive definite, like a lossless line's L and C. */
typedef struct {
    double *inductance, *capacitance;
    double *slowness; /* the square roots of the eigenvalues of L C, increasing */
    double *vectors;  /* their eigenvectors, as rows */
} Slice;

static bool take_slice(Arena *arena, const LineConstants *constants, double s, bool wants_vectors,
                       Slice *slice)
{
    size_t n = constants->conductors;
    double complex *z = NEW_ARRAY(arena, double complex, n *n), *y = NEW_ARRAY(arena, double complex, n *n);
    constants->evaluate(constants->self, s, z, y);
    *slice = (Slice){NEW_ARRAY(arena, double, n *n), NEW_ARRAY(arena, double, n *n),
                     .slowness = NEW_ARRAY(arena, double, n)};
    for (size_t k = 0; k < n * n; k++) {
        slice->inductance[k] = creal(z[k]) / s;
        slice->capacitance[k] = creal(y[k]) / s;
    }
    slice->vectors = arena_copy(arena, slice->inductance, n * n, sizeof(double));
    double *factor = arena_copy(arena, slice->capacitance, n * n, sizeof(double));
    if (n == 1) {
        slice->slowness[0] = *factor > 0.0 ? *slice->vectors * *factor : 0.0;
        slice->vectors[0] = 1.0;
    } else if (LAPACKE_dsygv(LAPACK_COL_MAJOR, 2, wants_vectors ? 'V' : 'N', 'L', (int)n, slice->vectors,
                             (int)n, factor, (int)n, slice->slowness) != 0) {
        return false;
    }
    for (size_t m = 0; m < n; m++)
        slice->slowness[m] = sqrt(slice->slowness[m]);
    return slice->slowness[0] > 0.0;
}

/* A positive impulse response has at most exp(s t) H(s) of its area before t, for every real s. So nothing
 * arrives before t = delay(s) - NEPERS_IGNORED / s. Also returns the rate at which the line begins to round
 * edges off. */
static double find_delays(const LineConstants *constants, double length, double *delay)
{
    double rounding_rate = HIGHEST_SIGNAL_RATE, previous = 0.0;
    for (int k = 0; LOWEST_RATE * pow(RATE_FACTOR, k - 1) < HIGHEST_RATE; k++) {
        Arena scratch = {};
        Slice slice;
        double s = LOWEST_RATE * pow(RATE_FACTOR, k);
        bool ok = take_slice(&scratch, constants, s, false, &slice);
        for (size_t m = 0; ok && m < constants->conductors; m++)
            delay[m] =
                larger(delay[m], length * slice.slowness[m] - (s < HIGHEST_RATE ? NEPERS_IGNORED / s : 0.0));
        /* -s^2 d(delay)/ds is the loss, in nepers, that no delay accounts for. */
        if (ok && (previous - length * slice.slowness[0]) * s / (RATE_FACTOR - 1.0) > 1.0)
            rounding_rate = smaller(rounding_rate, s);
        previous = ok ? length * slice.slowness[0] : 0.0;
        arena_free(&scratch);
        if (!ok && s >= HIGHEST_SIGNAL_RATE)
            return 0.0;
    }
    return rounding_rate;
}

/* Each voltage mode has unit length. Its current is C v times its speed. */
static bool set_transforms(Arena *arena, const Slice *slice, Modes *modes)
{
    size_t n = modes->count;
    modes->to_voltage = NEW_ARRAY(arena, double, n *n);
    for (size_t m = 0; m < n; m++) {
        double square = 0.0;
        for (size_t i = 0; i < n; i++)
            square += slice->vectors[m * n + i] * slice->vectors[m * n + i];
        for (size_t i = 0; i < n; i++)
            modes->to_voltage[i * n + m] = slice->vectors[m * n + i] / sqrt(square);
    }
    modes->to_current = dense_product(arena, n, slice->capacitance, modes->to_voltage);
    for (size_t k = 0; k < n * n; k++)
        modes->to_current[k] /= slice->slowness[k % n];
    modes->from_voltage = dense_inverse(arena, n, modes->to_voltage);
    modes->from_current = dense_inverse(arena, n, modes->to_current);
    return modes->from_voltage && modes->from_current;
}

/* How slow a wave of that shape is in a slice: the root of (i' L i) (v' C v) / (v' i)^2. */
static double own_slowness(const Slice *slice, const Modes *modes, size_t m)
{
    size_t n = modes->count;
    double flux = 0.0, charge = 0.0, power = 0.0;
    for (size_t i = 0; i < n; i++) {
        power += modes->to_voltage[i * n + m] * modes->to_current[i * n + m];
        for (size_t j = 0; j < n; j++) {
            flux +=
                modes->to_current[i * n + m] * slice->inductance[i * n + j] * modes->to_current[j * n + m];
            charge +=
                modes->to_voltage[i * n + m] * slice->capacitance[i * n + j] * modes->to_voltage[j * n + m];
        }
    }
    return sqrt(flux * charge) / power;
}

static void swap_numbers(double *a, double *b, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

/* Where resistance rules, the modes come in the order of R C. Their delays are in that of L C, which may
 * differ. */
static bool order_by_front(Arena *arena, const LineConstants *constants, Slice *slice, Modes *modes)
{
    size_t n = modes->count;
    Slice front;
    if (!take_slice(arena, constants, HIGHEST_RATE, false, &front))
        return false;
    double *slowness = NEW_ARRAY(arena, double, n);
    for (size_t m = 0; m < n; m++)
        slowness[m] = own_slowness(&front, modes, m);
    for (size_t sorted = 1; sorted < n; sorted++)
        for (size_t m = sorted; m > 0 && slowness[m] < slowness[m - 1]; m--) {
            swap_numbers(slowness + m, slowness + m - 1, 1);
            swap_numbers(slice->slowness + m, slice->slowness + m - 1, 1);
            swap_numbers(slice->vectors + m * n, slice->vectors + (m - 1) * n, n);
        }
    return set_transforms(arena, slice, modes);
}

void line_uncouple_delays(const LineConstants *constants, double length, Modes *modes)
{
    Arena scratch = {};
    Slice front;
    bool ok = take_slice(&scratch, constants, HIGHEST_RATE, false, &front);
    for (size_t m = 0; ok && m < modes->count; m++)
        modes->delay[m] = smaller(modes->delay[m], length * own_slowness(&front, modes, m));
    arena_free(&scratch);
}

bool line_find_modes(Arena *arena, const LineConstants *constants, double length, Modes *modes)
{
    size_t n = constants->conductors;
    *modes = (Modes){n, .delay = NEW_ARRAY(arena, double, n)};
    double rate = constants->lossless ? HIGHEST_SIGNAL_RATE : find_delays(constants, length, modes->delay);
    Slice slice;
    if (rate == 0.0 || !take_slice(arena, constants, rate, true, &slice))
        return false;
    for (size_t m = 0; m < n; m++) {
        if (constants->lossless)
            modes->delay[m] = length * slice.slowness[m];
        else if (m > 0 &&
                 modes->delay[m] - modes->delay[m - 1] < smaller(SAME_DELAY / rate, 0.01 * modes->delay[m]))
            modes->delay[m] = modes->delay[m - 1];
    }
    return set_transforms(arena, &slice, modes) &&
           (n == 1 || constants->lossless || order_by_front(arena, constants, &slice, modes));
}

static void recompose(Arena *arena, size_t n, const Spectrum *spectrum, const double complex *values,
                      double complex *matrix)
{
    double complex *scaled = NEW_ARRAY(arena, double complex, n *n);
    for (size_t i = 0; i < n; i++)
        for (size_t m = 0; m < n; m++)
            scaled[i * n + m] = spectrum->vectors[i * n + m] * values[m];
    complex_product(n, scaled, spectrum->inverse, matrix);
}

bool line_respond(size_t n, double complex s, const double complex *impedance,
                  const double complex *admittance, double complex *characteristic,
                  double complex *propagation)
{
    Arena scratch = {};
    Spectrum spectrum;
    double complex *work = NEW_ARRAY(&scratch, double complex, n *n);
    double complex *decays = NEW_ARRAY(&scratch, double complex, n),
                   *inverse_roots = NEW_ARRAY(&scratch, double complex, n);
    complex_product(n, admittance, impedance, work);
    bool ok = spectrum_find(&scratch, n, work, &spectrum);
    if (ok) {
        for (size_t m = 0; m < n; m++) {
            /* Dividing by s^2 keeps a nearly lossless mode off the square root's branch cut. */
            double complex root =
                s == 0.0 ? csqrt(spectrum.values[m]) : s * csqrt(spectrum.values[m] / (s * s));
            root = creal(root) + cimag(root) < 0.0 ? -root : root;
            decays[m] = cexp(-root);
            inverse_roots[m] = 1.0 / root;
        }
        recompose(&scratch, n, &spectrum, decays, propagation);
        recompose(&scratch, n, &spectrum, inverse_roots, work);
        complex_product(n, work, admittance, characteristic);
    }
    arena_free(&scratch);
    return ok;
}

bool line_exact_response(const LineConstants *constants, double length, double complex s,
                         double complex *characteristic, double complex *propagation)
{
    assert(s != 0.0);
    Arena scratch = {};
    size_t n = constants->conductors;
    double complex *z = NEW_ARRAY(&scratch, double complex, n *n),
                   *y = NEW_ARRAY(&scratch, double complex, n *n);
    constants->evaluate(constants->self, s, z, y);
    for (size_t k = 0; k < n * n; k++) {
        z[k] *= length;
        y[k] *= length;
    }
    bool ok = line_respond(n, s, z, y, characteristic, propagation);
    arena_free(&scratch);
    return ok;
}

/* tanh(x / 2) / x * G with x^2 = G R, by its continued fraction 1 / (2 + x^2 / (6 + x^2 / (10 + ...))),
 * which needs no eigenvectors and allows a singular G. */
double *line_dc_shunt(Arena *arena, size_t n, const double *resistance, const double *conductance)
{
    const double *square = dense_product(arena, n, conductance, resistance);
    double *fraction = NEW_ARRAY(arena, double, n *n);
    for (int term = 8 + (int)smaller(200.0, 2.0 * sqrt((double)n * largest_magnitude(square, n * n)));
         term >= 0 && fraction; term--) {
        double *denominator = dense_product(arena, n, square, fraction);
        for (size_t k = 0; k < n; k++)
            denominator[k * n + k] += 4.0 * term + 2.0;
        fraction = dense_inverse(arena, n, denominator);
    }
    return fraction ? dense_product(arena, n, fraction, conductance) : nullptr;
}
