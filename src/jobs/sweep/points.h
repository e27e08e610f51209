/* Runs the points of a sweep, several at a time. */
#pragma once

#include "analysis/study/study.h"
#include "jobs/pool.h"
#include "jobs/sweep/journal.h"
#include "netlist/deck/sweep.h"
#include "output/output_file.h"

typedef struct {
    const SweepPlan *plan;
    StudyOptions study;
    size_t jobs;
    const char *waveform_folder; /* or nullptr */
    WaveSink (*waveform_sink)(Arena *arena, const Netlist *netlist, OutputFile *file, const char *path);
    /* Called after each point, whose messages are then in the plan's context. `done` runs from 0 to 1. */
    void (*show)(void *viewer, double done);
    void *viewer;
} PointSettings;

/* What the results depend on, apart from the files, as a journal's header has it. */
const char *points_describe(Arena *arena, const PointSettings *settings);

/* Where the waveforms of that point go, counting from 1. */
const char *points_waveform_path(Arena *arena, const char *folder, size_t point);

/* Runs each point of the journal's shard that is not yet finished. A point that fails is recorded as such.
 * Returns false if the sweep was interrupted, or cannot go on. */
bool points_run(const PointSettings *settings, Journal *journal);

/* Takes the record with which a point's job was begun, and gives the one that it came to: the job's reply, or
 * else `begun` with why there is none. nullptr if the job was only stopped with its pool. */
json_t *points_collect(const Pool *pool, json_t *begun, const JobEnd *end);
