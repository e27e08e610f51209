/* The fast Fourier transform behind long convolutions. 2 N real samples are a polynomial modulo X^2N + 1, and
 * so a complex one modulo X^N - j, whose coefficients are x[t] + j x[t + N]. Each stage splits a modulus X^2m
 * - r^2 into X^m - r and X^m + r (Bernstein, Multidigit multiplication for mathematicians, 2001). So a block
 * has one root, no element changes place, and each of a vector's elements is a signal of its own. For that
 * layout this is three times as quick as FFTW. */
#pragma once

#include "base/kernels/vectors.h"

typedef double Group
    __attribute__((vector_size(SPECTRUM_GROUP * sizeof(double)), aligned(sizeof(double)), may_alias));

#define GROUP(pointer) (*(Group *)(pointer))

typedef struct {
    Group real, imaginary;
} Bin;

typedef struct {
    double real, imaginary;
} Root;

/* (a, b) becomes (a + r b, a - r b). */
SPECIALISED void split(Bin *a, Bin *b, Root r)
{
    Group real = r.real * b->real - r.imaginary * b->imaginary,
          imaginary = r.real * b->imaginary + r.imaginary * b->real;
    *b = (Bin){a->real - real, a->imaginary - imaginary};
    *a = (Bin){a->real + real, a->imaginary + imaginary};
}

/* Twice the inverse of that. */
SPECIALISED void merge(Bin *a, Bin *b, Root r)
{
    Group real = a->real - b->real, imaginary = a->imaginary - b->imaginary;
    *a = (Bin){a->real + b->real, a->imaginary + b->imaginary};
    *b = (Bin){r.real * real + r.imaginary * imaginary, r.real * imaginary - r.imaginary * real};
}

SPECIALISED void copy_bin(Bin *to, const Bin *from)
{
    to->real = from->real;
    to->imaginary = from->imaginary;
}

/* Two stages at once, on `blocks` blocks. */
SPECIALISED void pass(const Root *roots, size_t blocks, size_t size, bool is_forward, Bin *bins)
{
    size_t quarter = size / blocks / 4;
    for (size_t block = blocks; block < 2 * blocks; block++, bins += 3 * quarter) {
        Root outer = roots[block], left = roots[2 * block], right = {-left.imaginary, left.real};
        for (const Bin *end = bins + quarter; bins < end; bins++) {
            Bin own[4];
            UNROLLED
            for (size_t k = 0; k < 4; k++)
                copy_bin(&own[k], &bins[k * quarter]);
            if (is_forward) {
                split(&own[0], &own[2], outer), split(&own[1], &own[3], outer);
                split(&own[0], &own[1], left), split(&own[2], &own[3], right);
            } else {
                merge(&own[0], &own[1], left), merge(&own[2], &own[3], right);
                merge(&own[0], &own[2], outer), merge(&own[1], &own[3], outer);
            }
            UNROLLED
            for (size_t k = 0; k < 4; k++)
                copy_bin(&bins[k * quarter], &own[k]);
        }
    }
}

/* Of an odd number of stages, the first is taken as the samples are read. */
static inline size_t blocks_at_ends(size_t size)
{
    return __builtin_ctzll(size) % 2 ? 2 : 1;
}

static void transform(const Transform *transform, size_t width, const double *earlier, const double *later,
                      double *spectra)
{
    const Root *roots = (const Root *)transform->roots, first = roots[1];
    size_t size = transform->size, half = size / 2, fewest = blocks_at_ends(size);
    for (size_t i = 0; i < width; i += SPECTRUM_GROUP) {
        Bin *bins = (Bin *)spectra + i / SPECTRUM_GROUP * size;
        for (size_t t = 0, at = i; t < half; t++, at += width) {
            Bin a = {GROUP(earlier + at), GROUP(later + at)},
                b = {GROUP(earlier + at + half * width), GROUP(later + at + half * width)};
            if (fewest == 2)
                split(&a, &b, first);
            copy_bin(&bins[t], &a);
            copy_bin(&bins[t + half], &b);
        }
        for (size_t blocks = fewest; blocks < size; blocks *= 4)
            pass(roots, blocks, size, true, bins);
    }
}

static void transform_back(const Transform *transform, size_t width, double *spectra, double *sums)
{
    const Root *roots = (const Root *)transform->roots, first = roots[1];
    size_t size = transform->size, half = size / 2, fewest = blocks_at_ends(size);
    for (size_t i = 0; i < width; i += SPECTRUM_GROUP) {
        Bin *bins = (Bin *)spectra + i / SPECTRUM_GROUP * size;
        for (size_t blocks = size / 4; blocks >= fewest; blocks /= 4)
            pass(roots, blocks, size, false, bins);
        for (size_t t = 0, at = i; t < half; t++, at += width) {
            Bin a, b;
            copy_bin(&a, &bins[t]);
            copy_bin(&b, &bins[t + half]);
            if (fewest == 2)
                merge(&a, &b, first);
            GROUP(sums + at) += a.imaginary;
            GROUP(sums + at + half * width) += b.imaginary;
        }
    }
}
