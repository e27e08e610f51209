/* The table of a sweep, as a file. */
#pragma once

#include "sweep/table.h"

bool sweep_table_write_csv(const SweepTable *table, const char *path);

/* {"worst_point", "points": [records]}, and "choices" unless that list is empty. */
bool sweep_table_write_json(const SweepTable *table, const json_t *choices, const char *path);
