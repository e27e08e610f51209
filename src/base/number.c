#include "base/number.h"

#include "base/strings.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_EXACT_POWER = 22, EXPONENT_CAP = 100000 };
constexpr double METRES_PER_MIL = 25.4e-6;

/* digits * 10^exponent */
typedef struct {
    uint64_t digits;
    long exponent;
} Decimal;

/* Digits that do not fit are left out. */
static const char *scan_mantissa(const char *text, Decimal *decimal)
{
    constexpr uint64_t FULL = UINT64_MAX / 10 - 1;
    const char *start = text;
    for (; is_digit(*text); text++)
        if (decimal->digits < FULL)
            decimal->digits = decimal->digits * 10 + (uint64_t)(*text - '0');
        else
            decimal->exponent++;
    if (*text != '.')
        return text > start ? text : nullptr;
    for (text++; is_digit(*text); text++)
        if (decimal->digits < FULL) {
            decimal->digits = decimal->digits * 10 + (uint64_t)(*text - '0');
            decimal->exponent--;
        }
    return text > start + 1 ? text : nullptr;
}

static const char *scan_exponent(const char *text, NumberSyntax syntax, Decimal *decimal)
{
    char letter = to_lower(*text);
    if (letter != 'e' && (letter != 'd' || syntax == NUMBER_IBIS))
        return text;
    const char *digit = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*digit))
        return text;
    long exponent = 0;
    for (; is_digit(*digit); digit++)
        exponent = exponent < EXPONENT_CAP ? exponent * 10 + (*digit - '0') : exponent;
    decimal->exponent += text[1] == '-' ? -exponent : exponent;
    return digit;
}

/* The powers of ten of the suffixes' first letters. */
static const signed char SPICE_SCALES[128] = {['t'] = 12, ['g'] = 9,   ['k'] = 3,   ['m'] = -3, ['u'] = -6,
                                              ['n'] = -9, ['p'] = -12, ['f'] = -15, ['a'] = -18};

/* K, N, P and U are not in the IBIS list, but vendors write them and they can mean nothing else. F is farads.
 */
static const signed char IBIS_SCALES[128] = {['T'] = 12,  ['G'] = 9,   ['M'] = 6,  ['k'] = 3,  ['K'] = 3,
                                             ['m'] = -3,  ['u'] = -6,  ['U'] = -6, ['n'] = -9, ['N'] = -9,
                                             ['p'] = -12, ['P'] = -12, ['f'] = -15};

/* Whether the suffix begins with these three small letters, in any case. */
static bool spells(const char *suffix, const char *word)
{
    return to_lower(suffix[0]) == word[0] && to_lower(suffix[1]) == word[1] && to_lower(suffix[2]) == word[2];
}

/* The suffix begins with a letter. */
static int scale_exponent(const char *suffix, NumberSyntax syntax)
{
    if (spells(suffix, "meg"))
        return 6;
    if (syntax != NUMBER_SPICE)
        return IBIS_SCALES[(unsigned char)*suffix];
    return spells(suffix, "mil") || spells(suffix, "amp") ? 0
                                                          : SPICE_SCALES[(unsigned char)to_lower(*suffix)];
}

/* Correctly rounded: one exact multiplication or division where that is possible, else strtod on a text
 * that has no decimal point for the locale to disagree about. */
static double decimal_value(Decimal decimal)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (decimal.digits < (UINT64_C(1) << 53) && labs(decimal.exponent) <= LARGEST_EXACT_POWER)
        return decimal.exponent < 0 ? (double)decimal.digits / powers[-decimal.exponent]
                                    : (double)decimal.digits * powers[decimal.exponent];
    char text[48];
    snprintf(text, sizeof text, "%" PRIu64 "e%ld", decimal.digits, decimal.exponent);
    return strtod(text, nullptr);
}

const char *number_scan(const char *text, NumberSyntax syntax, double *value)
{
    double factor = *text == '-' ? -1.0 : 1.0;
    Decimal decimal = {};
    text = scan_mantissa(text + (*text == '-' || *text == '+'), &decimal);
    if (!text)
        return nullptr;
    text = scan_exponent(text, syntax, &decimal);
    if (syntax != NUMBER_PLAIN && is_letter(*text)) {
        decimal.exponent += scale_exponent(text, syntax);
        if (syntax == NUMBER_SPICE && spells(text, "mil"))
            factor *= METRES_PER_MIL;
        while (is_letter(*text))
            text++;
    }
    *value = factor * decimal_value(decimal);
    return isfinite(*value) ? text : nullptr;
}

bool number_parse(const char *text, NumberSyntax syntax, double *value)
{
    const char *end = number_scan(text, syntax, value);
    return end && *end == '\0';
}
