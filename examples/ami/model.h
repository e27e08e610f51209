/* The functions of an IBIS-AMI executable model, and a way to read its parameter string. */
#pragma once

#include <stdlib.h>
#include <string.h>

/* Each returns 1 for success and 0 for failure. */
long AMI_Init(double *impulses, long rows, long aggressors, double sample_interval, double bit_time,
              char *parameters_in, char **parameters_out, void **memory, char **message);
long AMI_GetWave(double *wave, long size, double *clock_times, char **parameters_out, void *memory);
long AMI_Close(void *memory);

/* What follows the first "(name " in the text; the text's end if there is none. Calls nest to reach into a
 * group. */
static inline const char *find_parameter(const char *text, const char *name)
{
    size_t length = strlen(name);
    for (; *text; text++)
        if (*text == '(' && strncmp(text + 1, name, length) == 0 && text[length + 1] == ' ')
            return text + length + 2;
    return text;
}

static inline double parameter_number(const char *text, const char *name)
{
    return strtod(find_parameter(text, name), NULL);
}

static inline int parameter_is(const char *text, const char *name, const char *value)
{
    return strncmp(find_parameter(text, name), value, strlen(value)) == 0;
}
