/* The eyes of several signals, and the options that shape them. */
#pragma once

#include "cli/eye_view.h"
#include "cli/pictures/signal_source.h"

typedef struct {
    const char *rate, *threshold, *mask;
} EyeArguments;

/* Three rows for a table of options. */
/* clang-format off */
#define EYE_OPTIONS(arguments)                                                                            \
    {"rate", 0, "RATE", "bits a second, such as 800M (default: that of a deck's PAT and LFSR sources)",   \
     .value = &(arguments).rate},                                                                         \
    {"threshold", 0, "LEVEL", "between low and high (default: midway between their means)",               \
     .value = &(arguments).threshold},                                                                    \
    {"mask", 0, "WIDTH,HEIGHT[,TOP]", "a rectangle such as 0.4UI,200m, or a hexagon with a narrower top", \
     .value = &(arguments).mask}
/* clang-format on */

enum { MOST_EYES = 32 };

typedef struct {
    SourceSignal signal;
    Eye *eye;
    EyeFigures figures;
} SignalEye;

typedef ARRAY(SignalEye) SignalEyes;
typedef ARRAY(WaveSink) SinkList;

/* Leaves the bit time zero if neither the options nor the deck give one, which is an error if `is_needed` or
 * if another option of the eye was given. */
bool eye_options_read(Cli *cli, const EyeArguments *arguments, const SignalSource *source, bool is_needed,
                      EyeSettings *settings);

/* Adds a sink for each of the first MOST_EYES signals, with a warning if there are more. */
SignalEyes eyes_create(Cli *cli, const SignalSource *source, SourceSignals signals,
                       const EyeSettings *settings, SinkList *sinks);

/* After the run. A signal without an eye is an error, or if it `may_lack` one it is dropped with a note. */
bool eyes_finish(Cli *cli, SignalEyes *eyes, bool may_lack);

size_t eyes_count_failures(const SignalEyes *eyes);
Charts eyes_charts(Arena *arena, const SignalEyes *eyes);
json_t *eyes_json(const SignalEyes *eyes);
