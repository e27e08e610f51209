/* What one point of a sweep came to, as JSON: the form in which it passes between processes and is stored.
 *
 * {"point": 1, "parameters": {name: value}, "error": text or null, "measures": {name: value or null},
 *  "checks": {"receiver:check": {"status", "value", "margin", "unit"}}, "verdict": {...}, "messages":
 * [diagnostics]} */
#pragma once

#include "base/results.h"
#include "netlist/deck/sweep.h"

#include <jansson.h>

/* `index` counts from 0, and the record's "point" from 1. */
json_t *record_create(const SweepPlan *plan, const SweepPoint *point, size_t index);

void record_add_parameters(json_t *record, const NamedValues *values);
void record_add_results(json_t *record, const Results *results);

/* How a point does, by its verdict. The headroom is infinite if no check has one. */
typedef struct {
    size_t judged, failed;
    double headroom;
} Standing;

Standing record_standing(const json_t *record);

/* By the number of failures, and among equals by the least headroom. */
bool standing_is_worse(Standing a, Standing b);

/* Whether its receivers were judged by a release that had fewer checks. */
bool record_is_judged_as_before(const json_t *record);

/* Keeps the messages. The first error marks the point as failed. */
void record_add_messages(json_t *record, const Diagnostics *diagnostics);

/* Moves the messages out of the record. */
void record_pass_messages(json_t *record, Diagnostics *diagnostics);

/* SIZE_MAX for what is no record. */
size_t record_index(const json_t *record);

/* Why the point failed, or nullptr. */
const char *record_error(const json_t *record);
