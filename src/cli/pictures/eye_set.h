/* The eyes of several signals, and the options that shape them. */
#pragma once

#include "analysis/study/arguments.h"
#include "cli/eye_view.h"
#include "cli/pictures/signal_source.h"

/* Three rows for a table of options. */
/* clang-format off */
#define EYE_OPTIONS(arguments)                                                                            \
    {"rate", 0, "RATE", "bits a second, such as 800M (default: that of the deck's bit sources)",          \
     .value = &(arguments).rate},                                                                         \
    {"threshold", 0, "LEVEL", "between low and high (default: a receiver's own, or midway between them)", \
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

/* Only what the options say, within the source's times. */
bool eye_settings_read(Cli *cli, const EyeArguments *arguments, const SignalSource *source,
                       EyeSettings *settings);

/* Adds what a studied deck says of that signal, as eye_settings_complete() does, which may put another in its
 * place. */
EyeSettings signal_eye_settings(const SignalSource *source, SourceSignal *signal, EyeSettings settings);

/* Leaves the bit time zero if neither the options nor the deck give one, which is an error if another option
 * of the eye was given. */
bool eye_options_read(Cli *cli, const EyeArguments *arguments, const SignalSource *source,
                      EyeSettings *settings);

/* Adds a sink for each of the first MOST_EYES signals, with a warning if there are more. */
SignalEyes eyes_create(Cli *cli, const SignalSource *source, SourceSignals signals,
                       const EyeSettings *settings, WaveSinks *sinks);

/* After the run. A signal without an eye is an error, or if it `may_lack` one it is dropped with a note. */
bool eyes_finish(Cli *cli, SignalEyes *eyes, bool may_lack);

size_t eyes_count_failures(const SignalEyes *eyes);
Charts eyes_charts(Arena *arena, const SignalEyes *eyes);
json_t *eyes_json(const SignalEyes *eyes);
