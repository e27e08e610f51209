/* Watches one run, and makes a digest of it for the review: a mark for each topic, and its pictures. */
#pragma once

#include "cli/pictures/wave_charts.h"
#include "cli/report/options.h"
#include "cli/report/receiver_view.h"
#include "cli/report/review.h"

typedef struct {
    const Review *review;
    size_t point;
    const ReportOptions *options;
    SignalSource source; /* with only the signals that are drawn */
    size_t undrawn;
    WaveCharts *waveforms; /* or nullptr */
    SourceSignals folded;  /* those that were to have an eye, apart from receivers */
    SignalEyes eyes;       /* once it is finished, those of receivers too */
    Traces traces;
    ARRAY(ReceiverTraces) receivers;
} Observer;

/* Adds its sinks, after which it must not move. Returns false after an error in the options. */
bool observer_start(Observer *observer, const Review *review, size_t point, const SignalSource *given,
                    const ReportOptions *options, WaveSinks *sinks);

/* Adds the eyes of signals to the results. Returns the digest, or nullptr after an error. */
json_t *observer_finish(Observer *observer, Results *results);
