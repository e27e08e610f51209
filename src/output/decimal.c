#include "output/decimal.h"

#include "base/array.h"
#include "base/kernels/digits.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static char *put_exponent(char *out, int exponent)
{
    int size = abs(exponent);
    *out++ = 'e';
    *out++ = exponent < 0 ? '-' : '+';
    if (size >= 100)
        *out++ = (char)('0' + size / 100);
    *out++ = (char)('0' + size / 10 % 10);
    *out++ = (char)('0' + size % 10);
    return out;
}

static double power_of_ten(int exponent)
{
    static const double exact[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                   1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    return (size_t)exponent < COUNT_OF(exact) ? exact[exponent] : pow(10.0, exponent);
}

/* A positive value as `count` digits, and the power of ten of the first. */
static uint64_t round_to_digits(double value, int count, int *exponent)
{
    for (*exponent = ilogb(value) * LOG10_2 >> 18;; ++*exponent) {
        int places = count - 1 - *exponent,
            half = abs(places) > 22 ? places / 2 : 0; /* so that neither part overflows */
        double digits = value * power_of_ten(half) * power_of_ten(places - half) + 0.5;
        if (digits < power_of_ten(count))
            return (uint64_t)digits;
    }
}

static char *digits_start(char *out, int exponent)
{
    return out + 1 + (exponent == -1);
}

/* Turns the `count` digits that stand at digits_start() into a number. */
static char *punctuate(char *out, int count, int exponent)
{
    bool is_fraction = exponent == -1;
    out[0] = is_fraction ? '0' : out[1];
    out[1] = '.';
    out += count + is_fraction + (count > 1 || is_fraction);
    return exponent == 0 || is_fraction ? out : put_exponent(out, exponent);
}

static char *put_any(char *out, double value, int count)
{
    if (value == 0.0 || !isfinite(value))
        return stpcpy(out, value == 0.0 ? "0" : isnan(value) ? "nan" : value > 0.0 ? "inf" : "-inf");
    int exponent = 0;
    uint64_t whole = round_to_digits(fabs(value), count, &exponent) * (uint64_t)power_of_ten(16 - count);
    uint64_t first = digits_of(whole / 100000000), last = digits_of(whole % 100000000);
    *out = '-';
    out += value < 0.0;
    digits_put(digits_start(out, exponent), first);
    digits_put(digits_start(out, exponent) + 8, last);
    return punctuate(out, (int)(last ? 16 - digits_last_zeros(last) : 8 - digits_last_zeros(first)),
                     exponent);
}

char *decimal_8(char *out, double value)
{
    return put_any(out, value, 8);
}

char *decimal_14(char *out, double value)
{
    return put_any(out, value, 14);
}

static DecimalLayout layout_of(int exponent, bool is_negative, int zeros)
{
    static const char places[] = {-15, -14, -13, -12, -11, -10, -9, -8};
    char text[DECIMAL_ROOM] = "-";
    memcpy(digits_start(text + is_negative, exponent), places, sizeof places);
    size_t length = (size_t)(punctuate(text + is_negative, 8 - zeros, exponent) - text);
    DecimalLayout layout = {.length = (uint8_t)(length + 1)};
    for (size_t k = 0; k < length; k++)
        layout.text[k] = (int8_t)-text[k];
    return layout;
}

DecimalWriter decimal_writer(Arena *arena, const Kernels *kernels)
{
    constexpr int last = DECIMAL_ZERO / sizeof(DecimalLayout);
    DecimalLayout *layouts = NEW_ARRAY(arena, DecimalLayout, last + 1);
    for (int k = 0; k < last; k++)
        layouts[k] = layout_of(k / 16 - DECIMAL_DECADES / 2, k / 8 % 2, k % 8);
    layouts[last] = (DecimalLayout){{-'0', 0}, 2};
    return (DecimalWriter){kernels, layouts};
}

char *decimal_list(DecimalWriter writer, char *out, const double *values, const char *separators,
                   size_t count, FineValues fine)
{
    double batch[DECIMAL_BATCH];
    uint64_t digits[DECIMAL_BATCH], forms[DECIMAL_BATCH];
    if (count < padded(count)) {
        memset(batch + count, 0, (padded(count) - count) * sizeof *batch);
        values = memcpy(batch, values, count * sizeof *values);
    }
    writer.kernels->split_decimal(count, values, digits, forms);
    /* The kernel stops at what is unusual, and leaves it to the plain writer. */
    for (size_t k = fine.first; k < count; k += fine.every)
        forms[k] = DECIMAL_UNUSUAL;
    DecimalList list = {writer.layouts, count, digits, forms, separators};
    for (size_t k = 0; (k = writer.kernels->join_decimals(&list, k, &out)) < count; k++) {
        bool is_fine = k == fine.first;
        out = put_any(out, values[k], is_fine ? 14 : 8);
        *out++ = separators[k];
        fine.first += is_fine ? fine.every : 0;
    }
    return out;
}
