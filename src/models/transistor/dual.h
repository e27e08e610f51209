/* Dual numbers: a value, then its exact derivatives by three voltages, in one vector.
 * Sums, differences and multiples use C's operators. A plain number is added by plus() or as fixed(), since
 * `+` would add it to the derivatives too. */
#pragma once

#include "base/maths.h"

typedef double Dual __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));

SPECIALISED Dual fixed(double value)
{
    return (Dual){value};
}

SPECIALISED Dual plus(Dual a, double b)
{
    return a + fixed(b);
}

/* f(a), given f and its derivative there. */
SPECIALISED Dual chain(Dual a, double value, double slope)
{
    Dual result = slope * a;
    return (Dual){value, result[1], result[2], result[3]};
}

SPECIALISED Dual times(Dual a, Dual b)
{
    return a * b[0] + a[0] * (Dual){0.0, b[1], b[2], b[3]};
}

SPECIALISED Dual over(Dual a, Dual b)
{
    double inverse = 1.0 / b[0];
    return (a - a[0] * inverse * (Dual){0.0, b[1], b[2], b[3]}) * inverse;
}

SPECIALISED Dual reciprocal(Dual a)
{
    double inverse = 1.0 / a[0];
    return chain(a, inverse, -inverse * inverse);
}

SPECIALISED Dual squared(Dual a)
{
    return chain(a, a[0] * a[0], 2.0 * a[0]);
}

/* The division does not wait for the root. */
SPECIALISED Dual root(Dual a)
{
    double value = sqrt(a[0]);
    return chain(a, value, 0.5 / a[0] * value);
}

/* It is held level far below and above anything that counts, so that products stay normal and finite. */
SPECIALISED Dual exponential(Dual a)
{
    constexpr double LARGEST_EXPONENT = 100.0;
    double value = exp(clamp(a[0], -LARGEST_EXPONENT, LARGEST_EXPONENT));
    return chain(a, value, fabs(a[0]) < LARGEST_EXPONENT ? value : 0.0);
}

SPECIALISED Dual log_of_one_plus(Dual a)
{
    return chain(a, a[0] < 1e-6 ? a[0] * (1.0 - 0.5 * a[0]) : log(1.0 + a[0]), 1.0 / (1.0 + a[0]));
}

/* Of a positive number. */
SPECIALISED Dual power(Dual a, double exponent)
{
    double value = pow(a[0], exponent);
    return chain(a, value, exponent * value / a[0]);
}

/* ln(1 + e^a) */
SPECIALISED Dual soft_ramp(Dual a)
{
    if (a[0] > 34.0)
        return a;
    Dual grown = exponential(a);
    return log_of_one_plus(grown);
}

/* (a + sqrt(a^2 + spread)) / 2: the larger of a and 0, with its corner rounded. */
SPECIALISED Dual rounded_ramp(Dual a, Dual spread)
{
    return 0.5 * (a + root(squared(a) + spread));
}
