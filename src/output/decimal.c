#include "output/decimal.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define DECADE(tens)                                                                                        \
    1e##tens##0, 1e##tens##1, 1e##tens##2, 1e##tens##3, 1e##tens##4, 1e##tens##5, 1e##tens##6, 1e##tens##7, \
        1e##tens##8, 1e##tens##9
static const double POWERS[] = {DECADE(0), DECADE(1), DECADE(2), DECADE(3)};
static const uint64_t ASCII_ZEROS = 0x3030303030303030U;

static inline double shifted(double value, int places)
{
    if (places >= 0 && places < 40)
        return value * POWERS[places];
    int half = places / 2; /* in two parts, so that neither overflows */
    return value * pow(10.0, half) * pow(10.0, places - half);
}

/* A positive value as `count` digits, and the power of ten of the first. */
static inline uint64_t round_to_digits(double value, int count, int *exponent)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    int binary = bits >> 52 ? (int)(bits >> 52) - 1023 : ilogb(value);
    *exponent = (binary * 78913) >> 18; /* floor(binary * log10(2)): right, or one too small */
    double digits = shifted(value, count - 1 - *exponent) + 0.5;
    while (digits >= POWERS[count])
        digits = shifted(value, count - 1 - ++*exponent) + 0.5;
    return (uint64_t)(int64_t)digits;
}

/* Eight digits at once, one to a byte and the first lowest: halves, quarters and eighths are split in
 * parallel. */
static inline uint64_t spread_digits(uint64_t number)
{
    uint64_t halves = number / 10000 | (number % 10000) << 32;
    uint64_t hundreds = (halves * 10486 >> 20) & 0x7F0000007FU;
    uint64_t quarters = (halves - 100 * hundreds) << 16 | hundreds;
    uint64_t tens = (quarters * 103 >> 10) & 0xF000F000F000FU;
    return (quarters - 10 * tens) << 8 | tens;
}

static inline void put_digits(char *out, uint64_t digits)
{
    digits |= ASCII_ZEROS;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(out, &digits, sizeof digits);
}

static inline int significant(uint64_t digits)
{
    return 8 - __builtin_clzll(digits) / 8;
}

static inline char *put_exponent(char *out, int exponent)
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

/* `first` holds eight digits, and `rest` any that follow. */
static inline char *put_number(char *out, uint64_t first, uint64_t rest, int exponent)
{
    int count = rest ? 8 + significant(rest) : significant(first);
    if (exponent == -1) {
        out[0] = '0';
        out[1] = '.';
        put_digits(out + 2, first);
        put_digits(out + 10, rest);
        return out + 2 + count;
    }
    put_digits(out + 1, first);
    put_digits(out + 9, rest);
    out[0] = (char)('0' + (first & 0xF));
    out[1] = '.';
    out += count + (count > 1);
    return exponent == 0 ? out : put_exponent(out, exponent);
}

static char *put_special(char *out, double value)
{
    return stpcpy(out, value == 0.0 ? "0" : isnan(value) ? "nan" : value > 0.0 ? "inf" : "-inf");
}

char *decimal_8(char *out, double value)
{
    if (value == 0.0 || !isfinite(value))
        return put_special(out, value);
    int exponent = 0;
    uint64_t digits = round_to_digits(fabs(value), 8, &exponent);
    *out = '-';
    return put_number(out + (value < 0.0), spread_digits(digits), 0, exponent);
}

char *decimal_14(char *out, double value)
{
    if (value == 0.0 || !isfinite(value))
        return put_special(out, value);
    int exponent = 0;
    uint64_t digits = round_to_digits(fabs(value), 14, &exponent);
    *out = '-';
    return put_number(out + (value < 0.0), spread_digits(digits / 1000000),
                      spread_digits(digits % 1000000 * 100), exponent);
}
