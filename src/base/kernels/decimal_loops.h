/* The kernels that turn numbers into text, with no branch that depends on a usual number. They work on bytes,
 * so they are written twice: for AVX2, which also serves AVX-512, and in plain C. */
#pragma once

#include "base/kernels/digits.h"
#include "base/kernels/vectors.h"

#define TEN_DOWN(tens)                                                                                      \
    1e##tens##9, 1e##tens##8, 1e##tens##7, 1e##tens##6, 1e##tens##5, 1e##tens##4, 1e##tens##3, 1e##tens##2, \
        1e##tens##1, 1e##tens##0

/* By decade: what brings eight digits before the point. The last is 0, for what is unusual. */
static const double DECADE_SCALES[DECIMAL_DECADES + 1] = {
    TEN_DOWN(3), TEN_DOWN(2), TEN_DOWN(1), TEN_DOWN(0), 1e-1,  1e-2,  1e-3,  1e-4,  1e-5,  1e-6,
    1e-7,        1e-8,        1e-9,        1e-10,       1e-11, 1e-12, 1e-13, 1e-14, 1e-15, 1e-16,
    1e-17,       1e-18,       1e-19,       1e-20,       1e-21, 1e-22, 1e-23, 1e-24};

constexpr double NINE_DIGITS = 99999999.5;

/* (the exponent's bits * LOG10_2 + DECADE_BIAS) >> 18 is a number's decade, or one less. */
constexpr int32_t DECADE_BIAS = (DECIMAL_DECADES / 2 << 18) - 1023 * LOG10_2;

#ifdef __AVX2__
typedef uint64_t Words __attribute__((vector_size(32), aligned(8), may_alias));

/* Of the lower half of each word. */
static inline Words times(Words words, uint32_t factor)
{
    return (Words)_mm256_mul_epu32((__m256i)words, _mm256_set1_epi64x(factor));
}

static inline Words at_most(Words words, uint32_t limit)
{
    return (Words)_mm256_min_epu32((__m256i)words, _mm256_set1_epi64x(limit));
}

/* As digits_of(). */
static inline Words spread_digits(Words whole)
{
    __m256i halves = (__m256i)(whole + times(times(whole, 109951163) >> 40, (uint32_t)-10000));
    __m256i hundreds = _mm256_srli_epi16(_mm256_mulhi_epu16(halves, _mm256_set1_epi16(5243)), 3);
    __m256i quarters = halves + _mm256_mullo_epi32(hundreds, _mm256_set1_epi32(65536 - 100));
    __m256i tens = _mm256_mulhi_epu16(quarters, _mm256_set1_epi16(6554));
    return (Words)(quarters + _mm256_maddubs_epi16(_mm256_set1_epi16(256 - 10), tens));
}

/* Three short loops overlap their turns far better than one long one. */
static void split_decimal(size_t count, const double *values, uint64_t *digits, uint64_t *forms)
{
    UNROLLED
    for (size_t k = 0; k < count; k += 4) {
        Words exponent = *(const Words *)(values + k) << 1 >> 53;
        *(Words *)(forms + k) =
            at_most((times(exponent, LOG10_2) + (uint64_t)DECADE_BIAS) >> 18, DECIMAL_DECADES);
    }
    UNROLLED
    for (size_t k = 0; k < count; k += 4) {
        const uint64_t *decade = forms + k;
        __m256d size = (__m256d)(*(const Words *)(values + k) & INT64_MAX),
                scaled = size * (__m256d){DECADE_SCALES[decade[0]], DECADE_SCALES[decade[1]],
                                          DECADE_SCALES[decade[2]], DECADE_SCALES[decade[3]]};
        __m256d is_over = _mm256_cmp_pd(scaled, _mm256_set1_pd(NINE_DIGITS), _CMP_GE_OQ);
        *(Words *)(digits + k) = (Words)(_mm256_blendv_pd(scaled, scaled * 0.1, is_over) + 0x1p52);
        *(Words *)(forms + k) -= (Words)is_over;
    }
    UNROLLED
    for (size_t k = 0; k < count; k += 4) {
        Words bits = *(const Words *)(values + k),
              spread = spread_digits(*(Words *)(digits + k) & UINT32_MAX);
        /* Only the zeros at the end borrow, and each then counts 16. */
        Words zeros = (Words)_mm256_sad_epu8((__m256i)((spread - 1) & 0x1010101010101010U), (__m256i){});
        Words form = at_most((*(Words *)(forms + k) << 8) + (bits >> 63 << 7) + zeros, DECIMAL_UNUSUAL);
        *(Words *)(forms + k) = form | ((Words)((__m256d)bits == 0.0) & DECIMAL_ZERO);
        /* Each digit gains '0', and the index that fill_layout() takes off. */
        *(Words *)(digits + k) = spread + 0x3F3E3D3C3B3A3938U;
    }
}

/* The shuffle gives zero for a negative index. */
static inline void fill_layout(char *out, const DecimalLayout *layout, const uint64_t *digits,
                               const char *separator)
{
    __m128i text = _mm_loadu_si128((const __m128i *)layout);
    __m128i parts = (__m128i)_mm_loadh_pi((__m128)_mm_loadu_si64(separator), (const __m64 *)digits);
    _mm_storeu_si128((__m128i *)out, _mm_sub_epi8(_mm_shuffle_epi8(parts, text), text));
}
#else
static void split_decimal(size_t count, const double *values, uint64_t *digits, uint64_t *forms)
{
    for (size_t k = 0; k < count; k++) {
        uint64_t bits = 0;
        memcpy(&bits, values + k, sizeof bits);
        uint64_t decade = ((bits << 1 >> 53) * LOG10_2 + (uint64_t)DECADE_BIAS) >> 18;
        if (decade >= DECIMAL_DECADES) {
            forms[k] = values[k] == 0.0 ? DECIMAL_ZERO : DECIMAL_UNUSUAL;
            digits[k] = 0;
            continue;
        }
        double scaled = fabs(values[k]) * DECADE_SCALES[decade];
        bool is_over = scaled >= NINE_DIGITS;
        digits[k] = digits_of((uint32_t)(((is_over ? scaled * 0.1 : scaled) + 0x1p52) - 0x1p52));
        uint64_t form = ((decade + is_over) << 8) + (bits >> 63 << 7) + (digits_last_zeros(digits[k]) << 4);
        forms[k] = form < DECIMAL_UNUSUAL ? form : DECIMAL_UNUSUAL;
    }
}

/* The digits stand together after "0.", or else around the point. An exponent overwrites the surplus. */
static inline void fill_layout(char *out, const DecimalLayout *layout, const uint64_t *digits,
                               const char *separator)
{
    size_t length = layout->length, point = 1U + (layout->text[0] == -'-');
    bool is_fraction = layout->text[point - 1] < 0,
         has_exponent = layout->text[length - 2] < 0 && !is_fraction;
    out[0] = '-';
    out[point - 1] = (char)('0' + (is_fraction ? 0 : *digits >> 56));
    digits_put(out + point + is_fraction, *digits);
    out[point] = '.';
    if (has_exponent)
        for (size_t k = 0; k < 4; k++)
            out[length - 5 + k] = (char)-layout->text[length - 5 + k];
    out[length - 1] = *separator;
}
#endif

static size_t join_decimals(const DecimalList *list, size_t from, char **end)
{
    DecimalList l = *list;
    char *out = *end;
    size_t k = from;
    UNROLLED
    for (; k < l.count && l.forms[k] != DECIMAL_UNUSUAL; k++) {
        const DecimalLayout *layout = (const DecimalLayout *)((const char *)l.layouts + l.forms[k]);
        size_t length = layout->length;
        fill_layout(out, layout, l.digits + k, l.separators + k);
        out += length;
    }
    *end = out;
    return k;
}
