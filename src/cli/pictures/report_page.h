/* What goes into the page of `ibisim report`. */
#pragma once

#include "cli/pictures/eye_set.h"

typedef struct {
    const SignalSource *source;
    const Results *results;
    const SignalEyes *eyes;
    Charts waveforms;
    bool lacks_eye; /* eyes were asked for, and no signal has one */
} Findings;

bool report_page_write(Context *context, const char *path, const Findings *findings);
