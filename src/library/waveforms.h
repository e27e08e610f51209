/* A run's waveforms, kept as tables. */
#pragma once

#include "library/answers.h"

/* Before the run: adds sinks for the main analysis to `sinks`, and for the others to the study. False if the
 * deck's .op fails. */
bool waveforms_keep(Answers *answers, Study *study, WaveSinks *sinks);
