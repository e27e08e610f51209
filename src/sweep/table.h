/* The result of a sweep: a table with a row for each point, and its worst cases. The rows stay among
 * the records, and are read one at a time. */
#pragma once

#include "base/results.h"
#include "sweep/records.h"

typedef enum { GROUP_PARAMETERS, GROUP_MEASURES, GROUP_CHECKS, GROUP_COUNT } ColumnGroup;

typedef struct {
    size_t point; /* the first that has the value, from 1; 0 if none has a number */
    double value;
} Extreme;

typedef struct {
    Extreme least, greatest;
    bool is_margin; /* at its least */
} SweepColumn;

typedef struct {
    Records records;
    Table columns[GROUP_COUNT]; /* every name that any point has -> SweepColumn */
    size_t rejected;            /* points that ran, and whose verdict is a failure */
    size_t worst;               /* a point, from 1; 0 if nothing is judged */
    size_t judged_as_before;    /* points from the journal of a release that had fewer checks */
    Verdict verdict;            /* of all the points; it counts points, and lists each omission once */
} SweepTable;

/* Surveys the records. The table lives in their context's arena. */
bool sweep_table_gather(const Records *records, SweepTable *table);

void sweep_table_warn_if_empty(const SweepTable *table);

/* Reports a sweep of which no point could be run. */
bool sweep_check_any_ran(const Records *records);

/* What a point's record has in that column, or nullptr. A check stands as its margin, or as its value where
 * the model sets no limit. */
const json_t *sweep_cell(const json_t *record, ColumnGroup group, const char *name);
const char *sweep_cell_text(Arena *arena, const json_t *cell);
const char *sweep_number_text(Arena *arena, double number);

/* "error", "fail", "pass" or "done" */
const char *sweep_status(const json_t *record);
