/* The digits of a whole number, found side by side in one word. */
#pragma once

#include <stdint.h>
#include <string.h>

/* n * LOG10_2 >> 18 is the whole part of log10(2^n), for every exponent of a double. */
constexpr int32_t LOG10_2 = 78913;

/* Of a number below 1e8: one digit to a byte, the last lowest. Halves, quarters and eighths are split in
 * parallel: a quotient by 10^n, times 2^bits - 10^n, leaves the remainder and moves itself up by so many
 * bits. */
static inline uint64_t digits_of(uint64_t whole)
{
    uint64_t halves = whole + whole / 10000 * (uint32_t)-10000;
    uint64_t quarters = halves + (halves * 5243 >> 19 & 0x7F0000007FU) * (65536 - 100);
    return quarters + (quarters * 103 >> 10 & 0xF000F000F000FU) * (256 - 10);
}

/* One digit must be other than zero. */
static inline unsigned digits_last_zeros(uint64_t digits)
{
    return (unsigned)__builtin_ctzll(digits) / 8;
}

/* Writes all eight. */
static inline void digits_put(char *out, uint64_t digits)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    digits |= 0x3030303030303030U;
    memcpy(out, &digits, sizeof digits);
}
