/* What the host has set, and what that asks of a run. */
#pragma once

#include "analysis/study/study.h"
#include "library/loaded.h"

/* In place of any earlier one of that name; no values only take that back. If memory runs out, nothing
 * changes. */
void settings_put(Loaded *deck, SettingKind kind, const char *name, const char *const *values, size_t count);

/* The deck's definition of a parameter that may be set, or nullptr after an error. */
const Definition *settings_find_parameter(Loaded *deck, const char *name);

typedef struct {
    Arena arena;
    SweepPlan plan;
    StudyOptions study;
    size_t jobs;
    size_t point; /* from 1; 0 if none is chosen */
    bool keeps_waveforms;
} Request;

/* The caller frees the request's arena, also after an error. */
bool settings_read(Loaded *deck, bool is_sweep, Request *request);
