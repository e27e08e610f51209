/* Writes numbers as text, whatever the locale. Trailing zeros are left out. */
#pragma once

#include "base/kernels/kernels.h"

/* A number may touch this many bytes. The functions return the end of their text, and add no terminator. */
enum { DECIMAL_ROOM = 32, DECIMAL_BATCH = 256 };

char *decimal_8(char *out, double value);  /* 8 significant digits */
char *decimal_14(char *out, double value); /* 14 */

typedef struct {
    const Kernels *kernels;
    const DecimalLayout *layouts;
} DecimalWriter;

DecimalWriter decimal_writer(Arena *arena, const Kernels *kernels);

/* The places in a list of the values that get 14 digits. */
typedef struct {
    size_t first, every;
} FineValues;

constexpr FineValues NONE_FINE = {DECIMAL_BATCH};

/* Writes up to DECIMAL_BATCH values to 8 digits, each followed by its separator, at a few nanoseconds each.
 * `separators` has DECIMAL_ROOM bytes to spare. */
char *decimal_list(DecimalWriter writer, char *out, const double *values, const char *separators,
                   size_t count, FineValues fine);
