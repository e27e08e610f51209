/* A link as the texts of the options that describe it. One that is not given is nullptr. */
#pragma once

#include "analysis/study/link/link.h"

typedef struct {
    const char *transmitter, *receiver, *rate, *series, *termination, *deck_path;
    Texts channels;
    bool is_differential;
    const char *pattern, *bits, *vdiff, *corner; /* for a command to give options of its own, or not */
} LinkArguments;

/* `example` is shown to one who leaves out an end or the rate. */
bool link_spec_read(Context *context, const LinkArguments *arguments, const char *example, LinkSpec *spec);

/* limits.c: reads each CHECK=value of --limit, in that check's own unit, into spec->limits. The spec has its
 * rate. */
bool link_limits_read(Context *context, const Texts *given, LinkSpec *spec);
