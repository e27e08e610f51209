/* The values of options, as the commands and the library take them. Each function leaves its result as it is
 * if `text` is nullptr, which stands for an option that was not given. */
#pragma once

#include "base/context.h"
#include "base/typed_value.h"

/* Reads an option's value, or a part of it, as that kind of quantity. */
bool option_value(Context *context, const char *option, const char *text, ValueKind kind, double *value);

/* The same, for one that must be above zero. */
bool option_positive(Context *context, const char *option, const char *text, ValueKind kind, double *value);

/* Of --rate, in bits a second. In Hz, a clock has two bits a cycle; anything else has one, with a warning. */
bool option_rate(Context *context, const char *text, bool is_clock, double *rate);

/* A whole number from 1 to `most`. */
bool option_count(Context *context, const char *option, const char *text, size_t most, size_t *count);

bool option_jobs(Context *context, const char *text, size_t *jobs);

/* "yes" or "no". */
bool option_flag(Context *context, const char *option, const char *text, bool *flag);
