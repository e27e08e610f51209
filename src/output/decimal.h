/* Writes numbers as text, whatever the locale and much faster than printf. Trailing zeros are left out. */
#pragma once

/* Each function may touch this many bytes. They return the end of the text, and add no terminator. */
enum { DECIMAL_ROOM = 32 };

char *decimal_8(char *out, double value);  /* 8 significant digits */
char *decimal_14(char *out, double value); /* 14 */
