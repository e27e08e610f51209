/* A progress bar on standard error, if that is a terminal and the work takes more than a second. */
#pragma once

#include "base/wave_sink.h"
#include "cli/cli.h"
#include "netlist/flat/netlist.h"

typedef struct {
    bool is_wanted, is_shown;
    double started, next_drawing;
} Progress;

Progress progress_start(void);

/* `done` is the share of the work, from 0 to 1. It may be called as often as is convenient. */
void progress_show(Progress *progress, double done);

/* The same, below any diagnostics that have yet to be printed. */
void progress_show_with_messages(Progress *progress, Cli *cli, double done);

/* Wipes the bar, so that the line is free for other text. */
void progress_clear(Progress *progress);

/* A sink that shows how far a run of the netlist is, and stops it at an interrupt. */
WaveSink progress_sink(Cli *cli, const Netlist *netlist);
