/* One point of a sweep, made ready to run. */
#pragma once

#include "analysis/study/study.h"
#include "sweep/record.h"

typedef struct {
    Arena arena;
    json_t *record; /* as it is before the run. The caller releases it */
    Netlist *netlist;
    Study *study; /* nullptr after an error */
} PreparedPoint;

/* `plan` is a workspace's. Its messages move to the record, which so says the same wherever the point runs.
 */
PreparedPoint point_prepare(const SweepPlan *plan, size_t index, const StudyOptions *options);

void point_free(PreparedPoint *point);
